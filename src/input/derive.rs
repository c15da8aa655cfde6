//! Values that follow from other cells: the bore, the wave speed, the pipe's level and the design flow.

use super::fields::choices::Growth;
use super::fields::{Field, GROUND_NAMES};
use super::inputs::{Inputs, Record, Value};
use super::message::Messages;
use super::parse::names;
use crate::hydraulics::water::wave_speed;
use crate::model::{Demand, HOURS_A_YEAR};
use crate::text::text;

/// Words that name a material, and its modulus of elasticity in GPa.
const MODULI: [(&str, f64); 5] = [
    ("pvc|upvc|pvcu", 3.0),
    ("pe|pe100|hdpe|pead|polyethylene|polietileno", 1.3),
    ("ductile|ductil|di|hd|hfd|fd", 165.0),
    ("steel|acero|ms", 205.0),
    ("asbestos|asbesto|fibrocemento|ac", 23.0),
];

/// `level_header` is that of the column that was read as Elevation.
pub fn derive(inputs: &mut Inputs, level_header: &str, messages: &mut Messages) {
    for index in 0..inputs.catalogue.len() {
        let cell = inputs.cell(Field::OutsideDiameter, &inputs.catalogue[index]);
        if !complete_pipe(&mut inputs.catalogue[index]) {
            messages.error(
                cell,
                text!(
                    "An outside diameter needs a Wall or an SDR that leaves a bore. Give one, or the Inner diameter.",
                    "Un diámetro exterior necesita un Espesor o un SDR que deje paso. Dé uno, o el Diámetro interior."
                ),
            );
        }
    }
    lay_pipe(inputs, level_header, messages);
    let life = inputs.settings.si(Field::ProjectLife);
    if let Some((demand, life)) =
        demand(inputs).zip(life).filter(|_| !inputs.settings.has(Field::Flow))
    {
        let flow = demand
            .phases(life, running_hours(&inputs.settings))
            .iter()
            .map(|phase| phase.flow)
            .fold(0.0, f64::max);
        inputs.settings.set(Field::Flow, Value::Derived(flow));
    }
}

/// False if the row has an outside diameter from which no bore follows.
pub fn complete_pipe(pipe: &mut Record) -> bool {
    let (outside, lining) =
        (pipe.number(Field::OutsideDiameter), pipe.number(Field::Lining).unwrap_or(0.0));
    let wall = pipe
        .number(Field::Wall)
        .or(outside.zip(pipe.number(Field::Sdr)).map(|(outside, ratio)| outside / ratio));
    if let Some(outside) = outside.filter(|_| !pipe.has(Field::InnerDiameter)) {
        let bore = wall.map(|wall| outside - 2.0 * (wall + lining)).filter(|&bore| bore >= 5.0);
        pipe.set(Field::InnerDiameter, bore.map_or(Value::Unreadable, Value::Derived));
        if bore.is_none() {
            return false;
        }
    }
    let Some(bore) = pipe.number(Field::InnerDiameter).filter(|_| !pipe.has(Field::WaveSpeed))
    else {
        return true;
    };
    let wall = wall
        .or(outside.map(|outside| (outside - bore) / 2.0 - lining))
        .or(pipe.number(Field::Sdr).map(|ratio| bore / (ratio - 2.0)));
    let words = names::words(pipe.text(Field::Material).unwrap_or_default());
    let modulus =
        MODULI.iter().find(|material| words.iter().any(|word| names::is_among(material.0, word)));
    if let Some((wall, &(_, modulus))) = wall.filter(|&wall| wall > 0.0).zip(modulus) {
        pipe.set(Field::WaveSpeed, Value::Derived(wave_speed(bore, wall, modulus).round()));
    }
    true
}

pub fn is_ground_name(header: &str) -> bool {
    let words = names::words(header);
    GROUND_NAMES.iter().any(|name| names::words(name).iter().all(|word| words.contains(word)))
}

fn lay_pipe(inputs: &mut Inputs, level_header: &str, messages: &mut Messages) {
    let depth = inputs.settings.number(Field::PipeDepth);
    if depth.is_some() && !inputs.profile.iter().any(|point| point.has(Field::Ground)) {
        if !is_ground_name(level_header) && !inputs.profile.is_empty() {
            messages.warning(inputs.place(Field::Elevation), text!(
                "The profile has one level, so it is taken for the ground, with the pipe under it by {depth}. If it is the pipe's own, clear that cell.",
                "El perfil tiene una sola cota, así que se toma como la del terreno, con la tubería debajo según {depth}. Si es la de la tubería, borre esa celda.",
                depth = inputs.mention(Field::PipeDepth)
            ));
        }
        for point in &mut inputs.profile {
            point
                .get(Field::Elevation)
                .cloned()
                .into_iter()
                .for_each(|level| point.set(Field::Ground, level));
            point.remove(Field::Elevation);
        }
    }
    let mut laid = 0;
    for point in inputs.profile.iter_mut().filter(|point| !point.has(Field::Elevation)) {
        let level = point.number(Field::Ground).map(|ground| ground - depth.unwrap_or(0.0));
        point.set(Field::Elevation, level.map_or(Value::Unreadable, Value::Derived));
        laid += 1;
    }
    if depth.is_some() && laid == 0 && !inputs.profile.is_empty() {
        messages.warning(
            inputs.place(Field::PipeDepth),
            text!(
                "Pipe depth has no effect, since every row gives the pipe's own Elevation.",
                "Profundidad de la tubería no tiene efecto, pues todas las filas dan la Cota de la tubería."
            ),
        );
    }
    if let Some(ground) = inputs.place(Field::Ground) {
        inputs.places.entry(Field::Elevation).or_insert(ground);
    }
}

/// A gravity line runs all day unless hours are given.
pub fn running_hours(settings: &Record) -> f64 {
    settings.si(Field::PumpingHours).filter(|&hours| hours > 0.0).unwrap_or(HOURS_A_YEAR)
}

/// The population in each year from the start, where it follows from a growth rate.
pub fn populations(settings: &Record) -> Option<Vec<f64>> {
    let (start, rate) = (settings.si(Field::StartingPopulation)?, settings.si(Field::GrowthRate)?);
    let grown = |year: f64| {
        if settings.choice::<Growth>() == Growth::Geometric {
            (1.0 + rate).powf(year)
        } else {
            1.0 + rate * year
        }
    };
    Some(
        (0..=settings.si(Field::ProjectLife)?.ceil() as u32)
            .map(|year| (start * grown(year.into())).max(1.0))
            .collect(),
    )
}

/// None if there is none, or if what it needs is missing.
pub fn demand(inputs: &Inputs) -> Option<Demand> {
    let settings = &inputs.settings;
    let of_people = |people: f64| {
        Some(people * settings.si(Field::UsePerHead)? / (1.0 - settings.si(Field::WaterLosses)?))
    };
    let rows: Vec<(f64, f64)> = match inputs.demand.first() {
        Some(first) => {
            let row = |row: &Record| {
                let demand =
                    row.si(Field::MeanDemand).or_else(|| of_people(row.si(Field::Population)?))?;
                Some((row.si(Field::Year)? - first.si(Field::Year)?, demand))
            };
            inputs.demand.iter().map(row).collect::<Option<_>>()?
        }
        None => populations(settings)?
            .into_iter()
            .zip(0..)
            .map(|(people, year)| Some((f64::from(year), of_people(people)?)))
            .collect::<Option<_>>()?,
    };
    let (peak_factor, second_stage) =
        (settings.si(Field::PeakFactor)?, settings.si(Field::SecondStage));
    rows.windows(2).all(|pair| pair[0].0 < pair[1].0).then_some(Demand {
        rows,
        peak_factor,
        second_stage,
    })
}
