//! The highest flowing head that a pipe can have, and still hold at shut-off.
//!
//! Where the only free surface on the way is the source, the stations have added at least the head
//! over the source, plus all that was lost:
//!
//! ```text
//! shut-off level   =   highest source + ratio · Σ H   ≥   highest source + ratio · (head − source + least loss)
//! ```
//!
//! A lenient search gains up to a band at each in-line station. On a line with many sites it would
//! hide a whole lift in small stations. With this cap, it can hide only what the pipes lose over
//! their least loss.

use crate::model::PerSection;
use crate::solve::head::{Head, MILLIMETRE, UNBOUNDED, scaled};
use crate::solve::table::Table;

/// The table without the heads that no design can have. None if shut-off does not bind.
pub fn capped(table: &Table) -> Option<Table> {
    let ratio = table.shut_off_ratio?;
    let highest_source = table.source + table.source_rise;
    let mut capped = table.clone();
    // The least that is lost from the source to each section's end. None once another free surface
    // may stand on the way.
    let mut least_lost: PerSection<Option<Head>> = PerSection::new();
    for choices in capped.sections.iter_mut() {
        let lost_before = match choices.parent {
            None => Some(0),
            Some(_) if choices.may_open_to_air() => None,
            Some(parent) => least_lost[parent],
        };
        let least_here = choices.pipes.iter().map(|option| option.loss).min().unwrap_or(0);
        least_lost.push(lost_before.map(|lost| lost + least_here));

        let Some(lost) = lost_before else { continue };
        for option in choices.pipes.iter_mut().filter(|option| option.shut_off_ceiling < UNBOUNDED)
        {
            let most_lift = scaled(option.shut_off_ceiling - highest_source, ratio.recip()).max(0);
            // Upper limits are held at the highest source, and the millimetre covers rounding.
            let cap = highest_source + most_lift - lost + MILLIMETRE;
            option.starts.high = option.starts.high.min(cap);
        }
    }
    Some(capped)
}
