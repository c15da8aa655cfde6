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
mod sizes;
mod thin;
mod walk;

pub use matrices::ExactMatrices;
pub use reach::{Reach, reach};

use super::table::{Table, to_head, to_metres};
use crate::budget::{Budget, Stop};
use crate::model::Design;
use layers::{Layers, StaticLevels};
use pass::{Bounds, Pass};
use walk::Walk;

/// Up to this many sections, the search goes on to the very optimum whatever the tolerance.
pub const SMALL_LINE: usize = 20;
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
/// Once within the tolerance, the work that may go on the very optimum or on room to tidy.
const WORK_PAST_TOLERANCE: u64 = 4_000_000;
/// The work that may go on the fewest changes of pipe, and on the best heads for a design's pumps.
const WORK_TO_TIDY: u64 = 60_000;
const WORK_ON_HEADS: u64 = 3_000_000;
/// With no time left, the seconds that each try at a first design still gets.
const GRACE: f64 = 1.0;

/// What to search for, and for how long.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The gap to prove. If it is infinite, any design will do.
    pub tolerance: f64,
    /// Whether a small line is searched past the tolerance.
    pub to_the_optimum: bool,
    pub static_check: bool,
    /// Exactly this many stations on the main.
    pub stations: Option<usize>,
    pub budget: &'a Budget,
    /// Whether a first design is worth a little more time than the budget has, so that there is one to report.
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
    let layers = |levels| {
        Layers::new(table, levels, request.stations, request.budget.states() / table.width().max(8))
    };
    let run = |layers: Option<Layers>, request: &Request| {
        layers.map_or(Outcome::Undecided, |layers| Search::run(table, &layers, request))
    };
    let exact =
        layers(if request.static_check { StaticLevels::Exact } else { StaticLevels::Ignored });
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
    let half = request.budget.within(request.budget.seconds_left() / 2.0);
    let sound = run(Some(restricted), &Request { budget: &half, ..*request });
    let relaxed = layers(StaticLevels::RoundedDown(step)).or_else(|| layers(StaticLevels::Ignored));
    match (sound, run(relaxed, request)) {
        (Outcome::Found { design, .. }, Outcome::Found { bound, .. }) => {
            Outcome::Found { design, bound }
        }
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
        let Some(mut search) = Self::first_round(table, layers, request) else {
            return Outcome::Undecided;
        };
        if search.bound.is_infinite() {
            return Outcome::Impossible;
        }
        search.follow_guide();
        let (last_chance, past_tolerance) =
            (request.budget.at_least(GRACE), request.budget.for_work(WORK_PAST_TOLERANCE));
        while !search.is_finished() {
            let budget = match search.best {
                None if request.insist => &last_chance,
                Some(_) if search.gap() <= request.tolerance => &past_tolerance,
                _ => request.budget,
            };
            if !search.refine(budget) {
                break;
            }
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

    /// Nothing can be pruned yet, so this round is coarse and leaves changes of pipe unpriced. If it does not fit, a
    /// far coarser one is tried, which gives a poor design but gives it soon.
    fn first_round(table: &'a Table, layers: &'a Layers, request: &'a Request) -> Option<Self> {
        let mut pass = Pass {
            heeds_rule: true,
            ..Pass::new(table, layers, FIRST_PRECISION * rough_cost(table), request.budget)
        };
        for _ in 0..3 {
            let grace = if request.insist { GRACE } else { 0.0 };
            let budget = request.budget.within(0.7 * request.budget.seconds_left()).at_least(grace);
            if let Ok(guide) = (Pass { budget: &budget, ..pass }).cost_to_go() {
                return Some(Self {
                    request,
                    pass,
                    bound: guide.at_source(table),
                    guide,
                    best: None,
                    cost: f64::INFINITY,
                });
            }
            (pass.precision, pass.max_holes) = (pass.precision * 100.0, pass.max_holes / 16);
        }
        None
    }

    fn gap(&self) -> f64 {
        gap(self.cost, self.bound)
    }

    fn is_small(&self) -> bool {
        self.pass.table.stages.len() <= SMALL_LINE
    }

    fn prices_changes(&self) -> bool {
        self.pass.table.stages.iter().any(|stage| stage.change_cost > Some(0.0))
    }

    fn is_finished(&self) -> bool {
        let tolerance = self.request.tolerance;
        // Half of the tolerance is left for tidying, unless a price on changes already sees to it.
        let goal = match self.is_small() {
            true if self.request.to_the_optimum => NO_GAP,
            _ if self.prices_changes() => tolerance,
            _ => tolerance / 2.0,
        };
        let at_rounding_error = self.pass.precision < 1e-13 * self.bound.max(1.0);
        (self.best.is_some() && self.gap() <= goal.max(NO_GAP))
            || at_rounding_error
            || self.bound.is_infinite()
    }

    /// The dearest design that is still of interest: the best so far, or any that tidying may choose.
    fn cutoff(&self) -> f64 {
        let tidy_limit =
            if self.is_small() { 0.0 } else { self.bound * (1.0 + self.request.tolerance) };
        self.cost.max(tidy_limit) * (1.0 + 1e-9) + 1e-9
    }

    /// One more round, coarser than it would like if memory runs short. False if none could be made.
    fn refine(&mut self, budget: &Budget) -> bool {
        let (mut finer, mut attempts) = (self.pass.precision / REFINEMENT, 2);
        // The first round left changes of pipe unpriced, so even a coarser round that prices them gains.
        if !self.pass.heeds_price && self.prices_changes() {
            finer =
                finer.max((PRICING_PRECISION * (self.cost - self.bound)).min(self.pass.precision));
            attempts = 4;
        }
        let mut outcomes =
            (0..attempts).map(|attempt| self.round(finer * 3f64.powi(attempt), budget));
        outcomes.find(|outcome| *outcome != Err(Stop::OutOfMemory)) == Some(Ok(()))
    }

    fn round(&mut self, precision: f64, budget: &Budget) -> Result<(), Stop> {
        let cutoff = self.cutoff();
        let pass = Pass {
            precision,
            heeds_price: true,
            max_holes: self.pass.max_holes.saturating_mul(2),
            ..self.pass
        };
        self.guide = self.next_guide(Pass { budget, ..pass }, cutoff)?;
        self.pass = pass;
        self.bound = self.bound.max(self.guide.at_source(pass.table).min(cutoff));
        Ok(())
    }

    /// A forward pass pruned by the last backward one, then a backward pass pruned by that.
    fn next_guide(&self, pass: Pass, cutoff: f64) -> Result<Bounds, Stop> {
        let forward = Pass { precision: 2.0 * pass.precision, grain: FORWARD_GRAIN, ..pass };
        let come = Pass { pruning: Some((&self.guide, cutoff)), ..forward }.cost_to_come()?;
        Pass { pruning: Some((&come, cutoff)), ..pass }.cost_to_go()
    }

    fn walk(&self, pass: Pass, guide: &Bounds, penalty: f64) -> Option<(Design, f64)> {
        Some(with_best_heads(
            pass.table,
            Walk { pass, guide, penalty }.design()?,
            self.request.budget,
        ))
    }

    fn follow_guide(&mut self) {
        // The slight penalty only settles ties.
        if let Some((design, cost)) = self
            .walk(self.pass, &self.guide, 1e-11 * self.bound)
            .filter(|found| found.1 < self.cost)
        {
            (self.best, self.cost) = (Some(design), cost);
        }
        (self.request.progress)(self.gap());
    }

    /// Spends what is left of the tolerance on fewer changes of pipe.
    fn tidy(&mut self) {
        let (table, budget) = (self.pass.table, self.request.budget);
        let tolerance = if self.is_small() { NO_GAP } else { self.request.tolerance };
        let (allowed, step) =
            (self.cost.max(self.bound * (1.0 + tolerance)), self.bound * tolerance / 2.0);
        let Some(clutter) =
            self.best.as_ref().map(|design| table.clutter(design)).filter(|&clutter| clutter > 0)
        else {
            return;
        };
        let penalties =
            (0..5).take_while(|_| !budget.is_spent()).map(|attempt| step / 4f64.powi(attempt));
        let by_beam = penalties
            .filter_map(|penalty| self.walk(self.pass, &self.guide, penalty))
            .find(|found| found.1 <= allowed);
        // The beam can miss a tidier design of the very same cost, which a guide that counts changes finds.
        let is_cheap = self.guide.size * table.width() < WORK_TO_TIDY as usize / 2;
        let by_guide = (is_cheap && clutter > 1 && !self.prices_changes()).then(|| {
            let (penalty, budget) = (step / clutter as f64, budget.for_work(WORK_TO_TIDY));
            let precision = self.pass.precision.min(penalty / 4.0);
            let pass = Pass { precision, heeds_price: true, penalty, budget: &budget, ..self.pass };
            self.walk(pass, &self.next_guide(pass, allowed + step).ok()?, penalty)
                .filter(|found| found.1 <= allowed)
        });
        let tidiest = by_beam
            .into_iter()
            .chain(by_guide.flatten())
            .min_by_key(|found| table.clutter(&found.0));
        if let Some((design, cost)) = tidiest.filter(|found| table.clutter(&found.0) < clutter) {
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
fn with_best_heads(table: &Table, design: Design, budget: &Budget) -> (Design, f64) {
    let cost = table.cost(&design);
    if design.station_count() == 0 {
        return (design, cost);
    }
    let pinned = table.pinned_to(&design);
    let (layers, budget) = (Layers::plain(&pinned), budget.for_work(WORK_ON_HEADS));
    let precision = 1e-6 * cost.max(rough_cost(table)) / design.station_count() as f64;
    let pass = Pass::new(&pinned, &layers, precision, &budget);
    let adjusted = pass
        .cost_to_go()
        .ok()
        .and_then(|guide| Walk { pass, guide: &guide, penalty: 0.0 }.design());
    adjusted
        .map(|design| (table.cost(&design), design))
        .filter(|found| found.0 < cost)
        .map_or((design, cost), |(cost, design)| (design, cost))
}

/// The size of the answer, to scale the precision: the cheapest pipes, and stations for the line's highest rise.
fn rough_cost(table: &Table) -> f64 {
    let least_or_zero =
        |costs: &mut dyn Iterator<Item = f64>| costs.reduce(f64::min).unwrap_or(0.0);
    let pipes: f64 = table
        .stages
        .iter()
        .map(|stage| least_or_zero(&mut stage.lays.iter().map(|lay| lay.cost)))
        .sum();
    let rise =
        to_metres(table.stages.iter().map(|stage| stage.summit - table.source).max().unwrap_or(0))
            .max(0.0);
    let most = to_metres(table.max_lift);
    let Some(station) = table.stages.iter().find_map(|stage| stage.pump.as_ref()) else {
        return pipes.max(1.0);
    };
    let lifting = |rise: f64| {
        if rise > 0.0 { station.at(most.min(rise)) * rise / most.min(rise) } else { 0.0 }
    };
    // Where the pipes exist and cost nothing, the curves are still the size of a station's cost.
    (pipes + lifting(rise))
        .max(lifting(table.least_lift()) / 2.0)
        .max(0.02 * station.at(most))
        .max(1.0)
}
