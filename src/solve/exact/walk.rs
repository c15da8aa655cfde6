//! From bounds to a real design: a narrow beam that goes downstream with exact heads and true costs, and takes the
//! cost-to-go as its guide. The guide offers only heads from which the delivery can be reached.

use super::chords::line_under;
use super::curve::{Curve, Piece};
use super::pass::{Bounds, Pass};
use crate::economics::StationCost;
use crate::model::{Design, Device};
use crate::solve::table::{Head, UNBOUNDED, to_metres};
use std::ops::Range;

/// How many partial designs go on from a node, and how many of them may be in the same pipe.
const WIDTH: usize = 6;
const WIDTH_BY_PIPE: usize = 2;
/// How many of them try a pump or a valve, which takes a scan of the guide.
const DEVICE_TRIALS: usize = 2;

/// A partial design of one branch, which has reached a node.
#[derive(Clone, Copy, Default)]
struct Label {
    /// The label that it extends, in the trail.
    parent: Option<usize>,
    /// The device at the parent's node, and the slot of the pipe in which it arrives from there.
    device: Option<Device>,
    slot: usize,
    /// The section that comes next along the branch, or one past its last.
    node: usize,
    layer: usize,
    head: Head,
    /// The cost so far, with the penalties for clutter and the guide's cost for each branch left behind.
    cost: f64,
    /// The same plus the cost-to-go.
    score: f64,
}

pub struct Walk<'a> {
    pub pass: Pass<'a>,
    pub guide: &'a Bounds,
    /// Added for each device and change of pipe, to prefer tidy designs.
    pub penalty: f64,
}

impl Walk<'_> {
    /// None if the guide has no way through, or has led into a hole that it had bridged.
    pub fn design(&self) -> Option<Design> {
        let stages = &self.pass.table.stages;
        let mut design = Design::new(vec![0; stages.len()], vec![None; stages.len()]);
        // How the chosen design ends each section at which a branch may start.
        let mut ends = vec![Label::default(); stages.len()];
        for branch in &self.pass.table.branches {
            let source = Label { head: self.pass.table.source, ..Label::default() };
            let start = stages[branch.start].parent.map_or(source, |parent| ends[parent]);
            let (trail, mut label) =
                self.along(branch, Label { parent: None, node: branch.start, cost: 0.0, ..start })?;
            while let Some(parent) = label.parent.map(|parent| trail[parent]) {
                design.pipes[parent.node..label.node]
                    .fill(stages[label.node - 1].lays[label.slot].pipe);
                design.devices[parent.node] = label.device;
                ends[label.node - 1] = label;
                label = parent;
            }
        }
        Some(design)
    }

    /// The trail of one branch, and its best label at the end.
    fn along(&self, branch: &Range<usize>, start: Label) -> Option<(Vec<Label>, Label)> {
        let table = self.pass.table;
        let to_go = |place: usize, label: &Label| {
            self.guide.states[place][label.layer].arriving_in(label.slot).at(label.head)
        };
        let mut waiting: Vec<Vec<Label>> = vec![Vec::new(); branch.len() + 1];
        waiting[0].push(start);
        let mut trail: Vec<Label> = Vec::new();
        for node in branch.clone() {
            let first = trail.len();
            self.select(node, std::mem::take(&mut waiting[node - branch.start]), &mut trail);
            let fork =
                (node > branch.start).then(|| table.fork(table.stages[node - 1].end)).flatten();
            for &side in fork.into_iter().flatten().filter(|&&child| child != node) {
                trail[first..].iter_mut().for_each(|label| label.cost += to_go(side, label));
            }
            let mut offer = |label: Label| {
                let score = label.cost + to_go(table.stages[label.node - 1].end, &label);
                if score.is_finite() {
                    waiting[label.node - branch.start].push(Label { score, ..label });
                }
                score
            };
            let mut best = f64::INFINITY;
            let mut trials = Vec::new();
            for (index, label) in trail.iter().enumerate().skip(first) {
                self.without_device(index, label, &mut |next| best = best.min(offer(next)));
                trials.push((
                    label.cost + self.guide.states[node][label.layer].with_device.at(label.head),
                    index,
                ));
            }
            trials.retain(|trial| trial.0.is_finite() && trial.0 <= best + self.reach(node));
            trials.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, index) in trials.iter().take(DEVICE_TRIALS) {
                self.with_device(index, &trail[index], &mut |next| _ = offer(next));
            }
        }
        let best = *waiting[branch.len()].iter().min_by(|a, b| a.score.total_cmp(&b.score))?;
        Some((trail, best))
    }

    /// How far behind the best a partial design may be and still turn out better.
    fn reach(&self, node: usize) -> f64 {
        let stage = &self.pass.table.stages[node];
        if stage.size_rule != self.pass.size_rule(node) {
            return f64::INFINITY;
        }
        let unpriced = stage.change_cost.filter(|_| !self.pass.heeds_price).unwrap_or(0.0);
        2.0 * (self.pass.precision + self.penalty + unpriced)
    }

    /// Moves the most promising labels of a node to the trail.
    fn select(&self, node: usize, mut labels: Vec<Label>, trail: &mut Vec<Label>) {
        let worst =
            labels.iter().map(|label| label.score).fold(f64::INFINITY, f64::min) + self.reach(node);
        labels.retain(|label| label.score <= worst);
        labels.sort_by(|a, b| a.score.total_cmp(&b.score));
        let first = trail.len();
        for label in labels {
            let mut rivals = trail[first..].iter().filter(|kept| kept.slot == label.slot);
            let repeats = rivals
                .clone()
                .any(|kept| kept.layer == label.layer && kept.head.abs_diff(label.head) < 1000);
            if !repeats && rivals.nth(WIDTH_BY_PIPE - 1).is_none() {
                trail.push(label);
            }
            if trail.len() - first == WIDTH {
                break;
            }
        }
    }

    /// Offers each way on that needs no head to be chosen: a plain section, or a run from a free surface.
    fn without_device(&self, index: usize, label: &Label, offer: &mut impl FnMut(Label)) {
        let (node, table) = (label.node, self.pass.table);
        let (stage, rules) = (&table.stages[node], &self.pass.layers.at[node][label.layer]);
        let from_here = Label { parent: Some(index), device: None, ..*label };
        if let Some((layer, arriving)) =
            rules.through.zip(table.arriving_lays(node).get(label.slot))
        {
            for (slot, lay) in stage.lays.iter().enumerate() {
                let starts = self.pass.layers.at[stage.end][layer].starts(lay);
                let fits = starts
                    .is_some_and(|(lowest, highest)| (lowest..=highest).contains(&label.head));
                if fits && stage.size_rule.allows(arriving.size, lay.size) {
                    let change = stage
                        .change_cost
                        .filter(|_| lay.pipe != arriving.pipe)
                        .map_or(0.0, |cost| cost + self.penalty);
                    let (head, cost) = (label.head - lay.loss, label.cost + change + lay.cost);
                    offer(Label { slot, node: node + 1, layer, head, cost, ..from_here });
                }
            }
        }
        if label.head >= stage.level {
            let (device, penalty) = if stage.parent.is_none() {
                (None, 0.0)
            } else {
                (Some(Device::Tank), self.penalty)
            };
            for (outlet, layer, cost) in self.pass.outlets(node, rules) {
                let (head, cost) = (outlet.head, label.cost + cost + penalty);
                offer(Label {
                    device,
                    slot: outlet.slot,
                    node: outlet.last + 1,
                    layer,
                    head,
                    cost,
                    ..from_here
                });
            }
        }
    }

    /// Offers, for each pipe, the best pump and the best valve.
    fn with_device(&self, index: usize, label: &Label, offer: &mut impl FnMut(Label)) {
        let (node, table) = (label.node, self.pass.table);
        let (stage, rules) = (&table.stages[node], &self.pass.layers.at[node][label.layer]);
        let mut leave = |device: Device, cost: f64, head: Head, slot: usize, layer: usize| {
            let lay = &stage.lays[slot];
            let (head, cost) = (head - lay.loss, label.cost + cost + self.penalty + lay.cost);
            offer(Label {
                parent: Some(index),
                device: Some(device),
                slot,
                node: node + 1,
                layer,
                head,
                cost,
                score: 0.0,
            });
        };
        let ahead = |layer, slot, span, origin| {
            self.pass.ahead(self.guide, node, layer, slot, span, (origin, 0.0))
        };
        let suction = if stage.wet_well { stage.level } else { label.head };
        let origin = suction - stage.pump_loss;
        if let (Some(cost), Some(layer)) =
            (&stage.pump, rules.pumped.filter(|_| label.head >= suction))
        {
            for slot in 0..stage.lays.len() {
                let by_lift =
                    ahead(layer, slot, (origin + table.min_lift, origin + table.max_lift), origin);
                if let Some(lift) = best_lift(cost, &by_lift) {
                    leave(
                        Device::Pump { head: to_metres(lift) },
                        cost.at(to_metres(lift)),
                        origin + lift,
                        slot,
                        layer,
                    );
                }
            }
        }
        if let (Some(cost), Some(layer)) = (stage.valve, rules.after_valve) {
            for slot in 0..stage.lays.len() {
                if let Some(head) = best_setting(&ahead(layer, slot, (-UNBOUNDED, label.head), 0)) {
                    leave(
                        Device::Valve { drop: to_metres(label.head - head) },
                        cost,
                        head,
                        slot,
                        layer,
                    );
                }
            }
        }
    }
}

/// The lift with the least station cost plus cost-to-go; of equal ones, the smallest.
pub fn best_lift(cost: &StationCost, by_lift: &Curve) -> Option<Head> {
    let convex = cost.curved.iter().any(|term| term.exponent > 1.0);
    let best_of = |piece: &Piece| {
        let total = |lift: Head| cost.at(to_metres(lift)) + piece.at(lift);
        // A concave cost is least at an end of a straight piece, and no station's cost falls with its head.
        let falls = piece.slope < 0.0;
        let turns_up = || total((piece.to - 10_000).max(piece.from)) < total(piece.to);
        let inside = (falls && convex && turns_up()).then(|| lowest_inside(piece, total));
        let lifts = [inside, falls.then_some(piece.to)].into_iter().flatten();
        lifts.map(|lift| (total(lift), lift)).fold((total(piece.from), piece.from), lesser)
    };
    // Powers are slow, so a straight line under the cost picks the pieces that are worth them.
    let (from, to) = by_lift.span()?;
    let under = line_under(cost, from, to);
    let at_least = |piece: &Piece| {
        (under.at(piece.from) + piece.cost).min(under.at(piece.to) + piece.at(piece.to))
    };
    let mut best =
        best_of(by_lift.pieces.iter().min_by(|a, b| at_least(a).total_cmp(&at_least(b)))?);
    for piece in &by_lift.pieces {
        if at_least(piece) <= best.0 {
            best = lesser(best, best_of(piece));
        }
    }
    Some(best.1)
}

fn lesser(a: (f64, Head), b: (f64, Head)) -> (f64, Head) {
    if b < a { b } else { a }
}

/// Narrows a piece round its best sample, again and again. A cost may be concave first and convex later.
fn lowest_inside(piece: &Piece, total: impl Fn(Head) -> f64) -> Head {
    const SAMPLES: Head = 8;
    let (mut from, mut to) = (piece.from, piece.to);
    while to - from > 10_000 {
        let spacing = (to - from) / SAMPLES;
        let samples =
            (1..SAMPLES).map(|sample| from + sample * spacing).map(|lift| (total(lift), lift));
        let best = samples.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(from, |(_, lift)| lift);
        (from, to) = (best - spacing, best + spacing);
    }
    from + (to - from) / 2
}

/// The head to which a valve should reduce. Where a range costs the same, its middle leaves a margin on both sides.
pub fn best_setting(by_head: &Curve) -> Option<Head> {
    let best_of = |piece: &Piece| match piece.slope {
        slope if slope > 0.0 => (piece.cost, piece.from),
        slope if slope < 0.0 => (piece.at(piece.to), piece.to),
        _ => (piece.cost, piece.from + (piece.to - piece.from) / 2),
    };
    by_head.pieces.iter().map(best_of).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, head)| head)
}
