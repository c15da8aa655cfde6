//! What the paper's model cannot honour.

use crate::hydraulics::Law;
use crate::model::{Problem, SizeRule};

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
    SizeRule,
    MaxStaticPressure,
    RatingShare,
    Fittings,
    StationLoss,
    Well,
    HighestSource,
    SecondStage,
    Branches,
    Twins,
    Replacements,
    SurgeAnalysis,
}

pub fn beyond_the_paper(problem: &Problem) -> Vec<Beyond> {
    let Problem { works, costs, limits, rows, .. } = problem;
    // A cut between two rows has no limit of its own.
    let has_point_with_no_limit = problem.options.max_section_length.is_finite()
        || rows.iter().any(|row| row.max_pressure.is_none());
    let unbounded = limits.max_pressure.is_infinite() && has_point_with_no_limit;
    // A limit on static pressure turns the static check on, and is then the cell to name.
    let uses = [
        (Beyond::NoMaxPressure, problem.allows_pumping() && unbounded),
        (Beyond::DarcyWeisbach, matches!(problem.friction.law, Law::Darcy { .. })),
        (Beyond::Ratings, problem.pipes.iter().any(|pipe| pipe.rating.is_finite())),
        (Beyond::Surge, limits.surge_share > 0.0),
        (Beyond::StaticCheck, limits.static_check && limits.max_static_pressure.is_infinite()),
        (Beyond::WetWells, works.wet_wells),
        (Beyond::OutletZone, works.outlet_zone > 0.0),
        (Beyond::BreakTanks, costs.break_tank.is_some()),
        (Beyond::Valves, costs.valve.is_some()),
        (Beyond::PipeChangeCost, costs.pipe_change > 0.0),
        (Beyond::MergedSections, problem.options.min_section_length > 0.0),
        (Beyond::SizeRule, limits.size_rule != SizeRule::Any),
        (Beyond::MaxStaticPressure, limits.max_static_pressure.is_finite()),
        (Beyond::RatingShare, limits.rating_share < 1.0),
        (Beyond::Fittings, rows.iter().any(|row| row.fittings > 0.0)),
        (Beyond::StationLoss, works.station_loss > 0.0),
        (Beyond::Well, problem.well.is_some_and(|loss| loss > 0.0)),
        (Beyond::HighestSource, problem.source_rise > 0.0),
        (Beyond::SecondStage, problem.has_two_stages()),
        (Beyond::SurgeAnalysis, problem.surge.analysis.binds()),
        (Beyond::Branches, problem.branch_names.len() > 1),
        (Beyond::Twins, rows.iter().any(|row| row.may_twin)),
        (Beyond::Replacements, rows.iter().any(|row| row.may_replace)),
    ];
    uses.into_iter().filter_map(|(what, used)| used.then_some(what)).collect()
}
