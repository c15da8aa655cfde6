//! From bounds to a real design.
//!
//! A few partial designs go downstream side by side, with exact heads and true costs. At each node
//! they are extended by every choice, and the most promising are kept: those with the least cost so
//! far plus cost-to-go. The guide offers only heads from which the delivery can be reached, but for
//! the narrow holes that it has bridged. If the beam falls into one, the next round has fewer.

use super::backward::Way;
use super::best_head::{best_lift, best_setting};
use super::layers::LayerId;
use super::pass::{Bounds, Pass};
use crate::model::{Design, Device, IdRange, NodeId, PerSection, PipeId, SectionId};
use crate::solve::head::{Head, Heads, UNBOUNDED, to_metres};
use crate::solve::table::VertexId;

/// How many partial designs go on from a node, and how many of them may be in the same pipe.
const WIDTH: usize = 6;
const WIDTH_BY_PIPE: usize = 2;
/// How many of them try a pump or a valve, which takes a scan of the guide.
const DEVICE_TRIALS: usize = 2;
/// Partial designs whose heads are within this of each other (0.1 µm) are taken for the same.
const SAME_HEAD: u64 = 1000;

/// A partial design of one branch, which has reached a node.
#[derive(Clone, Copy, Default)]
struct Partial {
    /// The position in the trail of the one that it extends.
    parent: Option<usize>,
    /// The device at the parent's node.
    device: Option<Device>,
    /// The slot of the pipe in which it arrives from there.
    slot: usize,
    /// The section that comes next along the branch, or one past its last.
    node: NodeId,
    layer: LayerId,
    head: Head,
    /// The cost so far, with its penalties and the guide's cost for each branch left behind.
    cost: f64,
    /// The same plus the cost-to-go.
    score: f64,
}

/// The partial designs of one branch.
struct Trail {
    /// The branch's first node.
    start: NodeId,
    /// Those that were extended, node by node.
    kept: Vec<Partial>,
    /// Those that have reached each node of the branch, and last its end.
    waiting: Vec<Vec<Partial>>,
}

impl Trail {
    fn waiting_at(&mut self, node: NodeId) -> &mut Vec<Partial> {
        &mut self.waiting[node.index() - self.start.index()]
    }
}

pub struct Beam<'a> {
    pub pass: Pass<'a>,
    /// The cost-to-go.
    pub guide: &'a Bounds,
    /// Added for each device and change of pipe, to prefer tidy designs.
    pub penalty: f64,
}

impl Beam<'_> {
    /// None if the guide has no way through, or has led into a hole that it had bridged.
    pub fn design(&self) -> Option<Design> {
        let table = self.pass.table;
        let count = table.sections.len();
        let mut design =
            Design::new(PerSection::filled(PipeId::FIRST, count), PerSection::filled(None, count));
        // How the chosen design ends each section, since a later branch may start there.
        let mut ends = PerSection::filled(Partial::default(), count);
        let at_source = Partial { head: table.source, ..Partial::default() };
        for branch in &table.branches {
            let feeding =
                table.sections[branch.start].parent.map_or(at_source, |parent| ends[parent]);
            let start = Partial { parent: None, node: branch.start, cost: 0.0, ..feeding };
            let mut trail = self.along(branch, start);

            let finished = trail.waiting_at(branch.end).iter();
            let mut partial = *finished.min_by(|a, b| a.score.total_cmp(&b.score))?;
            while let Some(position) = partial.parent {
                let parent = trail.kept[position];
                let last = partial.node - 1;
                let pipe = table.sections[last].pipes[partial.slot].pipe;
                design.pipes[IdRange::inclusive(parent.node, last)].fill(pipe);
                design.devices[parent.node] = partial.device;
                ends[last] = partial;
                partial = parent;
            }
        }
        Some(design)
    }

    fn along(&self, branch: &IdRange<SectionId>, start: Partial) -> Trail {
        let waiting = vec![Vec::new(); branch.len() + 1];
        let mut trail = Trail { start: branch.start, kept: Vec::new(), waiting };
        trail.waiting_at(branch.start).push(start);
        for node in branch.clone() {
            let first = trail.kept.len();
            let arrived = std::mem::take(trail.waiting_at(node));
            self.keep_best(node, arrived, &mut trail.kept);
            if node > branch.start {
                self.charge_for_side_branches(node, &mut trail.kept[first..]);
            }
            self.extend(node, first, &mut trail);
        }
        trail
    }

    fn cost_to_go(&self, vertex: VertexId, partial: &Partial) -> f64 {
        self.guide.at(vertex, partial.layer).arriving_in(partial.slot).at(partial.head)
    }

    /// How far behind the best a partial design may be and still turn out better, given how far
    /// under the truth the guide may lie.
    fn allowance(&self, node: NodeId) -> f64 {
        let choices = &self.pass.table.sections[node];
        if choices.size_rule != self.pass.size_rule(node) {
            return f64::INFINITY;
        }
        let unpriced =
            if self.pass.prices_changes { 0.0 } else { choices.change_cost.unwrap_or(0.0) };
        2.0 * (self.pass.precision + self.penalty + unpriced)
    }

    /// Adds the most promising of those that `arrived` at a node to the `kept`.
    fn keep_best(&self, node: NodeId, mut arrived: Vec<Partial>, kept: &mut Vec<Partial>) {
        let best = arrived.iter().map(|partial| partial.score).fold(f64::INFINITY, f64::min);
        let worst = best + self.allowance(node);
        arrived.retain(|partial| partial.score <= worst);
        arrived.sort_by(|a, b| a.score.total_cmp(&b.score));
        let first = kept.len();
        for partial in arrived {
            let in_same_pipe = kept[first..].iter().filter(|other| other.slot == partial.slot);
            let is_repeat = in_same_pipe.clone().any(|other| {
                other.layer == partial.layer && other.head.abs_diff(partial.head) < SAME_HEAD
            });
            if !is_repeat && in_same_pipe.count() < WIDTH_BY_PIPE {
                kept.push(partial);
            }
            if kept.len() - first == WIDTH {
                break;
            }
        }
    }

    /// A branch that leaves at this node is designed later. Until then it counts at its bound.
    fn charge_for_side_branches(&self, node: NodeId, partials: &mut [Partial]) {
        let table = self.pass.table;
        for &child in table.fork(table.sections[node - 1].end).unwrap_or_default() {
            if child != node {
                for partial in partials.iter_mut() {
                    partial.cost += self.cost_to_go(child.into(), partial);
                }
            }
        }
    }

    /// Extends those that were kept at a node, which start at position `first`.
    fn extend(&self, node: NodeId, first: usize, trail: &mut Trail) {
        struct DeviceTrial {
            position: usize,
            bound: f64,
        }
        let mut best = f64::INFINITY;
        let mut trials = Vec::new();
        for position in first..trail.kept.len() {
            let from = trail.kept[position];
            self.by_gravity(position, &from, |next| best = best.min(self.offer(next, trail)));
            let to_go = self.guide.at(node, from.layer).with_device.at(from.head);
            trials.push(DeviceTrial { position, bound: from.cost + to_go });
        }
        trials
            .retain(|trial| trial.bound.is_finite() && trial.bound <= best + self.allowance(node));
        trials.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        for trial in trials.iter().take(DEVICE_TRIALS) {
            let from = trail.kept[trial.position];
            self.with_pump_or_valve(trial.position, &from, |next| {
                self.offer(next, trail);
            });
        }
    }

    /// Scores a partial design, and lets it wait at its node if it can be finished.
    fn offer(&self, partial: Partial, trail: &mut Trail) -> f64 {
        let reached = self.pass.table.sections[partial.node - 1].end;
        let score = partial.cost + self.cost_to_go(reached, &partial);
        if score.is_finite() {
            trail.waiting_at(partial.node).push(Partial { score, ..partial });
        }
        score
    }

    /// Offers each way on that needs no head to be chosen: a plain section, or an outlet run.
    fn by_gravity(&self, position: usize, from: &Partial, mut offer: impl FnMut(Partial)) {
        let node = from.node;
        let choices = &self.pass.table.sections[node];
        let here = &self.pass.layers.at(node)[from.layer];
        let extended = Partial { parent: Some(position), device: None, ..*from };

        let arriving = self.pass.table.arriving_pipes(node).get(from.slot);
        if let (Some(layer), Some(arriving)) = (here.through, arriving) {
            for (slot, option) in choices.pipes.iter().enumerate() {
                let starts = self.pass.layers.at(choices.end)[layer].starts(option);
                let fits = starts.is_some_and(|starts| starts.contains(from.head));
                if !fits || !arriving.may_feed(option, choices.size_rule) {
                    continue;
                }
                let change_cost = match choices.change_cost {
                    Some(cost) if option.pipe != arriving.pipe => cost + self.penalty,
                    _ => 0.0,
                };
                let head = from.head - option.loss;
                let cost = from.cost + change_cost + option.cost;
                offer(Partial { slot, node: node + 1, layer, head, cost, ..extended });
            }
        }

        if from.head >= choices.level {
            let device = if choices.is_at_source() { None } else { Some(Device::Tank) };
            let penalty = if device.is_some() { self.penalty } else { 0.0 };
            for outflow in
                here.after_surface.iter().flat_map(|&next| self.pass.outflows(node, next))
            {
                offer(Partial {
                    device,
                    slot: outflow.run.slot,
                    node: outflow.run.last + 1,
                    layer: outflow.layer,
                    head: outflow.run.head,
                    cost: from.cost + outflow.cost + penalty,
                    ..extended
                });
            }
        }
    }

    /// Offers, for each pipe, the best pump and the best valve.
    fn with_pump_or_valve(&self, position: usize, from: &Partial, mut offer: impl FnMut(Partial)) {
        let node = from.node;
        let table = self.pass.table;
        let choices = &table.sections[node];
        let here = &self.pass.layers.at(node)[from.layer];
        let ways = |layers: &[LayerId]| -> Vec<Way> {
            let is_open = |&&layer: &&LayerId| !self.guide.at(choices.end, layer).curves.is_empty();
            let in_each_pipe =
                |&layer| (0..choices.pipes.len()).map(move |slot| Way { node, layer, slot });
            layers.iter().filter(is_open).flat_map(in_each_pipe).collect()
        };
        let mut leave = |way: Way, device: Device, device_cost: f64, head: Head| {
            let option = &choices.pipes[way.slot];
            offer(Partial {
                parent: Some(position),
                device: Some(device),
                slot: way.slot,
                node: node + 1,
                layer: way.layer,
                head: head - option.loss,
                cost: from.cost + device_cost + self.penalty + option.cost,
                score: 0.0,
            });
        };

        let suction = if choices.wet_well { choices.level } else { from.head };
        if let Some(cost) = &choices.pump
            && from.head >= suction
        {
            // The discharge head of a pump that adds nothing.
            let origin = suction - choices.pump_loss;
            for &id in &here.pumpings {
                let pumping = &self.pass.layers.pumpings_at(node)[id];
                for way in ways(&pumping.to) {
                    let by_lift = self.pass.ahead(
                        self.guide,
                        way,
                        pumping.lifts.shifted(origin),
                        origin,
                        0.0,
                    );
                    if let Some(lift) = best_lift(cost, &by_lift) {
                        let head = to_metres(lift);
                        leave(way, Device::Pump { head }, cost.at(head), origin + lift);
                    }
                }
            }
        }
        if let Some(cost) = choices.valve {
            for way in ways(&here.after_valve) {
                let lower_heads = Heads::new(-UNBOUNDED, from.head);
                let by_head = self.pass.ahead(self.guide, way, lower_heads, 0, 0.0);
                if let Some(head) = best_setting(&by_head) {
                    leave(way, Device::Valve { drop: to_metres(from.head - head) }, cost, head);
                }
            }
        }
    }
}
