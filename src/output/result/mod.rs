//! The result workbook, with a file for each sheet.

mod alternatives;
mod chart;
mod costs;
mod design;
mod grade_line;
mod matrices;
mod paper_study;
mod quantities;
mod sensitivity;
mod stations;
mod summary;

use super::Written;
use super::input_sheets::{self, Cells};
use super::page::{Page, Show};
use crate::explain;
use crate::input::fields::Field;
use crate::model::{Device, Line, Problem};
use crate::report::Report;
use crate::solve::{Found, Status, stage_matrices};
use crate::study::{Answer, Digest, Studies};
use crate::text::figures::{chainage, grouped, percent_at_most, plain};
use crate::text::sheets::ResultSheet;
use crate::text::{Language, Words, say};
use rust_xlsxwriter::Worksheet;

/// What every sheet is written from.
struct Context<'a> {
    report: &'a Report,
    problem: &'a Problem,
    line: &'a Line,
    language: Language,
    /// Where the input sheets hold each value.
    cells: Cells,
    /// The unit of a price, and of an annual cost.
    money: String,
    yearly: String,
    chainages: Show,
}

/// Runs the studies, if the problem asks for them, and writes every sheet.
pub fn workbook(report: &Report) -> Written<Vec<u8>> {
    let (language, line, currency) = (report.language(), &report.solution.line, report.currency());
    let remark = Words(
        "These are the inputs as they were understood. You can edit them and drop this workbook on aducta again; only then is the design made anew.",
        "Estos son los datos tal como se entendieron. Puede editarlos y arrastrar este libro de nuevo sobre aducta; solo entonces se rehace el diseño.",
    );
    let (input_sheets, cells) = input_sheets::write(&report.inputs, Some(&remark.into()))?;
    let money = if currency.is_empty() { language.pick("currency", "moneda").to_owned() } else { currency };
    let whole_metres = line.nodes.iter().all(|&point| line.points[point].chainage.fract() == 0.0);
    let context = Context {
        report,
        problem: &report.problem,
        line,
        language,
        cells,
        yearly: say!(language, "{money}/year", "{money}/año"),
        money,
        chainages: Show::Chainage(usize::from(!whole_metres)),
    };
    let mut sheets = match &report.solution.answer {
        Ok(found) => design_sheets(&context, found)?,
        Err(_) => {
            let (grade_line, plot) = grade_line::write(&context, None)?;
            vec![summary::write(&context, None, &plot)?, grade_line]
        }
    };
    sheets.extend(input_sheets);
    super::workbook(sheets)
}

fn design_sheets(context: &Context, found: &Found) -> Written<Vec<Worksheet>> {
    let (problem, line) = (context.problem, context.line);
    let (studies, matrices) = std::thread::scope(|scope| {
        let matrices = scope.spawn(|| matrices::write(context, found, stage_matrices(problem, line, found).as_deref()));
        let studies = problem.options.studies.then(|| Studies::run(problem, line, found)).flatten();
        (studies, matrices.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let (cost_page, factors) = costs::factors(context)?;
    let (design, design_cells) = design::write(context, found)?;
    let (stations, station_totals) = stations::write(context, found, &design_cells, &factors)?;
    let costs = costs::terms(context, cost_page, found, &factors, &design_cells.total, &station_totals)?;
    let (grade_line, plot) = grade_line::write(context, Some(found))?;
    let mut sheets = vec![
        summary::write(context, studies.as_ref(), &plot)?,
        design,
        grade_line,
        stations,
        costs,
        quantities::write(context, found)?,
    ];
    if let Some(studies) = &studies {
        sheets.extend([alternatives::write(context, studies)?, sensitivity::write(context, found, studies)?]);
        sheets.extend(paper_study::write(context, studies)?);
    }
    sheets.push(matrices?);
    Ok(sheets)
}

impl Context<'_> {
    fn say(&self, english: &'static str, spanish: &'static str) -> &'static str {
        self.language.pick(english, spanish)
    }

    fn project(&self) -> &str {
        self.report.inputs.settings.text(Field::ProjectName).unwrap_or_default()
    }

    /// A new sheet under its title.
    fn page(&self, sheet: ResultSheet) -> Written<Page> {
        let name = sheet.name().get(self.language);
        let mut page = Page::new(name, self.project())?;
        page.title(name)?;
        Ok(page)
    }

    /// A column's header, with its unit unless that is empty.
    fn column(&self, english: &'static str, spanish: &'static str, unit: &str, show: Show) -> (String, Show) {
        let name = self.say(english, spanish);
        (if unit.is_empty() { name.to_owned() } else { format!("{name}\n({unit})") }, show)
    }

    fn text_column(&self, english: &'static str, spanish: &'static str) -> (String, Show) {
        self.column(english, spanish, "", Show::Text)
    }

    fn chainage_column(&self, english: &'static str, spanish: &'static str) -> (String, Show) {
        self.column(english, spanish, "km+m", self.chainages)
    }

    /// "PS1  Pump station".
    fn device_title(&self, device: Device, number: usize) -> String {
        let (kind, language) = (device.kind(), self.language);
        format!("{}  {}", explain::device_tag(kind, number, language), explain::device_name(kind).get(language))
    }

    /// "73.8 m at 0+000; 80.0 m at 2+000".
    fn station_list(&self, digest: &Digest) -> String {
        let station = |&(place, head): &(f64, f64)| {
            let place = chainage(place);
            say!(self.language, "{head:.1} m at {place}", "{head:.1} m en {place}")
        };
        short_list(digest.stations.iter().map(station).collect())
    }

    /// "DN550 (7,000 m); DN400 (12,300 m)".
    fn pipe_list(&self, digest: &Digest) -> String {
        let pipe = |&(pipe, length): &(usize, f64)| {
            format!("{} ({} m)", self.problem.pipes[pipe].name, grouped(length, self.language))
        };
        short_list(digest.lengths.iter().map(pipe).collect())
    }

    /// Why a study has no design to show; for one that has, what is unproven about it, if anything.
    fn remark(&self, answer: &Answer) -> String {
        let language = self.language;
        match answer {
            Answer::Found(digest) => {
                let gap = digest.gap.filter(|_| digest.status == Status::Feasible).map(percent_at_most);
                gap.map(|gap| {
                    say!(
                        language,
                        "Time ran out: up to {gap} above its optimum.",
                        "Se agotó el tiempo: hasta un {gap} sobre su óptimo."
                    )
                })
                .unwrap_or_default()
            }
            Answer::Impossible { obstacle, point } => {
                let why = explain::obstacle(self.problem, self.line, *obstacle, *point);
                let why = why.get(language);
                say!(language, "Impossible: {why}.", "Imposible: {why}.")
            }
            Answer::NotWithThatMany { count, least_lift, required } => {
                let most = *count as f64 * self.problem.limits.max_pump_head;
                if required > count {
                    say!(
                        language,
                        "Impossible: the profile requires {required}.",
                        "Imposible: el perfil exige {required}."
                    )
                } else if *least_lift > most {
                    say!(
                        language,
                        "Impossible: the water must be lifted {least_lift:.1} m at least, and that many stations give {most:.1} m at most.",
                        "Imposible: hay que elevar el agua al menos {least_lift:.1} m y ese número de estaciones da como mucho {most:.1} m."
                    )
                } else {
                    self.say("Impossible: no choice of the allowed sites keeps the pressures and pump heads within their limits.", "Imposible: ninguna elección de los sitios permitidos mantiene las presiones y alturas dentro de sus límites.").into()
                }
            }
            Answer::RunsDry => self
                .say(
                    "Impossible: the offtakes would take all the flow.",
                    "Imposible: las extracciones tomarían todo el caudal.",
                )
                .into(),
            Answer::NoneOnGrid => self.say("No design on this grid.", "Ningún diseño en esta malla.").into(),
            Answer::Skipped => {
                let limit = plain(self.problem.options.study_time_limit);
                say!(
                    language,
                    "Skipped: too large for the Study time limit ({limit} s).",
                    "Omitido: no cabe en el Tiempo límite de estudios ({limit} s)."
                )
            }
        }
    }
}

fn short_list(mut items: Vec<String>) -> String {
    const MOST: usize = 6;
    if items.len() > MOST {
        let more = items.len() - MOST;
        items.truncate(MOST);
        items.push(format!("… (+{more})"));
    }
    items.join("; ")
}
