//! The answer on one screen: the verdict and warnings across the top, figures on the left, the chart on the right.

use super::Context;
use super::chart::Plot;
use crate::explain::friction_formula;
use crate::model::Device;
use crate::output::page::{Datum, MONEY, Page, Show, Table, Tone, row};
use crate::output::{Written, style};
use crate::solve::{Found, Status};
use crate::study::Studies;
use crate::text::figures::plain;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// Longer lists are left to the sheet of quantities.
const MOST_RUNS: usize = 6;
const MOST_DEVICES: usize = 5;
/// More warnings than this go under the figures.
const WARNINGS_ON_TOP: usize = 4;
const CHART_COLUMN: u16 = 4;
const CHART_PIXELS: (u32, u32) = (660, 420);
const CHART_ROWS: u32 = 22;

pub fn write(context: &Context, studies: Option<&Studies>, plot: &Plot) -> Written<Worksheet> {
    let (report, language) = (context.report, context.language);
    let name = ResultSheet::Summary.name().get(language);
    let mut page = Page::new(name, context.project())?;
    page.title(if context.project().is_empty() { name } else { context.project() })?;
    let fill = match report.status() {
        Status::Optimal => style::PALE_GREEN,
        Status::Feasible => style::PALE_BLUE,
        _ => style::PALE_RED,
    };
    page.prose(report.verdict.get(language), style::banner(fill));
    if report.solution.answer.is_err() && !report.findings.is_empty() {
        page.prose(
            context.say("What to change in the input file:", "Qué cambiar en el archivo de datos:"),
            style::prose().set_bold(),
        );
    }
    for finding in &report.findings {
        page.prose(&format!("• {}", finding.get(language)), style::prose().set_font_color(style::RED));
    }
    let warn = |page: &mut Page, line: String| {
        page.prose(
            &say!(language, "Warning: {line}", "Aviso: {line}"),
            style::prose().set_background_color(style::OPTIONAL),
        )
    };
    let (on_top, others) = report.warnings.split_at(report.warnings.len().min(WARNINGS_ON_TOP));
    on_top.iter().for_each(|warning| warn(&mut page, warning.line(language)));
    if !others.is_empty() {
        warn(
            &mut page,
            context.say("there are more warnings under the figures.", "hay más avisos bajo las cifras.").into(),
        );
    }
    page.skip(1);

    let top = page.row;
    if let Ok(found) = &report.solution.answer {
        page.sheet.insert_chart_with_offset(top, CHART_COLUMN, &plot.chart(CHART_PIXELS), 14, 0)?;
        figures(context, &mut page, found, studies)?;
        runs(context, &mut page, found)?;
        devices(context, &mut page, found)?;
    } else {
        page.sheet.insert_chart(top, 0, &plot.chart((CHART_PIXELS.0 + 280, CHART_PIXELS.1)))?;
    }
    page.widen(CHART_COLUMN, 50.0);
    page.widen(CHART_COLUMN + 1, 47.0);
    page.row = page.row.max(top + CHART_ROWS - 1) + 1;
    others.iter().for_each(|warning| warn(&mut page, warning.line(language)));
    basis(context, &mut page, studies);
    page.sheet.set_print_fit_to_pages(1, u16::from(others.len() + report.notes.len() < 10));
    page.finish()
}

fn figures(context: &Context, page: &mut Page, found: &Found, studies: Option<&Studies>) -> Written {
    let (costs, say) = (found.evaluation.costs, |english, spanish| context.say(english, spanish).to_owned());
    let (money, yearly) = (context.money.as_str(), context.yearly.as_str());
    let power: f64 = found.evaluation.stations.iter().map(|station| station.power).sum();
    let mut lines = vec![
        (say("Annual cost", "Costo anual"), Some(costs.annual), MONEY, yearly),
        (say("   of which energy", "   del cual, energía"), (power > 0.0).then_some(costs.energy), MONEY, yearly),
        (say("Capital cost", "Inversión"), Some(costs.capital), MONEY, money),
        (
            say("No sound design costs less than", "Ningún diseño válido cuesta menos de"),
            found.bound.map(f64::floor),
            MONEY,
            yearly,
        ),
    ];
    if let Some(optimum) = &found.optimum {
        lines.push((say("The optimum costs", "El óptimo cuesta"), Some(optimum.cost()), MONEY, yearly));
        lines.push((
            say("Your design less the optimum", "Su diseño menos el óptimo"),
            Some(costs.annual - optimum.cost()),
            MONEY,
            yearly,
        ));
    }
    if let Some((pipes, single)) = studies.and_then(Studies::best_single_diameter).filter(|_| context.report.is_sound())
    {
        let name = &context.problem.pipes[pipes[0]].name;
        let label = say!(
            context.language,
            "Saving over the best single diameter ({name})",
            "Ahorro frente al mejor diámetro único ({name})"
        );
        // Two designs within the tolerance of one optimum differ by nothing that is proven.
        let saving = single.costs.annual - costs.annual;
        lines.push((
            label,
            Some(if saving < 0.0 && found.status(context.problem) == Status::Optimal { 0.0 } else { saving }),
            MONEY,
            yearly,
        ));
    }
    lines.extend([
        (
            say("Diferencia: grid less real head at the end", "Diferencia: cota teórica menos real al final"),
            found.difference(),
            Show::Decimals(2),
            "m",
        ),
        (say("Flow", "Caudal"), Some(1000.0 * context.problem.flow), Show::Decimals(1), "L/s"),
        (say("Power drawn", "Potencia consumida"), (power > 0.0).then_some(power), Show::Decimals(1), "kW"),
    ]);
    page.widen(0, 30.0);
    page.widen(1, 12.0);
    page.widen(2, 12.0);
    page.widen(3, 12.0);
    for (place, (label, value, show, unit)) in lines.into_iter().filter(|line| line.1.is_some()).enumerate() {
        let table = page.headless_table([Show::Text, show, Show::Text, Show::Text]);
        page.add(&table, row![label, value, unit], if place == 0 { Tone::Total } else { Tone::Plain })?;
    }
    Ok(())
}

fn runs(context: &Context, page: &mut Page, found: &Found) -> Written {
    page.skip(1);
    let (table, rows) = run_table(context, page, found)?;
    shortened(context, rows, MOST_RUNS).into_iter().try_for_each(|data| page.add(&table, data, Tone::Plain))
}

/// Starts a table of the runs of pipe, and returns its rows.
pub fn run_table(context: &Context, page: &mut Page, found: &Found) -> Written<(Table, Vec<Vec<Datum>>)> {
    let table = page.table(&[
        context.text_column("Pipe", "Tubería"),
        context.chainage_column("From", "Desde"),
        context.chainage_column("To", "Hasta"),
        context.column("Length", "Longitud", "m", Show::Decimals(0)),
    ])?;
    let rows = found.design.runs().into_iter().map(|run| {
        let (from, to) = (context.line.node(run.start).chainage, context.line.node(run.end).chainage);
        row![context.problem.pipes[found.design.pipes[run.start]].name.as_str(), from, to, to - from]
    });
    Ok((table, rows.collect()))
}

fn devices(context: &Context, page: &mut Page, found: &Found) -> Written {
    let devices = found.design.numbered_devices();
    if devices.is_empty() {
        return Ok(());
    }
    page.skip(1);
    let table = page.table(&[
        context.text_column("Station, tank or valve", "Estación, cámara o válvula"),
        context.chainage_column("At", "En"),
        context.column("Head", "Altura", "m", Show::Decimals(1)),
        context.column("Power", "Potencia", "kW", Show::Decimals(1)),
    ])?;
    let rows = devices.into_iter().map(|(node, device, number)| {
        let section = &found.evaluation.sections[node];
        let (head, power) = match device {
            Device::Pump { head } => (head, Some(found.evaluation.stations[number - 1].power)),
            _ => (section.head_in - section.head_arriving, None),
        };
        row![context.device_title(device, number), context.line.node(node).chainage, head, power]
    });
    shortened(context, rows.collect(), MOST_DEVICES)
        .into_iter()
        .try_for_each(|data| page.add(&table, data, Tone::Plain))
}

fn shortened(context: &Context, mut rows: Vec<Vec<Datum>>, most: usize) -> Vec<Vec<Datum>> {
    if rows.len() > most {
        let (more, sheet) = (rows.len() - (most - 1), ResultSheet::Quantities.name().get(context.language));
        rows.truncate(most - 1);
        rows.push(row![say!(context.language, "… and {more} more: see {sheet}", "… y {more} más: vea {sheet}")]);
    }
    rows
}

/// What the figures rest on, and how the file was read.
fn basis(context: &Context, page: &mut Page, studies: Option<&Studies>) {
    let (problem, language, version) = (context.problem, context.language, env!("CARGO_PKG_VERSION"));
    page.aside(friction_formula(problem).get(language));
    let share = plain(100.0 * problem.protection.surge_share);
    let surge = match problem.protection.surge_share > 0.0 {
        true => say!(
            language,
            "The ratings cover {share} % of the Joukowsky surge: an allowance, not a transient study.",
            "Las presiones nominales cubren el {share} % del golpe de Joukowsky: es un margen, no un estudio de transitorios."
        ),
        false => context
            .say(
                "Surge is not allowed for, and needs its own study.",
                "No se considera el golpe de ariete, que requiere su propio estudio.",
            )
            .into(),
    };
    page.aside(&say!(
        language,
        "Steady flow. {surge} Computed by aducta {version}.",
        "Régimen permanente. {surge} Calculado con aducta {version}."
    ));
    match studies.map(Studies::skipped) {
        Some(0) => {}
        Some(count) => page.aside(&say!(
            language,
            "{count} runs of the studies were skipped for time; their sheets say which.",
            "Se omitieron {count} cálculos de los estudios por falta de tiempo; sus hojas indican cuáles."
        )),
        None if problem.options.studies && context.report.solution.answer.is_ok() => {
            page.aside(context.say(
                "There is no optimum to compare with, so the studies were skipped.",
                "No hay un óptimo con el que comparar, así que se omitieron los estudios.",
            ));
        }
        None => {}
    }
    for note in &context.report.notes {
        let note = note.line(language);
        page.aside(&say!(language, "Input file: {note}", "Archivo de datos: {note}"));
    }
}
