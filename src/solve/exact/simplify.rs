//! Keeping curves small without ever raising the cost of a head that a good design could use.
//!
//! There are three ways: to cut corners that bulge upwards, to drop heads that are too dear, and to
//! fill narrow holes. After each, the curve is still a lower bound.

use super::curve::{Curve, NOISE, Piece};
use crate::solve::head::{Head, Heads};

/// Pruning keeps this much head (2 cm) on each side of what it must, and leaves no hole narrower
/// than [`NARROWEST_HOLE`]. Otherwise each section would cut its holes into ever more slivers.
const PRUNING_MARGIN: Head = 200_000_000;
const NARROWEST_HOLE: Head = 8 * PRUNING_MARGIN;

/// A corner of a curve.
#[derive(Clone, Copy)]
struct Corner {
    head: Head,
    cost: f64,
    /// How far the edge that ends here may lie under the curve.
    error: f64,
}

/// The corners that are kept of one unbroken part of a curve.
struct Outline {
    corners: Vec<Corner>,
    precision: f64,
    grain: Head,
}

impl Outline {
    /// Adds a corner, and removes those before it that the precision can spare. It is the monotone
    /// chain that builds a convex hull, stopped short of the hull.
    fn add(&mut self, mut new: Corner) {
        let noise = NOISE * new.cost.abs();
        while let [.., before, last] = self.corners[..] {
            let share = (last.head - before.head) as f64 / (new.head - before.head) as f64;
            let bulge = last.cost - (before.cost + (new.cost - before.cost) * share);
            let error_if_cut = bulge + new.error.max(last.error);
            let would_raise = bulge < -noise;
            let is_too_deep = bulge > noise && error_if_cut > self.precision;
            if would_raise || (is_too_deep && new.head - before.head > self.grain) {
                break;
            }
            new.error = error_if_cut.min(self.precision);
            self.corners.pop();
        }
        self.corners.push(new);
    }

    /// Appends the pieces between its corners to a curve, and starts afresh.
    fn finish(&mut self, curve: &mut Curve) {
        let mut corners = &self.corners[..];
        while let [start, rest @ ..] = corners {
            let mut piece = Piece::flat(Heads::only(start.head), start.cost);
            piece.error = start.error;
            corners = rest;
            if let [end, after @ ..] = rest
                && end.head > start.head + 1
            {
                piece.error = end.error;
                piece.slope = (end.cost - start.cost) / (end.head - start.head) as f64;
                // The end belongs to the next piece, unless a jump or a hole follows it.
                if after.first().is_none_or(|next| next.head == end.head + 1) {
                    piece.to = end.head;
                    corners = after;
                } else {
                    piece.to = end.head - 1;
                }
            }
            curve.pieces.push(piece);
        }
        self.corners.clear();
    }
}

impl Curve {
    /// A curve on the same heads that lies under this one by `precision` at most.
    ///
    /// Only corners above the chord of their neighbours go. The convex hull therefore stays where
    /// it is, and the errors of successive sections barely add up.
    ///
    /// A bump or hole no wider than `grain` goes whatever its height. The share `error_carried` of
    /// each piece's earlier error counts against the precision.
    pub fn simplified(&self, precision: f64, grain: Head, error_carried: f64) -> Self {
        let mut simple = Self::with_capacity(self.pieces.len());
        let corners = Vec::with_capacity(2 * self.pieces.len());
        let mut outline = Outline { corners, precision, grain };
        let mut error = 0.0;
        for (index, piece) in self.pieces.iter().enumerate() {
            let next = self.pieces.get(index + 1).filter(|next| next.from <= piece.to + 1 + grain);
            let leads_to_next = next.is_some_and(|next| {
                next.from == piece.to + 1
                    && (piece.at(next.from) - next.cost).abs() <= NOISE * next.cost.abs()
            });
            outline.add(Corner { head: piece.from, cost: piece.cost, error });
            error = piece.error * error_carried;
            if piece.to > piece.from && !leads_to_next {
                outline.add(Corner { head: piece.to, cost: piece.at(piece.to), error });
            }
            if next.is_none() {
                outline.finish(&mut simple);
                error = 0.0;
            }
        }
        simple.pieces.shrink_to_fit();
        simple
    }

    /// Drops the heads at which this curve and the cost of the `rest` of the line add up to more
    /// than `cutoff`.
    pub fn pruned(&self, rest: &Self, cutoff: f64) -> Self {
        let mut kept: Vec<Heads> = Vec::new();
        self.for_each_overlap(rest, |shared, a, b| {
            let Heads { low, high } = shared;
            let excess_at_low = a.at(low) + b.at(low) - cutoff;
            let excess_at_high = a.at(high) + b.at(high) - cutoff;
            if excess_at_low > 0.0 && excess_at_high > 0.0 {
                return;
            }
            let crossing = || {
                let share = excess_at_low / (excess_at_low - excess_at_high);
                low + (share * (high - low) as f64) as Head
            };
            let from = if excess_at_low > 0.0 { crossing() } else { low } - PRUNING_MARGIN;
            let to = if excess_at_high > 0.0 { crossing() } else { high } + PRUNING_MARGIN;
            match kept.last_mut() {
                Some(last) if from <= last.high + NARROWEST_HOLE => last.high = last.high.max(to),
                _ => kept.push(Heads::new(from, to)),
            }
        });
        Self { pieces: kept.into_iter().flat_map(|heads| self.within(heads)).collect() }
    }

    /// Fills the narrowest holes until at most `most` are left. The curve stays a lower bound, but
    /// it then offers heads that no design has.
    pub fn bridge_holes(&mut self, most: usize) {
        if self.pieces.len() <= most {
            return;
        }
        let hole_between = |pair: &[Piece]| pair[1].from - pair[0].to - 1;
        let mut widths: Vec<Head> =
            self.pieces.windows(2).map(hole_between).filter(|&width| width > 0).collect();
        let Some(rank) = widths.len().checked_sub(most + 1) else { return };
        let widest_filled = *widths.select_nth_unstable(rank).1;

        let mut bridged = Vec::with_capacity(2 * self.pieces.len());
        for pair in self.pieces.windows(2) {
            bridged.push(pair[0]);
            let width = hole_between(pair);
            if (1..=widest_filled).contains(&width) {
                let cost = pair[0].at(pair[0].to);
                let slope = (pair[1].cost - cost) / (width + 1) as f64;
                let hole = Heads::new(pair[0].to + 1, pair[1].from - 1);
                bridged.push(Piece { slope, ..Piece::flat(hole, cost + slope) });
            }
        }
        bridged.extend(self.pieces.last());
        self.pieces = bridged;
    }
}

#[cfg(test)]
mod tests {
    use super::super::curve::tests::curves;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn simplifying_keeps_the_heads_and_errs_only_below(curve in curves(), precision in 0.0..30.0) {
            let simple = curve.simplified(precision, 0, 0.0);
            for head in -2..120 {
                let (exact, under) = (curve.at(head), simple.at(head));
                prop_assert!(exact == under || (-1e-9..precision + 1e-9).contains(&(exact - under)));
            }
        }

        #[test]
        fn when_carried_the_errors_of_many_sections_stay_within_one_precision(curve in curves(), precision in 0.0..30.0) {
            let simple = (0..10).fold(curve.clone(), |simple, _| simple.simplified(precision, 0, 1.0));
            for head in -2..120 {
                let (exact, under) = (curve.at(head), simple.at(head));
                prop_assert!(exact == under || (-1e-9..precision + 1e-9).contains(&(exact - under)));
            }
        }

        #[test]
        fn bridging_changes_nothing_but_holes(curve in curves(), most in 0..3usize) {
            let mut bridged = curve.clone();
            bridged.bridge_holes(most);
            prop_assert!(bridged.pieces.windows(2).filter(|pair| pair[1].from > pair[0].to + 1).count() <= most);
            for head in (0..120).filter(|&head| curve.at(head).is_finite()) {
                prop_assert_eq!(bridged.at(head), curve.at(head));
            }
        }
    }
}
