//! Why no design exists: the first place that cannot be passed, and the changes that would open it.

mod remedy;

pub use remedy::{Lever, Remedy, remedies};

use super::exact::{Outcome, Reach, Request, reach, search};
use super::table::{Lay, Table, Tailor, to_metres};
use crate::budget::Budget;
use crate::evaluate::{Breach, Limit};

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
            Obstacle::Head(breach) if breach.value < breach.bound => {
                Some((breach.point, breach.value))
            }
            _ => None,
        };
        let node = line.section_at(point);
        let (start, head) = known(node)?;
        if point == start {
            return Some(head);
        }
        let onward =
            line.children[node].first().and_then(|&child| Some((line.ends[node], known(child)?.1)));
        let (end, end_head) =
            if node == self.section { shortfall } else { onward }.filter(|end| end.0 >= point)?;
        let along = |to: usize| line.points[to].chainage - line.points[start].chainage;
        Some(head + (end_head - head) * along(point) / along(end))
    }

    /// The point at which the line fails.
    pub fn point(&self, line: &Line) -> usize {
        match self.obstacle {
            Obstacle::NoPipe { breach, .. } | Obstacle::Head(breach) => breach.point,
            Obstacle::Narrow => line.ends[self.section],
        }
    }
}

/// Whether any design exists among the choices that `tailor` leaves. If not, the section at which the water stops, where
/// that is known.
pub fn is_possible(
    problem: &Problem,
    line: &Line,
    tailor: Tailor,
    budget: &Budget,
) -> Result<(), Option<usize>> {
    let table = Table::tailored(problem, line, &|section, stage| {
        tailor(section, stage);
        stage.make_free();
    });
    let any_design = Request {
        tolerance: f64::INFINITY,
        to_the_optimum: false,
        ..super::request(problem, budget)
    };
    match search(&table, &any_design) {
        Outcome::Found { .. } => Ok(()),
        Outcome::Impossible => {
            Err(reach(&table, any_design.static_check, budget).and_then(|reach| reach.blocked))
        }
        Outcome::Undecided => Err(None),
    }
}

pub fn diagnose(problem: &Problem, line: &Line, table: &Table, budget: &Budget) -> Diagnosis {
    let found = reach(table, problem.protection.static_check, budget);
    let blocked = found.as_ref().and_then(|reach| reach.blocked);
    let obstacle = found.as_ref().zip(blocked).and_then(|(reach, node)| {
        if table.stages[node].lays.is_empty() {
            return nearest_pipe(problem, line, node);
        }
        let at_rest = static_obstacle(problem, line, table, reach, node)
            .filter(|_| problem.protection.static_check);
        at_rest.or_else(|| head_obstacle(problem, line, table, reach, node)).map(Obstacle::Head)
    });
    Diagnosis {
        section: blocked.unwrap_or(line.branches[0].end - 1),
        obstacle: obstacle.unwrap_or(Obstacle::Narrow),
        reachable: found
            .iter()
            .flat_map(|reach| &reach.arriving)
            .map(|heads| heads.map(|(_, highest)| to_metres(highest)))
            .collect(),
        remedies: Vec::new(),
    }
}

pub fn nearest_pipe(problem: &Problem, line: &Line, section: usize) -> Option<Obstacle> {
    let (flow, limits, point) = (line.flows[section], &problem.limits, line.nodes[section]);
    let excess = |breach: &Breach| match breach.limit {
        Limit::MinVelocity => breach.bound / breach.value,
        _ => breach.value / breach.bound,
    };
    let offered: Vec<bool> = problem.pipes.iter().map(|pipe| pipe.selectable).collect();
    let allowed = (0..problem.pipes.len())
        .filter(|&pipe| problem.allows_pipe(line.node(section), pipe, &offered));
    let worst_of_each = allowed.filter_map(|index| {
        let carrying = problem.carrying(&problem.pipes[index], flow);
        let breaches = [
            Breach::new(Limit::MinVelocity, point, carrying.slowest, limits.min_velocity),
            Breach::new(Limit::MaxVelocity, point, carrying.velocity, limits.max_velocity),
            Breach::new(Limit::MaxGradient, point, carrying.gradient, limits.max_gradient),
        ];
        Some((index, breaches.into_iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?))
    });
    worst_of_each
        .min_by(|a, b| excess(&a.1).total_cmp(&excess(&b.1)))
        .map(|(pipe, breach)| Obstacle::NoPipe { pipe, breach })
}

fn static_obstacle(
    problem: &Problem,
    line: &Line,
    table: &Table,
    reach: &Reach,
    node: usize,
) -> Option<Breach> {
    let stage = &table.stages[node];
    let opens = stage.tank.is_some() || (stage.wet_well && stage.pump.is_some());
    let surface = if opens { reach.static_level.min(stage.level) } else { reach.static_level };
    let value = to_metres(surface.max(stage.summit));
    let deepest = relief::extremes(&line.points[line.span(node)]).1;
    let point = line.span(node).find(|&point| line.points[point].elevation == deepest)?;
    let held = stage
        .lays
        .iter()
        .map(|lay| problem.static_rating(&problem.pipes[lay.pipe]))
        .reduce(f64::max)?;
    let limit = if held == problem.limits.max_static_pressure {
        Limit::MaxStaticPressure
    } else {
        Limit::StaticRating
    };
    (value > deepest + held).then_some(Breach::new(limit, point, value, deepest + held))
}

/// The least that any pipe of the section misses a limit on head by.
fn head_obstacle(
    problem: &Problem,
    line: &Line,
    table: &Table,
    reach: &Reach,
    node: usize,
) -> Option<Breach> {
    let stage = &table.stages[node];
    let (level, highest_arriving) = (to_metres(stage.level), to_metres(reach.arriving[node]?.1));
    let site = line.node(node).site;
    if (site == Site::TankRequired || (stage.wet_well && site == Site::StationRequired))
        && highest_arriving < level
    {
        return Some(Breach::new(Limit::TankLevel, line.nodes[node], highest_arriving, level));
    }
    let piped = reach.leaving.map(|(low, high)| Start {
        low: to_metres(low),
        high: to_metres(high),
        is_outlet: false,
    });
    let has_outlet = (stage.parent.is_none() && stage.may_pass)
        || (stage.tank.is_some() && highest_arriving >= level);
    let outlet = has_outlet.then_some(Start { low: level, high: level, is_outlet: true });
    // A pump at the source that cannot reach the ground leaves nothing to measure from but its greatest head.
    let pumped = (stage.parent.is_none() && stage.pump.is_some()).then_some(Start {
        low: level + problem.limits.min_pump_head - to_metres(stage.pump_loss),
        high: level + problem.limits.max_pump_head - to_metres(stage.pump_loss),
        is_outlet: false,
    });
    let starts = [pumped.or(piped), outlet].into_iter().flatten();
    let misses = starts
        .flat_map(|start| stage.lays.iter().map(move |lay| miss(problem, line, node, lay, start)));
    // If one way misses nothing, the obstacle is not of this kind.
    let misses = misses.collect::<Option<Vec<Breach>>>()?.into_iter();
    misses.min_by(|a, b| a.miss().total_cmp(&b.miss()))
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
    let (pipe, origin, zone) =
        (&problem.pipes[lay.pipe], line.nodes[node], problem.protection.outlet_zone);
    let (slope, rated) = (
        to_metres(lay.loss) / line.section_length(node),
        problem
            .working_rating(pipe)
            .min(pipe.rating - problem.carrying(pipe, line.flows[node]).surge),
    );
    let waived = |point: usize| start.is_outlet && line.in_outlet_zone(origin, point, zone);
    let end = line.ends[node..].iter().copied().find(|&point| !waived(point))?;
    let (mut low, mut high, mut worst) = (start.low, start.high, None::<Breach>);
    for index in origin..=end {
        let point: &Point = &line.points[index];
        let lost = slope * (point.chainage - line.points[origin].chainage);
        let least = problem.min_pressure_at(point);
        let mut floor = (
            Limit::MinPressure,
            point.elevation + if waived(index) { least.min(0.0) } else { least },
        );
        if let Some(needed) = point.delivery_head.filter(|&needed| needed > floor.1) {
            floor = (Limit::DeliveryHead, needed);
        }
        let most = problem.max_pressure_at(point);
        let ceiling = (
            if rated < most { Limit::Rating } else { Limit::MaxPressure },
            point.elevation + most.min(rated),
        );
        let mut note = |(limit, bound): (Limit, f64), value: f64| {
            if worst.is_none_or(|worst| (value - bound).abs() > worst.miss()) {
                worst = Some(Breach::new(limit, index, value, bound));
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
