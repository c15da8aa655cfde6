//! What the search must remember beside head and pipe: the static level, how many stations the main has had, and
//! whether the heads still rise with the source. Each combination is a layer. Most problems have one at every node.

use super::curve::Span;
use crate::solve::table::{Head, Lay, Table, UNBOUNDED};
use std::collections::HashMap;

/// How the static check is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StaticLevels {
    Ignored,
    Exact,
    /// Rounded down to multiples of this: a relaxation, whose bound holds.
    RoundedDown(Head),
    /// Rounded up to multiples of this: a restriction, whose designs hold.
    RoundedUp(Head),
}

/// A layer at a place and, at a node, the layers at the section's end to which each choice leads.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// The static level of the section that ends here.
    pub static_level: Head,
    stations: usize,
    /// How much higher that section's heads are with the source at its highest.
    swell: Head,
    pub through: Option<usize>,
    pub pumped: Option<usize>,
    pub after_tank: Option<usize>,
    pub after_valve: Option<usize>,
}

impl Layer {
    fn new((static_level, stations, swell): (Head, usize, Head)) -> Self {
        Self {
            static_level,
            stations,
            swell,
            through: None,
            pumped: None,
            after_tank: None,
            after_valve: None,
        }
    }

    /// The heads with which the section that ends here may start in a pipe, if it may take that pipe.
    pub fn starts(&self, lay: &Lay) -> Option<Span> {
        (self.static_level <= lay.static_ceiling).then_some((lay.lowest, lay.highest - self.swell))
    }
}

#[derive(Debug)]
pub struct Layers {
    /// By place. A fork and the nodes that start there have the same ones.
    pub at: Vec<Vec<Layer>>,
}

impl Layers {
    /// The layers of designs with exactly `stations` on the main, if given. None if there are more than `most` in all.
    pub fn new(
        table: &Table,
        levels: StaticLevels,
        stations: Option<usize>,
        most: usize,
    ) -> Option<Self> {
        let rounded = |level: Head| match levels {
            StaticLevels::Ignored => -UNBOUNDED,
            StaticLevels::Exact => level,
            StaticLevels::RoundedDown(step) => level - level.rem_euclid(step),
            StaticLevels::RoundedUp(step) => level + (-level).rem_euclid(step),
        };
        let mut at = vec![Vec::new(); table.places()];
        let source = Layer::new((rounded(table.source + table.swell), 0, table.swell));
        table.roots.iter().for_each(|&root| at[root].push(source));
        let mut total = 0;
        let mut known = HashMap::new();
        for (node, stage) in table.stages.iter().enumerate() {
            let ceiling =
                stage.lays.iter().map(|lay| lay.static_ceiling).max().unwrap_or(UNBOUNDED);
            let counting = stations.zip(table.branches[0].end.checked_sub(node + 1));
            let mut next = Vec::new();
            known.clear();
            let mut layer_for = |level: Head, count: usize, swell: Head| {
                let key = (
                    rounded(level.max(stage.summit)),
                    if counting.is_some() { count } else { 0 },
                    swell,
                );
                let can_finish = counting.is_none_or(|(wanted, nodes_left)| {
                    (count..=count + nodes_left).contains(&wanted)
                });
                (key.0 <= ceiling && can_finish).then(|| {
                    *known.entry(key).or_insert_with(|| {
                        next.push(Layer::new(key));
                        next.len() - 1
                    })
                })
            };
            for layer in &mut at[node] {
                let Layer { static_level, stations, swell, .. } = *layer;
                let suction = if stage.wet_well { (stage.level, 0) } else { (static_level, swell) };
                layer.through =
                    stage.may_pass.then(|| layer_for(static_level, stations, swell)).flatten();
                layer.after_valve = stage.valve.and_then(|_| layer_for(static_level, stations, 0));
                layer.pumped =
                    stage.pump.as_ref().and_then(|_| layer_for(suction.0, stations + 1, suction.1));
                layer.after_tank = stage.tank.and_then(|_| layer_for(stage.level, stations, 0));
            }
            let children = table.fork(stage.end).unwrap_or_default();
            total += next.len() * children.len().max(1);
            if total > most {
                return None;
            }
            children.iter().for_each(|&child| at[child] = next.clone());
            at[stage.end] = next;
        }
        Some(Self { at })
    }

    /// With no static check and no count, which leaves two at a place at most.
    pub fn plain(table: &Table) -> Self {
        Self::new(table, StaticLevels::Ignored, None, usize::MAX)
            .expect("there is no limit to pass")
    }

    /// The layer at the end of section `last`, for water that is in `layer` at the end of `first` and meets no device.
    pub fn follow(&self, layer: usize, first: usize, last: usize) -> Option<usize> {
        (first + 1..=last).try_fold(layer, |layer, node| self.at[node][layer].through)
    }
}
