//! Which design to look at next.
//!
//! Most designs are poor, and the poorest take the longest to protect. So each gets a glance, only
//! those that then look best are studied, and only the best of those is confirmed.

use super::Search;
use super::candidate::{Brief, Candidate, Depth};
use super::rules::Rules;
use super::tuning::*;
use super::vessels::first_air;
use crate::budget::Stop;
use crate::economics::Economics;
use crate::model::{Design, Device, Stage};
use crate::progress::Step;
use crate::protect::timing::Timing;
use crate::solve::Found;
use rayon::prelude::*;

/// Pump heads that differ by less than this, in m, would be protected alike.
const LIKE_HEAD: f64 = 0.3;

struct Entry {
    candidate: Candidate,
    /// Whether its moves have been made.
    is_parent: bool,
    /// Whether a study of it was given up for its work.
    is_too_hard: bool,
}

impl Entry {
    fn new(candidate: Candidate) -> Self {
        Self { candidate, is_parent: false, is_too_hard: false }
    }
}

/// The designs that have been met.
pub struct Pool<'a> {
    search: &'a Search<'a>,
    /// From the best.
    entries: Vec<Entry>,
    /// Every steady design that has had a glance.
    seen: Vec<Design>,
    /// The moves of the latest parent that are still to be made, with that parent.
    pending: Vec<Rules>,
    parent: Option<Candidate>,
    /// The cost of the steady optimum, and of the protection that nearly any design would need.
    floor: f64,
    ordinary: f64,
    parents: usize,
    /// The most work for a phase.
    most_work: u64,
}

impl<'a> Pool<'a> {
    /// Glances at the steady optimum.
    pub fn new(search: &'a Search<'a>, steady: &Found) -> Result<Self, Stop> {
        search.for_a_first.progress.tell(Step::Protecting { designs: 1, share: 0.0 });
        let rules = &Rules::none(search.line);
        let brief = Brief { rules, like: None, to_beat: f64::INFINITY, depth: Depth::Glance };
        let candidate = search.protected(steady, brief, &search.for_a_first)?;
        Ok(Self {
            search,
            floor: steady.cost(),
            ordinary: ordinary_protection(search, &candidate),
            seen: vec![steady.design.clone()],
            entries: vec![Entry::new(candidate)],
            pending: Vec::new(),
            parent: None,
            parents: 0,
            most_work: (MOST_WORK_A_SECTION * search.line.section_count() as u64)
                .clamp(MOST_WORK[0], MOST_WORK[1]),
        })
    }

    /// The best design that has been confirmed, or else the nearest to passing.
    pub fn into_best(mut self) -> Candidate {
        let confirmed =
            self.entries.iter().position(|entry| entry.candidate.is_sound_at(Depth::Verdict));
        let nearest = self.entries.iter().position(|entry| entry.candidate.depth > Depth::Glance);
        self.entries.swap_remove(confirmed.or(nearest).unwrap_or(0)).candidate
    }

    /// The best rank among designs that pass at this depth or a greater.
    fn best_at(&self, depth: Depth) -> f64 {
        let sound = self.entries.iter().find(|entry| entry.candidate.is_sound_at(depth));
        sound.map_or(f64::INFINITY, |entry| entry.candidate.rank())
    }

    fn sort(&mut self) {
        self.entries.sort_by(|a, b| a.candidate.rank().total_cmp(&b.candidate.rank()));
    }

    /// Makes moves and studies the best of what they give, for as long as that is worth its work.
    pub fn explore(&mut self) {
        if self.parents == 0 {
            self.study(1);
        }
        let mut idle = 0;
        while idle < IDLE_PARENTS && self.is_worth_going_on() {
            let before = self.best_at(Depth::Study);
            if self.pending.is_empty() && !self.take_a_parent() {
                break;
            }
            while !self.pending.is_empty() && self.is_worth_going_on() {
                self.make_moves();
                // Until something is known to pass, nothing can be ruled out for its cost.
                let looks_sound = self.entries[0].candidate.is_sound_at(Depth::Glance);
                if looks_sound && self.best_at(Depth::Study).is_infinite() {
                    self.study(1);
                }
            }
            for _ in 0..STUDIES_A_PARENT {
                self.study(STUDIES_AT_ONCE);
                if !self.is_worth_going_on() {
                    break;
                }
            }
            let has_gained = self.best_at(Depth::Study) < (1.0 - NEGLIGIBLE) * before;
            idle = if has_gained || before.is_infinite() { 0 } else { idle + 1 };
        }
    }

    /// The more there might be to save, the more work it is worth.
    fn is_worth_going_on(&self) -> bool {
        let best = self.best_at(Depth::Study);
        let most = if best.is_finite() {
            let per_cents = 100.0 * ((best - self.floor - self.ordinary) / best - GOOD_ENOUGH);
            (per_cents * WORK_A_PER_CENT).clamp(LEAST_WORK, self.most_work as f64)
        } else {
            (WITH_NOTHING_YET * self.most_work) as f64
        };
        let budget = &self.search.for_exploring;
        let work = budget.all_work();
        budget
            .progress
            .tell(Step::Protecting { designs: self.seen.len(), share: work as f64 / most });
        self.floor < (1.0 - GOOD_ENOUGH) * best && (work as f64) < most && !budget.is_spent()
    }

    fn take_a_parent(&mut self) -> bool {
        let best = self.best_at(Depth::Study);
        // The best that is known to pass comes before those that only look better.
        let is_best = |entry: &Entry| {
            entry.candidate.is_sound_at(Depth::Study) && entry.candidate.rank() == best
        };
        let is_promising = |entry: &Entry| entry.candidate.rank() <= (1.0 + PROMISING) * best;
        let first_that = |is_so: &dyn Fn(&Entry) -> bool| {
            self.entries.iter().position(|it| !it.is_parent && is_so(it))
        };
        let next = first_that(&is_best).or_else(|| first_that(&is_promising));
        let Some(next) = next.filter(|_| self.parents < MOST_PARENTS) else { return false };
        let entry = &mut self.entries[next];
        entry.is_parent = true;
        let is_far_off = best > (1.0 + FAR_OFF) * (self.floor + self.ordinary);
        self.pending = self.search.moves_from(&entry.candidate, self.parents == 0, is_far_off);
        self.parent = Some(entry.candidate.clone());
        self.parents += 1;
        true
    }

    /// Glances at the designs of the next few moves, unless they have been seen or cannot win.
    fn make_moves(&mut self) {
        let search = self.search;
        let budget = &search.for_exploring;
        let to_beat = (1.0 - NEGLIGIBLE) * self.best_at(Depth::Study);
        let moves: Vec<Rules> =
            self.pending.drain(..MOVES_AT_ONCE.min(self.pending.len())).collect();
        let designs: Vec<Option<Found>> =
            moves.par_iter().map(|rules| search.optimise(rules, budget)).collect();
        let mut new = Vec::new();
        for (rules, found) in moves.iter().zip(designs) {
            let Some(found) = found.filter(|found| found.cost() < to_beat) else { continue };
            if !self.seen.iter().any(|other| is_alike(other, &found.design)) {
                self.seen.push(found.design.clone());
                new.push((rules, found));
            }
        }
        let glance = |(rules, found): (&Rules, Found)| {
            let brief = Brief { rules, like: self.parent.as_ref(), to_beat, depth: Depth::Glance };
            let candidate = search.protected(&found, brief, budget).ok()?;
            Some(Entry::new(candidate))
        };
        let glanced: Vec<Entry> = new.into_par_iter().filter_map(glance).collect();
        self.entries.extend(glanced);
        self.sort();
    }

    /// Studies so many of the designs that looked best at a glance, if they might be the best.
    fn study(&mut self, count: usize) {
        let search = self.search;
        let is_first = self.parents == 0 && !self.entries[0].is_too_hard;
        let most_work = self.most_work;
        let budget = || {
            if is_first {
                search.for_a_first.for_work(WITH_NOTHING_YET * most_work)
            } else {
                search.for_exploring.for_work(most_work)
            }
        };
        let to_beat = (1.0 - NEGLIGIBLE) * self.best_at(Depth::Study);
        let is_next = |entry: &&mut Entry| {
            let Entry { candidate, is_too_hard, .. } = entry;
            candidate.depth == Depth::Glance && !*is_too_hard && candidate.hoped_rank() < to_beat
        };
        let mut next: Vec<&mut Entry> = self.entries.iter_mut().filter(is_next).collect();
        next.sort_by(|a, b| a.candidate.hoped_rank().total_cmp(&b.candidate.hoped_rank()));
        next.truncate(count);
        next.into_par_iter().for_each(|entry| {
            match search.deepened(&entry.candidate, Depth::Study, to_beat, &budget()) {
                Ok(studied) => entry.candidate = studied,
                Err(_) => entry.is_too_hard = true,
            }
        });
        self.sort();
    }

    /// Confirms the best design that has not been, if it might be the best of all. Returns whether
    /// there was one.
    pub fn confirm(&mut self) -> bool {
        let to_beat = (1.0 - NEGLIGIBLE) * self.best_at(Depth::Verdict);
        // The last moves may have found something when there was no work left to study it.
        let looks_sound = self.entries[0].candidate.is_sound_at(Depth::Glance);
        if looks_sound && self.best_at(Depth::Study).is_infinite() {
            self.study(1);
        }
        let is_next = |entry: &&mut Entry| {
            let candidate = &entry.candidate;
            candidate.depth == Depth::Study
                && candidate.hoped_rank() < to_beat
                && candidate.is_near_to_passing()
        };
        let Some(entry) = self.entries.iter_mut().find(is_next) else { return false };
        let search = self.search;
        search.for_a_first.progress.tell(Step::Confirming);
        let Ok(confirmed) =
            search.deepened(&entry.candidate, Depth::Verdict, to_beat, &search.for_a_first)
        else {
            return false;
        };
        entry.candidate = confirmed;
        self.sort();
        true
    }

    /// Whether the best design that has been studied has been confirmed too, or too much work has gone
    /// on finalists.
    pub fn is_settled(&self) -> bool {
        let confirmed = self.best_at(Depth::Verdict);
        let work = self.search.for_a_first.all_work();
        if confirmed.is_infinite() {
            // A design that has passed its study is not given up unconfirmed.
            return self.best_at(Depth::Study).is_infinite()
                && work > WITH_NOTHING_YET * self.most_work;
        }
        confirmed <= (1.0 + NEGLIGIBLE) * self.best_at(Depth::Study) || work > self.most_work
    }
}

/// What a design's vessels would cost each year, if none were larger than is usual.
fn ordinary_protection(search: &Search, candidate: &Candidate) -> f64 {
    let scheme = candidate.found.scheme(search.problem, search.line);
    let economics = Economics::new(search.problem);
    let mut price = 0.0;
    for part in &candidate.parts {
        let timing = Timing::of(scheme, &part.stretch);
        for vessel in &part.trial().protection.vessels {
            let usual = ORDINARY_VESSEL * first_air(timing, search.line.flows[vessel.node]);
            price += economics.vessel_price(vessel.volume.min(usual));
        }
    }
    price * economics.recovery
}

/// Whether two steady designs would be protected alike.
fn is_alike(a: &Design, b: &Design) -> bool {
    let is_same = |(a, b): (&Option<Device>, &Option<Device>)| match (*a, *b) {
        (Some(Device::Pump { head: a }), Some(Device::Pump { head: b })) => {
            (a - b).abs() < LIKE_HEAD
        }
        (a, b) => a.map(Device::kind) == b.map(Device::kind),
    };
    let is_alike_in = |stage| a.devices_in(stage).iter().zip(b.devices_in(stage)).all(is_same);
    a.pipes == b.pipes && is_alike_in(Stage::Peak) && is_alike_in(Stage::LowFlow)
}
