//! English and Spanish. The two versions of a sentence always stand side by side, so neither can be
//! forgotten.

pub mod figures;
pub mod sheets;

/// The language of a workbook and of the messages about it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    English,
    Spanish,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::English, Self::Spanish];

    pub fn pick<T>(self, english: T, spanish: T) -> T {
        match self {
            Self::English => english,
            Self::Spanish => spanish,
        }
    }
}

/// A fixed phrase: English, then Spanish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Words(pub &'static str, pub &'static str);

impl Words {
    pub fn get(&self, language: Language) -> &'static str {
        language.pick(self.0, self.1)
    }

    /// Whether the text is exactly this phrase, in either language.
    pub fn is(&self, text: &str) -> bool {
        text == self.0 || text == self.1
    }

    /// Where each language holds a list parted by `|`, all of both lists, English first.
    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        self.0.split('|').chain(self.1.split('|')).filter(|spelling| !spelling.is_empty())
    }
}

/// A sentence with its figures filled in, whose language is chosen when it is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(pub String, pub String);

impl Text {
    pub fn new(write: impl Fn(Language) -> String) -> Self {
        Self(write(Language::English), write(Language::Spanish))
    }

    pub fn get(&self, language: Language) -> &str {
        language.pick(&self.0, &self.1)
    }
}

impl From<Words> for Text {
    fn from(words: Words) -> Self {
        Self(words.0.into(), words.1.into())
    }
}

/// Formats a [`Text`] from an English and a Spanish pattern. Captured variables read the same in
/// both languages; named arguments are [`Words`] or [`Text`].
macro_rules! text {
    ($english:literal, $spanish:literal $(, $name:ident = $value:expr)* $(,)?) => {{
        let ($($name,)*) = ($(&$value,)*);
        $crate::text::Text(
            format!($english $(, $name = $name.0)*),
            format!($spanish $(, $name = $name.1)*),
        )
    }};
}
pub(crate) use text;

/// Formats whichever of two patterns is in the language.
macro_rules! say {
    ($language:expr, $english:literal, $spanish:literal $(,)?) => {
        match $language {
            $crate::text::Language::English => format!($english),
            $crate::text::Language::Spanish => format!($spanish),
        }
    };
}
pub(crate) use say;
