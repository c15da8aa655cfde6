//! The paper's tables 2 to 4, on the user's own line.

use super::Context;
use crate::output::Written;
use crate::output::listing::{Datum, MONEY, Show, Tone, row};
use crate::solve::Status;
use crate::study::{Answer, Digest, Question, Studies};
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// None where the paper's method does not apply.
pub fn write(context: &Context, studies: &Studies) -> Written<Option<Worksheet>> {
    let runs = studies.trials.iter().filter_map(|trial| {
        if let Question::Paper { step, window } = trial.question {
            Some((window, step, &trial.answer))
        } else {
            None
        }
    });
    let mut runs: Vec<(f64, f64, &Answer)> = runs.collect();
    if runs.is_empty() {
        return Ok(None);
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut page = context.page(ResultSheet::PaperStudy)?;
    page.aside(context.say(
        "The grid method of Martins Alves and Martínez Rodríguez (2015), run on this line with the steps and windows of their tables 2 to 4. These are not their figures.",
        "El método de malla de Martins Alves y Martínez Rodríguez (2015), aplicado a esta línea con los pasos y ventanas de sus tablas 2 a 4. Estas no son sus cifras.",
    ));
    page.aside(context.say(
        "Diferencia is the grid's head less the real head at the delivery. A design can cost less than the optimum only by breaking a limit.",
        "La Diferencia es la cota piezométrica de la malla menos la real en la entrega. Un diseño solo puede costar menos que el óptimo si incumple un límite.",
    ));
    page.skip(1);
    let table = page.table(&[
        context.column("Window", "Ventana", "", Show::Decimals(2)),
        context.column("Step", "Paso", "m", Show::Decimals(2)),
        context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
        context.column("Over the optimum", "Sobre el óptimo", "%", Show::Percent(2)),
        context.column("Diferencia", "Diferencia", "m", Show::Decimals(2)),
        context.text_column("Within limits?", "¿Cumple los límites?"),
        context.column("Stations", "Estaciones", "", Show::Decimals(0)),
        context.text_column("Pump heads", "Alturas de bombeo"),
    ])?;
    let figures = |digest: &Digest| {
        let (cost, within) = (
            digest.costs.annual,
            if digest.status == Status::Violates { "no" } else { context.say("yes", "sí") },
        );
        row![
            cost,
            cost / studies.steady.costs.annual - 1.0,
            digest.difference,
            within,
            digest.design.station_count(),
            context.station_list(digest)
        ]
    };
    page.add(
        &table,
        [row![context.say("Exact", "Exacto"), Datum::Blank], figures(&studies.steady)].concat(),
        Tone::Chosen,
    )?;
    for (window, step, answer) in runs {
        let (cells, tone) = match answer {
            Answer::Found(digest) => (
                figures(digest),
                if digest.status == Status::Violates { Tone::Bad } else { Tone::Plain },
            ),
            other => ([vec![Datum::Blank; 5], row![context.remark(other)]].concat(), Tone::Plain),
        };
        page.add(&table, [row![window, step], cells].concat(), tone)?;
    }
    page.finish().map(Some)
}
