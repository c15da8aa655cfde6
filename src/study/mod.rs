//! The questions that a reviewer asks, each answered by a true re-optimisation. None changes the main design.

pub mod layout;

use crate::evaluate::{Breach, Totals, evaluate};
use crate::model::{Line, Method, Problem, Site};
use crate::solve::exact::Request;
use crate::solve::impossible::Obstacle;
use crate::solve::table::{Table, to_metres};
use crate::solve::{self, Failure, Found, Status, paper};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// The steps and windows of the paper's tables 2 to 4.
const STEPS: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.1];
const WINDOWS: [f64; 3] = [0.9, 0.95, 1.0];
/// Each search may take some hundreds of megabytes.
const MOST_THREADS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lever {
    EnergyPrice,
    PipePrices,
    InterestRate,
    Flow,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    /// The catalogue's pipes of one bore.
    SingleDiameter(Vec<usize>),
    Stations(usize),
    /// An input times a factor.
    Sensitivity(Lever, f64),
    Paper {
        step: f64,
        window: f64,
    },
}

#[derive(Clone, Debug)]
pub enum Answer {
    Found(Digest),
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
    /// Chainage and head.
    pub stations: Vec<(f64, f64)>,
    /// Each pipe used and its length.
    pub lengths: Vec<(usize, f64)>,
    pub difference: Option<f64>,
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
    /// The exact optimum, against which all is measured.
    pub optimum: Digest,
    pub trials: Vec<Trial>,
}

impl Digest {
    fn new(problem: &Problem, line: &Line, found: &Found) -> Self {
        Self {
            costs: found.evaluation.costs,
            gap: found.gap(),
            bound: found.bound,
            status: found.status(problem),
            stations: found
                .evaluation
                .stations
                .iter()
                .map(|station| (line.node(station.node).chainage, station.head))
                .collect(),
            lengths: layout::pipe_totals(line, &found.evaluation)
                .iter()
                .map(|total| (total.pipe, total.length))
                .collect(),
            difference: found.difference(),
        }
    }
}

impl Studies {
    /// None if there is no optimum to measure against.
    pub fn run(problem: &Problem, line: &Line, found: &Found) -> Option<Self> {
        let deadline = Instant::now() + Duration::from_secs_f64(problem.options.study_time_limit);
        let line = &solve::open_to_choice(problem, line);
        let optimum = match problem.options.method {
            Method::Exact => Digest::new(problem, line, found),
            Method::Check => Digest::new(problem, line, found.optimum.as_ref()?),
            Method::Paper => Digest::new(
                problem,
                line,
                &solve::optimise(problem, line, &Request { insist: true, ..solve::request(problem, deadline) }).ok()?,
            ),
        };
        let study = Study { problem, line, found, deadline };
        let questions = study.questions(optimum.stations.len());

        // Threads take the questions in order, so that it is the last and slowest that time cuts off.
        let (next, trials) = (AtomicUsize::new(0), questions.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
        std::thread::scope(|scope| {
            for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS) {
                scope.spawn(|| {
                    while let Some((question, trial)) =
                        questions.iter().zip(&trials).nth(next.fetch_add(1, Ordering::Relaxed))
                    {
                        trial.get_or_init(|| study.trial(question));
                    }
                });
            }
        });
        Some(Self { optimum, trials: trials.into_iter().filter_map(OnceLock::into_inner).collect() })
    }

    /// The cheapest design in one diameter, unless some diameter was skipped.
    pub fn best_single_diameter(&self) -> Option<(&[usize], &Digest)> {
        let singles = self.trials.iter().filter_map(|trial| {
            if let Question::SingleDiameter(pipes) = &trial.question { Some((pipes, &trial.answer)) } else { None }
        });
        let all_tried = singles.clone().all(|(_, answer)| !matches!(answer, Answer::Skipped));
        let found =
            singles.filter_map(
                |(pipes, answer)| if let Answer::Found(digest) = answer { Some((&pipes[..], digest)) } else { None },
            );
        found.min_by(|a, b| a.1.costs.annual.total_cmp(&b.1.costs.annual)).filter(|_| all_tried)
    }

    pub fn skipped(&self) -> usize {
        self.trials.iter().filter(|trial| matches!(trial.answer, Answer::Skipped)).count()
    }
}

impl Lever {
    pub fn applied(self, problem: &Problem, factor: f64) -> Problem {
        let mut changed = problem.clone();
        match self {
            Self::EnergyPrice => changed.costs.energy_price *= factor,
            Self::PipePrices => changed.pipes.iter_mut().for_each(|pipe| pipe.price *= factor),
            Self::InterestRate => changed.costs.interest_rate *= factor,
            Self::Flow => changed.flow *= factor,
        }
        changed
    }
}

struct Study<'a> {
    problem: &'a Problem,
    line: &'a Line,
    found: &'a Found,
    deadline: Instant,
}

impl Study<'_> {
    fn questions(&self, stations: usize) -> Vec<Question> {
        let (problem, range) = (self.problem, self.problem.options.sensitivity_range);
        let mut by_bore = problem.selectable_pipes();
        by_bore.sort_by(|&a, &b| problem.pipes[a].bore.total_cmp(&problem.pipes[b].bore));
        let singles = by_bore
            .chunk_by(|&a, &b| problem.pipes[a].bore == problem.pipes[b].bore)
            .map(|pipes| Question::SingleDiameter(pipes.to_vec()));
        let counts = stations
            .checked_sub(1)
            .into_iter()
            .chain([stations + 1])
            .filter(|_| problem.allows_pumping())
            .map(Question::Stations);
        let levers = [Lever::EnergyPrice, Lever::PipePrices, Lever::InterestRate, Lever::Flow].into_iter();
        let changes = levers.filter(|&lever| lever != Lever::EnergyPrice || problem.allows_pumping());
        let changes =
            changes.flat_map(|lever| [1.0 - range, 1.0 + range].map(|factor| Question::Sensitivity(lever, factor)));
        let grids = STEPS.iter().flat_map(|&step| WINDOWS.map(|window| Question::Paper { step, window }));
        singles
            .chain(changes)
            .chain(counts)
            .chain(grids.filter(|_| paper::beyond_the_paper(problem).is_empty()))
            .collect()
    }

    fn trial(&self, question: &Question) -> Trial {
        let mut trial = Trial { question: question.clone(), answer: Answer::Skipped, kept: None };
        if Instant::now() >= self.deadline {
            return trial;
        }
        let (problem, line) = (self.problem, self.line);
        trial.answer = match *question {
            Question::SingleDiameter(ref pipes) => {
                self.optimise(problem, line, &Table::of_pipes(problem, line, pipes), None)
            }
            Question::Stations(count) => self.optimise(problem, line, &Table::new(problem, line), Some(count)),
            Question::Sensitivity(lever, factor) => {
                let changed = lever.applied(problem, factor);
                let Ok(line) = Line::new(&changed).map(|line| solve::open_to_choice(&changed, &line)) else {
                    return Trial { answer: Answer::RunsDry, ..trial };
                };
                let kept = evaluate(&changed, &line, &self.found.design);
                trial.kept = Some((kept.costs, kept.breaches.first().copied()));
                self.optimise(&changed, &line, &Table::new(&changed, &line), None)
            }
            Question::Paper { step, window } => {
                let mut changed = problem.clone();
                (changed.options.head_step, changed.options.window) = (step, window);
                solve::by_the_paper(&changed, line, Some(self.deadline))
                    .map_or(Answer::Skipped, |answer| Answer::new(problem, line, answer))
            }
        };
        trial
    }

    fn optimise(&self, problem: &Problem, line: &Line, table: &Table, stations: Option<usize>) -> Answer {
        match solve::optimise_table(
            problem,
            line,
            table,
            &Request { stations, ..solve::request(problem, self.deadline) },
        ) {
            Err(Failure::Impossible(_)) if stations.is_some() => Answer::NotWithThatMany {
                count: stations.unwrap_or(0),
                least_lift: least_lift(table),
                required: line.points.iter().filter(|point| point.site == Site::StationRequired).count(),
            },
            answer => Answer::new(problem, line, answer),
        }
    }
}

impl Answer {
    fn new(problem: &Problem, line: &Line, answer: Result<Found, Failure>) -> Self {
        match answer {
            Ok(found) => Self::Found(Digest::new(problem, line, &found)),
            Err(Failure::Impossible(diagnosis)) => {
                Self::Impossible { obstacle: diagnosis.obstacle, point: diagnosis.point(line) }
            }
            Err(Failure::NoneOnGrid) => Self::NoneOnGrid,
            Err(Failure::Undecided) => Self::Skipped,
        }
    }
}

/// The head that pumps must add in all, even with the freest pipes.
fn least_lift(table: &Table) -> f64 {
    let (mut head, mut lift) = (table.source, 0);
    for stage in &table.stages {
        lift = lift.max(stage.lays.iter().map(|lay| lay.lowest).min().unwrap_or(head) - head);
        head -= stage.lays.iter().map(|lay| lay.loss).min().unwrap_or(0);
    }
    to_metres(lift)
}
