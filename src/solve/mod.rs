//! From a problem to an evaluated design in steady flow.

pub mod exact;
pub mod impossible;
pub mod matrices;
pub mod paper;
pub mod table;
#[cfg(test)]
mod tests;
mod two_stages;

use crate::budget::Budget;
use crate::economics::Economics;
use crate::evaluate::{Evaluation, evaluate};
use crate::model::{Design, Line, LineError, Method, Problem};
use exact::{ExactMatrices, Outcome, Request};
use impossible::Diagnosis;
use matrices::Matrices;
use paper::{Beyond, Grid, GridTooFine};
use table::{Table, Tailor};

/// The most sections times pipes that the stage table may hold.
pub const MAX_CHOICES: usize = 2_000_000;
/// The most sections, and the most points, that the runs from all free surfaces may pass, once for each pipe.
const MAX_OUTLET_STEPS: (usize, usize) = (10_000_000, 400_000_000);

/// Why a problem is not attempted.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    Line(LineError),
    TooManyChoices { sections: usize, pipes: usize },
    OutletZoneTooLong,
    BeyondThePaper(Vec<Beyond>),
    GridTooFine,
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
    /// Designs exist for the stage of the greatest flow, but each breaks a limit in the other.
    NotInBothStages,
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
    pub fn new(problem: &Problem, line: &Line, design: Design, bound: Option<f64>) -> Self {
        let evaluation = evaluate(problem, line, &design);
        // The solver adds the same costs in another order, so its bound can be over the optimum by a rounding error.
        let cost = evaluation.costs.annual;
        let bound = bound
            .map(|bound| if (0.0..=1e-9 * cost).contains(&(bound - cost)) { cost } else { bound });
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
        Some(self.theoretical.as_ref()?.last()?.1 - self.evaluation.sections.last()?.head_out)
    }

    pub fn status(&self, problem: &Problem) -> Status {
        if !self.evaluation.breaches.is_empty() {
            Status::Violates
        } else if self.has_no_gap()
            || self.gap().is_some_and(|gap| gap <= problem.options.tolerance)
        {
            Status::Optimal
        } else {
            Status::Feasible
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
    } else if outlet_zones_are_too_long(problem, &line) {
        Err(Refusal::OutletZoneTooLong)
    } else if problem.options.method == Method::Paper && !beyond.is_empty() {
        Err(Refusal::BeyondThePaper(beyond))
    } else {
        Ok(line)
    }
}

fn outlet_zones_are_too_long(problem: &Problem, line: &Line) -> bool {
    let (mut sections, mut points) = (0, 0);
    for branch in line.branches.iter().filter(|_| problem.costs.break_tank.is_some()) {
        for node in branch.clone() {
            let (ahead, end) = (
                &line.nodes[node..branch.end],
                line.node(node).chainage + problem.protection.outlet_zone,
            );
            let within = ahead.partition_point(|&start| line.points[start].chainage <= end);
            (sections, points) =
                (sections + within, points + line.ends[node + within - 1] - line.nodes[node]);
        }
    }
    let pipes = problem.pipes.len();
    sections * pipes > MAX_OUTLET_STEPS.0 || points * pipes > MAX_OUTLET_STEPS.1
}

/// A search that stops when its budget is spent, even with nothing to show.
pub fn request<'a>(problem: &Problem, budget: &'a Budget) -> Request<'a> {
    let (tolerance, static_check) = (problem.options.tolerance, problem.protection.static_check);
    Request {
        tolerance,
        to_the_optimum: true,
        static_check,
        stations: None,
        budget,
        insist: false,
        progress: &|_| {},
    }
}

pub fn optimise(problem: &Problem, line: &Line, request: &Request) -> Result<Found, Failure> {
    optimise_within(problem, line, &|_, _| {}, request)
}

/// As [`optimise`], among the choices that `tailor` leaves.
pub fn optimise_within(
    problem: &Problem,
    line: &Line,
    tailor: Tailor,
    request: &Request,
) -> Result<Found, Failure> {
    let table = Table::tailored(problem, line, tailor);
    match exact::search(&table, request) {
        Outcome::Found { design, bound } => match Economics::new(problem).lesser {
            Some(stage) => {
                two_stages::optimise(problem, line, tailor, request, stage, (design, bound))
            }
            None => Ok(Found::new(problem, line, design, Some(bound))),
        },
        Outcome::Impossible => Err(diagnosed(problem, line, &table, request)),
        Outcome::Undecided => Err(Failure::Undecided),
    }
}

fn diagnosed(problem: &Problem, line: &Line, table: &Table, request: &Request) -> Failure {
    let budget = request.budget.at_least(if request.insist { 1.0 } else { 0.0 });
    Failure::Impossible(impossible::diagnose(problem, line, table, &budget))
}

pub fn by_the_paper(
    problem: &Problem,
    line: &Line,
    request: &Request,
) -> Result<Result<Found, Failure>, GridTooFine> {
    let (table, budget) = (
        Table::new(problem, line),
        request.budget.at_least(if request.insist { 2.0 } else { 0.0 }),
    );
    Ok(match Grid::solve(problem, line, &table, &budget)?.choose() {
        Some(choice) => Ok(Found {
            theoretical: Some(choice.heads),
            ..Found::new(problem, line, choice.design, None)
        }),
        None => match exact::reach(&table, false, &budget) {
            Some(reach) if reach.blocked.is_none() => Err(Failure::NoneOnGrid),
            Some(_) => Err(diagnosed(problem, line, &table, request)),
            None => Err(Failure::Undecided),
        },
    })
}

/// The user's own design. Its heads are those of the greatest flow; another stage gets the best that it allows.
pub fn given_design(problem: &Problem, line: &Line, budget: &Budget) -> Design {
    let starts = (0..line.sections()).map(|section| line.node(section));
    let pipes =
        starts.clone().map(|point| point.pipe.expect("the check method has a pipe on every row"));
    let mut design = Design::new(pipes.collect(), starts.map(|point| point.given).collect());
    design.lesser = Economics::new(problem).lesser.and_then(|stage| {
        let (lesser, budget) =
            (two_stages::Lesser::new(problem, line, stage, true), budget.at_least(1.0));
        lesser
            .heads(&design, true, &budget)
            .or_else(|| lesser.heads(&design, false, &budget))
            .map(|found| found.0)
    });
    design
}

/// The line as the optimiser sees it. With the `check` method a row's pipe is the user's proposal, and only an
/// existing one, or one that the optimiser could not choose, is fixed.
pub fn open_to_choice(problem: &Problem, line: &Line) -> Line {
    let mut line = line.clone();
    line.points
        .iter_mut()
        .filter(|point| !problem.fixes_pipe(point))
        .for_each(|point| point.pipe = None);
    line
}

/// The stage matrices behind the steady optimum, or behind the paper's design. None if they do not fit in the budget.
pub fn stage_matrices(
    problem: &Problem,
    line: &Line,
    found: &Found,
    budget: &Budget,
) -> Option<Box<dyn Matrices>> {
    let table = Table::new(problem, &open_to_choice(problem, line));
    if problem.options.method == Method::Paper {
        let mut grid = Grid::solve(problem, line, &table, budget).ok()?;
        grid.choose()?;
        return Some(Box::new(grid));
    }
    Some(Box::new(ExactMatrices::new(
        table,
        problem.protection.static_check,
        &found.design,
        &found.evaluation,
        budget,
    )?))
}
