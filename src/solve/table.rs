//! The stage table: all that the searches know of hydraulics and prices.

use crate::economics::{Economics, StationCost};
use crate::hydraulics::velocity;
use crate::model::{Design, Device, Line, Problem, Site, relief};

/// A head as a whole number of tenths of a nanometre, so that touching and empty intervals are exact.
/// Rounding each loss moves the end of the longest line allowed by a micrometre at most.
pub type Head = i64;

const PER_METRE: f64 = 1e10;
/// Stands for no limit: 100 km of head.
pub const UNBOUNDED: Head = 100_000 * PER_METRE as Head;

pub fn to_head(metres: f64) -> Head {
    ((metres * PER_METRE).round() as Head).clamp(-UNBOUNDED, UNBOUNDED)
}

pub fn to_metres(head: Head) -> f64 {
    head as f64 / PER_METRE
}

#[derive(Clone, Debug)]
pub struct Table {
    pub stages: Vec<Stage>,
    pub source: Head,
    pub min_lift: Head,
    pub max_lift: Head,
    pub pipe_count: usize,
    /// By catalogue pipe: whether it may be chosen where no row fixes one.
    pub is_offered: Vec<bool>,
    /// Annual cost of a change of pipe at a node with no device.
    pub change_cost: f64,
}

/// A section and its upstream node. All costs are annual; a device with none is not allowed here.
#[derive(Clone, Debug)]
pub struct Stage {
    /// The pipes that the section may take, in catalogue order.
    pub lays: Vec<Lay>,
    /// Whether the node may have no device.
    pub may_pass: bool,
    pub pump: Option<StationCost>,
    pub tank: Option<f64>,
    pub valve: Option<f64>,
    /// Whether a pump here draws from a wet well.
    pub wet_well: bool,
    /// The level of a free surface here.
    pub level: Head,
    /// The ways to leave a free surface here unpumped.
    pub outlets: Vec<Outlet>,
    /// No water arrives here with less head.
    pub floor: Head,
    /// The section's highest elevation.
    pub summit: Head,
}

/// One pipe on one section.
#[derive(Clone, Copy, Debug)]
pub struct Lay {
    pub pipe: usize,
    pub loss: Head,
    pub cost: f64,
    /// The starting heads that keep every point of the section within its limits; there may be none.
    pub lowest: Head,
    pub highest: Head,
    /// The highest static level that the pipe holds.
    pub static_ceiling: Head,
}

/// A run in one pipe from a free surface to node `end`, where the whole minimum pressure is met.
#[derive(Clone, Copy, Debug)]
pub struct Outlet {
    pub pipe: usize,
    pub end: usize,
    pub head: Head,
    pub cost: f64,
}

impl Stage {
    pub fn lay(&self, pipe: usize) -> Option<&Lay> {
        self.lays.binary_search_by_key(&pipe, |lay| lay.pipe).ok().map(|found| &self.lays[found])
    }
}

impl Table {
    pub fn new(problem: &Problem, line: &Line) -> Self {
        Self::of_pipes(problem, line, &problem.selectable_pipes())
    }

    /// With a choice among these pipes only, wherever a row does not fix its own.
    pub fn of_pipes(problem: &Problem, line: &Line, offered: &[usize]) -> Self {
        let is_offered: Vec<bool> = (0..problem.pipes.len()).map(|pipe| offered.contains(&pipe)).collect();
        let economics = Economics::new(&problem.costs);
        let yearly = |price: f64| price * economics.recovery;
        let mut carriers = Vec::new();
        let mut stages = Vec::with_capacity(line.sections());
        for (section, &flow) in line.flows.iter().enumerate() {
            if section == 0 || flow != line.flows[section - 1] {
                carriers = Carrier::all(problem, flow);
            }
            let start = line.node(section);
            let open = section > 0 && start.site == Site::Free;
            let allowed = carriers
                .iter()
                .filter(|carrier| start.pipe.map_or(is_offered[carrier.pipe], |fixed| fixed == carrier.pipe));
            stages.push(Stage {
                lays: allowed.map(|carrier| carrier.lay(problem, line, section, economics.pipe_factor())).collect(),
                may_pass: start.site != Site::StationRequired,
                pump: (problem.allows_pumping() && start.site != Site::Barred).then(|| economics.station(flow)),
                tank: problem.costs.break_tank.filter(|_| open).map(yearly),
                valve: problem.costs.valve.filter(|_| open).map(yearly),
                wet_well: section > 0 && problem.protection.wet_wells,
                level: to_head(if section == 0 { problem.source_head } else { problem.tank_level(start) }),
                outlets: Vec::new(),
                floor: if section == 0 {
                    -UNBOUNDED
                } else {
                    to_head(start.elevation + problem.min_pressure_at(start))
                },
                summit: to_head(relief::extremes(&line.points[line.span(section)]).0),
            });
        }
        for node in 0..stages.len() {
            if stages[node].tank.is_some() || (node == 0 && stages[0].may_pass) {
                let pipes = stages[node].lays.iter().map(|lay| lay.pipe);
                stages[node].outlets = pipes.flat_map(|pipe| outlets(problem, line, &stages, node, pipe)).collect();
            }
        }
        Self {
            stages,
            source: to_head(problem.source_head),
            min_lift: to_head(problem.limits.min_pump_head),
            max_lift: to_head(problem.limits.max_pump_head),
            pipe_count: problem.pipes.len(),
            is_offered,
            change_cost: yearly(problem.costs.pipe_change),
        }
    }

    /// The annual cost of a design that this table allows.
    pub fn cost(&self, design: &Design) -> f64 {
        let stage_cost = |(node, stage): (usize, &Stage)| {
            let device = match design.devices[node] {
                Some(Device::Pump { head }) => stage.pump.as_ref()?.at(head),
                Some(Device::Tank) => stage.tank?,
                Some(Device::Valve { .. }) => stage.valve?,
                None if design.changes_pipe_at(node) => self.change_cost,
                None => 0.0,
            };
            Some(device + stage.lay(design.pipes[node])?.cost)
        };
        self.stages.iter().enumerate().map(stage_cost).sum::<Option<f64>>().unwrap_or(f64::INFINITY)
    }

    /// The table that leaves only the heads of a design's pumps and valves to be chosen.
    pub fn pinned_to(&self, design: &Design) -> Self {
        let pin = |(node, stage): (usize, &Stage)| {
            let (pipe, device) = (design.pipes[node], design.devices[node]);
            let follows = |outlet: &&Outlet| {
                outlet.pipe == pipe
                    && (node + 1..outlet.end).all(|n| design.devices[n].is_none() && design.pipes[n] == pipe)
            };
            let unpumped = !matches!(device, Some(Device::Pump { .. }));
            Stage {
                lays: stage.lay(pipe).into_iter().copied().collect(),
                may_pass: device.is_none(),
                pump: stage.pump.as_ref().filter(|_| !unpumped).cloned(),
                tank: stage.tank.filter(|_| device == Some(Device::Tank)),
                valve: stage.valve.filter(|_| matches!(device, Some(Device::Valve { .. }))),
                outlets: stage.outlets.iter().filter(follows).copied().collect(),
                ..*stage
            }
        };
        Self {
            stages: self.stages.iter().enumerate().map(pin).collect(),
            change_cost: 0.0,
            is_offered: Vec::new(),
            ..*self
        }
    }
}

/// A pipe that can carry a given flow within the limits on velocity and gradient.
struct Carrier {
    pipe: usize,
    /// Friction and minor losses, m/m.
    slope: f64,
    surge: f64,
}

impl Carrier {
    fn all(problem: &Problem, flow: f64) -> Vec<Self> {
        let limits = &problem.limits;
        let carrier = |(index, pipe)| {
            let gradient = problem.gradient(pipe, flow);
            let fits = (limits.min_velocity..=limits.max_velocity).contains(&velocity(flow, pipe.bore));
            (fits && gradient <= limits.max_gradient).then(|| Self {
                pipe: index,
                slope: gradient * (1.0 + problem.friction.minor_losses),
                surge: problem.surge(pipe, flow),
            })
        };
        problem.pipes.iter().enumerate().filter_map(carrier).collect()
    }

    fn lay(&self, problem: &Problem, line: &Line, section: usize, annual_factor: f64) -> Lay {
        let (pipe, start, length) = (&problem.pipes[self.pipe], line.node(section), line.section_length(section));
        let (mut lowest, mut highest, mut deepest) = (-UNBOUNDED, UNBOUNDED, f64::INFINITY);
        for point in &line.points[line.span(section)] {
            let lost = to_head(self.slope * (point.chainage - start.chainage));
            let ceiling = problem.max_pressure_at(point).min(pipe.rating - self.surge);
            lowest = lowest.max(to_head(point.elevation + problem.min_pressure_at(point)) + lost);
            highest = highest.min(to_head(point.elevation + ceiling) + lost);
            deepest = deepest.min(point.elevation);
        }
        let loss = to_head(self.slope * length);
        if let Some(needed) = problem.delivery_head.filter(|_| section + 1 == line.sections()) {
            lowest = lowest.max(to_head(needed) + loss);
        }
        let cost = pipe.price * length * start.price_factor() * annual_factor;
        Lay { pipe: self.pipe, loss, cost, lowest, highest, static_ceiling: to_head(deepest + pipe.rating) }
    }
}

/// The runs of one pipe from a free surface at `node`, leaving out those that a shorter run and plain sections make.
fn outlets(problem: &Problem, line: &Line, stages: &[Stage], node: usize, pipe: usize) -> Vec<Outlet> {
    let (surface, zone) = (line.nodes[node], problem.protection.outlet_zone);
    let floor = |index: usize, may_waive: bool| {
        let (point, waived) = (&line.points[index], may_waive && line.in_outlet_zone(surface, index, zone));
        let least = problem.min_pressure_at(point);
        let needed = problem.delivery_head.filter(|_| index + 1 == line.points.len()).unwrap_or(f64::MIN);
        to_head(needed.max(point.elevation + if waived { least.min(0.0) } else { least }))
    };
    let mut runs = Vec::new();
    let (mut head, mut cost, mut static_level) = (stages[node].level, 0.0, stages[node].level);
    for (section, stage) in stages.iter().enumerate().skip(node) {
        let start = line.node(section).chainage;
        let in_zone = start - line.points[surface].chainage <= zone + 1e-9;
        let Some(lay) = stage.lay(pipe).filter(|_| in_zone && (section == node || stage.may_pass)) else { break };
        let lost = |point: usize| {
            (lay.loss as f64 * ((line.points[point].chainage - start) / line.section_length(section))) as Head
        };
        static_level = static_level.max(stage.summit);
        let bursts = head > lay.highest || (problem.protection.static_check && static_level > lay.static_ceiling);
        if bursts || line.span(section).any(|point| head - lost(point) < floor(point, true)) {
            break;
        }
        let uses_waiver = section == node || head < lay.lowest;
        head -= lay.loss;
        cost += lay.cost;
        if uses_waiver && head >= floor(line.nodes[section + 1], false) {
            runs.push(Outlet { pipe, end: section + 1, head, cost });
        }
    }
    runs
}
