//! The problems that are not attempted: those too large to hold, and those beyond their method.

use super::paper::{Beyond, beyond_the_paper};
use crate::model::{IdRange, Line, LineError, Method, Problem};

/// The most sections times pipes that the table of choices may hold.
pub const MAX_CHOICES: usize = 2_000_000;
/// The most sections, and the most points, that the outlet runs from all possible tanks may pass.
/// Each counts once for each pipe.
const MAX_OUTLET_SECTIONS: usize = 10_000_000;
const MAX_OUTLET_POINTS: usize = 400_000_000;

/// Why a problem is not attempted.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    Line(LineError),
    TooManyChoices { sections: usize, pipes: usize },
    OutletZoneTooLong,
    BeyondThePaper(Vec<Beyond>),
    GridTooFine,
    GridTooSlow,
}

/// The problem's line, if the problem's method can take it.
pub fn admit(problem: &Problem) -> Result<Line, Refusal> {
    let line = Line::new(problem).map_err(Refusal::Line)?;
    let sections = line.section_count();
    let pipes = problem.pipes.len();
    if sections * pipes > MAX_CHOICES {
        return Err(Refusal::TooManyChoices { sections, pipes });
    }
    if problem.costs.break_tank.is_some() && outlet_zones_are_too_long(problem, &line) {
        return Err(Refusal::OutletZoneTooLong);
    }
    let beyond = beyond_the_paper(problem);
    if problem.options.method == Method::Paper && !beyond.is_empty() {
        return Err(Refusal::BeyondThePaper(beyond));
    }
    Ok(line)
}

/// A tank may stand at every node, and the zone past each is followed in every pipe.
fn outlet_zones_are_too_long(problem: &Problem, line: &Line) -> bool {
    let mut sections = 0;
    let mut points = 0;
    for branch in &line.branches {
        for node in branch.clone() {
            let zone_end = line.node(node).chainage + problem.works.outlet_zone;
            let ahead = &line.nodes[IdRange::new(node, branch.end)];
            let within = ahead.partition_point(|&start| line.points[start].chainage <= zone_end);
            sections += within;
            points += line.ends[node + within - 1].index() - line.nodes[node].index();
        }
    }
    let pipes = problem.pipes.len();
    sections * pipes > MAX_OUTLET_SECTIONS || points * pipes > MAX_OUTLET_POINTS
}
