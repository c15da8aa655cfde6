//! The envelopes of a power failure on the profile, and pressure against time.

use super::Dash::{Dashed, Dotted, Solid};
use super::thinning::thinned;
use super::{
    Axis, Extent, Figure, Series, Shape, Stroke, chainage_axis, level_axis, on_profile, spot,
};
use crate::evaluate::Scheme;
use crate::explain::place;
use crate::hydraulics::water::vapour_pressure;
use crate::model::{NodeId, Protection};
use crate::output::context::Context;
use crate::output::style::{AMBER, BLUE, BROWN, GREEN, GREY, NAVY, PURPLE, RED};
use crate::protect::study::{Sample, Surge, Trace, Trip};
use crate::text::say;
use rust_xlsxwriter::Color;

/// The envelopes are drawn from the extremes of this many spans. They are smoother than the ground,
/// so they need fewer than a grade line.
const SPANS: usize = 250;
/// The room over the highest envelope, as a share of the range of levels.
const ENVELOPE_HEADROOM: f64 = 0.1;
/// The pressure axis runs to this many times the greatest pressure.
const TRACE_HEADROOM: f64 = 1.05;
/// This keeps a chart well under Excel's limit of 255 series.
const MOST_TRACES: usize = 100;
const STATION_COLORS: [Color; 6] = [BLUE, GREEN, PURPLE, AMBER, NAVY, BROWN];

/// The samples of one line, thinned for drawing. Those on each side of a device or of a change of
/// pipe are kept, since the envelopes jump there.
pub fn along(scheme: Scheme, surge: &Surge, branch: usize, spans: usize) -> Vec<Sample> {
    let Scheme { line, design, .. } = scheme;
    let mut samples = Vec::new();
    for section in line.branches[branch].clone() {
        samples.extend_from_slice(surge.of_section(section));
    }
    let jumps_at = |node: NodeId| {
        line.sections().contains(&node)
            && (design.devices[node].is_some() || design.changes_pipe_at(line, node))
    };
    let is_beside_a_jump = |sample: &Sample| {
        let section = sample.at.section;
        let is_after = sample.at.point == line.nodes[section] && jumps_at(section);
        let is_before = sample.at.point == line.ends[section] && jumps_at(section + 1);
        sample.at.is_point && (is_after || is_before)
    };
    thinned(&samples, spans, |sample| sample.guarded.0, is_beside_a_jump)
}

/// There is no figure for a line that no power failure reaches.
pub fn envelopes(
    context: &Context,
    scheme: Scheme,
    surge: &Surge,
    branch: usize,
) -> Option<Figure> {
    let samples = along(scheme, surge, branch, SPANS);
    if !samples.iter().any(|sample| sample.is_tripped) {
        return None;
    }
    let mut series = Vec::new();
    let over_pipe = |name, color, stroke, pressure: &dyn Fn(&Sample) -> f64| {
        let head = |sample: &Sample| {
            on_profile(sample.at.chainage, sample.at.elevation + pressure(sample))
        };
        Series::new(name, color, stroke, samples.iter().map(head))
    };

    let name = context.say("Pipe", "Tubería");
    series.push(over_pipe(name, BROWN, Stroke::line(2.0, Solid), &|_| 0.0));
    let name = context.say("Steady", "Permanente");
    series.push(over_pipe(name, BLUE, Stroke::line(1.25, Solid), &|sample| {
        steady_pressure(scheme, sample)
    }));
    let bold = Stroke::line(1.75, Solid);
    let name = context.say("Highest", "Máxima");
    series.push(over_pipe(name, RED, bold, &|sample| sample.guarded.1));
    let name = context.say("Lowest", "Mínima");
    series.push(over_pipe(name, GREEN, bold, &|sample| sample.guarded.0));
    if scheme.design.protection != Protection::default() {
        let faint = Stroke::line(0.75, Dashed);
        let name = context.say("Highest, unprotected", "Máxima sin protección");
        series.push(over_pipe(name, RED, faint, &|sample| sample.bare.1));
        let name = context.say("Lowest, unprotected", "Mínima sin protección");
        series.push(over_pipe(name, GREEN, faint, &|sample| sample.bare.0));
    }
    let name = context.say("Vapour", "Vapor");
    series.push(over_pipe(name, GREY, Stroke::line(0.75, Dotted), &|sample| {
        vapour_pressure(sample.at.elevation)
    }));
    series.push(air_valves(context, scheme, branch));

    // The axis is fitted before the rating is added, so a rating far above the surge runs off the
    // top.
    let levels = Extent::of(series.iter().flat_map(|series| &series.spots).map(|at| at.y));
    let name = context.say("Surge rating", "Presión admisible");
    series.push(over_pipe(name, PURPLE, Stroke::line(1.0, Dotted), &|sample| {
        scheme.surge_rating(sample.at.section)
    }));

    let x = chainage_axis(context, Extent::of(samples.iter().map(|sample| sample.at.chainage)));
    let y = level_axis(context, levels.low, levels.high + ENVELOPE_HEADROOM * levels.length());
    let title =
        context.say("Envelopes after a power failure", "Envolventes tras un corte de energía");
    Some(Figure::new(context.titled(title, branch), x, y, series))
}

fn steady_pressure(scheme: Scheme, sample: &Sample) -> f64 {
    let section = sample.at.section;
    let water = &scheme.evaluation.sections()[section];
    let from_start = sample.at.chainage - scheme.line.node(section).chainage;
    let share = from_start / scheme.line.section_length(section);
    water.head_in + (water.head_out - water.head_in) * share - sample.at.elevation
}

fn air_valves(context: &Context, scheme: Scheme, branch: usize) -> Series {
    let mut spots = Vec::new();
    for &point in &scheme.design.protection.air_valves {
        let point = &scheme.line.points[point];
        if point.branch == branch {
            spots.push(on_profile(point.chainage, point.elevation));
        }
    }
    Series::new(context.say("Air valve", "Ventosa"), NAVY, Stroke::Marks(Shape::Triangle), spots)
}

/// The pressure against time at each station, and at the point where it falls lowest of all.
pub fn traces(context: &Context, trips: &[Trip]) -> Figure {
    let all = trips.iter().flat_map(|trip| &trip.traces);
    let mut shown: Vec<&Trace> = all.clone().filter(|trace| trace.station.is_some()).collect();
    let low_points = all.filter(|trace| trace.station.is_none());
    if let Some(lowest) = low_points.min_by(|a, b| least_pressure(a).total_cmp(&least_pressure(b)))
    {
        shown.push(lowest);
    }
    shown.truncate(MOST_TRACES);
    let series: Vec<Series> = shown.into_iter().map(|trace| trace_series(context, trace)).collect();

    let spots = series.iter().flat_map(|series| &series.spots);
    let times = Extent::of(spots.clone().map(|at| at.x));
    let pressures = Extent::of(spots.map(|at| TRACE_HEADROOM * at.y).chain([0.0]));
    let x = Axis::new(context.say("Time (s)", "Tiempo (s)"), times.low, times.high);
    let y = Axis::new(context.say("Pressure (m)", "Presión (m)"), pressures.low, pressures.high);
    let title = context.say("Pressure after the power fails", "Presión tras el corte de energía");
    Figure::new(title.into(), x, y, series)
}

fn least_pressure(trace: &Trace) -> f64 {
    Extent::of(trace.pressures.iter().map(|&(_, pressure)| pressure)).low
}

fn trace_series(context: &Context, trace: &Trace) -> Series {
    let stroke = Stroke::line(1.25, Solid);
    let spots = trace.pressures.iter().map(|&(time, pressure)| spot(time, pressure));
    if let Some(station) = trace.station {
        let color = STATION_COLORS[station % STATION_COLORS.len()];
        Series::new(&context.station_tag(station), color, stroke, spots)
    } else {
        let at = place(context.line, trace.point);
        let name = say!(context.language, "Lowest point, {at}", "Punto más desfavorable, {at}");
        Series::new(&name, RED, stroke, spots)
    }
}
