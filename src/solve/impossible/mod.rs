//! Why no design exists: the first place that cannot be passed, and the changes that would open it.

mod remedy;

pub use remedy::{Lever, Remedy, remedies};

use super::exact::{Reach, reach};
use super::table::{Lay, Table, to_metres};
use crate::evaluate::{Breach, Limit};
use crate::hydraulics::velocity;
use crate::model::{Line, Point, Problem, Site, relief};

#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// The first section that the water cannot pass.
    pub section: usize,
    pub obstacle: Obstacle,
    /// The highest head that can arrive at each node up to that section.
    reachable: Vec<Option<f64>>,
    /// Filled by [`remedies`], which takes many trials.
    pub remedies: Vec<Remedy>,
}

#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// No pipe can carry the section's flow; this one comes nearest.
    NoPipe { pipe: usize, breach: Breach },
    /// The limit asks for the head `bound` at the point, and `value` is the nearest that can be had.
    Head(Breach),
    /// Each limit can be met, but no choice of pipes and pumps meets them together.
    Narrow,
}

impl Diagnosis {
    /// The highest head that can arrive at a point, taken straight between the nodes and on to the obstacle.
    pub fn highest_head(&self, line: &Line, point: usize) -> Option<f64> {
        let known = |node: usize| Some((line.nodes[node], (*self.reachable.get(node)?)?));
        let shortfall = match self.obstacle {
            Obstacle::Head(breach) if breach.value < breach.bound => Some((breach.point, breach.value)),
            _ => None,
        };
        let node = line.nodes.partition_point(|&start| start <= point) - 1;
        let (start, head) = known(node.min(self.section))?;
        if point == start {
            return Some(head);
        }
        let (end, end_head) =
            if node < self.section { known(node + 1) } else { shortfall }.filter(|end| end.0 >= point)?;
        let along = |to: usize| line.points[to].chainage - line.points[start].chainage;
        Some(head + (end_head - head) * along(point) / along(end))
    }

    /// The point at which the line fails.
    pub fn point(&self, line: &Line) -> usize {
        match self.obstacle {
            Obstacle::NoPipe { breach, .. } | Obstacle::Head(breach) => breach.point,
            Obstacle::Narrow => line.nodes[self.section + 1],
        }
    }
}

pub fn diagnose(problem: &Problem, line: &Line, table: &Table) -> Diagnosis {
    let last = line.sections();
    let found = reach(table, problem.protection.static_check);
    let obstacle = found.as_ref().filter(|reach| reach.node < last).and_then(|reach| {
        if table.stages[reach.node].lays.is_empty() {
            return nearest_pipe(problem, line, table, reach.node);
        }
        let at_rest = static_obstacle(problem, line, table, reach).filter(|_| problem.protection.static_check);
        at_rest.or_else(|| head_obstacle(problem, line, table, reach)).map(Obstacle::Head)
    });
    Diagnosis {
        section: found.as_ref().map_or(last, |reach| reach.node).min(last - 1),
        obstacle: obstacle.unwrap_or(Obstacle::Narrow),
        reachable: found
            .iter()
            .flat_map(|reach| &reach.arriving)
            .map(|heads| heads.map(|(_, highest)| to_metres(highest)))
            .collect(),
        remedies: Vec::new(),
    }
}

fn nearest_pipe(problem: &Problem, line: &Line, table: &Table, section: usize) -> Option<Obstacle> {
    let (flow, limits, point) = (line.flows[section], &problem.limits, line.nodes[section]);
    let excess = |breach: &Breach| match breach.limit {
        Limit::MinVelocity => breach.bound / breach.value,
        _ => breach.value / breach.bound,
    };
    let allowed = (0..problem.pipes.len())
        .filter(|&pipe| line.node(section).pipe.map_or(table.is_offered[pipe], |fixed| fixed == pipe));
    let worst_of_each = allowed.filter_map(|index| {
        let (pipe, breach) = (&problem.pipes[index], |limit, value, bound| Breach { limit, point, value, bound });
        let breaches = [
            breach(Limit::MinVelocity, velocity(flow, pipe.bore), limits.min_velocity),
            breach(Limit::MaxVelocity, velocity(flow, pipe.bore), limits.max_velocity),
            breach(Limit::MaxGradient, problem.gradient(pipe, flow), limits.max_gradient),
        ];
        Some((index, breaches.into_iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?))
    });
    worst_of_each
        .min_by(|a, b| excess(&a.1).total_cmp(&excess(&b.1)))
        .map(|(pipe, breach)| Obstacle::NoPipe { pipe, breach })
}

fn static_obstacle(problem: &Problem, line: &Line, table: &Table, reach: &Reach) -> Option<Breach> {
    let stage = &table.stages[reach.node];
    let opens = stage.tank.is_some() || (stage.wet_well && stage.pump.is_some());
    let surface = if opens { reach.static_level.min(stage.level) } else { reach.static_level };
    let value = to_metres(surface.max(stage.summit));
    let deepest = relief::extremes(&line.points[line.span(reach.node)]).1;
    let point = line.span(reach.node).find(|&point| line.points[point].elevation == deepest)?;
    let bound = deepest + stage.lays.iter().map(|lay| problem.pipes[lay.pipe].rating).reduce(f64::max)?;
    (value > bound).then_some(Breach { limit: Limit::StaticRating, point, value, bound })
}

/// The least that any pipe of the section misses a limit on head by.
fn head_obstacle(problem: &Problem, line: &Line, table: &Table, reach: &Reach) -> Option<Breach> {
    let (node, stage) = (reach.node, &table.stages[reach.node]);
    let (level, highest_arriving) = (to_metres(stage.level), to_metres(reach.arriving[node]?.1));
    if stage.wet_well && line.node(node).site == Site::StationRequired && highest_arriving < level {
        return Some(Breach {
            limit: Limit::TankLevel,
            point: line.nodes[node],
            value: highest_arriving,
            bound: level,
        });
    }
    let piped = reach.leaving.map(|(low, high)| Start { low: to_metres(low), high: to_metres(high), is_outlet: false });
    let has_outlet = (node == 0 && stage.may_pass) || (stage.tank.is_some() && highest_arriving >= level);
    let outlet = has_outlet.then_some(Start { low: level, high: level, is_outlet: true });
    // A pump at the source that cannot reach the ground leaves nothing to measure from but its greatest head.
    let pumped = (node == 0 && stage.pump.is_some()).then_some(Start {
        low: level + problem.limits.min_pump_head,
        high: level + problem.limits.max_pump_head,
        is_outlet: false,
    });
    let starts = [pumped.or(piped), outlet].into_iter().flatten();
    let misses = starts.flat_map(|start| stage.lays.iter().map(move |lay| miss(problem, line, node, lay, start)));
    // If one way misses nothing, the obstacle is not of this kind.
    let misses = misses.collect::<Option<Vec<Breach>>>()?.into_iter();
    misses.min_by(|a, b| (a.value - a.bound).abs().total_cmp(&(b.value - b.bound).abs()))
}

/// The heads with which a section can start.
#[derive(Clone, Copy)]
struct Start {
    low: f64,
    high: f64,
    is_outlet: bool,
}

/// Narrows the starting heads point by point, and returns the worst of the limits that leave none.
fn miss(problem: &Problem, line: &Line, node: usize, lay: &Lay, start: Start) -> Option<Breach> {
    let (pipe, origin, zone) = (&problem.pipes[lay.pipe], line.nodes[node], problem.protection.outlet_zone);
    let (slope, rated) =
        (to_metres(lay.loss) / line.section_length(node), pipe.rating - problem.surge(pipe, line.flows[node]));
    let waived = |point: usize| start.is_outlet && line.in_outlet_zone(origin, point, zone);
    let end = line.nodes[node + 1..].iter().copied().find(|&point| !waived(point))?;
    let (mut low, mut high, mut worst) = (start.low, start.high, None::<Breach>);
    for index in origin..=end {
        let point: &Point = &line.points[index];
        let lost = slope * (point.chainage - line.points[origin].chainage);
        let least = problem.min_pressure_at(point);
        let mut floor = (Limit::MinPressure, point.elevation + if waived(index) { least.min(0.0) } else { least });
        if let Some(needed) = problem.delivery_head.filter(|&needed| index + 1 == line.points.len() && needed > floor.1)
        {
            floor = (Limit::DeliveryHead, needed);
        }
        let most = problem.max_pressure_at(point);
        let ceiling =
            (if rated < most { Limit::Rating } else { Limit::MaxPressure }, point.elevation + most.min(rated));
        let mut note = |(limit, bound): (Limit, f64), value: f64| {
            if worst.is_none_or(|worst| (value - bound).abs() > (worst.value - worst.bound).abs()) {
                worst = Some(Breach { limit, point: index, value, bound });
            }
        };
        if high - lost < floor.1 {
            note(floor, high - lost);
        } else {
            low = low.max(floor.1 + lost);
        }
        if low - lost > ceiling.1 {
            note(ceiling, low - lost);
        } else {
            high = high.min(ceiling.1 + lost);
        }
    }
    worst
}
