//! From sheets of cells to [`Inputs`], reporting every problem on the way.

mod guess;
mod header;
mod rows;
mod settings;
pub mod survey;
mod table;
mod value;

pub use value::is_doubtful_share;

use super::book::{Row, Sheet};
use super::fields::{Field, Part, Spec};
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
    pub inputs: Inputs,
    pub messages: Messages,
    /// The parts that were found and read, so that what they lack is really missing.
    pub read_whole: Vec<Part>,
    /// Fields whose name was nearly matched, which has been reported.
    pub mistyped: Vec<Field>,
    /// Columns for which neither the header nor the cells state a unit.
    pub unitless: Vec<Field>,
    /// Spanish names less English ones.
    spanish_lead: i32,
    currency: Option<(String, Address)>,
}

impl Reader {
    /// `language` settles a tie, as when nothing is recognised.
    pub fn read(sheets: &[Sheet], language: Language) -> Self {
        let mut reader = Self::default();
        let mut unused: Vec<&Sheet> = sheets.iter().filter(|sheet| may_hold_input(&sheet.name)).collect();
        let by_name = Part::ALL.map(|part| reader.sheet_named(part, &mut unused));
        for (part, named) in Part::ALL.into_iter().zip(by_name) {
            let by_content = || unused.iter().position(|sheet| holds(sheet, part)).map(|place| unused.remove(place));
            match named.or_else(by_content) {
                Some(sheet) => reader.part(sheet, part),
                // Its settings may all be on the other sheet, and a gravity line has no stations.
                None if matches!(part, Part::Costs | Part::StationCosts) => {}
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
        for sheet in unused.into_iter().filter(|sheet| !sheet.rows.is_empty()) {
            let name = quoted(&sheet.name);
            reader.messages.note(None, text!("The sheet {name} is not read.", "La hoja {name} no se lee."));
        }
        reader.finish(language);
        reader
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
        let key = |sheet: &Sheet| names::key(sheet.name.trim_start_matches(|c: char| !c.is_alphabetic()));
        let own = [Language::English, Language::Spanish].map(|language| names::key(part.name().get(language)));
        let others: Vec<String> = part.also().0.split('|').chain(part.also().1.split('|')).map(names::key).collect();
        let mut named: Vec<usize> = (0..unused.len()).filter(|&place| own.contains(&key(unused[place]))).collect();
        if named.len() > 1 {
            named.retain(|&place| holds(unused[place], part));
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
        let place = named
            .first()
            .copied()
            .or_else(|| unused.iter().position(|sheet| others.contains(&key(sheet)) && holds(sheet, part)))?;
        self.count_language(
            own.iter()
                .position(|name| *name == key(unused[place]))
                .map(|found| [Language::English, Language::Spanish][found]),
        );
        Some(unused.remove(place))
    }

    fn part(&mut self, sheet: &Sheet, part: Part) {
        if !part.is_table() {
            self.read_whole.push(part);
            return settings::layout(sheet).iter().for_each(|layout| self.settings(sheet, layout));
        }
        let Some(header) = header::find(sheet, part) else {
            if part == Part::StationCosts && sheet.rows.is_empty() {
                return self.read_whole.push(part);
            }
            let expected = crate::text::Text::new(|language| {
                part.fields()[..3].iter().map(|spec| spec.header(language)).collect::<Vec<_>>().join(", ")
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

    fn report_hidden<'a>(&mut self, sheet: &Sheet, rows: impl Iterator<Item = &'a Row>, column: u32) {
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
            let adds_nothing =
                point.values().all(|(field, value)| *field == Field::Point || previous.get(*field) == Some(value));
            let is_repeat = adds_nothing && point.number(Field::Offtake).is_none_or(|offtake| offtake == 0.0);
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
}

/// Whether a sheet's content is that of a part.
fn holds(sheet: &Sheet, part: Part) -> bool {
    if part.is_table() {
        let priced = |header: &header::Header| {
            part != Part::StationCosts || header.column(Field::Fixed).or(header.column(Field::Coefficient)).is_some()
        };
        return header::find(sheet, part).is_some_and(|header| header.is_complete(part) && priced(&header));
    }
    let telling = if part == Part::Settings { Field::Flow } else { Field::InterestRate };
    let names_it = |row: &Row| {
        row.texts()
            .take(20)
            .any(|(_, text)| super::fields::identify(part, text).is_some_and(|label| label.spec.field == telling))
    };
    sheet.rows.iter().take(100).any(names_it) && settings::layout(sheet).is_some_and(|layout| layout.known >= 2)
}
