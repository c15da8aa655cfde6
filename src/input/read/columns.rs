//! Choosing the column to read for each field of a table, and reporting every other.

use super::Reader;
use super::header::{HeadedColumn, Header};
use super::value::is_numeric;
use crate::input::book::Sheet;
use crate::input::fields::{Field, Label, Part, Spec, identify};
use crate::input::message::{Address, Severity, quoted};
use crate::input::parse::names::{self, is_among};
use crate::text::{Text, text};

/// A column with one of these headers is plainly not an input, and needs no message.
const NOTES: &str = "note|notes|comment|comments|remarks|description|nota|notas|\
    observaciones|comentario|comentarios|descripcion";
/// The words of a header that name a pressure class.
const CLASSES: &str = "class|clase|sdr|rde";

/// A sheet with its header found.
pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub part: Part,
    pub header: &'a Header,
}

/// A column that is read, and its field.
pub struct FieldColumn<'a> {
    pub column: &'a HeadedColumn,
    pub spec: &'static Spec,
}

impl Table<'_> {
    pub fn header_cell(&self, column: &HeadedColumn) -> Address {
        self.sheet.address(self.header.row, column.index)
    }

    fn is_filled(&self, column: &HeadedColumn) -> bool {
        self.header.cells(self.sheet, column).next().is_some()
    }

    /// Whether a column names the pipes' pressure classes, while none gives their ratings.
    fn has_only_classes(&self, column: &HeadedColumn) -> bool {
        let names_class = names::words(&column.text).iter().any(|word| is_among(CLASSES, word));
        names_class
            && !self.header.column(Field::Rating).is_some_and(|rating| self.is_filled(rating))
    }

    /// A filled column that has the name of one of the fields, even a name that this reading leaves
    /// out.
    fn filled_column_named(&self, fields: &[Field]) -> Option<&HeadedColumn> {
        self.header.columns.iter().find(|column| {
            let label = identify(self.part, &column.text);
            label.is_some_and(|label| fields.contains(&label.field())) && self.is_filled(column)
        })
    }
}

impl Reader {
    pub(super) fn choose_columns<'a>(&mut self, table: &Table<'a>) -> Vec<FieldColumn<'a>> {
        let mut chosen = Vec::new();
        let mut mistyped = Vec::new();
        for column in &table.header.columns {
            let Some(label) = &column.label else {
                let cell = table.header_cell(column);
                if table.is_filled(column) && self.note_if_too_new(table.part, &column.text, cell) {
                    continue;
                }
                if let Some(spec) = self.probably_meant(table, column) {
                    self.report_mistyped_column(table, column, spec);
                    // A column that is newer than its sheet may be the user's own, and excuses
                    // nothing.
                    if spec.since == table.part.since() {
                        mistyped.push(spec.field);
                    }
                } else {
                    self.report_unknown_column(table, column);
                }
                continue;
            };
            self.count_language(label.language);
            if table.is_filled(column) {
                self.met.push(label.field());
            }
            let best = table.header.column(label.field()).unwrap_or(column);
            if best.index == column.index {
                self.take_column(table, column, label);
                chosen.push(FieldColumn { column, spec: label.spec });
            } else {
                self.report_second_column(table, column, label, best);
            }
        }
        self.report_missing_columns(table, &mistyped);
        self.mistyped.extend(mistyped);
        chosen
    }

    /// The field that an unknown, filled column was probably meant for, if it would change the
    /// design.
    fn probably_meant(&self, table: &Table, column: &HeadedColumn) -> Option<&'static Spec> {
        let has_numbers = table.header.cells(table.sheet, column).any(is_numeric);
        let spec = self.names.resemblance(table.part, &column.text, has_numbers)?;
        let is_only_a_name = spec.is_text() && spec.field != Field::RowPipe;
        let is_lacking = table.header.column(spec.field).is_none();
        (is_lacking && table.is_filled(column) && !is_only_a_name).then_some(spec)
    }

    fn report_mistyped_column(&mut self, table: &Table, column: &HeadedColumn, meant: &Spec) {
        let severity =
            if self.names.may_predate(meant.since) { Severity::Warning } else { Severity::Error };
        let typed = quoted(&column.text);
        let question = text!(
            "{typed} is not a known column. Did you mean {name}? Correct it, or clear the header \
             if the column is not an input.",
            "{typed} no es una columna conocida. ¿Quiso decir {name}? Corríjala, o borre el \
             encabezado si la columna no es un dato.",
            name = meant.name
        );
        self.messages.add(severity, table.header_cell(column), question);
    }

    fn report_unknown_column(&mut self, table: &Table, column: &HeadedColumn) {
        if !table.is_filled(column) || is_among(NOTES, &names::key(&column.text)) {
            return;
        }
        if table.part == Part::Catalogue && table.has_only_classes(column) {
            self.messages.warning(table.header_cell(column), gives_no_rating(column));
        } else {
            let typed = quoted(&column.text);
            let note = text!("The column {typed} is not used.", "La columna {typed} no se usa.");
            self.messages.note(table.header_cell(column), note);
        }
    }

    fn take_column(&mut self, table: &Table, column: &HeadedColumn, label: &Label) {
        self.inputs.places.insert(label.field(), table.header_cell(column));
        if table.is_filled(column) {
            self.report_hidden_column(table.sheet, table.header.row, column.index);
        }
        match label.field() {
            Field::Sdr if table.has_only_classes(column) && table.is_filled(column) => {
                self.messages.warning(table.header_cell(column), gives_no_rating(column));
            }
            Field::InnerDiameter if is_bare_diameter(column, label) => {
                self.report_bare_diameter(table, column);
            }
            Field::Elevation => self.level_header.clone_from(&column.text),
            _ => {}
        }
    }

    /// "Diameter" is the bore, unless a wall beside it says that it may be the outside.
    fn report_bare_diameter(&mut self, table: &Table, column: &HeadedColumn) {
        let typed = quoted(&column.text);
        if let Some(wall) = table.filled_column_named(&[Field::Wall, Field::Sdr])
            && table.filled_column_named(&[Field::OutsideDiameter]).is_none()
        {
            let wall = quoted(&wall.text);
            let problem = text!(
                "Beside {wall}, {typed} may be the bore or the outside of the pipe. Head it \
                 Inner diameter or Outside diameter.",
                "Junto a {wall}, {typed} puede ser el interior o el exterior del tubo. Titúlela \
                 Diámetro interior o Diámetro exterior."
            );
            self.messages.error(table.header_cell(column), problem);
        } else {
            let warning = text!(
                "{typed} is taken as the inner diameter. Head it Inner diameter if so; plastic \
                 pipe is sold by its outside.",
                "{typed} se toma como el diámetro interior. Si lo es, titúlela Diámetro \
                 interior; el tubo plástico se vende por el exterior."
            );
            self.messages.warning(table.header_cell(column), warning);
        }
    }

    /// Reports a column for a field that is read from `best`. It is an error only if the two have
    /// the same name and unit, so that nothing tells which is meant.
    fn report_second_column(
        &mut self,
        table: &Table,
        column: &HeadedColumn,
        label: &Label,
        best: &HeadedColumn,
    ) {
        let is_alike = best.label.as_ref().is_some_and(|best| {
            best.rank == label.rank && names::fold(&best.unit) == names::fold(&label.unit)
        });
        if is_alike && !label.spec.is_text() && table.is_filled(column) {
            let other = table.header_cell(best).cell();
            let problem = text!(
                "{name} is also in {other}. Keep one column.",
                "{name} está también en {other}. Deje una sola columna.",
                name = label.spec.name
            );
            self.messages.error(table.header_cell(column), problem);
            return;
        }
        // Tables often have two distances, two diameters or two names.
        let is_usual =
            matches!(label.field(), Field::Chainage | Field::InnerDiameter) || label.spec.is_text();
        let severity = if is_usual { Severity::Note } else { Severity::Warning };
        let typed = quoted(&column.text);
        let other = quoted(&best.text);
        let message = text!(
            "The column {typed} is not used: {other} is read instead.",
            "La columna {typed} no se usa: se lee {other} en su lugar."
        );
        self.messages.add(severity, table.header_cell(column), message);
    }

    /// Those that are `mistyped` have been reported already.
    fn report_missing_columns(&mut self, table: &Table, mistyped: &[Field]) {
        let header = table.header;
        let first_free = header.columns.last().map_or(0, |last| last.index + 1);
        for spec in table.part.fields() {
            if spec.is_required() && !header.has(spec.field) && !mistyped.contains(&spec.field) {
                let problem = text!(
                    "The column {name} is missing. Add it.",
                    "Falta la columna {name}. Añádala.",
                    name = spec.name
                );
                self.messages.error(table.sheet.address(header.row, first_free), problem);
            }
        }
    }
}

/// Whether a header says "Diameter" with no word such as inner or interior. Inches are no such
/// word.
fn is_bare_diameter(column: &HeadedColumn, label: &Label) -> bool {
    let words = names::words(&column.text);
    let says_inner =
        |word: &String| word.starts_with("in") && word != "in" && !word.starts_with("inch");
    let says_diameter = words.first().is_some_and(|word| word.starts_with("diamet"));
    says_diameter && label.rank > 0 && !words.iter().any(says_inner)
}

fn gives_no_rating(column: &HeadedColumn) -> Text {
    let typed = quoted(&column.text);
    text!(
        "The column {typed} gives no rating, so no pipe has a pressure limit of its own. Give \
         those in a column Rating.",
        "La columna {typed} no da presiones, así que ninguna tubería tiene un límite de presión \
         propio. Délos en una columna Presión nominal."
    )
}
