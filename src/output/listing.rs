//! A table as plain values, for a sheet or for the report.

#[derive(Clone, Debug, Default)]
pub enum Datum {
    #[default]
    Blank,
    Text(String),
    Number(f64),
    /// With its result, which a reader sees until the workbook is recalculated.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Total,
    Chosen,
    Bad,
}

/// A header, and how its column shows its cells.
pub type Column = (String, Show);

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub title: String,
    /// What a reader must know to read it.
    pub notes: Vec<String>,
    pub columns: Vec<Column>,
    pub rows: Vec<(Vec<Datum>, Tone)>,
}

impl Listing {
    pub fn new(title: &str, columns: impl Into<Vec<Column>>) -> Self {
        Self { title: title.to_owned(), columns: columns.into(), ..Self::default() }
    }

    pub fn noted(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn add(&mut self, mut row: Vec<Datum>, tone: Tone) {
        row.resize(self.columns.len(), Datum::Blank);
        self.rows.push((row, tone));
    }

    /// With these rows, and without any column that they all leave blank.
    pub fn of(mut self, rows: impl IntoIterator<Item = Vec<Datum>>) -> Self {
        rows.into_iter().for_each(|row| self.add(row, Tone::Plain));
        self.trimmed()
    }

    pub fn trimmed(mut self) -> Self {
        for column in (0..self.columns.len()).rev() {
            let is_blank = |datum: &Datum| {
                matches!(datum, Datum::Blank)
                    || matches!(datum, Datum::Text(text) if text.is_empty())
            };
            if self.rows.iter().all(|row| is_blank(&row.0[column])) {
                self.columns.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.0.remove(column));
            }
        }
        self
    }
}

impl Datum {
    pub fn value(&self) -> Option<f64> {
        if let Self::Number(value) | Self::Formula(_, value) = self { Some(*value) } else { None }
    }
}
