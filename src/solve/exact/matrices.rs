//! The exact method's stage matrices.
//!
//! The search's own curves are pruned to a narrow band of heads. The matrices show every head, so
//! they take one more backward pass with no pruning, and read it along the design's own layers.

use super::audit;
use super::backward::Way;
use super::best_head::{best_lift, best_setting};
use super::curve::{Curve, envelope};
use super::layers::{self, History, Layer, LayerId, Layers, PumpingId};
use super::memory::{AtRest, Lean, Memory};
use super::pass::{Bounds, Pass};
use super::rounds::first_precision;
use crate::budget::Budget;
use crate::model::{Design, Device, DeviceKind, NodeId, PerSection, PipeId, SectionId};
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
    /// The cost-to-go in the best pipe by the head that leaves a pump, for each of the layer's
    /// pumpings.
    pumped: Vec<Curve>,
    /// The same for a valve.
    reduced: Curve,
    /// The best outlet run.
    outlet: Option<Decision>,
}

impl ExactMatrices {
    pub fn new(table: Table, found: &Found, budget: &Budget) -> Option<Self> {
        let design = &found.design;
        let memory = memory_for(&table, design);
        let layers =
            Layers::new(&table, &memory, Lean::Safe, None, layers::room_for(&table, budget))?;
        let bounds = unpruned_cost_to_go(&table, &layers, budget)?;

        let static_levels = audit::static_levels(&table, design);
        let shut_off_levels = audit::shut_off_levels(&table, design);
        let mut path = PerSection::new();
        let mut end_layers: PerSection<LayerId> = PerSection::new();
        for (node, section) in found.evaluation.sections().entries() {
            let choices = &table.sections[node];
            let layer = choices.parent.map_or(LayerId::FIRST, |parent| end_layers[parent]);
            let heads = PathHeads { arriving: section.head_arriving, leaving: section.head_in };
            path.push(PathStep { layer, heads });
            let is_the_designs = |history: History| {
                (memory.at_rest != AtRest::Whole || history.static_level == static_levels[node])
                    && shut_off_levels[node].is_none_or(|level| history.shut_off.contains(level))
            };
            let onward = layers_after(&table, &layers, node, layer, design.kind_at(node));
            let mut onward = onward.into_iter();
            end_layers
                .push(onward.find(|&next| is_the_designs(layers.at(choices.end)[next].history))?);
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
        let in_best_pipe = |layers: &[LayerId]| {
            let ways = self.ways(node, layers);
            envelope(&ways.map(|way| pass.in_pipe(&self.bounds, way)).collect::<Vec<_>>())
        };
        let pumpings = here.pumpings.iter().map(|&id| &self.layers.pumpings_at(node)[id]);
        let outflows = here.after_surface.iter().flat_map(|&next| pass.outflows(node, next));
        let outlets = outflows.map(|outflow| Decision {
            device: if choices.is_at_source() { None } else { Some(Device::Tank) },
            pipe: self.table.sections[outflow.run.last].pipes[outflow.run.slot].pipe,
            total: outflow.cost + self.bounds.after_outflow(&self.table, outflow),
        });
        Onward {
            pumped: pumpings.map(|pumping| in_best_pipe(&pumping.to)).collect(),
            reduced: in_best_pipe(&here.after_valve),
            outlet: cheapest(outlets.filter(|way| way.total.is_finite())),
        }
    }

    /// Each of a section's pipes, towards each of some layers.
    fn ways(&self, node: NodeId, layers: &[LayerId]) -> impl Iterator<Item = Way> {
        let slots = 0..self.table.sections[node].pipes.len();
        layers
            .iter()
            .flat_map(move |&layer| slots.clone().map(move |slot| Way { node, layer, slot }))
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
        layers: &[LayerId],
        head: Head,
        device: Option<Device>,
        cost: f64,
    ) -> Option<Decision> {
        cheapest(self.ways(node, layers).filter_map(|way| {
            let pipe = self.table.sections[node].pipes[way.slot].pipe;
            Some(Decision { device, pipe, total: cost + self.by_gravity(way, head)? })
        }))
    }

    fn row(&self, node: NodeId, head: Head, onward: &Onward) -> Row {
        let choices = &self.table.sections[node];
        let after =
            |kind| layers_after(&self.table, &self.layers, node, self.path[node].layer, kind);
        let unpumped = after(None);
        let mut shown =
            [None, Some(DeviceKind::Pump), Some(DeviceKind::Tank)].into_iter().map(after);
        let shown = shown.find(|layers| !layers.is_empty()).unwrap_or_default();
        let in_pipe = |slot: usize| {
            let costs =
                shown.iter().filter_map(|&layer| self.by_gravity(Way { node, layer, slot }, head));
            costs.reduce(f64::min)
        };
        let by_pipe = (0..choices.pipes.len()).map(in_pipe).collect();
        if !self.can_arrive(node, head) {
            return Row { by_pipe, ..Row::default() };
        }
        let (pumped, pumping) = self.with_pump(node, head, onward).unzip();
        let outlet = if self.fills_tank(node, head) { onward.outlet } else { None };
        let through = self.decide(node, &unpumped, head, None, 0.0);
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
        let best_of = |(&id, by_head): (&PumpingId, &Curve)| {
            let pumping = &self.layers.pumpings_at(node)[id];
            let lifts = Heads::new(pumping.lifts.low, pumping.lifts.high + MICROMETRE);
            let lift = best_lift(cost, &by_head.moved(lifts.shifted(origin), -origin, 0.0))?;
            let head = to_metres(lift);
            let station_cost = cost.at(head);
            let way = self.decide(
                node,
                &pumping.to,
                origin + lift,
                Some(Device::Pump { head }),
                station_cost,
            )?;
            Some((way, Pumping { head, station_cost, total: way.total }))
        };
        let ways = self.layer(node).pumpings.iter().zip(&onward.pumped).filter_map(best_of);
        ways.min_by(|(a, _), (b, _)| a.total.total_cmp(&b.total))
    }

    fn with_valve(&self, node: NodeId, arriving: Head, onward: &Onward) -> Option<Decision> {
        let cost = self.table.sections[node].valve?;
        let setting =
            best_setting(&onward.reduced.moved(Heads::new(-UNBOUNDED, arriving), 0, 0.0))?;
        self.decide(
            node,
            &self.layer(node).after_valve,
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

/// Enough memory to tell the design from cheaper ones that do not hold. The stage of low flow is
/// left out, since the matrices are those of the peak.
fn memory_for(table: &Table, design: &Design) -> Memory {
    let mut memory = Memory::first(table);
    if memory.at_rest == AtRest::Upstream {
        memory.at_rest = AtRest::Whole;
    }
    if table.shut_off_ratio.is_some() {
        let levels = audit::shut_off_levels(table, design);
        memory.shut_off_cuts =
            levels.iter().flatten().map(|level| level + MICROMETRE / 10).collect();
        memory.shut_off_cuts.sort_unstable();
        memory.shut_off_cuts.dedup();
    }
    memory.counts_stations = table.max_stations.is_some();
    memory
}

/// The layers at a section's end to which a kind of device, or none, can lead.
fn layers_after(
    table: &Table,
    layers: &Layers,
    node: NodeId,
    layer: LayerId,
    device: Option<DeviceKind>,
) -> Vec<LayerId> {
    let here = &layers.at(node)[layer];
    match device {
        // At the source, water with no device leaves a free surface.
        None if table.sections[node].is_at_source() => here.after_surface.clone(),
        None => here.through.into_iter().collect(),
        Some(DeviceKind::Tank) => here.after_surface.clone(),
        Some(DeviceKind::Valve) => here.after_valve.clone(),
        Some(DeviceKind::Pump) => here
            .pumpings
            .iter()
            .flat_map(|&id| layers.pumpings_at(node)[id].to.iter().copied())
            .collect(),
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
