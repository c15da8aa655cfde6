//! The designs that are near a given one.
//!
//! A safe search of the whole table can afford only rough levels, and pays for that in stronger
//! pipe. Among designs with nearly the same sites and heads, it can afford fine ones.

use super::audit;
use crate::model::{Design, Device, IdRange, NodeId};
use crate::solve::head::{Head, Heads, MICROMETRE, to_head};
use crate::solve::table::Table;

/// A device may move by this many nodes.
const MOST_MOVE: usize = 2;
/// A station's range of shut-off level is cut into this many bands on each side of its own.
const BANDS_EACH_SIDE: Head = 4;

/// The table in which each device stays near its node, and each pump within `reach` of its head.
pub fn table(whole: &Table, design: &Design, reach: Head) -> Table {
    let mut table = whole.clone();
    for branch in &whole.branches {
        for node in branch.clone() {
            let first = NodeId::new(node.index().saturating_sub(MOST_MOVE)).max(branch.start);
            let near = IdRange::new(first, (node + MOST_MOVE + 1).min(branch.end));
            let devices = design.devices[near].iter().flatten();
            let choices = &mut table.sections[node];
            choices.keep_devices(|kind| {
                kind.is_none() || devices.clone().any(|device| Some(device.kind()) == kind)
            });
            let lifts = devices.filter_map(|device| match *device {
                Device::Pump { head } => Some(Heads::new(-reach, reach).shifted(to_head(head))),
                _ => None,
            });
            if let Some(lifts) = lifts.reduce(Heads::hull) {
                choices.lifts = choices.lifts.overlap(lifts);
            }
        }
    }
    table
}

/// Even cuts within `reach` of each station's shut-off level, in rising order.
pub fn cuts(table: &Table, design: &Design, reach: Head) -> Vec<Head> {
    let mut cuts = Vec::new();
    for (node, &level) in audit::shut_off_levels(table, design).entries() {
        if let (Some(level), true) = (level, design.has_pump_at(node)) {
            let steps = -BANDS_EACH_SIDE..=BANDS_EACH_SIDE;
            cuts.extend(steps.map(|step| level + MICROMETRE + step * reach / BANDS_EACH_SIDE));
        }
    }
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}
