//! Keeping curves small without ever raising the cost of a head that a good design could use.

use super::curve::{Curve, NOISE, Piece, Span};
use crate::solve::table::Head;

/// Pruning keeps this much head (2 cm) on each side of what it must, or its holes would breed slivers.
const PRUNING_MARGIN: Head = 200_000_000;

/// A corner of a curve, with a bound on how far the edge that ends at it lies under the curve.
#[derive(Clone, Copy)]
struct Corner {
    head: Head,
    cost: f64,
    error: f64,
}

impl Curve {
    /// A curve on the same heads that lies under this one by `precision` at most.
    ///
    /// Only corners above the chord of their neighbours go. The convex hull therefore stays where it is, and the
    /// errors of successive stages barely add up.
    ///
    /// A bump or hole no wider than `grain` goes whatever its height. The share `memory` of each piece's earlier error
    /// counts against the precision.
    pub fn simplified(&self, precision: f64, grain: Head, memory: f64) -> Self {
        let mut simple = Self::with_capacity(self.pieces.len());
        let mut chain: Vec<Corner> = Vec::with_capacity(2 * self.pieces.len());
        let mut error = 0.0;
        for (index, piece) in self.pieces.iter().enumerate() {
            let next = self.pieces.get(index + 1).filter(|next| next.from <= piece.to + 1 + grain);
            let leads_to_next = next.is_some_and(|next| {
                next.from == piece.to + 1
                    && (piece.at(next.from) - next.cost).abs() <= NOISE * next.cost.abs()
            });
            extend(
                &mut chain,
                Corner { head: piece.from, cost: piece.cost, error },
                precision,
                grain,
            );
            error = piece.error * memory;
            if piece.to > piece.from && !leads_to_next {
                extend(
                    &mut chain,
                    Corner { head: piece.to, cost: piece.at(piece.to), error },
                    precision,
                    grain,
                );
            }
            if next.is_none() {
                simple.push_chain(&chain);
                chain.clear();
                error = 0.0;
            }
        }
        simple.pieces.shrink_to_fit();
        simple
    }

    fn push_chain(&mut self, chain: &[Corner]) {
        let mut index = 0;
        while let Some(start) = chain.get(index) {
            let mut piece = Piece {
                from: start.head,
                to: start.head,
                cost: start.cost,
                slope: 0.0,
                error: start.error,
            };
            index += 1;
            if let Some(end) = chain.get(index).filter(|end| end.head > start.head + 1) {
                piece.error = end.error;
                piece.slope = (end.cost - start.cost) / (end.head - start.head) as f64;
                // The end belongs to the next piece, unless a jump or a hole follows it.
                let closes = chain.get(index + 1).is_none_or(|after| after.head == end.head + 1);
                piece.to = if closes { end.head } else { end.head - 1 };
                index += usize::from(closes);
            }
            self.pieces.push(piece);
        }
    }

    /// Drops heads where this curve and the cost of the `rest` of the line add up to more than `cutoff`.
    pub fn pruned(&self, rest: &Self, cutoff: f64) -> Self {
        let mut kept: Vec<Span> = Vec::new();
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.pieces.get(i), rest.pieces.get(j)) {
            let (from, to) = (a.from.max(b.from), a.to.min(b.to));
            i += usize::from(a.to == to);
            j += usize::from(b.to == to);
            let (first, last) = (a.at(from) + b.at(from) - cutoff, a.at(to) + b.at(to) - cutoff);
            if from > to || (first > 0.0 && last > 0.0) {
                continue;
            }
            let crossing = || from + (first / (first - last) * (to - from) as f64) as Head;
            let from = if first > 0.0 { crossing() } else { from } - PRUNING_MARGIN;
            let to = if last > 0.0 { crossing() } else { to } + PRUNING_MARGIN;
            match kept.last_mut() {
                Some(previous) if from <= previous.1 + 8 * PRUNING_MARGIN => {
                    previous.1 = previous.1.max(to)
                }
                _ => kept.push((from, to)),
            }
        }
        Self { pieces: kept.into_iter().flat_map(|span| self.within(span)).collect() }
    }

    /// Fills the narrowest holes until at most `most` are left. The curve stays a lower bound, but it now offers
    /// heads that no design has.
    pub fn bridge_holes(&mut self, most: usize) {
        if self.pieces.len() <= most {
            return;
        }
        let width = |pair: &[Piece]| pair[1].from - pair[0].to - 1;
        let mut widths: Vec<Head> =
            self.pieces.windows(2).map(width).filter(|&width| width > 0).collect();
        let Some(rank) = widths.len().checked_sub(most + 1) else { return };
        let widest_filled = *widths.select_nth_unstable(rank).1;
        let mut bridged = Vec::with_capacity(2 * self.pieces.len());
        for pair in self.pieces.windows(2) {
            bridged.push(pair[0]);
            if (1..=widest_filled).contains(&width(pair)) {
                let cost = pair[0].at(pair[0].to);
                let slope = (pair[1].cost - cost) / (width(pair) + 1) as f64;
                bridged.push(Piece {
                    from: pair[0].to + 1,
                    to: pair[1].from - 1,
                    cost: cost + slope,
                    slope,
                    error: 0.0,
                });
            }
        }
        bridged.extend(self.pieces.last());
        self.pieces = bridged;
    }
}

/// One step of a monotone chain: adds a corner, and removes those before it that `precision` can spare.
fn extend(
    chain: &mut Vec<Corner>,
    Corner { head, cost, mut error }: Corner,
    precision: f64,
    grain: Head,
) {
    let noise = NOISE * cost.abs();
    while let [.., before, last] = chain[..] {
        let share = (last.head - before.head) as f64 / (head - before.head) as f64;
        let height = last.cost - (before.cost + (cost - before.cost) * share);
        let merged_error = height + error.max(last.error);
        if height < -noise
            || (height > noise && merged_error > precision && head - before.head > grain)
        {
            break;
        }
        error = merged_error.min(precision);
        chain.pop();
    }
    chain.push(Corner { head, cost, error });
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
            fn with_memory_the_errors_of_many_stages_stay_within_one_precision(curve in curves(), precision in 0.0..30.0) {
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
