//! Checks of the pipe catalogue and the station costs.

use super::Checker;
use crate::hydraulics::Formula;
use crate::input::build;
use crate::input::fields::{Field, Part};
use crate::input::inputs::{Record, Value};
use crate::input::message::{Severity, quoted};
use crate::input::parse::names::label_key;
use crate::text::figures::plain;
use crate::text::{Text, Words, text};
use std::collections::HashMap;

/// Hazen-Williams C is never under this, and the modified formula's CR never over it.
const LEAST_C: f64 = 20.0;
/// With every rating at most this, in m, they are probably in bar.
const RATING_IN_BAR: f64 = 40.0;

impl Checker<'_> {
    pub fn catalogue(&mut self) {
        let (inputs, pipes) = (self.inputs, &self.inputs.catalogue);
        if pipes.is_empty() {
            if self.read_whole.contains(&Part::Catalogue) {
                let empty = text!(
                    "The catalogue has no pipes. Add a row for each.",
                    "El catálogo no tiene tuberías. Añada una fila por cada una."
                );
                self.messages.error(inputs.place(Field::InnerDiameter), empty);
            }
            return;
        }
        let mut rows_by_name = HashMap::new();
        for pipe in pipes.iter().filter(|pipe| {
            pipe.text(Field::Pipe).is_some() || pipe.number(Field::InnerDiameter).is_some()
        }) {
            let name = build::pipe_name(pipe);
            if let Some(first) = rows_by_name.insert(label_key(&name), pipe.row + 1) {
                let (name, cell) = (
                    quoted(&name),
                    inputs.cell(Field::Pipe, pipe).or(inputs.cell(Field::InnerDiameter, pipe)),
                );
                self.messages.error(
                    cell,
                    text!(
                        "The pipe {name} is also in row {first}. Give each its own name.",
                        "La tubería {name} está también en la fila {first}. Dé a cada una un nombre propio."
                    ),
                );
            }
        }
        let mut selectable = pipes.iter().filter(|pipe| pipe.is_yes(Field::Selectable)).peekable();
        if selectable.peek().is_none() {
            let none = text!(
                "No pipe is selectable. Write yes for one at least.",
                "Ninguna tubería es elegible. Escriba sí al menos en una."
            );
            self.messages.error(inputs.place(Field::Selectable), none);
        }
        for pipe in selectable.filter(|pipe| pipe.number(Field::Price) == Some(0.0)) {
            let free = text!(
                "This pipe costs nothing, and may be laid anywhere at that price. If it only exists already, write no in the column Selectable.",
                "Esta tubería no cuesta nada y puede colocarse en cualquier tramo a ese precio. Si solo es una existente, escriba no en la columna Elegible."
            );
            self.messages.warning(inputs.cell(Field::Price, pipe), free);
        }
        if self.settings.get(Field::FrictionFormula) != Some(&Value::Unreadable) {
            self.roughness();
        }
        self.ratings();
        for pipe in pipes {
            let Some(bore) = pipe.number(Field::InnerDiameter) else { continue };
            let misfits = [
                (Field::NominalSize, 0.6 * bore, 2.0 * bore),
                (Field::OutsideDiameter, bore * (1.0 + 1e-9), 3.0 * bore),
            ];
            for (field, ..) in misfits.into_iter().filter(|&(field, least, most)| {
                pipe.number(field).is_some_and(|size| size < least || size > most)
            }) {
                let bore = plain(bore);
                self.messages.error(
                    inputs.cell(field, pipe),
                    text!(
                        "{name} does not suit a bore of {bore} mm. Check both, and their units.",
                        "{name} no corresponde a un diámetro interior de {bore} mm. Revise ambos y sus unidades.",
                        name = field.name()
                    ),
                );
            }
            self.ordered(
                (Field::Rating, pipe.number(Field::Rating)),
                (Field::SurgeRating, pipe.number(Field::SurgeRating)),
                inputs.cell(Field::SurgeRating, pipe),
            );
        }
    }

    fn every_pipe_needs(&mut self, field: Field, severity: Severity, reason: &Text) {
        let inputs = self.inputs;
        if inputs.catalogue.iter().any(|pipe| pipe.has(field)) {
            for pipe in inputs.catalogue.iter().filter(|pipe| !pipe.has(field)) {
                self.messages.add(
                    severity,
                    inputs.cell(field, pipe),
                    text!(
                        "{name} is missing. {reason}",
                        "Falta {name}. {reason}",
                        name = field.name(),
                        reason = reason
                    ),
                );
            }
        } else if !self.mistyped.contains(&field) {
            let cell = inputs.place(field).or(inputs.place(Field::InnerDiameter));
            self.messages.add(
                severity,
                cell,
                text!(
                    "The catalogue needs the column {name}, filled in. {reason}",
                    "Rellene la columna {name} del catálogo. {reason}",
                    name = field.name(),
                    reason = reason
                ),
            );
        }
    }

    fn needed_by(&self, setting: Field) -> Text {
        text!(
            "{setting} needs it.",
            "Lo requiere {setting}.",
            setting = self.inputs.mention(setting)
        )
    }

    fn roughness(&mut self) {
        let (inputs, field) = (self.inputs, build::roughness_field(self.settings));
        self.every_pipe_needs(field, Severity::Error, &self.needed_by(Field::FrictionFormula));
        let modified = build::formula(self.settings) == Formula::ModifiedHazenWilliams;
        for (pipe, value) in
            inputs.catalogue.iter().filter_map(|pipe| Some((pipe, pipe.number(field)?)))
        {
            let advice = match field {
                Field::HazenWilliams if modified && value >= LEAST_C => Words(
                    "The modified formula takes CR, which is near 1.",
                    "La fórmula modificada usa CR, cercano a 1.",
                ),
                Field::HazenWilliams if !modified && value < LEAST_C => Words(
                    "Hazen-Williams C is usually from 80 to 150.",
                    "El C de Hazen-Williams suele estar entre 80 y 150.",
                ),
                Field::Roughness
                    if pipe
                        .number(Field::InnerDiameter)
                        .is_some_and(|bore| value > bore / 10.0) =>
                {
                    Words(
                        "A roughness is far smaller than the bore.",
                        "Una rugosidad es mucho menor que el diámetro.",
                    )
                }
                _ => continue,
            };
            let value = plain(value);
            self.messages.error(
                inputs.cell(field, pipe),
                text!(
                    "{value} does not suit the friction formula. {advice}",
                    "{value} no corresponde a la fórmula de fricción. {advice}",
                    advice = advice
                ),
            );
        }
    }

    fn ratings(&mut self) {
        let inputs = self.inputs;
        let has_surge = self.settings.number(Field::SurgeShare).is_some_and(|share| share > 0.0);
        let simulates = build::surge_analysis(self.settings).binds();
        if has_surge || simulates {
            let setting = if has_surge { Field::SurgeShare } else { Field::SurgeAnalysis };
            self.every_pipe_needs(Field::WaveSpeed, Severity::Error, &self.needed_by(setting));
        }
        if simulates
            && !inputs
                .catalogue
                .iter()
                .any(|pipe| pipe.has(Field::Rating) || pipe.has(Field::SurgeRating))
        {
            self.messages.warning(inputs.place(Field::SurgeAnalysis), text!(
                "No pipe has a Rating, so only the fall of pressure in a surge is checked, and not its rise.",
                "Ninguna tubería tiene Presión nominal, así que en el transitorio solo se comprueba la caída de presión y no la subida."
            ));
        }
        let highest =
            inputs.catalogue.iter().filter_map(|pipe| pipe.number(Field::Rating)).reduce(f64::max);
        let asked_by = [
            (Field::SurgeShare, has_surge),
            (
                Field::StaticCheck,
                self.settings.is_yes(Field::StaticCheck)
                    && !self.settings.has(Field::MaxStaticPressure),
            ),
        ]
        .into_iter()
        .find(|setting| setting.1);
        if inputs.catalogue.iter().any(|pipe| pipe.has(Field::Rating)) {
            let unlimited = Words(
                "This pipe is taken to hold any pressure.",
                "Se supone que esta tubería resiste cualquier presión.",
            );
            self.every_pipe_needs(Field::Rating, Severity::Warning, &unlimited.into());
        } else if let Some((setting, _)) = asked_by {
            self.every_pipe_needs(Field::Rating, Severity::Error, &self.needed_by(setting));
        }
        if let Some(highest) = highest.filter(|&highest| highest <= RATING_IN_BAR).map(plain) {
            self.messages.warning(inputs.place(Field::Rating), text!(
                "The highest rating is {highest} m of water. If these are PN values, write (bar) in the header.",
                "La mayor presión nominal es {highest} m de agua. Si son valores PN, escriba (bar) en el encabezado."
            ));
        }
    }

    pub fn components(&mut self) {
        let inputs = self.inputs;
        if self.is_pumped() && inputs.components.is_empty() {
            if self.read_whole.contains(&Part::StationCosts) {
                let only_energy = text!(
                    "There are no station costs, so a station costs only its energy.",
                    "No hay costos de estación, así que una estación solo cuesta su energía."
                );
                self.messages.warning(inputs.place(Field::Component), only_energy);
            } else if !self.mistyped.contains(&Field::Component)
                && inputs.place(Field::Fixed).is_none()
            {
                self.messages.error(
                    None,
                    text!(
                        "The sheet {name} is missing, and a line with pumps needs it. Copy it from the template.",
                        "Falta la hoja {name}, que una línea con bombeo necesita. Cópiela de la plantilla.",
                        name = Part::StationCosts.name()
                    ),
                );
            }
        }
        let is_set = |part: &Record, field: Field| {
            part.get(field).is_some_and(|value| *value != Value::Number(0.0))
        };
        for part in &inputs.components {
            if is_set(part, Field::Coefficient)
                && ![Field::PowerExponent, Field::FlowExponent, Field::HeadExponent]
                    .iter()
                    .any(|&field| is_set(part, field))
            {
                self.messages.warning(inputs.cell(Field::Coefficient, part), text!(
                    "With no exponent, this coefficient is one more fixed price. For a price per kW, set Power exponent to 1.",
                    "Sin exponente, este coeficiente es un precio fijo más. Para un precio por kW, ponga 1 en Exponente de potencia."
                ));
            }
            self.small_share(
                Field::Standby,
                part.number(Field::Standby),
                1.01,
                inputs.cell(Field::Standby, part),
            );
            self.small_share(
                Field::Upkeep,
                part.number(Field::Upkeep),
                0.1,
                inputs.cell(Field::Upkeep, part),
            );
        }
    }
}
