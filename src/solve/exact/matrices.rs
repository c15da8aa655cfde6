//! The exact method's stage matrices.
//!
//! The search's own curves are pruned to a narrow band of heads. The matrices show every head, so
//! they take one more backward pass with no pruning, and read it along the design's own layers.

use super::backward::Way;
use super::best_head::{best_lift, best_setting};
use super::curve::{Curve, envelope};
use super::layers::{self, Layer, LayerId, Layers, StaticLevels};
use super::pass::{Bounds, Pass};
use super::rounds::first_precision;
use crate::budget::Budget;
use crate::model::{Device, NodeId, PerSection, PipeId, SectionId};
use crate::solve::Found;
use crate::solve::head::{Head, Heads, MICROMETRE, UNBOUNDED, to_head, to_metres};
use crate::solve::matrices::{Decision, Matrices, PathHeads, Pumping, Row};
use crate::solve::table::Table;
use std::ops::RangeInclusive;

/// Up to this many layers times pipes, the pass is this many times finer than a first round's, and
/// prices changes of pipe.
const FINE_STATES: usize = 1000;
const FINER: f64 = 10.0;
/// The work that a fine pass may take, before a coarse one is made in its place.
const FINE_WORK: u64 = 3_000_000;
/// With no upper limit, the matrices show this many metres above the chosen path.
const OPEN_TOP: f64 = 100.0;
/// The evaluator's heads differ from the solver's by rounding, so a head is also tried a
/// micrometre to each side.
const NUDGES: [Head; 3] = [0, MICROMETRE, -MICROMETRE];

pub struct ExactMatrices {
    table: Table,
    layers: Layers,
    bounds: Bounds,
    budget: Budget,
    path: PerSection<PathStep>,
}

/// Where the design is at a node.
struct PathStep {
    layer: LayerId,
    heads: PathHeads,
}

/// What all the rows of a section share.
struct Onward {
    /// The cost-to-go in the best pipe, by the head that leaves a pump.
    pumped: Curve,
    /// The same for a valve.
    reduced: Curve,
    /// The best outlet run.
    outlet: Option<Decision>,
}

impl ExactMatrices {
    pub fn new(table: Table, static_check: bool, found: &Found, budget: &Budget) -> Option<Self> {
        let levels = if static_check { StaticLevels::Exact } else { StaticLevels::Ignored };
        let layers = Layers::new(&table, levels, None, layers::room_for(&table, budget))?;
        let bounds = unpruned_cost_to_go(&table, &layers, budget)?;

        let mut path = PerSection::new();
        let mut end_layers: PerSection<LayerId> = PerSection::new();
        for (node, section) in found.evaluation.sections().entries() {
            let layer =
                table.sections[node].parent.map_or(LayerId::FIRST, |parent| end_layers[parent]);
            let heads = PathHeads { arriving: section.head_arriving, leaving: section.head_in };
            path.push(PathStep { layer, heads });
            end_layers.push(layers.at(node)[layer].after(found.design.kind_at(node))?);
        }
        Some(Self { table, layers, bounds, budget: budget.clone(), path })
    }

    /// The layer in which the design arrives at a node.
    fn layer(&self, node: NodeId) -> &Layer {
        &self.layers.at(node)[self.path[node].layer]
    }

    fn onward(&self, node: NodeId) -> Onward {
        let choices = &self.table.sections[node];
        let here = self.layer(node);
        let pass = Pass::new(&self.table, &self.layers, 0.0, &self.budget);
        let in_best_pipe = |layer: LayerId| {
            let in_pipe = |slot: usize| pass.in_pipe(&self.bounds, Way { node, layer, slot });
            envelope(&(0..choices.pipes.len()).map(in_pipe).collect::<Vec<_>>())
        };
        let outlets = pass.outflows(node, here).map(|outflow| Decision {
            device: if choices.is_at_source() { None } else { Some(Device::Tank) },
            pipe: self.table.sections[outflow.run.last].pipes[outflow.run.slot].pipe,
            total: outflow.cost + self.bounds.after_outflow(&self.table, outflow),
        });
        Onward {
            pumped: here.after_pump.map_or(Curve::EMPTY, in_best_pipe),
            reduced: here.after_valve.map_or(Curve::EMPTY, in_best_pipe),
            outlet: cheapest(outlets.filter(|way| way.total.is_finite())),
        }
    }

    /// The cost from leaving a node with `head`, in one pipe and towards one layer.
    fn by_gravity(&self, way: Way, head: Head) -> Option<f64> {
        let choices = &self.table.sections[way.node];
        let option = &choices.pipes[way.slot];
        let starts = self.layers.at(choices.end)[way.layer].starts(option)?;
        let ahead = self.bounds.at(choices.end, way.layer).arriving_in(way.slot);
        let heads = NUDGES.iter().map(|nudge| head + nudge).filter(|&head| starts.contains(head));
        let least =
            heads.map(|head| option.cost + ahead.at(head - option.loss)).reduce(f64::min)?;
        least.is_finite().then_some(least)
    }

    /// The best pipe on leaving with `head`, after a device that has this cost.
    fn decide(
        &self,
        node: NodeId,
        head: Head,
        device: Option<Device>,
        cost: f64,
    ) -> Option<Decision> {
        let layer = self.layer(node).after(device.map(Device::kind))?;
        let options = self.table.sections[node].pipes.iter().enumerate();
        cheapest(options.filter_map(|(slot, option)| {
            let to_go = self.by_gravity(Way { node, layer, slot }, head)?;
            Some(Decision { device, pipe: option.pipe, total: cost + to_go })
        }))
    }

    fn row(&self, node: NodeId, head: Head, onward: &Onward) -> Row {
        let choices = &self.table.sections[node];
        let here = self.layer(node);
        let layer = here.through.or(here.after_pump).or(here.after_tank);
        let in_pipe = |slot: usize| self.by_gravity(Way { node, layer: layer?, slot }, head);
        let by_pipe = (0..choices.pipes.len()).map(in_pipe).collect();
        if !self.can_arrive(node, head) {
            return Row { by_pipe, ..Row::default() };
        }
        let (pumped, pumping) = self.with_pump(node, head, onward).unzip();
        let outlet = if self.fills_tank(node, head) { onward.outlet } else { None };
        let through = self.decide(node, head, None, 0.0);
        let ways = [through, pumped, self.with_valve(node, head, onward), outlet];
        Row { by_pipe, pumping, best: cheapest(ways.into_iter().flatten()) }
    }

    fn with_pump(
        &self,
        node: NodeId,
        arriving: Head,
        onward: &Onward,
    ) -> Option<(Decision, Pumping)> {
        let choices = &self.table.sections[node];
        let cost = choices.pump.as_ref()?;
        if choices.wet_well && !self.fills_tank(node, arriving) {
            return None;
        }
        let suction = if choices.wet_well { choices.level } else { arriving };
        let origin = suction - choices.pump_loss;
        let lifts = Heads::new(self.table.lifts.low, self.table.lifts.high + MICROMETRE);
        let lift = best_lift(cost, &onward.pumped.moved(lifts.shifted(origin), -origin, 0.0))?;
        let head = to_metres(lift);
        let station_cost = cost.at(head);
        let way = self.decide(node, origin + lift, Some(Device::Pump { head }), station_cost)?;
        Some((way, Pumping { head, station_cost, total: way.total }))
    }

    fn with_valve(&self, node: NodeId, arriving: Head, onward: &Onward) -> Option<Decision> {
        let cost = self.table.sections[node].valve?;
        let setting =
            best_setting(&onward.reduced.moved(Heads::new(-UNBOUNDED, arriving), 0, 0.0))?;
        self.decide(
            node,
            setting,
            Some(Device::Valve { drop: to_metres(arriving - setting) }),
            cost,
        )
    }

    fn fills_tank(&self, node: NodeId, head: Head) -> bool {
        head + MICROMETRE >= self.table.sections[node].level
    }

    fn can_arrive(&self, node: NodeId, head: Head) -> bool {
        let choices = &self.table.sections[node];
        if choices.is_at_source() {
            (head - choices.level).abs() <= MICROMETRE
        } else {
            head + MICROMETRE >= choices.floor
        }
    }
}

fn unpruned_cost_to_go(table: &Table, layers: &Layers, budget: &Budget) -> Option<Bounds> {
    let coarse = Pass::new(table, layers, first_precision(table), budget);
    if layers.count() * layers::curves_in_a_layer(table) <= FINE_STATES {
        let fine = Pass {
            precision: coarse.precision / FINER,
            prices_changes: true,
            keeps_size_rule: true,
            budget: &budget.for_work(FINE_WORK),
            ..coarse
        };
        if let Ok(bounds) = fine.cost_to_go() {
            return Some(bounds);
        }
    }
    coarse.cost_to_go().ok()
}

fn cheapest(ways: impl Iterator<Item = Decision>) -> Option<Decision> {
    ways.min_by(|a, b| a.total.total_cmp(&b.total))
}

impl Matrices for ExactMatrices {
    fn heads(&self, section: SectionId) -> Option<RangeInclusive<f64>> {
        let choices = &self.table.sections[section];
        let PathHeads { arriving, leaving } = self.path[section].heads;
        let ceiling = choices.pipes.iter().map(|option| option.starts.high).max()?;
        let has_no_limit = ceiling > UNBOUNDED / 2;
        let mut top =
            if has_no_limit { arriving.max(leaving) + OPEN_TOP } else { to_metres(ceiling) };
        if self.table.lifts.high == 0 {
            top = top.min(to_metres(self.table.source));
        }
        let bottom = to_metres(if choices.is_at_source() { choices.level } else { choices.floor });
        Some(bottom.min(arriving).min(leaving)..=top.max(arriving))
    }

    fn path(&self, section: SectionId) -> PathHeads {
        self.path[section].heads
    }

    fn rows(&self, node: NodeId, heads: &[f64]) -> Vec<Row> {
        let onward = self.onward(node);
        heads.iter().map(|&head| self.row(node, to_head(head), &onward)).collect()
    }

    fn cost_to_go(&self, node: NodeId, head: f64) -> Option<f64> {
        let head = to_head(head);
        let curves = &self.bounds.at(node, self.path[node].layer).curves;
        let costs = curves.iter().flat_map(|curve| NUDGES.map(|nudge| curve.at(head + nudge)));
        let least = costs.reduce(f64::min)?;
        (least.is_finite() && self.can_arrive(node, head)).then_some(least)
    }

    fn pipes(&self, section: SectionId) -> Vec<PipeId> {
        self.table.sections[section].pipes.iter().map(|option| option.pipe).collect()
    }
}
