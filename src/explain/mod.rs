//! The solver's and the evaluator's findings, in words.

mod impossible;
mod limits;
mod refusal;

pub use impossible::{obstacle, remedy};
pub use limits::{advice, breach, breaches, friction_formula};
pub use refusal::refusal;

use crate::model::{Device, Line, Method, Problem};
use crate::solve::{Failure, Found, Solution, Status};
use crate::text::figures::{chainage, grouped, percent_at_most, plain};
use crate::text::{Text, Words, text};

fn place(line: &Line, point: usize) -> String {
    chainage(line.points[point].chainage)
}

/// A device's tag on the chart and in the tables, and its kind in full.
pub fn device_names(device: Device, number: usize) -> (Text, Words) {
    let (tag, kind) = match device {
        Device::Pump { .. } => (Words("PS", "EB"), Words("Pump station", "Estación de bombeo")),
        Device::Tank => (Words("BT", "CRP"), Words("Break tank", "Cámara rompe presión")),
        Device::Valve { .. } => (Words("RV", "VRP"), Words("Reducing valve", "Válvula reductora")),
    };
    (text!("{tag}{number}", "{tag}{number}", tag = tag), kind)
}

pub fn money(amount: f64, currency: &str) -> Text {
    Text::new(|language| format!("{} {currency}", grouped(amount, language)).trim_end().to_owned())
}

/// The answer in a sentence or two.
pub fn verdict(problem: &Problem, solution: &Solution, currency: &str) -> Text {
    match &solution.answer {
        Ok(found) => {
            let (standing, cost) = (standing(problem, found), money(found.cost(), currency));
            let (stations, runs) = (found.evaluation.stations.len(), found.design.runs().len());
            let stations = match stations {
                0 => Words("no pump station", "sin bombeo").into(),
                1 => Words("1 pump station", "1 estación de bombeo").into(),
                _ => text!("{stations} pump stations", "{stations} estaciones de bombeo"),
            };
            let runs = if runs == 1 {
                Words("one pipe throughout", "una sola tubería").into()
            } else {
                text!("{runs} runs of pipe", "{runs} tiradas de tubería")
            };
            text!(
                "{standing} Annual cost {cost}: {stations}, {runs}.",
                "{standing} Costo anual {cost}: {stations}, {runs}.",
                standing = standing,
                cost = cost,
                stations = stations,
                runs = runs
            )
        }
        Err(Failure::Impossible(diagnosis)) => {
            let why = obstacle(problem, &solution.line, diagnosis.obstacle, diagnosis.point(&solution.line));
            text!("No design exists: {why}.", "No existe ningún diseño: {why}.", why = why)
        }
        Err(Failure::NoneOnGrid) => {
            let step = plain(problem.options.head_step);
            text!(
                "The paper's method finds no design on a grid of {step} m, though one exists. Use the exact method, or a smaller Head step.",
                "El método del artículo no halla ningún diseño con un paso de {step} m, aunque existe. Use el método exacto o un paso menor."
            )
        }
        Err(Failure::Undecided) => text!(
            "The search ran out of time or memory with no design, and no proof that none exists. Raise Min section length, or widen the tightest limits; if the run took its whole Time limit, raise that.",
            "La búsqueda agotó el tiempo o la memoria sin hallar un diseño ni probar que no existe. Aumente la Longitud mínima de tramo o amplíe los límites más estrechos; si el cálculo consumió todo su Tiempo límite, auméntelo."
        ),
    }
}

fn standing(problem: &Problem, found: &Found) -> Text {
    let gap = found.gap().map(percent_at_most).unwrap_or_default();
    let (step, window) = (plain(problem.options.head_step), plain(problem.options.window));
    match (problem.options.method, found.status(problem)) {
        (Method::Paper, Status::Violates) => text!(
            "DO NOT BUILD: the paper's method (step {step} m, window {window}) gives a design whose real grade line breaks a limit.",
            "NO CONSTRUIR: el método del artículo (paso {step} m, ventana {window}) da un diseño cuya línea piezométrica real incumple un límite."
        ),
        (_, Status::Violates) => {
            text!("DO NOT BUILD: this design breaks a limit.", "NO CONSTRUIR: este diseño incumple un límite.")
        }
        (Method::Paper, _) => text!(
            "Design by the paper's method (step {step} m, window {window}): within every limit, but not proven to be the cheapest.",
            "Diseño por el método del artículo (paso {step} m, ventana {window}): cumple todos los límites, pero no se demuestra que sea el más barato."
        ),
        (Method::Check, _) => text!("Your design is within every limit.", "Su diseño cumple todos los límites."),
        (_, Status::Optimal) => text!(
            "Least-cost design, within every limit and proven to be within {gap} of the optimum.",
            "Diseño de costo mínimo: cumple todos los límites y está demostrado que dista del óptimo como mucho un {gap}."
        ),
        _ => text!(
            "Best design found before time or memory ran out: within every limit, and at most {gap} above the optimum.",
            "Mejor diseño hallado antes de agotar el tiempo o la memoria: cumple todos los límites y dista del óptimo como mucho un {gap}."
        ),
    }
}
