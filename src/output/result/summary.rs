//! The answer on one screen: the verdict and warnings across the top, figures on the left, the chart on the right.

use super::Context;
use super::chart::Plot;
use crate::explain::{self, friction_formula};
use crate::output::listing::{Show, Tone, row};
use crate::output::page::Page;
use crate::output::{Written, style, tables};
use crate::solve::{Found, Status};
use crate::study::Studies;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// A sheet of up to this many rows is printed on one page.
const ROWS_ON_A_PAGE: u32 = 62;
/// More warnings than this go under the figures.
const WARNINGS_ON_TOP: usize = 4;
const CHART_COLUMN: u16 = 4;
const CHART_PIXELS: (u32, u32) = (740, 440);
const CHART_ROWS: u32 = 23;

pub fn write(context: &Context, plots: &[Plot]) -> Written<Worksheet> {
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
        page.prose(
            &format!("• {}", finding.get(language)),
            style::prose().set_font_color(style::RED),
        );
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
            context
                .say(
                    "there are more warnings under the figures.",
                    "hay más avisos bajo las cifras.",
                )
                .into(),
        );
    }
    page.skip(1);

    let top = page.row;
    if let Ok(found) = &report.solution.answer {
        for (plot, place) in plots.iter().rev().zip(0..) {
            page.sheet.insert_chart_with_offset(
                top + place * CHART_ROWS,
                CHART_COLUMN,
                &plot.chart(CHART_PIXELS),
                14,
                0,
            )?;
        }
        figures(context, &mut page, found)?;
    } else {
        page.sheet.insert_chart(top, 0, &plots[0].chart((CHART_PIXELS.0 + 280, CHART_PIXELS.1)))?;
    }
    page.widen(CHART_COLUMN, 55.0);
    page.widen(CHART_COLUMN + 1, 53.0);
    page.row = page.row.max(top + plots.len() as u32 * CHART_ROWS - 1) + 1;
    others.iter().for_each(|warning| warn(&mut page, warning.line(language)));
    basis(context, &mut page);
    page.sheet.set_print_fit_to_pages(1, u16::from(page.row <= ROWS_ON_A_PAGE));
    page.finish()
}

fn figures(context: &Context, page: &mut Page, found: &Found) -> Written {
    [30.0, 12.0, 12.0, 12.0]
        .into_iter()
        .zip(0..)
        .for_each(|(width, column)| page.widen(column, width));
    for (place, (label, value, show, unit)) in
        tables::design::key_figures(context, found).into_iter().enumerate()
    {
        let table = page.headless_table([Show::Text, show, Show::Text, Show::Text]);
        page.add(
            &table,
            row![label, value, unit],
            if place == 0 { Tone::Total } else { Tone::Plain },
        )?;
    }
    page.listing(tables::design::devices(context, found))?;
    page.listing(tables::design::runs(context, found))
}

/// What the figures rest on, and how the file was read.
fn basis(context: &Context, page: &mut Page) {
    let (problem, language, version) =
        (context.problem, context.language, env!("CARGO_PKG_VERSION"));
    page.aside(friction_formula(problem).get(language));
    let solution = &context.report.solution;
    let surge = solution.surge.iter().flat_map(|surge| {
        let finding =
            solution.scheme(problem).and_then(|scheme| explain::surge::finding(scheme, surge));
        finding
            .filter(|_| problem.surge.analysis.binds())
            .into_iter()
            .chain(explain::surge::safe_closures(context.line, surge))
    });
    surge.chain(explain::surge::unstudied(problem)).for_each(|text| page.aside(text.get(language)));
    page.aside(&say!(
        language,
        "For the calculation report (Word) and the long section (DXF), set Report file and Drawing file to yes at the foot of Settings, and drop the workbook again. Computed by aducta {version}.",
        "Para la memoria de cálculo (Word) y el perfil longitudinal (DXF), ponga Archivo de memoria y Archivo de plano en sí al pie de Datos y arrastre el libro de nuevo. Calculado con aducta {version}."
    ));
    match context.report.studies.as_ref().map(Studies::skipped) {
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
