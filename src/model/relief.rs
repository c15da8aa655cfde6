//! The summits and valleys of a profile, apart from its noise.

use super::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub point: usize,
    pub summit: bool,
}

/// The inner points where the ground turns by at least `prominence` on both sides. Summits and valleys alternate,
/// and a flat top or bottom counts once.
pub fn turns(points: &[Point], prominence: f64) -> Vec<Turn> {
    let prominence = prominence.max(1e-6);
    let elevation = |point: usize| points[point].elevation;
    let (mut highest, mut lowest) = (0, 0);
    let mut rising = None;
    let mut turns = Vec::new();
    for point in 1..points.len() {
        if elevation(point) > elevation(highest) {
            highest = point;
        }
        if elevation(point) < elevation(lowest) {
            lowest = point;
        }
        if rising != Some(false) && elevation(highest) - elevation(point) >= prominence {
            turns.extend(rising.map(|_| Turn { point: highest, summit: true }));
            (rising, lowest) = (Some(false), point);
        } else if rising != Some(true) && elevation(point) - elevation(lowest) >= prominence {
            turns.extend(rising.map(|_| Turn { point: lowest, summit: false }));
            (rising, highest) = (Some(true), point);
        }
    }
    turns
}

/// The highest and the lowest elevation.
pub fn extremes(points: &[Point]) -> (f64, f64) {
    points.iter().fold((f64::MIN, f64::MAX), |(high, low), point| {
        (high.max(point.elevation), low.min(point.elevation))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_and_flat_runs_add_no_turns() {
        let ground = [10.0, 10.3, 9.9, 15.0, 15.0, 14.8, 15.0, 8.0, 8.2, 7.0, 12.0, 11.6];
        let points: Vec<_> =
            ground.iter().enumerate().map(|(i, &z)| Point::new(i as f64, z)).collect();
        assert_eq!(
            turns(&points, 1.0),
            [Turn { point: 3, summit: true }, Turn { point: 9, summit: false }]
        );
    }
}
