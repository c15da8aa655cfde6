//! What happens if an input is lower or higher.

use super::Context;
use crate::explain;
use crate::input::fields::Field;
use crate::output::page::{Datum, MONEY, Show, Tone, row};
use crate::output::{Written, style};
use crate::solve::Found;
use crate::study::{Answer, Lever, Question, Studies, Trial};
use crate::text::figures::plain;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::{Chart, ChartAxisLabelPosition, ChartFont, ChartLine, ChartSolidFill, ChartType, Worksheet};

const CHANGE_COLUMN: u16 = 3;

pub fn write(context: &Context, found: &Found, studies: &Studies) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::Sensitivity)?;
    page.aside(context.say(
        "Each row changes one input and optimises afresh. Keeping today's design means the same pipes, sites and pump heads; offtakes do not change with the flow.",
        "Cada fila cambia un dato y optimiza de nuevo. Mantener el diseño actual supone las mismas tuberías, sitios y alturas de bombeo; las extracciones no cambian con el caudal.",
    ));
    page.skip(1);
    let table = page.table(&[
        context.text_column("Input", "Dato"),
        context.text_column("New value", "Nuevo valor"),
        context.column("New optimum", "Nuevo óptimo", &context.yearly, MONEY),
        context.column("Change", "Variación", "%", Show::Percent(1)),
        context.text_column("Design changes?", "¿Cambia el diseño?"),
        context.column("Today's design", "Diseño actual", &context.yearly, MONEY),
        context.column("Cost of keeping it", "Sobrecosto de mantenerlo", &context.yearly, MONEY),
        context.text_column("Remarks", "Observaciones"),
    ])?;
    for trial in &studies.trials {
        let Question::Sensitivity(lever, factor) = trial.question else { continue };
        let (name, value) = describe(context, lever, factor);
        let broken = trial.kept.is_some_and(|kept| kept.1.is_some());
        let data =
            [row![format!("{name} {:+.0} %", 100.0 * (factor - 1.0)), value], outcome(context, found, studies, trial)]
                .concat();
        page.add(&table, data, if broken { Tone::Bad } else { Tone::Plain })?;
    }

    let mut chart = Chart::new(ChartType::Bar);
    let range = |column: u16| (page.name(), table.first_row, column, page.row - 1, column);
    chart
        .add_series()
        .set_categories(range(0))
        .set_values(range(CHANGE_COLUMN))
        .set_gap(60)
        .set_format(ChartSolidFill::new().set_color(style::BLUE));
    let title = context.say("Change in the optimum's annual cost", "Variación del costo anual óptimo");
    chart.title().set_name(title).set_font(ChartFont::new().set_size(12).set_bold().set_color(style::NAVY));
    chart.legend().set_hidden();
    chart.y_axis().set_reverse().set_label_position(ChartAxisLabelPosition::Low);
    chart.x_axis().set_num_format("0%").set_major_gridlines_line(ChartLine::new().set_color(style::RULE));
    page.sheet.insert_chart(page.row + 1, 0, chart.set_width(760).set_height(300).set_alt_text(title))?;
    page.sheet.set_print_fit_to_pages(1, 1);
    page.finish()
}

fn describe(context: &Context, lever: Lever, factor: f64) -> (&'static str, String) {
    let (problem, language) = (context.problem, context.language);
    let of = |field: Field, value: f64| {
        (field.name().get(language), format!("{} {}", plain(value * factor), field.spec().unit().get(language)))
    };
    match lever {
        Lever::EnergyPrice => of(Field::EnergyPrice, problem.costs.energy_price),
        Lever::PipePrices => (context.say("Pipe prices", "Precios de tubería"), format!("× {}", plain(factor))),
        Lever::InterestRate => of(Field::InterestRate, 100.0 * problem.costs.interest_rate),
        Lever::Flow => of(Field::Flow, problem.flow),
    }
}

fn outcome(context: &Context, found: &Found, studies: &Studies, trial: &Trial) -> Vec<Datum> {
    let language = context.language;
    let new = if let Answer::Found(digest) = &trial.answer { Some(digest) } else { None };
    let kept = trial.kept.filter(|kept| kept.1.is_none()).map(|kept| kept.0.annual);
    // Today's design stands if nothing cheaper was found, or it is as near the new bound as any design need be.
    let stands = new.zip(kept).is_some_and(|(new, kept)| {
        kept <= new.costs.annual * (1.0 + 1e-9)
            || new.bound.is_some_and(|bound| kept <= bound * (1.0 + context.problem.options.tolerance))
    });
    let mut remarks = Vec::new();
    if let Some(breach) = trial.kept.and_then(|kept| kept.1) {
        let breach = explain::breach(context.line, &breach).get(language).to_owned();
        remarks.push(say!(language, "Today's design: {breach}.", "Diseño actual: {breach}."));
    }
    if let Some(new) = new.filter(|_| !stands) {
        let (before, after, pipes) = (found.evaluation.stations.len(), new.stations.len(), context.pipe_list(new));
        let stations = if before == after {
            String::new()
        } else {
            say!(language, " Stations: {after}.", " Estaciones: {after}.")
        };
        remarks.push(say!(language, "New design: {pipes}.{stations}", "Nuevo diseño: {pipes}.{stations}"));
    }
    remarks.extend(Some(context.remark(&trial.answer)).filter(|remark| !remark.is_empty()));
    row![
        new.map(|new| new.costs.annual),
        new.map(|new| new.costs.annual / studies.optimum.costs.annual - 1.0),
        new.map(|_| if stands { "no" } else { context.say("yes", "sí") }),
        kept,
        new.zip(kept).map(|(new, kept)| (kept - new.costs.annual).max(0.0)),
        remarks.join("\n"),
    ]
}
