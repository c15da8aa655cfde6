//! From the bytes of a file to sheets of cells. The format is told from the content, never from the name.

mod binary;
mod excel;
mod marks;
mod ods;
pub mod package;
pub mod table;
mod xlsx;

use super::book::{Cell, Sheet};
use crate::model::MAX_POINTS;
use crate::text::{Text, text};
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

const MAX_FILE_BYTES: u64 = 50_000_000;
/// What the cells of one workbook may take in memory.
const MAX_CELL_BYTES: usize = 400_000_000;

const ZIP: &[u8] = b"PK";
const COMPOUND_FILE: &[u8] = &[0xD0, 0xCF, 0x11, 0xE0];

#[derive(Debug)]
pub enum Content {
    Workbook(Vec<Sheet>),
    /// A table in plain text.
    Table(Sheet),
}

#[derive(Debug)]
pub enum FileError {
    Io(std::io::Error),
    Folder,
    LockFile,
    Empty,
    TooLarge,
    InflatesTooFar,
    TooManyCells,
    TooManyLines,
    Password,
    Excel95,
    Damaged(String),
    NotASpreadsheet,
}

impl FileError {
    pub fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub fn text(&self) -> Text {
        match self {
            Self::Io(error) if error.kind() == std::io::ErrorKind::NotFound => {
                text!(
                    "There is no such file. Check its name and folder.",
                    "El archivo no existe. Revise su nombre y su carpeta."
                )
            }
            Self::Io(error) => {
                text!("The file cannot be read: {error}.", "No se puede leer el archivo: {error}.")
            }
            Self::Folder => text!(
                "This is a folder. Choose a workbook inside it.",
                "Esto es una carpeta. Elija un libro de su interior."
            ),
            Self::LockFile => text!(
                "This is the lock file that a spreadsheet program keeps while a workbook is open. Choose the workbook itself, whose name has no ~$.",
                "Este es el archivo de bloqueo que se crea mientras un libro está abierto. Elija el libro mismo, cuyo nombre no lleva ~$."
            ),
            Self::Empty => text!(
                "The file is empty. Save or copy it again.",
                "El archivo está vacío. Guárdelo o cópielo de nuevo."
            ),
            Self::TooLarge => text!(
                "The file is over the limit of 50 MB. Copy the input sheets to a new workbook.",
                "El archivo supera el límite de 50 MB. Copie las hojas de datos a un libro nuevo."
            ),
            Self::TooManyCells => text!(
                "The workbook spans too many cells. Copy the input sheets to a new xlsx workbook, without any stray cells far from the tables.",
                "El libro abarca demasiadas celdas. Copie las hojas de datos a un libro xlsx nuevo, sin celdas sueltas lejos de las tablas."
            ),
            Self::InflatesTooFar => text!(
                "The workbook is too large once unpacked (the limit is 500 MB). Copy the input sheets to a new workbook.",
                "El libro es demasiado grande una vez descomprimido (el límite es 500 MB). Copie las hojas de datos a un libro nuevo."
            ),
            Self::TooManyLines => text!(
                "The table is far over the limit of {MAX_POINTS} points. Thin the survey.",
                "La tabla supera con mucho el límite de {MAX_POINTS} puntos. Aligere el levantamiento."
            ),
            Self::Password => text!(
                "The workbook has a password. Save a copy without one.",
                "El libro tiene contraseña. Guarde una copia sin ella."
            ),
            Self::Excel95 => text!(
                "This workbook is in the format of Excel 5 or 95, which is not read. Open it and save it as xlsx.",
                "Este libro tiene el formato de Excel 5 o 95, que no se lee. Ábralo y guárdelo como xlsx."
            ),
            Self::Damaged(cause) => text!(
                "The file is damaged or cut short ({cause}). Open it in your spreadsheet program and save it again.",
                "El archivo está dañado o incompleto ({cause}). Ábralo en su programa de hojas de cálculo y guárdelo de nuevo."
            ),
            Self::NotASpreadsheet => text!(
                "This is not a workbook (xlsx, xlsm, xlsb, xls, ods), a profile table, KML, GPX, LandXML or an EPANET model. Save it as xlsx or CSV.",
                "Esto no es un libro (xlsx, xlsm, xlsb, xls, ods), una tabla de perfil, KML, GPX, LandXML ni un modelo de EPANET. Guárdelo como xlsx o CSV."
            ),
        }
    }
}

pub fn is_lock_file(path: &Path) -> bool {
    path.file_name()
        .map(|name| name.to_string_lossy())
        .is_some_and(|name| name.starts_with("~$") || name.starts_with(".~lock."))
}

/// The bytes of a file, within the limit on size.
pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    if path.is_dir() {
        return Err(FileError::Folder);
    }
    if is_lock_file(path) {
        return Err(FileError::LockFile);
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(FileError::Io)?;
    match bytes.len() as u64 {
        0 => Err(FileError::Empty),
        1..=MAX_FILE_BYTES => Ok(bytes),
        _ => Err(FileError::TooLarge),
    }
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) && bytes.get(2).is_none_or(|&kind| kind < 9)
}

/// Reads the sheets that `wanted` asks for by name. The others come back empty.
pub fn decode(
    bytes: &[u8],
    path: &Path,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Content, FileError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // A library may panic on a damaged file.
    catch_unwind(AssertUnwindSafe(|| by_format(bytes, &name, wanted)))
        .unwrap_or_else(|_| Err(FileError::damaged("unreadable content")))
}

fn by_format(
    bytes: &[u8],
    name: &str,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Content, FileError> {
    if bytes.starts_with(COMPOUND_FILE) {
        excel::read_xls(bytes, wanted).map(Content::Workbook)
    } else if is_zip(bytes) {
        let mut package = package::Package::open(bytes)?;
        if package.has("xl/workbook.xml") {
            excel::read_xlsx(bytes, &mut package, wanted)
        } else if package.has("xl/workbook.bin") {
            excel::read_xlsb(bytes, &mut package, wanted)
        } else if package.has("content.xml") {
            ods::read(&mut package, wanted)
        } else {
            Err(FileError::NotASpreadsheet)
        }
        .map(Content::Workbook)
    } else {
        table::read(bytes, name).map(Content::Table)
    }
}

/// Counts what the cells read so far take in memory.
#[derive(Default)]
struct Budget {
    bytes: usize,
}

impl Budget {
    const CELL_BYTES: usize = 56;
    const ROW_BYTES: usize = 120;
    const MOST_CELLS: usize = MAX_CELL_BYTES / Self::CELL_BYTES;

    fn place(
        &mut self,
        sheet: &mut Sheet,
        row: u32,
        column: u32,
        cell: Cell,
    ) -> Result<(), FileError> {
        // Spreadsheet programs write cells in order. One that is not must be inserted, at a cost that grows.
        let (new_row, moved) = match sheet.rows.last() {
            Some(last) if last.index > row => (true, sheet.rows.len() / 16),
            Some(last) if last.index == row => (
                false,
                if last.cells.last().is_some_and(|cell| cell.0 > column) {
                    last.cells.len() / 16
                } else {
                    0
                },
            ),
            _ => (true, 0),
        };
        self.bytes += Self::CELL_BYTES
            + cell.text().map_or(0, |text| text.len() + 16)
            + usize::from(new_row) * Self::ROW_BYTES
            + moved;
        sheet.set(row, column, cell);
        self.check()
    }

    fn check(&self) -> Result<(), FileError> {
        if self.bytes > MAX_CELL_BYTES { Err(FileError::TooManyCells) } else { Ok(()) }
    }
}

/// Runs the readers of our own on any bytes, for the fuzzer.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8]) {
    let _ = ods::sheets(bytes, &|_| true);
    let _ = xlsx::marks(bytes, true);
    let _ = binary::xls_marks(bytes);
    let _ = binary::xlsb_marks(bytes, &binary::xlsb_styles(bytes));
    let _ = binary::xlsb_sheets(bytes);
}
