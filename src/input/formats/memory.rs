//! A limit on the memory that a workbook's cells take, since a small file can describe millions.

use super::FileError;
use super::marks::Position;
use crate::input::book::{Cell, Sheet};

const MAX_BYTES: usize = 400_000_000;
// Roughly what each takes, with the spare room of its list and the allocator's own share.
const CELL_BYTES: usize = 56;
const TEXT_BYTES: usize = 16;
const ROW_BYTES: usize = 120;
/// Moving this many rows or cells aside is charged as one byte, which bounds the time as well.
const MOVES_PER_BYTE: usize = 16;

pub const MOST_CELLS: usize = MAX_BYTES / CELL_BYTES;

/// Counts what the cells read so far take.
#[derive(Default)]
pub struct CellMemory {
    bytes: usize,
}

impl CellMemory {
    /// Puts a cell in its sheet, and charges for it.
    pub fn place(&mut self, sheet: &mut Sheet, at: Position, cell: Cell) -> Result<(), FileError> {
        let text_bytes = cell.text().map_or(0, |text| text.len() + TEXT_BYTES);
        let bytes = CELL_BYTES + text_bytes + cost_of_making_room(sheet, at);
        sheet.set(at.row, at.column, cell);
        self.charge(bytes)
    }

    pub fn charge_for_sheet(&mut self, name: &str) -> Result<(), FileError> {
        self.charge(ROW_BYTES + name.len())
    }

    pub fn charge(&mut self, bytes: usize) -> Result<(), FileError> {
        self.bytes += bytes;
        if self.bytes > MAX_BYTES { Err(FileError::TooManyCells) } else { Ok(()) }
    }
}

/// Spreadsheet programs write cells in order. One that is out of order must be inserted, which
/// moves those that follow it.
fn cost_of_making_room(sheet: &Sheet, at: Position) -> usize {
    let Some(last_row) = sheet.rows.last() else { return ROW_BYTES };
    if last_row.index < at.row {
        ROW_BYTES
    } else if last_row.index > at.row {
        ROW_BYTES + sheet.rows.len() / MOVES_PER_BYTE
    } else if last_row.cells.last().is_some_and(|&(column, _)| column > at.column) {
        last_row.cells.len() / MOVES_PER_BYTE
    } else {
        0
    }
}
