//! From a drop of head to a commercial pipe: the paper's window rule.

use crate::solve::table::{Lay, to_metres};

/// A pipe, and the drops in steps for which the rule chooses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub pipe: usize,
    pub cost: f64,
    pub least_drop: i64,
    pub most_drop: i64,
}

/// The moves of a section, from the largest pipe to the smallest.
///
/// A drop fixes a theoretical diameter. That becomes the next larger commercial one if the distance up to it is at
/// most `window` times the gap between its two neighbours, and the next smaller otherwise. Under the smallest, the
/// smallest is used; over the largest there is no move. Pipes of different roughness are ranked by the diameter
/// that would give their loss at a common roughness.
pub fn moves(
    lays: &[Lay],
    diameter_exponent: f64,
    window: f64,
    step: f64,
    greatest_drop: i64,
) -> Vec<Move> {
    let mut lays = lays.to_vec();
    lays.sort_by(|a, b| a.loss.cmp(&b.loss).then(a.cost.total_cmp(&b.cost)));
    lays.dedup_by_key(|lay| lay.loss);
    let diameter = |lay: &Lay| to_metres(lay.loss.max(1)).powf(-1.0 / diameter_exponent);
    let first_drop_within =
        |diameter: f64| (diameter.powf(-diameter_exponent) / step - 1e-9).ceil().max(1.0) as i64;

    let mut moves = Vec::with_capacity(lays.len());
    let mut least_drop = lays.first().map_or(0, |largest| first_drop_within(diameter(largest)));
    for (index, lay) in lays.iter().enumerate() {
        let next_drop = lays.get(index + 1).map_or(greatest_drop.max(least_drop) + 1, |smaller| {
            first_drop_within(diameter(lay) - window * (diameter(lay) - diameter(smaller)))
        });
        moves.push(Move { pipe: lay.pipe, cost: lay.cost, least_drop, most_drop: next_drop - 1 });
        least_drop = next_drop;
    }
    moves
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::table::to_head;

    #[test]
    fn a_narrower_window_gives_the_smaller_pipe_sooner() {
        // With an exponent of 1, losses of 10.5 and 2.1 m are diameters of 1 and 5. A window of 0.5 parts them at
        // a diameter of 3, which is a drop of 3.5 m.
        let lay = |pipe, loss| Lay { pipe, loss: to_head(loss), ..Lay::default() };
        let drops = |window| {
            let moves = moves(&[lay(0, 10.5), lay(1, 2.1)], 1.0, window, 1.0, 30);
            moves.iter().map(|way| (way.pipe, way.least_drop, way.most_drop)).collect::<Vec<_>>()
        };
        assert_eq!(drops(1.0), [(1, 3, 10), (0, 11, 30)]);
        assert_eq!(drops(0.5), [(1, 3, 3), (0, 4, 30)]);
    }
}
