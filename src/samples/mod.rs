//! The values that the program ships: the template's example and the starter catalogues. All prices are invented.

pub mod catalogues;
#[cfg(test)]
mod examples;
#[cfg(test)]
mod shipped;

use crate::input::fields::Field;
use crate::input::inputs::{Inputs, Record, Value};
use crate::text::{Language, Text, Words};
use catalogues::Starter;

fn numbers(values: &[(Field, f64)]) -> Record {
    Record::of(values.iter().map(|&(field, value)| (field, Value::Number(value))))
}

fn named(field: Field, name: impl Into<String>, values: &[(Field, f64)]) -> Record {
    let mut record = numbers(values);
    record.set(field, Value::Text(name.into()));
    record
}

fn profile(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<Record> {
    points
        .into_iter()
        .map(|(chainage, elevation)| numbers(&[(Field::Chainage, chainage), (Field::Elevation, elevation)]))
        .collect()
}

/// The paper's four station costs, each with a fixed price and one for P^0.8.
fn components(language: Language, prices: [(f64, f64); 4]) -> Vec<Record> {
    let names = language.pick(
        ["Pump sets", "Civil works", "Mechanical", "Electrical"],
        ["Equipos de bombeo", "Obra civil", "Montaje mecánico", "Instalación eléctrica"],
    );
    let component = |(name, (fixed, coefficient))| {
        named(
            Field::Component,
            name,
            &[(Field::Fixed, fixed), (Field::Coefficient, coefficient), (Field::PowerExponent, 0.8)],
        )
    };
    names.into_iter().zip(prices).map(component).collect()
}

/// What a new template holds, and the remark that it opens with. It runs as it is.
pub fn template(language: Language, starter: Option<Starter>, survey: Option<Vec<Record>>) -> (Inputs, Text) {
    let values = [
        (Field::Flow, 0.08),
        (Field::MaxPumpHead, 90.0),
        (Field::MinPressure, 5.0),
        (Field::MinVelocity, 0.5),
        (Field::MaxVelocity, 2.5),
        (Field::InterestRate, 8.0),
        (Field::ProjectLife, 25.0),
        (Field::EnergyPrice, 0.1),
        (Field::PumpingHours, 6570.0),
        (Field::PumpEfficiency, 75.0),
    ];
    let mut settings = numbers(&values);
    settings.set(Field::Currency, Value::Text("USD".into()));
    if starter.is_none() {
        settings.set(Field::MaxPressure, Value::Number(120.0));
    }
    let mut remark = Text::from(match &survey {
        Some(_) => Words(
            "The profile is yours. Every other value is an example, with illustrative prices: replace them with your own.",
            "El perfil es el suyo. Los demás valores son un ejemplo, con precios ilustrativos: sustitúyalos por los suyos.",
        ),
        None => Words(
            "This is an example that runs as it is, with illustrative prices. Replace its values with your own.",
            "Este es un ejemplo que funciona tal cual, con precios ilustrativos. Sustituya sus valores por los suyos.",
        ),
    });
    if let Some(basis) = starter.map(Starter::basis) {
        remark = Text::new(|language| format!("{} {}", remark.get(language), basis.get(language)));
    }
    if survey.is_none() {
        settings.set(Field::ProjectName, Value::Text(language.pick("Example main", "Aducción de ejemplo").into()));
    }
    if let Some(length) = survey.as_deref().and_then(merging_length) {
        settings.set(Field::MinSectionLength, Value::Number(length));
    }
    let ground = [
        (0, 120),
        (600, 134),
        (1400, 161),
        (2100, 155),
        (3000, 188),
        (3800, 216),
        (4700, 209),
        (5600, 231),
        (6400, 244),
    ];
    let inputs = Inputs {
        language,
        settings,
        profile: survey.unwrap_or_else(|| profile(ground.map(|(x, z)| (f64::from(x), f64::from(z))))),
        catalogue: starter.map_or_else(catalogues::plain, |starter| starter.pipes(language)),
        components: components(language, [(8000.0, 700.0), (45_000.0, 350.0), (10_000.0, 250.0), (12_000.0, 400.0)]),
        ..Inputs::default()
    };
    (inputs, remark)
}

/// For a survey with more points than there may be sections, a length that leaves about a thousand.
fn merging_length(points: &[Record]) -> Option<f64> {
    let length = points.last()?.number(Field::Chainage)? - points.first()?.number(Field::Chainage)?;
    (points.len() > crate::model::MAX_SECTIONS).then(|| (length / 10_000.0).ceil() * 10.0)
}
