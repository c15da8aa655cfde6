//! Bringing the package that docx-rs writes into line with ECMA-376, and adding what that library cannot say.

use crate::output::package;
use quick_xml::Reader;
use quick_xml::events::Event;
use std::io::{Cursor, Read};

/// Only a table's header has this height, which marks it to be repeated on each page.
pub const HEADER_HEIGHT: f32 = 301.0;

/// The order that the schema gives the children of an element. Any that is not listed comes after these.
const ORDERS: [(&str, &str); 7] = [
    ("pPr", "pStyle keepNext pageBreakBefore numPr tabs spacing ind jc outlineLvl"),
    ("rPr", "rFonts b bCs i iCs color sz szCs"),
    ("tblPr", "tblW jc tblBorders tblLayout tblCellMar"),
    ("tcPr", "tcW shd vAlign"),
    ("sectPr", "headerReference footerReference"),
    ("style", "name basedOn next qFormat pPr rPr"),
    ("settings", "zoom defaultTabStop characterSpacingControl compat"),
];

const THEME: &str = "word/theme/theme1.xml";

pub fn conformed(bytes: &[u8], language: &str) -> anyhow::Result<Vec<u8>> {
    let is_xml = |path: &str| path.ends_with(".xml") || path.ends_with("document.xml.rels");
    let mended = package::mended(bytes, is_xml, |xml| ordered(&completed(xml, language)))?;
    Ok(package::with_part(mended, THEME, &theme()?)?)
}

fn completed(xml: &str, language: &str) -> String {
    let kinds = (
        "application/vnd.openxmlformats-officedocument",
        "http://schemas.openxmlformats.org/officeDocument/2006",
    );
    let changes = [
        (
            format!("<w:trHeight w:val=\"{HEADER_HEIGHT}\" w:hRule=\"atLeast\" />"),
            "<w:tblHeader />".to_owned(),
        ),
        (
            "</w:rPr></w:rPrDefault>".into(),
            format!("<w:lang w:val=\"{language}\" /></w:rPr></w:rPrDefault>"),
        ),
        ("<w:rPr />".into(), String::new()),
        (
            "</Types>".into(),
            format!(
                "<Override PartName=\"/{THEME}\" ContentType=\"{}.theme+xml\" /></Types>",
                kinds.0
            ),
        ),
        (
            "</Relationships>".into(),
            format!(
                "<Relationship Id=\"rIdTheme\" Type=\"{}/relationships/theme\" Target=\"/{THEME}\" /></Relationships>",
                kinds.1
            ),
        ),
    ];
    changes.iter().fold(xml.to_owned(), |xml, (old, new)| xml.replace(old, new))
}

/// Office's standard theme, which an empty workbook has too.
fn theme() -> anyhow::Result<Vec<u8>> {
    let (workbook, mut theme) = (rust_xlsxwriter::Workbook::new().save_to_buffer()?, Vec::new());
    zip::ZipArchive::new(Cursor::new(workbook))?
        .by_name("xl/theme/theme1.xml")?
        .read_to_end(&mut theme)?;
    Ok(theme)
}

/// An element whose end has not been met: its start tag, and each child so far.
type Open<'a> = (&'a str, Vec<String>);

fn ordered(xml: &str) -> String {
    let (mut reader, mut open, mut from) = (Reader::from_str(xml), vec![Open::default()], 0);
    while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
        let to = reader.buffer_position() as usize;
        let text = &xml[std::mem::replace(&mut from, to)..to];
        let whole = match event {
            Event::Start(_) => {
                open.push((text, Vec::new()));
                continue;
            }
            Event::End(_) => closed(open.pop().unwrap_or_default(), text),
            _ if name(text) == "gridCol" => text.replace(" w:type=\"dxa\"", ""),
            _ => text.to_owned(),
        };
        if let Some((_, siblings)) = open.last_mut() {
            siblings.push(whole);
        }
    }
    open.into_iter().flat_map(|element| element.1).collect()
}

fn closed((start, mut children): Open, end: &str) -> String {
    if let Some((_, order)) = ORDERS.iter().find(|order| order.0 == name(start)) {
        children.sort_by_key(|child| {
            order.split(' ').position(|known| known == name(child)).unwrap_or(usize::MAX)
        });
    }
    [start, &children.concat(), end].concat()
}

/// Of the element with which a text starts, if it is one of Word's.
fn name(xml: &str) -> &str {
    xml.strip_prefix("<w:").and_then(|rest| rest.split([' ', '>', '/']).next()).unwrap_or_default()
}
