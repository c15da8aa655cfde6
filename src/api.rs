//! The library's public face. It speaks in the names of the workbook, so that a new input needs no
//! new function.

use crate::budget::Budget;
use crate::input::book::{Cell, Sheet};
use crate::input::fields::{FORMAT_VERSION, Field, Part, identify};
use crate::input::message::Messages;
use crate::input::{self, Accepted, Rejected};
use crate::output::json::{Document, Section, Station, Tank, Valve};
use crate::output::{file, result};
use crate::report::Report;
use crate::solve::Status;
use crate::text::{Language, text};
use std::fmt;
use std::path::Path;

// A draft is a workbook in memory, laid out in the simplest way.
const HEADER_ROW: u32 = 0;
const SETTING_NAME_COLUMN: u32 = 0;

/// What a cell holds: a number in the input's standard unit, or text such as `"300 L/s"` or `"wet
/// well"`.
#[derive(Clone, Debug)]
pub struct Value(Option<Cell>);

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self(Some(Cell::Number(number)))
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        f64::from(number).into()
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self(Cell::from_text(text))
    }
}

/// A problem being put together in code, as a workbook would be filled in.
///
/// Names are those of the template, in either language. Nothing is checked until [`Draft::build`].
#[derive(Clone, Debug)]
pub struct Draft {
    /// In the order of [`Part::ALL`]; each has its header in the first row.
    sheets: [Sheet; Part::ALL.len()],
}

/// The row just added to one of a [`Draft`]'s tables.
#[derive(Debug)]
pub struct Row<'a> {
    sheet: &'a mut Sheet,
    index: u32,
}

impl Row<'_> {
    /// Fills one more column of the row, such as `"Offtake (L/s)"` or `"Rating"`.
    pub fn with(self, column: &str, value: impl Into<Value>) -> Self {
        let Value(cell) = value.into();
        if let (Some(name), Some(cell)) = (Cell::from_text(column), cell) {
            let place = self.place_of(column.trim());
            self.sheet.set(HEADER_ROW, place, name);
            self.sheet.set(self.index, place, cell);
        }
        self
    }

    /// The column that has this header, or else the first free one.
    fn place_of(&self, name: &str) -> u32 {
        let Some(header) = self.sheet.rows.first().filter(|row| row.index == HEADER_ROW) else {
            return 0;
        };
        match header.texts().find(|&(_, text)| text == name) {
            Some((column, _)) => column,
            None => header.cells.len() as u32,
        }
    }
}

impl Default for Draft {
    fn default() -> Self {
        Self::new()
    }
}

impl Draft {
    /// A draft with no settings, points or pipes.
    pub fn new() -> Self {
        Self { sheets: Part::ALL.map(|part| Sheet::new(part.name().0)) }
    }

    fn new_row(&mut self, part: Part) -> Row<'_> {
        let sheet = &mut self.sheets[part as usize];
        Row { index: sheet.rows.last().map_or(HEADER_ROW + 1, |last| last.index + 1), sheet }
    }

    /// Gives a row of Settings or Costs, in place of any given before under the same spelling.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> &mut Self {
        let rows = &mut self.sheets[Part::Settings as usize].rows;
        rows.retain(|row| {
            row.index == HEADER_ROW || row.text(SETTING_NAME_COLUMN) != Some(name.trim())
        });
        self.new_row(Part::Settings).with("Setting", name).with("Value", value);
        self
    }

    /// Adds the next point of the profile, in metres.
    pub fn point(&mut self, chainage: f64, elevation: f64) -> Row<'_> {
        self.new_row(Part::Profile)
            .with(Field::Chainage.name().0, chainage)
            .with(Field::Elevation.name().0, elevation)
    }

    /// Adds a pipe to the catalogue, with its inner diameter in millimetres and its price per
    /// metre.
    pub fn pipe(&mut self, name: &str, inner_diameter: f64, price: f64) -> Row<'_> {
        self.new_row(Part::Catalogue)
            .with(Field::Pipe.name().0, name)
            .with(Field::InnerDiameter.name().0, inner_diameter)
            .with(Field::Price.name().0, price)
    }

    /// Adds a component of the station costs, with its fixed price.
    pub fn station_cost(&mut self, component: &str, fixed: f64) -> Row<'_> {
        self.new_row(Part::StationCosts)
            .with(Field::Component.name().0, component)
            .with(Field::Fixed.name().0, fixed)
    }

    /// Adds the next year of a demand that grows, to be given a `"Demand (L/s)"` or a
    /// `"Population"`.
    pub fn year(&mut self, year: f64) -> Row<'_> {
        self.new_row(Part::Demand).with(Field::Year.name().0, year)
    }

    /// Checks the draft as a workbook is checked.
    ///
    /// # Errors
    ///
    /// Lists every problem. A name that is not an input is one, though a workbook may have such
    /// columns.
    pub fn build(&self) -> Result<Problem, Error> {
        let mut unknown = Messages::default();
        for (part, sheet) in Part::ALL.into_iter().zip(&self.sheets) {
            for name in typed_names(sheet, part) {
                if identify(part, name).is_none() {
                    let problem = text!(
                        "{name:?} is not an input of {sheet}.",
                        "{name:?} no es un dato de {sheet}.",
                        sheet = part.name()
                    );
                    unknown.error(None, problem);
                }
            }
        }
        if unknown.has_errors() {
            return Err(Rejected { language: Language::English, messages: unknown }.into());
        }
        let version = [(Field::FormatVersion, input::inputs::Value::Number(FORMAT_VERSION))];
        Ok(Problem(input::accept(&self.sheets, &version, Language::English)?))
    }
}

/// The headers of a draft's table, or the names of its settings.
fn typed_names(sheet: &Sheet, part: Part) -> Vec<&str> {
    let Some((header, rows)) = sheet.rows.split_first() else { return Vec::new() };
    if part.is_table() {
        header.texts().map(|(_, text)| text).collect()
    } else {
        rows.iter().filter_map(|row| row.text(SETTING_NAME_COLUMN)).collect()
    }
}

/// A checked problem, ready to solve.
#[derive(Clone, Debug)]
pub struct Problem(Accepted);

impl Problem {
    /// Reads a workbook.
    ///
    /// # Errors
    ///
    /// Lists every problem in the file, each with its cell.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let sheets =
            input::open(path.as_ref(), Language::English)?.into_workbook(Language::English)?;
        Ok(Self(input::accept(&sheets, &[], Language::English)?))
    }

    /// Solves it by its `Method`. That no design exists is a [`Status`], not an error.
    ///
    /// # Errors
    ///
    /// If the problem is past a limit of size, or its method cannot honour one of its inputs.
    pub fn solve(&self) -> Result<Solution, Error> {
        let Self(accepted) = self;
        let budget = Budget::new(accepted.problem.options.time_limit);
        let report = Report::new(accepted.clone(), &budget)?;
        Ok(Solution { document: Document::new(&report), report })
    }
}

/// A solved problem. Where it has no design, its costs are `None` and its lists are empty.
#[derive(Clone, Debug)]
pub struct Solution {
    report: Report,
    document: Document,
}

impl Solution {
    /// Whether there is a design, whether it is within its limits, and whether it is proven the
    /// cheapest.
    pub fn status(&self) -> Status {
        self.report.status()
    }

    /// The design's annual cost.
    pub fn annual_cost(&self) -> Option<f64> {
        self.document.annual_cost
    }

    /// An annual cost that no design within the limits can beat. The paper's method gives none.
    pub fn lower_bound(&self) -> Option<f64> {
        self.document.lower_bound
    }

    /// The sections, from source to delivery.
    pub fn sections(&self) -> &[Section] {
        &self.document.sections
    }

    /// The pump stations.
    pub fn stations(&self) -> &[Station] {
        &self.document.stations
    }

    /// The break tanks.
    pub fn tanks(&self) -> &[Tank] {
        &self.document.tanks
    }

    /// The reducing valves.
    pub fn valves(&self) -> &[Valve] {
        &self.document.valves
    }

    /// Why there is no design or which limits it breaks, then any warnings. They are for people,
    /// and may be reworded.
    pub fn warnings(&self) -> &[String] {
        &self.document.warnings
    }

    /// Writes the result workbook, in place of any file of that name. This runs the studies, unless
    /// `Studies` is no.
    ///
    /// # Errors
    ///
    /// If the file cannot be written; no part of it is then left behind.
    pub fn write_workbook(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut report = self.report.clone();
        let budget = Budget::new(report.seconds_left);
        report.study(&budget);
        let bytes = result::workbook(&report, &budget).map_err(|error| Error(error.to_string()))?;
        file::replace(path.as_ref(), &bytes)
            .map_err(|error| Error(error.text().get(self.report.language()).to_owned()))
    }
}

/// What went wrong and what to do, one problem to a line.
#[derive(Clone, Debug)]
pub struct Error(String);

impl From<Rejected> for Error {
    fn from(rejected: Rejected) -> Self {
        let messages = rejected.messages.list();
        let lines: Vec<String> =
            messages.iter().map(|message| message.line(rejected.language)).collect();
        Self(lines.join("\n"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
