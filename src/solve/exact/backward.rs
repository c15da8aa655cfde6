//! The paper's recurrence (its equation 12) with no grid: lower bounds on the cost from each node to the deliveries.

use super::chords::chords;
use super::curve::{Curve, Piece, Span};
use super::layers::Layer;
use super::pass::{ALL_HEADS, Bounds, Pass, State, envelope, valve_step};
use super::sizes::BySize;
use crate::budget::Stop;
use crate::model::SizeRule;
use crate::solve::table::{Head, Outlet, Table};

/// The gravity sub-stage: the cost-to-go by the head that leaves a node.
#[derive(Default)]
struct Leaving {
    /// By slot.
    in_pipe: Vec<Curve>,
    by_size: BySize,
    in_best_pipe: Curve,
}

impl Pass<'_> {
    pub fn cost_to_go(&self) -> Result<Bounds, Stop> {
        let mut bounds = self.new_bounds();
        for (node, stage) in self.table.stages.iter().enumerate().rev() {
            if let Some(children) = self.table.fork(stage.end) {
                let states =
                    self.for_each_layer(stage.end, |layer| self.joined(&bounds, children, layer));
                self.store(&mut bounds, stage.end, states)?;
            }
            let leaving =
                self.for_each_layer(stage.end, |layer| self.leaving(&bounds, node, layer));
            let states =
                self.for_each_layer(node, |layer| self.arriving(&bounds, node, layer, &leaving));
            self.store(&mut bounds, node, states)?;
        }
        Ok(bounds)
    }

    /// At a fork the costs of the branches add. A delivery is a fork with none.
    fn joined(&self, bounds: &Bounds, children: &[usize], layer: usize) -> State {
        let nothing = State::single(Curve::flat(ALL_HEADS, 0.0));
        children.iter().fold(nothing, |sum, &child| sum.plus(&bounds.states[child][layer]))
    }

    /// `layer` is the one at the section's end.
    fn leaving(&self, bounds: &Bounds, node: usize, layer: usize) -> Leaving {
        let stage = &self.table.stages[node];
        if bounds.states[stage.end][layer].curves.is_empty() {
            return Leaving::default();
        }
        let in_pipe: Vec<Curve> = (0..stage.lays.len())
            .map(|slot| {
                self.ahead(bounds, node, layer, slot, ALL_HEADS, (0, stage.lays[slot].cost))
            })
            .collect();
        let (by_size, best) = match self.size_rule(node) {
            SizeRule::Any => (BySize::default(), envelope(&in_pipe)),
            rule => {
                let by_size = BySize::of_leaving(&stage.lays, &in_pipe, rule);
                let best = by_size.whole();
                (by_size, best)
            }
        };
        Leaving { in_best_pipe: self.simplified(&best), by_size, in_pipe }
    }

    /// The cost-to-go past a section in one pipe plus `cost`, by the head that leaves its node less `origin`, for heads
    /// in a span. `layer` is the one at the section's end.
    pub fn ahead(
        &self,
        bounds: &Bounds,
        node: usize,
        layer: usize,
        slot: usize,
        span: Span,
        (origin, cost): (Head, f64),
    ) -> Curve {
        let stage = &self.table.stages[node];
        let lay = &stage.lays[slot];
        self.layers.at[stage.end][layer].starts(lay).map_or(Curve::EMPTY, |(lowest, highest)| {
            let ends = (span.0.max(lowest) - lay.loss, span.1.min(highest) - lay.loss);
            bounds.states[stage.end][layer].arriving_in(slot).moved(ends, lay.loss - origin, cost)
        })
    }

    /// The pumping sub-stage and its overlay with the gravity one: the cost-to-go by the head that arrives.
    fn arriving(&self, bounds: &Bounds, node: usize, layer: usize, leaving: &[Leaving]) -> State {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][layer]);
        let wanted = if stage.parent.is_none() {
            Some((stage.level, stage.level))
        } else {
            self.wanted(node, layer)
        };
        let Some(wanted) = wanted else { return State::default() };
        let with_device =
            self.thinned(self.with_device(node, layer, leaving, wanted), node, layer, None);
        let with_tank = Curve::flat(
            (wanted.0.max(stage.level), wanted.1),
            self.cheapest_outlet(bounds, node, rules),
        );
        let through = rules.through.filter(|_| stage.parent.is_some()).map(|next| &leaving[next]);
        let changing_to = |pipes: Option<&Curve>| {
            let mut curve = with_tank.clone();
            pipes
                .into_iter()
                .for_each(|pipes| curve.absorb(pipes.moved(wanted, 0, self.change_cost(node))));
            self.thinned(curve.lower(&with_device), node, layer, None)
        };
        if !self.remembers_pipe(node) {
            let curve = changing_to(through.map(|through| &through.in_best_pipe));
            return if curve.is_empty() {
                State::default()
            } else {
                State { with_device, ..State::single(curve) }
            };
        }

        // What is open to a pipe that changes depends on its size alone. The last entry is for one that cannot.
        let mut changing = vec![None; through.map_or(0, |through| through.by_size.len()) + 1];
        let mut curves = Vec::with_capacity(stage.lays.len());
        for (slot, lay) in self.table.arriving_lays(node).iter().enumerate() {
            let Some((_, highest)) =
                rules.starts(lay).filter(|_| self.is_wanted(node, layer, slot))
            else {
                curves.push(Curve::EMPTY);
                continue;
            };
            let (entry, pipes) = match through {
                Some(through) if self.size_rule(node) == SizeRule::Any => {
                    (0, Some(&through.in_best_pipe))
                }
                _ => through
                    .and_then(|through| {
                        through
                            .by_size
                            .meeting(lay.size)
                            .map(|at| (at, Some(through.by_size.envelope(at))))
                    })
                    .unwrap_or((changing.len() - 1, None)),
            };
            // Not from the pipe's own lowest head: water from an outlet can arrive with less.
            let arrivals = (stage.floor, highest - lay.loss);
            let mut curve =
                changing[entry].get_or_insert_with(|| changing_to(pipes)).moved(arrivals, 0, 0.0);
            if self.change_cost(node) > 0.0 {
                let staying = through
                    .zip(stage.slot(lay.pipe))
                    .and_then(|(through, own)| through.in_pipe.get(own));
                curve = self.thinned(
                    curve.lower(staying.unwrap_or(&Curve::EMPTY)),
                    node,
                    layer,
                    Some(slot),
                );
            }
            curves.push(curve);
        }
        if curves.iter().all(Curve::is_empty) {
            State::default()
        } else {
            State { curves, with_device, overall: Curve::EMPTY }
        }
    }

    /// The cost-to-go with a pump or a valve at the node.
    fn with_device(&self, node: usize, layer: usize, leaving: &[Leaving], wanted: Span) -> Curve {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][layer]);
        let mut best = Curve::EMPTY;
        if let (Some(cost), Some(onward)) =
            (&stage.pump, rules.pumped.map(|next| &leaving[next].in_best_pipe))
            && let Some(discharge) = onward.span()
        {
            let suction = if stage.wet_well {
                (stage.level, stage.level)
            } else {
                (wanted.0.max(stage.floor), wanted.1)
            };
            let net = |lift: Piece| Piece {
                from: lift.from - stage.pump_loss,
                to: lift.to - stage.pump_loss,
                ..lift
            };
            let promising = |lift| {
                let rest = self.pruning.filter(|_| !stage.wet_well);
                self.budget.spend(1 + rest.map_or(0, |_| onward.pieces.len())).is_ok()
                    && rest.is_none_or(|(rest, cutoff)| {
                        !onward
                            .after_step(net(lift), suction)
                            .pruned(rest.states[node][layer].in_any_pipe(), cutoff)
                            .is_empty()
                    })
            };
            let lifts = chords(
                cost,
                self.lifts(node, suction, discharge),
                self.chord_precision(),
                promising,
            );
            best =
                self.after_chords(onward, &lifts.into_iter().map(net).collect::<Vec<_>>(), suction);
            if stage.wet_well {
                best = Curve::flat((wanted.0.max(stage.level), wanted.1), best.at(stage.level));
            }
        }
        if let (Some(cost), Some(next)) = (stage.valve, rules.after_valve) {
            best.absorb(leaving[next].in_best_pipe.after_step(valve_step(cost, -1), wanted));
        }
        best
    }

    /// The cost-to-go when the water leaves a free surface here unpumped: the source, or a new tank.
    fn cheapest_outlet(&self, bounds: &Bounds, node: usize, rules: &Layer) -> f64 {
        let total = |(outlet, layer, cost)| cost + bounds.after_outlet(self.table, outlet, layer);
        self.outlets(node, rules).map(total).fold(f64::INFINITY, f64::min)
    }

    /// Each unpumped run from a free surface at the node, with the layer at its end and its cost with the tank.
    pub fn outlets(
        &self,
        node: usize,
        rules: &Layer,
    ) -> impl Iterator<Item = (&Outlet, usize, f64)> {
        let stage = &self.table.stages[node];
        let (next, tank) = if stage.parent.is_none() {
            (rules.through, Some(0.0))
        } else {
            (rules.after_tank, stage.tank)
        };
        stage.outlets.iter().filter_map(move |outlet| {
            Some((outlet, self.layers.follow(next?, node, outlet.last)?, tank? + outlet.cost))
        })
    }
}

impl Bounds {
    pub fn after_outlet(&self, table: &Table, outlet: &Outlet, layer: usize) -> f64 {
        self.states[table.stages[outlet.last].end][layer].arriving_in(outlet.slot).at(outlet.head)
    }

    /// The cost-to-go of one of the stages that start at the source.
    pub fn at_root(&self, root: usize) -> f64 {
        self.states[root][0].arriving_in(0).least_within(ALL_HEADS)
    }

    /// No design costs less than this, among those that were not pruned.
    pub fn at_source(&self, table: &Table) -> f64 {
        table.roots.iter().map(|&root| self.at_root(root)).sum()
    }
}
