//! The checks of a power failure, and of shutting the outlet of a stretch with no pump.

use super::{Case, CaseCheck, Governing, Measure, Omission, missing_ratings};
use crate::evaluate::{Limit, Scheme};
use crate::model::SurgeAnalysis;

use crate::protect::closure::Closure;
use crate::protect::outcome::{Outcome, Worst};
use crate::protect::stretch::Stretch;
use crate::protect::study::Surge;

pub fn power_failure(scheme: Scheme, stretches: &[&Stretch], surge: Option<&Surge>) -> CaseCheck {
    let case = Case::PowerFailure;
    let binds = scheme.problem.surge.analysis.binds();
    let Some(surge) = surge else { return unsimulated(scheme, case, binds) };
    let given = surge.outcomes.first();
    let governing = given.map(|given| governing(given, binds)).unwrap_or_default();
    CaseCheck { case, is_required: binds, governing, omission: omitted(scheme, stretches) }
}

/// None where there is no margin to ask about, as in a design that fails with the given values.
pub fn margin(scheme: Scheme, surge: &Surge) -> Option<CaseCheck> {
    let case = Case::SurgeMargin;
    let binds = scheme.problem.has_surge_margin();
    if let Some(worst) = surge.worst_doubt() {
        return Some(CaseCheck {
            case,
            is_required: binds,
            governing: governing(&worst, binds),
            omission: None,
        });
    }
    let omission = Some(Omission::NotStudied);
    surge.survives().then_some(CaseCheck {
        case,
        is_required: false,
        governing: Vec::new(),
        omission,
    })
}

fn governing(outcome: &Outcome, binds: bool) -> Vec<Governing> {
    let of = |limit: Limit, worst: Worst| Governing {
        measure: Measure::Limit { limit, value: worst.extreme.pressure, bound: worst.bound },
        section: worst.at.section,
        chainage: worst.at.chainage,
        event: Some(worst.extreme.event),
        holds: worst.holds,
        binds,
    };
    let mut governing = vec![of(Limit::MinSurgePressure, outcome.lowest)];
    if outcome.highest.bound.is_finite() {
        governing.push(of(Limit::SurgeRating, outcome.highest));
    }
    if let Some(fullest) = outcome.emptied() {
        governing.push(Governing {
            measure: Measure::VesselAir(fullest.share),
            section: fullest.at.section,
            chainage: fullest.at.chainage,
            event: Some(fullest.event),
            holds: false,
            binds,
        });
    }
    governing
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
    let sections = stretches.iter().flat_map(|stretch| stretch.sections.iter().copied());
    missing_ratings(sections.map(|section| scheme.surge_rating(section)))
}
