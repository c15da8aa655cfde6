//! Why this many stations, why not one diameter, and what the size rule costs.

use super::Context;
use super::chart::Charts;
use crate::output::Written;
use crate::output::figures::diameter;
use crate::output::tables::studies as tables;
use crate::study::Studies;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

pub fn write(context: &Context, studies: &Studies) -> Written<Worksheet> {
    let (mut page, mut charts) = (context.page(ResultSheet::Alternatives)?, Charts::default());
    page.aside(tables::preamble(context, studies));
    charts.add(&mut page, diameter::figure(context, studies), (760, 320));
    page.listing(tables::single_sizes(context, studies))?;
    tables::other_rules(context, studies)
        .into_iter()
        .try_for_each(|listing| page.listing(listing))?;
    charts.finish(&mut page, context.language)?;
    page.sheet.set_portrait().set_print_fit_to_pages(1, 1);
    page.finish()
}
