//! The command line and the drop.

mod arguments;
mod design;
mod desktop;
mod extras;
mod help;
mod progress;
mod template;

use crate::input::Rejected;
use crate::input::message::{Message, Messages, Severity};
use crate::output::file::WriteError;
use crate::output::problems::severity_name;
use crate::text::{Language, Text, say, text};
use arguments::{Arguments, Command};
use clap::FromArgMatches;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;

/// How a file or a command ended. Of several, the greatest is the program's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done,
    /// No design exists, or the reported one breaks a limit.
    NoSoundDesign,
    /// A problem with the input or a file.
    Failed,
    Usage,
}

/// What the last panic said, for the message that reports it.
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// Runs the program on the process's arguments.
pub fn run() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        _ = LAST_PANIC.lock().map(|mut last| *last = panic.to_string())
    }));
    let mut console = Console {
        language: desktop::system_language(),
        on_desktop: desktop::owns_console(),
        worth_reading: false,
    };
    let exit = match help::command(console.language)
        .try_get_matches()
        .and_then(|matches| Arguments::from_arg_matches(&matches))
    {
        Ok(arguments) => {
            console.on_desktop |= arguments.desktop;
            dispatch(arguments, &mut console)
        }
        Err(usage) => {
            let _ = usage.print();
            console.worth_reading = true;
            if usage.use_stderr() { Exit::Usage } else { Exit::Done }
        }
    };
    if console.on_desktop && (console.worth_reading || exit != Exit::Done) {
        desktop::wait_for_enter(console.language);
    }
    ExitCode::from(match exit {
        Exit::Done => 0,
        Exit::Failed => 1,
        Exit::Usage => 2,
        Exit::NoSoundDesign => 3,
    })
}

fn dispatch(arguments: Arguments, console: &mut Console) -> Exit {
    match arguments.command {
        Some(Command::Design(job)) => {
            console.attempt(Some(&job.file), |console| design::run(&job, console))
        }
        Some(Command::Template(job)) => {
            console.attempt(job.profile.as_deref(), |console| template::run(&job, console))
        }
        None if arguments.files.is_empty() => console.attempt(None, template::offer),
        None => arguments
            .files
            .iter()
            .map(|file| console.attempt(Some(file), |console| design::dropped(file, console)))
            .max()
            .unwrap_or(Exit::Done),
    }
}

/// Why a job stopped short.
enum Stopped {
    Input(Rejected),
    File(Text),
    Internal(anyhow::Error),
}

impl From<Rejected> for Stopped {
    fn from(rejected: Rejected) -> Self {
        Self::Input(rejected)
    }
}

impl From<WriteError> for Stopped {
    fn from(error: WriteError) -> Self {
        Self::File(error.text())
    }
}

impl From<anyhow::Error> for Stopped {
    fn from(error: anyhow::Error) -> Self {
        Self::Internal(error)
    }
}

/// The user's side of the program. All that it says goes to standard error.
struct Console {
    /// The system's, until a workbook shows its own.
    language: Language,
    /// Whether the program was started by a drop or a double click, and not from a terminal or a script.
    on_desktop: bool,
    worth_reading: bool,
}

impl Console {
    /// Runs one job. Nothing that goes wrong in it, a panic included, stops the next.
    fn attempt(
        &mut self,
        file: Option<&Path>,
        job: impl FnOnce(&mut Self) -> Result<Exit, Stopped>,
    ) -> Exit {
        let panicked = |_| {
            Err(Stopped::Internal(anyhow::anyhow!(
                LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default()
            )))
        };
        let messages = match catch_unwind(AssertUnwindSafe(|| job(self))).unwrap_or_else(panicked) {
            Ok(exit) => return exit,
            Err(Stopped::Input(rejected)) => {
                self.reject(file, &rejected);
                return Exit::Failed;
            }
            Err(Stopped::File(text)) => Messages::of_error(text),
            Err(Stopped::Internal(error)) => Messages::of_error(text!(
                "aducta itself failed, and your file is unchanged. Please report this, with the file: {error:#}",
                "Falló el propio aducta y su archivo no se modificó. Por favor, infórmelo junto con el archivo: {error:#}"
            )),
        };
        self.show(&messages.list());
        Exit::Failed
    }

    fn reject(&mut self, file: Option<&Path>, rejected: &Rejected) {
        self.language = rejected.language;
        let file = file.unwrap_or(Path::new("")).display();
        self.say(&say!(self.language, "{file}: cannot be used.", "{file}: no se puede usar."));
        self.show(&rejected.messages.list());
    }

    fn say(&self, line: &str) {
        // Users' text must not steer the terminal, and a closed standard error must not stop the job.
        let _ = writeln!(std::io::stderr(), "{}", line.replace(char::is_control, " "));
    }

    fn show(&mut self, messages: &[Message]) {
        for message in messages {
            self.worth_reading |= message.severity == Severity::Error;
            self.say(&format!(
                "  {}: {}",
                severity_name(message.severity).get(self.language),
                message.line(self.language)
            ));
        }
    }

    /// Says where a file was written, and opens it if the user is at the desktop.
    fn deliver(&mut self, what: &str, path: &Path) {
        self.say(&format!("  {what}: {}", path.display()));
        if self.on_desktop && !desktop::open(path) {
            self.worth_reading = true;
            self.say(self.language.pick(
                "  It could not be opened from here. Open it from its folder.",
                "  No se pudo abrir desde aquí. Ábralo desde su carpeta.",
            ));
        }
    }
}
