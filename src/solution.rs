//! From a problem to its answer, by whichever method it asks for, with what it asks about surge.

use crate::budget::Budget;
use crate::evaluate::Scheme;
use crate::model::{Line, Method, Problem, SurgeAnalysis};
use crate::protect::Protector;
use crate::protect::study::{Surge, given_protection};
use crate::solve::Request;
use crate::solve::paper::GridTooFine;
use crate::solve::table::UNADJUSTED;
use crate::solve::{self, Failure, Found, Refusal, Status, impossible};

/// The share of the time that the steady search may take, when protection is still to be found.
const STEADY_SHARE: f64 = 0.4;
/// The verdict on surge is worth this many seconds, even past the time limit.
const SECONDS_TO_CHECK: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct Solution {
    pub line: Line,
    pub answer: Result<Found, Failure>,
    /// The optimum before it was protected.
    pub unprotected: Option<Found>,
    pub surge: Option<Surge>,
}

impl Solution {
    /// `progress` is told the gap as it closes.
    pub fn new(
        problem: &Problem,
        budget: &Budget,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Refusal> {
        let line = solve::admit(problem)?;
        let open = solve::open_to_choice(problem, &line);
        let analysis = problem.surge.analysis;
        let steady_share = if analysis.binds() { STEADY_SHARE } else { 1.0 };
        let steady_budget = budget.within(budget.seconds_left() * steady_share);
        let request = Request { insist: true, progress, ..Request::new(problem, &steady_budget) };
        let answer = match problem.options.method {
            Method::Paper => solve::by_the_paper(problem, &line, &request)
                .map_err(|GridTooFine| Refusal::GridTooFine)?,
            Method::Exact | Method::Check => solve::optimise(problem, &open, &request),
        };

        let mut solution = Self { line, answer, unprotected: None, surge: None };
        if analysis == SurgeAnalysis::Protect {
            solution.protect(problem, &open, Request { budget, ..request });
        }
        if problem.options.method == Method::Check {
            solution.take_given_design(problem, budget);
        }
        if let Err(Failure::Impossible(diagnosis)) = &mut solution.answer {
            diagnosis.remedies = impossible::remedies(problem, &solution.line, diagnosis, budget);
        }
        if analysis.binds() {
            solution.trip(problem, &budget.at_least(SECONDS_TO_CHECK));
        }
        Ok(solution)
    }

    /// Replaces an optimum that needs power by the best protected design that can be found.
    fn protect(&mut self, problem: &Problem, open: &Line, request: Request) {
        let Ok(steady) = &mut self.answer else { return };
        if steady.scheme(problem, &self.line).stretches().iter().any(|part| part.needs_power()) {
            let protector = Protector { problem, line: open, adjust: UNADJUSTED, request, steady };
            let protected = protector.protect();
            self.unprotected = Some(std::mem::replace(steady, protected));
        }
    }

    /// Makes the user's own design the answer, with the optimum beside it if there is one.
    fn take_given_design(&mut self, problem: &Problem, budget: &Budget) {
        let mut design = solve::given_design(problem, &self.line, budget);
        design.protection = given_protection(&self.line);
        let optimum = self.answer.clone().ok().map(Box::new);
        let bound = optimum.as_ref().and_then(|optimum| optimum.bound);
        self.answer = Ok(Found { optimum, ..Found::new(problem, &self.line, design, bound) });
    }

    /// Holds the design to the limits on surge. One that could not be checked is no answer.
    fn trip(&mut self, problem: &Problem, budget: &Budget) {
        let Ok(found) = &mut self.answer else { return };
        let Ok(surge) = Surge::new(found.scheme(problem, &self.line), budget) else {
            self.answer = Err(Failure::Undecided);
            return;
        };
        // The trip gives each vessel its volume, and so its price.
        let mut design = found.design.clone();
        for (vessel, &volume) in design.protection.vessels.iter_mut().zip(&surge.volumes) {
            vessel.volume = volume;
        }
        let optimum = found.optimum.take();
        *found = Found { optimum, ..Found::new(problem, &self.line, design, found.bound) };
        found.evaluation.breaches.extend(&surge.breaches);
        self.surge = Some(surge);
    }

    pub fn scheme<'a>(&'a self, problem: &'a Problem) -> Option<Scheme<'a>> {
        Some(self.answer.as_ref().ok()?.scheme(problem, &self.line))
    }

    /// The least-cost design in steady flow, if this method found it.
    pub fn steady_optimum(&self, problem: &Problem) -> Option<&Found> {
        if self.unprotected.is_some() {
            return self.unprotected.as_ref();
        }
        let found = self.answer.as_ref().ok()?;
        if problem.options.method == Method::Exact { Some(found) } else { found.optimum.as_deref() }
    }

    pub fn status(&self, problem: &Problem) -> Status {
        match &self.answer {
            Ok(found) => found.status(problem),
            Err(Failure::Undecided) => Status::Unknown,
            Err(_) => Status::Infeasible,
        }
    }
}
