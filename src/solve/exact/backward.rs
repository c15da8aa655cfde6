//! The paper's recurrence (its equation 12) with no grid: lower bounds on the cost from each node to the delivery.

use super::chords::chords;
use super::curve::{Curve, Span};
use super::layers::Layer;
use super::pass::{ALL_HEADS, Bounds, Pass, State, Stop, envelope, valve_step};
use crate::solve::table::{Head, Lay, Outlet};

/// The gravity sub-stage: the cost-to-go by the head that leaves a node.
#[derive(Default)]
struct Leaving {
    /// By catalogue pipe.
    in_pipe: Vec<Curve>,
    in_best_pipe: Curve,
}

impl Pass<'_> {
    pub fn cost_to_go(&self) -> Result<Bounds, Stop> {
        let last = self.table.stages.len();
        let mut bounds = Bounds { states: vec![Vec::new(); last + 1], size: 0 };
        let delivered = State { curves: vec![Curve::flat(ALL_HEADS, 0.0)], ..State::default() };
        bounds.states[last] = vec![delivered; self.layers.at[last].len()];
        for node in (0..last).rev() {
            let leaving = self.for_each_layer(node + 1, |layer| self.leaving(&bounds, node, layer));
            let states = self.for_each_layer(node, |layer| self.arriving(&bounds, node, layer, &leaving));
            self.store(&mut bounds, node, states)?;
        }
        Ok(bounds)
    }

    /// `layer` is the one at the section's end.
    fn leaving(&self, bounds: &Bounds, node: usize, layer: usize) -> Leaving {
        let (ahead, rules) = (&bounds.states[node + 1][layer], &self.layers.at[node + 1][layer]);
        if ahead.curves.is_empty() {
            return Leaving::default();
        }
        let mut in_pipe = vec![Curve::EMPTY; self.table.pipe_count];
        for lay in self.table.stages[node].lays.iter().filter(|lay| rules.allows(lay)) {
            let ends = (lay.lowest - lay.loss, lay.highest - lay.loss);
            in_pipe[lay.pipe] = ahead.arriving_in(lay.pipe).moved(ends, lay.loss, lay.cost);
        }
        Leaving { in_best_pipe: envelope(&in_pipe).simplified(self.precision), in_pipe }
    }

    /// The pumping sub-stage and its overlay with the gravity one: the cost-to-go by the head that arrives.
    fn arriving(&self, bounds: &Bounds, node: usize, layer: usize, leaving: &[Leaving]) -> State {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][layer]);
        let wanted = if node == 0 { Some((stage.level, stage.level)) } else { self.wanted(node, layer) };
        let Some(wanted) = wanted else { return State::default() };
        let with_device = self.thinned(self.with_device(node, layer, leaving, wanted), node, layer, None);

        let above_surface = (wanted.0.max(stage.level), wanted.1);
        let mut any_pipe = Curve::flat(above_surface, self.cheapest_outlet(bounds, node, rules));
        let through = rules.through.filter(|_| node > 0 && stage.may_pass).map(|next| &leaving[next]);
        if let Some(through) = through {
            any_pipe.absorb(through.in_best_pipe.moved(wanted, 0, self.change_cost));
        }
        any_pipe = any_pipe.lower(&with_device);
        if any_pipe.is_empty() {
            return State::default();
        }
        if !self.prices_changes_at(node) {
            return State {
                curves: vec![self.thinned(any_pipe, node, layer, None)],
                with_device,
                overall: Curve::EMPTY,
            };
        }
        let any_pipe = self.thinned(any_pipe, node, layer, None);
        let arriving_in = |pipe: usize| {
            let lay = self.table.stages[node - 1].lay(pipe);
            let Some(lay) = lay.filter(|lay| rules.allows(lay) && self.is_wanted(node, layer, pipe)) else {
                return Curve::EMPTY;
            };
            // Not from the pipe's own lowest head: water from an outlet can arrive with less.
            let mut curve = any_pipe.moved((stage.floor, lay.highest - lay.loss), 0, 0.0);
            if let Some(staying) = through.and_then(|through| through.in_pipe.get(pipe)) {
                curve = curve.lower(staying);
            }
            self.thinned(curve, node, layer, Some(pipe))
        };
        let curves = (0..self.table.pipe_count).map(arriving_in).collect();
        State { curves, with_device, overall: Curve::EMPTY }
    }

    /// The cost-to-go with a pump or a valve at the node.
    fn with_device(&self, node: usize, layer: usize, leaving: &[Leaving], wanted: Span) -> Curve {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][layer]);
        let mut best = Curve::EMPTY;
        if let (Some(cost), Some(next)) = (&stage.pump, rules.pumped)
            && let Some(discharge) = leaving[next].in_best_pipe.span()
        {
            let suction =
                if stage.wet_well { (stage.level, stage.level) } else { (wanted.0.max(stage.floor), wanted.1) };
            let pumped = |lift| leaving[next].in_best_pipe.after_step(lift, suction);
            let promising = |lift| match self.pruning.filter(|_| !stage.wet_well) {
                Some((rest, cutoff)) => !pumped(lift).pruned(rest.state(node, layer).in_any_pipe(), cutoff).is_empty(),
                None => true,
            };
            let lifts = chords(cost, self.lifts(suction, discharge), self.chord_precision(), promising);
            best = envelope(&lifts.into_iter().map(pumped).collect::<Vec<_>>());
            if stage.wet_well {
                best = Curve::flat((wanted.0.max(stage.level), wanted.1), best.at(stage.level));
            }
        }
        if let (Some(cost), Some(next)) = (stage.valve, rules.through) {
            best.absorb(leaving[next].in_best_pipe.after_step(valve_step(cost, -1), wanted));
        }
        best
    }

    /// The cost-to-go when the water leaves a free surface here unpumped: the source, or a new tank.
    fn cheapest_outlet(&self, bounds: &Bounds, node: usize, rules: &Layer) -> f64 {
        self.outlets(node, rules)
            .map(|(outlet, layer, cost)| {
                cost + bounds.states[outlet.end][layer].arriving_in(outlet.pipe).at(outlet.head)
            })
            .fold(f64::INFINITY, f64::min)
    }

    /// Each unpumped run from a free surface at the node, with the layer at its end and its cost with the tank.
    pub fn outlets(&self, node: usize, rules: &Layer) -> impl Iterator<Item = (&Outlet, usize, f64)> {
        let stage = &self.table.stages[node];
        let (next, tank) =
            if node == 0 { (rules.through, stage.may_pass.then_some(0.0)) } else { (rules.after_tank, stage.tank) };
        stage.outlets.iter().filter_map(move |outlet| {
            Some((outlet, self.layers.follow(next?, node + 1, outlet.end)?, tank? + outlet.cost))
        })
    }
}

impl Bounds {
    /// The cost-to-go past a section in one pipe, by the head that leaves its node less `origin`, for heads in a span.
    pub fn ahead(&self, node: usize, layer: usize, lay: &Lay, (from, to): Span, origin: Head) -> Curve {
        let ends = (from.max(lay.lowest) - lay.loss, to.min(lay.highest) - lay.loss);
        self.state(node + 1, layer).arriving_in(lay.pipe).moved(ends, lay.loss - origin, 0.0)
    }

    /// No design costs less than this, among those that were not pruned.
    pub fn at_source(&self) -> f64 {
        self.states[0][0].arriving_in(0).least_within(ALL_HEADS)
    }
}
