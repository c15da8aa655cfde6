//! The exact method's stage matrices. The search's own curves are pruned to a narrow band, so one more pass gives
//! them for every head.

use super::layers::{Layers, StaticLevels};
use super::pass::{Bounds, Pass};
use super::walk::{best_lift, best_setting};
use super::{FIRST_PRECISION, MAX_STATES, rough_cost};
use crate::evaluate::Evaluation;
use crate::model::{Design, Device};
use crate::solve::matrices::{Decision, Matrices, Pumping, Row};
use crate::solve::table::{Head, Lay, Table, UNBOUNDED, to_head, to_metres};

/// Up to this many layers times pipes, the pass is fine and prices changes of pipe.
const FINE_STATES: usize = 3000;
/// With no upper limit, the matrices show this many metres above the chosen path.
const OPEN_TOP: f64 = 100.0;
/// The evaluator's heads differ from the solver's by rounding, so a head within a micrometre of a limit meets it.
const NUDGES: [Head; 3] = [0, 10_000, -10_000];

pub struct ExactMatrices {
    table: Table,
    layers: Layers,
    bounds: Bounds,
    /// The design's layer and its heads, by stage.
    path: Vec<(usize, f64, f64)>,
}

impl ExactMatrices {
    pub fn new(table: Table, static_check: bool, design: &Design, evaluation: &Evaluation) -> Option<Self> {
        let pipes = table.pipe_count.max(8);
        let levels = if static_check { StaticLevels::Exact } else { StaticLevels::Ignored };
        let layers = Layers::new(&table, levels, None, MAX_STATES / pipes)?;
        let mut pass = Pass::new(&table, &layers, FIRST_PRECISION * rough_cost(&table));
        if layers.at.iter().map(Vec::len).sum::<usize>() * pipes <= FINE_STATES {
            (pass.precision, pass.change_cost) = (pass.precision / 10.0, table.change_cost);
        }
        let bounds = pass.cost_to_go().ok()?;
        let mut layer = 0;
        let mut path = Vec::new();
        for (node, section) in evaluation.sections.iter().enumerate() {
            path.push((layer, section.head_arriving, section.head_in));
            let rules = &layers.at[node][layer];
            layer = match design.devices[node] {
                Some(Device::Pump { .. }) => rules.pumped?,
                Some(Device::Tank) => rules.after_tank?,
                _ => rules.through?,
            };
        }
        Some(Self { table, layers, bounds, path })
    }

    /// The cost from leaving the node with `head` in a pipe, towards a layer.
    fn by_gravity(&self, node: usize, layer: Option<usize>, lay: &Lay, head: Head) -> Option<f64> {
        let layer = layer.filter(|&layer| self.layers.at[node + 1][layer].allows(lay))?;
        let ahead = self.bounds.states[node + 1][layer].arriving_in(lay.pipe);
        let heads = NUDGES.iter().map(|nudge| head + nudge).filter(|head| (lay.lowest..=lay.highest).contains(head));
        heads.map(|head| lay.cost + ahead.at(head - lay.loss)).reduce(f64::min).filter(|cost| cost.is_finite())
    }

    /// The ways on from arriving with `head`, other than plain gravity.
    fn devices(&self, node: usize, head: Head) -> Vec<Decision> {
        let (stage, rules) = (&self.table.stages[node], &self.layers.at[node][self.path[node].0]);
        let mut ways = Vec::new();
        let fills = head + NUDGES[1] >= stage.level;
        let suction = if stage.wet_well { stage.level } else { head };
        let discharges = (suction + self.table.min_lift, suction + self.table.max_lift + NUDGES[1]);
        for lay in &stage.lays {
            let mut offer = |device: Device, cost: f64, layer: usize, leaving: Head| {
                let total = self.by_gravity(node, Some(layer), lay, leaving).map(|to_go| cost + to_go);
                ways.extend(total.map(|total| Decision { device: Some(device), pipe: lay.pipe, total }));
            };
            if let (Some(cost), Some(layer)) = (&stage.pump, rules.pumped.filter(|_| fills || !stage.wet_well))
                && let Some(lift) = best_lift(cost, &self.bounds.ahead(node, layer, lay, discharges, suction))
            {
                offer(Device::Pump { head: to_metres(lift) }, cost.at(to_metres(lift)), layer, suction + lift);
            }
            if let (Some(cost), Some(layer)) = (stage.valve, rules.through)
                && let Some(reduced) = best_setting(&self.bounds.ahead(node, layer, lay, (-UNBOUNDED, head), 0))
            {
                offer(Device::Valve { drop: to_metres(head - reduced) }, cost, layer, reduced);
            }
        }
        for (outlet, layer, cost) in Pass::new(&self.table, &self.layers, 0.0).outlets(node, rules).filter(|_| fills) {
            let total = cost + self.bounds.states[outlet.end][layer].arriving_in(outlet.pipe).at(outlet.head);
            ways.extend(total.is_finite().then_some(Decision {
                device: (node > 0).then_some(Device::Tank),
                pipe: outlet.pipe,
                total,
            }));
        }
        ways
    }

    fn can_arrive(&self, node: usize, head: Head) -> bool {
        let stage = &self.table.stages[node];
        if node == 0 { head.abs_diff(stage.level) <= NUDGES[1] as u64 } else { head + NUDGES[1] >= stage.floor }
    }
}

impl Matrices for ExactMatrices {
    fn heads(&self, stage: usize) -> Option<(f64, f64)> {
        let (here, (_, arriving, leaving)) = (&self.table.stages[stage], self.path[stage]);
        let ceiling = to_metres(here.lays.iter().map(|lay| lay.highest).max()?);
        let top = if ceiling > to_metres(UNBOUNDED) / 2.0 { arriving.max(leaving) + OPEN_TOP } else { ceiling };
        let top = if self.table.max_lift == 0 { top.min(to_metres(self.table.source)) } else { top };
        let bottom = to_metres(if stage == 0 { here.level } else { here.floor });
        Some((bottom.min(arriving).min(leaving), top.max(arriving)))
    }

    fn path(&self, stage: usize) -> (f64, f64) {
        (self.path[stage].1, self.path[stage].2)
    }

    fn row(&self, node: usize, head: f64) -> Row {
        let (stage, rules, head) = (&self.table.stages[node], &self.layers.at[node][self.path[node].0], to_head(head));
        let by_pipe: Vec<_> =
            stage.lays.iter().map(|lay| self.by_gravity(node, rules.through.or(rules.pumped), lay, head)).collect();
        if !self.can_arrive(node, head) {
            return Row { by_pipe, ..Row::default() };
        }
        let passing = stage.lays.iter().zip(&by_pipe).filter(|_| stage.may_pass && rules.through.is_some());
        let plain =
            passing.filter_map(|(lay, total)| Some(Decision { device: None, pipe: lay.pipe, total: (*total)? }));
        let ways: Vec<Decision> = plain.chain(self.devices(node, head)).collect();
        let pumps = ways.iter().filter_map(|way| match way.device {
            Some(Device::Pump { head }) => {
                Some(Pumping { head, station_cost: stage.pump.as_ref()?.at(head), total: way.total })
            }
            _ => None,
        });
        Row {
            pumping: pumps.min_by(|a, b| a.total.total_cmp(&b.total)),
            best: ways.iter().copied().min_by(|a, b| a.total.total_cmp(&b.total)),
            by_pipe,
        }
    }

    fn cost_to_go(&self, node: usize, head: f64) -> Option<f64> {
        let (state, head) = (&self.bounds.states[node][self.path[node].0], to_head(head));
        let costs = state.curves.iter().flat_map(|curve| NUDGES.map(|nudge| curve.at(head + nudge)));
        costs.reduce(f64::min).filter(|cost| cost.is_finite() && self.can_arrive(node, head))
    }

    fn pipes(&self, stage: usize) -> Vec<usize> {
        self.table.stages[stage].lays.iter().map(|lay| lay.pipe).collect()
    }
}
