//! Telling the columns of a profile table from their numbers, where its header is absent or not understood.

use super::header::{Column, Header};
use super::value::{is_numeric, stored_number, written_number};
use crate::input::book::{Cell, Sheet};
use crate::input::fields::{Field, Part, identify};
use crate::input::parse::{chainage, names};

/// Headers of columns that are neither distances nor elevations, by how they start.
const OTHER_COLUMNS: [&str; 9] = ["lat", "lon", "lng", "east", "north", "este", "norte", "slope", "pend"];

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

    /// Whether it is the distance from each point to the one before.
    fn is_steps_of(&self, other: &Self) -> bool {
        self.values
            .iter()
            .rev()
            .zip(other.values.windows(2).rev())
            .all(|(step, pair)| (step - (pair[1] - pair[0])).abs() <= 0.02)
    }

    /// Degrees of latitude or longitude: many decimals, and little change.
    fn is_angle(&self) -> bool {
        self.range() < 2.0
            && self.values.iter().all(|value| value.abs() <= 180.0)
            && self.values.iter().any(|value| ((value * 1e3).round() - value * 1e3).abs() > 1e-6)
    }
}

/// None unless one choice stands out.
pub fn guess(sheet: &Sheet) -> Option<Header> {
    let body = sheet.rows.iter().position(|row| row.cells.iter().filter(|cell| is_numeric(&cell.1)).count() >= 2)?;
    let titles = body.checked_sub(1).map(|above| &sheet.rows[above]).filter(|row| row.cells.len() >= 2);
    // Spaces may have parted the words of a name. Then only the units can be matched with the columns, by order.
    let is_split = sheet.is_spaced && titles.is_some_and(|row| row.cells.len() > sheet.rows[body].cells.len());
    let ends_name = |text: &&str| text.ends_with([')', ']']);
    let with_units: Vec<&str> =
        titles.iter().flat_map(|row| row.texts().map(|text| text.1)).filter(ends_name).collect();
    if is_split && !with_units.is_empty() && with_units.len() != sheet.rows[body].cells.len() {
        return None;
    }
    let title = |index: u32| {
        if is_split { with_units.get(index as usize).copied() } else { titles.and_then(|row| row.text(index)) }
            .unwrap_or_default()
    };
    let rough = |cell: &Cell| match cell {
        Cell::Number(_) | Cell::Labelled(..) => stored_number(cell),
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
    let numeric_columns = series.len();
    let field_of = |series: &Series| identify(Part::Profile, title(series.index)).map(|label| label.spec.field);
    series.retain(|series| field_of(series) != Some(Field::Point));
    series.retain(|series| {
        let name = names::key(title(series.index));
        !name
            .split(' ')
            .any(|word| OTHER_COLUMNS.iter().any(|other| word.starts_with(other) && !word.starts_with("longitud")))
    });
    if series.len() > 2 {
        // With a third column for the elevation, X and Y are map coordinates.
        let is_named =
            |series: &Series, axis: &str| names::words(title(series.index)).first().is_some_and(|word| word == axis);
        let has_map = ["x", "y"].iter().all(|axis| series.iter().any(|series| is_named(series, axis)));
        series.retain(|series| !(series.is_angle() || (has_map && (is_named(series, "x") || is_named(series, "y")))));
    }
    // 0, 1, 2… beside one other column may be kilometres; any other such column numbers the points.
    if let Some(counter) =
        series.iter().position(|series| series.counts_rows() && (numeric_columns > 2 || series.values[0] != 0.0))
    {
        series.remove(counter);
    }

    let named = |field: Field| {
        series.iter().find(|series| field_of(series) == Some(field) && names::key(title(series.index)) != "x")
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
            && !series.is_steps_of(distance)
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
    let untaken = rows[0]
        .cells
        .iter()
        .map(|cell| cell.0)
        .filter(|index| ![distance.index, elevation.index].contains(index) && !title(*index).is_empty());
    columns.extend(untaken.map(|index| Column { index, text: title(index).to_owned(), label: None }));
    columns.sort_by_key(|column| column.index);
    Some(Header { row: titles.map_or(0, |row| row.index), body, columns })
}
