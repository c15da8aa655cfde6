//! The extent of some values, and an axis with round steps that holds them.

use crate::text::figures::round_step;

/// An axis has no more than about this many steps, so that its numbers do not crowd.
const MOST_STEPS: f64 = 10.0;
/// An axis ends on a fifth of a step, since a whole one could leave a tenth of the plot empty.
const PARTS_OF_A_STEP: f64 = 5.0;
/// Values that are all the same are taken to spread this far, so that the step is not zero.
const LEAST_LENGTH: f64 = 1e-6;

/// From the least of some values to the greatest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    /// Values that are not finite are left out. If none is left, `low` is above `high`.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut extent = Self { low: f64::MAX, high: f64::MIN };
        for value in values {
            if value.is_finite() {
                extent.low = extent.low.min(value);
                extent.high = extent.high.max(value);
            }
        }
        extent
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }
}

#[derive(Clone, Debug)]
pub struct Axis {
    /// Empty for an axis that is not drawn.
    pub title: String,
    pub low: f64,
    pub high: f64,
    pub step: f64,
}

impl Axis {
    /// An axis from a round value at or under `low` to just past `high`.
    pub fn new(title: &str, low: f64, high: f64) -> Self {
        let step = round_step((high - low).max(LEAST_LENGTH) / MOST_STEPS);
        let low = (low / step).floor() * step;
        let high = (PARTS_OF_A_STEP * high / step).ceil() * step / PARTS_OF_A_STEP;
        Self { title: title.to_owned(), low, high: high.max(low + step), step }
    }

    /// How far along the axis a value lies, from 0 at its start to 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// The value that lies at a share of the axis.
    pub fn at(&self, share: f64) -> f64 {
        self.low + share * (self.high - self.low)
    }

    /// The decimals that its numbers need.
    pub fn decimals(&self) -> usize {
        (-self.step.log10().floor()).max(0.0) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extent_leaves_out_gaps() {
        let extent = Extent::of([3.0, f64::INFINITY, -2.0, f64::NAN]);
        assert_eq!(extent, Extent { low: -2.0, high: 3.0 });
    }

    #[test]
    fn an_axis_starts_on_a_step_and_ends_just_past_the_values() {
        let axis = Axis::new("", 113.0, 262.0);
        assert_eq!([axis.low, axis.high, axis.step], [100.0, 264.0, 20.0]);
        assert_eq!(axis.share(141.0), 0.25);
        assert_eq!(axis.at(0.5), 182.0);
        assert_eq!(Axis::new("", -7.0, 30.0).low, -10.0);
    }

    #[test]
    fn an_axis_has_the_decimals_of_its_step_and_is_never_empty() {
        assert_eq!(Axis::new("", 0.0, 40.0).decimals(), 0);
        assert_eq!(Axis::new("", 0.0, 0.4).decimals(), 2);
        let flat = Axis::new("", 5.0, 5.0);
        assert!(flat.low < flat.high);
    }
}
