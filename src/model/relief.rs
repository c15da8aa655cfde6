//! The summits and valleys of a profile, apart from its noise.

use super::Point;

/// The least prominence, in m. With none at all, every point of a flat run would be a turn.
const LEAST_PROMINENCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    /// Among the points that were searched.
    pub position: usize,
    pub is_summit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extremes {
    pub lowest: f64,
    pub highest: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Unknown,
    Rising,
    Falling,
}

/// The inner points where the ground turns by at least `prominence` on both sides. Summits and
/// valleys alternate, and a flat top or bottom counts once.
pub fn turns(points: &[Point], prominence: f64) -> Vec<Turn> {
    let prominence = prominence.max(LEAST_PROMINENCE);
    let elevation = |position: usize| points[position].elevation;
    // The highest and the lowest point since the last turn.
    let mut highest = 0;
    let mut lowest = 0;
    let mut trend = Trend::Unknown;
    let mut turns = Vec::new();
    for here in 1..points.len() {
        if elevation(here) > elevation(highest) {
            highest = here;
        }
        if elevation(here) < elevation(lowest) {
            lowest = here;
        }
        if trend != Trend::Falling && elevation(highest) - elevation(here) >= prominence {
            if trend == Trend::Rising {
                turns.push(Turn { position: highest, is_summit: true });
            }
            trend = Trend::Falling;
            lowest = here;
        } else if trend != Trend::Rising && elevation(here) - elevation(lowest) >= prominence {
            if trend == Trend::Falling {
                turns.push(Turn { position: lowest, is_summit: false });
            }
            trend = Trend::Rising;
            highest = here;
        }
    }
    turns
}

/// The lowest and the highest elevation.
pub fn extremes(points: &[Point]) -> Extremes {
    let elevations = points.iter().map(|point| point.elevation);
    Extremes {
        lowest: elevations.clone().fold(f64::MAX, f64::min),
        highest: elevations.fold(f64::MIN, f64::max),
    }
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
            [Turn { position: 3, is_summit: true }, Turn { position: 9, is_summit: false }]
        );
    }
}
