//! Putting bytes on disk, whole or not at all.

use crate::text::{Text, text};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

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
    Locked(PathBuf),
}

impl WriteError {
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

/// A finished temporary file beside the target, so that a rename puts it in place.
fn staged(target: &Path, bytes: &[u8]) -> Result<NamedTempFile, WriteError> {
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let written = builder
        .prefix(".aducta")
        .tempfile_in(folder)
        .and_then(|mut file| file.write_all(bytes).map(|()| file));
    written.map_err(|error| WriteError { path: target.into(), cause: Cause::Io(error) })
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    staged(path, bytes)?
        .persist_noclobber(path)
        .map(drop)
        .map_err(|failed| WriteError { path: path.into(), cause: Cause::Io(failed.error) })
}

/// Writes a file in place of any that has its name.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    let error = |cause| WriteError { path: path.into(), cause };
    match std::fs::metadata(path) {
        Ok(existing) if !existing.is_file() => return Err(error(Cause::NotAFile)),
        Ok(existing) if existing.permissions().readonly() => {
            return Err(error(Cause::OpenElsewhere));
        }
        Ok(_) => lock_of(path).map_or(Ok(()), |lock| Err(error(Cause::Locked(lock))))?,
        Err(_) => {}
    }
    let in_use = |error: &io::Error| {
        error.kind() == ErrorKind::PermissionDenied
            || (cfg!(windows) && error.raw_os_error() == Some(32))
    };
    staged(path, bytes)?.persist(path).map(drop).map_err(|failed| {
        error(if in_use(&failed.error) { Cause::OpenElsewhere } else { Cause::Io(failed.error) })
    })
}

/// Writes a file named after another, with a suffix and the next free number, and returns its path:
/// `main-result.xlsx`, then `main-result-2.xlsx`.
pub fn create_beside(
    other: &Path,
    suffix: &str,
    extension: &str,
    bytes: &[u8],
) -> Result<PathBuf, WriteError> {
    let path = |number: u32| {
        let mut name = other.file_stem().unwrap_or_default().to_owned();
        name.push(suffix);
        name.push(if number == 1 {
            format!(".{extension}")
        } else {
            format!("-{number}.{extension}")
        });
        other.with_file_name(name)
    };
    let (mut file, mut number) = (staged(&path(1), bytes)?, 1);
    loop {
        match file.persist_noclobber(path(number)) {
            Ok(_) => return Ok(path(number)),
            Err(failed) if path(number).symlink_metadata().is_ok() => {
                (file, number) = (failed.file, number + 1)
            }
            Err(failed) => {
                return Err(WriteError { path: path(number), cause: Cause::Io(failed.error) });
            }
        }
    }
}

/// The lock that Excel or LibreOffice has left beside the file.
pub fn lock_of(path: &Path) -> Option<PathBuf> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    [format!("~${name}"), format!(".~lock.{name}#")]
        .iter()
        .map(|lock| path.with_file_name(lock))
        .find(|lock| lock.exists())
}
