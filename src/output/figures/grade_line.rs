//! The grade line over the ground, along the main or one branch.

use super::Dash::{Chain, Dashed, Dotted, Solid};
use super::{Axis, Figure, LINE, Labels, Series, Shape, Stroke, range, thinned};
use crate::evaluate::Limit;
use crate::explain::{device_name, device_tag};
use crate::model::{
    Device, DeviceKind, Line, NodeId, NumberedDevice, PerSection, PointId, SectionId,
};
use crate::output::context::Context;
use crate::output::style;
use crate::solve::{Failure, Found};
use crate::text::Words;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Color;

/// A longer profile is drawn from the highest and lowest point of this many spans.
pub const SPANS: usize = 700;
/// The names of the runs may take this many lines under the ground.
const MOST_LINES: usize = 6;

/// The lines that a chart may have.
#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Level { Ground, Pipe, Grade, Lesser, Least, Most, RatingLessSurge, Rating, Static, Theoretical, Optimum, Reachable }

const LEVELS: [(Level, Words, Color, Stroke); 12] = [
    (Level::Ground, Words("Ground", "Terreno"), style::GREEN, Stroke::Line(1.0, Solid)),
    (Level::Pipe, Words("Pipe", "Tubería"), style::BROWN, Stroke::Line(2.0, Solid)),
    (
        Level::Grade,
        Words("Grade line", "Línea piezométrica"),
        style::BLUE,
        Stroke::Line(2.25, Solid),
    ),
    (
        Level::Lesser,
        Words("Grade line, lesser stage", "Piezométrica, etapa menor"),
        style::BLUE,
        Stroke::Line(1.0, Dashed),
    ),
    (
        Level::Least,
        Words("Min pressure", "Presión mínima"),
        style::AMBER,
        Stroke::Line(0.75, Dashed),
    ),
    (Level::Most, Words("Max pressure", "Presión máxima"), style::RED, Stroke::Line(0.75, Dashed)),
    (
        Level::RatingLessSurge,
        Words("Rating less surge", "Presión nominal menos golpe"),
        style::PURPLE,
        Stroke::Line(0.75, Solid),
    ),
    (Level::Rating, Words("Rating", "Presión nominal"), style::PURPLE, Stroke::Line(0.75, Dotted)),
    (Level::Static, Words("Static line", "Línea estática"), style::GREY, Stroke::Line(1.0, Chain)),
    (
        Level::Theoretical,
        Words("Theoretical line", "Línea teórica"),
        style::GREEN,
        Stroke::Line(1.5, Dotted),
    ),
    (Level::Optimum, Words("Optimum", "Óptimo"), style::GREEN, Stroke::Line(1.5, Dotted)),
    (
        Level::Reachable,
        Words("Highest head that can arrive", "Mayor cota que puede llegar"),
        style::BLUE,
        Stroke::Line(2.0, Dashed),
    ),
];

/// The levels at a place; one that is not finite is not drawn.
#[derive(Clone, Copy)]
pub struct Sample {
    pub chainage: f64,
    levels: [f64; LEVELS.len()],
}

impl Sample {
    fn of_ground(context: &Context, point: PointId) -> Self {
        let (problem, point) = (context.problem, &context.line.points[point]);
        let mut sample = Self { chainage: point.chainage, levels: [f64::INFINITY; LEVELS.len()] };
        sample.set(Level::Ground, point.ground);
        sample.set(Level::Pipe, point.elevation);
        sample.set(Level::Least, point.elevation + problem.min_pressure_at(point));
        sample.set(Level::Most, point.elevation + problem.max_pressure_at(point));
        sample
    }

    fn set(&mut self, level: Level, value: impl Into<Option<f64>>) {
        self.levels[level as usize] = value.into().unwrap_or(f64::INFINITY);
    }

    pub fn get(&self, level: Level) -> f64 {
        self.levels[level as usize]
    }
}

/// For each section, the level at rest. Past a pump, the check valve also holds what lies higher downstream.
fn levels_at_rest(line: &Line, found: &Found) -> PerSection<f64> {
    let mut held = PerSection::filled(f64::MIN, line.section_count());
    for section in line.sections().rev() {
        let points = &line.points[line.span(section)];
        held[section] =
            points.iter().fold(held[section], |level, point| level.max(point.elevation));
        if let Some(parent) =
            line.parents[section].filter(|_| found.design.devices[section].is_none())
        {
            held[parent] = held[parent].max(held[section]);
        }
    }
    held.iter()
        .zip(&found.evaluation.at_rest().sections)
        .map(|(held, section)| held.max(section.head_in))
        .collect()
}

/// A node has two or three samples where a line jumps at it.
pub fn samples(context: &Context, found: &Found, branch: usize, spans: usize) -> Vec<Sample> {
    let (problem, line, evaluation) = (context.problem, context.line, &found.evaluation);
    let points = Vec::from_iter(line.points_of(branch));
    let drawn = thinned(&points, spans, |&point| line.points[point].elevation, |_| false);
    let designs = || [found].into_iter().chain(found.optimum.as_deref());
    let jumps = |node: NodeId| {
        node == line.sections().end
            || line.starts_branch(node)
            || designs().any(|found| {
                found.design.devices[node].is_some() || found.design.changes_pipe_at(line, node)
            })
    };
    let at_rest = levels_at_rest(line, found);
    let mut samples: Vec<Sample> = Vec::new();
    for index in line.branches[branch].clone() {
        let (section, start, end) =
            (&evaluation.sections()[index], line.nodes[index], line.ends[index]);
        let (pipe, lesser) = (&problem.pipes[section.pipe], evaluation.stages().nth(1));
        let sample = |point: PointId| {
            let (mut sample, elevation) =
                (Sample::of_ground(context, point), line.points[point].elevation);
            sample.set(Level::Grade, evaluation.head_at(line, index, point));
            sample.set(Level::Lesser, lesser.map(|lesser| lesser.head_at(line, index, point)));
            sample.set(
                Level::RatingLessSurge,
                (section.carrying.surge > 0.0)
                    .then_some(elevation + pipe.rating - section.carrying.surge),
            );
            sample.set(Level::Rating, elevation + problem.working_rating(pipe));
            sample.set(Level::Static, at_rest[index]);
            sample.set(
                Level::Theoretical,
                found.theoretical.as_ref().map(|heads| {
                    if point == start { heads[index].head_in } else { heads[index].head_out }
                }),
            );
            sample.set(
                Level::Optimum,
                found
                    .optimum
                    .as_ref()
                    .map(|optimum| optimum.evaluation.head_at(line, index, point)),
            );
            sample
        };
        let pump = evaluation
            .stations
            .binary_search_by_key(&index, |station| station.node)
            .ok()
            .map(|at| evaluation.stations[at].duty().suction_head);
        let arriving = (line.starts_branch(index) && found.design.devices[index].is_some())
            .then_some(section.head_arriving);
        for head in arriving.into_iter().chain(
            pump.filter(|_| problem.is_free_surface(line, index, found.design.devices[index])),
        ) {
            let mut before = sample(start);
            before.set(Level::Grade, head);
            before.set(Level::Theoretical, found.theoretical.as_ref().map(|_| head));
            samples.push(before);
        }
        let is_needed = |&point: &PointId| {
            if point == start {
                jumps(index)
            } else {
                drawn.binary_search(&point).is_ok() || (point == end && jumps(index + 1))
            }
        };
        samples.extend(line.span(index).filter(is_needed).map(sample));
    }
    samples.dedup_by(|a, b| a.chainage == b.chainage && a.levels == b.levels);
    samples
}

fn bare_samples(context: &Context, branch: usize) -> (Vec<Sample>, Option<PointId>) {
    let line = context.line;
    let diagnosis = if let Err(Failure::Impossible(diagnosis)) = &context.report.solution.answer {
        Some(diagnosis)
    } else {
        None
    };
    let fails_at = diagnosis
        .map(|diagnosis| diagnosis.point(line))
        .filter(|point| line.points_of(branch).contains(point));
    let drawn = thinned(
        &Vec::from_iter(line.points_of(branch)),
        SPANS,
        |&point| line.points[point].elevation,
        |&point| Some(point) == fails_at,
    );
    let sample = |point: PointId| {
        let mut sample = Sample::of_ground(context, point);
        sample.set(
            Level::Reachable,
            diagnosis.and_then(|diagnosis| diagnosis.highest_head(line, point)),
        );
        sample
    };
    (drawn.into_iter().map(sample).collect(), fails_at)
}

pub fn figure(context: &Context, branch: usize) -> Figure {
    use Level::*;
    let (found, line, language) =
        (context.report.solution.answer.as_ref().ok(), context.line, context.language);
    let (samples, fails_at) = found.map_or_else(
        || bare_samples(context, branch),
        |found| (samples(context, found, branch, SPANS), None),
    );
    // The water at rest is drawn where it is checked, or where it loads a rated pipe more than the flow does.
    let governs = |found: &Found, section: SectionId| {
        let Some((_, flowing)) = found.evaluation.check(section, Limit::Rating) else {
            return false;
        };
        found
            .evaluation
            .at_rest()
            .checks_of(section)
            .iter()
            .any(|at_rest| at_rest.margin() < flowing.margin())
    };
    let shows_static = context.problem.limits.static_check
        || found.is_some_and(|found| line.sections().any(|section| governs(found, section)));
    let is_shown = |level: Level| match level {
        Static => shows_static,
        Rating => {
            shows_static
                || context.problem.limits.surge_share == 0.0
                || context.problem.limits.rating_share < 1.0
        }
        Least => samples.iter().any(|sample| sample.get(Least) != sample.get(Pipe)),
        _ => true,
    };
    let extent = |levels: &[Level]| {
        range(
            levels
                .iter()
                .filter(|&&level| is_shown(level))
                .flat_map(|&level| samples.iter().map(move |sample| sample.get(level))),
        )
    };
    let (low, high) =
        extent(&[Ground, Pipe, Grade, Lesser, Least, Static, Theoretical, Optimum, Reachable]);
    let x = Axis::new(
        context.say("Chainage (km)", "Progresiva (km)"),
        (samples[0].chainage / 1000.0, samples[samples.len() - 1].chainage / 1000.0),
    );
    let (mut labels, lines) =
        found.map_or((Labels::default(), 0), |found| run_names(context, found, branch, &x));
    // Limits far above the heads run off the top.
    let height = (high - low).max(5.0);
    let top = (high + 0.16 * height)
        .max(extent(&[Most, RatingLessSurge, Rating]).1.min(high + 0.3 * height));
    let under = LINE * (lines as f64 + 0.4);
    let y = Axis::new(
        context.say("Elevation and head (m)", "Cota y cota piezométrica (m)"),
        (low - (top - low) * under / (1.0 - under), top),
    );

    let drawn = |&(level, name, color, stroke): &(Level, Words, Color, Stroke)| {
        Series::new(
            name.get(language),
            color,
            stroke,
            samples.iter().map(|sample| (sample.chainage / 1000.0, sample.get(level))),
        )
    };
    let mut series: Vec<Series> =
        LEVELS.iter().filter(|level| is_shown(level.0)).map(drawn).collect();
    series.push(labels.series(0, style::GREY, &x, &y));
    let on_pipe =
        |point: PointId| (line.points[point].chainage / 1000.0, line.points[point].elevation);
    let red = |name: &str, points: Vec<PointId>| {
        Series::new(
            name,
            style::RED,
            Stroke::Marks(Shape::Diamond),
            points.into_iter().map(on_pipe),
        )
    };
    series.push(red(
        context.say("The line fails here", "Aquí falla la línea"),
        Vec::from_iter(fails_at),
    ));
    if let Some(found) = found {
        series.extend(devices(context, found, branch, &mut labels, (&x, &y)));
        let changes = found.design.runs(line).into_iter().filter(|run| {
            line.branches[branch].contains(&run.start) && !line.starts_branch(run.start)
        });
        let changes = changes.map(|run| on_pipe(line.nodes[run.start]));
        series.push(Series::new(
            context.say("Change of pipe", "Cambio de tubería"),
            style::GREY,
            Stroke::Marks(Shape::Dot),
            changes,
        ));
        let broken = found
            .evaluation
            .breaches
            .iter()
            .map(|breach| breach.point)
            .filter(|point| line.points_of(branch).contains(point));
        series.push(red(
            context.say("Broken limit", "Límite incumplido"),
            broken.step_by(found.evaluation.breaches.len() / SPANS + 1).collect(),
        ));
    }
    let title = if found.is_some() {
        ResultSheet::GradeLine.name().get(language)
    } else {
        context.say("Profile", "Perfil")
    };
    Figure::new(context.titled(title, branch), x, y, series)
}

/// Each run's name under its middle, and the lines that they take. Where names cannot all fit, the runs go by their
/// numbers in the Summary.
fn run_names(context: &Context, found: &Found, branch: usize, x: &Axis) -> (Labels, usize) {
    let (line, runs) = (context.line, found.design.runs(context.line));
    let attempt = |lines: usize, by_name: bool| {
        let (mut labels, mut all_fit) = (Labels::default(), true);
        for (run, number) in runs
            .iter()
            .zip(1..)
            .filter(|(run, _)| line.branches[branch].contains(&run.start))
            .take(SPANS)
        {
            let middle = x
                .share((line.node(run.start).chainage + line.end(run.last_id()).chainage) / 2000.0);
            let text = if by_name {
                context.problem.pipes[found.design.pipes[run.start]].name.clone()
            } else {
                format!("#{number}")
            };
            all_fit &= labels.place((middle, 0.6 * LINE), &text, lines);
        }
        (labels, lines, all_fit)
    };
    let mut attempts = [true, false]
        .into_iter()
        .flat_map(|by_name| (1..=MOST_LINES).map(move |lines| (lines, by_name)));
    let (labels, lines, _) = attempts
        .find_map(|(lines, by_name)| Some(attempt(lines, by_name)).filter(|made| made.2))
        .unwrap_or_else(|| attempt(MOST_LINES, false));
    (labels, lines)
}

pub fn device_marks(context: &Context, kind: DeviceKind, points: Vec<(f64, f64)>) -> Series {
    let (color, shape) = match kind {
        DeviceKind::Pump => (style::NAVY, Shape::Triangle),
        DeviceKind::Tank => (style::GREEN, Shape::Square),
        DeviceKind::Valve => (style::PURPLE, Shape::Diamond),
    };
    Series::new(device_name(kind).get(context.language), color, Stroke::Marks(shape), points)
}

fn devices(
    context: &Context,
    found: &Found,
    branch: usize,
    labels: &mut Labels,
    (x, y): (&Axis, &Axis),
) -> Vec<Series> {
    let mut devices = found.design.numbered_devices();
    devices.retain(|device| context.line.branches[branch].contains(&device.node));
    let (mut points, first) = ([const { Vec::new() }; 3], labels.count());
    for &NumberedDevice { node, device, number } in &devices {
        let (section, tag) = (
            &found.evaluation.sections()[node],
            device_tag(device.kind(), number, context.language),
        );
        let at =
            (context.line.node(node).chainage / 1000.0, section.head_in.max(section.head_arriving));
        let label = match device {
            Device::Pump { head } if devices.len() <= 6 => format!("{tag} +{head:.1} m"),
            _ => tag,
        };
        labels.place((x.share(at.0), y.share(at.1) + 0.9 * LINE), &label, 3);
        points[device.kind() as usize].push(at);
    }
    let marks = DeviceKind::ALL
        .into_iter()
        .zip(points)
        .map(|(kind, points)| device_marks(context, kind, points));
    marks.chain([labels.series(first, style::NAVY, x, y)]).collect()
}
