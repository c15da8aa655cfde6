//! The exact method's stage matrices. The search's own curves are pruned to a narrow band, so one more pass gives
//! them for every head.

use super::curve::Curve;
use super::layers::{Layers, StaticLevels};
use super::pass::{ALL_HEADS, Bounds, Pass, envelope};
use super::walk::{best_lift, best_setting};
use super::{FIRST_PRECISION, rough_cost};
use crate::budget::Budget;
use crate::evaluate::Evaluation;
use crate::model::{Design, Device};
use crate::solve::matrices::{Decision, Matrices, Pumping, Row};
use crate::solve::table::{Head, Table, UNBOUNDED, to_head, to_metres};

/// Up to this many layers times pipes, the pass is fine and prices changes of pipe.
const FINE_STATES: usize = 1000;
/// The work that a fine pass may take, before a coarse one is made in its place.
const FINE_WORK: u64 = 3_000_000;
/// With no upper limit, the matrices show this many metres above the chosen path.
const OPEN_TOP: f64 = 100.0;
/// The evaluator's heads differ from the solver's by rounding, so a head within a micrometre of a limit meets it.
const NUDGES: [Head; 3] = [0, 10_000, -10_000];

pub struct ExactMatrices {
    table: Table,
    layers: Layers,
    bounds: Bounds,
    budget: Budget,
    /// The design's layer and its heads, by stage.
    path: Vec<(usize, f64, f64)>,
}

/// What all the rows of a stage share.
struct Onward {
    /// The cost-to-go in the best pipe, by the head that leaves a pump or a valve.
    pumped: Curve,
    reduced: Curve,
    /// The best run from a free surface.
    outlet: Option<Decision>,
}

impl ExactMatrices {
    pub fn new(
        table: Table,
        static_check: bool,
        design: &Design,
        evaluation: &Evaluation,
        budget: &Budget,
    ) -> Option<Self> {
        let pipes = table.width().max(8);
        let levels = if static_check { StaticLevels::Exact } else { StaticLevels::Ignored };
        let layers = Layers::new(&table, levels, None, budget.states() / pipes)?;
        let (coarse, fine_budget) = (
            Pass::new(&table, &layers, FIRST_PRECISION * rough_cost(&table), budget),
            budget.for_work(FINE_WORK),
        );
        let fine = Pass {
            precision: coarse.precision / 10.0,
            heeds_price: true,
            heeds_rule: true,
            budget: &fine_budget,
            ..coarse
        };
        let is_small = layers.at.iter().map(Vec::len).sum::<usize>() * pipes <= FINE_STATES;
        let bounds = is_small
            .then(|| fine.cost_to_go().ok())
            .flatten()
            .or_else(|| coarse.cost_to_go().ok())?;
        let (mut path, mut ends) = (Vec::new(), Vec::new());
        for (node, section) in evaluation.sections.iter().enumerate() {
            let layer = table.stages[node].parent.map_or(0, |parent| ends[parent]);
            path.push((layer, section.head_arriving, section.head_in));
            let rules = &layers.at[node][layer];
            ends.push(match design.devices[node] {
                Some(Device::Pump { .. }) => rules.pumped?,
                Some(Device::Tank) => rules.after_tank?,
                Some(Device::Valve { .. }) => rules.after_valve?,
                None => rules.through?,
            });
        }
        Some(Self { table, layers, bounds, budget: budget.clone(), path })
    }

    fn onward(&self, node: usize) -> Onward {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][self.path[node].0]);
        let pass = Pass::new(&self.table, &self.layers, 0.0, &self.budget);
        let in_best_pipe = |layer: usize| {
            let in_pipe = |slot: usize| {
                pass.ahead(&self.bounds, node, layer, slot, ALL_HEADS, (0, stage.lays[slot].cost))
            };
            envelope(&(0..stage.lays.len()).map(in_pipe).collect::<Vec<_>>())
        };
        let outlets = pass.outlets(node, rules).map(|(outlet, layer, cost)| Decision {
            device: stage.parent.map(|_| Device::Tank),
            pipe: self.table.stages[outlet.last].lays[outlet.slot].pipe,
            total: cost + self.bounds.after_outlet(&self.table, outlet, layer),
        });
        Onward {
            pumped: rules.pumped.map_or(Curve::EMPTY, in_best_pipe),
            reduced: rules.after_valve.map_or(Curve::EMPTY, in_best_pipe),
            outlet: cheapest(outlets.filter(|way| way.total.is_finite())),
        }
    }

    /// The cost from leaving the node with `head` in each pipe, towards a layer.
    fn by_gravity(
        &self,
        node: usize,
        layer: Option<usize>,
        head: Head,
    ) -> impl Iterator<Item = Option<f64>> {
        let stage = &self.table.stages[node];
        stage.lays.iter().enumerate().map(move |(slot, lay)| {
            let (lowest, highest) = self.layers.at[stage.end][layer?].starts(lay)?;
            let ahead = self.bounds.states[stage.end][layer?].arriving_in(slot);
            let heads = NUDGES
                .iter()
                .map(|nudge| head + nudge)
                .filter(|head| (lowest..=highest).contains(head));
            heads
                .map(|head| lay.cost + ahead.at(head - lay.loss))
                .reduce(f64::min)
                .filter(|cost| cost.is_finite())
        })
    }

    /// The best pipe on leaving with `head`, after a device that has this cost.
    fn decide(
        &self,
        node: usize,
        layer: Option<usize>,
        head: Head,
        device: Option<Device>,
        cost: f64,
    ) -> Option<Decision> {
        let ways = self.table.stages[node].lays.iter().zip(self.by_gravity(node, layer, head));
        cheapest(ways.filter_map(|(lay, to_go)| {
            Some(Decision { device, pipe: lay.pipe, total: cost + to_go? })
        }))
    }

    fn row(&self, node: usize, head: Head, onward: &Onward) -> Row {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][self.path[node].0]);
        let by_pipe = self
            .by_gravity(node, rules.through.or(rules.pumped).or(rules.after_tank), head)
            .collect();
        if !self.can_arrive(node, head) {
            return Row { by_pipe, ..Row::default() };
        }
        let fills = head + NUDGES[1] >= stage.level;
        let origin = if stage.wet_well { stage.level } else { head } - stage.pump_loss;
        let discharges = (origin + self.table.min_lift, origin + self.table.max_lift + NUDGES[1]);
        let pumped = stage.pump.as_ref().filter(|_| fills || !stage.wet_well).and_then(|cost| {
            let lift = best_lift(cost, &onward.pumped.moved(discharges, -origin, 0.0))?;
            let (head, station_cost) = (to_metres(lift), cost.at(to_metres(lift)));
            let way = self.decide(
                node,
                rules.pumped,
                origin + lift,
                Some(Device::Pump { head }),
                station_cost,
            )?;
            Some((way, Pumping { head, station_cost, total: way.total }))
        });
        let reduced = stage.valve.and_then(|cost| {
            let setting = best_setting(&onward.reduced.moved((-UNBOUNDED, head), 0, 0.0))?;
            self.decide(
                node,
                rules.after_valve,
                setting,
                Some(Device::Valve { drop: to_metres(head - setting) }),
                cost,
            )
        });
        let (pumped, pumping) = pumped.unzip();
        let ways = [
            self.decide(node, rules.through, head, None, 0.0),
            pumped,
            reduced,
            onward.outlet.filter(|_| fills),
        ];
        Row { by_pipe, pumping, best: cheapest(ways.into_iter().flatten()) }
    }

    fn can_arrive(&self, node: usize, head: Head) -> bool {
        let stage = &self.table.stages[node];
        match stage.parent {
            None => head.abs_diff(stage.level) <= NUDGES[1] as u64,
            Some(_) => head + NUDGES[1] >= stage.floor,
        }
    }
}

fn cheapest(ways: impl Iterator<Item = Decision>) -> Option<Decision> {
    ways.min_by(|a, b| a.total.total_cmp(&b.total))
}

impl Matrices for ExactMatrices {
    fn heads(&self, stage: usize) -> Option<(f64, f64)> {
        let (here, (_, arriving, leaving)) = (&self.table.stages[stage], self.path[stage]);
        let ceiling = to_metres(here.lays.iter().map(|lay| lay.highest).max()?);
        let top = if ceiling > to_metres(UNBOUNDED) / 2.0 {
            arriving.max(leaving) + OPEN_TOP
        } else {
            ceiling
        };
        let top =
            if self.table.max_lift == 0 { top.min(to_metres(self.table.source)) } else { top };
        let bottom = to_metres(if here.parent.is_none() { here.level } else { here.floor });
        Some((bottom.min(arriving).min(leaving), top.max(arriving)))
    }

    fn path(&self, stage: usize) -> (f64, f64) {
        (self.path[stage].1, self.path[stage].2)
    }

    fn rows(&self, node: usize, heads: &[f64]) -> Vec<Row> {
        let onward = self.onward(node);
        heads.iter().map(|&head| self.row(node, to_head(head), &onward)).collect()
    }

    fn cost_to_go(&self, node: usize, head: f64) -> Option<f64> {
        let (state, head) = (&self.bounds.states[node][self.path[node].0], to_head(head));
        let costs =
            state.curves.iter().flat_map(|curve| NUDGES.map(|nudge| curve.at(head + nudge)));
        costs.reduce(f64::min).filter(|cost| cost.is_finite() && self.can_arrive(node, head))
    }

    fn pipes(&self, stage: usize) -> Vec<usize> {
        self.table.stages[stage].lays.iter().map(|lay| lay.pipe).collect()
    }
}
