//! Lines and text on paper. One model serves the DXF's sheets and the report's pictures.

mod band;
mod dxf;
mod frame;
pub mod picture;
pub mod plot;
pub mod section;

use super::context::{Context, printable};
use super::figures::Dash;
use crate::solve::Found;
use crate::text::Words;
use rust_xlsxwriter::Color;

/// No letter is wider than this share of its height, on average.
const LETTER: f64 = 0.8;

/// Millimetres from the left and from the bottom.
pub type Spot = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub layer: Words,
    pub color: Color,
    /// In mm.
    pub width: f64,
    pub dash: Dash,
}

pub const fn pen(
    english: &'static str,
    spanish: &'static str,
    color: Color,
    width: f64,
    dash: Dash,
) -> Pen {
    Pen { layer: Words(english, spanish), color, width, dash }
}

#[derive(Clone, Debug)]
pub enum Mark {
    Line(Vec<Spot>),
    /// A closed outline, which a picture fills.
    Symbol(Vec<Spot>),
    /// From the left end of its baseline. Upright text reads from the bottom up.
    Text {
        at: Spot,
        text: String,
        height: f64,
        is_upright: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub size: Spot,
    pub marks: Vec<(Pen, Mark)>,
}

pub fn width_of(text: &str, height: f64) -> f64 {
    LETTER
        * height
        * text
            .chars()
            .map(|c| {
                if c.is_uppercase() || !c.is_ascii() {
                    1.15
                } else if matches!(c, ' ' | '.' | ',' | ':' | 'i' | 'l' | 't' | 'r') {
                    0.65
                } else {
                    1.0
                }
            })
            .sum::<f64>()
}

/// As much of a text as fits in a width.
pub fn fitted(text: &str, height: f64, width: f64) -> String {
    let mut text: String = text.chars().take(300).collect();
    if width_of(&text, height) > width {
        while width_of(&text, height) + 2.0 * height > width && text.pop().is_some() {}
        text += "...";
    }
    text
}

impl Drawing {
    pub fn line(&mut self, pen: Pen, points: impl Into<Vec<Spot>>) {
        self.marks.extend(
            Some(points.into())
                .filter(|points| points.len() > 1)
                .map(|points| (pen, Mark::Line(points))),
        );
    }

    pub fn frame(&mut self, pen: Pen, (left, bottom): Spot, (right, top): Spot) {
        self.line(
            pen,
            [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)],
        );
    }

    /// The parts of a line that lie within a rectangle. It is broken at a point that is not finite.
    pub fn clipped(
        &mut self,
        pen: Pen,
        points: impl IntoIterator<Item = Spot>,
        (low, high): (Spot, Spot),
    ) {
        let (points, mut part) = (Vec::from_iter(points), Vec::new());
        for pair in points.windows(2).filter(|pair| pair[0] != pair[1]) {
            let (mut from, mut to, (a, b)) = (0.0_f64, 1.0_f64, (pair[0], pair[1]));
            for (start, step, low, high) in
                [(a.0, b.0 - a.0, low.0, high.0), (a.1, b.1 - a.1, low.1, high.1)]
            {
                let (enter, leave) = ((low - 1e-6 - start) / step, (high + 1e-6 - start) / step);
                (from, to) = (from.max(enter.min(leave)), to.min(enter.max(leave)));
            }
            let at = |share: f64| {
                if share == 1.0 {
                    b
                } else {
                    (a.0 + (b.0 - a.0) * share, a.1 + (b.1 - a.1) * share)
                }
            };
            if from < to && a.1.is_finite() && b.1.is_finite() {
                if part.last() != Some(&at(from)) {
                    self.line(pen, std::mem::replace(&mut part, vec![at(from)]));
                }
                part.push(at(to));
            }
        }
        self.line(pen, part);
    }

    /// An outline given round the origin.
    pub fn symbol(&mut self, pen: Pen, at: Spot, outline: &[Spot], scale: f64) {
        self.marks.push((
            pen,
            Mark::Symbol(
                outline
                    .iter()
                    .map(|point| (at.0 + scale * point.0, at.1 + scale * point.1))
                    .collect(),
            ),
        ));
    }

    /// `anchor` is the share of its width that lies left of `at`.
    pub fn text(&mut self, pen: Pen, at: Spot, text: &str, height: f64, anchor: f64) {
        let at = (at.0 - anchor * width_of(text, height), at.1);
        self.marks.push((pen, Mark::Text { at, text: printable(text), height, is_upright: false }));
    }

    /// Centred across on `at`, and rising from it.
    pub fn upright(&mut self, pen: Pen, at: Spot, text: &str, height: f64) {
        self.marks.push((
            pen,
            Mark::Text {
                at: (at.0 + height / 2.0, at.1),
                text: printable(text),
                height,
                is_upright: true,
            },
        ));
    }
}

/// The long section of every line, cut into sheets, as a DXF file.
pub fn write(context: &Context, found: &Found) -> Vec<u8> {
    dxf::write(&frame::sheets(context, found), context.language)
}
