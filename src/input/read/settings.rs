//! Reading a sheet with a row for each setting.

use super::Reader;
use super::value::{self, Context, is_blank, is_numeric, written_number};
use crate::input::book::{Cell, Row, Sheet};
use crate::input::fields::{Field, Kind, Label, Names, Part};
use crate::input::inputs::Value;
use crate::input::message::{Severity, quoted};
use crate::input::parse::{names, number, unit};
use crate::text::text;
use std::collections::BTreeMap;

/// A sheet of settings is far shorter than this; the rest of a longer one is reported and not searched.
const MOST_ROWS: usize = 2000;
const MOST_CELLS: usize = 50;
const VALUE_HEADERS: [&str; 4] = ["value", "values", "valor", "valores"];
const UNIT_HEADERS: [&str; 4] = ["unit", "units", "unidad", "unidades"];

/// Which columns hold the names, the values and the units.
pub struct Layout {
    name: u32,
    value: u32,
    unit: Option<u32>,
    header_row: Option<u32>,
    /// How many known settings the sheet names.
    pub known: usize,
}

fn labels(row: &Row, names: &Names) -> impl Iterator<Item = (u32, Label)> {
    row.texts()
        .take(MOST_CELLS)
        .filter_map(|(column, text)| Some((column, names.identify(Part::Settings, text)?)))
}

/// None if the sheet has no text.
pub fn layout(sheet: &Sheet, names: &Names) -> Option<Layout> {
    let identify = |part: Part, text: &str| names.identify(part, text);
    let rows = || sheet.rows.iter().take(MOST_ROWS);
    let mut counts: BTreeMap<u32, usize> = BTreeMap::new();
    rows()
        .flat_map(|row| labels(row, names))
        .for_each(|(column, _)| *counts.entry(column).or_default() += 1);
    let known = counts.values().copied().max().unwrap_or(0);
    // A sheet whose every name is mistyped is still read, so that each is reported.
    if known == 0 {
        rows()
            .filter_map(|row| row.texts().next())
            .for_each(|(column, _)| *counts.entry(column).or_default() += 1);
    }
    let (&name, _) = counts.iter().rev().max_by_key(|count| count.1)?;
    let is_setting =
        |row: &&Row| row.text(name).is_some_and(|text| identify(Part::Settings, text).is_some());

    let headed = |row: &Row, headers: &[&str]| {
        row.texts()
            .find(|text| text.0 != name && headers.contains(&names::key(text.1).as_str()))
            .map(|text| text.0)
    };
    let above = rows().take_while(|row| !is_setting(row));
    let headers: Vec<_> =
        above.filter_map(|row| Some((row, headed(row, &VALUE_HEADERS)?))).collect();
    let header = headers
        .iter()
        .find(|(row, _)| headed(row, &UNIT_HEADERS).is_some())
        .or(headers.first())
        .copied();
    if let Some((row, value)) = header.filter(|(row, _)| headed(row, &UNIT_HEADERS).is_some()) {
        return Some(Layout {
            name,
            value,
            unit: headed(row, &UNIT_HEADERS),
            header_row: Some(row.index),
            known,
        });
    }
    // With no header to say so, values are in the first column with numbers, and units beside them.
    let numbers = rows()
        .filter(is_setting)
        .flat_map(|row| &row.cells)
        .filter(|cell| cell.0 > name && is_numeric(&cell.1));
    let value =
        header.map(|header| header.1).or(numbers.map(|cell| cell.0).min()).unwrap_or(name + 1);
    let holds_units = |column: &u32| {
        let is_unit = |row: &Row| {
            Some(
                identify(Part::Settings, row.text(name)?)?
                    .spec
                    .quantity()?
                    .factor(row.text(*column)?)
                    .is_some(),
            )
        };
        rows().any(|row| is_unit(row) == Some(true))
    };
    let unit = [value + 1, value.saturating_sub(1)]
        .into_iter()
        .find(holds_units)
        .or(header.is_none().then_some(value + 1));
    Some(Layout { name, value, unit, header_row: header.map(|header| header.0.index), known })
}

impl Reader {
    pub fn settings(&mut self, sheet: &Sheet, layout: &Layout) {
        let rows = || {
            sheet
                .rows
                .iter()
                .take(MOST_ROWS)
                .filter(|row| layout.header_row.is_none_or(|header| row.index > header))
        };
        let names = self.names.clone();
        let known = |row: &Row| names.identify(Part::Settings, row.text(layout.name)?);
        let filled = |row: &&Row| row.get(layout.value).is_some_and(|cell| !is_blank(cell));
        let numeric =
            rows().filter(|row| known(row).is_some_and(|label| label.spec.quantity().is_some()));
        let decimal_mark =
            number::common_mark(numeric.filter_map(|row| written_number(row.get(layout.value)?)));
        for row in rows() {
            match known(row) {
                Some(label) => self.setting(sheet, layout, row, &label, decimal_mark),
                None if filled(&row) => self.unknown_setting(sheet, layout, row),
                None => self.report_value_in_name(sheet, layout, row),
            }
            self.report_misplaced(sheet, layout, row);
        }
        self.report_hidden(
            sheet,
            rows().filter(filled).filter(|row| known(row).is_some()),
            layout.value,
        );
        self.report_hidden_column(sheet, layout.header_row.unwrap_or(0), layout.value);
        if let Some(row) = sheet.rows.get(MOST_ROWS) {
            self.messages.warning(
                sheet.address(row.index, layout.name),
                text!(
                    "From here down, this sheet is not read.",
                    "De aquí hacia abajo, esta hoja no se lee."
                ),
            );
        }
    }

    fn setting(
        &mut self,
        sheet: &Sheet,
        layout: &Layout,
        row: &Row,
        label: &Label,
        decimal_mark: Option<char>,
    ) {
        let (spec, address) = (label.spec, sheet.address(row.index, layout.value));
        self.count_language(label.language);
        let Some(cell) = row.get(layout.value).filter(|cell| !is_blank(cell)) else {
            // A value typed a cell or two off would otherwise vanish. Columns with headers of their own are not that.
            let header = sheet.rows.iter().find(|row| Some(row.index) == layout.header_row);
            let is_unheaded = |column: u32| {
                Some(column) == layout.unit
                    || header.is_none_or(|header| header.get(column).is_none())
            };
            let is_unit =
                |cell: &Cell| cell.text().is_some_and(|text| Context::new(spec, text).is_ok());
            if let Some((column, _)) = row.cells.iter().find(|(column, cell)| {
                *column > layout.name && is_unheaded(*column) && is_numeric(cell) && !is_unit(cell)
            }) {
                self.met.push(spec.field);
                let value = address.cell();
                self.messages.error(
                    sheet.address(row.index, *column),
                    text!(
                        "This number is outside the column of values. Move it to {value}, or delete it.",
                        "Este número está fuera de la columna de valores. Muévalo a {value} o bórrelo."
                    ),
                );
            }
            // The last row wins, since a heading such as "Method" comes ahead of the setting of that name.
            if !self.inputs.settings.has(spec.field) {
                self.inputs.places.insert(spec.field, address);
            }
            return;
        };
        self.met.push(spec.field);
        if let Some(first) =
            self.inputs.place(spec.field).filter(|_| self.inputs.settings.has(spec.field))
        {
            return self.messages.error(
                address,
                text!(
                    "{name} is also given in {first}. Keep one.",
                    "{name} figura también en {first}. Deje solo uno.",
                    name = spec.name
                ),
            );
        }
        self.inputs.places.insert(spec.field, address.clone());

        let beside = layout.unit.and_then(|column| Some((column, row.text(column)?)));
        // Without a header, a long text beside a value is a comment.
        let beside = beside.filter(|(_, text)| layout.header_row.is_some() || text.len() <= 16);
        let in_label = Context::new(spec, &label.unit).map_err(|problem| (layout.name, problem));
        let context = in_label.and_then(|in_label| {
            let Some((column, unit)) = beside else { return Ok(in_label) };
            let context = Context::new(spec, unit).map_err(|problem| (column, problem))?;
            if label.unit.is_empty() || context.factor == in_label.factor {
                return Ok(context);
            }
            let (first, second) = (quoted(&label.unit), quoted(unit));
            Err((
                column,
                text!(
                    "The name says {first} and this cell says {second}. Keep one unit.",
                    "El nombre dice {first} y esta celda dice {second}. Deje una sola unidad."
                ),
            ))
        });
        for text in [
            label.unit.as_str(),
            beside.map_or("", |beside| beside.1),
            cell.text().unwrap_or_default(),
        ] {
            self.check_currency(spec, text, || address.clone());
            self.flow_is_daily |= spec.field == Field::Flow
                && unit::is_daily(
                    number::parse(text)
                        .filter(|found| found.before.is_empty())
                        .map_or(text, |found| found.after),
                );
        }
        let read = context.and_then(|context| {
            value::read(cell, &Context { decimal_mark, ..context })
                .map_err(|problem| (layout.value, problem))
        });
        let value = read.unwrap_or_else(|(column, problem)| {
            self.messages.error(sheet.address(row.index, column), problem);
            Value::Unreadable
        });
        self.inputs.settings.set(spec.field, value);
    }

    fn unknown_setting(&mut self, sheet: &Sheet, layout: &Layout, row: &Row) {
        let has_number = row.get(layout.value).is_some_and(is_numeric);
        let severity = if has_number { Severity::Warning } else { Severity::Note };
        let Some(name) = row.text(layout.name) else {
            let unnamed = text!(
                "This value has no name beside it, and is not used.",
                "Este valor no tiene nombre al lado y no se usa."
            );
            return self.messages.add(severity, sheet.address(row.index, layout.value), unnamed);
        };
        let (cell, typed) = (sheet.address(row.index, layout.name), quoted(name));
        match self.names.resemblance(Part::Settings, name, has_number) {
            Some(spec) => {
                self.mistyped.push(spec.field);
                let severity =
                    if matches!(spec.kind, Kind::Text) || self.names.may_predate(spec.since) {
                        Severity::Warning
                    } else {
                        Severity::Error
                    };
                self.messages.add(
                    severity,
                    cell,
                    text!(
                        "{typed} is not a known setting. Did you mean {name}? Correct the name, or delete the row.",
                        "{typed} no es un dato conocido. ¿Quiso decir {name}? Corrija el nombre o elimine la fila.",
                        name = spec.name
                    ),
                );
            }
            None => self.messages.add(
                severity,
                cell,
                text!(
                    "{typed} is not a known setting, and is not used.",
                    "{typed} no es un dato conocido y no se usa."
                ),
            ),
        }
    }

    /// "Max pressure = 60 m", all in one cell.
    fn report_value_in_name(&mut self, sheet: &Sheet, layout: &Layout, row: &Row) {
        let name = row.text(layout.name).and_then(|text| {
            Some(&text[..text.find(|c: char| c.is_ascii_digit() || matches!(c, '=' | ':'))?])
        });
        if let Some(label) = name
            .and_then(|name| self.names.identify(Part::Settings, name))
            .filter(|label| !matches!(label.spec.kind, Kind::Text))
        {
            let value = sheet.address(row.index, layout.value).cell();
            self.mistyped.push(label.spec.field);
            self.met.push(label.spec.field);
            self.messages.error(
                sheet.address(row.index, layout.name),
                text!(
                    "Leave only the name {name} in this cell, and put its value in {value}.",
                    "Deje en esta celda solo el nombre {name} y ponga su valor en {value}.",
                    name = label.spec.name
                ),
            );
        }
    }

    /// A setting with a value, in a second block beside the table.
    fn report_misplaced(&mut self, sheet: &Sheet, layout: &Layout, row: &Row) {
        let has_value = |column: u32, label: &Label| match (row.get(column + 1), label.spec.kind) {
            (Some(cell), Kind::Choice(options)) => {
                cell.text().is_some_and(|text| value::choice(text, label.spec, options).is_ok())
            }
            (cell, _) => cell.is_some_and(is_numeric),
        };
        // A symbol beside a known name, as in "Flow | Q | 0.3", is no second setting.
        let names = self.names.clone();
        for (column, label) in labels(row, &names).filter(|(column, label)| {
            *column != layout.name && column + 1 != layout.value && has_value(*column, label)
        }) {
            self.met.push(label.spec.field);
            let place = sheet.address(row.index, layout.name).cell();
            let place = place.trim_end_matches(|c: char| c.is_ascii_digit());
            self.messages.error(sheet.address(row.index, column), text!(
                "{name} stands outside the table of settings. Move it to a row of its own, with its name in column {place}.",
                "{name} está fuera de la tabla de datos. Muévalo a una fila propia, con su nombre en la columna {place}.",
                name = label.spec.name
            ));
        }
    }
}
