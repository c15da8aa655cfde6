//! Placing labels on a figure so that none crosses another.
//!
//! Places and sizes are shares of the plot's width and height, since one figure is drawn at several
//! sizes.

use super::{Axis, Series, Spot, Stroke, spot};
use rust_xlsxwriter::Color;

/// The room that a letter and a line of text take on the smallest plot that is drawn.
pub const LETTER_WIDTH: f64 = 0.0102;
pub const LINE_HEIGHT: f64 = 0.05;
/// How far the middle of a device's label stands over its mark.
pub const OVER_A_MARK: f64 = 0.9 * LINE_HEIGHT;
/// A label is cut to this many letters, which is less than half of the plot.
pub const MOST_LETTERS: usize = 40;
/// Two labels this far apart in height are on different lines. It is a little under a line, to
/// allow for rounding.
const CLEAR_HEIGHT: f64 = 0.99 * LINE_HEIGHT;

#[derive(Clone, Default)]
pub struct Labels {
    placed: Vec<PlacedLabel>,
    /// How many of those have been taken into a series.
    taken: usize,
}

#[derive(Clone)]
struct PlacedLabel {
    middle: Spot,
    text: String,
}

impl Labels {
    /// Puts a label on the first of `lines` lines that has room, counting up from where it is
    /// wanted. Returns false if none has.
    pub fn place(&mut self, wanted: Spot, text: &str, lines: usize) -> bool {
        let text: String = text.chars().take(MOST_LETTERS).collect();
        let x = wanted.x.clamp(half_width(&text), 1.0 - half_width(&text));
        for line in 0..lines {
            let middle = spot(x, wanted.y + line as f64 * LINE_HEIGHT);
            if middle.y < 1.0 && self.has_room(middle, &text) {
                self.placed.push(PlacedLabel { middle, text });
                return true;
            }
        }
        false
    }

    fn has_room(&self, middle: Spot, text: &str) -> bool {
        self.placed.iter().all(|other| {
            (other.middle.x - middle.x).abs() >= half_width(&other.text) + half_width(text)
                || (other.middle.y - middle.y).abs() >= CLEAR_HEIGHT
        })
    }

    /// The labels placed since the last call, as a series. Later labels still keep clear of them.
    pub fn take_series(&mut self, color: Color, x: &Axis, y: &Axis) -> Series {
        let mut series = Series::new("", color, Stroke::Labels, []);
        for label in &self.placed[self.taken..] {
            series.spots.push(spot(x.at(label.middle.x), y.at(label.middle.y)));
            series.labels.push(label.text.clone());
        }
        self.taken = self.placed.len();
        series
    }
}

/// Half the width of a text, with one letter's room to part it from the next.
fn half_width(text: &str) -> f64 {
    LETTER_WIDTH * (text.chars().count() + 1) as f64 / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The new labels' places, as whole percentages of the plot.
    fn places(labels: &mut Labels) -> Vec<[f64; 2]> {
        let percent = Axis::new("", 0.0, 100.0);
        let series = labels.take_series(Color::Black, &percent, &percent);
        series.spots.iter().map(|at| [at.x.round(), at.y.round()]).collect()
    }

    #[test]
    fn a_label_moves_up_a_line_or_is_left_out() {
        let mut labels = Labels::default();
        assert!(labels.place(spot(0.5, 0.5), "PS1", 2));
        assert!(labels.place(spot(0.51, 0.5), "PS2", 2));
        assert!(!labels.place(spot(0.52, 0.5), "PS3", 2));
        assert_eq!(places(&mut labels), [[50.0, 50.0], [51.0, 55.0]]);
        assert!(!labels.place(spot(0.5, 0.5), "PS4", 1));
        assert!(labels.place(spot(0.6, 0.5), "PS5", 1));
        assert_eq!(places(&mut labels), [[60.0, 50.0]]);
    }

    #[test]
    fn a_label_stays_inside_the_plot() {
        let mut labels = Labels::default();
        // Nine letters and a space take about a tenth of the width.
        assert!(labels.place(spot(1.0, 0.2), "123456789", 1));
        assert!(!labels.place(spot(0.5, 1.01), "PS1", 3));
        assert_eq!(places(&mut labels), [[95.0, 20.0]]);
    }
}
