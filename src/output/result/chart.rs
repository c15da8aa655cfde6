//! Figures as native Excel scatter charts, drawn from cells of a sheet.

use crate::output::context::printable;
use crate::output::figures::{Axis, Dash, Figure, Series, Shape, Stroke};
use crate::output::listing::{Datum, Show, Tone};
use crate::output::page::Page;
use crate::output::{Written, style};
use crate::text::Language;
use rust_xlsxwriter::{
    Chart, ChartAxis, ChartAxisCrossing, ChartDataLabel, ChartDataLabelPosition, ChartFont,
    ChartFormat, ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType,
    ChartSolidFill, ChartType, Color,
};

const PIXELS_A_ROW: u32 = 20;
const PIXELS_A_CHARACTER: f64 = 7.2;

/// A figure whose points are on a sheet.
pub struct Plot {
    sheet: String,
    figure: Figure,
    /// For each series: its first row, and its columns of x and y.
    cells: Vec<(u32, u16, u16)>,
}

/// The charts of a sheet. Each gets its room at once, and its points at the end, where they are not printed.
#[derive(Default)]
pub struct Charts {
    waiting: Vec<(Figure, Option<Spot>)>,
}

/// A row, the pixels from the left edge, and a size in pixels.
type Spot = (u32, u32, (u32, u32));

impl Charts {
    /// Leaves room for figures side by side.
    pub fn add(
        &mut self,
        page: &mut Page,
        figures: impl IntoIterator<Item = Figure>,
        size: (u32, u32),
    ) {
        let before = self.waiting.len();
        self.waiting.extend(
            figures
                .into_iter()
                .zip(0..)
                .map(|(figure, place)| (figure, Some((page.row + 1, place * size.0, size)))),
        );
        if let count @ 1.. = self.waiting.len() - before {
            page.spread(f64::from(count as u32 * size.0) / PIXELS_A_CHARACTER + 2.0);
            page.skip(size.1.div_ceil(PIXELS_A_ROW) + 1);
        }
    }

    /// Holds a figure's points for another sheet to draw.
    pub fn hold(&mut self, figure: Figure) {
        self.waiting.push((figure, None));
    }

    pub fn finish(self, page: &mut Page, language: Language) -> Written<Vec<Plot>> {
        page.end_print();
        let mut plots = Vec::new();
        for (figure, spot) in self.waiting {
            page.heading(&format!(
                "{}: {}",
                language.pick("Points of the chart", "Puntos del gráfico"),
                figure.title
            ))?;
            let plot = Plot::new(page, figure)?;
            if let Some((row, left, size)) = spot {
                page.sheet.insert_chart_with_offset(row, 0, &plot.chart(size), left, 0)?;
            }
            plots.push(plot);
        }
        Ok(plots)
    }
}

impl Plot {
    /// Series with the same x share a table.
    fn new(page: &mut Page, figure: Figure) -> Written<Self> {
        let mut cells = Vec::new();
        let same_x = |a: &Series, b: &Series| {
            a.points.iter().map(|point| point.0).eq(b.points.iter().map(|point| point.0))
        };
        for group in figure.series.chunk_by(same_x) {
            let mut columns =
                vec![(figure.x.title.clone(), Show::Decimals(figure.x.decimals() + 2))];
            columns.extend(group.iter().map(|series| {
                (series.name.clone(), Show::Decimals(if figure.y.high > 20_000.0 { 0 } else { 2 }))
            }));
            let mut table = page.table(&columns)?;
            table.is_sparse = true;
            for (index, point) in group[0].points.iter().enumerate() {
                let data =
                    [point.0].into_iter().chain(group.iter().map(|series| series.points[index].1));
                page.add(&table, data.map(Datum::from).collect(), Tone::Plain)?;
            }
            cells.extend((1..=group.len() as u16).map(|column| (table.first_row, 0, column)));
        }
        Ok(Self { sheet: page.name().to_owned(), figure, cells })
    }

    pub fn chart(&self, (width, height): (u32, u32)) -> Chart {
        let (mut chart, title) =
            (Chart::new(ChartType::ScatterStraight), literal(&self.figure.title));
        chart.set_width(width).set_height(height).set_alt_text(&title);
        chart
            .title()
            .set_name(&title)
            .set_font(ChartFont::new().set_size(11).set_bold().set_color(style::NAVY));
        chart
            .legend()
            .set_position(ChartLegendPosition::Bottom)
            .set_font(ChartFont::new().set_size(9));
        apply(&self.figure.x, chart.x_axis());
        apply(&self.figure.y, chart.y_axis());
        for (series, &(row, x, y)) in self.figure.series.iter().zip(&self.cells) {
            let range = |column: u16| {
                (self.sheet.as_str(), row, column, row + series.points.len() as u32 - 1, column)
            };
            draw(series, chart.add_series().set_categories(range(x)).set_values(range(y)));
        }
        chart
    }
}

fn apply(axis: &Axis, drawn: &mut ChartAxis) {
    drawn.set_min(axis.low).set_max(axis.high).set_crossing(ChartAxisCrossing::Min);
    if axis.title.is_empty() {
        drawn.set_hidden(true).set_major_gridlines(false);
        return;
    }
    let format = if axis.decimals() == 0 {
        "#,##0".to_owned()
    } else {
        format!("0.{}", "0".repeat(axis.decimals()))
    };
    drawn
        .set_name(&literal(&axis.title))
        .set_name_font(ChartFont::new().set_size(9).unset_bold())
        .set_font(ChartFont::new().set_size(9));
    drawn.set_major_unit(axis.step).set_num_format(format);
    drawn
        .set_major_gridlines(true)
        .set_major_gridlines_line(ChartLine::new().set_color(style::RULE).set_width(0.5));
}

fn draw(series: &Series, drawn: &mut rust_xlsxwriter::ChartSeries) {
    let line = |width: f64, dash: Dash| {
        use ChartLineDashType as Type;
        let dash = [Type::Solid, Type::Dash, Type::SquareDot, Type::DashDot][dash as usize];
        ChartFormat::new()
            .set_line(ChartLine::new().set_color(series.color).set_width(width).set_dash_type(dash))
            .clone()
    };
    let marker = |shape: Shape| {
        use ChartMarkerType as Type;
        let mut format = ChartFormat::new();
        format
            .set_solid_fill(ChartSolidFill::new().set_color(series.color))
            .set_border(ChartLine::new().set_color(series.color));
        let kind = [Type::Circle, Type::Triangle, Type::Square, Type::Diamond][shape as usize];
        ChartMarker::new()
            .set_type(kind)
            .set_size(if shape == Shape::Dot { 5 } else { 8 })
            .set_format(&mut format)
            .clone()
    };
    drawn
        .set_name(&literal(if series.name.is_empty() { " " } else { &series.name }))
        .delete_from_legend(series.name.is_empty());
    match series.stroke {
        Stroke::Line(width, dash) => {
            drawn.set_format(&mut line(width, dash)).set_marker(ChartMarker::new().set_none())
        }
        Stroke::LineWithDots => {
            drawn.set_format(&mut line(2.0, Dash::Solid)).set_marker(&marker(Shape::Dot))
        }
        Stroke::Marks(shape) => {
            drawn.set_format(ChartFormat::new().set_no_line()).set_marker(&marker(shape))
        }
        Stroke::Labels => drawn
            .set_format(ChartFormat::new().set_no_line())
            .set_marker(ChartMarker::new().set_none()),
    };
    if !series.labels.is_empty() {
        let font = ChartFont::new().set_size(8).set_bold().set_color(series.color).clone();
        let placed = || {
            ChartDataLabel::new()
                .show_value()
                .set_position(ChartDataLabelPosition::Center)
                .set_font(&font)
                .clone()
        };
        let label = |text: &String| {
            placed()
                .set_value(&literal(text))
                .set_format(ChartSolidFill::new().set_color(Color::White).set_transparency(15))
                .to_custom()
        };
        drawn
            .set_data_label(&placed())
            .set_custom_data_labels(&series.labels.iter().map(label).collect::<Vec<_>>());
    }
}

/// Text that a chart will not take for a formula or a reference: its = and ! become their full-width twins.
fn literal(text: &str) -> String {
    printable(text).chars().take(80).collect::<String>().replace('=', "＝").replace('!', "！")
}
