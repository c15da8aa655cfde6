//! Excel's three formats, through calamine. Where it can stream a sheet we do, because its ranges
//! take memory for every blank cell too.

use super::marks::{Look, Position};
use super::memory::CellMemory;
use super::package::Package;
use super::{FileError, xls, xlsb, xlsx};
use crate::input::book::{Cell, Sheet};
use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb, Xlsx};
use std::io::{Cursor, Read, Seek};

/// calamine loads an xls workbook whole and we then copy it, which takes 64 bytes for each cell of
/// its used ranges.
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

/// A worksheet whose cells are yet to be read.
struct Listed {
    /// Its place among all the workbook's sheets, charts included.
    place: usize,
    sheet: Sheet,
}

fn worksheets<R: Read + Seek>(book: &impl Reader<R>, wanted: &dyn Fn(&str) -> bool) -> Vec<Listed> {
    let mut listed = Vec::new();
    for (place, about) in book.sheets_metadata().iter().enumerate() {
        if about.typ == SheetType::WorkSheet {
            let mut sheet = Sheet::new(&about.name);
            sheet.hidden = about.visible != SheetVisible::Visible;
            sheet.is_skipped = !wanted(&about.name);
            listed.push(Listed { place, sheet });
        }
    }
    listed
}

/// Calls `fill` with each sheet that is wanted, and with its place.
fn fill_wanted(
    listed: Vec<Listed>,
    mut fill: impl FnMut(&mut Sheet, usize) -> Result<(), FileError>,
) -> Result<Vec<Sheet>, FileError> {
    let mut sheets = Vec::new();
    for Listed { place, mut sheet } in listed {
        if !sheet.is_skipped {
            fill(&mut sheet, place)?;
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn no_part() -> FileError {
    FileError::damaged("a sheet has no part")
}

pub fn read_xlsx(
    bytes: &[u8],
    package: &mut Package,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Sheet>, FileError> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(FileError::damaged)?;
    let listed = worksheets(&book, wanted);
    let index = xlsx::index(package)?;
    let mut memory = CellMemory::default();
    fill_wanted(listed, |sheet, _| {
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(FileError::damaged)?;
        let mut looks = Vec::new();
        for style in cells.styles() {
            looks.push(match &style.number_format {
                Some(format) => Look::of(format.format_id, Some(&format.format_code)),
                None => Look::Plain,
            });
        }
        let path = index.paths.get(&sheet.name).ok_or_else(no_part)?;
        let marks = xlsx::marks(package.part(path)?, index.never_calculated)?;

        // The uncalculated cells are merged in as we pass them, so that all are placed in order.
        let mut uncalculated = marks.uncalculated.iter().copied().peekable();
        while let Some((found, style)) =
            cells.next_cell_with_style_id().map_err(FileError::damaged)?
        {
            let (row, column) = found.get_position();
            let position = Position { row, column };
            let look = looks.get(style).unwrap_or(&Look::Plain);
            if let Some(cell) = cell(&found.get_value().clone().into(), look) {
                memory.place(sheet, position, cell)?;
            }
            while let Some(passed) = uncalculated.next_if(|&next| next <= position) {
                memory.place(sheet, passed, Cell::Uncalculated)?;
            }
        }
        for position in uncalculated {
            memory.place(sheet, position, Cell::Uncalculated)?;
        }
        marks.apply(sheet);
        Ok(())
    })
}

pub fn read_xlsb(
    bytes: &[u8],
    package: &mut Package,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Vec<Sheet>, FileError> {
    let mut book = Xlsb::new(Cursor::new(bytes)).map_err(FileError::damaged)?;
    let targets = package.relationships("xl/_rels/workbook.bin.rels")?;
    let ids = xlsb::relationship_ids(&package.bytes("xl/workbook.bin")?);
    let looks = xlsb::looks(&package.bytes("xl/styles.bin").unwrap_or_default());
    let mut memory = CellMemory::default();
    fill_wanted(worksheets(&book, wanted), |sheet, _| {
        let path = ids.get(&sheet.name).and_then(|id| targets.get(id)).ok_or_else(no_part)?;
        let marks = xlsb::marks(&package.bytes(path)?, &looks);
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(FileError::damaged)?;
        while let Some(found) = cells.next_cell().map_err(FileError::damaged)? {
            let (row, column) = found.get_position();
            let position = Position { row, column };
            if let Some(cell) = cell(&found.get_value().clone().into(), marks.look(position)) {
                memory.place(sheet, position, cell)?;
            }
        }
        marks.apply(sheet);
        Ok(())
    })
}

pub fn read_xls(bytes: &[u8], wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let scanned = xls::sheets(&workbook_stream(bytes)?);
    if scanned.iter().map(|sheet| sheet.extent).sum::<usize>() > MAX_XLS_CELLS {
        return Err(FileError::TooManyCells);
    }
    let was_calculated = scanned.iter().any(|sheet| sheet.has_results);

    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    let mut book = match Xls::new_with_options(Cursor::new(bytes), options) {
        Ok(book) => book,
        Err(XlsError::Password) => return Err(FileError::Password),
        Err(other) => return Err(FileError::damaged(other)),
    };
    let mut memory = CellMemory::default();
    fill_wanted(worksheets(&book, wanted), |sheet, place| {
        let Some(xls::Scanned { marks, .. }) = scanned.get(place) else {
            return Err(FileError::damaged("a sheet is missing"));
        };
        let range = book.worksheet_range(&sheet.name).map_err(FileError::damaged)?;
        if !was_calculated {
            for &position in &marks.uncalculated {
                memory.place(sheet, position, Cell::Uncalculated)?;
            }
        }
        let (top, left) = range.start().unwrap_or_default();
        for (down, across, data) in range.used_cells() {
            let position = Position { row: top + down as u32, column: left + across as u32 };
            if let Some(cell) = cell(data, marks.look(position)) {
                memory.place(sheet, position, cell)?;
            }
        }
        marks.apply(sheet);
        Ok(())
    })
}

/// The records of an xls workbook, out of its container. An encrypted xlsx has the same container.
fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, FileError> {
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(FileError::damaged)?;
    if container.is_stream("EncryptedPackage") || container.is_stream("EncryptionInfo") {
        return Err(FileError::Password);
    }
    if container.is_stream("Book") && !container.is_stream("Workbook") {
        return Err(FileError::Excel95);
    }
    let mut stream = Vec::new();
    let workbook = container.open_stream("Workbook").map_err(|_| FileError::NotASpreadsheet)?;
    // A damaged container can loop, so no more is read than the file could hold.
    workbook.take(bytes.len() as u64).read_to_end(&mut stream).map_err(FileError::damaged)?;
    if xls::has_password(&stream) {
        return Err(FileError::Password);
    }
    Ok(stream)
}
