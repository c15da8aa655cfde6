//! The solver's and the evaluator's findings, in words.

mod impossible;
mod limits;
mod refusal;

pub use impossible::{obstacle, remedy};
pub use limits::{advice, breach, breaches, friction_formula};
pub use refusal::refusal;

use crate::model::{Design, DeviceKind, Line, Method, Problem};
use crate::solve::{Failure, Found, Solution, Status};
use crate::text::figures::{chainage, grouped, percent_at_most, plain};
use crate::text::{Language, Text, Words, text};

fn place(line: &Line, point: usize) -> String {
    chainage(line.points[point].chainage)
}

pub fn device_name(kind: DeviceKind) -> Words {
    match kind {
        DeviceKind::Pump => Words("Pump station", "Estación de bombeo"),
        DeviceKind::Tank => Words("Break tank", "Cámara rompe presión"),
        DeviceKind::Valve => Words("Reducing valve", "Válvula reductora"),
    }
}

pub fn device_initials(kind: DeviceKind) -> Words {
    match kind {
        DeviceKind::Pump => Words("PS", "EB"),
        DeviceKind::Tank => Words("BT", "CRP"),
        DeviceKind::Valve => Words("RV", "VRP"),
    }
}

/// What the chart and the tables call a device: PS1, BT2.
pub fn device_tag(kind: DeviceKind, number: usize, language: Language) -> String {
    format!("{}{number}", device_initials(kind).get(language))
}

pub fn money(amount: f64, currency: &str) -> Text {
    Text::new(|language| format!("{} {currency}", grouped(amount, language)).trim_end().to_owned())
}

/// The answer in a sentence or two.
pub fn verdict(problem: &Problem, solution: &Solution, currency: &str) -> Text {
    match &solution.answer {
        Ok(found) => {
            text!(
                "{standing} Annual cost {cost}: {parts}.",
                "{standing} Costo anual {cost}: {parts}.",
                standing = standing(problem, found),
                cost = money(found.cost(), currency),
                parts = parts(&found.design)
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

/// "2 pump stations, 1 break tank, 5 runs of pipe".
fn parts(design: &Design) -> Text {
    let counted = |count: usize, one: Words, many: Words| {
        (count > 0).then(|| text!("{count} {name}", "{count} {name}", name = if count == 1 { one } else { many }))
    };
    let runs = design.runs().len();
    let parts = [
        counted(
            design.count(DeviceKind::Pump),
            Words("pump station", "estación de bombeo"),
            Words("pump stations", "estaciones de bombeo"),
        )
        .or(Some(Words("no pump station", "sin bombeo").into())),
        counted(
            design.count(DeviceKind::Tank),
            Words("break tank", "cámara rompe presión"),
            Words("break tanks", "cámaras rompe presión"),
        ),
        counted(
            design.count(DeviceKind::Valve),
            Words("reducing valve", "válvula reductora"),
            Words("reducing valves", "válvulas reductoras"),
        ),
        Some(match runs {
            1 => Words("one pipe throughout", "una sola tubería").into(),
            _ => text!("{runs} runs of pipe", "{runs} tramos continuos de tubería"),
        }),
    ];
    Text::new(|language| parts.iter().flatten().map(|part| part.get(language)).collect::<Vec<_>>().join(", "))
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
        (_, Status::Optimal) if found.has_no_gap() => text!(
            "Least-cost design, within every limit and proven to be the optimum.",
            "Diseño de costo mínimo: cumple todos los límites y está demostrado que es el óptimo."
        ),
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
