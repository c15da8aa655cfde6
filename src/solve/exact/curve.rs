//! Cost as a function of head, in straight pieces with jumps and holes.
//!
//! Each choice of the recurrence is one operation here: a pipe moves a curve, a choice takes the
//! lower of two, a fork adds them, and a pump or valve is a step. Every one takes a time in
//! proportion to the number of pieces.

use crate::solve::head::{Head, Heads};
use std::collections::VecDeque;

/// Costs that differ by less than this share are the same but for rounding.
pub const NOISE: f64 = 1e-13;

/// A straight piece over the heads `from..=to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub from: Head,
    pub to: Head,
    /// The cost at `from`.
    pub cost: f64,
    pub slope: f64,
    /// About how far simplifying has put it under the true cost. It steers later simplifying, and
    /// no bound rests on it.
    pub error: f64,
}

impl Piece {
    pub fn flat(heads: Heads, cost: f64) -> Self {
        Self { from: heads.low, to: heads.high, cost, slope: 0.0, error: 0.0 }
    }

    pub fn at(&self, head: Head) -> f64 {
        self.cost + self.slope * (head - self.from) as f64
    }

    pub fn shifted(self, by: Head) -> Self {
        Self { from: self.from + by, to: self.to + by, ..self }
    }

    /// The piece that has at −h the cost that this one has at h.
    pub fn reversed(self) -> Self {
        Self { from: -self.to, to: -self.from, cost: self.at(self.to), slope: -self.slope, ..self }
    }

    fn part(&self, from: Head, to: Head) -> Self {
        Self { from, to, cost: self.at(from), ..*self }
    }
}

/// Pieces in rising order that do not overlap. Where there is none, the cost is infinite.
#[derive(Clone, Debug, Default)]
pub struct Curve {
    pub pieces: Vec<Piece>,
}

/// The slopes of the chords that join a chord of a station's cost, on each side.
#[derive(Clone, Copy, Default)]
pub struct NeighbourSlopes {
    pub before: Option<f64>,
    pub after: Option<f64>,
}

/// A head at which a curve is cheaper than on either side, once a step's cost is counted.
struct Dip {
    head: Head,
    cost: f64,
}

impl Curve {
    pub const EMPTY: Self = Self { pieces: Vec::new() };

    pub fn flat(heads: Heads, cost: f64) -> Self {
        if heads.is_empty() || !cost.is_finite() {
            return Self::EMPTY;
        }
        Self { pieces: vec![Piece::flat(heads, cost)] }
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Self { pieces: Vec::with_capacity(capacity) }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// From its lowest head to its highest, holes included.
    pub fn span(&self) -> Option<Heads> {
        Some(Heads::new(self.pieces.first()?.from, self.pieces.last()?.to))
    }

    pub fn at(&self, head: Head) -> f64 {
        match self.pieces.get(self.pieces.partition_point(|piece| piece.to < head)) {
            Some(piece) if piece.from <= head => piece.at(head),
            _ => f64::INFINITY,
        }
    }

    /// The parts of the pieces that lie within some heads.
    pub fn within(&self, heads: Heads) -> impl ExactSizeIterator<Item = Piece> {
        let rest = &self.pieces[self.pieces.partition_point(|piece| piece.to < heads.low)..];
        let count = if heads.is_empty() {
            0
        } else {
            rest.partition_point(|piece| piece.from <= heads.high)
        };
        let clipped =
            move |piece: &Piece| piece.part(piece.from.max(heads.low), piece.to.min(heads.high));
        rest[..count].iter().map(clipped)
    }

    pub fn least_within(&self, heads: Heads) -> f64 {
        let ends = self.within(heads).map(|piece| piece.cost.min(piece.at(piece.to)));
        ends.fold(f64::INFINITY, f64::min)
    }

    /// The part within `heads`, moved along by `shift` and made dearer by `cost`.
    pub fn moved(&self, heads: Heads, shift: Head, cost: f64) -> Self {
        let moved = |piece: Piece| Piece { cost: piece.cost + cost, ..piece.shifted(shift) };
        Self { pieces: self.within(heads).map(moved).collect() }
    }

    /// Appends a piece, joined to the last where it only continues it.
    pub fn push(&mut self, piece: Piece) {
        if let Some(last) = self.pieces.last_mut()
            && last.slope == piece.slope
            && last.to + 1 == piece.from
            && (last.at(piece.from) - piece.cost).abs() <= NOISE * piece.cost.abs()
        {
            last.to = piece.to;
        } else {
            self.pieces.push(piece);
        }
    }

    /// Becomes the lower envelope of itself and another.
    pub fn absorb(&mut self, other: Self) {
        if self.is_empty() {
            *self = other;
        } else if !other.is_empty() {
            *self = self.lower(&other);
        }
    }

    /// The lower envelope of two curves: a choice between them.
    pub fn lower(&self, other: &Self) -> Self {
        let mut ours = &self.pieces[..];
        let mut theirs = &other.pieces[..];
        let mut envelope = Self::with_capacity(ours.len() + theirs.len() + 2);
        // Every head under this one is done.
        let mut next = Head::MIN;
        while let ([a, ..], [b, ..]) = (ours, theirs) {
            let a_from = a.from.max(next);
            let b_from = b.from.max(next);
            let to;
            if a_from < b_from {
                to = a.to.min(b_from - 1);
                envelope.push(a.part(a_from, to));
            } else if b_from < a_from {
                to = b.to.min(a_from - 1);
                envelope.push(b.part(b_from, to));
            } else {
                to = a.to.min(b.to);
                envelope.push_lower(a.part(a_from, to), b.part(a_from, to));
            }
            next = to + 1;
            ours = past(ours, to);
            theirs = past(theirs, to);
        }
        for piece in ours.iter().chain(theirs) {
            envelope.push(piece.part(piece.from.max(next), piece.to));
        }
        envelope
    }

    /// Appends the lower of two pieces over the same heads.
    fn push_lower(&mut self, a: Piece, b: Piece) {
        // How much dearer `a` is, at each end.
        let at_start = a.cost - b.cost;
        let at_end = a.at(a.to) - b.at(a.to);
        let noise = NOISE * a.cost.abs();
        if at_start <= noise && at_end <= noise {
            self.push(a);
        } else if at_start >= -noise && at_end >= -noise {
            self.push(b);
        } else {
            let share = at_start / (at_start - at_end);
            let crossing = (a.from + (share * (a.to - a.from) as f64) as Head).min(a.to - 1);
            let (left, right) = if at_start < 0.0 { (a, b) } else { (b, a) };
            self.push(Piece { to: crossing, ..left });
            self.push(right.part(crossing + 1, a.to));
        }
    }

    /// The sum of two curves: both must be paid.
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = Self::with_capacity(self.pieces.len() + other.pieces.len());
        self.for_each_overlap(other, |heads, a, b| {
            sum.push(Piece {
                from: heads.low,
                to: heads.high,
                cost: a.at(heads.low) + b.at(heads.low),
                slope: a.slope + b.slope,
                error: a.error.max(b.error),
            });
        });
        sum
    }

    /// Visits, in order, each range of heads that a piece of this curve shares with one of another.
    pub fn for_each_overlap(&self, other: &Self, mut visit: impl FnMut(Heads, &Piece, &Piece)) {
        let mut ours = &self.pieces[..];
        let mut theirs = &other.pieces[..];
        while let ([a, ..], [b, ..]) = (ours, theirs) {
            let shared = Heads::new(a.from.max(b.from), a.to.min(b.to));
            if !shared.is_empty() {
                visit(shared, a, b);
            }
            ours = past(ours, shared.high);
            theirs = past(theirs, shared.high);
        }
    }

    /// For each head h in `wanted`, the least of self(h + d) + step(d) over the heads d of `step`.
    /// This is a pump with a linear cost, or a valve.
    pub fn after_step(&self, step: Piece, wanted: Heads) -> Self {
        self.after_chord(step, NeighbourSlopes::default(), wanted)
    }

    /// As [`Self::after_step`], for one chord of a curved cost.
    ///
    /// The best d is the least that the step allows, or the greatest, or one that lands on a dip of
    /// the curve. So the result is the envelope of those three curves.
    ///
    /// For example, take a pump of 10 to 50 m that costs 3 a metre, and a cost-to-go that falls by
    /// 5 a metre up to a head of 100 m and by 1 a metre past it. The dip is at 100 m. From under
    /// 50 m the pump gives all that it can, from 50 to 90 m it lifts to the dip, and from over 90 m
    /// it gives as little as it may.
    ///
    /// Where going on into a neighbouring chord would be cheaper still, the head is left to that
    /// chord. Otherwise every chord would hold a copy of the whole curve, and the work would grow
    /// as their product.
    pub fn after_chord(&self, step: Piece, neighbours: NeighbourSlopes, wanted: Heads) -> Self {
        let mut by_least_step = Self::EMPTY;
        let mut by_greatest_step = Self::EMPTY;
        let mut dips = Vec::new();
        let reached = Heads::new(wanted.low + step.from, wanted.high + step.to);
        let mut pieces = self.within(reached).peekable();
        let mut previous: Option<Piece> = None;
        while let Some(piece) = pieces.next() {
            let stepped = |by: Head| Piece { cost: piece.cost + step.at(by), ..piece.shifted(-by) };
            if piece.slope + step.slope >= 0.0 {
                // A greater step costs more here, so the piece is best at its start.
                if neighbours.before.is_none_or(|slope| piece.slope + slope <= 0.0) {
                    by_least_step.pieces.push(stepped(step.from));
                }
                let is_cheaper_before = previous.is_some_and(|before| {
                    before.to + 1 == piece.from && before.at(before.to) <= piece.cost + step.slope
                });
                if !is_cheaper_before {
                    dips.push(Dip { head: piece.from, cost: piece.cost });
                }
            } else {
                // A greater step costs less here, so the piece is best at its end.
                if neighbours.after.is_none_or(|slope| piece.slope + slope >= 0.0) {
                    by_greatest_step.pieces.push(stepped(step.to));
                }
                let is_cheaper_after = pieces.peek().is_some_and(|after| {
                    after.from == piece.to + 1 && after.cost + step.slope < piece.at(piece.to)
                });
                if !is_cheaper_after {
                    dips.push(Dip { head: piece.to, cost: piece.at(piece.to) });
                }
            }
            previous = Some(piece);
        }
        let mut best = by_least_step;
        best.absorb(by_greatest_step);
        best.absorb(Self::onto_dips(&dips, step));
        best.moved(wanted, 0, 0.0)
    }

    /// The least cost of stepping onto any of the `dips`, which come in order. Each gives a piece
    /// of the same slope and width, so this is the minimum of a sliding window.
    fn onto_dips(dips: &[Dip], step: Piece) -> Self {
        let mut lowest: VecDeque<Piece> = VecDeque::new();
        for dip in dips {
            let back = step.reversed().shifted(dip.head);
            let mut piece = Piece { cost: dip.cost + back.cost, error: 0.0, ..back };
            while let Some(last) = lowest.back_mut()
                && last.to >= piece.from
            {
                if last.at(last.to) < piece.at(last.to) {
                    piece = piece.part(last.to + 1, piece.to);
                } else if last.from < piece.from {
                    last.to = piece.from - 1;
                } else {
                    lowest.pop_back();
                }
            }
            lowest.push_back(piece);
        }
        let mut envelope = Self::EMPTY;
        for piece in lowest {
            envelope.push(piece);
        }
        envelope
    }
}

/// The pieces without the first, if that ends at `head`.
fn past(pieces: &[Piece], head: Head) -> &[Piece] {
    &pieces[usize::from(pieces[0].to == head)..]
}

/// The lower envelope of many curves. They are merged in pairs, so that no piece is copied once
/// for each curve.
pub fn envelope(curves: &[Curve]) -> Curve {
    match curves {
        [] => Curve::EMPTY,
        [only] => only.clone(),
        [a, b] => a.lower(b),
        _ => {
            let (left, right) = curves.split_at(curves.len() / 2);
            let mut lowest = envelope(left);
            lowest.absorb(envelope(right));
            lowest
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Small curves, so that every head can be tried.
    pub fn curves() -> impl Strategy<Value = Curve> {
        prop::collection::vec((0..3i64, 0..9i64, 100..140i32, -3..4i32), 0..9).prop_map(|parts| {
            let mut next = 0;
            let piece = |(gap, width, cost, slope): (Head, Head, i32, i32)| {
                let from = next + gap / 2 * 4;
                next = from + width + 1;
                Piece {
                    from,
                    to: from + width,
                    cost: f64::from(cost),
                    slope: f64::from(slope),
                    error: 0.0,
                }
            };
            Curve { pieces: parts.into_iter().map(piece).collect() }
        })
    }

    fn same(a: f64, b: f64) -> bool {
        a == b || (a - b).abs() < 1e-9
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn the_envelope_is_the_least_at_every_head(a in curves(), b in curves()) {
            let envelope = a.lower(&b);
            for head in -2..120 {
                prop_assert!(same(envelope.at(head), a.at(head).min(b.at(head))));
            }
        }

        #[test]
        fn the_sum_is_both_at_every_head(a in curves(), b in curves()) {
            let sum = a.plus(&b);
            for head in -2..120 {
                prop_assert!(same(sum.at(head), a.at(head) + b.at(head)));
            }
        }

        #[test]
        fn a_step_takes_the_best_of_its_window(curve in curves(), from in -20..20i64, width in 0..25i64, slope in -3..4i32) {
            let step = Piece { from, to: from + width, cost: 80.0, slope: f64::from(slope), error: 0.0 };
            let stepped = curve.after_step(step, Heads::new(-10, 70));
            for head in -10..=70 {
                let best = (step.from..=step.to).map(|d| curve.at(head + d) + step.at(d)).fold(f64::INFINITY, f64::min);
                prop_assert!(same(stepped.at(head), best), "at {head}: {} against {best}", stepped.at(head));
            }
        }
    }
}
