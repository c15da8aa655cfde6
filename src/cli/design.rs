//! Designing a file: by a drop, or by the `design` command.

use super::arguments::DesignJob;
use super::{Console, Exit, Stopped, progress, template};
use crate::input::book::Sheet;
use crate::input::formats::Content;
use crate::input::{self, Rejected};
use crate::output::json::Document;
use crate::output::{epanet, file, problems, result};
use crate::report::Report;
use crate::text::{say, text};
use anyhow::Context;
use std::io::Write;
use std::path::{Path, PathBuf};

pub fn run(job: &DesignJob, console: &mut Console) -> Result<Exit, Stopped> {
    let targets = [&job.output, &job.inp];
    if let Some(path) =
        targets.into_iter().flatten().find(|target| is_same_file(target, &job.file)).map(|path| path.display())
    {
        return Err(Stopped::File(text!(
            "{path} is the input, which is never overwritten. Choose another name.",
            "{path} es el archivo de datos, que nunca se sobrescribe. Elija otro nombre."
        )));
    }
    if let [Some(output), Some(model)] = targets
        && (output == model || is_same_file(output, model))
    {
        return Err(Stopped::File(text!(
            "The workbook and the EPANET model need different names.",
            "El libro y el modelo de EPANET necesitan nombres distintos."
        )));
    }
    design(job, input::open(&job.file, console.language)?.into_workbook(console.language)?, console)
}

/// A table becomes a template. Problems are also written to a workbook, since the console may not stay.
pub fn dropped(path: &Path, console: &mut Console) -> Result<Exit, Stopped> {
    let outcome = input::open(path, console.language).map_err(Stopped::from).and_then(|content| match content {
        Content::Workbook(sheets) => design(&DesignJob::of_file(path.into()), sheets, console),
        Content::Table(table) => template::from_dropped_table(path, table, console),
    });
    let Err(Stopped::Input(rejected)) = outcome else { return outcome };
    console.reject(Some(path), &rejected);
    if path.is_file() && !input::formats::is_lock_file(path) {
        list_problems(path, &rejected, console)?;
    }
    Ok(Exit::Failed)
}

fn list_problems(path: &Path, rejected: &Rejected, console: &mut Console) -> Result<(), Stopped> {
    let bytes = problems::workbook(&path.file_name().unwrap_or_default().to_string_lossy(), rejected)
        .context("writing the list of problems")?;
    let written = file::create_beside(path, rejected.language.pick("-problems", "-problemas"), "xlsx", &bytes)?;
    console.deliver(rejected.language.pick("This list", "Esta lista"), &written);
    Ok(())
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn design(job: &DesignJob, sheets: Vec<Sheet>, console: &mut Console) -> Result<Exit, Stopped> {
    let mut accepted = input::accept(&sheets, &job.overrides(), console.language)?;
    drop(sheets);
    let language = accepted.inputs.language;
    console.language = language;
    if file::is_open_elsewhere(&job.file) {
        accepted.messages.note(
            None,
            text!(
                "The workbook is open in another program. Any change that you have not saved is left out.",
                "El libro está abierto en otro programa. Los cambios que no haya guardado no se tienen en cuenta."
            ),
        );
    }
    let seconds = accepted.problem.options.time_limit;
    let report = progress::during(language.pick("Optimising", "Optimizando"), seconds, language, |gap| {
        Report::new(accepted, gap)
    })?;
    tell(&job.file, &report, console);

    let workbook = if job.output.is_some() || !job.json { Some(write_workbook(job, &report)?) } else { None };
    let wants_model = job.inp.is_some() || (report.problem.options.epanet_file && workbook.is_some());
    if let Some(workbook) = &workbook {
        console.deliver(language.pick("Result", "Resultado"), workbook);
    }
    match report.solution.answer.as_ref().ok().filter(|_| wants_model).map(|found| epanet::model(&report, found)) {
        Some(model) => {
            let path = match (&job.inp, &workbook) {
                (Some(path), _) => file::replace(path, model.as_bytes()).map(|()| path.clone())?,
                (None, beside) => {
                    file::create_beside(beside.as_ref().unwrap_or(&job.file), "", "inp", model.as_bytes())?
                }
            };
            console.say(&format!("  EPANET: {}", path.display()));
        }
        None if wants_model => {
            console.say(language.pick(
                "  With no design, no EPANET model is written.",
                "  Sin diseño no se escribe el modelo de EPANET.",
            ))
        }
        None => {}
    }
    if job.json {
        let printed = writeln!(std::io::stdout().lock(), "{}", Document::new(&report).to_json());
        printed.map_err(|error| {
            Stopped::File(text!("The JSON could not be printed: {error}.", "No se pudo imprimir el JSON: {error}."))
        })?;
    }
    Ok(if report.is_sound() { Exit::Done } else { Exit::NoSoundDesign })
}

fn tell(path: &Path, report: &Report, console: &mut Console) {
    let language = report.language();
    console.say(&format!("{}: {}", path.display(), report.verdict.get(language)));
    for finding in &report.findings {
        console.say(&format!("  - {}", finding.get(language)));
    }
    if let Some(optimum) = report.solution.answer.as_ref().ok().and_then(|found| found.optimum.as_ref()) {
        let cost = crate::explain::money(optimum.cost(), &report.currency()).get(language).to_owned();
        console.say(&say!(language, "  The optimum costs {cost} a year.", "  El óptimo cuesta {cost} al año."));
    }
    console.show(&report.warnings);
    console.show(&report.notes);
}

fn write_workbook(job: &DesignJob, report: &Report) -> Result<PathBuf, Stopped> {
    let (language, seconds) = (report.language(), report.problem.options.study_time_limit);
    let bytes =
        progress::during(language.pick("Studies and result", "Estudios y resultado"), seconds, language, |_| {
            result::workbook(report)
        });
    let bytes = bytes.context("writing the result")?;
    Ok(match &job.output {
        Some(path) => file::replace(path, &bytes).map(|()| path.clone())?,
        None => file::create_beside(&job.file, language.pick("-result", "-resultado"), "xlsx", &bytes)?,
    })
}
