//! How quickly things happen in a stretch, and so how long an event must be followed.

use super::stretch::Stretch;
use crate::evaluate::Scheme;
use crate::hydraulics::{GRAVITY, velocity, water};
use crate::model::{Protection, SectionId, Vessel};
use crate::pumping::PumpSet;
use std::f64::consts::PI;

/// A stretch with less lift than this, in m, is still taken to be stopped by this much.
const LEAST_LIFT: f64 = 10.0;
/// A large vessel lengthens a run by this factor at most. What comes later is slow, and is followed
/// on few cells.
const MOST_FOR_A_VESSEL: f64 = 6.0;

/// How long to follow an event: so many of each of the stretch's own times, and some seconds.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    travels: f64,
    stops: f64,
    seconds: f64,
    /// Or so many swings of a vessel, if that is longer.
    swings: f64,
}

impl Patience {
    /// Until the surge has died down.
    pub const FULL: Self = Self { travels: 16.0, stops: 12.0, seconds: 30.0, swings: 2.0 };
    /// Through the first fall and the first rise, which are nearly always the worst.
    pub const BRIEF: Self = Self { travels: 10.0, stops: 3.0, seconds: 0.0, swings: 1.25 };
}

/// Along the slowest way from a stretch's surface to an end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    /// A wave's time.
    pub travel: f64,
    /// Σ L/(g·A) and Σ g·A·L/a².
    inertance: f64,
    compliance: f64,
    /// Σ L·Q/(g·A): the head, times the seconds, that stops the water.
    momentum: f64,
    /// The time in which the pumps' whole lift would stop the water.
    pub stop: f64,
    /// Until the last pump has lost its power and most of its speed.
    run_down: f64,
}

/// One section's part.
#[derive(Clone, Copy, Debug, Default)]
pub struct Passage {
    pub time: f64,
    pub inertance: f64,
}

impl Passage {
    pub fn of(scheme: Scheme, section: SectionId) -> Self {
        let pipe = &scheme.problem.pipes[scheme.design.pipes[section]];
        let length = scheme.line.section_length(section);
        Self {
            time: length / pipe.wave_speed,
            inertance: length * velocity(1.0, pipe.bore) / GRAVITY,
        }
    }
}

/// Td / (I·ωd): the share of its speed that a station loses each second at its duty torque.
pub fn slowing(set: &PumpSet, power: f64) -> f64 {
    1000.0 * power / (set.inertia * (set.speed * PI / 30.0).powi(2))
}

impl Timing {
    pub fn of(scheme: Scheme, stretch: &Stretch) -> Self {
        let mut reached: Vec<Self> = Vec::with_capacity(stretch.sections.len());
        for &section in &stretch.sections {
            let parent = scheme.line.parents[section].and_then(|parent| stretch.position(parent));
            let mut timing = parent.map_or(Self::default(), |parent| reached[parent]);
            let Passage { time, inertance } = Passage::of(scheme, section);
            timing.travel += time;
            timing.inertance += inertance;
            timing.compliance += time * time / inertance;
            timing.momentum += inertance * scheme.line.flows[section];
            reached.push(timing);
        }
        let slowest = reached.into_iter().max_by(|a, b| a.travel.total_cmp(&b.travel));
        let mut timing = slowest.expect("a stretch has a section");

        let mut lift = 0.0;
        for station in stretch.stations(scheme) {
            let duty = station.duty();
            lift += duty.head;
            let set = PumpSet::new(scheme.problem, scheme.line, station);
            let coasting = slowing(&set, duty.power).recip();
            // A pump that all but idles hardly slows, and hardly matters.
            timing.run_down = timing.run_down.max((4.0 * coasting).min(10.0 * duty.head));
        }
        if stretch.stations.len() > 1 {
            timing.run_down += scheme.problem.surge.interlock_delay;
        }
        timing.stop = timing.momentum / lift.max(LEAST_LIFT);
        timing
    }

    /// The period of the slowest swing of the water once its outlet is shut: 4·L/a in one pipe.
    pub fn cycle(&self) -> f64 {
        4.0 * self.travel.max((self.inertance * self.compliance).sqrt())
    }

    /// In seconds, with no vessel.
    pub fn duration(&self, patience: Patience) -> f64 {
        patience.travels * self.travel
            + patience.stops * self.stop
            + self.run_down
            + patience.seconds
    }

    /// The period of a vessel's swing: 2π·√(inertance × air / absolute head).
    pub fn swing(&self, scheme: Scheme, vessel: &Vessel) -> f64 {
        let elevation = scheme.line.node(vessel.node).elevation;
        let pressure = scheme.evaluation.sections()[vessel.node].head_in - elevation;
        let absolute = (pressure + water::atmosphere(elevation)).max(1.0);
        2.0 * PI * (self.inertance * vessel.air / absolute).sqrt()
    }

    /// In seconds, with the stretch's own protection.
    pub fn duration_with(
        &self,
        patience: Patience,
        scheme: Scheme,
        protection: &Protection,
    ) -> f64 {
        let mut swinging: f64 = 0.0;
        for vessel in &protection.vessels {
            swinging = swinging
                .max(patience.swings * self.swing(scheme, vessel) + self.stop + self.run_down);
        }
        swinging.min(MOST_FOR_A_VESSEL * self.duration(Patience::FULL)).max(self.duration(patience))
    }
}
