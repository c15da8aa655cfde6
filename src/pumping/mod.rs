//! From a station's duty to pumps that can be ordered. Nothing here changes a design.

pub mod makers;
pub mod system;

use crate::evaluate::Station;
use crate::hydraulics::{pump, water};
use crate::model::{Line, Problem};

/// A pump is given as many stages as bring its specific speed up to this, and its head for each down to that.
const LEAST_SPECIFIC_SPEED: f64 = 14.0;
/// An impeller that fits in a borehole is narrower.
const LEAST_IN_A_WELL: f64 = 45.0;
const MOST_HEAD_A_STAGE: f64 = 130.0;
/// Faster than this, a pump is no longer radial or of mixed flow.
const MOST_SPECIFIC_SPEED: f64 = 110.0;
/// Real sets have 0.57 to 1.68 of Thorley's inertia, and less is the safe side.
const SHARE_OF_THORLEY: f64 = 0.5;
/// A station that adds less head than this, in m, has no pump to speak of.
pub const IDLE: f64 = 0.01;

/// The units of one station, in the stage of the greatest flow.
#[derive(Clone, Copy, Debug)]
pub struct PumpSet {
    pub duty: usize,
    pub standby: usize,
    /// Of one unit.
    pub flow: f64,
    pub head: f64,
    pub shaft_power: f64,
    pub speed: f64,
    pub stages: usize,
    pub specific_speed: f64,
    /// None past the standard sizes.
    pub motor: Option<f64>,
    /// Of all the duty units.
    pub inertia: f64,
    /// With the pump at the pipe's level. None in a well, where it hangs under the water.
    pub npsh_available: Option<f64>,
    pub npsh_required: f64,
}

impl PumpSet {
    pub fn new(problem: &Problem, line: &Line, station: &Station) -> Self {
        let Some(speed) = problem.pumps.speed else {
            // The fastest pump is the smallest. Where none has the NPSH, the second is the usual one to set lower.
            let sets = pump::motor_speeds(problem.pumps.frequency)
                .map(|speed| Self::at_speed(problem, line, station, speed));
            let suits = |set: &&Self| {
                set.specific_speed <= MOST_SPECIFIC_SPEED && set.npsh_shortfall() <= 0.0
            };
            let is_usual = |set: &&Self| set.speed >= sets[1].speed || set.stages <= 3;
            let fallback = sets[1..]
                .iter()
                .find(|set| set.specific_speed <= MOST_SPECIFIC_SPEED)
                .unwrap_or(&sets[3]);
            let fallback = if sets[0].npsh_required < 2.0 { &sets[0] } else { fallback };
            return *sets.iter().filter(is_usual).find(suits).unwrap_or(fallback);
        };
        Self::at_speed(problem, line, station, speed)
    }

    fn at_speed(problem: &Problem, line: &Line, station: &Station, speed: f64) -> Self {
        let (pumps, elevation) = (&problem.pumps, line.node(station.node).elevation);
        let duty = pumps.duty.unwrap_or(1);
        let (flow, head) = (station.duty.flow / duty as f64, station.duty.head.max(IDLE));
        let shaft_power = station.duty.power.max(1e-6)
            * pumps.motor_efficiency.max(problem.costs.pump_efficiency)
            / duty as f64;
        let is_in_well = problem.well.is_some() && line.is_at_source(station.node);
        let slow_by = if is_in_well { LEAST_IN_A_WELL } else { LEAST_SPECIFIC_SPEED }
            / pump::specific_speed(speed, flow, head);
        let stages = slow_by.powf(4.0 / 3.0).max(head / MOST_HEAD_A_STAGE).ceil();
        let priced_standby =
            problem.costs.components.iter().map(|part| part.standby).fold(0.0, f64::max);
        let suction = station
            .lesser
            .map_or(f64::MAX, |lesser| lesser.suction_head)
            .min(station.duty.suction_head);

        Self {
            duty,
            standby: pumps.standby.unwrap_or((priced_standby * duty as f64).round() as usize),
            flow,
            head,
            shaft_power,
            speed,
            stages: stages as usize,
            specific_speed: pump::specific_speed(speed, flow, head / stages),
            motor: pump::motor_for(shaft_power),
            inertia: pumps
                .inertia
                .unwrap_or(SHARE_OF_THORLEY * duty as f64 * pump::inertia(shaft_power, speed)),
            npsh_available: (!is_in_well)
                .then(|| suction - elevation - water::vapour_pressure(elevation)),
            npsh_required: pumps.npsh_required.unwrap_or(pump::npsh_required(speed, flow)),
        }
    }

    /// How much lower the pump must sit to have its NPSH with a margin; negative where it has more.
    pub fn npsh_shortfall(&self) -> f64 {
        self.npsh_required + pump::npsh_margin(self.npsh_required)
            - self.npsh_available.unwrap_or(f64::INFINITY)
    }
}
