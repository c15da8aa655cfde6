//! The marks of an xlsb workbook. Record numbers and offsets are those of Microsoft's
//! specification [MS-XLSB], section 2.4.

use super::binary::{Record, Styles, has_flag, u16_at, u32_at, utf16};
use super::marks::{Look, Marks, Merge, Position};
use std::collections::HashMap;

// The records of workbook.bin and styles.bin.
const SHEET: u32 = 156;
const FORMAT: u32 = 44;
const STYLE: u32 = 47;
const CELL_STYLES_BEGIN: u32 = 617;
const CELL_STYLES_END: u32 = 618;

// The records of a sheet. A short cell has no column of its own: it follows the cell before.
const ROW: u32 = 0;
const FIRST_CELL: u32 = 1;
const ROUNDED_NUMBER: u32 = 2;
const NUMBER: u32 = 5;
const FORMULA: u32 = 9;
const LAST_CELL: u32 = 11;
const FIRST_SHORT_CELL: u32 = 12;
const SHORT_ROUNDED_NUMBER: u32 = 13;
const SHORT_NUMBER: u32 = 16;
const LAST_SHORT_CELL: u32 = 18;
const COLUMNS: u32 = 60;
const RICH_TEXT: u32 = 62;
const MERGE: u32 = 176;

const HIDDEN_ROW_FLAG: u8 = 0x10;
const HIDDEN_COLUMN_FLAG: u8 = 0x01;
/// A cell's style takes the low three bytes of its word.
const STYLE_BITS: u32 = 0xFF_FFFF;

/// A record is its kind, its length and its data.
fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let kind = take_number(&mut stream, 2)?;
        let length = take_number(&mut stream, 4)?;
        let (data, rest) = stream.split_at_checked(length as usize)?;
        stream = rest;
        Some(Record { kind, data })
    })
}

/// A number of seven bits to the byte, lowest first. A byte's top bit says that more follow.
fn take_number(stream: &mut &[u8], most_bytes: usize) -> Option<u32> {
    let length = stream.iter().take(most_bytes).position(|byte| byte & 0x80 == 0)? + 1;
    let (bytes, rest) = stream.split_at(length);
    *stream = rest;
    Some(bytes.iter().rev().fold(0, |value, byte| value << 7 | u32::from(byte & 0x7F)))
}

/// A string that starts with its count of UTF-16 units, and the data that follow it.
fn string(data: &[u8]) -> Option<(String, &[u8])> {
    let length = (u32_at(data, 0)? as usize).checked_mul(2)?;
    let (text, rest) = data.get(4..)?.split_at_checked(length)?;
    Some((utf16(text), rest))
}

/// The id of each sheet's relationship, by the sheet's name, from `workbook.bin`.
pub fn relationship_ids(workbook: &[u8]) -> HashMap<String, String> {
    let mut ids = HashMap::new();
    for record in records(workbook) {
        if record.kind == SHEET
            && let Some((id, rest)) = record.data.get(8..).and_then(string)
            && let Some((name, _)) = string(rest)
        {
            ids.insert(name, id);
        }
    }
    ids
}

/// The look of each cell style, from `styles.bin`.
pub fn looks(part: &[u8]) -> Vec<Look> {
    let mut styles = Styles::default();
    let mut in_cell_styles = false;
    for Record { kind, data } in records(part) {
        match kind {
            FORMAT => {
                if let Some(id) = u16_at(data, 0)
                    && let Some((code, _)) = data.get(2..).and_then(string)
                {
                    styles.codes.insert(id, code);
                }
            }
            CELL_STYLES_BEGIN => in_cell_styles = true,
            CELL_STYLES_END => in_cell_styles = false,
            STYLE if in_cell_styles => styles.format_ids.push(u16_at(data, 2).unwrap_or(0)),
            _ => {}
        }
    }
    styles.looks()
}

pub fn marks(sheet: &[u8], looks: &[Look]) -> Marks {
    let look = |word: u32| looks.get((word & STYLE_BITS) as usize);
    let mut marks = Marks::default();
    let mut position = Position::ahead_of_row(0);
    for Record { kind, data } in records(sheet) {
        let Some(first) = u32_at(data, 0) else { continue };
        let second = u32_at(data, 4).unwrap_or(0);
        match kind {
            ROW => position = Position::ahead_of_row(first),
            FIRST_CELL..=LAST_CELL | RICH_TEXT => position.column = first,
            FIRST_SHORT_CELL..=LAST_SHORT_CELL => position = position.next_in_row(),
            _ => {}
        }
        match kind {
            ROW if has_flag(data, 11, HIDDEN_ROW_FLAG) => marks.hidden_rows.push(first..=first),
            COLUMNS if has_flag(data, 16, HIDDEN_COLUMN_FLAG) => {
                marks.hidden_columns.push(first..=second);
            }
            SHORT_ROUNDED_NUMBER | SHORT_NUMBER => marks.set_look(position, look(first)),
            ROUNDED_NUMBER | NUMBER | FORMULA => marks.set_look(position, look(second)),
            MERGE => {
                if let Some(column) = u32_at(data, 8) {
                    marks.merges.push(Merge { first_row: first, last_row: second, column });
                }
            }
            _ => {}
        }
    }
    marks
}
