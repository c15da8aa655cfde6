//! An input with its solution and all that there is to say about them. Every output is written from one of these.

use crate::advice::advise;
use crate::explain;
use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::input::message::{Message, Severity};
use crate::input::{Accepted, Rejected};
use crate::model::Problem;
use crate::solve::{Failure, Solution, Status, solve};
use crate::text::{Language, Text, text};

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
}

impl Report {
    /// Solves the problem. `progress` is told the gap as it closes.
    pub fn new(accepted: Accepted, progress: &(dyn Fn(f64) + Sync)) -> Result<Self, Rejected> {
        let Accepted { inputs, problem, mut messages } = accepted;
        let solution = match solve(&problem, progress) {
            Ok(solution) => solution,
            Err(refusal) => {
                explain::refusal(&inputs, &refusal, &mut messages);
                return Err(Rejected { language: inputs.language, messages });
            }
        };
        let line = &solution.line;
        let (mut warnings, notes): (Vec<_>, Vec<_>) =
            messages.list().into_iter().partition(|message| message.severity == Severity::Warning);
        let findings = match &solution.answer {
            Ok(found) => {
                let advice = advise(&problem, line, &found.design, &found.evaluation);
                warnings.extend(advice.iter().map(|advice| Message {
                    severity: Severity::Warning,
                    cell: None,
                    text: explain::advice(&problem, line, advice),
                }));
                explain::breaches(line, &found.evaluation.breaches)
            }
            Err(Failure::Impossible(diagnosis)) if diagnosis.remedies.is_empty() => vec![text!(
                "No single change was found that passes this point. Relax several of the limits near it, or allow more kinds of pipe or device.",
                "No se halló un cambio único que supere este punto. Relaje varios de los límites cercanos, o permita más tipos de tubería o de equipo."
            )],
            Err(Failure::Impossible(diagnosis)) => {
                diagnosis.remedies.iter().map(|remedy| explain::remedy(&inputs, &problem, remedy)).collect()
            }
            Err(_) => Vec::new(),
        };
        let verdict = explain::verdict(&problem, &solution, &currency(&inputs));
        Ok(Self { inputs, problem, solution, verdict, findings, warnings, notes })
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

/// The label of money, short enough for a column's header.
fn currency(inputs: &Inputs) -> String {
    inputs.settings.text(Field::Currency).unwrap_or_default().chars().filter(|c| !c.is_control()).take(24).collect()
}
