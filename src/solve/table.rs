//! The stage table: all that the searches know of hydraulics and prices.

use crate::economics::{Economics, StationCost};
use crate::hydraulics::velocity_head;
use crate::model::{Carrying, Design, Device, DeviceKind, Line, Problem, Site, SizeRule, relief};
use std::ops::Range;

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

/// Changes a stage, given its section, before the runs from free surfaces are worked out.
pub type Tailor<'a> = &'a (dyn Fn(usize, &mut Stage) + Sync);

/// A search holds its values at *places*: the node of each stage, and after those each fork.
#[derive(Clone, Debug)]
pub struct Table {
    pub stages: Vec<Stage>,
    /// For each end of a section that does not simply lead to one other, the stages that start there.
    pub forks: Vec<Vec<usize>>,
    /// The stages that start at the source.
    pub roots: Vec<usize>,
    pub branches: Vec<Range<usize>>,
    pub source: Head,
    /// How far the source may rise.
    pub swell: Head,
    pub min_lift: Head,
    pub max_lift: Head,
}

/// A section and its upstream node. All costs are annual; a device with none is not allowed here.
#[derive(Clone, Debug)]
pub struct Stage {
    /// None at the source.
    pub parent: Option<usize>,
    /// The place at which it ends.
    pub end: usize,
    /// The pipes that the section may take, in catalogue order. A pipe's index here is its *slot*.
    pub lays: Vec<Lay>,
    /// Whether the node may have no device; and then, what a change of pipe costs (none at a tee) and must respect.
    pub may_pass: bool,
    pub change_cost: Option<f64>,
    pub size_rule: SizeRule,
    pub pump: Option<StationCost>,
    /// The part of a pump's lift that never reaches the pipe.
    pub pump_loss: Head,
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
#[derive(Clone, Copy, Debug, Default)]
pub struct Lay {
    pub pipe: usize,
    pub size: f64,
    pub loss: Head,
    pub cost: f64,
    /// The starting heads that keep every point of the section within its limits; there may be none.
    pub lowest: Head,
    pub highest: Head,
    /// The highest static level that the pipe holds.
    pub static_ceiling: Head,
}

/// A run in one pipe from a free surface to the end of section `last`, where the whole minimum pressure is met.
#[derive(Clone, Copy, Debug)]
pub struct Outlet {
    pub last: usize,
    /// The pipe's slot in that section.
    pub slot: usize,
    pub head: Head,
    pub cost: f64,
}

impl Stage {
    pub fn slot(&self, pipe: usize) -> Option<usize> {
        self.lays.binary_search_by_key(&pipe, |lay| lay.pipe).ok()
    }

    pub fn lay(&self, pipe: usize) -> Option<&Lay> {
        self.slot(pipe).map(|slot| &self.lays[slot])
    }

    pub fn allows(&self, kind: Option<DeviceKind>) -> bool {
        match kind {
            None => self.may_pass,
            Some(DeviceKind::Pump) => self.pump.is_some(),
            Some(DeviceKind::Tank) => self.tank.is_some(),
            Some(DeviceKind::Valve) => self.valve.is_some(),
        }
    }

    /// Takes off every price, which leaves only the question of what is possible.
    pub fn make_free(&mut self) {
        self.lays.iter_mut().for_each(|lay| lay.cost = 0.0);
        self.pump.iter_mut().for_each(|cost| *cost = StationCost::default());
        [&mut self.change_cost, &mut self.tank, &mut self.valve]
            .into_iter()
            .flatten()
            .for_each(|cost| *cost = 0.0);
    }

    /// Leaves only the choices of device, or of none, that are `kept`.
    pub fn keep_devices(&mut self, kept: impl Fn(Option<DeviceKind>) -> bool) {
        self.may_pass &= kept(None);
        self.pump.take_if(|_| !kept(Some(DeviceKind::Pump)));
        self.tank.take_if(|_| !kept(Some(DeviceKind::Tank)));
        self.valve.take_if(|_| !kept(Some(DeviceKind::Valve)));
    }

    /// Leaves only a design's own pipe and kind of device.
    pub fn pin(&mut self, design: &Design, section: usize) {
        self.lays.retain(|lay| lay.pipe == design.pipes[section]);
        self.keep_devices(|kind| kind == design.kind_at(section));
    }
}

impl Table {
    pub fn new(problem: &Problem, line: &Line) -> Self {
        Self::tailored(problem, line, &|_, _| {})
    }

    pub fn tailored(problem: &Problem, line: &Line, tailor: Tailor) -> Self {
        let offered: Vec<bool> = problem.pipes.iter().map(|pipe| pipe.selectable).collect();
        let economics = Economics::new(problem);
        let yearly = |price: f64| price * economics.recovery;
        let (mut carriers, mut station) = (Vec::new(), StationCost::default());
        let (mut stages, mut forks) = (Vec::with_capacity(line.sections()), Vec::new());
        for (section, &flow) in line.flows.iter().enumerate() {
            if section == 0 || flow != line.flows[section - 1] {
                (carriers, station) = (vec![None; problem.pipes.len()], economics.station(flow));
            }
            let (start, parent) = (line.node(section), line.parents[section]);
            let allowed =
                (0..problem.pipes.len()).filter(|&pipe| problem.allows_pipe(start, pipe, &offered));
            let lays = allowed.filter_map(|pipe| {
                let carrying = carriers[pipe]
                    .get_or_insert_with(|| problem.carrying(&problem.pipes[pipe], flow));
                lay(problem, line, section, pipe, carrying, economics.pipe_factor())
            });
            let may_have = |site: Site| start.site == Site::Free || start.site == site;
            let mut stage = Stage {
                parent,
                end: match &line.children[section][..] {
                    &[only] if line.is_plain_joint(only) => only,
                    children => {
                        forks.push(children.to_vec());
                        line.sections() + forks.len() - 1
                    }
                },
                lays: lays.collect(),
                may_pass: !start.site.needs_device(),
                change_cost: (!line.starts_branch(section))
                    .then(|| yearly(problem.costs.pipe_change)),
                size_rule: problem.size_rule_at(line, section),
                pump: (problem.allows_pumping() && may_have(Site::StationRequired))
                    .then(|| station.clone()),
                pump_loss: to_head(problem.station_loss(line, section)),
                tank: problem
                    .costs
                    .break_tank
                    .filter(|_| parent.is_some() && may_have(Site::TankRequired))
                    .map(yearly),
                valve: problem
                    .costs
                    .valve
                    .filter(|_| parent.is_some() && start.site == Site::Free)
                    .map(yearly),
                wet_well: parent.is_some() && problem.protection.wet_wells,
                level: to_head(problem.surface_level(line, section)),
                outlets: Vec::new(),
                floor: parent
                    .map_or(-UNBOUNDED, |parent| to_head(problem.floor_at(line.end(parent)))),
                summit: to_head(relief::extremes(&line.points[line.span(section)]).0),
            };
            tailor(section, &mut stage);
            stages.push(stage);
        }
        let mut table = Self {
            stages,
            forks,
            roots: (0..line.sections()).filter(|&node| line.is_at_source(node)).collect(),
            branches: line.branches.clone(),
            source: to_head(problem.source_head),
            swell: to_head(problem.swell),
            min_lift: to_head(problem.limits.min_pump_head),
            max_lift: to_head(problem.limits.max_pump_head),
        };
        for node in 0..line.sections() {
            let stage = &table.stages[node];
            if stage.tank.is_some() || (stage.parent.is_none() && stage.may_pass) {
                let runs = stage
                    .lays
                    .iter()
                    .flat_map(|lay| table.outlets(problem, line, node, lay.pipe))
                    .collect();
                table.stages[node].outlets = runs;
            }
        }
        table
    }

    pub fn places(&self) -> usize {
        self.stages.len() + self.forks.len()
    }

    /// The stages that start at a place, if it is a fork.
    pub fn fork(&self, place: usize) -> Option<&[usize]> {
        Some(&self.forks[place.checked_sub(self.stages.len())?])
    }

    /// The pipes that may arrive at a node.
    pub fn arriving_lays(&self, node: usize) -> &[Lay] {
        self.stages[node].parent.map_or(&[], |parent| &self.stages[parent].lays)
    }

    /// The most pipes that a section may take.
    pub fn width(&self) -> usize {
        self.stages.iter().map(|stage| stage.lays.len()).max().unwrap_or(0)
    }

    fn changes_pipe_at(&self, design: &Design, node: usize) -> bool {
        let is_joint = self.stages[node].change_cost.is_some() && design.devices[node].is_none();
        is_joint && design.pipes[node] != design.pipes[node - 1]
    }

    /// How many things there are to build along the line: devices and changes of pipe.
    pub fn clutter(&self, design: &Design) -> usize {
        (0..self.stages.len())
            .filter(|&node| design.devices[node].is_some() || self.changes_pipe_at(design, node))
            .count()
    }

    /// The annual cost of a design that this table allows.
    pub fn cost(&self, design: &Design) -> f64 {
        let stage_cost = |(node, stage): (usize, &Stage)| {
            let device = match design.devices[node] {
                Some(Device::Pump { head }) => stage.pump.as_ref()?.at(head),
                Some(Device::Tank) => stage.tank?,
                Some(Device::Valve { .. }) => stage.valve?,
                None if self.changes_pipe_at(design, node) => stage.change_cost?,
                None => 0.0,
            };
            Some(device + stage.lay(design.pipes[node])?.cost)
        };
        self.stages.iter().enumerate().map(stage_cost).sum::<Option<f64>>().unwrap_or(f64::INFINITY)
    }

    /// The table that leaves only the heads of a design's pumps and valves to be chosen.
    pub fn pinned_to(&self, design: &Design) -> Self {
        let pin = |(node, stage): (usize, &Stage)| {
            let pipe = design.pipes[node];
            let follows = |outlet: &&Outlet| {
                self.stages[outlet.last].lays[outlet.slot].pipe == pipe
                    && (node + 1..=outlet.last)
                        .all(|n| design.devices[n].is_none() && design.pipes[n] == pipe)
            };
            let mut pinned = Stage {
                lays: stage.lay(pipe).into_iter().copied().collect(),
                change_cost: None,
                size_rule: SizeRule::Any,
                pump: stage.pump.as_ref().filter(|_| design.devices[node].is_some()).cloned(),
                outlets: stage
                    .outlets
                    .iter()
                    .filter(follows)
                    .map(|outlet| Outlet { slot: 0, ..*outlet })
                    .collect(),
                ..*stage
            };
            pinned.pin(design, node);
            pinned
        };
        let stages = self.stages.iter().enumerate().map(pin).collect();
        Self {
            stages,
            forks: self.forks.clone(),
            roots: self.roots.clone(),
            branches: self.branches.clone(),
            ..*self
        }
    }

    /// The head that pumps must add on the way to the neediest point, even with the freest pipes.
    pub fn least_lift(&self) -> f64 {
        let (mut heads, mut lift) = (Vec::with_capacity(self.stages.len()), 0);
        for stage in &self.stages {
            let head = stage.parent.map_or(self.source, |parent| heads[parent]);
            lift = lift.max(stage.lays.iter().map(|lay| lay.lowest).min().unwrap_or(head) - head);
            heads.push(
                (head - stage.lays.iter().map(|lay| lay.loss).min().unwrap_or(0)).max(-UNBOUNDED),
            );
        }
        to_metres(lift)
    }

    /// The runs of one pipe from a free surface at `node`, leaving out those that a shorter run and plain sections make.
    fn outlets(&self, problem: &Problem, line: &Line, node: usize, pipe: usize) -> Vec<Outlet> {
        let (surface, zone) = (line.nodes[node], problem.protection.outlet_zone);
        let floor = |index: usize, may_waive: bool| {
            let (point, waived) =
                (&line.points[index], may_waive && line.in_outlet_zone(surface, index, zone));
            to_head(if waived {
                point.elevation + problem.min_pressure_at(point).min(0.0)
            } else {
                problem.floor_at(point)
            })
        };
        let mut runs = Vec::new();
        let swell = if self.stages[node].parent.is_none() { self.swell } else { 0 };
        let (mut head, mut cost, mut static_level) =
            (self.stages[node].level, 0.0, self.stages[node].level + swell);
        for (section, stage) in self.stages.iter().enumerate().skip(node) {
            let start = line.node(section).chainage;
            let in_zone = start - line.points[surface].chainage <= zone + 1e-9;
            let goes_on = section == node || (stage.may_pass && line.is_plain_joint(section));
            let Some(slot) = stage.slot(pipe).filter(|_| in_zone && goes_on) else { break };
            let lay = &stage.lays[slot];
            let lost = |point: usize| {
                (lay.loss as f64
                    * ((line.points[point].chainage - start) / line.section_length(section)))
                    as Head
            };
            static_level = static_level.max(stage.summit);
            let bursts = head + swell > lay.highest
                || (problem.protection.static_check && static_level > lay.static_ceiling);
            if bursts || line.span(section).any(|point| head - lost(point) < floor(point, true)) {
                break;
            }
            let uses_waiver = section == node || head < lay.lowest;
            head -= lay.loss;
            cost += lay.cost;
            if uses_waiver && head >= floor(line.ends[section], false) {
                runs.push(Outlet { last: section, slot, head, cost });
            }
        }
        runs
    }
}

/// None if the pipe cannot carry the flow within the limits on velocity and gradient.
fn lay(
    problem: &Problem,
    line: &Line,
    section: usize,
    index: usize,
    carrying: &Carrying,
    factor: f64,
) -> Option<Lay> {
    let limits = &problem.limits;
    if carrying.slowest < limits.min_velocity
        || carrying.velocity > limits.max_velocity
        || carrying.gradient > limits.max_gradient
    {
        return None;
    }
    let (pipe, start, length) =
        (&problem.pipes[index], line.node(section), line.section_length(section));
    let slope = carrying.gradient * (1.0 + problem.friction.minor_losses)
        + line.fittings(section) * velocity_head(carrying.velocity) / length;
    let rated = problem.working_rating(pipe).min(pipe.rating - carrying.surge);
    let (mut lowest, mut highest, mut deepest) = (-UNBOUNDED, UNBOUNDED, f64::INFINITY);
    for point in &line.points[line.span(section)] {
        let lost = to_head(slope * (point.chainage - start.chainage));
        lowest = lowest.max(to_head(problem.floor_at(point)) + lost);
        highest = highest
            .min(to_head(point.elevation + problem.max_pressure_at(point).min(rated)) + lost);
        deepest = deepest.min(point.elevation);
    }
    Some(Lay {
        pipe: index,
        size: pipe.size,
        loss: to_head(slope * length),
        cost: pipe.price * length * start.price_factor(index) * factor,
        lowest,
        highest,
        static_ceiling: to_head(deepest + problem.static_rating(pipe)),
    })
}
