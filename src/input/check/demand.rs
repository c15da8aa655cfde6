//! Checks of a demand that grows.

use super::Checker;
use crate::input::derive;
use crate::input::fields::{Field, Part};
use crate::model::HOURS_A_YEAR;
use crate::text::figures::plain;
use crate::text::{Words, text};

/// The most Flow that may be typed, in m³/s. One that follows from a demand is held to it too.
const GREATEST_FLOW: f64 = 200.0;
const DAYS_A_YEAR: f64 = 365.0;
const SECONDS_AN_HOUR: f64 = 3600.0;

impl Checker<'_> {
    /// Whether the user meant to give a demand, even if it could not be read.
    pub fn has_demand(&self) -> bool {
        !self.inputs.demand.is_empty()
            || self.settings.has(Field::StartingPopulation)
            || self.mistyped.contains(&Field::Year)
    }

    /// Whether any of the demand is to be worked out from a population.
    fn counts_people(&self) -> bool {
        self.settings.has(Field::StartingPopulation)
            || self.inputs.demand.iter().any(|row| !row.has(Field::MeanDemand))
    }

    pub fn demand(&mut self) {
        self.demand_settings_without_effect();
        if !self.has_demand() {
            self.daily_flow();
            return;
        }
        self.one_design_flow();
        self.use_per_head();
        self.demand_rows();
        self.second_stage();
        self.flow_of_demand();
        self.years_past_project_life();
    }

    fn demand_settings_without_effect(&mut self) {
        if !self.has_demand() {
            let lacking = Words(
                "a Demand sheet or a Starting population",
                "una hoja Demanda o una Población inicial",
            );
            self.warn_no_effect_without(&[Field::PeakFactor, Field::SecondStage], lacking);
        }
        if !self.counts_people() {
            let lacking =
                Words("a population in place of a demand", "una población en lugar de una demanda");
            self.warn_no_effect_without(&[Field::UsePerHead, Field::WaterLosses], lacking);
        }
        if !self.settings.has(Field::StartingPopulation) {
            let lacking = Field::StartingPopulation.name();
            self.warn_no_effect_without(&[Field::GrowthRate, Field::GrowthType], lacking);
        }
    }

    /// A Flow in m³/d is a rate, so pumps that run for part of the day deliver less than that
    /// volume.
    fn daily_flow(&mut self) {
        let Some(hours) = self.settings.number(Field::PumpingHours) else { return };
        let Some(flow) = self.settings.number(Field::Flow) else { return };
        if self.flow_is_daily && self.is_pumped() && hours < HOURS_A_YEAR {
            let rate = 1000.0 * flow;
            let daily = hours / DAYS_A_YEAR;
            let delivered = plain((flow * hours / DAYS_A_YEAR * SECONDS_AN_HOUR).round());
            let warning = text!(
                "Flow is taken as a rate of {rate:.1} L/s, which in {daily:.1} hours a day \
                 delivers only {delivered} m3. To deliver the whole daily volume, give it on the \
                 Demand sheet and clear Flow.",
                "El Caudal se toma como {rate:.1} L/s, que en {daily:.1} horas al día entregan \
                 solo {delivered} m3. Para entregar todo el volumen diario, délo en la hoja \
                 Demanda y borre el Caudal."
            );
            self.warning_at(Field::Flow, warning);
        }
    }

    /// The design flow comes from just one of Flow, Starting population and the Demand sheet.
    fn one_design_flow(&mut self) {
        let mut typed = vec![Field::Flow, Field::StartingPopulation];
        typed.retain(|&field| self.settings.has(field) && !self.settings.is_derived(field));
        let Some(&first) = typed.first() else { return };
        let other = if !self.inputs.demand.is_empty() {
            text!("the sheet {name}", "la hoja {name}", name = Part::Demand.name())
        } else if let Some(&second) = typed.get(1) {
            self.inputs.mention(second)
        } else {
            return;
        };
        let problem = text!(
            "{name} and {other} both set the design flow. Clear one of them.",
            "{name} y {other} fijan a la vez el caudal de diseño. Borre uno de los dos.",
            name = first.name(),
            other = other
        );
        self.error_at(first, problem);
    }

    fn use_per_head(&mut self) {
        if self.counts_people() && !self.settings.has(Field::UsePerHead) {
            let cell = self.first_place(&[
                Field::UsePerHead,
                Field::Population,
                Field::StartingPopulation,
            ]);
            let problem = text!(
                "A population needs the setting Use per head.",
                "Una población necesita el dato Dotación."
            );
            self.messages.error(cell, problem);
        }
    }

    fn demand_rows(&mut self) {
        let rows = &self.inputs.demand;
        for pair in rows.windows(2) {
            if let Some(above) = pair[0].number(Field::Year)
                && let Some(here) = pair[1].number(Field::Year)
                && here <= above
            {
                let problem = text!(
                    "The year {here} is not after the row above ({above}). List the years in \
                     order, one row each.",
                    "El año {here} no es posterior al de la fila anterior ({above}). Ordene los \
                     años, uno por fila."
                );
                self.error_in(&pair[1], Field::Year, problem);
            }
        }
        if let Some(row) =
            rows.iter().find(|row| row.has(Field::MeanDemand) && row.has(Field::Population))
        {
            let note = text!(
                "Where a row has both, its Demand is used, and not its Population.",
                "Donde una fila tiene ambas, se usa su Demanda y no su Población."
            );
            self.messages.note(self.inputs.cell(Field::Population, row), note);
        }
    }

    fn second_stage(&mut self) {
        let Some(year) = self.settings.number(Field::SecondStage) else { return };
        let is_too_late = self.settings.number(Field::ProjectLife).is_some_and(|life| year >= life);
        if year.fract() != 0.0 || is_too_late {
            let problem = text!(
                "Second stage must be a whole number of years from the start, and less than \
                 {life}.",
                "Segunda etapa debe ser un número entero de años desde el inicio, menor que \
                 {life}.",
                life = self.inputs.mention(Field::ProjectLife)
            );
            self.error_at(Field::SecondStage, problem);
        }
    }

    fn flow_of_demand(&mut self) {
        if self.is_pumped() && self.settings.number(Field::PumpingHours) == Some(0.0) {
            let problem = text!(
                "A demand cannot be met in no hours.",
                "Una demanda no puede cubrirse en cero horas."
            );
            self.error_at(Field::PumpingHours, problem);
        }
        if let Some(flow) = self.settings.number(Field::Flow)
            && flow > GREATEST_FLOW
        {
            let cell = self.first_place(&[
                Field::MeanDemand,
                Field::Population,
                Field::StartingPopulation,
            ]);
            let problem = text!(
                "This demand makes a flow of {flow:.0} m3/s. Check its unit and its growth.",
                "Esta demanda da un caudal de {flow:.0} m3/s. Revise su unidad y su crecimiento."
            );
            self.messages.error(cell, problem);
        }
    }

    fn years_past_project_life(&mut self) {
        if !self.inputs.demand.is_empty()
            && let Some(demand) = derive::demand(self.inputs)
            && let Some(last) = demand.rows.last().map(|row| row.year)
            && self.settings.number(Field::ProjectLife).is_some_and(|life| last > life)
        {
            let warning = text!(
                "The demand goes on for {last} years, but the design serves only the Project life.",
                "La demanda abarca {last} años, pero el diseño solo cubre la Vida útil del \
                 proyecto."
            );
            self.warning_at(Field::ProjectLife, warning);
        }
    }

    /// Such flows are given in L/s as often as in m³/h, so neither is assumed.
    pub fn units_of_flow_columns(&mut self) {
        for field in [Field::MeanDemand, Field::CurveFlow] {
            let is_filled = self.inputs.table(field.part()).iter().any(|row| row.has(field));
            if is_filled && self.unitless.contains(&field) {
                let problem = text!(
                    "This column states no unit. Write it in the header, as {name} (L/s) or \
                     {name} (m3/h).",
                    "Esta columna no indica unidad. Escríbala en el encabezado, como {name} \
                     (L/s) o {name} (m3/h).",
                    name = field.name()
                );
                self.error_at(field, problem);
            }
        }
    }
}
