//! The mirror image of the backward recurrence: lower bounds on the cost of all that is not downstream of each node.

use super::chords::chords;
use super::curve::{Curve, Piece, Span};
use super::pass::{ALL_HEADS, Bounds, Pass, State, envelope, valve_step};
use super::sizes::BySize;
use crate::budget::Stop;
use crate::model::SizeRule;
use crate::solve::table::{Head, UNBOUNDED};

/// The water that leaves a node towards one layer, by its head.
#[derive(Clone, Default)]
pub struct Departing {
    /// Free to take any pipe.
    pub any_pipe: Curve,
    /// With no device, by the slot of its arriving pipe, where that matters.
    pub in_pipe: Vec<Curve>,
}

/// The end of an outlet run.
#[derive(Clone, Copy)]
struct Arrival {
    layer: usize,
    slot: usize,
    head: Head,
    cost: f64,
}

impl Pass<'_> {
    pub fn cost_to_come(&self) -> Result<Bounds, Stop> {
        let (table, mut bounds) = (self.table, self.new_bounds());
        for &root in &table.roots {
            let others =
                self.pruning.map_or(0.0, |(rest, _)| rest.at_source(table) - rest.at_root(root));
            bounds.states[root] =
                vec![State::single(Curve::flat((table.source, table.source), others))];
        }
        let mut arrivals: Vec<Vec<Arrival>> = vec![Vec::new(); table.stages.len()];
        for (node, stage) in table.stages.iter().enumerate() {
            let departing = self.departing(&bounds, node);
            self.note_outlets(&bounds, node, &mut arrivals);
            let arrivals = std::mem::take(&mut arrivals[node]);
            let states = self.for_each_layer(stage.end, |layer| {
                self.arrived(node, layer, &departing[layer], &arrivals)
            });
            self.store(&mut bounds, stage.end, states)?;
            for &child in table.fork(stage.end).unwrap_or_default() {
                let states = self.for_each_layer(child, |layer| {
                    self.beside_siblings(&bounds, stage.end, child, layer)
                });
                self.store(&mut bounds, child, states)?;
            }
        }
        Ok(bounds)
    }

    /// A tank leads to the same layer from most others, so only the cheapest way into each counts.
    fn note_outlets(&self, bounds: &Bounds, node: usize, arrivals: &mut [Vec<Arrival>]) {
        let (stage, layers) = (&self.table.stages[node], &self.layers.at[node]);
        let mut cheapest: Vec<(usize, f64)> = Vec::new();
        for (layer, state) in
            bounds.states[node].iter().enumerate().filter(|_| !stage.outlets.is_empty())
        {
            let so_far = state.in_any_pipe().least_within((stage.level, UNBOUNDED));
            match cheapest
                .iter_mut()
                .find(|known| layers[known.0].after_tank == layers[layer].after_tank)
            {
                Some(known) => known.1 = known.1.min(so_far),
                None => cheapest.push((layer, so_far)),
            }
        }
        for (layer, so_far) in cheapest.into_iter().filter(|entry| entry.1.is_finite()) {
            for (outlet, layer, cost) in self.outlets(node, &layers[layer]) {
                arrivals[outlet.last].push(Arrival {
                    layer,
                    slot: outlet.slot,
                    head: outlet.head,
                    cost: so_far + cost,
                });
            }
        }
    }

    /// The state at the start of one branch of a fork, which includes what the other branches cost at least.
    fn beside_siblings(&self, bounds: &Bounds, fork: usize, child: usize, layer: usize) -> State {
        let mut state = bounds.states[fork][layer].clone();
        if let Some((rest, _)) = self.pruning {
            let siblings =
                self.table.fork(fork).into_iter().flatten().filter(|&&other| other != child);
            state = siblings.fold(state, |sum, &other| sum.plus(&rest.states[other][layer]));
        }
        self.stored(state.curves, child, layer)
    }

    /// What leaves a node other than from a free surface, by the layer at the section's end.
    pub fn departing(&self, bounds: &Bounds, node: usize) -> Vec<Departing> {
        let mut departing =
            vec![Departing::default(); self.layers.at[self.table.stages[node].end].len()];
        let moves =
            self.for_each_layer(node, |layer| self.moves(&bounds.states[node][layer], node, layer));
        for (next, way) in moves.into_iter().flatten() {
            let merged = &mut departing[next];
            merged.any_pipe.absorb(way.any_pipe);
            merged.in_pipe.resize(merged.in_pipe.len().max(way.in_pipe.len()), Curve::EMPTY);
            merged
                .in_pipe
                .iter_mut()
                .zip(way.in_pipe)
                .for_each(|(curve, other)| curve.absorb(other));
        }
        departing
    }

    fn moves(&self, state: &State, node: usize, layer: usize) -> Vec<(usize, Departing)> {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][layer]);
        let mut moves = Vec::new();
        if state.span().is_none() {
            return moves;
        }
        let arriving = state.in_any_pipe();
        let for_device = match self.pruning {
            Some((rest, cutoff)) => arriving.pruned(&rest.states[node][layer].with_device, cutoff),
            None => arriving.clone(),
        };
        let freely = |any_pipe: Curve| Departing { any_pipe, in_pipe: Vec::new() };
        if let Some(next) = rules.through.filter(|_| stage.parent.is_some()) {
            let is_free = self.size_rule(node) == SizeRule::Any;
            let any_pipe = if is_free {
                arriving.moved(ALL_HEADS, 0, self.change_cost(node))
            } else {
                Curve::EMPTY
            };
            let in_pipe = if self.remembers_pipe(node) { state.curves.clone() } else { Vec::new() };
            moves.push((next, Departing { any_pipe, in_pipe }));
        }
        if let (Some(cost), Some(next)) = (stage.valve, rules.after_valve) {
            moves.push((next, freely(for_device.after_step(valve_step(cost, 1), ALL_HEADS))));
        }
        if let (Some(cost), Some(next)) = (&stage.pump, rules.pumped) {
            let suction = if stage.wet_well {
                Curve::flat(
                    (stage.level, stage.level),
                    for_device.least_within((stage.level, UNBOUNDED)),
                )
            } else {
                for_device
            };
            if let (Some(from), Some(to)) = (suction.span(), self.wanted_leaving(node, next)) {
                let loss = stage.pump_loss;
                let back = |lift: Piece| Piece {
                    from: loss - lift.to,
                    to: loss - lift.from,
                    cost: lift.at(lift.to),
                    slope: -lift.slope,
                    error: 0.0,
                };
                let lifts =
                    chords(cost, self.lifts(node, from, to), self.chord_precision(), |_| {
                        self.budget.spend(1).is_ok()
                    });
                let steps: Vec<Piece> = lifts.into_iter().rev().map(back).collect();
                moves.push((next, freely(self.after_chords(&suction, &steps, to))));
            }
        }
        moves
    }

    /// The heads with which it is worth leaving a node towards a layer.
    fn wanted_leaving(&self, node: usize, layer: usize) -> Option<Span> {
        let stage = &self.table.stages[node];
        let (from, to) = self.wanted(stage.end, layer)?;
        Some((from, (to + stage.lays.iter().map(|lay| lay.loss).max()?).min(UNBOUNDED)))
    }

    /// The state at the end of the section that starts at `node`.
    fn arrived(
        &self,
        node: usize,
        layer: usize,
        departing: &Departing,
        arrivals: &[Arrival],
    ) -> State {
        let stage = &self.table.stages[node];
        if self.wanted(stage.end, layer).is_none() {
            return State::default();
        }
        let (any_pipe, change) = (self.simplified(&departing.any_pipe), self.change_cost(node));
        let by_size = match self.size_rule(node) {
            SizeRule::Any => BySize::default(),
            rule => BySize::of_arriving(self.table.arriving_lays(node), &departing.in_pipe, rule),
        };
        let parent = stage.parent.filter(|_| change > 0.0).map(|parent| &self.table.stages[parent]);
        let mut curves = vec![Curve::EMPTY; stage.lays.len()];
        for (slot, lay) in stage
            .lays
            .iter()
            .enumerate()
            .filter(|&(slot, _)| self.is_wanted(stage.end, layer, slot))
        {
            let Some(starts) = self.layers.at[stage.end][layer].starts(lay) else { continue };
            let staying = parent.and_then(|parent| departing.in_pipe.get(parent.slot(lay.pipe)?));
            let changing = by_size.meeting(lay.size).map(|at| (by_size.envelope(at), change));
            for (start, cost) in
                staying.into_iter().chain([&any_pipe]).map(|start| (start, 0.0)).chain(changing)
            {
                curves[slot].absorb(start.moved(starts, -lay.loss, lay.cost + cost));
            }
        }
        for arrival in arrivals.iter().filter(|arrival| arrival.layer == layer) {
            curves[arrival.slot].absorb(Curve::flat((arrival.head, arrival.head), arrival.cost));
        }
        self.stored(curves, stage.end, layer)
    }

    /// A state from its curves by slot.
    fn stored(&self, curves: Vec<Curve>, place: usize, layer: usize) -> State {
        if !self.remembers_pipe(place) {
            return State::single(self.thinned(envelope(&curves), place, layer, None));
        }
        let thinned = curves
            .into_iter()
            .enumerate()
            .map(|(slot, curve)| self.thinned(curve, place, layer, Some(slot)));
        let curves: Vec<Curve> = thinned.collect();
        let overall = self.simplified(&envelope(&curves));
        if overall.is_empty() {
            State::default()
        } else {
            State { curves, overall, with_device: Curve::EMPTY }
        }
    }
}
