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
    let (protection, costs, limits, points) =
        (&problem.protection, &problem.costs, &problem.limits, &problem.points);
    let unbounded = problem.limits.max_pressure.is_infinite()
        && (problem.options.max_section_length.is_finite()
            || problem.points.iter().any(|point| point.max_pressure.is_none()));
    let uses = [
        (Beyond::NoMaxPressure, problem.allows_pumping() && unbounded),
        (Beyond::DarcyWeisbach, matches!(problem.friction.law, Law::Darcy { .. })),
        (Beyond::Ratings, problem.pipes.iter().any(|pipe| pipe.rating.is_finite())),
        (Beyond::Surge, protection.surge_share > 0.0),
        (Beyond::StaticCheck, protection.static_check && limits.max_static_pressure.is_infinite()),
        (Beyond::WetWells, protection.wet_wells),
        (Beyond::OutletZone, protection.outlet_zone > 0.0),
        (Beyond::BreakTanks, costs.break_tank.is_some()),
        (Beyond::Valves, costs.valve.is_some()),
        (Beyond::PipeChangeCost, costs.pipe_change > 0.0),
        (Beyond::MergedSections, problem.options.min_section_length > 0.0),
        (Beyond::SizeRule, limits.size_rule != SizeRule::Any),
        (Beyond::MaxStaticPressure, limits.max_static_pressure.is_finite()),
        (Beyond::RatingShare, limits.rating_share < 1.0),
        (Beyond::Fittings, points.iter().any(|point| point.fittings > 0.0)),
        (Beyond::StationLoss, protection.station_loss > 0.0),
        (Beyond::Well, problem.well.is_some_and(|loss| loss > 0.0)),
        (Beyond::HighestSource, problem.swell > 0.0),
        (
            Beyond::SecondStage,
            problem.demand.as_ref().is_some_and(|demand| demand.second_stage.is_some()),
        ),
        (Beyond::SurgeAnalysis, protection.surge_analysis.binds()),
        (Beyond::Branches, problem.branch_names.len() > 1),
        (Beyond::Twins, points.iter().any(|point| point.may_twin)),
        (Beyond::Replacements, points.iter().any(|point| point.may_replace)),
    ];
    uses.into_iter().filter_map(|(what, used)| used.then_some(what)).collect()
}
