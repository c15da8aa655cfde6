//! One column of a stage matrix.

use std::ops::RangeInclusive;

/// A head of the grid, as a number of steps over the source's level.
pub type State = i64;

/// A cost for each of some consecutive states. Any other state has an infinite cost.
#[derive(Clone, Debug, Default)]
pub struct ByState {
    pub first: State,
    pub costs: Vec<f64>,
}

/// A borrowed part of a [`ByState`].
pub struct Part<'a> {
    pub first: State,
    pub costs: &'a [f64],
}

impl ByState {
    pub fn filled(states: &RangeInclusive<State>, cost: f64) -> Self {
        let count = (states.end() - states.start() + 1).max(0);
        Self { first: *states.start(), costs: vec![cost; count as usize] }
    }

    pub fn states(&self) -> RangeInclusive<State> {
        self.first..=self.first + self.costs.len() as State - 1
    }

    pub fn at(&self, state: State) -> f64 {
        if self.states().contains(&state) {
            self.costs[(state - self.first) as usize]
        } else {
            f64::INFINITY
        }
    }

    /// The part that lies in `from..=to`.
    pub fn part(&self, from: State, to: State) -> Part<'_> {
        let index =
            |state: State| (state - self.first).clamp(0, self.costs.len() as State) as usize;
        let start = index(from);
        let end = index(to + 1).max(start);
        Part { first: self.first + start as State, costs: &self.costs[start..end] }
    }
}
