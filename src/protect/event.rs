//! The ways in which a power failure can go, and the doubts about the figures that it rests on.

use super::stretch::Stretch;
use crate::evaluate::Scheme;
use crate::model::{LoadCase, NodeId};

/// A wave speed, and the air that a vessel is kept at, may be off by this share either way.
pub const WAVE_SPEED_DOUBT: f64 = 0.15;
pub const AIR_DOUBT: f64 = 0.15;
/// New pipe has this share of the friction for which it was designed.
pub const SMOOTH_FRICTION: f64 = 0.75;
/// The inertia is estimated at half of Thorley's figure, so this makes it his.
pub const HEAVIER_INERTIA: f64 = 2.0;
/// The exponent of a vessel's air: if it kept its temperature, as usually taken, and if it kept its
/// heat.
pub const ISOTHERMAL: f64 = 1.0;
pub const POLYTROPIC: f64 = 1.2;
pub const ADIABATIC: f64 = 1.4;

/// One way in which a surge comes about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The steady flow from which it starts.
    pub case: LoadCase,
    /// None where the stretch has no inflow.
    pub inflows: Option<Inflows>,
    /// None with the values as they are given.
    pub doubt: Option<Doubt>,
}

/// What the inflows along a stretch do when the power fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inflows {
    GoOn,
    Stop,
}

/// One figure that is off. Each is tried alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    SlowWaves,
    FastWaves,
    /// The pumps then run out along their curves.
    SmoothPipe,
    IsothermalAir,
    AdiabaticAir,
    LessAir,
    MoreAir,
    /// More inertia is not always safer: it is not for a booster's suction.
    HeavierPumps,
    /// The station at this node trips, and the interlock stops the others later.
    TripsFirst(NodeId),
}

impl Event {
    /// The steady flow of a case, with nothing in doubt.
    pub fn steady(case: LoadCase) -> Self {
        Self { case, inflows: None, doubt: None }
    }

    pub fn wave_speed_factor(self) -> f64 {
        match self.doubt {
            Some(Doubt::SlowWaves) => 1.0 - WAVE_SPEED_DOUBT,
            Some(Doubt::FastWaves) => 1.0 + WAVE_SPEED_DOUBT,
            _ => 1.0,
        }
    }

    pub fn is_smooth(self) -> bool {
        self.doubt == Some(Doubt::SmoothPipe)
    }

    pub fn air_exponent(self) -> f64 {
        match self.doubt {
            Some(Doubt::IsothermalAir) => ISOTHERMAL,
            Some(Doubt::AdiabaticAir) => ADIABATIC,
            _ => POLYTROPIC,
        }
    }

    pub fn air_factor(self) -> f64 {
        match self.doubt {
            Some(Doubt::LessAir) => 1.0 - AIR_DOUBT,
            Some(Doubt::MoreAir) => 1.0 + AIR_DOUBT,
            _ => 1.0,
        }
    }

    pub fn inertia_factor(self) -> f64 {
        if self.doubt == Some(Doubt::HeavierPumps) { HEAVIER_INERTIA } else { 1.0 }
    }

    /// Whether the station at a node keeps its power until the interlock stops it.
    pub fn delays(self, node: NodeId) -> bool {
        matches!(self.doubt, Some(Doubt::TripsFirst(first)) if first != node)
    }
}

impl Stretch {
    /// A power failure with the given values: in each case, and with each thing that inflows may do.
    pub fn given_events(&self, scheme: Scheme) -> Vec<Event> {
        let inflows: &[Option<Inflows>] = if !self.has_inflow {
            &[None]
        } else if self.stations.is_empty() {
            // With no station to stop, inflows that go on are the steady flow.
            &[Some(Inflows::Stop)]
        } else {
            &[Some(Inflows::Stop), Some(Inflows::GoOn)]
        };
        let mut events = Vec::new();
        for case in self.cases(scheme) {
            events.extend(inflows.iter().map(|&inflows| Event { case, inflows, doubt: None }));
        }
        events
    }

    /// Each of those under each doubt that bears on the stretch.
    pub fn doubted_events(&self, scheme: Scheme, has_vessel: bool) -> Vec<Event> {
        let mut doubts = vec![Doubt::SlowWaves, Doubt::FastWaves, Doubt::SmoothPipe];
        if has_vessel {
            doubts.extend([Doubt::IsothermalAir, Doubt::AdiabaticAir]);
            doubts.extend([Doubt::LessAir, Doubt::MoreAir]);
        }
        if !self.stations.is_empty() && scheme.problem.pumps.inertia.is_none() {
            doubts.push(Doubt::HeavierPumps);
        }
        if self.stations.len() > 1 && scheme.problem.surge.interlock_delay > 0.0 {
            doubts.extend(self.stations(scheme).map(|station| Doubt::TripsFirst(station.node)));
        }
        let mut events = Vec::new();
        for given in self.given_events(scheme) {
            events.extend(doubts.iter().map(|&doubt| Event { doubt: Some(doubt), ..given }));
        }
        events
    }
}
