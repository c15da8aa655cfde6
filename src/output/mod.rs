//! Everything that is written: the result workbook, the template, the list of problems, JSON and EPANET.

pub mod epanet;
pub mod file;
mod input_sheets;
pub mod json;
mod page;
pub mod problems;
pub mod result;
mod style;

use crate::input::inputs::Inputs;
use crate::text::Text;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError};

pub type Written<T = ()> = Result<T, XlsxError>;

/// The five input sheets, under a few lines of instructions and an optional remark on the values in them.
pub fn template(inputs: &Inputs, remark: Option<&Text>) -> Written<Vec<u8>> {
    workbook(input_sheets::write(inputs, remark)?.0)
}

/// The same sheets always give the same bytes, since the date of creation is fixed.
fn workbook(sheets: Vec<Worksheet>) -> Written<Vec<u8>> {
    let mut book = Workbook::new();
    book.set_properties(
        &DocProperties::new().set_author("aducta").set_creation_datetime(&ExcelDateTime::from_ymd(2026, 1, 1)?),
    );
    for sheet in sheets {
        book.push_worksheet(sheet);
    }
    book.save_to_buffer()
}
