//! The settings with which an outlet that cannot be shut safely could be. Each is found by designing
//! again with it.

use super::Solution;
use crate::budget::{Budget, Stop};
use crate::model::Problem;

/// The shares of a pipe's rating that are tried, in turn. Each leaves more room for the surge.
const RATING_SHARES: [f64; 3] = [0.9, 0.8, 0.7];

#[derive(Clone, Copy, Debug)]
pub struct Cure {
    /// Whether the water at rest must be made to bind.
    pub adds_static_check: bool,
    pub rating_share: Option<f64>,
    /// The annual cost of the design that it gives.
    pub cost: f64,
}

/// The first change that gives a sound design in which every outlet can be shut.
pub fn for_closures(problem: &Problem, budget: &Budget) -> Result<Option<Cure>, Stop> {
    // However slowly an outlet is shut, the pipe ends by holding the water at rest.
    let adds_static_check = !problem.limits.static_check;
    let mut shares = Vec::new();
    if adds_static_check {
        shares.push(None);
    }
    let lower = RATING_SHARES.into_iter().filter(|&share| share < problem.limits.rating_share);
    shares.extend(lower.map(Some));

    for rating_share in shares {
        budget.spend(0)?;
        let mut changed = problem.clone();
        changed.limits.static_check = true;
        changed.limits.rating_share = rating_share.unwrap_or(problem.limits.rating_share);
        let Ok(tried) = Solution::designed(&changed, budget) else { break };
        if tried.cut_short.is_some() || budget.is_spent() {
            return Err(Stop::OutOfTime);
        }
        // Where there is no design, a lower share would give none either.
        let Ok(found) = &tried.answer else { break };
        let can_be_shut = tried.surge.as_ref().is_some_and(|surge| !surge.has_unsafe_closure());
        let scheme = found.scheme(&changed, &tried.line);
        let is_all_studied =
            scheme.stretches().iter().all(|stretch| stretch.has_wave_speeds(scheme));
        if can_be_shut && is_all_studied && found.evaluation.breaches.is_empty() {
            return Ok(Some(Cure { adds_static_check, rating_share, cost: found.cost() }));
        }
    }
    Ok(None)
}
