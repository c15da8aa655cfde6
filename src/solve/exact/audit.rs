//! Whether a design keeps the limits that its search may not have remembered, in the table's own
//! terms. The evaluator checks the final design again, and shares none of this.

use crate::model::{Design, Device, DeviceKind, PerSection, SectionId};
use crate::solve::head::{Head, Heads, MICROMETRE, UNBOUNDED, to_head};
use crate::solve::table::{Choices, PipeOption, Table};

/// The limits that a design breaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Faults {
    pub at_rest: bool,
    pub shut_off: bool,
    pub low_flow: bool,
    /// There are too many on the way to one outlet.
    pub stations: bool,
}

impl Faults {
    pub fn of(table: &Table, design: &Design) -> Self {
        let pipe = |section| laid(table, design, section);
        let sections = || table.sections.ids();
        let mut faults = Self::default();
        if table.binds_at_rest {
            let levels = static_levels(table, design);
            faults.at_rest = sections().any(|at| levels[at] > pipe(at).static_ceiling);
        }
        if table.shut_off_ratio.is_some() {
            let levels = shut_off_levels(table, design);
            // A pump's head has been rounded, and multiplied.
            let bursts = |at: SectionId| {
                levels[at].is_some_and(|level| level > pipe(at).shut_off_ceiling + MICROMETRE)
            };
            faults.shut_off = sections().any(bursts);
        }
        if table.low_flow_losses.is_some() {
            faults.low_flow = !may_pass_low_flow(&table.pinned_to(design));
        }
        if let Some(most) = table.max_stations {
            faults.stations = most_stations_in_series(table, design) > most;
        }
        faults
    }

    pub fn is_none(self) -> bool {
        self == Self::default()
    }
}

pub fn laid<'a>(table: &'a Table, design: &Design, section: SectionId) -> &'a PipeOption {
    table.sections[section].option(design.pipes[section]).expect("the design is one of this table")
}

/// Whether the water meets the air at a node past the source.
fn is_surface(choices: &Choices, device: Option<DeviceKind>) -> bool {
    device == Some(DeviceKind::Tank) || (choices.wet_well && device == Some(DeviceKind::Pump))
}

pub fn static_levels(table: &Table, design: &Design) -> PerSection<Head> {
    let mut levels: PerSection<Head> = table.sections.iter().map(|choices| choices.top).collect();
    for (section, choices) in table.sections.entries().rev() {
        if let (Some(parent), None) = (choices.parent, design.devices[section]) {
            levels[parent] = levels[parent].max(levels[section]);
        }
    }
    for (section, choices) in table.sections.entries() {
        let behind = match choices.parent {
            None => table.source + table.source_rise,
            Some(_) if is_surface(choices, design.kind_at(section)) => choices.level,
            Some(parent) => levels[parent],
        };
        levels[section] = levels[section].max(behind);
    }
    levels
}

/// None for a section whose water is not pumped.
pub fn shut_off_levels(table: &Table, design: &Design) -> PerSection<Option<Head>> {
    let ratio = table.shut_off_ratio.unwrap_or(1.0);
    let mut levels: PerSection<Head> = PerSection::new();
    let mut pumped: PerSection<Option<Head>> = PerSection::new();
    for (section, choices) in table.sections.entries() {
        let (mut level, mut is_pumped) = match choices.parent {
            None => (table.source + table.source_rise, false),
            Some(_) if is_surface(choices, design.kind_at(section)) => (choices.level, false),
            Some(parent) => (levels[parent], pumped[parent].is_some()),
        };
        if let Some(Device::Pump { head }) = design.devices[section] {
            level += to_head(ratio * head);
            is_pumped = true;
        }
        levels.push(level);
        pumped.push(is_pumped.then_some(level));
    }
    pumped
}

fn most_stations_in_series(table: &Table, design: &Design) -> usize {
    let mut counts: PerSection<usize> = PerSection::new();
    for (node, choices) in table.sections.entries() {
        let upstream = choices.parent.map_or(0, |parent| counts[parent]);
        counts.push(upstream + usize::from(design.has_pump_at(node)));
    }
    counts.iter().copied().max().unwrap_or(0)
}

/// Whether any heads can serve the stage of low flow, given that the peak is served.
///
/// Going upstream, this keeps the range of low-flow heads with which each node may be reached. For
/// a table with one choice everywhere, that is exact. For any other it is the range over all
/// choices, so false is still a proof, and true is not.
pub fn may_pass_low_flow(table: &Table) -> bool {
    let rises = certain_source_rises(table);
    let mut needed_at_end = PerSection::filled(Heads::ALL, table.sections.len());
    for (section, choices) in table.sections.entries().rev() {
        let leaving = |option: &PipeOption| {
            let own = option.low_flow_starts;
            Heads::new(own.low, own.high - rises[section])
                .overlap(needed_at_end[section].shifted(option.low_flow_loss))
        };
        let ways = choices
            .pipes
            .iter()
            .filter_map(|option| arriving_for(table, choices, option, leaving(option)));
        let Some(arriving) = ways.reduce(Heads::hull) else { return false };
        match choices.parent {
            Some(parent) => needed_at_end[parent] = needed_at_end[parent].overlap(arriving),
            None if table.source > arriving.high + MICROMETRE => return false,
            None => {}
        }
    }
    true
}

/// The low-flow heads with which a node may be reached, for its section to be left with one of the
/// `leaving` heads in a pipe.
///
/// From a free surface, the low flow has more head than the peak all the way to the next device. So
/// it misses no floor there, and only a pump or a valve needs a range that is not empty.
fn arriving_for(
    table: &Table,
    choices: &Choices,
    option: &PipeOption,
    leaving: Heads,
) -> Option<Heads> {
    let has_room = leaving.low <= leaving.high + MICROMETRE && !option.starts.is_empty();
    let fills_tank = Heads::new(choices.level, UNBOUNDED);
    let mut ways = Vec::new();
    if choices.may_pass && (has_room || table.has_outlet_zone || choices.is_at_source()) {
        ways.push(leaving);
    }
    if choices.tank.is_some() && choices.level <= leaving.high + MICROMETRE {
        ways.push(fills_tank);
    }
    if choices.valve.is_some() && has_room {
        ways.push(Heads::new(leaving.low, UNBOUNDED));
    }
    if choices.pump.is_some() && has_room {
        // At low flow a station may stand idle.
        let suction =
            Heads::new(leaving.low - table.lifts.high, leaving.high).shifted(choices.pump_loss);
        if !choices.wet_well {
            ways.push(suction);
        } else if choices.level <= suction.high + MICROMETRE {
            ways.push(fills_tank);
        }
    }
    ways.into_iter().reduce(Heads::hull)
}

/// For each section, how much its heads rise with the source whatever is chosen upstream.
fn certain_source_rises(table: &Table) -> PerSection<Head> {
    let mut rises: PerSection<Head> = PerSection::new();
    for choices in &table.sections {
        let may_stop_it = choices.valve.is_some() || choices.may_open_to_air();
        rises.push(match choices.parent {
            None => table.source_rise,
            Some(_) if may_stop_it => 0,
            Some(parent) => rises[parent],
        });
    }
    rises
}
