//! What there is to buy and build.

use super::Context;
use crate::explain::device_name;
use crate::model::{Device, DeviceKind};
use crate::output::Written;
use crate::output::page::{Datum, MONEY, Page, Show, Tone, row};
use crate::solve::Found;
use crate::study::layout::{Fitting, FittingKind, fittings, motor_size, pipe_totals};
use crate::text::figures::plain;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// The list of valves stops here; their count does not.
const MOST_FITTINGS: usize = 20_000;

pub fn write(context: &Context, found: &Found) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::Quantities)?;
    page.aside(context.say(
        "A first layout, for an estimate. Air valves and washouts are not in the cost. They and the motors need their own design.",
        "Un predimensionamiento, para un presupuesto. Las ventosas y purgas no están en el costo. Tanto ellas como los motores requieren su propio diseño.",
    ));
    let fittings = fittings(context.problem, context.line, &found.design);
    pipes(context, &mut page, found)?;
    counts(context, &mut page, found, &fittings)?;
    devices(context, &mut page, found)?;
    runs(context, &mut page, found)?;
    valves(context, &mut page, &fittings)?;
    page.sheet.set_portrait();
    page.finish()
}

fn pipes(context: &Context, page: &mut Page, found: &Found) -> Written {
    let totals = pipe_totals(context.line, &found.evaluation);
    page.heading(context.say("Pipe", "Tubería"))?;
    let table = page.table(&[
        context.text_column("Pipe", "Tubería"),
        context.column("Bore", "Diámetro", "mm", Show::Decimals(1)),
        context.column("To lay", "Por instalar", "m", Show::Decimals(0)),
        context.column("Existing", "Existente", "m", Show::Decimals(0)),
        context.column("Cost", "Costo", &context.money, MONEY),
        context.text_column("Material", "Material"),
    ])?;
    let mut sums = [0.0; 3];
    for total in &totals {
        let (pipe, figures) =
            (&context.problem.pipes[total.pipe], [total.length - total.existing, total.existing, total.capital]);
        sums.iter_mut().zip(figures).for_each(|(sum, figure)| *sum += figure);
        page.add(
            &table,
            row![pipe.name.as_str(), 1000.0 * pipe.bore, figures[0], figures[1], figures[2], pipe.material.as_str()],
            Tone::Plain,
        )?;
    }
    let sums = row![
        "Total",
        Datum::Blank,
        page.sum(&table, 2, sums[0]),
        page.sum(&table, 3, sums[1]),
        page.sum(&table, 4, sums[2])
    ];
    page.add(&table, sums, Tone::Total)
}

fn fitting_name(context: &Context, kind: FittingKind) -> &'static str {
    match kind {
        FittingKind::SummitAirValve => context.say("Air valve, at a summit", "Ventosa, en punto alto"),
        FittingKind::SpacedAirValve => context.say("Air valve, by spacing", "Ventosa, por separación"),
        FittingKind::Washout => context.say("Washout", "Purga"),
    }
}

fn counts(context: &Context, page: &mut Page, found: &Found, fittings: &[Fitting]) -> Written {
    page.heading(context.say("Items", "Elementos"))?;
    let table = page.table(&[
        context.text_column("Item", "Elemento"),
        context.column("Number", "Cantidad", "", Show::Decimals(0)),
    ])?;
    for kind in DeviceKind::ALL {
        page.add(&table, row![device_name(kind).get(context.language), found.design.count(kind)], Tone::Plain)?;
    }
    page.add(
        &table,
        row![context.say("Change of pipe, on its own", "Cambio de tubería sin equipo"), found.design.pipe_changes()],
        Tone::Plain,
    )?;
    for kind in [FittingKind::SummitAirValve, FittingKind::SpacedAirValve, FittingKind::Washout] {
        page.add(
            &table,
            row![fitting_name(context, kind), fittings.iter().filter(|fitting| fitting.kind == kind).count()],
            Tone::Plain,
        )?;
    }
    Ok(())
}

fn devices(context: &Context, page: &mut Page, found: &Found) -> Written {
    let devices = found.design.numbered_devices();
    if devices.is_empty() {
        return Ok(());
    }
    page.heading(context.say("Stations, tanks and valves", "Estaciones, cámaras y válvulas"))?;
    page.aside(context.say(
        "A negative head is burnt there. The motor is the next standard size above the power drawn, for the whole duty in one unit.",
        "Una altura negativa se disipa allí. El motor es el tamaño normalizado siguiente a la potencia consumida, con todo el servicio en un equipo.",
    ));
    let table = page.table(&[
        context.text_column("Item", "Elemento"),
        context.chainage_column("At", "En"),
        context.column("Flow", "Caudal", "L/s", Show::Decimals(1)),
        context.column("Head", "Altura", "m", Show::Decimals(1)),
        context.column("Power", "Potencia", "kW", Show::Decimals(1)),
        context.column("Motor", "Motor", "kW", Show::Decimals(2)),
    ])?;
    for (node, device, number) in devices {
        let section = &found.evaluation.sections[node];
        let station = matches!(device, Device::Pump { .. }).then(|| &found.evaluation.stations[number - 1]);
        let motor = station
            .map(|station| motor_size(station.power).map_or(context.say("special", "especial").into(), Datum::from));
        let head = station.map_or(section.head_in - section.head_arriving, |station| station.head);
        let data = row![
            context.device_title(device, number),
            context.line.node(node).chainage,
            1000.0 * context.line.flows[node],
            head,
            station.map(|station| station.power),
            motor
        ];
        page.add(&table, data, Tone::Plain)?;
    }
    Ok(())
}

fn runs(context: &Context, page: &mut Page, found: &Found) -> Written {
    page.heading(context.say("Runs of pipe", "Tramos continuos de tubería"))?;
    let (table, rows) = super::summary::run_table(context, page, found)?;
    rows.into_iter().try_for_each(|data| page.add(&table, data, Tone::Plain))
}

fn valves(context: &Context, page: &mut Page, fittings: &[Fitting]) -> Written {
    let options = &context.problem.options;
    let (prominence, spacing) = (plain(options.prominence), plain(options.air_valve_spacing));
    page.heading(context.say("Air valves and washouts", "Ventosas y purgas"))?;
    page.aside(&say!(
        context.language,
        "At summits and low points that stand out by {prominence} m or more, with air valves at most {spacing} m apart.",
        "En los puntos altos y bajos que sobresalen {prominence} m o más, con ventosas a {spacing} m como mucho entre sí."
    ));
    let table = page.table(&[
        context.text_column("Item", "Elemento"),
        context.column("At", "En", "km+m", Show::Chainage(0)),
        context.column("Elevation", "Cota", "m", Show::Decimals(2)),
    ])?;
    for fitting in fittings.iter().take(MOST_FITTINGS) {
        page.add(&table, row![fitting_name(context, fitting.kind), fitting.chainage, fitting.elevation], Tone::Plain)?;
    }
    if let Some(more) = fittings.len().checked_sub(MOST_FITTINGS + 1).map(|more| more + 1) {
        page.aside(&say!(context.language, "{more} more are not listed.", "No se listan otras {more}."));
    }
    Ok(())
}
