//! Numbers inside sentences. The decimal mark is a point in both languages, as Spanish-speaking
//! countries differ.

use super::Language;

const METRES_PER_INCH: f64 = 0.0254;
/// From here up, a number is too long to write out, and gets an exponent.
const LARGEST_WRITTEN_OUT: f64 = 1e15;
/// The same for small numbers. It leaves the viscosity of water written out.
const SMALLEST_WRITTEN_OUT: f64 = 1e-9;
/// A smaller gap is shown to the same place as this one, in per cent.
const FINEST_PERCENTAGE: f64 = 1e-5;

/// Up to six significant figures, with no trailing zeros. From a million up, it is a whole number.
pub fn plain(value: f64) -> String {
    if (1e6..LARGEST_WRITTEN_OUT).contains(&value.abs()) {
        return format!("{value:.0}");
    }
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded != 0.0 && !(SMALLEST_WRITTEN_OUT..LARGEST_WRITTEN_OUT).contains(&rounded.abs()) {
        format!("{rounded:e}")
    } else {
        // Adding zero turns -0 into 0.
        (rounded + 0.0).to_string()
    }
}

/// A whole number in groups of three: 517,882 in English and 517 882 in Spanish.
pub fn grouped(value: f64, language: Language) -> String {
    let digits = format!("{:.0}", value.abs());
    let mut text = String::from(if value <= -0.5 { "-" } else { "" });
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(language.pick(',', '\u{a0}'));
        }
        text.push(digit);
    }
    text
}

/// A nominal size, given in m. It is told in inches if it is whole quarters of an inch and not
/// whole millimetres.
pub fn nominal_size(size: f64) -> String {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6;
    let millimetres = 1000.0 * size;
    let inches = size / METRES_PER_INCH;
    if is_whole(4.0 * inches) && !is_whole(millimetres) {
        format!("{}\"", plain(inches))
    } else {
        format!("{}\u{a0}mm", plain(millimetres))
    }
}

/// Kilometres + metres, as on a drawing: 3+100, or 3+100.5.
pub fn chainage(metres: f64) -> String {
    let tenths = (metres.abs() * 10.0).round() as u64;
    let sign = if metres < 0.0 && tenths > 0 { "-" } else { "" };
    let fraction =
        if tenths.is_multiple_of(10) { String::new() } else { format!(".{}", tenths % 10) };
    format!("{sign}{}+{:03}{fraction}", tenths / 10_000, tenths % 10_000 / 10)
}

/// The least of … 0.5, 1, 2, 5, 10, 20 … that is at least `needed`, which is positive.
pub fn round_step(needed: f64) -> f64 {
    let decade = 10f64.powf(needed.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|size| size * decade)
        .into_iter()
        .find(|&step| step >= needed)
        .unwrap_or(10.0 * decade)
}

/// A share as a percentage rounded up to two significant figures, so that a gap is never
/// understated.
pub fn percent_at_most(share: f64) -> String {
    let percentage = 100.0 * share;
    let second_figure = 10f64.powf(percentage.max(FINEST_PERCENTAGE).log10().floor() - 1.0);
    // The small deduction keeps the noise of arithmetic from rounding an exact figure up.
    let steps = (percentage / second_figure - 1e-9).ceil().max(1.0);
    format!("{} %", plain(steps * second_figure))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_as_engineers_write_them() {
        assert_eq!(
            [plain(0.1 + 0.2), plain(1350.0), plain(-0.0), plain(1.004e-6)],
            ["0.3", "1350", "0", "0.000001004"]
        );
        assert_eq!(
            [chainage(3100.0), chainage(999.97), chainage(-50.25), chainage(12_005.5)],
            ["3+100", "1+000", "-0+050.3", "12+005.5"]
        );
        assert_eq!(grouped(11_689_190.2, Language::English), "11,689,190");
        assert_eq!(percent_at_most(0.0000912), "0.0092 %");
    }
}
