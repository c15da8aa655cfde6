//! The histories with which the water can reach each vertex, and the choices that lead from one to
//! the next.
//!
//! Each history that a [`Memory`] tells apart is a **layer** of its vertex, with curves of its own.
//! Most problems have one layer at every vertex.

mod link;

use super::memory::{Lean, Memory};
use crate::budget::Budget;
use crate::model::{IdRange, IdVec, NodeId, PerSection, SectionId, define_id};
use crate::solve::head::{Head, Heads, UNBOUNDED, scaled};
use crate::solve::table::{OutletRun, PipeOption, Table, VertexId};
use link::{Linker, Rules};

/// A layer takes the room of this many pipes' curves at least, however short the catalogue.
const LEAST_CURVES: usize = 8;
/// This many links between layers take about the room and the time of one layer.
const LINKS_IN_A_LAYER: usize = 16;

define_id! {
    /// A layer among those of one vertex.
    LayerId
}
define_id! {
    /// A [`Pumping`] among those of one node.
    PumpingId
}

/// What is remembered of the water in the section that ends at a vertex. What is not remembered has
/// one value in every layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct History {
    pub static_level: Head,
    /// Whether that level was promised, and the water has yet to reach a point so high. Stopping
    /// short of it would have needed a lower promise only, so no device follows such a layer.
    pub owes_summit: bool,
    /// Whether it has been pumped since it last met the air.
    pub is_pumped: bool,
    /// The band that holds its level at shut-off.
    pub shut_off: Heads,
    /// K in [`super::memory::LowFlow`].
    pub low_flow_offset: Option<Head>,
    /// On the way from the source.
    pub stations: usize,
    /// How much higher its heads are with the source at its highest.
    pub source_rise: Head,
}

/// A layer, and at a node the layers at the section's end to which each choice leads.
#[derive(Clone, Debug)]
pub struct Layer {
    pub history: History,
    /// The level that its pipe must hold at shut-off.
    shut_off_level: Head,
    /// ρ in [`super::memory::LowFlow`].
    low_flow_share: f64,
    lean: Lean,
    /// With no device.
    pub through: Option<LayerId>,
    pub pumpings: Vec<PumpingId>,
    pub after_valve: Vec<LayerId>,
    /// By an outlet run, from a new tank or from the source.
    pub after_surface: Vec<LayerId>,
}

/// Some of the heads that a pump may add, and the layers to which any of them leads. Layers share
/// one where they can, so that it is worked out once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pumping {
    pub lifts: Heads,
    pub to: Vec<LayerId>,
}

impl Layer {
    /// The heads with which the section that ends here may start in a pipe. None if that pipe
    /// cannot hold its water at rest or at shut-off.
    pub fn starts(&self, option: &PipeOption) -> Option<Heads> {
        let History { static_level, source_rise, low_flow_offset, .. } = self.history;
        if static_level > option.static_ceiling || self.shut_off_level > option.shut_off_ceiling {
            return None;
        }
        let mut starts = Heads::new(option.starts.low, option.starts.high - source_rise);
        if let Some(offset) = low_flow_offset {
            let at_the_peak =
                |low_flow: Head| scaled(low_flow - offset, self.low_flow_share.recip());
            starts.high = starts.high.min(at_the_peak(option.low_flow_starts.high - source_rise));
            // A lenient search has an offset only past a free surface, where the low flow has the
            // higher head and so cannot miss a floor.
            if self.lean == Lean::Safe {
                starts.low = starts.low.max(at_the_peak(option.low_flow_starts.low));
            }
        }
        Some(starts)
    }

    /// Whether an outlet run that ends in this layer holds all along it.
    fn admits(&self, run: &OutletRun) -> bool {
        let remembers_low_flow = self.history.low_flow_offset.is_some();
        self.history.static_level <= run.static_ceiling
            && (run.holds_at_low_flow || !remembers_low_flow)
    }
}

#[derive(Debug)]
pub struct Layers {
    /// A fork and the nodes that start there have the same ones.
    by_vertex: IdVec<VertexId, IdVec<LayerId, Layer>>,
    pumpings: PerSection<IdVec<PumpingId, Pumping>>,
    /// What they were made from.
    pub memory: Memory,
    pub lean: Lean,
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
        memory: &Memory,
        lean: Lean,
        stations: Option<usize>,
        most: usize,
    ) -> Option<Self> {
        let rules = Rules::new(table, memory, lean, stations, most)?;
        let mut by_vertex: IdVec<VertexId, IdVec<LayerId, Layer>> =
            IdVec::filled(IdVec::new(), table.vertex_count());
        for &root in &table.roots {
            by_vertex[VertexId::from(root)].push(rules.layer(rules.at_source()));
        }

        let mut pumpings = PerSection::new();
        let mut total = 0;
        for (node, choices) in table.sections.entries() {
            let mut linker = Linker::new(&rules, node);
            let mut links = 0;
            for layer in &mut by_vertex[VertexId::from(node)] {
                linker.link(layer);
                links += layer.pumpings.len() + layer.after_valve.len() + layer.after_surface.len();
                if links / LINKS_IN_A_LAYER > most {
                    return None;
                }
            }
            let (layers, own_pumpings) = linker.finish();
            links += own_pumpings.iter().map(|pumping| pumping.to.len()).sum::<usize>();
            let children = table.fork(choices.end).unwrap_or_default();
            total += layers.len() * children.len().max(1) + links / LINKS_IN_A_LAYER;
            if total > most {
                return None;
            }
            for &child in children {
                by_vertex[VertexId::from(child)] = layers.clone();
            }
            by_vertex[choices.end] = layers;
            pumpings.push(own_pumpings);
        }
        Some(Self { by_vertex, pumpings, memory: memory.clone(), lean })
    }

    /// With nothing remembered but the source's rise, which leaves two at a vertex at most.
    pub fn plain(table: &Table) -> Self {
        Self::new(table, &Memory::NOTHING, Lean::Lenient, None, usize::MAX)
            .expect("there is no limit to pass")
    }

    pub fn at(&self, vertex: impl Into<VertexId>) -> &IdVec<LayerId, Layer> {
        &self.by_vertex[vertex.into()]
    }

    pub fn pumpings_at(&self, node: NodeId) -> &IdVec<PumpingId, Pumping> {
        &self.pumpings[node]
    }

    pub fn count(&self) -> usize {
        self.by_vertex.iter().map(|layers| layers.len()).sum()
    }

    /// The layer in which an outlet run from `node` ends, if it is in `first` at the end of its
    /// first section. None if it does not hold there.
    pub fn follow(
        &self,
        table: &Table,
        node: NodeId,
        first: LayerId,
        run: &OutletRun,
    ) -> Option<LayerId> {
        let mut nodes = IdRange::<SectionId>::inclusive(node + 1, run.last);
        let last = nodes.try_fold(first, |layer, node| self.at(node)[layer].through)?;
        self.at(table.sections[run.last].end)[last].admits(run).then_some(last)
    }
}

/// A level that is not remembered. Every pipe holds it.
const FORGOTTEN: Head = -UNBOUNDED;
