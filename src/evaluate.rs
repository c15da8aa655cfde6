//! Walks a design from source to delivery. Every head, cost and broken limit that is reported comes from here,
//! and nothing here is shared with a solver's search.

use crate::economics::Economics;
use crate::hydraulics::velocity;
use crate::model::{Design, Device, Line, Problem, Site, relief};

/// A head or pressure may pass its limit by this many metres, which covers the solver's rounding.
const HEAD_SLACK: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub sections: Vec<Section>,
    pub stations: Vec<Station>,
    pub costs: Totals,
    /// In order along the line.
    pub breaches: Vec<Breach>,
}

#[derive(Clone, Debug)]
pub struct Section {
    pub pipe: usize,
    pub velocity: f64,
    /// Friction alone, m/m.
    pub gradient: f64,
    pub surge: f64,
    /// At the upstream node, ahead of its device.
    pub head_arriving: f64,
    pub head_in: f64,
    pub head_out: f64,
    /// The level of the water at rest behind a shut outlet.
    pub static_level: f64,
    pub capital: f64,
    pub above_min: Margin,
    pub below_max: Margin,
    pub below_rating: Margin,
    pub static_below_rating: Margin,
}

/// The point of a section that is nearest to a limit on pressure. The margin is negative past the limit.
#[derive(Clone, Copy, Debug)]
pub struct Margin {
    pub point: usize,
    pub limit: f64,
    pub margin: f64,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub node: usize,
    pub flow: f64,
    pub suction_head: f64,
    pub head: f64,
    pub power: f64,
    pub energy_cost: f64,
    pub demand_cost: f64,
    /// The first price of each component.
    pub prices: Vec<f64>,
    pub annual_cost: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// What it costs to build.
    pub capital: f64,
    /// Energy and demand charges, each year.
    pub energy: f64,
    pub annual: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    MinPressure,
    MaxPressure,
    Rating,
    StaticRating,
    DeliveryHead,
    MinVelocity,
    MaxVelocity,
    MaxGradient,
    MinPumpHead,
    MaxPumpHead,
    TankLevel,
    BarredSite,
    RequiredStation,
}

/// A broken limit: `value` was found at `point` where `bound` is the limit.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    pub limit: Limit,
    pub point: usize,
    pub value: f64,
    pub bound: f64,
}

impl Evaluation {
    /// The head at one of a section's points.
    pub fn head_at(&self, line: &Line, section: usize, point: usize) -> f64 {
        let share = (line.points[point].chainage - line.node(section).chainage) / line.section_length(section);
        let section = &self.sections[section];
        section.head_in + (section.head_out - section.head_in) * share
    }

    pub fn delivered_head(&self) -> f64 {
        self.sections[self.sections.len() - 1].head_out
    }
}

pub fn evaluate(problem: &Problem, line: &Line, design: &Design) -> Evaluation {
    let mut walk = Walk {
        problem,
        line,
        design,
        economics: Economics::new(&problem.costs),
        head: problem.source_head,
        static_level: problem.source_head,
        outlet: None,
        found: Evaluation {
            sections: Vec::new(),
            stations: Vec::new(),
            costs: Totals::default(),
            breaches: Vec::new(),
        },
    };
    for section in 0..line.sections() {
        let head_arriving = walk.head;
        walk.pass_node(section);
        walk.pass_section(section, head_arriving);
    }
    if let Some(needed) = problem.delivery_head {
        walk.require(walk.head >= needed - HEAD_SLACK, Limit::DeliveryHead, line.points.len() - 1, walk.head, needed);
    }
    walk.found
}

struct Walk<'a> {
    problem: &'a Problem,
    line: &'a Line,
    design: &'a Design,
    economics: Economics<'a>,
    head: f64,
    static_level: f64,
    /// The point of the free surface that the water left unpumped, while it stays in that pipe and meets no device.
    outlet: Option<usize>,
    found: Evaluation,
}

impl Walk<'_> {
    fn require(&mut self, holds: bool, limit: Limit, point: usize, value: f64, bound: f64) {
        if !holds {
            self.found.breaches.push(Breach { limit, point, value, bound });
        }
    }

    fn buy(&mut self, price: f64, annual_factor: f64) {
        self.found.costs.capital += price;
        self.found.costs.annual += price * annual_factor;
    }

    /// Whether the same pipe goes on through this node, with no device.
    fn runs_through(&self, node: usize) -> bool {
        node < self.line.sections() && self.design.devices[node].is_none() && !self.design.changes_pipe_at(node)
    }

    fn pass_node(&mut self, node: usize) {
        let (point, device, costs) = (self.line.nodes[node], self.design.devices[node], &self.problem.costs);
        let (site, pumped) = (self.line.node(node).site, matches!(device, Some(Device::Pump { .. })));
        self.require(site != Site::Barred || device.is_none(), Limit::BarredSite, point, 0.0, 0.0);
        self.require(site != Site::StationRequired || pumped, Limit::RequiredStation, point, 0.0, 0.0);
        if !self.runs_through(node) {
            self.outlet = None;
        }
        let recovery = self.economics.recovery;
        match device {
            Some(Device::Pump { head }) => {
                if node > 0 && self.problem.protection.wet_wells {
                    self.open_to_the_air(node);
                }
                self.pump(node, head);
            }
            Some(Device::Tank) => {
                self.open_to_the_air(node);
                self.outlet = Some(point);
                self.buy(costs.break_tank.unwrap_or(0.0), recovery);
            }
            Some(Device::Valve { drop }) => {
                self.head -= drop;
                self.buy(costs.valve.unwrap_or(0.0), recovery);
            }
            None if node == 0 => self.outlet = Some(point),
            None if self.design.changes_pipe_at(node) => self.buy(costs.pipe_change, recovery),
            None => {}
        }
    }

    fn open_to_the_air(&mut self, node: usize) {
        let level = self.problem.tank_level(self.line.node(node));
        self.require(self.head >= level - HEAD_SLACK, Limit::TankLevel, self.line.nodes[node], self.head, level);
        self.head = level;
        self.static_level = level;
    }

    fn pump(&mut self, node: usize, head: f64) {
        let (problem, economics, point, flow) =
            (self.problem, self.economics, self.line.nodes[node], self.line.flows[node]);
        let (least, most) = (problem.limits.min_pump_head, problem.limits.max_pump_head);
        self.require(head >= least - HEAD_SLACK, Limit::MinPumpHead, point, head, least);
        self.require(head <= most + HEAD_SLACK, Limit::MaxPumpHead, point, head, most);

        let power = economics.power(flow, head);
        let (energy_cost, demand_cost) = (economics.energy_cost(power), economics.demand_cost(power));
        let components = &problem.costs.components;
        let prices: Vec<f64> = components.iter().map(|part| economics.component_price(part, flow, head)).collect();
        let plant: f64 =
            components.iter().zip(&prices).map(|(part, price)| price * economics.component_factor(part)).sum();
        let annual_cost = energy_cost + demand_cost + plant;
        self.found.costs.capital += prices.iter().sum::<f64>();
        self.found.costs.energy += energy_cost + demand_cost;
        self.found.costs.annual += annual_cost;
        let suction_head = self.head;
        self.found.stations.push(Station {
            node,
            flow,
            suction_head,
            head,
            power,
            energy_cost,
            demand_cost,
            prices,
            annual_cost,
        });
        self.head += head;
    }

    fn pass_section(&mut self, index: usize, head_arriving: f64) {
        let (problem, line) = (self.problem, self.line);
        let (pipe, flow, start) = (&problem.pipes[self.design.pipes[index]], line.flows[index], line.node(index));
        let (gradient, surge) = (problem.gradient(pipe, flow), problem.surge(pipe, flow));
        let head_in = self.head;
        let head_at =
            |chainage: f64| head_in - gradient * (1.0 + problem.friction.minor_losses) * (chainage - start.chainage);
        let pressure = |point: usize| head_at(line.points[point].chainage) - line.points[point].elevation;
        let static_level = self.static_level.max(relief::extremes(&line.points[line.span(index)]).0);

        let tightest = |measure: &dyn Fn(usize) -> (f64, f64)| {
            let margins = line.span(index).map(|point| {
                let (limit, margin) = measure(point);
                Margin { point, limit, margin }
            });
            margins.min_by(|a, b| a.margin.total_cmp(&b.margin)).expect("a section has two points at least")
        };
        let at_most = |limit: f64, value: f64| (limit, limit - value);
        let section = Section {
            pipe: self.design.pipes[index],
            velocity: velocity(flow, pipe.bore),
            gradient,
            surge,
            head_arriving,
            head_in,
            head_out: head_at(line.node(index + 1).chainage),
            static_level,
            capital: pipe.price * line.section_length(index) * start.price_factor(),
            above_min: tightest(&|point| {
                let least = self.least_pressure(index, point);
                (least, pressure(point) - least)
            }),
            below_max: tightest(&|point| at_most(problem.max_pressure_at(&line.points[point]), pressure(point))),
            below_rating: tightest(&|point| at_most(pipe.rating, pressure(point) + surge)),
            static_below_rating: tightest(&|point| at_most(pipe.rating, static_level - line.points[point].elevation)),
        };
        self.check(index, &section);
        self.buy(section.capital, self.economics.pipe_factor());
        (self.head, self.static_level) = (section.head_out, static_level);
        self.found.sections.push(section);
    }

    /// The minimum pressure, or zero where an outlet waives it.
    fn least_pressure(&self, section: usize, point: usize) -> f64 {
        let least = self.problem.min_pressure_at(&self.line.points[point]);
        let outlet_ends_here = point == self.line.nodes[section + 1] && !self.runs_through(section + 1);
        let near = |surface| self.line.in_outlet_zone(surface, point, self.problem.protection.outlet_zone);
        if !outlet_ends_here && self.outlet.is_some_and(near) { least.min(0.0) } else { least }
    }

    fn check(&mut self, index: usize, section: &Section) {
        let (limits, start, speed) = (&self.problem.limits, self.line.nodes[index], section.velocity);
        self.require(speed >= limits.min_velocity, Limit::MinVelocity, start, speed, limits.min_velocity);
        self.require(speed <= limits.max_velocity, Limit::MaxVelocity, start, speed, limits.max_velocity);
        self.require(
            section.gradient <= limits.max_gradient,
            Limit::MaxGradient,
            start,
            section.gradient,
            limits.max_gradient,
        );

        let Margin { point, limit, margin } = section.above_min;
        self.require(margin >= -HEAD_SLACK, Limit::MinPressure, point, limit + margin, limit);
        let at_rest =
            self.problem.protection.static_check.then_some((Limit::StaticRating, section.static_below_rating));
        let ceilings = [(Limit::MaxPressure, section.below_max), (Limit::Rating, section.below_rating)];
        for (which, Margin { point, limit, margin }) in ceilings.into_iter().chain(at_rest) {
            self.require(margin >= -HEAD_SLACK, which, point, limit - margin, limit);
        }
    }
}
