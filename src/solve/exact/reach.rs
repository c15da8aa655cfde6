//! How far along the line the water can get, whatever it costs.

use super::layers::{Layers, StaticLevels};
use super::pass::{Pass, State};
use crate::solve::table::{Head, Table, to_head};

/// Past this many layers, the static levels are rounded down.
const MAX_LAYERS: usize = 200_000;

#[derive(Clone, Debug)]
pub struct Reach {
    /// The last node that the water reaches within every limit.
    pub node: usize,
    /// The lowest and highest head that arrives at each node up to that one.
    pub arriving: Vec<Option<(Head, Head)>>,
    /// The same for the water that leaves that node, other than unpumped from a free surface.
    pub leaving: Option<(Head, Head)>,
    /// The lowest static level with which it is reached.
    pub static_level: Head,
}

pub fn reach(table: &Table, static_check: bool) -> Option<Reach> {
    let choices =
        [StaticLevels::Exact, StaticLevels::RoundedDown(to_head(2.0)), StaticLevels::RoundedDown(to_head(32.0))];
    let layers =
        choices.into_iter().filter(|_| static_check).find_map(|levels| Layers::new(table, levels, None, MAX_LAYERS));
    let layers = layers.unwrap_or_else(|| Layers::single(table));
    let pass = Pass { max_holes: 64, ..Pass::new(table, &layers, f64::INFINITY) };
    let come = pass.cost_to_come().ok()?;

    let join = |a: (Head, Head), b: (Head, Head)| (a.0.min(b.0), a.1.max(b.1));
    let mut arriving: Vec<_> =
        come.states.iter().map(|states| states.iter().filter_map(State::span).reduce(join)).collect();
    let node = arriving.iter().rposition(Option::is_some)?;
    arriving.truncate(node + 1);
    let departing = if node < table.stages.len() { pass.departing(&come, node) } else { Vec::new() };
    let reached = come.states[node].iter().zip(&layers.at[node]).filter(|(state, _)| state.span().is_some());
    Some(Reach {
        node,
        arriving,
        leaving: departing.iter().filter_map(|way| way.any_pipe.span()).reduce(join),
        static_level: reached.map(|(_, layer)| layer.static_level).min()?,
    })
}
