//! Putting bytes on disk, whole or not at all.
//!
//! The bytes go to a temporary file in the same folder, which is then renamed. A failure half way
//! thus leaves no damaged file.

use crate::text::{Text, text};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Windows' error for a file that another program holds open.
const ERROR_SHARING_VIOLATION: i32 = 32;

#[derive(Debug)]
pub struct WriteError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug)]
enum Cause {
    Io(io::Error),
    NotAFile,
    OpenElsewhere,
    /// A spreadsheet program's lock file, at this path, stands beside the file.
    Locked(PathBuf),
}

impl WriteError {
    fn new(path: &Path, cause: Cause) -> Self {
        Self { path: path.to_owned(), cause }
    }

    pub fn text(&self) -> Text {
        let path = self.path.display();
        match &self.cause {
            Cause::NotAFile => text!(
                "{path} is a folder or a device. Name a file.",
                "{path} es una carpeta o un dispositivo. Indique un archivo."
            ),
            Cause::OpenElsewhere => text!(
                "{path} is open in another program, or is read-only. Close it and try again, or choose another name.",
                "{path} está abierto en otro programa o es de solo lectura. Ciérrelo y repita, o elija otro nombre."
            ),
            Cause::Locked(lock) => {
                let lock = lock.display();
                text!(
                    "{path} is open in another program. Close it and try again. If it is not open, delete the leftover lock file {lock}.",
                    "{path} está abierto en otro programa. Ciérrelo y repita. Si no está abierto, borre el archivo de bloqueo sobrante {lock}."
                )
            }
            Cause::Io(error) => match error.kind() {
                ErrorKind::AlreadyExists => text!(
                    "{path} already exists, and is left as it is. Choose another name.",
                    "{path} ya existe y se deja como está. Elija otro nombre."
                ),
                ErrorKind::NotFound => text!(
                    "{path} cannot be written: its folder does not exist.",
                    "No se puede escribir {path}: su carpeta no existe."
                ),
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => text!(
                    "{path} cannot be written: its folder is read-only. Work in a folder of your own, such as Documents.",
                    "No se puede escribir {path}: su carpeta es de solo lectura. Trabaje en una carpeta propia, como Documentos."
                ),
                kind => text!(
                    "{path} cannot be written: {kind}.",
                    "No se puede escribir {path}: {kind}."
                ),
            },
        }
    }
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    match temporary_beside(path, bytes)?.persist_noclobber(path) {
        Ok(_) => Ok(()),
        Err(failed) => Err(WriteError::new(path, Cause::Io(failed.error))),
    }
}

/// Writes a file in place of any that has its name.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    if let Some(cause) = reason_to_keep(path) {
        return Err(WriteError::new(path, cause));
    }
    match temporary_beside(path, bytes)?.persist(path) {
        Ok(_) => Ok(()),
        Err(failed) if is_in_use(&failed.error) => Err(WriteError::new(path, Cause::OpenElsewhere)),
        Err(failed) => Err(WriteError::new(path, Cause::Io(failed.error))),
    }
}

/// Writes a file named after another, with a suffix and the next free number, and returns its
/// path: `main-result.xlsx`, then `main-result-2.xlsx`.
pub fn create_beside(
    other: &Path,
    suffix: &str,
    extension: &str,
    bytes: &[u8],
) -> Result<PathBuf, WriteError> {
    let mut number = 1;
    let mut path = numbered_path(other, suffix, number, extension);
    let mut file = temporary_beside(&path, bytes)?;
    while let Err(failed) = file.persist_noclobber(&path) {
        let is_taken = path.symlink_metadata().is_ok();
        if !is_taken {
            return Err(WriteError::new(&path, Cause::Io(failed.error)));
        }
        file = failed.file;
        number += 1;
        path = numbered_path(other, suffix, number, extension);
    }
    Ok(path)
}

/// The lock file that Excel or LibreOffice has left beside a file, if there is one.
pub fn lock_of(path: &Path) -> Option<PathBuf> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let excel = path.with_file_name(format!("~${name}"));
    let libre_office = path.with_file_name(format!(".~lock.{name}#"));
    [excel, libre_office].into_iter().find(|lock| lock.exists())
}

fn numbered_path(other: &Path, suffix: &str, number: u32, extension: &str) -> PathBuf {
    let mut name = other.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    if number > 1 {
        name.push(format!("-{number}"));
    }
    name.push(format!(".{extension}"));
    other.with_file_name(name)
}

/// Why whatever is at this path must not be replaced.
fn reason_to_keep(path: &Path) -> Option<Cause> {
    let existing = std::fs::metadata(path).ok()?;
    if !existing.is_file() {
        Some(Cause::NotAFile)
    } else if existing.permissions().readonly() {
        Some(Cause::OpenElsewhere)
    } else {
        lock_of(path).map(Cause::Locked)
    }
}

fn is_in_use(error: &io::Error) -> bool {
    error.kind() == ErrorKind::PermissionDenied
        || (cfg!(windows) && error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

/// Writes a temporary file in the target's folder, since a rename cannot cross to another disk.
fn temporary_beside(target: &Path, bytes: &[u8]) -> Result<NamedTempFile, WriteError> {
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let mut builder = tempfile::Builder::new();
    builder.prefix(".aducta");
    // A temporary file is private by default. This one gets the permissions of any new file.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let failed = |error| WriteError::new(target, Cause::Io(error));
    let mut file = builder.tempfile_in(folder).map_err(failed)?;
    file.write_all(bytes).map_err(failed)?;
    Ok(file)
}
