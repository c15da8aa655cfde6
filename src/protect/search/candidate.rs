//! From a steady design to a protected one: size each stretch, and choose the pipes again for the
//! peaks that are left.

use super::Search;
use super::rules::Rules;
use super::scrutiny::{Offer, Scrutiny};
use super::sizing::{Sizing, choose};
use super::trial::{Bench, Terms, Trial};
use super::tuning::*;
use crate::budget::{Budget, Stop};
use crate::evaluate::Scheme;
use crate::model::{Design, Protection, SectionId};
use crate::protect::extremes::SLACK;
use crate::protect::stretch::Stretch;
use crate::protect::verdict::Verdict;
use crate::protect::vessel::standard_volume;
use crate::solve::Found;
use rayon::prelude::*;

/// Heads that differ by less than this, in m, are the same but for the optimiser's rounding.
const SAME_HEAD: f64 = 1e-6;

/// How thoroughly a design has been protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Roughly. A stronger pipe is only counted for what it would cost.
    Glance,
    /// Roughly, with the pipes chosen again.
    Estimate,
    Study,
    /// It has been checked as any design is.
    Verdict,
}

impl Depth {
    fn effort(self) -> Effort {
        match self {
            Self::Glance => GLANCE,
            Self::Estimate => ESTIMATE,
            Self::Study | Self::Verdict => STUDY,
        }
    }

    fn scrutiny(self) -> Scrutiny {
        match self {
            Self::Glance | Self::Estimate => Scrutiny::Coarse,
            Self::Study => Scrutiny::Closer,
            Self::Verdict => Scrutiny::Verdict,
        }
    }
}

/// A design with protection, which may not be enough.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// Those under which it was found, apart from the peaks that its pipes were chosen for.
    pub rules: Rules,
    pub found: Found,
    /// One for each stretch that a power failure reaches.
    pub parts: Vec<Part>,
    pub depth: Depth,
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

    /// The offers that were not taken.
    pub fn others(&self) -> impl Iterator<Item = &Trial> {
        let others = self.sizing.offers.iter().enumerate().filter(|&(at, _)| at != self.taken);
        others.map(|(_, offer)| &offer.trial)
    }
}

impl Candidate {
    pub fn passes(&self) -> bool {
        self.parts.iter().all(|part| self.accepts(part.trial()))
    }

    fn accepts(&self, trial: &Trial) -> bool {
        if self.depth == Depth::Glance { trial.miss == 0.0 } else { trial.passes() }
    }

    /// Whether it passes, and has been looked at so deeply. One that was found too dear to be worth
    /// its scrutiny has not.
    pub fn is_sound_at(&self, depth: Depth) -> bool {
        let has_had_it = |part: &Part| part.offer().scrutiny >= depth.scrutiny();
        self.depth >= depth && self.passes() && self.parts.iter().all(has_had_it)
    }

    /// Whether a closer look might yet find that it passes.
    pub fn is_near_to_passing(&self) -> bool {
        self.misses_by_under(NEAR_MISS)
    }

    fn misses_by_under(&self, metres: f64) -> bool {
        let most = MISS * self.found.cost() * (1.0 + metres / METRES_A_MISS);
        self.parts.iter().all(|part| part.trial().miss < most)
    }

    /// The rank that it may come to under a closer look.
    pub fn hoped_rank(&self) -> f64 {
        let protection = self.found.evaluation.costs.protection;
        let upgrades: f64 = self.parts.iter().map(|part| part.trial().upgrade).sum();
        match self.depth {
            Depth::Glance if !self.passes() && self.is_near_to_passing() => {
                self.found.cost() + upgrades + ROUGHNESS_OF_A_GLANCE * protection
            }
            Depth::Glance => self.rank() - ROUGHNESS_OF_A_GLANCE * (protection + upgrades),
            _ => self.rank(),
        }
    }

    /// Its cost, with what its air valves and its failures count against it.
    pub fn rank(&self) -> f64 {
        let cost = self.found.cost();
        let mut rank = cost;
        if !self.found.design.protection.air_valves.is_empty() {
            rank += WORTH_OF_NO_AIR_VALVES * cost;
            if self.depth == Depth::Glance {
                rank += UNSEEN_SLAM * cost;
            }
        }
        for trial in self.parts.iter().map(Part::trial) {
            rank += trial.upgrade;
            if !self.accepts(trial) {
                rank += trial.miss.max(MISS * cost);
            }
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
    fn sizing_for(&self, scheme: Scheme, stretch: &Stretch, effort: Effort) -> Option<&Sizing> {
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
        let is_good_enough = part.trial().passes() && (effort.is_rough || !part.sizing.is_rough);
        (is_good_enough && stretch.sections.iter().all(is_same)).then_some(&part.sizing)
    }
}

/// What is still to be chosen.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Both,
    /// The pipes stay as they are.
    Protection,
    /// The protection stays, or grows. If it could shrink, it would use up the room that each new
    /// choice of pipes had made, and they would have to be chosen again without end.
    Pipes,
}

/// How a steady design is to be protected.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub rules: &'a Rules,
    /// A design much like it. Its protection is the start, and is kept where the two are the same.
    pub like: Option<&'a Candidate>,
    /// No design that ranks over this is wanted, so none such is looked at closely.
    pub to_beat: f64,
    pub depth: Depth,
}

impl Search<'_> {
    pub fn deepened(
        &self,
        candidate: &Candidate,
        depth: Depth,
        to_beat: f64,
        budget: &Budget,
    ) -> Result<Candidate, Stop> {
        let brief = Brief { rules: &candidate.rules, like: Some(candidate), to_beat, depth };
        self.protected(&candidate.found, brief, budget)
    }

    /// The best that comes of protecting a design, with its devices where they stand.
    pub fn protected(
        &self,
        steady: &Found,
        brief: Brief,
        budget: &Budget,
    ) -> Result<Candidate, Stop> {
        let mut hopeful = self.sized(steady, brief, Open::Both, budget)?;
        if brief.depth == Depth::Glance {
            return Ok(hopeful);
        }
        let mut rules = brief.rules.clone();
        rules.keep_sites_of(&steady.design);
        let mut best = hopeful.clone();
        for (round, room) in REFIT_ROOMS.into_iter().enumerate() {
            if hopeful.passes() || !hopeful.misses_by_under(MENDABLE_MISS) {
                break;
            }
            let mut brief =
                Brief { like: Some(&hopeful), to_beat: brief.to_beat.min(best.rank()), ..brief };
            // A larger vessel may cost less than the stronger pipe turns out to.
            let needs_stronger = hopeful.parts.iter().any(|part| part.trial().upgrade > 0.0);
            if round == 0 && needs_stronger && brief.depth > Depth::Estimate {
                best =
                    best.or_better(self.sized(&hopeful.found, brief, Open::Protection, budget)?);
                brief.to_beat = brief.to_beat.min(best.rank());
            }
            let scheme = hopeful.found.scheme(self.problem, self.line);
            feed_back(&mut rules, scheme, &hopeful.parts, room);
            let is_worth_it = |found: &Found| {
                let is_new = found.design.pipes != scheme.design.pipes
                    || found.design.devices != scheme.design.devices
                    || found.design.low_flow_devices != scheme.design.low_flow_devices;
                found.cost() < brief.to_beat && is_new
            };
            let refitted = self.optimise(&rules, budget).or_else(|| {
                // Stronger pipe may lose so much more that the heads cannot stay near their own.
                rules.sections.iter_mut().for_each(|section| section.peak_head = f64::INFINITY);
                self.optimise(&rules, budget)
            });
            let Some(refitted) = refitted.filter(is_worth_it) else { break };
            hopeful = self.sized(&refitted, brief, Open::Pipes, budget)?;
            best = best.or_better(hopeful.clone());
        }
        Ok(best)
    }

    fn sized(
        &self,
        found: &Found,
        brief: Brief,
        open: Open,
        budget: &Budget,
    ) -> Result<Candidate, Stop> {
        let (effort, scrutiny) = (brief.depth.effort(), brief.depth.scrutiny());
        let steady_cost = found.cost() - found.evaluation.costs.protection;
        let scheme = found.scheme(self.problem, self.line);
        let stretches = scheme.stretches_to_trip();
        let upgrades = (open != Open::Protection).then_some(&self.table);
        let most_price = (brief.to_beat - steady_cost).min(effort.dearest * steady_cost);
        let terms = Terms { upgrades, effort, most_price, budget };
        let benches: Vec<Bench> =
            stretches.iter().map(|it| Bench::new(scheme, it, terms)).collect();
        // Vessels that fail have grown in vain, and are no start for others.
        let parts = brief.like.iter().flat_map(|like| &like.parts);
        let like = protection_of(parts.filter(|part| part.trial().miss == 0.0));
        let size = |bench: &Bench| match brief
            .like
            .and_then(|it| it.sizing_for(scheme, bench.stretch(), effort))
        {
            Some(sizing) => Ok(sizing.clone()),
            None => match brief.like.filter(|_| open == Open::Pipes) {
                Some(before) => bench.keep(&before.found.design.protection),
                None => bench.size(&like, false),
            },
        };
        let mut sizings: Vec<Sizing> = benches.par_iter().map(size).collect::<Result<_, Stop>>()?;

        // Scrutiny may make an offer dearer, so that another is chosen and must have its own.
        let taken = loop {
            let taken = choose(&sizings, steady_cost);
            let scores = sizings.iter().zip(&taken).map(|(it, &at)| it.offers[at].trial.score());
            let spare = brief.to_beat - steady_cost - scores.sum::<f64>();
            if spare <= 0.0 {
                break taken;
            }
            let look = |((bench, sizing), &at): ((&Bench, &mut Sizing), &usize)| {
                let offer = &sizing.offers[at];
                if offer.scrutiny < scrutiny {
                    sizing.offers[at] =
                        bench.scrutinised(offer, scrutiny, offer.trial.score() + spare)?;
                } else if !sizing.is_complete && offer.trial.miss > 0.0 && open != Open::Pipes {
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
        let design = Design { protection: protection_of(parts.iter()), ..found.design.clone() };
        let found = Found::new(self.problem, self.line, design, None);
        Ok(Candidate { rules: brief.rules.clone(), found, parts, depth: brief.depth })
    }
}

fn protection_of<'a>(parts: impl Iterator<Item = &'a Part>) -> Protection {
    let mut protection = Protection::default();
    for own in parts.map(|part| &part.trial().protection) {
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

/// Makes each pipe hold its section's peak with a share to spare, and gives each section the head
/// that it lacks. Both only rise, so that the choice settles.
fn feed_back(rules: &mut Rules, scheme: Scheme, parts: &[Part], room: f64) {
    for part in parts {
        for (strain, &section) in part.trial().strains.iter().zip(&part.stretch.sections) {
            if strain.lack > SLACK {
                let by = OVERSHOOT * strain.lack + room * METRES_A_MISS;
                rules.raise(scheme.evaluation, section, strain.stage, by);
            }
            let own = &mut rules.sections[section];
            let mut peak = strain.peak * (1.0 + room);
            // At first, a pipe that holds is not barred for want of room.
            if strain.peak <= scheme.surge_rating(section) && room <= REFIT_ROOMS[0] {
                peak = peak.min(scheme.surge_rating(section));
            }
            let head = scheme.evaluation.sections()[section].head_in;

            own.peak = own.peak.max(peak);
            own.peak_head = head.max(own.least_head) + HEAD_PLAY;
            // A narrower pipe would have a surge of its own.
            own.least_size = scheme.problem.pipes[scheme.design.pipes[section]].size;
        }
    }
}
