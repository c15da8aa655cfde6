//! Telling a table's own rows from the notes, subheadings and totals among and under them.

use super::header::Column;
use super::value::{is_blank, is_numeric};
use crate::input::book::{Row, Sheet};
use crate::input::fields::{Kind, Need, Spec};
use crate::input::message::{Messages, Severity};
use crate::input::parse::names;
use crate::text::text;

const SUMS: [&str; 10] =
    ["total", "totals", "totales", "subtotal", "sum", "suma", "sumatoria", "average", "mean", "promedio"];
const SUMMARIES: [&str; 7] = ["max", "min", "count", "length", "longitud", "media", "desnivel"];
/// An incomplete row this far under the table is not part of it.
const FAR_ROWS: u32 = 5;

/// The rows of `body` that hold data. Each other one is reported.
pub fn data_rows<'a>(
    sheet: &Sheet,
    body: &'a [Row],
    columns: &[(&Column, &Spec)],
    messages: &mut Messages,
) -> Vec<&'a Row> {
    let table = Table { columns };
    let last_complete = body.iter().rposition(|row| table.is_complete(row) && !table.is_labelled(row, &SUMS));
    let mut data: Vec<&Row> = Vec::new();
    for (place, row) in body.iter().enumerate() {
        let (filled, numbers) = (table.filled(row).count(), table.numbers(row).count());
        let is_under = last_complete.is_some_and(|last| place > last);
        let gap = data.last().map_or(0, |last| row.index - last.index - 1);
        let is_sum = !data.is_empty()
            && table.is_labelled(row, &SUMS)
            && (is_under || !table.has_required() || !table.is_complete(row));
        let left_out = if filled == 0 {
            continue;
        } else if is_sum || (is_under && table.is_labelled(row, &SUMMARIES)) || table.repeats_header(row) {
            Some(Severity::Note)
        } else if numbers == 0 {
            let has_choice = table.filled(row).any(|(_, spec)| matches!(spec.kind, Kind::Choice(_)) && filled > 1);
            (filled == 1 || (is_under && (gap > 0 || !has_choice)) || (data.is_empty() && !has_choice))
                .then_some(Severity::Note)
        } else if is_under && gap > FAR_ROWS {
            Some(Severity::Note)
        } else {
            (is_under && gap > 0 && filled > numbers).then_some(Severity::Warning)
        };
        match left_out {
            None => data.push(row),
            Some(severity) => messages.add(
                severity,
                table.filled(row).next().map(|(column, _)| sheet.address(row.index, column.index)),
                text!(
                    "This row was taken for a note or a total, and not read.",
                    "Esta fila se tomó por una nota o un total y no se leyó."
                ),
            ),
        }
    }
    data
}

struct Table<'a> {
    columns: &'a [(&'a Column, &'a Spec)],
}

impl Table<'_> {
    fn filled(&self, row: &Row) -> impl Iterator<Item = &(&Column, &Spec)> {
        self.columns.iter().filter(|(column, _)| row.get(column.index).is_some_and(|cell| !is_blank(cell)))
    }

    fn numbers(&self, row: &Row) -> impl Iterator<Item = &(&Column, &Spec)> {
        self.columns
            .iter()
            .filter(|(column, spec)| spec.quantity().is_some() && row.get(column.index).is_some_and(is_numeric))
    }

    fn has_required(&self) -> bool {
        self.columns.iter().any(|(_, spec)| spec.need == Need::Required)
    }

    fn is_complete(&self, row: &Row) -> bool {
        let required = |entry: &&(&Column, &Spec)| entry.1.need == Need::Required;
        self.numbers(row).next().is_some()
            && self.numbers(row).filter(required).count() == self.columns.iter().filter(required).count()
    }

    /// Whether a short label ahead of the row's numbers starts with one of these words.
    fn is_labelled(&self, row: &Row, first_words: &[&str]) -> bool {
        let labels = row.cells.iter().take_while(|cell| !is_numeric(&cell.1)).filter_map(|cell| cell.1.text());
        labels
            .map(names::words)
            .any(|words| words.len() <= 3 && words.first().is_some_and(|first| first_words.contains(&first.as_str())))
    }

    fn repeats_header(&self, row: &Row) -> bool {
        self.columns.iter().filter(|(column, _)| row.text(column.index) == Some(&column.text)).count() >= 2
    }
}
