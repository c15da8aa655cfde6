//! The marks of an xlsx workbook, from a scan of its XML.

use super::FileError;
use super::marks::{Marks, Merge, Position};
use super::memory::MOST_CELLS;
use super::package::{Node, Package, attribute, scan};
use quick_xml::events::BytesStart;
use std::collections::HashMap;
use std::io::BufRead;

/// A sheet with more marks than this is refused, since each takes memory.
const MOST_MARKS: usize = 3_000_000;

/// What `workbook.xml` says of the whole workbook.
pub struct Index {
    /// Each sheet's part, by name.
    pub paths: HashMap<String, String>,
    /// Whether the file asks to be calculated on opening. The programs that write such files store
    /// 0 as the result of every formula.
    pub never_calculated: bool,
}

pub fn index(package: &mut Package) -> Result<Index, FileError> {
    let targets = package.relationships("xl/_rels/workbook.xml.rels")?;
    let mut index = Index { paths: HashMap::new(), never_calculated: false };
    scan(package.part("xl/workbook.xml")?, |node| {
        match node {
            Node::Open("sheet", tag) => {
                if let Some(name) = attribute(tag, "name")
                    && let Some(path) = attribute(tag, "id").and_then(|id| targets.get(&id))
                {
                    index.paths.insert(name, path.clone());
                }
            }
            Node::Open("calcPr", tag) => index.never_calculated = is_true(tag, "fullCalcOnLoad"),
            _ => {}
        }
        Ok(())
    })?;
    Ok(index)
}

pub fn marks(xml: impl BufRead, never_calculated: bool) -> Result<Marks, FileError> {
    let mut scanner = Scanner {
        never_calculated,
        marks: Marks::default(),
        // A row need not give its number. This one wraps round, so that the first is row 0.
        position: Position::ahead_of_row(u32::MAX),
        cell: OpenCell::default(),
        in_result: false,
        value_count: 0,
    };
    scan(xml, |node| {
        scanner.visit(node);
        if scanner.marks.count() > MOST_MARKS || scanner.value_count > MOST_CELLS {
            return Err(FileError::TooManyCells);
        }
        Ok(())
    })?;
    Ok(scanner.marks)
}

/// Follows a sheet's XML, in which `c` is a cell, `f` its formula and `v` its value.
struct Scanner {
    never_calculated: bool,
    marks: Marks,
    position: Position,
    cell: OpenCell,
    /// Whether the scan is inside the stored result of a formula.
    in_result: bool,
    value_count: usize,
}

#[derive(Default)]
struct OpenCell {
    has_formula: bool,
    result_is_text: bool,
    /// The start of the formula's stored result, which is enough to tell "" and "0" from the rest.
    result: Option<String>,
}

impl Scanner {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Open("row", tag) => {
                let row = index_in(tag, "r").unwrap_or(self.position.row.wrapping_add(1));
                self.position = Position::ahead_of_row(row);
                if is_true(tag, "hidden") {
                    self.marks.hidden_rows.push(row..=row);
                }
            }
            Node::Open("col", tag) if is_true(tag, "hidden") => {
                if let (Some(first), Some(last)) = (index_in(tag, "min"), index_in(tag, "max")) {
                    self.marks.hidden_columns.push(first..=last);
                }
            }
            Node::Open("c", tag) => {
                let named = attribute(tag, "r").and_then(|name| position(&name));
                self.position = named.unwrap_or(self.position.next_in_row());
                let result_is_text = attribute(tag, "t").is_some_and(|kind| kind == "str");
                self.cell = OpenCell { result_is_text, ..OpenCell::default() };
            }
            Node::Open("f", _) => self.cell.has_formula = true,
            Node::Open("v", _) if self.cell.has_formula => {
                self.in_result = true;
                self.cell.result = Some(String::new());
            }
            Node::Text(text) if self.in_result => {
                if let Some(result) = &mut self.cell.result {
                    result.extend(text.chars().take(2));
                }
            }
            Node::Close("v") => {
                self.in_result = false;
                self.value_count += 1;
            }
            Node::Close("c") if self.cell.has_formula && self.lacks_result() => {
                self.marks.uncalculated.push(self.position);
            }
            Node::Open("mergeCell", tag) => {
                if let Some(merge) = attribute(tag, "ref").and_then(|range| merge(&range)) {
                    self.marks.merges.push(merge);
                }
            }
            _ => {}
        }
    }

    fn lacks_result(&self) -> bool {
        match self.cell.result.as_deref() {
            None => true,
            Some("") => !self.cell.result_is_text,
            Some("0") => self.never_calculated,
            Some(_) => false,
        }
    }
}

fn is_true(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

/// An attribute that counts from one, as an index that counts from zero.
fn index_in(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse::<u32>().ok()?.checked_sub(1)
}

/// From a range such as B14:C16.
fn merge(range: &str) -> Option<Merge> {
    let (first, last) = range.split_once(':')?;
    let first = position(first)?;
    let last = position(last)?;
    Some(Merge { first_row: first.row, last_row: last.row, column: first.column })
}

/// From a name such as B14, which has one to three letters.
fn position(name: &str) -> Option<Position> {
    let letter_count = name.find(|c: char| !c.is_ascii_uppercase())?;
    if !(1..=3).contains(&letter_count) {
        return None;
    }
    let (letters, digits) = name.split_at(letter_count);
    let mut column = 0;
    for letter in letters.bytes() {
        column = column * 26 + u32::from(letter - b'A') + 1;
    }
    let row = digits.parse::<u32>().ok()?.checked_sub(1)?;
    Some(Position { row, column: column - 1 })
}
