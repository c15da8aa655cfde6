//! What there is to say about an input, and where.

use crate::text::{Language, Text, text};
use std::fmt;

/// Past this many messages of one severity, the rest are only counted.
const MOST_KEPT: usize = 200;
/// A user's text is cut to this many characters inside a message.
const LONGEST_QUOTE: usize = 60;

/// A cell, counted from zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub sheet: String,
    pub row: u32,
    pub column: u32,
}

impl Address {
    /// The cell without its sheet: B14.
    pub fn cell(&self) -> String {
        let mut letters = String::new();
        let mut rest = u64::from(self.column) + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("{letters}{}", u64::from(self.row) + 1)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}!{}", self.sheet, self.cell())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Nothing is designed until it is mended.
    Error,
    /// Probably a slip, which would change the design.
    Warning,
    /// How the file was read.
    Note,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    pub cell: Option<Address>,
    /// What is wrong and what to do.
    pub text: Text,
}

impl Message {
    pub fn line(&self, language: Language) -> String {
        let text = self.text.get(language);
        self.cell.as_ref().map_or_else(|| text.to_owned(), |cell| format!("{cell}: {text}"))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Messages {
    kept: Vec<Message>,
    /// How many there are of each severity, kept or not.
    counts: [usize; 3],
}

impl Messages {
    pub fn of_error(text: Text) -> Self {
        let mut messages = Self::default();
        messages.error(None, text);
        messages
    }

    pub fn add(&mut self, severity: Severity, cell: impl Into<Option<Address>>, text: Text) {
        self.counts[severity as usize] += 1;
        if self.counts[severity as usize] <= MOST_KEPT {
            self.kept.push(Message { severity, cell: cell.into(), text });
        }
    }

    pub fn error(&mut self, cell: impl Into<Option<Address>>, text: Text) {
        self.add(Severity::Error, cell, text);
    }

    pub fn warning(&mut self, cell: impl Into<Option<Address>>, text: Text) {
        self.add(Severity::Warning, cell, text);
    }

    pub fn note(&mut self, cell: impl Into<Option<Address>>, text: Text) {
        self.add(Severity::Note, cell, text);
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    /// Whether further errors are only counted, so that wording them well is wasted.
    pub fn is_full(&self) -> bool {
        self.counts[Severity::Error as usize] >= MOST_KEPT
    }

    /// Those of one severity that were kept, in the order found.
    pub fn of_severity(&self, severity: Severity) -> impl Iterator<Item = &Message> {
        self.kept.iter().filter(move |message| message.severity == severity)
    }

    /// Errors first, and otherwise in the order found.
    pub fn list(&self) -> Vec<Message> {
        let mut all = self.kept.clone();
        for severity in [Severity::Error, Severity::Warning, Severity::Note] {
            let more = self.counts[severity as usize].saturating_sub(MOST_KEPT);
            if more > 0 {
                let text = text!("And {more} more.", "Y {more} más.");
                all.push(Message { severity, cell: None, text });
            }
        }
        all.sort_by_key(|message| message.severity);
        all
    }
}

/// Users' text, made safe and short enough to stand inside a message.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(LONGEST_QUOTE).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let is_cut = text.chars().nth(LONGEST_QUOTE).is_some();
    let ellipsis = if is_cut { "…" } else { "" };
    format!("\"{shown}{ellipsis}\"")
}
