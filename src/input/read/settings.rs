//! Reading a sheet with a row for each setting.

use super::Reader;
use super::header::LONGEST_UNIT;
use super::layout::{self, Layout, MOST_ROWS, label_in};
use super::value::{self, Context, filled_cell, is_numeric, written_number};
use crate::input::book::{Cell, Row, Sheet};
use crate::input::fields::{Field, Kind, Label, Part, Spec};
use crate::input::inputs::Value;
use crate::input::message::{Address, Severity, quoted};
use crate::input::parse::{number, unit};
use crate::text::{Text, text};

/// A row of a sheet of settings, with where its name, value and unit are.
struct SettingRow<'a> {
    sheet: &'a Sheet,
    layout: &'a Layout,
    row: &'a Row,
}

/// What is wrong in one cell of a row.
struct Fault {
    column: u32,
    problem: Text,
}

impl<'a> SettingRow<'a> {
    fn address(&self, column: u32) -> Address {
        self.sheet.address(self.row.index, column)
    }

    fn name_address(&self) -> Address {
        self.address(self.layout.name_column)
    }

    fn value_address(&self) -> Address {
        self.address(self.layout.value_column)
    }

    fn name(&self) -> Option<&'a str> {
        self.row.text(self.layout.name_column)
    }

    fn value(&self) -> Option<&'a Cell> {
        filled_cell(self.row, self.layout.value_column)
    }

    /// With no header to say that it is a unit, a long text beside a value is a comment.
    fn unit(&self) -> Option<&'a str> {
        let text = self.row.text(self.layout.unit_column?)?;
        (self.layout.header_row.is_some() || text.len() <= LONGEST_UNIT).then_some(text)
    }

    /// The unit may stand in the name or in its own cell. If it is in both, they must agree.
    fn context(&self, label: &'a Label) -> Result<Context<'a>, Fault> {
        let in_name = Context::new(label.spec, &label.unit)
            .map_err(|problem| Fault { column: self.layout.name_column, problem })?;
        let (Some(column), Some(unit)) = (self.layout.unit_column, self.unit()) else {
            return Ok(in_name);
        };
        let in_cell =
            Context::new(label.spec, unit).map_err(|problem| Fault { column, problem })?;
        if label.unit.is_empty() || in_cell.factor == in_name.factor {
            return Ok(in_cell);
        }
        let first = quoted(&label.unit);
        let second = quoted(unit);
        let problem = text!(
            "The name says {first} and this cell says {second}. Keep one unit.",
            "El nombre dice {first} y esta celda dice {second}. Deje una sola unidad."
        );
        Err(Fault { column, problem })
    }

    fn read(
        &self,
        label: &'a Label,
        cell: &Cell,
        decimal_mark: Option<char>,
    ) -> Result<Value, Fault> {
        let context = Context { decimal_mark, ..self.context(label)? };
        value::read(cell, &context)
            .map_err(|problem| Fault { column: self.layout.value_column, problem })
    }

    /// The column of a number that was typed a cell or two off. A number in a column with a header
    /// of its own, such as "If blank", is not one.
    fn stray_number(&self, spec: &'static Spec) -> Option<u32> {
        let header = self.sheet.rows.iter().find(|row| Some(row.index) == self.layout.header_row);
        for (column, cell) in &self.row.cells {
            let has_own_header = Some(*column) != self.layout.unit_column
                && header.is_some_and(|header| header.get(*column).is_some());
            let is_unit = || cell.text().is_some_and(|text| Context::new(spec, text).is_ok());
            if *column > self.layout.name_column
                && !has_own_header
                && is_numeric(cell)
                && !is_unit()
            {
                return Some(*column);
            }
        }
        None
    }
}

impl Reader {
    pub(super) fn read_settings(&mut self, sheet: &Sheet, part: Part) {
        self.read_whole.push(part);
        let Some(layout) = &layout::find(sheet, &self.names) else { return };
        let mut rows: Vec<&Row> = layout::searched_rows(sheet).collect();
        if let Some(header_row) = layout.header_row {
            rows.retain(|row| row.index > header_row);
        }
        let decimal_mark = self.decimal_mark_of_settings(&rows, layout);

        let mut filled_rows = Vec::new();
        for row in rows {
            let setting = SettingRow { sheet, layout, row };
            match (label_in(row, layout.name_column, &self.names), setting.value()) {
                (Some(label), Some(cell)) => {
                    self.read_setting(&setting, &label, cell, decimal_mark);
                    filled_rows.push(row);
                }
                (Some(label), None) => self.note_blank_setting(&setting, &label),
                (None, Some(cell)) => self.report_unknown_setting(&setting, cell),
                (None, None) => self.report_value_in_name(&setting),
            }
            self.report_second_block(&setting);
        }

        self.report_hidden_rows(sheet, &filled_rows, layout.value_column);
        self.report_hidden_column(sheet, layout.header_row.unwrap_or(0), layout.value_column);
        if let Some(row) = sheet.rows.get(MOST_ROWS) {
            let warning = text!(
                "From here down, this sheet is not read.",
                "De aquí hacia abajo, esta hoja no se lee."
            );
            self.messages.warning(sheet.address(row.index, layout.name_column), warning);
        }
    }

    /// The decimal mark that the settings' numbers agree on, where they are written as text.
    fn decimal_mark_of_settings(&self, rows: &[&Row], layout: &Layout) -> Option<char> {
        let number = |row: &&Row| {
            label_in(row, layout.name_column, &self.names)?.spec.quantity()?;
            written_number(row.get(layout.value_column)?)
        };
        number::common_mark(rows.iter().filter_map(number))
    }

    fn read_setting(
        &mut self,
        setting: &SettingRow,
        label: &Label,
        cell: &Cell,
        decimal_mark: Option<char>,
    ) {
        let spec = label.spec;
        self.count_language(label.language);
        self.met.push(spec.field);
        if self.inputs.settings.has(spec.field)
            && let Some(first) = self.inputs.place(spec.field)
        {
            let problem = text!(
                "{name} is also given in {first}. Keep one.",
                "{name} figura también en {first}. Deje solo uno.",
                name = spec.name
            );
            self.messages.error(setting.value_address(), problem);
            return;
        }
        self.inputs.places.insert(spec.field, setting.value_address());

        // A unit or a currency may be typed in any of the row's three cells.
        for text in
            [&label.unit, setting.unit().unwrap_or_default(), cell.text().unwrap_or_default()]
        {
            self.check_currency(spec, text, || setting.value_address());
            if spec.field == Field::Flow && unit::is_daily(without_number(text)) {
                self.flow_is_daily = true;
            }
        }
        let value = setting.read(label, cell, decimal_mark).unwrap_or_else(|fault| {
            self.messages.error(setting.address(fault.column), fault.problem);
            Value::Unreadable
        });
        self.inputs.settings.set(spec.field, value);
    }

    /// Keeps the place of a blank setting, so that a message can say where to fill it in.
    fn note_blank_setting(&mut self, setting: &SettingRow, label: &Label) {
        self.count_language(label.language);
        if let Some(column) = setting.stray_number(label.spec) {
            self.met.push(label.field());
            let value = setting.value_address().cell();
            let problem = text!(
                "This number is outside the column of values. Move it to {value}, or delete it.",
                "Este número está fuera de la columna de valores. Muévalo a {value} o bórrelo."
            );
            self.messages.error(setting.address(column), problem);
        }
        // The last row wins, since a heading such as "Method" comes ahead of the setting of that
        // name.
        if !self.inputs.settings.has(label.field()) {
            self.inputs.places.insert(label.field(), setting.value_address());
        }
    }

    fn report_unknown_setting(&mut self, setting: &SettingRow, cell: &Cell) {
        let has_number = is_numeric(cell);
        let severity = if has_number { Severity::Warning } else { Severity::Note };
        let Some(name) = setting.name() else {
            let message = text!(
                "This value has no name beside it, and is not used.",
                "Este valor no tiene nombre al lado y no se usa."
            );
            self.messages.add(severity, setting.value_address(), message);
            return;
        };
        if self.note_if_too_new(Part::Settings, name, setting.value_address()) {
            return;
        }
        let typed = quoted(name);
        let Some(meant) = self.names.resemblance(Part::Settings, name, has_number) else {
            let message = text!(
                "{typed} is not a known setting, and is not used.",
                "{typed} no es un dato conocido y no se usa."
            );
            self.messages.add(severity, setting.name_address(), message);
            return;
        };
        self.mistyped.push(meant.field);
        let may_be_harmless = meant.is_text() || self.names.may_predate(meant.since);
        let severity = if may_be_harmless { Severity::Warning } else { Severity::Error };
        let question = text!(
            "{typed} is not a known setting. Did you mean {name}? Correct the name, or delete \
             the row.",
            "{typed} no es un dato conocido. ¿Quiso decir {name}? Corrija el nombre o elimine la \
             fila.",
            name = meant.name
        );
        self.messages.add(severity, setting.name_address(), question);
    }

    /// Reports "Max pressure = 60 m", all in one cell.
    fn report_value_in_name(&mut self, setting: &SettingRow) {
        let starts_value = |c: char| c.is_ascii_digit() || matches!(c, '=' | ':');
        let Some((name, _)) = setting.name().and_then(|text| text.split_once(starts_value)) else {
            return;
        };
        let Some(label) = self.names.identify(Part::Settings, name) else { return };
        if label.spec.is_text() {
            return;
        }
        self.mistyped.push(label.field());
        self.met.push(label.field());
        let value = setting.value_address().cell();
        let problem = text!(
            "Leave only the name {name} in this cell, and put its value in {value}.",
            "Deje en esta celda solo el nombre {name} y ponga su valor en {value}.",
            name = label.spec.name
        );
        self.messages.error(setting.name_address(), problem);
    }

    /// Reports a setting with a value in a second block beside the table, where it is not read.
    fn report_second_block(&mut self, setting: &SettingRow) {
        let SettingRow { layout, row, .. } = *setting;
        for (column, label) in layout::labels(row, &self.names) {
            // A symbol ahead of the value, as in "Flow | Q | 0.3", is no second setting.
            if column == layout.name_column || column + 1 == layout.value_column {
                continue;
            }
            if !row.get(column + 1).is_some_and(|cell| could_be_value(cell, label.spec)) {
                continue;
            }
            self.met.push(label.field());
            let name_cell = setting.name_address().cell();
            let place = name_cell.trim_end_matches(|c: char| c.is_ascii_digit());
            let problem = text!(
                "{name} stands outside the table of settings. Move it to a row of its own, with \
                 its name in column {place}.",
                "{name} está fuera de la tabla de datos. Muévalo a una fila propia, con su \
                 nombre en la columna {place}.",
                name = label.spec.name
            );
            self.messages.error(setting.address(column), problem);
        }
    }
}

fn could_be_value(cell: &Cell, spec: &Spec) -> bool {
    match spec.kind {
        Kind::Choice(list) => cell.text().is_some_and(|text| list.find(text).is_some()),
        _ => is_numeric(cell),
    }
}

/// What follows the number of "300 m3/d". A text that does not start with a number is kept whole.
fn without_number(text: &str) -> &str {
    match number::parse(text) {
        Some(found) if found.before.is_empty() => found.after,
        _ => text,
    }
}
