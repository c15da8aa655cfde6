//! The paper's own inputs, and those of a workbook that its method cannot honour.

use super::build::is_well;
use super::derive;
use super::fields::{Field, Part};
use super::inputs::Inputs;
use crate::model::SurgeAnalysis;

/// What the paper's template holds: the inputs of the paper's model, and a few labels.
#[rustfmt::skip]
pub const OWN_FIELDS: &[Field] = {
    use Field::*;
    &[
        ProjectName, Flow, MaxPumpHead, SourceHead, MinPressure, MaxPressure, MinVelocity,
        MaxVelocity, Method, HeadStep, Window, FormatVersion,
        InterestRate, ProjectLife, EnergyPrice, PumpingHours, PumpEfficiency, Currency,
        Point, Chainage, Elevation,
        Pipe, InnerDiameter, Price, HazenWilliams,
        Component, Fixed, Coefficient, PowerExponent,
    ]
};

/// The fields that are marked as beyond the paper and are in use, in the template's order.
pub fn fields_beyond(inputs: &Inputs) -> Vec<Field> {
    let marked =
        Part::ALL.into_iter().flat_map(Part::fields).filter(|spec| spec.is_beyond_the_paper);
    marked
        .map(|spec| spec.field)
        .filter(|&field| is_set(inputs, field) && counts(inputs, field))
        .collect()
}

fn is_set(inputs: &Inputs, field: Field) -> bool {
    let mut records = inputs.table(field.part()).iter().chain([&inputs.settings]);
    records.any(|record| record.differs_from_blank(field))
}

/// Whether a field that is set asks for anything.
fn counts(inputs: &Inputs, field: Field) -> bool {
    let settings = &inputs.settings;
    match field {
        // A limit on static pressure turns the static check on, and is then the cell to name.
        Field::StaticCheck => !settings.has(Field::MaxStaticPressure),
        Field::SecondStage => derive::demand(inputs).is_some(),
        Field::ColumnLoss => is_well(settings),
        Field::HighestSource => {
            let lowest = settings.si(Field::SourceHead).or(inputs.profile[0].si(Field::Elevation));
            settings.si(field) > lowest
        }
        Field::SurgeAnalysis => settings.choice::<SurgeAnalysis>().binds(),
        _ => true,
    }
}
