//! What the paper's model cannot honour.

use crate::hydraulics::Law;
use crate::model::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// With pumping, nothing else bounds the grid from above.
    NoMaxPressure,
    DarcyWeisbach,
    Ratings,
    Surge,
    StaticCheck,
    WetWells,
    OutletZone,
    BreakTanks,
    Valves,
    PipeChangeCost,
    MergedSections,
}

pub fn beyond_the_paper(problem: &Problem) -> Vec<Beyond> {
    let (protection, costs) = (&problem.protection, &problem.costs);
    let unbounded = problem.limits.max_pressure.is_infinite()
        && (problem.options.max_section_length.is_finite()
            || problem.points.iter().any(|point| point.max_pressure.is_none()));
    let uses = [
        (Beyond::NoMaxPressure, problem.allows_pumping() && unbounded),
        (Beyond::DarcyWeisbach, matches!(problem.friction.law, Law::Darcy { .. })),
        (Beyond::Ratings, problem.pipes.iter().any(|pipe| pipe.rating.is_finite())),
        (Beyond::Surge, protection.surge_share > 0.0),
        (Beyond::StaticCheck, protection.static_check),
        (Beyond::WetWells, protection.wet_wells),
        (Beyond::OutletZone, protection.outlet_zone > 0.0),
        (Beyond::BreakTanks, costs.break_tank.is_some()),
        (Beyond::Valves, costs.valve.is_some()),
        (Beyond::PipeChangeCost, costs.pipe_change > 0.0),
        (Beyond::MergedSections, problem.options.min_section_length > 0.0),
    ];
    uses.into_iter().filter_map(|(what, used)| used.then_some(what)).collect()
}
