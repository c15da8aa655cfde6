//! Searching again, with more remembered, until a design keeps every limit and the gap is closed.
//!
//! A lenient search gives a true bound. If its design keeps every limit too, that is the answer, and
//! most problems end there. Otherwise the [`Memory`] learns what the design broke. Where it can then
//! hold a level only roughly, a safe search also runs, which gives a design that does hold. The two
//! close in on each other for as long as the work allows.

use super::audit::{self, Faults};
use super::layers::{self, Layers};
use super::memory::{AtRest, Lean, LowFlow, Memory};
use super::{Bounded, NO_GAP, Outcome, SMALL_LINE, gap, rounds};
use crate::budget::Budget;
use crate::model::Design;
use crate::solve::Request;
use crate::solve::head::{Head, METRE, MICROMETRE, MILLIMETRE, UNBOUNDED};
use crate::solve::table::Table;

/// Once there is a design, the work that may go on closing its gap: in a search for the optimum,
/// and in one that is only a step or a comparison.
const WORK_TO_CLOSE: u64 = 24_000_000;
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

/// Up to this many, every level at which some pipe gives way is made a cut at once. That is exact
/// for a stretch with one station.
const MOST_EXACT_CUTS: usize = 120;
/// Otherwise cuts are made this far to each side of a station's shut-off level.
const CUT_DISTANCES: [Head; 3] = [2 * METRE, 7 * METRE, 20 * METRE];
/// While no design is known, a cut is also made between any two that are farther apart than this.
const WIDEST_BLIND_BAND: Head = 8 * METRE;

pub fn search(table: &Table, request: &Request) -> Outcome {
    let mut learner = Learner {
        table,
        request,
        memory: Memory::first(table),
        room: layers::room_for(table, request.budget),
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

struct Learner<'a> {
    table: &'a Table,
    request: &'a Request<'a>,
    memory: Memory,
    /// How many layers a search may have.
    room: usize,
    bound: f64,
    /// The cheapest design so far that keeps every limit.
    best: Option<Design>,
}

impl Learner<'_> {
    /// Returns whether it has proved that there is no design.
    fn run(&mut self) -> bool {
        let request = self.request;
        let work = if request.to_the_optimum { WORK_TO_CLOSE } else { WORK_TO_CLOSE_A_STEP };
        let closing = request.budget.for_work(work);
        let mut tolerance = request.tolerance;
        loop {
            let budget = if self.best.is_some() { &closing } else { request.budget };
            let known = self.memory.clone();
            match self.search_once(Lean::Lenient, tolerance, budget) {
                Outcome::Impossible => return true,
                Outcome::Undecided if self.best.is_some() => return false,
                Outcome::Undecided => {}
                Outcome::Found(found) => {
                    self.bound = self.bound.max(found.bound);
                    if self.take(found.design) && tolerance == request.tolerance {
                        return false;
                    }
                }
            }
            if self.memory.low_flow != known.low_flow && !audit::may_pass_low_flow(self.table) {
                return true;
            }
            if self.memory.is_approximate() && !self.is_closed() {
                let budget = if self.best.is_some() { &closing } else { request.budget };
                if let Outcome::Found(found) =
                    self.search_once(Lean::Safe, self.next_tolerance(), budget)
                {
                    self.take(found.design);
                }
            }

            let next_tolerance = self.next_tolerance();
            let has_news = self.memory != known || next_tolerance < tolerance;
            if self.is_closed() || !has_news || (request.budget.is_spent() && self.best.is_some()) {
                return false;
            }
            tolerance = next_tolerance;
        }
    }

    fn gap(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| gap(self.table.cost(best), self.bound))
    }

    fn wants_very_optimum(&self) -> bool {
        self.request.to_the_optimum && self.table.sections.len() <= SMALL_LINE
    }

    fn is_closed(&self) -> bool {
        let goal = if self.wants_very_optimum() { NO_GAP } else { self.request.tolerance };
        self.best.is_some() && self.gap() <= goal.max(2.0 * NO_GAP)
    }

    fn next_tolerance(&self) -> f64 {
        if self.memory.is_approximate() && !self.wants_very_optimum() {
            self.request.tolerance.max(SHARE_OF_GAP * self.gap().min(FIRST_GAP))
        } else {
            self.request.tolerance
        }
    }

    /// One search with the present memory, rounded as much as it must be to fit.
    fn search_once(&mut self, lean: Lean, tolerance: f64, budget: &Budget) -> Outcome {
        loop {
            let Some(layers) = self.layers_that_fit(lean) else { return Outcome::Undecided };
            // With rounded levels a safe search must follow, so it is left half of the time.
            let is_first_of_two =
                lean == Lean::Lenient && self.memory.rounding.is_some() && self.best.is_none();
            let part =
                budget.within(budget.seconds_left() / if is_first_of_two { 2.0 } else { 1.0 });
            let insist = self.request.insist && self.best.is_none();
            let request = Request { tolerance, budget: &part, insist, ..*self.request };
            let outcome = rounds::search(self.table, &layers, &request);

            let ran_out_of_memory = matches!(outcome, Outcome::Undecided) && !part.is_spent();
            if !ran_out_of_memory || layers.count() <= 2 * self.table.vertex_count() {
                return outcome;
            }
            self.room = layers.count() / FEWER_LAYERS;
        }
    }

    fn layers_that_fit(&mut self, lean: Lean) -> Option<Layers> {
        let mut memory = self.memory.clone();
        loop {
            if let Some(layers) =
                Layers::new(self.table, &memory, lean, self.request.stations, self.room)
            {
                self.memory = memory;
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
    fn take(&mut self, design: Design) -> bool {
        let faults = Faults::of(self.table, &design);
        if faults.is_none() {
            if self
                .best
                .as_ref()
                .is_none_or(|best| self.table.cost(&design) < self.table.cost(best))
            {
                self.best = Some(design);
            }
            return true;
        }
        if faults.stations {
            self.memory.counts_stations = true;
        }
        if faults.shut_off {
            self.cut_bands_round(&design);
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

    /// Cuts the bands of shut-off level, so that a design which burst a pipe cannot be found again,
    /// and those near it are told apart better.
    fn cut_bands_round(&mut self, design: &Design) {
        let table = self.table;
        let mut cuts = Vec::new();
        let mut ceilings: Vec<Head> = table
            .sections
            .iter()
            .flat_map(|choices| choices.pipes.iter().map(|option| option.shut_off_ceiling))
            .filter(|&ceiling| ceiling < UNBOUNDED)
            .collect();
        ceilings.sort_unstable();
        ceilings.dedup();
        let is_exact = ceilings.len() <= MOST_EXACT_CUTS;
        if is_exact {
            cuts.extend(&ceilings);
        }

        for (node, &level) in audit::shut_off_levels(table, design).entries() {
            let Some(level) = level.filter(|_| design.has_pump_at(node)) else { continue };
            // A safe search can then keep this very head, and a lenient one must nearly own to it.
            cuts.extend([level + MICROMETRE, level - MILLIMETRE]);
            let band = self.memory.band_of(level);
            let near =
                CUT_DISTANCES.iter().flat_map(|&distance| [level - distance, level + distance]);
            cuts.extend(near.filter(|&cut| band.contains(cut) && !is_exact));
            let halves = [band.low, band.high].map(|edge| (edge + level) / 2);
            cuts.extend(halves.into_iter().filter(|&cut| (cut - level).abs() < CUT_DISTANCES[2]));
        }
        // The highest ceiling under each level is the one that the level may have just passed.
        for (section, &level) in audit::shut_off_levels(table, design).entries() {
            let ceiling = audit::laid(table, design, section).shut_off_ceiling;
            if level.is_some_and(|level| level > ceiling && level - ceiling <= MILLIMETRE) {
                cuts.push(ceiling);
            }
        }
        if self.best.is_none() && !self.memory.shut_off_cuts.is_empty() && !is_exact {
            cuts.extend(blind_cuts(&self.memory.shut_off_cuts, &ceilings));
        }
        self.memory.shut_off_cuts.extend(cuts);
        self.memory.shut_off_cuts.sort_unstable();
        self.memory.shut_off_cuts.dedup();
    }
}

/// The middle of each wide band, over all the levels that some pipe holds.
fn blind_cuts(cuts: &[Head], ceilings: &[Head]) -> Vec<Head> {
    let mut edges: Vec<Head> =
        cuts.iter().chain(ceilings.first()).chain(ceilings.last()).copied().collect();
    edges.sort_unstable();
    let wide = edges.windows(2).filter(|pair| pair[1] - pair[0] > WIDEST_BLIND_BAND);
    wide.map(|pair| (pair[0] + pair[1]) / 2).chain(ceilings.last().copied()).collect()
}
