//! The input sheets, for the template and for the end of a result.

use super::page::Page;
use super::{Written, style};
use crate::input::build;
use crate::input::fields::{FORMAT_VERSION, Field, Kind, Need, Part, Spec};
use crate::input::inputs::{Inputs, Record, Value};
use crate::input::parse::unit::Quantity;
use crate::input::value::is_doubtful_share;
use crate::text::figures::plain;
use crate::text::{Language, Text, Words, say};
use rust_xlsxwriter::utility::{quote_sheet_name, row_col_to_cell_absolute};
use rust_xlsxwriter::{
    DataValidation, DataValidationErrorStyle, DataValidationRule, Format, FormatAlign, Formula,
    Worksheet,
};
use std::collections::HashMap;

const VALUE_COLUMN: u16 = 1;
/// Marked rows under a table's last, to invite more.
const SPARE_ROWS: u32 = 6;
/// Checks and drop-downs reach this far past the last row.
const CHECKED_ROWS: u32 = 5000;
/// In a longer table, only the filled cells are marked.
const MARKED_ROWS: usize = 300;

/// A result prints no more rows of a table than this.
const PRINTED_ROWS: usize = 45;
/// These columns are always in view. Any other is folded away while it is empty.
const IN_VIEW: [Field; 14] = {
    use Field::*;
    [
        Point,
        Chainage,
        Elevation,
        Ground,
        Offtake,
        Line,
        Pipe,
        InnerDiameter,
        Price,
        NominalSize,
        Rating,
        WaveSpeed,
        Material,
        Selectable,
    ]
};

/// Where the inputs were written, for the formulas of the other sheets.
#[derive(Default)]
pub struct Cells {
    language: Language,
    /// A setting's cell, or the first cell of a column.
    places: HashMap<Field, (u32, u16)>,
    /// The percentages that were written as fractions.
    fractions: Vec<Field>,
}

impl Cells {
    /// A setting as a term of a formula: a fraction if it is a percentage, and otherwise in its standard unit.
    pub fn setting(&self, field: Field) -> String {
        self.of_row(field, 0)
    }

    /// The same, or its default where it is blank, which a formula would take for zero.
    pub fn setting_or_default(&self, inputs: &Inputs, field: Field) -> String {
        let default = inputs
            .settings
            .si(field)
            .filter(|&default| default != 0.0 && !inputs.settings.has(field));
        default.map_or_else(|| self.setting(field), |default| default.to_string())
    }

    /// The same for a row of a table.
    pub fn of_row(&self, field: Field, index: usize) -> String {
        let (row, column) = self.places[&field];
        let cell = format!(
            "{}!{}",
            quote_sheet_name(field.part().name().get(self.language)),
            row_col_to_cell_absolute(row + index as u32, column)
        );
        if field.spec().quantity() == Some(Quantity::Percent) && !self.fractions.contains(&field) {
            format!("({cell}/100)")
        } else {
            cell
        }
    }
}

/// A result leaves out an optional sheet that is empty.
pub fn write(
    inputs: &Inputs,
    remarks: &[(Part, Text)],
    is_result: bool,
) -> Written<(Vec<Worksheet>, Cells)> {
    let language = inputs.language;
    let mut writer =
        Writer { inputs, language, is_result, cells: Cells { language, ..Cells::default() } };
    let mut sheets = Vec::new();
    for part in Part::ALL
        .into_iter()
        .filter(|&part| !(is_result && part.is_extra() && inputs.table(part).is_empty()))
    {
        let mut page = Page::new(
            part.name().get(language),
            inputs.settings.text(Field::ProjectName).unwrap_or_default(),
        )?;
        page.sheet.set_tab_color(if part.is_extra() { style::OPTIONAL } else { style::REQUIRED });
        page.title(part.name().get(language))?;
        for line in instructions(part).iter().filter(|_| !is_result) {
            page.prose(line.get(language), style::prose());
        }
        for (_, remark) in remarks.iter().filter(|remark| remark.0 == part) {
            page.prose(
                remark.get(language),
                style::banner(if part == Part::Profile {
                    style::PALE_RED
                } else {
                    style::PALE_BLUE
                }),
            );
        }
        page.skip(1);
        if part.is_table() {
            writer.table(&mut page, part)
        } else {
            writer.settings(&mut page, part)
        }?;
        sheets.push(page.finish()?);
    }
    Ok((sheets, writer.cells))
}

fn instructions(part: Part) -> &'static [Words] {
    match part {
        Part::Settings => &[
            Words(
                "1. Fill in the dark yellow cells of the first five sheets; pale ones may stay blank. A + in the margin unfolds more options.",
                "1. Rellene las celdas en amarillo oscuro de las cinco primeras hojas; las claras pueden quedar en blanco. Un + en el margen despliega más opciones.",
            ),
            Words(
                "2. Save this workbook and drop it on the aducta program.",
                "2. Guarde este libro y arrástrelo sobre el programa aducta.",
            ),
            Words(
                "3. The result is written beside it: the least-cost pipes and pump stations, with the grade line.",
                "3. El resultado se escribe a su lado: las tuberías y estaciones de menor costo, con la línea piezométrica.",
            ),
            Words(
                "You may change a unit, such as m3/s to L/s or m to bar.",
                "Puede cambiar una unidad, por ejemplo m3/s por L/s o m por bar.",
            ),
        ],
        Part::Profile => &[Words(
            "One row for each point, from the source to the delivery; add as many as you need. Only chainage and elevation are required. Pipes can change, and stations can stand, at any point. The + above the columns unfolds rules for single rows.",
            "Una fila por punto, de la fuente a la entrega; añada las que necesite. Solo son obligatorias la progresiva y la cota. En cualquier punto puede cambiar la tubería o haber una estación. El + sobre las columnas despliega reglas por fila.",
        )],
        Part::Catalogue => &[Words(
            "One row for each pipe that may be used. Materials and pressure classes can be mixed. Of the friction columns, only that of your formula is needed.",
            "Una fila por cada tubería que puede usarse. Pueden mezclarse materiales y clases de presión. De las columnas de fricción solo hace falta la de su fórmula.",
        )],
        Part::Costs => &[Words(
            "The design has the least annual cost: the repayment of capital, plus energy and upkeep.",
            "El diseño es el de menor costo anual: la amortización de la inversión más la energía y el mantenimiento.",
        )],
        Part::Demand => &[Words(
            "Optional. A row for each year that you know; demand is straight between rows and level after the last. With this sheet filled in, leave Flow blank.",
            "Opcional. Una fila por cada año que conozca; la demanda varía en línea recta entre filas y es constante tras la última. Si rellena esta hoja, deje Caudal en blanco.",
        )],
        Part::Pumps => &[Words(
            "Optional. Makers' curves as they are printed, a row for each point. The result ranks them for each station; they do not change the design.",
            "Opcional. Curvas de los fabricantes tal como se publican, una fila por punto. El resultado las ordena para cada estación; no cambian el diseño.",
        )],
        Part::StationCosts => &[Words(
            "One row for each part of a pump station, priced Fixed + Coefficient · P^a · Q^b · H^c. A blank is 0. A line with no pumps needs none.",
            "Una fila por cada parte de una estación, con precio Fijo + Coeficiente · P^a · Q^b · H^c. En blanco vale 0. Una línea sin bombeo no necesita ninguna.",
        )],
    }
}

struct Writer<'a> {
    inputs: &'a Inputs,
    language: Language,
    is_result: bool,
    cells: Cells,
}

impl Writer<'_> {
    fn settings(&mut self, page: &mut Page, part: Part) -> Written {
        let language = self.language;
        let headers = language.pick(
            ["Setting", "Value", "Unit", "If blank", "What it means"],
            ["Dato", "Valor", "Unidad", "En blanco", "Qué significa"],
        );
        for ((header, width), column) in
            headers.into_iter().zip([34.0, 26.0, 13.0, 16.0, 62.0]).zip(0..)
        {
            page.widen(column, width);
            page.wrap(column, header, &style::header())?;
        }
        page.sheet.set_portrait().set_repeat_rows(page.row, page.row)?;
        page.sheet.set_print_fit_to_pages(1, u16::from(self.is_result));
        page.skip(1);
        page.sheet.group_symbols_above(true);
        for (place, spec) in part.fields().iter().enumerate() {
            if let Some(heading) = spec.heading {
                page.prose(heading.get(language), style::banner(style::PALE_BLUE));
                let group = Vec::from_iter([spec].into_iter().chain(
                    part.fields()[place + 1..].iter().take_while(|next| next.heading.is_none()),
                ));
                let is_used = |spec: &&Spec| {
                    self.inputs.settings.has(spec.field)
                        || matches!(
                            spec.field,
                            Field::Flow | Field::InterestRate | Field::ReportFile
                        )
                };
                if !group.iter().any(is_used) {
                    page.sheet.group_rows_collapsed(page.row, page.row + group.len() as u32 - 1)?;
                }
            }
            let version = Value::Number(FORMAT_VERSION);
            let value = if spec.field == Field::FormatVersion {
                Some(&version)
            } else {
                self.inputs.settings.get(spec.field)
            };
            let name =
                if spec.need == Need::Optional { style::cell() } else { style::cell().set_bold() };
            page.wrap(0, spec.name.get(language), &name.set_text_wrap())?;
            let format =
                if spec.field == Field::FormatVersion { style::cell() } else { self.fill(spec) };
            self.value(page, VALUE_COLUMN, spec, value, &format.set_align(FormatAlign::Right))?;
            self.validate(page, VALUE_COLUMN, spec, 0)?;
            page.wrap(2, spec.unit().get(language), &style::cell().set_indent(1))?;
            page.wrap(
                3,
                &spec.shown_default(language),
                &style::cell().set_font_color(style::GREY),
            )?;
            page.wrap(
                4,
                spec.help.get(language),
                &style::cell().set_font_color(style::GREY).set_text_wrap(),
            )?;
            self.cells.places.insert(spec.field, (page.row, VALUE_COLUMN));
            page.skip(1);
        }
        Ok(())
    }

    fn table(&mut self, page: &mut Page, part: Part) -> Written {
        let (specs, records) = (part.fields(), self.inputs.table(part));
        let is_typed =
            |record: &Record, field: Field| record.has(field) && !record.is_derived(field);
        let is_shown = |spec: &Spec| {
            let is_usual =
                !matches!(part, Part::Profile | Part::Catalogue) || IN_VIEW.contains(&spec.field);
            is_usual
                || spec.field == build::roughness_field(&self.inputs.settings)
                || records.iter().any(|record| is_typed(record, spec.field))
        };
        let mut first = 0;
        for group in specs.iter().map(is_shown).collect::<Vec<_>>().chunk_by(|a, b| a == b) {
            if !group[0] {
                page.sheet.group_columns_collapsed(first, first + group.len() as u16 - 1)?;
            }
            first += group.len() as u16;
        }
        if self.is_result && records.len() > PRINTED_ROWS {
            let count = records.len();
            page.aside(&say!(
                self.language,
                "Of its {count} rows, the first {PRINTED_ROWS} are printed.",
                "De sus {count} filas se imprimen las primeras {PRINTED_ROWS}."
            ));
        }
        page.sheet.set_print_fit_to_pages(1, u16::from(self.is_result));
        for (spec, column) in specs.iter().zip(0..) {
            let longest = records
                .iter()
                .filter_map(|record| record.text(spec.field))
                .map(|text| text.chars().count())
                .max();
            page.widen(column, (longest.unwrap_or(0) as f64 * 1.1 + 3.0).clamp(16.0, 40.0));
            page.column_help(column, spec.help.get(self.language))?;
        }
        page.skip(1);
        for (spec, column) in specs.iter().zip(0..) {
            page.wrap(
                column,
                &spec.header(self.language),
                &style::header().set_align(FormatAlign::Center),
            )?;
        }
        page.sheet.set_repeat_rows(page.row, page.row)?.set_freeze_panes(page.row + 1, 0)?;
        page.skip(1);
        for (spec, column) in specs.iter().zip(0..) {
            self.validate(page, column, spec, records.len() as u32 + CHECKED_ROWS)?;
            self.cells.places.insert(spec.field, (page.row, column));
        }
        let indented =
            |spec: &Spec| self.fill(spec).set_indent(u8::from(spec.quantity().is_none()));
        let formats: Vec<Format> = specs.iter().map(indented).collect();
        for (place, record) in
            records.iter().map(Some).chain((0..SPARE_ROWS).map(|_| None)).enumerate()
        {
            if self.is_result && place == PRINTED_ROWS {
                page.end_print();
            }
            for ((spec, format), column) in specs.iter().zip(&formats).zip(0..) {
                let value = record.and_then(|record| record.get(spec.field));
                if value.is_some() || records.len() <= MARKED_ROWS {
                    self.value(page, column, spec, value, format)?;
                }
            }
            page.skip(1);
        }
        Ok(())
    }

    fn fill(&self, spec: &Spec) -> Format {
        let required = (spec.need != Need::Optional && !spec.field.part().is_extra())
            || spec.field == build::roughness_field(&self.inputs.settings);
        let format = style::to_fill(if required { style::REQUIRED } else { style::OPTIONAL });
        // As text, a name such as 1-2 is not turned into a date.
        if matches!(spec.kind, Kind::Text) {
            format.set_num_format("@").set_text_wrap()
        } else {
            format
        }
    }

    fn value(
        &mut self,
        page: &mut Page,
        column: u16,
        spec: &Spec,
        value: Option<&Value>,
        format: &Format,
    ) -> Written {
        match value {
            Some(&Value::Number(value)) if is_doubtful_share(spec.field, value) => {
                self.cells.fractions.push(spec.field);
                page.sheet.write_number_with_format(
                    page.row,
                    column,
                    value / 100.0,
                    &format.clone().set_num_format("0.00%"),
                )?;
            }
            Some(&Value::Number(value)) => {
                _ = page.sheet.write_number_with_format(page.row, column, value, format)?
            }
            Some(Value::Text(text)) => page.wrap(column, text, format)?,
            Some(&Value::Choice(option)) => {
                page.wrap(column, spec.word(option, self.language), format)?
            }
            None | Some(Value::Unreadable | Value::Derived(_)) => {
                _ = page.sheet.write_blank(page.row, column, format)?
            }
        }
        Ok(())
    }

    /// A drop-down or a range check on the next row and `more` rows under it.
    fn validate(&self, page: &mut Page, column: u16, spec: &Spec, more: u32) -> Written {
        let language = self.language;
        let rule = match spec.kind {
            Kind::Choice(_) => DataValidation::new().allow_list_strings(&spec.options(language))?,
            // Only a warning, since the range is in the standard unit and the user may have chosen another.
            Kind::Number { least, most, .. } => {
                let (from, to, unit) = (plain(least), plain(most), spec.unit().get(language));
                let expected = say!(
                    language,
                    "A number from {from} to {to} {unit} is expected. Go on only if you use another unit or form.",
                    "Se espera un número entre {from} y {to} {unit}. Continúe solo si usa otra unidad o forma."
                );
                let rule = DataValidation::new()
                    .allow_decimal_number(DataValidationRule::Between(least, most));
                rule.set_error_style(DataValidationErrorStyle::Warning)
                    .set_error_message(expected)?
            }
            Kind::Text if spec.field == Field::RowPipe => {
                let catalogue = quote_sheet_name(Part::Catalogue.name().get(language));
                let header = format!(
                    "MATCH(\"{}\",{catalogue}!$A$1:$A$20,0)",
                    Field::Pipe.name().get(language)
                );
                let names = Formula::new(format!(
                    "OFFSET({catalogue}!$A$1,{header},0,MAX(1,COUNT({catalogue}!$C:$C)),1)"
                ));
                DataValidation::new()
                    .allow_list_formula(names)
                    .set_error_style(DataValidationErrorStyle::Warning)
            }
            Kind::Text => return Ok(()),
        };
        page.sheet.add_data_validation(page.row, column, page.row + more, column, &rule)?;
        Ok(())
    }
}
