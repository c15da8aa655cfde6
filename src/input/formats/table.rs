//! A table in plain text: CSV, TSV or spaced, in UTF-8, UTF-16 or Windows-1252.

use super::{Budget, FileError};
use crate::input::book::{Cell, Sheet};
use crate::input::parse::{chainage, number};
use crate::model::MAX_POINTS;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// How many lines are looked at to tell the separator.
const SAMPLE_LINES: usize = 200;

pub fn read(bytes: &[u8], name: &str) -> Result<Sheet, FileError> {
    let text = decoded(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.chars().take(10_000).any(|c| c.is_control() && !c.is_whitespace()) {
        return Err(FileError::NotASpreadsheet);
    }
    if text.lines().count() > 3 * MAX_POINTS {
        return Err(FileError::TooManyLines);
    }
    let sample: Vec<&str> =
        text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE_LINES).collect();
    // The separator that gives most lines two numbers. Of equals the earlier wins: a comma may be a decimal mark.
    let numeric_lines = |separator: Option<u8>| {
        let is_number = |field: &&String| {
            let is_stake = field.split_once('+').is_some_and(|(count, past)| {
                count.parse::<u32>().is_ok() && past.replace(',', ".").parse::<f64>().is_ok()
            });
            let is_unit = |after: &str| after.len() <= 4 && !after.contains([';', '|']);
            is_stake
                || chainage::parse(field).is_some()
                || number::parse(field)
                    .is_some_and(|found| found.before.is_empty() && is_unit(found.after))
        };
        let mut count = 0;
        let _ = split(&sample.join("\n"), separator, |_, fields| {
            count += usize::from(
                fields.iter().filter(is_number).count() >= 2
                    && fields.iter().all(|field| separator.is_some() || !field.ends_with(',')),
            );
            Ok(())
        });
        count
    };
    let separator = [Some(b'\t'), Some(b';'), Some(b'|'), None, Some(b',')]
        .into_iter()
        .rev()
        .max_by_key(|&separator| numeric_lines(separator))
        .flatten();

    let (mut sheet, mut budget) = (
        Sheet { is_spaced: separator.is_none(), is_text: true, ..Sheet::new(name) },
        Budget::default(),
    );
    split(text, separator, |row, fields| {
        let mut cells = fields
            .iter()
            .zip(0..)
            .filter_map(|(field, column)| Some((column, Cell::from_text(field)?)));
        cells.try_for_each(|(column, cell)| budget.place(&mut sheet, row, column, cell))
    })?;
    let bare = |(_, text)| {
        number::parse(text)
            .filter(|found| found.before.is_empty() && found.after.is_empty())
            .map(|found| found.number)
    };
    let shown = number::common_mark(sheet.rows.iter().flat_map(|row| row.texts().filter_map(bare)));
    sheet.decimal_mark = shown.or((separator == Some(b',') && !text.contains('"')).then_some('.'));
    Ok(sheet)
}

pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let zeros_at = |offset: usize| {
        bytes.iter().skip(offset).step_by(2).take(100).filter(|&&byte| byte == 0).count()
    };
    let many = bytes.len().min(200) / 4;
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros_at(1) > many => UTF_16LE,
        None if zeros_at(0) > many => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None => WINDOWS_1252,
    };
    encoding.decode(bytes).0
}

/// Visits each line's number and fields. With no separator, spaces part the fields.
fn split(
    text: &str,
    separator: Option<u8>,
    mut visit: impl FnMut(u32, &[String]) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let Some(separator) = separator else {
        // Where wide gaps part the columns, a single space belongs to a name.
        let mut counts: Vec<usize> = text
            .lines()
            .take(SAMPLE_LINES)
            .map(|line| aligned_fields(line).len())
            .filter(|&count| count > 0)
            .collect();
        counts.sort_unstable();
        let columns = counts.get(counts.len() / 2).filter(|&&count| count >= 2);
        let fields = |line: &str| {
            Some(aligned_fields(line))
                .filter(|fields| Some(&fields.len()) == columns)
                .unwrap_or_else(|| spaced_fields(line))
        };
        return text.lines().zip(0..).try_for_each(|(line, row)| visit(row, &fields(line)));
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    for record in reader.records() {
        let record = record.map_err(FileError::damaged)?;
        // The reader counts a record from the blank lines before it.
        let (line, byte) = record
            .position()
            .map_or((1, 0), |position| (position.line(), position.byte() as usize));
        let blank_lines = text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
        visit(
            (line - 1) as u32 + blank_lines as u32,
            &record.iter().map(str::to_owned).collect::<Vec<_>>(),
        )?;
    }
    Ok(())
}

fn aligned_fields(line: &str) -> Vec<String> {
    let fields =
        line.trim_start_matches('#').split("  ").flat_map(|part| part.split('\t')).map(str::trim);
    fields
        .filter(|field| !field.is_empty())
        .map(|field| field.trim_matches('"').to_owned())
        .collect()
}

/// A unit in brackets stays with the name before it, and a header's leading # is dropped.
fn spaced_fields(line: &str) -> Vec<String> {
    let mut fields: Vec<String> = Vec::new();
    for word in line.trim_start_matches(['#', ' ']).split_whitespace() {
        match fields.last_mut() {
            Some(last) if word.starts_with(['(', '[']) && !last.ends_with([')', ']']) => {
                last.extend([" ", word])
            }
            _ => fields.push(word.trim_matches('"').to_owned()),
        }
    }
    fields
}
