//! One allowance of time, memory and work for a whole run. Each job takes a part of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The pieces of curve that one pass may hold, at 40 bytes each. A search holds three passes at
/// most.
const PIECES: usize = 6_400_000;
/// A unit of work takes at least this long, and work that would end this long past the time is not
/// begun.
const SECONDS_A_UNIT: f64 = 3e-8;
const SECONDS_OVER: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Of time, or of counted work.
    OutOfTime,
    OutOfMemory,
}

/// Work is counted in pieces of curve made, or what takes about as long. Unlike time, it is the
/// same on every machine.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Instant,
    pub pieces: usize,
    meter: Arc<Meter>,
    /// Set once the clock has stopped a job. Every part taken from this budget shares it.
    was_cut: Arc<AtomicBool>,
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
        let outer_has_room = self.within.as_ref().is_none_or(|outer| outer.count(work));
        let total = self.work.fetch_add(work, Relaxed) + work;
        total <= self.most && outer_has_room
    }
}

impl Budget {
    pub fn new(seconds: f64) -> Self {
        let meter = Arc::new(Meter { work: AtomicU64::new(0), most: u64::MAX, within: None });
        Self { deadline: after(seconds), pieces: PIECES, meter, was_cut: Arc::default() }
    }

    /// The same allowance for a new job, whose [`was_cut`](Self::was_cut) is its own.
    pub fn for_a_job(&self) -> Self {
        Self { was_cut: Arc::default(), ..self.clone() }
    }

    /// Whether the clock has stopped any part of the job. Counted work and memory do not count.
    pub fn was_cut(&self) -> bool {
        self.was_cut.load(Relaxed)
    }

    /// A part that ends within this many seconds.
    pub fn within(&self, seconds: f64) -> Self {
        Self { deadline: self.deadline.min(after(seconds)), ..self.clone() }
    }

    /// A part that lasts this many seconds even if the run is out of time, for what a result cannot
    /// do without.
    pub fn at_least(&self, seconds: f64) -> Self {
        Self { deadline: self.deadline.max(after(seconds)), ..self.clone() }
    }

    /// A part that may do this much work at most.
    pub fn for_work(&self, most: u64) -> Self {
        let meter = Meter { work: AtomicU64::new(0), most, within: Some(self.meter.clone()) };
        Self { meter: Arc::new(meter), ..self.clone() }
    }

    /// The part of each of several jobs that run at once.
    pub fn shared_among(&self, jobs: usize) -> Self {
        Self { pieces: self.pieces / jobs, ..self.clone() }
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
        let would_outlast = work as f64 * SECONDS_A_UNIT > self.seconds_left() + SECONDS_OVER;
        if would_outlast { Err(self.cut()) } else { Ok(()) }
    }

    /// Stops a job for lack of time.
    pub fn cut(&self) -> Stop {
        self.was_cut.store(true, Relaxed);
        Stop::OutOfTime
    }

    pub fn is_spent(&self) -> bool {
        self.spend(0).is_err()
    }

    /// The work counted since this part's limit of work was set, or since the run began.
    pub fn all_work(&self) -> u64 {
        self.meter.work.load(Relaxed)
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
        assert!(!job.was_cut());
        assert!(job.within(0.0).for_work(10).is_spent());
        assert!(job.was_cut());
        assert!(!run.was_cut());
    }
}
