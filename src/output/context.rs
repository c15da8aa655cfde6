//! What every output is written from, and the phrases that they share.

use super::listing::{Column, Show};
use crate::evaluate::Scheme;
use crate::explain;
use crate::input::fields::Field;
use crate::model::{Device, Line, NodeId, Problem};
use crate::report::Report;
use crate::solve::{Found, Status};
use crate::study::layout::pipe_totals;
use crate::study::{Answer, Digest};
use crate::text::figures::{grouped, percent_at_most, plain};
use crate::text::{Language, Text, say};

pub struct Context<'a> {
    pub report: &'a Report,
    pub problem: &'a Problem,
    pub line: &'a Line,
    pub language: Language,
    /// The unit of a price, and of an annual cost.
    pub money: String,
    pub yearly: String,
    chainages: Show,
    pub(super) notation: super::numbers::Notation,
}

/// Users' text with nothing that XML or a drawing cannot hold.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

impl<'a> Context<'a> {
    pub fn new(report: &'a Report) -> Self {
        let (language, line, currency) =
            (report.language(), &report.solution.line, report.currency());
        let money = if currency.is_empty() {
            language.pick("currency", "moneda").to_owned()
        } else {
            currency
        };
        let whole_metres = line
            .nodes
            .iter()
            .chain(&line.ends)
            .all(|&point| line.points[point].chainage.fract() == 0.0);
        let (yearly, chainages) = (
            say!(language, "{money}/year", "{money}/año"),
            Show::Chainage(usize::from(!whole_metres)),
        );
        Self {
            report,
            problem: &report.problem,
            line,
            language,
            money,
            yearly,
            chainages,
            notation: super::numbers::Notation::of(&report.inputs),
        }
    }

    /// A design of this problem, with all that is needed to read it.
    pub fn scheme<'b>(&self, found: &'b Found) -> Scheme<'b>
    where
        'a: 'b,
    {
        found.scheme(self.problem, self.line)
    }

    pub fn tell(&self, text: &Text) -> String {
        text.get(self.language).to_owned()
    }

    /// A branch's name, where there are several. A column of these is dropped from a single line's tables.
    pub fn line_name(&self, branch: usize) -> Option<&'a str> {
        self.line.has_branches().then(|| self.line.names[branch].as_str())
    }

    pub fn line_column(&self) -> Column {
        self.text_column("Line", "Línea")
    }

    /// A title, with the branch's name where there are several.
    pub fn titled(&self, title: &str, branch: usize) -> String {
        self.line_name(branch).map_or_else(|| title.to_owned(), |name| format!("{title}: {name}"))
    }

    pub fn metres(&self, english: &'static str, spanish: &'static str) -> Column {
        self.column(english, spanish, "m", Show::Decimals(1))
    }

    pub fn count(&self, english: &'static str, spanish: &'static str) -> Column {
        self.column(english, spanish, "", Show::Decimals(0))
    }

    pub fn station_tag(&self, index: usize) -> String {
        explain::device_tag(crate::model::DeviceKind::Pump, index + 1, self.language)
    }

    /// "years 0–15", where there are two stages.
    pub fn stage_name(&self, stage: &crate::economics::Running) -> Option<String> {
        let (from, to) = (stage.period.from, stage.period.to);
        self.problem
            .demand
            .as_ref()?
            .second_stage
            .map(|_| say!(self.language, "years {from}–{to}", "años {from}–{to}"))
    }

    pub fn say(&self, english: &'static str, spanish: &'static str) -> &'static str {
        self.language.pick(english, spanish)
    }

    pub fn project(&self) -> &str {
        self.report.inputs.settings.text(Field::ProjectName).unwrap_or_default()
    }

    /// A column's header, with its unit unless that is empty.
    pub fn column(
        &self,
        english: &'static str,
        spanish: &'static str,
        unit: &str,
        show: Show,
    ) -> Column {
        let name = self.say(english, spanish);
        (if unit.is_empty() { name.to_owned() } else { format!("{name}\n({unit})") }, show)
    }

    pub fn text_column(&self, english: &'static str, spanish: &'static str) -> Column {
        self.column(english, spanish, "", Show::Text)
    }

    pub fn chainage_column(&self, english: &'static str, spanish: &'static str) -> Column {
        self.column(english, spanish, "km+m", self.chainages)
    }

    /// "PS1  Pump station".
    pub fn device_title(&self, device: Device, number: usize) -> String {
        let (kind, language) = (device.kind(), self.language);
        format!(
            "{}  {}",
            explain::device_tag(kind, number, language),
            explain::device_name(kind).get(language)
        )
    }

    /// "73.8 m at 0+000; 80.0 m at 2+000".
    pub fn station_list(&self, digest: &Digest) -> String {
        let station = |(node, device): (NodeId, &Option<Device>)| {
            let (Some(Device::Pump { head }), place) =
                (device, explain::place(self.line, self.line.nodes[node]))
            else {
                return None;
            };
            Some(say!(self.language, "{head:.1} m at {place}", "{head:.1} m en {place}"))
        };
        short_list(
            digest
                .design
                .devices
                .entries()
                .filter(|at| at.1.is_some())
                .filter_map(station)
                .collect(),
        )
    }

    /// "DN550 (7,000 m); DN400 (12,300 m)".
    pub fn pipe_list(&self, digest: &Digest) -> String {
        let totals = pipe_totals(self.problem, self.line, &digest.design).into_iter();
        short_list(
            totals
                .map(|total| {
                    format!(
                        "{} ({} m)",
                        self.problem.pipes[total.pipe].name,
                        grouped(total.length, self.language)
                    )
                })
                .collect(),
        )
    }

    /// Why a study has no design to show; for one that has, what is unproven about it, if anything.
    pub fn remark(&self, answer: &Answer) -> String {
        let language = self.language;
        match answer {
            Answer::Found(digest) => {
                let gap = digest
                    .gap
                    .filter(|_| digest.status == Status::Feasible && !digest.is_protected)
                    .map(percent_at_most);
                gap.map(|gap| {
                    say!(
                        language,
                        "Up to {gap} above its optimum.",
                        "Hasta un {gap} sobre su óptimo."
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
            Answer::NearMiss(_) => String::new(),
            Answer::NotInBothStages => self
                .say(
                    "Impossible: nothing serves both stages.",
                    "Imposible: nada sirve para las dos etapas.",
                )
                .into(),
            Answer::NoProtection => self
                .say(
                    "No protection against surge was found for it.",
                    "No se halló protección contra el golpe de ariete.",
                )
                .into(),
            Answer::NoneOnGrid => {
                self.say("No design on this grid.", "Ningún diseño en esta malla.").into()
            }
            Answer::Skipped => {
                let limit = plain(
                    self.problem.options.study_time_limit.min(self.report.seconds_left.ceil()),
                );
                say!(
                    language,
                    "Skipped: the studies had {limit} s (Study time limit, Time limit).",
                    "Omitido: los estudios tuvieron {limit} s (Tiempo límite de estudios, Tiempo límite)."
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
