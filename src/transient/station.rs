//! A pump that runs down behind an ideal check valve, with or without an air vessel on its discharge.

use super::cavity::Cavity;
use super::{Cell, Water, Wave, through};
use crate::hydraulics::pump::{DROOP, SHUT_OFF};

/// The air's absolute head × volume^this is constant.
const POLYTROPIC: f64 = 1.2;

#[derive(Clone, Debug)]
pub struct Station {
    /// None where it draws from a free surface.
    pub before: Option<usize>,
    pub after: usize,
    suction_level: f64,
    /// At the duty.
    head: f64,
    flow: f64,
    /// What the pump's curve and the station's own loss take, over the flow squared.
    resistance: f64,
    /// The share of its speed that it loses each second at the duty torque. Zero while it has power.
    pub slowing: f64,
    speed: f64,
    pumped: f64,
    pub vessel: Option<Vessel>,
    cavities: [Cavity; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Vessel {
    air: f64,
    pub most_air: f64,
    /// The head at which its air would have no pressure at all.
    vacuum: f64,
    gas: f64,
    /// What water that flows in loses, over the flow squared.
    throttle: f64,
    outflow: f64,
}

impl Vessel {
    /// `cell` is the one that the station feeds.
    pub fn new(air: f64, inflow_loss: f64, design_flow: f64, cell: &Cell) -> Self {
        let vacuum = cell.boils[0] - crate::hydraulics::water::VAPOUR;
        let gas = (cell.heads[0] - vacuum) * air.powf(POLYTROPIC);
        Self {
            air,
            most_air: air,
            vacuum,
            gas,
            throttle: inflow_loss / design_flow.powi(2),
            outflow: 0.0,
        }
    }
}

impl Station {
    /// `head` is the pump's own, and whatever of it does not reach `cell` is lost in the station.
    pub fn new(
        before: Option<usize>,
        after: usize,
        cell: &Cell,
        suction_level: f64,
        head: f64,
    ) -> Self {
        let (flow, lost) = (cell.flow, suction_level + head - cell.heads[0]);
        let (resistance, cavities) =
            ((DROOP * head + lost) / flow.powi(2), [Cavity::new(cell.boils[0]); 2]);
        Self {
            before,
            after,
            suction_level,
            head,
            flow,
            resistance,
            slowing: 0.0,
            speed: 1.0,
            pumped: flow,
            vessel: None,
            cavities,
        }
    }

    /// The flow through the pump, when `extra` joins it from the vessel.
    fn flow_between(&self, plus: Wave, minus: Wave, extra: f64) -> f64 {
        let drive = SHUT_OFF * self.head * self.speed.powi(2) + plus.head
            - minus.head
            - minus.impedance * extra;
        if drive > 0.0 {
            through(drive, plus.impedance + minus.impedance, self.resistance)
        } else {
            0.0
        }
    }

    /// Torque over the duty's is 0.45 α² + 0.55 α v.
    fn run_down(&mut self, plus: Wave, minus: Wave, step: f64) {
        let extra = self.vessel.map_or(0.0, |vessel| vessel.outflow);
        let parts = (20.0 * self.slowing * step * self.speed).ceil().clamp(1.0, 16.0);
        for part in 0..parts as usize {
            let flow = if part == 0 { self.pumped } else { self.flow_between(plus, minus, extra) };
            self.speed /=
                1.0 + self.slowing * step / parts * (0.45 * self.speed + 0.55 * flow / self.flow);
        }
        // Past this it adds nothing, and ever smaller numbers would only slow the arithmetic.
        self.speed *= f64::from(self.speed > 1e-6);
    }

    /// The vessel's outflow, by Newton's method within a bracket.
    fn vessel_outflow(&self, vessel: &Vessel, plus: Wave, minus: Wave, step: f64) -> f64 {
        let (mut low, mut high) = (-2.0 * vessel.air / step - vessel.outflow, f64::INFINITY);
        let mut outflow = vessel.outflow.max(low + vessel.air / step);
        for _ in 0..50 {
            let air = vessel.air + step * (outflow + vessel.outflow) / 2.0;
            let (inside, inward) = (vessel.gas / air.powf(POLYTROPIC), outflow.min(0.0));
            let pumped = self.flow_between(plus, minus, outflow);
            let excess = vessel.vacuum + inside + vessel.throttle * inward * inward
                - minus.head
                - minus.impedance * (pumped + outflow);
            let held_back = if pumped > 0.0 {
                minus.impedance
                    / (plus.impedance + minus.impedance + 2.0 * self.resistance * pumped)
            } else {
                0.0
            };
            let slope = POLYTROPIC * inside / air * step / 2.0 - 2.0 * vessel.throttle * inward
                + minus.impedance * (1.0 - held_back);
            *(if excess > 0.0 { &mut low } else { &mut high }) = outflow;
            let next = outflow + excess / slope;
            if excess.abs() < 1e-3 {
                return next;
            }
            outflow = if next > low && next < high { next } else { (low + high) / 2.0 };
        }
        outflow
    }

    pub(super) fn advance(&mut self, water: &mut Water, step: f64) {
        let surface = Wave { head: self.suction_level, impedance: 0.0 };
        let (plus, minus) = (
            self.before.map_or(surface, |cell| water.wave((cell, 1))),
            water.wave((self.after, 0)),
        );
        self.run_down(plus, minus, step);
        let extra =
            self.vessel.map_or(0.0, |vessel| self.vessel_outflow(&vessel, plus, minus, step));
        if let Some(vessel) = &mut self.vessel {
            vessel.air += step * (extra + vessel.outflow) / 2.0;
            (vessel.outflow, vessel.most_air) = (extra, vessel.most_air.max(vessel.air));
        }
        self.pumped = self.flow_between(plus, minus, extra);
        if self.cavities[1].holds(minus.head + minus.impedance * (self.pumped + extra)) {
            self.pumped =
                self.flow_between(plus, Wave { head: self.cavities[1].level, impedance: 0.0 }, 0.0);
        }
        let discharge = minus.head + minus.impedance * (self.pumped + extra);
        water.set((self.after, 0), self.cavities[1].head(discharge, step / minus.impedance));
        if let Some(cell) = self.before {
            water.set(
                (cell, 1),
                self.cavities[0]
                    .head(plus.head - plus.impedance * self.pumped, step / plus.impedance),
            );
        }
    }
}
