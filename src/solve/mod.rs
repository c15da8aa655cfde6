//! From a problem to an evaluated design, by whichever method it asks for.

pub mod exact;
pub mod impossible;
pub mod matrices;
pub mod paper;
pub mod table;
#[cfg(test)]
mod tests;

use crate::evaluate::{Evaluation, evaluate};
use crate::model::{Design, Line, LineError, Method, Problem};
use exact::{ExactMatrices, Outcome, Request};
use impossible::Diagnosis;
use matrices::Matrices;
use paper::{Beyond, Grid, GridTooFine};
use std::time::{Duration, Instant};
use table::Table;

/// The most sections times pipes that the stage table may hold.
pub const MAX_CHOICES: usize = 2_000_000;

/// Why a problem is not attempted.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    Line(LineError),
    TooManyChoices { sections: usize, pipes: usize },
    BeyondThePaper(Vec<Beyond>),
    GridTooFine,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub line: Line,
    pub answer: Result<Found, Failure>,
}

/// A design and what is known about it.
#[derive(Clone, Debug)]
pub struct Found {
    pub design: Design,
    pub evaluation: Evaluation,
    /// No design within the limits costs less.
    pub bound: Option<f64>,
    /// The paper's method: the grid's heads at the start and end of each section.
    pub theoretical: Option<Vec<(f64, f64)>>,
    /// The `check` method: the optimum to set beside the user's design, if there is one.
    pub optimum: Option<Box<Found>>,
}

#[derive(Clone, Debug)]
pub enum Failure {
    Impossible(Diagnosis),
    /// A design exists, but none on the paper's grid.
    NoneOnGrid,
    /// Time or memory ran out before a design or a proof that there is none.
    Undecided,
}

/// How much is known of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Within every limit, and proven to be within the tolerance of the least cost.
    Optimal,
    /// Within every limit, with no such proof.
    Feasible,
    /// The design breaks a limit.
    Violates,
    /// The method has no design to give.
    Infeasible,
    /// Time or memory ran out before a design or a proof that there is none.
    Unknown,
}

impl Found {
    fn new(problem: &Problem, line: &Line, design: Design, bound: Option<f64>) -> Self {
        let evaluation = evaluate(problem, line, &design);
        // The solver adds the same costs in another order, so its bound can be over the optimum by a rounding error.
        let cost = evaluation.costs.annual;
        let bound = bound.map(|bound| if (0.0..=1e-9 * cost).contains(&(bound - cost)) { cost } else { bound });
        Self { design, evaluation, bound, theoretical: None, optimum: None }
    }

    pub fn cost(&self) -> f64 {
        self.evaluation.costs.annual
    }

    /// How far the cost may be above the optimum, as a share of itself.
    pub fn gap(&self) -> Option<f64> {
        self.bound.map(|bound| exact::gap(self.cost(), bound))
    }

    /// Whether it is the very optimum, but for rounding.
    pub fn has_no_gap(&self) -> bool {
        self.gap().is_some_and(|gap| gap <= 2.0 * exact::NO_GAP)
    }

    /// The paper's *Diferencia*: grid head less real head at the delivery.
    pub fn difference(&self) -> Option<f64> {
        Some(self.theoretical.as_ref()?.last()?.1 - self.evaluation.delivered_head())
    }

    pub fn status(&self, problem: &Problem) -> Status {
        if !self.evaluation.breaches.is_empty() {
            Status::Violates
        } else if self.has_no_gap() || self.gap().is_some_and(|gap| gap <= problem.options.tolerance) {
            Status::Optimal
        } else {
            Status::Feasible
        }
    }
}

impl Solution {
    pub fn status(&self, problem: &Problem) -> Status {
        match &self.answer {
            Ok(found) => found.status(problem),
            Err(Failure::Undecided) => Status::Unknown,
            Err(_) => Status::Infeasible,
        }
    }
}

/// The problem's line, if the problem's method can take it.
pub fn admit(problem: &Problem) -> Result<Line, Refusal> {
    let line = Line::new(problem).map_err(Refusal::Line)?;
    let (sections, pipes) = (line.sections(), problem.pipes.len());
    let beyond = paper::beyond_the_paper(problem);
    if sections * pipes > MAX_CHOICES {
        Err(Refusal::TooManyChoices { sections, pipes })
    } else if problem.options.method == Method::Paper && !beyond.is_empty() {
        Err(Refusal::BeyondThePaper(beyond))
    } else {
        Ok(line)
    }
}

/// `progress` is told the gap as it closes.
pub fn solve(problem: &Problem, progress: &(dyn Fn(f64) + Sync)) -> Result<Solution, Refusal> {
    let line = admit(problem)?;
    let deadline = Instant::now() + Duration::from_secs_f64(problem.options.time_limit);
    let request = Request { insist: true, progress, ..request(problem, deadline) };
    let mut answer = match problem.options.method {
        Method::Exact => optimise(problem, &line, &request),
        Method::Paper => by_the_paper(problem, &line, None).map_err(|GridTooFine| Refusal::GridTooFine)?,
        Method::Check => Ok(check(problem, &line, &request)),
    };
    if let Err(Failure::Impossible(diagnosis)) = &mut answer {
        diagnosis.remedies = impossible::remedies(problem, &line, diagnosis);
    }
    Ok(Solution { line, answer })
}

/// A search that stops at the deadline even with nothing to show.
pub fn request(problem: &Problem, deadline: Instant) -> Request<'static> {
    let (tolerance, static_check) = (problem.options.tolerance, problem.protection.static_check);
    Request { tolerance, static_check, stations: None, deadline, insist: false, progress: &|_| {} }
}

pub fn optimise(problem: &Problem, line: &Line, request: &Request) -> Result<Found, Failure> {
    optimise_table(problem, line, &Table::new(problem, line), request)
}

/// As [`optimise`], among the choices that the table offers.
pub fn optimise_table(problem: &Problem, line: &Line, table: &Table, request: &Request) -> Result<Found, Failure> {
    match exact::search(table, request) {
        Outcome::Found { design, bound } => Ok(Found::new(problem, line, design, Some(bound))),
        Outcome::Impossible => Err(Failure::Impossible(impossible::diagnose(problem, line, table))),
        Outcome::Undecided => Err(Failure::Undecided),
    }
}

pub fn by_the_paper(
    problem: &Problem,
    line: &Line,
    deadline: Option<Instant>,
) -> Result<Result<Found, Failure>, GridTooFine> {
    let table = Table::new(problem, line);
    Ok(match Grid::solve(problem, line, &table, deadline)?.choose() {
        Some(choice) => Ok(Found { theoretical: Some(choice.heads), ..Found::new(problem, line, choice.design, None) }),
        None if exact::reach(&table, false).is_some_and(|reach| reach.node == line.sections()) => {
            Err(Failure::NoneOnGrid)
        }
        None => Err(Failure::Impossible(impossible::diagnose(problem, line, &table))),
    })
}

/// The user's own design, beside the optimum on the same sections.
fn check(problem: &Problem, line: &Line, request: &Request) -> Found {
    let starts = (0..line.sections()).map(|section| line.node(section));
    let design = Design {
        pipes: starts.clone().map(|point| point.pipe.expect("the check method has a pipe on every row")).collect(),
        devices: starts.map(|point| point.given).collect(),
    };
    let optimum = optimise(problem, &open_to_choice(problem, line), request).ok();
    let found = Found::new(problem, line, design, optimum.as_ref().and_then(|optimum| optimum.bound));
    Found { optimum: optimum.map(Box::new), ..found }
}

/// The line as the optimiser sees it. With the `check` method a row's pipe is the user's proposal, and only an
/// existing one, or one that the optimiser could not choose, is fixed.
pub fn open_to_choice(problem: &Problem, line: &Line) -> Line {
    let mut line = line.clone();
    if problem.options.method == Method::Check {
        for point in line.points.iter_mut().filter(|point| !point.existing) {
            point.pipe = point.pipe.filter(|&pipe| !problem.pipes[pipe].selectable);
        }
    }
    line
}

/// The stage matrices behind a design; with the `check` method, those of the optimum. None if they do not fit.
pub fn stage_matrices(problem: &Problem, line: &Line, found: &Found) -> Option<Box<dyn Matrices>> {
    let table = Table::new(problem, &open_to_choice(problem, line));
    let found = match problem.options.method {
        Method::Exact => found,
        Method::Check => found.optimum.as_deref()?,
        Method::Paper => {
            let mut grid = Grid::solve(problem, line, &table, None).ok()?;
            grid.choose()?;
            return Some(Box::new(grid));
        }
    };
    Some(Box::new(ExactMatrices::new(table, problem.protection.static_check, &found.design, &found.evaluation)?))
}
