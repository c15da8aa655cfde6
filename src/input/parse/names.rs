//! Comparing names whatever their case, accents, punctuation and word order.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Words that do not change what a name means.
const FILLERS: [&str; 11] =
    ["de", "del", "la", "el", "los", "las", "en", "por", "of", "the", "per"];

/// A name shorter than this is one slip away from too many others.
const SHORTEST_MISTYPED: usize = 4;
/// One slip is allowed for each this many letters of a name.
const LETTERS_PER_SLIP: usize = 5;
/// A word may be cut short to this many letters.
const SHORTEST_ABBREVIATION: usize = 3;
/// A name may gain this many words and still be taken for itself.
const MOST_ADDED_WORDS: usize = 2;

/// Lower case with no accents, and with ³ as 3.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect()
}

/// Whether the text is one of the names, which are parted by `|`.
pub fn is_among(names: &str, text: &str) -> bool {
    names.split('|').any(|name| name == text)
}

/// The words that matter, in their own order.
pub fn words(text: &str) -> Vec<String> {
    let standard = |word: &str| match word {
        "minimum" | "minimo" | "minima" | "minimal" => "min".to_owned(),
        "maximum" | "maximo" | "maxima" | "maximal" => "max".to_owned(),
        "coste" => "costo".to_owned(),
        "costes" => "costos".to_owned(),
        other => other.to_owned(),
    };
    fold(text)
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !FILLERS.contains(word))
        .map(standard)
        .collect()
}

/// Equal for two spellings of one name.
pub fn key(text: &str) -> String {
    let mut words = words(text);
    words.sort_unstable();
    words.join(" ")
}

/// Equal for two spellings of a pipe's name, where order and signs matter: "PE 110" and "pe110".
pub fn label_key(text: &str) -> String {
    fold(text).split_whitespace().collect()
}

/// How many slips of the hand part two names, if they are few for the length of the `known` one.
pub fn slips(typed: &str, known: &str) -> Option<usize> {
    let mut typed = words(typed);
    let mut known = words(known);
    let length = known.concat().len();
    if length < SHORTEST_MISTYPED || typed.concat().len() > 2 * length {
        return None;
    }
    let in_order = strsim::damerau_levenshtein(&typed.concat(), &known.concat());
    typed.sort_unstable();
    known.sort_unstable();
    let sorted = strsim::damerau_levenshtein(&typed.concat(), &known.concat());
    let slips = in_order.min(sorted);
    let allowed = (length / LETTERS_PER_SLIP).max(1);
    (slips <= allowed).then_some(slips)
}

/// Whether one name is the other with words cut short, left out or added: "Max press." for "Max
/// pressure".
pub fn overlaps(typed: &str, known: &str) -> bool {
    let typed = words(typed);
    let known = words(known);
    let has_words_added = covers(&typed, &known) && typed.len() <= known.len() + MOST_ADDED_WORDS;
    // One word alone, such as "Max", is part of too many names.
    let has_words_left_out = covers(&known, &typed) && typed.len() >= 2;
    has_words_added || has_words_left_out
}

/// Whether each of `some` words is among `all`, whole or cut short.
fn covers(all: &[String], some: &[String]) -> bool {
    !some.is_empty() && some.iter().all(|word| all.iter().any(|other| is_same_word(word, other)))
}

fn is_same_word(a: &str, b: &str) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    short == long || (short.len() >= SHORTEST_ABBREVIATION && long.starts_with(short))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_name_share_a_key() {
        assert_eq!(key("  PRESIÓN   Máxima: "), key("presion max."));
        assert_eq!(key("Maximum pressure"), key("Pressure, max"));
        assert_ne!(key("Min pressure"), key("Max pressure"));
    }

    #[test]
    fn near_misses_are_told_from_other_names() {
        assert_eq!(slips("Max presure", "Max pressure"), Some(1));
        assert_eq!(slips("Checked by", "Static check"), None);
        assert!(overlaps("Max press. allowed", "Max pressure"));
        assert!(!overlaps("Revision", "Max pressure"));
    }
}
