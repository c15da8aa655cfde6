//! The search for the cheapest design that survives a power failure.
//!
//! To protect one steady design is to make a [`candidate`] of it. Each stretch gets its [`sizing`]
//! of [`vessels`] and [`air_valves`], by one [`trial`] after another on a coarse grid, and then some
//! closer [`scrutiny`]. Its peaks go back to the optimiser, which chooses the pipes again.
//!
//! The search has four phases.
//!
//! 1. **Start** from the steady optimum.
//! 2. **Explore** ([`explore`]). The [`moves`] from the best designs so far are [`rules`] for the
//!    optimiser, such as a floor under the head or a station elsewhere.
//! 3. **Confirm** the best, exactly as a design is checked. If that makes it dearer than another,
//!    go back to exploring.
//! 4. **Bound** the cost ([`bound`]).
//!
//! It proves nothing, and stops on counted work. Its figures are all in [`tuning`].

mod air_valves;
mod bound;
mod candidate;
mod explore;
mod moves;
mod rules;
mod scrutiny;
mod sizing;
#[cfg(test)]
mod tests;
mod trial;
mod tuning;
mod vessels;

use super::verdict::Verdict;
use crate::budget::{Budget, Stop, Task};
use crate::model::{Line, Problem, SectionId, Stage};
use crate::solve::table::{Adjustment, Choices, Table};
use crate::solve::{self, Found, Request};
use candidate::{Brief, Depth};
use explore::Pool;
use rules::Rules;
use tuning::*;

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
    /// For what a result cannot do without, and for the rest.
    for_a_first: Budget,
    for_exploring: Budget,
}

impl Protector<'_> {
    pub fn protect(&self) -> Protected {
        let search = self.search();
        let Ok(mut pool) = Pool::new(&search, self.steady) else {
            return Protected { found: self.steady.clone(), verdicts: None };
        };
        for _ in 0..MOST_FINALISTS {
            pool.explore();
            if !pool.confirm() || pool.is_settled() {
                break;
            }
        }
        let best = pool.into_best();
        let bound = if best.passes() { search.bound(self.steady) } else { self.steady.bound };
        let verdicts = best.verdicts();
        Protected { found: Found::new(self.problem, self.line, best.found.design, bound), verdicts }
    }

    /// The steady optimum protected where its devices stand, and not confirmed: an estimate, for
    /// comparisons. None if it fails.
    pub fn estimate(&self) -> Result<Option<Found>, Stop> {
        let search = self.search();
        let rules = &Rules::none(self.line);
        let brief = Brief { rules, like: None, to_beat: f64::INFINITY, depth: Depth::Estimate };
        let best = search.protected(self.steady, brief, self.request.budget)?;
        Ok(best.passes().then_some(Found { bound: self.steady.bound, ..best.found }))
    }

    fn search(&self) -> Search<'_> {
        let Self { problem, line, adjust, request, .. } = *self;
        let whole = request.budget.shared();
        Search {
            problem,
            line,
            adjust,
            request,
            table: Table::adjusted(problem, line, adjust),
            for_a_first: whole.for_task(Task::FirstProtection),
            for_exploring: whole.for_task(Task::Exploring),
        }
    }
}

impl Search<'_> {
    /// The steady optimum under some rules, or the best that its share of work finds.
    fn optimise(&self, rules: &Rules, budget: &Budget) -> Option<Found> {
        budget.spend(0).ok()?;
        let most_work =
            (STEADY_WORK_A_SECTION * self.line.section_count() as u64).max(LEAST_STEADY_WORK);
        let budget = budget.for_work(most_work);
        let mut request =
            self.request.as_a_step(self.request.tolerance.max(STEADY_TOLERANCE), &budget);
        request.stations = request.stations.or(rules.stations);
        let adjust = |section: SectionId, choices: &mut Choices| {
            (self.adjust)(section, choices);
            rules.apply(self.problem, self.line, section, choices);
        };
        let at_low_flow = |section: SectionId, choices: &mut Choices| {
            rules.narrow_heads(self.problem, self.line, section, Stage::LowFlow, choices);
        };
        let request = Request { at_low_flow: &at_low_flow, ..request };
        let found = solve::optimise_within(self.problem, self.line, &adjust, &request).ok()?;
        found.evaluation.breaches.is_empty().then_some(found)
    }
}
