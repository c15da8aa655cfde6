//! What happens if an input is lower or higher.

use super::Context;
use crate::output::Written;
use crate::output::page::Page;
use crate::output::{style, tables};
use crate::study::Studies;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::Worksheet;
use rust_xlsxwriter::{
    Chart, ChartAxisLabelPosition, ChartFont, ChartLine, ChartSolidFill, ChartType,
};

/// The table's column with the change in the optimum's cost, which the chart shows.
const CHANGE_COLUMN: u16 = 3;

pub fn write(context: &Context, studies: &Studies) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::Sensitivity)?;
    let listing = tables::studies::sensitivity(context, studies);
    let count = listing.rows.len() as u32;
    page.listing(listing)?;

    let chart = bar_chart(context, &page, count);
    page.sheet.insert_chart(page.row + 1, 0, &chart)?;
    page.print_on_one_page();
    page.finish()
}

/// A bar for each of the last `count` rows of the page.
fn bar_chart(context: &Context, page: &Page, count: u32) -> Chart {
    let mut chart = Chart::new(ChartType::Bar);
    let range = |column: u16| (page.name(), page.row - count, column, page.row - 1, column);
    chart
        .add_series()
        .set_categories(range(0))
        .set_values(range(CHANGE_COLUMN))
        .set_gap(60)
        .set_format(ChartSolidFill::new().set_color(style::BLUE));
    let title =
        context.say("Change in the optimum's annual cost", "Variación del costo anual óptimo");
    chart
        .title()
        .set_name(title)
        .set_font(ChartFont::new().set_size(12).set_bold().set_color(style::NAVY));
    chart.legend().set_hidden();
    chart.y_axis().set_reverse().set_label_position(ChartAxisLabelPosition::Low);
    chart
        .x_axis()
        .set_num_format("0%")
        .set_major_gridlines_line(ChartLine::new().set_color(style::RULE));
    chart.set_width(760).set_height(300).set_alt_text(title);
    chart
}
