//! From a drop of head to a commercial pipe: the paper's window rule.
//!
//! A drop fixes a theoretical diameter. That becomes the next larger commercial one if the distance
//! up to it is at most the *window* times the gap between its two neighbours, and the next smaller
//! otherwise. Under the smallest, the smallest is used. Over the largest there is no move.

use super::ON_GRID;
use super::by_state::State;
use crate::model::PipeId;
use crate::solve::head::to_metres;
use crate::solve::table::PipeOption;

#[derive(Clone, Copy)]
pub struct WindowRule {
    pub window: f64,
    /// Of the grid, in m.
    pub step: f64,
    /// Of the friction formula.
    pub diameter_exponent: f64,
}

/// A pipe, and the drops in steps for which the rule chooses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub pipe: PipeId,
    pub cost: f64,
    pub least_drop: State,
    pub most_drop: State,
}

impl WindowRule {
    /// The moves of a section, from the largest pipe to the smallest.
    pub fn moves(self, pipes: &[PipeOption], greatest_drop: State) -> Vec<Move> {
        let mut pipes = pipes.to_vec();
        pipes.sort_by(|a, b| a.loss.cmp(&b.loss).then(a.cost.total_cmp(&b.cost)));
        pipes.dedup_by_key(|option| option.loss);
        let Some(largest) = pipes.first() else { return Vec::new() };

        let mut moves = Vec::with_capacity(pipes.len());
        let mut least_drop = self.first_drop_within(self.diameter(largest));
        for (index, option) in pipes.iter().enumerate() {
            let next_drop = match pipes.get(index + 1) {
                Some(smaller) => {
                    let own = self.diameter(option);
                    self.first_drop_within(own - self.window * (own - self.diameter(smaller)))
                }
                None => greatest_drop.max(least_drop) + 1,
            };
            let most_drop = next_drop - 1;
            moves.push(Move { pipe: option.pipe, cost: option.cost, least_drop, most_drop });
            least_drop = next_drop;
        }
        moves
    }

    /// The diameter that would give a pipe's loss at a common roughness, on any scale. It ranks
    /// pipes of different roughness.
    fn diameter(self, option: &PipeOption) -> f64 {
        to_metres(option.loss.max(1)).powf(-1.0 / self.diameter_exponent)
    }

    /// The least drop, in steps, whose theoretical diameter is no larger than this.
    fn first_drop_within(self, diameter: f64) -> State {
        (diameter.powf(-self.diameter_exponent) / self.step - ON_GRID).ceil().max(1.0) as State
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::head::to_head;

    #[test]
    fn a_narrower_window_gives_the_smaller_pipe_sooner() {
        // With an exponent of 1, losses of 10.5 and 2.1 m are diameters of 1 and 5. A window of 0.5
        // parts them at a diameter of 3, which is a drop of 3.5 m.
        let option = |pipe, loss| PipeOption {
            pipe: PipeId::new(pipe),
            loss: to_head(loss),
            ..PipeOption::default()
        };
        let drops = |window| {
            let rule = WindowRule { window, step: 1.0, diameter_exponent: 1.0 };
            let moves = rule.moves(&[option(0, 10.5), option(1, 2.1)], 30);
            let drops = moves.iter().map(|way| (way.pipe.index(), way.least_drop, way.most_drop));
            drops.collect::<Vec<_>>()
        };
        assert_eq!(drops(1.0), [(1, 3, 10), (0, 11, 30)]);
        assert_eq!(drops(0.5), [(1, 3, 3), (0, 4, 30)]);
    }
}
