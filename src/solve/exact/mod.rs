//! The paper's recurrence with no grid, giving a real design and a bound that proves how good it is.
//!
//! Each round computes lower bounds on the cost-to-go ([`backward`]), whose value at the source bounds the optimum,
//! and follows them to a design ([`walk`]). While the two are too far apart, bounds on the cost-to-come
//! ([`forward`]) rule out heads that no better design can have, and the next round is finer.

mod backward;
mod chords;
mod curve;
mod forward;
mod layers;
mod matrices;
mod pass;
mod reach;
mod thin;
mod walk;

pub use matrices::ExactMatrices;
pub use reach::{Reach, reach};

use super::table::{Table, to_head, to_metres};
use crate::model::Design;
use layers::{Layers, StaticLevels};
use pass::{Bounds, Pass, Stop};
use std::time::Instant;
use walk::Walk;

/// Up to this many sections, the search goes on to the very optimum whatever the tolerance.
const SMALL_LINE: usize = 20;
/// The gap that counts as none.
pub const NO_GAP: f64 = 1e-8;
/// The first round's precision, as a share of a rough estimate of the cost.
const FIRST_PRECISION: f64 = 6e-4;
/// Each round is this many times finer than the last.
const REFINEMENT: f64 = 5.0;
/// The round that first prices changes of pipe is no finer than this share of the gap, since a wide gap prunes little.
const PRICING_PRECISION: f64 = 0.01;
/// The cost-to-come only prunes, so it keeps no detail narrower than this share of its span. Without that, the
/// separate heads that gravity reaches from a free surface multiply at every stage.
const FORWARD_GRAIN: f64 = 1.0 / 32.0;
/// Once within the tolerance, a search for the very optimum or for room to tidy stops at passes of this many pieces.
const EFFORT_PAST_TOLERANCE: usize = 2_000_000;
/// The most layers times pipes that a search holds, over all nodes.
const MAX_STATES: usize = 4_000_000;

/// What to search for, and for how long.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The gap to prove. If it is infinite, any design will do.
    pub tolerance: f64,
    pub static_check: bool,
    /// Exactly this many stations.
    pub stations: Option<usize>,
    pub deadline: Instant,
    /// Whether the first round runs to its end even past the deadline, so that there is a design to report.
    pub insist: bool,
    /// Told the gap after each round.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Found {
        design: Design,
        bound: f64,
    },
    Impossible,
    /// Out of time or memory, with neither a design nor a proof that there is none.
    Undecided,
}

pub fn search(table: &Table, request: &Request) -> Outcome {
    let layers = |levels| Layers::new(table, levels, request.stations, MAX_STATES / table.pipe_count.max(8));
    let run = |layers: Option<Layers>, request: &Request| {
        layers.map_or(Outcome::Undecided, |layers| Search::run(table, &layers, request))
    };
    let exact = layers(if request.static_check { StaticLevels::Exact } else { StaticLevels::Ignored });
    if exact.is_some() || !request.static_check {
        return run(exact, request);
    }
    // Too many static levels to tell apart. Rounded up they give a sound design, and rounded down a true bound.
    let steps = (0..16).map(|doublings| to_head(0.25) << doublings);
    let Some((step, restricted)) =
        steps.into_iter().find_map(|step| Some((step, layers(StaticLevels::RoundedUp(step))?)))
    else {
        return Outcome::Undecided;
    };
    let halfway = request.deadline - request.deadline.saturating_duration_since(Instant::now()) / 2;
    let sound = run(Some(restricted), &Request { deadline: halfway, ..*request });
    let relaxed = layers(StaticLevels::RoundedDown(step)).or_else(|| layers(StaticLevels::Ignored));
    match (sound, run(relaxed, request)) {
        (Outcome::Found { design, .. }, Outcome::Found { bound, .. }) => Outcome::Found { design, bound },
        (Outcome::Found { design, .. }, _) => Outcome::Found { design, bound: 0.0 },
        (_, Outcome::Impossible) => Outcome::Impossible,
        _ => Outcome::Undecided,
    }
}

struct Search<'a> {
    request: &'a Request<'a>,
    /// The pass that made `guide`, without its pruning.
    pass: Pass<'a>,
    guide: Bounds,
    bound: f64,
    best: Option<Design>,
    /// The cost of `best`.
    cost: f64,
}

impl<'a> Search<'a> {
    fn run(table: &'a Table, layers: &'a Layers, request: &'a Request) -> Outcome {
        let Some(mut search) = Self::first_round(table, layers, request) else { return Outcome::Undecided };
        if search.bound.is_infinite() {
            return Outcome::Impossible;
        }
        search.follow_guide();
        while !search.is_finished() && search.refine() {
            search.follow_guide();
        }
        if request.tolerance.is_finite() {
            search.tidy();
        }
        match search.best {
            Some(design) => Outcome::Found { design, bound: search.bound.min(search.cost) },
            None if search.bound.is_infinite() => Outcome::Impossible,
            None => Outcome::Undecided,
        }
    }

    /// Nothing can be pruned yet, so this round is coarse and leaves changes of pipe unpriced.
    fn first_round(table: &'a Table, layers: &'a Layers, request: &'a Request) -> Option<Self> {
        let mut pass = Pass::new(table, layers, FIRST_PRECISION * rough_cost(table));
        pass.deadline = (!request.insist).then_some(request.deadline);
        for _ in 0..4 {
            match pass.cost_to_go() {
                Ok(guide) => {
                    return Some(Self {
                        request,
                        pass,
                        bound: guide.at_source(),
                        guide,
                        best: None,
                        cost: f64::INFINITY,
                    });
                }
                Err(Stop::OutOfTime) => break,
                Err(Stop::OutOfMemory) => {
                    (pass.precision, pass.max_holes) = (pass.precision * 30.0, pass.max_holes / 8)
                }
            }
        }
        None
    }

    fn gap(&self) -> f64 {
        gap(self.cost, self.bound)
    }

    fn is_small(&self) -> bool {
        self.pass.table.stages.len() <= SMALL_LINE
    }

    fn is_finished(&self) -> bool {
        let tolerance = self.request.tolerance;
        if tolerance.is_infinite() {
            return true;
        }
        // Half of the tolerance is left for tidying, unless a price on changes already sees to it.
        let goal = match self.is_small() {
            true => NO_GAP,
            false if self.pass.table.change_cost > 0.0 => tolerance,
            false => tolerance / 2.0,
        };
        let good_enough = self.gap() <= tolerance && self.guide.size > EFFORT_PAST_TOLERANCE;
        let at_rounding_error = self.pass.precision < 1e-13 * self.bound.max(1.0);
        self.gap() <= goal.max(NO_GAP) || good_enough || at_rounding_error || self.bound.is_infinite()
    }

    /// The dearest design that is still of interest: the best so far, or any that tidying may choose.
    fn cutoff(&self) -> f64 {
        let tidy_limit = if self.is_small() { 0.0 } else { self.bound * (1.0 + self.request.tolerance) };
        self.cost.max(tidy_limit) * (1.0 + 1e-9) + 1e-9
    }

    /// One more round, coarser than it would like if memory runs short. False if none could be made.
    fn refine(&mut self) -> bool {
        let (mut finer, mut attempts) = (self.pass.precision / REFINEMENT, 2);
        // The first round left changes of pipe unpriced, so even a coarser round that prices them gains.
        if self.pass.change_cost < self.pass.table.change_cost {
            finer = finer.max((PRICING_PRECISION * (self.cost - self.bound)).min(self.pass.precision));
            attempts = 4;
        }
        let mut outcomes = (0..attempts).map(|attempt| self.round(finer * 3f64.powi(attempt)));
        outcomes.find(|outcome| *outcome != Err(Stop::OutOfMemory)) == Some(Ok(()))
    }

    /// A forward pass pruned by the last backward one, then a backward pass pruned by that.
    fn round(&mut self, precision: f64) -> Result<(), Stop> {
        let cutoff = self.cutoff();
        let pass = Pass {
            precision,
            change_cost: self.pass.table.change_cost,
            max_holes: self.pass.max_holes.saturating_mul(2),
            deadline: Some(self.request.deadline),
            ..self.pass
        };
        let forward = Pass { precision: 2.0 * precision, grain: FORWARD_GRAIN, ..pass };
        let come = Pass { pruning: Some((&self.guide, cutoff)), ..forward }.cost_to_come()?;
        self.guide = Pass { pruning: Some((&come, cutoff)), ..pass }.cost_to_go()?;
        self.pass = pass;
        self.bound = self.bound.max(self.guide.at_source().min(cutoff));
        Ok(())
    }

    fn walk(&self, penalty: f64) -> Option<(Design, f64)> {
        let design = Walk { pass: self.pass, guide: &self.guide, penalty }.design()?;
        Some(with_best_heads(self.pass.table, design))
    }

    fn follow_guide(&mut self) {
        // The slight penalty only settles ties.
        if let Some((design, cost)) = self.walk(1e-11 * self.bound).filter(|found| found.1 < self.cost) {
            (self.best, self.cost) = (Some(design), cost);
        }
        (self.request.progress)(self.gap());
    }

    /// Spends what is left of the tolerance on fewer changes of pipe.
    fn tidy(&mut self) {
        let tolerance = if self.is_small() { NO_GAP } else { self.request.tolerance };
        let allowed = self.cost.max(self.bound * (1.0 + tolerance));
        let Some(clutter) = self.best.as_ref().map(Design::clutter).filter(|&clutter| clutter > 0) else { return };
        let in_time = |&attempt: &i32| attempt == 0 || Instant::now() < self.request.deadline;
        let penalties = (0..5).take_while(in_time).map(|attempt| self.bound * tolerance / 2.0 / 4f64.powi(attempt));
        let affordable = penalties.filter_map(|penalty| self.walk(penalty)).find(|found| found.1 <= allowed);
        if let Some((design, cost)) = affordable.filter(|found| found.0.clutter() < clutter) {
            (self.best, self.cost) = (Some(design), cost);
        }
    }
}

/// How far a cost may be above the optimum, as a share of that cost.
pub fn gap(cost: f64, bound: f64) -> f64 {
    if cost <= bound {
        0.0
    } else if cost.is_infinite() {
        1.0
    } else {
        (cost - bound) / cost
    }
}

/// The same pipes and sites with the best heads for its pumps, and the cost of that.
fn with_best_heads(table: &Table, design: Design) -> (Design, f64) {
    let cost = table.cost(&design);
    if design.station_count() == 0 {
        return (design, cost);
    }
    let pinned = table.pinned_to(&design);
    let layers = Layers::single(&pinned);
    let pass = Pass::new(&pinned, &layers, 1e-6 * cost / design.station_count() as f64);
    let adjusted = pass.cost_to_go().ok().and_then(|guide| Walk { pass, guide: &guide, penalty: 0.0 }.design());
    adjusted
        .map(|design| (table.cost(&design), design))
        .filter(|found| found.0 < cost)
        .map_or((design, cost), |(cost, design)| (design, cost))
}

/// The size of the answer, to scale the precision: the cheapest pipes, and stations for the line's highest rise.
fn rough_cost(table: &Table) -> f64 {
    let least_or_zero = |costs: &mut dyn Iterator<Item = f64>| costs.reduce(f64::min).unwrap_or(0.0);
    let pipes: f64 = table.stages.iter().map(|stage| least_or_zero(&mut stage.lays.iter().map(|lay| lay.cost))).sum();
    let rise = to_metres(table.stages.iter().map(|stage| stage.summit - table.source).max().unwrap_or(0)).max(0.0);
    let lift = to_metres(table.max_lift).min(rise);
    let station = table.stages.iter().find_map(|stage| stage.pump.as_ref()).filter(|_| lift > 0.0);
    (pipes + station.map_or(0.0, |cost| cost.at(lift) * rise / lift)).max(1.0)
}
