//! From sheets of cells to [`Inputs`], reporting every problem on the way.

mod header;
mod rows;
mod settings;

mod table;
pub mod value;

pub use table::decimal_mark;

use super::book::{Row, Sheet};
use super::fields::{Field, Names, Part, Spec};
use super::inputs::Inputs;
use super::message::{Address, Messages, quoted};
use super::parse::names;
use super::parse::unit::{Quantity, currency_code};
use crate::text::figures::plain;
use crate::text::sheets::ResultSheet;
use crate::text::{Language, text};

/// Whether a sheet could hold input. Those of a result never do, and can be large.
pub fn may_hold_input(name: &str) -> bool {
    ResultSheet::ALL.iter().all(|sheet| sheet.name().0 != name && sheet.name().1 != name)
}

#[derive(Default)]
pub struct Reader {
    names: Names,
    pub inputs: Inputs,
    pub messages: Messages,
    /// The parts that were found and read, so that what they lack is really missing.
    pub read_whole: Vec<Part>,
    /// Fields whose name was nearly matched, which has been reported.
    pub mistyped: Vec<Field>,
    /// Columns for which neither the header nor the cells state a unit.
    pub unitless: Vec<Field>,
    /// Each field whose name was met with a value, and the first of each optional sheet that was read.
    pub met: Vec<Field>,
    /// The optional sheets that have just the form of ours.
    pub plainly_ours: Vec<Part>,
    /// The header of the column that was read as Elevation.
    pub level_header: String,
    /// Whether Flow was given as a volume a day.
    pub flow_is_daily: bool,
    /// Spanish names less English ones.
    spanish_lead: i32,
    currency: Option<(String, Address)>,
}

impl Reader {
    /// `language` settles a tie, as when nothing is recognised.
    pub fn read(sheets: &[Sheet], names: Names, language: Language) -> Self {
        let mut reader = Self { names, ..Self::default() };
        let mut unused: Vec<&Sheet> = sheets.iter().filter(|sheet| !sheet.is_skipped).collect();
        unused.sort_by_key(|sheet| sheet.hidden);
        let mut by_name = Part::ALL.map(|part| {
            (!part.is_extra()).then(|| reader.sheet_named(part, &mut unused)).flatten()
        });
        for part in Part::ALL {
            let named = if part.is_extra() {
                reader.extra_sheet(part, &mut unused)
            } else {
                by_name[part as usize].take()
            };
            let by_content = || {
                unused
                    .iter()
                    .position(|sheet| !part.is_extra() && reader.holds(sheet, part))
                    .map(|place| unused.remove(place))
            };
            match named.or_else(by_content) {
                Some(sheet) => {
                    reader.report_hidden_sheet(sheet, part, &unused);
                    reader.part(sheet, part);
                }
                // Its settings may all be on the other sheet, and a gravity line has no stations.
                None if matches!(part, Part::Costs | Part::StationCosts) || part.is_extra() => {}
                None => reader.messages.error(
                    None,
                    text!(
                        "The sheet {name} is missing. Start from the template, or add a sheet with that name.",
                        "Falta la hoja {name}. Parta de la plantilla, o añada una hoja con ese nombre.",
                        name = part.name()
                    ),
                ),
            }
        }
        let has = |own: ResultSheet| {
            sheets.iter().any(|sheet| [own.name().0, own.name().1].contains(&sheet.name.as_str()))
        };
        let is_result = has(ResultSheet::Summary) && has(ResultSheet::GradeLine);
        let skipped = sheets.iter().filter(|sheet| sheet.is_skipped && !is_result);
        for sheet in unused.into_iter().filter(|sheet| !sheet.rows.is_empty()).chain(skipped) {
            let name = quoted(&sheet.name);
            reader
                .messages
                .note(None, text!("The sheet {name} is not read.", "La hoja {name} no se lee."));
        }
        reader.finish(language);
        reader
    }

    /// Whether a workbook was meant as a template: it has settings or a catalogue, or two sheets named as ours.
    pub fn is_template(sheets: &[Sheet]) -> bool {
        let (reader, parts) = (Self::default(), [Part::Settings, Part::Catalogue]);
        let is_named = |sheet: &&Sheet| {
            Part::ALL.iter().any(|part| {
                [part.name().0, part.name().1].map(names::key).contains(&names::key(&sheet.name))
            })
        };
        sheets.iter().filter(is_named).count() >= 2
            || sheets.iter().any(|sheet| parts.iter().any(|&part| reader.holds(sheet, part)))
    }

    fn finish(&mut self, language: Language) {
        self.inputs.language = match self.spanish_lead {
            0 => language,
            1.. => Language::Spanish,
            _ => Language::English,
        };
        if let (Some(label), Some(cell)) =
            (self.inputs.settings.text(Field::Currency), self.inputs.place(Field::Currency))
        {
            self.same_currency(currency_code(label), cell);
        }
        self.drop_repeated_points();
    }

    /// Takes the sheet that has the part's own name, or else one with another of its names and the right content.
    fn sheet_named<'a>(&mut self, part: Part, unused: &mut Vec<&'a Sheet>) -> Option<&'a Sheet> {
        // "2. Profile" is a profile, and "Profile (2)" a copy of one.
        let key =
            |sheet: &Sheet| names::key(sheet.name.trim_start_matches(|c: char| !c.is_alphabetic()));
        let own = [Language::English, Language::Spanish]
            .map(|language| names::key(part.name().get(language)));
        let others: Vec<String> =
            part.also().0.split('|').chain(part.also().1.split('|')).map(names::key).collect();
        let mut named: Vec<usize> =
            (0..unused.len()).filter(|&place| own.contains(&key(unused[place]))).collect();
        if named.len() > 1 {
            named.retain(|&place| self.holds(unused[place], part));
        }
        if let [first, second, ..] = named[..] {
            let (first, second) = (quoted(&unused[first].name), quoted(&unused[second].name));
            self.messages.error(
                None,
                text!(
                    "The sheets {first} and {second} hold the same table. Rename or delete one.",
                    "Las hojas {first} y {second} contienen la misma tabla. Renombre o elimine una."
                ),
            );
        }
        let place = named.first().copied().or_else(|| {
            unused.iter().position(|sheet| others.contains(&key(sheet)) && self.holds(sheet, part))
        })?;
        self.count_language(
            own.iter()
                .position(|name| *name == key(unused[place]))
                .map(|found| [Language::English, Language::Spanish][found]),
        );
        Some(unused.remove(place))
    }

    /// An optional sheet is ours only if it has our columns. In a workbook of today's format it is ours by its name.
    fn extra_sheet<'a>(&mut self, part: Part, unused: &mut Vec<&'a Sheet>) -> Option<&'a Sheet> {
        let (first, mut left) = (part.fields()[0].field, unused.clone());
        let sheet = (!self.names.unknown.contains(&first))
            .then(|| Self::default().sheet_named(part, &mut left))??;
        let header = header::find(sheet, part, &self.names)?;
        let has_rows = sheet.rows[header.body..]
            .iter()
            .any(|row| row.cells.iter().any(|cell| value::is_numeric(&cell.1)));
        let known = header.columns.iter().filter_map(header::Column::field).count();
        let is_ours = header.is_complete(part)
            || (!self.names.may_predate(part.since()) && has_rows && known > 1);
        if !is_ours {
            return None;
        }
        *unused = left;
        let is_whole = match part {
            Part::Demand => {
                header.column(Field::MeanDemand).is_some()
                    || self.inputs.settings.has(Field::UsePerHead)
            }
            // A schedule of pumps has a row for each, where a curve has several.
            _ => header.column(Field::Model).is_some_and(|model| {
                let names = sheet.rows[header.body..].iter().map(|row| row.get(model.index));
                Vec::from_iter(names)
                    .windows(3)
                    .any(|rows| rows[1..].iter().all(|name| name.is_none() || *name == rows[0]))
            }),
        };
        self.plainly_ours.extend(
            (is_whole && header.columns.iter().all(|column| column.label.is_some()))
                .then_some(part),
        );
        self.met.extend(has_rows.then_some(first));
        has_rows.then_some(sheet)
    }

    fn report_hidden_sheet(&mut self, sheet: &Sheet, part: Part, others: &[&Sheet]) {
        let name = quoted(&sheet.name);
        match others.iter().find(|other| sheet.hidden && !other.hidden && self.holds(other, part)).map(|other| quoted(&other.name)) {
            Some(other) => self.messages.error(sheet.address(0, 0), text!(
                "The hidden sheet {name} and the sheet {other} hold the same table. Delete the one that should not count.",
                "La hoja oculta {name} y la hoja {other} contienen la misma tabla. Elimine la que no deba contar."
            )),
            None if sheet.hidden => self.messages.warning(sheet.address(0, 0), text!(
                "The sheet {name} is hidden, and was read all the same. Show it to see what the design rests on.",
                "La hoja {name} está oculta y aun así se leyó. Muéstrela para ver en qué se basa el diseño."
            )),
            None => {}
        }
    }

    fn report_hidden_column(&mut self, sheet: &Sheet, row: u32, column: u32) {
        if sheet.hides_column(column) {
            self.messages.warning(
                sheet.address(row, column),
                text!(
                    "This column is hidden, and was read like any other. Delete it if it should not count.",
                    "Esta columna está oculta y se leyó como las demás. Elimínela si no debe contar."
                ),
            );
        }
    }

    fn part(&mut self, sheet: &Sheet, part: Part) {
        if !part.is_table() {
            self.read_whole.push(part);
            return settings::layout(sheet, &self.names)
                .iter()
                .for_each(|layout| self.settings(sheet, layout));
        }
        let Some(header) = header::find(sheet, part, &self.names) else {
            if part == Part::StationCosts && sheet.rows.is_empty() {
                return self.read_whole.push(part);
            }
            let expected = crate::text::Text::new(|language| {
                part.fields()[..3]
                    .iter()
                    .map(|spec| spec.header(language))
                    .collect::<Vec<_>>()
                    .join(", ")
            });
            self.mistyped.push(part.fields()[0].field);
            return self.messages.error(
                sheet.address(0, 0),
                text!(
                    "No header was found on this sheet. Put a row above the table with: {expected}.",
                    "No se encontró el encabezado de esta hoja. Ponga sobre la tabla una fila con: {expected}.",
                    expected = expected
                ),
            );
        };
        let records = self.table(sheet, part, &header);
        self.report_strays(sheet, &header);
        match part {
            Part::Profile => self.inputs.profile = records,
            Part::Catalogue => self.inputs.catalogue = records,
            Part::Demand => self.inputs.demand = records,
            Part::Pumps => self.inputs.pumps = records,
            _ => self.inputs.components = records,
        }
    }

    fn count_language(&mut self, language: Option<Language>) {
        self.spanish_lead += language.map_or(0, |language| language.pick(-1, 1));
    }

    fn check_currency(&mut self, spec: &Spec, text: &str, cell: impl FnOnce() -> Address) {
        if !text.is_empty() && spec.quantity().is_some_and(Quantity::is_price) {
            self.same_currency(currency_code(text), cell());
        }
    }

    fn same_currency(&mut self, code: Option<String>, cell: Address) {
        let Some(code) = code else { return };
        let (first, place) = self.currency.get_or_insert((code.clone(), cell.clone()));
        if *first != code {
            self.messages.error(cell, text!(
                "This says {code}, and {place} says {first}. Currencies are not converted: give every price in one.",
                "Aquí dice {code} y en {place} dice {first}. Las monedas no se convierten: dé todos los precios en una."
            ));
        }
    }

    fn report_hidden<'a>(
        &mut self,
        sheet: &Sheet,
        rows: impl Iterator<Item = &'a Row>,
        column: u32,
    ) {
        let mut hidden = rows.filter(|row| row.hidden);
        if let Some(first) = hidden.next() {
            let count = 1 + hidden.count();
            self.messages.warning(sheet.address(first.index, column), text!(
                "Hidden rows were read like any other ({count}, from this one). Delete them if they should not count.",
                "Las filas ocultas se leyeron como las demás ({count}, desde esta). Elimínelas si no deben contar."
            ));
        }
    }

    /// A repeat with an offtake is kept for the error that follows: it could mean one offtake or two.
    fn drop_repeated_points(&mut self) {
        let mut profile = std::mem::take(&mut self.inputs.profile);
        profile.dedup_by(|point, previous| {
            let Some(chainage) = point.number(Field::Chainage) else { return false };
            let adds_nothing = point.values().all(|(field, value)| {
                *field == Field::Point || previous.get(*field) == Some(value)
            });
            let is_repeat =
                adds_nothing && point.number(Field::Offtake).is_none_or(|offtake| offtake == 0.0);
            if is_repeat {
                let chainage = plain(chainage);
                let note = text!(
                    "The point at {chainage} m repeats the one above, and is dropped.",
                    "El punto en {chainage} m repite el anterior y se descarta."
                );
                self.messages.note(self.inputs.cell(Field::Chainage, point), note);
            }
            is_repeat
        });
        self.inputs.profile = profile;
    }

    /// Whether a sheet's content is that of a part.
    fn holds(&self, sheet: &Sheet, part: Part) -> bool {
        if part.is_table() {
            let priced = |header: &header::Header| {
                part != Part::StationCosts
                    || header.column(Field::Fixed).or(header.column(Field::Coefficient)).is_some()
            };
            return header::find(sheet, part, &self.names)
                .is_some_and(|header| header.is_complete(part) && priced(&header));
        }
        let telling = if part == Part::Settings { Field::Flow } else { Field::InterestRate };
        let names_it = |row: &Row| {
            row.texts().take(20).any(|(_, text)| {
                super::fields::identify(part, text).is_some_and(|label| label.spec.field == telling)
            })
        };
        sheet.rows.iter().take(100).any(names_it)
            && settings::layout(sheet, &self.names).is_some_and(|layout| layout.known >= 2)
    }
}
