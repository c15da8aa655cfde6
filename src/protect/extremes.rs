//! The least and the greatest pressure at each place, each with the event that causes it.

use super::event::Event;
use super::stretch::Stretch;
use super::vessel::Duty;
use crate::evaluate::{Breach, Limit, Scheme};

/// A pressure may pass its limit by this many metres, which covers the steady solver's rounding.
pub const SLACK: f64 = 1e-4;

/// A pressure that a surge reaches, in m.
#[derive(Clone, Copy, Debug)]
pub struct Extreme {
    pub pressure: f64,
    /// The pressure at the same place before the event, in the event's own case.
    pub steady: f64,
    pub event: Event,
}

#[derive(Clone, Copy, Debug)]
pub struct Extremes {
    pub least: Extreme,
    pub greatest: Extreme,
}

/// What one event or several do to a stretch.
#[derive(Clone, Debug, Default)]
pub struct Envelope {
    /// At each probe.
    pub pressures: Vec<Extremes>,
    /// The greatest rise of any event over its own steady pressure.
    pub rise: f64,
    /// For each vessel of the protection. One that stands elsewhere has none to do.
    pub vessels: Vec<Duty>,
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

impl Envelope {
    /// The worst of several, at every place.
    pub fn over<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = all.into_iter();
        let mut worst = all.next().cloned().unwrap_or_default();
        for other in all {
            for (extremes, &other) in worst.pressures.iter_mut().zip(&other.pressures) {
                extremes.widen(other);
            }
            for (duty, &other) in worst.vessels.iter_mut().zip(&other.vessels) {
                duty.widen(other);
            }
            worst.rise = worst.rise.max(other.rise);
        }
        worst
    }

    /// The event, of an envelope that has only one.
    pub fn first_event(&self) -> Event {
        self.pressures[0].least.event
    }

    pub fn has_vessel_emptying(&self) -> bool {
        self.vessels.iter().any(|duty| duty.is_unfinished)
    }

    /// The first probe of least pressure.
    pub fn lowest(&self) -> usize {
        let least = |probe: usize| self.pressures[probe].least.pressure;
        (0..self.pressures.len()).min_by(|&a, &b| least(a).total_cmp(&least(b))).unwrap_or(0)
    }

    /// The worst of each section, for each of the two limits.
    pub fn breaches(&self, scheme: Scheme, stretch: &Stretch) -> Vec<Breach> {
        let mut breaches = Vec::new();
        for (section, probes) in stretch.probes_by_section() {
            let breach = |limit: Limit, probe: usize, extreme: Extreme, bound: f64| Breach {
                case: extreme.event.case,
                ..Breach::new(limit, stretch.probes[probe].point, extreme.pressure, bound)
            };
            let worse = |a: &Breach, b: &Breach| a.miss().total_cmp(&b.miss());
            let falls = probes.clone().map(|probe| {
                let floor = stretch.probes[probe].floor(scheme.problem);
                breach(Limit::MinSurgePressure, probe, self.pressures[probe].least, floor)
            });
            breaches.extend(falls.filter(|it| it.value < it.bound - SLACK).max_by(worse));
            let rating = scheme.surge_rating(section);
            let peaks = probes.map(|probe| {
                breach(Limit::SurgeRating, probe, self.pressures[probe].greatest, rating)
            });
            breaches.extend(peaks.filter(|it| it.value > it.bound + SLACK).max_by(worse));
        }
        breaches
    }
}
