//! Limits that would save a station, a tank or a valve if they were eased a little.

use crate::budget::Budget;
use crate::evaluate::Duty;
use crate::model::{DeviceKind, Line, Problem};
use crate::solve::{self, Found, Request};

/// A limit on head is eased by this share at most, and the minimum pressure by this many metres.
const A_LITTLE: f64 = 0.1;
const LESS_PRESSURE: u32 = 2;
/// A saving under this share of the cost is not worth telling.
const LEAST_SAVING: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ease {
    PumpHead,
    Pressure,
    StaticPressure,
    LeastPressure,
}

#[derive(Clone, Copy, Debug)]
pub struct NearMiss {
    pub ease: Ease,
    /// The eased limit.
    pub value: f64,
    pub saved: DeviceKind,
    /// Each year, in steady flow.
    pub saving: f64,
}

impl Ease {
    pub const ALL: [Self; 4] =
        [Self::PumpHead, Self::Pressure, Self::StaticPressure, Self::LeastPressure];

    fn limit(self, problem: &mut Problem) -> &mut f64 {
        match self {
            Self::PumpHead => &mut problem.limits.max_pump_head,
            Self::Pressure => &mut problem.limits.max_pressure,
            Self::StaticPressure => &mut problem.limits.max_static_pressure,
            Self::LeastPressure => &mut problem.limits.min_pressure,
        }
    }

    /// The whole metres that are worth trying, from the nearest to the present limit.
    fn values(self, present: f64) -> Vec<f64> {
        if !present.is_finite() || present <= 0.0 {
            return Vec::new();
        }
        if self == Self::LeastPressure {
            let lower = (1..=LESS_PRESSURE).map(|step| present.ceil() - f64::from(step));
            return lower.filter(|&value| value >= 0.0).collect();
        }
        let steps = (A_LITTLE * present).ceil() as u32;
        (1..=steps).map(|step| present.floor() + f64::from(step)).collect()
    }
}

/// The duty of a station that adds so little that the limit on the others is the likely reason for
/// it.
pub fn tiny_station(problem: &Problem, found: &Found) -> Option<Duty> {
    let duties = &found.evaluation.design_case().duties;
    let least = duties.iter().min_by(|a, b| a.head.total_cmp(&b.head))?;
    (duties.len() > 1 && least.head < A_LITTLE * problem.limits.max_pump_head).then_some(*least)
}

/// The least easing, in whole metres, that saves a device of the `optimum`.
pub fn near_miss(
    problem: &Problem,
    line: &Line,
    optimum: &Found,
    ease: Ease,
    budget: &Budget,
) -> Option<NearMiss> {
    if optimum.design.device_count() == 0 {
        return None;
    }
    let mut changed = problem.clone();
    let values = ease.values(*ease.limit(&mut changed));
    let mut trial = |value: f64| {
        *ease.limit(&mut changed) = value;
        let request = Request { to_the_optimum: false, ..Request::new(&changed, budget) };
        let found = solve::optimise(&changed, line, &request).ok()?;
        let has_fewer = |&kind: &DeviceKind| found.design.count(kind) < optimum.design.count(kind);
        let saved = DeviceKind::ALL.into_iter().find(has_fewer)?;
        let saving = optimum.cost() - found.cost();
        let is_simpler = found.design.device_count() < optimum.design.device_count();
        (is_simpler && saving > LEAST_SAVING * optimum.cost()).then_some(NearMiss {
            ease,
            value,
            saved,
            saving,
        })
    };

    // If the loosest value saves nothing, neither does any other.
    let mut best = trial(*values.last()?)?;
    let mut untried = &values[..values.len() - 1];
    while !untried.is_empty() {
        let middle = untried.len() / 2;
        match trial(untried[middle]) {
            Some(nearer) => {
                best = nearer;
                untried = &untried[..middle];
            }
            None => untried = &untried[middle + 1..],
        }
    }
    Some(best)
}
