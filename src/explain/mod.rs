//! The solver's and the evaluator's findings, in words.

mod advice;
pub mod cases;
mod impossible;
mod limits;
mod refusal;
pub mod surge;

pub use advice::{advice, near_miss, tiny_station};
pub use impossible::{obstacle, remedy};
pub use limits::{breach, breaches, friction_formula, limit_name};
pub use refusal::refusal;

use crate::model::{Design, DeviceKind, Line, Method, PointId, Problem};
use crate::solution::Solution;
use crate::solve::{Failure, Found, Status};
use crate::study::capacity::Capacity;
use crate::text::figures::{chainage, grouped, percent_at_most, plain};
use crate::text::{Language, Text, Words, text};

/// A point's chainage, with its line where there are several.
pub fn place(line: &Line, point: PointId) -> String {
    let point = &line.points[point];
    place_on(line, point.branch, point.chainage)
}

pub fn place_on(line: &Line, branch: usize, metres: f64) -> String {
    if line.has_branches() {
        format!("{} ({})", chainage(metres), line.names[branch])
    } else {
        chainage(metres)
    }
}

/// Whether every section is a pipe that is in the ground and stays as it is.
pub fn is_existing_main(line: &Line) -> bool {
    line.sections()
        .map(|node| line.node(node))
        .all(|start| start.existing && !start.may_twin && !start.may_replace)
}

/// "a, b, c and 4 more".
fn first_few(items: Vec<String>) -> Text {
    let (shown, rest) = items.split_at(items.len().min(3));
    match (shown.join(", "), rest.len()) {
        (list, 0) => text!("{list}", "{list}"),
        (list, more) => text!("{list} and {more} more", "{list} y {more} más"),
    }
}

pub fn capacity(problem: &Problem, line: &Line, capacity: &Capacity) -> Text {
    let (flow, share, at) =
        (1000.0 * capacity.flow, 100.0 * capacity.flow / problem.flow, place(line, capacity.point));
    // Rounded down, so that a main that falls just short is not said to carry all of it.
    let (share, decimals) =
        (plain((10.0 * share + 0.05).floor() / 10.0), if flow < 10.0 { 2 } else { 1 });
    text!(
        "These pipes can carry {flow:.decimals$} L/s, which is {share} % of the design flow. The limit is {limit} at {at}.",
        "Estas tuberías pueden llevar {flow:.decimals$} L/s, el {share} % del caudal de diseño. Lo limita: {limit} en {at}.",
        limit = capacity.limit.map_or(Words("the pressure", "la presión"), limit_name)
    )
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
                standing = standing(problem, solution, found),
                cost = money(found.cost(), currency),
                parts = parts(&solution.line, &found.design)
            )
        }
        Err(Failure::Impossible(diagnosis)) => {
            let why = obstacle(
                problem,
                &solution.line,
                diagnosis.obstacle,
                diagnosis.point(&solution.line),
            );
            match is_existing_main(&solution.line) {
                true => text!(
                    "The existing main cannot carry this flow within the limits: {why}.",
                    "La conducción existente no puede llevar este caudal dentro de los límites: {why}.",
                    why = why
                ),
                false => {
                    text!("No design exists: {why}.", "No existe ningún diseño: {why}.", why = why)
                }
            }
        }
        Err(Failure::NoneOnGrid) => {
            let step = plain(problem.options.head_step);
            text!(
                "The paper's method finds no design on a grid of {step} m, though one exists. Use the exact method, or a smaller Head step.",
                "El método del artículo no halla ningún diseño con un paso de {step} m, aunque existe. Use el método exacto o un paso menor."
            )
        }
        Err(Failure::NotInBothStages) => text!(
            "No design serves both stages: with the lesser flow less head is lost, and a pressure limit is broken. Add a stronger pipe, allow break tanks or valves, or clear Second stage.",
            "Ningún diseño sirve para las dos etapas: con el caudal menor se pierde menos carga y se incumple un límite de presión. Añada una tubería más resistente, permita cámaras o válvulas, o borre Segunda etapa."
        ),
        Err(Failure::Undecided) => text!(
            "The search ran out of time or memory with no design, and no proof that none exists. Raise Min section length, or widen the tightest limits; if the run took its whole Time limit, raise that.",
            "La búsqueda agotó el tiempo o la memoria sin hallar un diseño ni probar que no existe. Aumente la Longitud mínima de tramo o amplíe los límites más estrechos; si el cálculo consumió todo su Tiempo límite, auméntelo."
        ),
    }
}

/// "2 pump stations, 1 break tank, 5 runs of pipe".
pub fn parts(line: &Line, design: &Design) -> Text {
    let counted = |count: usize, one: Words, many: Words| {
        (count > 0).then(|| {
            text!("{count} {name}", "{count} {name}", name = if count == 1 { one } else { many })
        })
    };
    let runs = design.runs(line).len();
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
        counted(
            design.protection.vessels.len(),
            Words("air vessel", "calderín"),
            Words("air vessels", "calderines"),
        ),
        counted(
            design.protection.air_valves.len(),
            Words("air valve against surge", "ventosa antiariete"),
            Words("air valves against surge", "ventosas antiariete"),
        ),
        Some(match runs {
            1 => Words("one pipe throughout", "una sola tubería").into(),
            _ => text!("{runs} runs of pipe", "{runs} tramos continuos de tubería"),
        }),
    ];
    Text::new(|language| {
        parts.iter().flatten().map(|part| part.get(language)).collect::<Vec<_>>().join(", ")
    })
}

fn standing(problem: &Problem, solution: &Solution, found: &Found) -> Text {
    let gap = found.gap().map(percent_at_most).unwrap_or_default();
    let (step, window) = (plain(problem.options.head_step), plain(problem.options.window));
    match (problem.options.method, found.status(problem)) {
        (Method::Paper, Status::Violates) => text!(
            "DO NOT BUILD: the paper's method (step {step} m, window {window}) gives a design whose real grade line breaks a limit.",
            "NO CONSTRUIR: el método del artículo (paso {step} m, ventana {window}) da un diseño cuya línea piezométrica real incumple un límite."
        ),
        (_, Status::Violates) if is_existing_main(&solution.line) => text!(
            "Check of the existing main: at this flow it does not meet every limit.",
            "Comprobación de la conducción existente: con este caudal no cumple todos los límites."
        ),
        (Method::Exact, Status::Violates) if solution.unprotected.is_some() => text!(
            "DO NOT BUILD: no protection was found with which the line survives a power failure. This is the nearest design.",
            "NO CONSTRUIR: no se halló una protección con la que la línea resista un corte de energía. Este es el diseño más próximo."
        ),
        (_, Status::Violates) => {
            text!(
                "DO NOT BUILD: this design breaks a limit.",
                "NO CONSTRUIR: este diseño incumple un límite."
            )
        }
        (Method::Paper, _) => text!(
            "Design by the paper's method (step {step} m, window {window}): within every limit, but not proven to be the cheapest.",
            "Diseño por el método del artículo (paso {step} m, ventana {window}): cumple todos los límites, pero no se demuestra que sea el más barato."
        ),
        (Method::Check, _) if is_existing_main(&solution.line) => text!(
            "Check of the existing main: it is within every limit.",
            "Comprobación de la conducción existente: cumple todos los límites."
        ),
        (Method::Check, _) => {
            text!("Your design is within every limit.", "Su diseño cumple todos los límites.")
        }
        (_, Status::Optimal) if found.has_no_gap() => text!(
            "Least-cost design, within every limit and proven to be the optimum.",
            "Diseño de costo mínimo: cumple todos los límites y está demostrado que es el óptimo."
        ),
        (_, Status::Optimal) => text!(
            "Least-cost design, within every limit and proven to be within {gap} of the optimum.",
            "Diseño de costo mínimo: cumple todos los límites y está demostrado que dista del óptimo como mucho un {gap}."
        ),
        _ if solution.unprotected.is_some() => text!(
            "Protected design: within every limit, in steady flow and after a power failure. It is the cheapest that was found, and is proven to be at most {gap} above the least possible cost.",
            "Diseño protegido: cumple todos los límites, en régimen permanente y tras un corte de energía. Es el más barato que se halló, y está demostrado que supera el mínimo posible como mucho en un {gap}."
        ),
        _ if found.design.low_flow_devices.is_some() => text!(
            "Design within every limit in both stages. It is the cheapest that was found, and is proven to be at most {gap} above the optimum.",
            "Diseño que cumple todos los límites en las dos etapas. Es el más barato que se halló, y está demostrado que dista del óptimo como mucho un {gap}."
        ),
        _ => text!(
            "Best design found before time or memory ran out: within every limit, and at most {gap} above the optimum.",
            "Mejor diseño hallado antes de agotar el tiempo o la memoria: cumple todos los límites y dista del óptimo como mucho un {gap}."
        ),
    }
}
