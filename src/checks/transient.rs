//! The checks of a power failure, and of shutting the outlet of a stretch with no pump.

use super::{Case, CaseCheck, Governing, Measure, Omission, missing_ratings};
use crate::evaluate::{Limit, Scheme};
use crate::model::SurgeAnalysis;
use crate::protect::extremes::Extreme;
use crate::protect::stretch::Stretch;
use crate::protect::study::{Closure, Sample, Surge};

pub fn power_failure(scheme: Scheme, stretches: &[&Stretch], surge: Option<&Surge>) -> CaseCheck {
    let case = Case::PowerFailure;
    let binds = scheme.problem.surge.analysis.binds();
    let Some(surge) = surge else { return unsimulated(scheme, case, binds) };
    let at_sample = |sample: &Sample, limit: Limit, extreme: Extreme, bound: f64| Governing {
        measure: Measure::Limit { limit, value: extreme.pressure, bound },
        section: sample.at.section,
        chainage: sample.at.chainage,
        event: Some(extreme.event),
        holds: surge.breaches.iter().all(|breach| breach.limit != limit),
        binds,
    };

    let mut governing = Vec::new();
    if let Some(lowest) = surge.lowest() {
        let least = lowest.guarded.least;
        let mut bound = scheme.problem.surge.min_pressure;
        // Water that boils fails even where the limit given is lower still.
        if lowest.boils(least.pressure) {
            bound = bound.max(least.pressure);
        }
        governing.push(at_sample(lowest, Limit::MinSurgePressure, least, bound));
    }
    if let Some(highest) = surge.highest(scheme) {
        let greatest = highest.guarded.greatest;
        let rating = scheme.surge_rating(highest.at.section);
        if rating.is_finite() {
            governing.push(at_sample(highest, Limit::SurgeRating, greatest, rating));
        }
    }
    CaseCheck { case, is_required: binds, governing, omission: omitted(scheme, stretches) }
}

/// The outlet that governs is one that cannot be shut safely, or else the slowest. No setting makes
/// this case bind, since the time of closing is the operator's to choose.
pub fn closure(scheme: Scheme, stretches: &[&Stretch], surge: Option<&Surge>) -> CaseCheck {
    let case = Case::Closure;
    let Some(surge) = surge else { return unsimulated(scheme, case, false) };
    let time = |closure: &Closure| closure.seconds.unwrap_or(f64::INFINITY);
    let mut governing = Vec::new();
    if let Some(slowest) = surge.closures.iter().max_by(|a, b| time(a).total_cmp(&time(b))) {
        governing.push(Governing {
            measure: Measure::ClosingTime(slowest.seconds),
            section: scheme.line.section_at(slowest.outlet),
            chainage: scheme.line.points[slowest.outlet].chainage,
            event: None,
            holds: slowest.seconds.is_some(),
            binds: false,
        });
    }
    let omission =
        if surge.is_unfinished { Some(Omission::Unfinished) } else { omitted(scheme, stretches) };
    CaseCheck { case, is_required: false, governing, omission }
}

fn unsimulated(scheme: Scheme, case: Case, is_required: bool) -> CaseCheck {
    let Scheme { problem, design, .. } = scheme;
    let lacks_wave_speeds = design.pipes.iter().any(|&pipe| problem.pipes[pipe].wave_speed <= 0.0);
    let omission = match problem.surge.analysis {
        SurgeAnalysis::No => Omission::NotAskedFor,
        _ if lacks_wave_speeds => Omission::NoWaveSpeeds,
        SurgeAnalysis::Unstated => Omission::NotAskedFor,
        SurgeAnalysis::Check | SurgeAnalysis::Protect => Omission::Unfinished,
    };
    CaseCheck { case, is_required, governing: Vec::new(), omission: Some(omission) }
}

/// Whether these stretches have pipes whose wave speed or strength is not known.
fn omitted(scheme: Scheme, stretches: &[&Stretch]) -> Option<Omission> {
    if !stretches.iter().all(|stretch| stretch.has_wave_speeds(scheme)) {
        return Some(Omission::NoWaveSpeeds);
    }
    let sections = stretches.iter().flat_map(|stretch| stretch.sections());
    missing_ratings(sections.map(|section| scheme.surge_rating(section)))
}
