//! What the search must remember beside the head and the pipe.
//!
//! Three things about the way that the water came can matter downstream: its static level, how
//! many stations the main has had, and whether its head still rises with the source. Each
//! combination that can reach a vertex is a **layer** there, with curves of its own. Most problems
//! have one layer at every vertex.

use crate::budget::Budget;
use crate::model::{DeviceKind, IdRange, IdVec, MAIN, NodeId, SectionId, define_id};
use crate::solve::head::{Head, Heads, UNBOUNDED};
use crate::solve::table::{Choices, PipeOption, Table, VertexId};
use std::collections::HashMap;

/// A layer takes the room of this many pipes' curves at least, however short the catalogue.
const LEAST_CURVES: usize = 8;

define_id! {
    /// A layer among those of one vertex.
    LayerId
}

/// How the static check is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StaticLevels {
    Ignored,
    Exact,
    /// Rounded down to multiples of this. It allows too much, so its bound holds.
    RoundedDown(Head),
    /// Rounded up to multiples of this. It allows too little, so its designs hold.
    RoundedUp(Head),
}

impl StaticLevels {
    fn taken(self, level: Head) -> Head {
        match self {
            Self::Ignored => -UNBOUNDED,
            Self::Exact => level,
            Self::RoundedDown(step) => level - level.rem_euclid(step),
            Self::RoundedUp(step) => level + (-level).rem_euclid(step),
        }
    }
}

/// What is remembered of the water in the section that ends at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct History {
    pub static_level: Head,
    /// On the main so far. It is zero where they are not counted.
    stations: usize,
    /// How much higher its heads are with the source at its highest.
    source_rise: Head,
}

/// A layer, and at a node the layer at the section's end to which each choice leads. There is none
/// for a choice that is not allowed.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub history: History,
    pub through: Option<LayerId>,
    pub after_pump: Option<LayerId>,
    pub after_tank: Option<LayerId>,
    pub after_valve: Option<LayerId>,
}

impl Layer {
    fn new(history: History) -> Self {
        Self { history, through: None, after_pump: None, after_tank: None, after_valve: None }
    }

    pub fn after(&self, device: Option<DeviceKind>) -> Option<LayerId> {
        match device {
            None => self.through,
            Some(DeviceKind::Pump) => self.after_pump,
            Some(DeviceKind::Tank) => self.after_tank,
            Some(DeviceKind::Valve) => self.after_valve,
        }
    }

    /// The heads with which the section that ends here may start in a pipe. None if that pipe
    /// cannot hold its water at rest.
    pub fn starts(&self, option: &PipeOption) -> Option<Heads> {
        let highest = option.starts.high - self.history.source_rise;
        let holds_at_rest = self.history.static_level <= option.static_ceiling;
        holds_at_rest.then_some(Heads::new(option.starts.low, highest))
    }
}

#[derive(Debug)]
pub struct Layers {
    /// A fork and the nodes that start there have the same ones.
    by_vertex: IdVec<VertexId, IdVec<LayerId, Layer>>,
}

/// How many layers a budget has the memory for, over all vertices.
pub fn room_for(table: &Table, budget: &Budget) -> usize {
    budget.states() / curves_in_a_layer(table)
}

pub fn curves_in_a_layer(table: &Table) -> usize {
    table.most_pipes().max(LEAST_CURVES)
}

impl Layers {
    /// The layers of every design, or of those with exactly `stations` on the main. None if there
    /// are more than `most` in all.
    pub fn new(
        table: &Table,
        levels: StaticLevels,
        stations: Option<usize>,
        most: usize,
    ) -> Option<Self> {
        let mut by_vertex: IdVec<VertexId, IdVec<LayerId, Layer>> =
            IdVec::filled(IdVec::new(), table.vertex_count());
        let at_source = History {
            static_level: levels.taken(table.source + table.source_rise),
            stations: 0,
            source_rise: table.source_rise,
        };
        for &root in &table.roots {
            by_vertex[VertexId::from(root)].push(Layer::new(at_source));
        }

        let mut total = 0;
        for (node, choices) in table.sections.entries() {
            let mut end = SectionEnd::new(table, node, levels, stations);
            for layer in &mut by_vertex[VertexId::from(node)] {
                end.link(layer);
            }
            let children = table.fork(choices.end).unwrap_or_default();
            total += end.layers.len() * children.len().max(1);
            if total > most {
                return None;
            }
            for &child in children {
                by_vertex[VertexId::from(child)] = end.layers.clone();
            }
            by_vertex[choices.end] = end.layers;
        }
        Some(Self { by_vertex })
    }

    /// With no static check and no count of stations, which leaves two at a vertex at most.
    pub fn plain(table: &Table) -> Self {
        Self::new(table, StaticLevels::Ignored, None, usize::MAX)
            .expect("there is no limit to pass")
    }

    pub fn at(&self, vertex: impl Into<VertexId>) -> &IdVec<LayerId, Layer> {
        &self.by_vertex[vertex.into()]
    }

    pub fn count(&self) -> usize {
        self.by_vertex.iter().map(|layers| layers.len()).sum()
    }

    /// The layer at the end of section `last`, for water that is in `layer` at the end of `first`
    /// and meets no device.
    pub fn follow(&self, layer: LayerId, first: SectionId, last: SectionId) -> Option<LayerId> {
        let mut nodes = IdRange::inclusive(first + 1, last);
        nodes.try_fold(layer, |layer, node| self.at(node)[layer].through)
    }
}

/// The layers at the end of one section, as they are found.
struct SectionEnd<'a> {
    choices: &'a Choices,
    levels: StaticLevels,
    /// The highest static level that any of its pipes holds.
    ceiling: Head,
    /// Where stations are counted: the counts from which the wanted one can still be reached.
    counts: Option<std::ops::RangeInclusive<usize>>,
    layers: IdVec<LayerId, Layer>,
    known: HashMap<History, LayerId>,
}

impl<'a> SectionEnd<'a> {
    fn new(table: &'a Table, node: NodeId, levels: StaticLevels, stations: Option<usize>) -> Self {
        let choices = &table.sections[node];
        let ceilings = choices.pipes.iter().map(|option| option.static_ceiling);
        let main = &table.branches[MAIN];
        let counts = match stations {
            Some(wanted) if main.contains(&node) => {
                let nodes_left = IdRange::new(node + 1, main.end).len();
                Some(wanted.saturating_sub(nodes_left)..=wanted)
            }
            _ => None,
        };
        Self {
            choices,
            levels,
            ceiling: ceilings.max().unwrap_or(UNBOUNDED),
            counts,
            layers: IdVec::new(),
            known: HashMap::new(),
        }
    }

    /// Sets where each choice at the section's node leads from a layer.
    fn link(&mut self, layer: &mut Layer) {
        let choices = self.choices;
        let arriving = layer.history;
        let from_surface = History { static_level: choices.level, source_rise: 0, ..arriving };
        if choices.may_pass {
            layer.through = self.layer_for(arriving);
        }
        if choices.valve.is_some() {
            layer.after_valve = self.layer_for(History { source_rise: 0, ..arriving });
        }
        if choices.pump.is_some() {
            let suction = if choices.wet_well { from_surface } else { arriving };
            layer.after_pump =
                self.layer_for(History { stations: suction.stations + 1, ..suction });
        }
        if choices.tank.is_some() {
            layer.after_tank = self.layer_for(from_surface);
        }
    }

    /// The layer in which water ends the section, if it leaves the node with this history.
    fn layer_for(&mut self, leaving: History) -> Option<LayerId> {
        let static_level = self.levels.taken(leaving.static_level.max(self.choices.summit));
        if static_level > self.ceiling {
            return None;
        }
        let stations = match &self.counts {
            Some(counts) if !counts.contains(&leaving.stations) => return None,
            Some(_) => leaving.stations,
            None => 0,
        };
        let history = History { static_level, stations, ..leaving };
        Some(*self.known.entry(history).or_insert_with(|| self.layers.push(Layer::new(history))))
    }
}
