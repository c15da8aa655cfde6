//! Sheets as a DXF file of release 12, which every CAD program opens. A unit is a millimetre of paper.

use super::picture::dashes;
use super::{Drawing, Mark, Pen, Spot};
use crate::output::figures::Dash;
use crate::output::style;
use crate::text::Language;
use dxf::entities::{Entity, EntityType, Polyline, Text, Vertex};
use dxf::tables::{Layer, LineType, Style};
use dxf::{Color, DxfError, Point};

/// Between two sheets.
const GAP: f64 = 30.0;
const FONT: &str = "ADUCTA";
const LINE_TYPES: [(Dash, &str); 4] = [
    (Dash::Solid, "CONTINUOUS"),
    (Dash::Dashed, "DASHED"),
    (Dash::Dotted, "DOTTED"),
    (Dash::Chain, "DASHDOT"),
];

/// A row of sheets for each line.
pub fn write(lines: &[Vec<Drawing>], language: Language) -> Result<Vec<u8>, DxfError> {
    let mut file = dxf::Drawing::new();
    (file.header.version, file.header.handles_enabled) = (dxf::enums::AcadVersion::R12, false);
    file.add_style(Style {
        name: FONT.into(),
        primary_font_file_name: "arial.ttf".into(),
        ..Style::default()
    });
    for (dash, name) in &LINE_TYPES[1..] {
        let lengths = Vec::from_iter(
            dashes(*dash)
                .iter()
                .zip([1.0, -1.0].into_iter().cycle())
                .map(|(length, sign)| length * sign),
        );
        let (element_count, total_pattern_length) =
            (lengths.len() as i32, dashes(*dash).iter().sum());
        file.add_line_type(LineType {
            name: (*name).into(),
            alignment_code: 'A' as i32,
            element_count,
            total_pattern_length,
            dash_dot_space_lengths: lengths,
            ..LineType::default()
        });
    }
    let mut corner: Spot = (0.0, 0.0);
    for (row, sheets) in lines.iter().enumerate() {
        for (column, sheet) in sheets.iter().enumerate() {
            let origin =
                (column as f64 * (sheet.size.0 + GAP), -(row as f64) * (sheet.size.1 + GAP));
            sheet.marks.iter().for_each(|(pen, mark)| add(&mut file, pen, mark, origin, language));
            corner = (corner.0.max(origin.0 + sheet.size.0), origin.1);
        }
    }
    let size = lines.iter().flatten().next().map_or((0.0, 0.0), |sheet| sheet.size);
    (file.header.minimum_drawing_extents, file.header.maximum_drawing_extents) =
        (Point::new(0.0, corner.1, 0.0), Point::new(corner.0, size.1, 0.0));
    for view in file.view_ports_mut() {
        (view.view_center, view.view_height) =
            (Point::new(size.0 / 2.0, size.1 / 2.0, 0.0), 1.1 * size.1);
    }
    let mut bytes = Vec::new();
    file.save(&mut bytes)?;
    Ok(with_plain_accents(&as_release_12(&bytes)))
}

/// The library writes subclass markers, group 100, though release 12 has none and readers stumble on them. It leaves out
/// the code page.
fn as_release_12(file: &[u8]) -> Vec<u8> {
    let lines: Vec<&[u8]> = file.split_inclusive(|&byte| byte == b'\n').collect();
    let mut pairs: Vec<Vec<u8>> =
        lines.chunks(2).filter(|pair| pair[0].trim_ascii() != b"100").map(<[_]>::concat).collect();
    // After the start of the header, and the version.
    pairs.insert(4, b"  9\r\n$DWGCODEPAGE\r\n  3\r\nANSI_1252\r\n".to_vec());
    pairs.concat()
}

/// The library escapes every accent, as in `\U+00F1`, which not all viewers undo. The file's code page has most of them.
fn with_plain_accents(mut file: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(file.len());
    while let [first, rest @ ..] = file {
        let digits =
            file.strip_prefix(b"\\U+00").and_then(|digits| str::from_utf8(digits.get(..2)?).ok());
        let accent = digits
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
            .filter(|&code| code >= 0xA0);
        plain.push(accent.unwrap_or(*first));
        file = if accent.is_some() { &file[7..] } else { rest };
    }
    plain
}

fn add(file: &mut dxf::Drawing, pen: &Pen, mark: &Mark, origin: Spot, language: Language) {
    let layer = pen.layer.get(language).to_owned();
    if file.layers().all(|known| known.name != layer) {
        let colors = [
            (style::RED, 1),
            (style::GREEN, 3),
            (style::BLUE, 5),
            (style::PURPLE, 6),
            (style::GREY, 8),
            (style::RULE, 9),
            (style::AMBER, 30),
            (style::BROWN, 34),
        ];
        let color = Color::from_index(
            colors.iter().find(|color| color.0 == pen.color).map_or(7, |color| color.1),
        );
        file.add_layer(Layer {
            name: layer.clone(),
            color,
            line_type_name: LINE_TYPES[pen.dash as usize].1.into(),
            ..Layer::default()
        });
    }
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0;
    let point =
        |spot: Spot| Point::new(rounded(origin.0 + spot.0), rounded(origin.1 + spot.1), 0.0);
    let mut entity = Entity::new(match mark {
        Mark::Line(points) | Mark::Symbol(points) => {
            let mut line = Polyline::default();
            line.set_is_closed(matches!(mark, Mark::Symbol(_)));
            line.set_is_line_type_pattern_generated_continuously(true);
            points.iter().for_each(|&spot| line.add_vertex(file, Vertex::new(point(spot))));
            EntityType::Polyline(line)
        }
        Mark::Text { at, text, height, is_upright } => EntityType::Text(Text {
            location: point(*at),
            text_height: *height,
            value: literal(text),
            rotation: if *is_upright { 90.0 } else { 0.0 },
            relative_x_scale_factor: 0.9,
            text_style_name: FONT.into(),
            ..Text::default()
        }),
    });
    entity.common.layer = layer;
    file.add_entity(entity);
}

/// Text that CAD shows as it is. Its codes start with %%, %< or a backslash, so a space parts them.
fn literal(text: &str) -> String {
    let (mut literal, mut previous) = (String::new(), ' ');
    for letter in text.chars().map(|letter| if u32::from(letter) > 0xFFFF { '?' } else { letter }) {
        literal.extend(
            (previous == '\\' || (previous == '%' && matches!(letter, '%' | '<')))
                .then_some(' ')
                .into_iter()
                .chain([letter]),
        );
        previous = letter;
    }
    literal
}
