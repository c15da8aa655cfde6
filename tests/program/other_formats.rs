//! The least writers of ods, xls and xlsb that the formats' specifications allow.

use crate::book::{Book, Cell, Sheet};
use std::io::{Cursor, Read, Write};
use zip::write::SimpleFileOptions;

pub fn zipped(parts: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn edit_part(bytes: &[u8], path: &str, edit: impl Fn(&str) -> String) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    zipped((0..count).map(|index| {
        let mut part = archive.by_index(index).unwrap();
        let mut content = String::new();
        part.read_to_string(&mut content).unwrap();
        let name = part.name().unwrap().to_string();
        let content = if name == path { edit(&content) } else { content };
        (name, content.into_bytes())
    }))
}

pub fn compound_file(name: &str, content: &[u8]) -> Vec<u8> {
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream(name).unwrap().write_all(content).unwrap();
    file.flush().unwrap();
    file.into_inner().into_inner()
}

pub fn ods(book: &Book) -> Vec<u8> {
    let cell = |cell: &Cell| match cell {
        Cell::Number(value) => {
            format!(r#"<table:table-cell office:value-type="float" office:value="{value}"/>"#)
        }
        Cell::Shown(value, _) => {
            format!(r#"<table:table-cell office:value-type="percentage" office:value="{value}"/>"#)
        }
        Cell::Text(text) => format!(
            r#"<table:table-cell office:value-type="string"><office:annotation><text:p>9</text:p></office:annotation><text:p>{text}</text:p></table:table-cell>"#
        ),
        _ => "<table:table-cell/>".to_owned(),
    };
    let table = |sheet: &Sheet| {
        let row = |(cells, row): (&Vec<Cell>, u32)| {
            let visibility = if sheet.hidden.contains(&row) { "collapse" } else { "visible" };
            format!(
                r#"<table:table-row table:visibility="{visibility}">{}</table:table-row>"#,
                cells.iter().map(cell).collect::<String>()
            )
        };
        // A stray cell in the far corner, as a few bytes.
        let corner = format!(
            r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row><table:table-row><table:table-cell table:number-columns-repeated="16000"/>{}</table:table-row>"#,
            cell(&"x".into())
        );
        format!(
            r#"<table:table table:name="{}">{}{corner}</table:table>"#,
            sheet.name,
            sheet.rows.iter().zip(0..).map(row).collect::<String>()
        )
    };
    let content = format!(
        "<office:document-content><office:spreadsheet>{}</office:spreadsheet></office:document-content>",
        book.0.iter().map(table).collect::<String>()
    );
    zipped([
        ("mimetype".into(), b"application/vnd.oasis.opendocument.spreadsheet".to_vec()),
        ("content.xml".into(), content.into_bytes()),
    ])
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Style 0 is General, and style 1 the built-in percentage.
const FORMAT_IDS: [u16; 2] = [0, 10];

fn number_and_style(cell: &Cell) -> Option<(f64, u16)> {
    match cell {
        Cell::Number(value) => Some((*value, 0)),
        Cell::Shown(value, _) => Some((*value, 1)),
        _ => None,
    }
}

pub fn xls(book: &Book) -> Vec<u8> {
    let record = |kind: u16, data: &[u8]| [&shorts(&[kind, data.len() as u16]), data].concat();
    let begin = |kind: u16| record(0x809, &shorts(&[0x600, kind, 0, 0, 0, 0, 0, 0]));
    let sheet = |sheet: &Sheet| {
        let hidden = sheet
            .hidden
            .iter()
            .map(|&row| record(0x208, &shorts(&[row as u16, 0, 0, 255, 0, 0, 0x120, 0])));
        let cells = sheet.cells().map(|(row, column, cell)| match (cell, number_and_style(cell)) {
            (_, Some((value, style))) => record(
                0x203,
                &[shorts(&[row as u16, column, style]), value.to_le_bytes().to_vec()].concat(),
            ),
            (Cell::Text(text), _) => record(
                0x204,
                &[
                    shorts(&[row as u16, column, 0, text.chars().count() as u16]),
                    vec![1],
                    utf16(text),
                ]
                .concat(),
            ),
            _ => Vec::new(),
        });
        [begin(0x10)]
            .into_iter()
            .chain(hidden)
            .chain(cells)
            .chain([record(0x0A, &[])])
            .flatten()
            .collect::<Vec<u8>>()
    };
    let sheets: Vec<Vec<u8>> = book.0.iter().map(sheet).collect();
    let globals = |mut start: usize| {
        let mut stream = [begin(5), record(0x42, &shorts(&[1200]))].concat();
        stream.extend(
            FORMAT_IDS
                .iter()
                .flat_map(|&id| record(0xE0, &shorts(&[0, id, 0, 0, 0, 0, 0, 0, 0, 0]))),
        );
        for (sheet, content) in book.0.iter().zip(&sheets) {
            stream.extend(record(
                0x85,
                &[
                    &(start as u32).to_le_bytes()[..],
                    &[0, 0, sheet.name.len() as u8, 1],
                    &utf16(&sheet.name),
                ]
                .concat(),
            ));
            start += content.len();
        }
        [stream, record(0x0A, &[])].concat()
    };
    let mut stream = [globals(globals(0).len()), sheets.concat()].concat();
    stream.resize(stream.len().max(4096), 0);
    compound_file("Workbook", &stream)
}

pub fn xlsb(book: &Book) -> Vec<u8> {
    let varint = |value: usize| {
        if value < 128 { vec![value as u8] } else { vec![value as u8 | 0x80, (value >> 7) as u8] }
    };
    let record = |kind: usize, data: &[u8]| [&varint(kind), &varint(data.len()), data].concat();
    let longs =
        |values: &[u32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let string = |text: &str| [longs(&[text.chars().count() as u32]), utf16(text)].concat();
    let mut workbook = [record(131, &[]), record(143, &[])].concat();
    let mut relationships = String::new();
    let mut parts = Vec::new();
    for (sheet, number) in book.0.iter().zip(1..) {
        workbook.extend(record(
            156,
            &[longs(&[0, number]), string(&format!("rId{number}")), string(&sheet.name)].concat(),
        ));
        relationships += &format!(
            r#"<Relationship Id="rId{number}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet{number}.bin"/>"#
        );
        let mut part =
            [record(129, &[]), record(148, &longs(&[0, 20, 0, 20])), record(145, &[])].concat();
        for (row, column, cell) in sheet.cells() {
            part.extend(record(
                0,
                &[
                    longs(&[row, 0]),
                    vec![0, 1, 0, if sheet.hidden.contains(&row) { 0x10 } else { 0 }, 0],
                    longs(&[0]),
                ]
                .concat(),
            ));
            part.extend(match (cell, number_and_style(cell)) {
                (_, Some((value, style))) => record(
                    5,
                    &[longs(&[column.into(), style.into()]), value.to_le_bytes().to_vec()].concat(),
                ),
                (Cell::Text(text), _) => {
                    record(6, &[longs(&[column.into(), 0]), string(text)].concat())
                }
                _ => Vec::new(),
            });
        }
        parts.push((
            format!("xl/worksheets/sheet{number}.bin"),
            [part, record(146, &[]), record(130, &[])].concat(),
        ));
    }
    let styles = FORMAT_IDS.map(|id| record(47, &shorts(&[0, id, 0, 0, 0, 0, 0, 0]))).concat();
    let root = r#"<Relationships><Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.bin"/></Relationships>"#;
    parts.extend([
        ("_rels/.rels".into(), root.into()),
        (
            "xl/workbook.bin".into(),
            [workbook, record(144, &[]), record(157, &[0; 26]), record(132, &[])].concat(),
        ),
        (
            "xl/_rels/workbook.bin.rels".into(),
            format!("<Relationships>{relationships}</Relationships>").into_bytes(),
        ),
        (
            "xl/styles.bin".into(),
            [
                record(278, &[]),
                record(617, &longs(&[2])),
                styles,
                record(618, &[]),
                record(279, &[]),
            ]
            .concat(),
        ),
    ]);
    zipped(parts)
}
