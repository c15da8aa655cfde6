//! The table of choices: all that the exact search knows of hydraulics and prices.
//!
//! For each section it lists the pipes that may be laid, each with its loss, its annual cost and
//! the heads that keep it within its limits; and the devices that may stand at its node, each with
//! its annual cost. A search is then pure arithmetic on this table. A study asks "what if?" by
//! adjusting the table, and needs no search of its own.

mod build;

use super::head::{Head, Heads, UNBOUNDED, to_metres};
use crate::economics::StationCost;
use crate::model::{
    Design, Device, DeviceKind, IdRange, NodeId, PerSection, PipeId, SectionId, SizeRule, define_id,
};

use std::ops::RangeInclusive;

define_id! {
    /// A place at which a search holds its values: a node, or a fork. The nodes come first.
    ///
    /// A fork is the end of a section that does not simply go on into one other: a tee, or a
    /// delivery, which is a fork of no branches.
    VertexId
}

impl From<NodeId> for VertexId {
    fn from(node: NodeId) -> Self {
        Self::new(node.index())
    }
}

/// Changes the choices of a section: it may bar some of them, or change their prices.
pub type Adjustment<'a> = &'a (dyn Fn(SectionId, &mut Choices) + Sync);

/// The adjustment that changes nothing.
pub const UNADJUSTED: Adjustment = &|_, _| {};

#[derive(Clone, Debug)]
pub struct Table {
    pub sections: PerSection<Choices>,
    /// For each fork, the sections that start there.
    forks: Vec<Vec<SectionId>>,
    /// The sections that start at the source.
    pub roots: Vec<SectionId>,
    pub branches: Vec<IdRange<SectionId>>,
    /// The source's lowest level, and how far it may rise over that.
    pub source: Head,
    pub source_rise: Head,
    /// The heads that a station may add.
    pub lifts: Heads,
    pub max_stations: Option<usize>,
    /// Whether the water at rest binds the design.
    pub binds_at_rest: bool,
    /// If shut-off binds the design, a pump's head at no flow over its duty head.
    pub shut_off_ratio: Option<f64>,
    /// With two stages, the least and the greatest share of its peak loss that any pipe loses at
    /// low flow. They are equal for a power law of friction with no fittings.
    pub low_flow_losses: Option<RangeInclusive<f64>>,
    /// Whether an outlet run may waive the minimum pressure past its first section.
    pub has_outlet_zone: bool,
}

/// What may be chosen for a section and its node. Costs are annual, and a device with no cost is
/// not allowed here.
#[derive(Clone, Debug)]
pub struct Choices {
    /// None at the source.
    pub parent: Option<SectionId>,
    pub end: VertexId,
    /// In catalogue order. A pipe's position in this list is its *slot*.
    pub pipes: Vec<PipeOption>,
    /// Whether the node may have no device.
    pub may_pass: bool,
    /// What a change of pipe costs if there is no device. None at a tee, where it is free.
    pub change_cost: Option<f64>,
    /// What a change of pipe must respect if there is no device.
    pub size_rule: SizeRule,
    pub pump: Option<StationCost>,
    /// The heads that a pump here may add. They are the table's own, unless they are narrowed.
    pub lifts: Heads,
    /// The part of a pump's head that never reaches the pipe.
    pub pump_loss: Head,
    pub tank: Option<f64>,
    pub valve: Option<f64>,
    /// Whether a pump here draws from a wet well.
    pub wet_well: bool,
    /// The level of a free surface here.
    pub level: Head,
    /// The ways to leave a free surface here unpumped.
    pub outlet_runs: Vec<OutletRun>,
    /// No water arrives here with less head.
    pub floor: Head,
    /// No water leaves here with less head, even where the minimum pressure is waived.
    pub least_head: Head,
    /// The section's highest elevation.
    pub summit: Head,
    /// The highest level that its water reaches at rest: its summit, or its delivery's level.
    pub top: Head,
}

/// One pipe on one section.
#[derive(Clone, Copy, Debug, Default)]
pub struct PipeOption {
    pub pipe: PipeId,
    pub size: f64,
    /// Whether its row fixes it, so that no size rule binds it.
    pub is_fixed: bool,
    pub loss: Head,
    pub cost: f64,
    /// The starting heads that keep every point of the section within its limits. There may be
    /// none.
    pub starts: Heads,
    /// The highest static level that the pipe holds.
    pub static_ceiling: Head,
    /// The highest level that it holds at shut-off.
    pub shut_off_ceiling: Head,
    /// With two stages, its loss and its starting heads at low flow.
    pub low_flow_loss: Head,
    pub low_flow_starts: Heads,
}

impl PipeOption {
    /// Whether a size rule lets this pipe go on into another.
    pub fn may_feed(&self, next: &Self, rule: SizeRule) -> bool {
        self.is_fixed || next.is_fixed || rule.allows(self.size, next.size)
    }
}

/// A run in one pipe from a free surface to the end of section `last`.
///
/// Along it the outlet zone waives the minimum pressure, so it cannot be put together from plain
/// sections. At its end the whole minimum is met.
#[derive(Clone, Copy, Debug)]
pub struct OutletRun {
    pub last: SectionId,
    /// The pipe's slot in that section.
    pub slot: usize,
    /// At its end.
    pub head: Head,
    /// Of its pipe.
    pub cost: f64,
    /// The highest static level that its pipe holds all along it.
    pub static_ceiling: Head,
    /// Whether it stays under its ceilings at low flow too.
    pub holds_at_low_flow: bool,
}

impl Choices {
    pub fn is_at_source(&self) -> bool {
        self.parent.is_none()
    }

    pub fn slot(&self, pipe: PipeId) -> Option<usize> {
        self.pipes.binary_search_by_key(&pipe, |option| option.pipe).ok()
    }

    pub fn option(&self, pipe: PipeId) -> Option<&PipeOption> {
        self.slot(pipe).map(|slot| &self.pipes[slot])
    }

    /// Whether the node may have this kind of device, or no device.
    pub fn allows(&self, kind: Option<DeviceKind>) -> bool {
        match kind {
            None => self.may_pass,
            Some(DeviceKind::Pump) => self.pump.is_some(),
            Some(DeviceKind::Tank) => self.tank.is_some(),
            Some(DeviceKind::Valve) => self.valve.is_some(),
        }
    }

    /// Whether a free surface may stand at the node: a break tank, or a station's wet well.
    pub fn may_open_to_air(&self) -> bool {
        self.tank.is_some() || (self.wet_well && self.pump.is_some())
    }

    /// Takes off every price, which leaves only the question of what is possible.
    pub fn make_free(&mut self) {
        for option in &mut self.pipes {
            option.cost = 0.0;
        }
        for run in &mut self.outlet_runs {
            run.cost = 0.0;
        }
        if let Some(cost) = &mut self.pump {
            *cost = StationCost::default();
        }
        for cost in [&mut self.change_cost, &mut self.tank, &mut self.valve].into_iter().flatten() {
            *cost = 0.0;
        }
    }

    /// Leaves only the choices of device, or of none, for which `is_kept` holds.
    pub fn keep_devices(&mut self, is_kept: impl Fn(Option<DeviceKind>) -> bool) {
        self.may_pass &= is_kept(None);
        if !is_kept(Some(DeviceKind::Pump)) {
            self.pump = None;
        }
        if !is_kept(Some(DeviceKind::Tank)) {
            self.tank = None;
        }
        if !is_kept(Some(DeviceKind::Valve)) {
            self.valve = None;
        }
    }

    /// Leaves only one pipe, and one kind of device or none.
    pub fn fix(&mut self, pipe: PipeId, device: Option<DeviceKind>) {
        self.pipes.retain(|option| option.pipe == pipe);
        self.keep_devices(|kind| kind == device);
    }

    /// Leaves only a design's own pipe and kind of device.
    pub fn pin(&mut self, design: &Design, section: SectionId) {
        self.fix(design.pipes[section], design.kind_at(section));
    }
}

impl Table {
    pub fn vertex_count(&self) -> usize {
        self.sections.len() + self.forks.len()
    }

    /// The sections that start at a vertex, if it is a fork.
    pub fn fork(&self, vertex: VertexId) -> Option<&[SectionId]> {
        let fork = vertex.index().checked_sub(self.sections.len())?;
        Some(&self.forks[fork])
    }

    /// The pipes that may arrive at a node.
    pub fn arriving_pipes(&self, node: NodeId) -> &[PipeOption] {
        self.sections[node].parent.map_or(&[], |parent| &self.sections[parent].pipes)
    }

    /// The most pipes that any section may take.
    pub fn most_pipes(&self) -> usize {
        self.sections.iter().map(|choices| choices.pipes.len()).max().unwrap_or(0)
    }

    fn changes_pipe_at(&self, design: &Design, node: NodeId) -> bool {
        let is_joint = self.sections[node].change_cost.is_some() && design.devices[node].is_none();
        is_joint && design.pipes[node] != design.pipes[node - 1]
    }

    /// How many devices and changes of pipe a design has. The fewer, the simpler it is to build.
    pub fn complexity(&self, design: &Design) -> usize {
        let has_either =
            |&node: &NodeId| design.devices[node].is_some() || self.changes_pipe_at(design, node);
        self.sections.ids().filter(has_either).count()
    }

    /// The annual cost of a design. It is infinite if this table does not allow its choices.
    pub fn cost(&self, design: &Design) -> f64 {
        let costs = self.sections.ids().map(|section| self.section_cost(design, section));
        costs.sum::<Option<f64>>().unwrap_or(f64::INFINITY)
    }

    fn section_cost(&self, design: &Design, section: SectionId) -> Option<f64> {
        let choices = &self.sections[section];
        let at_node = match design.devices[section] {
            Some(Device::Pump { head }) => choices.pump.as_ref()?.at(head),
            Some(Device::Tank) => choices.tank?,
            Some(Device::Valve { .. }) => choices.valve?,
            None if self.changes_pipe_at(design, section) => choices.change_cost?,
            None => 0.0,
        };
        Some(at_node + choices.option(design.pipes[section])?.cost)
    }

    /// The table that leaves only the heads of a design's pumps and valves to be chosen.
    pub fn pinned_to(&self, design: &Design) -> Self {
        Self {
            sections: self.sections.ids().map(|node| self.pinned_choices(design, node)).collect(),
            forks: self.forks.clone(),
            roots: self.roots.clone(),
            branches: self.branches.clone(),
            low_flow_losses: self.low_flow_losses.clone(),
            ..*self
        }
    }

    fn pinned_choices(&self, design: &Design, node: NodeId) -> Choices {
        let choices = &self.sections[node];
        let pipe = design.pipes[node];
        let is_laid_so = |run: &&OutletRun| {
            let mut onward = IdRange::inclusive(node + 1, run.last);
            self.sections[run.last].pipes[run.slot].pipe == pipe
                && onward.all(|next| design.devices[next].is_none() && design.pipes[next] == pipe)
        };
        let runs = choices.outlet_runs.iter().filter(is_laid_so);
        let mut pinned = Choices {
            pipes: choices.option(pipe).into_iter().copied().collect(),
            change_cost: None,
            size_rule: SizeRule::Any,
            pump: if design.has_pump_at(node) { choices.pump.clone() } else { None },
            outlet_runs: runs.map(|run| OutletRun { slot: 0, ..*run }).collect(),
            ..*choices
        };
        pinned.pin(design, node);
        pinned
    }

    /// The head that pumps must add on the way to the neediest point, even in the pipes that lose
    /// least.
    pub fn least_lift(&self) -> f64 {
        let mut unpumped_ends: PerSection<Head> = PerSection::new();
        let mut lift = 0;
        for choices in &self.sections {
            let head = choices.parent.map_or(self.source, |parent| unpumped_ends[parent]);
            let needed = choices.pipes.iter().map(|option| option.starts.low).min().unwrap_or(head);
            let least_loss = choices.pipes.iter().map(|option| option.loss).min().unwrap_or(0);
            lift = lift.max(needed - head);
            unpumped_ends.push((head - least_loss).max(-UNBOUNDED));
        }
        to_metres(lift)
    }
}
