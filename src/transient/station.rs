//! A pump that runs down behind an ideal check valve.
//!
//! With α for the speed and v for the flow, each as a share of the duty's, and r for the shut-off
//! ratio:
//!
//! ```text
//! head     H / Hd = r·α² − (r − 1)·v²
//! torque   T / Td = 0.45·α² + 0.55·α·v
//! rotor    dα/dt  = −(T / Td) · Td / (I·ωd)
//! ```
//!
//! The pump's head makes up the difference between C+ at its suction and C− at its discharge. The
//! check valve shuts the moment that the flow would turn.

use super::cavity::Cavity;
use super::joints::same_joint;
use super::lanes::{Batch, Lanes};
use super::vessel::VesselState;
use super::water::{End, Water, Wave, flow_through};
use super::{Grid, Joint, Port};
use fearless_simd::prelude::*;

/// The shares of the duty torque that a radial pump takes with no flow, and that grow with it.
const TORQUE_AT_NO_FLOW: f32 = 0.45;
const TORQUE_BY_FLOW: f32 = 0.55;
/// A light rotor can stop within one step. So the step is cut into this many parts for each whole
/// duty speed that it would lose, up to a limit.
const PARTS_FOR_A_STOP: f32 = 20.0;
const MOST_PARTS: f32 = 16.0;
/// Under this share of its speed a pump adds nothing, and ever smaller numbers would only slow the
/// arithmetic.
const STOPPED: f32 = 1e-6;
/// Even a pump that stands idle loses this much at its steady flow, in m. With no loss at all, its
/// flow into a cavity would have no limit.
const LEAST_LOSS: f64 = 1e-4;

pub struct StationState<S: Simd> {
    /// None where it draws from a free surface.
    suction: Option<End>,
    discharge: End,
    suction_level: Lanes<S>,
    pump: Pump<S>,
    pub vessel: Option<VesselState<S>>,
    suction_cavity: Cavity<S>,
    discharge_cavity: Cavity<S>,
}

pub struct Pump<S: Simd> {
    shut_off_head: Lanes<S>,
    /// What its curve and the station's own loss take, over the flow squared.
    resistance: Lanes<S>,
    /// [`TORQUE_BY_FLOW`] over the duty flow.
    torque_by_flow: Lanes<S>,
    slowing: Lanes<S>,
    trips_at: Lanes<S>,
    /// α.
    speed: Lanes<S>,
    flow: Lanes<S>,
}

impl<S: Simd> StationState<S> {
    pub fn new(batch: &Batch<S>, water: &Water<S>, joint: usize) -> Self {
        let station = |grid: &Grid| *same_joint!(grid, joint, Joint::Station);
        let super::Station { before, after, .. } = station(&batch.grids[0]);
        let resistance = |grid: &Grid| {
            let at_no_flow = station(grid).suction_head + station(grid).shut_off_head;
            let cell = &grid.cells[after];
            (at_no_flow - cell.heads.start).max(LEAST_LOSS) / cell.flow.powi(2)
        };
        let cavity =
            Cavity::new(batch.each_cavity_head(|grid| grid.cells[after].vapour_heads.start));
        Self {
            suction: before.map(|cell| water.end_at(Port::end_of(cell))),
            discharge: water.end_at(Port::start_of(after)),
            suction_level: batch.each_head(|grid| station(grid).suction_head),
            pump: Pump {
                shut_off_head: batch.each(|grid| station(grid).shut_off_head),
                resistance: batch.each(resistance),
                torque_by_flow: TORQUE_BY_FLOW / batch.each(|grid| station(grid).duty_flow),
                slowing: batch.each(|grid| station(grid).slowing),
                trips_at: batch.each(|grid| station(grid).trips_at),
                speed: batch.all(1.0),
                flow: batch.each(|grid| grid.cells[after].flow),
            },
            vessel: VesselState::new(batch, after, |grid| station(grid).vessel),
            suction_cavity: cavity,
            discharge_cavity: cavity,
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, water: &mut Water<S>, time: Lanes<S>, step: Lanes<S>) {
        let plus = match self.suction {
            Some(end) => water.wave(end),
            None => Wave::of_surface(self.suction_level),
        };
        let pipe = water.wave(self.discharge);
        // What the vessel gives raises the head against which the pump works.
        let mut minus = pipe;
        if let Some(vessel) = &self.vessel {
            minus.head = pipe.head + pipe.impedance * vessel.outflow;
        }
        self.pump.run_down(plus, minus, time, step);
        if let Some(vessel) = &mut self.vessel {
            vessel.advance(&self.pump, plus, pipe, step);
            minus.head = pipe.head + pipe.impedance * vessel.outflow;
        }

        let mut pumped = self.pump.flow_between(plus, minus);
        let has_cavity = self.discharge_cavity.governs(minus.head + minus.impedance * pumped);
        if has_cavity.any_true() {
            // The pump then delivers into the cavity, and no longer feels the pipe.
            let cavity = Wave::of_surface(self.discharge_cavity.vapour_head);
            pumped = has_cavity.select(self.pump.flow_between(plus, cavity), pumped);
        }
        self.pump.flow = pumped;

        let free_head = minus.head + minus.impedance * pumped;
        water.set(self.discharge, self.discharge_cavity.head(free_head, step / minus.impedance));
        if let Some(end) = self.suction {
            let free_head = plus.head - plus.impedance * pumped;
            water.set(end, self.suction_cavity.head(free_head, step / plus.impedance));
        }
    }
}

impl<S: Simd> Pump<S> {
    /// Its flow at its present speed, between the waves at its suction and its discharge.
    #[inline(always)]
    pub fn flow_between(&self, plus: Wave<S>, minus: Wave<S>) -> Lanes<S> {
        let drive = self.shut_off_head * self.speed * self.speed + plus.head - minus.head;
        if drive.simd_gt(0.0).all_false() {
            return Lanes::splat(drive.simd, 0.0);
        }
        // The floor keeps a shut valve between two free surfaces from giving 0 / 0.
        let impedance = (plus.impedance + minus.impedance).max(f32::EPSILON);
        flow_through(drive.max(0.0), impedance, self.resistance)
    }

    /// Slows the rotor over one step. Dividing by 1 + k·Δt, and not multiplying by 1 − k·Δt, keeps
    /// the speed positive however light the rotor is.
    #[inline(always)]
    fn run_down(&mut self, plus: Wave<S>, minus: Wave<S>, time: Lanes<S>, step: Lanes<S>) {
        let unpowered = (time - self.trips_at).max(0.0).min(step);
        let mut slowing = self.slowing * unpowered;
        let mut parts = PARTS_FOR_A_STOP * slowing * self.speed;
        if parts.simd_gt(1.0).any_true() {
            parts = parts.ceil().max(1.0).min(MOST_PARTS);
            slowing /= parts;
        }
        self.speed = self.slowed(slowing, self.flow);
        let mut done = 1.0;
        while parts.simd_gt(done).any_true() {
            let slower = self.slowed(slowing, self.flow_between(plus, minus));
            self.speed = parts.simd_gt(done).select(slower, self.speed);
            done += 1.0;
        }
        self.speed = self.speed.simd_gt(STOPPED).select(self.speed, Lanes::splat(time.simd, 0.0));
    }

    #[inline(always)]
    fn slowed(&self, slowing: Lanes<S>, flow: Lanes<S>) -> Lanes<S> {
        let torque_over_speed = TORQUE_AT_NO_FLOW * self.speed + self.torque_by_flow * flow;
        self.speed / (1.0 + slowing * torque_over_speed)
    }
}
