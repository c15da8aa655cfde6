//! A pump that runs down behind an ideal check valve, with or without an air vessel on its
//! discharge.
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
//!
//! The vessel's air keeps (absolute head)·(volume)^1.2 constant. Water leaves it freely, and enters
//! it through a throttle.

use super::cavity::Cavity;
use super::water::{Water, Wave, flow_through};
use super::{Cell, Port};

use crate::hydraulics::water::VAPOUR;

/// The air's exponent lies between 1.0, if it kept its temperature, and 1.4, if it kept its heat.
const POLYTROPIC: f64 = 1.2;
/// The shares of the duty torque that a radial pump takes with no flow, and that grow with it.
const TORQUE_AT_NO_FLOW: f64 = 0.45;
const TORQUE_BY_FLOW: f64 = 0.55;
/// A light rotor can stop within one step. So the step is cut into this many parts for each whole
/// duty speed that it would lose, up to a limit.
const PARTS_FOR_A_STOP: f64 = 20.0;
const MOST_PARTS: f64 = 16.0;
/// Under this share of its speed a pump adds nothing, and ever smaller numbers would only slow the
/// arithmetic.
const STOPPED: f64 = 1e-6;
/// The vessel's head is solved to this many metres, in this many iterations at most.
const HEAD_TOLERANCE: f64 = 1e-3;
const MOST_ITERATIONS: usize = 50;

#[derive(Clone, Debug)]
pub struct Station {
    /// The cell from which it draws. None where that is a free surface.
    pub before: Option<usize>,
    pub after: usize,
    suction_level: f64,
    shut_off_head: f64,
    duty_flow: f64,
    /// What the pump's curve and the station's own loss take, over the flow squared.
    resistance: f64,
    /// Td / (I·ωd): the share of its speed that it loses each second at the duty torque. It is zero
    /// while it has power.
    pub slowing: f64,
    /// α.
    speed: f64,
    /// The flow through the pump.
    pumped: f64,
    pub vessel: Option<Vessel>,
    suction_cavity: Cavity,
    discharge_cavity: Cavity,
}

#[derive(Clone, Copy, Debug)]
pub struct Vessel {
    /// The volume of its air, now and at its greatest.
    air: f64,
    pub most_air: f64,
    /// The head at which its air would have no pressure at all.
    vacuum: f64,
    /// (absolute head)·(volume)^1.2.
    gas_constant: f64,
    /// What water that flows in loses, over the flow squared.
    throttle: f64,
    outflow: f64,
}

impl Vessel {
    /// `cell` is the one that the station feeds. Water that enters at the `design_flow` loses
    /// `inflow_loss`.
    pub fn new(air: f64, inflow_loss: f64, design_flow: f64, cell: &Cell) -> Self {
        let vacuum = cell.vapour_heads.start - VAPOUR;
        Self {
            air,
            most_air: air,
            vacuum,
            gas_constant: (cell.heads.start - vacuum) * air.powf(POLYTROPIC),
            throttle: inflow_loss / design_flow.powi(2),
            outflow: 0.0,
        }
    }

    /// The volume of its air after a step that ends with this outflow, by the trapezoidal rule.
    fn air_after(&self, outflow: f64, step: f64) -> f64 {
        self.air + step * (outflow + self.outflow) / 2.0
    }

    fn advance(&mut self, outflow: f64, step: f64) {
        self.air = self.air_after(outflow, step);
        self.outflow = outflow;
        self.most_air = self.most_air.max(self.air);
    }
}

impl Station {
    /// `head` is the pump's own. Whatever of it does not reach `cell` is lost in the station.
    pub fn new(
        before: Option<usize>,
        after: usize,
        cell: &Cell,
        suction_level: f64,
        head: f64,
        shut_off_ratio: f64,
    ) -> Self {
        let lost = suction_level + head - cell.heads.start;
        let cavity = Cavity::new(cell.vapour_heads.start);
        Self {
            before,
            after,
            suction_level,
            shut_off_head: shut_off_ratio * head,
            duty_flow: cell.flow,
            resistance: ((shut_off_ratio - 1.0) * head + lost) / cell.flow.powi(2),
            slowing: 0.0,
            speed: 1.0,
            pumped: cell.flow,
            vessel: None,
            suction_cavity: cavity,
            discharge_cavity: cavity,
        }
    }

    pub(super) fn advance(&mut self, water: &mut Water, step: f64) {
        let suction = self.before.map(Port::end_of);
        let discharge = Port::start_of(self.after);
        let plus = suction.map_or(Wave::of_surface(self.suction_level), |port| water.wave(port));
        let minus = water.wave(discharge);
        self.run_down(plus, minus, step);

        let mut from_vessel = 0.0;
        if let Some(mut vessel) = self.vessel {
            from_vessel = self.vessel_outflow(&vessel, plus, minus, step);
            vessel.advance(from_vessel, step);
            self.vessel = Some(vessel);
        }
        let discharge_head = |pumped: f64| minus.head + minus.impedance * (pumped + from_vessel);
        self.pumped = self.pump_flow(plus, minus, from_vessel);
        if self.discharge_cavity.governs(discharge_head(self.pumped)) {
            // The pump then delivers into the cavity, and no longer feels the pipe.
            self.pumped =
                self.pump_flow(plus, Wave::of_surface(self.discharge_cavity.vapour_head), 0.0);
        }

        let head = self.discharge_cavity.head(discharge_head(self.pumped), step / minus.impedance);
        water.set(discharge, head);
        if let Some(port) = suction {
            let free_head = plus.head - plus.impedance * self.pumped;
            water.set(port, self.suction_cavity.head(free_head, step / plus.impedance));
        }
    }

    /// The flow through the pump at its present speed, when `from_vessel` joins it downstream.
    fn pump_flow(&self, plus: Wave, minus: Wave, from_vessel: f64) -> f64 {
        let at_no_flow = self.shut_off_head * self.speed.powi(2);
        let drive = at_no_flow + plus.head - minus.head - minus.impedance * from_vessel;
        if drive > 0.0 {
            flow_through(drive, plus.impedance + minus.impedance, self.resistance)
        } else {
            0.0
        }
    }

    /// Slows the rotor over one step. Dividing by 1 + k·Δt, and not multiplying by 1 − k·Δt, keeps
    /// the speed positive however light the rotor is.
    fn run_down(&mut self, plus: Wave, minus: Wave, step: f64) {
        let from_vessel = self.vessel.map_or(0.0, |vessel| vessel.outflow);
        let parts =
            (PARTS_FOR_A_STOP * self.slowing * step * self.speed).ceil().clamp(1.0, MOST_PARTS);
        for part in 0..parts as usize {
            let flow =
                if part == 0 { self.pumped } else { self.pump_flow(plus, minus, from_vessel) };
            let torque_over_speed =
                TORQUE_AT_NO_FLOW * self.speed + TORQUE_BY_FLOW * flow / self.duty_flow;
            self.speed /= 1.0 + self.slowing * step / parts * torque_over_speed;
        }
        if self.speed <= STOPPED {
            self.speed = 0.0;
        }
    }

    /// The outflow at which the vessel's head equals the pipe's, by Newton's method. A step that
    /// would leave the bracket of the root halves that bracket instead.
    fn vessel_outflow(&self, vessel: &Vessel, plus: Wave, minus: Wave, step: f64) -> f64 {
        // An inflow of this much would leave no air at all.
        let mut too_little = -2.0 * vessel.air / step - vessel.outflow;
        let mut too_much = f64::INFINITY;
        let mut outflow = vessel.outflow.max(too_little + vessel.air / step);
        for _ in 0..MOST_ITERATIONS {
            let air = vessel.air_after(outflow, step);
            let absolute_head = vessel.gas_constant / air.powf(POLYTROPIC);
            let backflow = outflow.min(0.0);
            let pumped = self.pump_flow(plus, minus, outflow);
            let at_vessel = vessel.vacuum + absolute_head + vessel.throttle * backflow * backflow;
            let excess = at_vessel - minus.head - minus.impedance * (pumped + outflow);

            // More outflow expands the air, eases the throttle and raises the pipe's head. A pump
            // that still delivers gives way by this share of it.
            let pump_gives_way = if pumped > 0.0 {
                minus.impedance
                    / (plus.impedance + minus.impedance + 2.0 * self.resistance * pumped)
            } else {
                0.0
            };
            let fall_per_outflow = POLYTROPIC * absolute_head / air * step / 2.0
                - 2.0 * vessel.throttle * backflow
                + minus.impedance * (1.0 - pump_gives_way);
            let next = outflow + excess / fall_per_outflow;
            if excess.abs() < HEAD_TOLERANCE {
                return next;
            }
            if excess > 0.0 {
                too_little = outflow;
            } else {
                too_much = outflow;
            }
            let is_inside = too_little < next && next < too_much;
            outflow = if is_inside { next } else { (too_little + too_much) / 2.0 };
        }
        outflow
    }
}
