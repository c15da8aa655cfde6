//! Checks of the station costs.

use super::Checker;
use crate::input::fields::{Field, Part};
use crate::text::text;

/// The least percentage that is usual for each. A smaller one was probably typed as a fraction.
const USUAL_LEAST_PERCENTAGES: [(Field, f64); 2] = [(Field::Standby, 1.01), (Field::Upkeep, 0.1)];
const EXPONENTS: [Field; 3] = [Field::PowerExponent, Field::FlowExponent, Field::HeadExponent];

impl Checker<'_> {
    pub fn station_costs(&mut self) {
        if self.is_pumped() && self.inputs.components.is_empty() {
            self.report_no_station_costs();
        }
        for component in &self.inputs.components {
            let has_exponent = EXPONENTS.iter().any(|&field| component.has_nonzero(field));
            if component.has_nonzero(Field::Coefficient) && !has_exponent {
                let warning = text!(
                    "With no exponent, this coefficient is one more fixed price. For a price per \
                     kW, set Power exponent to 1.",
                    "Sin exponente, este coeficiente es un precio fijo más. Para un precio por \
                     kW, ponga 1 en Exponente de potencia."
                );
                self.warning_in(component, Field::Coefficient, warning);
            }
            for (field, usual_least) in USUAL_LEAST_PERCENTAGES {
                self.warn_of_fraction(
                    component,
                    field,
                    usual_least,
                    self.inputs.cell(field, component),
                );
            }
        }
    }

    fn report_no_station_costs(&mut self) {
        // A sheet that was found but could not be read has its own error.
        let was_found =
            self.mistyped.contains(&Field::Component) || self.inputs.place(Field::Fixed).is_some();
        if self.read_whole.contains(&Part::StationCosts) {
            let warning = text!(
                "There are no station costs, so a station costs only its energy.",
                "No hay costos de estación, así que una estación solo cuesta su energía."
            );
            self.warning_at(Field::Component, warning);
        } else if !was_found {
            let problem = text!(
                "The sheet {name} is missing, and a line with pumps needs it. Copy it from the \
                 template.",
                "Falta la hoja {name}, que una línea con bombeo necesita. Cópiela de la plantilla.",
                name = Part::StationCosts.name()
            );
            self.messages.error(None, problem);
        }
    }
}
