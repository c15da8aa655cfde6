//! From a problem to its answer, by whichever method it asks for, with what it asks about surge.

mod cure;
#[cfg(test)]
mod tests;

pub use cure::Cure;

use crate::budget::{Budget, Task};
use crate::evaluate::Scheme;
use crate::model::{Line, Method, Problem, SurgeAnalysis};
use crate::progress::Step;
use crate::protect::Protector;
use crate::protect::study::{Surge, given_protection, surplus_air_valves};
use crate::protect::verdict::Verdict;
use crate::solve::Request;
use crate::solve::paper::GridTooFine;
use crate::solve::table::UNADJUSTED;
use crate::solve::{self, Failure, Found, Refusal, Status, impossible};

#[derive(Clone, Debug)]
pub struct Solution {
    pub line: Line,
    pub answer: Result<Found, Failure>,
    /// The optimum before it was protected.
    pub unprotected: Option<Found>,
    /// None if nothing was simulated.
    pub surge: Option<Surge>,
    /// What would let every outlet be shut, where one cannot be.
    pub cure: Option<Cure>,
    /// The job that the time limit stopped. Of several, it is the last in the order of [`Job`].
    pub cut_short: Option<Job>,
}

/// A part of a run that the clock can stop. The later it is listed, the more that matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Job {
    Closures,
    /// Why there is no design, and what would allow one.
    Diagnosis,
    Search,
    Protection,
    PowerFailure,
}

impl Solution {
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Self, Refusal> {
        let mut solution = Self::designed(problem, budget)?;
        solution.find_remedies(problem, budget);
        solution.find_cure(problem, budget);
        Ok(solution)
    }

    /// The answer and its study of surge, with no trial of other settings.
    fn designed(problem: &Problem, budget: &Budget) -> Result<Self, Refusal> {
        budget.progress.tell(Step::Optimising(None));
        let line = solve::admit(problem)?;
        let open = solve::open_to_choice(problem, &line);
        let analysis = problem.surge.analysis;
        let steady_budget = match analysis {
            SurgeAnalysis::Protect => budget.for_task(Task::SteadyBeforeProtection).for_a_job(),
            SurgeAnalysis::Check => budget.for_task(Task::SteadyBeforeACheck).for_a_job(),
            SurgeAnalysis::No | SurgeAnalysis::Unstated => budget.for_a_job(),
        };
        let progress = &|gap| budget.progress.tell(Step::Optimising(Some(gap)));
        let request = Request { insist: true, progress, ..Request::new(problem, &steady_budget) };
        let answer = match problem.options.method {
            Method::Paper => match solve::by_the_paper(problem, &line, &request) {
                Ok(answer) => answer,
                Err(GridTooFine) if steady_budget.was_cut() => return Err(Refusal::GridTooSlow),
                Err(GridTooFine) => return Err(Refusal::GridTooFine),
            },
            Method::Exact | Method::Check => solve::optimise(problem, &open, &request),
        };

        let cut_short = left_open(problem, &answer).filter(|_| steady_budget.was_cut());
        let mut solution =
            Self { line, answer, unprotected: None, surge: None, cure: None, cut_short };
        let mut verdicts = None;
        if analysis == SurgeAnalysis::Protect {
            let request = Request { budget: &budget.for_a_job(), ..request };
            verdicts = solution.protect(problem, &open, request);
        }
        if problem.options.method == Method::Check {
            verdicts = None;
            solution.take_given_design(problem, &budget.for_a_job());
        }
        if analysis.binds() {
            budget.progress.tell(Step::Confirming);
            solution.trip(problem, verdicts.as_deref(), &budget.for_task(Task::Verdict));
        }
        Ok(solution)
    }

    fn note_cut(&mut self, job: Job) {
        self.cut_short = self.cut_short.max(Some(job));
    }

    /// Replaces an optimum that needs power by the best protected design that can be found. Returns
    /// that design's verdicts, if it has had them.
    fn protect(
        &mut self,
        problem: &Problem,
        open: &Line,
        request: Request,
    ) -> Option<Vec<Verdict>> {
        let steady = self.answer.as_mut().ok()?;
        if steady.scheme(problem, &self.line).stretches_to_trip().is_empty() {
            return None;
        }
        let protector = Protector { problem, line: open, adjust: UNADJUSTED, request, steady };
        let protected = protector.protect();
        self.unprotected = Some(std::mem::replace(steady, protected.found));
        if request.budget.was_cut() {
            self.note_cut(Job::Protection);
        }
        protected.verdicts
    }

    fn find_remedies(&mut self, problem: &Problem, budget: &Budget) {
        let Err(Failure::Impossible(diagnosis)) = &mut self.answer else { return };
        if !diagnosis.is_located() {
            return;
        }
        let trials = budget.for_a_job();
        diagnosis.remedies = impossible::remedies(problem, &self.line, diagnosis, &trials);
        if trials.was_cut() {
            self.note_cut(Job::Diagnosis);
        }
    }

    fn find_cure(&mut self, problem: &Problem, budget: &Budget) {
        let has_unsafe_closure = self.surge.as_ref().is_some_and(Surge::has_unsafe_closure);
        let can_choose_again = problem.options.method == Method::Exact && self.cut_short.is_none();
        if !has_unsafe_closure || !can_choose_again {
            return;
        }
        let trials = budget.for_task(Task::Cure).for_a_job();
        match cure::for_closures(problem, &trials) {
            Ok(cure) => self.cure = cure,
            Err(_) if budget.is_spent() || trials.was_cut() => self.note_cut(Job::Closures),
            Err(_) => {}
        }
    }

    /// Makes the user's own design the answer, with the optimum beside it if there is one.
    fn take_given_design(&mut self, problem: &Problem, budget: &Budget) {
        let mut design = solve::given_design(problem, &self.line, budget);
        design.protection = given_protection(&self.line);
        let optimum = self.answer.clone().ok().map(Box::new);
        let bound = optimum.as_ref().and_then(|optimum| optimum.bound);
        self.answer = Ok(Found { optimum, ..Found::new(problem, &self.line, design, bound) });
        // The user's design is the answer, so nobody asks why the optimiser has none.
        self.cut_short.take_if(|job| *job == Job::Diagnosis);
        if budget.was_cut() {
            self.note_cut(Job::Search);
        }
    }

    /// Holds the design to the limits on surge. One whose check is cut short is kept, unchecked.
    fn trip(&mut self, problem: &Problem, verdicts: Option<&[Verdict]>, budget: &Budget) {
        let Ok(found) = &mut self.answer else { return };
        let surge = Surge::new(found.scheme(problem, &self.line), verdicts, budget).ok();
        // The trip gives each vessel its volume, and so its price. With no trip, a vessel keeps the
        // volume that the search gave it, and holds its own air at least.
        let mut design = found.design.clone();
        for (index, vessel) in design.protection.vessels.iter_mut().enumerate() {
            let untripped = vessel.volume.max(vessel.air);
            vessel.volume = surge.as_ref().map_or(untripped, |surge| surge.duties[index].volume());
        }
        let optimum = found.optimum.take();
        *found = Found { optimum, ..Found::new(problem, &self.line, design, found.bound) };

        let surplus = surplus_air_valves(found.scheme(problem, &self.line));
        found.evaluation.breaches.extend(surplus);
        let Some(surge) = surge else { return self.note_cut(Job::PowerFailure) };
        found.evaluation.breaches.extend(&surge.breaches);
        if surge.is_unfinished {
            self.note_cut(Job::Closures);
        }
        self.surge = (!surge.is_empty()).then_some(surge);
    }

    /// Whether the design breaks a limit only because its search stopped there. What it breaks then
    /// says nothing of the line.
    pub fn is_a_failed_draft(&self, problem: &Problem) -> bool {
        problem.options.method == Method::Exact
            && matches!(self.cut_short, Some(Job::Search | Job::Protection))
            && self.status(problem) == Status::Violates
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
            Ok(found) => match found.status(problem) {
                Status::Violates => Status::Violates,
                _ if self.cut_short == Some(Job::PowerFailure) => Status::Unknown,
                status => status,
            },
            Err(Failure::Undecided) => Status::Unknown,
            Err(_) => Status::Infeasible,
        }
    }
}

/// The job that an answer in steady flow leaves unfinished. None if more time would add nothing.
fn left_open(problem: &Problem, answer: &Result<Found, Failure>) -> Option<Job> {
    match answer {
        Ok(_) if problem.options.method == Method::Paper => None,
        Ok(found) => (found.status(problem) != Status::Optimal).then_some(Job::Search),
        Err(Failure::Undecided) => Some(Job::Search),
        Err(Failure::Impossible(diagnosis)) => (!diagnosis.is_located()).then_some(Job::Diagnosis),
        Err(Failure::NoneOnGrid | Failure::NotInBothStages) => None,
    }
}
