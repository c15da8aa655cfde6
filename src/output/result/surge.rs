//! What a power failure does, and the protection against it.

use super::Context;
use super::chart::Charts;
use crate::explain::surge as explain;
use crate::output::Written;
use crate::output::{figures, style, tables};
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

const ROWS_ON_A_PAGE: u32 = 80;
const MOST_CHARTS: usize = 60;
const CHART_PIXELS: (u32, u32) = (880, 370);

/// None unless surge was simulated.
pub fn write(context: &Context) -> Written<Option<Worksheet>> {
    let solution = &context.report.solution;
    let Some((scheme, surge)) = solution.scheme(context.problem).zip(solution.surge.as_ref())
    else {
        return Ok(None);
    };
    let (mut page, mut charts) = (context.page(ResultSheet::Surge)?, Charts::default());
    if let Some(finding) = explain::finding(scheme, surge) {
        page.prose(
            &context.tell(&finding),
            style::banner(if surge.breaches.is_empty() {
                style::PALE_GREEN
            } else {
                style::PALE_RED
            }),
        );
    }
    for remark in explain::without_air_valves(context.line, surge)
        .into_iter()
        .chain(explain::closures(context.line, surge))
    {
        page.prose(&context.tell(&remark), style::prose());
    }
    let envelopes = (0..context.line.branches.len())
        .filter_map(|branch| figures::surge::envelopes(context, scheme, surge, branch));
    let traces = (!surge.trips.is_empty()).then(|| figures::surge::traces(context, &surge.trips));
    let mut breaks = Vec::new();
    for (figure, count) in envelopes.take(MOST_CHARTS).chain(traces).zip(1..) {
        charts.add(&mut page, [figure], CHART_PIXELS);
        breaks.extend((count % 3 == 0).then_some(page.row));
    }
    tables::surge::all(context, scheme, surge)
        .into_iter()
        .try_for_each(|listing| page.listing(listing))?;
    page.heading(context.say("What this study assumes", "Supuestos de este estudio"))?;
    explain::assumptions(&context.report.inputs, scheme, surge)
        .iter()
        .for_each(|text| page.aside(&context.tell(text)));
    let fits = breaks.is_empty() && page.row <= ROWS_ON_A_PAGE;
    charts.finish(&mut page, context.language)?;
    page.sheet.set_portrait().set_page_breaks(&breaks)?.set_print_fit_to_pages(1, u16::from(fits));
    page.finish().map(Some)
}
