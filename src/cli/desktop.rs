//! What differs when the program is started by a drop or a double click, and between systems.

use crate::text::Language;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

/// The variables that may name the user's language, in order of precedence.
const LOCALE_VARIABLES: [&str; 3] = ["LC_ALL", "LC_MESSAGES", "LANG"];

#[cfg(windows)]
mod system {
    use crate::text::Language;
    use std::ffi::{OsStr, c_void};
    use std::os::windows::ffi::OsStrExt;
    use std::path::Path;
    use std::ptr;

    /// The low ten bits of a language id are the language, and the rest are the country.
    const PRIMARY_LANGUAGE_BITS: u16 = 0x3FF;
    const LANG_SPANISH: u16 = 0x0A;
    const SW_SHOW: i32 = 5;
    /// `ShellExecuteW` returns an error code up to this, and anything greater for success.
    const LAST_SHELL_ERROR: isize = 32;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        unsafe fn GetConsoleProcessList(processes: *mut u32, capacity: u32) -> u32;
        safe fn GetUserDefaultUILanguage() -> u16;
    }

    #[link(name = "shell32")]
    unsafe extern "system" {
        unsafe fn ShellExecuteW(
            window: *mut c_void,
            operation: *const u16,
            file: *const u16,
            parameters: *const u16,
            folder: *const u16,
            show: i32,
        ) -> isize;
    }

    pub fn is_alone_in_console() -> bool {
        let mut processes = [0; 2];
        // SAFETY: the call writes at most `capacity` ids, and the array holds that many.
        let count = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) };
        count == 1
    }

    pub fn language() -> Language {
        if GetUserDefaultUILanguage() & PRIMARY_LANGUAGE_BITS == LANG_SPANISH {
            Language::Spanish
        } else {
            Language::English
        }
    }

    /// Windows is called directly, since `cmd /c start` would read an & in the path as the start
    /// of a command.
    pub fn open(path: &Path) -> bool {
        let operation = wide(OsStr::new("open"));
        let file = wide(path.as_os_str());
        // SAFETY: both texts end in a zero and outlive the call. The other pointers may be null.
        let result = unsafe {
            ShellExecuteW(
                ptr::null_mut(),
                operation.as_ptr(),
                file.as_ptr(),
                ptr::null(),
                ptr::null(),
                SW_SHOW,
            )
        };
        result > LAST_SHELL_ERROR
    }

    /// A text as Windows takes it: in UTF-16, with a zero at its end.
    fn wide(text: &OsStr) -> Vec<u16> {
        text.encode_wide().chain([0]).collect()
    }
}

#[cfg(not(windows))]
mod system {
    use crate::text::Language;
    use std::path::Path;
    use std::process::{Command, Stdio};

    /// Only Windows opens a console for a program that is double-clicked.
    pub fn is_alone_in_console() -> bool {
        false
    }

    /// These systems state their language only in the locale variables.
    pub fn language() -> Language {
        Language::English
    }

    /// The opener is not waited for, since `xdg-open` may run until the user closes the file.
    pub fn open(path: &Path) -> bool {
        let opener = if cfg!(target_os = "macos") { "open" } else { "xdg-open" };
        Command::new(opener)
            .arg(path)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .is_ok()
    }
}

/// Whether Windows opened a console for this program alone, which will close with it.
pub fn owns_console() -> bool {
    system::is_alone_in_console()
        && std::io::stdin().is_terminal()
        && std::io::stderr().is_terminal()
}

pub fn system_language() -> Language {
    for name in LOCALE_VARIABLES {
        let locale = std::env::var(name).unwrap_or_default();
        if locale.starts_with("es") {
            return Language::Spanish;
        }
        if !locale.is_empty() {
            return Language::English;
        }
    }
    system::language()
}

pub fn wait_for_enter(language: Language) {
    if std::io::stdin().is_terminal() {
        eprintln!("\n{}", language.pick("Press Enter to close.", "Pulse Intro para cerrar."));
        let _ = std::io::stdin().read_line(&mut String::new());
    }
}

/// Opens a file in the user's own program for it. Returns false if that could not be started.
pub fn open(path: &Path) -> bool {
    // An absolute path cannot be mistaken for an option or a web address.
    std::path::absolute(path).is_ok_and(|path| system::open(&path))
}

/// The folders where a double click may put the template, best first.
pub fn template_folders() -> Vec<PathBuf> {
    let mut folders = Vec::new();
    // Windows runs a program inside a zip from a temporary folder, where a filled template would
    // be lost.
    if cfg!(windows)
        && let Ok(program) = std::env::current_exe()
        && let Some(folder) = program.parent()
        && !is_within(folder, &std::env::temp_dir())
    {
        folders.push(folder.to_owned());
    }
    if let Some(home) = std::env::home_dir() {
        folders.push(home.join("Documents"));
        folders.push(home.join("Documentos"));
        folders.push(home);
    }
    folders
}

/// Whether one folder is inside another. Their real paths are compared, because Windows often gives
/// its temporary folder by a short name such as `LONGNA~1`.
fn is_within(folder: &Path, other: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    real(folder).starts_with(real(other))
}

#[cfg(all(test, unix))]
mod tests {
    use super::is_within;

    #[test]
    fn a_folder_is_found_within_another_by_any_of_its_names() {
        let root = tempfile::tempdir().unwrap();
        let long = root.path().join("Long name");
        let short = root.path().join("LONGNA~1");
        std::fs::create_dir_all(long.join("zip")).unwrap();
        std::os::unix::fs::symlink(&long, &short).unwrap();
        assert!(is_within(&long.join("zip"), &short));
        assert!(!is_within(root.path(), &short));
    }
}
