//! Checks across cells. Each works on whatever could be read, so that all problems come out together.

mod branches;
mod catalogue;
mod equipment;
mod profile;
mod settings;

pub use branches::junctions;
pub use profile::order_and_ground;

use super::fields::{Field, Part};
use super::inputs::{Inputs, Record};
use super::message::{Address, Messages};
use super::read::Reader;
use crate::text::figures::plain;
use crate::text::{Words, text};

struct Checker<'a> {
    inputs: &'a Inputs,
    settings: &'a Record,
    messages: &'a mut Messages,
    read_whole: &'a [Part],
    mistyped: &'a [Field],
    unitless: &'a [Field],
    flow_is_daily: bool,
}

pub fn check(reader: &mut Reader) {
    let Reader { inputs, messages, read_whole, mistyped, unitless, flow_is_daily, .. } = reader;
    let mut checker = Checker {
        inputs,
        settings: &inputs.settings,
        messages,
        read_whole,
        mistyped,
        unitless,
        flow_is_daily: *flow_is_daily,
    };
    checker.settings();
    checker.catalogue();
    checker.components();
    checker.profile();
    checker.equipment();
}

impl Checker<'_> {
    fn is_pumped(&self) -> bool {
        self.settings.number(Field::MaxPumpHead).is_some_and(|head| head > 0.0)
    }

    fn ordered(
        &mut self,
        least: (Field, Option<f64>),
        most: (Field, Option<f64>),
        cell: Option<Address>,
    ) {
        if let (Some(low), Some(high)) = (least.1, most.1)
            && low > high
        {
            let (low, high) = (plain(low), plain(high));
            self.messages.error(
                cell,
                text!(
                    "{least} ({low} {unit}) is above {most} ({high} {unit}). Correct one of them.",
                    "{least} ({low} {unit}) supera a {most} ({high} {unit}). Corrija uno de los dos.",
                    least = least.0.name(),
                    most = most.0.name(),
                    unit = least.0.spec().unit()
                ),
            );
        }
    }

    /// Warns of each of these settings that is given, where it is `idle` for want of something.
    fn needs(&mut self, fields: &[Field], idle: bool, wanted: Words) {
        for &field in fields.iter().filter(|&&field| idle && self.settings.has(field)) {
            let text = text!(
                "{name} has no effect without {wanted}.",
                "{name} no tiene efecto sin {wanted}.",
                name = field.name(),
                wanted = wanted
            );
            self.messages.warning(self.inputs.place(field), text);
        }
    }

    /// Warns of a percentage so small that it was probably typed as a fraction.
    fn small_share(
        &mut self,
        field: Field,
        value: Option<f64>,
        usual_least: f64,
        cell: Option<Address>,
    ) {
        if let Some(value) = value.filter(|&value| value > 0.0 && value < usual_least) {
            let (small, large) = (plain(value), plain(100.0 * value));
            self.messages.warning(
                cell,
                text!(
                    "{name} was read as {small} %. If you meant {large} %, type {large}.",
                    "{name} se leyó como {small} %. Si quiso decir {large} %, escriba {large}.",
                    name = field.name()
                ),
            );
        }
    }
}
