//! The least and the greatest pressure at a place, each with the event that causes it.

use crate::model::LoadCase;

/// What the inflows along a stretch do when the power fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inflows {
    GoOn,
    Stop,
}

/// One way in which a surge comes about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The steady flow from which it starts.
    pub case: LoadCase,
    /// None where the stretch has no inflow.
    pub inflows: Option<Inflows>,
}

/// A pressure that a surge reaches, in m.
#[derive(Clone, Copy, Debug)]
pub struct Extreme {
    pub pressure: f64,
    /// The pressure at the same place before the event, in the event's own case.
    pub steady: f64,
    pub event: Event,
    /// Which of the rig's meshes gave it.
    pub(super) mesh: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Extremes {
    pub least: Extreme,
    pub greatest: Extreme,
}

impl Extreme {
    /// How far it is over its own steady pressure.
    pub fn rise(&self) -> f64 {
        self.pressure - self.steady
    }
}

impl Extremes {
    /// Takes in another event's. Of two that are equal, the first is kept.
    pub fn widen(&mut self, other: Self) {
        if other.least.pressure < self.least.pressure {
            self.least = other.least;
        }
        if other.greatest.pressure > self.greatest.pressure {
            self.greatest = other.greatest;
        }
    }
}
