//! Which of the makers' pumps can meet a station's duty.

use super::PumpSet;
use super::system::SystemCurve;
use crate::hydraulics::{pump, pump_power};
use crate::model::{Problem, PumpModel};

/// Unless the number of duty pumps is given, up to this many are tried.
const MOST_UNITS: usize = 4;
/// A pump is not slowed or trimmed to less than this share.
pub const LEAST_SPEED: f64 = 0.7;
/// The shares of the flow of best efficiency between which a pump should run.
pub const GOOD_RANGE: (f64, f64) = (0.7, 1.2);

#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub units: usize,
    /// The flow and head of them all at full speed and diameter, unless that is past the end of the curve.
    pub as_printed: Option<(f64, f64)>,
    /// The share of its speed, or nearly of its impeller's diameter, that gives the duty.
    pub speed: f64,
    /// There, where the maker gives them.
    pub efficiency: Option<f64>,
    pub npsh: Option<f64>,
    /// Drawn by them all, in kW. With no efficiency from the maker, the setting's is used.
    pub power: f64,
    pub motor: Option<f64>,
}

/// Why a model will not do, from the farthest miss to the nearest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Misfit {
    /// The duty lies before its first printed flow or past its last.
    OffTheCurve,
    /// It gives this head at the duty's flow.
    TooLittleHead(f64),
    /// It would have to run at this share of its speed.
    TooLarge(f64),
    /// It would run at this share of its best flow.
    OutOfRange(f64),
    /// It lacks this much NPSH.
    Cavitates(f64),
}

/// Straight between the points; none outside them.
pub fn read_off(points: &[(f64, f64)], flow: f64) -> Option<f64> {
    let pair =
        points.windows(2).find(|pair| flow >= pair[0].0 - 1e-12 && flow <= pair[1].0 + 1e-12)?;
    Some(pair[0].1 + (pair[1].1 - pair[0].1) * (flow - pair[0].0) / (pair[1].0 - pair[0].0))
}

/// Every model: those that fit by rising power, then the others.
pub fn ranked<'a>(
    problem: &'a Problem,
    set: &PumpSet,
    system: &SystemCurve,
) -> Vec<(&'a PumpModel, Result<Fit, Misfit>)> {
    let best_of = |model: &'a PumpModel| {
        let counts = problem.pumps.duty.map_or(1..=MOST_UNITS, |duty| duty..=duty);
        // One more unit must save 2 % of the power to be worth it.
        let better = |a: Result<Fit, Misfit>, b: Result<Fit, Misfit>| match (a, b) {
            (Ok(fewer), Ok(more)) if more.power < 0.98 * fewer.power => b,
            (Ok(_), _) => a,
            (Err(first), Err(second))
                if std::mem::discriminant(&first) == std::mem::discriminant(&second) =>
            {
                if matches!(first, Misfit::TooLittleHead(_)) { b } else { a }
            }
            (Err(first), Err(second)) if first > second => a,
            _ => b,
        };
        (
            model,
            counts
                .map(|units| fit(problem, set, system, model, units))
                .fold(Err(Misfit::OffTheCurve), better),
        )
    };
    let mut all: Vec<_> = problem.pumps.models.iter().map(best_of).collect();
    let power = |fit: &Result<Fit, Misfit>| fit.map_or(f64::INFINITY, |fit| fit.power);
    all.sort_by(|a, b| power(&a.1).total_cmp(&power(&b.1)));
    all
}

fn fit(
    problem: &Problem,
    set: &PumpSet,
    system: &SystemCurve,
    model: &PumpModel,
    units: usize,
) -> Result<Fit, Misfit> {
    let (flow, count) = (system.flow / units as f64, units as f64);
    let (first, last) = (model.heads[0].0, model.heads[model.heads.len() - 1].0);
    if let Some(head) =
        read_off(&model.heads, flow).filter(|&head| head < system.head * (1.0 - 1e-9))
    {
        return Err(Misfit::TooLittleHead(head));
    }
    // By the affinity laws, the duty comes from the point of the printed curve on the same parabola.
    let spare =
        |at: f64| read_off(&model.heads, at).map(|head| head - system.head * (at / flow).powi(2));
    let (mut low, mut high) = (flow.max(first), last);
    if spare(low).is_none_or(|spare| spare < -1e-6) || spare(high).is_none_or(|spare| spare > 1e-6)
    {
        return Err(Misfit::OffTheCurve);
    }
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        *(if spare(middle) > Some(0.0) { &mut low } else { &mut high }) = middle;
    }
    let speed = flow / low;
    if speed < LEAST_SPEED {
        return Err(Misfit::TooLarge(speed));
    }
    let best = model.efficiencies.iter().max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some(share) =
        best.map(|best| low / best.0).filter(|share| !(GOOD_RANGE.0..=GOOD_RANGE.1).contains(share))
    {
        return Err(Misfit::OutOfRange(share));
    }
    // A trimmed impeller keeps the NPSH of its flow, which is more than a slowed one needs.
    let npsh = read_off(&model.npsh, flow).or(read_off(&model.npsh, low));
    let lacking = npsh
        .zip(set.npsh_available)
        .map(|(npsh, available)| npsh + pump::npsh_margin(npsh) - available);
    if let Some(lacking) = lacking.filter(|&lacking| lacking > 0.0) {
        return Err(Misfit::Cavitates(lacking));
    }
    let (efficiency, motor) = (read_off(&model.efficiencies, low), problem.pumps.motor_efficiency);
    let power = pump_power(
        system.flow,
        system.head,
        efficiency.map_or(problem.costs.pump_efficiency, |pump| pump * motor),
    );
    let printed = |total: f64| read_off(&model.heads, total / count).unwrap_or(0.0);
    let as_printed = system
        .meeting(printed, (first * count, last * count), false)
        .map(|flow| (flow, printed(flow)));
    Ok(Fit {
        units,
        as_printed,
        speed,
        efficiency,
        npsh,
        power,
        motor: pump::motor_for(power * motor / count),
    })
}
