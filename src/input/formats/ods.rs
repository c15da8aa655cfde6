//! OpenDocument spreadsheets, with a streaming reader of our own.
//!
//! calamine takes memory for every blank cell of these, so one far cell can exhaust it. It also
//! drops the percentages, hidden rows and errors that the format states.

use super::FileError;
use super::marks::{Marks, Merge, Position, may_be_unit};
use super::memory::CellMemory;
use super::package::{Node, Package, attribute, scan};
use crate::input::book::{Cell, Sheet};
use crate::input::parse::number::{self, Number};
use quick_xml::events::BytesStart;
use std::collections::HashSet;
use std::io::BufRead;

// Excel's own limits on the text of a cell and on the width of a sheet.
const LONGEST_TEXT: usize = 32_767;
const MOST_COLUMNS: u32 = 16_384;
/// Enough for the name of any error, such as #DIV/0!.
const LONGEST_ERROR: usize = 20;

pub fn read(package: &mut Package, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let manifest = package.bytes("meta-inf/manifest.xml").unwrap_or_default();
    if String::from_utf8_lossy(&manifest).contains("encryption-data") {
        return Err(FileError::Password);
    }
    sheets(package.part("content.xml")?, wanted)
}

pub fn sheets(xml: impl BufRead, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let mut document = Document::default();
    scan(xml, |node| document.visit(node, wanted))?;
    Ok(document.sheets)
}

/// What has been read of `content.xml`.
#[derive(Default)]
struct Document {
    sheets: Vec<Sheet>,
    memory: CellMemory,
    /// The sheet that is open, which the format calls a table.
    table: Option<Table>,
    /// The name of the last style that was opened.
    style: Option<String>,
    /// The styles that hide a sheet.
    hidden_styles: HashSet<String>,
    /// How deep the scan is inside a comment or a shape. Their text is no part of a cell's value.
    floating_depth: usize,
}

impl Document {
    fn visit(&mut self, node: Node, wanted: &dyn Fn(&str) -> bool) -> Result<(), FileError> {
        if self.floating_depth > 0 || opens_floating_object(&node) {
            match node {
                Node::Open(..) => self.floating_depth += 1,
                Node::Close(_) => self.floating_depth -= 1,
                Node::Text(_) => {}
            }
            return Ok(());
        }
        let Some(table) = &mut self.table else { return self.visit_between_tables(node, wanted) };
        if let Node::Close("table") = node {
            table.marks.apply(&mut table.sheet);
            self.sheets.push(std::mem::take(&mut table.sheet));
            self.table = None;
        } else if !table.sheet.is_skipped {
            table.visit(node, &mut self.memory)?;
        }
        Ok(())
    }

    fn visit_between_tables(
        &mut self,
        node: Node,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<(), FileError> {
        match node {
            Node::Open("style", tag) => self.style = attribute(tag, "name"),
            Node::Open("table-properties", tag) => {
                if attribute(tag, "display").as_deref() == Some("false")
                    && let Some(style) = self.style.take()
                {
                    self.hidden_styles.insert(style);
                }
            }
            Node::Open("table", tag) => {
                let name = attribute(tag, "name").unwrap_or_default();
                self.memory.charge_for_sheet(&name)?;
                let style = attribute(tag, "style-name");
                let mut sheet = Sheet::new(&name);
                sheet.hidden = style.is_some_and(|style| self.hidden_styles.contains(&style));
                sheet.is_skipped = !wanted(&name);
                self.table = Some(Table { sheet, ..Table::default() });
            }
            _ => {}
        }
        Ok(())
    }
}

fn opens_floating_object(node: &Node) -> bool {
    let Node::Open(name, tag) = node else { return false };
    let is_shape =
        tag.name().prefix().is_some_and(|prefix| matches!(prefix.as_ref(), "draw" | "dr3d"));
    *name == "annotation" || is_shape
}

/// An attribute that says how often something repeats, which is at least once.
fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

fn is_hidden(tag: &BytesStart) -> bool {
    attribute(tag, "visibility").is_some_and(|visibility| visibility != "visible")
}

/// A sheet being read. The format writes a run of equal rows, or of equal cells, only once.
#[derive(Default)]
struct Table {
    sheet: Sheet,
    marks: Marks,
    row: u32,
    row_repeats: u32,
    column: u32,
    /// The filled cells of the open row, each with its column.
    row_cells: Vec<(u32, Cell)>,
    cell: Option<OpenCell>,
}

impl Table {
    fn visit(&mut self, node: Node, memory: &mut CellMemory) -> Result<(), FileError> {
        match node {
            Node::Open("table-column", tag) => {
                let end = self.column.saturating_add(count(tag, "number-columns-repeated"));
                if is_hidden(tag) && self.column < MOST_COLUMNS {
                    self.marks.hidden_columns.push(self.column..=end - 1);
                }
                self.column = end;
            }
            Node::Open("table-row", tag) => {
                self.row_repeats = count(tag, "number-rows-repeated");
                self.column = 0;
                if is_hidden(tag) {
                    let last = self.row.saturating_add(self.row_repeats - 1);
                    self.marks.hidden_rows.push(self.row..=last);
                }
            }
            Node::Close("table-row") => self.close_row(memory)?,
            Node::Open("covered-table-cell", tag) => {
                self.column = self.column.saturating_add(count(tag, "number-columns-repeated"));
            }
            Node::Open("table-cell", tag) => {
                let last_row = self.row.saturating_add(count(tag, "number-rows-spanned") - 1);
                if last_row > self.row {
                    let merge = Merge { first_row: self.row, last_row, column: self.column };
                    self.marks.merges.push(merge);
                }
                self.cell = Some(OpenCell::new(tag));
            }
            Node::Close("table-cell") => self.close_cell(memory)?,
            other => {
                if let Some(cell) = &mut self.cell {
                    cell.visit(&other);
                }
            }
        }
        Ok(())
    }

    fn close_row(&mut self, memory: &mut CellMemory) -> Result<(), FileError> {
        let end = self.row.saturating_add(self.row_repeats);
        // A sheet usually ends with a million repeats of an empty row, which are not walked.
        if !self.row_cells.is_empty() {
            for row in self.row..end {
                for (column, cell) in &self.row_cells {
                    let position = Position { row, column: *column };
                    memory.place(&mut self.sheet, position, cell.clone())?;
                }
            }
        }
        self.row_cells.clear();
        self.row = end;
        Ok(())
    }

    fn close_cell(&mut self, memory: &mut CellMemory) -> Result<(), FileError> {
        let Some(open) = self.cell.take() else { return Ok(()) };
        let end = self.column.saturating_add(open.repeats);
        let columns = self.column..end.min(MOST_COLUMNS);
        self.column = end;
        if let Some(cell) = open.finish() {
            memory.charge(columns.len() * cell.text().map_or(0, str::len))?;
            for column in columns {
                self.row_cells.push((column, cell.clone()));
            }
        }
        Ok(())
    }
}

struct OpenCell {
    /// Known from the attributes, unless it is text.
    value: Option<Cell>,
    is_error: bool,
    repeats: u32,
    /// The cell as it is shown.
    text: String,
    in_paragraph: bool,
    has_formula: bool,
    has_result: bool,
}

impl OpenCell {
    fn new(tag: &BytesStart) -> Self {
        let number = || attribute(tag, "value")?.parse().ok();
        let kind = attribute(tag, "value-type");
        let value = match kind.as_deref() {
            Some("float" | "currency") => number().map(Cell::Number),
            Some("percentage") => number().map(Cell::Percent),
            Some("date" | "time") => Some(Cell::Date),
            Some("boolean") => {
                Some(Cell::Bool(attribute(tag, "boolean-value").as_deref() == Some("true")))
            }
            _ => None,
        };
        Self {
            value,
            is_error: is_error(tag),
            repeats: count(tag, "number-columns-repeated"),
            text: String::new(),
            in_paragraph: false,
            has_formula: attribute(tag, "formula").is_some(),
            has_result: kind.is_some(),
        }
    }

    fn visit(&mut self, node: &Node) {
        if self.text.len() > LONGEST_TEXT {
            return;
        }
        match *node {
            Node::Open("p", _) => {
                self.in_paragraph = true;
                self.has_result = true;
            }
            Node::Close("p") => {
                self.in_paragraph = false;
                self.text.push('\n');
            }
            Node::Open("s" | "tab" | "line-break", _) => self.text.push(' '),
            Node::Text(text) if self.in_paragraph => {
                self.text.extend(text.chars().take(LONGEST_TEXT));
            }
            _ => {}
        }
    }

    fn finish(self) -> Option<Cell> {
        if self.is_error {
            let name: String = self.text.trim().chars().take(LONGEST_ERROR).collect();
            return Some(Cell::Error(name.into()));
        }
        if self.has_formula && !self.has_result {
            return Some(Cell::Uncalculated);
        }
        // The text of a number includes any unit that its format adds.
        if let Some(Cell::Number(value)) = self.value
            && let Some(shown) = number::parse(self.text.trim())
            && may_be_unit(shown.after)
            && is_shown_unscaled(value, shown.number)
        {
            return Some(Cell::Labelled(value, shown.after.into()));
        }
        self.value.or_else(|| Cell::from_text(&self.text))
    }
}

/// LibreOffice marks an error in a second `value-type`, of its own namespace.
fn is_error(tag: &BytesStart) -> bool {
    let mut attributes = tag.attributes();
    let mut attributes = attributes.with_checks(false).flatten();
    attributes
        .any(|found| found.key.local_name().as_ref() == "value-type" && found.value == "error")
}

/// Whether the number shown is the stored one but for rounding, and not, say, its thousands.
fn is_shown_unscaled(stored: f64, shown: Number) -> bool {
    let mut readings = ['.', ','].into_iter().filter_map(|mark| shown.value(Some(mark)));
    readings.any(|reading| (reading - stored).abs() <= 0.5)
}
