//! The marks of the two binary formats, xls (BIFF8) and xlsb. Without number formats, 0.5 % would read as 0.005 %.

use super::marks::{Look, Marks, Merge};
use std::collections::HashMap;

fn u16_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u16::from_le_bytes(*data.get(at..)?.first_chunk()?).into())
}

fn u32_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*data.get(at..)?.first_chunk()?))
}

fn utf16(bytes: &[u8]) -> String {
    String::from_utf16_lossy(
        &bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect::<Vec<_>>(),
    )
}

/// The look of each cell style, from the formats' codes and the styles' format ids.
fn looks(codes: &HashMap<u32, String>, styles: &[u32]) -> Vec<Look> {
    let custom: HashMap<u32, Look> =
        codes.iter().map(|(&id, code)| (id, Look::of(Some(id), Some(code)))).collect();
    styles
        .iter()
        .map(|id| custom.get(id).cloned().unwrap_or_else(|| Look::of(Some(*id), None)))
        .collect()
}

/// An xls sheet's marks, and how many cells its used range spans.
#[derive(Default)]
pub struct XlsSheet {
    pub marks: Marks,
    pub extent: usize,
    /// Whether any formula has a result other than empty text, which is what programs that do not calculate store.
    pub has_results: bool,
}

/// The sheets of an xls `Workbook` stream, in the order in which it lists them.
pub fn xls_marks(stream: &[u8]) -> Vec<XlsSheet> {
    const END: u32 = 0x0A;
    const SHEET: u32 = 0x85;
    const STYLE: u32 = 0xE0;
    const FORMAT: u32 = 0x41E;
    let (mut codes, mut styles, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
    for (kind, data) in xls_records(stream).take_while(|record| record.0 != END) {
        match kind {
            SHEET => starts.push(
                u32_at(data, 0).map_or(stream.len(), |start| stream.len().min(start as usize)),
            ),
            STYLE => styles.push(u16_at(data, 2).unwrap_or(0)),
            FORMAT => {
                let text = data.get(5..).unwrap_or_default();
                let wide = data.get(4).is_some_and(|flags| flags & 1 == 1);
                codes.extend(u16_at(data, 0).map(|id| {
                    (
                        id,
                        if wide {
                            utf16(text)
                        } else {
                            text.iter().map(|&byte| char::from(byte)).collect()
                        },
                    )
                }));
            }
            _ => {}
        }
    }
    let looks = looks(&codes, &styles);
    let mut ends = starts.clone();
    ends.sort_unstable();
    // Each stretch of the stream is read once, whatever the list of sheets says.
    let mut unread: HashMap<usize, usize> =
        ends.iter().copied().zip(ends.iter().copied().skip(1).chain([stream.len()])).collect();
    starts
        .iter()
        .map(|start| {
            unread
                .remove(start)
                .map(|end| xls_sheet(&stream[*start..end], &looks))
                .unwrap_or_default()
        })
        .collect()
}

pub fn xls_has_password(stream: &[u8]) -> bool {
    const PASSWORD: u32 = 0x2F;
    xls_records(stream).take(4).any(|record| record.0 == PASSWORD)
}

fn xls_records(mut stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (u16_at(stream, 0)?, u16_at(stream, 2)? as usize);
        let data;
        (data, stream) = stream[4..].split_at_checked(length)?;
        Some((kind, data))
    })
}

fn xls_sheet(stream: &[u8], looks: &[Look]) -> XlsSheet {
    const FORMULA: u32 = 0x06;
    const MANY_NUMBERS: u32 = 0xBD;
    const MERGES: u32 = 0xE5;
    const LABEL: u32 = 0xFD;
    const NUMBER: u32 = 0x203;
    const ROW: u32 = 0x208;
    const COLUMNS: u32 = 0x7D;
    const SHORT_NUMBER: u32 = 0x27E;
    let (mut marks, mut has_results) = (Marks::default(), false);
    let (mut last_row, mut last_column) = (0, 0);
    for (kind, data) in xls_records(stream) {
        let (Some(row), Some(column)) = (u16_at(data, 0), u16_at(data, 2)) else { continue };
        match kind {
            FORMULA | NUMBER | SHORT_NUMBER | MANY_NUMBERS | LABEL => {
                if kind == FORMULA {
                    let is_empty = data.get(6) == Some(&3) && u16_at(data, 12) == Some(0xFFFF);
                    let may_give_empty = data
                        .get(22..)
                        .is_some_and(|tokens| tokens.windows(2).any(|token| token == [0x17, 0]));
                    has_results |= !is_empty;
                    marks
                        .uncalculated
                        .extend((is_empty && !may_give_empty).then_some((row, column)));
                }
                let count = if kind == MANY_NUMBERS { data.len().saturating_sub(6) / 6 } else { 1 };
                for (index, column) in (column..).take(count).enumerate() {
                    marks.set_look(
                        row,
                        column,
                        u16_at(data, 4 + 6 * index).and_then(|style| looks.get(style as usize)),
                    );
                    (last_row, last_column) = (last_row.max(row), last_column.max(column));
                }
            }
            ROW if data.get(12).is_some_and(|flags| flags & 0x20 != 0) => {
                marks.hidden.push((row, row))
            }
            COLUMNS if data.get(8).is_some_and(|flags| flags & 1 == 1) => {
                marks.hidden_columns.push((row, column))
            }
            MERGES => {
                let merge = |range: &[u8]| {
                    Some(Merge {
                        first_row: u16_at(range, 0)?,
                        last_row: u16_at(range, 2)?,
                        column: u16_at(range, 4)?,
                    })
                };
                marks.merges.extend(data[2..].chunks(8).filter_map(merge));
            }
            _ => {}
        }
    }
    XlsSheet { marks, has_results, extent: (last_row as usize + 1) * (last_column as usize + 1) }
}

fn xlsb_records(mut stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    fn number(stream: &mut &[u8], most_bytes: usize) -> Option<u32> {
        let length = stream.iter().take(most_bytes).position(|byte| byte & 0x80 == 0)? + 1;
        let bytes;
        (bytes, *stream) = stream.split_at(length);
        Some(bytes.iter().rev().fold(0, |value, byte| value << 7 | u32::from(byte & 0x7F)))
    }
    std::iter::from_fn(move || {
        let (kind, length) = (number(&mut stream, 2)?, number(&mut stream, 4)?);
        let data;
        (data, stream) = stream.split_at_checked(length as usize)?;
        Some((kind, data))
    })
}

/// A counted string, and what follows it.
fn xlsb_string(data: &[u8]) -> Option<(String, &[u8])> {
    let (text, rest) =
        data.get(4..)?.split_at_checked((u32_at(data, 0)? as usize).checked_mul(2)?)?;
    Some((utf16(text), rest))
}

/// The id of each sheet's relationship, by the sheet's name, from `workbook.bin`.
pub fn xlsb_sheets(workbook: &[u8]) -> HashMap<String, String> {
    const SHEET: u32 = 156;
    let sheet = |(_, data): (u32, &[u8])| {
        let (id, rest) = xlsb_string(data.get(8..)?)?;
        Some((xlsb_string(rest)?.0, id))
    };
    xlsb_records(workbook).filter(|record| record.0 == SHEET).filter_map(sheet).collect()
}

/// The look of each cell style, from `styles.bin`.
pub fn xlsb_styles(part: &[u8]) -> Vec<Look> {
    const FORMAT: u32 = 44;
    const STYLE: u32 = 47;
    const CELL_STYLES_BEGIN: u32 = 617;
    const CELL_STYLES_END: u32 = 618;
    let (mut codes, mut styles, mut in_cell_styles) = (HashMap::new(), Vec::new(), false);
    for (kind, data) in xlsb_records(part) {
        match kind {
            FORMAT => codes.extend(
                u16_at(data, 0).zip(data.get(2..).and_then(xlsb_string).map(|found| found.0)),
            ),
            CELL_STYLES_BEGIN | CELL_STYLES_END => in_cell_styles = kind == CELL_STYLES_BEGIN,
            STYLE if in_cell_styles => styles.push(u16_at(data, 2).unwrap_or(0)),
            _ => {}
        }
    }
    looks(&codes, &styles)
}

pub fn xlsb_marks(sheet: &[u8], looks: &[Look]) -> Marks {
    const ROW: u32 = 0;
    const ROUNDED_NUMBER: u32 = 2;
    const NUMBER: u32 = 5;
    const FORMULA: u32 = 9;
    // A short cell has no column of its own: it follows the cell before.
    const SHORT_ROUNDED_NUMBER: u32 = 13;
    const SHORT_NUMBER: u32 = 16;
    const COLUMNS: u32 = 60;
    const MERGE: u32 = 176;
    let (mut marks, mut row, mut column) = (Marks::default(), 0, u32::MAX);
    for (kind, data) in xlsb_records(sheet) {
        let (Some(first), second) = (u32_at(data, 0), u32_at(data, 4).unwrap_or(0)) else {
            continue;
        };
        column = match kind {
            ROW => u32::MAX,
            1..=11 | 62 => first,
            12..=18 => column.wrapping_add(1),
            _ => column,
        };
        match kind {
            ROW => {
                row = first;
                marks.hidden.extend(
                    data.get(11).is_some_and(|flags| flags & 0x10 != 0).then_some((row, row)),
                );
            }
            COLUMNS if data.get(16).is_some_and(|flags| flags & 1 == 1) => {
                marks.hidden_columns.push((first, second))
            }
            SHORT_ROUNDED_NUMBER | SHORT_NUMBER => {
                marks.set_look(row, column, looks.get((first & 0xFF_FFFF) as usize))
            }
            ROUNDED_NUMBER | NUMBER | FORMULA => {
                marks.set_look(row, column, looks.get((second & 0xFF_FFFF) as usize))
            }
            MERGE => marks.merges.extend(u32_at(data, 8).map(|column| Merge {
                first_row: first,
                last_row: second,
                column,
            })),
            _ => {}
        }
    }
    marks
}
