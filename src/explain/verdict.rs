//! The answer in a sentence or two: how the design stands, or why there is none.

use super::{is_existing_main, joined, money, obstacle};
use crate::model::{Design, DeviceKind, Line, Method, Problem};
use crate::solution::Solution;
use crate::solve::{Failure, Found, Status};
use crate::text::figures::{percent_at_most, plain};
use crate::text::{Text, Words, text};

pub fn verdict(problem: &Problem, solution: &Solution, currency: &str) -> Text {
    match &solution.answer {
        Ok(found) => text!(
            "{standing} Annual cost {cost}: {parts}.",
            "{standing} Costo anual {cost}: {parts}.",
            standing = standing(problem, solution, found),
            cost = money(found.cost(), currency),
            parts = parts(&solution.line, &found.design)
        ),
        Err(failure) => why_no_design(problem, &solution.line, failure),
    }
}

fn why_no_design(problem: &Problem, line: &Line, failure: &Failure) -> Text {
    match failure {
        Failure::Impossible(diagnosis) => {
            let why = obstacle(problem, line, diagnosis.obstacle, diagnosis.point(line));
            if is_existing_main(line) {
                text!(
                    "The existing main cannot carry this flow within the limits: {why}.",
                    "La conducción existente no puede llevar este caudal dentro de los límites: {why}.",
                    why = why
                )
            } else {
                text!("No design exists: {why}.", "No existe ningún diseño: {why}.", why = why)
            }
        }
        Failure::NoneOnGrid => {
            let step = plain(problem.options.head_step);
            text!(
                "The paper's method finds no design on a grid of {step} m, though one exists. Use the exact method, or a smaller Head step.",
                "El método del artículo no halla ningún diseño con un paso de {step} m, aunque existe. Use el método exacto o un paso menor."
            )
        }
        Failure::NotInBothStages => text!(
            "No design serves both stages: with the lesser flow less head is lost, and a pressure limit is broken. Add a stronger pipe, allow break tanks or valves, or clear Second stage.",
            "Ningún diseño sirve para las dos etapas: con el caudal menor se pierde menos carga y se incumple un límite de presión. Añada una tubería más resistente, permita cámaras o válvulas, o borre Segunda etapa."
        ),
        Failure::Undecided => text!(
            "The search ran out of time or memory with no design, and no proof that none exists. Raise Min section length, or widen the tightest limits; if the run took its whole Time limit, raise that.",
            "La búsqueda agotó el tiempo o la memoria sin hallar un diseño ni probar que no existe. Aumente la Longitud mínima de tramo o amplíe los límites más estrechos; si el cálculo consumió todo su Tiempo límite, auméntelo."
        ),
    }
}

/// "2 pump stations, 1 break tank, 5 runs of pipe".
pub fn parts(line: &Line, design: &Design) -> Text {
    let mut parts = Vec::new();
    if design.station_count() == 0 {
        parts.push(text!("no pump station", "sin bombeo"));
    }
    let mut add = |count: usize, one: Words, many: Words| {
        if count > 0 {
            let name = if count == 1 { one } else { many };
            parts.push(text!("{count} {name}", "{count} {name}", name = name));
        }
    };
    add(
        design.station_count(),
        Words("pump station", "estación de bombeo"),
        Words("pump stations", "estaciones de bombeo"),
    );
    add(
        design.count(DeviceKind::Tank),
        Words("break tank", "cámara rompe presión"),
        Words("break tanks", "cámaras rompe presión"),
    );
    add(
        design.count(DeviceKind::Valve),
        Words("reducing valve", "válvula reductora"),
        Words("reducing valves", "válvulas reductoras"),
    );
    add(
        design.protection.vessels.len(),
        Words("air vessel", "calderín"),
        Words("air vessels", "calderines"),
    );
    add(
        design.protection.air_valves.len(),
        Words("air valve against surge", "ventosa antiariete"),
        Words("air valves against surge", "ventosas antiariete"),
    );
    parts.push(match design.runs(line).len() {
        1 => text!("one pipe throughout", "una sola tubería"),
        runs => text!("{runs} runs of pipe", "{runs} tramos continuos de tubería"),
    });
    joined(&parts, ", ")
}

/// Whether the design holds, and how much is proven of its cost.
fn standing(problem: &Problem, solution: &Solution, found: &Found) -> Text {
    let status = found.status(problem);
    match problem.options.method {
        Method::Paper => standing_by_paper(problem, status),
        _ if status == Status::Violates => standing_of_broken(problem, solution),
        Method::Check if is_existing_main(&solution.line) => text!(
            "Check of the existing main: it is within every limit.",
            "Comprobación de la conducción existente: cumple todos los límites."
        ),
        Method::Check => {
            text!("Your design is within every limit.", "Su diseño cumple todos los límites.")
        }
        Method::Exact => standing_of_sound(solution, found, status),
    }
}

fn standing_by_paper(problem: &Problem, status: Status) -> Text {
    let step = plain(problem.options.head_step);
    let window = plain(problem.options.window);
    if status == Status::Violates {
        text!(
            "DO NOT BUILD: the paper's method (step {step} m, window {window}) gives a design whose real grade line breaks a limit.",
            "NO CONSTRUIR: el método del artículo (paso {step} m, ventana {window}) da un diseño cuya línea piezométrica real incumple un límite."
        )
    } else {
        text!(
            "Design by the paper's method (step {step} m, window {window}): within every limit, but not proven to be the cheapest.",
            "Diseño por el método del artículo (paso {step} m, ventana {window}): cumple todos los límites, pero no se demuestra que sea el más barato."
        )
    }
}

fn standing_of_broken(problem: &Problem, solution: &Solution) -> Text {
    if is_existing_main(&solution.line) {
        text!(
            "Check of the existing main: at this flow it does not meet every limit.",
            "Comprobación de la conducción existente: con este caudal no cumple todos los límites."
        )
    } else if problem.options.method == Method::Exact && solution.unprotected.is_some() {
        text!(
            "DO NOT BUILD: no protection was found with which the line survives a power failure. This is the nearest design.",
            "NO CONSTRUIR: no se halló una protección con la que la línea resista un corte de energía. Este es el diseño más próximo."
        )
    } else {
        text!(
            "DO NOT BUILD: this design breaks a limit.",
            "NO CONSTRUIR: este diseño incumple un límite."
        )
    }
}

/// For a design of the exact method that is within every limit.
fn standing_of_sound(solution: &Solution, found: &Found, status: Status) -> Text {
    let gap = found.gap().map(percent_at_most).unwrap_or_default();
    if status == Status::Optimal && found.has_no_gap() {
        text!(
            "Least-cost design, within every limit and proven to be the optimum.",
            "Diseño de costo mínimo: cumple todos los límites y está demostrado que es el óptimo."
        )
    } else if status == Status::Optimal {
        text!(
            "Least-cost design, within every limit and proven to be within {gap} of the optimum.",
            "Diseño de costo mínimo: cumple todos los límites y está demostrado que dista del óptimo como mucho un {gap}."
        )
    } else if solution.unprotected.is_some() {
        text!(
            "Protected design: within every limit, in steady flow and after a power failure. It is the cheapest that was found, and is proven to be at most {gap} above the least possible cost.",
            "Diseño protegido: cumple todos los límites, en régimen permanente y tras un corte de energía. Es el más barato que se halló, y está demostrado que supera el mínimo posible como mucho en un {gap}."
        )
    } else if found.design.low_flow_devices.is_some() {
        text!(
            "Design within every limit in both stages. It is the cheapest that was found, and is proven to be at most {gap} above the optimum.",
            "Diseño que cumple todos los límites en las dos etapas. Es el más barato que se halló, y está demostrado que dista del óptimo como mucho un {gap}."
        )
    } else {
        text!(
            "Best design found before time or memory ran out: within every limit, and at most {gap} above the optimum.",
            "Mejor diseño hallado antes de agotar el tiempo o la memoria: cumple todos los límites y dista del óptimo como mucho un {gap}."
        )
    }
}
