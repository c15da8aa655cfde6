//! From the bytes of a file to sheets of cells. The format is told from the content, never from
//! the name.

mod binary;
mod error;
mod excel;
mod marks;
mod memory;
mod ods;
pub mod package;
pub mod table;
mod xls;
mod xlsb;
mod xlsx;

pub use error::FileError;

use super::book::Sheet;
use package::Package;
use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// A file is read whole into memory. The message of `FileError::TooLarge` states this limit.
const MAX_FILE_BYTES: u64 = 50_000_000;

// The first bytes of a zip archive, and of the container of an xls or an encrypted workbook.
const ZIP: &[u8] = b"PK";
const COMPOUND_FILE: &[u8] = &[0xD0, 0xCF, 0x11, 0xE0];

#[derive(Debug)]
pub enum Content {
    Workbook(Vec<Sheet>),
    /// A table in plain text.
    Table(Sheet),
}

/// Whether a spreadsheet program keeps this file beside a workbook that it has open.
pub fn is_lock_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("~$") || name.starts_with(".~lock.")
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
    let file = File::open(path).map_err(FileError::Io)?;
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(FileError::Io)?;
    match bytes.len() as u64 {
        0 => Err(FileError::Empty),
        1..=MAX_FILE_BYTES => Ok(bytes),
        _ => Err(FileError::TooLarge),
    }
}

/// In an archive, PK is followed by a small control code. That tells it from a text table whose
/// first header is PK, the Spanish for a chainage.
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
        packaged_workbook(bytes, wanted).map(Content::Workbook)
    } else {
        table::read(bytes, name).map(Content::Table)
    }
}

fn packaged_workbook(bytes: &[u8], wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Sheet>, FileError> {
    let mut package = Package::open(bytes)?;
    if package.has("xl/workbook.xml") {
        excel::read_xlsx(bytes, &mut package, wanted)
    } else if package.has("xl/workbook.bin") {
        excel::read_xlsb(bytes, &mut package, wanted)
    } else if package.has("content.xml") {
        ods::read(&mut package, wanted)
    } else {
        Err(FileError::NotASpreadsheet)
    }
}

/// Runs the readers of our own on any bytes, for the fuzzer.
#[cfg(fuzzing)]
pub fn fuzz(bytes: &[u8]) {
    let _ = ods::sheets(bytes, &|_| true);
    let _ = xlsx::marks(bytes, true);
    let _ = xls::sheets(bytes);
    let _ = xlsb::marks(bytes, &xlsb::looks(bytes));
    let _ = xlsb::relationship_ids(bytes);
}
