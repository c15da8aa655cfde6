//! What the backward and the forward recurrence share.

use super::curve::{Curve, Piece, Span};
use super::layers::Layers;
use crate::budget::{Budget, Stop};
use crate::model::SizeRule;
use crate::solve::table::{Head, Table, UNBOUNDED};
use rayon::prelude::*;

/// With fewer layers at a node than this, a second thread costs more than it saves.
const PARALLEL_LAYERS: usize = 8;

/// A pass may spend its precision afresh this many times along the line. With more stages they share it, or each
/// would wear a little more off the same corners, and the bound would weaken with the number of sections.
const FRESH_STAGES: f64 = 200.0;

pub const ALL_HEADS: Span = (-UNBOUNDED, UNBOUNDED);

/// Lower bounds on the cost of one part of the line, for water that arrives at a node in one layer.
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
        let slots = if self.curves.is_empty() || other.curves.is_empty() {
            0
        } else {
            self.curves.len().max(other.curves.len())
        };
        let curves =
            (0..slots).map(|slot| self.arriving_in(slot).plus(other.arriving_in(slot))).collect();
        Self { curves, ..Self::default() }
    }

    pub fn arriving_in(&self, slot: usize) -> &Curve {
        static EMPTY: Curve = Curve::EMPTY;
        self.curves.get(if self.curves.len() == 1 { 0 } else { slot }).unwrap_or(&EMPTY)
    }

    pub fn in_any_pipe(&self) -> &Curve {
        if let [only] = &self.curves[..] { only } else { &self.overall }
    }

    pub fn span(&self) -> Option<Span> {
        self.curves.iter().filter_map(Curve::span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    fn size(&self) -> usize {
        self.curves
            .iter()
            .chain([&self.with_device, &self.overall])
            .map(|curve| 1 + curve.pieces.len())
            .sum()
    }
}

/// The states of a whole pass, by place and layer.
#[derive(Debug, Default)]
pub struct Bounds {
    pub states: Vec<Vec<State>>,
    /// How many pieces they hold.
    pub size: usize,
}

/// One sweep along the line.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub table: &'a Table,
    pub layers: &'a Layers,
    /// How far under the true cost a stage may put its curves.
    pub precision: f64,
    /// Whether the price of a change of pipe, and the size rule, are heeded. Without them a state needs one curve.
    pub heeds_price: bool,
    pub heeds_rule: bool,
    /// Added for each change of pipe, to prefer tidy designs.
    pub penalty: f64,
    /// The bounds from the other end of the line, and the total cost above which a head is of no interest.
    pub pruning: Option<(&'a Bounds, f64)>,
    /// How many holes a curve may have.
    pub max_holes: usize,
    /// Detail narrower than this share of a curve's span is smoothed away. Only for bounds that guide no walk.
    pub grain: f64,
    pub budget: &'a Budget,
}

impl<'a> Pass<'a> {
    /// A pass that prunes nothing and lets pipes change freely.
    pub fn new(table: &'a Table, layers: &'a Layers, precision: f64, budget: &'a Budget) -> Self {
        let (heeds_price, heeds_rule) = (false, false);
        Self {
            table,
            layers,
            precision,
            heeds_price,
            heeds_rule,
            penalty: 0.0,
            pruning: None,
            max_holes: 2000,
            grain: 0.0,
            budget,
        }
    }

    pub fn new_bounds(&self) -> Bounds {
        Bounds { states: vec![Vec::new(); self.table.places()], size: 0 }
    }

    pub fn change_cost(&self, node: usize) -> f64 {
        self.table.stages[node]
            .change_cost
            .filter(|_| self.heeds_price)
            .map_or(0.0, |cost| cost + self.penalty)
    }

    pub fn size_rule(&self, node: usize) -> SizeRule {
        if self.heeds_rule { self.table.stages[node].size_rule } else { SizeRule::Any }
    }

    /// Whether the arriving pipe matters at a place.
    pub fn remembers_pipe(&self, place: usize) -> bool {
        match self.table.fork(place) {
            Some(children) => children.iter().any(|&child| self.remembers_pipe(child)),
            None => self.change_cost(place) > 0.0 || self.size_rule(place) != SizeRule::Any,
        }
    }

    /// The heads worth computing at a place.
    pub fn wanted(&self, place: usize, layer: usize) -> Option<Span> {
        self.pruning.map_or(Some(ALL_HEADS), |(rest, _)| rest.states[place][layer].span())
    }

    pub fn is_wanted(&self, place: usize, layer: usize, slot: usize) -> bool {
        self.pruning.is_none_or(|(rest, _)| !rest.states[place][layer].arriving_in(slot).is_empty())
    }

    /// A curve as it is stored: pruned and simplified. `slot` is the arriving pipe's, where the curve has one.
    pub fn thinned(
        &self,
        mut curve: Curve,
        place: usize,
        layer: usize,
        slot: Option<usize>,
    ) -> Curve {
        if let Some((rest, cutoff)) = self.pruning.filter(|_| !curve.is_empty()) {
            let state = &rest.states[place][layer];
            curve = curve
                .pruned(slot.map_or(state.in_any_pipe(), |slot| state.arriving_in(slot)), cutoff);
        }
        curve.bridge_holes(self.max_holes);
        self.simplified(&curve)
    }

    pub fn simplified(&self, curve: &Curve) -> Curve {
        if curve.is_empty() {
            return Curve::EMPTY;
        }
        let width = curve.span().map_or(0, |(from, to)| to - from);
        let memory = (1.0 - FRESH_STAGES / self.table.stages.len() as f64).max(0.0);
        curve.simplified(self.precision, (width as f64 * self.grain) as Head, memory)
    }

    /// The lifts that can take a head in `suction` to one in `discharge` at a node.
    pub fn lifts(&self, node: usize, suction: Span, discharge: Span) -> Span {
        let (table, loss) = (self.table, self.table.stages[node].pump_loss);
        (
            table.min_lift.max(discharge.0 + loss - suction.1),
            table.max_lift.min(discharge.1 + loss - suction.0),
        )
    }

    /// The least over a station's chords, which come in order. If the budget runs out it is incomplete, and
    /// [`Self::store`] then ends the pass.
    pub fn after_chords(&self, curve: &Curve, steps: &[Piece], wanted: Span) -> Curve {
        self.after_some_chords(curve, steps, 0..steps.len(), wanted)
    }

    fn after_some_chords(
        &self,
        curve: &Curve,
        steps: &[Piece],
        some: std::ops::Range<usize>,
        wanted: Span,
    ) -> Curve {
        if some.len() > 1 {
            let middle = some.start + some.len() / 2;
            let mut lowest = self.after_some_chords(curve, steps, some.start..middle, wanted);
            lowest.absorb(self.after_some_chords(curve, steps, middle..some.end, wanted));
            return lowest;
        }
        let Some(&step) =
            steps.get(some.start).filter(|_| self.budget.spend(1 + curve.pieces.len() / 4).is_ok())
        else {
            return Curve::EMPTY;
        };
        let before = steps[..some.start].last().filter(|before| before.to == step.from);
        let after = steps.get(some.end).filter(|after| after.from == step.to);
        curve.after_chord(
            step,
            (before.map(|chord| chord.slope), after.map(|chord| chord.slope)),
            wanted,
        )
    }

    /// How far under a station's cost its chords may lie.
    pub fn chord_precision(&self) -> f64 {
        self.precision / 2.0
    }

    /// Adds a place's states to the bounds, and says whether the pass may go on.
    pub fn store(&self, bounds: &mut Bounds, place: usize, states: Vec<State>) -> Result<(), Stop> {
        let size = states.iter().map(State::size).sum::<usize>();
        bounds.size += size;
        bounds.states[place] = states;
        if bounds.size > self.budget.pieces {
            Err(Stop::OutOfMemory)
        } else {
            self.budget.spend(size)
        }
    }

    pub fn for_each_layer<T: Send>(
        &self,
        place: usize,
        compute: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        let layers = 0..self.layers.at[place].len();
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
    Piece { from: end.min(0), to: end.max(0), cost, slope: 0.0, error: 0.0 }
}
