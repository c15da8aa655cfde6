//! A row for each section, in live formulas whose stored results are the evaluator's.

mod row;

use super::Context;
use crate::evaluate::Limit;
use crate::explain::friction_formula;
use crate::hydraulics::Law;
use crate::model::{IdRange, SectionId, SizeRule};
use crate::output::listing::{Datum, MONEY, Show, Tone};
use crate::output::page::Page;
use crate::output::{Written, style};
use crate::solve::Found;
use crate::text::sheets::ResultSheet;
use row::Row;
use rust_xlsxwriter::utility::{cell_range, row_col_to_cell};
use rust_xlsxwriter::{ConditionalFormatCell, ConditionalFormatCellRule, Format, Worksheet};

/// With more sections than this, each run gets a row of its own, and its sections are folded under it.
const MOST_UNFOLDED: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Column {
    Number, Line, From, To, Length, Pipe, Bore, Flow, TwinFlow, Velocity, Factor, Gradient, Fittings,
    Loss, Device, Added,
    HeadIn, HeadOut, GroundIn, GroundOut, PressureIn, PressureOut, Surge, StaticLevel,
    OverMin, UnderMax, UnderRating, StaticUnderRating, VelocityMargin, GradientMargin,
    SizeMargin, Capital,
}

/// Where the sheet holds what other sheets refer to.
pub struct DesignCells {
    sheet: String,
    columns: Vec<Column>,
    /// The row of each section.
    rows: Vec<u32>,
    /// The capital cost of all the pipes.
    pub total: String,
}

impl DesignCells {
    fn position(&self, column: Column) -> u16 {
        self.columns
            .iter()
            .position(|&shown| shown == column)
            .expect("a formula refers only to columns that are shown") as u16
    }

    fn local(&self, column: Column, section: SectionId) -> String {
        row_col_to_cell(self.rows[section.index()], self.position(column))
    }

    /// A cell of a run's row, from the `rows` of its sections.
    fn of_run(&self, run: &IdRange<SectionId>, rows: &[Vec<Datum>], place: usize) -> Datum {
        use Column::*;
        let (column, values) =
            (self.columns[place], || rows.iter().filter_map(|row| row[place].value()));
        let over = |function: &str, value: Option<f64>| {
            value.map_or(Datum::Blank, |value| {
                Datum::Formula(
                    format!(
                        "{function}({}:{})",
                        self.local(column, run.start),
                        self.local(column, run.last_id())
                    ),
                    value,
                )
            })
        };
        let copied = |at: usize| {
            rows[at][place].value().map_or(rows[at][place].clone(), |value| {
                Datum::Formula(self.local(column, run.start + at), value)
            })
        };
        match column {
            Number => format!("{}–{}", run.start.index() + 1, run.end.index()).into(),
            Length | Loss | Fittings | Capital => over("SUM", values().reduce(|a, b| a + b)),
            OverMin | UnderMax | UnderRating | StaticUnderRating | SizeMargin => {
                over("MIN", values().reduce(f64::min))
            }
            To | HeadOut | GroundOut | PressureOut | StaticLevel => copied(run.len() - 1),
            _ => copied(0),
        }
    }

    pub fn cell(&self, column: Column, section: SectionId) -> String {
        format!("{}!{}", self.sheet, self.local(column, section))
    }
}

pub fn write(context: &Context, found: &Found) -> Written<(Worksheet, DesignCells)> {
    let mut page = context.page(ResultSheet::Design)?;
    page.aside(friction_formula(context.problem).get(context.language));
    page.aside(context.say(
        "A margin is the least room to a limit at any point of the section; a negative one breaks it. Select a cell to see its formula.",
        "Un margen es la menor holgura hasta un límite en cualquier punto del tramo; si es negativo, lo incumple. Seleccione una celda para ver su fórmula.",
    ));
    let (line, runs) = (context.line, found.design.uniform_runs(context.line));
    let is_folded =
        |run: &IdRange<SectionId>| line.section_count() > MOST_UNFOLDED && run.len() > 1;
    let notes = [
        (
            runs.iter().any(is_folded),
            context.say(
                "Each row is a run of pipe. Click the + at its left to see its sections.",
                "Cada fila es un tramo continuo. Pulse el + de su izquierda para ver sus tramos.",
            ),
        ),
        (
            found.design.low_flow_devices.is_some(),
            context.say(
                "These are the heads of the stage with the greatest flow.",
                "Estas son las cotas de la etapa de mayor caudal.",
            ),
        ),
        (
            context.problem.source_rise > 0.0,
            context.say(
                "Heads are for the lowest source level, and the margins to a greatest pressure for the highest.",
                "Las cotas son con el nivel mínimo de la fuente, y los márgenes a una presión máxima, con el máximo.",
            ),
        ),
    ];
    notes.iter().filter(|note| note.0).for_each(|note| page.aside(note.1));
    let (columns, headers): (Vec<_>, Vec<_>) = columns(context, found).into_iter().unzip();
    let table = page.table(&headers)?;
    page.pin_header(&table)?;
    let mut cells = DesignCells {
        sheet: page.name().to_owned(),
        columns,
        rows: Vec::new(),
        total: String::new(),
    };
    let mut devices = found.design.numbered_devices().into_iter().peekable();
    page.sheet.group_symbols_above(true);
    for run in &runs {
        let first = page.row + u32::from(is_folded(run));
        cells.rows.extend((first..).take(run.len()));
        let data = |index: SectionId| {
            let device = devices
                .next_if(|device| device.node == index)
                .map(|numbered| (numbered.device, numbered.number));
            let row = Row {
                context,
                cells: &cells,
                index,
                section: &found.evaluation.sections()[index],
                found,
                device,
            };
            Vec::from_iter(cells.columns.iter().map(|&column| row.datum(column)))
        };
        let rows: Vec<Vec<Datum>> = run.clone().map(data).collect();
        if is_folded(run) {
            page.add(
                &table,
                (0..cells.columns.len()).map(|place| cells.of_run(run, &rows, place)).collect(),
                Tone::Plain,
            )?;
            page.sheet.group_rows_collapsed(first, first + run.len() as u32 - 1)?;
        }
        rows.into_iter().try_for_each(|data| page.add(&table, data, Tone::Plain))?;
    }
    mark_broken_limits(&mut page, &cells, table.first_row)?;

    let sections = found.evaluation.sections();
    // Only a section's row has a number.
    let sum = |column: Column, value: f64| {
        let range = |column: Column| {
            cell_range(
                table.first_row,
                cells.position(column),
                page.row - 1,
                cells.position(column),
            )
        };
        Datum::Formula(format!("SUMIF({},\">0\",{})", range(Column::Number), range(column)), value)
    };
    let total = |&column: &Column| match column {
        Column::Number => "Total".into(),
        Column::Length => sum(column, line.length()),
        Column::Loss => {
            sum(column, sections.iter().map(|section| section.head_in - section.head_out).sum())
        }
        Column::Capital => sum(column, found.evaluation.pipe_costs.iter().sum()),
        _ => Datum::Blank,
    };
    let totals = cells.columns.iter().map(total).collect();
    cells.total = page.reference(page.row, cells.position(Column::Capital));
    page.add(&table, totals, Tone::Total)?;
    Ok((page.finish()?, cells))
}

fn mark_broken_limits(page: &mut Page, cells: &DesignCells, first_row: u32) -> Written {
    let broken =
        Format::new().set_bold().set_font_color(style::RED).set_background_color(style::PALE_RED);
    let rule = ConditionalFormatCell::new()
        .set_rule(ConditionalFormatCellRule::LessThan(0))
        .set_format(broken);
    page.sheet.add_conditional_format(
        first_row,
        cells.position(Column::OverMin),
        page.row - 1,
        cells.position(Column::Capital) - 1,
        &rule,
    )?;
    Ok(())
}

/// The columns that say something about this problem.
fn columns(context: &Context, found: &Found) -> Vec<(Column, (String, Show))> {
    use Column::*;
    let (problem, sections, limits) =
        (context.problem, found.evaluation.sections(), &context.problem.limits);
    let metres = |english, spanish| context.column(english, spanish, "m", Show::Decimals(2));
    let (has_devices, at_rest) =
        (found.design.devices.iter().any(Option::is_some), problem.limits.static_check);
    let all = [
        (Number, true, context.column("No.", "N.º", "", Show::Decimals(0))),
        (Line, context.line.has_branches(), context.line_column()),
        (From, true, context.chainage_column("From", "Desde")),
        (To, true, context.chainage_column("To", "Hasta")),
        (Length, true, context.column("Length", "Longitud", "m", Show::Decimals(1))),
        (Pipe, true, context.text_column("Pipe", "Tubería")),
        (Bore, true, context.column("Bore", "Diámetro", "mm", Show::Decimals(1))),
        (Flow, true, context.column("Flow", "Caudal", "m3/s", Show::Decimals(4))),
        (
            TwinFlow,
            sections.iter().any(|section| section.carrying.twin_flow > 0.0),
            context.column("In the twin", "En la paralela", "m3/s", Show::Decimals(4)),
        ),
        (Velocity, true, context.column("Velocity", "Velocidad", "m/s", Show::Decimals(2))),
        (
            Factor,
            matches!(problem.friction.law, Law::Darcy { .. }),
            context.column("Factor f", "Factor f", "", Show::Decimals(5)),
        ),
        (Gradient, true, context.column("Friction", "Fricción", "m/km", Show::Decimals(2))),
        (
            Fittings,
            context.line.points.iter().any(|point| point.fittings > 0.0),
            context.column("Sum of K", "Suma de K", "", Show::Decimals(2)),
        ),
        (Loss, true, metres("Loss", "Pérdida")),
        (Device, has_devices, context.text_column("At start", "Al inicio")),
        (Added, has_devices, metres("Head added", "Carga añadida")),
        (HeadIn, true, metres("Head in", "Cota piez. inicial")),
        (HeadOut, true, metres("Head out", "Cota piez. final")),
        (GroundIn, true, metres("Elev. in", "Cota inicial")),
        (GroundOut, true, metres("Elev. out", "Cota final")),
        (PressureIn, true, metres("Pressure in", "Presión inicial")),
        (PressureOut, true, metres("Pressure out", "Presión final")),
        (Surge, problem.limits.surge_share > 0.0, metres("Surge", "Golpe de ariete")),
        (StaticLevel, at_rest, metres("Static level", "Nivel estático")),
        (OverMin, true, metres("Margin, min pressure", "Margen, presión mín.")),
        (
            UnderMax,
            sections
                .ids()
                .any(|section| found.evaluation.check(section, Limit::MaxPressure).is_some()),
            metres("Margin, max pressure", "Margen, presión máx."),
        ),
        (
            UnderRating,
            sections.ids().any(|section| found.evaluation.check(section, Limit::Rating).is_some()),
            metres("Margin, rating", "Margen, presión nominal"),
        ),
        (StaticUnderRating, at_rest, metres("Margin, static", "Margen, estática")),
        (
            VelocityMargin,
            limits.min_velocity > 0.0 || limits.max_velocity.is_finite(),
            context.column("Margin, velocity", "Margen, velocidad", "m/s", Show::Decimals(2)),
        ),
        (
            GradientMargin,
            limits.max_gradient.is_finite(),
            context.column("Margin, friction", "Margen, fricción", "m/km", Show::Decimals(2)),
        ),
        (
            SizeMargin,
            limits.size_rule != SizeRule::Any
                && problem.options.method == crate::model::Method::Check,
            context.column("Margin, size rule", "Margen, regla", "mm", Show::Decimals(0)),
        ),
        (Capital, true, context.column("Pipe cost", "Costo de tubería", &context.money, MONEY)),
    ];
    all.into_iter().filter(|column| column.1).map(|(column, _, header)| (column, header)).collect()
}
