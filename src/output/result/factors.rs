//! The factors that turn prices into annual costs, in live formulas at the top of the cost breakdown.

use super::Context;
use crate::economics::{Economics, Purchase, Running};
use crate::input::fields::Field;
use crate::output::Written;
use crate::output::listing::{Datum, Show, Tone, row};
use crate::output::page::Page;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::utility::{cell_range, quote_sheet_name};

/// Where the sheet of demand has its first year, and each year's hours and weight.
pub const FIRST_YEAR_ROW: u32 = 10;
pub const HOURS_COLUMN: u16 = 3;
pub const WEIGHT_COLUMN: u16 = 8;

/// A cell or a formula, with its value.
pub type Term = (String, f64);

pub struct Factors {
    pub recovery: Term,
    pub pipes: Term,
    /// For each stage: its levelled growth of the energy price, and its hours a year.
    pub stages: Vec<(Running, Term, Term)>,
    /// None on a line that cannot pump.
    pub lots: Vec<Lot>,
}

/// The purchases of one component that serve the same stages, and so have the same price.
pub struct Lot {
    pub name: String,
    pub component: usize,
    /// The first one's place among the component's purchases.
    pub first: usize,
    pub purchases: Vec<Purchase>,
    pub factor: Term,
}

/// The present worth of 1 a year for so many years, growing by `growth`.
pub fn annuity(context: &Context, years: &str, growth: &str) -> String {
    let i = context.cells.setting(Field::InterestRate);
    format!(
        "IF({i}={growth},({years})/(1+{i}),(1-((1+{growth})/(1+{i}))^({years}))/({i}-{growth}))"
    )
}

pub fn write(context: &Context) -> Written<(Page, Factors)> {
    let (problem, setting, language) =
        (context.problem, |field| context.cells.setting(field), context.language);
    let (economics, mut page) =
        (Economics::new(problem), context.page(ResultSheet::CostBreakdown)?);
    page.aside(context.say(
        "The annual cost is the sum of each amount times its annual factor. Select a cell to see its formula.",
        "El costo anual es la suma de cada importe por su factor anual. Seleccione una celda para ver su fórmula.",
    ));
    page.heading(context.say("Annual factors", "Factores anuales"))?;
    let table = page.table(&[
        context.text_column("Factor", "Factor"),
        context.column("Value", "Valor", "", Show::Decimals(6)),
    ])?;
    let mut factor = |name: &str, formula: String, value: f64| {
        let cell = page.reference(page.row, 1);
        page.add(&table, row![name, Datum::Formula(formula, value)], Tone::Plain)
            .map(|()| (cell, value))
    };
    let (i, n) = (setting(Field::InterestRate), setting(Field::ProjectLife));
    let recovery = factor(
        context.say("Capital recovery (CRF)", "Recuperación del capital (FRC)"),
        format!("IF({i}=0,1/{n},{i}/(1-(1+{i})^(-{n})))"),
        economics.recovery,
    )?;
    let crf = &recovery.0;
    let pipes = factor(
        context.say("Pipes: CRF + upkeep", "Tuberías: FRC + mantenimiento"),
        format!("{crf}+{}", setting(Field::PipeUpkeep)),
        economics.pipe_factor(),
    )?;

    let mut stages = Vec::new();
    for &stage in &economics.stages {
        let named = |name: &str| {
            context
                .stage_name(&stage)
                .map_or_else(|| name.to_owned(), |stage| format!("{name}, {stage}"))
        };
        let years = |column: u16| {
            let (first, last) = (
                FIRST_YEAR_ROW + stage.period.from as u32,
                FIRST_YEAR_ROW + stage.period.to.ceil() as u32 - 1,
            );
            format!(
                "{}!{}",
                quote_sheet_name(ResultSheet::DemandByYear.name().get(language)),
                cell_range(first, column, last, column)
            )
        };
        let worth = if problem.demand.is_some() {
            format!("SUM({})", years(WEIGHT_COLUMN))
        } else {
            annuity(context, &n, &setting(Field::EnergyGrowth))
        };
        let growth = factor(
            &named(
                context
                    .say("Energy: price growth, levelled", "Energía: aumento de precio, nivelado"),
            ),
            format!("{crf}*{worth}"),
            stage.growth,
        )?;
        let hours = match problem.demand {
            Some(_) => {
                let mean =
                    format!("SUMPRODUCT({},{})/{worth}", years(HOURS_COLUMN), years(WEIGHT_COLUMN));
                factor(
                    &named(context.say("Hours a year, levelled", "Horas al año, niveladas")),
                    mean,
                    stage.hours,
                )?
            }
            None => (setting(Field::PumpingHours), stage.hours),
        };
        stages.push((stage, growth, hours));
    }

    let mut lots = Vec::new();
    for (row, component) in
        problem.costs.components.iter().enumerate().filter(|_| problem.allows_pumping())
    {
        let life = if context.report.inputs.components[row].has(Field::Life) {
            context.cells.of_row(Field::Life, row)
        } else {
            n.clone()
        };
        let (all, mut first) = (economics.purchases(component), 0);
        for purchases in all.chunk_by(|a, b| a.serves == b.serves) {
            let is_whole = purchases.len() == all.len();
            let count = if is_whole {
                format!("ROUNDUP({n}/{life}-0.000000001,0)")
            } else {
                purchases.len().to_string()
            };
            let mut worth =
                format!("IF({i}=0,{count},(1-(1+{i})^(-{count}*{life}))/(1-(1+{i})^(-{life})))");
            let (mut upkeep, mut name) =
                (context.cells.of_row(Field::Upkeep, row), component.name.clone());
            if !is_whole {
                let (from, to) = (
                    format!("{first}*{life}"),
                    format!("MIN({}*{life},{n})", first + purchases.len()),
                );
                worth = format!("{worth}*(1+{i})^(-{from})");
                upkeep = format!(
                    "{upkeep}*{crf}*({}-{})",
                    annuity(context, &to, "0"),
                    annuity(context, &from, "0")
                );
                name = format!(
                    "{name}, {} {}",
                    context.say("from year", "desde el año"),
                    purchases[0].year
                );
            }
            let title = say!(
                language,
                "{name}: CRF × purchases + upkeep",
                "{name}: FRC × compras + mantenimiento"
            );
            let factor = factor(
                &title,
                format!("{crf}*{worth}+{upkeep}"),
                purchases.iter().map(|purchase| purchase.factor).sum(),
            )?;
            lots.push(Lot { name, component: row, first, purchases: purchases.to_vec(), factor });
            first += purchases.len();
        }
    }
    Ok((page, Factors { recovery, pipes, stages, lots }))
}
