//! Quantities for a first layout: pipe, motors, air valves and washouts.

use crate::evaluate::Evaluation;
use crate::model::{Design, Line, Problem, relief};
use std::collections::BTreeMap;

/// Rated outputs in kW: the preferred values of IEC 60072, and the R20 series above them.
const MOTORS: [f64; 54] = [
    0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3.0, 4.0, 5.5, 7.5, 11.0, 15.0, 18.5, 22.0, 30.0, 37.0, 45.0, 55.0, 75.0, 90.0,
    110.0, 132.0, 160.0, 200.0, 250.0, 315.0, 355.0, 400.0, 450.0, 500.0, 560.0, 630.0, 710.0, 800.0, 900.0, 1000.0,
    1120.0, 1250.0, 1400.0, 1600.0, 1800.0, 2000.0, 2240.0, 2500.0, 2800.0, 3150.0, 3550.0, 4000.0, 4500.0, 5000.0,
    5600.0, 6300.0, 7100.0, 8000.0,
];

/// The smallest standard motor of at least this power; none past the series.
pub fn motor_size(power: f64) -> Option<f64> {
    MOTORS.into_iter().find(|&size| size >= power)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct PipeTotal {
    pub pipe: usize,
    pub length: f64,
    /// The part of the length that is already laid.
    pub existing: f64,
    pub capital: f64,
}

/// The pipes that a design uses, in catalogue order.
pub fn pipe_totals(line: &Line, evaluation: &Evaluation) -> Vec<PipeTotal> {
    let mut totals: BTreeMap<usize, PipeTotal> = BTreeMap::new();
    for (index, section) in evaluation.sections.iter().enumerate() {
        let total = totals.entry(section.pipe).or_insert(PipeTotal { pipe: section.pipe, ..PipeTotal::default() });
        total.length += line.section_length(index);
        total.existing += if line.node(index).existing { line.section_length(index) } else { 0.0 };
        total.capital += section.capital;
    }
    totals.into_values().collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FittingKind {
    SummitAirValve,
    SpacedAirValve,
    Washout,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub kind: FittingKind,
    pub chainage: f64,
    pub elevation: f64,
}

/// Air valves at summits and evenly between them where they are too far apart, and washouts at low points.
/// A free surface and the line's end vent it, and need no valve.
pub fn fittings(problem: &Problem, line: &Line, design: &Design) -> Vec<Fitting> {
    let surfaces = (0..line.sections()).filter(|&node| problem.is_free_surface(node, design.devices[node]));
    let surfaces: Vec<usize> = surfaces.map(|node| line.nodes[node]).chain([line.points.len() - 1]).collect();
    let turns = relief::turns(&line.points, problem.options.prominence);
    let at_turn = |turn: &relief::Turn| {
        let (point, kind) =
            (&line.points[turn.point], if turn.summit { FittingKind::SummitAirValve } else { FittingKind::Washout });
        Fitting { kind, chainage: point.chainage, elevation: point.elevation }
    };
    let mut fittings: Vec<Fitting> =
        turns.iter().filter(|turn| surfaces.binary_search(&turn.point).is_err()).map(at_turn).collect();

    let mut vents: Vec<usize> =
        turns.iter().filter(|turn| turn.summit).map(|turn| turn.point).chain(surfaces).collect();
    vents.sort_unstable();
    let lows: Vec<f64> =
        turns.iter().filter(|turn| !turn.summit).map(|turn| line.points[turn.point].chainage).collect();
    for pair in vents.windows(2) {
        let (from, to) = (line.points[pair[0]].chainage, line.points[pair[1]].chainage);
        let low = lows.get(lows.partition_point(|&low| low < from)).copied();
        fittings.extend(spaced(from, to, problem.options.air_valve_spacing, low).map(|chainage| {
            let after = line.points.partition_point(|point| point.chainage <= chainage);
            let (a, b) = (&line.points[after - 1], &line.points[after]);
            let elevation =
                a.elevation + (b.elevation - a.elevation) * (chainage - a.chainage) / (b.chainage - a.chainage);
            Fitting { kind: FittingKind::SpacedAirValve, chainage, elevation }
        }));
    }
    fittings.sort_by(|a, b| a.chainage.total_cmp(&b.chainage));
    fittings
}

/// Evenly spaced places between two vents. One more is taken if any would stand at the `low` point, where no air gathers.
fn spaced(from: f64, to: f64, spacing: f64, low: Option<f64>) -> impl Iterator<Item = f64> {
    let places = move |parts: usize| (1..parts).map(move |part| from + (to - from) * part as f64 / parts as f64);
    let fewest = ((to - from) / spacing - 1e-9).ceil() as usize;
    let meets_low = low.is_some_and(|low| places(fewest).any(|place| (place - low).abs() < spacing / 20.0));
    places(fewest + usize::from(meets_low))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spaced_air_valve_keeps_off_the_low_point() {
        assert_eq!(Vec::from_iter(spaced(0.0, 1500.0, 800.0, Some(200.0))), [750.0]);
        assert_eq!(Vec::from_iter(spaced(0.0, 1500.0, 800.0, Some(750.0))), [500.0, 1000.0]);
    }
}
