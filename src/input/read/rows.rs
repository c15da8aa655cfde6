//! Telling a table's own rows from the notes, subheadings and totals among and under them.

use super::columns::FieldColumn;
use super::value::{filled_cell, is_numeric, stored_number};
use crate::input::book::{Row, Sheet};
use crate::input::fields::{Field, Kind};
use crate::input::message::{Messages, Severity};
use crate::input::parse::names::{self, is_among};
use crate::text::text;

/// The label of a total has one of these words, and no others but its companions. So "Total cost"
/// is a total, and "Suma alzada", a lump sum, is not.
const TOTALS: &str = "total|totals|totales|subtotal|sum|suma|sumatoria|average|mean|promedio|\
    media|max|min|count|length|longitud|desnivel";
const COMPANIONS: &str = "sub|grand|general|cost|costs|costo|costos|price|precio|station|estacion|\
    elevation|cota|line|linea|pipe|pipes|tuberia|m|km";
/// An incomplete row this far under the table is not part of it.
const FAR_ROWS: u32 = 5;
/// A spreadsheet's sum and ours differ by no more than this share, from rounding.
const SUM_TOLERANCE: f64 = 1e-9;

enum RowKind {
    Data,
    /// Plainly a note, a subheading or a total.
    Note,
    /// Probably a note, though it could be data with a cell missing.
    DoubtfulNote,
}

/// The rows of `body` that hold data. Each other one is reported.
pub fn data_rows<'a>(
    sheet: &Sheet,
    body: &'a [Row],
    columns: &[FieldColumn],
    messages: &mut Messages,
) -> Vec<&'a Row> {
    let mut sorter = Sorter { columns, data: Vec::new(), last_complete: None };
    let last_complete = body.iter().rfind(|row| sorter.is_complete(row) && !is_labelled_total(row));
    sorter.last_complete = last_complete.map(|row| row.index);

    for row in body {
        let Some(first_filled) = sorter.filled(row).next().map(|first| first.column.index) else {
            continue;
        };
        let cell = || sheet.address(row.index, first_filled);
        let severity = match sorter.kind_of(row) {
            RowKind::Note => Severity::Note,
            RowKind::DoubtfulNote => Severity::Warning,
            RowKind::Data => {
                if sorter.is_stray_component(row) {
                    let warning = text!(
                        "This row stands apart from the table, but was read as a cost of every \
                         station. Delete it if it is a note.",
                        "Esta fila está separada de la tabla, pero se leyó como un costo de cada \
                         estación. Elimínela si es una nota."
                    );
                    messages.warning(cell(), warning);
                }
                sorter.data.push(row);
                continue;
            }
        };
        let message = text!(
            "This row was taken for a note or a total, and not read.",
            "Esta fila se tomó por una nota o un total y no se leyó."
        );
        messages.add(severity, cell(), message);
    }
    sorter.data
}

/// The words of each label ahead of the row's numbers.
fn labels(row: &Row) -> impl Iterator<Item = Vec<String>> {
    let ahead = row.cells.iter().take_while(|(_, cell)| !is_numeric(cell));
    ahead.filter_map(|(_, cell)| cell.text()).map(names::words)
}

fn mentions_total(words: &[String]) -> bool {
    words.iter().any(|word| is_among(TOTALS, word))
}

fn is_labelled_total(row: &Row) -> bool {
    labels(row).any(|words| {
        mentions_total(&words)
            && words.iter().all(|word| is_among(TOTALS, word) || is_among(COMPANIONS, word))
    })
}

/// Sorts a table's rows from the top down.
struct Sorter<'a, 'b> {
    columns: &'b [FieldColumn<'b>],
    /// The rows taken for data so far.
    data: Vec<&'a Row>,
    /// The index of the last row that has every required number. The table surely runs to there.
    last_complete: Option<u32>,
}

impl Sorter<'_, '_> {
    fn kind_of(&self, row: &Row) -> RowKind {
        if self.is_total(row) || self.repeats_header(row) {
            return RowKind::Note;
        }
        let number_count = self.numbers(row).count();
        if number_count == 0 {
            return self.kind_without_numbers(row);
        }
        if !self.is_under_table(row) {
            return RowKind::Data;
        }
        let gap = self.gap_above(row);
        let has_words = self.filled(row).count() > number_count;
        if gap > FAR_ROWS {
            RowKind::Note
        } else if has_words && (gap > 0 || labels(row).any(|words| mentions_total(&words))) {
            RowKind::DoubtfulNote
        } else {
            RowKind::Data
        }
    }

    /// A row with no number is kept only if it looks like data, so that what it lacks is reported.
    fn kind_without_numbers(&self, row: &Row) -> RowKind {
        let is_one_cell = self.filled(row).count() == 1;
        let has_choice = self.filled(row).any(|filled| matches!(filled.spec.kind, Kind::Choice(_)));
        let is_under = self.is_under_table(row);
        let stands_apart = is_under && self.gap_above(row) > 0;
        let is_at_an_end = is_under || self.data.is_empty();
        if is_one_cell || stands_apart || (is_at_an_end && !has_choice) {
            RowKind::Note
        } else {
            RowKind::Data
        }
    }

    /// In the midst of a profile, a complete row is a point whatever its name.
    fn is_total(&self, row: &Row) -> bool {
        let could_be = self.is_under_table(row) || !self.has_required() || !self.is_complete(row);
        !self.data.is_empty() && could_be && (is_labelled_total(row) || self.adds_up(row))
    }

    /// Station costs has no required column, so a note with a number under it looks like a
    /// component.
    fn is_stray_component(&self, row: &Row) -> bool {
        !self.has_required() && self.gap_above(row) > 0 && self.numbers(row).count() == 1
    }

    fn is_under_table(&self, row: &Row) -> bool {
        self.last_complete.is_some_and(|last| row.index > last)
    }

    /// How many rows lie between this one and the last row of data.
    fn gap_above(&self, row: &Row) -> u32 {
        self.data.last().map_or(0, |last| row.index - last.index - 1)
    }

    fn filled(&self, row: &Row) -> impl Iterator<Item = &FieldColumn<'_>> {
        self.columns.iter().filter(|each| filled_cell(row, each.column.index).is_some())
    }

    /// The columns that take a number, and have one in this row.
    fn numbers(&self, row: &Row) -> impl Iterator<Item = &FieldColumn<'_>> {
        self.columns.iter().filter(|each| {
            each.spec.quantity().is_some() && row.get(each.column.index).is_some_and(is_numeric)
        })
    }

    fn has_required(&self) -> bool {
        self.columns.iter().any(|each| each.spec.is_required())
    }

    fn is_complete(&self, row: &Row) -> bool {
        let has = |field: Field| self.numbers(row).any(|each| each.spec.field == field);
        let mut required =
            self.columns.iter().map(|each| each.spec).filter(|spec| spec.is_required());
        self.numbers(row).next().is_some()
            && required.all(|spec| has(spec.field) || spec.stand_in.is_some_and(has))
    }

    /// Whether the row has no name of its own, and only the sums of the amounts above it.
    fn adds_up(&self, row: &Row) -> bool {
        self.data.len() > 1
            && labels(row).all(|words| mentions_total(&words))
            && self.numbers(row).next().is_some()
            && self.numbers(row).all(|column| self.is_sum_of_data(row, column))
    }

    fn is_sum_of_data(&self, row: &Row, of_field: &FieldColumn) -> bool {
        if !matches!(of_field.spec.field, Field::Offtake | Field::Fixed | Field::Coefficient) {
            return false;
        }
        let amount = |row: &Row| stored_number(row.get(of_field.column.index)?);
        let Some(here) = amount(row) else { return false };
        let sum: f64 = self.data.iter().filter_map(|row| amount(row)).sum();
        (here - sum).abs() <= SUM_TOLERANCE * here.abs()
    }

    /// A table that was laid out for printing has its header again on each page.
    fn repeats_header(&self, row: &Row) -> bool {
        let columns = self.columns.iter().map(|each| each.column);
        columns.filter(|column| row.text(column.index) == Some(&column.text)).count() >= 2
    }
}
