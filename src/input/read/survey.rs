//! A profile from a bare table, whose columns may have to be told from their numbers.

use super::Reader;
use super::header::{self, Column, Header};
use super::value::{is_numeric, written_number};
use crate::input::book::{Cell, Sheet};
use crate::input::fields::{Field, Part, identify};
use crate::input::inputs::Value;
use crate::input::message::quoted;
use crate::input::parse::{chainage, names};
use crate::text::{Language, Text, Words, text};

/// Headers of columns that are neither distances nor elevations, by how they start.
const OTHER_COLUMNS: [&str; 9] = ["lat", "lon", "lng", "east", "north", "este", "norte", "slope", "pend"];

/// Reads the profile of the first sheet that has one. The result's notes say which columns and units it took.
pub fn read(sheets: &[Sheet], language: Language) -> Reader {
    let mut reader = Reader::default();
    let headed = sheets.iter().find_map(|sheet| {
        Some((sheet, header::find(sheet, Part::Profile).filter(|header| header.is_complete(Part::Profile))?))
    });
    let Some((sheet, mut header)) = headed.or_else(|| sheets.iter().find_map(|sheet| Some((sheet, guess(sheet)?))))
    else {
        reader.messages.error(None, text!(
            "No profile was found: it needs one column of rising distances and one of elevations. Head them Chainage (m) and Elevation (m). A design needs a workbook made from the template.",
            "No se encontró un perfil: hace falta una columna de distancias crecientes y otra de cotas. Titúlelas Progresiva (m) y Cota (m). Para diseñar hace falta un libro hecho con la plantilla."
        ));
        reader.finish(language);
        return reader;
    };
    // In a survey, a column called Station or Pipe is the surveyor's own, and others need not be ours misspelt.
    let is_read = |column: &Column| {
        matches!(column.field(), Some(Field::Point | Field::Chainage | Field::Elevation | Field::Offtake))
    };
    let (read, others): (Vec<Column>, Vec<Column>) = header.columns.into_iter().partition(is_read);
    header.columns = read;
    reader.inputs.profile = reader.table(sheet, Part::Profile, &header);
    if !others.is_empty() {
        let names = others.iter().map(|column| quoted(&column.text)).collect::<Vec<_>>().join(", ");
        reader.messages.note(None, text!("Columns not taken: {names}.", "Columnas no tomadas: {names}."));
    }
    for field in [Field::Chainage, Field::Elevation] {
        if let Some(column) = header.column(field) {
            reader.report_choice(sheet, &header, column, field);
        }
    }
    reader.finish(language);
    reader
}

impl Reader {
    fn report_choice(&mut self, sheet: &Sheet, header: &Header, column: &Column, field: Field) {
        let stated = column.label.as_ref().map_or("", |label| &label.unit);
        let first_cell = sheet.rows[header.body..].iter().find_map(|row| row.text(column.index));
        let cells_say = first_cell.is_some_and(|text| text.contains('+') || text.ends_with(char::is_alphabetic));
        let unit: Text = if cells_say {
            Words("in the units written", "en las unidades escritas").into()
        } else if !stated.is_empty() {
            text!("in {stated}", "en {stated}")
        } else if field == Field::Chainage && self.is_in_kilometres() {
            for point in &mut self.inputs.profile {
                let metres = point.number(field).map(|kilometres| (kilometres * 1e9).round() / 1e6);
                point.set(field, metres.map_or(Value::Unreadable, Value::Number));
            }
            Words(
                "in km, since the line would be too short or too steep in m",
                "en km, pues en m la línea sería demasiado corta o empinada",
            )
            .into()
        } else {
            Words("in m, as no unit is stated", "en m, pues no se indica unidad").into()
        };
        let (number, name) = (
            column.index + 1,
            if column.text.is_empty() { String::new() } else { format!(" ({})", quoted(&column.text)) },
        );
        self.messages.note(
            None,
            text!(
                "{field} was taken from column {number}{name}, {unit}.",
                "{field} se tomó de la columna {number}{name}, {unit}.",
                field = field.name(),
                unit = unit
            ),
        );
    }

    fn is_in_kilometres(&self) -> bool {
        let points: Vec<(f64, f64)> = self
            .inputs
            .profile
            .iter()
            .filter_map(|point| point.number(Field::Chainage).zip(point.number(Field::Elevation)))
            .collect();
        let (length, climb) = points
            .windows(2)
            .fold((0.0, 0.0), |sums, pair| (sums.0 + pair[1].0 - pair[0].0, sums.1 + (pair[1].1 - pair[0].1).abs()));
        length < 2000.0 && (climb > length || (length < 50.0 && points.iter().any(|point| point.0.fract() != 0.0)))
    }
}

/// A column's numbers, read roughly: only their order and size matter here.
struct Series {
    index: u32,
    values: Vec<f64>,
}

impl Series {
    fn range(&self) -> f64 {
        self.values.iter().fold(f64::MIN, |a, &b| a.max(b)) - self.values.iter().fold(f64::MAX, |a, &b| a.min(b))
    }

    /// A few steps back are slips to report later, and no reason to pass over the column.
    fn rises(&self) -> bool {
        self.range() > 0.0 && self.values.windows(2).filter(|pair| pair[1] < pair[0]).count() * 10 < self.values.len()
    }

    fn counts_rows(&self) -> bool {
        self.values.windows(2).all(|pair| pair[1] == pair[0] + 1.0) && self.values[0] <= 1.0
    }

    /// Whether it is another column in other units.
    fn is_multiple_of(&self, other: &Self) -> bool {
        let scale = self.range() / other.range();
        let near = |unit: &f64| (scale / unit - 1.0).abs() < 0.01 || (scale * unit - 1.0).abs() < 0.01;
        [1000.0, 0.3048].iter().any(near)
            && self.values.iter().zip(&other.values).all(|(a, b)| (a - b * scale).abs() <= 0.01 * self.range())
    }

    /// Degrees of latitude or longitude: many decimals, and little change.
    fn is_angle(&self) -> bool {
        self.range() < 2.0
            && self.values.iter().all(|value| value.abs() <= 180.0)
            && self.values.iter().any(|value| ((value * 1e3).round() - value * 1e3).abs() > 1e-6)
    }
}

/// A header for a table whose own is absent or not understood. None unless one choice stands out.
fn guess(sheet: &Sheet) -> Option<Header> {
    let body = sheet.rows.iter().position(|row| row.cells.iter().filter(|cell| is_numeric(&cell.1)).count() >= 2)?;
    let titles = body.checked_sub(1).map(|above| &sheet.rows[above]).filter(|row| row.cells.len() >= 2);
    let title = |index: u32| titles.and_then(|row| row.text(index)).unwrap_or_default();
    let rough = |cell: &Cell| match cell {
        Cell::Number(value) => Some(*value),
        _ if !is_numeric(cell) => None,
        _ => chainage::parse(cell.text()?)
            .map(|found| found.value)
            .or_else(|| written_number(cell)?.value(sheet.decimal_mark.or(Some('.')))),
    };
    let rows = &sheet.rows[body..];
    let series = rows[0]
        .cells
        .iter()
        .take(50)
        .map(|&(index, _)| Series { index, values: rows.iter().filter_map(|row| rough(row.get(index)?)).collect() });
    let mut series: Vec<Series> =
        series.filter(|series| series.values.len() >= 2 && series.values.len() * 2 > rows.len()).collect();
    series.retain(|series| {
        let name = names::key(title(series.index));
        !name
            .split(' ')
            .any(|word| OTHER_COLUMNS.iter().any(|other| word.starts_with(other) && !word.starts_with("longitud")))
    });
    if series.len() > 2 {
        series.retain(|series| !series.is_angle());
    }
    if let Some(counter) = series.iter().position(Series::counts_rows).filter(|_| series.len() > 2) {
        series.remove(counter);
    }

    let named = |field: Field| {
        series.iter().find(|series| {
            identify(Part::Profile, title(series.index))
                .is_some_and(|label| label.spec.field == field && label.rank < 8)
        })
    };
    let named_elevation = named(Field::Elevation);
    // A map coordinate can rise too, but never starts near zero.
    let rising = series.iter().filter(|series| {
        series.rises() && series.values[0] < 1e5 && named_elevation.is_none_or(|named| named.index != series.index)
    });
    let distance = named(Field::Chainage).or(
        rising.max_by(|a, b| (a.values[0] == 0.0).cmp(&(b.values[0] == 0.0)).then(a.range().total_cmp(&b.range())))
    )?;
    let could_be_ground = |series: &&Series| {
        series.index != distance.index
            && !series.is_multiple_of(distance)
            && series.values.iter().all(|value| value.abs() < 30_000.0)
    };
    let elevation = match (named_elevation, &series.iter().filter(could_be_ground).collect::<Vec<_>>()[..]) {
        (Some(named), _) => named,
        (None, [only]) => only,
        _ => return None,
    };
    let column = |series: &Series, field: Field| {
        let (text, name) = (title(series.index), field.name().0);
        let unit = text.rsplit(['(', '[', '_', ' ']).next().unwrap_or_default().trim_end_matches([')', ']']);
        let states_unit = text.contains(['(', '['])
            || field.spec().quantity().is_some_and(|quantity| quantity.factor(unit).is_some());
        Column {
            index: series.index,
            text: text.to_owned(),
            label: identify(Part::Profile, &if states_unit { format!("{name} ({unit})") } else { name.to_owned() }),
        }
    };
    let mut columns = vec![column(distance, Field::Chainage), column(elevation, Field::Elevation)];
    columns.sort_by_key(|column| column.index);
    Some(Header { row: titles.map_or(0, |row| row.index), body, columns })
}
