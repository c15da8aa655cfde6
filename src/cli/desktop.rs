//! What differs when the program is started by a drop or a double click, and between systems.

use crate::text::Language;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

#[cfg(windows)]
mod windows {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        pub unsafe fn GetConsoleProcessList(processes: *mut u32, capacity: u32) -> u32;
        pub safe fn GetUserDefaultUILanguage() -> u16;
    }
}

/// Whether Windows opened a console for this program alone, which will close with it.
pub fn owns_console() -> bool {
    #[cfg(windows)]
    {
        let mut processes = [0; 2];
        // SAFETY: the call writes at most `capacity` ids, and the array holds that many.
        let sharing = unsafe { windows::GetConsoleProcessList(processes.as_mut_ptr(), 2) };
        sharing == 1 && std::io::stdin().is_terminal() && std::io::stderr().is_terminal()
    }
    #[cfg(not(windows))]
    false
}

pub fn system_language() -> Language {
    let locale = ["LC_ALL", "LC_MESSAGES", "LANG"]
        .iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
    let is_spanish = locale.map(|locale| locale.starts_with("es"));
    #[cfg(windows)]
    let is_spanish = is_spanish.or(Some(windows::GetUserDefaultUILanguage() & 0x3FF == 0x0A));
    if is_spanish == Some(true) { Language::Spanish } else { Language::English }
}

pub fn wait_for_enter(language: Language) {
    if std::io::stdin().is_terminal() {
        eprintln!("\n{}", language.pick("Press Enter to close.", "Pulse Intro para cerrar."));
        let _ = std::io::stdin().read_line(&mut String::new());
    }
}

/// Opens a file in the user's own program for it.
pub fn open(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|path| opener::open(path).is_ok())
}

/// Where a double click may put the template, best first. Windows runs a program inside a zip from a temporary
/// folder, where a filled template would be lost.
pub fn template_folders() -> Vec<PathBuf> {
    let beside_program =
        std::env::current_exe().ok().and_then(|program| Some(program.parent()?.to_owned()));
    let beside_program =
        beside_program.filter(|folder| cfg!(windows) && !is_within(folder, &std::env::temp_dir()));
    let home = std::env::home_dir();
    beside_program
        .into_iter()
        .chain(
            home.iter()
                .flat_map(|home| [home.join("Documents"), home.join("Documentos"), home.clone()]),
        )
        .collect()
}

/// By where the two really are: TEMP is often a short 8.3 name, which is not the text of the program's own path.
fn is_within(folder: &Path, other: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    real(folder).starts_with(real(other))
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_folder_is_found_within_another_by_any_of_its_names() {
        let root = tempfile::tempdir().unwrap();
        let (long, short) = (root.path().join("Long name"), root.path().join("LONGNA~1"));
        std::fs::create_dir_all(long.join("zip")).unwrap();
        std::os::unix::fs::symlink(&long, &short).unwrap();
        assert!(
            super::is_within(&long.join("zip"), &short) && !super::is_within(root.path(), &short)
        );
    }
}
