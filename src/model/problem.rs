//! What the engineer asks for. `input` builds these values and has checked them; an absent upper limit is infinite.

use super::{Demand, Device, Line, Pipe, Point, Pumps, SizeRule};
use crate::hydraulics::Friction;

#[derive(Clone, Debug)]
pub struct Problem {
    /// Enters at the first point; with two stages, the greater.
    pub flow: f64,
    pub demand: Option<Demand>,
    /// The lowest level of the source.
    pub source_head: f64,
    /// How far above that it may rise.
    pub swell: f64,
    /// If the source is a well, the loss in its column.
    pub well: Option<f64>,
    /// At the end of the main.
    pub delivery_head: Option<f64>,
    /// The main's, then each branch's: at least two of each, by rising chainage.
    pub points: Vec<Point>,
    /// Of the main and of each branch.
    pub branch_names: Vec<String>,
    /// The catalogue, then the pairs that twins could make.
    pub pipes: Vec<Pipe>,
    pub limits: Limits,
    pub friction: Friction,
    pub protection: Protection,
    pub pumps: Pumps,
    pub costs: Costs,
    pub options: Options,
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
    /// On the water at rest, whatever the rating.
    pub max_static_pressure: f64,
    /// The share of a rating that working and static pressure may use.
    pub rating_share: f64,
    pub size_rule: SizeRule,
}

#[derive(Clone, Debug, Default)]
pub struct Protection {
    pub wet_wells: bool,
    /// Lost in each station, out of its pump head.
    pub station_loss: f64,
    pub tank_depth: f64,
    pub outlet_zone: f64,
    pub surge_share: f64,
    pub static_check: bool,
    pub surge_analysis: SurgeAnalysis,
    pub min_surge_pressure: f64,
}

/// What is done about a power failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SurgeAnalysis {
    /// Nothing binds the design, and the result warns of it.
    #[default]
    Unstated,
    No,
    Check,
    Protect,
}

impl SurgeAnalysis {
    pub fn binds(self) -> bool {
        matches!(self, Self::Check | Self::Protect)
    }
}

#[derive(Clone, Debug, Default)]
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
    /// A vessel's price is fixed + coefficient · volume^exponent.
    pub vessel: Option<(f64, f64, f64)>,
    pub air_valve: Option<f64>,
    pub components: Vec<Component>,
}

/// A part of a pump station, priced (fixed + coefficient · P^a · Q^b · H^c) · (1 + standby).
#[derive(Clone, Debug, Default)]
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Exact,
    Paper,
    Check,
}

/// How to solve, and what to add to the answer.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub method: Method,
    pub head_step: f64,
    pub window: f64,
    pub tolerance: f64,
    /// Seconds for the whole run.
    pub time_limit: f64,
    pub min_section_length: f64,
    pub max_section_length: f64,
    pub studies: bool,
    /// Seconds for all the studies together.
    pub study_time_limit: f64,
    pub sensitivity_range: f64,
    pub air_valve_spacing: f64,
    pub prominence: f64,
    /// The least ground over the pipe's crown.
    pub min_cover: f64,
    pub trench_width: Option<f64>,
}

impl Problem {
    pub fn allows_pumping(&self) -> bool {
        self.limits.max_pump_head > 0.0
    }

    /// The pipes that may be chosen where no row fixes one.
    pub fn selectable_pipes(&self) -> Vec<usize> {
        (0..self.pipes.len()).filter(|&pipe| self.pipes[pipe].selectable).collect()
    }

    /// Whether the section that starts at a point may take a pipe, when those `offered` may be bought.
    pub fn allows_pipe(&self, start: &Point, pipe: usize, offered: &[bool]) -> bool {
        match (start.pipe, self.pipes[pipe].pair) {
            (fixed, Some((old, new))) => start.may_twin && fixed == Some(old) && offered[new],
            (Some(fixed), None) => pipe == fixed || (start.may_replace && offered[pipe]),
            (None, None) => offered[pipe],
        }
    }

    /// With the `check` method a row's pipe is the user's proposal, unless it exists or could not be chosen.
    pub fn fixes_pipe(&self, point: &Point) -> bool {
        point.pipe.is_some_and(|pipe| {
            self.options.method != Method::Check || point.existing || !self.pipes[pipe].selectable
        })
    }

    /// What holds between a section's pipe and the one that feeds it, if no device parts them.
    pub fn size_rule_at(&self, line: &Line, node: usize) -> SizeRule {
        let Some(parent) = line.parents[node] else { return SizeRule::Any };
        let offtake = line.end(parent).offtake;
        let is_free =
            offtake < 0.0 || self.fixes_pipe(line.node(node)) || self.fixes_pipe(line.node(parent));
        match self.limits.size_rule {
            _ if is_free => SizeRule::Any,
            SizeRule::OneSize if offtake > 0.0 || !line.is_plain_joint(node) => SizeRule::Narrowing,
            rule => rule,
        }
    }

    /// Water under suction does not leave the pipe, so an outlet or an offtake needs zero unless its own row says less.
    pub fn min_pressure_at(&self, point: &Point) -> f64 {
        let general = self.limits.min_pressure;
        point.min_pressure.unwrap_or(if point.is_end || point.offtake > 0.0 {
            general.max(0.0)
        } else {
            general
        })
    }

    /// The least head that a point needs.
    pub fn floor_at(&self, point: &Point) -> f64 {
        (point.elevation + self.min_pressure_at(point)).max(point.delivery_head.unwrap_or(f64::MIN))
    }

    /// The most that a pipe may hold in steady flow, and at rest.
    pub fn working_rating(&self, pipe: &Pipe) -> f64 {
        pipe.rating * self.limits.rating_share
    }

    pub fn static_rating(&self, pipe: &Pipe) -> f64 {
        self.working_rating(pipe).min(self.limits.max_static_pressure)
    }

    /// The part of a station's head that is lost before the water leaves it.
    pub fn station_loss(&self, line: &Line, node: usize) -> f64 {
        self.protection.station_loss + self.well.filter(|_| line.is_at_source(node)).unwrap_or(0.0)
    }

    pub fn max_pressure_at(&self, point: &Point) -> f64 {
        point.max_pressure.unwrap_or(self.limits.max_pressure)
    }

    /// The water level of a break tank or wet well at this point.
    pub fn tank_level(&self, point: &Point) -> f64 {
        point.elevation + self.protection.tank_depth
    }

    /// The level of a free surface at a node.
    pub fn surface_level(&self, line: &Line, node: usize) -> f64 {
        if line.is_at_source(node) { self.source_head } else { self.tank_level(line.node(node)) }
    }

    /// Whether the water meets the air at a node with this device.
    pub fn is_free_surface(&self, line: &Line, node: usize, device: Option<Device>) -> bool {
        line.is_at_source(node)
            || device == Some(Device::Tank)
            || (self.protection.wet_wells && matches!(device, Some(Device::Pump { .. })))
    }
}
