//! A profile from a table as a surveyor or a program wrote it.

mod blocks;
mod cells;
mod choice;
pub mod html;
mod roles;

use super::Outcome;
use crate::input::book::Sheet;
use crate::input::message::quoted;
use crate::input::parse::names;
use crate::text::{Language, Text, Words, text};
use blocks::Block;
use choice::{Choice, Doubt};

pub fn read(sheets: &[Sheet]) -> Outcome {
    // Where spaces part the columns, a header with more words than a row has values cannot be matched with them.
    let is_matched = |block: &Block| {
        !block.sheet.is_spaced
            || block.rows.iter().any(|row| row.cells.len() >= block.columns.len())
    };
    let headed: Vec<Block> = sheets.iter().flat_map(blocks::headed).filter(is_matched).collect();
    let (mut found, mut doubt) = sort(&headed, choice::by_headers);
    let bare: Vec<Block> = if found.is_empty() && doubt.is_none() {
        sheets.iter().filter_map(blocks::bare).collect()
    } else {
        Vec::new()
    };
    if found.is_empty() && doubt.is_none() {
        (found, doubt) = sort(&bare, choice::by_numbers);
    }
    // The longest is taken, though not over one that is in view or that needs fewer guesses.
    found.sort_by_key(|(block, choice)| {
        (block.sheet.hidden, choice.guessed.len(), std::cmp::Reverse(choice.level.values.len()))
    });
    // A much longer table that is in doubt may be the real survey, unless the sheets' names say otherwise.
    let is_outweighed = |block: &Block| {
        doubt.as_ref().is_some_and(|(rival, _)| {
            rival.rows.len() > 2 * block.rows.len()
                && (is_named_profile(rival.sheet) || !is_named_profile(block.sheet))
        })
    };
    let Some((block, choice)) = found.first().filter(|found| !is_outweighed(found.0)) else {
        let Some((block, why)) = doubt else {
            return Err(no_profile(
                headed.iter().chain(&bare).max_by_key(|block| block.rows.len()),
            )
            .into());
        };
        return Err(super::Refusal(
            Some(block.sheet.address(block.header_row, block.columns[0].index)),
            text!(
                "No profile was found without a guess: in this table {why}. Keep one, or head them Chainage (m), Elevation (m), Ground (m), Latitude and Longitude as they are.",
                "No se encontró un perfil sin suponer: en esta tabla {why}. Deje una, o titúlelas Progresiva (m), Cota (m), Terreno (m), Latitud y Longitud según corresponda.",
                why = why
            ),
        ));
    };
    let mut imported = cells::read(block, choice)?;
    let start = |(block, choice): &(&Block, Choice)| {
        block.sheet.address(block.rows[0].index, choice.level.index).to_string()
    };
    let mut others: Vec<String> =
        found.iter().map(start).filter(|other| *other != start(&found[0])).collect();
    others.dedup();
    if !others.is_empty() {
        let (taken, others) = (start(&found[0]), others[..others.len().min(5)].join(", "));
        imported.messages.warning(
            None,
            text!(
                "The file has more than one profile. That at {taken} was taken, and not those at {others}.",
                "El archivo tiene más de un perfil. Se tomó el de {taken}, y no los de {others}."
            ),
        );
    } else if let Some(row) = block.next_table {
        let cell = block.sheet.address(row, block.columns[0].index);
        imported.messages.warning(
            cell,
            text!(
                "From here down is taken for another table, and not read.",
                "De aquí hacia abajo se toma por otra tabla y no se lee."
            ),
        );
    }
    // Surveys come with English headers everywhere, so only Spanish ones tell anything.
    if block.columns.iter().any(|column| roles::is_spanish(&column.header)) {
        imported.inputs.language = Language::Spanish;
    }
    Ok(imported)
}

fn is_named_profile(sheet: &Sheet) -> bool {
    names::words(&sheet.name)
        .iter()
        .any(|word| ["profile", "perfil", "profil"].contains(&word.as_str()))
}

type Sorted<'a> = (Vec<(&'a Block<'a>, Choice<'a>)>, Option<(&'a Block<'a>, Text)>);

/// The tables that hold a profile, and the longest of those that could be read in two ways.
fn sort<'a>(
    blocks: &'a [Block<'a>],
    choose: fn(&'a Block) -> Result<Choice<'a>, Doubt>,
) -> Sorted<'a> {
    let mut sorted = Sorted::default();
    for block in blocks {
        match choose(block) {
            Ok(choice) => sorted.0.push((block, choice)),
            Err(Doubt::Between(why))
                if sorted.1.as_ref().is_none_or(|known| known.0.rows.len() < block.rows.len()) =>
            {
                sorted.1 = Some((block, why))
            }
            Err(_) => {}
        }
    }
    sorted
}

fn no_profile(block: Option<&Block>) -> Text {
    let headers = Vec::from_iter(
        block
            .iter()
            .flat_map(|block| &block.columns)
            .filter(|column| !column.header.is_empty())
            .take(12)
            .map(|column| quoted(&column.header)),
    )
    .join(", ");
    let seen = match block.map(|block| (block.rows.len(), block.columns.len())) {
        Some((rows, _)) if !headers.is_empty() => text!(
            "its table has {rows} rows under the headers {headers}",
            "su tabla tiene {rows} filas bajo los encabezados {headers}"
        ),
        Some((rows, columns)) => text!(
            "its table has {rows} rows, {columns} columns and no header",
            "su tabla tiene {rows} filas, {columns} columnas y ningún encabezado"
        ),
        None => Words("it has no table of numbers", "no tiene ninguna tabla de números").into(),
    };
    text!(
        "No profile was found: {seen}. It needs elevations, with rising distances or coordinates. Head them Chainage (m) and Elevation (m). A design needs a workbook made from the template.",
        "No se encontró un perfil: {seen}. Hacen falta cotas, con distancias crecientes o coordenadas. Titúlelas Progresiva (m) y Cota (m). Para diseñar hace falta un libro hecho con la plantilla.",
        seen = seen
    )
}
