//! From a steady design to a protected one: size each stretch, and choose the pipes again for the
//! peaks that are left.

use super::Search;
use super::rules::Rules;
use super::scrutiny::{Offer, Scrutiny};
use super::sizing::{Sizing, choose};
use super::trial::{Bench, Trial};
use super::tuning::*;
use crate::budget::Stop;
use crate::evaluate::Scheme;
use crate::model::{Design, Protection, SectionId};
use crate::protect::stretch::Stretch;
use crate::protect::study::Verdict;
use crate::protect::vessel::standard_volume;
use crate::solve::Found;
use rayon::prelude::*;

/// Heads that differ by less than this, in m, are the same but for the optimiser's rounding.
const SAME_HEAD: f64 = 1e-6;

/// A design with protection, which may not be enough.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// Those under which it was found, apart from the peaks that its pipes were chosen for.
    pub rules: Rules,
    pub found: Found,
    /// One for each stretch that a power failure reaches.
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub stretch: Stretch,
    sizing: Sizing,
    /// The place of the offer that was taken.
    taken: usize,
}

impl Part {
    fn offer(&self) -> &Offer {
        &self.sizing.offers[self.taken]
    }

    pub fn trial(&self) -> &Trial {
        &self.offer().trial
    }
}

impl Candidate {
    pub fn passes(&self) -> bool {
        self.parts.iter().all(|part| part.trial().passes())
    }

    /// Its cost, with what its air valves and its failures count against it.
    pub fn rank(&self) -> f64 {
        let cost = self.found.cost();
        let mut rank = cost;
        if !self.found.design.protection.air_valves.is_empty() {
            rank += WORTH_OF_NO_AIR_VALVES * cost;
        }
        for trial in self.parts.iter().map(Part::trial).filter(|trial| !trial.passes()) {
            rank += trial.miss.max(MISS * cost) + trial.upgrade;
        }
        rank
    }

    pub fn or_better(self, other: Self) -> Self {
        if other.rank() < self.rank() { other } else { self }
    }

    /// None unless every stretch has had its verdict.
    pub fn verdicts(&self) -> Option<Vec<Verdict>> {
        self.parts.iter().map(|part| part.offer().verdict.clone()).collect()
    }

    /// The sizing of a stretch that passes here, and is the same in another design.
    fn sizing_for(&self, scheme: Scheme, stretch: &Stretch) -> Option<&Sizing> {
        let part = self.parts.iter().find(|part| part.stretch.sections == stretch.sections)?;
        let Found { design, evaluation, .. } = &self.found;
        let is_same = |&section: &SectionId| {
            let mut cases = evaluation.cases.iter().zip(&scheme.evaluation.cases);
            let mut ends_alike = scheme.line.children[section].iter();
            design.pipes[section] == scheme.design.pipes[section]
                && design.kind_at(section) == scheme.design.kind_at(section)
                && ends_alike.all(|&child| design.kind_at(child) == scheme.design.kind_at(child))
                && cases.all(|(own, other)| {
                    let apart = own.sections[section].head_in - other.sections[section].head_in;
                    !own.case.is_flowing() || apart.abs() < SAME_HEAD
                })
        };
        (part.trial().passes() && stretch.sections.iter().all(is_same)).then_some(&part.sizing)
    }
}

/// Whether the pipes of a design may still be changed for its peaks.
#[derive(Clone, Copy, PartialEq)]
enum Pipes {
    MayChange,
    Stay,
}

/// How a steady design is to be protected.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub rules: &'a Rules,
    /// A design much like it. Its protection is the start, and is kept where the two are the same.
    pub like: Option<&'a Candidate>,
    /// No design that ranks over this is wanted, so none such is looked at closely.
    pub to_beat: f64,
    pub scrutiny: Scrutiny,
}

impl Search<'_> {
    /// The best that comes of protecting a design, with its devices where they stand.
    pub fn protected(&self, steady: &Found, brief: Brief) -> Result<Candidate, Stop> {
        let mut rules = brief.rules.clone().at_sites_of(&steady.design);
        let mut hopeful = self.sized(steady, brief, Pipes::MayChange)?;
        let mut best = hopeful.clone();
        for refit in 0..=MOST_REFITS {
            if hopeful.parts.iter().all(|part| part.trial().upgrade == 0.0) {
                break;
            }
            let mut brief =
                Brief { like: Some(&hopeful), to_beat: brief.to_beat.min(best.rank()), ..brief };
            // A larger vessel may cost less than the stronger pipe turns out to.
            if refit == 0 || !best.passes() {
                best = best.or_better(self.sized(&hopeful.found, brief, Pipes::Stay)?);
                brief.to_beat = brief.to_beat.min(best.rank());
            }
            if refit == MOST_REFITS {
                break;
            }
            raise_peaks(&mut rules, hopeful.found.scheme(self.problem, self.line), &hopeful.parts);
            let is_worth_it = |found: &Found| {
                found.cost() < brief.to_beat && found.design.pipes != hopeful.found.design.pipes
            };
            let Some(refitted) = self.optimise(&rules).filter(is_worth_it) else { break };
            hopeful = self.sized(&refitted, brief, Pipes::MayChange)?;
            best = best.or_better(hopeful.clone());
        }
        Ok(best)
    }

    fn sized(&self, found: &Found, brief: Brief, pipes: Pipes) -> Result<Candidate, Stop> {
        let scheme = found.scheme(self.problem, self.line);
        let stretches = scheme.stretches_to_trip();
        let upgrades = (pipes == Pipes::MayChange).then_some(&self.table);
        let benches: Vec<Bench> =
            stretches.iter().map(|it| Bench::new(scheme, it, upgrades, &self.budget)).collect();
        let like = brief.like.map(|like| like.found.design.protection.clone()).unwrap_or_default();
        let size = |bench: &Bench| match brief
            .like
            .and_then(|it| it.sizing_for(scheme, bench.stretch()))
        {
            Some(sizing) => Ok(sizing.clone()),
            None => bench.size(&like, false),
        };
        let mut sizings: Vec<Sizing> = benches.par_iter().map(size).collect::<Result<_, Stop>>()?;

        // Scrutiny may make an offer dearer, so that another is chosen and must have its own.
        let steady_cost = found.cost() - found.evaluation.costs.protection;
        let taken = loop {
            let taken = choose(&sizings, steady_cost);
            let scores = sizings.iter().zip(&taken).map(|(it, &at)| it.offers[at].trial.score());
            let spare = brief.to_beat - steady_cost - scores.sum::<f64>();
            if spare <= 0.0 {
                break taken;
            }
            let look = |((bench, sizing), &at): ((&Bench, &mut Sizing), &usize)| {
                let offer = &sizing.offers[at];
                if offer.scrutiny < brief.scrutiny {
                    sizing.offers[at] =
                        bench.scrutinised(offer, brief.scrutiny, offer.trial.score() + spare)?;
                } else if !sizing.is_complete && offer.trial.miss > 0.0 {
                    sizing.offers.extend(bench.size(&like, true)?.offers);
                    sizing.is_complete = true;
                } else {
                    return Ok(false);
                }
                Ok(true)
            };
            let changes: Result<Vec<bool>, Stop> =
                benches.par_iter().zip(&mut sizings).zip(&taken).map(look).collect();
            if !changes?.contains(&true) {
                break taken;
            }
        };

        drop(benches);
        let part = |((stretch, sizing), taken)| Part { stretch, sizing, taken };
        let parts: Vec<Part> = stretches.into_iter().zip(sizings).zip(taken).map(part).collect();
        let design = Design { protection: protection_of(&parts), ..found.design.clone() };
        let found = Found::new(self.problem, self.line, design, None);
        Ok(Candidate { rules: brief.rules.clone(), found, parts })
    }
}

fn protection_of(parts: &[Part]) -> Protection {
    let mut protection = Protection::default();
    for own in parts.iter().map(|part| &part.trial().protection) {
        protection.vessels.extend(&own.vessels);
        protection.air_valves.extend(&own.air_valves);
    }
    for vessel in &mut protection.vessels {
        vessel.volume = standard_volume(vessel.volume);
    }
    protection.vessels.sort_by_key(|vessel| vessel.node);
    protection.air_valves.sort_unstable();
    protection
}

/// Makes each pipe hold its section's peak. Peaks only rise, so that the choice settles.
fn raise_peaks(rules: &mut Rules, scheme: Scheme, parts: &[Part]) {
    for part in parts {
        for (strain, &section) in part.trial().strains.iter().zip(&part.stretch.sections) {
            let mut peak = strain.peak * (1.0 + REFIT_ROOM);
            // A pipe that holds is not barred for want of room.
            if strain.peak <= scheme.surge_rating(section) {
                peak = peak.min(scheme.surge_rating(section));
            }
            rules.sections[section].peak = rules.sections[section].peak.max(peak);
        }
    }
}
