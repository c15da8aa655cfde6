//! What the engineer asks for. `input` builds these values and has checked them; an absent upper limit is infinite.

use super::Device;
use crate::hydraulics::{self, Friction};

#[derive(Clone, Debug)]
pub struct Problem {
    /// Enters at the first point.
    pub flow: f64,
    pub source_head: f64,
    pub delivery_head: Option<f64>,
    /// At least two, by rising chainage.
    pub points: Vec<Point>,
    pub pipes: Vec<Pipe>,
    pub limits: Limits,
    pub friction: Friction,
    pub protection: Protection,
    pub costs: Costs,
    pub options: Options,
}

/// A point of the profile. `pipe`, `existing` and `cost_factor` hold up to the next point.
#[derive(Clone, Debug)]
pub struct Point {
    /// Its place among the profile's rows; none for a point made by cutting a long reach.
    pub row: Option<usize>,
    pub chainage: f64,
    pub elevation: f64,
    pub offtake: f64,
    pub min_pressure: Option<f64>,
    pub max_pressure: Option<f64>,
    pub site: Site,
    pub pipe: Option<usize>,
    pub existing: bool,
    pub cost_factor: f64,
    /// The device of the user's own design, for the `check` method.
    pub given: Option<Device>,
}

/// What may stand at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    Free,
    Barred,
    StationRequired,
}

#[derive(Clone, Debug)]
pub struct Pipe {
    pub name: String,
    pub bore: f64,
    pub price: f64,
    /// The friction formula's own measure: C, n, or a height.
    pub roughness: f64,
    pub rating: f64,
    pub wave_speed: f64,
    pub material: String,
    /// Whether it may be chosen where no row names it.
    pub selectable: bool,
}

#[derive(Clone, Debug)]
pub struct Limits {
    pub min_pressure: f64,
    pub max_pressure: f64,
    pub min_velocity: f64,
    pub max_velocity: f64,
    /// Friction alone, m/m.
    pub max_gradient: f64,
    pub min_pump_head: f64,
    /// Zero forbids pumping.
    pub max_pump_head: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Protection {
    pub wet_wells: bool,
    pub tank_depth: f64,
    pub outlet_zone: f64,
    pub surge_share: f64,
    pub static_check: bool,
}

#[derive(Clone, Debug)]
pub struct Costs {
    pub interest_rate: f64,
    pub project_life: f64,
    pub energy_price: f64,
    pub pumping_hours: f64,
    pub pump_efficiency: f64,
    pub energy_growth: f64,
    pub demand_charge: f64,
    pub pipe_upkeep: f64,
    pub pipe_change: f64,
    /// A device with no price is not allowed.
    pub break_tank: Option<f64>,
    pub valve: Option<f64>,
    pub components: Vec<Component>,
}

/// A part of a pump station, priced (fixed + coefficient · P^a · Q^b · H^c) · (1 + standby).
#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    pub fixed: f64,
    pub coefficient: f64,
    pub power_exponent: f64,
    pub flow_exponent: f64,
    pub head_exponent: f64,
    pub standby: f64,
    pub life: f64,
    pub upkeep: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Exact,
    Paper,
    Check,
}

/// How to solve, and what to add to the answer.
#[derive(Clone, Debug)]
pub struct Options {
    pub method: Method,
    pub head_step: f64,
    pub window: f64,
    pub tolerance: f64,
    /// Seconds.
    pub time_limit: f64,
    pub min_section_length: f64,
    pub max_section_length: f64,
    pub studies: bool,
    /// Seconds for all the studies together.
    pub study_time_limit: f64,
    pub sensitivity_range: f64,
    pub air_valve_spacing: f64,
    pub prominence: f64,
    pub epanet_file: bool,
}

impl Point {
    /// A point with no rule of its own.
    pub fn new(chainage: f64, elevation: f64) -> Self {
        Self {
            row: None,
            chainage,
            elevation,
            offtake: 0.0,
            min_pressure: None,
            max_pressure: None,
            site: Site::Free,
            pipe: None,
            existing: false,
            cost_factor: 1.0,
            given: None,
        }
    }

    /// What multiplies a pipe's price from here on.
    pub fn price_factor(&self) -> f64 {
        if self.existing { 0.0 } else { self.cost_factor }
    }
}

impl Problem {
    pub fn allows_pumping(&self) -> bool {
        self.limits.max_pump_head > 0.0
    }

    /// The pipes that may be chosen where no row fixes one.
    pub fn selectable_pipes(&self) -> Vec<usize> {
        (0..self.pipes.len()).filter(|&pipe| self.pipes[pipe].selectable).collect()
    }

    pub fn min_pressure_at(&self, point: &Point) -> f64 {
        point.min_pressure.unwrap_or(self.limits.min_pressure)
    }

    pub fn max_pressure_at(&self, point: &Point) -> f64 {
        point.max_pressure.unwrap_or(self.limits.max_pressure)
    }

    /// The water level of a break tank or wet well at this point.
    pub fn tank_level(&self, point: &Point) -> f64 {
        point.elevation + self.protection.tank_depth
    }

    /// Whether the water meets the air at a node with this device.
    pub fn is_free_surface(&self, node: usize, device: Option<Device>) -> bool {
        node == 0
            || device == Some(Device::Tank)
            || (self.protection.wet_wells && matches!(device, Some(Device::Pump { .. })))
    }

    /// Friction alone, m/m.
    pub fn gradient(&self, pipe: &Pipe, flow: f64) -> f64 {
        self.friction.gradient(flow, pipe.bore, pipe.roughness)
    }

    /// The allowance for surge that the pipe's rating must cover.
    pub fn surge(&self, pipe: &Pipe, flow: f64) -> f64 {
        self.protection.surge_share * hydraulics::joukowsky_head(pipe.wave_speed, hydraulics::velocity(flow, pipe.bore))
    }
}
