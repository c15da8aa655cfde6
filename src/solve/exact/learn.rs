//! Searching again, with more remembered, until a design keeps every limit and the gap is closed.
//!
//! A lenient search gives a true bound. If its design keeps every limit too, that is the answer,
//! and most problems end there. Otherwise the [`Memory`] learns what the design broke. Where it can
//! then hold a level only roughly, a safe search also runs, which gives a design that does hold.
//! The two close in on each other for as long as the work allows.

use super::audit::{self, Faults};
use super::layers::{self, Layers};
use super::memory::{AtRest, Lean, LowFlow, Memory};
use super::{Bounded, NO_GAP, Outcome, SMALL_LINE, cuts, gap, nearby, rounds};
use crate::budget::{Budget, Task};
use crate::model::Design;
use crate::solve::Request;
use crate::solve::head::{Head, METRE};
use crate::solve::table::Table;

/// Once there is a design, the work that may go on closing its gap: so much for each section,
/// between a least and a most.
const WORK_TO_CLOSE_A_SECTION: u64 = 240_000;
const LEAST_WORK_TO_CLOSE: u64 = 3_000_000;
const MOST_WORK_TO_CLOSE: u64 = 24_000_000;
/// A search that is only a step or a comparison is one of many, so it gets far less. On a long line
/// it stops at its first design.
const WORK_TO_CLOSE_A_STEP: u64 = 500_000;
/// A search that cannot close the gap need not be finer than this share of it.
const SHARE_OF_GAP: f64 = 0.125;
/// The gap that is assumed until there is a design.
const FIRST_GAP: f64 = 0.01;

/// Levels are rounded to this, or to the first of its doublings that leaves few enough.
const FINEST_ROUNDING: Head = METRE / 4;
const COARSEST_ROUNDING: Head = 4096 * METRE;
/// After running out of memory, a search is given this many times fewer layers.
const FEWER_LAYERS: usize = 4;

/// The first and the last step between the low-flow offsets that are tried.
const FIRST_OFFSET_STEP: Head = 8 * METRE;
const LAST_OFFSET_STEP: Head = METRE / 2;

/// How far from a design's own heads a better one is looked for: first widely, and then finely.
const WIDE_REACH: Head = 16 * METRE;
const FINE_REACH: Head = 3 * METRE;

pub fn search(table: &Table, request: &Request) -> Outcome {
    let mut learner = Learner {
        table,
        request,
        closing: request.budget.for_work(work_to_close(table, request)),
        memory: Memory::first(table),
        room: layers::room_for(table, request.budget),
        has_searched_safely: false,
        bound: 0.0,
        best: None,
    };
    let is_impossible = learner.run();
    match learner.best {
        Some(design) => {
            let bound = learner.bound.min(table.cost(&design));
            Outcome::Found(Bounded { design, bound })
        }
        None if is_impossible => Outcome::Impossible,
        None => Outcome::Undecided,
    }
}

fn work_to_close(table: &Table, request: &Request) -> u64 {
    if !request.to_the_optimum {
        return WORK_TO_CLOSE_A_STEP;
    }
    let by_length = WORK_TO_CLOSE_A_SECTION * table.sections.len() as u64;
    by_length.clamp(LEAST_WORK_TO_CLOSE, MOST_WORK_TO_CLOSE)
}

struct Learner<'a> {
    table: &'a Table,
    request: &'a Request<'a>,
    /// The part of the budget for all that comes after the first design.
    closing: Budget,
    memory: Memory,
    /// How many layers a search may have.
    room: usize,
    /// Whether a safe search of the whole table has been made.
    has_searched_safely: bool,
    bound: f64,
    /// The cheapest design so far that keeps every limit.
    best: Option<Design>,
}

impl Learner<'_> {
    /// Returns whether it has proved that there is no design.
    fn run(&mut self) -> bool {
        let mut tolerance = self.request.tolerance;
        loop {
            let known = self.memory.clone();
            let mut broken = None;
            match self.search_whole_table(Lean::Lenient, tolerance) {
                Outcome::Impossible => return true,
                Outcome::Undecided => {}
                Outcome::Found(found) => {
                    self.bound = self.bound.max(found.bound);
                    if !self.take(&found.design) {
                        broken = Some(found.design);
                    } else if tolerance == self.request.tolerance {
                        return false;
                    }
                }
            }
            if self.memory.low_flow != known.low_flow && !audit::may_pass_low_flow(self.table) {
                return true;
            }
            if self.memory.is_approximate() {
                self.look_for_a_design(broken);
            }

            let next_tolerance = self.next_tolerance();
            let has_news = self.memory != known || next_tolerance < tolerance;
            if self.is_done() || !has_news {
                return false;
            }
            tolerance = next_tolerance;
        }
    }

    /// `broken` is the last lenient design, if it broke a limit.
    fn look_for_a_design(&mut self, broken: Option<Design>) {
        // On a long line, one safe search of the whole table is enough to find the right sites.
        let is_long = self.table.sections.len() > SMALL_LINE;
        let is_quick = !self.request.to_the_optimum;
        let can_search_nearby = is_long && self.memory.low_flow == LowFlow::Nothing;
        if let Some(broken) = broken
            && can_search_nearby
            && (is_quick || self.has_searched_safely)
        {
            self.search_near(&broken, WIDE_REACH);
        }
        let is_needed = self.best.is_none() || !self.has_searched_safely || !can_search_nearby;
        if self.is_done() || !is_needed {
            return;
        }
        self.has_searched_safely = true;
        if let Outcome::Found(found) = self.search_whole_table(Lean::Safe, self.next_tolerance())
            && self.take(&found.design)
            && can_search_nearby
        {
            self.search_near(&found.design, WIDE_REACH);
        }
    }

    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| self.table.cost(best))
    }

    fn gap(&self) -> f64 {
        gap(self.cost(), self.bound)
    }

    fn wants_very_optimum(&self) -> bool {
        self.request.to_the_optimum && self.table.sections.len() <= SMALL_LINE
    }

    fn is_done(&self) -> bool {
        let goal = if self.wants_very_optimum() { NO_GAP } else { self.request.tolerance };
        let is_closed = self.gap() <= goal.max(2.0 * NO_GAP);
        // A small line is cheap to search, so even a step goes on to close its gap.
        let stops_at_first = !self.request.to_the_optimum && self.table.sections.len() > SMALL_LINE;
        self.best.is_some() && (is_closed || stops_at_first || self.closing.is_spent())
    }

    fn next_tolerance(&self) -> f64 {
        if self.memory.is_approximate() && !self.wants_very_optimum() {
            self.request.tolerance.max(SHARE_OF_GAP * self.gap().min(FIRST_GAP))
        } else {
            self.request.tolerance
        }
    }

    fn rounds(&self, table: &Table, layers: &Layers, tolerance: f64, budget: &Budget) -> Outcome {
        let insist = self.request.insist && self.best.is_none();
        rounds::search(table, layers, &Request { tolerance, budget, insist, ..*self.request })
    }

    fn budget(&self) -> Budget {
        if self.best.is_some() { self.closing.clone() } else { self.request.budget.clone() }
    }

    /// One search with the present memory, rounded as much as it must be to fit.
    fn search_whole_table(&mut self, lean: Lean, tolerance: f64) -> Outcome {
        loop {
            let Some(layers) =
                self.layers_that_fit(self.table, self.memory.clone(), lean, self.room)
            else {
                return Outcome::Undecided;
            };
            self.memory.rounding = layers.memory.rounding;
            let mut budget = self.budget();
            // With rounded levels a safe search must follow, so it is left half of the time.
            if lean == Lean::Lenient && self.memory.rounding.is_some() && self.best.is_none() {
                budget = budget.for_task(Task::LenientSearch);
            }
            let outcome = self.rounds(self.table, &layers, tolerance, &budget);

            let ran_out_of_memory = matches!(outcome, Outcome::Undecided) && !budget.is_spent();
            if !ran_out_of_memory || layers.count() <= 2 * self.table.vertex_count() {
                return outcome;
            }
            self.room = layers.count() / FEWER_LAYERS;
        }
    }

    /// A safe search round a design. If that gains, a finer one follows round the new best.
    fn search_near(&mut self, design: &Design, reach: Head) {
        if self.is_done() {
            return;
        }
        let table = nearby::table(self.table, design, reach);
        let mut memory = Memory { rounding: None, ..self.memory.clone() };
        if !memory.shut_off_cuts.is_empty() {
            memory.shut_off_cuts = nearby::cuts(self.table, design, reach);
        }
        let room = layers::room_for(&table, self.request.budget) / FEWER_LAYERS;
        let Some(layers) = self.layers_that_fit(&table, memory, Lean::Safe, room) else { return };
        let cost_before = self.cost();
        if let Outcome::Found(found) =
            self.rounds(&table, &layers, self.next_tolerance(), &self.budget())
        {
            self.take(&found.design);
            let has_bands = !layers.memory.shut_off_cuts.is_empty();
            if has_bands && reach > FINE_REACH && self.cost() < cost_before {
                self.search_near(&found.design, FINE_REACH);
            }
        }
    }

    fn layers_that_fit(
        &self,
        table: &Table,
        mut memory: Memory,
        lean: Lean,
        room: usize,
    ) -> Option<Layers> {
        loop {
            if let Some(layers) = Layers::new(table, &memory, lean, self.request.stations, room) {
                return Some(layers);
            }
            let step = memory.rounding.map_or(FINEST_ROUNDING, |step| 2 * step);
            if step > COARSEST_ROUNDING {
                return None;
            }
            memory.rounding = Some(step);
        }
    }

    /// Keeps a design if it holds and is the cheapest so far, and otherwise learns from what it
    /// breaks. Returns whether it holds.
    fn take(&mut self, design: &Design) -> bool {
        let faults = Faults::of(self.table, design);
        if faults.is_none() {
            if self.table.cost(design) < self.cost() {
                self.best = Some(design.clone());
            }
            return true;
        }
        if faults.stations {
            self.memory.counts_stations = true;
        }
        if faults.shut_off {
            cuts::cut_round(&mut self.memory, self.table, design, self.best.is_none());
        }
        // A pipe that fails at shut-off often fails at rest too, and mending the one mends both.
        if faults.at_rest && !faults.shut_off {
            self.memory.at_rest = AtRest::Whole;
        }
        if faults.low_flow {
            let step = match self.memory.low_flow {
                LowFlow::Nothing => FIRST_OFFSET_STEP,
                LowFlow::Offset { step } => (step / 2).max(LAST_OFFSET_STEP),
            };
            self.memory.low_flow = LowFlow::Offset { step };
        }
        false
    }
}
