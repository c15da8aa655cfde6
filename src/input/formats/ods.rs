//! OpenDocument spreadsheets. calamine loads these densely, so one far cell can exhaust memory, and it drops the
//! percentages, hidden rows and errors that the format states. The format is simple enough to stream.

use super::marks::{Marks, Merge, may_be_unit};
use super::package::{Node, Package, attribute, scan};
use super::{Budget, FileError};
use crate::input::book::{Cell, Sheet};
use crate::input::parse::number::{self, Number};
use quick_xml::events::BytesStart;
use std::collections::HashSet;
use std::io::BufRead;

/// Excel's own limit on the text of a cell.
const LONGEST_TEXT: usize = 32_767;
const MOST_COLUMNS: u32 = 16_384;

pub fn read(package: &mut Package, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let manifest = package.bytes("meta-inf/manifest.xml").unwrap_or_default();
    if String::from_utf8_lossy(&manifest).contains("encryption-data") {
        return Err(FileError::Password);
    }
    sheets(package.part("content.xml")?, wanted)
}

pub fn sheets(xml: impl BufRead, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let (mut sheets, mut budget) = (Vec::new(), Budget::default());
    let mut table: Option<Table> = None;
    let (mut style, mut hidden_styles, mut afloat) = (None, HashSet::new(), 0_usize);
    scan(xml, |node| {
        match (node, &mut table) {
            // Comments, text boxes and other shapes float over a cell, and are no part of its value.
            (Node::Open(name, tag), _) if afloat > 0 || name == "annotation" || is_shape(tag) => {
                afloat += 1
            }
            (Node::Close(_), _) if afloat > 0 => afloat -= 1,
            _ if afloat > 0 => {}
            (Node::Open("style", tag), None) => style = attribute(tag, "name"),
            (Node::Open("table-properties", tag), None)
                if attribute(tag, "display").is_some_and(|shown| shown == "false") =>
            {
                hidden_styles.extend(style.take());
            }
            (Node::Open("table", tag), None) => {
                let name = attribute(tag, "name").unwrap_or_default();
                let hidden = attribute(tag, "style-name")
                    .is_some_and(|style| hidden_styles.contains(&style));
                budget.bytes += Budget::ROW_BYTES + name.len();
                budget.check()?;
                table = Some(Table {
                    sheet: Sheet { hidden, is_skipped: !wanted(&name), ..Sheet::new(&name) },
                    ..Table::default()
                });
            }
            (Node::Close("table"), Some(done)) => {
                done.marks.apply(&mut done.sheet);
                sheets.extend(table.take().map(|done| done.sheet));
            }
            (node, Some(table)) if !table.sheet.is_skipped => table.visit(node, &mut budget)?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheets)
}

fn is_shape(tag: &BytesStart) -> bool {
    tag.name().prefix().is_some_and(|prefix| matches!(prefix.as_ref(), "draw" | "dr3d"))
}

#[derive(Default)]
struct Table {
    sheet: Sheet,
    marks: Marks,
    row: u32,
    row_repeats: u32,
    column: u32,
    row_cells: Vec<(u32, Cell)>,
    cell: Option<OpenCell>,
}

struct OpenCell {
    /// Known from the attributes, unless it is text.
    value: Option<Cell>,
    is_error: bool,
    repeats: u32,
    text: String,
    in_paragraph: bool,

    has_formula: bool,
    has_result: bool,
}

fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

impl Table {
    fn visit(&mut self, node: Node, budget: &mut Budget) -> Result<(), FileError> {
        match node {
            Node::Open("table-column", tag) => {
                let end = self.column.saturating_add(count(tag, "number-columns-repeated"));
                if attribute(tag, "visibility").is_some_and(|visibility| visibility != "visible")
                    && self.column < MOST_COLUMNS
                {
                    self.marks.hidden_columns.push((self.column, end - 1));
                }
                self.column = end;
            }
            Node::Open("table-row", tag) => {
                (self.row_repeats, self.column) = (count(tag, "number-rows-repeated"), 0);
                if attribute(tag, "visibility").is_some_and(|visibility| visibility != "visible") {
                    self.marks
                        .hidden
                        .push((self.row, self.row.saturating_add(self.row_repeats - 1)));
                }
            }
            Node::Close("table-row") => {
                let end = self.row.saturating_add(self.row_repeats);
                for row in (self.row..end).take_while(|_| !self.row_cells.is_empty()) {
                    self.row_cells.iter().try_for_each(|(column, cell)| {
                        budget.place(&mut self.sheet, row, *column, cell.clone())
                    })?;
                }
                self.row_cells.clear();
                self.row = end;
            }
            Node::Open("covered-table-cell", tag) => {
                self.column = self.column.saturating_add(count(tag, "number-columns-repeated"))
            }
            Node::Open("table-cell", tag) => {
                let last_row = self.row.saturating_add(count(tag, "number-rows-spanned") - 1);
                self.marks.merges.extend((last_row > self.row).then_some(Merge {
                    first_row: self.row,
                    last_row,
                    column: self.column,
                }));
                self.cell = Some(OpenCell::new(tag));
            }
            Node::Close("table-cell") => {
                let Some(open) = self.cell.take() else { return Ok(()) };
                let columns =
                    self.column..self.column.saturating_add(open.repeats).min(MOST_COLUMNS);
                self.column = self.column.saturating_add(open.repeats);
                if let Some(cell) = open.finish() {
                    budget.bytes += columns.len() * cell.text().map_or(0, str::len);
                    budget.check()?;
                    self.row_cells.extend(columns.map(|column| (column, cell.clone())));
                }
            }
            node => self.cell.iter_mut().for_each(|cell| cell.visit(&node)),
        }
        Ok(())
    }
}

impl OpenCell {
    fn new(tag: &BytesStart) -> Self {
        let number = || attribute(tag, "value")?.parse().ok();
        let kind = attribute(tag, "value-type");
        let value = match kind.as_deref() {
            Some("float" | "currency") => number().map(Cell::Number),
            Some("percentage") => number().map(Cell::Percent),
            Some("date" | "time") => Some(Cell::Date),
            Some("boolean") => Some(Cell::Bool(
                attribute(tag, "boolean-value").is_some_and(|value| value == "true"),
            )),
            _ => None,
        };
        // LibreOffice says so in a second value-type, of its own namespace.
        let is_error =
            tag.attributes().with_checks(false).flatten().any(|found| {
                found.key.local_name().as_ref() == "value-type" && found.value == "error"
            });
        let (repeats, has_formula) =
            (count(tag, "number-columns-repeated"), attribute(tag, "formula").is_some());
        Self {
            value,
            is_error,
            repeats,
            text: String::new(),
            in_paragraph: false,

            has_formula,
            has_result: kind.is_some(),
        }
    }

    fn visit(&mut self, node: &Node) {
        match *node {
            _ if self.text.len() > LONGEST_TEXT => {}
            Node::Open("p", _) => (self.in_paragraph, self.has_result) = (true, true),
            Node::Close("p") => {
                self.in_paragraph = false;
                self.text.push('\n');
            }
            Node::Open("s" | "tab" | "line-break", _) => self.text.push(' '),
            Node::Text(text) if self.in_paragraph => {
                self.text.extend(text.chars().take(LONGEST_TEXT))
            }
            _ => {}
        }
    }

    fn finish(self) -> Option<Cell> {
        if self.is_error {
            Some(Cell::Error(self.text.trim().chars().take(20).collect::<String>().into()))
        } else if self.has_formula && !self.has_result {
            Some(Cell::Uncalculated)
        } else {
            // The text is the number as it is shown, with any unit that its format adds.
            let shown = number::parse(self.text.trim()).filter(|shown| may_be_unit(shown.after));
            let is_unscaled = |value: f64, shown: Number| {
                ['.', ',']
                    .iter()
                    .filter_map(|&mark| shown.value(Some(mark)))
                    .any(|shown| (shown - value).abs() <= 0.5)
            };
            match (self.value, shown) {
                (Some(Cell::Number(value)), Some(shown)) if is_unscaled(value, shown.number) => {
                    Some(Cell::Labelled(value, shown.after.into()))
                }
                (value, _) => value.or_else(|| Cell::from_text(&self.text)),
            }
        }
    }
}
