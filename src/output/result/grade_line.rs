//! The grade line over the ground: the chart, and the points that it is drawn from.

use super::Context;
use super::chart::{Axis, Label, Plot, Series, Stroke};
use crate::evaluate::Section;
use crate::explain::{device_name, device_tag};
use crate::model::{Device, DeviceKind, Point};
use crate::output::page::{Datum, Page, Show, Tone, row};
use crate::output::{Written, style};
use crate::solve::impossible::Diagnosis;
use crate::solve::{Failure, Found};
use crate::text::Words;
use crate::text::figures::chainage;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::ChartLineDashType::{Dash, DashDot, Solid, SquareDot};
use rust_xlsxwriter::{ChartMarkerType, Color, Worksheet};

const CHART_PIXELS: (u32, u32) = (1120, 540);
const CHART_ROWS: u32 = 28;
/// A longer profile is drawn from the highest and lowest point of this many stretches.
const STRETCHES: usize = 700;
/// More labels of one kind than this would overlap.
const MOST_LABELS: usize = 16;

/// The lines that a chart may have, in the order of a [`Sample`]'s values.
const LINES: [(Words, Color, Stroke); 10] = [
    (Words("Ground", "Terreno"), style::BROWN, Stroke::Line(2.25, Solid)),
    (Words("Grade line", "Línea piezométrica"), style::BLUE, Stroke::Line(2.25, Solid)),
    (Words("Min pressure", "Presión mínima"), style::AMBER, Stroke::Line(0.75, Dash)),
    (Words("Max pressure", "Presión máxima"), style::RED, Stroke::Line(0.75, Dash)),
    (Words("Rating less surge", "Presión nominal menos golpe"), style::PURPLE, Stroke::Line(0.75, Solid)),
    (Words("Rating", "Presión nominal"), style::PURPLE, Stroke::Line(0.75, SquareDot)),
    (Words("Static line", "Línea estática"), style::GREY, Stroke::Line(1.0, DashDot)),
    (Words("Theoretical line", "Línea teórica"), style::GREEN, Stroke::Line(1.5, SquareDot)),
    (Words("Optimum", "Óptimo"), style::GREEN, Stroke::Line(1.5, SquareDot)),
    (Words("Highest head that can arrive", "Mayor cota que puede llegar"), style::BLUE, Stroke::Line(2.0, Dash)),
];
const GROUND: usize = 0;
const GRADE: usize = 1;
const LEAST: usize = 2;
const MOST: usize = 3;
const RATING_LESS_SURGE: usize = 4;
const RATING: usize = 5;
const STATIC: usize = 6;
const THEORETICAL: usize = 7;
const OPTIMUM: usize = 8;
const REACHABLE: usize = 9;

#[derive(PartialEq)]
struct Sample {
    chainage: f64,
    heads: [Option<f64>; LINES.len()],
}

/// Marked points of one kind, each with its chainage, head and label.
struct Marks {
    name: Words,
    color: Color,
    stroke: Stroke,
    points: Vec<(f64, f64, String)>,
}

pub fn write(context: &Context, found: Option<&Found>) -> Written<(Worksheet, Plot)> {
    let (language, line) = (context.language, context.line);
    let diagnosis =
        if let Err(Failure::Impossible(diagnosis)) = &context.report.solution.answer { Some(diagnosis) } else { None };
    let drawn = drawn_points(&line.points);
    let samples =
        found.map_or_else(|| bare_samples(context, diagnosis, &drawn), |found| design_samples(context, found, &drawn));
    let (low, high) = vertical_range(&samples);

    let mut page = context.page(ResultSheet::GradeLine)?;
    let chart_row = page.row;
    page.skip(CHART_ROWS);
    page.sheet.set_page_breaks(&[page.row + 1])?;
    page.heading(context.say("Points of the chart", "Puntos del gráfico"))?;
    if drawn.contains(&false) {
        page.aside(context.say(
            "The profile is thinned for drawing. Every point was checked.",
            "El perfil se aligeró para dibujarlo. Se comprobaron todos los puntos.",
        ));
    }
    let mut series = write_lines(context, &mut page, &samples)?;
    let marks = match (found, diagnosis) {
        (Some(found), _) => design_marks(context, found, low),
        (None, Some(diagnosis)) => {
            let point = &line.points[diagnosis.point(line)];
            let points = vec![(point.chainage, point.elevation, chainage(point.chainage))];
            vec![Marks {
                name: Words("The line fails here", "Aquí falla la línea"),
                color: style::RED,
                stroke: Stroke::Marks(ChartMarkerType::Diamond),
                points,
            }]
        }
        (None, None) => Vec::new(),
    };
    series.extend(write_marks(context, &mut page, marks)?);
    let plot = Plot {
        sheet: page.name().to_owned(),
        title: if found.is_some() { ResultSheet::GradeLine.name() } else { Words("Profile", "Perfil") }
            .get(language)
            .to_owned(),
        x: Axis {
            title: context.say("Chainage (km)", "Progresiva (km)").into(),
            low: samples[0].chainage / 1000.0,
            high: samples[samples.len() - 1].chainage / 1000.0,
        },
        y: Axis { title: context.say("Elevation and head (m)", "Cota y cota piezométrica (m)").into(), low, high },
        series,
    };
    page.sheet.insert_chart(chart_row, 0, &plot.chart(CHART_PIXELS))?;
    Ok((page.finish()?, plot))
}

/// For each point, whether it is drawn.
fn drawn_points(points: &[Point]) -> Vec<bool> {
    let mut drawn = vec![false; points.len()];
    let indexes: Vec<usize> = (0..points.len()).collect();
    let by_elevation = |a: &&usize, b: &&usize| points[**a].elevation.total_cmp(&points[**b].elevation);
    for stretch in indexes.chunks(points.len().div_ceil(STRETCHES)) {
        stretch
            .iter()
            .min_by(by_elevation)
            .into_iter()
            .chain(stretch.iter().max_by(by_elevation))
            .for_each(|&point| drawn[point] = true);
    }
    (drawn[0], drawn[points.len() - 1]) = (true, true);
    drawn
}

fn ground_sample(context: &Context, point: &Point) -> Sample {
    let mut heads = [None; LINES.len()];
    heads[GROUND] = Some(point.elevation);
    heads[LEAST] = Some(point.elevation + context.problem.min_pressure_at(point));
    heads[MOST] = Some(point.elevation + context.problem.max_pressure_at(point)).filter(|head| head.is_finite());
    Sample { chainage: point.chainage, heads }
}

fn bare_samples(context: &Context, diagnosis: Option<&Diagnosis>, drawn: &[bool]) -> Vec<Sample> {
    let line = context.line;
    let sample = |(index, point): (usize, &Point)| {
        let mut sample = ground_sample(context, point);
        sample.heads[REACHABLE] = diagnosis.and_then(|diagnosis| diagnosis.highest_head(line, index));
        sample
    };
    let fails_at = diagnosis.map(|diagnosis| diagnosis.point(line));
    line.points.iter().enumerate().filter(|&(index, _)| drawn[index] || Some(index) == fails_at).map(sample).collect()
}

/// A node has two or three samples where a line jumps at it.
fn design_samples(context: &Context, found: &Found, drawn: &[bool]) -> Vec<Sample> {
    let (problem, line) = (context.problem, context.line);
    // The water at rest is drawn where it is checked, or where it loads a rated pipe more than the flow does.
    let governs = |section: &Section| {
        section.below_rating.limit.is_finite() && section.static_below_rating.margin < section.below_rating.margin
    };
    let shows_static = problem.protection.static_check || found.evaluation.sections.iter().any(governs);
    let has_surge = problem.protection.surge_share > 0.0;
    let designs = || [found].into_iter().chain(found.optimum.as_deref());
    let jumps = |node: usize| {
        node == 0
            || node == line.sections()
            || designs().any(|found| found.design.devices[node].is_some() || found.design.changes_pipe_at(node))
    };
    let mut samples = Vec::new();
    for (index, section) in found.evaluation.sections.iter().enumerate() {
        let (start, end) = (line.nodes[index], line.nodes[index + 1]);
        let sample = |point: usize| {
            let mut sample = ground_sample(context, &line.points[point]);
            sample.heads[GRADE] = Some(found.evaluation.head_at(line, index, point));
            let rating =
                Some(line.points[point].elevation + problem.pipes[section.pipe].rating).filter(|head| head.is_finite());
            sample.heads[RATING_LESS_SURGE] = rating.filter(|_| has_surge).map(|head| head - section.surge);
            sample.heads[RATING] = rating.filter(|_| shows_static || !has_surge);
            sample.heads[STATIC] = shows_static.then_some(section.static_level);
            sample.heads[THEORETICAL] =
                found.theoretical.as_ref().map(|heads| if point == start { heads[index].0 } else { heads[index].1 });
            sample.heads[OPTIMUM] =
                found.optimum.as_ref().map(|optimum| optimum.evaluation.head_at(line, index, point));
            sample
        };
        if matches!(found.design.devices[index], Some(Device::Pump { .. }))
            && problem.is_free_surface(index, found.design.devices[index])
        {
            let (mut suction, level) =
                (sample(start), if index == 0 { problem.source_head } else { problem.tank_level(line.node(index)) });
            suction.heads[GRADE] = Some(level);
            suction.heads[THEORETICAL] = suction.heads[THEORETICAL].map(|_| level);
            samples.push(suction);
        }
        let is_needed = |&point: &usize| {
            if point == start { jumps(index) } else { drawn[point] || (point == end && jumps(index + 1)) }
        };
        samples.extend(line.span(index).filter(is_needed).map(sample));
    }
    samples.dedup();
    samples
}

/// Room for the ground and the heads with their labels. Limits far above them run off the top.
fn vertical_range(samples: &[Sample]) -> (f64, f64) {
    let heads = |lines: &'static [usize]| {
        samples.iter().flat_map(move |sample| lines.iter().filter_map(|&line| sample.heads[line]))
    };
    let main: &[usize] = &[GROUND, GRADE, LEAST, STATIC, THEORETICAL, OPTIMUM, REACHABLE];
    let (low, high) = (heads(main).fold(f64::MAX, f64::min), heads(main).fold(f64::MIN, f64::max));
    let range = (high - low).max(5.0);
    let limits = heads(&[MOST, RATING_LESS_SURGE, RATING]).fold(high, f64::max);
    (low - 0.1 * range, (high + 0.1 * range).max(limits.min(high + 0.3 * range)))
}

fn write_lines(context: &Context, page: &mut Page, samples: &[Sample]) -> Written<Vec<Series>> {
    let says_something = |&line: &usize| {
        samples.iter().any(|sample| {
            sample.heads[line].is_some_and(|head| line == GROUND || line == GRADE || Some(head) != sample.heads[GROUND])
        })
    };
    let shown: Vec<usize> = (0..LINES.len()).filter(says_something).collect();
    let name = |line: usize| LINES[line].0.get(context.language);
    let mut columns = vec![context.column("Chainage", "Progresiva", "km", Show::Decimals(3))];
    columns.extend(shown.iter().map(|&line| (format!("{}\n(m)", name(line)), Show::Decimals(2))));
    let table = page.table(&columns)?;
    (0..8).for_each(|column| page.widen(column, 20.0));
    for sample in samples {
        page.add(
            &table,
            row![sample.chainage / 1000.0]
                .into_iter()
                .chain(shown.iter().map(|&line| Datum::from(sample.heads[line])))
                .collect(),
            Tone::Plain,
        )?;
    }
    let rows = (table.first_row, page.row - 1);
    let series = |(&line, column): (&usize, u16)| Series {
        name: name(line).into(),
        rows,
        columns: (0, column),
        color: LINES[line].1,
        stroke: LINES[line].2,
        labels: Vec::new(),
    };
    Ok(shown.iter().zip(1..).map(series).collect())
}

fn design_marks(context: &Context, found: &Found, bottom: f64) -> Vec<Marks> {
    let (line, language) = (context.line, context.language);
    let kind = |name, color, marker| Marks { name, color, stroke: Stroke::Marks(marker), points: Vec::new() };
    let of_device = |device, color, marker| kind(device_name(device), color, marker);
    let mut stations = of_device(DeviceKind::Pump, style::NAVY, ChartMarkerType::Triangle);
    let mut tanks = of_device(DeviceKind::Tank, style::GREEN, ChartMarkerType::Square);
    let mut valves = of_device(DeviceKind::Valve, style::PURPLE, ChartMarkerType::Diamond);
    let devices = found.design.numbered_devices();
    for &(node, device, number) in &devices {
        let (section, tag) = (&found.evaluation.sections[node], device_tag(device.kind(), number, language));
        let (marks, label) = match device {
            Device::Pump { head } if devices.len() <= MOST_LABELS / 3 => (&mut stations, format!("{tag} +{head:.1} m")),
            Device::Pump { .. } => (&mut stations, tag),
            Device::Tank => (&mut tanks, tag),
            Device::Valve { .. } => (&mut valves, tag),
        };
        marks.points.push((line.node(node).chainage, section.head_in.max(section.head_arriving), label));
    }
    let mut changes = Marks {
        name: Words("Change of pipe", "Cambio de tubería"),
        color: style::GREY,
        stroke: Stroke::Dots,
        points: Vec::new(),
    };
    let mut names =
        Marks { name: Words("Pipe", "Tubería"), color: style::GREY, stroke: Stroke::Invisible, points: Vec::new() };
    for run in found.design.runs() {
        let (from, to, name) =
            (line.node(run.start), line.node(run.end), &context.problem.pipes[found.design.pipes[run.start]].name);
        changes.points.extend((run.start > 0).then(|| (from.chainage, from.elevation, String::new())));
        // A letter takes about a hundredth of the chart's width.
        if (to.chainage - from.chainage) / line.length() > 0.011 * (name.chars().count() + 1) as f64 {
            names.points.push(((from.chainage + to.chainage) / 2.0, bottom, name.clone()));
        }
    }
    let mut broken = kind(Words("Broken limit", "Límite incumplido"), style::RED, ChartMarkerType::Diamond);
    let breaches = found.evaluation.breaches.iter().map(|breach| &line.points[breach.point]);
    broken.points.extend(
        breaches
            .step_by(found.evaluation.breaches.len() / STRETCHES + 1)
            .map(|point| (point.chainage, point.elevation, String::new())),
    );
    vec![stations, tanks, valves, changes, names, broken]
}

fn write_marks(context: &Context, page: &mut Page, marks: Vec<Marks>) -> Written<Vec<Series>> {
    let marks: Vec<Marks> = marks.into_iter().filter(|marks| !marks.points.is_empty()).collect();
    if marks.is_empty() {
        return Ok(Vec::new());
    }
    page.heading(context.say("Marks of the chart", "Marcas del gráfico"))?;
    let table = page.table(&[
        context.column("Chainage", "Progresiva", "km", Show::Decimals(3)),
        context.column("Drawn at", "Dibujada en", "m", Show::Decimals(2)),
        context.text_column("Mark", "Marca"),
        context.text_column("Label", "Rótulo"),
    ])?;
    let mut series = Vec::new();
    for Marks { name, color, stroke, points } in marks {
        let (first, name) = (page.row, name.get(context.language));
        for (chainage, head, label) in &points {
            page.add(&table, row![chainage / 1000.0, *head, name, label.as_str()], Tone::Plain)?;
        }
        let is_labelled = points.len() <= MOST_LABELS && points.iter().any(|point| !point.2.is_empty());
        let label = |(chainage, _, text)| Label { text, on_axis: chainage == context.line.points[0].chainage };
        let labels = points.into_iter().filter(|_| is_labelled).map(label).collect();
        series.push(Series { name: name.into(), rows: (first, page.row - 1), columns: (0, 1), color, stroke, labels });
    }
    Ok(series)
}
