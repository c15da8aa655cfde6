//! What the backward and the forward recurrence share.

use super::curve::{Curve, Piece, Span};
use super::layers::Layers;
use crate::solve::table::{Head, Table, UNBOUNDED};
use rayon::prelude::*;
use std::time::Instant;

/// A pass gives up past this many pieces, which take 320 MB.
const MAX_PIECES: usize = 10_000_000;
/// With fewer layers at a node than this, a second thread costs more than it saves.
const PARALLEL_LAYERS: usize = 8;

pub const ALL_HEADS: Span = (-UNBOUNDED, UNBOUNDED);

/// Lower bounds on the cost of one part of the line, for water that arrives at a node in one layer.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// One curve for each arriving pipe where changes of pipe are priced, and otherwise one for all.
    pub curves: Vec<Curve>,
    /// Cost-to-go only: the cost when a pump or a valve stands here.
    pub with_device: Curve,
    /// Cost-to-come only: the envelope of `curves`, where there are several.
    pub overall: Curve,
}

impl State {
    pub fn arriving_in(&self, pipe: usize) -> &Curve {
        static EMPTY: Curve = Curve::EMPTY;
        self.curves.get(if self.curves.len() == 1 { 0 } else { pipe }).unwrap_or(&EMPTY)
    }

    pub fn in_any_pipe(&self) -> &Curve {
        if let [only] = &self.curves[..] { only } else { &self.overall }
    }

    pub fn span(&self) -> Option<Span> {
        self.curves.iter().filter_map(Curve::span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    fn size(&self) -> usize {
        self.curves.iter().chain([&self.with_device, &self.overall]).map(|curve| 1 + curve.pieces.len()).sum()
    }
}

/// The states of a whole pass, by node and layer.
#[derive(Debug, Default)]
pub struct Bounds {
    pub states: Vec<Vec<State>>,
    /// How many pieces they hold.
    pub size: usize,
}

impl Bounds {
    /// A pass made with a single layer bounds every layer.
    pub fn state(&self, node: usize, layer: usize) -> &State {
        let states = &self.states[node];
        &states[if states.len() == 1 { 0 } else { layer }]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    OutOfTime,
    OutOfMemory,
}

/// One sweep along the line.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub table: &'a Table,
    pub layers: &'a Layers,
    /// How far under the true cost a stage may put its curves.
    pub precision: f64,
    /// What a change of pipe costs. Zero is a relaxation that needs one curve a state.
    pub change_cost: f64,
    /// The bounds from the other end of the line, and the total cost above which a head is of no interest.
    pub pruning: Option<(&'a Bounds, f64)>,
    /// How many holes a curve may have.
    pub max_holes: usize,
    /// Detail narrower than this share of a curve's span is smoothed away. Only for bounds that guide no walk.
    pub grain: f64,
    pub deadline: Option<Instant>,
}

impl<'a> Pass<'a> {
    /// A pass that prunes nothing, prices no change of pipe and has no deadline.
    pub fn new(table: &'a Table, layers: &'a Layers, precision: f64) -> Self {
        Self { table, layers, precision, change_cost: 0.0, pruning: None, max_holes: 2000, grain: 0.0, deadline: None }
    }

    pub fn prices_changes_at(&self, node: usize) -> bool {
        self.change_cost > 0.0 && node > 0
    }

    /// The heads worth computing at a node.
    pub fn wanted(&self, node: usize, layer: usize) -> Option<Span> {
        self.pruning.map_or(Some(ALL_HEADS), |(rest, _)| rest.state(node, layer).span())
    }

    pub fn is_wanted(&self, node: usize, layer: usize, pipe: usize) -> bool {
        self.pruning.is_none_or(|(rest, _)| !rest.state(node, layer).arriving_in(pipe).is_empty())
    }

    /// A curve as it is stored: pruned and simplified. `pipe` is the arriving pipe, where the curve has one.
    pub fn thinned(&self, mut curve: Curve, node: usize, layer: usize, pipe: Option<usize>) -> Curve {
        if let Some((rest, cutoff)) = self.pruning {
            let state = rest.state(node, layer);
            curve = curve.pruned(pipe.map_or(state.in_any_pipe(), |pipe| state.arriving_in(pipe)), cutoff);
        }
        curve.bridge_holes(self.max_holes);
        self.simplified(&curve)
    }

    pub fn simplified(&self, curve: &Curve) -> Curve {
        let width = curve.span().map_or(0, |(from, to)| to - from);
        curve.smoothed(self.precision, (width as f64 * self.grain) as Head)
    }

    /// The lifts that can take a head in `suction` to one in `discharge`.
    pub fn lifts(&self, suction: Span, discharge: Span) -> Span {
        (self.table.min_lift.max(discharge.0 - suction.1), self.table.max_lift.min(discharge.1 - suction.0))
    }

    /// How far under a station's cost its chords may lie.
    pub fn chord_precision(&self) -> f64 {
        self.precision / 2.0
    }

    /// Adds a node's states to the bounds, and says whether the pass may go on.
    pub fn store(&self, bounds: &mut Bounds, node: usize, states: Vec<State>) -> Result<(), Stop> {
        bounds.size += states.iter().map(State::size).sum::<usize>();
        bounds.states[node] = states;
        if bounds.size > MAX_PIECES {
            Err(Stop::OutOfMemory)
        } else if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(Stop::OutOfTime)
        } else {
            Ok(())
        }
    }

    pub fn for_each_layer<T: Send>(&self, node: usize, compute: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        let layers = 0..self.layers.at[node].len();
        if layers.len() < PARALLEL_LAYERS {
            layers.map(compute).collect()
        } else {
            layers.into_par_iter().map(compute).collect()
        }
    }
}

/// The lower envelope of many curves, merged in pairs.
pub fn envelope(curves: &[Curve]) -> Curve {
    match curves {
        [] => Curve::EMPTY,
        [only] => only.clone(),
        [a, b] => a.lower(b),
        _ => {
            let (left, right) = curves.split_at(curves.len() / 2);
            let mut lowest = envelope(left);
            lowest.absorb(envelope(right));
            lowest
        }
    }
}

/// A valve as a step of head: down by any amount when `direction` is −1, and the same seen from downstream when 1.
pub fn valve_step(cost: f64, direction: Head) -> Piece {
    let end = 2 * UNBOUNDED * direction;
    Piece { from: end.min(0), to: end.max(0), cost, slope: 0.0 }
}
