//! What protection must cost at least.
//!
//! When the pumps stop, no head stays over the highest free surface or air valve of its stretch. So
//! take a summit whose floor is over the source and over every outlet. A design that passes has an
//! air valve, or else a tank or a wet well at least as high as that floor. With p for the price of a
//! valve and n for the number of such surfaces, the cost C of a design with its protection obeys
//!
//! ```text
//! C ≥ steady cost + p − n·p
//! ```
//!
//! since it pays p if n = 0, and the right side is at most its steady cost if n ≥ 1. The least of
//! that right side is a steady optimum in which each such surface is cheaper by p.
//!
//! No like proof is known that a design needs a vessel, so no vessel is counted.

use super::Search;
use crate::economics::Economics;
use crate::model::{NodeId, Point, Problem};
use crate::protect::extremes::SLACK;
use crate::solve::table::Choices;
use crate::solve::{self, Found};

impl Search<'_> {
    /// A cost that no design which passes can beat.
    pub fn bound(&self, steady: &Found) -> Option<f64> {
        let own = steady.bound?;
        Some(self.bound_for_a_summit(steady).map_or(own, |bound| bound.max(own)))
    }

    fn bound_for_a_summit(&self, steady: &Found) -> Option<f64> {
        let Search { problem, line, .. } = *self;
        let floor = summit_floor(problem, &line.points)?;
        let is_high = |node: NodeId| problem.tank_level(line.node(node)) >= floor - SLACK;
        let scheme = steady.scheme(problem, line);
        let has_one = line
            .sections()
            .any(|node| !line.is_at_source(node) && scheme.is_surface(node) && is_high(node));
        // A stretch with no wave speed is not tripped, and so passes.
        if has_one || problem.pipes.iter().any(|pipe| pipe.wave_speed <= 0.0) {
            return None;
        }

        // A price that is lowered past nothing would have the optimiser build for the rebate alone.
        let mut price = problem.costs.air_valve? * Economics::new(problem).recovery;
        for (_, choices) in self.table.sections.entries().filter(|&(node, _)| is_high(node)) {
            let wet_well =
                choices.pump.as_ref().filter(|_| choices.wet_well).map(|cost| cost.fixed);
            price = choices.tank.into_iter().chain(wet_well).fold(price, f64::min);
        }
        let rebate = |node: NodeId, choices: &mut Choices| {
            (self.adjust)(node, choices);
            if !is_high(node) {
                return;
            }
            if let Some(cost) = &mut choices.tank {
                *cost -= price;
            }
            if let Some(cost) = choices.pump.as_mut().filter(|_| choices.wet_well) {
                cost.fixed -= price;
            }
        };
        // The optimiser's own table has the rebate. With two stages its bound is put together from
        // several tables, which is not worth the little that it would add.
        if price <= 0.0 || problem.has_two_stages() {
            return None;
        }
        let request = self.request.as_a_step(self.request.tolerance, &self.for_exploring);
        let table = solve::table::Table::adjusted(problem, line, &rebate);
        match solve::exact::search(&table, &request) {
            solve::exact::Outcome::Found(best) => Some(best.bound + price),
            _ => None,
        }
    }
}

/// The highest floor of a surge that lies over the source and every outlet, at a point which no
/// stretch without a pump can feed.
fn summit_floor(problem: &Problem, points: &[Point]) -> Option<f64> {
    let outlets = points.iter().filter(|point| point.is_end).map(|point| problem.floor_at(point));
    let highest_end = outlets.fold(problem.source_head + problem.source_rise, f64::max);
    // Where steady flow may run under the floor of a surge, a siphon could pass with no pump.
    let least = problem.surge.min_pressure;
    let held_up = points.iter().filter(|point| problem.min_pressure_at(point).min(0.0) >= least);
    let floor = held_up.map(|point| point.elevation + least).fold(f64::MIN, f64::max);
    (floor > highest_end + SLACK).then_some(floor)
}
