//! The pumps to order.

use crate::economics::Economics;
use crate::model::SourceLevel;
use crate::output::context::Context;
use crate::output::listing::{Datum, Listing, Show, Tone, row};
use crate::pumping::makers::{self, Fit, GOOD_RANGE, LEAST_SPEED, Misfit};
use crate::pumping::system::SystemCurve;
use crate::pumping::{IDLE, PumpSet};
use crate::solve::Found;
use crate::text::say;

/// Stations past this many get no curves and no ranking.
pub const MOST_STUDIED: usize = 40;

fn system<'a>(
    context: &Context<'a>,
    found: &'a Found,
    station: usize,
    stage: usize,
) -> Option<SystemCurve<'a>> {
    SystemCurve::new(context.scheme(found), found.evaluation.stations[station].duties[stage])
}

/// Each station's set in each stage, with the station's place among them all and its name.
fn each_set(context: &Context, found: &Found) -> Vec<(usize, usize, String, PumpSet)> {
    let (economics, mut sets) = (Economics::new(context.problem), Vec::new());
    for (index, station) in found.evaluation.stations.iter().enumerate() {
        for (stage, (running, duty)) in economics
            .stages
            .iter()
            .zip(station.duties.iter().copied())
            .enumerate()
            .filter(|(_, at)| at.1.head >= IDLE)
        {
            let set = PumpSet::for_duty(context.problem, context.line, station, duty);
            let name = context.stage_name(running).map_or_else(
                || context.station_tag(index),
                |stage| format!("{}, {stage}", context.station_tag(index)),
            );
            sets.push((index, stage, name, set));
        }
    }
    sets
}

pub fn sets(context: &Context, found: &Found) -> Listing {
    let columns = [
        context.text_column("Station", "Estación"),
        context.text_column("Duty + standby", "Servicio + reserva"),
        context.column("Flow", "Caudal", "L/s", Show::Decimals(1)),
        context.metres("Head", "Altura"),
        context.column("Shaft power", "Potencia al eje", "kW", Show::Decimals(1)),
        context.column("Motor", "Motor", "kW", Show::Decimals(1)),
        context.column("Speed", "Giro", "rpm", Show::Decimals(0)),
        context.count("Stages", "Rodetes"),
        context.count("nq", "nq"),
        context.metres("NPSH avail.", "NPSH disp."),
        context.metres("NPSH req.", "NPSH req."),
    ];
    let mut listing = Listing::new(context.say("Each pump", "Cada bomba"), columns).noted(context.say(
        "The motor is the standard size with a margin of 25, 15 or 10 % on the shaft power. nq is the specific speed of one stage, in rpm, m3/s and m. NPSH available is at the pipe's level and altitude, before any suction loss. Speed, stages and NPSH required are estimates unless given.",
        "El motor es el normalizado con un margen del 25, 15 o 10 % sobre la potencia al eje. nq es la velocidad específica de un rodete, en rpm, m3/s y m. El NPSH disponible es a la cota y altitud de la tubería, sin pérdidas de succión. Giro, rodetes y NPSH requerido son estimados si no se dieron.",
    ));
    if context.problem.well.is_some() {
        listing = listing.noted(context.say(
            "The well's pump is submersible: hang it under the dynamic level by what its maker requires.",
            "La bomba del pozo es sumergible: instálela bajo el nivel dinámico tanto como exija su fabricante.",
        ));
    }
    listing.of(each_set(context, found).into_iter().map(|(_, _, name, set)| {
        let motor = set.motor.map_or(context.say("special", "especial").into(), Datum::from);
        let units = format!("{} + {}", set.duty, set.standby);
        row![
            name,
            units,
            1000.0 * set.flow,
            set.head,
            set.shaft_power,
            motor,
            set.speed,
            set.impellers,
            set.specific_speed,
            set.npsh_available,
            set.npsh_required
        ]
    }))
}

/// Empty where every station has one point only, which is its duty.
pub fn operating_points(context: &Context, found: &Found) -> Listing {
    let columns = [
        context.text_column("Station", "Estación"),
        context.text_column("Source level", "Nivel de la fuente"),
        context.count("Pumps running", "Bombas en marcha"),
        context.column("Flow", "Caudal", "L/s", Show::Decimals(1)),
        context.metres("Head", "Altura"),
        context.column("Of each one's duty", "Del caudal de cada una", "%", Show::Percent(0)),
    ];
    let (mut rows, sets) = (Vec::new(), each_set(context, found));
    for (index, stage, name, set) in sets.iter().filter(|set| set.0 < MOST_STUDIED) {
        for point in system(context, found, *index, *stage)
            .iter()
            .flat_map(|system| system.operating_points(set.duty))
        {
            let level = if point.source == SourceLevel::Highest {
                context.say("highest", "máximo")
            } else {
                context.say("lowest", "mínimo")
            };
            let level = (context.problem.source_rise > 0.0).then_some(level);
            rows.push(row![
                name.as_str(),
                level,
                point.pumps,
                1000.0 * point.flow,
                point.head,
                point.flow / point.pumps as f64 / set.flow
            ]);
        }
    }
    rows.truncate(if rows.len() > sets.len() { usize::MAX } else { 0 });
    Listing::new(context.say("Operating points", "Puntos de operación"), columns).of(rows).noted(context.say(
        "With a curve estimated from the duty, H = Hd·(1.29 − 0.29·(Q/Qd)²). Every other flow and every station in series is taken to keep its share.",
        "Con una curva estimada a partir del punto de diseño, H = Hd·(1.29 − 0.29·(Q/Qd)²). Se supone que los demás caudales y las estaciones en serie mantienen su proporción.",
    ))
}

/// A ranking of the Pumps sheet for each station and stage.
pub fn rankings(context: &Context, found: &Found) -> Vec<Listing> {
    let (language, economics) = (context.language, Economics::new(context.problem));
    let columns = [
        context.text_column("Model", "Modelo"),
        context.count("Units", "Equipos"),
        context.column("Flow as printed", "Caudal sin ajuste", "L/s", Show::Decimals(1)),
        context.metres("Head as printed", "Altura sin ajuste"),
        context.column("Speed or trim", "Giro o recorte", "%", Show::Percent(1)),
        context.column("Speed", "Giro", "rpm", Show::Decimals(0)),
        context.column("Effic.", "Efic.", "%", Show::Percent(1)),
        context.metres("NPSH req.", "NPSH req."),
        context.column("Motor", "Motor", "kW", Show::Decimals(1)),
        context.column("Energy", "Energía", context.say("kWh/year", "kWh/año"), Show::Decimals(0)),
    ];
    let ranking = |(index, stage, name, set): (usize, usize, String, PumpSet)| {
        let (system, hours) =
            (system(context, found, index, stage)?, economics.stages[stage].hours);
        let mut listing = Listing::new(
            &say!(language, "Makers' pumps for {name}", "Bombas de catálogo para {name}"),
            columns.clone(),
        );
        for (model, fit) in makers::ranked(context.problem, &set, &system) {
            match fit {
                Ok(Fit { units, as_printed, speed, efficiency, npsh, power, motor }) => {
                    let (flow, head) = as_printed.map_or(
                        (context.say("off the curve", "fuera de curva").into(), None),
                        |at| (Datum::from(1000.0 * at.flow), Some(at.value)),
                    );
                    let data = row![
                        model.name.as_str(),
                        units,
                        flow,
                        head,
                        speed,
                        model.speed.map(|rpm| rpm * speed),
                        efficiency,
                        npsh,
                        motor,
                        power * hours
                    ];
                    listing.add(
                        data,
                        if listing.rows.is_empty() { Tone::Chosen } else { Tone::Plain },
                    );
                }
                Err(misfit) => listing.notes.push(format!(
                    "{}: {}",
                    model.name,
                    why_not(context, misfit, set.head)
                )),
            }
        }
        if listing.rows.is_empty() {
            listing.add(
                row![context.say("None meets the duty", "Ninguna cumple el servicio")],
                Tone::Bad,
            );
        }
        Some(listing.trimmed())
    };
    let sets = each_set(context, found)
        .into_iter()
        .filter(|set| set.0 < MOST_STUDIED && !context.problem.pumps.models.is_empty());
    sets.filter_map(ranking).collect()
}

fn why_not(context: &Context, misfit: Misfit, needed: f64) -> String {
    let (language, least, (from, to)) = (
        context.language,
        100.0 * LEAST_SPEED,
        (100.0 * GOOD_RANGE.start(), 100.0 * GOOD_RANGE.end()),
    );
    match misfit {
        Misfit::OffTheCurve => context
            .say(
                "the duty lies outside the flows of its curve.",
                "el punto de diseño queda fuera de los caudales de su curva.",
            )
            .into(),
        Misfit::TooLittleHead(head) => say!(
            language,
            "too little head, {head:.1} m against {needed:.1} m.",
            "altura insuficiente, {head:.1} m frente a {needed:.1} m."
        ),
        Misfit::TooLarge(speed) => {
            let speed = 100.0 * speed;
            say!(
                language,
                "too large; it would run at {speed:.0} % of its speed, under {least:.0} %.",
                "demasiado grande; giraría al {speed:.0} %, menos del {least:.0} %."
            )
        }
        Misfit::OutOfRange(share) => {
            let share = 100.0 * share;
            say!(
                language,
                "it would run at {share:.0} % of its best flow, outside {from:.0} to {to:.0} %.",
                "trabajaría al {share:.0} % de su caudal óptimo, fuera del {from:.0} al {to:.0} %."
            )
        }
        Misfit::Cavitates(lacking) => say!(
            language,
            "it lacks NPSH, unless it sits {lacking:.1} m lower.",
            "le falta NPSH, salvo que vaya {lacking:.1} m más abajo."
        ),
    }
}
