//! A station's system curves, with the curves of its pumps and their operating points.

use super::Dash::{Dashed, Dotted, Solid};
use super::{Axis, Figure, Series, Shape, Stroke};
use crate::economics::Economics;
use crate::model::{SourceLevel, Stage};
use crate::output::context::Context;
use crate::output::style;
use crate::pumping::PumpSet;
use crate::pumping::system::SystemCurve;
use crate::solve::Found;
use crate::text::say;

const POINTS: u32 = 24;

/// None for a station that adds no head.
pub fn figure(context: &Context, found: &Found, index: usize) -> Option<Figure> {
    let (station, language) = (&found.evaluation.stations[index], context.language);
    let units = PumpSet::new(context.problem, context.line, station).duty;
    let [peak, lesser] = [Stage::Peak, Stage::LowFlow]
        .map(|stage| SystemCurve::new(context.scheme(found), station.duty_in(stage)?));
    let (peak, stage_name) = (
        peak?,
        Economics::new(context.problem)
            .stages
            .get(1)
            .and_then(|stage| context.stage_name(stage))
            .unwrap_or_default(),
    );
    let curve = |to: f64, head: &dyn Fn(f64) -> f64| {
        Vec::from_iter(
            (0..=POINTS)
                .map(|part| to * f64::from(part) / f64::from(POINTS))
                .map(|flow| (1000.0 * flow, head(flow))),
        )
    };
    let widest = 1.4 * peak.flow;
    let system = |name: &str, dash, of: &SystemCurve, source: SourceLevel| {
        Series::new(
            name,
            style::BROWN,
            Stroke::Line(1.75, dash),
            curve(widest, &|flow| of.head_for(flow, source)),
        )
    };
    let pumps = |name: &str, color, dash, of: &SystemCurve, running: usize| {
        let to = widest.min(1.7 * of.flow * running as f64 / units as f64);
        Series::new(
            name,
            color,
            Stroke::Line(1.25, dash),
            curve(to, &|flow| of.pump_head(flow, running, units)),
        )
    };
    let mut series =
        vec![system(context.say("System", "Sistema"), Solid, &peak, SourceLevel::Lowest)];
    series.extend((peak.source_rise > 0.0).then(|| {
        system(
            context.say("System, highest source", "Sistema, nivel máximo"),
            Dashed,
            &peak,
            SourceLevel::Highest,
        )
    }));
    for running in 1..=units {
        let name = if running == 1 {
            context.say("1 pump", "1 bomba").into()
        } else {
            say!(language, "{running} pumps", "{running} bombas")
        };
        series.push(pumps(
            &name,
            [style::BLUE, style::NAVY, style::PURPLE, style::GREY][(units - running) % 4],
            Solid,
            &peak,
            running,
        ));
    }
    if let Some(lesser) = &lesser {
        let is_apart = (lesser.head - peak.head_for(lesser.flow, SourceLevel::Lowest)).abs()
            > 0.01 * lesser.head;
        series.extend(is_apart.then(|| {
            system(
                &say!(language, "System, {stage_name}", "Sistema, {stage_name}"),
                Dotted,
                lesser,
                SourceLevel::Lowest,
            )
        }));
        series.push(pumps(
            &say!(language, "Pumps, {stage_name}", "Bombas, {stage_name}"),
            style::GREEN,
            Dashed,
            lesser,
            units,
        ));
    }
    let of_lesser = lesser
        .iter()
        .flat_map(|lesser| lesser.operating_points(units))
        .filter(|point| point.pumps == units);
    let points = peak
        .operating_points(units)
        .into_iter()
        .chain(of_lesser)
        .map(|point| (1000.0 * point.flow, point.head));
    series.push(Series::new(
        context.say("Operating point", "Punto de operación"),
        style::RED,
        Stroke::Marks(Shape::Dot),
        points,
    ));
    let tag = context.station_tag(index);
    let x = Axis::new(context.say("Flow (L/s)", "Caudal (L/s)"), (0.0, 1000.0 * widest));
    let y = Axis::new(
        context.say("Head (m)", "Altura (m)"),
        (0.0, 1.45 * peak.head.max(lesser.map_or(0.0, |lesser| lesser.head))),
    );
    Some(Figure::new(
        say!(
            language,
            "{tag}: system and estimated pump curves",
            "{tag}: curva del sistema y curvas estimadas"
        ),
        x,
        y,
        series,
    ))
}
