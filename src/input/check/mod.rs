//! Checks across cells. Each works on whatever could be read, so that all problems come out
//! together.

mod branches;
mod catalogue;
mod demand;
mod equipment;
mod ground;
mod profile;
mod settings;
mod station_costs;

pub use branches::junctions;
pub use ground::order_and_ground;

use super::fields::{Field, Part};
use super::inputs::{Inputs, Record};
use super::message::{Address, Messages};
use super::read::Reader;
use crate::text::figures::plain;
use crate::text::{Text, Words, text};

/// The inputs, and what the [`Reader`] noted of how they were typed.
struct Checker<'a> {
    inputs: &'a Inputs,
    settings: &'a Record,
    messages: &'a mut Messages,
    read_whole: &'a [Part],
    mistyped: &'a [Field],
    unitless: &'a [Field],
    flow_is_daily: bool,
}

/// A field's value in its standard unit, which may come from another cell than its own.
struct Bound {
    field: Field,
    value: Option<f64>,
}

impl Bound {
    fn of(record: &Record, field: Field) -> Self {
        Self { field, value: record.number(field) }
    }
}

/// Messages of one severity are listed in the order of these steps.
pub fn check(reader: &mut Reader) {
    let mut checker = Checker {
        inputs: &reader.inputs,
        settings: &reader.inputs.settings,
        messages: &mut reader.messages,
        read_whole: &reader.read_whole,
        mistyped: &reader.mistyped,
        unitless: &reader.unitless,
        flow_is_daily: reader.flow_is_daily,
    };
    checker.settings();
    checker.catalogue();
    checker.station_costs();
    checker.profile();
    checker.demand();
    checker.source();
    checker.trench();
    checker.pumps();
    checker.pump_curves();
    checker.surge();
    checker.kml();
    checker.units_of_flow_columns();
}

impl Checker<'_> {
    fn is_pumped(&self) -> bool {
        self.is_positive(Field::MaxPumpHead)
    }

    fn is_positive(&self, setting: Field) -> bool {
        self.settings.number(setting).is_some_and(|value| value > 0.0)
    }

    /// Whether Max pump head was read, and is 0. A blank or unreadable one has its own error.
    fn forbids_pumps(&self) -> bool {
        self.settings.number(Field::MaxPumpHead) == Some(0.0)
    }

    /// An error at a setting's value, or at a column's header.
    fn error_at(&mut self, field: Field, text: Text) {
        self.messages.error(self.inputs.place(field), text);
    }

    fn warning_at(&mut self, field: Field, text: Text) {
        self.messages.warning(self.inputs.place(field), text);
    }

    /// An error in one cell of a table.
    fn error_in(&mut self, row: &Record, field: Field, text: Text) {
        self.messages.error(self.inputs.cell(field, row), text);
    }

    fn warning_in(&mut self, row: &Record, field: Field, text: Text) {
        self.messages.warning(self.inputs.cell(field, row), text);
    }

    /// The place of the first of these fields that the workbook has.
    fn first_place(&self, fields: &[Field]) -> Option<Address> {
        fields.iter().find_map(|&field| self.inputs.place(field))
    }

    /// A row's cell in the first of these columns that its table has.
    fn first_cell(&self, row: &Record, fields: &[Field]) -> Option<Address> {
        fields.iter().find_map(|&field| self.inputs.cell(field, row))
    }

    fn check_order(&mut self, least: Bound, most: Bound, cell: Option<Address>) {
        if let (Some(low), Some(high)) = (least.value, most.value)
            && low > high
        {
            let low = plain(low);
            let high = plain(high);
            let problem = text!(
                "{least} ({low} {unit}) is above {most} ({high} {unit}). Correct one of them.",
                "{least} ({low} {unit}) supera a {most} ({high} {unit}). Corrija uno de los dos.",
                least = least.field.name(),
                most = most.field.name(),
                unit = least.field.spec().unit()
            );
            self.messages.error(cell, problem);
        }
    }

    /// Warns of each of these settings that is given, since what they need is lacking.
    fn warn_no_effect_without(&mut self, fields: &[Field], lacking: Words) {
        for &field in fields {
            if self.settings.has(field) {
                let warning = text!(
                    "{name} has no effect without {wanted}.",
                    "{name} no tiene efecto sin {wanted}.",
                    name = field.name(),
                    wanted = lacking
                );
                self.warning_at(field, warning);
            }
        }
    }

    /// Warns of a percentage so small that it was probably typed as a fraction.
    fn warn_of_fraction(
        &mut self,
        record: &Record,
        field: Field,
        usual_least: f64,
        cell: Option<Address>,
    ) {
        if let Some(value) = record.number(field)
            && value > 0.0
            && value < usual_least
        {
            let small = plain(value);
            let large = plain(100.0 * value);
            let warning = text!(
                "{name} was read as {small} %. If you meant {large} %, type {large}.",
                "{name} se leyó como {small} %. Si quiso decir {large} %, escriba {large}.",
                name = field.name()
            );
            self.messages.warning(cell, warning);
        }
    }
}
