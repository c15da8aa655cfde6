//! Straight lines under a station's cost, which the recurrence takes in place of the curve.

use super::curve::Piece;
use crate::economics::StationCost;
use crate::solve::head::{Head, Heads, to_metres};

/// Pieces that cover the `lifts`, and lie under the cost by about `precision` at most. Neighbours
/// meet at their ends.
///
/// A piece that is too coarse is halved if it `is_promising`. Otherwise it is dropped, with all its
/// lifts.
pub fn chords(
    cost: &StationCost,
    lifts: Heads,
    precision: f64,
    mut is_promising: impl FnMut(Piece) -> bool,
) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut pending = if lifts.is_empty() { Vec::new() } else { vec![lifts] };
    while let Some(span) = pending.pop() {
        let piece = line_under(cost, span);
        let middle = span.low + (span.high - span.low) / 2;
        let is_too_low = |lift: Head| cost.at(to_metres(lift)) - piece.at(lift) > precision;
        let is_too_coarse = !cost.curved.is_empty()
            && span.high - span.low > 1
            && [middle, span.low, span.high].into_iter().any(is_too_low);
        if !is_too_coarse {
            pieces.push(piece);
        } else if is_promising(piece) {
            // The lower half is taken first, so that the pieces come out in order.
            pending.push(Heads::new(middle, span.high));
            pending.push(Heads::new(span.low, middle));
        }
    }
    join_ends(&mut pieces);
    pieces
}

/// Neighbouring tangents do not meet. Lowering the higher end keeps its piece under the cost.
fn join_ends(pieces: &mut [Piece]) {
    for index in 1..pieces.len() {
        let left = pieces[index - 1];
        let right = pieces[index];
        if left.to == right.from {
            let joint = left.at(left.to).min(right.cost);
            pieces[index - 1].slope = (joint - left.cost) / (left.to - left.from) as f64;
            let slope = (right.at(right.to) - joint) / (right.to - right.from) as f64;
            pieces[index] = Piece { cost: joint, slope, ..right };
        }
    }
}

/// A line under the cost: the chord of each concave term, plus the middle tangent of each convex
/// one.
pub fn line_under(cost: &StationCost, lifts: Heads) -> Piece {
    let low = to_metres(lifts.low);
    let high = to_metres(lifts.high);
    let mut at_low = cost.fixed + cost.per_metre * low;
    let mut rise = cost.per_metre * (high - low);
    for term in &cost.curved {
        if term.exponent < 1.0 || lifts.low == lifts.high {
            at_low += term.at(low);
            rise += term.at(high) - term.at(low);
        } else {
            let middle = (low + high) / 2.0;
            let tangent_rise = term.exponent * term.at(middle) / middle * (high - low);
            at_low += term.at(middle) - tangent_rise / 2.0;
            rise += tangent_rise;
        }
    }
    Piece { slope: rise / (lifts.high - lifts.low).max(1) as f64, ..Piece::flat(lifts, at_low) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::economics::PowerTerm;
    use crate::solve::head::to_head;

    #[test]
    fn chords_stay_just_under_a_cost_that_is_concave_then_convex() {
        let curved = vec![
            PowerTerm { coefficient: 900.0, exponent: 0.4 },
            PowerTerm { coefficient: 0.5, exponent: 2.3 },
        ];
        let cost = StationCost { fixed: 100.0, per_metre: 7.0, curved };
        let pieces = chords(&cost, Heads::new(0, to_head(80.0)), 5.0, |_| true);
        assert_eq!((pieces[0].from, pieces[pieces.len() - 1].to), (0, to_head(80.0)));
        for (piece, tenth) in
            pieces.iter().flat_map(|piece| (0..=10).map(move |tenth| (piece, tenth)))
        {
            let lift = piece.from + (piece.to - piece.from) * tenth / 10;
            assert!((-1e-9..7.0).contains(&(cost.at(to_metres(lift)) - piece.at(lift))));
        }
    }
}
