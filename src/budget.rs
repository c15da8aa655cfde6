//! How much of time, work and memory each part of a run may use. The whole policy is in this file.
//!
//! A result must depend on its input alone. So every search and study stops on *counted work*, which
//! is the same on any computer and on any number of threads. The clock is read only for the user's
//! own `Time limit` and `Study time limit`, and a run that reaches either says so.
//!
//! Two rules keep the count exact. Jobs that run at once never share a limit of work, unless they
//! all fail when one does. And a job that passes its limit is charged that limit, no more and no less.

use crate::progress::Progress;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The pieces of curve that one pass may hold, at 40 bytes each. A search holds three passes at
/// most.
const PIECES: usize = 6_400_000;
/// The most searches that run at once, and so share that memory, however many cores there are.
pub const JOBS_AT_ONCE: usize = 4;
/// A unit of work is one piece of curve, or what takes about as long: a tenth of a microsecond on a
/// modest computer, and never under this.
const LEAST_SECONDS_A_UNIT: f64 = 2e-8;
/// Work that cannot be stopped midway is not begun if it would end this long past the time.
const SECONDS_OVER: f64 = 0.5;
const MILLION: u64 = 1_000_000;
/// No study is begun once those before it have done this much work.
pub const WORK_OF_ALL_STUDIES: u64 = 120 * MILLION;

/// A part of a run that has an allowance of its own.
#[derive(Clone, Copy, Debug)]
pub enum Task {
    /// The steady search, when protection is still to be found, and when a check is to follow.
    SteadyBeforeProtection,
    SteadyBeforeACheck,
    /// A search's first round, and its lenient try at rounded levels. Each may need a second try.
    FirstRound,
    LenientSearch,
    /// What gives a design at all.
    FirstDesign,
    PapersGrid,
    /// The low-flow heads of the user's own design.
    GivenHeads,
    /// Why there is no design, and one change that might allow one.
    Diagnosis,
    Remedy,
    /// Protecting the steady optimum and confirming a design; looking for a better one.
    FirstProtection,
    Exploring,
    /// The check of a power failure, and its pressures against time.
    Verdict,
    Traces,
    /// Looking for a setting with which every outlet can be shut.
    Cure,
    /// The warnings that take a search of their own.
    Advice,
    Capacity,
    Study,
    Matrices,
}

/// What a task may use.
struct Allowance {
    work: u64,
    /// Of the time that is left under the user's limit. The rest is kept for what must follow.
    share: f64,
    /// The seconds that it gets even past that limit, since a result is of no use without it.
    grace: f64,
}

impl Task {
    fn allowance(self) -> Allowance {
        let any = Allowance { work: u64::MAX, share: 1.0, grace: 0.0 };
        match self {
            Self::SteadyBeforeProtection => Allowance { share: 0.5, ..any },
            Self::SteadyBeforeACheck => Allowance { share: 0.8, ..any },
            Self::FirstRound => Allowance { share: 0.7, ..any },
            Self::LenientSearch => Allowance { share: 0.5, ..any },
            Self::Exploring => Allowance { share: 0.7, ..any },
            Self::FirstDesign | Self::GivenHeads | Self::Diagnosis => {
                Allowance { grace: 1.0, ..any }
            }
            Self::PapersGrid | Self::Verdict | Self::Traces => Allowance { grace: 2.0, ..any },
            Self::FirstProtection => Allowance { grace: 0.5, ..any },
            Self::Remedy => Allowance { work: 8 * MILLION, grace: 1.0, ..any },
            Self::Cure => Allowance { work: 100 * MILLION, ..any },
            Self::Advice => Allowance { work: 40 * MILLION, ..any },
            Self::Capacity => Allowance { work: 60 * MILLION, grace: 0.5, ..any },
            Self::Study => Allowance { work: 30 * MILLION, ..any },
            Self::Matrices => Allowance { work: 60 * MILLION, grace: 0.5, ..any },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Of time, or of counted work.
    OutOfTime,
    OutOfMemory,
}

#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Instant,
    pub pieces: usize,
    meter: Arc<Meter>,
    /// Set once the clock has stopped a job. Every part taken from this budget shares it.
    was_cut: Arc<AtomicBool>,
    /// The same for any job of the whole run.
    any_was_cut: Arc<AtomicBool>,
    pub progress: Progress,
}

#[derive(Debug)]
struct Meter {
    work: AtomicU64,
    most: u64,
    /// What is counted here is counted there too.
    within: Option<Arc<Meter>>,
}

impl Meter {
    /// Counts work here and in every meter round this one, and says whether all have room left.
    fn count(&self, work: u64) -> bool {
        let before = self.work.fetch_add(work, Relaxed);
        let charged = (before + work).min(self.most) - before.min(self.most);
        let outer_has_room = self.within.as_ref().is_none_or(|outer| outer.count(charged));
        before + work <= self.most && outer_has_room
    }
}

impl Budget {
    /// For a run with this `Time limit`.
    pub fn new(seconds: f64) -> Self {
        Self {
            deadline: after(seconds),
            pieces: PIECES,
            meter: Arc::new(Meter { work: AtomicU64::new(0), most: u64::MAX, within: None }),
            was_cut: Arc::default(),
            any_was_cut: Arc::default(),
            progress: Progress::default(),
        }
    }

    /// The part of a task.
    pub fn for_task(&self, task: Task) -> Self {
        let Allowance { work, share, grace } = task.allowance();
        let mut part = self.for_work(work);
        if share < 1.0 {
            part.deadline = part.deadline.min(after(share * self.seconds_left()));
        }
        if grace > 0.0 {
            part.deadline = part.deadline.max(after(grace));
        }
        part
    }

    /// The part of the studies, under their own `Study time limit`.
    pub fn for_studies(&self, seconds: f64) -> Self {
        Self { deadline: self.deadline.min(after(seconds)), ..self.for_a_job() }
    }

    /// The same allowance for a new job, whose [`was_cut`](Self::was_cut) is its own.
    pub fn for_a_job(&self) -> Self {
        Self { was_cut: Arc::default(), ..self.clone() }
    }

    /// A part that may do this much work at most.
    pub fn for_work(&self, most: u64) -> Self {
        let meter = Meter { work: AtomicU64::new(0), most, within: Some(self.meter.clone()) };
        Self { meter: Arc::new(meter), ..self.clone() }
    }

    /// The part of one of [`JOBS_AT_ONCE`]. One that is shared already is not shared again.
    pub fn shared(&self) -> Self {
        Self { pieces: self.pieces.min(PIECES / JOBS_AT_ONCE), ..self.clone() }
    }

    /// Whether the clock has stopped any part of the job. Counted work and memory do not count.
    pub fn was_cut(&self) -> bool {
        self.was_cut.load(Relaxed)
    }

    /// Whether it has stopped any part of the run, so that another computer may find another result.
    pub fn any_was_cut(&self) -> bool {
        self.any_was_cut.load(Relaxed)
    }

    /// The layers times pipes that a search may hold over all nodes. Each takes the room of a piece
    /// even when it is empty, so some room is kept for the pieces themselves.
    pub fn states(&self) -> usize {
        self.pieces * 5 / 8
    }

    pub fn seconds_left(&self) -> f64 {
        self.deadline.saturating_duration_since(Instant::now()).as_secs_f64()
    }

    /// Counts work done, and says whether more may be.
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        if !self.meter.count(work as u64) {
            return Err(Stop::OutOfTime);
        }
        if Instant::now() < self.deadline { Ok(()) } else { Err(self.cut()) }
    }

    /// Counts work that cannot be stopped midway, and is not begun if it would far outlast the time.
    pub fn begin(&self, work: usize) -> Result<(), Stop> {
        self.spend(work)?;
        let would_outlast = work as f64 * LEAST_SECONDS_A_UNIT > self.seconds_left() + SECONDS_OVER;
        if would_outlast { Err(self.cut()) } else { Ok(()) }
    }

    fn cut(&self) -> Stop {
        self.was_cut.store(true, Relaxed);
        self.any_was_cut.store(true, Relaxed);
        Stop::OutOfTime
    }

    pub fn is_spent(&self) -> bool {
        self.spend(0).is_err()
    }

    /// The work counted since this part's limit of work was set, or since the run began.
    pub fn all_work(&self) -> u64 {
        self.meter.work.load(Relaxed).min(self.meter.most)
    }
}

fn after(seconds: f64) -> Instant {
    Instant::now() + Duration::from_secs_f64(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_clock_cuts_a_job_and_only_that_job() {
        let run = Budget::new(600.0);
        let job = run.for_a_job();
        assert!(job.for_work(10).spend(11).is_err());
        assert!(!job.was_cut() && !run.any_was_cut());
        let studies = run.for_studies(0.0);
        assert!(studies.for_work(10).is_spent());
        assert!(studies.was_cut() && run.any_was_cut());
        assert!(!job.was_cut() && !run.was_cut());
    }

    #[test]
    fn a_job_is_charged_its_limit_however_far_it_passes_it() {
        let run = Budget::new(600.0);
        let job = run.for_work(10);
        assert!(job.spend(7).is_ok() && job.spend(7).is_err() && job.spend(100).is_err());
        assert_eq!(run.all_work(), 10);
    }
}
