//! A workbook as bare cells, whatever file it came from. Only filled cells are held.

use super::message::Address;
use std::ops::RangeInclusive;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    /// A number shown as a percentage: 0.1 for 10 %.
    Percent(f64),
    /// A number whose format shows words beside it, which may be its unit.
    Labelled(f64, Arc<str>),
    Text(Box<str>),
    Bool(bool),
    Date,
    /// Such as #DIV/0!.
    Error(Box<str>),
    /// A formula with no stored result.
    Uncalculated,
    /// Merged with the cell above.
    Merged,
}

impl Cell {
    /// None for blank text.
    pub fn from_text(text: &str) -> Option<Self> {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        (!text.is_empty()).then(|| Self::Text(text.into()))
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub index: u32,
    pub hidden: bool,
    /// Each with its column, in rising order.
    pub cells: Vec<(u32, Cell)>,
}

impl Row {
    pub fn get(&self, column: u32) -> Option<&Cell> {
        let found = self.cells.binary_search_by_key(&column, |&(column, _)| column).ok()?;
        let (_, cell) = &self.cells[found];
        Some(cell)
    }

    pub fn text(&self, column: u32) -> Option<&str> {
        self.get(column)?.text()
    }

    /// The cells that hold text, each with its column.
    pub fn texts(&self) -> impl Iterator<Item = (u32, &str)> {
        self.cells.iter().filter_map(|(column, cell)| Some((*column, cell.text()?)))
    }

    pub fn set(&mut self, column: u32, cell: Cell) {
        match self.cells.binary_search_by_key(&column, |&(column, _)| column) {
            Ok(found) => self.cells[found].1 = cell,
            Err(place) => self.cells.insert(place, (column, cell)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: String,
    /// By rising index.
    pub rows: Vec<Row>,
    /// The decimal mark of numbers written as text, where the file itself tells.
    pub decimal_mark: Option<char>,
    /// Whether spaces parted its cells, so that a space inside one shifts the rest of its row.
    pub is_spaced: bool,
    /// Whether it is a table in plain text.
    pub is_text: bool,
    pub hidden: bool,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    /// Whether its cells were left unread, because it has the name of one of a result's sheets.
    pub is_skipped: bool,
}

impl Sheet {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn set(&mut self, row: u32, column: u32, cell: Cell) {
        // Most cells come in order, so the last row is tried before a search.
        let search = match self.rows.last() {
            Some(last) if last.index == row => Ok(self.rows.len() - 1),
            _ => self.rows.binary_search_by_key(&row, |row| row.index),
        };
        let place = match search {
            Ok(found) => found,
            Err(gap) => {
                self.rows.insert(gap, Row { index: row, ..Row::default() });
                gap
            }
        };
        self.rows[place].set(column, cell);
    }

    /// The filled rows from `first` to `last`.
    pub fn rows_between(&mut self, first: u32, last: u32) -> &mut [Row] {
        let start = self.rows.partition_point(|row| row.index < first);
        let end = self.rows.partition_point(|row| row.index <= last);
        &mut self.rows[start..end.max(start)]
    }

    pub fn hides_column(&self, column: u32) -> bool {
        self.hidden_columns.iter().any(|range| range.contains(&column))
    }

    pub fn address(&self, row: u32, column: u32) -> Address {
        Address { sheet: self.name.clone(), row, column }
    }
}
