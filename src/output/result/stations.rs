//! The pump stations: their duty, and what each costs.

use super::Context;
use super::design::{Column, DesignCells};
use super::factors::{Factors, Lot, Term};
use crate::evaluate::Station;
use crate::model::Stage;

use crate::input::fields::Field;

use crate::output::Written;
use crate::output::listing::{Datum, MONEY, Show, Tone, row};
use crate::output::page::Page;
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
    /// The power in each stage.
    pub powers: Vec<Term>,
    /// The price of each lot.
    pub prices: Vec<Term>,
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
    page.aside(match context.problem.works.wet_wells {
        true => context.say(
            "Each station past the source pumps from the level of its wet well.",
            "Cada estación posterior a la fuente bombea desde el nivel de su cárcamo.",
        ),
        false => context.say(
            "Each station is in line: it adds its head to the head that arrives.",
            "Cada estación está en línea: suma su altura a la carga que llega.",
        ),
    });
    let tables = (0..factors.stages.len())
        .map(|stage| duties(context, &mut page, stations, design, factors, stage));
    let (first_duties, powers): (Vec<u32>, Vec<Term>) = tables.collect::<Written<_>>()?;
    let prices = costs(context, &mut page, stations, &first_duties, factors)?;
    Ok((page.finish()?, StationTotals { powers, prices }))
}

/// The table of one stage. Returns its first row and its total power.
fn duties(
    context: &Context,
    page: &mut Page,
    stations: &[Station],
    design: &DesignCells,
    factors: &Factors,
    stage: usize,
) -> Written<(u32, Term)> {
    let (metres, (running, _, hours)) = (
        |english, spanish| context.column(english, spanish, "m", Show::Decimals(2)),
        &factors.stages[stage],
    );
    let title = context.say("Duty", "Funcionamiento");
    page.heading(
        &context
            .stage_name(running)
            .map_or_else(|| title.to_owned(), |stage| format!("{title}, {stage}")),
    )?;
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
    let (mut head, mut power) = (0.0, 0.0);
    for (index, (station, duty)) in stations
        .iter()
        .filter_map(|station| Some((station, *station.duties.get(stage)?)))
        .enumerate()
    {
        let (point, lost) = (
            context.line.node(station.node),
            context.problem.station_loss(context.line, station.node),
        );
        // The sheet of the design has the stage of the greatest flow only.
        let of_design = |column, value: f64| {
            if stage == 0 {
                Datum::Formula(design.cell(column, station.node), value)
            } else {
                value.into()
            }
        };
        let suction = duty.suction_head - point.elevation;
        let before = Datum::Formula(
            format!("ROUND({}-{}+{lost},5)", page.here(HEAD - 1), page.here(HEAD)),
            (suction * 1e5).round() / 1e5 + 0.0,
        );
        let is_in_well = context.problem.well.is_some() && context.line.is_at_source(station.node);
        let data = row![
            context.titled(&context.station_tag(index), point.branch),
            point.chainage,
            of_design(Column::Flow, duty.flow),
            if is_in_well { context.say("submerged", "sumergida").into() } else { before },
            of_design(Column::PressureIn, suction + duty.head - lost),
            of_design(Column::Added, duty.head),
            Datum::Formula(
                format!(
                    "9.81*{}*{}/{}",
                    page.here(FLOW),
                    page.here(HEAD),
                    context.cells.setting(Field::PumpEfficiency)
                ),
                duty.power
            ),
            Datum::Formula(format!("{}*{}", page.here(POWER), hours.0), duty.power * hours.1),
        ];
        page.add(&table, data, Tone::Plain)?;
        (head, power) = (head + duty.head, power + duty.power);
    }
    let mut totals = row!["Total", Datum::Blank, Datum::Blank, Datum::Blank, Datum::Blank];
    totals.extend([
        page.sum(&table, HEAD, head),
        page.sum(&table, POWER, power),
        page.sum(&table, ENERGY, power * hours.1),
    ]);
    let total_power = page.reference(page.row, POWER);
    page.add(&table, totals, Tone::Total)?;
    Ok((table.first_row, (total_power, power)))
}

/// Returns each lot's total price. `first_duties` has the first row of each stage's table.
fn costs(
    context: &Context,
    page: &mut Page,
    stations: &[Station],
    first_duties: &[u32],
    factors: &Factors,
) -> Written<Vec<Term>> {
    let (lots, setting) = (&factors.lots, |field| context.cells.setting(field));
    page.heading(context.say("Costs", "Costos"))?;
    let mut columns = vec![context.text_column("Station", "Estación")];
    columns.extend(lots.iter().map(|lot| (format!("{}\n({})", lot.name, context.money), MONEY)));
    columns.extend([
        context.column("Energy", "Energía", &context.yearly, MONEY),
        context.column("Demand charge", "Cargo por demanda", &context.yearly, MONEY),
        context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
    ]);
    let table = page.table(&columns)?;
    let (energy_column, mut sums) = (lots.len() as u16 + 1, vec![0.0; columns.len() - 1]);
    for (index, station) in stations.iter().enumerate() {
        let duty =
            |stage: usize, column: u16| row_col_to_cell(first_duties[stage] + index as u32, column);
        let plant: String = lots
            .iter()
            .zip(1..)
            .map(|(lot, column)| format!("{}*{}+", page.here(column), lot.factor.0))
            .collect();
        let priced = |lot: &Lot| {
            let served = [Stage::Peak, Stage::LowFlow]
                .map(|stage| lot.purchases[0].serves.contains(&stage))
                .into_iter()
                .enumerate()
                .filter(|stage| stage.1);
            let prices: Vec<String> = served
                .map(|(stage, _)| price(context, lot.component, &|column| duty(stage, column)))
                .collect();
            if let [only] = &prices[..] {
                only.clone()
            } else {
                format!("MAX({})", prices.join(","))
            }
        };
        let billed = |column: u16, price: Field| {
            let stages = factors.stages.iter().enumerate().map(|(stage, cells)| {
                format!("{}*{}*{}", duty(stage, column), setting(price), cells.1.0)
            });
            stages.collect::<Vec<_>>().join("+")
        };
        let total = format!("{plant}{}+{}", page.here(energy_column), page.here(energy_column + 1));
        let formulas = lots.iter().map(priced).chain([
            billed(ENERGY, Field::EnergyPrice),
            billed(POWER, Field::DemandCharge),
            total,
        ]);
        let values = lots.iter().map(|lot| station.prices[lot.component][lot.first]).chain([
            station.energy_cost,
            station.demand_cost,
            station.annual_cost,
        ]);
        sums.iter_mut().zip(values.clone()).for_each(|(sum, value)| *sum += value);
        let data = formulas.zip(values).map(|(formula, value)| Datum::Formula(formula, value));
        page.add(
            &table,
            row![context.station_tag(index)].into_iter().chain(data).collect(),
            Tone::Plain,
        )?;
    }
    let prices = (1..energy_column)
        .zip(&sums)
        .map(|(column, &sum)| (page.reference(page.row, column), sum))
        .collect();
    let totals = row!["Total"]
        .into_iter()
        .chain(sums.into_iter().zip(1..).map(|(sum, column)| page.sum(&table, column, sum)))
        .collect();
    page.add(&table, totals, Tone::Total)?;
    Ok(prices)
}

/// A factor with a zero exponent is left out, since Excel takes 0^0 for an error.
fn price(context: &Context, row: usize, duty: &dyn Fn(u16) -> String) -> String {
    let component = &context.problem.costs.components[row];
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
    format!(
        "({}+{}{size})*(1+{})",
        input(Field::Fixed),
        input(Field::Coefficient),
        input(Field::Standby)
    )
}
