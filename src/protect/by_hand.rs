//! The usual hand formulas, to show beside a simulation. Nothing is designed by them.

use super::stretch::Stretch;
use crate::evaluate::Scheme;
use crate::hydraulics::{GRAVITY, joukowsky_head, water};

/// For a stretch's own line, with no protection.
#[derive(Clone, Copy, Debug)]
pub struct ByHand {
    pub length: f64,
    pub velocity: f64,
    pub wave_speed: f64,
    /// Mendiluce's.
    pub stopping_time: f64,
    pub joukowsky: f64,
    /// Michaud's rise where the stop takes longer than 2L/a, and otherwise Allievi's, which is
    /// Joukowsky's.
    pub rise: f64,
    /// The greatest rise in the simulation, over the steady pressure of its own case.
    pub simulated: f64,
}

impl ByHand {
    /// None where the stretch has no station.
    pub fn new(scheme: Scheme, stretch: &Stretch, simulated: f64) -> Option<Self> {
        let Scheme { problem, line, evaluation, .. } = scheme;
        let branch = line.node(stretch.stations(scheme).next()?.node).branch;
        let is_on_it = |node| line.node(node).branch == branch;
        let mut length = 0.0;
        let mut velocity_by_length = 0.0;
        let mut travel_time = 0.0;
        for &section in stretch.sections.iter().filter(|&&section| is_on_it(section)) {
            let water = &evaluation.sections()[section];
            length += line.section_length(section);
            velocity_by_length += line.section_length(section) * water.carrying.velocity;
            travel_time += line.section_length(section) / problem.pipes[water.pipe].wave_speed;
        }
        let velocity = velocity_by_length / length;
        let wave_speed = length / travel_time;
        let stations = stretch.stations(scheme).filter(|station| is_on_it(station.node));
        let head = stations.map(|station| station.duty().head).sum();
        let stopping_time = water::stopping_time(length, velocity, head);
        let joukowsky = joukowsky_head(wave_speed, velocity);
        let rise = joukowsky.min(2.0 * length * velocity / (GRAVITY * stopping_time));
        Some(Self { length, velocity, wave_speed, stopping_time, joukowsky, rise, simulated })
    }
}
