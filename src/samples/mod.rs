//! The values that the program ships: the template's example and the starter catalogues. All prices are invented.

pub mod catalogues;
#[cfg(test)]
mod examples;
#[cfg(test)]
mod shipped;
pub mod template;

use crate::input::fields::Field;
use crate::input::inputs::{Record, Value};
use crate::text::Language;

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
        .map(|(chainage, elevation)| {
            numbers(&[(Field::Chainage, chainage), (Field::Elevation, elevation)])
        })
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
            &[
                (Field::Fixed, fixed),
                (Field::Coefficient, coefficient),
                (Field::PowerExponent, 0.8),
            ],
        )
    };
    names.into_iter().zip(prices).map(component).collect()
}
