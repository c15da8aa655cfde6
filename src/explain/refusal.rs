//! Why a problem is not attempted, with the cell that causes it.

use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::input::message::Messages;
use crate::model::{LineError, MAX_SECTIONS};
use crate::solve::paper::Beyond;
use crate::solve::{MAX_CHOICES, Refusal};
use crate::text::text;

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
        Refusal::Line(LineError::RunsDry) => {
            report(Field::Flow, text!("The offtakes exceed the flow.", "Las extracciones superan el caudal."))
        }
        Refusal::TooManyChoices { sections, pipes } => report(
            Field::MinSectionLength,
            text!(
                "{sections} sections times {pipes} pipes is over the limit of {MAX_CHOICES}. Set or raise Min section length, or shorten the catalogue.",
                "{sections} tramos por {pipes} tuberías superan el límite de {MAX_CHOICES}. Fije o aumente Longitud mínima de tramo, o acorte el catálogo."
            ),
        ),
        Refusal::GridTooFine => report(
            Field::HeadStep,
            text!(
                "The paper's grid is too fine to hold. Raise Head step, lower Max pressure, or use the exact method.",
                "La malla del artículo es demasiado fina. Aumente el Paso, reduzca la Presión máxima o use el método exacto."
            ),
        ),
        Refusal::BeyondThePaper(features) => {
            for feature in features {
                let field = field_of(*feature);
                report(
                    field,
                    match feature {
                        Beyond::NoMaxPressure => text!(
                            "With pumping, the paper's method needs a Max pressure. Give one, or use the exact method.",
                            "Con bombeo, el método del artículo necesita una Presión máxima. Indíquela o use el método exacto."
                        ),
                        Beyond::DarcyWeisbach => text!(
                            "The paper's method cannot honour Darcy-Weisbach as its Friction formula. Choose another, or use the exact method.",
                            "El método del artículo no admite Darcy-Weisbach como Fórmula de fricción. Elija otra o use el método exacto."
                        ),
                        _ => text!(
                            "The paper's method cannot honour {name}. Clear it, or use the exact method.",
                            "El método del artículo no admite {name}. Borre ese dato o use el método exacto.",
                            name = field.name()
                        ),
                    },
                );
            }
        }
    }
}

fn field_of(feature: Beyond) -> Field {
    match feature {
        Beyond::NoMaxPressure => Field::MaxPressure,
        Beyond::DarcyWeisbach => Field::FrictionFormula,
        Beyond::Ratings => Field::Rating,
        Beyond::Surge => Field::SurgeShare,
        Beyond::StaticCheck => Field::StaticCheck,
        Beyond::WetWells => Field::StationType,
        Beyond::OutletZone => Field::OutletZone,
        Beyond::BreakTanks => Field::BreakTankCost,
        Beyond::Valves => Field::ValveCost,
        Beyond::PipeChangeCost => Field::PipeChangeCost,
        Beyond::MergedSections => Field::MinSectionLength,
    }
}
