//! The mirror image of the backward recurrence: lower bounds on the **cost-to-come**, which is the
//! cost of all that is not downstream of a vertex, by the head that arrives there.
//!
//! It never gives a design. It lets the next backward pass drop heads, and with no costs at all it
//! shows how far the water can get.

use super::chords::chords;
use super::curve::{Curve, Piece, envelope};
use super::layers::{LayerId, Pumping, PumpingId};
use super::pass::{Bounds, Pass, Pruning, State, valve_step};
use super::sizes::{BySize, Side};
use crate::budget::Stop;

use crate::model::{IdVec, NodeId, PerSection, SizeRule};
use crate::solve::head::{Head, Heads, UNBOUNDED};
use crate::solve::table::VertexId;

/// The cost so far of the water that leaves a node towards one layer, by its head.
#[derive(Clone, Default)]
pub struct Departing {
    /// For water that is free to take any pipe.
    pub any_pipe: Curve,
    /// For water that passes with no device, by the slot of its arriving pipe, where that matters.
    pub in_pipe: Vec<Curve>,
}

impl Departing {
    fn absorb(&mut self, other: Self) {
        self.any_pipe.absorb(other.any_pipe);
        self.in_pipe.resize(self.in_pipe.len().max(other.in_pipe.len()), Curve::EMPTY);
        for (curve, other) in self.in_pipe.iter_mut().zip(other.in_pipe) {
            curve.absorb(other);
        }
    }
}

/// The end of an outlet run, with the cost of all up to there.
#[derive(Clone, Copy)]
struct RunEnd {
    layer: LayerId,
    slot: usize,
    head: Head,
    cost: f64,
}

impl Pass<'_> {
    pub fn cost_to_come(&self) -> Result<Bounds, Stop> {
        let table = self.table;
        let mut bounds = Bounds::new(table);
        for &root in &table.roots {
            let other_roots = match self.pruning {
                Some(Pruning { rest, .. }) => rest.at_source(table) - rest.at_root(root),
                None => 0.0,
            };
            let at_source = Curve::flat(Heads::only(table.source), other_roots);
            bounds.set(root, vec![State::single(at_source)].into());
        }

        // An outlet run may end several sections on, so it waits here for its last.
        let mut waiting: PerSection<Vec<RunEnd>> = IdVec::filled(Vec::new(), table.sections.len());
        for (node, choices) in table.sections.entries() {
            let departing = self.departing(&bounds, node);
            self.start_outlet_runs(&bounds, node, &mut waiting);
            let run_ends = std::mem::take(&mut waiting[node]);
            let arrived = |layer| self.arrived(node, layer, &departing[layer], &run_ends);
            let states = self.for_each_layer(choices.end, arrived);
            self.store(&mut bounds, choices.end, states)?;

            for &child in table.fork(choices.end).unwrap_or_default() {
                let entering = |layer| self.entering_branch(&bounds, choices.end, child, layer);
                let states = self.for_each_layer(child.into(), entering);
                self.store(&mut bounds, child.into(), states)?;
            }
        }
        Ok(bounds)
    }

    fn start_outlet_runs(
        &self,
        bounds: &Bounds,
        node: NodeId,
        waiting: &mut PerSection<Vec<RunEnd>>,
    ) {
        let choices = &self.table.sections[node];
        if choices.outlet_runs.is_empty() {
            return;
        }
        // A tank leads to the same layers from most others, so only the cheapest way into each
        // counts.
        let mut cheapest =
            IdVec::<LayerId, f64>::filled(f64::INFINITY, self.layers.at(choices.end).len());
        for (layer, state) in bounds.layers_at(node).entries() {
            let to_fill = state.in_any_pipe().least_within(Heads::ALL.at_least(choices.level));
            for &next in &self.layers.at(node)[layer].after_surface {
                cheapest[next] = cheapest[next].min(to_fill);
            }
        }
        for (next, &so_far) in cheapest.entries().filter(|(_, cost)| cost.is_finite()) {
            for outflow in self.outflows(node, next) {
                waiting[outflow.run.last].push(RunEnd {
                    layer: outflow.layer,
                    slot: outflow.run.slot,
                    head: outflow.run.head,
                    cost: so_far + outflow.cost,
                });
            }
        }
    }

    /// The state at the start of one branch of a fork. It includes what the other branches cost at
    /// least.
    fn entering_branch(
        &self,
        bounds: &Bounds,
        fork: VertexId,
        child: NodeId,
        layer: LayerId,
    ) -> State {
        let mut state = bounds.at(fork, layer).clone();
        if let Some(Pruning { rest, .. }) = self.pruning {
            for &sibling in self.table.fork(fork).unwrap_or_default() {
                if sibling != child {
                    state = state.plus(rest.at(sibling, layer));
                }
            }
        }
        self.state_from(state.curves, child.into(), layer)
    }

    /// What leaves a node other than by an outlet run, for each layer at the section's end.
    pub fn departing(&self, bounds: &Bounds, node: NodeId) -> IdVec<LayerId, Departing> {
        let end = self.table.sections[node].end;
        let mut departing = IdVec::filled(Departing::default(), self.layers.at(end).len());
        let choices = &self.table.sections[node];
        let pumpings = self.layers.pumpings_at(node);
        let mut into_pumps = IdVec::<PumpingId, Curve>::filled(Curve::EMPTY, pumpings.len());
        for (layer, state) in bounds.layers_at(node).entries() {
            if state.span().is_none() {
                continue;
            }
            let here = &self.layers.at(node)[layer];
            if let Some(next) = here.through {
                departing[next].absorb(self.passing_through(state, node));
            }
            let into_device = match self.pruning {
                Some(Pruning { rest, cutoff }) => {
                    state.in_any_pipe().pruned(&rest.at(node, layer).with_device, cutoff)
                }
                None => state.in_any_pipe().clone(),
            };
            if let Some(cost) = choices.valve {
                let reduced = into_device.after_step(valve_step(cost).reversed(), Heads::ALL);
                for &next in &here.after_valve {
                    departing[next].any_pipe.absorb(reduced.clone());
                }
            }
            let by_suction = if choices.wet_well {
                let to_fill = into_device.least_within(Heads::ALL.at_least(choices.level));
                Curve::flat(Heads::only(choices.level), to_fill)
            } else {
                into_device
            };
            for &id in &here.pumpings {
                into_pumps[id].absorb(by_suction.clone());
            }
        }
        for (id, pumping) in pumpings.entries() {
            let pumped = self.pumped(node, pumping, &into_pumps[id]);
            for &next in &pumping.to {
                departing[next].any_pipe.absorb(pumped.clone());
            }
        }
        departing
    }

    fn passing_through(&self, state: &State, node: NodeId) -> Departing {
        let mut departing = Departing::default();
        if self.size_rule(node) == SizeRule::Any {
            departing.any_pipe = state.in_any_pipe().moved(Heads::ALL, 0, self.change_cost(node));
        }
        if self.remembers_pipe(node.into()) {
            departing.in_pipe = state.curves.clone();
        }
        departing
    }

    /// The cost so far by the head that leaves a pump.
    fn pumped(&self, node: NodeId, pumping: &Pumping, by_suction: &Curve) -> Curve {
        let choices = &self.table.sections[node];
        let wanted = pumping.to.iter().filter_map(|&next| self.wanted_leaving(node, next));
        let (Some(cost), Some(suction), Some(discharge)) =
            (&choices.pump, by_suction.span(), wanted.reduce(Heads::hull))
        else {
            return Curve::EMPTY;
        };
        let lifts = self.useful_lifts(node, pumping.lifts, suction, discharge);
        let gross = chords(cost, lifts, self.chord_precision(), |_| self.budget.spend(1).is_ok());
        // A step goes from the head that is asked about to the one that is known. Here that is from
        // the discharge back to the suction.
        let back = |lift: Piece| lift.shifted(-choices.pump_loss).reversed();
        let steps: Vec<Piece> = gross.into_iter().rev().map(back).collect();
        self.after_chords(by_suction, &steps, discharge)
    }

    /// The heads with which it is worth leaving a node towards a layer.
    fn wanted_leaving(&self, node: NodeId, layer: LayerId) -> Option<Heads> {
        let choices = &self.table.sections[node];
        let at_end = self.wanted(choices.end, layer)?;
        let greatest_loss = choices.pipes.iter().map(|option| option.loss).max()?;
        Some(Heads::new(at_end.low, (at_end.high + greatest_loss).min(UNBOUNDED)))
    }

    /// The state at the end of the section that starts at `node`.
    fn arrived(
        &self,
        node: NodeId,
        layer: LayerId,
        departing: &Departing,
        run_ends: &[RunEnd],
    ) -> State {
        let choices = &self.table.sections[node];
        if self.wanted(choices.end, layer).is_none() {
            return State::default();
        }
        let any_pipe = self.simplified(&departing.any_pipe);
        let change_cost = self.change_cost(node);
        let by_size = match self.size_rule(node) {
            SizeRule::Any => BySize::default(),
            rule => BySize::new(
                self.table.arriving_pipes(node),
                &departing.in_pipe,
                rule,
                Side::Arriving,
            ),
        };

        let mut curves = vec![Curve::EMPTY; choices.pipes.len()];
        for (slot, option) in choices.pipes.iter().enumerate() {
            if !self.wants_pipe(choices.end, layer, slot) {
                continue;
            }
            let Some(starts) = self.layers.at(choices.end)[layer].starts(option) else { continue };
            let mut lay_after = |so_far: &Curve, extra: f64| {
                curves[slot].absorb(so_far.moved(starts, -option.loss, option.cost + extra));
            };
            if change_cost > 0.0
                && let Some(parent) = choices.parent
                && let Some(own_slot) = self.table.sections[parent].slot(option.pipe)
                && let Some(staying) = departing.in_pipe.get(own_slot)
            {
                lay_after(staying, 0.0);
            }
            lay_after(&any_pipe, 0.0);
            if let Some(entry) = by_size.meeting(option) {
                lay_after(by_size.envelope(entry), change_cost);
            }
        }
        for end in run_ends.iter().filter(|end| end.layer == layer) {
            curves[end.slot].absorb(Curve::flat(Heads::only(end.head), end.cost));
        }
        self.state_from(curves, choices.end, layer)
    }

    /// A state as it is stored, from its curves by slot.
    fn state_from(&self, curves: Vec<Curve>, vertex: VertexId, layer: LayerId) -> State {
        if !self.remembers_pipe(vertex) {
            return State::single(self.thinned(envelope(&curves), vertex, layer, None));
        }
        let thinned = |(slot, curve)| self.thinned(curve, vertex, layer, Some(slot));
        let curves: Vec<Curve> = curves.into_iter().enumerate().map(thinned).collect();
        let overall = self.simplified(&envelope(&curves));
        if overall.is_empty() {
            return State::default();
        }
        State { curves, overall, with_device: Curve::EMPTY }
    }
}
