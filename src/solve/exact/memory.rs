//! What a search remembers of the way that the water came, beside its head and its pipe.
//!
//! Some limits do not depend on the flowing head at all: the level at rest, the level at shut-off,
//! the number of stations, and the head at low flow. To keep one, the search needs a curve for each
//! value that it can take, and that is costly. So a search starts by remembering little, and is
//! told more only when the design that it finds breaks such a limit.
//!
//! What is not remembered exactly is taken in one of two ways, which [`Lean`] names.

use crate::solve::head::{Head, Heads, UNBOUNDED};
use crate::solve::table::Table;

/// To which side a search errs, where it does not know a level exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lean {
    /// It allows every design that holds, and some that do not. Its bound is true.
    Lenient,
    /// It allows only designs that hold. Its bound proves nothing.
    Safe,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    pub at_rest: AtRest,
    /// The levels that part the bands of shut-off level, in rising order. A band holds its upper
    /// level and not its lower. With none, shut-off is not remembered.
    pub shut_off_cuts: Vec<Head>,
    pub low_flow: LowFlow,
    /// Whether the stations on the way from the source are counted, against the most allowed.
    pub counts_stations: bool,
    /// Remembered levels are rounded to multiples of this, where there would be too many.
    pub rounding: Option<Head>,
}

/// How much of the water at rest is remembered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AtRest {
    Nothing,
    /// As [`Self::Upstream`], but only in water that is not pumped. Where shut-off binds, a pipe
    /// that holds that nearly always holds its water at rest too.
    Unpumped,
    /// The last free surface, and the highest point since then.
    Upstream,
    /// Also the highest point downstream before the next device. That is not known when the water
    /// leaves a device, so the search promises a level there, and may then pass no higher point
    /// without another device.
    Whole,
}

/// How much of the stage of low flow is remembered.
///
/// At low flow each pipe loses a share ρ of its peak loss. So between two devices,
///
/// ```text
/// head at low flow = K + ρ · head at the peak
/// ```
///
/// for one constant K, which turns the limits at low flow into limits on the peak's head. Past a
/// free surface at level L, K is (1 − ρ)·L. Past a pump or a valve it is free, since each stage has
/// heads of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LowFlow {
    Nothing,
    /// K past a free surface. Past a pump or a valve, a lenient search forgets it, and a safe one
    /// chooses among multiples of `step`.
    Offset {
        step: Head,
    },
}

impl Memory {
    pub const NOTHING: Self = Self {
        at_rest: AtRest::Nothing,
        shut_off_cuts: Vec::new(),
        low_flow: LowFlow::Nothing,
        counts_stations: false,
        rounding: None,
    };

    /// What is worth remembering before any design has been seen.
    pub fn first(table: &Table) -> Self {
        let at_rest = if !table.binds_at_rest {
            AtRest::Nothing
        } else if table.shut_off_ratio.is_some() {
            AtRest::Unpumped
        } else {
            AtRest::Upstream
        };
        Self { at_rest, ..Self::NOTHING }
    }

    /// Whether the two leans would give different searches.
    pub fn is_approximate(&self) -> bool {
        self.rounding.is_some()
            || !self.shut_off_cuts.is_empty()
            || self.low_flow != LowFlow::Nothing
    }

    /// A level as it is remembered. A higher one is always the harder to hold.
    pub fn rounded(&self, level: Head, lean: Lean) -> Head {
        match (self.rounding, lean) {
            (None, _) => level,
            (Some(step), Lean::Lenient) => level - level.rem_euclid(step),
            (Some(step), Lean::Safe) => level + (-level).rem_euclid(step),
        }
    }

    /// Every band of shut-off level, from the lowest.
    pub fn bands(&self) -> impl Iterator<Item = Heads> {
        (0..=self.shut_off_cuts.len()).map(|index| self.band(index))
    }

    pub fn band_of(&self, level: Head) -> Heads {
        self.band(self.shut_off_cuts.partition_point(|&cut| cut < level))
    }

    fn band(&self, index: usize) -> Heads {
        let cuts = &self.shut_off_cuts;
        let low = index.checked_sub(1).map_or(-UNBOUNDED, |below| cuts[below] + 1);
        Heads::new(low, cuts.get(index).copied().unwrap_or(UNBOUNDED))
    }
}
