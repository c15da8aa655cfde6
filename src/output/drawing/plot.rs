//! A figure as a drawing.

use super::section::{GRID, TEXT};
use super::{Drawing, Pen, Spot, fitted, width_of};
use crate::output::context::Context;
use crate::output::figures::{Axis, Dash, Figure, Series, Shape, Stroke};
use crate::output::listing::Show;

const LETTERS: f64 = 2.0;
const SIZE: Spot = (165.0, 88.0);

fn outline(shape: Shape) -> &'static [Spot] {
    match shape {
        Shape::Dot => &[
            (0.7, 0.0),
            (0.5, 0.5),
            (0.0, 0.7),
            (-0.5, 0.5),
            (-0.7, 0.0),
            (-0.5, -0.5),
            (0.0, -0.7),
            (0.5, -0.5),
        ],
        Shape::Triangle => &[(-1.2, -0.8), (1.2, -0.8), (0.0, 1.3)],
        Shape::Square => &[(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)],
        Shape::Diamond => &[(-1.2, 0.0), (0.0, -1.2), (1.2, 0.0), (0.0, 1.2)],
    }
}

/// Its title is left to a caption.
pub fn of(context: &Context, figure: &Figure) -> Drawing {
    let mut drawing = Drawing { size: SIZE, marks: Vec::new() };
    let ticks = |axis: &Axis| {
        let values = (0..)
            .map(|count| axis.low + f64::from(count) * axis.step)
            .take_while(|&value| value <= axis.high + 1e-9 && !axis.title.is_empty());
        Vec::from_iter(
            values.map(|value| (value, context.shown(value, Show::Decimals(axis.decimals())))),
        )
    };
    let (xs, ys) = (ticks(&figure.x), ticks(&figure.y));
    let left = 6.5 + ys.iter().map(|tick| width_of(&tick.1, LETTERS)).fold(0.0, f64::max);
    let (low, high) = ((left, legend(&mut drawing, figure) + 10.0), (SIZE.0 - 4.0, SIZE.1 - 2.0));
    let spot = |(x, y): Spot| {
        (low.0 + figure.x.share(x) * (high.0 - low.0), low.1 + figure.y.share(y) * (high.1 - low.1))
    };
    for (x, text) in xs.iter().map(|tick| (spot((tick.0, 0.0)).0, &tick.1)) {
        drawing.line(GRID, [(x, low.1), (x, high.1)]);
        drawing.text(TEXT, (x, low.1 - 3.5), text, LETTERS, 0.5);
    }
    for (y, text) in ys.iter().map(|tick| (spot((0.0, tick.0)).1, &tick.1)) {
        drawing.line(GRID, [(low.0, y), (high.0, y)]);
        drawing.text(TEXT, (low.0 - 1.5, y - LETTERS / 2.0), text, LETTERS, 1.0);
    }
    drawing.frame(TEXT, low, high);
    drawing.text(TEXT, ((low.0 + high.0) / 2.0, low.1 - 7.5), &figure.x.title, LETTERS, 0.5);
    drawing.upright(
        TEXT,
        (2.0, (low.1 + high.1 - width_of(&figure.y.title, LETTERS)) / 2.0),
        &figure.y.title,
        LETTERS,
    );
    for series in &figure.series {
        let points: Vec<Spot> = series.points.iter().map(|&point| spot(point)).collect();
        draw(&mut drawing, series, &points, (low, high));
        for (label, at) in series.labels.iter().zip(points) {
            drawing.text(
                Pen { color: series.color, ..TEXT },
                (at.0, at.1 - 0.85),
                &context.marked(label),
                1.7,
                0.5,
            );
        }
    }
    drawing
}

fn draw(drawing: &mut Drawing, series: &Series, points: &[Spot], within: (Spot, Spot)) {
    let (line, shape) = match series.stroke {
        Stroke::Line(width, dash) => (Some((width, dash)), None),
        Stroke::LineWithDots => (Some((1.5, Dash::Solid)), Some(Shape::Dot)),
        Stroke::Marks(shape) => (None, Some(shape)),
        Stroke::Labels => (None, None),
    };
    let pen = Pen { color: series.color, ..TEXT };
    line.into_iter().for_each(|(width, dash)| {
        drawing.clipped(Pen { width: 0.27 * width, dash, ..pen }, points.iter().copied(), within)
    });
    let inside = points.iter().filter(|at| {
        at.0 >= within.0.0 - 0.01
            && at.0 <= within.1.0 + 0.01
            && at.1 >= within.0.1
            && at.1 <= within.1.1
    });
    shape.into_iter().for_each(|shape| {
        inside.clone().for_each(|&at| drawing.symbol(pen, at, outline(shape), 1.0))
    });
}

/// Along the bottom. Returns its height.
fn legend(drawing: &mut Drawing, figure: &Figure) -> f64 {
    let (mut entries, mut x, mut row) = (Vec::new(), 4.0, 0.0);
    for series in figure.series.iter().filter(|series| !series.name.is_empty()).take(24) {
        let name = fitted(&series.name, LETTERS, 70.0);
        if x + 8.5 + width_of(&name, LETTERS) > SIZE.0 {
            (x, row) = (4.0, row + 1.0);
        }
        let next = x + 11.5 + width_of(&name, LETTERS);
        entries.push((series, name, std::mem::replace(&mut x, next), row));
    }
    for (series, name, x, own) in entries {
        let y = 1.5 + 4.0 * (row - own);
        let sample = if matches!(series.stroke, Stroke::Marks(_)) {
            vec![(x + 5.0, y + 1.0)]
        } else {
            vec![(x, y + 1.0), (x + 7.0, y + 1.0)]
        };
        draw(drawing, series, &sample, ((0.0, 0.0), SIZE));
        drawing.text(TEXT, (x + 8.5, y), &name, LETTERS, 0.0);
    }
    4.0 * (row + 1.0)
}
