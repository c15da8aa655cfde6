//! The factors that turn prices into annual costs, in live formulas at the top of the cost
//! breakdown. In them, i is the interest rate, n the project's life, and CRF the capital recovery
//! factor.

use super::Context;
use super::demand::{FIRST_YEAR_ROW, year_column};
use super::term::Term;
use crate::economics::{Economics, Purchase, Running};
use crate::input::fields::Field;
use crate::output::Written;
use crate::output::listing::{Show, Tone, row};
use crate::output::page::{Page, Table};
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::utility::{cell_range, quote_sheet_name};

/// The table has each factor's name, and then its value in this column.
const VALUE_COLUMN: u16 = 1;

/// The cell of each factor, for other formulas to refer to.
pub struct Factors {
    pub recovery: Term,
    pub pipes: Term,
    /// The peak stage is first.
    pub stages: Vec<StageFactors>,
    /// It is empty on a line that cannot pump.
    pub lots: Vec<Lot>,
}

/// What turns a stage's power into an annual cost.
pub struct StageFactors {
    pub running: Running,
    /// The growth of the energy price, levelled over the project's life.
    pub growth: Term,
    /// The hours of pumping in a year, levelled likewise.
    pub hours: Term,
}

/// The purchases of one component that serve the same stages, and so have the same price.
pub struct Lot {
    pub name: String,
    pub component: usize,
    /// How many purchases of the component come before these.
    pub first: usize,
    pub purchases: Vec<Purchase>,
    pub factor: Term,
}

/// The formula for the present worth of 1 a year for so many years, growing by `growth`.
pub fn annuity(context: &Context, years: &str, growth: &str) -> String {
    let i = context.cells.setting(Field::InterestRate);
    format!(
        "IF({i}={growth},({years})/(1+{i}),(1-((1+{growth})/(1+{i}))^({years}))/({i}-{growth}))"
    )
}

/// Begins the cost breakdown. Its page is handed back unfinished, since the terms under the
/// factors refer to sheets that are not yet written.
pub fn write(context: &Context) -> Written<(Page, Factors)> {
    let economics = Economics::new(context.problem);
    let mut page = context.page(ResultSheet::CostBreakdown)?;
    page.aside(context.say(
        "The annual cost is the sum of each amount times its annual factor. Select a cell to see its formula.",
        "El costo anual es la suma de cada importe por su factor anual. Seleccione una celda para ver su fórmula.",
    ));
    page.heading(context.say("Annual factors", "Factores anuales"))?;
    let table = page.table(&[
        context.text_column("Factor", "Factor"),
        context.column("Value", "Valor", "", Show::Decimals(6)),
    ])?;
    let mut writer = FactorTable { context, economics: &economics, page, table };

    let recovery = writer.recovery()?;
    let crf = &recovery.formula;
    let pipes = writer.pipes(crf)?;
    let mut stages = Vec::new();
    for &running in &economics.stages {
        stages.push(writer.stage(running, crf)?);
    }
    let mut lots = Vec::new();
    if context.problem.allows_pumping() {
        for component in 0..context.problem.costs.components.len() {
            lots.extend(writer.lots(component, crf)?);
        }
    }
    Ok((writer.page, Factors { recovery, pipes, stages, lots }))
}

/// The table of factors as it is being written.
struct FactorTable<'a> {
    context: &'a Context<'a>,
    economics: &'a Economics<'a>,
    page: Page,
    table: Table,
}

impl FactorTable<'_> {
    fn setting(&self, field: Field) -> String {
        self.context.cells.setting(field)
    }

    /// Writes a factor's row, and returns its cell.
    fn add(&mut self, name: &str, formula: String, value: f64) -> Written<Term> {
        let cell = self.page.reference(self.page.row, VALUE_COLUMN);
        self.page.add(&self.table, row![name, Term::new(formula, value)], Tone::Plain)?;
        Ok(Term::new(cell, value))
    }

    fn recovery(&mut self) -> Written<Term> {
        let i = self.setting(Field::InterestRate);
        let n = self.setting(Field::ProjectLife);
        let name = self.context.say("Capital recovery (CRF)", "Recuperación del capital (FRC)");
        self.add(name, format!("IF({i}=0,1/{n},{i}/(1-(1+{i})^(-{n})))"), self.economics.recovery)
    }

    fn pipes(&mut self, crf: &str) -> Written<Term> {
        let upkeep = self.setting(Field::PipeUpkeep);
        let name = self.context.say("Pipes: CRF + upkeep", "Tuberías: FRC + mantenimiento");
        self.add(name, format!("{crf}+{upkeep}"), self.economics.pipe_factor())
    }

    /// A stage's cells in one column of the sheet of demand.
    fn years_of(&self, running: &Running, column: u16) -> String {
        let sheet = quote_sheet_name(ResultSheet::DemandByYear.name().get(self.context.language));
        let first = FIRST_YEAR_ROW + running.period.from as u32;
        let last = FIRST_YEAR_ROW + running.period.to.ceil() as u32 - 1;
        format!("{sheet}!{}", cell_range(first, column, last, column))
    }

    /// With a demand, a stage's factors are sums over its years. With none, every year is alike.
    fn stage(&mut self, running: Running, crf: &str) -> Written<StageFactors> {
        let context = self.context;
        let has_demand = context.problem.demand.is_some();
        let weights = self.years_of(&running, year_column::WEIGHT);
        let worth = if has_demand {
            format!("SUM({weights})")
        } else {
            annuity(context, &self.setting(Field::ProjectLife), &self.setting(Field::EnergyGrowth))
        };
        let name =
            context.say("Energy: price growth, levelled", "Energía: aumento de precio, nivelado");
        let growth =
            self.add(&context.in_stage(name, &running), format!("{crf}*{worth}"), running.growth)?;
        let hours = if has_demand {
            let hours = self.years_of(&running, year_column::HOURS);
            let mean = format!("SUMPRODUCT({hours},{weights})/{worth}");
            let name = context.say("Hours a year, levelled", "Horas al año, niveladas");
            self.add(&context.in_stage(name, &running), mean, running.hours)?
        } else {
            Term::new(self.setting(Field::PumpingHours), running.hours)
        };
        Ok(StageFactors { running, growth, hours })
    }

    /// Writes a factor for each lot of a component.
    fn lots(&mut self, component: usize, crf: &str) -> Written<Vec<Lot>> {
        let context = self.context;
        let bought = &context.problem.costs.components[component];
        let all = self.economics.purchases(bought);
        let mut lots = Vec::new();
        let mut first = 0;
        for purchases in all.chunk_by(|a, b| a.serves == b.serves) {
            let mut name = bought.name.clone();
            let formula = if purchases.len() == all.len() {
                self.factor_of_all(component, crf)
            } else {
                let from_year = context.say("from year", "desde el año");
                name = format!("{name}, {from_year} {}", purchases[0].year);
                self.factor_of_some(component, first, purchases.len(), crf)
            };
            let title = say!(
                context.language,
                "{name}: CRF × purchases + upkeep",
                "{name}: FRC × compras + mantenimiento"
            );
            let value = purchases.iter().map(|purchase| purchase.factor).sum();
            let factor = self.add(&title, formula, value)?;
            lots.push(Lot { name, component, first, purchases: purchases.to_vec(), factor });
            first += purchases.len();
        }
        Ok(lots)
    }

    /// The cell of a component's life, which is the project's unless it has its own.
    fn life(&self, component: usize) -> String {
        if self.context.report.inputs.components[component].has(Field::Life) {
            self.context.cells.of_row(Field::Life, component)
        } else {
            self.setting(Field::ProjectLife)
        }
    }

    /// The worth of `count` purchases of 1, a life apart, at the time of the first.
    fn worth_of_purchases(&self, count: &str, life: &str) -> String {
        let i = self.setting(Field::InterestRate);
        format!("IF({i}=0,{count},(1-(1+{i})^(-{count}*{life}))/(1-(1+{i})^(-{life})))")
    }

    /// The factor of a component that is bought at one price throughout the project.
    fn factor_of_all(&self, component: usize, crf: &str) -> String {
        let n = self.setting(Field::ProjectLife);
        let life = self.life(component);
        // The small subtraction keeps a whole number of lives from being rounded up by one.
        let worth = self.worth_of_purchases(&format!("ROUNDUP({n}/{life}-0.000000001,0)"), &life);
        let upkeep = self.context.cells.of_row(Field::Upkeep, component);
        format!("{crf}*{worth}+{upkeep}")
    }

    /// The factor of `count` purchases after the `first`, with the upkeep of their own years.
    fn factor_of_some(&self, component: usize, first: usize, count: usize, crf: &str) -> String {
        let i = self.setting(Field::InterestRate);
        let n = self.setting(Field::ProjectLife);
        let life = self.life(component);
        let from = format!("{first}*{life}");
        let to = format!("MIN({}*{life},{n})", first + count);
        let worth = self.worth_of_purchases(&count.to_string(), &life);
        let upkeep = self.context.cells.of_row(Field::Upkeep, component);
        let until_end = annuity(self.context, &to, "0");
        let until_start = annuity(self.context, &from, "0");
        format!("{crf}*{worth}*(1+{i})^(-{from})+{upkeep}*{crf}*({until_end}-{until_start})")
    }
}
