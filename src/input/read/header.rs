//! Finding a table's header among titles, in one row or two.

use super::value::is_numeric;
use crate::input::book::{Row, Sheet};
use crate::input::derive::is_ground_name;
use crate::input::fields::{Field, Label, Names, Need, Part, identify};
use crate::input::parse::names;

/// The header is looked for in this many filled rows, and in this many cells of each.
const ROWS_SEARCHED: usize = 100;
const CELLS_SEARCHED: usize = 200;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: u32,
    /// The header as typed.
    pub text: String,
    pub label: Option<Label>,
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The sheet's row that names the columns.
    pub row: u32,
    /// The place, among the sheet's filled rows, of the first one under the header.
    pub body: usize,
    pub columns: Vec<Column>,
}

impl Column {
    pub fn field(&self) -> Option<Field> {
        self.label.as_ref().map(|label| label.spec.field)
    }
}

impl Header {
    pub fn column(&self, field: Field) -> Option<&Column> {
        self.columns.iter().filter(|column| column.field() == Some(field)).min_by_key(|column| {
            column.label.as_ref().map(|label| (label.rank, label.factor() != Some(1.0)))
        })
    }

    /// Whether it has a column for a field, or one that stands in for it.
    pub fn has(&self, field: Field) -> bool {
        self.column(field).or_else(|| self.column(field.stand_in()?)).is_some()
    }

    /// Whether it has every required column, and enough others to be sure that it is this table.
    pub fn is_complete(&self, part: Part) -> bool {
        let mut required = part.fields().iter().filter(|spec| spec.need == Need::Required);
        required.all(|spec| self.has(spec.field))
            && self.columns.iter().filter_map(Column::field).count() >= 2
    }

    /// Required columns weigh most, then other known ones, then units.
    fn score(&self) -> usize {
        let mut labels: Vec<&Label> =
            self.columns.iter().filter_map(|column| column.label.as_ref()).collect();
        // An unknown unit under one name may be a subheading. Under all of them it is a row of units.
        let all_have_units =
            labels.iter().all(|label| label.spec.need != Need::Required || !label.unit.is_empty());
        let has_unit = |label: &Label| {
            !label.unit.is_empty()
                && (label.factor().is_some()
                    || (all_have_units && label.spec.need == Need::Required))
        };
        let weight =
            |label: &Label| if label.spec.need == Need::Required { 100 } else { 10 } + usize::from(has_unit(label));
        labels.sort_by_key(|label| (label.spec.field as usize, label.unit.is_empty()));
        labels.dedup_by_key(|label| label.spec.field);
        labels.into_iter().map(weight).sum()
    }
}

pub fn find(sheet: &Sheet, part: Part, known: &Names) -> Option<Header> {
    let mut best: Option<Header> = None;
    for (place, row) in sheet.rows.iter().enumerate().take(ROWS_SEARCHED) {
        let has_numbers = |row: &Row| row.cells.iter().any(|cell| is_numeric(&cell.1));
        let below = sheet
            .rows
            .get(place + 1)
            .filter(|below| below.index <= row.index + 2 && !has_numbers(below));
        for (below, body) in
            [(None, place + 1)].into_iter().chain(below.map(|below| (Some(below), place + 2)))
        {
            let mut header =
                Header { row: row.index, body, columns: columns(part, row, below, known) };
            if part == Part::Profile {
                read_survey_names(&mut header, sheet.rows.get(body));
                read_ground(&mut header, known);
            }
            if part == Part::Catalogue
                && header
                    .columns
                    .iter()
                    .filter(|column| column.field() == Some(Field::InnerDiameter))
                    .count()
                    > 1
            {
                // Beside another diameter, a bare ID is an identifier.
                header
                    .columns
                    .iter_mut()
                    .filter(|column| names::key(&column.text) == "id")
                    .for_each(|column| column.label = None);
            }
            // Of equals, a single row wins over a pair that only adds a title or a line of help to it.
            let beats = |best: &Header| {
                header.score() > best.score()
                    || (header.score() == best.score() && below.is_none() && best.body == body)
            };
            if header.score() > 0 && best.as_ref().is_none_or(beats) {
                best = Some(header);
            }
        }
        if has_numbers(row) && best.as_ref().is_some_and(|best| best.is_complete(part)) {
            break;
        }
    }
    best
}

fn columns(part: Part, top: &Row, below: Option<&Row>, names: &Names) -> Vec<Column> {
    let mut indexes: Vec<u32> = top
        .texts()
        .chain(below.into_iter().flat_map(Row::texts))
        .map(|text| text.0)
        .take(CELLS_SEARCHED)
        .collect();
    indexes.sort_unstable();
    indexes.dedup();
    let column = |index: u32| {
        let (upper, lower) = (top.text(index), below.and_then(|below| below.text(index)));
        // A heading merged across several columns is stored in the first of them.
        let spanning = top.texts().take_while(|text| text.0 <= index).last().map(|text| text.1);
        let joined = spanning.zip(lower).map(|(upper, lower)| format!("{upper} {lower}"));
        // Under a known name, anything else that is short stands for its unit, and must be a known one.
        let with_unit = upper.zip(lower.filter(|lower| lower.len() <= 16)).map(|(upper, lower)| {
            format!("{upper} ({})", lower.trim_matches(['(', ')', '[', ']']))
        });
        let readings = [joined.as_deref(), lower, with_unit.as_deref(), upper];
        // Over Level, a heading Ground is half of one name; and no recent name hides the reading that an older one gives.
        let found =
            readings.iter().flatten().filter_map(|&text| Some((text, names.identify(part, text)?)));
        let known = found.min_by_key(|found| found.1.spec.since);
        let text = known
            .as_ref()
            .map(|known| known.0)
            .or(upper.and(joined.as_deref()))
            .or(upper)
            .or(lower)
            .unwrap_or_default();
        Column { index, text: text.to_owned(), label: known.map(|known| known.1) }
    };
    indexes.into_iter().map(column).collect()
}

/// Beside a column for the pipe's own level, "Ground level" is the ground.
fn read_ground(header: &mut Header, known: &Names) {
    let Some(pipe) = header
        .column(Field::Elevation)
        .filter(|pipe| !is_ground_name(&pipe.text))
        .map(|pipe| pipe.index)
    else {
        return;
    };
    let is_ground = |column: &&mut Column| {
        column.index != pipe
            && column.field() == Some(Field::Elevation)
            && is_ground_name(&column.text)
    };
    if header.column(Field::Ground).is_none() && !known.unknown.contains(&Field::Ground) {
        header
            .columns
            .iter_mut()
            .filter(is_ground)
            .take(1)
            .flat_map(|column| &mut column.label)
            .for_each(|label| label.spec = Field::Ground.spec());
    }
}

/// Surveys have names of their own. "Station" may be the chainage; X is one only if Y is the elevation.
fn read_survey_names(header: &mut Header, first_row: Option<&Row>) {
    let bare_name =
        |column: &Column| names::words(&column.text).into_iter().next().unwrap_or_default();
    let read_as = |column: &mut Column, name: &str| {
        let rest = column.text.trim_start_matches(char::is_alphabetic);
        column.label = identify(Part::Profile, &format!("{name}{rest}"));
    };
    let has_elevation = header.column(Field::Elevation).is_some();
    if let Some(y) = header.columns.iter().position(|column| bare_name(column) == "y") {
        if has_elevation {
            header
                .columns
                .iter_mut()
                .filter(|column| bare_name(column) == "x")
                .for_each(|column| column.label = None);
        } else {
            read_as(&mut header.columns[y], Field::Elevation.name().0);
        }
    }
    if header.column(Field::Chainage).is_none() {
        let holds_numbers = |column: &&mut Column| {
            first_row.and_then(|row| row.get(column.index)).is_some_and(is_numeric)
        };
        if let Some(station) = header
            .columns
            .iter_mut()
            .filter(|column| column.field() == Some(Field::Station))
            .find(holds_numbers)
        {
            read_as(station, Field::Chainage.name().0);
        }
    }
}
