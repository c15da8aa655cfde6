//! How far along the line the water can get, whatever it costs.

use super::layers::{Layers, StaticLevels};
use super::pass::{Pass, State};
use crate::budget::Budget;
use crate::solve::table::{Head, Table, to_head};

/// Past this many layers, the static levels are rounded down.
const MAX_LAYERS: usize = 200_000;

#[derive(Clone, Debug)]
pub struct Reach {
    /// The first section that the water cannot pass within every limit.
    pub blocked: Option<usize>,
    /// The lowest and highest head that arrives at each node.
    pub arriving: Vec<Option<(Head, Head)>>,
    /// The same for the water that leaves the blocked section's node, other than unpumped from a free surface.
    pub leaving: Option<(Head, Head)>,
    /// The lowest static level with which that node is reached.
    pub static_level: Head,
}

pub fn reach(table: &Table, static_check: bool, budget: &Budget) -> Option<Reach> {
    let choices = [
        StaticLevels::Exact,
        StaticLevels::RoundedDown(to_head(2.0)),
        StaticLevels::RoundedDown(to_head(32.0)),
    ];
    let layers = choices
        .into_iter()
        .filter(|_| static_check)
        .find_map(|levels| Layers::new(table, levels, None, MAX_LAYERS));
    let layers = layers.unwrap_or_else(|| Layers::plain(table));
    let pass = Pass {
        max_holes: 64,
        heeds_rule: true,
        ..Pass::new(table, &layers, f64::INFINITY, budget)
    };
    let come = pass.cost_to_come().ok()?;

    let join = |a: (Head, Head), b: (Head, Head)| (a.0.min(b.0), a.1.max(b.1));
    let arriving: Vec<_> = come
        .states
        .iter()
        .map(|states| states.iter().filter_map(State::span).reduce(join))
        .collect();
    // A run from a free surface passes nodes at which nothing arrives, so each branch is searched from its end.
    let blocked =
        table.branches.iter().find(|branch| arriving[table.stages[branch.end - 1].end].is_none());
    let blocked = blocked.and_then(|branch| branch.clone().rfind(|&node| arriving[node].is_some()));
    let node = blocked.unwrap_or(0);
    let departing = pass.departing(&come, node);
    let ways = departing.iter().flat_map(|way| way.in_pipe.iter().chain([&way.any_pipe]));
    let reached =
        come.states[node].iter().zip(&layers.at[node]).filter(|(state, _)| state.span().is_some());
    Some(Reach {
        blocked,
        arriving,
        leaving: ways.filter_map(|curve| curve.span()).reduce(join),
        static_level: reached.map(|(_, layer)| layer.static_level).min()?,
    })
}
