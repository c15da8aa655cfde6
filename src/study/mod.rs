//! The questions that a reviewer asks, each answered by a true re-optimisation. None changes the main design.

pub mod capacity;
pub mod layout;
pub mod near_miss;
mod trial;

use crate::budget::Budget;
use crate::evaluate::{Breach, Totals};
use crate::model::{Design, Line, Method, Problem, SizeRule};
use crate::solution::Solution;
use crate::solve::exact::Request;
use crate::solve::impossible::Obstacle;
use crate::solve::{self, Found, Status};
use near_miss::{Ease, NearMiss};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use trial::Study;

const MOST_THREADS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lever {
    EnergyPrice,
    PipePrices,
    InterestRate,
    Flow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    /// One nominal size for the whole main, in any of its classes.
    SingleSize(f64),
    /// On the main.
    Stations(usize),
    SizeRule(SizeRule),
    /// An input times a factor.
    Sensitivity(Lever, f64),
    Eased(Ease),
    Paper {
        step: f64,
        window: f64,
    },
}

#[derive(Clone, Debug)]
pub enum Answer {
    Found(Digest),
    NearMiss(Option<NearMiss>),
    Impossible {
        obstacle: Obstacle,
        point: usize,
    },
    /// No design has that many stations. The water must be lifted by this much at least.
    NotWithThatMany {
        count: usize,
        least_lift: f64,
        required: usize,
    },
    /// The offtakes would take all the flow.
    RunsDry,
    NoneOnGrid,
    NotInBothStages,
    NoProtection,
    /// Out of time.
    Skipped,
}

/// What a table shows of a design.
#[derive(Clone, Debug)]
pub struct Digest {
    pub costs: Totals,
    pub gap: Option<f64>,
    pub bound: Option<f64>,
    pub status: Status,
    pub design: Design,
    pub difference: Option<f64>,
    /// Whether it was protected against surge, so that its gap says nothing of the time that the search had.
    pub is_protected: bool,
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub question: Question,
    pub answer: Answer,
    /// Sensitivity only: today's design under the changed input, with the first limit that it would break.
    pub kept: Option<(Totals, Option<Breach>)>,
}

#[derive(Clone, Debug)]
pub struct Studies {
    /// The best design, against which the alternatives are measured.
    pub optimum: Digest,
    /// The same with no protection, for the sensitivity and the paper's study; and the design whose cost of keeping the
    /// sensitivity gives.
    pub steady: Digest,
    pub today: Design,
    pub trials: Vec<Trial>,
}

impl Trial {
    /// An alternative's protection is an estimate. It gives way to the design's own where it has the same pipes and
    /// sites, or costs more under a rule that allows the design.
    fn is_answered_by(&self, own: &Digest, problem: &Problem) -> bool {
        self.answer.digest().filter(|other| other.is_protected).is_some_and(|other| {
            let is_looser =
                matches!(self.question, Question::SizeRule(rule) if (rule as u8) < problem.limits.size_rule as u8);
            let has_same_sites =
                (0..own.design.pipes.len()).all(|node| own.design.kind_at(node) == other.design.kind_at(node));
            (has_same_sites && other.design.pipes == own.design.pipes)
                || (is_looser && other.costs.annual > own.costs.annual)
        })
    }
}

impl Digest {
    fn new(problem: &Problem, found: &Found, is_protected: bool) -> Self {
        Self {
            costs: found.evaluation.costs,
            gap: found.gap(),
            bound: found.bound,
            status: found.status(problem),
            design: found.design.clone(),
            difference: found.difference(),
            is_protected,
        }
    }

    pub fn stations_on_main(&self, line: &Line) -> usize {
        line.branches[0]
            .clone()
            .filter(|&node| self.design.kind_at(node) == Some(crate::model::DeviceKind::Pump))
            .count()
    }
}

impl Studies {
    /// None if there is no optimum to measure against.
    pub fn run(problem: &Problem, solution: &Solution, budget: &Budget) -> Option<Self> {
        let (line, found) =
            (&solve::open_to_choice(problem, &solution.line), solution.answer.as_ref().ok()?);
        let exact;
        let steady = match problem.options.method {
            Method::Paper => {
                exact = solve::optimise(
                    problem,
                    line,
                    &Request { insist: true, ..solve::request(problem, budget) },
                )
                .ok()?;
                &exact
            }
            _ => solution.steady_optimum(problem)?,
        };
        let is_protected = solution.unprotected.is_some();
        let optimum = Digest::new(
            problem,
            if is_protected { found.optimum.as_deref().unwrap_or(found) } else { steady },
            is_protected,
        );
        let today =
            if is_protected && problem.options.method == Method::Exact { steady } else { found };
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
        let study = Study {
            problem,
            line,
            steady,
            today: &today.design,
            budget: &budget.shared_among(threads),
        };
        let questions = study.questions(optimum.stations_on_main(line));

        // Threads take the questions in order, so that it is the last and slowest that time cuts off.
        let (next, trials) =
            (AtomicUsize::new(0), questions.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| {
                    while let Some((question, trial)) =
                        questions.iter().zip(&trials).nth(next.fetch_add(1, Ordering::Relaxed))
                    {
                        trial.get_or_init(|| study.trial(*question));
                    }
                });
            }
        });
        let mut trials: Vec<Trial> = trials.into_iter().filter_map(OnceLock::into_inner).collect();
        for trial in trials
            .iter_mut()
            .filter(|trial| is_protected && trial.is_answered_by(&optimum, problem))
        {
            trial.answer = Answer::Found(optimum.clone());
        }
        Some(Self {
            optimum,
            steady: Digest::new(problem, steady, false),
            today: today.design.clone(),
            trials,
        })
    }

    /// Each nominal size with its answer, from the smallest.
    pub fn single_sizes(&self) -> impl Iterator<Item = (f64, &Answer)> + Clone {
        self.trials.iter().filter_map(|trial| {
            if let Question::SingleSize(size) = trial.question {
                Some((size, &trial.answer))
            } else {
                None
            }
        })
    }

    /// The cheapest design in one size, unless some size was skipped.
    pub fn best_single_size(&self) -> Option<(f64, &Digest)> {
        let all_tried = self.single_sizes().all(|(_, answer)| !matches!(answer, Answer::Skipped));
        let found = self.single_sizes().filter_map(|(size, answer)| Some((size, answer.digest()?)));
        found.min_by(|a, b| a.1.costs.annual.total_cmp(&b.1.costs.annual)).filter(|_| all_tried)
    }

    pub fn near_misses(&self) -> impl Iterator<Item = NearMiss> {
        self.trials.iter().filter_map(|trial| {
            if let Answer::NearMiss(found) = trial.answer { found } else { None }
        })
    }

    pub fn skipped(&self) -> usize {
        self.trials.iter().filter(|trial| matches!(trial.answer, Answer::Skipped)).count()
    }
}

impl Answer {
    pub fn digest(&self) -> Option<&Digest> {
        if let Self::Found(digest) = self { Some(digest) } else { None }
    }
}
