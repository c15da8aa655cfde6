//! Writing a template: on request, on a double click, or from a dropped survey or model.

use super::arguments::TemplateJob;
use super::{Console, Exit, Stopped, desktop};
use crate::import::import;
use crate::input::fields::Field;
use crate::output::{self, file};
use crate::samples::template::{self, Kind, Template};
use crate::text::{Language, say};
use anyhow::Context;
use std::path::Path;

fn name(language: Language) -> &'static str {
    language.pick("template", "plantilla")
}

fn bytes(Template { inputs, remarks }: &Template) -> anyhow::Result<Vec<u8>> {
    output::template(inputs, remarks).context("writing the template")
}

fn deliver(path: &Path, console: &mut Console) -> Exit {
    console.deliver(console.language.pick("Template", "Plantilla"), path);
    console.say(console.language.pick(
        "  Fill it in, save it, and drop it on aducta.",
        "  Rellénela, guárdela y arrástrela sobre aducta.",
    ));
    Exit::Done
}

/// Reads a survey or a model, and says what was taken. With no language given, the file's own is used.
fn filled(path: &Path, job: &TemplateJob, console: &mut Console) -> Result<Template, Stopped> {
    let imported = import(path, console.language)?;
    console.language = job
        .language()
        .unwrap_or(imported.inputs.language.pick(console.language, Language::Spanish));
    let (path, count, kind) = (
        path.display(),
        imported.inputs.profile.len(),
        job.kind().unwrap_or(Kind::of(&imported.inputs.profile)),
    );
    let lines =
        1 + imported.inputs.profile.iter().skip(1).filter(|row| row.has(Field::Line)).count();
    console.say(&match lines {
        1 => say!(
            console.language,
            "{path}: a profile of {count} points.",
            "{path}: un perfil de {count} puntos."
        ),
        _ => say!(
            console.language,
            "{path}: a scheme of {lines} lines and {count} points.",
            "{path}: un sistema de {lines} líneas y {count} puntos."
        ),
    });
    console.show(&imported.messages.list());
    if imported.inputs.catalogue.is_empty() && kind == Kind::Gravity {
        console.say(console.language.pick(
            "  The template is that of a gravity line.",
            "  La plantilla es la de una línea por gravedad.",
        ));
    }
    console.worth_reading = true;
    Ok(template::filled(console.language, kind, job.starter(), imported))
}

pub fn run(job: &TemplateJob, console: &mut Console) -> Result<Exit, Stopped> {
    console.language = job.language().unwrap_or(console.language);
    let bytes = bytes(&match &job.profile {
        Some(path) => filled(path, job, console)?,
        None => {
            template::example(console.language, job.kind().unwrap_or(Kind::Pumped), job.starter())
        }
    })?;
    let path = match &job.output {
        Some(path) => file::create(path, &bytes).map(|()| path.clone())?,
        None => file::create_beside(Path::new(name(console.language)), "", "xlsx", &bytes)?,
    };
    Ok(deliver(&path, console))
}

pub fn from_dropped(path: &Path, console: &mut Console) -> Result<Exit, Stopped> {
    let bytes = bytes(&filled(path, &TemplateJob::default(), console)?)?;
    Ok(deliver(
        &file::create_beside(path, &format!("-{}", name(console.language)), "xlsx", &bytes)?,
        console,
    ))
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
    let bytes = bytes(&template::example(console.language, Kind::Pumped, None))?;
    let write = |folder: &Path| {
        file::create_beside(&folder.join(name(console.language)), "", "xlsx", &bytes)
    };
    let path = match desktop::template_folders().iter().find_map(|folder| write(folder).ok()) {
        Some(path) => path,
        None => write(Path::new("."))?,
    };
    let gravity = self::bytes(&template::example(console.language, Kind::Gravity, None))?;
    let other = file::create_beside(
        &path,
        console.language.pick("-gravity", "-gravedad"),
        "xlsx",
        &gravity,
    )?;
    let other = other.display();
    console.say(&say!(
        console.language,
        "  For a line with no pumps: {other}",
        "  Para una línea sin bombeo: {other}"
    ));
    Ok(deliver(&path, console))
}
