//! The band under a long section: chainage, levels, depth, pressure and pipe.

use super::section::{GRID, MARGIN, SMALL, Section, TEXT, View};
use super::{Drawing, Pen, fitted, width_of};
use crate::text::Words;
use crate::text::figures::chainage;

const BAND: Pen = Pen { layer: Words("BAND", "GUITARRA"), ..TEXT };
const PIPE_ROW: f64 = 6.0;
/// From the bottom up, each with its height in mm. The last two need the ground.
const ROWS: [(Words, f64); 6] = [
    (Words("Chainage", "Progresiva"), 14.5),
    (Words("Pressure (m)", "Presión (m)"), 9.0),
    (Words("Grade line (m)", "Piezométrica (m)"), 11.5),
    (Words("Pipe level (m)", "Cota tubería (m)"), 11.5),
    (Words("Depth (m)", "Profundidad (m)"), 8.0),
    (Words("Ground level (m)", "Cota terreno (m)"), 11.5),
];

/// The least distance between two columns of figures, and the one that is aimed at.
const CLOSEST: f64 = 2.8;
const USUAL: f64 = 7.0;

fn rows(section: &Section) -> &'static [(Words, f64)] {
    &ROWS[..if section.has_ground { 6 } else { 4 }]
}

pub fn height(section: &Section) -> f64 {
    PIPE_ROW + rows(section).iter().map(|row| row.1).sum::<f64>()
}

/// The chainages that get a column, in order of importance, each only if it is clear of those before.
fn columns(section: &Section, view: &View) -> Vec<f64> {
    let (line, design) = (section.context.line, &section.found.design);
    let nodes = || line.branches[section.branch].clone();
    let devices = nodes().filter(|&node| design.devices[node].is_some());
    let changes =
        nodes().filter(|&node| design.changes_pipe_at(line, node) || !line.is_plain_joint(node));
    let vital = [view.from, view.to]
        .into_iter()
        .chain(devices.chain(changes).map(|node| line.node(node).chainage));
    let fittings = section.fittings.iter().map(|fitting| (fitting.chainage, 1.5 * CLOSEST));
    let points =
        line.points[line.points_of(section.branch)].iter().map(|point| (point.chainage, USUAL));
    let step = crate::text::figures::round_step(2.0 * USUAL * view.scales.0);
    let regular = ((view.from / step) as i64..=(view.to / step) as i64)
        .map(|count| (count as f64 * step, 1.4 * USUAL));
    let mut taken: Vec<f64> = Vec::new();
    for (place, room) in vital
        .map(|place| (place, CLOSEST))
        .chain(fittings)
        .chain(points)
        .chain(regular)
        .filter(|at| view.holds(at.0))
    {
        if taken.iter().all(|other| (other - place).abs() >= room * view.scales.0) {
            taken.push(place);
        }
    }
    taken
}

/// The pressure, the head, the pipe's level, the depth and the ground's at a chainage, past any device there.
fn values(section: &Section, place: f64) -> [Option<f64>; 5] {
    let (line, points) = (section.context.line, section.context.line.points_of(section.branch));
    let before = (points.start
        + line.points[points.clone()].partition_point(|point| point.chainage <= place).max(1)
        - 1)
    .min(points.last_id() - 1);
    let (a, b, index) = (&line.points[before], &line.points[before + 1], line.section_at(before));
    let between =
        |from: f64, to: f64| from + (to - from) * (place - a.chainage) / (b.chainage - a.chainage);
    let head = between(
        section.found.evaluation.head_at(line, index, before),
        section.found.evaluation.head_at(line, index, before + 1),
    );
    let (pipe, ground) = (
        between(a.elevation, b.elevation),
        a.ground.zip(b.ground).map(|(from, to)| between(from, to)),
    );
    [Some(head - pipe), Some(head), Some(pipe), ground.map(|ground| ground - pipe), ground]
}

/// `height` gives the paper's height of a level.
pub fn draw(
    section: &Section,
    drawing: &mut Drawing,
    view: &View,
    height: &dyn Fn(f64, f64) -> f64,
) {
    let (context, line, design) = (section.context, section.context.line, &section.found.design);
    let (left, right, bottom) =
        (view.origin.0 - MARGIN, view.x(view.to) + 2.0, view.origin.1 - self::height(section));
    let mut floors = vec![bottom];
    for (name, row) in
        [(Words("Pipe", "Tubería"), PIPE_ROW)].into_iter().chain(rows(section).iter().copied())
    {
        let floor = floors[floors.len() - 1];
        drawing.frame(BAND, (left, floor), (right, floor + row));
        drawing.text(
            BAND,
            (left + 1.0, floor + (row - SMALL) / 2.0),
            name.get(context.language),
            SMALL,
            0.0,
        );
        floors.push(floor + row);
    }
    for place in columns(section, view) {
        let (x, values) = (view.x(place), values(section, place));
        drawing.line(GRID, [(x, view.origin.1), (x, height(place, values[2].unwrap_or_default()))]);
        let figures = values.iter().zip([1, 2, 2, 2, 2]).map(|(value, decimals)| {
            value.map(|value| format!("{:.decimals$}", (value * 100.0).round() / 100.0 + 0.0))
        });
        for (text, floor) in [Some(chainage(place))].into_iter().chain(figures).zip(&floors[1..]) {
            text.into_iter().for_each(|text| {
                drawing.upright(BAND, (x, floor + 0.8), &context.marked(&text), SMALL)
            });
        }
    }
    for (run, number) in design
        .runs(line)
        .into_iter()
        .zip(1..)
        .filter(|(run, _)| line.node(run.start).branch == section.branch)
    {
        let (from, to) = (
            line.node(run.start).chainage.max(view.from),
            line.end(run.last_id()).chainage.min(view.to),
        );
        let (from, to, name) =
            (view.x(from), view.x(to), &context.problem.pipes[design.pipes[run.start]].name);
        if from < to {
            [from, to]
                .into_iter()
                .for_each(|x| drawing.line(BAND, [(x, bottom), (x, bottom + PIPE_ROW)]));
            // A run too short for its name goes by its number in the Summary.
            let texts = [
                format!("{name}, L = {:.0} m", line.length_of(&run)),
                fitted(name, SMALL, (to - from - 1.0).max(30.0)),
                format!("#{number}"),
            ];
            let text = texts.into_iter().find(|text| width_of(text, SMALL) <= to - from - 1.0);
            text.into_iter().for_each(|text| {
                drawing.text(
                    BAND,
                    ((from + to) / 2.0, bottom + (PIPE_ROW - SMALL) / 2.0),
                    &text,
                    SMALL,
                    0.5,
                )
            });
        }
    }
}
