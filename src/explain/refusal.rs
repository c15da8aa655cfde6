//! Why a problem is not attempted, with the cell that causes it.

use super::joined;
use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::input::message::Messages;
use crate::input::paper;
use crate::model::{LineError, MAX_SECTIONS};
use crate::solve::paper::Beyond;
use crate::solve::{MAX_CHOICES, Refusal};
use crate::text::{Text, Words, text};

pub fn refusal(inputs: &Inputs, refusal: &Refusal, messages: &mut Messages) {
    let mut report = |field: Field, text| messages.error(inputs.place(field), text);
    match refusal {
        Refusal::Line(LineError::CutTooFine { sections }) => report(
            Field::MaxSectionLength,
            text!(
                "Max section length cuts the line into {sections:.0} sections, and the limit is {MAX_SECTIONS}. Raise it.",
                "Longitud máxima de tramo divide la línea en {sections:.0} tramos y el límite es {MAX_SECTIONS}. Auméntela."
            ),
        ),
        Refusal::Line(LineError::TooManySections { sections }) => report(
            Field::MinSectionLength,
            text!(
                "The profile makes {sections} sections, and the limit is {MAX_SECTIONS}. Set or raise Min section length to merge them; pressure is still checked at every point.",
                "El perfil forma {sections} tramos y el límite es {MAX_SECTIONS}. Fije o aumente Longitud mínima de tramo para unirlos; la presión se sigue comprobando en cada punto."
            ),
        ),
        Refusal::Line(LineError::RunsDry) => report(
            Field::Flow,
            text!("The offtakes exceed the flow.", "Las extracciones superan el caudal."),
        ),
        Refusal::TooManyChoices { sections, pipes } => report(
            Field::MinSectionLength,
            text!(
                "{sections} sections times {pipes} pipes is over the limit of {MAX_CHOICES}. Set or raise Min section length, or shorten the catalogue.",
                "{sections} tramos por {pipes} tuberías superan el límite de {MAX_CHOICES}. Fije o aumente Longitud mínima de tramo, o acorte el catálogo."
            ),
        ),
        Refusal::OutletZoneTooLong => report(
            Field::OutletZone,
            text!(
                "Outlet zone spans too many sections to try a tank at each. Shorten it, or set or raise Min section length.",
                "Zona de salida abarca demasiados tramos para probar una cámara en cada uno. Acórtela, o fije o aumente Longitud mínima de tramo."
            ),
        ),
        Refusal::GridTooFine => report(
            Field::HeadStep,
            text!(
                "The paper's grid is too fine for the memory. Raise Head step, lower Max pressure, or use the exact method.",
                "La malla del artículo es demasiado fina para la memoria. Aumente el Paso, reduzca la Presión máxima o use el método exacto."
            ),
        ),
        Refusal::GridTooSlow => report(
            Field::TimeLimit,
            text!(
                "Time limit ran out before the paper's grid was filled. Raise it, raise Head step, or use the exact method.",
                "Se agotó el Tiempo límite antes de completar la malla del artículo. Auméntelo, aumente el Paso o use el método exacto."
            ),
        ),
        Refusal::BeyondThePaper(features) => {
            let fields = fields_to_change(inputs, features);
            report(fields[0], beyond_the_paper(inputs, &fields))
        }
    }
}

fn fields_to_change(inputs: &Inputs, features: &[Beyond]) -> Vec<Field> {
    let mut fields = Vec::new();
    for feature in features {
        match feature {
            Beyond::NoMaxPressure => fields.push(Field::MaxPressure),
            Beyond::DarcyWeisbach => fields.push(Field::FrictionFormula),
            Beyond::MarkedInputs => fields.extend(paper::fields_beyond(inputs)),
            Beyond::Branches => fields.push(Field::Line),
        }
    }
    fields
}

/// Lists what to change for the paper's method to apply.
fn beyond_the_paper(inputs: &Inputs, fields: &[Field]) -> Text {
    let changes: Vec<Text> = fields.iter().map(|&field| change(inputs, field)).collect();
    let branches = if fields.contains(&Field::Line) {
        Words(", and takes no branches", " y no admite ramales")
    } else {
        Words("", "")
    };
    text!(
        "The paper's method cannot honour every input{branches}. Use the exact method, or {list}.",
        "El método del artículo no cumple con todos los datos{branches}. Use el método exacto, o {list}.",
        branches = branches,
        list = joined(&changes, "; ")
    )
}

/// The change of one input that brings it within the paper's model.
fn change(inputs: &Inputs, field: Field) -> Text {
    let cell = match inputs.place(field) {
        Some(cell) => text!("{name} ({cell})", "{name} ({cell})", name = field.name()),
        None => field.name().into(),
    };
    match field {
        Field::MaxPressure => text!("give a {cell}", "dé una {cell}", cell = cell),
        Field::FrictionFormula => text!(
            "choose a {cell} other than Darcy-Weisbach",
            "elija una {cell} que no sea Darcy-Weisbach",
            cell = cell
        ),
        _ => text!("clear {cell}", "borre {cell}", cell = cell),
    }
}
