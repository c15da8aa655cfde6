//! The profile divided into sections. They make a tree, of which a single line is the simplest.

use super::{Point, Problem, Site, relief};
use std::ops::Range;

pub const MAX_POINTS: usize = 200_000;
pub const MAX_SECTIONS: usize = 20_000;
/// A flow under this, in m³/s, is what rounding leaves of none.
const NO_FLOW: f64 = 1e-9;
/// A main summit or valley stands out by this share of the line's whole relief, and by a metre at least.
const MAIN_TURN: f64 = 0.03;

/// Section `i` starts at node `i`, and may hold points between its ends. Each comes after the one that feeds it.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// The profile's points, and those that cut its long reaches. A branch starts with its own copy of its junction.
    pub points: Vec<Point>,
    /// The point at which each section starts, where something can be decided, and the one at which it ends.
    pub nodes: Vec<usize>,
    pub ends: Vec<usize>,
    /// The section that feeds each; none at the source.
    pub parents: Vec<Option<usize>>,
    pub children: Vec<Vec<usize>>,
    /// The flow in each section.
    pub flows: Vec<f64>,
    /// The sections of the main, then of each branch.
    pub branches: Vec<Range<usize>>,
    pub names: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineError {
    /// The longest section allowed cuts the line into this many.
    CutTooFine {
        sections: f64,
    },
    TooManySections {
        sections: usize,
    },
    /// The offtakes leave no flow.
    RunsDry,
}

impl Line {
    pub fn new(problem: &Problem) -> Result<Self, LineError> {
        let (rows, options) = (&problem.points, &problem.options);
        let branches = || rows.chunk_by(|a, b| a.branch == b.branch);
        let reaches = branches().flat_map(|rows| rows.windows(2));
        let sections: f64 = reaches.map(|reach| parts(reach, options.max_section_length)).sum();
        if sections > (MAX_POINTS + MAX_SECTIONS) as f64 {
            return Err(LineError::CutTooFine { sections });
        }
        let flows = row_flows(problem.flow, rows).map_err(|_| LineError::RunsDry)?;
        let mut is_junction = vec![false; rows.len()];
        rows.iter().filter_map(|row| row.junction).for_each(|row| is_junction[row] = true);

        let mut line = Self { names: problem.branch_names.clone(), ..Self::default() };
        let mut arriving = vec![None; rows.len()];
        for branch in branches() {
            let points = cut(branch, options.max_section_length);
            let nodes = merge(
                &points,
                &is_junction,
                options.min_section_length,
                options.max_section_length,
            );
            let (first, offset) = (line.sections(), line.points.len());
            let (mut parent, mut flow) = (branch[0].junction.and_then(|row| arriving[row]), 0.0);
            for pair in nodes.windows(2) {
                let section = line.sections();
                flow = points[pair[0]].row.map_or(flow, |row| flows[row]);
                line.nodes.push(offset + pair[0]);
                line.ends.push(offset + pair[1]);
                line.parents.push(parent);
                line.children.push(Vec::new());
                line.flows.push(flow);
                parent.into_iter().for_each(|parent| line.children[parent].push(section));
                parent = Some(section);
                points[pair[1]].row.into_iter().for_each(|row| arriving[row] = parent);
            }
            line.branches.push(first..line.sections());
            line.points.extend(points);
        }
        let delivery = &mut line.points[line.ends[line.branches[0].end - 1]];
        delivery.delivery_head =
            delivery.delivery_head.into_iter().chain(problem.delivery_head).reduce(f64::max);
        match line.sections() {
            ..=MAX_SECTIONS => Ok(line),
            sections if rows.len() <= MAX_SECTIONS + 1 => {
                Err(LineError::CutTooFine { sections: sections as f64 })
            }
            sections => Err(LineError::TooManySections { sections }),
        }
    }

    pub fn sections(&self) -> usize {
        self.flows.len()
    }

    pub fn node(&self, node: usize) -> &Point {
        &self.points[self.nodes[node]]
    }

    pub fn end(&self, section: usize) -> &Point {
        &self.points[self.ends[section]]
    }

    /// A section's points, both ends included.
    pub fn span(&self, section: usize) -> std::ops::RangeInclusive<usize> {
        self.nodes[section]..=self.ends[section]
    }

    /// The section that starts at a point or holds it; for the end of a branch, its last.
    pub fn section_at(&self, point: usize) -> usize {
        self.nodes.partition_point(|&start| start <= point) - 1
    }

    pub fn section_length(&self, section: usize) -> f64 {
        self.end(section).chainage - self.node(section).chainage
    }

    /// The length of consecutive sections of one branch.
    pub fn length_of(&self, sections: &Range<usize>) -> f64 {
        self.end(sections.end - 1).chainage - self.node(sections.start).chainage
    }

    pub fn length(&self) -> f64 {
        self.branches.iter().map(|branch| self.length_of(branch)).sum()
    }

    /// The sum of the loss coefficients on a section. Those of a branch's last row count on the section before it.
    pub fn fittings(&self, section: usize) -> f64 {
        self.node(section).fittings
            + if self.end(section).is_end { self.end(section).fittings } else { 0.0 }
    }

    pub fn has_branches(&self) -> bool {
        self.branches.len() > 1
    }

    pub fn is_at_source(&self, node: usize) -> bool {
        self.parents[node].is_none()
    }

    pub fn starts_branch(&self, node: usize) -> bool {
        node == 0 || self.end(node - 1).is_end
    }

    /// Whether one section only goes on into another at this node, with no tee.
    pub fn is_plain_joint(&self, node: usize) -> bool {
        !self.starts_branch(node) && self.children[node - 1].len() == 1
    }

    /// A section and those that feed it, up to the source.
    pub fn upstream(&self, section: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(section), |&section| self.parents[section])
    }

    /// The points of the main or of a branch.
    pub fn points_of(&self, branch: usize) -> std::ops::RangeInclusive<usize> {
        self.nodes[self.branches[branch].start]..=self.ends[self.branches[branch].end - 1]
    }

    /// The same line with every flow times a factor.
    pub fn scaled(&self, factor: f64) -> Self {
        let mut line = self.clone();
        line.flows.iter_mut().for_each(|flow| *flow *= factor);
        line.points.iter_mut().for_each(|point| point.offtake *= factor);
        line
    }

    /// Whether the minimum pressure may be waived at `point` for water that left a free surface at point `surface`.
    /// Past the surface itself, a row's own minimum and a delivery's are never waived.
    pub fn in_outlet_zone(&self, surface: usize, point: usize, zone: f64) -> bool {
        let (start, here) = (&self.points[surface], &self.points[point]);
        let near = here.chainage - start.chainage <= zone + 1e-9;
        point == surface || (near && here.min_pressure.is_none() && !here.is_end)
    }
}

/// The flow that leaves each row along its own branch. Otherwise the first row that leaves none, with the flow that
/// reaches it. The main's last row may take all that is left.
pub fn row_flows(flow: f64, rows: &[Point]) -> Result<Vec<f64>, (usize, f64)> {
    let mut drawn: Vec<f64> = rows.iter().map(|row| row.offtake).collect();
    let mut entering = vec![flow; rows[rows.len() - 1].branch + 1];
    let mut total = 0.0;
    for (index, row) in rows.iter().enumerate().rev() {
        total += drawn[index];
        if let Some(junction) = row.junction {
            drawn[junction] += total;
            entering[row.branch] = std::mem::take(&mut total);
        }
    }
    let leaving = |(index, row): (usize, &Point)| {
        let arriving = entering[row.branch];
        entering[row.branch] -= drawn[index];
        let is_last = rows.get(index + 1).is_none_or(|next| next.branch != row.branch);
        let is_dry = entering[row.branch] < if is_last { -NO_FLOW } else { NO_FLOW };
        if is_dry { Err((index, arriving)) } else { Ok(entering[row.branch]) }
    };
    rows.iter().enumerate().map(leaving).collect()
}

fn parts(reach: &[Point], longest: f64) -> f64 {
    ((reach[1].chainage - reach[0].chainage) / longest - 1e-9).ceil().max(1.0)
}

/// Cuts each reach longer than `longest` into the fewest equal parts.
fn cut(rows: &[Point], longest: f64) -> Vec<Point> {
    let mut points = Vec::with_capacity(rows.len());
    for reach in rows.windows(2) {
        let parts = parts(reach, longest);
        points.push(reach[0].clone());
        points.extend(
            (1..parts as usize).map(|part| reach[0].towards(&reach[1], part as f64, parts)),
        );
    }
    points.extend(rows.last().map(|last| Point { is_end: true, ..last.clone() }));
    points
}

/// The points that stay nodes when sections should be at least `shortest` and must be at most `longest`.
fn merge(points: &[Point], is_junction: &[bool], shortest: f64, longest: f64) -> Vec<usize> {
    if shortest <= 0.0 {
        return (0..points.len()).collect();
    }
    let last = points.len() - 1;
    let stays = |&point: &usize| {
        carries_decision(&points[point - 1..=point + 1])
            || points[point].row.is_some_and(|row| is_junction[row])
    };
    let mut anchors: Vec<usize> = (1..last).filter(stays).collect();
    anchors.extend(main_turns(points, shortest));
    anchors.push(last);
    anchors.sort_unstable();
    anchors.dedup();

    let distance = |from: usize, to: usize| points[to].chainage - points[from].chainage;
    let mut nodes = vec![0];
    let mut previous = 0;
    for anchor in anchors {
        for point in previous + 1..anchor {
            let has_room =
                distance(previous, point).min(distance(point, anchor)) >= shortest - 1e-9;
            if has_room || distance(previous, point + 1) > longest + 1e-9 {
                nodes.push(point);
                previous = point;
            }
        }
        nodes.push(anchor);
        previous = anchor;
    }
    nodes
}

/// Whether the middle one of three points must stay a node.
fn carries_decision(around: &[Point]) -> bool {
    let (before, point, after) = (&around[0], &around[1], &around[2]);
    let edge_of_allowed_ground =
        point.site == Site::Free && (before.site == Site::Barred || after.site == Site::Barred);
    // A section with fittings holds no other point, so that no pressure is checked ahead of their loss.
    let bounds_fittings =
        before.fittings + point.fittings > 0.0 || (after.is_end && after.fittings > 0.0);
    point.offtake != 0.0
        || point.site.needs_device()
        || point.given.is_some()
        || point.given_air_valve
        || edge_of_allowed_ground
        || bounds_fittings
        || point.reach_rules() != before.reach_rules()
}

/// The main summits and valleys, never more of them than there is room for sections.
fn main_turns(points: &[Point], shortest: f64) -> impl Iterator<Item = usize> {
    let (highest, lowest) = relief::extremes(points);
    let room = (points[points.len() - 1].chainage - points[0].chainage) / shortest;
    let mut prominence = (MAIN_TURN * (highest - lowest)).max(1.0);
    let mut turns = relief::turns(points, prominence);
    while turns.len() as f64 > room.max(2.0) {
        prominence *= 1.5;
        turns = relief::turns(points, prominence);
    }
    turns.into_iter().map(|turn| turn.point)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_reach_is_cut_into_the_fewest_equal_parts() {
        let start =
            Point { site: Site::Barred, pipe: Some(2), offtake: 0.1, ..Point::new(0.0, 10.0) };
        let points = cut(&[start, Point::new(900.0, 40.0), Point::new(1300.0, 0.0)], 400.0);
        let places: Vec<_> = points.iter().map(|point| (point.chainage, point.elevation)).collect();
        assert_eq!(
            places,
            [(0.0, 10.0), (300.0, 20.0), (600.0, 30.0), (900.0, 40.0), (1300.0, 0.0)]
        );
        assert_eq!((points[1].pipe, points[1].site, points[1].offtake), (Some(2), Site::Free, 0.0));
    }

    #[test]
    fn merging_keeps_offtakes_and_the_summit() {
        let mut points: Vec<_> =
            (0..=20).map(|i| Point::new(10.0 * f64::from(i), -f64::from(i - 13).abs())).collect();
        points[2].offtake = 0.01;
        assert_eq!(merge(&points, &[], 50.0, f64::INFINITY), [0, 2, 7, 13, 20]);
        assert_eq!(merge(&points, &[], 50.0, 50.0), [0, 2, 7, 12, 13, 18, 20]);
    }
}
