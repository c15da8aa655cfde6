//! Broken limits, and the friction formula.

use super::place;
use crate::evaluate::{Breach, Limit};
use crate::hydraulics::{Formula, Law};
use crate::input::fields::Field;
use crate::model::{Line, Problem};
use crate::text::figures::plain;
use crate::text::{Text, Words, text};

pub fn limit_name(limit: Limit) -> Words {
    match limit {
        Limit::MinPressure => Field::MinPressure.name(),
        Limit::MaxPressure => Field::MaxPressure.name(),
        Limit::Rating => Field::Rating.name(),
        Limit::StaticRating => Field::StaticCheck.name(),
        Limit::DeliveryHead => Field::DeliveryHead.name(),
        Limit::MinVelocity => Field::MinVelocity.name(),
        Limit::MaxVelocity => Field::MaxVelocity.name(),
        Limit::MaxGradient => Field::MaxGradient.name(),
        Limit::MinPumpHead => Field::MinPumpHead.name(),
        Limit::MaxPumpHead => Field::MaxPumpHead.name(),
        Limit::TankLevel => Words("Tank level", "Nivel de la cámara"),
        Limit::BarredSite | Limit::RequiredStation | Limit::RequiredTank => Field::Station.name(),
        Limit::MaxStaticPressure => Field::MaxStaticPressure.name(),
        Limit::SizeRule => Field::SizeRule.name(),
        Limit::MinSurgePressure => Field::MinSurgePressure.name(),
        Limit::SurgeRating => Field::SurgeRating.name(),
    }
}

/// A value against its limit, with as many decimals as it takes to tell them apart.
pub fn against(breach: &Breach) -> Text {
    let (scale, unit) = match breach.limit {
        Limit::MinVelocity | Limit::MaxVelocity => (1.0, "m/s"),
        Limit::MaxGradient => (1000.0, "m/km"),
        Limit::SizeRule => (1000.0, "mm"),
        _ => (1.0, "m"),
    };
    let (value, bound) = (breach.value * scale, breach.bound * scale);
    let decimals = (if unit == "mm" { 0 } else { 2 }..6)
        .find(|&decimals| format!("{value:.decimals$}") != format!("{bound:.decimals$}"))
        .unwrap_or(6);
    text!(
        "{value:.decimals$} {unit} against {bound:.decimals$} {unit}",
        "{value:.decimals$} {unit} frente a {bound:.decimals$} {unit}"
    )
}

pub fn breach(line: &Line, breach: &Breach) -> Text {
    let at = place(line, breach.point);
    match breach.limit {
        Limit::BarredSite => {
            text!(
                "A device stands at {at}, where Station says no",
                "Hay un equipo en {at}, donde Estación dice no"
            )
        }
        Limit::RequiredStation => {
            text!(
                "There is no station at {at}, where one is required",
                "No hay estación en {at}, donde es obligatoria"
            )
        }
        Limit::RequiredTank => {
            text!(
                "There is no tank at {at}, where one is required",
                "No hay cámara en {at}, donde es obligatoria"
            )
        }
        limit => text!(
            "{name} is broken at {at}{stage}: {figures}",
            "Se incumple el límite de {name} en {at}{stage}: {figures}",
            stage = super::cases::clause(breach.case),
            name = limit_name(limit),
            figures = against(breach)
        ),
    }
}

/// One sentence for each limit that is broken, about its worst place.
pub fn breaches(line: &Line, all: &[Breach]) -> Vec<Text> {
    let mut limits: Vec<Limit> = Vec::new();
    all.iter().for_each(|breach| {
        limits.extend((!limits.contains(&breach.limit)).then_some(breach.limit))
    });
    let sentence = |limit: Limit| {
        let mut of_limit: Vec<&Breach> =
            all.iter().filter(|breach| breach.limit == limit).collect();
        let worst = breach(line, of_limit.iter().max_by(|a, b| a.miss().total_cmp(&b.miss()))?);
        of_limit.dedup_by_key(|breach| breach.point);
        Some(match of_limit.len() {
            1 => text!("{worst}.", "{worst}.", worst = worst),
            count => {
                text!(
                    "{worst} (the worst of {count} places).",
                    "{worst} (el peor de {count} lugares).",
                    worst = worst
                )
            }
        })
    };
    limits.into_iter().filter_map(sentence).collect()
}

/// The formula that gave the losses, with its constants.
pub fn friction_formula(problem: &Problem) -> Text {
    let friction = &problem.friction;
    let equation = match friction.law {
        Law::Power(law) => {
            let (k, a, b) =
                (plain(law.constant), plain(law.flow_exponent), plain(law.diameter_exponent));
            let carried = match friction.formula {
                Formula::Manning => "Q·n",
                Formula::Strickler => "Q/K",
                Formula::FixedDarcy => "Q·√f",
                _ => "Q/C",
            };
            text!(
                "loss = {k} · L · ({carried})^{a} / D^{b}, in SI units",
                "pérdida = {k} · L · ({carried})^{a} / D^{b}, en unidades SI"
            )
        }
        Law::Darcy { viscosity, gravity } => {
            let (factor, viscosity) = (
                if friction.formula == Formula::DarcyWeisbach {
                    "Colebrook"
                } else {
                    "Swamee-Jain"
                },
                plain(viscosity * 1e6),
            );
            text!(
                "loss = f · (L/D) · V²/2g, with f by {factor} (64/Re when laminar), g = {gravity} m/s² and viscosity {viscosity}e-6 m²/s",
                "pérdida = f · (L/D) · V²/2g, con f de {factor} (64/Re en régimen laminar), g = {gravity} m/s² y viscosidad {viscosity}e-6 m²/s"
            )
        }
    };
    let minor = plain(100.0 * friction.minor_losses);
    let minor = if friction.minor_losses > 0.0 {
        text!(", plus {minor} % for minor losses", ", más un {minor} % de pérdidas menores")
    } else {
        Text::default()
    };
    let name = Text::new(|language| {
        Field::FrictionFormula.spec().options(language)[friction.formula as usize].to_owned()
    });
    text!(
        "{name}: {equation}{minor}.",
        "{name}: {equation}{minor}.",
        name = name,
        equation = equation,
        minor = minor
    )
}
