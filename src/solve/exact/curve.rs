//! Cost as a piecewise-linear function of head, with jumps and holes. Every operation takes linear time.

use crate::solve::table::Head;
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
    /// About how far simplifying has put it under the true cost. It steers later simplifying; no bound rests on it.
    pub error: f64,
}

impl Piece {
    pub fn at(&self, head: Head) -> f64 {
        self.cost + self.slope * (head - self.from) as f64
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

/// A closed interval of heads.
pub type Span = (Head, Head);

impl Curve {
    pub const EMPTY: Self = Self { pieces: Vec::new() };

    pub fn flat((from, to): Span, cost: f64) -> Self {
        let exists = from <= to && cost.is_finite();
        Self {
            pieces: exists
                .then_some(Piece { from, to, cost, slope: 0.0, error: 0.0 })
                .into_iter()
                .collect(),
        }
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Self { pieces: Vec::with_capacity(capacity) }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn span(&self) -> Option<Span> {
        Some((self.pieces.first()?.from, self.pieces.last()?.to))
    }

    pub fn at(&self, head: Head) -> f64 {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.to < head));
        piece.filter(|piece| piece.from <= head).map_or(f64::INFINITY, |piece| piece.at(head))
    }

    /// The parts of the pieces that lie within a span.
    pub fn within(&self, (from, to): Span) -> impl ExactSizeIterator<Item = Piece> {
        let rest = &self.pieces[self.pieces.partition_point(|piece| piece.to < from)..];
        let count = if from > to { 0 } else { rest.partition_point(|piece| piece.from <= to) };
        rest[..count].iter().map(move |piece| piece.part(piece.from.max(from), piece.to.min(to)))
    }

    pub fn least_within(&self, span: Span) -> f64 {
        self.within(span)
            .map(|piece| piece.cost.min(piece.at(piece.to)))
            .fold(f64::INFINITY, f64::min)
    }

    /// The part within `span`, moved by `shift` along the heads and made dearer by `cost`.
    pub fn moved(&self, span: Span, shift: Head, cost: f64) -> Self {
        let moved =
            |p: Piece| Piece { from: p.from + shift, to: p.to + shift, cost: p.cost + cost, ..p };
        Self { pieces: self.within(span).map(moved).collect() }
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
        let (ours, theirs) = (&self.pieces[..], &other.pieces[..]);
        let mut envelope = Self::with_capacity(ours.len() + theirs.len() + 2);
        let (mut i, mut j, mut next) = (0, 0, Head::MIN);
        while let (Some(a), Some(b)) = (ours.get(i), theirs.get(j)) {
            let (a_from, b_from) = (a.from.max(next), b.from.max(next));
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
            i += usize::from(a.to == to);
            j += usize::from(b.to == to);
        }
        for piece in ours[i..].iter().chain(&theirs[j..]) {
            envelope.push(piece.part(piece.from.max(next), piece.to));
        }
        envelope
    }

    /// The sum of two curves: both must be paid.
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = Self::with_capacity(self.pieces.len() + other.pieces.len());
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.pieces.get(i), other.pieces.get(j)) {
            let (from, to) = (a.from.max(b.from), a.to.min(b.to));
            if from <= to {
                sum.push(Piece {
                    from,
                    to,
                    cost: a.at(from) + b.at(from),
                    slope: a.slope + b.slope,
                    error: a.error.max(b.error),
                });
            }
            i += usize::from(a.to == to);
            j += usize::from(b.to == to);
        }
        sum
    }

    /// Appends the lower of two pieces over the same heads.
    fn push_lower(&mut self, a: Piece, b: Piece) {
        let (first, last, noise) = (a.cost - b.cost, a.at(a.to) - b.at(a.to), NOISE * a.cost.abs());
        if first <= noise && last <= noise {
            self.push(a);
        } else if first >= -noise && last >= -noise {
            self.push(b);
        } else {
            let crossing =
                (a.from + (first / (first - last) * (a.to - a.from) as f64) as Head).min(a.to - 1);
            let (left, right) = if first < 0.0 { (a, b) } else { (b, a) };
            self.push(Piece { to: crossing, ..left });
            self.push(right.part(crossing + 1, a.to));
        }
    }

    /// For each head h in `wanted`, the least of self(h + d) + step(d) over the heads d of `step`.
    /// This is a pump with a linear cost, or a valve.
    pub fn after_step(&self, step: Piece, wanted: Span) -> Self {
        self.after_chord(step, (None, None), wanted)
    }

    /// The same for one chord of a curved cost, given the slopes of the chords that join it on each side. Where going
    /// on into one of those would be cheaper still, the head is left to it. Otherwise every chord would hold a copy of
    /// the whole curve, and the work would grow as their product.
    pub fn after_chord(
        &self,
        step: Piece,
        (before, after): (Option<f64>, Option<f64>),
        wanted: Span,
    ) -> Self {
        // With the step's cost added, a rising piece is best at the window's near end or at its own start,
        // and a falling piece at the far end or at its own end.
        let (mut near, mut far, mut dips) = (Self::EMPTY, Self::EMPTY, Vec::new());
        let mut pieces = self.within((wanted.0 + step.from, wanted.1 + step.to)).peekable();
        let mut previous: Option<Piece> = None;
        while let Some(piece) = pieces.next() {
            let by = |d: Head| Piece {
                from: piece.from - d,
                to: piece.to - d,
                cost: piece.cost + step.at(d),
                ..piece
            };
            if piece.slope + step.slope >= 0.0 {
                near.pieces.extend(
                    before.is_none_or(|slope| piece.slope + slope <= 0.0).then(|| by(step.from)),
                );
                if !previous.is_some_and(|p| {
                    p.to + 1 == piece.from && p.at(p.to) <= piece.cost + step.slope
                }) {
                    dips.push((piece.from, piece.cost));
                }
            } else {
                far.pieces.extend(
                    after.is_none_or(|slope| piece.slope + slope >= 0.0).then(|| by(step.to)),
                );
                if !pieces.peek().is_some_and(|p| {
                    p.from == piece.to + 1 && p.cost + step.slope < piece.at(piece.to)
                }) {
                    dips.push((piece.to, piece.at(piece.to)));
                }
            }
            previous = Some(piece);
        }
        near.absorb(far);
        near.absorb(Self::best_dips(&dips, step));
        near.moved(wanted, 0, 0.0)
    }

    /// A sliding-window minimum: the envelope of the pieces that step onto each `(head, cost)` in `dips`.
    fn best_dips(dips: &[(Head, f64)], step: Piece) -> Self {
        let mut envelope = Self::EMPTY;
        // Parallel pieces, each dearer than the one before it and starting where that one ends.
        let mut open: VecDeque<Piece> = VecDeque::new();
        for &(head, cost) in dips {
            let mut piece = Piece {
                from: head - step.to,
                to: head - step.from,
                cost: cost + step.at(step.to),
                slope: -step.slope,
                error: 0.0,
            };
            while let Some(last) = open.back_mut()
                && last.to >= piece.from
            {
                if last.at(last.to) < piece.at(last.to) {
                    piece = piece.part(last.to + 1, piece.to);
                } else if last.from < piece.from {
                    last.to = piece.from - 1;
                } else {
                    open.pop_back();
                }
            }
            open.push_back(piece);
        }
        open.into_iter().for_each(|piece| envelope.push(piece));
        envelope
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
            let stepped = curve.after_step(step, (-10, 70));
            for head in -10..=70 {
                let best = (step.from..=step.to).map(|d| curve.at(head + d) + step.at(d)).fold(f64::INFINITY, f64::min);
                prop_assert!(same(stepped.at(head), best), "at {head}: {} against {best}", stepped.at(head));
            }
        }
    }
}
