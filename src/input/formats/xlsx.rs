//! The marks of an xlsx workbook.

use super::marks::{Marks, Merge};
use super::package::{Node, Package, attribute, scan};
use super::{Budget, FileError};
use std::collections::HashMap;
use std::io::BufRead;

/// More uncalculated formulas or merges than this on a sheet are not told apart.
const MOST_MARKS: usize = 3_000_000;

pub struct Index {
    /// Each sheet's part, by name.
    pub paths: HashMap<String, String>,
    /// Whether the file asks to be calculated on opening. The programs that write such files store 0 as a result.
    pub never_calculated: bool,
}

pub fn index(package: &mut Package) -> Result<Index, FileError> {
    let targets = package.relationships("xl/_rels/workbook.xml.rels")?;
    let mut index = Index { paths: HashMap::new(), never_calculated: false };
    scan(package.part("xl/workbook.xml")?, |node| {
        match node {
            Node::Open("sheet", tag) => {
                index.paths.extend(
                    attribute(tag, "name")
                        .zip(attribute(tag, "id").and_then(|id| targets.get(&id).cloned())),
                );
            }
            Node::Open("calcPr", tag) => {
                index.never_calculated = is_true(attribute(tag, "fullCalcOnLoad"))
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(index)
}

pub fn marks(xml: impl BufRead, never_calculated: bool) -> Result<Marks, FileError> {
    let mut marks = Marks::default();
    let (mut row, mut column) = (u32::MAX, u32::MAX);
    let (mut is_formula, mut is_text, mut in_value) = (false, false, false);
    let mut stored: Option<String> = None;
    let mut values = 0;
    scan(xml, |node| {
        match node {
            Node::Open("row", tag) => {
                row = attribute(tag, "r")
                    .and_then(|number| number.parse::<u32>().ok()?.checked_sub(1))
                    .unwrap_or(row.wrapping_add(1));
                column = u32::MAX;
                marks.hidden.extend(is_true(attribute(tag, "hidden")).then_some((row, row)));
            }
            Node::Open("c", tag) => {
                (row, column) = attribute(tag, "r")
                    .and_then(|name| position(&name))
                    .unwrap_or((row, column.wrapping_add(1)));
                (is_formula, is_text, stored) =
                    (false, attribute(tag, "t").is_some_and(|kind| kind == "str"), None);
            }
            Node::Open("col", tag) if is_true(attribute(tag, "hidden")) => {
                let index = |name| attribute(tag, name)?.parse::<u32>().ok()?.checked_sub(1);
                marks.hidden_columns.extend(index("min").zip(index("max")));
            }
            Node::Open("f", _) => is_formula = true,
            Node::Open("v", _) if is_formula => (in_value, stored) = (true, Some(String::new())),
            Node::Text(text) if in_value => {
                stored.iter_mut().for_each(|stored| stored.extend(text.chars().take(2)))
            }
            Node::Close("v") => (in_value, values) = (false, values + 1),
            Node::Close("c") if is_formula => {
                let missing = stored.as_deref().is_none_or(|value| {
                    (value.is_empty() && !is_text) || (value == "0" && never_calculated)
                });
                marks.uncalculated.extend(missing.then_some((row, column)));
            }
            Node::Open("mergeCell", tag) => {
                marks.merges.extend(attribute(tag, "ref").and_then(|range| merge(&range)))
            }
            _ => {}
        }
        let count = marks.uncalculated.len()
            + marks.merges.len()
            + marks.hidden.len()
            + marks.hidden_columns.len();
        if count > MOST_MARKS || values > Budget::MOST_CELLS {
            Err(FileError::TooManyCells)
        } else {
            Ok(())
        }
    })?;
    Ok(marks)
}

fn is_true(value: Option<String>) -> bool {
    matches!(value.as_deref(), Some("1" | "true"))
}

fn merge(range: &str) -> Option<Merge> {
    let (first, last) = range.split_once(':')?;
    let ((first_row, column), (last_row, _)) = (position(first)?, position(last)?);
    Some(Merge { first_row, last_row, column })
}

/// The row and column of a name such as B14.
fn position(name: &str) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(
        name.find(|c: char| !c.is_ascii_uppercase()).filter(|count| (1..=3).contains(count))?,
    );
    let column =
        letters.bytes().fold(0, |column, letter| column * 26 + u32::from(letter - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column - 1))
}
