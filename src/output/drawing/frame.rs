//! Cutting each line into A3 sheets, at round scales and with a title block.

use super::section::{MARGIN, SMALL, Section, TEXT};
use super::{Drawing, Pen, Spot, fitted};
use crate::output::context::Context;
use crate::solve::Found;
use crate::study::layout::fittings;
use crate::text::figures::{chainage, plain, round_step};
use crate::text::{Words, say};

const FRAME: Pen = Pen { layer: Words("TITLE-BLOCK", "CAJETIN"), width: 0.35, ..TEXT };
const A3: Spot = (420.0, 297.0);
/// The corner and the size of the section on a sheet, and the length of paper that its profile may take.
const CORNER: Spot = (24.0, 38.0);
const SIZE: Spot = (MARGIN + LENGTH + 4.0, 246.0);
const LENGTH: f64 = 350.0;
/// A line takes a sheet for about this many metres, and no more than this many sheets.
const METRES_A_SHEET: f64 = 3500.0;
const MOST_SHEETS: f64 = 40.0;

/// The least of 1, 2, 2.5, 5, 10 … that is enough.
fn round_scale(needed: f64) -> f64 {
    let step = round_step(needed);
    if step / 2.0 >= needed && round_step(step / 2.0) == step { step / 2.0 } else { step }
}

/// The sheets of each line.
pub fn sheets(context: &Context, found: &Found) -> Vec<Vec<Drawing>> {
    let fittings = fittings(context.problem, context.line, &found.design);
    let cut = |branch: usize| {
        let section = Section::new(context, found, &fittings, branch, 5000);
        let (from, to) = section.extent();
        let along = round_scale(
            (to - from) / ((to - from) / METRES_A_SHEET).ceil().min(MOST_SHEETS) / LENGTH,
        );
        // The sheets share the line evenly, so that the last is no stub.
        let count = ((to - from) / (along * LENGTH) - 1e-9).ceil();
        let each = ((to - from) / count / (10.0 * along)).ceil() * 10.0 * along;
        let starts = (0..count as u32)
            .map(|sheet| from + f64::from(sheet) * each)
            .filter(|&start| start < to);
        let spans: Vec<(f64, f64)> = starts.map(|start| (start, to.min(start + each))).collect();
        let relief = spans
            .iter()
            .map(|&(from, to)| section.levels(from, to))
            .fold(2.0, |most, (low, high)| (high - low).max(most));
        let up = round_scale(relief / (section.room_for_profile(SIZE.1) - 22.0));
        (section, spans, (along, up))
    };
    let lines: Vec<_> = (0..context.line.branches.len()).map(cut).collect();
    let (total, mut number) = (lines.iter().map(|line| line.1.len()).sum::<usize>(), 0);
    let mut sheet = |section: &Section, span: (f64, f64), scales: (f64, f64)| {
        let mut drawing = Drawing { size: A3, marks: Vec::new() };
        number += 1;
        section.draw(&mut drawing, span, scales, CORNER, SIZE);
        title_block(section, &mut drawing, span, scales, (number, total));
        drawing
    };
    lines
        .iter()
        .map(|(section, spans, scales)| {
            spans.iter().map(|&span| sheet(section, span, *scales)).collect()
        })
        .collect()
}

fn title_block(
    section: &Section,
    drawing: &mut Drawing,
    (from, to): (f64, f64),
    scales: (f64, f64),
    (number, total): (usize, usize),
) {
    let (context, language) = (section.context, section.context.language);
    drawing.frame(FRAME, (0.0, 0.0), A3);
    drawing.frame(FRAME, (20.0, 10.0), (A3.0 - 10.0, A3.1 - 10.0));
    let [along, up, times] = [1000.0 * scales.0, 1000.0 * scales.1, scales.0 / scales.1].map(plain);
    let (title, version) = (
        context.titled(context.say("Long section", "Perfil longitudinal"), section.branch),
        env!("CARGO_PKG_VERSION"),
    );
    let standing = if context.report.is_sound() {
        ""
    } else {
        context.say("DOES NOT MEET EVERY LIMIT", "NO CUMPLE TODOS LOS LÍMITES")
    };
    let cells = [
        (
            125.0,
            context.say("Project", "Proyecto"),
            context.project().to_owned(),
            standing.to_owned(),
        ),
        (
            90.0,
            context.say("Drawing", "Plano"),
            title,
            context.marked(&format!("{} - {}", chainage(from), chainage(to))),
        ),
        (
            65.0,
            context.say("Scales, on A3", "Escalas, en A3"),
            format!("H 1:{along}   V 1:{up}"),
            context.marked(&say!(
                language,
                "Vertical exaggeration {times}",
                "Exageración vertical {times}"
            )),
        ),
        (42.0, context.say("Designed by, date", "Diseñó, fecha"), String::new(), String::new()),
        (42.0, context.say("Approved by, date", "Aprobó, fecha"), String::new(), String::new()),
        (
            26.0,
            context.say("Sheet", "Hoja"),
            format!("{number} / {total}"),
            format!("aducta {version}"),
        ),
    ];
    let mut left = 20.0;
    for (width, name, first, second) in cells {
        drawing.frame(FRAME, (left, 10.0), (left + width, 33.0));
        for (text, y, height) in [(name, 29.0, SMALL), (&first, 21.0, 3.0), (&second, 14.0, 2.0)]
            .into_iter()
            .filter(|line| !line.0.is_empty())
        {
            let height = height.min((width - 4.0) / super::width_of(text, 1.0)).max(SMALL);
            drawing.text(FRAME, (left + 2.0, y), &fitted(text, height, width - 3.0), height, 0.0);
        }
        left += width;
    }
}
