//! The look of every sheet.

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder};

pub const NAVY: Color = Color::RGB(0x1F3864);
pub const BLUE: Color = Color::RGB(0x1565C0);
pub const RED: Color = Color::RGB(0xC62828);
pub const AMBER: Color = Color::RGB(0xE08A00);
pub const GREEN: Color = Color::RGB(0x2E7D32);
pub const BROWN: Color = Color::RGB(0x795548);
pub const PURPLE: Color = Color::RGB(0x6A1B9A);
pub const GREY: Color = Color::RGB(0x595959);
pub const RULE: Color = Color::RGB(0xD9D9D9);
pub const PALE_BLUE: Color = Color::RGB(0xDDEBF7);
pub const PALE_GREEN: Color = Color::RGB(0xE2F0D9);
pub const PALE_AMBER: Color = Color::RGB(0xFFD98A);
pub const PALE_RED: Color = Color::RGB(0xFBE0DD);
/// The colour of a cell that must be filled in.
pub const REQUIRED: Color = Color::RGB(0xFFE699);
/// The colour of a cell that may be left blank.
pub const OPTIONAL: Color = Color::RGB(0xFFFBEB);

pub fn title() -> Format {
    Format::new()
        .set_bold()
        .set_font_size(16)
        .set_font_color(NAVY)
        .set_align(FormatAlign::VerticalCenter)
}

pub fn heading() -> Format {
    Format::new().set_bold().set_font_size(12).set_font_color(NAVY)
}

pub fn prose() -> Format {
    Format::new().set_text_wrap().set_align(FormatAlign::Top)
}

pub fn aside() -> Format {
    prose().set_font_color(GREY)
}

pub fn column_help() -> Format {
    aside()
        .set_align(FormatAlign::Bottom)
        .set_align(FormatAlign::Center)
        .set_border_right(FormatBorder::Thin)
        .set_border_right_color(RULE)
}

pub fn banner(fill: Color) -> Format {
    Format::new()
        .set_bold()
        .set_text_wrap()
        .set_background_color(fill)
        .set_align(FormatAlign::VerticalCenter)
}

pub fn header() -> Format {
    Format::new()
        .set_bold()
        .set_font_color(Color::White)
        .set_background_color(NAVY)
        .set_border_right(FormatBorder::Thin)
        .set_border_right_color(Color::White)
        .set_text_wrap()
        .set_align(FormatAlign::VerticalCenter)
}

pub fn cell() -> Format {
    Format::new()
        .set_border_bottom(FormatBorder::Thin)
        .set_border_bottom_color(RULE)
        .set_align(FormatAlign::VerticalCenter)
}

pub fn to_fill(fill: Color) -> Format {
    Format::new()
        .set_border(FormatBorder::Thin)
        .set_border_color(RULE)
        .set_background_color(fill)
        .set_align(FormatAlign::VerticalCenter)
}
