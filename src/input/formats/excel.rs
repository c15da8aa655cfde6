//! Excel's three formats, through calamine. Sheets are streamed where it can, since its ranges are dense.

use super::marks::Look;
use super::package::Package;
use super::{Budget, FileError, binary, xlsx};
use crate::input::book::{Cell, Sheet};
use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb, Xlsx};
use std::io::{Cursor, Read, Seek};

/// An xls workbook loads whole and is then copied, at 64 bytes in all for each cell of its used ranges.
const MAX_XLS_CELLS: usize = 14_000_000;

fn cell(data: &Data, look: &Look) -> Option<Cell> {
    match data {
        Data::Empty => None,
        Data::Int(value) => Some(look.cell(*value as f64)),
        Data::Float(value) => Some(look.cell(*value)),
        // calamine takes some formats with a unit for dates.
        Data::DateTime(value) => Some(look.cell(value.as_f64())),
        Data::DateTimeIso(_) | Data::DurationIso(_) => Some(Cell::Date),
        Data::String(text) => Cell::from_text(text),
        Data::Bool(value) => Some(Cell::Bool(*value)),
        Data::Error(error) => Some(Cell::Error(error.to_string().into())),
    }
}

/// The worksheets, still empty, with their places among all the sheets.
fn worksheets<R: Read + Seek>(
    book: &impl Reader<R>,
    wanted: &dyn Fn(&str) -> bool,
) -> Vec<(usize, Sheet)> {
    let sheets = book.sheets_metadata().iter().enumerate();
    sheets
        .filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet)
        .map(|(place, sheet)| {
            (
                place,
                Sheet {
                    hidden: sheet.visible != SheetVisible::Visible,
                    is_skipped: !wanted(&sheet.name),
                    ..Sheet::new(&sheet.name)
                },
            )
        })
        .collect()
}

pub fn read_xlsx(
    bytes: &[u8],
    package: &mut Package,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Sheet>, FileError> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(FileError::damaged)?;
    let (sheets, index, mut budget) =
        (worksheets(&book, wanted), xlsx::index(package)?, Budget::default());
    let read = |(_, mut sheet): (usize, Sheet)| {
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(FileError::damaged)?;
        let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
        let looks: Vec<Look> = formats
            .map(|format| {
                format.map_or(Look::Plain, |format| {
                    Look::of(format.format_id, Some(&format.format_code))
                })
            })
            .collect();
        let path = index
            .paths
            .get(&sheet.name)
            .ok_or_else(|| FileError::damaged("a sheet has no part"))?;
        let marks = xlsx::marks(package.part(path)?, index.never_calculated)?;
        let mut uncalculated = marks.uncalculated.iter().copied().peekable();
        while let Some((found, style)) =
            cells.next_cell_with_style_id().map_err(FileError::damaged)?
        {
            let (row, column) = found.get_position();
            if let Some(cell) =
                cell(&found.get_value().clone().into(), looks.get(style).unwrap_or(&Look::Plain))
            {
                budget.place(&mut sheet, row, column, cell)?;
            }
            while let Some((row, column)) = uncalculated.next_if(|&place| place <= (row, column)) {
                budget.place(&mut sheet, row, column, Cell::Uncalculated)?;
            }
        }
        uncalculated.try_for_each(|(row, column)| {
            budget.place(&mut sheet, row, column, Cell::Uncalculated)
        })?;
        marks.apply(&mut sheet);
        Ok(sheet)
    };
    read_wanted(sheets, read)
}

pub fn read_xlsb(
    bytes: &[u8],
    package: &mut Package,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Sheet>, FileError> {
    let mut book = Xlsb::new(Cursor::new(bytes)).map_err(FileError::damaged)?;
    let targets = package.relationships("xl/_rels/workbook.bin.rels")?;
    let ids = binary::xlsb_sheets(&package.bytes("xl/workbook.bin")?);
    let looks = binary::xlsb_styles(&package.bytes("xl/styles.bin").unwrap_or_default());
    let (sheets, mut budget) = (worksheets(&book, wanted), Budget::default());
    let read = |(_, mut sheet): (usize, Sheet)| {
        let path = ids
            .get(&sheet.name)
            .and_then(|id| targets.get(id))
            .ok_or_else(|| FileError::damaged("a sheet has no part"))?;
        let marks = binary::xlsb_marks(&package.bytes(path)?, &looks);
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(FileError::damaged)?;
        while let Some(found) = cells.next_cell().map_err(FileError::damaged)? {
            let (row, column) = found.get_position();
            if let Some(cell) = cell(&found.get_value().clone().into(), marks.look(row, column)) {
                budget.place(&mut sheet, row, column, cell)?;
            }
        }
        marks.apply(&mut sheet);
        Ok(sheet)
    };
    read_wanted(sheets, read)
}

pub fn read_xls(bytes: &[u8], wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(FileError::damaged)?;
    if container.is_stream("EncryptedPackage") || container.is_stream("EncryptionInfo") {
        return Err(FileError::Password);
    }
    if container.is_stream("Book") && !container.is_stream("Workbook") {
        return Err(FileError::Excel95);
    }
    let mut stream = Vec::new();
    let workbook = container.open_stream("Workbook").map_err(|_| FileError::NotASpreadsheet)?;
    workbook.take(bytes.len() as u64).read_to_end(&mut stream).map_err(FileError::damaged)?;
    if binary::xls_has_password(&stream) {
        return Err(FileError::Password);
    }
    let scanned = binary::xls_marks(&stream);
    if scanned.iter().map(|sheet| sheet.extent).sum::<usize>() > MAX_XLS_CELLS {
        return Err(FileError::TooManyCells);
    }
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    let mut book =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::Password => FileError::Password,
            other => FileError::damaged(other),
        })?;
    let (sheets, mut budget) = (worksheets(&book, wanted), Budget::default());
    let read = |(place, mut sheet): (usize, Sheet)| {
        let marks =
            &scanned.get(place).ok_or_else(|| FileError::damaged("a sheet is missing"))?.marks;
        let range = book.worksheet_range(&sheet.name).map_err(FileError::damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for &(row, column) in
            marks.uncalculated.iter().filter(|_| !scanned.iter().any(|sheet| sheet.has_results))
        {
            budget.place(&mut sheet, row, column, Cell::Uncalculated)?;
        }
        for (row, column, data) in range.used_cells() {
            let (row, column) = (top + row as u32, left + column as u32);
            if let Some(cell) = cell(data, marks.look(row, column)) {
                budget.place(&mut sheet, row, column, cell)?;
            }
        }
        marks.apply(&mut sheet);
        Ok(sheet)
    };
    read_wanted(sheets, read)
}

fn read_wanted(
    sheets: Vec<(usize, Sheet)>,
    mut read: impl FnMut((usize, Sheet)) -> Result<Sheet, FileError>,
) -> Result<Vec<Sheet>, FileError> {
    sheets
        .into_iter()
        .map(|(place, sheet)| if sheet.is_skipped { Ok(sheet) } else { read((place, sheet)) })
        .collect()
}
