//! Telling a table's own rows from the notes, subheadings and totals among and under them.

use super::header::Column;
use super::value::{is_blank, is_numeric, stored_number};
use crate::input::book::{Row, Sheet};
use crate::input::fields::{Field, Kind, Need, Spec};
use crate::input::message::{Messages, Severity};
use crate::input::parse::names::{self, is_among};
use crate::text::text;

/// The label of a total has one of these words, and no others but its companions. "Suma alzada" is no total.
const TOTALS: &str = "total|totals|totales|subtotal|sum|suma|sumatoria|average|mean|promedio|media|max|min|count|length|longitud|desnivel";
const COMPANIONS: &str = "sub|grand|general|cost|costs|costo|costos|price|precio|station|estacion|elevation|cota|line|linea|pipe|pipes|tuberia|m|km";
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
    let last_complete =
        body.iter().rposition(|row| table.is_complete(row) && !is_labelled_total(row));
    let mut data: Vec<&Row> = Vec::new();
    for (place, row) in body.iter().enumerate() {
        let Some(cell) = table.filled(row).next().map(|(column, _)| (row.index, column.index))
        else {
            continue;
        };
        let is_under = last_complete.is_some_and(|last| place > last);
        match table.why_left_out(row, &data, is_under) {
            Some(severity) => {
                let note = text!(
                    "This row was taken for a note or a total, and not read.",
                    "Esta fila se tomó por una nota o un total y no se leyó."
                );
                messages.add(severity, sheet.address(cell.0, cell.1), note);
            }
            None => {
                // Any name with a number makes a component, so a note under that table looks like one.
                if !table.has_required() && gap(&data, row) > 0 && table.numbers(row).count() == 1 {
                    messages.warning(sheet.address(cell.0, cell.1), text!(
                        "This row stands apart from the table, but was read as a cost of every station. Delete it if it is a note.",
                        "Esta fila está separada de la tabla, pero se leyó como un costo de cada estación. Elimínela si es una nota."
                    ));
                }
                data.push(row);
            }
        }
    }
    data
}

/// The rows between this one and the last row of data.
fn gap(data: &[&Row], row: &Row) -> u32 {
    data.last().map_or(0, |last| row.index - last.index - 1)
}

/// The words of each label ahead of the row's numbers.
fn labels(row: &Row) -> impl Iterator<Item = Vec<String>> {
    row.cells
        .iter()
        .take_while(|cell| !is_numeric(&cell.1))
        .filter_map(|cell| cell.1.text())
        .map(names::words)
}

fn is_labelled_total(row: &Row) -> bool {
    labels(row).any(|words| {
        words.iter().any(|word| is_among(TOTALS, word))
            && words.iter().all(|word| is_among(TOTALS, word) || is_among(COMPANIONS, word))
    })
}

struct Table<'a> {
    columns: &'a [(&'a Column, &'a Spec)],
}

impl Table<'_> {
    /// None for a row of data, and otherwise how loudly to say that it is not one.
    fn why_left_out(&self, row: &Row, data: &[&Row], is_under: bool) -> Option<Severity> {
        let (filled, numbers, gap) =
            (self.filled(row).count(), self.numbers(row).count(), gap(data, row));
        // In the midst of a profile, a complete row is a point whatever its name.
        let could_be_total =
            !data.is_empty() && (is_under || !self.has_required() || !self.is_complete(row));
        if (could_be_total && (is_labelled_total(row) || self.adds_up(row, data)))
            || self.repeats_header(row)
        {
            Some(Severity::Note)
        } else if numbers == 0 {
            let has_choice = filled > 1
                && self.filled(row).any(|(_, spec)| matches!(spec.kind, Kind::Choice(_)));
            let is_outside =
                (is_under && gap > 0) || ((is_under || data.is_empty()) && !has_choice);
            (filled == 1 || is_outside).then_some(Severity::Note)
        } else if is_under && gap > FAR_ROWS {
            Some(Severity::Note)
        } else {
            let names_a_total =
                labels(row).any(|words| words.iter().any(|word| is_among(TOTALS, word)));
            (is_under && (gap > 0 || names_a_total) && filled > numbers)
                .then_some(Severity::Warning)
        }
    }

    fn filled(&self, row: &Row) -> impl Iterator<Item = &(&Column, &Spec)> {
        self.columns
            .iter()
            .filter(|(column, _)| row.get(column.index).is_some_and(|cell| !is_blank(cell)))
    }

    fn numbers(&self, row: &Row) -> impl Iterator<Item = &(&Column, &Spec)> {
        self.columns.iter().filter(|(column, spec)| {
            spec.quantity().is_some() && row.get(column.index).is_some_and(is_numeric)
        })
    }

    fn has_required(&self) -> bool {
        self.columns.iter().any(|(_, spec)| spec.need == Need::Required)
    }

    fn is_complete(&self, row: &Row) -> bool {
        let has = |field: Field| self.numbers(row).any(|(_, spec)| spec.field == field);
        let mut required = self.columns.iter().filter(|(_, spec)| spec.need == Need::Required);
        self.numbers(row).next().is_some()
            && required.all(|(_, spec)| has(spec.field) || spec.field.stand_in().is_some_and(has))
    }

    /// Whether the row has no name of its own, and only the sums of the amounts above it.
    fn adds_up(&self, row: &Row, data: &[&Row]) -> bool {
        let is_sum = |(column, spec): &(&Column, &Spec)| {
            let above = || data.iter().filter_map(|row| stored_number(row.get(column.index)?));
            let here = row.get(column.index).and_then(stored_number);
            matches!(spec.field, Field::Offtake | Field::Fixed | Field::Coefficient)
                && here.is_some_and(|here| (here - above().sum::<f64>()).abs() <= 1e-9 * here.abs())
        };
        let unnamed = labels(row).all(|words| words.iter().any(|word| is_among(TOTALS, word)));
        data.len() > 1
            && unnamed
            && self.numbers(row).next().is_some()
            && self.numbers(row).all(is_sum)
    }

    fn repeats_header(&self, row: &Row) -> bool {
        self.columns
            .iter()
            .filter(|(column, _)| row.text(column.index) == Some(&column.text))
            .count()
            >= 2
    }
}
