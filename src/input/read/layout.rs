//! Finding which columns of a sheet of settings hold the names, the values and the units.

use super::value::is_numeric;
use crate::input::book::{Row, Sheet};
use crate::input::fields::{Label, Names, Part};
use crate::input::parse::names::{self, is_among};
use std::collections::BTreeMap;

// A sheet of settings is far smaller than this, and no more of one is searched.
pub const MOST_ROWS: usize = 2000;
const MOST_TEXTS: usize = 50;

const VALUE_HEADERS: &str = "value|values|valor|valores";
const UNIT_HEADERS: &str = "unit|units|unidad|unidades";

pub struct Layout {
    pub name_column: u32,
    pub value_column: u32,
    pub unit_column: Option<u32>,
    pub header_row: Option<u32>,
    /// How many known settings the column of names has.
    pub known_count: usize,
}

/// A row that heads the column of values, and perhaps that of units.
#[derive(Clone, Copy)]
struct SettingsHeader {
    row: u32,
    value_column: u32,
    unit_column: Option<u32>,
}

pub fn searched_rows(sheet: &Sheet) -> impl Iterator<Item = &Row> {
    sheet.rows.iter().take(MOST_ROWS)
}

/// The settings that a row names, each with its column.
pub fn labels(row: &Row, known: &Names) -> Vec<(u32, Label)> {
    let texts = row.texts().take(MOST_TEXTS);
    texts
        .filter_map(|(column, text)| Some((column, known.identify(Part::Settings, text)?)))
        .collect()
}

/// The setting that a row names in one column.
pub fn label_in(row: &Row, column: u32, known: &Names) -> Option<Label> {
    known.identify(Part::Settings, row.text(column)?)
}

/// None if the sheet has no text.
pub fn find(sheet: &Sheet, known: &Names) -> Option<Layout> {
    let mut counts: BTreeMap<u32, usize> = BTreeMap::new();
    for (column, _) in searched_rows(sheet).flat_map(|row| labels(row, known)) {
        *counts.entry(column).or_default() += 1;
    }
    let known_count = counts.values().copied().max().unwrap_or(0);
    // A sheet whose every name is mistyped is still read, so that each is reported.
    if known_count == 0 {
        for (column, _) in searched_rows(sheet).filter_map(|row| row.texts().next()) {
            *counts.entry(column).or_default() += 1;
        }
    }
    // The names are in the column that has most of them, and in the leftmost of equals.
    let (&name_column, _) = counts.iter().rev().max_by_key(|&(_, count)| count)?;

    let header = header(sheet, name_column, known);
    let value_column = match header {
        Some(header) => header.value_column,
        None => first_column_of_numbers(sheet, name_column, known).unwrap_or(name_column + 1),
    };
    let mut unit_column = header.and_then(|header| header.unit_column).or_else(|| {
        let beside = [value_column + 1, value_column.saturating_sub(1)];
        beside.into_iter().find(|&column| holds_units(sheet, column, name_column, known))
    });
    // With no header, what follows a value is taken for its unit, so that an unknown one is
    // reported.
    if header.is_none() && unit_column.is_none() {
        unit_column = Some(value_column + 1);
    }
    let header_row = header.map(|header| header.row);
    Some(Layout { name_column, value_column, unit_column, header_row, known_count })
}

/// Of the rows above the first setting, the first that heads values and units, or else values
/// alone.
fn header(sheet: &Sheet, name_column: u32, known: &Names) -> Option<SettingsHeader> {
    let mut without_units = None;
    for row in searched_rows(sheet).take_while(|row| label_in(row, name_column, known).is_none()) {
        let headed = |headers: &str| {
            let mut others = row.texts().filter(|&(column, _)| column != name_column);
            others.find(|(_, text)| is_among(headers, &names::key(text))).map(|(column, _)| column)
        };
        let Some(value_column) = headed(VALUE_HEADERS) else { continue };
        let header =
            SettingsHeader { row: row.index, value_column, unit_column: headed(UNIT_HEADERS) };
        if header.unit_column.is_some() {
            return Some(header);
        }
        without_units.get_or_insert(header);
    }
    without_units
}

/// The first column past the names in which a setting has a number.
fn first_column_of_numbers(sheet: &Sheet, name_column: u32, known: &Names) -> Option<u32> {
    searched_rows(sheet)
        .filter(|row| label_in(row, name_column, known).is_some())
        .flat_map(|row| &row.cells)
        .filter(|(column, cell)| *column > name_column && is_numeric(cell))
        .map(|(column, _)| *column)
        .min()
}

/// Whether any setting has one of its own units in the column.
fn holds_units(sheet: &Sheet, column: u32, name_column: u32, known: &Names) -> bool {
    let factor = |row: &Row| {
        let quantity = label_in(row, name_column, known)?.spec.quantity()?;
        quantity.factor(row.text(column)?)
    };
    searched_rows(sheet).any(|row| factor(row).is_some())
}
