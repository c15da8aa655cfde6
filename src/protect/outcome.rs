//! The worst that a power failure does with the given values, or under one doubt.

use super::event::{Doubt, Event};
use super::extremes::{Envelope, Extreme, Extremes, SLACK};
use super::stretch::{Probe, Stretch};
use super::vessel::Duty;
use crate::evaluate::Scheme;

/// More than any pipe holds, in m. Pipes with no rating are compared as if they held this.
pub(super) const UNRATED: f64 = 1e6;

/// The two worst places of the whole scheme, with the given values or under one doubt.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub doubt: Option<Doubt>,
    /// Of least pressure, and of least room under its pipe's rating.
    pub lowest: Worst,
    pub highest: Worst,
    /// None with no vessel.
    pub fullest: Option<Fullest>,
}

/// The vessel whose air takes the greatest share of its volume.
#[derive(Clone, Copy, Debug)]
pub struct Fullest {
    pub at: Probe,
    pub event: Event,
    pub share: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Worst {
    pub at: Probe,
    pub extreme: Extreme,
    /// The limit there.
    pub bound: f64,
    pub holds: bool,
}

impl Outcome {
    /// `duties` are those for which the vessels are ordered.
    pub(super) fn new(
        scheme: Scheme,
        stretch: &Stretch,
        envelope: &Envelope,
        duties: &[Duty],
    ) -> Self {
        let all = || stretch.probes.iter().zip(&envelope.pressures);
        let low = |(&at, extremes): (&Probe, &Extremes)| {
            let (extreme, bound) = (extremes.least, at.floor(scheme.problem));
            Worst { at, extreme, bound, holds: extreme.pressure >= bound - SLACK }
        };
        let high = |(&at, extremes): (&Probe, &Extremes)| {
            let (extreme, bound) = (extremes.greatest, scheme.surge_rating(at.section));
            Worst { at, extreme, bound, holds: extreme.pressure <= bound + SLACK }
        };
        let vessels = envelope.vessels.iter().zip(own_vessels(scheme, stretch));
        let filled = vessels.map(|(own, vessel)| {
            let node = scheme.design.protection.vessels[vessel].node;
            Fullest {
                at: stretch.probes[stretch.probes.partition_point(|probe| probe.section < node)],
                event: envelope.first_event(),
                share: own.air / duties[vessel].volume(),
            }
        });
        Self {
            doubt: envelope.first_event().doubt,
            lowest: all().map(low).reduce(Worst::lower).expect("a stretch has probes"),
            highest: all().map(high).reduce(Worst::higher).expect("a stretch has probes"),
            fullest: filled.reduce(Fullest::fuller),
        }
    }

    pub(super) fn widen(&mut self, other: Self) {
        self.lowest = self.lowest.lower(other.lowest);
        self.highest = self.highest.higher(other.highest);
        self.fullest = self.fullest.into_iter().chain(other.fullest).reduce(Fullest::fuller);
    }

    /// A vessel that would let its air into the main. Only a doubt that does not bind can do that.
    pub fn emptied(&self) -> Option<Fullest> {
        self.fullest.filter(|fullest| fullest.share >= 1.0)
    }

    pub fn holds(&self) -> bool {
        self.lowest.holds && self.highest.holds && self.emptied().is_none()
    }
}

impl Fullest {
    fn fuller(self, other: Self) -> Self {
        if other.share > self.share { other } else { self }
    }
}

impl Worst {
    /// Of two that are equal, the one that comes first along the line is kept.
    fn lower(self, other: Self) -> Self {
        let key = |worst: &Self| (worst.extreme.pressure, worst.at.section, worst.at.chainage);
        let lower = if key(&other) < key(&self) { other } else { self };
        Self { holds: self.holds && other.holds, ..lower }
    }

    fn higher(self, other: Self) -> Self {
        let room = |worst: &Self| worst.bound.min(UNRATED) - worst.extreme.pressure;
        let key = |worst: &Self| (room(worst), worst.at.section, worst.at.chainage);
        if key(&other) < key(&self) { other } else { self }
    }
}

/// The places among a design's vessels of those that stand in a stretch.
pub(super) fn own_vessels(scheme: Scheme, stretch: &Stretch) -> impl Iterator<Item = usize> {
    let vessels = &scheme.design.protection.vessels;
    (0..vessels.len()).filter(|&vessel| stretch.holds(vessels[vessel].node))
}
