//! The envelopes of a power failure on the profile, and pressure against time.

use super::Dash::{Dashed, Dotted, Solid};
use super::{Axis, Figure, Series, Shape, Stroke, range, thinned};
use crate::evaluate::Scheme;
use crate::explain::place;
use crate::hydraulics::water::vapour_pressure;
use crate::model::{NodeId, Protection};
use crate::output::context::Context;
use crate::output::style;
use crate::protect::study::{Sample, Surge, Trip};
use crate::text::say;

/// The samples of one line, thinned for drawing. Those on each side of a device or a change of pipe stay.
pub fn along(scheme: Scheme, surge: &Surge, branch: usize, spans: usize) -> Vec<Sample> {
    let (line, design) = (scheme.line, scheme.design);
    let all: Vec<Sample> = line.branches[branch]
        .clone()
        .flat_map(|section| surge.of_section(section))
        .copied()
        .collect();
    let jumps = |node: NodeId| {
        line.sections().contains(&node)
            && (design.devices[node].is_some() || design.changes_pipe_at(line, node))
    };
    let stays = |sample: &Sample| {
        let (at, section) = (sample.at, sample.at.section);
        at.is_point
            && ((at.point == line.nodes[section] && jumps(section))
                || (at.point == line.ends[section] && jumps(section + 1)))
    };
    thinned(&all, spans, |sample| sample.guarded.0, stays)
}

/// None for a line that no power failure reaches.
pub fn envelopes(
    context: &Context,
    scheme: Scheme,
    surge: &Surge,
    branch: usize,
) -> Option<Figure> {
    let (samples, line) = (along(scheme, surge, branch, 250), context.line);
    samples.iter().find(|sample| sample.is_tripped)?;
    let is_guarded = scheme.design.protection != Protection::default();
    let drawn = |name: &str, color, stroke, pressure: &dyn Fn(&Sample) -> f64| {
        Series::new(
            name,
            color,
            stroke,
            samples.iter().map(|sample| {
                (sample.at.chainage / 1000.0, sample.at.elevation + pressure(sample))
            }),
        )
    };
    let if_guarded = |pressure: f64| if is_guarded { pressure } else { f64::INFINITY };
    let steady = |sample: &Sample| {
        let (index, section) =
            (sample.at.section, &scheme.evaluation.sections()[sample.at.section]);
        let share = (sample.at.chainage - line.node(index).chainage) / line.section_length(index);
        section.head_in + (section.head_out - section.head_in) * share - sample.at.elevation
    };
    let valves = scheme
        .design
        .protection
        .air_valves
        .iter()
        .map(|&point| &line.points[point])
        .filter(|point| point.branch == branch);
    let series = vec![
        drawn(context.say("Pipe", "Tubería"), style::BROWN, Stroke::Line(2.0, Solid), &|_| 0.0),
        drawn(context.say("Steady", "Permanente"), style::BLUE, Stroke::Line(1.25, Solid), &steady),
        drawn(context.say("Highest", "Máxima"), style::RED, Stroke::Line(1.75, Solid), &|sample| {
            sample.guarded.1
        }),
        drawn(
            context.say("Lowest", "Mínima"),
            style::GREEN,
            Stroke::Line(1.75, Solid),
            &|sample| sample.guarded.0,
        ),
        drawn(
            context.say("Highest, unprotected", "Máxima sin protección"),
            style::RED,
            Stroke::Line(0.75, Dashed),
            &|sample| if_guarded(sample.bare.1),
        ),
        drawn(
            context.say("Lowest, unprotected", "Mínima sin protección"),
            style::GREEN,
            Stroke::Line(0.75, Dashed),
            &|sample| if_guarded(sample.bare.0),
        ),
        drawn(context.say("Vapour", "Vapor"), style::GREY, Stroke::Line(0.75, Dotted), &|sample| {
            vapour_pressure(sample.at.elevation)
        }),
        Series::new(
            context.say("Air valve", "Ventosa"),
            style::NAVY,
            Stroke::Marks(Shape::Triangle),
            valves.map(|point| (point.chainage / 1000.0, point.elevation)),
        ),
        drawn(
            context.say("Surge rating", "Presión admisible"),
            style::PURPLE,
            Stroke::Line(1.0, Dotted),
            &|sample| scheme.surge_rating(sample.at.section),
        ),
    ];
    let (low, high) = range(
        series[..series.len() - 1].iter().flat_map(|series| &series.points).map(|point| point.1),
    );
    let x = Axis::new(
        context.say("Chainage (km)", "Progresiva (km)"),
        range(samples.iter().map(|sample| sample.at.chainage / 1000.0)),
    );
    let y = Axis::new(
        context.say("Elevation and head (m)", "Cota y cota piezométrica (m)"),
        (low, high + 0.1 * (high - low)),
    );
    Some(Figure::new(
        context.titled(
            context.say("Envelopes after a power failure", "Envolventes tras un corte de energía"),
            branch,
        ),
        x,
        y,
        series,
    ))
}

/// The traces of some stretches, on one plot.
pub fn traces(context: &Context, trips: &[Trip]) -> Figure {
    let colors =
        [style::BLUE, style::GREEN, style::PURPLE, style::AMBER, style::NAVY, style::BROWN];
    let all = || trips.iter().flat_map(|trip| &trip.traces);
    let least =
        |trace: &&crate::protect::study::Trace| range(trace.pressures.iter().map(|at| at.1)).0;
    let worst =
        all().filter(|trace| trace.station.is_none()).min_by(|a, b| least(a).total_cmp(&least(b)));
    let shown = all().filter(|trace| trace.station.is_some()).chain(worst);
    let series: Vec<Series> = shown
        .map(|trace| {
            let at = place(context.line, trace.point);
            let name = trace.station.map_or_else(
                || say!(context.language, "Lowest point, {at}", "Punto más desfavorable, {at}"),
                |station| context.station_tag(station),
            );
            let color = trace.station.map_or(style::RED, |station| colors[station % colors.len()]);
            Series::new(&name, color, Stroke::Line(1.25, Solid), trace.pressures.iter().copied())
        })
        .take(100)
        .collect();
    let points = || series.iter().flat_map(|series| &series.points);
    let x = Axis::new(context.say("Time (s)", "Tiempo (s)"), range(points().map(|point| point.0)));
    let y = Axis::new(
        context.say("Pressure (m)", "Presión (m)"),
        range(points().map(|point| 1.05 * point.1).chain([0.0])),
    );
    Figure::new(
        context.say("Pressure after the power fails", "Presión tras el corte de energía").into(),
        x,
        y,
        series,
    )
}
