//! The search for the cheapest design that survives a power failure.
//!
//! It has four phases.
//!
//! 1. **Protect** the steady optimum ([`candidate`]). Each stretch gets its [`sizing`] of [`vessels`]
//!    and [`air_valves`], by one [`trial`] after another on a coarse grid. Its peaks then go back to
//!    the optimiser, which chooses the pipes again.
//! 2. **Explore.** The [`moves`] from the best design so far are [`rules`] for the optimiser, such as
//!    a floor under the head or a station elsewhere. Each answer that could be cheaper is protected
//!    in turn.
//! 3. **Confirm** the best, under the same [`scrutiny`] as a design that is checked.
//! 4. **Bound** the cost ([`bound`]).
//!
//! The search proves nothing, and stops on counted work. Its figures are all in [`tuning`].

mod air_valves;
mod bound;
mod candidate;

mod moves;
mod rules;
mod scrutiny;
mod sizing;
mod trial;
mod tuning;
mod vessels;

use super::study::Verdict;
use super::timing::Timing;
use crate::budget::{Budget, Stop};
use crate::economics::Economics;
use crate::model::{Design, Line, Problem, SectionId};
use crate::solve::table::{Adjustment, Choices, Table};
use crate::solve::{self, Found, Request};
use candidate::{Brief, Candidate};
use rayon::prelude::*;
use rules::Rules;
use scrutiny::Scrutiny;

use tuning::*;

/// Exploring leaves this share of the time for confirming.
const SHARE_TO_EXPLORE: f64 = 0.6;
/// The first design and its confirmation get this many seconds, even past the time limit.
const SECONDS_FOR_A_FIRST: f64 = 0.5;

pub struct Protector<'a> {
    pub problem: &'a Problem,
    pub line: &'a Line,
    /// The rules under which `steady` is the optimum.
    pub adjust: Adjustment<'a>,
    pub request: Request<'a>,
    pub steady: &'a Found,
}

/// The best design that was found.
pub struct Protected {
    pub found: Found,
    /// One for each stretch that a power failure reaches, if the design has had them.
    pub verdicts: Option<Vec<Verdict>>,
}

/// What every phase works with.
struct Search<'a> {
    problem: &'a Problem,
    line: &'a Line,
    adjust: Adjustment<'a>,
    request: Request<'a>,
    table: Table,
    /// Of the phase in hand.
    budget: Budget,
}

impl Protector<'_> {
    pub fn protect(&self) -> Protected {
        let whole = self.request.budget;
        let mut search = self.search(whole.at_least(SECONDS_FOR_A_FIRST));
        let Ok(first) = search.first(self.steady) else {
            return Protected { found: self.steady.clone(), verdicts: None };
        };

        search.budget = whole
            .within(SHARE_TO_EXPLORE * whole.seconds_left())
            .for_work(u64::MAX)
            .shared_among(MOVES_AT_ONCE);
        let candidates = search.explore(first, self.steady);

        search.budget = whole.at_least(SECONDS_FOR_A_FIRST);
        let best = search.best_confirmed(&candidates).unwrap_or_else(|| candidates[0].clone());

        search.budget = whole.clone();
        let bound = if best.passes() { search.bound(self.steady) } else { self.steady.bound };
        let verdicts = best.verdicts();
        Protected { found: Found::new(self.problem, self.line, best.found.design, bound), verdicts }
    }

    /// The steady optimum protected where its devices stand, on the coarse grid: an estimate, for
    /// comparisons. None if it fails.
    pub fn estimate(&self) -> Result<Option<Found>, Stop> {
        let first = self.search(self.request.budget.clone()).first(self.steady)?;
        Ok(first.passes().then_some(Found { bound: self.steady.bound, ..first.found }))
    }

    fn search(&self, budget: Budget) -> Search<'_> {
        let Self { problem, line, adjust, request, .. } = *self;
        Search {
            problem,
            line,
            adjust,
            request,
            table: Table::adjusted(problem, line, adjust),
            budget,
        }
    }
}

impl Search<'_> {
    fn first(&self, steady: &Found) -> Result<Candidate, Stop> {
        let rules = &Rules::none(self.line);
        self.protected(
            steady,
            Brief { rules, like: None, to_beat: f64::INFINITY, scrutiny: Scrutiny::Closer },
        )
    }

    /// Every design that was protected, from the best.
    fn explore(&self, first: Candidate, steady: &Found) -> Vec<Candidate> {
        let floor = steady.cost();
        let ordinary = self.ordinary_protection(steady, &first);
        let mut seen = vec![first.found.design.clone()];
        let mut parents: Vec<Design> = Vec::new();
        let mut candidates = vec![first];
        let mut idle = 0;
        while idle < IDLE_PARENTS && parents.len() < MOST_PARENTS {
            let before = candidates[0].rank();
            let is_next = |candidate: &&Candidate| {
                let is_promising =
                    !candidates[0].passes() || candidate.rank() <= (1.0 + PROMISING) * before;
                is_promising && !parents.contains(&candidate.found.design)
            };
            let Some(parent) = candidates.iter().find(is_next).cloned() else { break };
            let is_wide = parents.is_empty() || !candidates[0].passes();
            parents.push(parent.found.design.clone());
            if std::env::var("X_LOG").is_ok() {
                eprintln!(
                    "parent {:.0} floor {floor:.0} work {}",
                    parent.rank(),
                    self.budget.all_work()
                );
            }
            for moves in self.moves_from(&parent, is_wide).chunks(MOVES_AT_ONCE) {
                if !self.is_worth_going_on(&candidates[0], floor, ordinary) {
                    return candidates;
                }
                candidates.extend(self.children(&parent, moves, candidates[0].rank(), &mut seen));
                candidates.sort_by(|a, b| a.rank().total_cmp(&b.rank()));
            }
            idle = if candidates[0].rank() < (1.0 - NEGLIGIBLE) * before { 0 } else { idle + 1 };
        }
        candidates
    }

    /// What the steady optimum's vessels would cost each year, if none were larger than is usual.
    fn ordinary_protection(&self, steady: &Found, first: &Candidate) -> f64 {
        let scheme = steady.scheme(self.problem, self.line);
        let economics = Economics::new(self.problem);
        let mut price = 0.0;
        for part in &first.parts {
            let timing = Timing::of(scheme, &part.stretch);
            for vessel in &part.trial().protection.vessels {
                let usual =
                    ORDINARY_VESSEL * vessels::first_air(timing, self.line.flows[vessel.node]);
                price += economics.vessel_price(vessel.volume.min(usual));
            }
        }
        price * economics.recovery
    }

    /// The more there might be to save, the more work it is worth. `floor` is the cost of the steady
    /// optimum, and `ordinary` that of protection which nearly any design would need.
    fn is_worth_going_on(&self, best: &Candidate, floor: f64, ordinary: f64) -> bool {
        let gap = (best.rank() - floor) / best.rank();
        let per_cents = 100.0 * (gap - ordinary / best.rank());
        let mut most = (per_cents * WORK_A_PER_CENT).clamp(LEAST_WORK, MOST_WORK);
        if !best.passes() {
            most *= WORK_WHILE_FAILING;
        }
        gap > GOOD_ENOUGH && (self.budget.all_work() as f64) < most && !self.budget.is_spent()
    }

    /// The protected designs that some moves lead to, unless they have been `seen` or cannot win.
    fn children(
        &self,
        parent: &Candidate,
        moves: &[(Rules, String)],
        best: f64,
        seen: &mut Vec<Design>,
    ) -> Vec<Candidate> {
        let to_beat = (1.0 - NEGLIGIBLE) * best;
        let steady: Vec<Option<Found>> =
            moves.par_iter().map(|(rules, _)| self.optimise(rules)).collect();
        let mut new = Vec::new();
        for ((rules, name), found) in moves.iter().zip(steady) {
            if std::env::var("X_LOG").is_ok() {
                eprintln!("   {name}: {:?}", found.as_ref().map(|it| it.cost().round()));
            }
            let Some(found) = found.filter(|found| found.cost() < to_beat) else { continue };
            if !seen.iter().any(|other| is_alike(other, &found.design)) {
                seen.push(found.design.clone());
                new.push((rules, found, name));
            }
        }
        let protect = |(rules, found, name): (_, _, &String)| {
            let brief = Brief { rules, like: Some(parent), to_beat, scrutiny: Scrutiny::Closer };
            let c = self.protected(&found, brief).ok()?;
            if std::env::var("X_LOG").is_ok() {
                eprintln!(
                    "      => {name}: {:.0} {:?} {:?} work {}",
                    c.rank(),
                    c.found
                        .design
                        .numbered_devices()
                        .iter()
                        .map(|d| format!("{} {:.0?}", d.node.index(), d.device))
                        .collect::<Vec<_>>(),
                    c.found
                        .design
                        .protection
                        .vessels
                        .iter()
                        .map(|v| (v.volume, v.inflow_loss.round()))
                        .collect::<Vec<_>>(),
                    self.budget.all_work()
                );
            }
            Some(c)
        };
        new.into_par_iter().filter_map(protect).collect()
    }

    /// The steady optimum under some rules.
    fn optimise(&self, rules: &Rules) -> Option<Found> {
        let tolerance = self.request.tolerance.max(STEADY_TOLERANCE);
        let mut request = self.request.as_a_step(tolerance, &self.budget);
        request.stations = request.stations.or(rules.stations);
        let adjust = |section: SectionId, choices: &mut Choices| {
            (self.adjust)(section, choices);
            rules.apply(self.problem, self.line, section, choices);
        };
        self.budget.spend(0).ok()?;
        let found = solve::optimise_within(self.problem, self.line, &adjust, &request).ok()?;
        found.evaluation.breaches.is_empty().then_some(found)
    }

    /// Confirms the candidates from the best, for as long as the next could be better.
    fn best_confirmed(&self, candidates: &[Candidate]) -> Option<Candidate> {
        let mut best: Option<Candidate> = None;
        let mut long_shots = 0;
        for (place, candidate) in candidates.iter().enumerate() {
            let passing = best.as_ref().filter(|best| best.passes());
            let to_beat = passing.map_or(f64::INFINITY, |best| (1.0 - NEGLIGIBLE) * best.rank());
            long_shots += usize::from(!candidate.passes());
            let most = if passing.is_some() { MOST_FINALISTS } else { 3 * MOST_FINALISTS };
            if candidate.rank() >= to_beat || long_shots > LONG_SHOTS || place >= most {
                break;
            }
            let brief = Brief {
                rules: &candidate.rules,
                like: Some(candidate),
                to_beat,
                scrutiny: Scrutiny::Verdict,
            };
            let Ok(confirmed) = self.protected(&candidate.found, brief) else { break };
            if std::env::var("X_LOG").is_ok() {
                eprintln!(
                    "confirm {:.0} -> {:.0} {}",
                    candidate.rank(),
                    confirmed.rank(),
                    confirmed.verdicts().is_some()
                );
            }
            if confirmed.verdicts().is_some() {
                best = best.into_iter().chain([confirmed]).reduce(Candidate::or_better);
            }
        }
        best
    }
}

/// Whether two steady designs would be protected alike.
fn is_alike(a: &Design, b: &Design) -> bool {
    use crate::model::Device::Pump;
    const SAME_HEAD: f64 = 0.3;
    let is_same = |(a, b): (&Option<_>, &Option<_>)| match (*a, *b) {
        (Some(Pump { head: a }), Some(Pump { head: b })) => (a - b).abs() < SAME_HEAD,
        (a, b) => a.map(crate::model::Device::kind) == b.map(crate::model::Device::kind),
    };
    a.pipes == b.pipes && a.devices.iter().zip(&b.devices).all(is_same)
}
