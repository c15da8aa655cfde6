//! A drawing as a PNG picture.

use super::{Drawing, Mark, Pen, Spot};
use crate::output::figures::Dash;
use ab_glyph::{Font, FontRef, OutlineCurve};
use anyhow::Context;
use rust_xlsxwriter::Color;
use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

/// About 280 dots an inch.
const PIXELS_A_MILLIMETRE: f64 = 11.0;
/// The height of the font's capitals, in its own units.
const CAPITAL: f32 = 1493.0;

/// The lengths of pen down and up in turn, in mm.
pub fn dashes(dash: Dash) -> &'static [f64] {
    [&[][..], &[2.0, 1.0], &[0.6, 0.7], &[3.0, 0.8, 0.5, 0.8]][dash as usize]
}

pub fn png(drawing: &Drawing) -> anyhow::Result<Vec<u8>> {
    let [width, height] =
        [drawing.size.0, drawing.size.1].map(|side| (side * PIXELS_A_MILLIMETRE) as u32);
    let (mut pixels, font) = (
        Pixmap::new(width, height).context("an empty picture")?,
        FontRef::try_from_slice(dejavu::sans_condensed::regular()).ok().context("the font")?,
    );
    pixels.fill(tiny_skia::Color::WHITE);
    let paper = Transform::from_row(
        PIXELS_A_MILLIMETRE as f32,
        0.0,
        0.0,
        -PIXELS_A_MILLIMETRE as f32,
        0.0,
        height as f32,
    );
    for (pen, mark) in &drawing.marks {
        let paint = paint(pen);
        match mark {
            Mark::Line(points) => {
                let dash = StrokeDash::new(
                    dashes(pen.dash).iter().map(|&length| length as f32).collect(),
                    0.0,
                );
                let stroke = Stroke {
                    width: pen.width as f32,
                    dash,
                    line_join: LineJoin::Round,
                    ..Stroke::default()
                };
                through(points)
                    .into_iter()
                    .for_each(|path| pixels.stroke_path(&path, &paint, &stroke, paper, None));
            }
            Mark::Symbol(points) => through(points)
                .into_iter()
                .for_each(|path| pixels.fill_path(&path, &paint, FillRule::Winding, paper, None)),
            Mark::Text { at, text, height, is_upright } => {
                let (scale, turn) =
                    (*height as f32 / CAPITAL, if *is_upright { 90.0 } else { 0.0 });
                let placed = paper
                    .pre_translate(at.0 as f32, at.1 as f32)
                    .pre_rotate(turn)
                    .pre_scale(scale, scale);
                letters(&font, text).and_then(|path| path.transform(placed)).into_iter().for_each(
                    |path| {
                        pixels.fill_path(
                            &path,
                            &paint,
                            FillRule::Winding,
                            Transform::identity(),
                            None,
                        )
                    },
                );
            }
        }
    }
    Ok(pixels.encode_png()?)
}

fn paint(pen: &Pen) -> Paint<'static> {
    let [_, red, green, blue] =
        if let Color::RGB(color) = pen.color { color.to_be_bytes() } else { [255; 4] };
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn through(points: &[Spot]) -> Option<tiny_skia::Path> {
    let (mut path, (first, rest)) = (PathBuilder::new(), points.split_first()?);
    path.move_to(first.0 as f32, first.1 as f32);
    rest.iter().for_each(|point| path.line_to(point.0 as f32, point.1 as f32));
    path.finish()
}

/// The outlines of a text, in the font's units.
fn letters(font: &FontRef, text: &str) -> Option<tiny_skia::Path> {
    let (mut path, mut x) = (PathBuilder::new(), 0.0);
    for glyph in text.chars().map(|letter| font.glyph_id(letter)) {
        let mut pen = None;
        for curve in font.outline(glyph).map(|outline| outline.curves).unwrap_or_default() {
            let (OutlineCurve::Line(from, to)
            | OutlineCurve::Quad(from, _, to)
            | OutlineCurve::Cubic(from, _, _, to)) = curve;
            if pen.replace(to) != Some(from) {
                path.move_to(x + from.x, from.y);
            }
            match curve {
                OutlineCurve::Line(..) => path.line_to(x + to.x, to.y),
                OutlineCurve::Quad(_, a, _) => path.quad_to(x + a.x, a.y, x + to.x, to.y),
                OutlineCurve::Cubic(_, a, b, _) => {
                    path.cubic_to(x + a.x, a.y, x + b.x, b.y, x + to.x, to.y)
                }
            }
        }
        x += font.h_advance_unscaled(glyph);
    }
    path.finish()
}
