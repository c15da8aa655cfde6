//! The one patch that we make to a library's output: the order of two elements in a chart.
//!
//! rust_xlsxwriter 0.106 writes a scatter series' marker ahead of its line. The schema of ECMA-376
//! wants the line first, so a validator refuses the chart.

use std::io::{self, Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// A low level of compression, which is quick and does nearly as well as the highest on XML.
const COMPRESSION_LEVEL: i64 = 2;

/// The same workbook, with every chart in the order that the schema wants.
pub fn with_charts_mended(workbook: &[u8]) -> io::Result<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(workbook))?;
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::DEFAULT.compression_level(Some(COMPRESSION_LEVEL));
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        let path = String::from_utf8_lossy(part.name_raw()).into_owned();
        if path.starts_with("xl/charts/chart") {
            let mut chart = String::new();
            part.read_to_string(&mut chart)?;
            copy.start_file(path, options)?;
            copy.write_all(line_before_marker(&chart).as_bytes())?;
        } else {
            copy.raw_copy_file(part)?;
        }
    }
    Ok(copy.finish()?.into_inner())
}

/// Swaps each marker with the line's properties, `c:spPr`, if those come straight after it.
fn line_before_marker(chart: &str) -> String {
    let mut mended = String::with_capacity(chart.len());
    let mut rest = chart;
    while let Some(marker) = first_element(rest, "c:marker") {
        mended.push_str(marker.before);
        rest = marker.after;
        if rest.starts_with("<c:spPr>")
            && let Some(line) = first_element(rest, "c:spPr")
        {
            mended.push_str(line.element);
            rest = line.after;
        }
        mended.push_str(marker.element);
    }
    mended + rest
}

/// A text, cut on each side of one element.
struct Cut<'a> {
    before: &'a str,
    element: &'a str,
    after: &'a str,
}

/// Finds the first element that has this name, no attributes and an end tag.
fn first_element<'a>(xml: &'a str, name: &str) -> Option<Cut<'a>> {
    let end_tag = format!("</{name}>");
    let (before, rest) = xml.split_at(xml.find(&format!("<{name}>"))?);
    let (element, after) = rest.split_at(rest.find(&end_tag)? + end_tag.len());
    Some(Cut { before, element, after })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rust_xlsxwriter::{Chart, ChartLine, ChartMarker, ChartType, Workbook};

    fn part(workbook: &[u8], path: &str) -> String {
        let mut archive = ZipArchive::new(Cursor::new(workbook)).unwrap();
        io::read_to_string(archive.by_name(path).unwrap()).unwrap()
    }

    #[test]
    fn only_a_line_straight_after_a_marker_is_moved() {
        let marker = "<c:marker><c:spPr>fill</c:spPr></c:marker>";
        let line = "<c:spPr>line</c:spPr>";
        assert_eq!(
            line_before_marker(&format!("a{marker}{line}b{marker}{line}c")),
            format!("a{line}{marker}b{line}{marker}c")
        );
        let in_order = format!("{line}{marker}<c:xVal/>{line}<c:marker val=\"1\"/>{line}");
        assert_eq!(line_before_marker(&in_order), in_order);
    }

    #[test]
    fn the_librarys_chart_needs_the_patch_and_nothing_else_is_changed() {
        let mut chart = Chart::new(ChartType::ScatterStraight);
        chart
            .add_series()
            .set_categories("Sheet1!$A$1:$A$2")
            .set_values("Sheet1!$B$1:$B$2")
            .set_format(ChartLine::new().set_width(2.0))
            .set_marker(ChartMarker::new().set_none());
        let mut book = Workbook::new();
        book.add_worksheet().insert_chart(0, 0, &chart).unwrap();
        let written = book.save_to_buffer().unwrap();
        let mended = with_charts_mended(&written).unwrap();

        let chart = "xl/charts/chart1.xml";
        assert!(
            part(&written, chart).contains("</c:marker><c:spPr>"),
            "rust_xlsxwriter writes the order of the schema, so this patch can go"
        );
        assert!(part(&mended, chart).contains("</c:spPr><c:marker>"));
        assert_eq!(part(&mended, chart).len(), part(&written, chart).len());
        let sheet = "xl/worksheets/sheet1.xml";
        assert_eq!(part(&mended, sheet), part(&written, sheet));
    }
}
