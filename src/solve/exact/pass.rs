//! One sweep along the line: what the backward and the forward recurrence share.

use super::curve::{Curve, NeighbourSlopes, Piece};
use super::layers::{LayerId, Layers};
use crate::budget::{Budget, Stop};
use crate::model::{IdVec, NodeId, SizeRule};
use crate::solve::head::{Head, Heads, UNBOUNDED};
use crate::solve::table::{OutletRun, Table, VertexId};
use rayon::prelude::*;
use std::ops::Range;

/// With fewer layers at a node than this, a second thread costs more than it saves.
const PARALLEL_LAYERS: usize = 8;
/// Each section may lower a curve by the whole precision, and on a long line those errors add up.
/// So on a line of more than this many sections, a part of the error so far counts against the
/// next: half of it on 400 sections, and nine tenths on 2,000.
const FRESH_SECTIONS: f64 = 200.0;
/// How many holes a curve of the first round may have.
const FIRST_MAX_HOLES: usize = 2000;

/// Lower bounds on the cost of one part of the line, by the head with which the water arrives at
/// a vertex in one layer.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// One curve for each slot of the arriving pipe where that matters, and otherwise one for all.
    pub curves: Vec<Curve>,
    /// Cost-to-go only: the cost when a pump or a valve stands here.
    pub with_device: Curve,
    /// Cost-to-come only: the envelope of `curves`, where there are several.
    pub overall: Curve,
}

impl State {
    pub fn single(curve: Curve) -> Self {
        Self { curves: vec![curve], ..Self::default() }
    }

    /// The sum, for each arriving pipe.
    pub fn plus(&self, other: &Self) -> Self {
        if self.curves.is_empty() || other.curves.is_empty() {
            return Self::default();
        }
        let slots = 0..self.curves.len().max(other.curves.len());
        let sums = slots.map(|slot| self.arriving_in(slot).plus(other.arriving_in(slot)));
        Self { curves: sums.collect(), ..Self::default() }
    }

    pub fn arriving_in(&self, slot: usize) -> &Curve {
        static EMPTY: Curve = Curve::EMPTY;
        match &self.curves[..] {
            [for_all] => for_all,
            curves => curves.get(slot).unwrap_or(&EMPTY),
        }
    }

    pub fn in_any_pipe(&self) -> &Curve {
        if let [only] = &self.curves[..] { only } else { &self.overall }
    }

    /// The least range that holds every head with a cost.
    pub fn span(&self) -> Option<Heads> {
        self.curves.iter().filter_map(Curve::span).reduce(Heads::hull)
    }

    /// The room that it takes, in pieces. An empty curve counts as one.
    fn size(&self) -> usize {
        let curves = self.curves.iter().chain([&self.with_device, &self.overall]);
        curves.map(|curve| 1 + curve.pieces.len()).sum()
    }
}

/// The states of a whole pass.
#[derive(Debug, Default)]
pub struct Bounds {
    states: IdVec<VertexId, IdVec<LayerId, State>>,
    /// How many pieces they hold.
    pub size: usize,
}

impl Bounds {
    pub fn new(table: &Table) -> Self {
        Self { states: IdVec::filled(IdVec::new(), table.vertex_count()), size: 0 }
    }

    pub fn at(&self, vertex: impl Into<VertexId>, layer: LayerId) -> &State {
        &self.states[vertex.into()][layer]
    }

    pub fn layers_at(&self, vertex: impl Into<VertexId>) -> &IdVec<LayerId, State> {
        &self.states[vertex.into()]
    }

    /// Sets a vertex's states without counting them.
    pub fn set(&mut self, vertex: impl Into<VertexId>, states: IdVec<LayerId, State>) {
        self.states[vertex.into()] = states;
    }
}

/// What lets a pass drop heads.
#[derive(Clone, Copy)]
pub struct Pruning<'a> {
    /// The bounds from the other end of the line.
    pub rest: &'a Bounds,
    /// The total cost above which a head is of no interest.
    pub cutoff: f64,
}

/// An outlet run that the water may take from a node.
#[derive(Clone, Copy)]
pub struct Outflow<'a> {
    pub run: &'a OutletRun,
    /// At the run's end.
    pub layer: LayerId,
    /// Of the run and of its tank.
    pub cost: f64,
}

/// The settings of one sweep.
///
/// `precision`, `max_holes` and `grain` each trade a tight bound for small curves, and are
/// independent. The first limits how deep a corner may be cut, the second how many separate ranges
/// of head are kept, and the third how narrow a detail. None can make the bound untrue.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub table: &'a Table,
    pub layers: &'a Layers,
    /// How far under the true cost a section may put its curves.
    pub precision: f64,
    /// A pass may leave out the price of a change of pipe, and the size rule. It then needs one
    /// curve for a state and not one for each pipe, and its bound is weaker but still true.
    pub prices_changes: bool,
    pub keeps_size_rule: bool,
    /// Added for each change of pipe, to prefer tidy designs.
    pub penalty: f64,
    pub pruning: Option<Pruning<'a>>,
    /// How many holes a curve may have.
    pub max_holes: usize,
    /// Detail narrower than this share of a curve's span is smoothed away. It is only for bounds
    /// that guide no beam.
    pub grain: f64,
    pub budget: &'a Budget,
}

impl<'a> Pass<'a> {
    /// A pass that prunes nothing and lets pipes change freely.
    pub fn new(table: &'a Table, layers: &'a Layers, precision: f64, budget: &'a Budget) -> Self {
        Self {
            table,
            layers,
            precision,
            prices_changes: false,
            keeps_size_rule: false,
            penalty: 0.0,
            pruning: None,
            max_holes: FIRST_MAX_HOLES,
            grain: 0.0,
            budget,
        }
    }

    /// What this pass charges for a change of pipe at a node.
    pub fn change_cost(&self, node: NodeId) -> f64 {
        match self.table.sections[node].change_cost {
            Some(cost) if self.prices_changes => cost + self.penalty,
            _ => 0.0,
        }
    }

    /// The size rule that this pass keeps at a node.
    pub fn size_rule(&self, node: NodeId) -> SizeRule {
        if self.keeps_size_rule { self.table.sections[node].size_rule } else { SizeRule::Any }
    }

    /// Whether the arriving pipe matters at a vertex.
    pub fn remembers_pipe(&self, vertex: VertexId) -> bool {
        let matters_at =
            |node| self.change_cost(node) > 0.0 || self.size_rule(node) != SizeRule::Any;
        match self.table.fork(vertex) {
            Some(children) => children.iter().copied().any(matters_at),
            None => matters_at(NodeId::new(vertex.index())),
        }
    }

    /// The heads worth computing at a vertex.
    pub fn wanted(&self, vertex: VertexId, layer: LayerId) -> Option<Heads> {
        match self.pruning {
            Some(pruning) => pruning.rest.at(vertex, layer).span(),
            None => Some(Heads::ALL),
        }
    }

    /// Whether a pipe is worth computing at a vertex.
    pub fn wants_pipe(&self, vertex: VertexId, layer: LayerId, slot: usize) -> bool {
        self.pruning.is_none_or(|by| !by.rest.at(vertex, layer).arriving_in(slot).is_empty())
    }

    /// A curve as it is stored: pruned and simplified. `slot` is that of the arriving pipe, if the
    /// curve is for one pipe.
    pub fn thinned(
        &self,
        mut curve: Curve,
        vertex: VertexId,
        layer: LayerId,
        slot: Option<usize>,
    ) -> Curve {
        if let Some(Pruning { rest, cutoff }) = self.pruning
            && !curve.is_empty()
        {
            let state = rest.at(vertex, layer);
            let other_side = slot.map_or(state.in_any_pipe(), |slot| state.arriving_in(slot));
            curve = curve.pruned(other_side, cutoff);
        }
        curve.bridge_holes(self.max_holes);
        self.simplified(&curve)
    }

    pub fn simplified(&self, curve: &Curve) -> Curve {
        let Some(span) = curve.span() else { return Curve::EMPTY };
        let grain = ((span.high - span.low) as f64 * self.grain) as Head;
        let error_carried = (1.0 - FRESH_SECTIONS / self.table.sections.len() as f64).max(0.0);
        curve.simplified(self.precision, grain, error_carried)
    }

    /// The pump heads among `lifts` that can take a head in `suction` to one in `discharge` at a
    /// node.
    pub fn useful_lifts(
        &self,
        node: NodeId,
        lifts: Heads,
        suction: Heads,
        discharge: Heads,
    ) -> Heads {
        let net = Heads::new(discharge.low - suction.high, discharge.high - suction.low);
        lifts.overlap(net.shifted(self.table.sections[node].pump_loss))
    }

    /// How far under a station's cost its chords may lie.
    pub fn chord_precision(&self) -> f64 {
        self.precision / 2.0
    }

    /// The least of [`Curve::after_chord`] over a station's chords, which come in order. If the
    /// budget runs out the result is incomplete, and [`Self::store`] then ends the pass.
    pub fn after_chords(&self, curve: &Curve, chords: &[Piece], wanted: Heads) -> Curve {
        self.after_some_chords(curve, chords, 0..chords.len(), wanted)
    }

    /// The envelopes are merged in pairs, so that no piece is copied once for each chord.
    fn after_some_chords(
        &self,
        curve: &Curve,
        chords: &[Piece],
        some: Range<usize>,
        wanted: Heads,
    ) -> Curve {
        if some.len() > 1 {
            let middle = some.start + some.len() / 2;
            let mut lowest = self.after_some_chords(curve, chords, some.start..middle, wanted);
            lowest.absorb(self.after_some_chords(curve, chords, middle..some.end, wanted));
            return lowest;
        }
        let Some(&chord) = chords.get(some.start) else { return Curve::EMPTY };
        if self.budget.spend(1 + curve.pieces.len() / 4).is_err() {
            return Curve::EMPTY;
        }
        let before = chords[..some.start].last().filter(|before| before.to == chord.from);
        let after = chords.get(some.end).filter(|after| after.from == chord.to);
        let neighbours = NeighbourSlopes {
            before: before.map(|chord| chord.slope),
            after: after.map(|chord| chord.slope),
        };
        curve.after_chord(chord, neighbours, wanted)
    }

    /// Each way to leave a node unpumped from a free surface, which is the source or a new tank,
    /// towards one layer at the end of its first section.
    pub fn outflows(
        &self,
        node: NodeId,
        first: LayerId,
    ) -> impl Iterator<Item = Outflow<'a>> + use<'a> {
        let Self { table, layers, .. } = *self;
        let choices = &table.sections[node];
        let tank_cost = choices.tank.unwrap_or(0.0);
        choices.outlet_runs.iter().filter_map(move |run| {
            let layer = layers.follow(table, node, first, run)?;
            Some(Outflow { run, layer, cost: tank_cost + run.cost })
        })
    }

    /// Adds a vertex's states to the bounds, and says whether the pass may go on.
    pub fn store(
        &self,
        bounds: &mut Bounds,
        vertex: VertexId,
        states: IdVec<LayerId, State>,
    ) -> Result<(), Stop> {
        let size: usize = states.iter().map(State::size).sum();
        bounds.size += size;
        bounds.set(vertex, states);
        if bounds.size > self.budget.pieces {
            return Err(Stop::OutOfMemory);
        }
        self.budget.spend(size)
    }

    pub fn for_each_layer<T: Send>(
        &self,
        vertex: VertexId,
        compute: impl Fn(LayerId) -> T + Sync + Send,
    ) -> IdVec<LayerId, T> {
        let count = self.layers.at(vertex).len();
        if count < PARALLEL_LAYERS {
            return (0..count).map(LayerId::new).map(compute).collect();
        }
        (0..count).into_par_iter().map(LayerId::new).map(compute).collect::<Vec<T>>().into()
    }
}

/// A reducing valve as a step of head: down by any amount, at one cost.
pub fn valve_step(cost: f64) -> Piece {
    Piece::flat(Heads::new(-2 * UNBOUNDED, 0), cost)
}
