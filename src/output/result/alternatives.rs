//! Why this many stations, why not one diameter, and what the size rule costs.

use super::Context;
use super::chart::{Charts, Size};
use crate::output::Written;
use crate::output::figures::diameter;
use crate::output::tables::studies as tables;
use crate::study::Studies;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

const CHART_SIZE: Size = Size { width: 760, height: 320 };

pub fn write(context: &Context, studies: &Studies) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::Alternatives)?;
    let mut charts = Charts::default();
    page.aside(tables::preamble(context, studies));
    charts.add(&mut page, diameter::figure(context, studies), CHART_SIZE);
    page.listing(tables::single_sizes(context, studies))?;
    for listing in tables::other_rules(context, studies) {
        page.listing(listing)?;
    }
    charts.finish(&mut page, context.language)?;
    page.sheet.set_portrait().set_print_fit_to_pages(1, 1);
    page.finish()
}
