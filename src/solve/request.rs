//! What a search is asked for, and how hard it should try.

use super::table::{Adjustment, UNADJUSTED};
use crate::budget::{Budget, Task};
use crate::model::Problem;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The gap to prove. If it is infinite, any design will do.
    pub tolerance: f64,
    /// Whether a small line is searched past the tolerance.
    pub to_the_optimum: bool,

    /// Exactly this many stations on the main.
    pub stations: Option<usize>,
    /// With two stages, this narrows the heads at low flow. The table's own adjustment does not.
    pub at_low_flow: Adjustment<'a>,
    pub budget: &'a Budget,
    /// Whether a first design is worth a little more time than the budget has, so that there is
    /// one to report.
    pub insist: bool,
    /// Told the gap after each round.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Request<'a> {
    /// A search for a problem's optimum that stops when its budget is spent, even with nothing to
    /// show.
    pub fn new(problem: &Problem, budget: &'a Budget) -> Self {
        Self {
            tolerance: problem.options.tolerance,
            to_the_optimum: true,

            stations: None,
            at_low_flow: UNADJUSTED,
            budget,
            insist: false,
            progress: &|_| {},
        }
    }

    /// The same, for a search that is only a step of another.
    pub fn as_a_step(self, tolerance: f64, budget: &'a Budget) -> Self {
        Self { tolerance, to_the_optimum: false, budget, insist: false, progress: &|_| {}, ..self }
    }

    /// A part of the budget, with a task's grace if the request insists.
    pub fn with_grace(&self, part: &Budget, task: Task) -> Budget {
        if self.insist { part.for_task(task) } else { part.clone() }
    }
}
