//! From a file to a [`Problem`]: bytes ([`formats`]) → cells ([`book`]) → values ([`read`]) → checked ([`check`])
//! → the model ([`build`]). The field table ([`fields`]) says what there is to read.

pub mod book;
pub mod build;
mod check;
pub mod fields;
pub mod formats;
pub mod inputs;
pub mod message;
pub mod parse;
mod read;

pub use read::is_doubtful_share;

use crate::model::Problem;
use crate::text::{Language, text};
use book::Sheet;
use fields::Field;
use formats::Content;
use inputs::{Inputs, Record, Value};
use message::Messages;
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

/// The sheets of a file that could hold input.
pub fn open(path: &Path, language: Language) -> Result<Content, Rejected> {
    formats::open(path, &read::may_hold_input)
        .map_err(|error| Rejected { language, messages: Messages::of_error(error.text()) })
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
            return Err(Rejected { language, messages: Messages::of_error(advice) });
        };
        Ok(sheets)
    }
}

/// `overrides` replace the workbook's settings. `language` is used if the workbook shows none.
pub fn accept(sheets: &[Sheet], overrides: &[(Field, Value)], language: Language) -> Result<Accepted, Rejected> {
    let mut reader = Reader::read(sheets, language);
    for (field, value) in overrides {
        reader.inputs.settings.set(*field, value.clone());
        reader.inputs.places.remove(field);
    }
    check::check(&mut reader);
    let Reader { inputs, messages, .. } = reader;
    if messages.has_errors() {
        return Err(Rejected { language: inputs.language, messages });
    }
    Ok(Accepted { problem: build::problem(&inputs), inputs, messages })
}

/// A profile on its own.
#[derive(Clone, Debug)]
pub struct Survey {
    pub points: Vec<Record>,
    /// Which columns and units were taken, and likely slips.
    pub messages: Messages,
    /// That of its headers.
    pub language: Language,
}

pub fn survey(sheets: &[Sheet], language: Language) -> Result<Survey, Rejected> {
    let Reader { inputs, mut messages, .. } = read::survey::read(sheets, language);
    if !(messages.has_errors() && inputs.profile.is_empty()) {
        check::order_and_ground(&inputs, &mut messages);
    }
    if messages.has_errors() {
        return Err(Rejected { language: inputs.language, messages });
    }
    Ok(Survey { points: inputs.profile, messages, language: inputs.language })
}

/// Runs our own parsers on any bytes, for the fuzzer. The first byte chooses: the parts of a file, one cell's text, or
/// a profile table and the five sheets of a workbook parted by form feeds.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8]) {
    match bytes {
        [b'F', rest @ ..] => formats::fuzz(rest),
        [b'C', rest @ ..] => {
            let text = String::from_utf8_lossy(rest);
            let _ = (parse::number::parse(&text), parse::chainage::parse(&text), parse::unit::currency_code(&text));
            let specs = fields::Part::ALL.into_iter().flat_map(fields::Part::fields);
            specs.filter_map(|spec| spec.quantity()).for_each(|quantity| _ = quantity.factor(&text));
        }
        [b'T', rest @ ..] => {
            let table = |(bytes, part): (&[u8], fields::Part)| formats::table::read(bytes, part.name().0).ok();
            let sheets = Vec::from_iter(rest.split(|&byte| byte == 0x0C).zip(fields::Part::ALL).filter_map(table));
            let _ = (survey(&sheets, Language::English), accept(&sheets, &[], Language::English));
        }
        _ => {}
    }
}
