//! What a new template holds. Each runs as it is.

use super::catalogues::Starter;
use super::{components, numbers, profile};
use crate::import::Imported;
use crate::input::fields::Field::{self, *};
use crate::input::fields::choices::Choice;
use crate::input::fields::{GRAVITY_EXAMPLE_FLOW, PUMPED_EXAMPLE_FLOW, Part};
use crate::input::inputs::{Inputs, Record, Value};
use crate::input::message::Severity;
use crate::model;
use crate::text::{Language, Text, Words, text};

/// A survey of more points than this is merged into about half as many sections.
const MOST_UNMERGED: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Pumped,
    Gravity,
}

/// The inputs, and the remarks at the head of their sheets.
pub type Template = (Inputs, Vec<(Part, Text)>);

pub const NARROWING: (Field, Value) =
    (SizeRule, Value::Choice(Choice::SizeRule(model::SizeRule::Narrowing)));
pub const PROTECTED: (Field, Value) =
    (SurgeAnalysis, Value::Choice(Choice::SurgeAnalysis(model::SurgeAnalysis::Protect)));
pub const PROTECTION_PRICES: [(Field, f64); 4] = [
    (VesselFixed, 8000.0),
    (VesselCoefficient, 6000.0),
    (VesselExponent, 0.7),
    (AirValveCost, 4000.0),
];
const PUMPING: [(Field, f64); 3] =
    [(EnergyPrice, 0.1), (PumpingHours, 6570.0), (PumpEfficiency, 75.0)];
const CAPITAL: [(Field, f64); 2] = [(InterestRate, 8.0), (ProjectLife, 25.0)];

impl Kind {
    /// A line that starts at its highest point and falls by 3 m a kilometre at least needs no pump.
    pub fn of(profile: &[Record]) -> Self {
        let level = |row: &Record| row.number(Elevation).unwrap_or_default();
        let along = |row: &Record| row.number(Chainage).unwrap_or_default();
        let falls = profile.iter().all(|row| {
            level(&profile[0]) - level(row) >= 0.003 * (along(row) - along(&profile[0]))
        });
        if falls { Self::Gravity } else { Self::Pumped }
    }

    /// The rules of practice and the prices, none of which can stop a design.
    fn settings(self) -> Record {
        let (values, choices) = match self {
            Self::Pumped => {
                let values = [
                    (Flow, PUMPED_EXAMPLE_FLOW),
                    (MaxPumpHead, 200.0),
                    (MinPumpHead, 10.0),
                    (PipeChangeCost, 6000.0),
                ];
                ([&values[..], &PUMPING, &PROTECTION_PRICES].concat(), vec![PROTECTED])
            }
            Self::Gravity => {
                let values = [
                    (Flow, GRAVITY_EXAMPLE_FLOW),
                    (MaxPumpHead, 0.0),
                    (PipeChangeCost, 400.0),
                    (BreakTankCost, 2500.0),
                ];
                (
                    values.to_vec(),
                    vec![
                        (StaticCheck, Value::YES),
                        (
                            SurgeAnalysis,
                            Value::Choice(Choice::SurgeAnalysis(model::SurgeAnalysis::Check)),
                        ),
                    ],
                )
            }
        };
        let mut settings = numbers(&[&values[..], &CAPITAL].concat());
        choices
            .into_iter()
            .chain([NARROWING, (Currency, Value::Text("USD".into()))])
            .for_each(|(field, value)| settings.set(field, value));
        settings
    }

    fn starters(self) -> [Starter; 2] {
        [if self == Self::Pumped { Starter::Pe100 } else { Starter::Pvc }, Starter::DuctileIron]
    }
}

fn station_costs(language: Language) -> Vec<Record> {
    let mut parts = components(
        language,
        [(8000.0, 700.0), (45_000.0, 350.0), (10_000.0, 250.0), (12_000.0, 400.0)],
    );
    numbers(&[(Standby, 100.0), (Life, 15.0)])
        .values()
        .for_each(|(field, value)| parts[0].set(*field, value.clone()));
    parts
}

fn start(language: Language, kind: Kind, starter: Option<Starter>, remark: Words) -> Template {
    let starters = starter.map_or(kind.starters().to_vec(), |starter| vec![starter]);
    let inputs = Inputs {
        language,
        settings: kind.settings(),
        catalogue: starters.iter().flat_map(|starter| starter.pipes(language)).collect(),
        components: if kind == Kind::Pumped { station_costs(language) } else { Vec::new() },
        ..Inputs::default()
    };
    let basis = Text::new(|language| {
        let prices = language.pick(
            "The prices are illustrative. Delete the pipes that you cannot buy.",
            "Los precios son ilustrativos. Elimine las tuberías que no pueda comprar.",
        );
        Vec::from_iter(
            [prices]
                .into_iter()
                .chain(starters.iter().map(|starter| starter.basis().get(language))),
        )
        .join(" ")
    });
    (inputs, vec![(Part::Settings, remark.into()), (Part::Catalogue, basis)])
}

pub fn example(language: Language, kind: Kind, starter: Option<Starter>) -> Template {
    let remark = Words(
        "This is an example that runs as it is, with illustrative prices. Replace its values with your own.",
        "Este es un ejemplo que funciona tal cual, con precios ilustrativos. Sustituya sus valores por los suyos.",
    );
    let (mut inputs, remarks) = start(language, kind, starter, remark);
    let (name, limits, ground): (_, &[_], &[_]) = match kind {
        Kind::Pumped => (
            language.pick("Example pumped main", "Impulsión de ejemplo"),
            &[(MaxPumpHead, 160.0), (MinPressure, 5.0), (MinVelocity, 0.5), (MaxVelocity, 2.5)],
            &[
                (0, 120),
                (600, 128),
                (1400, 146),
                (2100, 142),
                (3000, 163),
                (3800, 181),
                (4700, 176),
                (5600, 191),
                (6400, 204),
            ],
        ),
        Kind::Gravity => (
            language.pick("Example gravity line", "Conducción por gravedad de ejemplo"),
            &[
                (MinPressure, 2.0),
                (MinVelocity, 0.6),
                (MaxVelocity, 3.0),
                (MaxStaticPressure, 70.0),
            ],
            &[
                (0, 1520),
                (250, 1506),
                (600, 1489),
                (900, 1471),
                (1300, 1458),
                (1700, 1431),
                (2100, 1418),
                (2500, 1426),
                (2900, 1404),
                (3400, 1381),
                (3800, 1369),
            ],
        ),
    };
    numbers(limits).values().for_each(|(field, value)| inputs.settings.set(*field, value.clone()));
    inputs.settings.set(ProjectName, Value::Text(name.into()));
    inputs.profile = profile(ground.iter().map(|&(x, z)| (f64::from(x), f64::from(z))));
    (inputs, remarks)
}

/// A survey gets no limit that could bind, and a model of another program keeps its own.
pub fn filled(
    language: Language,
    kind: Kind,
    starter: Option<Starter>,
    imported: Imported,
) -> Template {
    let Imported { inputs: own, messages } = imported;
    let (mut inputs, mut remarks) = start(
        language,
        kind,
        starter,
        Words(
            "The profile is yours. Flow, Max pump head and the prices are only examples: replace them. No limit on pressure or velocity is set: add those of your code.",
            "El perfil es el suyo. El Caudal, la Altura de bombeo máxima y los precios son solo ejemplos: sustitúyalos. No hay límites de presión ni de velocidad: añada los de su norma.",
        ),
    );
    if own.catalogue.is_empty() {
        let along = |row: &Record| row.number(Chainage).unwrap_or_default();
        if own.profile.len() > MOST_UNMERGED {
            let shortest = crate::text::figures::round_step(
                2.0 * (along(&own.profile[own.profile.len() - 1]) - along(&own.profile[0]))
                    / MOST_UNMERGED as f64,
            );
            inputs.settings.set(MinSectionLength, Value::Number(shortest));
            remarks.push((Part::Settings, text!(
                "The survey is dense, so Min section length is {shortest} m. Pressure is still checked at every point.",
                "El levantamiento es denso, así que Longitud mínima de tramo es {shortest} m. La presión se sigue comprobando en cada punto."
            )));
        }
        inputs.profile = own.profile;
    } else {
        let pumps = own.settings.number(MaxPumpHead) > Some(0.0);
        let is_priced = own.settings.has(InterestRate);
        inputs = Inputs {
            language,
            components: if pumps && !is_priced { station_costs(language) } else { own.components },
            ..own
        };
        let examples =
            CAPITAL.into_iter().chain(PUMPING.into_iter().filter(|_| pumps)).filter(|_| !is_priced);
        examples.for_each(|(field, value)| inputs.settings.set(field, Value::Number(value)));
        let remark = Words(
            "These inputs come from your model, but for the costs and prices, which are illustrative.",
            "Estos datos vienen de su modelo, salvo los costos y precios, que son ilustrativos.",
        );
        remarks = Vec::from_iter(
            [Part::Settings, Part::Catalogue]
                .map(|part| (part, remark.into()))
                .into_iter()
                .filter(|_| !is_priced),
        );
    }
    let warnings: Vec<_> = messages
        .list()
        .into_iter()
        .filter(|message| message.severity == Severity::Warning)
        .take(12)
        .collect();
    if !warnings.is_empty() {
        remarks.push((
            Part::Profile,
            Text::new(|language| {
                Vec::from_iter(warnings.iter().map(|warning| warning.line(language))).join("\n")
            }),
        ));
    }
    (inputs, remarks)
}
