//! Quantities for a first layout: pipe, trench, air valves and washouts.

use crate::model::{Design, Line, PipeId, Point, PointId, Problem, relief};
use std::collections::BTreeMap;

/// Unless its width is given, a trench is this much wider than its pipe, in m.
pub const WORKING_WIDTH: f64 = 0.6;
/// It goes this far under the pipe, in m.
pub const BEDDING: f64 = 0.1;
/// An air valve within one part in this many of its spacing from a low point stands at that point.
const NEAR_A_LOW_POINT: f64 = 20.0;
/// A distance that is over whole spacings by less than this share is over them only by rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
pub struct PipeTotal {
    pub pipe: PipeId,
    pub length: f64,
    /// The part of the length that is already laid.
    pub existing: f64,
    pub capital: f64,
}

/// The pipes that a design uses, in catalogue order. A twin counts apart from the pipe beside it.
pub fn pipe_totals(problem: &Problem, line: &Line, design: &Design) -> Vec<PipeTotal> {
    let mut totals: BTreeMap<PipeId, PipeTotal> = BTreeMap::new();
    let none_of = |pipe: PipeId| PipeTotal { pipe, ..PipeTotal::default() };
    for (section, &choice) in design.pipes.entries() {
        let start = line.node(section);
        let length = line.section_length(section);
        let (existing, new) = match problem.pipes[choice].pair {
            Some(pair) => (Some(pair.existing), Some(pair.twin)),
            None if start.has_laid(choice) => (Some(choice), None),
            None => (None, Some(choice)),
        };
        if let Some(pipe) = existing {
            let total = totals.entry(pipe).or_insert(none_of(pipe));
            total.length += length;
            total.existing += length;
        }
        if let Some(pipe) = new {
            let total = totals.entry(pipe).or_insert(none_of(pipe));
            total.length += length;
            total.capital += problem.pipes[pipe].price * length * start.cost_factor;
        }
    }
    totals.into_values().collect()
}

/// What must be dug for new pipe, with upright walls.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trench {
    pub volume: f64,
    /// The length along which the ground is known.
    pub length: f64,
}

/// None if the ground is known nowhere.
pub fn trench(problem: &Problem, line: &Line, design: &Design) -> Option<Trench> {
    let mut trench = Trench::default();
    for (section, &choice) in design.pipes.entries() {
        if line.node(section).has_laid(choice) {
            continue;
        }
        let new_pipe = problem.pipes[choice].pair.map_or(choice, |pair| pair.twin);
        let bore = problem.pipes[new_pipe].bore;
        let width = problem.options.trench_width.unwrap_or(bore + WORKING_WIDTH);
        let depth =
            |point: &Point| Some((point.ground? - point.elevation + bore / 2.0 + BEDDING).max(0.0));
        for reach in line.points[line.span(section)].windows(2) {
            if let (Some(from), Some(to)) = (depth(&reach[0]), depth(&reach[1])) {
                let along = reach[1].chainage - reach[0].chainage;
                trench.volume += width * along * (from + to) / 2.0;
                trench.length += along;
            }
        }
    }
    (trench.length > 0.0).then_some(trench)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FittingKind {
    /// One that the protection against surge counts on.
    SurgeAirValve,
    SummitAirValve,
    SpacedAirValve,
    Washout,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub kind: FittingKind,
    pub branch: usize,
    pub chainage: f64,
    pub elevation: f64,
}

impl Fitting {
    fn at(kind: FittingKind, point: &Point) -> Self {
        Self { kind, branch: point.branch, chainage: point.chainage, elevation: point.elevation }
    }
}

/// Air valves at summits and evenly between them where they are too far apart, and washouts at low
/// points. A free surface and the line's end vent it, and need no valve.
pub fn fittings(problem: &Problem, line: &Line, design: &Design) -> Vec<Fitting> {
    (0..line.branches.len()).flat_map(|branch| fittings_of(problem, line, design, branch)).collect()
}

fn fittings_of(problem: &Problem, line: &Line, design: &Design, branch: usize) -> Vec<Fitting> {
    let ids = line.points_of(branch);
    let points = &line.points[ids.clone()];
    let mut surge_valves = design.protection.air_valves.clone();
    surge_valves.retain(|point| ids.contains(point));

    // The points that need no other fitting.
    let mut vents: Vec<PointId> = vec![ids.start, ids.last_id()];
    vents.extend(&surge_valves);
    for node in line.branches[branch].clone() {
        if problem.is_free_surface(line, node, design.devices[node]) {
            vents.push(line.nodes[node]);
        }
    }
    vents.sort_unstable();
    vents.dedup();

    let mut fittings = Vec::new();
    let mut summits = Vec::new();
    let mut low_chainages = Vec::new();
    for turn in relief::turns(points, problem.options.prominence) {
        let point = ids.start + turn.position;
        let kind = if turn.is_summit {
            summits.push(point);
            FittingKind::SummitAirValve
        } else {
            low_chainages.push(line.points[point].chainage);
            FittingKind::Washout
        };
        if vents.binary_search(&point).is_err() {
            fittings.push(Fitting::at(kind, &line.points[point]));
        }
    }
    for &point in &surge_valves {
        fittings.push(Fitting::at(FittingKind::SurgeAirValve, &line.points[point]));
    }

    vents.extend(summits);
    vents.sort_unstable();
    for pair in vents.windows(2) {
        let from = line.points[pair[0]].chainage;
        let to = line.points[pair[1]].chainage;
        let next_low = low_chainages.get(low_chainages.partition_point(|&low| low < from)).copied();
        for chainage in spaced(from, to, problem.options.air_valve_spacing, next_low) {
            let elevation = elevation_at(points, chainage);
            fittings.push(Fitting {
                kind: FittingKind::SpacedAirValve,
                branch,
                chainage,
                elevation,
            });
        }
    }
    fittings.sort_by(|a, b| a.chainage.total_cmp(&b.chainage));
    fittings
}

/// For a chainage strictly inside a branch.
fn elevation_at(points: &[Point], chainage: f64) -> f64 {
    let next = points.partition_point(|point| point.chainage <= chainage);
    let before = &points[next - 1];
    let after = &points[next];
    let rise = after.elevation - before.elevation;
    before.elevation + rise * (chainage - before.chainage) / (after.chainage - before.chainage)
}

/// Evenly spaced chainages between two vents. One more is taken if any would stand at the `low`
/// point, where no air gathers.
fn spaced(from: f64, to: f64, spacing: f64, low: Option<f64>) -> Vec<f64> {
    let cuts = |parts: usize| -> Vec<f64> {
        (1..parts).map(|part| from + (to - from) * part as f64 / parts as f64).collect()
    };
    let fewest_parts = ((to - from) / spacing - ROUNDING).ceil() as usize;
    let fewest = cuts(fewest_parts);
    let is_at_low =
        |cut: &f64| low.is_some_and(|low| (cut - low).abs() < spacing / NEAR_A_LOW_POINT);
    if fewest.iter().any(is_at_low) { cuts(fewest_parts + 1) } else { fewest }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spaced_air_valve_keeps_off_the_low_point() {
        assert_eq!(spaced(0.0, 1500.0, 800.0, Some(200.0)), [750.0]);
        assert_eq!(spaced(0.0, 1500.0, 800.0, Some(750.0)), [500.0, 1000.0]);
    }
}
