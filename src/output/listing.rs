//! A table as plain values, for a sheet or for the report.

/// What one cell holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Datum {
    #[default]
    Blank,
    Text(String),
    Number(f64),
    /// A formula with its result, which a reader sees until the workbook is recalculated.
    Formula(String, f64),
}

impl From<f64> for Datum {
    /// An infinite number stands for no limit, and is left blank.
    fn from(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::Blank }
    }
}

impl From<usize> for Datum {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Datum {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Datum {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Self>> From<Option<T>> for Datum {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

/// A row of data from values of mixed types.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::output::listing::Datum::from($value)),*] };
}
pub(crate) use row;

/// How a column shows its cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Show {
    Text,
    Decimals(usize),
    /// A fraction as a percentage.
    Percent(usize),
    /// Metres as 3+100.
    Chainage(usize),
}

pub const MONEY: Show = Show::Decimals(0);

/// How a row stands out from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Total,
    Chosen,
    Caution,
    Bad,
}

/// The header of a column, and how the column shows its cells.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnHeader {
    pub text: String,
    pub show: Show,
}

impl ColumnHeader {
    pub fn new(text: impl Into<String>, show: Show) -> Self {
        Self { text: text.into(), show }
    }
}

#[derive(Clone, Debug)]
pub struct ListingRow {
    /// One for each of the listing's columns.
    pub data: Vec<Datum>,
    pub tone: Tone,
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub title: String,
    /// What a reader must know to read it.
    pub notes: Vec<String>,
    pub columns: Vec<ColumnHeader>,
    pub rows: Vec<ListingRow>,
}

impl Listing {
    pub fn new(title: &str, columns: impl Into<Vec<ColumnHeader>>) -> Self {
        Self { title: title.to_owned(), columns: columns.into(), ..Self::default() }
    }

    pub fn noted(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds a row. Any cells that it lacks at its end are blank.
    pub fn add(&mut self, mut data: Vec<Datum>, tone: Tone) {
        data.resize(self.columns.len(), Datum::Blank);
        self.rows.push(ListingRow { data, tone });
    }

    /// Adds these rows, and then drops each column that is blank in every row.
    pub fn of(mut self, rows: impl IntoIterator<Item = Vec<Datum>>) -> Self {
        for row in rows {
            self.add(row, Tone::Plain);
        }
        self.trimmed()
    }

    /// Drops each column that is blank in every row.
    pub fn trimmed(mut self) -> Self {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row.data[column].is_blank()) {
                self.columns.remove(column);
                for row in &mut self.rows {
                    row.data.remove(column);
                }
            }
        }
        self
    }
}

impl Datum {
    /// The number that it shows, if it shows one.
    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Formula(_, value) => Some(*value),
            Self::Blank | Self::Text(_) => None,
        }
    }

    fn is_blank(&self) -> bool {
        match self {
            Self::Blank => true,
            Self::Text(text) => text.is_empty(),
            Self::Number(_) | Self::Formula(..) => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listing(headers: [&str; 4]) -> Listing {
        Listing::new("", headers.map(|header| ColumnHeader::new(header, Show::Text)))
    }

    #[test]
    fn no_limit_and_no_value_are_blank() {
        for datum in row![f64::INFINITY, f64::NAN, None::<f64>] {
            assert_eq!(datum, Datum::Blank);
        }
    }

    #[test]
    fn columns_that_no_row_fills_are_dropped_but_zeros_stay() {
        let rows = [row!["Steel", "", 0.0], row!["PVC", None::<f64>]];
        let listing = listing(["Pipe", "Note", "Length", "Rating"]).of(rows);
        let headers: Vec<&str> = listing.columns.iter().map(|column| &*column.text).collect();
        assert_eq!(headers, ["Pipe", "Length"]);
        assert_eq!(listing.rows[0].data, row!["Steel", 0.0]);
        assert_eq!(listing.rows[1].data, row!["PVC", Datum::Blank]);
    }
}
