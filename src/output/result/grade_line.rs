//! A chart of each line, and the points that it is drawn from.

use super::Context;
use super::chart::{Charts, Plot};
use crate::output::Written;
use crate::output::figures::{grade_line, schematic};
use crate::solve::Failure;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

const MOST_CHARTS: usize = 300;

/// Returns the plots for the Summary: the line that matters most, and the schematic if there is one.
pub fn write(context: &Context) -> Written<(Worksheet, Vec<Plot>)> {
    let (line, answer) = (context.line, &context.report.solution.answer);
    let (mut page, mut charts, mut breaks) =
        (context.page(ResultSheet::GradeLine)?, Charts::default(), Vec::new());
    if (0..line.branches.len()).any(|branch| line.points_of(branch).count() > 2 * grade_line::SPANS)
    {
        page.aside(context.say(
            "The profile is thinned for drawing. Every point was checked.",
            "El perfil se aligeró para dibujarlo. Se comprobaron todos los puntos.",
        ));
    }
    if line.branches.len() > MOST_CHARTS {
        page.aside(&say!(
            context.language,
            "Only {MOST_CHARTS} lines are drawn.",
            "Solo se dibujan {MOST_CHARTS} líneas."
        ));
    }
    let first = if let Err(Failure::Impossible(diagnosis)) = answer {
        line.node(diagnosis.section).branch
    } else {
        0
    };
    let others = (0..line.branches.len()).filter(|&branch| branch != first);
    for (branch, count) in [first].into_iter().chain(others).zip(0..MOST_CHARTS) {
        breaks.extend((count > 0 && count % 3 == 0).then_some(page.row));
        charts.add(
            &mut page,
            [grade_line::figure(context, branch)],
            if line.has_branches() { (900, 410) } else { (1120, 600) },
        );
    }
    let schematic = answer
        .as_ref()
        .ok()
        .filter(|_| line.has_branches())
        .map(|found| schematic::figure(context, found));
    let has_schematic = schematic.is_some();
    schematic.into_iter().for_each(|figure| charts.hold(figure));
    if line.has_branches() {
        page.sheet.set_portrait().set_page_breaks(&breaks)?;
    }
    let mut plots = charts.finish(&mut page, context.language)?;
    plots.drain(1..plots.len() - usize::from(has_schematic));
    Ok((page.finish()?, plots))
}
