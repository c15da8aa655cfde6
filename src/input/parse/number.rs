//! Numbers written as text, with either decimal mark, any grouping, a currency before and a unit after.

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
    marks.next().filter(|&first| marks.all(|mark| mark == first))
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

fn is_group_space(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
}

pub fn parse(text: &str) -> Option<Written<'_>> {
    if let Some(value) = plain_decimal(text) {
        return Some(Written {
            before: "",
            number: Number::Certain { value, decimal_mark: Some('.') },
            after: "",
        });
    }
    let first_digit = text.find(|c: char| c.is_ascii_digit())?;
    // The point of ".5" belongs to the number, and that of "Rs.85" does not.
    let bare_mark = text[..first_digit]
        .strip_suffix(['.', ','])
        .filter(|rest| !rest.ends_with(|c: char| c.is_alphabetic() || c == '/'));
    let (before, rest) = text.split_at(bare_mark.map_or(first_digit, str::len));
    let run = rest
        .find(|c: char| !(c.is_ascii_digit() || matches!(c, '.' | ',') || is_group_space(c)))
        .unwrap_or(rest.len());
    let body = rest[..run].trim_end_matches(is_group_space);
    let (exponent, after) = split_exponent(&rest[body.len()..]);

    let signs = before.chars().filter(|&c| is_minus(c) || c == '+').count();
    let sign = if before.contains(is_minus) { "-" } else { "" };
    let read = |digits: String| {
        format!("{sign}{digits}{exponent}").parse::<f64>().ok().filter(|value| value.is_finite())
    };
    let with_mark = |mark: char| digits(body, mark).and_then(read);
    let number = match (with_mark('.'), with_mark(',')) {
        (Some(a), Some(b)) if !body.contains(['.', ',']) && a == b => {
            Number::Certain { value: a, decimal_mark: None }
        }
        (Some(a), Some(b)) => {
            let (mark, decimal, grouped) =
                if body.contains('.') { ('.', a, b) } else { (',', b, a) };
            // Nobody groups thousands ahead of an exponent.
            if exponent.is_empty() {
                Number::Either { mark, decimal, grouped }
            } else {
                Number::Certain { value: decimal, decimal_mark: Some(mark) }
            }
        }
        (Some(value), None) => Number::Certain { value, decimal_mark: Some('.') },
        (None, Some(value)) => Number::Certain { value, decimal_mark: Some(',') },
        (None, None) => return None,
    };
    let before = before.trim_matches(|c: char| c.is_whitespace() || is_minus(c) || c == '+');
    (signs <= 1).then_some(Written { before, number, after: after.trim() })
}

/// The quick way for most cells of a long survey: digits around a point that cannot be grouping thousands.
fn plain_decimal(text: &str) -> Option<f64> {
    let (whole, decimals) = text.strip_prefix('-').unwrap_or(text).split_once('.')?;
    let is_digits = |part: &str| {
        (1..20).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    (is_digits(whole) && is_digits(decimals) && decimals.len() != 3).then(|| text.parse().ok())?
}

/// A fraction such as 3/4, 2 1/2, 1-1/4 or 2½, with the text after it.
pub fn fraction(text: &str) -> Option<(f64, &str)> {
    let whole = |text: &str| text.parse::<u8>().ok().map(f64::from);
    let ahead = |text: &str| {
        if text.trim().is_empty() { Some(0.0) } else { whole(text.trim().trim_end_matches('-')) }
    };
    if let Some((sign, part)) =
        [('¼', 0.25), ('½', 0.5), ('¾', 0.75)].into_iter().find(|sign| text.contains(sign.0))
    {
        let (before, after) = text.split_once(sign)?;
        return Some((ahead(before)? + part, after.trim()));
    }
    let (before, rest) = text.split_once('/')?;
    let (before, over) = before.rsplit_once([' ', '-']).unwrap_or(("", before));
    let (under, after) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let (over, under) = (whole(over)?, whole(under)?);
    (over < under && [2.0, 4.0, 8.0, 16.0].contains(&under))
        .then_some((ahead(before)? + over / under, after.trim()))
}

fn split_exponent(text: &str) -> (&str, &str) {
    let Some(rest) = text.strip_prefix(['e', 'E']) else { return ("", text) };
    let unsigned = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    let after = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() == unsigned.len() { ("", text) } else { text.split_at(text.len() - after.len()) }
}

/// The digits with a decimal point, if `body` is well formed with this decimal mark.
fn digits(body: &str, decimal_mark: char) -> Option<String> {
    let (whole, fraction) = body.split_once(decimal_mark).unwrap_or((body, ""));
    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> =
        whole.split(|c| c == other_mark(decimal_mark) || is_group_space(c)).collect();
    let one_separator =
        !(whole.contains(other_mark(decimal_mark)) && whole.contains(is_group_space));
    let well_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            let all_of = |width: usize| {
                (1..=width).contains(&first.len())
                    && middle.iter().all(|group| group.len() == width)
            };
            // India parts lakhs and crores in twos.
            one_separator
                && !first.starts_with('0')
                && last.len() == 3
                && (all_of(3) || (whole.contains(',') && all_of(2)))
        }
        _ => true,
    };
    (well_grouped && groups.iter().all(|group| all_digits(group)) && all_digits(fraction))
        .then(|| format!("0{}.{fraction}0", groups.concat()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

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
        fn any_writing_gives_back_its_value(whole in 0..100_000_000u64, fraction in "[0-9]{0,5}", style in 0..6usize, negative: bool) {
            let (group, mark) = [("", '.'), ("", ','), (",", '.'), (".", ','), (" ", ','), ("\u{a0}", '.')][style];
            let sign = if negative { "-" } else { "" };
            let grouped = crate::text::figures::grouped(whole as f64, crate::text::Language::English).replace(',', group);
            let text = if fraction.is_empty() { format!("{sign}{grouped}") } else { format!("{sign}{grouped}{mark}{fraction}") };
            let expected: f64 = format!("{sign}{whole}.{fraction}0").parse().unwrap();
            let number = parse(&text).unwrap().number;
            prop_assert_eq!(number.value(Some(mark)), Some(expected));
            prop_assert!(number.decimal_mark().is_none_or(|shown| shown == mark));
        }
    }
}
