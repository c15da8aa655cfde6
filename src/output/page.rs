//! A sheet written from top to bottom, whose columns and rows are sized to what they hold when it is finished.

use super::listing::{Datum, Listing, Show, Tone};
use super::{Written, style};
use rust_xlsxwriter::utility::{quote_sheet_name, row_col_to_cell, row_col_to_cell_absolute};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Formula, Worksheet};
use std::collections::BTreeMap;

/// Widths are in characters. Text wraps past the widest column, and prose spans the narrowest page at least.
const NARROWEST_COLUMN: f64 = 9.0;
const WIDEST_COLUMN: f64 = 62.0;
const NARROWEST_PAGE: f64 = 110.0;
/// In points.
const LINE_HEIGHT: f64 = 15.0;
const TALLEST_ROW: f64 = 400.0;

impl Show {
    fn format(self) -> Format {
        let fraction = |decimals: usize| {
            if decimals == 0 { String::new() } else { format!(".{}", "0".repeat(decimals)) }
        };
        let code = match self {
            Self::Text => {
                return style::cell().set_text_wrap().set_align(FormatAlign::Left).set_indent(1);
            }
            Self::Decimals(decimals) => format!("#,##0{}", fraction(decimals)),
            Self::Percent(decimals) => format!("0{}%", fraction(decimals)),
            Self::Chainage(decimals) => format!("0\"+\"000{}", fraction(decimals)),
        };
        style::cell().set_num_format(code).set_align(FormatAlign::Right)
    }

    pub fn width(self, value: f64) -> f64 {
        let (value, decimals) = match self {
            Self::Text => (value, 6),
            Self::Percent(decimals) => (value * 100.0, decimals + 2),
            Self::Decimals(decimals) | Self::Chainage(decimals) => (value, decimals),
        };
        let digits = value.abs().max(1.0).log10().floor() + 1.0;
        digits + ((digits - 1.0) / 3.0).floor() + decimals as f64 + 3.0
    }
}

/// The columns of a table that is being written.
pub struct Table {
    /// With the format for each tone.
    columns: Vec<(Show, [Format; 4])>,
    pub first_row: u32,
    /// Whether its blank cells go without their rule, which saves writing them.
    pub is_sparse: bool,
}

pub struct Page {
    pub sheet: Worksheet,
    /// The next row to write.
    pub row: u32,
    name: String,
    /// The last row that is printed and how many columns it spans, if not all are.
    printed: Option<(u32, usize)>,
    least_width: f64,
    widths: Vec<f64>,
    /// The rows of prose, which span the page.
    spans: Vec<(u32, String, Format)>,
    /// The cells whose text may need more than one line, each with its font's size as a share of the usual one.
    wrapped: Vec<(u32, u16, String, f64)>,
}

impl Page {
    /// `project` heads each printed page.
    pub fn new(name: &str, project: &str) -> Written<Self> {
        let mut sheet = Worksheet::new();
        sheet
            .set_name(name)?
            .set_screen_gridlines(false)
            .set_landscape()
            .set_paper_size(9)
            .set_print_fit_to_pages(1, 0);
        // In a header, & starts a code. The space keeps a leading digit from being taken for one's argument.
        let project: String = project.chars().filter(|c| !c.is_control()).take(100).collect();
        sheet
            .set_header(format!("&L {}&R&A", project.replace('&', "&&")))
            .set_footer("&Laducta&R&P / &N");
        sheet.set_margins(0.5, 0.5, 0.75, 0.7, 0.35, 0.35);
        Ok(Self {
            sheet,
            row: 0,
            name: name.to_owned(),
            printed: None,
            least_width: NARROWEST_PAGE,
            widths: Vec::new(),
            spans: Vec::new(),
            wrapped: Vec::new(),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// A cell of this sheet, as a formula on another names it.
    pub fn reference(&self, row: u32, column: u16) -> String {
        format!("{}!{}", quote_sheet_name(&self.name), row_col_to_cell_absolute(row, column))
    }

    /// The cell in this column of the next row.
    pub fn here(&self, column: u16) -> String {
        row_col_to_cell(self.row, column)
    }

    pub fn title(&mut self, text: &str) -> Written {
        self.sheet.set_row_height(self.row, 27)?.write_string_with_format(
            self.row,
            0,
            clipped(text, 150),
            &style::title(),
        )?;
        self.row += 1;
        Ok(())
    }

    pub fn heading(&mut self, text: &str) -> Written {
        self.row += 1;
        self.sheet.write_string_with_format(self.row, 0, text, &style::heading())?;
        self.row += 1;
        Ok(())
    }

    /// A paragraph across the page.
    pub fn prose(&mut self, text: &str, format: Format) {
        self.spans.push((self.row, clipped(text, 4000), format));
        self.row += 1;
    }

    pub fn aside(&mut self, text: &str) {
        self.prose(text, style::aside());
    }

    pub fn skip(&mut self, rows: u32) {
        self.row += rows;
    }

    pub fn widen(&mut self, column: u16, width: f64) {
        let column = usize::from(column);
        self.widths.resize(self.widths.len().max(column + 1), 0.0);
        self.widths[column] = self.widths[column].max(width.min(WIDEST_COLUMN));
    }

    /// Text that wraps within its column.
    pub fn wrap(&mut self, column: u16, text: &str, format: &Format) -> Written {
        self.sheet.write_string_with_format(self.row, column, clipped(text, 32_000), format)?;
        if text.len() as f64 > self.widths.get(usize::from(column)).unwrap_or(&0.0) - 3.0
            || text.contains('\n')
        {
            self.wrapped.push((self.row, column, clipped(text, 4000), 1.0));
        }
        Ok(())
    }

    /// Small text that explains the column under it.
    pub fn column_help(&mut self, column: u16, text: &str) -> Written {
        const SCALE: f64 = 9.0 / 11.0;
        self.sheet.write_string_with_format(
            self.row,
            column,
            text,
            &style::column_help().set_font_size(9),
        )?;
        self.wrapped.push((self.row, column, text.to_owned(), SCALE));
        Ok(())
    }

    /// Writes a header row and returns the table for its rows.
    pub fn table(&mut self, columns: &[(String, Show)]) -> Written<Table> {
        for ((header, show), column) in columns.iter().zip(0..) {
            let longest_word =
                header.split_whitespace().map(|word| word.chars().count()).max().unwrap_or(0);
            self.widen(
                column,
                (longest_word as f64 + 3.0)
                    .max(header.lines().next().map_or(0, str::len) as f64 / 2.0 + 4.0),
            );
            let format = if *show == Show::Text {
                style::header().set_align(FormatAlign::Left).set_indent(1)
            } else {
                style::header().set_align(FormatAlign::Right)
            };
            self.wrap(column, header, &format)?;
        }
        self.row += 1;
        Ok(self.headless_table(columns.iter().map(|column| column.1)))
    }

    pub fn headless_table(&self, columns: impl IntoIterator<Item = Show>) -> Table {
        let tones = |format: Format| {
            let total = format
                .clone()
                .set_bold()
                .set_border_top(FormatBorder::Thin)
                .set_background_color(style::PALE_BLUE);
            let (chosen, bad) = (
                format.clone().set_bold().set_background_color(style::PALE_GREEN),
                format.clone().set_background_color(style::PALE_RED),
            );
            [format, total, chosen, bad]
        };
        Table {
            columns: columns.into_iter().map(|show| (show, tones(show.format()))).collect(),
            first_row: self.row,
            is_sparse: false,
        }
    }

    /// Cells past the end of `data` are blank.
    pub fn add(&mut self, table: &Table, data: Vec<Datum>, tone: Tone) -> Written {
        let data = data.into_iter().chain(std::iter::repeat(Datum::Blank));
        for (((show, formats), datum), column) in table.columns.iter().zip(data).zip(0..) {
            let (row, format) = (self.row, &formats[tone as usize]);
            match datum {
                Datum::Blank if table.is_sparse && tone == Tone::Plain => {}
                Datum::Blank => _ = self.sheet.write_blank(row, column, format)?,
                Datum::Text(text) => {
                    self.widen(column, text.chars().count() as f64 * 1.05 + 3.5);
                    self.wrap(column, &text, format)?;
                }
                Datum::Number(value) => {
                    self.widen(column, show.width(value));
                    self.sheet.write_number_with_format(row, column, value, format)?;
                }
                Datum::Formula(formula, value) => {
                    self.widen(column, show.width(value));
                    self.sheet.write_formula_with_format(
                        row,
                        column,
                        Formula::new(formula).set_result(value.to_string()),
                        format,
                    )?;
                }
            }
        }
        self.row += 1;
        Ok(())
    }

    /// A whole table under its title and notes, unless it has no rows.
    pub fn listing(&mut self, listing: Listing) -> Written {
        if listing.rows.is_empty() {
            return Ok(());
        }
        if listing.title.is_empty() {
            self.skip(1)
        } else {
            self.heading(&listing.title)?
        }
        listing.notes.iter().for_each(|note| self.aside(note));
        let table = self.table(&listing.columns)?;
        listing.rows.into_iter().try_for_each(|(data, tone)| self.add(&table, data, tone))
    }

    /// Nothing from the next row on is printed.
    pub fn end_print(&mut self) {
        self.printed.get_or_insert((self.row.max(1) - 1, self.widths.len()));
    }

    /// Makes the page this many characters wide at least, for its charts.
    pub fn spread(&mut self, width: f64) {
        self.least_width = self.least_width.max(width);
    }

    /// The sum of a column of the table's rows so far.
    pub fn sum(&self, table: &Table, column: u16, value: f64) -> Datum {
        if self.row == table.first_row {
            return Datum::Number(0.0);
        }
        Datum::Formula(
            format!(
                "SUM({}:{})",
                row_col_to_cell(table.first_row, column),
                row_col_to_cell(self.row - 1, column)
            ),
            value,
        )
    }

    /// Keeps the table's header in view, on the screen and on each printed page.
    pub fn pin_header(&mut self, table: &Table) -> Written {
        self.sheet
            .set_freeze_panes(table.first_row, 0)?
            .set_repeat_rows(table.first_row - 1, table.first_row - 1)?;
        Ok(())
    }

    pub fn finish(mut self) -> Written<Worksheet> {
        self.widths.iter_mut().for_each(|width| *width = width.max(NARROWEST_COLUMN).ceil());
        let mut shown = self.printed.map_or(self.widths.len(), |printed| printed.1);
        while self.widths[..shown].iter().sum::<f64>() < self.least_width {
            let shortfall = self.least_width - self.widths.iter().sum::<f64>();
            self.widths.extend((shown == self.widths.len()).then_some(shortfall.ceil()));
            shown += 1;
        }
        if let Some((last_row, _)) = self.printed {
            self.sheet.set_print_area(0, 0, last_row, shown.max(2) as u16 - 1)?;
        }
        if self.widths.len() < 2 {
            self.widths.push(1.0);
        }
        for (&width, column) in self.widths.iter().zip(0..) {
            self.sheet.set_column_width(column, width)?;
        }
        let mut heights: BTreeMap<u32, f64> = BTreeMap::new();
        for (row, column, text, scale) in &self.wrapped {
            let lines = count_lines(text, (self.widths[usize::from(*column)] - 2.0) / scale);
            let height = heights.entry(*row).or_default();
            *height = height.max(lines as f64 * LINE_HEIGHT * scale);
        }
        for (row, height) in heights.into_iter().filter(|&(_, height)| height > LINE_HEIGHT) {
            self.sheet.set_row_height(row, (height + 2.0).min(TALLEST_ROW))?;
        }
        // Prose stops at a width that fits a screen, however wide the table under it.
        let spanned = self
            .widths
            .iter()
            .scan(0.0, |total, width| {
                Some(std::mem::replace(total, *total + width)).filter(|&before| before < 160.0)
            })
            .count()
            .min(shown)
            .max(2);
        let width: f64 = self.widths[..spanned].iter().sum();
        for (row, text, format) in &self.spans {
            self.sheet.merge_range(*row, 0, *row, spanned as u16 - 1, text, format)?;
            self.sheet.set_row_height(
                *row,
                (count_lines(text, width) as f64 * LINE_HEIGHT + 3.0).min(TALLEST_ROW),
            )?;
        }
        Ok(self.sheet)
    }
}

fn clipped(text: &str, most: usize) -> String {
    text.chars().take(most).collect()
}

/// The lines that a text takes when wrapped at whole words. Letters are a little narrower than the digits in which
/// widths are counted, which leaves the margin.
fn count_lines(text: &str, width: f64) -> usize {
    let width = width.max(1.0) as usize;
    let of_paragraph = |paragraph: &str| {
        let (mut lines, mut used) = (1, 0);
        for length in paragraph.split(' ').map(|word| word.chars().count()) {
            if used > 0 && used + length > width {
                (lines, used) = (lines + 1, 0);
            }
            lines += length.saturating_sub(1) / width;
            used += length + 1;
        }
        lines
    };
    text.lines().map(of_paragraph).sum::<usize>().max(1)
}
