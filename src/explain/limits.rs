//! Broken limits, advice, and the friction formula.

use super::place;
use crate::advice::Advice;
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
        Limit::BarredSite | Limit::RequiredStation => Field::Station.name(),
    }
}

/// A value against its limit, with as many decimals as it takes to tell them apart.
pub fn against(breach: &Breach) -> Text {
    let (scale, unit) = match breach.limit {
        Limit::MinVelocity | Limit::MaxVelocity => (1.0, "m/s"),
        Limit::MaxGradient => (1000.0, "m/km"),
        _ => (1.0, "m"),
    };
    let (value, bound) = (breach.value * scale, breach.bound * scale);
    let decimals = (2..6).find(|&decimals| format!("{value:.decimals$}") != format!("{bound:.decimals$}")).unwrap_or(6);
    text!(
        "{value:.decimals$} {unit} against {bound:.decimals$} {unit}",
        "{value:.decimals$} {unit} frente a {bound:.decimals$} {unit}"
    )
}

pub fn breach(line: &Line, breach: &Breach) -> Text {
    let at = place(line, breach.point);
    match breach.limit {
        Limit::BarredSite => {
            text!("A device stands at {at}, where Station says no", "Hay un equipo en {at}, donde Estación dice no")
        }
        Limit::RequiredStation => {
            text!("There is no station at {at}, where one is required", "No hay estación en {at}, donde es obligatoria")
        }
        limit => text!(
            "{name} is broken at {at}: {figures}",
            "Se incumple el límite de {name} en {at}: {figures}",
            name = limit_name(limit),
            figures = against(breach)
        ),
    }
}

/// One sentence for each limit that is broken, about its worst place.
pub fn breaches(line: &Line, all: &[Breach]) -> Vec<Text> {
    let mut limits: Vec<Limit> = Vec::new();
    all.iter().for_each(|breach| limits.extend((!limits.contains(&breach.limit)).then_some(breach.limit)));
    let sentence = |limit: Limit| {
        let mut of_limit: Vec<&Breach> = all.iter().filter(|breach| breach.limit == limit).collect();
        let worst = breach(
            line,
            of_limit.iter().max_by(|a, b| (a.value - a.bound).abs().total_cmp(&(b.value - b.bound).abs()))?,
        );
        of_limit.dedup_by_key(|breach| breach.point);
        Some(match of_limit.len() {
            1 => text!("{worst}.", "{worst}.", worst = worst),
            count => {
                text!("{worst} (the worst of {count} places).", "{worst} (el peor de {count} lugares).", worst = worst)
            }
        })
    };
    limits.into_iter().filter_map(sentence).collect()
}

fn first_few(items: Vec<String>) -> Text {
    let (shown, rest) = items.split_at(items.len().min(3));
    match (shown.join(", "), rest.len()) {
        (list, 0) => text!("{list}", "{list}"),
        (list, more) => text!("{list} and {more} more", "{list} y {more} más"),
    }
}

pub fn advice(problem: &Problem, line: &Line, advice: &Advice) -> Text {
    let at = |point: &usize| place(line, *point);
    match advice {
        Advice::SurplusHead { surplus } => text!(
            "The water arrives with {surplus:.1} m of surplus head. A valve or other device at the outlet must burn it.",
            "El agua llega con {surplus:.1} m de carga sobrante. Una válvula u otro dispositivo en la salida debe disiparla."
        ),
        Advice::PartFull { summit } => {
            let summit = at(summit);
            text!(
                "Without a valve at the outlet to hold that head, the line runs part-full downstream of {summit}.",
                "Sin una válvula en la salida que sostenga esa carga, la línea trabaja parcialmente llena aguas abajo de {summit}."
            )
        }
        Advice::Drains { stretches } => {
            let list = first_few(stretches.iter().map(|(from, to)| format!("{} – {}", at(from), at(to))).collect());
            text!(
                "When the pumps stop, the line drains along {list}, unless the outlet is shut. Let air in at the summits and refill slowly.",
                "Al parar las bombas, la línea se vacía en {list}, salvo que se cierre la salida. Admita aire en los puntos altos y llene despacio.",
                list = list
            )
        }
        Advice::PumpForcedAtSource { up_to, saving } => {
            let (length, up_to) = ((line.points[*up_to].chainage - line.points[0].chainage).ceil(), at(up_to));
            text!(
                "The first station exists only to meet Min pressure near the source, up to {up_to}. An Outlet zone of {length} m does without it there, and saves {saving} a year.",
                "La primera estación existe solo para cumplir la Presión mínima cerca de la fuente, hasta {up_to}. Una Zona de salida de {length} m la evita allí y ahorra {saving} al año.",
                saving = super::money(*saving, "")
            )
        }
        Advice::StaticOverRating { point, pipe, pressure } => {
            let (point, name, rating) = (at(point), &problem.pipes[*pipe].name, problem.pipes[*pipe].rating);
            text!(
                "With the outlet shut, the static pressure at {point} is {pressure:.1} m, over the {rating:.1} m rating of {name}. Set Static check to yes to design for it.",
                "Con la salida cerrada, la presión estática en {point} es {pressure:.1} m y supera la presión nominal de {name} ({rating:.1} m). Ponga Comprobación estática en sí para diseñar con ella."
            )
        }
        Advice::StaticOverMaxPressure { point, pressure } => {
            let (most, point) = (problem.max_pressure_at(&line.points[*point]), at(point));
            text!(
                "With the outlet shut, the static pressure at {point} is {pressure:.1} m, over Max pressure ({most:.1} m). To design for it, give the pipes a Rating and set Static check to yes.",
                "Con la salida cerrada, la presión estática en {point} es {pressure:.1} m y supera la Presión máxima ({most:.1} m). Para diseñar con ella, dé una Presión nominal a las tuberías y ponga Comprobación estática en sí."
            )
        }
        Advice::SuctionLift { lift } => text!(
            "The first station draws from {lift:.1} m below the pipe. Its suction is not checked: submerge its pumps, or check their NPSH.",
            "La primera estación aspira desde {lift:.1} m por debajo de la tubería. Su succión no se comprueba: sumerja las bombas o compruebe su NPSH."
        ),
        Advice::SourceUnderOwnMinimum { pressure } => text!(
            "The first row's own Min pressure is not applied: the water leaves the source unpumped, with {pressure:.1} m. Require a station there if you need more.",
            "La Presión mínima propia de la primera fila no se aplica: el agua sale de la fuente sin bombeo, con {pressure:.1} m. Exija allí una estación si necesita más."
        ),
        Advice::IdleStations { points } => text!(
            "A station adds no head at {list}. Set a Min pump head, or do without it.",
            "Hay una estación que no aporta carga en {list}. Fije una altura de bombeo mínima o prescinda de ella.",
            list = first_few(points.iter().map(at).collect())
        ),
        Advice::IdleValve { point } => {
            let point = at(point);
            text!(
                "The valve at {point} removes no head: it only costs less than a change of pipe. Check Valve cost against Pipe change cost.",
                "La válvula de {point} no quita carga: solo cuesta menos que un cambio de tubería. Compare su costo con el Costo de cambio de tubería."
            )
        }
        Advice::Suction { point, pressure } => {
            let point = at(point);
            text!(
                "The pressure at {point} is {pressure:.1} m, under the atmosphere's. An air valve there would let air in.",
                "La presión en {point} es {pressure:.1} m, inferior a la atmosférica. Una ventosa en ese punto dejaría entrar aire."
            )
        }
    }
}

/// The formula that gave the losses, with its constants.
pub fn friction_formula(problem: &Problem) -> Text {
    let friction = &problem.friction;
    let equation = match friction.law {
        Law::Power(law) => {
            let (k, a, b) = (plain(law.constant), plain(law.flow_exponent), plain(law.diameter_exponent));
            let carried = if friction.formula == Formula::Manning { "Q·n" } else { "Q/C" };
            text!(
                "loss = {k} · L · ({carried})^{a} / D^{b}, in SI units",
                "pérdida = {k} · L · ({carried})^{a} / D^{b}, en unidades SI"
            )
        }
        Law::Darcy { viscosity, gravity } => {
            let (factor, viscosity) = (
                if friction.formula == Formula::DarcyWeisbach { "Colebrook" } else { "Swamee-Jain" },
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
    let name =
        Text::new(|language| Field::FrictionFormula.spec().options(language)[friction.formula as usize].to_owned());
    text!("{name}: {equation}{minor}.", "{name}: {equation}{minor}.", name = name, equation = equation, minor = minor)
}
