//! The profile divided into sections.

use super::{Point, Problem, Site, relief};

pub const MAX_POINTS: usize = 200_000;
pub const MAX_SECTIONS: usize = 20_000;
/// A flow under this, in m³/s, is what rounding leaves of none.
const NO_FLOW: f64 = 1e-9;
/// A main summit or valley stands out by this share of the line's whole relief, and by a metre at least.
const MAIN_TURN: f64 = 0.03;

/// Section `i` runs from node `i` to node `i + 1`, and may hold points between them.
#[derive(Clone, Debug)]
pub struct Line {
    /// The profile's points, and those that cut its long reaches.
    pub points: Vec<Point>,
    /// The points where something can be decided.
    pub nodes: Vec<usize>,
    /// The flow in each section.
    pub flows: Vec<f64>,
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
        let options = &problem.options;
        let points = cut(&problem.points, options.max_section_length)?;
        let nodes = merge(&points, options.min_section_length, options.max_section_length);
        let sections = nodes.len() - 1;
        if sections > MAX_SECTIONS {
            return Err(if problem.points.len() <= MAX_SECTIONS + 1 {
                LineError::CutTooFine { sections: sections as f64 }
            } else {
                LineError::TooManySections { sections }
            });
        }
        if first_dry_row(problem.flow, problem.points.iter().map(|point| point.offtake)).is_some() {
            return Err(LineError::RunsDry);
        }
        let mut flow = problem.flow;
        let flows = nodes[..sections].iter().map(|&point| {
            flow -= points[point].offtake;
            flow
        });
        let flows = flows.collect();
        Ok(Self { points, nodes, flows })
    }

    pub fn sections(&self) -> usize {
        self.flows.len()
    }

    pub fn node(&self, node: usize) -> &Point {
        &self.points[self.nodes[node]]
    }

    /// A section's points, both ends included.
    pub fn span(&self, section: usize) -> std::ops::RangeInclusive<usize> {
        self.nodes[section]..=self.nodes[section + 1]
    }

    pub fn section_length(&self, section: usize) -> f64 {
        self.node(section + 1).chainage - self.node(section).chainage
    }

    pub fn length(&self) -> f64 {
        self.node(self.sections()).chainage - self.node(0).chainage
    }

    /// Whether the minimum pressure may be waived at `point` for water that left a free surface at point `surface`.
    /// Past the surface itself, a row's own minimum and the delivery's are never waived.
    pub fn in_outlet_zone(&self, surface: usize, point: usize, zone: f64) -> bool {
        let near = self.points[point].chainage - self.points[surface].chainage <= zone + 1e-9;
        point == surface || (near && self.points[point].min_pressure.is_none() && point + 1 < self.points.len())
    }
}

/// The first row whose offtake leaves no flow, and the flow that reaches it. The last row may take all that is left.
pub fn first_dry_row(mut flow: f64, offtakes: impl ExactSizeIterator<Item = f64>) -> Option<(usize, f64)> {
    let rows = offtakes.len();
    offtakes.enumerate().find_map(|(row, offtake)| {
        let arriving = flow;
        flow -= offtake;
        (flow < if row + 1 < rows { NO_FLOW } else { -NO_FLOW }).then_some((row, arriving))
    })
}

/// Cuts each reach longer than `longest` into the fewest equal parts.
fn cut(rows: &[Point], longest: f64) -> Result<Vec<Point>, LineError> {
    let parts = |reach: &[Point]| ((reach[1].chainage - reach[0].chainage) / longest - 1e-9).ceil().max(1.0);
    let sections: f64 = rows.windows(2).map(parts).sum();
    if sections > (MAX_POINTS + MAX_SECTIONS) as f64 {
        return Err(LineError::CutTooFine { sections });
    }
    let mut points = Vec::with_capacity(sections as usize + 1);
    for reach in rows.windows(2) {
        let (start, end, parts) = (&reach[0], &reach[1], parts(reach));
        points.push(start.clone());
        points.extend((1..parts as usize).map(|part| {
            let between = |from: f64, to: f64| from + (to - from) * part as f64 / parts;
            Point {
                site: if start.site == Site::Barred && end.site == Site::Barred { Site::Barred } else { Site::Free },
                pipe: start.pipe,
                existing: start.existing,
                cost_factor: start.cost_factor,
                ..Point::new(between(start.chainage, end.chainage), between(start.elevation, end.elevation))
            }
        }));
    }
    points.extend(rows.last().cloned());
    Ok(points)
}

/// The points that stay nodes when sections should be at least `shortest` and must be at most `longest`.
fn merge(points: &[Point], shortest: f64, longest: f64) -> Vec<usize> {
    if shortest <= 0.0 {
        return (0..points.len()).collect();
    }
    let last = points.len() - 1;
    let mut anchors: Vec<usize> = (1..last).filter(|&point| carries_decision(&points[point - 1..=point + 1])).collect();
    anchors.extend(main_turns(points, shortest));
    anchors.push(last);
    anchors.sort_unstable();
    anchors.dedup();

    let distance = |from: usize, to: usize| points[to].chainage - points[from].chainage;
    let mut nodes = vec![0];
    let mut previous = 0;
    for anchor in anchors {
        for point in previous + 1..anchor {
            let has_room = distance(previous, point).min(distance(point, anchor)) >= shortest - 1e-9;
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
    point.offtake != 0.0
        || point.site == Site::StationRequired
        || point.given.is_some()
        || edge_of_allowed_ground
        || (point.pipe, point.existing, point.cost_factor) != (before.pipe, before.existing, before.cost_factor)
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
        let start = Point { site: Site::Barred, pipe: Some(2), offtake: 0.1, ..Point::new(0.0, 10.0) };
        let points = cut(&[start, Point::new(900.0, 40.0), Point::new(1300.0, 0.0)], 400.0).unwrap();
        let places: Vec<_> = points.iter().map(|point| (point.chainage, point.elevation)).collect();
        assert_eq!(places, [(0.0, 10.0), (300.0, 20.0), (600.0, 30.0), (900.0, 40.0), (1300.0, 0.0)]);
        assert_eq!((points[1].pipe, points[1].site, points[1].offtake), (Some(2), Site::Free, 0.0));
    }

    #[test]
    fn merging_keeps_offtakes_and_the_summit() {
        let mut points: Vec<_> = (0..=20).map(|i| Point::new(10.0 * f64::from(i), -f64::from(i - 13).abs())).collect();
        points[2].offtake = 0.01;
        assert_eq!(merge(&points, 50.0, f64::INFINITY), [0, 2, 7, 13, 20]);
        assert_eq!(merge(&points, 50.0, 50.0), [0, 2, 7, 12, 13, 18, 20]);
    }
}
