//! Limits that would save a station, a tank or a valve if they were eased a little.

use crate::budget::Budget;
use crate::model::{DeviceKind, Line, Problem};
use crate::solve::exact::Request;
use crate::solve::{self, Found};

/// A limit on head is eased by this share at most, and the minimum pressure by this many metres.
const A_LITTLE: f64 = 0.1;
const LESS_PRESSURE: f64 = 2.0;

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
    pub value: f64,
    pub saved: DeviceKind,
    /// Each year, in steady flow.
    pub saving: f64,
}

impl Ease {
    pub const ALL: [Self; 4] =
        [Self::PumpHead, Self::Pressure, Self::StaticPressure, Self::LeastPressure];

    fn of(self, problem: &mut Problem) -> &mut f64 {
        match self {
            Self::PumpHead => &mut problem.limits.max_pump_head,
            Self::Pressure => &mut problem.limits.max_pressure,
            Self::StaticPressure => &mut problem.limits.max_static_pressure,
            Self::LeastPressure => &mut problem.limits.min_pressure,
        }
    }
}

/// The point and head of a station that adds so little that the limit on the others is the likely reason for it.
pub fn tiny_station(problem: &Problem, line: &Line, found: &Found) -> Option<(usize, f64)> {
    let stations = &found.evaluation.stations;
    let least = stations
        .iter()
        .min_by(|a, b| a.duty.head.total_cmp(&b.duty.head))
        .filter(|_| stations.len() > 1)?;
    (least.duty.head < A_LITTLE * problem.limits.max_pump_head)
        .then_some((line.nodes[least.node], least.duty.head))
}

/// The least easing, in whole metres, that saves a device of the `optimum`.
pub fn near_miss(
    problem: &Problem,
    line: &Line,
    optimum: &Found,
    ease: Ease,
    budget: &Budget,
) -> Option<NearMiss> {
    let mut changed = problem.clone();
    let present = Some(*ease.of(&mut changed)).filter(|&value| value.is_finite() && value > 0.0)?;
    let values: Vec<f64> = match ease {
        Ease::LeastPressure => (1..=LESS_PRESSURE as u32)
            .map(|step| present.ceil() - f64::from(step))
            .filter(|&value| value >= 0.0)
            .collect(),
        _ => (1..=(A_LITTLE * present).ceil() as u32)
            .map(|step| present.floor() + f64::from(step))
            .collect(),
    };
    let mut trial =
        |value: f64| {
            *ease.of(&mut changed) = value;
            let found = solve::optimise(
                &changed,
                line,
                &Request { to_the_optimum: false, ..solve::request(&changed, budget) },
            )
            .ok()?;
            let devices = |found: &Found| found.design.devices.iter().flatten().count();
            let saved = DeviceKind::ALL
                .into_iter()
                .find(|&kind| found.design.count(kind) < optimum.design.count(kind))?;
            let saving = optimum.cost() - found.cost();
            (devices(&found) < devices(optimum) && saving > 1e-3 * optimum.cost())
                .then_some(NearMiss { ease, value, saved, saving })
        };
    let mut best =
        trial(*values.last().filter(|_| optimum.design.devices.iter().any(Option::is_some))?)?;
    let (mut low, mut high) = (0, values.len() - 1);
    while low < high {
        match trial(values[(low + high) / 2]) {
            Some(nearer) => (best, high) = (nearer, (low + high) / 2),
            None => low = (low + high) / 2 + 1,
        }
    }
    Some(best)
}
