//! The marks of an xls workbook (BIFF8). Record numbers and offsets are those of Microsoft's
//! specification [MS-XLS], section 2.4.

use super::binary::{Record, Styles, has_flag, u16_at, u32_at, utf16};
use super::marks::{Look, Marks, Merge, Position};
use std::collections::HashMap;

// The records of the workbook as a whole.
const END: u32 = 0x0A;
const PASSWORD: u32 = 0x2F;
const SHEET: u32 = 0x85;
const STYLE: u32 = 0xE0;
const FORMAT: u32 = 0x41E;

// The records of a sheet.
const FORMULA: u32 = 0x06;
const COLUMNS: u32 = 0x7D;
const MANY_NUMBERS: u32 = 0xBD;
const MERGES: u32 = 0xE5;
const LABEL: u32 = 0xFD;
const NUMBER: u32 = 0x203;
const ROW: u32 = 0x208;
const SHORT_NUMBER: u32 = 0x27E;

const HIDDEN_ROW_FLAG: u8 = 0x20;
const HIDDEN_COLUMN_FLAG: u8 = 0x01;
const UTF16_FLAG: u8 = 0x01;
/// The token of a formula for the text "".
const EMPTY_TEXT_TOKEN: [u8; 2] = [0x17, 0];

#[derive(Default)]
pub struct Scanned {
    pub marks: Marks,
    /// How many cells the sheet's used range spans.
    pub extent: usize,
    /// Whether any formula has a result other than empty text. Programs that do not calculate
    /// store empty text for every formula.
    pub has_results: bool,
}

/// The record that marks encryption comes among the first few of the stream.
pub fn has_password(stream: &[u8]) -> bool {
    records(stream).take(4).any(|record| record.kind == PASSWORD)
}

/// The sheets of a `Workbook` stream, in the order in which it lists them.
pub fn sheets(stream: &[u8]) -> Vec<Scanned> {
    let mut styles = Styles::default();
    let mut starts = Vec::new();
    for Record { kind, data } in records(stream) {
        match kind {
            END => break,
            SHEET => {
                let start = u32_at(data, 0).map_or(stream.len(), |start| start as usize);
                starts.push(start.min(stream.len()));
            }
            STYLE => styles.format_ids.push(u16_at(data, 2).unwrap_or(0)),
            FORMAT => {
                if let Some(id) = u16_at(data, 0) {
                    styles.codes.insert(id, format_code(data));
                }
            }
            _ => {}
        }
    }
    let looks = styles.looks();

    // A damaged file may list one sheet many times, so each stretch is scanned only once.
    let mut unread = ends_by_start(&starts, stream.len());
    let mut sheets = Vec::new();
    for start in starts {
        sheets.push(match unread.remove(&start) {
            Some(end) => sheet(&stream[start..end], &looks),
            None => Scanned::default(),
        });
    }
    sheets
}

/// Each sheet ends where the next one in the stream starts.
fn ends_by_start(starts: &[usize], stream_length: usize) -> HashMap<usize, usize> {
    let mut bounds = starts.to_vec();
    bounds.sort_unstable();
    bounds.push(stream_length);
    bounds.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

fn format_code(data: &[u8]) -> String {
    let text = data.get(5..).unwrap_or_default();
    if has_flag(data, 4, UTF16_FLAG) {
        utf16(text)
    } else {
        text.iter().map(|&byte| char::from(byte)).collect()
    }
}

/// A record is two bytes of kind, two of length, and its data.
fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let kind = u16_at(stream, 0)?;
        let length = u16_at(stream, 2)? as usize;
        let (data, rest) = stream[4..].split_at_checked(length)?;
        stream = rest;
        Some(Record { kind, data })
    })
}

fn sheet(stream: &[u8], looks: &[Look]) -> Scanned {
    let mut marks = Marks::default();
    let mut has_results = false;
    let mut last = Position { row: 0, column: 0 };
    for Record { kind, data } in records(stream) {
        let (Some(first), Some(second)) = (u16_at(data, 0), u16_at(data, 2)) else { continue };
        match kind {
            FORMULA | NUMBER | SHORT_NUMBER | MANY_NUMBERS | LABEL => {
                let start = Position { row: first, column: second };
                if kind == FORMULA {
                    if !result_is_empty_text(data) {
                        has_results = true;
                    } else if !may_give_empty_text(data) {
                        marks.uncalculated.push(start);
                    }
                }
                // In a run of numbers, each takes six bytes, of which the first two are its style.
                let count = if kind == MANY_NUMBERS { data.len().saturating_sub(6) / 6 } else { 1 };
                for index in 0..count {
                    let position = Position { column: start.column + index as u32, ..start };
                    let style = u16_at(data, 4 + 6 * index);
                    marks.set_look(position, style.and_then(|style| looks.get(style as usize)));
                    last.row = last.row.max(position.row);
                    last.column = last.column.max(position.column);
                }
            }
            ROW if has_flag(data, 12, HIDDEN_ROW_FLAG) => marks.hidden_rows.push(first..=first),
            COLUMNS if has_flag(data, 8, HIDDEN_COLUMN_FLAG) => {
                marks.hidden_columns.push(first..=second);
            }
            MERGES => marks.merges.extend(data[2..].chunks(8).filter_map(merge)),
            _ => {}
        }
    }
    let extent = (last.row as usize + 1) * (last.column as usize + 1);
    Scanned { marks, extent, has_results }
}

/// A result that is not a number ends in 0xFFFF, and starts with 3 if it is empty text.
fn result_is_empty_text(formula: &[u8]) -> bool {
    formula.get(6) == Some(&3) && u16_at(formula, 12) == Some(0xFFFF)
}

fn may_give_empty_text(formula: &[u8]) -> bool {
    let tokens = formula.get(22..).unwrap_or_default();
    tokens.windows(2).any(|token| token == EMPTY_TEXT_TOKEN)
}

fn merge(range: &[u8]) -> Option<Merge> {
    Some(Merge {
        first_row: u16_at(range, 0)?,
        last_row: u16_at(range, 2)?,
        column: u16_at(range, 4)?,
    })
}
