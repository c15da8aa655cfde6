//! From a problem to an evaluated design in steady flow.
//!
//! [`admit`] refuses what cannot be attempted. The [`table`] of choices is then all that a search
//! sees. [`exact`] finds the optimum with a bound that proves it, [`two_stages`] extends that to a
//! demand met in two stages, and [`paper`] is the published method on its grid. Where there is no
//! design, [`impossible`] says why. Each design that is given back has been through the evaluator.

mod admit;
pub mod exact;
mod found;
pub mod head;
pub mod impossible;
pub mod matrices;
pub mod paper;
mod request;
pub mod table;
#[cfg(test)]
mod tests;
mod two_stages;

pub use admit::{MAX_CHOICES, Refusal, admit};
pub use found::{Failure, Found, GridHeads, Status};
pub use request::Request;

use crate::budget::{Budget, Task};
use crate::model::{Design, Device, Line, Method, Problem, SectionId};
use exact::{ExactMatrices, Outcome};
use impossible::Obstacle;
use matrices::Matrices;
use paper::{Grid, GridTooFine};
use table::{Adjustment, Table, UNADJUSTED};

/// The least-cost design, by the exact method.
pub fn optimise(problem: &Problem, line: &Line, request: &Request) -> Result<Found, Failure> {
    optimise_within(problem, line, UNADJUSTED, request)
}

/// As [`optimise`], among the choices that an adjustment leaves.
pub fn optimise_within(
    problem: &Problem,
    line: &Line,
    adjust: Adjustment,
    request: &Request,
) -> Result<Found, Failure> {
    let table = Table::adjusted(problem, line, adjust);
    match exact::search(&table, request) {
        Outcome::Found(peak) if problem.has_two_stages() => {
            two_stages::optimise(problem, line, adjust, request, peak)
        }
        Outcome::Found(best) => Ok(Found::new(problem, line, best.design, Some(best.bound))),
        Outcome::Impossible => Err(diagnosed(problem, line, &table, request)),
        Outcome::Undecided if problem.has_two_stages() && !request.budget.is_spent() => {
            two_stages::by_trying_each_choice(problem, line, adjust, request)
        }
        Outcome::Undecided => Err(Failure::Undecided),
    }
}

fn diagnosed(problem: &Problem, line: &Line, table: &Table, request: &Request) -> Failure {
    let budget = request.with_grace(request.budget, Task::Diagnosis);
    let diagnosis = impossible::diagnose(problem, line, table, &budget);
    // A diagnosis knows nothing of a required number of stations, which may be the real cause.
    if matches!(diagnosis.obstacle, Obstacle::LowFlow) && request.stations.is_none() {
        Failure::NotInBothStages
    } else {
        Failure::Impossible(diagnosis)
    }
}

/// The design of the paper's method. The outer error is a refusal, and the inner one an answer.
pub fn by_the_paper(
    problem: &Problem,
    line: &Line,
    request: &Request,
) -> Result<Result<Found, Failure>, GridTooFine> {
    let table = Table::new(problem, line);
    let budget = request.with_grace(request.budget, Task::PapersGrid);
    if let Some(choice) = Grid::solve(problem, line, &table, &budget)?.choose() {
        let found = Found::new(problem, line, choice.design, None);
        return Ok(Ok(Found { theoretical: Some(choice.heads), ..found }));
    }
    // Whether the grid or the problem is to blame is told by following every head, with no grid.
    let failure = match exact::reach(&table, &budget) {
        Some(reach) if reach.blocked.is_none() => Failure::NoneOnGrid,
        Some(_) => diagnosed(problem, line, &table, request),
        None => Failure::Undecided,
    };
    Ok(Err(failure))
}

/// The user's own design. Its heads are those of the peak stage, and another stage gets the best
/// that the design allows.
pub fn given_design(problem: &Problem, line: &Line, budget: &Budget) -> Design {
    let starts = line.sections().map(|section| line.node(section));
    let pipes =
        starts.clone().map(|point| point.pipe.expect("the check method has a pipe on every row"));
    let mut design = Design::new(pipes.collect(), starts.map(|point| point.given).collect());
    for node in line.sections().filter(|&node| line.node(node).given_open_valve) {
        let Some(parent) = line.parents[node] else { continue };
        let size = |section: SectionId| problem.pipes[design.pipes[section]].size;
        if !problem.size_rule_in(line, &design, node).allows(size(parent), size(node)) {
            design.devices[node] = Some(Device::Valve { drop: 0.0 });
        }
    }
    if problem.has_two_stages() {
        let budget = budget.for_task(Task::GivenHeads);
        design.low_flow_devices = two_stages::heads_for_given(problem, line, &design, &budget);
    }
    design
}

/// The line as the optimiser sees it. With the `check` method a row's pipe is the user's proposal,
/// and only an existing one, or one that the optimiser could not choose, is fixed.
pub fn open_to_choice(problem: &Problem, line: &Line) -> Line {
    let mut line = line.clone();
    for point in &mut line.points {
        if !problem.fixes_pipe(point) {
            point.pipe = None;
        }
    }
    line
}

/// The matrices behind the steady optimum, or behind the paper's design. None if they do not fit
/// in the budget.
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
    let matrices = ExactMatrices::new(table, found, budget)?;
    Some(Box::new(matrices))
}
