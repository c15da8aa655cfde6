//! The protection to order, and the figures behind it.

use crate::evaluate::Scheme;
use crate::explain::place;
use crate::output::context::Context;
use crate::output::listing::{Datum, Listing, Show, row};
use crate::protect::study::Surge;
use crate::pumping::PumpSet;

pub fn all(context: &Context, scheme: Scheme, surge: &Surge) -> [Listing; 4] {
    [
        stations(context, scheme, surge),
        air_valves(context, scheme),
        closures(context, surge),
        by_hand(context, surge),
    ]
}

fn stations(context: &Context, scheme: Scheme, surge: &Surge) -> Listing {
    let volume = |english, spanish| context.column(english, spanish, "m3", Show::Decimals(2));
    let columns = [
        context.text_column("Station", "Estación"),
        volume("Vessel volume", "Volumen del calderín"),
        volume("Air in steady flow", "Aire en régimen"),
        context.metres("Inflow loss", "Pérdida de entrada"),
        context.column("At a flow of", "Con un caudal de", "L/s", Show::Decimals(1)),
        context.metres("Steady pressure", "Presión de régimen"),
        context.metres("Least pressure", "Presión mínima"),
        context.metres("Greatest pressure", "Presión máxima"),
        context.column("Pump inertia", "Inercia", "kg·m2", Show::Decimals(2)),
    ];
    let mut rows = Vec::new();
    for (index, station) in scheme.evaluation.stations.iter().enumerate() {
        let Some(discharge) = surge.of_section(station.node).first() else { continue };
        let (least, greatest) = discharge.guarded;
        let steady = scheme.evaluation.sections()[station.node].head_in - discharge.at.elevation;
        let vessels = &scheme.design.protection.vessels;
        let vessel = vessels.iter().find(|vessel| vessel.node == station.node);
        rows.push(row![
            context.station_tag(index),
            vessel.map(|vessel| vessel.volume),
            vessel.map(|vessel| vessel.air),
            vessel.map(|vessel| vessel.inflow_loss),
            vessel.map(|_| 1000.0 * station.duty().flow),
            steady,
            least,
            greatest,
            PumpSet::new(context.problem, context.line, station).inertia
        ]);
    }
    let title = context.say("Stations and their vessels", "Estaciones y sus calderines");
    Listing::new(title, columns).of(rows)
}

fn air_valves(context: &Context, scheme: Scheme) -> Listing {
    let columns = [
        context.line_column(),
        context.chainage_column("At", "En"),
        context.metres("Elevation", "Cota"),
        context.metres("Steady pressure", "Presión de régimen"),
        context.column("Pipe's flow", "Caudal de la tubería", "L/s", Show::Decimals(1)),
    ];
    let line = context.line;
    let mut rows = Vec::new();
    for &valve in &scheme.design.protection.air_valves {
        let point = &line.points[valve];
        let section = line.section_at(valve);
        let pressure = scheme.evaluation.head_at(line, section, valve) - point.elevation;
        let flow = 1000.0 * line.flows[section];
        rows.push(row![
            context.line_name(point.branch),
            point.chainage,
            point.elevation,
            pressure,
            flow
        ]);
    }
    Listing::new(context.say("Non-slam air valves", "Ventosas de cierre lento"), columns).of(rows)
}

fn closures(context: &Context, surge: &Surge) -> Listing {
    let seconds = |english, spanish| context.column(english, spanish, "s", Show::Decimals(1));
    let columns = [
        context.text_column("From", "Desde"),
        context.text_column("Outlet", "Salida"),
        seconds("Shortest safe closure", "Cierre mínimo seguro"),
        seconds("2L/a", "2L/a"),
    ];
    let line = context.line;
    let mut rows = Vec::new();
    for closure in &surge.closures {
        let from = place(line, line.nodes[closure.node]);
        let shortest = closure.seconds.map_or(context.say("none", "ninguno").into(), Datum::from);
        rows.push(row![from, place(line, closure.outlet), shortest, closure.period]);
    }
    Listing::new(context.say("Stretches with no pump", "Tramos sin bombeo"), columns).of(rows)
}

fn by_hand(context: &Context, surge: &Surge) -> Listing {
    let columns = [
        context.text_column("From", "Desde"),
        context.column("L", "L", "m", Show::Decimals(0)),
        context.column("V", "V", "m/s", Show::Decimals(2)),
        context.column("a", "a", "m/s", Show::Decimals(0)),
        context.column("T", "T", "s", Show::Decimals(1)),
        context.metres("a·V/g", "a·V/g"),
        context.metres("Rise by hand", "Subida a mano"),
        context.metres("Rise simulated", "Subida simulada"),
        context.count("Cells", "Celdas"),
        context.column("Step", "Paso", "s", Show::Decimals(3)),
        context.column("Followed for", "Duración", "s", Show::Decimals(0)),
    ];
    let mut rows = Vec::new();
    for trip in &surge.trips {
        let hand = trip.by_hand;
        rows.push(row![
            place(context.line, context.line.nodes[trip.node]),
            hand.length,
            hand.velocity,
            hand.wave_speed,
            hand.stopping_time,
            hand.joukowsky,
            hand.rise,
            hand.simulated,
            trip.cells,
            trip.step,
            trip.duration
        ]);
    }
    let title = context.say(
        "Hand formulas beside the simulation, with no protection",
        "Fórmulas manuales junto a la simulación, sin protección",
    );
    let note = context.say(
        "T is Mendiluce's stopping time, C + K·L·V/(g·H). The rise is Michaud's 2·L·V/(g·T), or Allievi's a·V/g if that is less. They are for comparison; nothing is designed by them.",
        "T es el tiempo de parada de Mendiluce, C + K·L·V/(g·H). La subida es la de Michaud, 2·L·V/(g·T), o la de Allievi, a·V/g, si es menor. Sirven de comparación; nada se diseña con ellas.",
    );
    Listing::new(title, columns).noted(note).of(rows)
}
