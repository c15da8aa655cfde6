//! Checks of the settings and costs.

use super::Checker;
use crate::hydraulics::velocity;
use crate::input::build;
use crate::input::fields::{
    FORMAT_VERSION, Field, GRAVITY_EXAMPLE_FLOW, Need, PUMPED_EXAMPLE_FLOW, Part,
};
use crate::model::Method;
use crate::text::figures::plain;
use crate::text::{Words, text};

/// Faster than this in the largest pipe, in m/s, the flow is in the wrong unit.
const ABSURD_VELOCITY: f64 = 20.0;
/// A source this far under the first point, in m, is beyond any suction pipe.
const DEEP_SOURCE: f64 = 8.0;

impl Checker<'_> {
    pub fn settings(&mut self) {
        let (inputs, settings) = (self.inputs, self.settings);
        if let Some(version) =
            settings.number(Field::FormatVersion).filter(|&version| version > FORMAT_VERSION)
        {
            self.messages.error(inputs.place(Field::FormatVersion), text!(
                "This workbook has format version {version}, and this aducta reads up to {FORMAT_VERSION}. Use a newer aducta.",
                "Este libro tiene la versión de formato {version} y este aducta lee hasta la {FORMAT_VERSION}. Use un aducta más reciente."
            ));
        }
        self.required();
        let pump_limit = self.is_pumped().then_some((Field::MinPumpHead, Field::MaxPumpHead));
        let pairs = [
            (Field::MinPressure, Field::MaxPressure),
            (Field::MinVelocity, Field::MaxVelocity),
            (Field::MinSectionLength, Field::MaxSectionLength),
        ];
        for (least, most) in pairs.into_iter().chain(pump_limit) {
            self.ordered(
                (least, settings.number(least)),
                (most, settings.number(most)),
                inputs.place(least),
            );
        }
        let shares = [
            (Field::SurgeShare, 1.01),
            (Field::MinorLosses, 0.5),
            (Field::SensitivityRange, 1.0),
            (Field::EnergyGrowth, 0.1),
            (Field::PipeUpkeep, 0.05),
        ];
        for (field, usual_least) in shares {
            self.small_share(field, settings.number(field), usual_least, inputs.place(field));
        }
        self.without_effect();
        self.likely_slips();
    }

    fn required(&mut self) {
        let (pumped, has_demand) = (self.is_pumped(), self.has_demand());
        let needed = Part::Settings
            .accepts()
            .filter(|spec| !(has_demand && spec.field == Field::Flow))
            .filter(|spec| {
                spec.need == Need::Required || (spec.need == Need::WithPumping && pumped)
            });
        let sheet_reported = |field: Field| {
            field.part() == Part::Settings && !self.read_whole.contains(&Part::Settings)
        };
        for spec in needed.filter(|spec| {
            !self.settings.has(spec.field)
                && !self.mistyped.contains(&spec.field)
                && !sheet_reported(spec.field)
        }) {
            let place = self.inputs.place(spec.field);
            let action = match place {
                Some(_) => Words("Fill it in.", "Rellene la celda.").into(),
                None => text!(
                    "Add a row for it to the sheet {sheet}.",
                    "Añada una fila en la hoja {sheet}.",
                    sheet = spec.field.part().name()
                ),
            };
            self.messages.error(
                place,
                text!(
                    "{name} is missing. {action} {help}",
                    "Falta {name}. {action} {help}",
                    name = spec.name,
                    action = action,
                    help = spec.help
                ),
            );
        }
    }

    fn without_effect(&mut self) {
        let settings = self.settings;
        let is_darcy = build::roughness_field(settings) == Field::Roughness;
        let overrides = [Field::LossConstant, Field::LossFlowExponent, Field::LossDiameterExponent]
            .map(|field| (field, is_darcy));
        for (field, _) in overrides
            .into_iter()
            .chain([(Field::Viscosity, !is_darcy)])
            .filter(|&(field, idle)| idle && settings.has(field))
        {
            let formula = self.inputs.mention(Field::FrictionFormula);
            let idle = text!(
                "{name} has no effect with the present {formula}.",
                "{name} no tiene efecto con la actual {formula}.",
                name = field.name(),
                formula = formula
            );
            self.messages.warning(self.inputs.place(field), idle);
        }
        let has_tanks = settings.has(Field::BreakTankCost)
            || (self.is_pumped() && build::has_wet_wells(settings));
        if !has_tanks && settings.number(Field::TankDepth).is_some_and(|depth| depth > 0.0) {
            let idle = text!(
                "Tank depth has an effect only with break tanks or wet wells.",
                "El Tirante en cámaras solo tiene efecto con cámaras rompe presión o cárcamos."
            );
            self.messages.warning(self.inputs.place(Field::TankDepth), idle);
        }
        self.needs(
            &[Field::RatingShare],
            !self.inputs.catalogue.iter().any(|pipe| pipe.has(Field::Rating)),
            Field::Rating.name(),
        );
        if build::method(settings) != Method::Paper
            && settings.number(Field::Window).is_some_and(|window| window != 1.0)
        {
            let idle = text!(
                "Window has an effect only with the paper's method.",
                "La ventana solo tiene efecto con el método del artículo."
            );
            self.messages.warning(self.inputs.place(Field::Window), idle);
        }
    }

    fn likely_slips(&mut self) {
        let (inputs, settings) = (self.inputs, self.settings);
        let is_example = [PUMPED_EXAMPLE_FLOW, GRAVITY_EXAMPLE_FLOW]
            .iter()
            .any(|&flow| settings.number(Field::Flow) == Some(flow));
        if is_example
            && settings.number(Field::FormatVersion) >= Some(2.0)
            && !settings.has(Field::ProjectName)
        {
            self.messages.warning(inputs.place(Field::Flow), text!(
                "Flow is still the template's example. Put in yours; if this is it, give the project a name.",
                "El Caudal sigue siendo el del ejemplo de la plantilla. Ponga el suyo; si es este, dé un nombre al proyecto."
            ));
        }
        let largest = inputs
            .catalogue
            .iter()
            .filter_map(|pipe| pipe.si(Field::InnerDiameter))
            .reduce(f64::max);
        if let Some((flow, bore)) = settings
            .si(Field::Flow)
            .zip(largest)
            .filter(|&(flow, bore)| velocity(flow, bore) > ABSURD_VELOCITY)
        {
            let (speed, flow) = (velocity(flow, bore), plain(flow));
            self.messages.error(inputs.place(Field::Flow), text!(
                "{flow} m3/s would run at {speed:.0} m/s in the largest pipe. If the flow is in L/s, say so in its unit; otherwise check the unit of the diameters.",
                "{flow} m3/s correrían a {speed:.0} m/s en la tubería mayor. Si el caudal está en L/s, indíquelo en su unidad; si no, revise la unidad de los diámetros."
            ));
        }
        if let Some(hours) = settings
            .number(Field::PumpingHours)
            .filter(|&hours| self.is_pumped() && hours > 0.0 && hours <= 24.0)
        {
            self.messages.warning(
                inputs.place(Field::PumpingHours),
                text!(
                    "The pumps run {hours} hours a year. If you meant a day, write h/day as the unit.",
                    "Las bombas funcionan {hours} horas al año. Si quiso decir al día, escriba h/día como unidad."
                ),
            );
        }
        let ends = [
            (
                Field::SourceHead,
                inputs.profile.first().filter(|_| !build::is_well(settings)),
                DEEP_SOURCE,
            ),
            (
                Field::DeliveryHead,
                inputs.lines().first().map(|main| &inputs.profile[main.end - 1]),
                0.0,
            ),
        ];
        for (field, point, allowance) in ends {
            let ground = point.and_then(|point| point.number(Field::Elevation));
            if let Some((head, ground)) = settings
                .number(field)
                .zip(ground)
                .filter(|(head, ground)| *head < ground - allowance)
            {
                let (head, ground) = (plain(head), plain(ground));
                let well = Words(
                    " For a submersible pump, set Source type to well.",
                    " Para una bomba sumergible, ponga Tipo de fuente en pozo.",
                );
                let well = if field == Field::SourceHead { well } else { Words("", "") };
                self.messages.warning(inputs.place(field), text!(
                    "{name} ({head} m) is below the pipe there ({ground} m). It is a level above the datum: if you meant a pressure, add the elevation.{well}",
                    "{name} ({head} m) queda bajo la tubería en ese punto ({ground} m). Es un nivel sobre el plano de referencia: si quiso dar una presión, sume la cota.{well}", name = field.name(), well = well
                ));
            }
        }
    }
}
