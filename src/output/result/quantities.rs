//! What there is to buy and build.

use super::Context;
use crate::output::Written;
use crate::output::tables::quantities as tables;
use crate::solve::Found;
use crate::study::layout::fittings;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// A list of valves that would run over the page is left out of the print.
const ROWS_ON_A_PAGE: usize = 52;

pub fn write(context: &Context, found: &Found) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::Quantities)?;
    let fittings = fittings(context.problem, context.line, &found.design);
    page.listing(tables::pipes(context, found))?;
    page.listing(tables::items(context, found, &fittings))?;
    if page.row as usize + fittings.len() > ROWS_ON_A_PAGE {
        page.aside(context.say(
            "The place of each air valve and washout follows on this sheet, outside the printed area.",
            "La ubicación de cada ventosa y purga sigue en esta hoja, fuera del área de impresión.",
        ));
        page.end_print();
    }
    page.listing(tables::valves(context, &fittings))?;
    page.sheet.set_portrait();
    page.finish()
}
