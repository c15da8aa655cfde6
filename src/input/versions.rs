//! Keeps a new name from changing what the user's own row, column or sheet means.
//!
//! A user of an earlier release may have added a column such as "Lining" for their own notes. From
//! version 3, a name is not read in a workbook that states an older version. Every other name is
//! read. If that fails, the workbook is read again without some of the names that it may be older
//! than. In each case the user is told. Each field's entry in [`super::fields`] says which version
//! brought it.

use super::book::{Row, Sheet};
use super::fields::{Field, Names, Part, Spec, identify};
use super::inputs::Value;
use super::read::Reader;
use super::read::value::stored_number;
use crate::text::text;

// The setting is looked for only where a sheet of settings could have it.
const ROWS_SEARCHED: usize = 2000;
const TEXTS_SEARCHED: usize = 10;
/// Each try reads the whole workbook again, so only this many names are left out one at a time.
const MOST_SINGLE_TRIES: usize = 12;

/// The format version that a workbook states.
pub fn stated(sheets: &[Sheet]) -> Option<f64> {
    sheets.iter().flat_map(|sheet| sheet.rows.iter().take(ROWS_SEARCHED)).find_map(stated_in_row)
}

fn stated_in_row(row: &Row) -> Option<f64> {
    let (name_column, _) =
        row.texts().take(TEXTS_SEARCHED).find(|(_, text)| names_version(text))?;
    let mut beyond = row.cells.iter().filter(|(column, _)| *column > name_column);
    beyond.find_map(|(_, cell)| stored_number(cell).or_else(|| cell.text()?.parse().ok()))
}

fn names_version(text: &str) -> bool {
    // The first test is much the quicker, and spares nearly every cell the second.
    text.to_lowercase().contains("versi")
        && identify(Part::Settings, text).is_some_and(|label| label.field() == Field::FormatVersion)
}

/// Warns of each name that is newer than the version which the workbook states.
pub fn warn_of_newer_names(reader: &mut Reader) {
    if let Some(stated) = reader.names.stated {
        warn_of_names_not_read(reader, stated);
        warn_of_names_that_count(reader, stated);
    }
}

fn warn_of_names_not_read(reader: &mut Reader, stated: f64) {
    let mark = reader.inputs.mention(Field::FormatVersion);
    for (field, cell) in &reader.too_new {
        let since = field.spec().since.number();
        let warning = text!(
            "{name} is not read: it came with format version {since}, and this workbook has \
             version {stated}. To make it count, set {mark} to {since}.",
            "{name} no se lee: llegó con la versión de formato {since} y este libro tiene la \
             {stated}. Para que cuente, ponga {mark} en {since}.",
            name = field.name(),
            mark = mark.clone()
        );
        reader.messages.warning(cell.clone(), warning);
    }
}

fn warn_of_names_that_count(reader: &mut Reader, stated: f64) {
    let mark = reader.inputs.mention(Field::FormatVersion);
    for part in Part::ALL {
        let fields = part.fields().iter().map(|spec| spec.field);
        let newer =
            fields.filter(|field| reader.met.contains(field) && reader.names.predates(*field));
        for field in newer {
            let Some(cell) = reader.inputs.place(field) else { continue };
            let since = field.spec().since.number();
            let name = if part.is_extra() {
                text!("The sheet {sheet}", "La hoja {sheet}", sheet = part.name())
            } else {
                field.name().into()
            };
            let warning = text!(
                "{name} counts as an input, though it came with format version {since} and this \
                 workbook has version {stated}. If it is a note of your own, rename it; otherwise \
                 set {mark} to {since}.",
                "{name} cuenta como dato, aunque llegó con la versión de formato {since} y este \
                 libro tiene la {stated}. Si es una anotación suya, cámbiele el nombre; si no, \
                 ponga {mark} en {since}.",
                name = name,
                mark = mark.clone()
            );
            reader.messages.warning(cell, warning);
            // One warning stands for all the columns of an optional sheet.
            if part.is_extra() {
                break;
            }
        }
    }
}

/// The sets of fields to try without, after a reading that failed: each doubtful one that it met
/// alone, and then all the doubtful ones together.
pub fn sets_to_leave_out(failed: &Reader, names: &Names) -> Vec<Vec<Field>> {
    let mut doubtful = Vec::new();
    for part in Part::ALL {
        for spec in part.fields() {
            if may_be_users_own(spec, part, failed, names) {
                doubtful.push(spec.field);
            }
        }
    }
    let met = doubtful.iter().filter(|field| failed.met.contains(field));
    let mut sets: Vec<Vec<Field>> = met.take(MOST_SINGLE_TRIES).map(|&field| vec![field]).collect();
    if !sets.is_empty() {
        sets.push(doubtful);
    }
    sets
}

/// In a workbook that states an older version, any newer name may be the user's own. In one that
/// states none, only a name that is not plainly ours may be.
fn may_be_users_own(spec: &Spec, part: Part, failed: &Reader, names: &Names) -> bool {
    if !names.may_predate(spec.since) {
        return false;
    }
    let states_version = names.stated.is_some();
    if part.is_extra() && spec.since == part.since() {
        // The columns that came with an optional sheet go with it, and its first stands for all.
        spec.field == part.first_field() && (states_version || !failed.plainly_ours.contains(&part))
    } else {
        // A setting that holds one of our own options, such as a Source type of well, is ours.
        let holds_option = matches!(failed.inputs.settings.get(spec.field), Some(Value::Choice(_)));
        states_version || (spec.has_everyday_name && !holds_option)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::fields::Version;
    use crate::text::Language;
    use std::path::Path;

    #[test]
    fn the_fields_of_version_1_are_those_of_its_template() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/v1/template.xlsx");
        let sheets = crate::input::open(&path, Language::English).unwrap().into_sheets();
        assert_eq!(stated(&sheets), Some(1.0));
        let named = Reader::read(&sheets, Names::default(), Language::English).inputs.places;
        for spec in Part::ALL.into_iter().flat_map(Part::fields) {
            // Selectable joined version 1 after this template was saved.
            let is_of_version_1 =
                named.contains_key(&spec.field) || spec.field == Field::Selectable;
            assert_eq!(spec.since == Version::V1, is_of_version_1, "{}", spec.name.0);
        }
    }
}
