//! What the search must remember beside head and pipe: the static level, and how many stations there have been.
//! Each combination is a layer. A problem that needs neither has one layer at every node.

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

/// A layer at a node, and the layers at the next node to which each choice leads.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// The static level of the section that ends here.
    pub static_level: Head,
    stations: usize,
    /// With no device, or with a valve.
    pub through: Option<usize>,
    pub pumped: Option<usize>,
    pub after_tank: Option<usize>,
}

impl Layer {
    fn new((static_level, stations): (Head, usize)) -> Self {
        Self { static_level, stations, through: None, pumped: None, after_tank: None }
    }

    /// Whether the section that ends here may take this pipe.
    pub fn allows(&self, lay: &Lay) -> bool {
        self.static_level <= lay.static_ceiling
    }
}

#[derive(Debug)]
pub struct Layers {
    /// By node.
    pub at: Vec<Vec<Layer>>,
}

impl Layers {
    /// The layers of designs with exactly `stations` stations, if given. None if there are more than `most` in all.
    pub fn new(table: &Table, levels: StaticLevels, stations: Option<usize>, most: usize) -> Option<Self> {
        let rounded = |level: Head| match levels {
            StaticLevels::Ignored => -UNBOUNDED,
            StaticLevels::Exact => level,
            StaticLevels::RoundedDown(step) => level - level.rem_euclid(step),
            StaticLevels::RoundedUp(step) => level + (-level).rem_euclid(step),
        };
        let mut at = vec![vec![Layer::new((rounded(table.source), 0))]];
        let mut total = 0;
        let mut known = HashMap::new();
        for (node, stage) in table.stages.iter().enumerate() {
            let ceilings = stage.lays.iter().map(|lay| lay.static_ceiling);
            let (ceiling, nodes_left) = (ceilings.max().unwrap_or(UNBOUNDED), table.stages.len() - node - 1);
            let mut next = Vec::new();
            known.clear();
            let mut layer_for = |level: Head, count: usize| {
                let key = (rounded(level.max(stage.summit)), if stations.is_some() { count } else { 0 });
                let can_finish = stations.is_none_or(|wanted| (count..=count + nodes_left).contains(&wanted));
                (key.0 <= ceiling && can_finish).then(|| {
                    *known.entry(key).or_insert_with(|| {
                        next.push(Layer::new(key));
                        next.len() - 1
                    })
                })
            };
            for layer in &mut at[node] {
                let suction_level = if stage.wet_well { stage.level } else { layer.static_level };
                if stage.may_pass || stage.valve.is_some() {
                    layer.through = layer_for(layer.static_level, layer.stations);
                }
                layer.pumped = stage.pump.as_ref().and_then(|_| layer_for(suction_level, layer.stations + 1));
                layer.after_tank = stage.tank.and_then(|_| layer_for(stage.level, layer.stations));
            }
            total += next.len();
            if total > most {
                return None;
            }
            at.push(next);
        }
        Some(Self { at })
    }

    /// One layer at every node.
    pub fn single(table: &Table) -> Self {
        let layer = Layer { through: Some(0), pumped: Some(0), after_tank: Some(0), ..Layer::new((-UNBOUNDED, 0)) };
        Self { at: vec![vec![layer]; table.stages.len() + 1] }
    }

    /// The layer at node `end` for water that is in `layer` at node `start` and meets no device between.
    pub fn follow(&self, layer: usize, start: usize, end: usize) -> Option<usize> {
        (start..end).try_fold(layer, |layer, node| self.at[node][layer].through)
    }
}
