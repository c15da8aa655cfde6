//! Chainages from places in plan.

use crate::model::Place;
use geographiclib_rs::{Geodesic, InverseGeodesic};

/// Two places that are nearer than this, in m, count as one.
pub const SAME_PLACE: f64 = 0.01;
/// The way has doubled back if one step turns from the last by over 120°.
const COSINE_OF_SHARP_TURN: f64 = -0.5;
/// It has also doubled back if it turns by over 154° in two steps, as from one cross-section to
/// the next.
const COSINE_OF_U_TURN: f64 = -0.9;
/// A real route may have a hairpin or two, but not over this share of its length.
const MOST_DOUBLED_SHARE: f64 = 0.3;

/// The distance in plan between two places. Degrees are measured on WGS 84.
fn distance(earth: &Geodesic, from: Place, to: Place) -> f64 {
    if from.in_degrees {
        InverseGeodesic::<f64>::inverse(earth, from.y, from.x, to.y, to.x)
    } else {
        (to.x - from.x).hypot(to.y - from.y)
    }
}

/// The distance along the places from the first, to the millimetre.
pub fn chainages(places: &[Place]) -> Vec<f64> {
    if places.is_empty() {
        return Vec::new();
    }
    let earth = Geodesic::wgs84();
    let mut chainages = vec![0.0];
    let mut total = 0.0;
    for pair in places.windows(2) {
        total += distance(&earth, pair[0], pair[1]);
        chainages.push((total * 1000.0).round() / 1000.0);
    }
    chainages
}

/// The move in plan from one place to the next.
struct Step {
    /// The index of the place that it starts from.
    from: usize,
    east: f64,
    north: f64,
}

impl Step {
    fn length(&self) -> f64 {
        self.east.hypot(self.north)
    }

    /// The cosine of the angle between two steps: 1 is straight on, and −1 is straight back.
    fn cosine_with(&self, other: &Self) -> f64 {
        (self.east * other.east + self.north * other.north) / (self.length() * other.length())
    }
}

/// The steps between the places, without those of no length.
fn steps(places: &[Place]) -> Vec<Step> {
    // A degree of longitude is shorter than one of latitude, by the cosine of the latitude.
    let narrowing = match places.first() {
        Some(first) if first.in_degrees => first.y.to_radians().cos(),
        _ => 1.0,
    };
    let mut steps = Vec::new();
    for (from, pair) in places.windows(2).enumerate() {
        let east = (pair[1].x - pair[0].x) * narrowing;
        let north = pair[1].y - pair[0].y;
        if east != 0.0 || north != 0.0 {
            steps.push(Step { from, east, north });
        }
    }
    steps
}

/// The first place at which the way doubles back, if it does so over much of its length.
/// Cross-sections and scattered points do that, and a route does not.
pub fn first_out_of_order(places: &[Place]) -> Option<usize> {
    let steps = steps(places);
    let mut turns = Vec::new();
    let mut is_in_turn = vec![false; steps.len()];
    for (at, step) in steps.iter().enumerate().skip(1) {
        let turn_start = if steps[at - 1].cosine_with(step) < COSINE_OF_SHARP_TURN {
            at - 1
        } else if at > 1 && steps[at - 2].cosine_with(step) < COSINE_OF_U_TURN {
            at - 2
        } else {
            continue;
        };
        turns.push(step.from);
        is_in_turn[turn_start..=at].fill(true);
    }
    let total: f64 = steps.iter().map(Step::length).sum();
    let doubled: f64 =
        (0..steps.len()).filter(|&at| is_in_turn[at]).map(|at| steps[at].length()).sum();
    if turns.len() >= 2 && doubled > MOST_DOUBLED_SHARE * total { Some(turns[0]) } else { None }
}

/// Reads an angle in degrees, minutes and seconds, such as 15°01'12.3"S.
pub fn sexagesimal(text: &str) -> Option<f64> {
    let mut parts: Vec<f64> = Vec::new();
    for part in text.split(|c: char| !(c.is_ascii_digit() || matches!(c, '.' | ','))) {
        if !part.is_empty() {
            parts.push(part.replace(',', ".").parse().ok()?);
        }
    }
    let is_angle = text.contains(['°', 'º'])
        && (1..=3).contains(&parts.len())
        && parts[1..].iter().all(|&part| part < 60.0);
    if !is_angle {
        return None;
    }
    let degrees: f64 =
        parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    // West is O (oeste) in Spanish and Portuguese.
    let letters: String = text.chars().filter(char::is_ascii_alphabetic).collect();
    let is_negative = text.starts_with('-') || matches!(letters.as_str(), "S" | "W" | "O");
    Some(if is_negative { -degrees } else { degrees })
}
