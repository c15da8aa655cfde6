//! From a file to a [`Problem`]: bytes ([`formats`]) → cells ([`book`]) → values ([`read`]) → checked ([`check`])
//! → the model ([`build`]). The field table ([`fields`]) says what there is to read.

pub mod book;
pub mod build;
mod check;
pub mod derive;
pub mod fields;
pub mod formats;
pub mod inputs;
pub mod message;
pub mod parse;
mod read;
mod versions;

pub use check::order_and_ground;
pub use read::{decimal_mark, value};

use crate::model::Problem;
use crate::text::{Language, Text, text};
use book::Sheet;
use fields::{Field, Names};
use formats::Content;
use inputs::{Inputs, Record, Value};
use message::{Messages, Severity};
use read::Reader;
use std::path::Path;

/// An input with no errors.
#[derive(Clone, Debug)]
pub struct Accepted {
    pub inputs: Inputs,
    pub problem: Problem,
    /// Warnings and notes.
    pub messages: Messages,
}

/// Why an input cannot be used, and the language in which to say so.
#[derive(Clone, Debug)]
pub struct Rejected {
    pub language: Language,
    pub messages: Messages,
}

impl Rejected {
    pub fn for_reason(reason: Text, language: Language) -> Self {
        Self { language, messages: Messages::of_error(reason) }
    }
}

pub fn is_template(sheets: &[Sheet]) -> bool {
    Reader::is_template(sheets)
}

/// The sheets of a file that could hold input.
pub fn open(path: &Path, language: Language) -> Result<Content, Rejected> {
    formats::read(path)
        .and_then(|bytes| formats::decode(&bytes, path, &read::may_hold_input))
        .map_err(|error| Rejected::for_reason(error.text(), language))
}

impl Content {
    pub fn into_sheets(self) -> Vec<Sheet> {
        match self {
            Self::Workbook(sheets) => sheets,
            Self::Table(table) => vec![table],
        }
    }

    pub fn into_workbook(self, language: Language) -> Result<Vec<Sheet>, Rejected> {
        let Self::Workbook(sheets) = self else {
            let advice = text!(
                "This is text, not a workbook. If it is a profile, make a template from it with: aducta template --profile FILE",
                "Esto es texto, no un libro. Si es un perfil, haga una plantilla con él mediante: aducta template --profile ARCHIVO"
            );
            return Err(Rejected::for_reason(advice, language));
        };
        Ok(sheets)
    }
}

/// `overrides` replace the workbook's settings. `language` is used if the workbook shows none.
pub fn accept(
    sheets: &[Sheet],
    overrides: &[(Field, Value)],
    language: Language,
) -> Result<Accepted, Rejected> {
    let read = |names: Names| {
        let mut reader = Reader::read(sheets, names, language);
        for (field, value) in overrides {
            reader.inputs.settings.set(*field, value.clone());
            reader.inputs.places.remove(field);
        }
        derive::derive(&mut reader.inputs, &reader.level_header, &mut reader.messages);
        check::check(&mut reader);
        reader
    };
    let version = Record::of(overrides.to_vec())
        .number(Field::FormatVersion)
        .or_else(|| versions::stated(sheets));
    let names = Names { stated: version, unknown: Vec::new() };
    let mut reader = read(names.clone());
    if reader.messages.has_errors() && !is_template(sheets) {
        return Err(Rejected::for_reason(
            text!(
                "This workbook is not a filled template: it has no Settings and no Catalogue. If it holds a profile, drop it on aducta to get a template with that profile in it.",
                "Este libro no es una plantilla rellena: no tiene Datos ni Catálogo. Si contiene un perfil, arrástrelo sobre aducta para obtener una plantilla con ese perfil."
            ),
            language,
        ));
    }
    if reader.messages.has_errors() {
        let mut others = versions::doubtful(&reader, &names)
            .into_iter()
            .map(|unknown| read(Names { stated: version, unknown }));
        if let Some(mut without) = others.find(|other| !other.messages.has_errors()) {
            for error in reader
                .messages
                .list()
                .into_iter()
                .filter(|message| message.severity == Severity::Error)
                .take(3)
            {
                let own = text!(
                    "Taken for something of your own, and not used. As an input it would be in error: {why}",
                    "Se tomó por algo suyo y no se usa. Como dato tendría un error: {why}",
                    why = error.text
                );
                without.messages.warning(error.cell, own);
            }
            reader = without;
        }
    }
    let Reader { inputs, messages, .. } = reader;
    if messages.has_errors() {
        return Err(Rejected { language: inputs.language, messages });
    }
    Ok(Accepted { problem: build::problem(&inputs), inputs, messages })
}

/// Runs our own parsers on any bytes, for the fuzzer. The first byte chooses: the parts of a file, one cell's text, or
/// the sheets of a workbook parted by form feeds.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8]) {
    match bytes {
        [b'F', rest @ ..] => formats::fuzz(rest),
        [b'C', rest @ ..] => {
            let text = String::from_utf8_lossy(rest);
            let _ = (
                parse::number::parse(&text),
                parse::chainage::parse(&text),
                parse::unit::currency_code(&text),
            );
            let specs = fields::Part::ALL.into_iter().flat_map(fields::Part::fields);
            specs
                .filter_map(|spec| spec.quantity())
                .for_each(|quantity| _ = quantity.factor(&text));
        }
        [b'T', rest @ ..] => {
            let table = |(bytes, part): (&[u8], fields::Part)| {
                formats::table::read(bytes, part.name().0).ok()
            };
            let sheets = Vec::from_iter(
                rest.split(|&byte| byte == 0x0C).zip(fields::Part::ALL).filter_map(table),
            );
            let _ = accept(&sheets, &[], Language::English);
        }
        _ => {}
    }
}
