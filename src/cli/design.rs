//! Designing a file: by a drop, or by the `design` command.

use super::arguments::DesignJob;
use super::extras::Extra;
use super::{Console, Exit, Stopped, progress, template};
use crate::budget::Budget;
use crate::import::is_model;
use crate::input::book::Sheet;
use crate::input::formats::Content;
use crate::input::{self, Rejected};
use crate::output::json::Document;
use crate::output::{file, problems, result};
use crate::report::Report;
use crate::text::{say, text};
use anyhow::Context;
use std::io::Write;
use std::path::{Path, PathBuf};

pub fn run(job: &DesignJob, console: &mut Console) -> Result<Exit, Stopped> {
    let targets = Vec::from_iter(
        job.output.iter().chain(Extra::ALL.iter().filter_map(|extra| extra.path(job))),
    );
    for (place, target) in targets.iter().enumerate() {
        let path = target.display();
        if is_same_file(target, &job.file) {
            return Err(Stopped::File(text!(
                "{path} is the input, which is never overwritten. Choose another name.",
                "{path} es el archivo de datos, que nunca se sobrescribe. Elija otro nombre."
            )));
        } else if targets[..place].iter().any(|other| is_same_file(target, other)) {
            return Err(Stopped::File(text!(
                "{path} is named twice: the files need different names.",
                "{path} figura dos veces: los archivos necesitan nombres distintos."
            )));
        }
    }
    design(job, input::open(&job.file, console.language)?.into_workbook(console.language)?, console)
}

/// Whatever is not a filled template becomes a template. Problems are also written to a workbook, since the console may not stay.
pub fn dropped(path: &Path, console: &mut Console) -> Result<Exit, Stopped> {
    let outcome = match input::open(path, console.language) {
        Ok(Content::Workbook(sheets)) if input::is_template(&sheets) && !is_model(&sheets) => {
            design(&DesignJob::of_file(path.into()), sheets, console)
        }
        _ => template::from_dropped(path, console),
    };
    let Err(Stopped::Input(rejected)) = outcome else { return outcome };
    console.reject(Some(path), &rejected);
    if path.is_file() && !input::formats::is_lock_file(path) {
        list_problems(path, &rejected, console)?;
    }
    Ok(Exit::Failed)
}

fn list_problems(path: &Path, rejected: &Rejected, console: &mut Console) -> Result<(), Stopped> {
    let bytes =
        problems::workbook(&path.file_name().unwrap_or_default().to_string_lossy(), rejected)
            .context("writing the list of problems")?;
    let written = file::create_beside(
        path,
        rejected.language.pick("-problems", "-problemas"),
        "xlsx",
        &bytes,
    )?;
    console.deliver(rejected.language.pick("This list", "Esta lista"), &written);
    Ok(())
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path));
    matches!((real(a), real(b)), (Ok(a), Ok(b)) if a == b)
}

fn design(job: &DesignJob, sheets: Vec<Sheet>, console: &mut Console) -> Result<Exit, Stopped> {
    let mut accepted = input::accept(&sheets, &job.overrides(), console.language)?;
    drop(sheets);
    let language = accepted.inputs.language;
    console.language = language;
    if file::lock_of(&job.file).is_some() {
        accepted.messages.note(
            None,
            text!(
                "The workbook is open in another program. Any change that you have not saved is left out.",
                "El libro está abierto en otro programa. Los cambios que no haya guardado no se tienen en cuenta."
            ),
        );
    }
    let seconds = accepted.problem.options.time_limit;
    let budget = Budget::new(seconds);
    let mut report =
        progress::during(language.pick("Optimising", "Optimizando"), seconds, language, |gap| {
            Report::new(accepted, &budget, gap)
        })?;
    let wants_workbook = job.output.is_some() || !job.json;
    if wants_workbook || job.report.is_some() {
        let seconds = report.problem.options.study_time_limit;
        progress::during(language.pick("Studies", "Estudios"), seconds, language, |_| {
            report.study(&budget)
        });
    }
    tell(&job.file, &report, console);

    let workbook = wants_workbook.then(|| write_workbook(job, &report, &budget)).transpose()?;

    if let Some(workbook) = &workbook {
        console.deliver(language.pick("Result", "Resultado"), workbook);
    }
    Extra::ALL
        .into_iter()
        .try_for_each(|extra| extra.write(job, &report, workbook.as_deref(), console))?;
    if job.json {
        let printed = writeln!(std::io::stdout().lock(), "{}", Document::new(&report).to_json());
        printed.map_err(|error| {
            Stopped::File(text!(
                "The JSON could not be printed: {error}.",
                "No se pudo imprimir el JSON: {error}."
            ))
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
    if let Some(optimum) =
        report.solution.answer.as_ref().ok().and_then(|found| found.optimum.as_ref())
    {
        let cost =
            crate::explain::money(optimum.cost(), &report.currency()).get(language).to_owned();
        console.say(&say!(
            language,
            "  The optimum costs {cost} a year.",
            "  El óptimo cuesta {cost} al año."
        ));
    }
    console.show(&report.warnings);
    console.show(&report.notes);
}

fn write_workbook(job: &DesignJob, report: &Report, budget: &Budget) -> Result<PathBuf, Stopped> {
    let (language, bytes) =
        (report.language(), result::workbook(report, budget).context("writing the result")?);
    Ok(match &job.output {
        Some(path) => file::replace(path, &bytes).map(|()| path.clone())?,
        None => {
            file::create_beside(&job.file, language.pick("-result", "-resultado"), "xlsx", &bytes)?
        }
    })
}
