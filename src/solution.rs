//! From a problem to its answer, by whichever method it asks for, with what it asks about surge.

use crate::budget::Budget;
use crate::evaluate::Scheme;
use crate::model::{Design, Line, Method, Problem, SurgeAnalysis};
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
        let (open, analysis) = (solve::open_to_choice(problem, &line), problem.surge.analysis);
        let steady_budget = budget
            .within(budget.seconds_left() * if analysis.binds() { STEADY_SHARE } else { 1.0 });
        let request = Request { insist: true, progress, ..Request::new(problem, &steady_budget) };
        let mut answer = match problem.options.method {
            Method::Paper => solve::by_the_paper(problem, &line, &request)
                .map_err(|GridTooFine| Refusal::GridTooFine)?,
            Method::Exact | Method::Check => solve::optimise(problem, &open, &request),
        };
        let mut unprotected = None;
        if let Some(found) = answer
            .as_mut()
            .ok()
            .filter(|found| analysis == SurgeAnalysis::Protect && found.design.station_count() > 0)
        {
            let protector = Protector {
                problem,
                line: &open,
                adjust: UNADJUSTED,
                request: Request { budget, ..request },
                steady: found,
            };
            let protected = protector.protect();
            unprotected = Some(std::mem::replace(found, protected));
        }
        if problem.options.method == Method::Check {
            let design = Design {
                protection: given_protection(&line),
                ..solve::given_design(problem, &line, budget)
            };
            let bound = answer.as_ref().ok().and_then(|optimum| optimum.bound);
            answer = Ok(Found {
                optimum: answer.ok().map(Box::new),
                ..Found::new(problem, &line, design, bound)
            });
        }
        if let Err(Failure::Impossible(diagnosis)) = &mut answer {
            diagnosis.remedies = impossible::remedies(problem, &line, diagnosis, budget);
        }
        let mut solution = Self { line, answer, unprotected, surge: None };
        if analysis.binds() {
            solution.trip(problem, &budget.at_least(SECONDS_TO_CHECK));
        }
        Ok(solution)
    }

    /// Holds the design to the limits on surge. One that could not be checked is no answer.
    fn trip(&mut self, problem: &Problem, budget: &Budget) {
        let Some(scheme) = self.scheme(problem) else { return };
        match (Surge::new(scheme, budget), &mut self.answer) {
            (Ok(surge), Ok(found)) => {
                let mut design = found.design.clone();
                design
                    .protection
                    .vessels
                    .iter_mut()
                    .zip(&surge.volumes)
                    .for_each(|(vessel, &volume)| vessel.volume = volume);
                *found = Found {
                    optimum: found.optimum.take(),
                    ..Found::new(problem, &self.line, design, found.bound)
                };
                found.evaluation.breaches.extend(&surge.breaches);
                self.surge = Some(surge);
            }
            _ => self.answer = Err(Failure::Undecided),
        }
    }

    pub fn scheme<'a>(&'a self, problem: &'a Problem) -> Option<Scheme<'a>> {
        let found = self.answer.as_ref().ok()?;
        Some(Scheme {
            problem,
            line: &self.line,
            design: &found.design,
            evaluation: &found.evaluation,
        })
    }

    /// The least-cost design in steady flow, if this method found it.
    pub fn steady_optimum(&self, problem: &Problem) -> Option<&Found> {
        self.unprotected.as_ref().or_else(|| {
            match (problem.options.method, self.answer.as_ref().ok()?) {
                (Method::Exact, found) => Some(found),
                (_, found) => found.optimum.as_deref(),
            }
        })
    }

    pub fn status(&self, problem: &Problem) -> Status {
        match &self.answer {
            Ok(found) => found.status(problem),
            Err(Failure::Undecided) => Status::Unknown,
            Err(_) => Status::Infeasible,
        }
    }
}
