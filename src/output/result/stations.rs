//! The pump stations: their duty, and what each costs.

use super::Context;
use super::costs::Factors;
use super::design::{Column, DesignCells};
use crate::evaluate::Station;
use crate::explain::device_tag;
use crate::input::fields::Field;
use crate::model::{Component, DeviceKind};
use crate::output::Written;
use crate::output::page::{Datum, MONEY, Page, Show, Tone, row};
use crate::solve::Found;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;
use rust_xlsxwriter::utility::row_col_to_cell;

// Columns of the table of duties.
const FLOW: u16 = 2;
const HEAD: u16 = 5;
const POWER: u16 = 6;
const ENERGY: u16 = 7;

/// The cells that add up all the stations; none if there is none.
#[derive(Default)]
pub struct StationTotals {
    pub power: Option<String>,
    /// The price of each component.
    pub prices: Vec<String>,
}

pub fn write(
    context: &Context,
    found: &Found,
    design: &DesignCells,
    factors: &Factors,
) -> Written<(Worksheet, StationTotals)> {
    let mut page = context.page(ResultSheet::Stations)?;
    let stations = &found.evaluation.stations;
    if stations.is_empty() {
        page.aside(context.say(
            "The water flows by gravity: the design has no pump station.",
            "El agua circula por gravedad: el diseño no tiene estaciones de bombeo.",
        ));
        return Ok((page.finish()?, StationTotals::default()));
    }
    page.aside(match context.problem.protection.wet_wells {
        true => context.say(
            "Each station past the source pumps from the level of its wet well.",
            "Cada estación posterior a la fuente bombea desde el nivel de su cárcamo.",
        ),
        false => context.say(
            "Each station is in line: it adds its head to the head that arrives.",
            "Cada estación está en línea: suma su altura a la carga que llega.",
        ),
    });
    let (first_duty, power) = duties(context, &mut page, stations, design)?;
    let prices = costs(context, &mut page, stations, first_duty, factors)?;
    Ok((page.finish()?, StationTotals { power: Some(power), prices }))
}

fn tag(context: &Context, index: usize) -> String {
    device_tag(DeviceKind::Pump, index + 1, context.language)
}

/// Returns the table's first row and the cell of the total power.
fn duties(context: &Context, page: &mut Page, stations: &[Station], design: &DesignCells) -> Written<(u32, String)> {
    let metres = |english, spanish| context.column(english, spanish, "m", Show::Decimals(2));
    page.heading(context.say("Duty", "Funcionamiento"))?;
    let table = page.table(&[
        context.text_column("Station", "Estación"),
        context.chainage_column("At", "En"),
        context.column("Flow", "Caudal", "m3/s", Show::Decimals(4)),
        metres("Suction pressure", "Presión de succión"),
        metres("Discharge pressure", "Presión de descarga"),
        metres("Pump head", "Altura de bombeo"),
        context.column("Power", "Potencia", "kW", Show::Decimals(1)),
        context.column("Energy", "Energía", context.say("kWh/year", "kWh/año"), Show::Decimals(0)),
    ])?;
    let (hours, setting) = (context.problem.costs.pumping_hours, |field| context.cells.setting(field));
    for (index, station) in stations.iter().enumerate() {
        let (point, of_design) = (context.line.node(station.node), |column| design.cell(column, station.node));
        let suction = station.suction_head - point.elevation;
        let data = row![
            tag(context, index),
            point.chainage,
            Datum::Formula(of_design(Column::Flow), station.flow),
            Datum::Formula(
                format!("ROUND({}-{},5)", page.here(HEAD - 1), page.here(HEAD)),
                (suction * 1e5).round() / 1e5 + 0.0
            ),
            Datum::Formula(of_design(Column::PressureIn), suction + station.head),
            Datum::Formula(of_design(Column::Added), station.head),
            Datum::Formula(
                format!("9.81*{}*{}/{}", page.here(FLOW), page.here(HEAD), setting(Field::PumpEfficiency)),
                station.power
            ),
            Datum::Formula(format!("{}*{}", page.here(POWER), setting(Field::PumpingHours)), station.power * hours),
        ];
        page.add(&table, data, Tone::Plain)?;
    }
    let (head, power) =
        (stations.iter().map(|station| station.head).sum(), stations.iter().map(|station| station.power).sum::<f64>());
    let mut totals = row!["Total", Datum::Blank, Datum::Blank, Datum::Blank, Datum::Blank];
    totals.extend([
        page.sum(&table, HEAD, head),
        page.sum(&table, POWER, power),
        page.sum(&table, ENERGY, power * hours),
    ]);
    let total_power = page.reference(page.row, POWER);
    page.add(&table, totals, Tone::Total)?;
    Ok((table.first_row, total_power))
}

/// Returns the cell of each component's total price.
fn costs(
    context: &Context,
    page: &mut Page,
    stations: &[Station],
    first_duty: u32,
    factors: &Factors,
) -> Written<Vec<String>> {
    let (components, setting) = (&context.problem.costs.components, |field| context.cells.setting(field));
    page.heading(context.say("Costs", "Costos"))?;
    let mut columns = vec![context.text_column("Station", "Estación")];
    columns.extend(components.iter().map(|component| (format!("{}\n({})", component.name, context.money), MONEY)));
    columns.extend([
        context.column("Energy", "Energía", &context.yearly, MONEY),
        context.column("Demand charge", "Cargo por demanda", &context.yearly, MONEY),
        context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
    ]);
    let table = page.table(&columns)?;
    let energy_column = components.len() as u16 + 1;
    let mut sums = vec![0.0; columns.len() - 1];
    for (index, station) in stations.iter().enumerate() {
        let duty = |column: u16| row_col_to_cell(first_duty + index as u32, column);
        let plant: String = factors
            .components
            .iter()
            .zip(1..)
            .map(|(factor, column)| format!("{}*{factor}+", page.here(column)))
            .collect();
        let mut formulas: Vec<String> =
            components.iter().enumerate().map(|(row, component)| price(context, row, component, &duty)).collect();
        formulas.extend([
            format!("{}*{}*{}", duty(ENERGY), setting(Field::EnergyPrice), factors.growth),
            format!("{}*{}*{}", duty(POWER), setting(Field::DemandCharge), factors.growth),
            format!("{plant}{}+{}", page.here(energy_column), page.here(energy_column + 1)),
        ]);
        let values =
            station.prices.iter().copied().chain([station.energy_cost, station.demand_cost, station.annual_cost]);
        sums.iter_mut().zip(values.clone()).for_each(|(sum, value)| *sum += value);
        let data = formulas.into_iter().zip(values).map(|(formula, value)| Datum::Formula(formula, value));
        page.add(&table, row![tag(context, index)].into_iter().chain(data).collect(), Tone::Plain)?;
    }
    let totals = row!["Total"]
        .into_iter()
        .chain(sums.into_iter().zip(1..).map(|(sum, column)| page.sum(&table, column, sum)))
        .collect();
    let prices = (1..energy_column).map(|column| page.reference(page.row, column)).collect();
    page.add(&table, totals, Tone::Total)?;
    Ok(prices)
}

/// A factor with a zero exponent is left out, since Excel takes 0^0 for an error.
fn price(context: &Context, row: usize, component: &Component, duty: &dyn Fn(u16) -> String) -> String {
    let input = |field| context.cells.of_row(field, row);
    let sizes = [
        (POWER, Field::PowerExponent, component.power_exponent),
        (FLOW, Field::FlowExponent, component.flow_exponent),
        (HEAD, Field::HeadExponent, component.head_exponent),
    ];
    let size: String = sizes
        .iter()
        .filter(|size| size.2 != 0.0)
        .map(|&(column, field, _)| format!("*{}^{}", duty(column), input(field)))
        .collect();
    format!("({}+{}{size})*(1+{})", input(Field::Fixed), input(Field::Coefficient), input(Field::Standby))
}
