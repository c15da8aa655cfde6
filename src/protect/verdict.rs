//! The runs on which a design passes or fails. The search and the check both use these.

use super::event::Event;
use super::extremes::Envelope;
use super::simulator::{Resolution, Simulator};
use super::stretch::Stretch;
use crate::budget::{Budget, Stop};
use crate::evaluate::Scheme;
use crate::model::Protection;

/// The envelope of each event that binds a stretch. A design passes if these do.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) given: Vec<Envelope>,
    /// Empty unless the problem asks for margin.
    doubted: Vec<Envelope>,
}

impl Verdict {
    /// `protection` is the stretch's own, with its vessels in order.
    pub fn new(
        scheme: Scheme,
        stretch: &Stretch,
        protection: &Protection,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let doubted = match scheme.problem.has_surge_margin() {
            true => stretch.doubted_events(scheme, !protection.vessels.is_empty()),
            false => Vec::new(),
        };
        let follow = |events: &[Event]| followed(scheme, stretch, events, protection, budget);
        let (given, doubted) =
            rayon::join(|| follow(&stretch.given_events(scheme)), || follow(&doubted));
        Ok(Self { given: given?, doubted: doubted? })
    }

    pub fn envelopes(&self) -> Vec<Envelope> {
        [&self.given[..], &self.doubted[..]].concat()
    }
}

/// The envelope of each event to its very end. Either all are doubted, or none is.
pub(super) fn followed(
    scheme: Scheme,
    stretch: &Stretch,
    events: &[Event],
    protection: &Protection,
    budget: &Budget,
) -> Result<Vec<Envelope>, Stop> {
    let Some(&first) = events.first() else { return Ok(Vec::new()) };
    let run = |resolution| {
        Simulator::new(scheme, stretch, resolution).each_event(events, protection, budget)
    };
    let envelopes = run(Resolution::of_verdict(first))?;
    if !envelopes.iter().any(Envelope::has_vessel_emptying) {
        return Ok(envelopes);
    }
    let drained = run(Resolution::DRAINING)?;
    let both = |(early, late): (&Envelope, Envelope)| {
        let mut both = Envelope::over([early, &late]);
        for (duty, late) in both.vessels.iter_mut().zip(late.vessels) {
            duty.is_unfinished = late.is_unfinished;
        }
        both
    };
    Ok(envelopes.iter().zip(drained).map(both).collect())
}
