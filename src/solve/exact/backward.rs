//! The paper's recurrence (its equation 12) with no grid: lower bounds on the cost from each node
//! to the deliveries.
//!
//! With F(h) for the cost-to-go at a section's end, the cost on leaving its node with head h is
//!
//! ```text
//! G(h) = least over its pipes of  pipe cost + F(h − loss),   for the h that keep the pipe's limits
//! ```
//!
//! and the cost on arriving at the node with head h is the least of
//!
//! ```text
//! no device   G(h), plus the price of any change of pipe
//! a pump      least over H of  station cost(H) + G(h + H)
//! a valve     valve cost + least over d ≥ 0 of G(h − d)
//! a tank      tank cost + the cheapest way on from its level,   if h reaches that level
//! ```
//!
//! At a fork, the costs of the branches add. The paper calls G its gravity sub-stage, and the
//! choice of a pump its pumping sub-stage.

use super::chords::chords;
use super::curve::{Curve, Piece, envelope};
use super::layers::LayerId;
use super::pass::{Bounds, Outflow, Pass, Pruning, State, valve_step};
use super::sizes::{BySize, Side};
use crate::budget::Stop;
use crate::economics::StationCost;
use crate::model::{IdVec, NodeId, SectionId, SizeRule};
use crate::solve::head::{Head, Heads};
use crate::solve::table::Table;

/// G above, towards one layer at the section's end.
#[derive(Default)]
struct Leaving {
    /// By slot.
    in_pipe: Vec<Curve>,
    /// Empty where no size rule holds.
    by_size: BySize,
    in_best_pipe: Curve,
}

/// The choices at a node that do not depend on the arriving pipe.
struct Devices {
    /// The arriving heads that are worth computing.
    wanted: Heads,
    pump_or_valve: Curve,
    /// From a new tank, or from the source itself.
    outlet_run: Curve,
}

/// Where one pipe's cost-to-go is asked for: see [`Pass::ahead`].
#[derive(Clone, Copy)]
pub struct Way {
    pub node: NodeId,
    /// At the section's end.
    pub layer: LayerId,
    pub slot: usize,
}

impl Pass<'_> {
    pub fn cost_to_go(&self) -> Result<Bounds, Stop> {
        let mut bounds = Bounds::new(self.table);
        for (node, choices) in self.table.sections.entries().rev() {
            let end = choices.end;
            if let Some(children) = self.table.fork(end) {
                let states = self.for_each_layer(end, |layer| joined(&bounds, children, layer));
                self.store(&mut bounds, end, states)?;
            }
            let leaving = self.for_each_layer(end, |layer| self.leaving(&bounds, node, layer));
            let arriving = |layer| self.arriving(&bounds, node, layer, &leaving);
            let states = self.for_each_layer(node.into(), arriving);
            self.store(&mut bounds, node.into(), states)?;
        }
        Ok(bounds)
    }

    /// `layer` is the one at the section's end.
    fn leaving(&self, bounds: &Bounds, node: NodeId, layer: LayerId) -> Leaving {
        let choices = &self.table.sections[node];
        if bounds.at(choices.end, layer).curves.is_empty() {
            return Leaving::default();
        }
        let slots = 0..choices.pipes.len();
        let in_pipe: Vec<Curve> =
            slots.map(|slot| self.in_pipe(bounds, Way { node, layer, slot })).collect();
        let rule = self.size_rule(node);
        if rule == SizeRule::Any {
            let in_best_pipe = self.simplified(&envelope(&in_pipe));
            return Leaving { in_pipe, by_size: BySize::default(), in_best_pipe };
        }
        let by_size = BySize::new(&choices.pipes, &in_pipe, rule, Side::Leaving);
        Leaving { in_best_pipe: self.simplified(&by_size.whole()), in_pipe, by_size }
    }

    /// The cost of a section in one pipe and of all past it, by the head that leaves its node.
    pub fn in_pipe(&self, bounds: &Bounds, way: Way) -> Curve {
        let cost = self.table.sections[way.node].pipes[way.slot].cost;
        self.ahead(bounds, way, Heads::ALL, 0, cost)
    }

    /// The cost-to-go past a section in one pipe, plus `cost`, for the `leaving` heads. It is given
    /// as a function of the leaving head less `origin`.
    pub fn ahead(
        &self,
        bounds: &Bounds,
        way: Way,
        leaving: Heads,
        origin: Head,
        cost: f64,
    ) -> Curve {
        let choices = &self.table.sections[way.node];
        let option = &choices.pipes[way.slot];
        let Some(starts) = self.layers.at(choices.end)[way.layer].starts(option) else {
            return Curve::EMPTY;
        };
        let ends = leaving.overlap(starts).shifted(-option.loss);
        let at_end = bounds.at(choices.end, way.layer).arriving_in(way.slot);
        at_end.moved(ends, option.loss - origin, cost)
    }

    /// The cost-to-go by the head that arrives at a node.
    fn arriving(
        &self,
        bounds: &Bounds,
        node: NodeId,
        layer: LayerId,
        leaving: &IdVec<LayerId, Leaving>,
    ) -> State {
        let choices = &self.table.sections[node];
        let here = &self.layers.at(node)[layer];
        let wanted = if choices.is_at_source() {
            Some(Heads::only(choices.level))
        } else {
            self.wanted(node.into(), layer)
        };
        let Some(wanted) = wanted else { return State::default() };

        let pump_or_valve = self.with_pump_or_valve(node, layer, leaving, wanted);
        let by_outlet = |outflow: Outflow| outflow.cost + bounds.after_outflow(self.table, outflow);
        let cheapest_outflow =
            self.outflows(node, here).map(by_outlet).fold(f64::INFINITY, f64::min);
        let devices = Devices {
            wanted,
            pump_or_valve: self.thinned(pump_or_valve, node.into(), layer, None),
            outlet_run: Curve::flat(wanted.at_least(choices.level), cheapest_outflow),
        };
        // Unpumped water leaves the source only by an outlet run.
        let through = match here.through {
            Some(next) if !choices.is_at_source() => Some(&leaving[next]),
            _ => None,
        };

        let curves = if self.remembers_pipe(node.into()) {
            self.by_arriving_pipe(node, layer, &devices, through)
        } else {
            let any_pipe = through.map(|through| &through.in_best_pipe);
            vec![self.device_or_change(node, layer, &devices, any_pipe)]
        };
        if curves.iter().all(Curve::is_empty) {
            return State::default();
        }
        State { curves, with_device: devices.pump_or_valve, overall: Curve::EMPTY }
    }

    /// The better of a device and of a change to one of the pipes whose envelope is `pipes`.
    fn device_or_change(
        &self,
        node: NodeId,
        layer: LayerId,
        devices: &Devices,
        pipes: Option<&Curve>,
    ) -> Curve {
        let mut curve = devices.outlet_run.clone();
        if let Some(pipes) = pipes {
            curve.absorb(pipes.moved(devices.wanted, 0, self.change_cost(node)));
        }
        self.thinned(curve.lower(&devices.pump_or_valve), node.into(), layer, None)
    }

    /// A curve for each pipe that may arrive. It may stay as it is for nothing, or change as the
    /// size rule allows.
    fn by_arriving_pipe(
        &self,
        node: NodeId,
        layer: LayerId,
        devices: &Devices,
        through: Option<&Leaving>,
    ) -> Vec<Curve> {
        let choices = &self.table.sections[node];
        // What is open to a pipe that changes depends on its size alone, so pipes of one size share
        // the work. The last entry is for those that can meet no pipe.
        let no_pipe = through.map_or(0, |through| through.by_size.len());
        let mut worked_out: Vec<Option<Curve>> = vec![None; no_pipe + 1];

        let mut curves = Vec::with_capacity(choices.pipes.len());
        for (slot, arriving) in self.table.arriving_pipes(node).iter().enumerate() {
            let starts = self.layers.at(node)[layer].starts(arriving);
            let (Some(starts), true) = (starts, self.wants_pipe(node.into(), layer, slot)) else {
                curves.push(Curve::EMPTY);
                continue;
            };
            let (entry, pipes) = match through {
                Some(through) if self.size_rule(node) == SizeRule::Any => {
                    (0, Some(&through.in_best_pipe))
                }
                Some(through) => match through.by_size.meeting(arriving.size) {
                    Some(entry) => (entry, Some(through.by_size.envelope(entry))),
                    None => (no_pipe, None),
                },
                None => (no_pipe, None),
            };
            let changing = worked_out[entry]
                .get_or_insert_with(|| self.device_or_change(node, layer, devices, pipes));
            // The lowest head is the node's and not the pipe's own, since an outlet run can arrive
            // with less than a plain section could.
            let arrivals = Heads::new(choices.floor, starts.high - arriving.loss);
            let mut curve = changing.moved(arrivals, 0, 0.0);
            if self.change_cost(node) > 0.0 {
                let own_slot = choices.slot(arriving.pipe);
                let staying = through.zip(own_slot).and_then(|(way, slot)| way.in_pipe.get(slot));
                let either = curve.lower(staying.unwrap_or(&Curve::EMPTY));
                curve = self.thinned(either, node.into(), layer, Some(slot));
            }
            curves.push(curve);
        }
        curves
    }

    fn with_pump_or_valve(
        &self,
        node: NodeId,
        layer: LayerId,
        leaving: &IdVec<LayerId, Leaving>,
        wanted: Heads,
    ) -> Curve {
        let choices = &self.table.sections[node];
        let here = &self.layers.at(node)[layer];
        let mut best = Curve::EMPTY;
        if let (Some(cost), Some(next)) = (&choices.pump, here.after_pump) {
            best = self.with_pump(node, layer, cost, &leaving[next].in_best_pipe, wanted);
        }
        if let (Some(cost), Some(next)) = (choices.valve, here.after_valve) {
            best.absorb(leaving[next].in_best_pipe.after_step(valve_step(cost), wanted));
        }
        best
    }

    /// `onward` is the cost by the head that leaves the pump.
    fn with_pump(
        &self,
        node: NodeId,
        layer: LayerId,
        cost: &StationCost,
        onward: &Curve,
        wanted: Heads,
    ) -> Curve {
        let choices = &self.table.sections[node];
        let Some(discharge) = onward.span() else { return Curve::EMPTY };
        let suction = if choices.wet_well {
            Heads::only(choices.level)
        } else {
            wanted.at_least(choices.floor)
        };
        let net_of_loss = |lift: Piece| lift.shifted(-choices.pump_loss);

        // A wide chord is split only if some head in it survives pruning. A wet well has one
        // suction head, so its chords are cheap and are not worth the test.
        let pruning = if choices.wet_well { None } else { self.pruning };
        let is_promising = |lift: Piece| {
            let Some(Pruning { rest, cutoff }) = pruning else {
                return self.budget.spend(1).is_ok();
            };
            if self.budget.spend(1 + onward.pieces.len()).is_err() {
                return false;
            }
            let pumped = onward.after_step(net_of_loss(lift), suction);
            !pumped.pruned(rest.at(node, layer).in_any_pipe(), cutoff).is_empty()
        };
        let lifts = self.lifts(node, suction, discharge);
        let gross = chords(cost, lifts, self.chord_precision(), is_promising);
        let steps: Vec<Piece> = gross.into_iter().map(net_of_loss).collect();
        let by_suction = self.after_chords(onward, &steps, suction);
        if choices.wet_well {
            Curve::flat(wanted.at_least(choices.level), by_suction.at(choices.level))
        } else {
            by_suction
        }
    }
}

/// At a fork the costs of the branches add. A delivery has none, so it costs nothing.
fn joined(bounds: &Bounds, children: &[SectionId], layer: LayerId) -> State {
    let nothing = State::single(Curve::flat(Heads::ALL, 0.0));
    children.iter().fold(nothing, |sum, &child| sum.plus(bounds.at(child, layer)))
}

/// What the bounds of a backward pass say.
impl Bounds {
    /// The cost-to-go at the end of an outlet run.
    pub fn after_outflow(&self, table: &Table, outflow: Outflow) -> f64 {
        let run = outflow.run;
        self.at(table.sections[run.last].end, outflow.layer).arriving_in(run.slot).at(run.head)
    }

    /// The cost-to-go of one of the sections that start at the source.
    pub fn at_root(&self, root: SectionId) -> f64 {
        self.at(root, LayerId::FIRST).arriving_in(0).least_within(Heads::ALL)
    }

    /// No design costs less than this, among those that were not pruned.
    pub fn at_source(&self, table: &Table) -> f64 {
        table.roots.iter().map(|&root| self.at_root(root)).sum()
    }
}
