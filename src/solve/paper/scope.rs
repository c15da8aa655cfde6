//! What the paper's model cannot honour.

use crate::hydraulics::Law;
use crate::model::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// With pumping, nothing else bounds the grid from above.
    NoMaxPressure,
    DarcyWeisbach,
    /// One or more of those that the table of fields marks as beyond the paper.
    MarkedInputs,
    Branches,
}

pub fn beyond_the_paper(problem: &Problem) -> Vec<Beyond> {
    // A cut between two rows has no limit of its own.
    let has_point_with_no_limit = problem.options.max_section_length.is_finite()
        || problem.rows.iter().any(|row| row.max_pressure.is_none());
    let unbounded = problem.limits.max_pressure.is_infinite() && has_point_with_no_limit;
    let uses = [
        (Beyond::NoMaxPressure, problem.allows_pumping() && unbounded),
        (Beyond::DarcyWeisbach, matches!(problem.friction.law, Law::Darcy { .. })),
        (Beyond::MarkedInputs, problem.options.has_inputs_beyond_the_paper),
        (Beyond::Branches, problem.branch_names.len() > 1),
    ];
    uses.into_iter().filter_map(|(what, used)| used.then_some(what)).collect()
}
