//! A row for each section, in live formulas whose stored results are the evaluator's.

use super::Context;
use crate::evaluate::{Margin, Section};
use crate::explain::{device_tag, friction_formula};
use crate::hydraulics::{Formula, Law};
use crate::input::build::roughness_field;
use crate::input::fields::Field;
use crate::model::Device;
use crate::output::page::{Datum, MONEY, Page, Show, Tone};
use crate::output::{Written, style};
use crate::solve::Found;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::utility::row_col_to_cell;
use rust_xlsxwriter::{ConditionalFormatCell, ConditionalFormatCellRule, Format, Worksheet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Column {
    Number, From, To, Length, Pipe, Bore, Flow, Velocity, Factor, Gradient, Loss, Device, Added,
    HeadIn, HeadOut, GroundIn, GroundOut, PressureIn, PressureOut, Surge, StaticLevel,
    OverMin, UnderMax, UnderRating, StaticUnderRating, VelocityMargin, GradientMargin, Capital,
}

/// Where the sheet holds what other sheets refer to.
pub struct DesignCells {
    sheet: String,
    columns: Vec<Column>,
    first_row: u32,
    /// The capital cost of all the pipes.
    pub total: String,
}

impl DesignCells {
    fn position(&self, column: Column) -> u16 {
        self.columns.iter().position(|&shown| shown == column).expect("a formula refers only to columns that are shown")
            as u16
    }

    fn local(&self, column: Column, section: usize) -> String {
        row_col_to_cell(self.first_row + section as u32, self.position(column))
    }

    pub fn cell(&self, column: Column, section: usize) -> String {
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
    let (columns, headers): (Vec<_>, Vec<_>) = columns(context, found).into_iter().unzip();
    let table = page.table(&headers)?;
    page.pin_header(&table)?;
    let mut cells =
        DesignCells { sheet: page.name().to_owned(), columns, first_row: table.first_row, total: String::new() };
    let mut devices = found.design.numbered_devices().into_iter().peekable();
    for (index, section) in found.evaluation.sections.iter().enumerate() {
        let row = Row {
            context,
            cells: &cells,
            index,
            section,
            device: devices.next_if(|device| device.0 == index).map(|(_, device, number)| (device, number)),
        };
        page.add(&table, cells.columns.iter().map(|&column| row.datum(column)).collect(), Tone::Plain)?;
    }
    mark_broken_limits(&mut page, &cells)?;

    let sections = &found.evaluation.sections;
    let total = |&column: &Column| match column {
        Column::Number => "Total".into(),
        Column::Length => page.sum(&table, cells.position(column), context.line.length()),
        Column::Loss => page.sum(
            &table,
            cells.position(column),
            sections.iter().map(|section| section.head_in - section.head_out).sum(),
        ),
        Column::Capital => {
            page.sum(&table, cells.position(column), sections.iter().map(|section| section.capital).sum())
        }
        _ => Datum::Blank,
    };
    let totals = cells.columns.iter().map(total).collect();
    cells.total = page.reference(page.row, cells.position(Column::Capital));
    page.add(&table, totals, Tone::Total)?;
    Ok((page.finish()?, cells))
}

fn mark_broken_limits(page: &mut Page, cells: &DesignCells) -> Written {
    let broken = Format::new().set_bold().set_font_color(style::RED).set_background_color(style::PALE_RED);
    let rule = ConditionalFormatCell::new().set_rule(ConditionalFormatCellRule::LessThan(0)).set_format(broken);
    page.sheet.add_conditional_format(
        cells.first_row,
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
    let (problem, sections, limits) = (context.problem, &found.evaluation.sections, &context.problem.limits);
    let metres = |english, spanish| context.column(english, spanish, "m", Show::Decimals(2));
    let (has_devices, at_rest) = (found.design.devices.iter().any(Option::is_some), problem.protection.static_check);
    let all = [
        (Number, true, context.column("No.", "N.º", "", Show::Decimals(0))),
        (From, true, context.chainage_column("From", "Desde")),
        (To, true, context.chainage_column("To", "Hasta")),
        (Length, true, context.column("Length", "Longitud", "m", Show::Decimals(1))),
        (Pipe, true, context.text_column("Pipe", "Tubería")),
        (Bore, true, context.column("Bore", "Diámetro", "mm", Show::Decimals(1))),
        (Flow, true, context.column("Flow", "Caudal", "m3/s", Show::Decimals(4))),
        (Velocity, true, context.column("Velocity", "Velocidad", "m/s", Show::Decimals(2))),
        (
            Factor,
            matches!(problem.friction.law, Law::Darcy { .. }),
            context.column("Factor f", "Factor f", "", Show::Decimals(5)),
        ),
        (Gradient, true, context.column("Friction", "Fricción", "m/km", Show::Decimals(2))),
        (Loss, true, metres("Loss", "Pérdida")),
        (Device, has_devices, context.text_column("At start", "Al inicio")),
        (Added, has_devices, metres("Head added", "Carga añadida")),
        (HeadIn, true, metres("Head in", "Cota piez. inicial")),
        (HeadOut, true, metres("Head out", "Cota piez. final")),
        (GroundIn, true, metres("Elev. in", "Cota inicial")),
        (GroundOut, true, metres("Elev. out", "Cota final")),
        (PressureIn, true, metres("Pressure in", "Presión inicial")),
        (PressureOut, true, metres("Pressure out", "Presión final")),
        (Surge, problem.protection.surge_share > 0.0, metres("Surge", "Golpe de ariete")),
        (StaticLevel, at_rest, metres("Static level", "Nivel estático")),
        (OverMin, true, metres("Margin, min pressure", "Margen, presión mín.")),
        (
            UnderMax,
            sections.iter().any(|section| section.below_max.limit.is_finite()),
            metres("Margin, max pressure", "Margen, presión máx."),
        ),
        (
            UnderRating,
            sections.iter().any(|section| section.below_rating.limit.is_finite()),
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
        (Capital, true, context.column("Pipe cost", "Costo de tubería", &context.money, MONEY)),
    ];
    all.into_iter().filter(|column| column.1).map(|(column, _, header)| (column, header)).collect()
}

struct Row<'a> {
    context: &'a Context<'a>,
    cells: &'a DesignCells,
    index: usize,
    section: &'a Section,
    device: Option<(Device, usize)>,
}

impl Row<'_> {
    fn at(&self, column: Column) -> String {
        self.cells.local(column, self.index)
    }

    fn of_pipe(&self, field: Field) -> String {
        self.context.cells.of_row(field, self.section.pipe)
    }

    fn datum(&self, column: Column) -> Datum {
        use Column::*;
        let (context, section, at) = (self.context, self.section, |column| self.at(column));
        let (problem, setting) = (context.problem, |field| context.cells.setting(field));
        let (start, end, pipe) =
            (context.line.node(self.index), context.line.node(self.index + 1), &problem.pipes[section.pipe]);
        let formula = Datum::Formula;
        match column {
            Number => (self.index + 1).into(),
            From => start.chainage.into(),
            To => end.chainage.into(),
            Length => formula(format!("{}-{}", at(To), at(From)), end.chainage - start.chainage),
            Pipe => pipe.name.as_str().into(),
            Bore => formula(self.of_pipe(Field::InnerDiameter), 1000.0 * pipe.bore),
            Flow => context.line.flows[self.index].into(),
            Velocity => formula(format!("{}/(PI()*({}/2000)^2)", at(Flow), at(Bore)), section.velocity),
            Factor => self.friction_factor().into(),
            Gradient => formula(self.gradient(), 1000.0 * section.gradient),
            Loss => formula(
                format!("{}*{}/1000*(1+{})", at(Gradient), at(Length), setting(Field::MinorLosses)),
                section.head_in - section.head_out,
            ),
            Device => self.device.map(|(device, number)| device_tag(device.kind(), number, context.language)).into(),
            Added => self.added(),
            HeadIn => formula(self.head_in(), section.head_in),
            HeadOut => formula(format!("{}-{}", at(HeadIn), at(Loss)), section.head_out),
            GroundIn => start.elevation.into(),
            GroundOut => end.elevation.into(),
            PressureIn => formula(format!("{}-{}", at(HeadIn), at(GroundIn)), section.head_in - start.elevation),
            PressureOut => formula(format!("{}-{}", at(HeadOut), at(GroundOut)), section.head_out - end.elevation),
            Surge => formula(
                format!("{}*{}*{}/9.81", setting(Field::SurgeShare), self.of_pipe(Field::WaveSpeed), at(Velocity)),
                section.surge,
            ),
            StaticLevel => section.static_level.into(),
            OverMin => self.over_minimum(),
            UnderMax => {
                margin(section.below_max, format!("{}-{}", section.below_max.limit, self.pressure(section.below_max)))
            }
            UnderRating => {
                let surge =
                    if problem.protection.surge_share > 0.0 { format!("-{}", at(Surge)) } else { String::new() };
                margin(
                    section.below_rating,
                    format!("{}-{}{surge}", self.of_pipe(Field::Rating), self.pressure(section.below_rating)),
                )
            }
            StaticUnderRating => {
                let deepest = context.line.points[section.static_below_rating.point].elevation;
                margin(
                    section.static_below_rating,
                    format!("{}-({}-({deepest}))", self.of_pipe(Field::Rating), at(StaticLevel)),
                )
            }
            VelocityMargin => {
                let (limits, speed) = (&problem.limits, at(Velocity));
                let terms = [
                    (limits.min_velocity > 0.0).then(|| {
                        (format!("{speed}-{}", setting(Field::MinVelocity)), section.velocity - limits.min_velocity)
                    }),
                    limits.max_velocity.is_finite().then(|| {
                        (format!("{}-{speed}", setting(Field::MaxVelocity)), limits.max_velocity - section.velocity)
                    }),
                ];
                let (terms, values): (Vec<String>, Vec<f64>) = terms.into_iter().flatten().unzip();
                formula(format!("MIN({})", terms.join(",")), values.into_iter().fold(f64::INFINITY, f64::min))
            }
            GradientMargin => formula(
                format!("{}-{}", setting(Field::MaxGradient), at(Gradient)),
                1000.0 * (problem.limits.max_gradient - section.gradient),
            ),
            Capital => {
                let factor =
                    if start.price_factor() == 1.0 { String::new() } else { format!("*{}", start.price_factor()) };
                formula(format!("{}*{}{factor}", self.of_pipe(Field::Price), at(Length)), section.capital)
            }
        }
    }

    /// Colebrook's equation has no closed form, so the factor is a value.
    fn friction_factor(&self) -> Option<f64> {
        let (Law::Darcy { gravity, .. }, section) = (self.context.problem.friction.law, self.section) else {
            return None;
        };
        Some(
            section.gradient * 2.0 * gravity * self.context.problem.pipes[section.pipe].bore / section.velocity.powi(2),
        )
    }

    fn gradient(&self) -> String {
        let (friction, bore) = (&self.context.problem.friction, self.at(Column::Bore));
        match friction.law {
            Law::Darcy { gravity, .. } => {
                format!("1000*{}*{}^2/(2*{gravity}*{bore}/1000)", self.at(Column::Factor), self.at(Column::Velocity))
            }
            Law::Power(law) => {
                let roughness = self.of_pipe(roughness_field(&self.context.report.inputs.settings));
                let carried = format!(
                    "{}{}{roughness}",
                    self.at(Column::Flow),
                    if friction.formula == Formula::Manning { '*' } else { '/' }
                );
                format!(
                    "1000*{}*({carried})^{}/({bore}/1000)^{}",
                    law.constant, law.flow_exponent, law.diameter_exponent
                )
            }
        }
    }

    fn added(&self) -> Datum {
        match self.device {
            Some((Device::Pump { head }, _)) => head.into(),
            Some((Device::Valve { drop }, _)) => (-drop).into(),
            _ => Datum::Blank,
        }
    }

    fn head_in(&self) -> String {
        let (context, device) = (self.context, self.device.map(|device| device.0));
        let before = match self.index {
            0 if context.report.inputs.settings.has(Field::SourceHead) => context.cells.setting(Field::SourceHead),
            0 => self.at(Column::GroundIn),
            node if context.problem.is_free_surface(node, device) => {
                format!("{}+{}", self.at(Column::GroundIn), context.cells.setting(Field::TankDepth))
            }
            node => self.cells.local(Column::HeadOut, node - 1),
        };
        if matches!(self.added(), Datum::Blank) { before } else { format!("{before}+{}", self.at(Column::Added)) }
    }

    /// The pressure at a margin's point, which may lie inside a merged section.
    fn pressure(&self, margin: Margin) -> String {
        let (line, point) = (self.context.line, &self.context.line.points[margin.point]);
        if margin.point == line.nodes[self.index] {
            self.at(Column::PressureIn)
        } else if margin.point == line.nodes[self.index + 1] {
            self.at(Column::PressureOut)
        } else {
            let share = format!("({}-{})/{}", point.chainage, self.at(Column::From), self.at(Column::Length));
            format!("({}-{}*{share}-({}))", self.at(Column::HeadIn), self.at(Column::Loss), point.elevation)
        }
    }

    /// On the last section, the delivery head may be the nearer limit.
    fn over_minimum(&self) -> Datum {
        let (least, context) = (self.section.above_min, self.context);
        let delivery = context.problem.delivery_head.filter(|_| self.index + 1 == context.line.sections());
        match delivery.map(|needed| self.section.head_out - needed).filter(|&room| room < least.margin) {
            Some(room) => margin(
                Margin { margin: room, ..least },
                format!("{}-{}", self.at(Column::HeadOut), context.cells.setting(Field::DeliveryHead)),
            ),
            None => margin(least, format!("{}-({})", self.pressure(least), least.limit)),
        }
    }
}

/// Rounded to a hundredth of a millimetre, or a design that sits on a limit would show −0.00.
fn margin(margin: Margin, formula: String) -> Datum {
    if margin.limit.is_finite() {
        Datum::Formula(format!("ROUND({formula},5)"), (margin.margin * 1e5).round() / 1e5 + 0.0)
    } else {
        Datum::Blank
    }
}
