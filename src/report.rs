//! An input with its solution and all that there is to say about them. Every output is written from one of these.

use crate::advice::advise;
use crate::budget::Budget;
use crate::explain;
use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::input::message::{Message, Severity};
use crate::input::{Accepted, Rejected};
use crate::model::{Problem, SurgeAnalysis};
use crate::protect::study::Surge;
use crate::solution::Solution;
use crate::solve::{Failure, Status, open_to_choice};
use crate::study::Studies;
use crate::study::capacity::{Capacity, capacity, has_fixed_pipes};
use crate::study::near_miss::{Ease, near_miss, tiny_station};
use crate::text::{Language, Text, text};

/// Advice that takes a search of its own gets this many seconds at most.
const SECONDS_FOR_ADVICE: f64 = 10.0;

#[derive(Clone, Debug)]
pub struct Report {
    pub inputs: Inputs,
    pub problem: Problem,
    pub solution: Solution,
    pub verdict: Text,
    /// The limits that the design breaks, or the changes that would allow one.
    pub findings: Vec<Text>,
    /// Likely slips in the input, and advice on the design.
    pub warnings: Vec<Message>,
    /// How the file was read.
    pub notes: Vec<Message>,
    /// Where the pipes are fixed.
    pub capacity: Option<Capacity>,
    /// None until they are run, and where there is no optimum to measure against.
    pub studies: Option<Studies>,
    /// What is left of the run's time limit.
    pub seconds_left: f64,
}

impl Report {
    /// Solves the problem. `progress` is told the gap as it closes.
    pub fn new(
        accepted: Accepted,
        budget: &Budget,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, Rejected> {
        let Accepted { inputs, problem, mut messages } = accepted;
        let solution = match Solution::new(&problem, budget, progress) {
            Ok(solution) => solution,
            Err(refusal) => {
                explain::refusal(&inputs, &refusal, &mut messages);
                return Err(Rejected { language: inputs.language, messages });
            }
        };
        let (warnings, notes) =
            messages.list().into_iter().partition(|message| message.severity == Severity::Warning);
        let verdict = explain::verdict(&problem, &solution, &currency(&inputs));
        let findings = findings(&inputs, &problem, &solution);
        let mut report = Self {
            inputs,
            problem,
            solution,
            verdict,
            findings,
            warnings,
            notes,
            capacity: None,
            studies: None,
            seconds_left: 0.0,
        };
        report.review(&budget.within(SECONDS_FOR_ADVICE));
        report.seconds_left = budget.seconds_left();
        Ok(report)
    }

    fn warn(&mut self, texts: impl IntoIterator<Item = Text>) {
        self.warnings.extend(texts.into_iter().map(|text| Message {
            severity: Severity::Warning,
            cell: None,
            text,
        }));
    }

    fn review(&mut self, budget: &Budget) {
        let (problem, line, scheme) =
            (&self.problem, &self.solution.line, self.solution.scheme(&self.problem));
        // A design in the catalogue's only pipe is no check of it.
        if has_fixed_pipes(problem, line) && (scheme.is_none() || line.source().pipe.is_some()) {
            self.capacity =
                capacity(problem, line, scheme.map(|scheme| scheme.design), &budget.at_least(0.5));
        }
        if let Some(sentence) =
            self.capacity.map(|capacity| explain::capacity(problem, line, &capacity))
        {
            self.verdict = text!(
                "{verdict} {sentence}",
                "{verdict} {sentence}",
                verdict = self.verdict,
                sentence = sentence
            );
        }
        let Some(scheme) = scheme else { return };
        let is_unprotected =
            scheme.design.station_count() > 0 && problem.surge.analysis == SurgeAnalysis::Unstated;
        let mut texts =
            Vec::from_iter(is_unprotected.then(|| explain::surge::unprotected(&self.inputs)));
        texts.extend(
            advise(scheme, budget).iter().map(|advice| explain::advice(problem, line, advice)),
        );
        let optimum = self.solution.steady_optimum(problem);
        if let Some(optimum) = optimum
            && let Some(tiny) = tiny_station(problem, optimum)
        {
            let (point, head) = (line.nodes[tiny.node], tiny.head);
            let miss =
                near_miss(problem, &open_to_choice(problem, line), optimum, Ease::PumpHead, budget);
            let is_built =
                scheme.evaluation.stations.iter().any(|station| line.nodes[station.node] == point);
            texts.extend(
                miss.as_ref()
                    .filter(|_| is_built)
                    .map(|_| explain::tiny_station(line, point, head)),
            );
            texts.extend(miss.map(|miss| explain::near_miss(&self.inputs, &miss)));
        }
        let surge = self.solution.surge.as_ref().filter(|surge| surge.breaches.is_empty());
        texts.extend(surge.and_then(|surge| explain::surge::without_air_valves(line, surge)));
        texts.extend(
            self.solution
                .surge
                .as_ref()
                .and_then(|surge| explain::surge::unsafe_closures(line, surge)),
        );
        self.warn(texts);
    }

    /// Runs the studies, if the problem asks for them, and adds what they find to the warnings.
    pub fn study(&mut self, budget: &Budget) {
        let (problem, allowed) =
            (&self.problem, budget.within(self.problem.options.study_time_limit));
        let Some(scheme) = self.solution.scheme(problem).filter(|_| problem.options.studies) else {
            return;
        };
        let is_known = scheme.design.pipes.iter().all(|&pipe| problem.pipes[pipe].wave_speed > 0.0);
        let wants_trip = is_known
            && scheme.design.station_count() > 0
            && problem.surge.analysis == SurgeAnalysis::Unstated;
        let surge = wants_trip.then(|| Surge::new(scheme, &allowed).ok()).flatten();
        let mut texts =
            Vec::from_iter(surge.as_ref().and_then(|surge| explain::surge::finding(scheme, surge)));
        self.studies = Studies::run(problem, &self.solution, &allowed);
        let misses = self
            .studies
            .iter()
            .flat_map(Studies::near_misses)
            .map(|miss| explain::near_miss(&self.inputs, &miss));
        texts.extend(misses.filter(|text| self.warnings.iter().all(|known| known.text != *text)));
        self.solution.surge = self.solution.surge.take().or(surge);
        self.warn(texts);
    }

    pub fn language(&self) -> Language {
        self.inputs.language
    }

    pub fn status(&self) -> Status {
        self.solution.status(&self.problem)
    }

    /// Whether there is a design within every limit.
    pub fn is_sound(&self) -> bool {
        matches!(self.status(), Status::Optimal | Status::Feasible)
    }

    pub fn currency(&self) -> String {
        currency(&self.inputs)
    }

    /// What a program should show its user: why there is no design or which limits it breaks, then the warnings.
    pub fn alerts(&self) -> Vec<String> {
        let language = self.language();
        let problems = match &self.solution.answer {
            Ok(_) => &self.findings[..],
            Err(_) => std::slice::from_ref(&self.verdict),
        };
        problems
            .iter()
            .map(|text| text.get(language).to_owned())
            .chain(self.warnings.iter().map(|warning| warning.line(language)))
            .collect()
    }
}

/// The limits that the design breaks, or the changes that would allow one.
fn findings(inputs: &Inputs, problem: &Problem, solution: &Solution) -> Vec<Text> {
    match &solution.answer {
        Ok(found) => {
            let help = solution
                .scheme(problem)
                .zip(solution.surge.as_ref())
                .map(|(scheme, surge)| explain::surge::help(inputs, scheme, surge));
            [
                explain::breaches(&solution.line, &found.evaluation.breaches),
                help.unwrap_or_default(),
            ]
            .concat()
        }
        Err(Failure::Impossible(diagnosis)) if diagnosis.remedies.is_empty() => vec![text!(
            "No single change was found that passes this point. Relax several of the limits near it, or allow more kinds of pipe or device.",
            "No se halló un cambio único que supere este punto. Relaje varios de los límites cercanos, o permita más tipos de tubería o de equipo."
        )],
        Err(Failure::Impossible(diagnosis)) => diagnosis
            .remedies
            .iter()
            .map(|remedy| explain::remedy(inputs, problem, &solution.line, remedy))
            .collect(),
        Err(_) => Vec::new(),
    }
}

/// The label of money, short enough for a column's header.
fn currency(inputs: &Inputs) -> String {
    inputs
        .settings
        .text(Field::Currency)
        .unwrap_or_default()
        .chars()
        .filter(|c| !c.is_control())
        .take(24)
        .collect()
}
