//! Mending parts of an Office file where its library strays from ECMA-376.

use std::io::{self, Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// The same archive with `mend` applied to the parts that are `chosen` by their path.
pub fn mended(
    bytes: &[u8],
    chosen: fn(&str) -> bool,
    mend: impl Fn(&str) -> String,
) -> io::Result<Vec<u8>> {
    let (mut archive, mut copy) =
        (ZipArchive::new(Cursor::new(bytes))?, ZipWriter::new(Cursor::new(Vec::new())));
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        let path = String::from_utf8_lossy(part.name_raw()).into_owned();
        if chosen(&path) {
            let mut xml = String::new();
            part.read_to_string(&mut xml)?;
            copy.start_file(path, SimpleFileOptions::DEFAULT.compression_level(Some(2)))?;
            copy.write_all(mend(&xml).as_bytes())?;
        } else {
            copy.raw_copy_file(part)?;
        }
    }
    Ok(copy.finish()?.into_inner())
}

/// rust_xlsxwriter 0.106 writes a scatter series' marker ahead of its line, and the schema wants it after.
pub fn line_before_marker(chart: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(chart.len()), chart);
    while let Some((before, marker, after)) = element(rest, "<c:marker>", "</c:marker>") {
        let line = after
            .starts_with("<c:spPr>")
            .then(|| element(after, "<c:spPr>", "</c:spPr>"))
            .flatten();
        mended.extend([before, line.map_or("", |line| line.1), marker]);
        rest = line.map_or(after, |line| line.2);
    }
    mended + rest
}

/// The same archive with one more part.
pub fn with_part(bytes: Vec<u8>, path: &str, content: &[u8]) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new_append(Cursor::new(bytes))?;
    archive.start_file(path, SimpleFileOptions::DEFAULT)?;
    archive.write_all(content)?;
    Ok(archive.finish()?.into_inner())
}

/// The text before the first such element, the element, and the text after it.
fn element<'a>(xml: &'a str, open: &str, close: &str) -> Option<(&'a str, &'a str, &'a str)> {
    let (before, rest) = xml.split_at(xml.find(open)?);
    let (element, after) = rest.split_at(rest.find(close)? + close.len());
    Some((before, element, after))
}
