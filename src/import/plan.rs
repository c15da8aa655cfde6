//! Chainages from places in plan.

use crate::model::Place;
use geographiclib_rs::{Geodesic, InverseGeodesic};

/// Places nearer than this, in m, are one.
pub const SAME_PLACE: f64 = 0.01;

/// The distance along the places from the first, to the millimetre. Degrees are measured on WGS 84.
pub fn chainages(places: &[Place]) -> Vec<f64> {
    let earth = Geodesic::wgs84();
    let step = |pair: &[Place]| match pair[0].in_degrees {
        true => InverseGeodesic::<f64>::inverse(&earth, pair[0].y, pair[0].x, pair[1].y, pair[1].x),
        false => (pair[1].x - pair[0].x).hypot(pair[1].y - pair[0].y),
    };
    let along = places.windows(2).map(step).scan(0.0, |total, step| {
        *total += step;
        Some((*total * 1000.0).round() / 1000.0)
    });
    [0.0].into_iter().chain(along).take(places.len()).collect()
}

/// The first place at which the way doubles back, if it does so over much of its length, as cross-sections and scattered
/// points do and a route does not.
pub fn first_out_of_order(places: &[Place]) -> Option<usize> {
    let narrowing = if places.first()?.in_degrees { places[0].y.to_radians().cos() } else { 1.0 };
    let step = |(index, pair): (usize, &[Place])| {
        (index, (pair[1].x - pair[0].x) * narrowing, pair[1].y - pair[0].y)
    };
    let steps: Vec<(usize, f64, f64)> = places
        .windows(2)
        .enumerate()
        .map(step)
        .filter(|step| step.1 != 0.0 || step.2 != 0.0)
        .collect();
    let length = |at: usize| steps[at].1.hypot(steps[at].2);
    let cosine = |a: usize, b: usize| {
        (steps[a].1 * steps[b].1 + steps[a].2 * steps[b].2) / (length(a) * length(b))
    };
    let (mut turns, mut is_involved) = (Vec::new(), vec![false; steps.len()]);
    for at in 1..steps.len() {
        let back = if cosine(at - 1, at) < -0.5 {
            1
        } else {
            2 * usize::from(at > 1 && cosine(at - 2, at) < -0.9)
        };
        if back > 0 {
            turns.push(steps[at].0);
            is_involved[at - back..=at].fill(true);
        }
    }
    let doubled: f64 = (0..steps.len()).filter(|&at| is_involved[at]).map(length).sum();
    turns
        .first()
        .copied()
        .filter(|_| turns.len() >= 2 && doubled > 0.3 * (0..steps.len()).map(length).sum::<f64>())
}

/// An angle in degrees, minutes and seconds, such as 15°01'12.3"S.
pub fn sexagesimal(text: &str) -> Option<f64> {
    let parts = text
        .split(|c: char| !(c.is_ascii_digit() || matches!(c, '.' | ',')))
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> =
        parts.map(|part| part.replace(',', ".").parse().ok()).collect::<Option<_>>()?;
    let letters: String = text.chars().filter(char::is_ascii_alphabetic).collect();
    let is_angle = text.contains(['°', 'º'])
        && (1..=3).contains(&parts.len())
        && parts[1..].iter().all(|&part| part < 60.0);
    let sign = if text.starts_with('-') || matches!(letters.as_str(), "S" | "W" | "O") {
        -1.0
    } else {
        1.0
    };
    is_angle.then(|| {
        sign * parts
            .iter()
            .zip([1.0, 60.0, 3600.0])
            .map(|(part, per_degree)| part / per_degree)
            .sum::<f64>()
    })
}
