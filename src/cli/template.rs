//! Writing a template: on request, on a double click, or from a dropped table.

use super::arguments::TemplateJob;
use super::{Console, Exit, Stopped, desktop};
use crate::input::book::Sheet;
use crate::input::inputs::Record;
use crate::output::{self, file};
use crate::samples::{self, catalogues::Starter};
use crate::text::{Language, say};
use anyhow::Context;
use std::path::Path;

fn name(language: Language) -> &'static str {
    language.pick("template", "plantilla")
}

fn bytes(language: Language, starter: Option<Starter>, survey: Option<Vec<Record>>) -> anyhow::Result<Vec<u8>> {
    let (inputs, remark) = samples::template(language, starter, survey);
    output::template(&inputs, Some(&remark)).context("writing the template")
}

fn deliver(path: &Path, console: &mut Console) -> Exit {
    console.deliver(console.language.pick("Template", "Plantilla"), path);
    console.say(
        console
            .language
            .pick("  Fill it in, save it, and drop it on aducta.", "  Rellénela, guárdela y arrástrela sobre aducta."),
    );
    Exit::Done
}

/// Reads a profile and says what was taken. With no `language` given, the table's own is used.
fn survey(
    path: &Path,
    sheets: &[Sheet],
    language: Option<Language>,
    console: &mut Console,
) -> Result<Vec<Record>, Stopped> {
    let survey = crate::input::survey(sheets, console.language)?;
    // Surveys come with English headers everywhere, so only Spanish ones tell anything.
    console.language = language.unwrap_or(survey.language.pick(console.language, Language::Spanish));
    let (path, count) = (path.display(), survey.points.len());
    console.say(&say!(
        console.language,
        "{path}: a profile of {count} points.",
        "{path}: un perfil de {count} puntos."
    ));
    console.show(&survey.messages.list());
    console.worth_reading = true;
    Ok(survey.points)
}

pub fn run(job: &TemplateJob, console: &mut Console) -> Result<Exit, Stopped> {
    console.language = job.language().unwrap_or(console.language);
    let points = match &job.profile {
        Some(path) => {
            Some(survey(path, &crate::input::open(path, console.language)?.into_sheets(), job.language(), console)?)
        }
        None => None,
    };
    let bytes = bytes(console.language, job.starter(), points)?;
    let path = match &job.output {
        Some(path) => file::create(path, &bytes).map(|()| path.clone())?,
        None => file::create_beside(Path::new(name(console.language)), "", "xlsx", &bytes)?,
    };
    Ok(deliver(&path, console))
}

pub fn from_dropped_table(path: &Path, table: Sheet, console: &mut Console) -> Result<Exit, Stopped> {
    let points = survey(path, &[table], None, console)?;
    let bytes = bytes(console.language, None, Some(points))?;
    Ok(deliver(&file::create_beside(path, &format!("-{}", name(console.language)), "xlsx", &bytes)?, console))
}

/// With no file: at the desktop, writes the template and opens it. In a terminal or a script, says how to.
pub fn offer(console: &mut Console) -> Result<Exit, Stopped> {
    if !console.on_desktop {
        let lines = console.language.pick(
            [
                "aducta designs least-cost water mains from an Excel template.",
                "  aducta template     writes the template to fill in",
                "  aducta FILE.xlsx    designs it and writes the result beside it",
                "  aducta --help       shows every option",
            ],
            [
                "aducta diseña aducciones de costo mínimo a partir de una plantilla de Excel.",
                "  aducta template       escribe la plantilla para rellenar",
                "  aducta ARCHIVO.xlsx   la diseña y escribe el resultado a su lado",
                "  aducta --help         muestra todas las opciones",
            ],
        );
        lines.iter().for_each(|line| console.say(line));
        return Ok(Exit::Done);
    }
    let bytes = bytes(console.language, None, None)?;
    let write = |folder: &Path| file::create_beside(&folder.join(name(console.language)), "", "xlsx", &bytes);
    let path = match desktop::template_folders().iter().find_map(|folder| write(folder).ok()) {
        Some(path) => path,
        None => write(Path::new("."))?,
    };
    Ok(deliver(&path, console))
}
