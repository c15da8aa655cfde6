//! Native Excel scatter charts, drawn from columns of a sheet.

use crate::output::style;
use crate::text::figures::round_step;
use rust_xlsxwriter::{
    Chart, ChartAxis, ChartAxisCrossing, ChartDataLabel, ChartDataLabelPosition, ChartFont, ChartFormat,
    ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType, ChartSolidFill, ChartType, Color,
};

#[derive(Clone, Copy)]
pub enum Stroke {
    Line(f64, ChartLineDashType),
    Marks(ChartMarkerType),
    Dots,
    LineWithDots,
    /// Only the labels show, and the legend leaves it out.
    Invisible,
}

pub struct Series {
    pub name: String,
    /// The first and last row, and the columns of x and y.
    pub rows: (u32, u32),
    pub columns: (u16, u16),
    pub color: Color,
    pub stroke: Stroke,
    /// One for each point, or none.
    pub labels: Vec<Label>,
}

pub struct Label {
    pub text: String,
    /// Whether its point may stand on the vertical axis.
    pub on_axis: bool,
}

pub struct Axis {
    pub title: String,
    pub low: f64,
    pub high: f64,
}

pub struct Plot {
    pub sheet: String,
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Plot {
    pub fn chart(&self, (width, height): (u32, u32)) -> Chart {
        let mut chart = Chart::new(ChartType::ScatterStraight);
        chart.set_width(width).set_height(height).set_alt_text(&self.title);
        chart.title().set_name(&self.title).set_font(ChartFont::new().set_size(12).set_bold().set_color(style::NAVY));
        chart.legend().set_position(ChartLegendPosition::Bottom).set_font(ChartFont::new().set_size(9));
        self.x.apply(chart.x_axis(), 10.0);
        self.y.apply(chart.y_axis(), 11.0);
        for series in &self.series {
            series.add_to(&mut chart, &self.sheet);
        }
        chart
    }
}

impl Axis {
    /// Round steps, `most_steps` of them at most, from a round start to just past the data.
    fn apply(&self, axis: &mut ChartAxis, most_steps: f64) {
        let step = round_step((self.high - self.low).max(1e-6) / most_steps);
        let (low, high) = ((self.low / step).floor() * step, (5.0 * self.high / step).ceil() * step / 5.0);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let format = if decimals == 0 { "#,##0".to_owned() } else { format!("0.{}", "0".repeat(decimals)) };
        axis.set_name(&literal(&self.title))
            .set_name_font(ChartFont::new().set_size(9).unset_bold())
            .set_font(ChartFont::new().set_size(9));
        axis.set_min(low)
            .set_max(high.max(low + step))
            .set_major_unit(step)
            .set_num_format(format)
            .set_crossing(ChartAxisCrossing::Min);
        axis.set_major_gridlines(true).set_major_gridlines_line(ChartLine::new().set_color(style::RULE).set_width(0.5));
    }
}

impl Series {
    fn add_to(&self, chart: &mut Chart, sheet: &str) {
        let range = |column: u16| (sheet, self.rows.0, column, self.rows.1, column);
        let series = chart
            .add_series()
            .set_name(&self.name)
            .set_categories(range(self.columns.0))
            .set_values(range(self.columns.1));
        let line = |width: f64, dash| {
            ChartFormat::new()
                .set_line(ChartLine::new().set_color(self.color).set_width(width).set_dash_type(dash))
                .clone()
        };
        let marker = |kind, size| {
            let mut format = ChartFormat::new();
            format
                .set_solid_fill(ChartSolidFill::new().set_color(self.color))
                .set_border(ChartLine::new().set_color(self.color));
            ChartMarker::new().set_type(kind).set_size(size).set_format(&mut format).clone()
        };
        match self.stroke {
            Stroke::Line(width, dash) => {
                series.set_format(&mut line(width, dash)).set_marker(ChartMarker::new().set_none())
            }
            Stroke::Dots => {
                series.set_format(ChartFormat::new().set_no_line()).set_marker(&marker(ChartMarkerType::Circle, 5))
            }
            Stroke::LineWithDots => series
                .set_format(&mut line(2.0, ChartLineDashType::Solid))
                .set_marker(&marker(ChartMarkerType::Circle, 5)),
            Stroke::Marks(kind) => series.set_format(ChartFormat::new().set_no_line()).set_marker(&marker(kind, 8)),
            Stroke::Invisible => series
                .set_format(ChartFormat::new().set_no_line())
                .set_marker(ChartMarker::new().set_none())
                .delete_from_legend(true),
        };
        if !self.labels.is_empty() {
            let font = ChartFont::new().set_size(8).set_bold().set_color(self.color).clone();
            let placed = || {
                ChartDataLabel::new().show_value().set_position(ChartDataLabelPosition::Above).set_font(&font).clone()
            };
            let label = |Label { text, on_axis }: &Label| {
                let text = literal(text);
                if text.is_empty() {
                    ChartDataLabel::new().set_hidden().to_custom()
                } else if *on_axis {
                    // A label is centred on its point, so spaces push it clear. A fill would hide the axis's figures.
                    placed().set_value(&format!("{}{text}", "\u{a0}".repeat(2 * text.len() + 3))).to_custom()
                } else {
                    let mut fill = ChartSolidFill::new();
                    placed().set_value(&text).set_format(fill.set_color(Color::White).set_transparency(15)).to_custom()
                }
            };
            series.set_data_label(&placed()).set_custom_data_labels(&self.labels.iter().map(label).collect::<Vec<_>>());
        }
    }
}

/// Text that a chart will not take for a formula or a reference: its = and ! become their full-width twins.
fn literal(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(60).collect::<String>().replace('=', "＝").replace('!', "！")
}
