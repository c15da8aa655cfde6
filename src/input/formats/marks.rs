//! What a value alone does not tell, and calamine does not report: formats, hidden rows, merges, missing results.

use crate::input::book::{Cell, Sheet};
use std::collections::HashMap;
use std::sync::Arc;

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
    pub fn of(id: Option<u32>, code: Option<&str>) -> Self {
        match (id, code.filter(|code| !code.is_empty())) {
            (Some(9 | 10), _) => Self::Percent,
            (Some(14..=22 | 45..=47), _) | (Some(27..=36 | 50..=58), None) => Self::Date,
            (_, Some(code)) => Self::of_code(code),
            (_, None) => Self::Plain,
        }
    }

    /// Quoted and escaped signs do not count, and a format with digits is a number even if a unit follows: `0.0 m`.
    fn of_code(code: &str) -> Self {
        let (mut signs, mut words, mut chars) = (String::new(), String::new(), code.chars());
        while let Some(c) = chars.next() {
            match c {
                '"' => words.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => words.extend(chars.next()),
                '[' => _ = chars.find(|&c| c == ']'),
                '_' | '*' => _ = chars.next(),
                ';' => break,
                _ => signs.push(c.to_ascii_lowercase()),
            }
        }
        // A comma after the digits shows thousands, so the words are not the unit of the stored number.
        let is_scaled = signs.trim_end().ends_with(',');
        if signs.contains('%') {
            Self::Percent
        } else if signs.contains(['d', 'm', 'y', 'h'])
            && !signs.contains(['0', '#', '?'])
            && !signs.contains("general")
        {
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

/// Whether what a format shows beside a number could be its unit: words, or the tick of feet or inches.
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
    /// By row and column, where not plain.
    pub looks: HashMap<(u32, u32), Look>,
    /// Ranges of rows.
    pub hidden: Vec<(u32, u32)>,
    pub hidden_columns: Vec<(u32, u32)>,
    pub uncalculated: Vec<(u32, u32)>,
    pub merges: Vec<Merge>,
}

impl Marks {
    pub fn set_look(&mut self, row: u32, column: u32, look: Option<&Look>) {
        if let Some(look) = look.filter(|&look| *look != Look::Plain) {
            self.looks.insert((row, column), look.clone());
        }
    }

    pub fn look(&self, row: u32, column: u32) -> &Look {
        self.looks.get(&(row, column)).unwrap_or(&Look::Plain)
    }

    /// Applies the hidden rows and the merges to a sheet whose cells are in place.
    pub fn apply(&self, sheet: &mut Sheet) {
        // Real merges never overlap. This bounds the work on a file whose merges do.
        let mut room: usize = 5_000_000;
        sheet.hidden_columns = self.hidden_columns.iter().copied().take(1000).collect();
        for &(first, last) in &self.hidden {
            sheet.rows_between(first, last).iter_mut().for_each(|row| row.hidden = true);
        }
        for merge in &self.merges {
            let Some((top, below)) =
                sheet.rows_between(merge.first_row, merge.last_row).split_first_mut()
            else {
                continue;
            };
            if top.index == merge.first_row
                && top.get(merge.column).is_some()
                && below.len() <= room
            {
                room -= below.len();
                below.iter_mut().for_each(|row| row.set(merge.column, Cell::Merged));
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
