//! What each choice at a node does to the water's history.

use super::{FORGOTTEN, History, Layer, LayerId, Pumping, PumpingId};
use crate::model::{IdRange, IdVec, MAIN, NodeId, PerSection};
use crate::solve::exact::memory::{AtRest, Lean, LowFlow, Memory};
use crate::solve::head::{Head, Heads, METRE, UNBOUNDED, scaled};
use crate::solve::table::{Choices, Table};
use std::collections::HashMap;

/// Where no limit bounds it, a safe search tries low-flow offsets for pressures up to this.
const HIGHEST_PRESSURE_TRIED: Head = 400 * METRE;

/// What is the same at every node of one search.
pub struct Rules<'a> {
    table: &'a Table,
    memory: &'a Memory,
    lean: Lean,
    /// Exactly this many stations on the main.
    stations: Option<usize>,
    /// For each section, the static levels that may be promised on entering it, in rising order.
    promises: PerSection<Vec<Head>>,
    /// Whether a station can draw from the pipe, and so add its shut-off head to that of water from
    /// upstream.
    has_boosters: bool,
}

impl<'a> Rules<'a> {
    /// None if there would be more than `most` layers.
    pub fn new(
        table: &'a Table,
        memory: &'a Memory,
        lean: Lean,
        stations: Option<usize>,
        most: usize,
    ) -> Option<Self> {
        let is_booster = |choices: &Choices| {
            choices.pump.is_some() && !choices.wet_well && !choices.is_at_source()
        };
        let has_boosters = table.sections.iter().any(is_booster);
        let mut rules =
            Self { table, memory, lean, stations, promises: PerSection::new(), has_boosters };
        if memory.at_rest == AtRest::Whole {
            rules.promises = rules.highest_tops_ahead(most)?;
        }
        Some(rules)
    }

    /// For each section, the levels that can be the highest between its node and a later device.
    /// Each is a top that is higher than all before it on its own way downstream.
    fn highest_tops_ahead(&self, most: usize) -> Option<PerSection<Vec<Head>>> {
        let sections = &self.table.sections;
        let mut tops = PerSection::filled(Vec::new(), sections.len());
        let mut total = 0;
        for (section, choices) in sections.entries().rev() {
            let own = self.rounded(choices.top);
            let held = static_ceiling(choices);
            let mut ahead = std::mem::take(&mut tops[section]);
            ahead.retain(|&top| top > own && top <= held);
            ahead.push(own);
            ahead.sort_unstable();
            ahead.dedup();
            total += ahead.len();
            if total > most {
                return None;
            }
            if let (Some(parent), true) = (choices.parent, choices.may_pass) {
                tops[parent].extend(&ahead);
            }
            tops[section] = ahead;
        }
        Some(tops)
    }

    fn rounded(&self, level: Head) -> Head {
        self.memory.rounded(level, self.lean)
    }

    fn remembers_shut_off(&self) -> bool {
        !self.memory.shut_off_cuts.is_empty()
    }

    /// ρ. More loss at low flow is the easier to hold.
    fn low_flow_share(&self) -> f64 {
        match (&self.table.low_flow_losses, self.lean) {
            (None, _) => 1.0,
            (Some(shares), Lean::Lenient) => *shares.end(),
            (Some(shares), Lean::Safe) => *shares.start(),
        }
    }

    pub fn at_source(&self) -> History {
        self.at_surface(self.table.source, self.table.source_rise, 0)
    }

    /// The history of water in a free surface, whose lowest `level` may `rise`.
    fn at_surface(&self, level: Head, rise: Head, stations: usize) -> History {
        let offset = self.rounded(scaled(level, 1.0 - self.low_flow_share()));
        History {
            static_level: level + rise,
            owes_summit: false,
            is_pumped: false,
            shut_off: Heads::only(level + rise),
            low_flow_offset: (self.memory.low_flow != LowFlow::Nothing).then_some(offset),
            stations,
            source_rise: rise,
        }
    }

    pub fn layer(&self, history: History) -> Layer {
        let shut_off_level = match self.lean {
            _ if !history.is_pumped || !self.remembers_shut_off() => FORGOTTEN,
            Lean::Lenient => history.shut_off.low,
            Lean::Safe => history.shut_off.high,
        };
        Layer {
            history,
            shut_off_level,
            low_flow_share: self.low_flow_share(),
            lean: self.lean,
            through: None,
            pumpings: Vec::new(),
            after_valve: Vec::new(),
            after_surface: Vec::new(),
        }
    }

    /// Drops from a history what is not remembered, so that those which differ only in that become
    /// one layer.
    fn as_remembered(&self, mut history: History) -> History {
        let at_rest = self.memory.at_rest;
        let keeps_static =
            at_rest > AtRest::Unpumped || (at_rest == AtRest::Unpumped && !history.is_pumped);
        if !keeps_static {
            history.static_level = FORGOTTEN;
        }
        if !self.remembers_shut_off() {
            history.shut_off = Heads::ALL;
            history.is_pumped &= at_rest == AtRest::Unpumped;
        } else if !history.is_pumped {
            // Unpumped water is not checked at shut-off. Its level matters only to a booster.
            let level = self.rounded(history.shut_off.high);
            history.shut_off = if self.has_boosters { Heads::only(level) } else { Heads::ALL };
        }
        history
    }
}

/// The highest static level that any of a section's pipes holds.
fn static_ceiling(choices: &Choices) -> Head {
    choices.pipes.iter().map(|option| option.static_ceiling).max().unwrap_or(UNBOUNDED)
}

/// Links the layers of one node to those at its section's end, which it makes as it goes.
pub struct Linker<'a> {
    rules: &'a Rules<'a>,
    node: NodeId,
    choices: &'a Choices,
    layers: IdVec<LayerId, Layer>,
    /// None for a history that no pipe of the section can hold.
    known_layers: HashMap<History, Option<LayerId>>,
    pumpings: IdVec<PumpingId, Pumping>,
    known_pumpings: HashMap<Pumping, PumpingId>,
    /// Every layer that fills a tank or a wet well here goes on in the same ways.
    after_surface: HashMap<History, Vec<LayerId>>,
    after_suction: HashMap<History, Vec<PumpingId>>,
}

impl<'a> Linker<'a> {
    pub fn new(rules: &'a Rules<'a>, node: NodeId) -> Self {
        Self {
            rules,
            node,
            choices: &rules.table.sections[node],
            layers: IdVec::new(),
            known_layers: HashMap::new(),
            pumpings: IdVec::new(),
            known_pumpings: HashMap::new(),
            after_surface: HashMap::new(),
            after_suction: HashMap::new(),
        }
    }

    pub fn finish(self) -> (IdVec<LayerId, Layer>, IdVec<PumpingId, Pumping>) {
        (self.layers, self.pumpings)
    }

    pub fn link(&mut self, layer: &mut Layer) {
        let choices = self.choices;
        let arriving = layer.history;
        if choices.is_at_source() {
            if choices.may_pass {
                layer.after_surface = self.leave_device(arriving);
            }
            if choices.pump.is_some() {
                layer.pumpings = self.pump_from(arriving);
            }
            return;
        }
        if choices.may_pass {
            layer.through = self.pass_through(arriving);
        }
        if arriving.owes_summit {
            return;
        }
        let in_tank = self.rules.at_surface(choices.level, 0, arriving.stations);
        if choices.valve.is_some() {
            // At low flow too, a valve can only take head away.
            let offsets = Heads::new(-UNBOUNDED, arriving.low_flow_offset.unwrap_or(UNBOUNDED));
            layer.after_valve = self.leave_setting(History { source_rise: 0, ..arriving }, offsets);
        }
        if choices.pump.is_some() {
            layer.pumpings = self.pump_from(if choices.wet_well { in_tank } else { arriving });
        }
        if choices.tank.is_some() {
            if !self.after_surface.contains_key(&in_tank) {
                let onward = self.leave_device(in_tank);
                self.after_surface.insert(in_tank, onward);
            }
            layer.after_surface = self.after_surface[&in_tank].clone();
        }
    }

    fn pass_through(&mut self, arriving: History) -> Option<LayerId> {
        let top = self.rules.rounded(self.choices.top);
        if self.rules.memory.at_rest != AtRest::Whole {
            return self
                .layer_for(History { static_level: arriving.static_level.max(top), ..arriving });
        }
        let promised = arriving.static_level;
        let can_keep_promise = self.rules.promises[self.node].binary_search(&promised).is_ok();
        if top > promised || (arriving.owes_summit && !can_keep_promise) {
            return None;
        }
        self.layer_for(History { owes_summit: arriving.owes_summit && top < promised, ..arriving })
    }

    /// The ways to pump water that has this history: one for each band of shut-off level.
    fn pump_from(&mut self, suction: History) -> Vec<PumpingId> {
        if let Some(known) = self.after_suction.get(&suction) {
            return known.clone();
        }
        let pumped = History { is_pumped: true, stations: suction.stations + 1, ..suction };
        // At low flow too, a pump that draws from the pipe can only add head.
        let is_booster = !self.choices.wet_well && !self.choices.is_at_source();
        let least_offset = if is_booster { suction.low_flow_offset } else { None };
        let offsets = Heads::new(least_offset.unwrap_or(-UNBOUNDED), UNBOUNDED);

        let mut ids = Vec::new();
        for band in self.rules.memory.bands() {
            let lifts = self.lifts_between(suction.shut_off, band);
            if lifts.is_empty() {
                continue;
            }
            let to = self.leave_setting(History { shut_off: band, ..pumped }, offsets);
            if !to.is_empty() {
                let known = self.known_pumpings.entry(Pumping { lifts, to });
                ids.push(*known.or_insert_with_key(|pumping| self.pumpings.push(pumping.clone())));
            }
        }
        self.after_suction.insert(suction, ids.clone());
        ids
    }

    /// The pump heads that take the shut-off level from one band to another.
    ///
    /// A lenient search takes the suction at the foot of its band, and a safe one at the top. Less
    /// head than is returned leads to a lower band.
    fn lifts_between(&self, suction: Heads, band: Heads) -> Heads {
        let table = self.rules.table;
        let Some(ratio) = table.shut_off_ratio.filter(|_| self.rules.remembers_shut_off()) else {
            return self.choices.lifts;
        };
        let from = match self.rules.lean {
            // The level at shut-off is never under the flowing head.
            Lean::Lenient if !self.choices.wet_well => suction.low.max(self.choices.floor),
            Lean::Lenient => suction.low,
            Lean::Safe => suction.high,
        };
        let most = if band.high == UNBOUNDED {
            UNBOUNDED
        } else {
            scaled(band.high - from, ratio.recip())
        };
        let least =
            if band.low == -UNBOUNDED { 0 } else { scaled(band.low - suction.high, ratio.recip()) };
        self.choices.lifts.overlap(Heads::new(least, most))
    }

    /// The layers past a pump or a valve, whose head at low flow is free to be chosen. It may lead
    /// to the low-flow offsets within `offsets`.
    fn leave_setting(&mut self, leaving: History, offsets: Heads) -> Vec<LayerId> {
        let (LowFlow::Offset { step }, Lean::Safe) = (self.rules.memory.low_flow, self.rules.lean)
        else {
            return self.leave_device(History { low_flow_offset: None, ..leaving });
        };
        let share = self.rules.low_flow_share();
        let least = self.choices.least_head;
        let ceilings = self
            .choices
            .pipes
            .iter()
            .map(|option| option.low_flow_starts.high.max(option.starts.high));
        let most = ceilings.max().unwrap_or(least).min(least + HIGHEST_PRESSURE_TRIED);
        let useful =
            Heads::new(least - scaled(most, share), most - scaled(least, share)).overlap(offsets);

        let mut layers = Vec::new();
        for multiple in useful.low.div_euclid(step) + 1..=useful.high.div_euclid(step) {
            layers.extend(
                self.leave_device(History { low_flow_offset: Some(multiple * step), ..leaving }),
            );
        }
        layers
    }

    /// The layers past any device, or past the source. There is one for each static level that may
    /// be promised.
    fn leave_device(&mut self, leaving: History) -> Vec<LayerId> {
        let rules = self.rules;
        let static_level = rules.rounded(leaving.static_level.max(self.choices.top));
        let mut layers = Vec::new();
        layers.extend(self.layer_for(History { static_level, ..leaving }));
        for &promised in rules.promises.get(self.node).into_iter().flatten() {
            if promised > static_level {
                layers.extend(self.layer_for(History {
                    static_level: promised,
                    owes_summit: true,
                    ..leaving
                }));
            }
        }
        layers
    }

    /// The layer at the section's end for water that enters it with this history.
    fn layer_for(&mut self, mut history: History) -> Option<LayerId> {
        history.stations = self.stations_to_remember(history.stations)?;
        // Past a tee, the promised summit may lie on another branch.
        if self.rules.table.fork(self.choices.end).is_some() {
            history.owes_summit = false;
        }
        let history = self.rules.as_remembered(history);
        if let Some(&known) = self.known_layers.get(&history) {
            return known;
        }
        let layer = self.rules.layer(history);
        let least_head = self.choices.least_head;
        let highest_starts = self.choices.pipes.iter().filter_map(|option| layer.starts(option));
        // A section with no pipe at all keeps its layers, so that the diagnosis gets that far.
        let has_a_pipe = self.choices.pipes.is_empty() || highest_starts.count() > 0;
        let is_too_low = history.is_pumped && history.shut_off.high < least_head;
        let id = (has_a_pipe && !is_too_low).then(|| self.layers.push(layer));
        self.known_layers.insert(history, id);
        id
    }

    /// None if the count is too high, or can no longer become the one that is wanted.
    fn stations_to_remember(&self, count: usize) -> Option<usize> {
        let Rules { table, memory, stations, .. } = self.rules;
        if memory.counts_stations && table.max_stations.is_some_and(|most| count > most) {
            return None;
        }
        let main = &table.branches[MAIN];
        match stations {
            Some(wanted) if main.contains(&self.node) => {
                let nodes_left = IdRange::new(self.node + 1, main.end).len();
                (count..=count + nodes_left).contains(wanted).then_some(count)
            }
            _ if memory.counts_stations => Some(count),
            _ => Some(0),
        }
    }
}
