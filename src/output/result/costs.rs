//! The annual cost term by term (the paper's equation 6), in live formulas.

use super::Context;
use super::stations::StationTotals;
use crate::economics::Economics;
use crate::input::fields::Field;
use crate::model::DeviceKind;
use crate::output::Written;
use crate::output::page::{Datum, MONEY, Page, Show, Tone, row};
use crate::solve::Found;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;
use rust_xlsxwriter::utility::row_col_to_cell_absolute;

/// The cells of the factors that turn prices into annual costs.
pub struct Factors {
    recovery: String,
    pipes: String,
    pub growth: String,
    /// For each component; none on a line that cannot pump.
    pub components: Vec<String>,
}

/// Starts the sheet with its factors, which the sheet of stations also needs.
pub fn factors(context: &Context) -> Written<(Page, Factors)> {
    let (costs, setting) = (&context.problem.costs, |field| context.cells.setting(field));
    let economics = Economics::new(costs);
    let mut page = context.page(ResultSheet::CostBreakdown)?;
    page.aside(context.say(
        "The annual cost is the sum of each amount times its annual factor. Select a cell to see its formula.",
        "El costo anual es la suma de cada importe por su factor anual. Seleccione una celda para ver su fórmula.",
    ));
    page.heading(context.say("Annual factors", "Factores anuales"))?;
    let table = page.table(&[
        context.text_column("Factor", "Factor"),
        context.column("Value", "Valor", context.say("1/year", "1/año"), Show::Decimals(6)),
    ])?;
    let mut factor = |name: String, formula: String, value: f64| {
        let cell = page.reference(page.row, 1);
        page.add(&table, row![name, Datum::Formula(formula, value)], Tone::Plain).map(|()| cell)
    };
    let say = |english, spanish| context.say(english, spanish).to_owned();
    let (i, n, g) = (setting(Field::InterestRate), setting(Field::ProjectLife), setting(Field::EnergyGrowth));
    let recovery = factor(
        say("Capital recovery (CRF)", "Recuperación del capital (FRC)"),
        format!("IF({i}=0,1/{n},{i}/(1-(1+{i})^(-{n})))"),
        economics.recovery,
    )?;
    let pipes = factor(
        say("Pipes: CRF + upkeep", "Tuberías: FRC + mantenimiento"),
        format!("{recovery}+{}", setting(Field::PipeUpkeep)),
        economics.pipe_factor(),
    )?;
    let levelled = format!("{recovery}*IF({i}={g},{n}/(1+{i}),(1-((1+{g})/(1+{i}))^{n})/({i}-{g}))");
    let growth = factor(
        say("Energy: price growth, levelled", "Energía: aumento de precio, nivelado"),
        levelled,
        economics.growth,
    )?;
    let mut components = Vec::new();
    for (row, component) in costs.components.iter().enumerate().filter(|_| context.problem.allows_pumping()) {
        let life = if context.report.inputs.components[row].has(Field::Life) {
            context.cells.of_row(Field::Life, row)
        } else {
            n.clone()
        };
        let count = format!("ROUNDUP({n}/{life}-0.000000001,0)");
        let purchases = format!("IF({i}=0,{count},(1-(1+{i})^(-{count}*{life}))/(1-(1+{i})^(-{life})))");
        let (name, formula) =
            (&component.name, format!("{recovery}*{purchases}+{}", context.cells.of_row(Field::Upkeep, row)));
        let name = say!(context.language, "{name}: CRF × purchases + upkeep", "{name}: FRC × compras + mantenimiento");
        components.push(factor(name, formula, economics.component_factor(component))?);
    }
    Ok((page, Factors { recovery, pipes, growth, components }))
}

/// A name, then its amount and its annual factor, each as a formula with its value.
type Term = (String, (String, f64), (String, f64));

pub fn terms(
    context: &Context,
    mut page: Page,
    found: &Found,
    factors: &Factors,
    pipes: &str,
    stations: &StationTotals,
) -> Written<Worksheet> {
    let (capital, running) = list_terms(context, found, factors, pipes, stations);
    page.heading(context.say("Annual cost", "Costo anual"))?;
    let table = page.table(&[
        context.text_column("Term", "Término"),
        context.column("Capital", "Inversión", &context.money, MONEY),
        context.column("First year's bill", "Gasto del primer año", &context.money, MONEY),
        context.column("Annual factor", "Factor anual", context.say("1/year", "1/año"), Show::Decimals(6)),
        context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
        context.column("Share", "Participación", "%", Show::Percent(1)),
    ])?;
    let (totals, total_cell) =
        (found.evaluation.costs, row_col_to_cell_absolute(page.row + (capital.len() + running.len()) as u32, 4));
    let bills = running.iter().map(|term| term.1.1).sum();
    for ((name, amount, factor), column) in
        capital.into_iter().map(|term| (term, 1)).chain(running.into_iter().map(|term| (term, 2)))
    {
        let annual = amount.1 * factor.1;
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
    let sums = row![
        "Total",
        page.sum(&table, 1, totals.capital),
        page.sum(&table, 2, bills),
        Datum::Blank,
        page.sum(&table, 4, totals.annual)
    ];
    page.add(&table, sums, Tone::Total)?;
    page.finish()
}

/// The terms of capital, and those of running.
fn list_terms(
    context: &Context,
    found: &Found,
    factors: &Factors,
    pipes: &str,
    stations: &StationTotals,
) -> (Vec<Term>, Vec<Term>) {
    let (costs, evaluation, setting) =
        (&context.problem.costs, &found.evaluation, |field| context.cells.setting(field));
    let (economics, say) = (Economics::new(costs), |english, spanish| context.say(english, spanish).to_owned());
    let laid = evaluation.sections.iter().map(|section| section.capital).sum();
    let mut capital =
        vec![(say("Pipes", "Tuberías"), (pipes.to_owned(), laid), (factors.pipes.clone(), economics.pipe_factor()))];
    for (index, (price, component)) in stations.prices.iter().zip(&costs.components).enumerate() {
        let (name, total) = (&component.name, evaluation.stations.iter().map(|station| station.prices[index]).sum());
        let factor = (factors.components[index].clone(), economics.component_factor(component));
        capital.push((
            say!(context.language, "Stations: {name}", "Estaciones: {name}"),
            (price.clone(), total),
            factor,
        ));
    }

    let items = [
        (
            say("Break tanks", "Cámaras rompe presión"),
            found.design.count(DeviceKind::Tank),
            Field::BreakTankCost,
            costs.break_tank,
        ),
        (
            say("Reducing valves", "Válvulas reductoras"),
            found.design.count(DeviceKind::Valve),
            Field::ValveCost,
            costs.valve,
        ),
        (
            say("Changes of pipe", "Cambios de tubería"),
            found.design.pipe_changes(),
            Field::PipeChangeCost,
            Some(costs.pipe_change).filter(|&price| price > 0.0),
        ),
    ];
    for (name, count, field, price) in items.into_iter().filter(|item| item.1 > 0) {
        let amount = price.map(|price| (format!("{count}*{}", setting(field)), count as f64 * price));
        capital.extend(
            amount.map(|amount| (format!("{name} ({count})"), amount, (factors.recovery.clone(), economics.recovery))),
        );
    }

    let Some(power_cell) = &stations.power else { return (capital, Vec::new()) };
    let (power, growth) = (
        evaluation.stations.iter().map(|station| station.power).sum::<f64>(),
        (factors.growth.clone(), economics.growth),
    );
    let energy = format!("{power_cell}*{}*{}", setting(Field::PumpingHours), setting(Field::EnergyPrice));
    let mut running =
        vec![(say("Energy", "Energía"), (energy, power * costs.pumping_hours * costs.energy_price), growth.clone())];
    if costs.demand_charge > 0.0 {
        running.push((
            say("Demand charge", "Cargo por demanda"),
            (format!("{power_cell}*{}", setting(Field::DemandCharge)), power * costs.demand_charge),
            growth,
        ));
    }
    (capital, running)
}
