//! A profile from a table as a surveyor or a program wrote it.
//!
//! `blocks` finds the tables of each sheet, and `roles` says what their headers mean. `choice`
//! picks the columns that make a profile, and `cells` reads them, in the units that `units` finds.

mod blocks;
mod cells;
mod choice;
pub mod html;
mod roles;
mod stakes;
mod units;

use super::{Imported, Outcome, Refusal};
use crate::input::book::Sheet;
use crate::input::message::{Messages, quoted};
use crate::input::parse::names;
use crate::text::{Language, Text, Words, text};
use blocks::Block;
use choice::{Choice, Doubt};
use std::cmp::Reverse;

/// A message lists at most this many other profiles, and this many headers, to stay readable.
const MOST_LISTED_PROFILES: usize = 5;
const MOST_LISTED_HEADERS: usize = 12;

/// A table that holds a profile, and the columns that make it.
struct Candidate<'a> {
    block: &'a Block<'a>,
    choice: Choice<'a>,
}

impl Candidate<'_> {
    /// The cell of its first elevation, by which a message names it.
    fn first_cell(&self) -> String {
        self.block.sheet.address(self.block.rows[0].index, self.choice.level.index).to_string()
    }
}

/// A table that could be read in more than one way.
struct Doubtful<'a> {
    block: &'a Block<'a>,
    why: Text,
}

impl Doubtful<'_> {
    /// A much longer table may be the real survey, unless the sheets' names say otherwise.
    fn outweighs(&self, other: &Block) -> bool {
        self.block.rows.len() > 2 * other.rows.len()
            && (is_named_profile(self.block.sheet) || !is_named_profile(other.sheet))
    }

    fn refusal(&self) -> Refusal {
        let Block { sheet, header_row, columns, .. } = self.block;
        let text = text!(
            "No profile was found without a guess: in this table {why}. Keep one, or head them Chainage (m), Elevation (m), Ground (m), Latitude and Longitude as they are.",
            "No se encontró un perfil sin suponer: en esta tabla {why}. Deje una, o titúlelas Progresiva (m), Cota (m), Terreno (m), Latitud y Longitud según corresponda.",
            why = self.why
        );
        Refusal { cell: Some(sheet.address(*header_row, columns[0].index)), text }
    }
}

/// What a file's tables turned out to hold.
#[derive(Default)]
struct Findings<'a> {
    /// The best is first: one that is in view, then one with fewer guesses, then the longest.
    candidates: Vec<Candidate<'a>>,
    /// The longest of the tables that are in doubt.
    doubtful: Option<Doubtful<'a>>,
}

impl<'a> Findings<'a> {
    fn among(blocks: &'a [Block<'a>], choose: fn(&'a Block) -> Result<Choice<'a>, Doubt>) -> Self {
        let mut findings = Self::default();
        for block in blocks {
            match choose(block) {
                Ok(choice) => findings.candidates.push(Candidate { block, choice }),
                Err(Doubt::Between(why)) => {
                    let known = findings.doubtful.as_ref();
                    if known.is_none_or(|known| known.block.rows.len() < block.rows.len()) {
                        findings.doubtful = Some(Doubtful { block, why });
                    }
                }
                Err(Doubt::NoProfile) => {}
            }
        }
        findings.candidates.sort_by_key(|Candidate { block, choice }| {
            (block.sheet.hidden, choice.guessed.len(), Reverse(choice.level.values.len()))
        });
        findings
    }

    /// Reads the best candidate, or refuses over a doubt. With neither, it gives `None`.
    fn read_best(&self) -> Option<Outcome> {
        let best = self.candidates.first();
        if let Some(doubtful) = &self.doubtful
            && best.is_none_or(|best| doubtful.outweighs(best.block))
        {
            return Some(Err(doubtful.refusal()));
        }
        Some(self.read(best?))
    }

    fn read(&self, best: &Candidate) -> Outcome<Imported> {
        let mut imported = cells::read(best.block, &best.choice)?;
        self.warn_of_others(best, &mut imported.messages);
        // Surveys come with English headers everywhere, so only Spanish ones show the language.
        if best.block.columns.iter().any(|column| roles::is_spanish(&column.header)) {
            imported.inputs.language = Language::Spanish;
        }
        Ok(imported)
    }

    fn warn_of_others(&self, best: &Candidate, messages: &mut Messages) {
        let taken = best.first_cell();
        let mut others: Vec<String> = self.candidates.iter().map(Candidate::first_cell).collect();
        others.retain(|other| *other != taken);
        others.dedup();
        others.truncate(MOST_LISTED_PROFILES);
        if !others.is_empty() {
            let others = others.join(", ");
            let remark = text!(
                "The file has more than one profile. That at {taken} was taken, and not those at {others}.",
                "El archivo tiene más de un perfil. Se tomó el de {taken}, y no los de {others}."
            );
            messages.warning(None, remark);
        } else if let Some(row) = best.block.next_table {
            let cell = best.block.sheet.address(row, best.block.columns[0].index);
            let remark = text!(
                "From here down is taken for another table, and not read.",
                "De aquí hacia abajo se toma por otra tabla y no se lee."
            );
            messages.warning(cell, remark);
        }
    }
}

/// Reads the profile in a file's sheets: by the headers if they help, and else by the numbers.
pub fn read(sheets: &[Sheet]) -> Outcome {
    let mut headed: Vec<Block> = sheets.iter().flat_map(blocks::headed).collect();
    headed.retain(Block::matches_its_header);
    if let Some(outcome) = Findings::among(&headed, choice::by_headers).read_best() {
        return outcome;
    }
    let bare: Vec<Block> = sheets.iter().filter_map(blocks::bare).collect();
    if let Some(outcome) = Findings::among(&bare, choice::by_numbers).read_best() {
        return outcome;
    }
    let longest = headed.iter().chain(&bare).max_by_key(|block| block.rows.len());
    Err(no_profile(longest).into())
}

fn is_named_profile(sheet: &Sheet) -> bool {
    names::words(&sheet.name)
        .iter()
        .any(|word| ["profile", "perfil", "profil"].contains(&word.as_str()))
}

/// Says that there is no profile, and what the file's longest table looks like.
fn no_profile(block: Option<&Block>) -> Text {
    let seen = match block {
        Some(block) => describe(block),
        None => Words("it has no table of numbers", "no tiene ninguna tabla de números").into(),
    };
    text!(
        "No profile was found: {seen}. It needs elevations, with rising distances or coordinates. Head them Chainage (m) and Elevation (m). A design needs a workbook made from the template.",
        "No se encontró un perfil: {seen}. Hacen falta cotas, con distancias crecientes o coordenadas. Titúlelas Progresiva (m) y Cota (m). Para diseñar hace falta un libro hecho con la plantilla.",
        seen = seen
    )
}

fn describe(block: &Block) -> Text {
    let rows = block.rows.len();
    let headed = block.columns.iter().filter(|column| !column.header.is_empty());
    let headers: Vec<String> =
        headed.take(MOST_LISTED_HEADERS).map(|column| quoted(&column.header)).collect();
    if headers.is_empty() {
        let columns = block.columns.len();
        text!(
            "its table has {rows} rows, {columns} columns and no header",
            "su tabla tiene {rows} filas, {columns} columnas y ningún encabezado"
        )
    } else {
        let headers = headers.join(", ");
        text!(
            "its table has {rows} rows under the headers {headers}",
            "su tabla tiene {rows} filas bajo los encabezados {headers}"
        )
    }
}
