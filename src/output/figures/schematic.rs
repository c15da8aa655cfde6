//! A tree laid out flat: distance from the source across, and a row for each line.

use super::grade_line::device_marks;
use super::{Axis, Dash, Figure, LINE, Labels, Series, Stroke, range};
use crate::explain::device_tag;
use crate::model::{DeviceKind, Line, NumberedDevice, PointId};
use crate::output::context::Context;
use crate::output::style;
use crate::solve::Found;

/// For each line: what to add to its chainages for the distance from the source, and its row, down from 0.
/// Of a line's branches the farthest takes the nearest row, so that none crosses another.
pub fn starts(line: &Line) -> Vec<(f64, f64)> {
    let (mut starts, mut branches_of) =
        (vec![(0.0, 0.0); line.branches.len()], vec![Vec::new(); line.branches.len()]);
    for (branch, sections) in line.branches.iter().enumerate() {
        let junction = line.parents[sections.start].map(|parent| line.end(parent));
        let distance =
            junction.map_or(0.0, |junction| starts[junction.branch].0 + junction.chainage);
        starts[branch].0 = distance - line.node(sections.start).chainage;
        branches_of[junction.map_or(0, |junction| junction.branch)]
            .extend((branch > 0).then_some((distance, branch)));
    }
    let (mut waiting, mut row) = (vec![0], 0.0);
    while let Some(branch) = waiting.pop() {
        (starts[branch].1, row) = (row, row - 1.0);
        branches_of[branch].sort_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0));
        waiting.extend(branches_of[branch].iter().map(|child| child.1));
    }
    starts
}

pub fn figure(context: &Context, found: &Found) -> Figure {
    let (line, starts) = (context.line, starts(context.line));
    let at = |point: PointId| {
        let point = &line.points[point];
        ((starts[point.branch].0 + point.chainage) / 1000.0, starts[point.branch].1)
    };
    let mut pipes = Vec::new();
    for sections in &line.branches {
        let junction =
            at(line.parents[sections.start].map_or(PointId::FIRST, |parent| line.ends[parent]));
        pipes.extend([
            junction,
            at(line.nodes[sections.start]),
            at(line.ends[sections.end - 1]),
            (junction.0, f64::INFINITY),
        ]);
    }
    let (length, rows) = (range(pipes.iter().map(|point| point.0)).1, line.branches.len() as f64);
    let x = Axis::new(
        context.say("Distance from the source (km)", "Distancia desde la fuente (km)"),
        (0.0, 1.15 * length),
    );
    let y = Axis {
        title: String::new(),
        low: 0.4 - rows - 0.03 * rows,
        high: 0.4 + 0.08 * rows,
        step: 1.0,
    };
    let (mut labels, mut points) = (Labels::default(), [const { Vec::new() }; 3]);
    for (branch, name) in line.names.iter().enumerate() {
        let end = at(line.points_of(branch).last_id());
        labels.place(
            (
                x.share(end.0) + super::LETTER * (name.chars().count().min(40) + 2) as f64 / 2.0,
                y.share(end.1),
            ),
            name,
            1,
        );
    }
    for NumberedDevice { node, device, number } in found.design.numbered_devices() {
        let place = at(line.nodes[node]);
        labels.place(
            (x.share(place.0), y.share(place.1) + 0.9 * LINE),
            &device_tag(device.kind(), number, context.language),
            1,
        );
        points[device.kind() as usize].push(place);
    }
    let mut series = vec![Series::new(
        context.say("Pipe", "Tubería"),
        style::BLUE,
        Stroke::Line(2.0, Dash::Solid),
        pipes,
    )];
    series.extend(
        DeviceKind::ALL
            .into_iter()
            .zip(points)
            .map(|(kind, points)| device_marks(context, kind, points)),
    );
    series.push(labels.series(0, style::NAVY, &x, &y));
    Figure::new(context.say("Schematic of the scheme", "Esquema del sistema").into(), x, y, series)
}
