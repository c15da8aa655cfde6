//! A profile from a table on its own.

use super::Reader;
use super::guess::guess;
use super::header::{self, Column, Header};
use super::value::is_numeric;
use crate::input::book::{Row, Sheet};
use crate::input::fields::{Field, Part};
use crate::input::inputs::Value;
use crate::input::message::quoted;
use crate::text::{Language, Text, Words, text};

/// Reads the profile of the first sheet that has one. The result's notes say which columns and units it took.
pub fn read(sheets: &[Sheet], language: Language) -> Reader {
    let mut reader = Reader::default();
    let headed = sheets.iter().find_map(|sheet| {
        Some((
            sheet,
            header::find(sheet, Part::Profile)
                .filter(|header| header.is_complete(Part::Profile) && !has_split_names(sheet, header))?,
        ))
    });
    let Some((sheet, mut header)) = headed.or_else(|| sheets.iter().find_map(|sheet| Some((sheet, guess(sheet)?))))
    else {
        reader.messages.error(None, text!(
            "No profile was found: it needs one column of rising distances and one of elevations. Head them Chainage (m) and Elevation (m). A design needs a workbook made from the template.",
            "No se encontró un perfil: hace falta una columna de distancias crecientes y otra de cotas. Titúlelas Progresiva (m) y Cota (m). Para diseñar hace falta un libro hecho con la plantilla."
        ));
        reader.finish(language);
        return reader;
    };
    reader.report_shifted(sheet, &header);
    // In a survey, a column called Station or Pipe is the surveyor's own, and others need not be ours misspelt.
    let is_read = |column: &Column| {
        matches!(column.field(), Some(Field::Point | Field::Chainage | Field::Elevation | Field::Offtake))
    };
    let (read, others): (Vec<Column>, Vec<Column>) = header.columns.into_iter().partition(is_read);
    header.columns = read;
    reader.inputs.profile = reader.table(sheet, Part::Profile, &header);
    if !others.is_empty() {
        let names = others.iter().map(|column| quoted(&column.text)).collect::<Vec<_>>().join(", ");
        reader.messages.note(None, text!("Columns not taken: {names}.", "Columnas no tomadas: {names}."));
    }
    for field in [Field::Chainage, Field::Elevation] {
        if let Some(column) = header.column(field) {
            reader.report_choice(column, field);
        }
    }
    reader.finish(language);
    reader
}

/// Whether the header has more words than the rows have values, as when spaces part a name such as Ground level.
fn has_split_names(sheet: &Sheet, header: &Header) -> bool {
    sheet.is_spaced && sheet.rows[header.body..].iter().all(|row| row.cells.len() < header.columns.len())
}

impl Reader {
    fn report_choice(&mut self, column: &Column, field: Field) {
        let stated = column.label.as_ref().map_or("", |label| &label.unit);
        let unit: Text = if stated.is_empty() && !self.unitless.contains(&field) {
            Words("in the units written", "en las unidades escritas").into()
        } else if !stated.is_empty() {
            text!("in {stated}", "en {stated}")
        } else if field == Field::Chainage && self.inputs.chainages_look_like_kilometres() {
            for point in &mut self.inputs.profile {
                let metres = point.number(field).map(|kilometres| (kilometres * 1e9).round() / 1e6);
                point.set(field, metres.map_or(Value::Unreadable, Value::Number));
            }
            Words(
                "in km, since the line would be too short or too steep in m",
                "en km, pues en m la línea sería demasiado corta o empinada",
            )
            .into()
        } else {
            Words("in m, as no unit is stated", "en m, pues no se indica unidad").into()
        };
        let (number, name) = (
            column.index + 1,
            if column.text.is_empty() { String::new() } else { format!(" ({})", quoted(&column.text)) },
        );
        self.messages.note(
            None,
            text!(
                "{field} was taken from column {number}{name}, {unit}.",
                "La {field} se tomó de la columna {number}{name}, {unit}.",
                field = field.name(),
                unit = unit
            ),
        );
    }

    /// A number past the table's last column means that a space or a comma inside a value has shifted its row.
    fn report_shifted(&mut self, sheet: &Sheet, header: &Header) {
        let last_number = |row: &Row| row.cells.iter().rfind(|cell| is_numeric(&cell.1)).map(|cell| cell.0);
        let rows = || {
            sheet.rows[header.body..]
                .iter()
                .filter(|row| row.cells.iter().filter(|cell| is_numeric(&cell.1)).count() >= 2)
        };
        let titled = header.columns.iter().filter(|column| !column.text.is_empty()).map(|column| column.index).max();
        let width = titled.or_else(|| rows().filter_map(last_number).min().filter(|_| sheet.is_spaced));
        for (row, column) in rows()
            .filter_map(|row| Some((row, last_number(row).filter(|&last| width.is_some_and(|width| last > width))?)))
        {
            self.messages.error(sheet.address(row.index, column), text!(
                "This line has more values than the table has columns. Remove any space or comma inside a name or a number, or part the columns with tabs.",
                "Esta línea tiene más valores que columnas la tabla. Quite los espacios o comas dentro de nombres y números, o separe las columnas con tabuladores."
            ));
        }
    }
}
