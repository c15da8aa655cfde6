//! Why this many stations, and why not one diameter.

use super::Context;
use super::chart::{Axis, Plot, Series, Stroke};
use crate::explain;
use crate::output::page::{Datum, MONEY, Page, Show, Table, Tone, row};
use crate::output::{Written, style};
use crate::solve::impossible::Obstacle;
use crate::study::{Answer, Digest, Question, Studies};
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

const CHART_PIXELS: (u32, u32) = (760, 360);
const CHART_ROWS: u32 = 19;

pub fn write(context: &Context, studies: &Studies) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::Alternatives)?;
    page.aside(context.say(
        "Each row is the best design under one more rule, optimised afresh and within the same limits.",
        "Cada fila es el mejor diseño con una regla más, optimizado de nuevo y con los mismos límites.",
    ));
    station_counts(context, &mut page, studies)?;
    single_diameters(context, &mut page, studies)?;
    page.sheet.set_portrait();
    page.finish()
}

fn start_table(context: &Context, page: &mut Page, first: [(String, Show); 2]) -> Written<Table> {
    let mut columns = first.to_vec();
    columns.extend([
        context.column("Capital and upkeep", "Capital y mantenimiento", &context.yearly, MONEY),
        context.column("Energy", "Energía", &context.yearly, MONEY),
        context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
        context.column("Over the optimum", "Sobre el óptimo", "%", Show::Percent(2)),
        context.text_column("Design", "Diseño"),
    ]);
    page.table(&columns)
}

/// The cells after a row's first two.
fn figures(context: &Context, optimum: &Digest, answer: &Answer, with_pipes: bool) -> Vec<Datum> {
    let Answer::Found(digest) = answer else {
        let why = match answer {
            // The row has one diameter, so there is no nearest pipe to name.
            Answer::Impossible { obstacle: Obstacle::NoPipe { breach, .. }, .. } => {
                format!("{}.", explain::breach(context.line, breach).get(context.language))
            }
            _ => context.remark(answer),
        };
        return row![Datum::Blank, Datum::Blank, Datum::Blank, Datum::Blank, why];
    };
    let stations = if digest.stations.is_empty() {
        context.say("By gravity", "Por gravedad").into()
    } else {
        context.station_list(digest)
    };
    let idle = match digest.stations.iter().any(|station| station.1 < 0.01) {
        true => {
            context.say("One station is not needed, and adds no head.", "Una de las estaciones sobra: no aporta carga.")
        }
        false => "",
    };
    let pipes = if with_pipes { context.pipe_list(digest) } else { String::new() };
    let parts = [stations, pipes, idle.into(), context.remark(answer)];
    let (costs, parts) = (digest.costs, parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>());
    row![
        costs.annual - costs.energy,
        costs.energy,
        costs.annual,
        (costs.annual / optimum.costs.annual - 1.0).max(0.0),
        parts.join("\n")
    ]
}

fn station_counts(context: &Context, page: &mut Page, studies: &Studies) -> Written {
    let (optimum, best) = (&studies.optimum, Answer::Found(studies.optimum.clone()));
    let tried = studies.trials.iter().filter_map(|trial| {
        if let Question::Stations(count) = trial.question { Some((count, &trial.answer)) } else { None }
    });
    let mut rows: Vec<(usize, &Answer)> = tried.chain([(optimum.stations.len(), &best)]).collect();
    rows.sort_by_key(|row| row.0);
    page.heading(context.say("Number of stations", "Número de estaciones"))?;
    let table = start_table(
        context,
        page,
        [context.text_column("Case", "Caso"), context.column("Stations", "Estaciones", "", Show::Decimals(0))],
    )?;
    for (count, answer) in rows {
        let (name, tone) = match count.cmp(&optimum.stations.len()) {
            std::cmp::Ordering::Less => (context.say("One fewer", "Una menos"), Tone::Plain),
            std::cmp::Ordering::Equal => (context.say("The optimum", "El óptimo"), Tone::Chosen),
            std::cmp::Ordering::Greater => (context.say("One more", "Una más"), Tone::Plain),
        };
        page.add(&table, [row![name, count], figures(context, optimum, answer, true)].concat(), tone)?;
    }
    Ok(())
}

fn single_diameters(context: &Context, page: &mut Page, studies: &Studies) -> Written {
    let singles = studies.trials.iter().filter_map(|trial| {
        if let Question::SingleDiameter(pipes) = &trial.question { Some((pipes, &trial.answer)) } else { None }
    });
    // The possible ones come first, so that the chart reads them from one block.
    let (possible, others): (Vec<_>, Vec<_>) = singles.partition(|single| matches!(single.1, Answer::Found(_)));
    page.heading(context.say(
        "Economic diameter: one diameter for the whole line",
        "Diámetro económico: un solo diámetro en toda la línea",
    ))?;
    let chart_row = page.row;
    page.skip(if possible.len() > 1 { CHART_ROWS } else { 0 });
    let table = start_table(
        context,
        page,
        [context.text_column("Pipe", "Tubería"), context.column("Bore", "Diámetro", "mm", Show::Decimals(1))],
    )?;
    let (best, bore) = (studies.best_single_diameter().map(|best| best.0), |pipes: &[usize]| {
        1000.0 * context.problem.pipes[pipes[0]].bore
    });
    for &(pipes, answer) in possible.iter().chain(&others) {
        let names = pipes.iter().map(|&pipe| context.problem.pipes[pipe].name.as_str()).collect::<Vec<_>>().join(", ");
        let tone = if best == Some(pipes) { Tone::Chosen } else { Tone::Plain };
        page.add(&table, [row![names, bore(pipes)], figures(context, &studies.optimum, answer, false)].concat(), tone)?;
    }
    let [(smallest, _), .., (largest, _)] = possible[..] else { return Ok(()) };
    let costs = possible
        .iter()
        .filter_map(|single| if let Answer::Found(digest) = single.1 { Some(digest.costs.annual) } else { None });
    let (cheapest, dearest) = (costs.clone().fold(f64::MAX, f64::min), costs.fold(0.0, f64::max));
    // Classes of pipe alternate along the bores, so a line through them would zigzag.
    let rating = |pipes: &[usize]| context.problem.pipes[pipes[0]].rating;
    let is_one_class = possible.iter().all(|single| rating(single.0) == rating(smallest));
    let stroke = if is_one_class { Stroke::LineWithDots } else { Stroke::Dots };
    let series = |name: &str, column, color| {
        let rows = (table.first_row, table.first_row + possible.len() as u32 - 1);
        Series { name: name.into(), rows, columns: (1, column), color, stroke, labels: Vec::new() }
    };
    let yearly = &context.yearly;
    let plot = Plot {
        sheet: page.name().to_owned(),
        title: context.say("Annual cost by diameter", "Costo anual según el diámetro").into(),
        x: Axis {
            title: context.say("Bore (mm)", "Diámetro interior (mm)").into(),
            low: bore(smallest),
            high: bore(largest),
        },
        y: Axis {
            title: say!(context.language, "Annual cost ({yearly})", "Costo anual ({yearly})"),
            low: 0.0,
            high: dearest.min(3.0 * cheapest),
        },
        series: vec![
            series(context.say("Capital and upkeep", "Capital y mantenimiento"), 2, style::BROWN),
            series(context.say("Energy", "Energía"), 3, style::AMBER),
            series("Total", 4, style::BLUE),
        ],
    };
    page.sheet.insert_chart_with_offset(chart_row, 0, &plot.chart(CHART_PIXELS), 0, 6)?;
    Ok(())
}
