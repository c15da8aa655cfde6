//! A sheet's marks are what its values do not tell, and calamine does not report: number formats,
//! hidden rows and columns, merged cells, and formulas with no result.

use crate::input::book::{Cell, Sheet};
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Real merges never overlap, and cover far fewer cells than this. It bounds the work on a damaged
/// file whose merges do.
const MOST_MERGED_CELLS: usize = 5_000_000;
/// Each column that is read is looked up among these ranges, so they are kept few.
const MOST_HIDDEN_RANGES: usize = 1000;

/// A cell's row and column, counted from zero. Positions sort as a sheet is read, row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub row: u32,
    pub column: u32,
}

impl Position {
    /// The place from which [`Self::next_in_row`] wraps round to the row's first cell.
    pub fn ahead_of_row(row: u32) -> Self {
        Self { row, column: u32::MAX }
    }

    pub fn next_in_row(self) -> Self {
        Self { column: self.column.wrapping_add(1), ..self }
    }
}

/// How a number is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Look {
    #[default]
    Plain,
    Percent,
    Date,
    /// With these words beside it.
    Labelled(Arc<str>),
}

impl Look {
    /// From a number format's id and, for one that is not built in, its code.
    ///
    /// The ids are those of ECMA-376, 18.8.30. From 27 to 36 and 50 to 58 they are East Asian
    /// dates.
    pub fn of(id: Option<u32>, code: Option<&str>) -> Self {
        match (id, code.filter(|code| !code.is_empty())) {
            (Some(9 | 10), _) => Self::Percent,
            (Some(14..=22 | 45..=47), _) | (Some(27..=36 | 50..=58), None) => Self::Date,
            (_, Some(code)) => Self::of_code(code),
            (_, None) => Self::Plain,
        }
    }

    /// A format with places for digits is a number even if it has a date's letters: `0.0 m`.
    fn of_code(code: &str) -> Self {
        let FormatCode { signs, words } = FormatCode::parse(code);
        let shows_digits = signs.contains(['0', '#', '?']) || signs.contains("general");
        // A comma after the digits shows thousands, so the words are not the stored number's unit.
        let is_scaled = signs.trim_end().ends_with(',');
        if signs.contains('%') {
            Self::Percent
        } else if signs.contains(['d', 'm', 'y', 'h']) && !shows_digits {
            Self::Date
        } else if may_be_unit(&words) && !is_scaled {
            Self::Labelled(words.trim().into())
        } else {
            Self::Plain
        }
    }

    pub fn cell(&self, value: f64) -> Cell {
        match self {
            Self::Plain => Cell::Number(value),
            Self::Percent => Cell::Percent(value),
            Self::Date => Cell::Date,
            Self::Labelled(words) => Cell::Labelled(value, words.clone()),
        }
    }
}

/// The part of a number format that applies to positive numbers.
struct FormatCode {
    /// What says how to show the number, in lower case.
    signs: String,
    /// What is quoted or escaped, and so is shown as it stands.
    words: String,
}

impl FormatCode {
    fn parse(code: &str) -> Self {
        let mut signs = String::new();
        let mut words = String::new();
        let mut chars = code.chars();
        while let Some(c) = chars.next() {
            match c {
                '"' => words.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => words.extend(chars.next()),
                // A colour or a condition.
                '[' => _ = chars.find(|&c| c == ']'),
                // Padding with the next character.
                '_' | '*' => _ = chars.next(),
                ';' => break,
                _ => signs.push(c.to_ascii_lowercase()),
            }
        }
        Self { signs, words }
    }
}

/// Whether what a format shows beside a number could be its unit: words, or the tick of feet or
/// inches.
pub fn may_be_unit(words: &str) -> bool {
    words.contains(char::is_alphabetic) || matches!(words.trim(), "'" | "\"" | "′" | "″" | "”")
}

/// A block of merged cells, by its first column.
#[derive(Clone, Copy, Debug)]
pub struct Merge {
    pub first_row: u32,
    pub last_row: u32,
    pub column: u32,
}

#[derive(Debug, Default)]
pub struct Marks {
    /// Those that are not plain.
    looks: HashMap<Position, Look>,
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    pub uncalculated: Vec<Position>,
    pub merges: Vec<Merge>,
}

impl Marks {
    pub fn set_look(&mut self, position: Position, look: Option<&Look>) {
        if let Some(look) = look
            && *look != Look::Plain
        {
            self.looks.insert(position, look.clone());
        }
    }

    pub fn look(&self, position: Position) -> &Look {
        self.looks.get(&position).unwrap_or(&Look::Plain)
    }

    /// How many there are, looks apart.
    pub fn count(&self) -> usize {
        let hidden = self.hidden_rows.len() + self.hidden_columns.len();
        hidden + self.uncalculated.len() + self.merges.len()
    }

    /// Applies what is hidden and what is merged to a sheet whose cells are in place.
    pub fn apply(&self, sheet: &mut Sheet) {
        sheet.hidden_columns =
            self.hidden_columns.iter().take(MOST_HIDDEN_RANGES).cloned().collect();
        for range in &self.hidden_rows {
            for row in sheet.rows_between(*range.start(), *range.end()) {
                row.hidden = true;
            }
        }
        let mut room = MOST_MERGED_CELLS;
        for merge in &self.merges {
            let rows = sheet.rows_between(merge.first_row, merge.last_row);
            let Some((top, below)) = rows.split_first_mut() else { continue };
            let is_filled = top.index == merge.first_row && top.get(merge.column).is_some();
            if is_filled && below.len() <= room {
                room -= below.len();
                for row in below {
                    row.set(merge.column, Cell::Merged);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_real_percentages_and_dates_count() {
        let looks = [
            "0.0%",
            "0\"%\"",
            "0\\%",
            "0.0 m",
            "dd/mm/yy",
            "[Red]General",
            "d-mmm",
            "0+000",
            "0 \"psi\"",
            "0.0,\" km\"",
        ]
        .map(Look::of_code);
        use Look::*;
        assert_eq!(
            looks,
            [Percent, Plain, Plain, Plain, Date, Plain, Date, Plain, Labelled("psi".into()), Plain]
        );
    }
}
