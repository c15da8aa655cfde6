//! Reading a sheet with a column for each field.

use super::header::{Column, Header};
use super::value::{self, Context, is_blank, is_numeric, stored_number, written_number};
use super::{Reader, rows};
use crate::input::book::{Cell, Row, Sheet};
use crate::input::fields::{Field, Kind, Need, Part, Spec, identify};
use crate::input::inputs::{Record, Value};
use crate::input::message::{Severity, quoted};
use crate::input::parse::number::{Number, common_mark, other_mark};
use crate::input::parse::{chainage, names};
use crate::model::MAX_POINTS;
use crate::text::{Text, text};

pub const MAX_PIPES: usize = 500;
const MAX_COMPONENTS: usize = 50;
const MAX_OTHER_ROWS: usize = 5000;
const NOTE_COLUMNS: [&str; 12] = [
    "note",
    "notes",
    "comment",
    "comments",
    "remarks",
    "description",
    "nota",
    "notas",
    "observaciones",
    "comentario",
    "comentarios",
    "descripcion",
];

impl Reader {
    pub fn table(&mut self, sheet: &Sheet, part: Part, header: &Header) -> Vec<Record> {
        let body = &sheet.rows[header.body..];
        let columns = self.columns(sheet, part, header);
        if part.fields().iter().any(|spec| spec.need == Need::Required && !header.has(spec.field)) {
            return Vec::new();
        }
        let rows = rows::data_rows(sheet, body, &columns, &mut self.messages);
        let most = match part {
            Part::Profile => MAX_POINTS,
            Part::Catalogue => MAX_PIPES,
            Part::StationCosts => MAX_COMPONENTS,
            _ => MAX_OTHER_ROWS,
        };
        if let Some(row) = rows.get(most) {
            let count = rows.len();
            let advice = text!(
                "The table has {count} rows, and the limit is {most}. Remove some.",
                "La tabla tiene {count} filas y el límite es {most}. Quite algunas."
            );
            self.messages.error(sheet.address(row.index, columns[0].0.index), advice);
            return Vec::new();
        }
        self.report_hidden(
            sheet,
            rows.iter().copied(),
            columns.first().map_or(0, |column| column.0.index),
        );
        self.read_whole.push(part);

        let mut records: Vec<Record> = rows.iter().map(|row| Record::at_row(row.index)).collect();
        for &(column, spec) in &columns {
            self.column(sheet, header, column, spec, &rows, &mut records);
        }
        // A row of a table that has only the stand-in's column must fill that.
        for spec in part
            .fields()
            .iter()
            .filter(|spec| spec.need == Need::Required && header.column(spec.field).is_none())
        {
            for (stand_in, record) in spec
                .field
                .stand_in()
                .into_iter()
                .cycle()
                .zip(&records)
                .filter(|(field, record)| !record.has(*field))
            {
                self.messages.error(self.inputs.cell(stand_in, record), missing(stand_in.spec()));
            }
        }
        records
    }

    /// The column to read for each field. Every other column is reported.
    fn columns<'a>(
        &mut self,
        sheet: &Sheet,
        part: Part,
        header: &'a Header,
    ) -> Vec<(&'a Column, &'static Spec)> {
        let mut chosen: Vec<(&Column, &Spec)> = Vec::new();
        let mut suggested = Vec::new();
        for column in &header.columns {
            let (cell, typed) = (sheet.address(header.row, column.index), quoted(&column.text));
            let cells = || sheet.rows[header.body..].iter().filter_map(|row| row.get(column.index));
            let not_used =
                text!("The column {typed} is not used.", "La columna {typed} no se usa.");
            let Some(label) = &column.label else {
                let meant = self
                    .names
                    .resemblance(part, &column.text, cells().any(is_numeric))
                    .filter(|spec| header.column(spec.field).is_none());
                match meant.filter(|spec| {
                    cells().next().is_some()
                        && !(matches!(spec.kind, Kind::Text) && spec.field != Field::RowPipe)
                }) {
                    Some(spec) => {
                        suggested.extend((spec.since == part.since()).then_some(spec.field));
                        let severity = if !self.names.may_predate(spec.since) {
                            Severity::Error
                        } else {
                            Severity::Warning
                        };
                        self.messages.add(severity, cell, text!(
                            "{typed} is not a known column. Did you mean {name}? Correct it, or clear the header if the column is not an input.",
                            "{typed} no es una columna conocida. ¿Quiso decir {name}? Corríjala, o borre el encabezado si la columna no es un dato.",
                            name = spec.name
                        ));
                    }
                    None if cells().next().is_none()
                        || NOTE_COLUMNS.contains(&names::key(&column.text).as_str()) => {}
                    None if part == Part::Catalogue && is_unread_class(sheet, header, column) => {
                        self.messages.warning(cell, unrated(&typed));
                    }
                    None => self.messages.note(cell, not_used),
                }
                continue;
            };
            self.count_language(label.language);
            self.met.extend(cells().next().map(|_| label.spec.field));
            let first = header.column(label.spec.field).unwrap_or(column);
            let is_twin = first.label.as_ref().is_some_and(|first| {
                first.rank == label.rank && names::fold(&first.unit) == names::fold(&label.unit)
            });
            if first.index == column.index {
                chosen.push((column, label.spec));
                self.inputs.places.insert(label.spec.field, cell.clone());
                if cells().next().is_some() {
                    self.report_hidden_column(sheet, header.row, column.index);
                }
                match label.spec.field {
                    Field::Sdr
                        if is_unread_class(sheet, header, column) && cells().next().is_some() =>
                    {
                        self.messages.warning(cell, unrated(&typed))
                    }
                    Field::InnerDiameter => self.report_bare_diameter(sheet, header, column),
                    Field::Elevation => self.level_header.clone_from(&column.text),
                    _ => {}
                }
            } else if is_twin && !matches!(label.spec.kind, Kind::Text) && cells().next().is_some()
            {
                let other = sheet.address(header.row, first.index).cell();
                self.messages.error(
                    cell,
                    text!(
                        "{name} is also in {other}. Keep one column.",
                        "{name} está también en {other}. Deje una sola columna.",
                        name = label.spec.name
                    ),
                );
            } else {
                let other = quoted(&first.text);
                let severity = if matches!(label.spec.field, Field::Chainage | Field::InnerDiameter)
                    || matches!(label.spec.kind, Kind::Text)
                {
                    Severity::Note
                } else {
                    Severity::Warning
                };
                self.messages.add(
                    severity,
                    cell,
                    text!(
                        "The column {typed} is not used: {other} is read instead.",
                        "La columna {typed} no se usa: se lee {other} en su lugar."
                    ),
                );
            }
        }
        for spec in part.fields().iter().filter(|spec| {
            spec.need == Need::Required
                && !header.has(spec.field)
                && !suggested.contains(&spec.field)
        }) {
            let cell =
                sheet.address(header.row, header.columns.last().map_or(0, |last| last.index + 1));
            self.messages.error(
                cell,
                text!(
                    "The column {name} is missing. Add it.",
                    "Falta la columna {name}. Añádala.",
                    name = spec.name
                ),
            );
        }
        self.mistyped.extend(suggested);
        chosen
    }

    /// "Diameter" is the bore, unless a wall beside it says that it may be the outside.
    fn report_bare_diameter(&mut self, sheet: &Sheet, header: &Header, column: &Column) {
        let words = names::words(&column.text);
        let is_bare = words.first().is_some_and(|word| word.starts_with("diamet"))
            && column.label.as_ref().is_some_and(|label| label.rank > 0)
            && !words
                .iter()
                .any(|word| word.starts_with("in") && word != "in" && !word.starts_with("inch"));
        let filled = || {
            header.columns.iter().filter(|column| {
                sheet.rows[header.body..].iter().any(|row| row.get(column.index).is_some())
            })
        };
        let is = |column: &Column, fields: &[Field]| {
            identify(Part::Catalogue, &column.text)
                .is_some_and(|label| fields.contains(&label.spec.field))
        };
        let wall = filled()
            .find(|other| is(other, &[Field::Wall, Field::Sdr]))
            .filter(|_| !filled().any(|other| is(other, &[Field::OutsideDiameter])));
        let (cell, typed) = (sheet.address(header.row, column.index), quoted(&column.text));
        match wall.map(|wall| quoted(&wall.text)) {
            _ if !is_bare => {}
            Some(wall) => self.messages.error(cell, text!(
                "Beside {wall}, {typed} may be the bore or the outside of the pipe. Head it Inner diameter or Outside diameter.",
                "Junto a {wall}, {typed} puede ser el interior o el exterior del tubo. Titúlela Diámetro interior o Diámetro exterior."
            )),
            None => self.messages.warning(cell, text!(
                "{typed} is taken as the inner diameter. Head it Inner diameter if so; plastic pipe is sold by its outside.",
                "{typed} se toma como el diámetro interior. Si lo es, titúlela Diámetro interior; el tubo plástico se vende por el exterior."
            )),
        }
    }

    pub fn report_strays(&mut self, sheet: &Sheet, header: &Header) {
        let outside = |column: &u32| {
            header.columns.binary_search_by_key(column, |column| column.index).is_err()
        };
        let mut strays = sheet.rows[header.body..].iter().flat_map(|row| {
            row.cells.iter().map(|cell| cell.0).filter(outside).map(|column| (row.index, column))
        });
        if let Some((row, column)) = strays.next() {
            let count = 1 + strays.count();
            let note = text!(
                "Cells under no header are not read ({count} in all).",
                "Las celdas sin encabezado no se leen ({count} en total)."
            );
            self.messages.note(sheet.address(row, column), note);
        }
    }

    fn column(
        &mut self,
        sheet: &Sheet,
        header: &Header,
        column: &Column,
        spec: &'static Spec,
        rows: &[&Row],
        records: &mut [Record],
    ) {
        let cells: Vec<Option<&Cell>> =
            rows.iter().map(|row| row.get(column.index).filter(|cell| !is_blank(cell))).collect();
        let mut context =
            match unit(header, column, &cells).and_then(|unit| Context::new(spec, unit)) {
                Ok(context) => context,
                Err(problem) => {
                    self.messages.error(sheet.address(header.row, column.index), problem);
                    return records
                        .iter_mut()
                        .for_each(|record| record.set(spec.field, Value::Unreadable));
                }
            };
        self.check_currency(spec, context.unit, || sheet.address(header.row, column.index));
        if context.unit.is_empty() && !cells.iter().flatten().any(|cell| states_unit(cell)) {
            self.unitless.push(spec.field);
        }
        let stand_in = spec.field.stand_in().and_then(|field| header.column(field));
        let is_covered = |row: &Row| {
            stand_in.is_some_and(|other| row.get(other.index).is_some_and(|cell| !is_blank(cell)))
        };
        context.decimal_mark =
            spec.quantity().and_then(|_| decimal_mark(&cells, &context, sheet.decimal_mark));
        let of_one_point = matches!(
            spec.field,
            Field::Chainage
                | Field::Offtake
                | Field::PumpHead
                | Field::ValveDrop
                | Field::BreakTank
                | Field::Fixed
                | Field::Coefficient
                | Field::Fittings
                | Field::VesselAir
                | Field::AirValve
                | Field::Year
                | Field::CurveFlow
        );
        let mut in_hundreds = None;
        for (place, cell) in cells.into_iter().enumerate() {
            let address = || sheet.address(rows[place].index, column.index);
            let read = match cell {
                None if spec.need == Need::Required && !is_covered(rows[place]) => {
                    Err(missing(spec))
                }
                None => continue,
                Some(Cell::Merged) if place > 0 && !of_one_point => {
                    Ok(records[place - 1].get(spec.field).cloned().unwrap_or(Value::Unreadable))
                }
                Some(cell) => {
                    self.check_currency(spec, cell.text().unwrap_or_default(), address);
                    let form = cell
                        .text()
                        .filter(|_| spec.field == Field::Chainage)
                        .and_then(chainage::parse)
                        .map(|found| found.in_hundreds);
                    if form.is_some_and(|form| *in_hundreds.get_or_insert(form) != form) {
                        Err(text!(
                            "This chainage has a different number of digits after the + than those above. Write them all alike, as 1+050.",
                            "Esta progresiva tiene tras el + un número de cifras distinto que las anteriores. Escríbalas todas igual, como 1+050."
                        ))
                    } else {
                        value::read(cell, &context)
                    }
                }
            };
            let value = read.unwrap_or_else(|problem| {
                self.messages.error(address(), problem);
                Value::Unreadable
            });
            records[place].set(spec.field, value);
        }
    }
}

fn unrated(typed: &str) -> Text {
    text!(
        "The column {typed} gives no rating, so no pipe has a pressure limit of its own. Give those in a column Rating.",
        "La columna {typed} no da presiones, así que ninguna tubería tiene un límite de presión propio. Délos en una columna Presión nominal."
    )
}

/// Whether a column names the pipes' pressure classes, where none gives their ratings.
fn is_unread_class(sheet: &Sheet, header: &Header, column: &Column) -> bool {
    let is_filled = |column: &Column| {
        sheet.rows[header.body..].iter().any(|row| row.get(column.index).is_some())
    };
    names::words(&column.text)
        .iter()
        .any(|word| ["class", "clase", "sdr", "rde"].contains(&word.as_str()))
        && !header.column(Field::Rating).is_some_and(is_filled)
}

fn missing(spec: &Spec) -> Text {
    text!(
        "{name} is missing. Fill it in, or delete the row.",
        "Falta {name}. Rellene la celda o elimine la fila.",
        name = spec.name
    )
}

fn states_unit(cell: &Cell) -> bool {
    matches!(cell, Cell::Labelled(..))
        || cell.text().is_some_and(|text| text.contains('+') || text.ends_with(char::is_alphabetic))
}

/// A column's unit. Where a profile shows signs of feet, a column with no unit is not taken to be in metres.
fn unit<'a>(
    header: &'a Header,
    column: &'a Column,
    cells: &[Option<&Cell>],
) -> Result<&'a str, Text> {
    let Some(label) = &column.label else { return Ok("") };
    let other = match label.spec.field {
        Field::Chainage => Field::Elevation,
        Field::Elevation | Field::Ground => Field::Chainage,
        _ => return Ok(&label.unit),
    };
    let other_in_feet = header
        .column(other)
        .and_then(|other| other.label.as_ref()?.factor())
        .is_some_and(|factor| factor < 1.0);
    let first = cells.iter().flatten().next();
    let in_hundreds =
        first.and_then(|cell| chainage::parse(cell.text()?)).is_some_and(|found| found.in_hundreds);
    let (name, is_bare) = (label.spec.name, label.unit.is_empty() && first.is_some());
    if in_hundreds && is_bare && other_in_feet {
        Ok("ft")
    } else if in_hundreds && (is_bare || label.factor() > Some(1.0)) {
        Err(text!(
            "These chainages count in hundreds, as US stations do. Say which unit in the header: Chainage (ft) or Chainage (m).",
            "Estas progresivas cuentan en centenas, como las estaciones de EE. UU. Indique la unidad en el encabezado: Progresiva (ft) o Progresiva (m)."
        ))
    } else if is_bare && other_in_feet && !first.is_some_and(|cell| states_unit(cell)) {
        Err(text!(
            "{other} is in feet, and this column states no unit. Write {name} (ft) or {name} (m).",
            "{other} está en pies y esta columna no indica unidad. Escriba {name} (ft) o {name} (m).",
            name = name,
            other = other.name()
        ))
    } else {
        Ok(&label.unit)
    }
}

/// What settles texts such as 1.250 in a column: the writing of its other numbers, or else their size, or else the
/// file's own mark, or else the field's range.
pub fn decimal_mark(
    cells: &[Option<&Cell>],
    context: &Context,
    of_file: Option<char>,
) -> Option<char> {
    let number = |cell: &&Cell| {
        stored_number(cell)
            .map(|value| Number::Certain { value, decimal_mark: None })
            .or_else(|| written_number(cell))
    };
    let numbers: Vec<Number> = cells.iter().flatten().filter_map(number).collect();
    if numbers.iter().any(|number| number.decimal_mark().is_some()) {
        return common_mark(numbers.into_iter());
    }
    let vote = |number: Number, fits: &dyn Fn(f64) -> bool| match number {
        Number::Either { mark, decimal, grouped } if fits(decimal) != fits(grouped) => {
            Some(if fits(decimal) { mark } else { other_mark(mark) })
        }
        _ => None,
    };
    let agreed = |mut votes: Vec<char>| {
        votes.dedup();
        (votes.len() == 1).then(|| votes[0])
    };
    let by_size = numbers
        .windows(2)
        .flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])])
        .filter_map(|(number, neighbour)| {
            let neighbour = neighbour.value(None)?;
            vote(number, &|value| (0.1..=10.0).contains(&(value / neighbour)))
        });
    let Kind::Number(_, least, most) = context.spec.kind else { return None };
    let by_range = numbers.iter().filter_map(|&number| {
        vote(number, &|value| (least..=most).contains(&(value * context.factor)))
    });
    of_file.or_else(|| agreed(by_size.collect())).or_else(|| agreed(by_range.collect()))
}
