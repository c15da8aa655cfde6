//! Straight lines under a station's cost.

use super::curve::{Piece, Span};
use crate::economics::StationCost;
use crate::solve::table::{Head, to_metres};

/// Pieces that cover the lifts in `span` and lie under the cost by about `precision` at most.
/// Neighbours meet at their ends. A coarse piece that is not `promising` is dropped, with all its lifts.
pub fn chords(
    cost: &StationCost,
    span: Span,
    precision: f64,
    mut promising: impl FnMut(Piece) -> bool,
) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut pending = Vec::from_iter((span.0 <= span.1).then_some(span));
    while let Some((from, to)) = pending.pop() {
        let (piece, middle) = (line_under(cost, from, to), from + (to - from) / 2);
        let too_low = |lift: Head| cost.at(to_metres(lift)) - piece.at(lift) > precision;
        if !cost.curved.is_empty() && to - from > 1 && [middle, from, to].into_iter().any(too_low) {
            pending.extend([(middle, to), (from, middle)].into_iter().take(if promising(piece) {
                2
            } else {
                0
            }));
        } else {
            pieces.push(piece);
        }
    }
    // Tangents do not meet. Lowering an end keeps a piece under the cost.
    for index in 1..pieces.len() {
        let (left, right) = (pieces[index - 1], pieces[index]);
        if left.to == right.from {
            let joint = left.at(left.to).min(right.cost);
            pieces[index - 1].slope = (joint - left.cost) / (left.to - left.from) as f64;
            let slope = (right.at(right.to) - joint) / (right.to - right.from) as f64;
            pieces[index] = Piece { cost: joint, slope, ..right };
        }
    }
    pieces
}

/// The chord of each concave term plus the middle tangent of each convex one.
pub fn line_under(cost: &StationCost, from: Head, to: Head) -> Piece {
    let (low, high) = (to_metres(from), to_metres(to));
    let (mut first, mut rise) = (cost.fixed + cost.per_metre * low, cost.per_metre * (high - low));
    for term in &cost.curved {
        if term.exponent < 1.0 || from == to {
            first += term.at(low);
            rise += term.at(high) - term.at(low);
        } else {
            let middle = (low + high) / 2.0;
            let tangent_rise = term.exponent * term.at(middle) / middle * (high - low);
            first += term.at(middle) - tangent_rise / 2.0;
            rise += tangent_rise;
        }
    }
    Piece { from, to, cost: first, slope: rise / (to - from).max(1) as f64, error: 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::economics::PowerTerm;
    use crate::solve::table::to_head;

    #[test]
    fn chords_stay_just_under_a_cost_that_is_concave_then_convex() {
        let curved = vec![
            PowerTerm { coefficient: 900.0, exponent: 0.4 },
            PowerTerm { coefficient: 0.5, exponent: 2.3 },
        ];
        let cost = StationCost { fixed: 100.0, per_metre: 7.0, curved };
        let pieces = chords(&cost, (0, to_head(80.0)), 5.0, |_| true);
        assert_eq!((pieces[0].from, pieces[pieces.len() - 1].to), (0, to_head(80.0)));
        for (piece, tenth) in
            pieces.iter().flat_map(|piece| (0..=10).map(move |tenth| (piece, tenth)))
        {
            let lift = piece.from + (piece.to - piece.from) * tenth / 10;
            assert!((-1e-9..7.0).contains(&(cost.at(to_metres(lift)) - piece.at(lift))));
        }
    }
}
