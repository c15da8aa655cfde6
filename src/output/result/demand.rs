//! From people to the design flow, and the project year by year, in live formulas.

use super::Context;
use super::factors::{FIRST_YEAR_ROW, Factors, HOURS_COLUMN, WEIGHT_COLUMN, annuity};
use super::stations::StationTotals;
use crate::economics::Economics;
use crate::input::derive::populations;
use crate::input::fields::Field;
use crate::input::fields::choices::Growth;
use crate::model::{Demand, DemandRow, HOURS_A_YEAR};
use crate::output::Written;
use crate::output::listing::{Datum, MONEY, Show, Tone, row};
use crate::output::page::Page;
use crate::solve::Found;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;
use rust_xlsxwriter::utility::{cell_range, row_col_to_cell_absolute};

const FLOW_COLUMN: u16 = 7;
const VOLUME_COLUMN: u16 = 2;
const WORTH_COLUMN: u16 = 7;

struct Sheet<'a> {
    context: &'a Context<'a>,
    demand: &'a Demand,
    factors: &'a Factors,
}

/// None with no demand.
pub fn write(
    context: &Context,
    found: &Found,
    factors: &Factors,
    stations: &StationTotals,
    annual_cost: &str,
) -> Written<Option<Worksheet>> {
    let Some(demand) = &context.problem.demand else { return Ok(None) };
    let (sheet, mut page) =
        (Sheet { context, demand, factors }, context.page(ResultSheet::DemandByYear)?);
    page.aside(context.say(
        "A stage's flow meets its greatest demand on the peak day, in the pumping hours. Each year pumps its mid-year demand at that flow, and pays at its end.",
        "El caudal de una etapa cubre su mayor demanda el día de punta, en las horas de bombeo. Cada año bombea con ese caudal su demanda de mitad de año y paga al final.",
    ));
    let flows = sheet.stages(&mut page)?;
    page.row = FIRST_YEAR_ROW - 3;
    sheet.years(&mut page, &flows, stations)?;

    let years = |column: u16| cell_range(FIRST_YEAR_ROW, column, page.row - 1, column);
    let formula = format!(
        "{annual_cost}/({}*SUMPRODUCT({},{}))",
        factors.recovery.0,
        years(VOLUME_COLUMN),
        years(WORTH_COLUMN)
    );
    let value = found.cost() / Economics::new(context.problem).level_volume(demand);
    page.skip(1);
    let (table, name) = (
        page.headless_table([Show::Text, Show::Decimals(4), Show::Text]),
        context.say("Cost of a m3", "Costo del m3"),
    );
    page.add(
        &table,
        row![name, Datum::Formula(formula, value), context.money.as_str()],
        Tone::Total,
    )?;
    page.aside(context.say(
        "That is the present worth of every cost over that of the volumes that enter the line.",
        "Es el valor presente de todos los costos entre el de los volúmenes que entran en la línea.",
    ));
    page.sheet.set_portrait();
    page.finish().map(Some)
}

impl Sheet<'_> {
    fn setting(&self, field: Field) -> String {
        self.context.cells.setting_or_default(&self.context.report.inputs, field)
    }

    /// The people of one of the demand's rows, where it comes from them.
    fn people(&self, row: usize) -> Option<(String, f64)> {
        let inputs = &self.context.report.inputs;
        if let Some(given) = inputs.demand.get(row) {
            let people =
                given.number(Field::Population).filter(|_| !given.has(Field::MeanDemand))?;
            return Some((self.context.cells.of_row(Field::Population, row), people));
        }
        let (start, rate) =
            (self.setting(Field::StartingPopulation), self.setting(Field::GrowthRate));
        let grown = if inputs.settings.choice::<Growth>() == Growth::Geometric {
            format!("(1+{rate})^{row}")
        } else {
            format!("(1+{rate}*{row})")
        };
        Some((format!("MAX(1,{start}*{grown})"), populations(&inputs.settings)?[row]))
    }

    fn of_people(&self, people: &str) -> String {
        format!(
            "{people}*{}/86400/(1-{})",
            self.setting(Field::UsePerHead),
            self.setting(Field::WaterLosses)
        )
    }

    /// What a formula for each row gives in a year, straight between the rows.
    fn between(
        &self,
        year: f64,
        of_row: impl Fn(usize) -> Option<(String, f64)>,
    ) -> Option<(String, f64)> {
        let row = self.demand.rows.partition_point(|row| row.year <= year).max(1) - 1;
        let (from, first) = (self.demand.rows[row].year, of_row(row)?);
        let Some(&DemandRow { year: to, .. }) =
            self.demand.rows.get(row + 1).filter(|_| year > from)
        else {
            return Some(first);
        };
        let (share, last) = ((year - from) / (to - from), of_row(row + 1)?);
        Some((
            format!("({}*{}+{}*{share})", first.0, 1.0 - share, last.0),
            first.1 + (last.1 - first.1) * share,
        ))
    }

    /// In L/s.
    fn demand_at(&self, year: f64) -> Datum {
        let of_row = |row| {
            self.people(row).map_or_else(
                || self.context.cells.of_row(Field::MeanDemand, row),
                |people| self.of_people(&people.0),
            )
        };
        Datum::Formula(
            self.between(year, |row| Some((of_row(row), 0.0))).unwrap_or_default().0,
            1000.0 * self.demand.at(year),
        )
    }

    /// Returns the cell of each stage's flow, in the order of the factors' stages.
    fn stages(&self, page: &mut Page) -> Written<Vec<String>> {
        let (context, settings, hours) = (
            self.context,
            &self.context.report.inputs.settings,
            self.context.problem.costs.pumping_hours,
        );
        page.heading(context.say("Design flow", "Caudal de diseño"))?;
        let table = page.table(&[
            context.text_column("Years", "Años"),
            context.count("Population", "Población"),
            context.column(
                "Use",
                "Dotación",
                Field::UsePerHead.spec().unit().get(context.language),
                Show::Decimals(0),
            ),
            context.column("Losses", "Pérdidas", "%", Show::Percent(0)),
            context.column("Demand", "Demanda", "L/s", Show::Decimals(2)),
            context.column("Peak factor", "Factor de punta", "", Show::Decimals(2)),
            context.count("Hours a year", "Horas al año"),
            context.column("Flow", "Caudal", "L/s", Show::Decimals(2)),
        ])?;
        let (mut flows, mut order) = (
            vec![String::new(); self.factors.stages.len()],
            Vec::from_iter(self.factors.stages.iter().map(|stage| stage.0.period).enumerate()),
        );
        order.sort_by(|a, b| a.1.from.total_cmp(&b.1.from));
        for (stage, period) in order {
            let years = self
                .demand
                .rows
                .iter()
                .map(|row| row.year)
                .filter(|year| (period.from..period.to).contains(year))
                .chain([period.from, period.to]);
            let year = years
                .max_by(|&a, &b| self.demand.at(a).total_cmp(&self.demand.at(b)))
                .unwrap_or(period.to);
            let people = self
                .between(year, |row| self.people(row))
                .map(|(formula, value)| Datum::Formula(formula, value));
            let given = |field: Field, value: Option<f64>| {
                value.map(|value| Datum::Formula(self.setting(field), value))
            };
            let counted =
                |field: Field, value: Option<f64>| given(field, value).filter(|_| people.is_some());
            let flow = Datum::Formula(
                format!("{}*{}*8760/{}", page.here(4), page.here(5), page.here(6)),
                1000.0 * period.flow,
            );
            let data = row![
                format!("{}–{}", period.from, period.to),
                people.clone(),
                counted(Field::UsePerHead, settings.number(Field::UsePerHead)),
                counted(Field::WaterLosses, settings.si(Field::WaterLosses)),
                self.demand_at(year),
                given(Field::PeakFactor, Some(self.demand.peak_factor)),
                given(
                    Field::PumpingHours,
                    settings.number(Field::PumpingHours).filter(|&given| given == hours)
                )
                .unwrap_or(hours.into()),
                flow
            ];
            flows[stage] = row_col_to_cell_absolute(page.row, FLOW_COLUMN);
            page.add(&table, data, Tone::Plain)?;
        }
        Ok(flows)
    }

    fn years(&self, page: &mut Page, flows: &[String], stations: &StationTotals) -> Written {
        let (context, costs, economics) =
            (self.context, &self.context.problem.costs, Economics::new(self.context.problem));
        page.heading(context.say("Year by year", "Año por año"))?;
        let table = page.table(&[
            context.count("Year", "Año"),
            context.column("Demand", "Demanda", "L/s", Show::Decimals(2)),
            context.column("Volume", "Volumen", "m3", Show::Decimals(0)),
            context.count("Hours", "Horas"),
            context.column("Energy", "Energía", "kWh", Show::Decimals(0)),
            context.column("Power bill", "Factura eléctrica", &context.money, MONEY),
            context.column(
                "Plant bought at its start",
                "Equipos comprados al inicio",
                &context.money,
                MONEY,
            ),
            context.column("Present worth of 1", "Valor presente de 1", "", Show::Decimals(4)),
            context.column(
                "With energy's growth",
                "Con aumento de la energía",
                "",
                Show::Decimals(4),
            ),
        ])?;
        let (life, growth) = (self.setting(Field::ProjectLife), self.setting(Field::EnergyGrowth));
        for year in (1..=costs.project_life.ceil() as u32).map(f64::from) {
            let stage = self
                .factors
                .stages
                .iter()
                .position(|stage| year > stage.0.period.from && year - 1.0 < stage.0.period.to)
                .unwrap_or(0);
            let (demand, at) = (self.demand.at(year - 0.5), |column: u16| page.here(column));
            let (hours, (power_cell, power)) = (
                HOURS_A_YEAR * demand / self.factors.stages[stage].0.period.flow,
                stations.powers.get(stage).cloned().unwrap_or(("0".into(), 0.0)),
            );
            let bill = format!(
                "({}*{}+{power_cell}*{})*(1+{growth})^({}-1)",
                at(4),
                self.setting(Field::EnergyPrice),
                self.setting(Field::DemandCharge),
                at(0)
            );
            let billed = power
                * (hours * costs.energy_price + costs.demand_charge)
                * (1.0 + costs.energy_growth).powf(year - 1.0);
            let lots = self.factors.lots.iter().zip(&stations.prices);
            let bought = lots.flat_map(|(lot, price)| {
                lot.purchases
                    .iter()
                    .filter(|purchase| (purchase.year + 1e-9).floor() == year - 1.0)
                    .map(move |_| price)
            });
            let (cells, prices): (Vec<String>, Vec<f64>) = bought.cloned().unzip();
            let weight = |growth: &str| {
                format!(
                    "{}-{}",
                    annuity(context, &format!("MIN({},{life})", at(0)), growth),
                    annuity(context, &format!("{}-1", at(0)), growth)
                )
            };
            let data = row![
                year,
                self.demand_at(year - 0.5),
                Datum::Formula(format!("{}*8760*3.6", at(1)), demand * 3600.0 * HOURS_A_YEAR),
                Datum::Formula(format!("8760*{}/{}", at(1), flows[stage]), hours),
                Datum::Formula(format!("{}*{power_cell}", at(HOURS_COLUMN)), hours * power),
                Datum::Formula(bill, billed),
                (!cells.is_empty()).then(|| Datum::Formula(cells.join("+"), prices.iter().sum())),
                Datum::Formula(weight("0"), economics.year_worth(year)),
                Datum::Formula(weight(&growth), economics.year_weight(year)),
            ];
            debug_assert_eq!(data.len(), usize::from(WEIGHT_COLUMN) + 1);
            page.add(&table, data, Tone::Plain)?;
        }
        Ok(())
    }
}
