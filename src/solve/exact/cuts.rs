//! Where to part the bands of shut-off level.
//!
//! Each cut adds a layer at many nodes, so cuts are made where they tell designs apart: coarsely
//! everywhere at first, and then finely round the levels of each design that bursts a pipe.

use super::audit;
use super::memory::Memory;
use crate::model::Design;
use crate::solve::head::{Head, METRE, MICROMETRE, MILLIMETRE, UNBOUNDED};
use crate::solve::table::Table;

/// Up to this many, every level at which some pipe gives way is made a cut at once. That is exact
/// for a stretch with one station.
const MOST_EXACT_CUTS: usize = 120;
/// Otherwise the first bands are this wide. It is about half of the step between two classes of
/// pipe.
const FIRST_BAND: Head = 16 * METRE;
/// While no design is known, every band that is wider than this is halved.
const WIDEST_BLIND_BAND: Head = 2 * METRE;

/// Cuts the bands, so that a design which burst a pipe cannot be found again, and those near it are
/// told apart better. `is_blind` says that no design that holds is known.
pub fn cut_round(memory: &mut Memory, table: &Table, design: &Design, is_blind: bool) {
    let ceilings = ceilings(table);
    let mut cuts = Vec::new();
    if ceilings.len() <= MOST_EXACT_CUTS {
        cuts.extend(&ceilings);
    } else if memory.shut_off_cuts.is_empty() {
        cuts.extend(even_cuts(table, &ceilings));
    } else if is_blind {
        let wide =
            memory.shut_off_cuts.windows(2).filter(|pair| pair[1] - pair[0] > WIDEST_BLIND_BAND);
        cuts.extend(wide.map(|pair| (pair[0] + pair[1]) / 2));
    }

    let is_first = memory.shut_off_cuts.is_empty() && ceilings.len() > MOST_EXACT_CUTS;
    for (section, &level) in audit::shut_off_levels(table, design).entries() {
        let Some(level) = level.filter(|_| !is_first) else { continue };
        if design.has_pump_at(section) {
            // A safe search can then keep this very head, and a lenient one must nearly own to it.
            cuts.extend([level + MICROMETRE, level - MILLIMETRE]);
            // A lenient search gains most at the top of a band, so the next design will be at the
            // top of another. Halving the band to each side halves what it can gain there.
            for band in [memory.band_of(level), memory.band_of(level + MILLIMETRE)] {
                if band.high - band.low <= 2 * FIRST_BAND {
                    cuts.push((band.low + band.high) / 2);
                }
            }
        }
        let ceiling = audit::laid(table, design, section).shut_off_ceiling;
        if (1..=MILLIMETRE).contains(&(level - ceiling)) {
            cuts.push(ceiling);
        }
    }
    memory.shut_off_cuts.extend(cuts);
    memory.shut_off_cuts.sort_unstable();
    memory.shut_off_cuts.dedup();
}

/// Every level at which some pipe gives way on some section, in rising order.
fn ceilings(table: &Table) -> Vec<Head> {
    let options = table.sections.iter().flat_map(|choices| &choices.pipes);
    let mut ceilings: Vec<Head> = options.map(|option| option.shut_off_ceiling).collect();
    ceilings.retain(|&ceiling| ceiling < UNBOUNDED);
    ceilings.sort_unstable();
    ceilings.dedup();
    ceilings
}

/// The highest ceiling in each step of [`FIRST_BAND`]. A safe search loses nothing by a cut that is
/// on a ceiling, and needs none where there is no ceiling.
fn even_cuts(table: &Table, ceilings: &[Head]) -> Vec<Head> {
    let step_of = |level: &Head| (level - table.source).div_euclid(FIRST_BAND);
    let steps = ceilings.chunk_by(|a, b| step_of(a) == step_of(b));
    steps.filter_map(|step| step.last().copied()).collect()
}
