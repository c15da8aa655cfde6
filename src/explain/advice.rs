//! Advice on a design.

use super::{device_tag, first_few, money, place};
use crate::advice::{Advice, Drained, Receiver, Surplus};
use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::model::{DeviceKind, Line, PointId, Problem};
use crate::study::near_miss::{Ease, NearMiss};
use crate::text::{Text, Words, text};

pub fn advice(problem: &Problem, line: &Line, advice: &Advice) -> Text {
    let at = |point: &PointId| place(line, *point);
    match advice {
        Advice::SurplusHead { places, receiver: Receiver::Delivery } => {
            surplus_at_deliveries(line, places)
        }
        Advice::SurplusHead { places, receiver: Receiver::Tank } => {
            surplus_at(line, places, Words("a tank's inlet", "la entrada de una cámara"))
        }
        Advice::PartFull { summits, receiver } => text!(
            "Without a valve at {end} to hold that head, the line runs part-full downstream of {list}.",
            "Sin una válvula en {end} que sostenga esa carga, la línea trabaja parcialmente llena aguas abajo de {list}.",
            end = if *receiver == Receiver::Tank {
                Words("the tank's inlet", "la entrada de la cámara")
            } else {
                Words("the outlet", "la salida")
            },
            list = first_few(summits.iter().map(at).collect())
        ),
        Advice::LacksNpsh { station, available, required, lower_by } => text!(
            "At the pipe's level, the pumps of {tag} have {available:.1} m of NPSH and need {estimate}{required:.1} m, with a margin. They must sit {lower_by:.1} m lower, or be more or slower.",
            "A la cota de la tubería, las bombas de {tag} tienen {available:.1} m de NPSH y requieren {estimate}{required:.1} m, con un margen. Deben ir {lower_by:.1} m más abajo, o ser más o más lentas.",
            tag = Text::new(|language| device_tag(DeviceKind::Pump, station + 1, language)),
            estimate = if problem.pumps.npsh_required.is_some() {
                Words("", "")
            } else {
                Words("an estimated ", "una estimación de ")
            }
        ),
        Advice::SlowStage { point, velocity } => {
            let point = at(point);
            text!(
                "In the stage of lesser flow the water runs at {velocity:.2} m/s from {point}, under Min velocity. Plan to flush the line.",
                "En la etapa de menor caudal el agua circula a {velocity:.2} m/s desde {point}, menos que la Velocidad mínima. Prevea lavados de la línea."
            )
        }
        Advice::Shallow { point, cover, count } => shallow(problem, &at(point), *cover, *count),
        Advice::Drains { stretches } => {
            let extent = |part: &Drained| format!("{} – {}", at(&part.from), at(&part.to));
            let list = first_few(stretches.iter().map(extent).collect());
            text!(
                "When the pumps stop, the line drains along {list}, unless the outlet is shut. Let air in at the summits and refill slowly.",
                "Al parar las bombas, la línea se vacía en {list}, salvo que se cierre la salida. Admita aire en los puntos altos y llene despacio.",
                list = list
            )
        }
        Advice::PumpForcedAtSource { up_to, saving } => {
            let length = (line.points[*up_to].chainage - line.source().chainage).ceil();
            let up_to = at(up_to);
            text!(
                "The first station exists only to meet Min pressure near the source, up to {up_to}. An Outlet zone of {length} m does without it there, and saves {saving} a year.",
                "La primera estación existe solo para cumplir la Presión mínima cerca de la fuente, hasta {up_to}. Una Zona de salida de {length} m la evita allí y ahorra {saving} al año.",
                saving = money(*saving, "")
            )
        }
        Advice::SuctionLift { lift } => text!(
            "The first station draws from {lift:.1} m below the pipe. Its suction pipe is not designed here. For a submersible pump, set Source type to well.",
            "La primera estación aspira desde {lift:.1} m por debajo de la tubería. Su tubería de succión no se diseña aquí. Para una bomba sumergible, ponga Tipo de fuente en pozo."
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

/// A single line has one delivery, which needs no name.
fn surplus_at_deliveries(line: &Line, places: &[Surplus]) -> Text {
    if line.has_branches() {
        return surplus_at(line, places, Words("a delivery", "una entrega"));
    }
    let surplus = places[0].head;
    text!(
        "The water arrives with {surplus:.1} m of surplus head. A valve or other device at the outlet must burn it.",
        "El agua llega con {surplus:.1} m de carga sobrante. Una válvula u otro dispositivo en la salida debe disiparla."
    )
}

/// Lists the surplus head at each place. `ends` says what kind of place they are.
fn surplus_at(line: &Line, places: &[Surplus], ends: Words) -> Text {
    let list = Text::new(|language| {
        let at = language.pick("at", "en");
        let each = places
            .iter()
            .map(|&Surplus { point, head }| format!("{head:.1} m {at} {}", place(line, point)));
        first_few(each.collect()).get(language).to_owned()
    });
    text!(
        "The water arrives at {ends} with surplus head: {list}. A valve or other device at each must burn it.",
        "El agua llega a {ends} con carga sobrante: {list}. Una válvula u otro dispositivo debe disiparla en cada punto.",
        ends = ends,
        list = list
    )
}

/// `count` points have too little cover, and `point` has the least.
fn shallow(problem: &Problem, point: &str, cover: f64, count: usize) -> Text {
    let worst = if cover < 0.0 {
        let height = -cover;
        text!(
            "At {point} the pipe's crown stands {height:.2} m above the ground",
            "En {point} la clave de la tubería queda {height:.2} m sobre el terreno"
        )
    } else {
        text!(
            "At {point} the pipe is too shallow, with {cover:.2} m of cover",
            "En {point} la tubería queda muy somera, con {cover:.2} m de recubrimiento"
        )
    };
    let least = problem.options.min_cover;
    text!(
        "{worst}. Points with less than the Min cover of {least} m: {count}.",
        "{worst}. Puntos con menos del Recubrimiento mínimo de {least} m: {count}.",
        worst = worst
    )
}

/// A small change of a limit that would save a whole device.
pub fn near_miss(inputs: &Inputs, miss: &NearMiss) -> Text {
    let field = match miss.ease {
        Ease::PumpHead => Field::MaxPumpHead,
        Ease::Pressure => Field::MaxPressure,
        Ease::StaticPressure => Field::MaxStaticPressure,
        Ease::LeastPressure => Field::MinPressure,
    };
    let saved = match miss.saved {
        DeviceKind::Pump => Words("a pump station", "una estación de bombeo"),
        DeviceKind::Tank => Words("a break tank", "una cámara rompe presión"),
        DeviceKind::Valve => Words("a reducing valve", "una válvula reductora"),
    };
    let value = miss.value;
    text!(
        "With {value} m as {name}, the line does without {saved}, and saves {saving} a year.",
        "Con {value} m de {name}, la línea prescinde de {saved} y ahorra {saving} al año.",
        name = inputs.mention(field),
        saved = saved,
        saving = money(miss.saving, "")
    )
}

pub fn tiny_station(line: &Line, point: PointId, head: f64) -> Text {
    let at = place(line, point);
    text!(
        "The station at {at} is built for only {head:.2} m of head.",
        "La estación de {at} se construye para solo {head:.2} m de altura."
    )
}
