//! The annual cost term by term (the paper's equation 6), in live formulas.

use super::Context;
use super::factors::{Factors, Term};
use super::stations::StationTotals;
use crate::economics::Economics;
use crate::input::fields::Field;
use crate::model::DeviceKind;
use crate::output::Written;
use crate::output::listing::{Datum, MONEY, Show, Tone, row};
use crate::output::page::Page;
use crate::solve::Found;
use crate::text::say;
use rust_xlsxwriter::Worksheet;
use rust_xlsxwriter::utility::row_col_to_cell_absolute;

/// A name, an amount, its annual factor, and whether it is spent at the start.
type Item = (String, Term, Term, bool);

/// Ends the page that the factors began. Returns the cell of the annual cost too.
pub fn write(
    context: &Context,
    mut page: Page,
    found: &Found,
    factors: &Factors,
    pipes: &str,
    stations: &StationTotals,
) -> Written<(Worksheet, String)> {
    let items = items(context, found, factors, pipes, stations);
    let later = match context.problem.demand {
        Some(_) => context.column(
            "Later purchase, or a year's bill",
            "Compra posterior o gasto de un año",
            &context.money,
            MONEY,
        ),
        None => context.column("First year's bill", "Gasto del primer año", &context.money, MONEY),
    };
    page.heading(context.say("Annual cost", "Costo anual"))?;
    let table = page.table(&[
        context.text_column("Term", "Término"),
        context.column("Capital", "Inversión", &context.money, MONEY),
        later,
        context.column(
            "Annual factor",
            "Factor anual",
            context.say("1/year", "1/año"),
            Show::Decimals(6),
        ),
        context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
        context.column("Share", "Participación", "%", Show::Percent(1)),
    ])?;
    let (totals, total_cell) =
        (found.evaluation.costs, row_col_to_cell_absolute(page.row + items.len() as u32, 4));
    let bills = items.iter().filter(|item| !item.3).map(|item| item.1.1).sum();
    for (name, amount, factor, is_capital) in items {
        let (annual, column) = (amount.1 * factor.1, if is_capital { 1 } else { 2 });
        let share = if totals.annual > 0.0 { annual / totals.annual } else { 0.0 };
        let mut data = row![
            name,
            Datum::Blank,
            Datum::Blank,
            Datum::Formula(factor.0, factor.1),
            Datum::Formula(format!("{}*{}", page.here(column), page.here(3)), annual),
            Datum::Formula(format!("IF({total_cell}=0,0,{}/{total_cell})", page.here(4)), share),
        ];
        data[usize::from(column)] = Datum::Formula(amount.0, amount.1);
        page.add(&table, data, Tone::Plain)?;
    }
    let bills = context.problem.demand.is_none().then(|| page.sum(&table, 2, bills));
    let (sums, annual_cost) = (
        row![
            "Total",
            page.sum(&table, 1, totals.capital),
            bills,
            Datum::Blank,
            page.sum(&table, 4, totals.annual)
        ],
        page.reference(page.row, 4),
    );
    page.add(&table, sums, Tone::Total)?;
    Ok((page.finish()?, annual_cost))
}

fn items(
    context: &Context,
    found: &Found,
    factors: &Factors,
    pipes: &str,
    stations: &StationTotals,
) -> Vec<Item> {
    let (costs, design, setting) =
        (&context.problem.costs, &found.design, |field| context.cells.setting(field));
    let laid = found.evaluation.pipe_costs.iter().sum();
    let mut items = vec![(
        context.say("Pipes", "Tuberías").to_owned(),
        (pipes.to_owned(), laid),
        factors.pipes.clone(),
        true,
    )];
    for (lot, price) in factors.lots.iter().zip(&stations.prices) {
        let name = &lot.name;
        items.push((
            say!(context.language, "Stations: {name}", "Estaciones: {name}"),
            price.clone(),
            lot.factor.clone(),
            lot.first == 0,
        ));
    }
    let counted = [
        (
            context.say("Break tanks", "Cámaras rompe presión"),
            design.count(DeviceKind::Tank),
            Field::BreakTankCost,
            costs.break_tank,
        ),
        (
            context.say("Reducing valves", "Válvulas reductoras"),
            design.count(DeviceKind::Valve),
            Field::ValveCost,
            costs.valve,
        ),
        (
            context.say("Changes of pipe", "Cambios de tubería"),
            design.pipe_changes(context.line),
            Field::PipeChangeCost,
            Some(costs.pipe_change).filter(|&price| price > 0.0),
        ),
        (
            context.say("Air valves against surge", "Ventosas antiariete"),
            design.protection.air_valves.len(),
            Field::AirValveCost,
            costs.air_valve,
        ),
    ];
    for (name, count, field, price) in counted.into_iter().filter(|item| item.1 > 0) {
        let amount =
            price.map(|price| (format!("{count}*{}", setting(field)), count as f64 * price));
        items.extend(
            amount.map(|amount| {
                (format!("{name} ({count})"), amount, factors.recovery.clone(), true)
            }),
        );
    }
    let exponent = if context.report.inputs.settings.has(Field::VesselExponent) {
        setting(Field::VesselExponent)
    } else {
        "1".into()
    };
    for vessel in design.protection.vessels.iter().filter(|_| costs.vessel.is_some()) {
        let (volume, price) =
            (vessel.volume, Economics::new(context.problem).vessel_price(vessel.volume));
        let formula = format!(
            "{}+{}*{volume}^{exponent}",
            setting(Field::VesselFixed),
            setting(Field::VesselCoefficient)
        );
        items.push((
            say!(context.language, "Air vessel of {volume} m3", "Calderín de {volume} m3"),
            (formula, price),
            factors.recovery.clone(),
            true,
        ));
    }
    for ((stage, growth, hours), (power_cell, power)) in factors.stages.iter().zip(&stations.powers)
    {
        let named = |name: &str| {
            context
                .stage_name(stage)
                .map_or_else(|| name.to_owned(), |stage| format!("{name}, {stage}"))
        };
        let energy = (
            format!("{power_cell}*{}*{}", hours.0, setting(Field::EnergyPrice)),
            power * hours.1 * costs.energy_price,
        );
        items.push((named(context.say("Energy", "Energía")), energy, growth.clone(), false));
        let charge =
            (format!("{power_cell}*{}", setting(Field::DemandCharge)), power * costs.demand_charge);
        items.extend((costs.demand_charge > 0.0).then(|| {
            (
                named(context.say("Demand charge", "Cargo por demanda")),
                charge,
                growth.clone(),
                false,
            )
        }));
    }
    items
}
