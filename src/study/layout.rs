//! Quantities for a first layout: pipe, trench, air valves and washouts.

use crate::model::{Design, Line, Problem, relief};
use std::collections::BTreeMap;

/// Unless its width is given, a trench is this much wider than its pipe; and it goes this far under it, in m.
pub const WORKING_WIDTH: f64 = 0.6;
pub const BEDDING: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default)]
pub struct PipeTotal {
    pub pipe: usize,
    pub length: f64,
    /// The part of the length that is already laid.
    pub existing: f64,
    pub capital: f64,
}

/// The pipes that a design uses, in catalogue order. A twin counts apart from the pipe beside it.
pub fn pipe_totals(problem: &Problem, line: &Line, design: &Design) -> Vec<PipeTotal> {
    let mut totals: BTreeMap<usize, PipeTotal> = BTreeMap::new();
    for (section, &choice) in design.pipes.iter().enumerate() {
        let (start, length) = (line.node(section), line.section_length(section));
        let (old, new) = match problem.pipes[choice].pair {
            Some((old, new)) => (Some(old), Some(new)),
            None if start.has_laid(choice) => (Some(choice), None),
            None => (None, Some(choice)),
        };
        for (pipe, exists) in
            old.map(|old| (old, true)).into_iter().chain(new.map(|new| (new, false)))
        {
            let total = totals.entry(pipe).or_insert(PipeTotal { pipe, ..PipeTotal::default() });
            total.length += length;
            total.existing += if exists { length } else { 0.0 };
            total.capital +=
                if exists { 0.0 } else { problem.pipes[pipe].price * length * start.cost_factor };
        }
    }
    totals.into_values().collect()
}

/// The volume to dig for new pipe, with upright walls, and the length along which the ground is known.
pub fn trench(problem: &Problem, line: &Line, design: &Design) -> Option<(f64, f64)> {
    let (mut volume, mut length) = (0.0, 0.0);
    for (section, &choice) in design
        .pipes
        .iter()
        .enumerate()
        .filter(|&(section, &pipe)| !line.node(section).has_laid(pipe))
    {
        let bore = problem.pipes[problem.pipes[choice].pair.map_or(choice, |pair| pair.1)].bore;
        let width = problem.options.trench_width.unwrap_or(bore + WORKING_WIDTH);
        let depth = |point: &crate::model::Point| {
            Some((point.ground? - point.elevation + bore / 2.0 + BEDDING).max(0.0))
        };
        for reach in line.points[line.span(section)].windows(2) {
            if let Some((from, to)) = depth(&reach[0]).zip(depth(&reach[1])) {
                let along = reach[1].chainage - reach[0].chainage;
                (volume, length) = (volume + width * along * (from + to) / 2.0, length + along);
            }
        }
    }
    (length > 0.0).then_some((volume, length))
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

/// Air valves at summits and evenly between them where they are too far apart, and washouts at low points.
/// A free surface and the line's end vent it, and need no valve.
pub fn fittings(problem: &Problem, line: &Line, design: &Design) -> Vec<Fitting> {
    (0..line.branches.len()).flat_map(|branch| fittings_of(problem, line, design, branch)).collect()
}

fn fittings_of(problem: &Problem, line: &Line, design: &Design, branch: usize) -> Vec<Fitting> {
    let (start, end) = line.points_of(branch).into_inner();
    let surfaces = line.branches[branch]
        .clone()
        .filter(|&node| problem.is_free_surface(line, node, design.devices[node]));
    let guarded: Vec<usize> = design
        .safeguards
        .air_valves
        .iter()
        .copied()
        .filter(|point| (start..=end).contains(point))
        .collect();
    let mut surfaces: Vec<usize> = surfaces
        .map(|node| line.nodes[node])
        .chain([start, end])
        .chain(guarded.iter().copied())
        .collect();
    surfaces.sort_unstable();
    surfaces.dedup();
    let points = &line.points[start..=end];
    let mut turns = relief::turns(points, problem.options.prominence);
    turns.iter_mut().for_each(|turn| turn.point += start);
    let at_turn = |turn: &relief::Turn| {
        let (point, kind) = (
            &line.points[turn.point],
            if turn.summit { FittingKind::SummitAirValve } else { FittingKind::Washout },
        );
        Fitting { kind, branch, chainage: point.chainage, elevation: point.elevation }
    };
    let mut fittings: Vec<Fitting> = turns
        .iter()
        .filter(|turn| surfaces.binary_search(&turn.point).is_err())
        .map(at_turn)
        .collect();

    fittings.extend(guarded.iter().map(|&point| Fitting {
        kind: FittingKind::SurgeAirValve,
        ..at_turn(&relief::Turn { point, summit: true })
    }));
    let mut vents: Vec<usize> =
        turns.iter().filter(|turn| turn.summit).map(|turn| turn.point).chain(surfaces).collect();
    vents.sort_unstable();
    let lows: Vec<f64> = turns
        .iter()
        .filter(|turn| !turn.summit)
        .map(|turn| line.points[turn.point].chainage)
        .collect();
    for pair in vents.windows(2) {
        let (from, to) = (line.points[pair[0]].chainage, line.points[pair[1]].chainage);
        let low = lows.get(lows.partition_point(|&low| low < from)).copied();
        fittings.extend(spaced(from, to, problem.options.air_valve_spacing, low).map(|chainage| {
            let after = points.partition_point(|point| point.chainage <= chainage);
            let (a, b) = (&points[after - 1], &points[after]);
            let elevation = a.elevation
                + (b.elevation - a.elevation) * (chainage - a.chainage) / (b.chainage - a.chainage);
            Fitting { kind: FittingKind::SpacedAirValve, branch, chainage, elevation }
        }));
    }
    fittings.sort_by(|a, b| a.chainage.total_cmp(&b.chainage));
    fittings
}

/// Evenly spaced places between two vents. One more is taken if any would stand at the `low` point, where no air gathers.
fn spaced(from: f64, to: f64, spacing: f64, low: Option<f64>) -> impl Iterator<Item = f64> {
    let places = move |parts: usize| {
        (1..parts).map(move |part| from + (to - from) * part as f64 / parts as f64)
    };
    let fewest = ((to - from) / spacing - 1e-9).ceil() as usize;
    let meets_low =
        low.is_some_and(|low| places(fewest).any(|place| (place - low).abs() < spacing / 20.0));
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
