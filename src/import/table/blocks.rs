//! Finding the tables of a sheet, under and beside one another.

use super::roles::{self, Role};
use crate::input::book::{Cell, Row, Sheet};
use crate::input::parse::chainage;
use crate::input::value::{is_numeric, stored_number, written_number};

/// So many headers are tried on a sheet, and so many cells of each.
const MOST_HEADERS: usize = 60;
const MOST_COLUMNS: usize = 100;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: u32,
    pub header: String,
    pub role: Option<Role>,
    /// Its numbers, read roughly: only their order and size matter here.
    pub values: Vec<f64>,
}

pub struct Block<'a> {
    pub sheet: &'a Sheet,
    pub header_row: u32,
    pub columns: Vec<Column>,
    /// Those with a number.
    pub rows: Vec<&'a Row>,
    /// The first row of whatever other table follows it.
    pub next_table: Option<u32>,
}

fn rough(cell: &Cell, sheet: &Sheet) -> Option<f64> {
    let Some(text) = cell.text() else { return stored_number(cell) };
    let written = || {
        written_number(cell).filter(|_| is_numeric(cell))?.value(sheet.decimal_mark.or(Some('.')))
    };
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && sheet.decimal_mark != Some(','))
        .or_else(|| chainage::parse(text).map(|found| found.value))
        .or_else(|| crate::import::plan::sexagesimal(text))
        .or_else(written)
}

fn count_numbers(row: &Row, (first, last): (u32, u32)) -> usize {
    row.cells.iter().filter(|cell| (first..=last).contains(&cell.0) && is_numeric(&cell.1)).count()
}

impl<'a> Block<'a> {
    /// The rows from the one at place `body` down to the next table, in the columns given.
    fn new(sheet: &'a Sheet, header_row: u32, body: usize, mut columns: Vec<Column>) -> Self {
        let span = (
            columns.first().map_or(0, |first| first.index),
            columns.last().map_or(0, |last| last.index),
        );
        let (mut rows, mut next_table) = (Vec::<&Row>::new(), None);
        for row in &sheet.rows[body..] {
            if count_numbers(row, span) > 0 {
                rows.push(row);
                continue;
            }
            // A report repeats its header on each page.
            let texts = columns.iter().filter_map(|column| Some((column, row.text(column.index)?)));
            if !rows.is_empty()
                && texts.filter(|(column, text)| !column.header.contains(text)).count() >= 2
            {
                next_table = Some(row.index);
                break;
            }
        }
        for column in &mut columns {
            column.values =
                rows.iter().filter_map(|row| rough(row.get(column.index)?, sheet)).collect();
        }
        Self { sheet, header_row, columns, rows, next_table }
    }

    /// Whether a column has a number on most rows.
    pub fn is_filled(&self, column: &Column) -> bool {
        column.values.len() >= 2
            && 2 * column.values.len()
                >= self
                    .rows
                    .len()
                    .min(self.columns.iter().map(|column| column.values.len()).max().unwrap_or(0))
    }

    pub fn with_role(&self, role: Role) -> Vec<&Column> {
        self.columns
            .iter()
            .filter(|column| column.role == Some(role) && self.is_filled(column))
            .collect()
    }
}

fn is_sentence(text: &str) -> bool {
    text.ends_with('.')
        && text.split(' ').filter(|word| word.len() > 1 && !word.ends_with('.')).count() > 2
}

/// The headers of a row, with those of the row under it if that has no numbers.
fn headers(top: &Row, below: Option<&Row>) -> Vec<Column> {
    let mut indexes: Vec<u32> = top
        .texts()
        .chain(below.into_iter().flat_map(Row::texts))
        .map(|text| text.0)
        .take(MOST_COLUMNS)
        .collect();
    indexes.sort_unstable();
    indexes.dedup();
    let column = |index: u32| {
        // A heading merged across several columns is stored in the first of them.
        let (lower, upper) = (
            below.and_then(|below| below.text(index)),
            top.texts()
                .take_while(|text| text.0 <= index)
                .last()
                .filter(|_| top.cells.len() > 1 || below.is_none()),
        );
        let header = Vec::from_iter(upper.map(|upper| upper.1).into_iter().chain(lower)).join(" ");
        // A sentence over a header may give its unit, but does not say what the column is.
        let joined = roles::of(&header)
            .filter(|_| lower.is_none() || !upper.is_some_and(|upper| is_sentence(upper.1)));
        Column { index, role: joined.or_else(|| roles::of(lower?)), header, values: Vec::new() }
    };
    indexes.into_iter().map(column).collect()
}

/// Each table that has a header which is understood: every group of columns that stands apart, and all of a row together.
pub fn headed(sheet: &Sheet) -> Vec<Block<'_>> {
    let (mut blocks, mut tried, mut covered) = (Vec::new(), 0, Vec::<(u32, u32)>::new());
    let is_words =
        |row: &Row| row.cells.iter().filter(|cell| !is_numeric(&cell.1)).take(2).count() == 2;
    for (place, row) in sheet.rows.iter().enumerate().filter(|(_, row)| is_words(row)) {
        let is_known = |text: (u32, &str)| {
            !text.1.starts_with(|c: char| c.is_ascii_digit()) && roles::of(text.1).is_some()
        };
        let is_inside = |text: &(u32, &str)| {
            covered.iter().any(|&(column, last_row)| column == text.0 && row.index <= last_row)
        };
        if row
            .texts()
            .take(MOST_COLUMNS)
            .filter(|text| !is_inside(text))
            .filter(|&text| is_known(text))
            .count()
            == 0
        {
            continue;
        }
        let under = sheet.rows.get(place + 1).filter(|below| below.index <= row.index + 2);
        let is_second = |below: &&Row| {
            row.texts().all(|text| below.get(text.0).is_none_or(|cell| !is_numeric(cell)))
        };
        let below = under.filter(is_second);
        let mut columns = headers(row, below);
        columns.retain(|column| row.get(column.index).is_none_or(|cell| !is_numeric(cell)));
        let (body, groups) = (
            place + 1 + usize::from(below.is_some()),
            Vec::from_iter(columns.chunk_by(|a, b| b.index == a.index + 1).map(<[Column]>::to_vec)),
        );
        let whole = (groups.len() > 1).then(|| columns.clone());
        for group in groups
            .into_iter()
            .chain(whole)
            .filter(|group| group.len() > 1 && group.iter().any(|column| column.role.is_some()))
        {
            let block = Block::new(sheet, row.index, body, group);
            if let Some(last) = block
                .rows
                .last()
                .filter(|_| block.columns.iter().filter(|column| column.role.is_some()).count() > 1)
            {
                covered.extend(
                    block
                        .columns
                        .iter()
                        .map(|column| (column.index, last.index))
                        .filter(|_| block.rows[0].index <= row.index + 4),
                );
            }
            blocks.push(block);
        }
        tried += 1;
        if tried == MOST_HEADERS {
            break;
        }
    }
    blocks
}

/// The first table of numbers, under whatever titles it has.
pub fn bare(sheet: &Sheet) -> Option<Block<'_>> {
    let body = sheet.rows.iter().position(|row| count_numbers(row, (0, u32::MAX)) >= 2)?;
    let (first, titles) = (
        &sheet.rows[body],
        body.checked_sub(1).map(|above| &sheet.rows[above]).filter(|row| row.cells.len() >= 2),
    );
    // Spaces may have parted the words of a name. Then only the units can be matched with the columns, by order.
    let is_split = sheet.is_spaced && titles.is_some_and(|row| row.cells.len() > first.cells.len());
    let with_units: Vec<&str> = titles
        .iter()
        .flat_map(|row| row.texts().map(|text| text.1))
        .filter(|text| text.ends_with([')', ']']))
        .collect();
    if is_split && !with_units.is_empty() && with_units.len() != first.cells.len() {
        return None;
    }
    let title = |index: u32| {
        if is_split {
            with_units.get(index as usize).copied()
        } else {
            titles.and_then(|row| row.text(index))
        }
    };
    let column = |&(index, _): &(u32, Cell)| {
        let header = title(index).unwrap_or_default().to_owned();
        Column { index, role: roles::of(&header).filter(|_| !is_split), header, values: Vec::new() }
    };
    Some(Block::new(
        sheet,
        titles.map_or(first.index, |row| row.index),
        body,
        first.cells.iter().take(MOST_COLUMNS).map(column).collect(),
    ))
}
