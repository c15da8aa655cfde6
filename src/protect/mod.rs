//! Surge in a design: what a power failure or a closure does to it, and the search for the cheapest
//! design that survives.
//!
//! A design is cut into each [`stretch`] that a wave cannot leave. An [`event`] is one way in which
//! a surge starts there, perhaps under a doubt. The [`simulator`] lays the stretch's [`steady`] flow
//! on a [`mesh`], follows each event for the time that [`timing`] gives, and gathers the
//! [`extremes`]. A stretch passes or fails on its [`verdict`]. [`study`] puts those together for a
//! whole design, with the [`outcome`] of each doubt, the [`closure`] times and the formulas
//! [`by_hand`]. [`vessel`] turns a vessel into something that can be ordered, and [`search`] chooses
//! the protection.

pub mod by_hand;
pub mod closure;
pub mod event;
pub mod extremes;
mod mesh;
pub mod outcome;
mod search;
mod simulator;
mod steady;
pub mod stretch;
pub mod study;
#[cfg(test)]
mod tests;
mod timing;
pub mod verdict;
pub mod vessel;

pub use search::Protector;

/// Two significant figures, upwards, as a data sheet would have it.
fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.max(1e-9).log10().floor() - 1.0);
    // Going through the digits leaves 0.3 and not 0.30000000000000004.
    format!("{:.3e}", (value / unit - 1e-9).ceil() * unit).parse().unwrap_or(value)
}
