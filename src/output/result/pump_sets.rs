//! The pumps to order, with their curves.

use super::Context;
use super::chart::Charts;
use crate::output::Written;
use crate::output::figures;
use crate::output::tables::pumps::{self as tables, MOST_STUDIED};
use crate::solve::Found;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;

/// None for a design with no station.
pub fn write(context: &Context, found: &Found) -> Written<Option<Worksheet>> {
    let count = found.evaluation.stations.len();
    if count == 0 {
        return Ok(None);
    }
    let (mut page, mut charts) = (context.page(ResultSheet::PumpSets)?, Charts::default());
    page.listing(tables::sets(context, found))?;
    let figures: Vec<_> = (0..count.min(MOST_STUDIED))
        .filter_map(|station| figures::pumps::figure(context, found, station))
        .collect();
    for pair in figures.chunks(2) {
        charts.add(&mut page, pair.to_vec(), if count == 1 { (760, 360) } else { (450, 330) });
    }
    page.listing(tables::operating_points(context, found))?;
    tables::rankings(context, found).into_iter().try_for_each(|listing| page.listing(listing))?;
    if count > MOST_STUDIED {
        page.aside(&crate::text::say!(
            context.language,
            "Curves are given for the first {MOST_STUDIED} stations.",
            "Se dan las curvas de las primeras {MOST_STUDIED} estaciones."
        ));
    }
    charts.finish(&mut page, context.language)?;
    page.sheet.set_portrait();
    page.finish().map(Some)
}
