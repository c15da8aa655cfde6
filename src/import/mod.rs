//! Other people's files into the inputs of a template: surveys, routes, and the models of other programs.
//!
//! Whatever is taken on a guess is said in a warning, and where two readings are as likely the file is refused.

mod landxml;
mod plan;
mod route;
mod scheme;
mod table;

use crate::input::book::Sheet;
use crate::input::fields::Field;
use crate::input::formats::package::Package;
use crate::input::formats::{self, FileError};
use crate::input::inputs::{Inputs, Record, Value};
use crate::input::message::{Address, Messages};
use crate::input::{Rejected, order_and_ground};
use crate::model::MAX_POINTS;
use crate::text::{Language, Text, text};
use std::io::Read;
use std::path::Path;

/// The most that the KML inside a KMZ may unpack to.
const MAX_KML_BYTES: u64 = 100_000_000;

/// What was read. A survey has only a profile; a model has settings and a catalogue too.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    /// Its language is Spanish only if the file's headers are.
    pub inputs: Inputs,
    /// How the file was read, and what was not carried over.
    pub messages: Messages,
}

/// Why a file cannot be read: what was found in it and what to do, with the cell at fault if there is one.
struct Refusal(Option<Address>, Text);

type Outcome<T = Imported> = Result<T, Refusal>;

impl From<Text> for Refusal {
    fn from(text: Text) -> Self {
        Self(None, text)
    }
}

impl From<FileError> for Refusal {
    fn from(error: FileError) -> Self {
        error.text().into()
    }
}

pub fn import(path: &Path, language: Language) -> Result<Imported, Rejected> {
    let read = formats::read(path).map_err(Refusal::from).and_then(|bytes| of_bytes(&bytes, path));
    let mut imported = read.map_err(|Refusal(cell, text)| {
        let mut messages = Messages::default();
        messages.error(cell, text);
        Rejected { language, messages }
    })?;
    if !imported.messages.has_errors() {
        order_and_ground(&imported.inputs, &mut imported.messages);
    }
    if imported.messages.has_errors() {
        return Err(Rejected {
            language: imported.inputs.language.pick(language, Language::Spanish),
            messages: imported.messages,
        });
    }
    Ok(imported)
}

/// Whether a workbook is another program's, though its tables may look like a template's.
pub fn is_model(sheets: &[Sheet]) -> bool {
    scheme::jaltantra::read(sheets).is_some()
}

fn of_bytes(bytes: &[u8], path: &Path) -> Outcome {
    if formats::is_zip(bytes) {
        let mut package = Package::open(bytes)?;
        if let Some(kml) = package
            .paths()
            .filter(|path| path.ends_with(".kml"))
            .min_by_key(|&path| (path != "doc.kml", path))
            .map(str::to_owned)
        {
            let mut unpacked = Vec::new();
            package
                .part(&kml)?
                .take(MAX_KML_BYTES + 1)
                .read_to_end(&mut unpacked)
                .map_err(FileError::damaged)?;
            if unpacked.len() as u64 > MAX_KML_BYTES {
                return Err(text!(
                    "The KML in this file is over 100 MB. Save only the route.",
                    "El KML de este archivo supera los 100 MB. Guarde solo la ruta."
                )
                .into());
            }
            return route::read(&formats::table::decoded(&unpacked), "KMZ");
        }
    } else if let Some(outcome) = of_text(&formats::table::decoded(bytes), path) {
        return outcome;
    }
    let sheets: Vec<Sheet> = formats::decode(bytes, path, &|name| {
        name != crate::text::sheets::ResultSheet::StageMatrices.name().0
    })?
    .into_sheets();
    scheme::jaltantra::read(&sheets).unwrap_or_else(|| table::read(&sheets))
}

/// None for a text that can only be a table.
fn of_text(text: &str, path: &Path) -> Option<Outcome> {
    if !text.trim_start().starts_with('<') {
        return scheme::epanet::is_model(text).then(|| scheme::epanet::read(text));
    }
    let start = text.chars().take(4000).collect::<String>().to_lowercase();
    let has = |element: &str| {
        start.contains(&format!("<{element}")) || start.contains(&format!(":{element}"))
    };
    Some(if has("landxml") {
        landxml::read(text)
    } else if has("gpx") {
        route::read(text, "GPX")
    } else if has("kml") {
        route::read(text, "KML")
    } else if has("html") || has("table") {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        formats::table::read(table::html::as_tabs(text).as_bytes(), &name)
            .map_err(Refusal::from)
            .and_then(|sheet| table::read(&[sheet]))
    } else {
        Err(text!(
            "This XML is not KML, GPX or LandXML. Export the profile in one of those, or as a table.",
            "Este XML no es KML, GPX ni LandXML. Exporte el perfil en uno de esos formatos, o como tabla."
        )
        .into())
    })
}

/// A row of the profile, without the noise of binary arithmetic.
fn point(values: impl IntoIterator<Item = (Field, Option<f64>)>) -> Record {
    let rounded = |field: Field, value: f64| {
        let scale = if matches!(field, Field::Latitude | Field::Longitude | Field::Offtake) {
            1e9
        } else {
            1e6
        };
        Value::Number((value * scale).round() / scale)
    };
    Record::of(
        values.into_iter().filter_map(|(field, value)| Some((field, rounded(field, value?)))),
    )
}

fn within_limit(count: usize) -> Outcome<()> {
    if count <= MAX_POINTS {
        return Ok(());
    }
    Err(text!(
        "The file has more points than the limit of {MAX_POINTS}. Thin the survey.",
        "El archivo tiene más puntos que el límite de {MAX_POINTS}. Aligere el levantamiento."
    )
    .into())
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e12)
}

/// Runs our own parsers on any bytes, for the fuzzer. After an I they are a file to import; otherwise see
/// [`crate::input::fuzz`].
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8]) {
    let [b'I', file @ ..] = bytes else { return crate::input::fuzz(bytes) };
    let path = Path::new("file");
    let as_table = || {
        formats::table::read(file, "file")
            .ok()
            .map(|sheet| [sheet])
            .map(|sheets| scheme::jaltantra::read(&sheets).unwrap_or_else(|| table::read(&sheets)))
    };
    if let Some(Ok(mut imported)) = of_text(&formats::table::decoded(file), path).or_else(as_table)
    {
        order_and_ground(&imported.inputs, &mut imported.messages);
    }
}
