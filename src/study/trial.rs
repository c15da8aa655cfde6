//! Asking the questions, and answering one.

use super::near_miss::{Ease, near_miss};
use super::{Answer, Digest, Lever, Question, Trial};
use crate::budget::Budget;
use crate::evaluate::evaluate;
use crate::model::{Design, Line, Problem, Site, SizeRule, SurgeAnalysis};
use crate::protect::Protector;
use crate::solve::exact::Request;
use crate::solve::impossible::{Obstacle, nearest_pipe};
use crate::solve::table::{Stage, Table, Tailor};
use crate::solve::{self, Failure, Found, paper};

/// The steps and windows of the paper's tables 2 to 4.
const STEPS: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.1];
const WINDOWS: [f64; 3] = [0.9, 0.95, 1.0];
/// Of a long catalogue, this many sizes round the design's own are tried.
const MOST_SIZES: usize = 15;

pub struct Study<'a> {
    pub problem: &'a Problem,
    pub line: &'a Line,
    pub steady: &'a Found,
    pub today: &'a Design,
    pub budget: &'a Budget,
}

impl Lever {
    pub fn applied(self, problem: &Problem, factor: f64) -> Problem {
        let mut changed = problem.clone();
        match self {
            Self::EnergyPrice => changed.costs.energy_price *= factor,
            Self::PipePrices => changed.pipes.iter_mut().for_each(|pipe| pipe.price *= factor),
            Self::InterestRate => changed.costs.interest_rate *= factor,
            Self::Flow => {
                changed.flow *= factor;
                changed
                    .demand
                    .iter_mut()
                    .flat_map(|demand| &mut demand.rows)
                    .for_each(|row| row.1 *= factor);
                // In a scheme the offtakes are the demand, so they grow with it.
                let grow = problem.demand.is_some() || problem.branch_names.len() > 1;
                changed
                    .points
                    .iter_mut()
                    .filter(|_| grow)
                    .for_each(|point| point.offtake *= factor);
            }
        }
        changed
    }
}

impl Study<'_> {
    pub fn questions(&self, stations: usize) -> Vec<Question> {
        let (problem, range) = (self.problem, self.problem.options.sensitivity_range);
        let has_choice =
            self.line.branches[0].clone().any(|node| self.line.node(node).pipe.is_none());
        let mut sizes: Vec<f64> = problem
            .selectable_pipes()
            .into_iter()
            .map(|pipe| problem.pipes[pipe].size)
            .filter(|_| has_choice)
            .collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let own =
            sizes.partition_point(|&size| size < problem.pipes[self.steady.design.pipes[0]].size);
        let first = own.saturating_sub(MOST_SIZES / 2).min(sizes.len().saturating_sub(MOST_SIZES));
        let singles = sizes.into_iter().skip(first).take(MOST_SIZES).map(Question::SingleSize);
        let rules = SizeRule::ALL
            .into_iter()
            .filter(|&rule| has_choice && rule != problem.limits.size_rule)
            .map(Question::SizeRule);
        let counts = stations
            .checked_sub(1)
            .into_iter()
            .chain([stations + 1])
            .filter(|_| problem.allows_pumping());
        let levers =
            [Lever::EnergyPrice, Lever::PipePrices, Lever::InterestRate, Lever::Flow].into_iter();
        let changes =
            levers.filter(|&lever| lever != Lever::EnergyPrice || problem.allows_pumping());
        let changes = changes.flat_map(|lever| {
            [1.0 - range, 1.0 + range].map(|factor| Question::Sensitivity(lever, factor))
        });
        let grids =
            STEPS.iter().flat_map(|&step| WINDOWS.map(|window| Question::Paper { step, window }));
        let others = counts.map(Question::Stations).chain(Ease::ALL.map(Question::Eased));
        singles
            .chain(rules)
            .chain(changes)
            .chain(others)
            .chain(grids.filter(|_| paper::beyond_the_paper(problem).is_empty()))
            .collect()
    }

    pub fn trial(&self, question: Question) -> Trial {
        let mut trial = Trial { question, answer: Answer::Skipped, kept: None };
        if self.budget.is_spent() {
            return trial;
        }
        let (problem, line, mut changed) = (self.problem, self.line, self.problem.clone());
        trial.answer = match question {
            Question::SingleSize(size) => {
                let one_size = |section: usize, stage: &mut Stage| {
                    let start = line.node(section);
                    stage
                        .lays
                        .retain(|lay| lay.size == size || start.pipe.is_some() || start.branch > 0);
                };
                match self.alternative(problem, &one_size, None) {
                    // Which pipe comes nearest is to be told among those of this size.
                    Answer::Impossible { obstacle: Obstacle::NoPipe { .. }, point } => {
                        changed
                            .pipes
                            .iter_mut()
                            .for_each(|pipe| pipe.selectable &= pipe.size == size);
                        let obstacle = nearest_pipe(&changed, line, line.section_at(point));
                        Answer::Impossible { obstacle: obstacle.unwrap_or(Obstacle::Narrow), point }
                    }
                    answer => answer,
                }
            }
            Question::Stations(count) => self.alternative(problem, &|_, _| {}, Some(count)),
            Question::SizeRule(rule) => {
                changed.limits.size_rule = rule;
                self.alternative(&changed, &|_, _| {}, None)
            }
            Question::Sensitivity(lever, factor) => {
                let changed = lever.applied(problem, factor);
                let Ok(line) =
                    Line::new(&changed).map(|line| solve::open_to_choice(&changed, &line))
                else {
                    return Trial { answer: Answer::RunsDry, ..trial };
                };
                let kept = evaluate(
                    &changed,
                    &line,
                    &Design { safeguards: Default::default(), ..self.today.clone() },
                );
                trial.kept = Some((kept.costs, kept.breaches.first().copied()));
                answer(&changed, &line, solve::optimise(&changed, &line, &self.request(&changed)))
            }
            Question::Eased(ease) => match near_miss(problem, line, self.steady, ease, self.budget)
            {
                None if self.budget.is_spent() => Answer::Skipped,
                found => Answer::NearMiss(found),
            },
            Question::Paper { step, window } => {
                (changed.options.head_step, changed.options.window) = (step, window);
                solve::by_the_paper(&changed, line, &self.request(problem))
                    .map_or(Answer::Skipped, |found| answer(problem, line, found))
            }
        };
        trial
    }

    /// A study stops at the tolerance where going on to the very optimum is slow: with two stages, or with protection.
    fn request(&self, problem: &Problem) -> Request<'_> {
        let is_slow = self.today.lesser.is_some()
            || problem.protection.surge_analysis == SurgeAnalysis::Protect;
        Request { to_the_optimum: !is_slow, ..solve::request(problem, self.budget) }
    }

    /// The best design under one more rule, protected if the problem asks for that.
    fn alternative(&self, problem: &Problem, tailor: Tailor, stations: Option<usize>) -> Answer {
        let (line, request) = (self.line, Request { stations, ..self.request(problem) });
        match (solve::optimise_within(problem, line, tailor, &request), stations) {
            (Err(Failure::Impossible(_)), Some(count)) => Answer::NotWithThatMany {
                count,
                least_lift: if line.has_branches() {
                    0.0
                } else {
                    Table::new(problem, line).least_lift()
                },
                required: line.points[line.points_of(0)]
                    .iter()
                    .filter(|point| point.site == Site::StationRequired)
                    .count(),
            },
            (Ok(steady), _)
                if problem.protection.surge_analysis == SurgeAnalysis::Protect
                    && steady.design.station_count() > 0 =>
            {
                match (Protector { problem, line, tailor, request, steady: &steady }).estimate() {
                    Ok(Some(found)) => Answer::Found(Digest::new(problem, &found, true)),
                    Ok(None) => Answer::NoProtection,
                    Err(_) => Answer::Skipped,
                }
            }
            (found, _) => answer(problem, line, found),
        }
    }
}

fn answer(problem: &Problem, line: &Line, found: Result<Found, Failure>) -> Answer {
    match found {
        Ok(found) => Answer::Found(Digest::new(problem, &found, false)),
        Err(Failure::Impossible(diagnosis)) => {
            Answer::Impossible { obstacle: diagnosis.obstacle, point: diagnosis.point(line) }
        }
        Err(Failure::NoneOnGrid) => Answer::NoneOnGrid,
        Err(Failure::NotInBothStages) => Answer::NotInBothStages,
        Err(Failure::Undecided) => Answer::Skipped,
    }
}
