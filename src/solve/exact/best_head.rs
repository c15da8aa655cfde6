//! The best head for one pump or valve, given the cost-to-go past it.

use super::chords::line_under;
use super::curve::{Curve, Piece};
use crate::economics::StationCost;
use crate::solve::head::{Head, MICROMETRE, to_metres};

/// Each narrowing of a piece cuts it into this many parts.
const SAMPLES: Head = 8;

/// Trials are ordered by their cost, and then by their lift.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Trial {
    total: f64,
    lift: Head,
}

impl Trial {
    fn or_better(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

/// The lift with the least true station cost plus cost-to-go. Of equal ones, it is the smallest.
pub fn best_lift(cost: &StationCost, by_lift: &Curve) -> Option<Head> {
    // Powers are slow, so a straight line under the cost picks the pieces that are worth them.
    let under = line_under(cost, by_lift.span()?);
    let at_least = |piece: &Piece| {
        (under.at(piece.from) + piece.cost).min(under.at(piece.to) + piece.at(piece.to))
    };
    let most_promising =
        by_lift.pieces.iter().min_by(|a, b| at_least(a).total_cmp(&at_least(b)))?;
    let mut best = best_on(most_promising, cost);
    for piece in &by_lift.pieces {
        if at_least(piece) <= best.total {
            best = best.or_better(best_on(piece, cost));
        }
    }
    Some(best.lift)
}

fn best_on(piece: &Piece, cost: &StationCost) -> Trial {
    let total = |lift: Head| cost.at(to_metres(lift)) + piece.at(lift);
    let trial = |lift: Head| Trial { total: total(lift), lift };
    // No station's cost falls with its head, so more lift pays only where the cost-to-go falls.
    let mut best = trial(piece.from);
    if piece.slope >= 0.0 {
        return best;
    }
    // A concave cost is least at an end of a straight piece. Only a convex one can be least inside.
    let is_convex = cost.curved.iter().any(|term| term.exponent > 1.0);
    if is_convex && total((piece.to - MICROMETRE).max(piece.from)) < total(piece.to) {
        best = best.or_better(trial(lowest_inside(piece, total)));
    }
    best.or_better(trial(piece.to))
}

/// Narrows a piece round its best sample, again and again. Halving by the slope would not do, since
/// a cost may be concave first and convex later.
fn lowest_inside(piece: &Piece, total: impl Fn(Head) -> f64) -> Head {
    let mut from = piece.from;
    let mut to = piece.to;
    while to - from > MICROMETRE {
        let spacing = (to - from) / SAMPLES;
        let lifts = (1..SAMPLES).map(|sample| from + sample * spacing);
        let trials = lifts.map(|lift| Trial { total: total(lift), lift });
        let best = trials.reduce(Trial::or_better).map_or(from, |best| best.lift);
        from = best - spacing;
        to = best + spacing;
    }
    from + (to - from) / 2
}

/// The head to which a valve should reduce. Where a range of heads costs the same, its middle
/// leaves a margin on both sides.
pub fn best_setting(by_head: &Curve) -> Option<Head> {
    let best_head = |piece: &Piece| {
        if piece.slope > 0.0 {
            piece.from
        } else if piece.slope < 0.0 {
            piece.to
        } else {
            piece.from + (piece.to - piece.from) / 2
        }
    };
    let least_cost = |piece: &Piece| piece.at(best_head(piece));
    by_head.pieces.iter().min_by(|a, b| least_cost(a).total_cmp(&least_cost(b))).map(best_head)
}
