//! Checks of the pipe catalogue.

use super::{Bound, Checker};
use crate::hydraulics::Formula;
use crate::input::build;
use crate::input::fields::{Field, Part};
use crate::input::inputs::{Record, Value};
use crate::input::message::{Severity, quoted};
use crate::input::parse::names::label_key;
use crate::model::SurgeAnalysis;
use crate::text::figures::plain;
use crate::text::{Text, Words, text};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// Hazen-Williams C is never under this, and the modified formula's CR never over it.
const LEAST_C: f64 = 20.0;
/// A bore is at least this many times its roughness, even in a tuberculated pipe.
const LEAST_BORE_OVER_ROUGHNESS: f64 = 10.0;
/// With every rating at most this, in m, they are probably in bar.
const RATING_IN_BAR: f64 = 40.0;
/// What a nominal size may be, as a multiple of the bore. Past this, a unit is wrong.
const NOMINAL_OVER_BORE: RangeInclusive<f64> = 0.6..=2.0;
/// The same for an outside diameter, which must also leave some wall.
const OUTSIDE_OVER_BORE: RangeInclusive<f64> = 1.0 + 1e-9..=3.0;

impl Checker<'_> {
    pub fn catalogue(&mut self) {
        if self.inputs.catalogue.is_empty() {
            if self.read_whole.contains(&Part::Catalogue) {
                let problem = text!(
                    "The catalogue has no pipes. Add a row for each.",
                    "El catálogo no tiene tuberías. Añada una fila por cada una."
                );
                self.error_at(Field::InnerDiameter, problem);
            }
            return;
        }
        self.pipe_names();
        self.selectable_pipes();
        if self.settings.get(Field::FrictionFormula) != Some(&Value::Unreadable) {
            self.roughness();
        }
        self.data_for_surge();
        self.ratings();
        for pipe in &self.inputs.catalogue {
            self.pipe_figures(pipe);
        }
    }

    pub fn any_pipe_has(&self, field: Field) -> bool {
        self.inputs.catalogue.iter().any(|pipe| pipe.has(field))
    }

    fn pipe_names(&mut self) {
        let mut rows_by_name = HashMap::new();
        for pipe in &self.inputs.catalogue {
            if pipe.text(Field::Pipe).is_none() && pipe.number(Field::InnerDiameter).is_none() {
                continue;
            }
            let name = build::pipe_name(pipe);
            if let Some(first) = rows_by_name.insert(label_key(&name), pipe.row_number()) {
                let name = quoted(&name);
                let problem = text!(
                    "The pipe {name} is also in row {first}. Give each its own name.",
                    "La tubería {name} está también en la fila {first}. Dé a cada una un nombre \
                     propio."
                );
                self.messages
                    .error(self.first_cell(pipe, &[Field::Pipe, Field::InnerDiameter]), problem);
            }
        }
    }

    fn selectable_pipes(&mut self) {
        let pipes = &self.inputs.catalogue;
        if !pipes.iter().any(|pipe| pipe.is_yes(Field::Selectable)) {
            let problem = text!(
                "No pipe is selectable. Write yes for one at least.",
                "Ninguna tubería es elegible. Escriba sí al menos en una."
            );
            self.error_at(Field::Selectable, problem);
        }
        for pipe in pipes {
            if pipe.is_yes(Field::Selectable) && pipe.number(Field::Price) == Some(0.0) {
                let warning = text!(
                    "This pipe costs nothing, and may be laid anywhere at that price. If it only \
                     exists already, write no in the column Selectable.",
                    "Esta tubería no cuesta nada y puede colocarse en cualquier tramo a ese \
                     precio. Si solo es una existente, escriba no en la columna Elegible."
                );
                self.warning_in(pipe, Field::Price, warning);
            }
        }
    }

    fn pipe_figures(&mut self, pipe: &Record) {
        let Some(bore) = pipe.number(Field::InnerDiameter) else { return };
        for (field, multiples) in
            [(Field::NominalSize, NOMINAL_OVER_BORE), (Field::OutsideDiameter, OUTSIDE_OVER_BORE)]
        {
            let Some(size) = pipe.number(field) else { continue };
            if size < multiples.start() * bore || size > multiples.end() * bore {
                let bore = plain(bore);
                let problem = text!(
                    "{name} does not suit a bore of {bore} mm. Check both, and their units.",
                    "{name} no corresponde a un diámetro interior de {bore} mm. Revise ambos y \
                     sus unidades.",
                    name = field.name()
                );
                self.error_in(pipe, field, problem);
            }
        }
        let cell = self.inputs.cell(Field::SurgeRating, pipe);
        self.check_order(Bound::of(pipe, Field::Rating), Bound::of(pipe, Field::SurgeRating), cell);
    }

    /// Reports each pipe that lacks a value, or the whole column if they all do.
    fn report_pipes_without(&mut self, field: Field, severity: Severity, reason: &Text) {
        let inputs = self.inputs;
        if self.any_pipe_has(field) {
            for pipe in inputs.catalogue.iter().filter(|pipe| !pipe.has(field)) {
                let message = text!(
                    "{name} is missing. {reason}",
                    "Falta {name}. {reason}",
                    name = field.name(),
                    reason = reason
                );
                self.messages.add(severity, inputs.cell(field, pipe), message);
            }
        } else if !self.mistyped.contains(&field) {
            let message = text!(
                "The catalogue needs the column {name}, filled in. {reason}",
                "Rellene la columna {name} del catálogo. {reason}",
                name = field.name(),
                reason = reason
            );
            self.messages.add(severity, self.first_place(&[field, Field::InnerDiameter]), message);
        }
    }

    /// Every pipe must fill the column, because of the setting.
    fn require_column(&mut self, column: Field, setting: Field) {
        let reason = text!(
            "{setting} needs it.",
            "Lo requiere {setting}.",
            setting = self.inputs.mention(setting)
        );
        self.report_pipes_without(column, Severity::Error, &reason);
    }

    fn roughness(&mut self) {
        let field = build::roughness_field(self.settings);
        self.require_column(field, Field::FrictionFormula);
        for pipe in &self.inputs.catalogue {
            if let Some(value) = pipe.number(field)
                && let Some(advice) = self.against_roughness(pipe, field, value)
            {
                let value = plain(value);
                let problem = text!(
                    "{value} does not suit the friction formula. {advice}",
                    "{value} no corresponde a la fórmula de fricción. {advice}",
                    advice = advice
                );
                self.error_in(pipe, field, problem);
            }
        }
    }

    /// Why a value that is within its column's range cannot be meant for this formula and this
    /// pipe.
    fn against_roughness(&self, pipe: &Record, field: Field, value: f64) -> Option<Words> {
        let is_modified = self.settings.choice::<Formula>() == Formula::ModifiedHazenWilliams;
        match field {
            Field::HazenWilliams if is_modified && value >= LEAST_C => Some(Words(
                "The modified formula takes CR, which is near 1.",
                "La fórmula modificada usa CR, cercano a 1.",
            )),
            Field::HazenWilliams if !is_modified && value < LEAST_C => Some(Words(
                "Hazen-Williams C is usually from 80 to 150.",
                "El C de Hazen-Williams suele estar entre 80 y 150.",
            )),
            Field::Roughness
                if value > pipe.number(Field::InnerDiameter)? / LEAST_BORE_OVER_ROUGHNESS =>
            {
                Some(Words(
                    "A roughness is far smaller than the bore.",
                    "Una rugosidad es mucho menor que el diámetro.",
                ))
            }
            _ => None,
        }
    }

    fn data_for_surge(&mut self) {
        let is_simulated = self.settings.choice::<SurgeAnalysis>().binds();
        if self.is_positive(Field::SurgeShare) {
            self.require_column(Field::WaveSpeed, Field::SurgeShare);
        } else if is_simulated && self.is_pumped() {
            // A line with no pumps is designed without them, and its result says that the closure
            // of its outlets was not studied.
            self.require_column(Field::WaveSpeed, Field::SurgeAnalysis);
        }
        if is_simulated
            && !self.any_pipe_has(Field::Rating)
            && !self.any_pipe_has(Field::SurgeRating)
        {
            let warning = text!(
                "No pipe has a Rating, so only the fall of pressure in a surge is checked, and \
                 not its rise.",
                "Ninguna tubería tiene Presión nominal, así que en el transitorio solo se \
                 comprueba la caída de presión y no la subida."
            );
            self.warning_at(Field::SurgeAnalysis, warning);
        }
    }

    fn ratings(&mut self) {
        if self.any_pipe_has(Field::Rating) {
            let unlimited = text!(
                "This pipe is taken to hold any pressure.",
                "Se supone que esta tubería resiste cualquier presión."
            );
            self.report_pipes_without(Field::Rating, Severity::Warning, &unlimited);
        } else if self.is_positive(Field::SurgeShare) {
            self.require_column(Field::Rating, Field::SurgeShare);
        } else {
            let settings = self.settings;
            if settings.is_yes(Field::StaticCheck) && !settings.has(Field::MaxStaticPressure) {
                self.require_column(Field::Rating, Field::StaticCheck);
            }
            if settings.is_yes(Field::ShutOffCheck) && self.is_pumped() {
                self.require_column(Field::Rating, Field::ShutOffCheck);
            }
        }

        let ratings = self.inputs.catalogue.iter().filter_map(|pipe| pipe.number(Field::Rating));
        if let Some(highest) = ratings.reduce(f64::max)
            && highest <= RATING_IN_BAR
        {
            let highest = plain(highest);
            let warning = text!(
                "The highest rating is {highest} m of water. If these are PN values, write (bar) \
                 in the header.",
                "La mayor presión nominal es {highest} m de agua. Si son valores PN, escriba \
                 (bar) en el encabezado."
            );
            self.warning_at(Field::Rating, warning);
        }
    }
}
