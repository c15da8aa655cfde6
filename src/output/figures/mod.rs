//! Charts as plain data, which the workbook makes native and the report makes pictures.

pub mod diameter;
pub mod grade_line;
pub mod pumps;
pub mod schematic;
pub mod surge;

use crate::text::figures::round_step;
use rust_xlsxwriter::Color;

/// The room that a letter and a line of a label take, as shares of the smallest plot on which they are drawn.
const LETTER: f64 = 0.0102;
const LINE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    Chain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Dot,
    Triangle,
    Square,
    Diamond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    /// With its width in points.
    Line(f64, Dash),
    LineWithDots,
    Marks(Shape),
    /// Only its labels show.
    Labels,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// Empty for one that the legend leaves out.
    pub name: String,
    pub color: Color,
    pub stroke: Stroke,
    /// A line is broken at a y that is not finite.
    pub points: Vec<(f64, f64)>,
    pub labels: Vec<String>,
}

impl Series {
    pub fn new(
        name: &str,
        color: Color,
        stroke: Stroke,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            name: name.to_owned(),
            color,
            stroke,
            points: points.into_iter().collect(),
            labels: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Axis {
    /// Empty for one that is not drawn.
    pub title: String,
    pub low: f64,
    pub high: f64,
    pub step: f64,
}

impl Axis {
    /// Round steps, from a round start to just past the data.
    pub fn new(title: &str, (low, high): (f64, f64)) -> Self {
        let step = round_step((high - low).max(1e-6) / 10.0);
        let (low, high) = ((low / step).floor() * step, (5.0 * high / step).ceil() * step / 5.0);
        Self { title: title.to_owned(), low, high: high.max(low + step), step }
    }

    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub fn at(&self, share: f64) -> f64 {
        self.low + share * (self.high - self.low)
    }

    pub fn decimals(&self) -> usize {
        (-self.step.log10().floor()).max(0.0) as usize
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// The least and the greatest of those that are finite.
pub fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |all, value| (all.0.min(value), all.1.max(value)))
}

/// Where labels stand on a plot, in shares of its width and height, so that none crosses another.
#[derive(Clone, Default)]
pub struct Labels {
    /// The middle of each, with its text.
    placed: Vec<(f64, f64, String)>,
}

impl Labels {
    /// Puts a label at a place, or else up to `lines` lines above it. False if there is no room.
    pub fn place(&mut self, (x, y): (f64, f64), text: &str, lines: usize) -> bool {
        let half = |text: &str| LETTER * (text.chars().count() + 1) as f64 / 2.0;
        let text: String = text.chars().take(40).collect();
        let x = x.clamp(half(&text), 1.0 - half(&text));
        let is_free = |&y: &f64| {
            self.placed.iter().all(|other| {
                (other.0 - x).abs() >= half(&other.2) + half(&text)
                    || (other.1 - y).abs() >= 0.99 * LINE
            })
        };
        let found =
            (0..lines).map(|line| y + line as f64 * LINE).filter(|&y| y < 1.0).find(is_free);
        self.placed.extend(found.map(|y| (x, y, text)));
        found.is_some()
    }

    /// Those placed since there were `from` of them.
    pub fn series(&self, from: usize, color: Color, x: &Axis, y: &Axis) -> Series {
        let placed = &self.placed[from..];
        let points = placed.iter().map(|label| (x.at(label.0), y.at(label.1)));
        Series {
            labels: placed.iter().map(|label| label.2.clone()).collect(),
            ..Series::new("", color, Stroke::Labels, points)
        }
    }

    pub fn count(&self) -> usize {
        self.placed.len()
    }
}

impl Figure {
    /// Without the series that have nothing to show.
    pub fn new(title: String, x: Axis, y: Axis, mut series: Vec<Series>) -> Self {
        series.retain(|series| series.points.iter().any(|point| point.1.is_finite()));
        Self { title, x, y, series }
    }
}

/// Of many items along a line, the ends, those that must stay, and the highest and lowest of each of `spans` spans.
pub fn thinned<T: Copy>(
    items: &[T],
    spans: usize,
    height: impl Fn(&T) -> f64,
    stays: impl Fn(&T) -> bool,
) -> Vec<T> {
    let (mut kept, indexes): (Vec<bool>, Vec<usize>) =
        (items.iter().map(stays).collect(), (0..items.len()).collect());
    let by_height = |a: &&usize, b: &&usize| height(&items[**a]).total_cmp(&height(&items[**b]));
    for span in indexes.chunks(items.len().div_ceil(spans).max(1)) {
        [
            span.iter().min_by(by_height),
            span.iter().max_by(by_height),
            indexes.first(),
            indexes.last(),
        ]
        .into_iter()
        .flatten()
        .for_each(|&index| kept[index] = true);
    }
    items.iter().zip(kept).filter_map(|(item, kept)| kept.then_some(*item)).collect()
}
