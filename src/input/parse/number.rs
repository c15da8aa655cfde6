//! Numbers written as text, with either decimal mark, any grouping, a currency before and a unit
//! after.

/// This many digits on each side of the point cannot overflow, so they need no further check.
const MOST_PLAIN_DIGITS: usize = 19;
/// Fractions are read for sizes in inches, which come in these parts only.
const PARTS_OF_AN_INCH: [f64; 4] = [2.0, 4.0, 8.0, 16.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// With the decimal mark that its writing shows, if it shows one.
    Certain { value: f64, decimal_mark: Option<char> },
    /// Such as 1.250, where `mark` may be decimal or may part thousands.
    Either { mark: char, decimal: f64, grouped: f64 },
}

impl Number {
    /// The value, given the decimal mark in use if that is known.
    pub fn value(self, decimal_mark: Option<char>) -> Option<f64> {
        match self {
            Self::Certain { value, .. } => Some(value),
            Self::Either { mark, decimal, grouped } => {
                decimal_mark.map(|used| if used == mark { decimal } else { grouped })
            }
        }
    }

    pub fn decimal_mark(self) -> Option<char> {
        if let Self::Certain { decimal_mark, .. } = self { decimal_mark } else { None }
    }
}

/// The decimal mark that goes with this mark of thousands, and the other way round.
pub fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// The one decimal mark that the numbers show, unless they show none or both.
pub fn common_mark(numbers: impl Iterator<Item = Number>) -> Option<char> {
    let mut marks = numbers.filter_map(Number::decimal_mark);
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}

/// A number with the text on each side of it, which the caller must account for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written<'a> {
    pub before: &'a str,
    pub number: Number,
    pub after: &'a str,
}

fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–')
}

fn is_sign(c: char) -> bool {
    is_minus(c) || c == '+'
}

/// The spaces and apostrophes that may part thousands.
fn is_group_space(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
}

/// The first number in a text. None if there is none, or if it is badly formed.
pub fn parse(text: &str) -> Option<Written<'_>> {
    if let Some(value) = plain_decimal(text) {
        let number = Number::Certain { value, decimal_mark: Some('.') };
        return Some(Written { before: "", number, after: "" });
    }
    let (before, rest) = text.split_at(start_of_number(text)?);
    let is_part_of_number =
        |c: char| c.is_ascii_digit() || matches!(c, '.' | ',') || is_group_space(c);
    let length = rest.find(|c| !is_part_of_number(c)).unwrap_or(rest.len());
    let body = rest[..length].trim_end_matches(is_group_space);
    let (exponent, after) = split_exponent(&rest[body.len()..]);

    if before.chars().filter(|&c| is_sign(c)).count() > 1 {
        return None;
    }
    let sign = if before.contains(is_minus) { "-" } else { "" };
    Some(Written {
        before: before.trim_matches(|c: char| c.is_whitespace() || is_sign(c)),
        number: interpret(sign, body, exponent)?,
        after: after.trim(),
    })
}

/// The point of ".5" belongs to the number. Those of "Rs.85" and "S/.85" belong to the currency.
fn start_of_number(text: &str) -> Option<usize> {
    let first_digit = text.find(|c: char| c.is_ascii_digit())?;
    match text[..first_digit].strip_suffix(['.', ',']) {
        Some(ahead) if !ahead.ends_with(|c: char| c.is_alphabetic() || c == '/') => {
            Some(ahead.len())
        }
        _ => Some(first_digit),
    }
}

/// Reads the digits and marks of `body` with each decimal mark, and keeps what is well formed.
fn interpret(sign: &str, body: &str, exponent: &str) -> Option<Number> {
    let read_with = |mark: char| {
        let value: f64 = format!("{sign}{}{exponent}", digits(body, mark)?).parse().ok()?;
        value.is_finite().then_some(value)
    };
    let (mark, decimal, grouped) = match (read_with('.'), read_with(',')) {
        (None, None) => return None,
        (Some(value), None) => return Some(Number::Certain { value, decimal_mark: Some('.') }),
        (None, Some(value)) => return Some(Number::Certain { value, decimal_mark: Some(',') }),
        (Some(with_point), Some(with_comma)) if body.contains('.') => ('.', with_point, with_comma),
        (Some(with_point), Some(with_comma)) if body.contains(',') => (',', with_comma, with_point),
        (Some(value), Some(_)) => return Some(Number::Certain { value, decimal_mark: None }),
    };
    if exponent.is_empty() {
        Some(Number::Either { mark, decimal, grouped })
    } else {
        // Nobody groups thousands ahead of an exponent.
        Some(Number::Certain { value: decimal, decimal_mark: Some(mark) })
    }
}

pub(super) fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The quick way for most cells of a long survey: digits around a point that cannot be grouping
/// thousands.
fn plain_decimal(text: &str) -> Option<f64> {
    let (whole, decimals) = text.strip_prefix('-').unwrap_or(text).split_once('.')?;
    let is_plain = |part: &str| (1..=MOST_PLAIN_DIGITS).contains(&part.len()) && all_digits(part);
    if is_plain(whole) && is_plain(decimals) && decimals.len() != 3 {
        text.parse().ok()
    } else {
        None
    }
}

/// A fraction such as 3/4, 2 1/2, 1-1/4 or 2½, with the text after it.
pub fn fraction(text: &str) -> Option<(f64, &str)> {
    for (sign, part) in [('¼', 0.25), ('½', 0.5), ('¾', 0.75)] {
        if let Some((before, after)) = text.split_once(sign) {
            return Some((whole_part(before)? + part, after.trim()));
        }
    }
    let (before, rest) = text.split_once('/')?;
    let (before, numerator) = before.rsplit_once([' ', '-']).unwrap_or(("", before));
    let digit_count = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
    let (denominator, after) = rest.split_at(digit_count);
    let numerator = small_whole(numerator)?;
    let denominator = small_whole(denominator)?;
    if numerator >= denominator || !PARTS_OF_AN_INCH.contains(&denominator) {
        return None;
    }
    Some((whole_part(before)? + numerator / denominator, after.trim()))
}

fn small_whole(text: &str) -> Option<f64> {
    text.parse::<u8>().ok().map(f64::from)
}

/// What stands ahead of a fraction, which may be nothing.
fn whole_part(text: &str) -> Option<f64> {
    let text = text.trim();
    if text.is_empty() { Some(0.0) } else { small_whole(text.trim_end_matches('-')) }
}

/// An exponent such as E-06 at the start of a text, which may be empty, and what follows it.
fn split_exponent(text: &str) -> (&str, &str) {
    let Some(rest) = text.strip_prefix(['e', 'E']) else { return ("", text) };
    let unsigned = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    let after = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() == unsigned.len() { ("", text) } else { text.split_at(text.len() - after.len()) }
}

/// The digits with a decimal point, if `body` is well formed with this decimal mark.
fn digits(body: &str, decimal_mark: char) -> Option<String> {
    let (whole, decimals) = body.split_once(decimal_mark).unwrap_or((body, ""));
    let group_mark = other_mark(decimal_mark);
    if whole.contains(group_mark) && whole.contains(is_group_space) {
        return None;
    }
    let groups: Vec<&str> = whole.split(|c| c == group_mark || is_group_space(c)).collect();
    // India parts lakhs and crores in twos, with commas: 1,23,456.
    let is_well_grouped =
        is_grouped_in(3, &groups) || (whole.contains(',') && is_grouped_in(2, &groups));
    let whole = groups.concat();
    (is_well_grouped && all_digits(&whole) && all_digits(decimals))
        .then(|| format!("0{whole}.{decimals}0"))
}

/// Whether groups of digits have this width, but for a shorter first one and a last one of three.
fn is_grouped_in(width: usize, groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    (1..=width).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| group.len() == width)
        && last.len() == 3
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Language;
    use crate::text::figures::grouped;
    use proptest::prelude::*;

    /// What parts thousands, and the decimal mark.
    const STYLES: [(&str, char); 6] =
        [("", '.'), ("", ','), (",", '.'), (".", ','), (" ", ','), ("\u{a0}", '.')];

    #[test]
    fn ordinary_writings_are_certain() {
        let cases = [
            ("1,5", 1.5),
            ("1.234,56", 1234.56),
            ("1,234.56", 1234.56),
            ("1 234", 1234.0),
            ("0.250", 0.25),
            ("1234.567", 1234.567),
            ("1.250.000", 1_250_000.0),
            ("1,23,456", 123_456.0),
            ("1'234.5", 1234.5),
            ("−3,5", -3.5),
            (".5", 0.5),
            ("1,004E-06", 1.004e-6),
            ("$ 85", 85.0),
            ("Rs.85", 85.0),
            ("-$85", -85.0),
            ("300 l/s", 300.0),
        ];
        for (text, value) in cases {
            assert_eq!(
                parse(text).and_then(|written| written.number.value(None)),
                Some(value),
                "{text}"
            );
        }
        assert_eq!(
            parse("US$ 85 /m").map(|written| (written.before, written.after)),
            Some(("US$", "/m"))
        );
    }

    #[test]
    fn three_digits_after_one_mark_are_either() {
        assert_eq!(
            parse("1.250").unwrap().number,
            Number::Either { mark: '.', decimal: 1.25, grouped: 1250.0 }
        );
    }

    #[test]
    fn malformed_writings_are_no_number() {
        for text in
            ["", "nan", "inf", "1,2,3", "12 34", "1.2.3", "1e999", "--5", "1,234,56", "1 234.567,8"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn any_writing_gives_back_its_value(
            whole in 0..100_000_000u64,
            fraction in "[0-9]{0,5}",
            style in 0..STYLES.len(),
            negative: bool,
        ) {
            let (group, mark) = STYLES[style];
            let sign = if negative { "-" } else { "" };
            let digits = grouped(whole as f64, Language::English).replace(',', group);
            let mut text = format!("{sign}{digits}");
            if !fraction.is_empty() {
                text += &format!("{mark}{fraction}");
            }
            let expected: f64 = format!("{sign}{whole}.{fraction}0").parse().unwrap();
            let number = parse(&text).unwrap().number;
            prop_assert_eq!(number.value(Some(mark)), Some(expected));
            prop_assert!(number.decimal_mark().is_none_or(|shown| shown == mark));
        }
    }
}
