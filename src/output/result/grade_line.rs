//! A chart of each line, and the points that it is drawn from.

use super::Context;
use super::chart::{CHARTS_ON_A_PAGE, Charts, Plot, Size};
use crate::model::MAIN;
use crate::output::Written;
use crate::output::figures::{grade_line, schematic};
use crate::output::page::Page;
use crate::solve::Failure;
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// More charts than this make a workbook slow to open.
const MOST_CHARTS: usize = 300;
/// A single line's chart fills a landscape page. Those of branches share upright pages.
const LONE_CHART: Size = Size { width: 1120, height: 600 };
const BRANCH_CHART: Size = Size { width: 900, height: 410 };

/// Also returns the plots for the Summary: the first line's, and the schematic if there is one.
pub fn write(context: &Context) -> Written<(Worksheet, Vec<Plot>)> {
    let line = context.line;
    let mut page = context.page(ResultSheet::GradeLine)?;
    write_notes(context, &mut page);

    let size = if line.has_branches() { BRANCH_CHART } else { LONE_CHART };
    let mut charts = Charts::default();
    let mut page_breaks = Vec::new();
    let branches = branches_to_draw(context);
    for (drawn, &branch) in branches.iter().enumerate() {
        if drawn > 0 && drawn % CHARTS_ON_A_PAGE == 0 {
            page_breaks.push(page.row);
        }
        charts.add(&mut page, [grade_line::figure(context, branch)], size);
    }
    if line.has_branches() {
        if let Ok(found) = &context.report.solution.answer {
            charts.hold(schematic::figure(context, found));
        }
        page.sheet.set_portrait().set_page_breaks(&page_breaks)?;
    }
    let mut plots = charts.finish(&mut page, context.language)?;
    plots.drain(1..branches.len());
    Ok((page.finish()?, plots))
}

fn write_notes(context: &Context, page: &mut Page) {
    let line = context.line;
    let is_thinned = |branch| line.points_of(branch).count() > 2 * grade_line::SPANS;
    if (0..line.branches.len()).any(is_thinned) {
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
}

/// The main comes first, unless another branch is the one that cannot be designed.
fn branches_to_draw(context: &Context) -> Vec<usize> {
    let first = match &context.report.solution.answer {
        Err(Failure::Impossible(diagnosis)) => context.line.node(diagnosis.section).branch,
        _ => MAIN,
    };
    let mut branches = vec![first];
    branches.extend((0..context.line.branches.len()).filter(|&branch| branch != first));
    branches.truncate(MOST_CHARTS);
    branches
}
