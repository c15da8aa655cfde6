//! Chainages written with a plus: 1+250, K1+250,00, or the US 12+50.

use super::names::fold;
use super::number::all_digits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chainage {
    pub value: f64,
    /// Whether it counts in hundreds, as US stations of 100 ft do, and not in thousands.
    pub in_hundreds: bool,
}

/// More digits than this ahead of the plus are a code or a telephone number.
const MOST_MAJOR_DIGITS: usize = 7;
/// What may stand ahead of the number, without its points.
const PREFIXES: [&str; 10] = ["", "k", "km", "pk", "kp", "ch", "sta", "est", "prog", "abs"];

pub fn parse(text: &str) -> Option<Chainage> {
    let (left, right) = text.split_once('+')?;
    let left = fold(left);
    let (prefix, major) = left.trim_end().split_at(left.find(|c: char| c.is_ascii_digit())?);
    let letters: String = prefix
        .chars()
        .filter(|c| !(c.is_whitespace() || matches!(c, '.' | ':' | '-' | '−')))
        .collect();
    let right = right.trim().trim_end_matches('m').trim_end();
    let (minor, fraction) = right.split_once(['.', ',']).unwrap_or((right, ""));
    let is_chainage = PREFIXES.contains(&letters.as_str())
        && [major, minor, fraction].into_iter().all(all_digits)
        && major.len() <= MOST_MAJOR_DIGITS
        && matches!(minor.len(), 2 | 3);
    if !is_chainage {
        return None;
    }
    let sign = if prefix.contains(['-', '−']) { "-" } else { "" };
    Some(Chainage {
        value: format!("{sign}{major}{minor}.{fraction}0").parse().ok()?,
        in_hundreds: minor.len() == 2,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn the_usual_forms_are_read() {
        for (text, value) in [
            ("1+250", 1250.0),
            ("K1+250,00", 1250.0),
            ("P.K. 12 + 005.5", 12_005.5),
            ("-0+100", -100.0),
        ] {
            assert_eq!(parse(text), Some(Chainage { value, in_hundreds: false }), "{text}");
        }
        assert_eq!(parse("Sta 12+50.25"), Some(Chainage { value: 1250.25, in_hundreds: true }));
        for text in ["1+2", "1+2500", "+250", "1+250+3", "1.5+250", "x1+250", "1e+05"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn a_written_chainage_gives_back_its_metres(
            tenths in -50_000..20_000_000i32,
            prefix in "(|K|PK |km )",
            comma: bool,
        ) {
            let metres = f64::from(tenths) / 10.0;
            let written = crate::text::figures::chainage(metres);
            let text = format!("{prefix}{written}").replace('.', if comma { "," } else { "." });
            prop_assert_eq!(parse(&text).map(|chainage| chainage.value), Some(metres));
        }
    }
}
