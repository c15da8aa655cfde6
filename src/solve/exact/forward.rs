//! The mirror image of the backward recurrence: lower bounds on the cost from the source to each node.

use super::chords::chords;
use super::curve::{Curve, Piece, Span};
use super::pass::{ALL_HEADS, Bounds, Pass, State, Stop, envelope, valve_step};
use crate::solve::table::{Head, UNBOUNDED};

/// The water that leaves a node towards one layer, by its head.
#[derive(Clone, Default)]
pub struct Departing {
    /// Free to take any pipe.
    pub any_pipe: Curve,
    /// Staying in its pipe, by catalogue pipe, where changes are priced.
    in_pipe: Vec<Curve>,
}

/// The end of an outlet run.
#[derive(Clone, Copy)]
struct Arrival {
    layer: usize,
    pipe: usize,
    head: Head,
    cost: f64,
}

impl Pass<'_> {
    pub fn cost_to_come(&self) -> Result<Bounds, Stop> {
        let last = self.table.stages.len();
        let mut bounds = Bounds { states: vec![Vec::new(); last + 1], size: 0 };
        let source = Curve::flat((self.table.source, self.table.source), 0.0);
        bounds.states[0] = vec![State { curves: vec![source], ..State::default() }];
        let mut arrivals: Vec<Vec<Arrival>> = vec![Vec::new(); last + 1];
        for node in 0..last {
            let departing = self.departing(&bounds, node);
            for (state, rules) in bounds.states[node].iter().zip(&self.layers.at[node]) {
                let so_far = state.in_any_pipe().least_within((self.table.stages[node].level, UNBOUNDED));
                for (outlet, layer, cost) in self.outlets(node, rules).take_while(|_| so_far.is_finite()) {
                    arrivals[outlet.end].push(Arrival {
                        layer,
                        pipe: outlet.pipe,
                        head: outlet.head,
                        cost: so_far + cost,
                    });
                }
            }
            let arrivals = std::mem::take(&mut arrivals[node + 1]);
            let states = self.for_each_layer(node + 1, |layer| self.arrived(node, layer, &departing[layer], &arrivals));
            self.store(&mut bounds, node + 1, states)?;
        }
        Ok(bounds)
    }

    /// What leaves a node other than from a free surface, by the layer at the next node.
    pub fn departing(&self, bounds: &Bounds, node: usize) -> Vec<Departing> {
        let mut departing = vec![Departing::default(); self.layers.at[node + 1].len()];
        let moves = self.for_each_layer(node, |layer| self.moves(&bounds.states[node][layer], node, layer));
        for (next, way) in moves.into_iter().flatten() {
            let merged = &mut departing[next];
            merged.any_pipe.absorb(way.any_pipe);
            merged.in_pipe.resize(merged.in_pipe.len().max(way.in_pipe.len()), Curve::EMPTY);
            merged.in_pipe.iter_mut().zip(way.in_pipe).for_each(|(curve, other)| curve.absorb(other));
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
            Some((rest, cutoff)) => arriving.pruned(&rest.state(node, layer).with_device, cutoff),
            None => arriving.clone(),
        };
        if let Some(next) = rules.through.filter(|_| node > 0) {
            let mut way = Departing::default();
            if stage.may_pass {
                way.any_pipe = arriving.moved(ALL_HEADS, 0, self.change_cost);
                way.in_pipe = if self.prices_changes_at(node) { state.curves.clone() } else { Vec::new() };
            }
            if let Some(cost) = stage.valve {
                way.any_pipe.absorb(for_device.after_step(valve_step(cost, 1), ALL_HEADS));
            }
            moves.push((next, way));
        }
        if let (Some(cost), Some(next)) = (&stage.pump, rules.pumped) {
            let suction = if stage.wet_well {
                Curve::flat((stage.level, stage.level), for_device.least_within((stage.level, UNBOUNDED)))
            } else {
                for_device
            };
            let mut way = Departing::default();
            if let (Some(from), Some(to)) = (suction.span(), self.wanted_leaving(node, next)) {
                let back =
                    |lift: Piece| Piece { from: -lift.to, to: -lift.from, cost: lift.at(lift.to), slope: -lift.slope };
                let lifts = chords(cost, self.lifts(from, to), self.chord_precision(), |_| true);
                way.any_pipe =
                    envelope(&lifts.into_iter().map(|lift| suction.after_step(back(lift), to)).collect::<Vec<_>>());
            }
            moves.push((next, way));
        }
        moves
    }

    /// The heads with which it is worth leaving a node towards a layer.
    fn wanted_leaving(&self, node: usize, layer: usize) -> Option<Span> {
        let (from, to) = self.wanted(node + 1, layer)?;
        let losses = self.table.stages[node].lays.iter().map(|lay| lay.loss);
        Some((from, (to + losses.max()?).min(UNBOUNDED)))
    }

    /// The state at the end of the section that starts at `node`.
    fn arrived(&self, node: usize, layer: usize, departing: &Departing, arrivals: &[Arrival]) -> State {
        if self.wanted(node + 1, layer).is_none() {
            return State::default();
        }
        let any_pipe = self.simplified(&departing.any_pipe);
        let mut curves = vec![Curve::EMPTY; self.table.pipe_count];
        for lay in &self.table.stages[node].lays {
            if self.layers.at[node + 1][layer].allows(lay) && self.is_wanted(node + 1, layer, lay.pipe) {
                for start in departing.in_pipe.get(lay.pipe).into_iter().chain([&any_pipe]) {
                    curves[lay.pipe].absorb(start.moved((lay.lowest, lay.highest), -lay.loss, lay.cost));
                }
            }
        }
        for arrival in arrivals.iter().filter(|arrival| arrival.layer == layer) {
            curves[arrival.pipe].absorb(Curve::flat((arrival.head, arrival.head), arrival.cost));
        }
        if !self.prices_changes_at(node + 1) {
            return State { curves: vec![self.thinned(envelope(&curves), node + 1, layer, None)], ..State::default() };
        }
        let curves: Vec<Curve> = curves
            .into_iter()
            .enumerate()
            .map(|(pipe, curve)| self.thinned(curve, node + 1, layer, Some(pipe)))
            .collect();
        let overall = self.simplified(&envelope(&curves));
        if overall.is_empty() { State::default() } else { State { curves, overall, with_device: Curve::EMPTY } }
    }
}
