//! The heads of a design in one stage, and the limits that they break.

use super::{Breach, Duty, Limit, Margin, Section};
use crate::hydraulics::{pump_power, velocity_head};
use crate::model::{Design, Device, DeviceKind, Line, Problem, Site, relief};

/// A head or pressure may pass its limit by this many metres, which covers the solver's rounding.
const HEAD_SLACK: f64 = 1e-5;

#[derive(Default)]
pub struct Walked {
    pub sections: Vec<Section>,
    /// Each station's, with its node.
    pub duties: Vec<(usize, Duty)>,
    pub breaches: Vec<Breach>,
}

/// `lesser_share` asks for the stage of lesser flow, in which the minimum velocity and pump head do not hold.
pub fn walk(problem: &Problem, line: &Line, design: &Design, lesser_share: Option<f64>) -> Walked {
    let source = Water {
        head: problem.source_head,
        swell: problem.swell,
        static_level: problem.source_head + problem.swell,
    };
    let mut walk = Walk {
        problem,
        line,
        design,
        lesser_share,
        water: source,
        outlet: None,
        found: Walked::default(),
    };
    for index in 0..line.sections() {
        walk.water = line.parents[index].map(|parent| &walk.found.sections[parent]).map_or(
            source,
            |parent| Water {
                head: parent.head_out,
                swell: parent.swell,
                static_level: parent.static_level,
            },
        );
        let head_arriving = walk.water.head;
        walk.pass_node(index);
        walk.pass_section(index, head_arriving);
    }
    walk.found
}

#[derive(Clone, Copy)]
struct Water {
    head: f64,
    swell: f64,
    static_level: f64,
}

struct Walk<'a> {
    problem: &'a Problem,
    line: &'a Line,
    design: &'a Design,
    lesser_share: Option<f64>,
    water: Water,
    /// The point of the free surface that the water left unpumped, while it stays in that pipe and meets no device.
    outlet: Option<usize>,
    found: Walked,
}

impl Walk<'_> {
    fn require(&mut self, holds: bool, limit: Limit, point: usize, value: f64, bound: f64) {
        if !holds {
            self.found.breaches.push(Breach {
                limit,
                point,
                value,
                bound,
                in_lesser: self.lesser_share.is_some(),
            });
        }
    }

    fn flow(&self, section: usize) -> f64 {
        self.line.flows[section] * self.lesser_share.unwrap_or(1.0)
    }

    /// Whether the same pipe goes on through this node, with no device and no tee.
    fn runs_through(&self, node: usize) -> bool {
        let (line, design) = (self.line, self.design);
        line.is_plain_joint(node)
            && design.devices[node].is_none()
            && !design.changes_pipe_at(line, node)
    }

    fn pass_node(&mut self, node: usize) {
        let (problem, line, point) = (self.problem, self.line, self.line.nodes[node]);
        let lesser = self.design.lesser.as_ref().filter(|_| self.lesser_share.is_some());
        let device = lesser.unwrap_or(&self.design.devices)[node];
        if self.lesser_share.is_none() {
            self.check_site(node);
        }
        if !self.runs_through(node) {
            self.outlet = None;
        }
        if !line.is_at_source(node) && problem.is_free_surface(line, node, device) {
            let level = problem.tank_level(line.node(node));
            self.require(
                self.water.head >= level - HEAD_SLACK,
                Limit::TankLevel,
                point,
                self.water.head,
                level,
            );
            self.water = Water { head: level, swell: 0.0, static_level: level };
        }
        match device {
            Some(Device::Pump { head }) => self.pump(node, head),
            // A valve holds its outlet's head, however high the source is.
            Some(Device::Valve { drop }) => {
                (self.water.head, self.water.swell) = (self.water.head - drop, 0.0)
            }
            Some(Device::Tank) => self.outlet = Some(point),
            None if line.is_at_source(node) => self.outlet = Some(point),
            None => {}
        }
    }

    fn check_site(&mut self, node: usize) {
        let (problem, line, design) = (self.problem, self.line, self.design);
        let (point, site, kind) = (line.nodes[node], line.node(node).site, design.kind_at(node));
        self.require(site != Site::Barred || kind.is_none(), Limit::BarredSite, point, 0.0, 0.0);
        let (pumped, tanked) = (kind == Some(DeviceKind::Pump), kind == Some(DeviceKind::Tank));
        self.require(
            site != Site::StationRequired || pumped,
            Limit::RequiredStation,
            point,
            0.0,
            0.0,
        );
        self.require(site != Site::TankRequired || tanked, Limit::RequiredTank, point, 0.0, 0.0);
        if let Some(parent) = line.parents[node].filter(|_| kind.is_none()) {
            let [before, after] =
                [parent, node].map(|section| problem.pipes[design.pipes[section]].size);
            self.require(
                problem.size_rule_at(line, node).allows(before, after),
                Limit::SizeRule,
                point,
                after,
                before,
            );
        }
    }

    fn pump(&mut self, node: usize, head: f64) {
        let (problem, point, flow) = (self.problem, self.line.nodes[node], self.flow(node));
        let least = if self.lesser_share.is_some() { 0.0 } else { problem.limits.min_pump_head };
        let most = problem.limits.max_pump_head;
        self.require(head >= least - HEAD_SLACK, Limit::MinPumpHead, point, head, least);
        self.require(head <= most + HEAD_SLACK, Limit::MaxPumpHead, point, head, most);
        let power = pump_power(flow, head, problem.costs.pump_efficiency);
        self.found.duties.push((node, Duty { flow, suction_head: self.water.head, head, power }));
        self.water.head += head - problem.station_loss(self.line, node);
    }

    fn pass_section(&mut self, index: usize, head_arriving: f64) {
        let (problem, line, choice) = (self.problem, self.line, self.design.pipes[index]);
        let (pipe, flow, start) = (&problem.pipes[choice], self.flow(index), line.node(index));
        let (carrying, length) = (problem.carrying(pipe, flow), line.section_length(index));
        let slope = carrying.gradient * (1.0 + problem.friction.minor_losses)
            + line.fittings(index) * velocity_head(carrying.velocity) / length;
        let Water { head: head_in, swell, static_level } = self.water;
        let head_at = |chainage: f64| head_in - slope * (chainage - start.chainage);
        let pressure =
            |point: usize| head_at(line.points[point].chainage) - line.points[point].elevation;
        let static_level = static_level.max(relief::extremes(&line.points[line.span(index)]).0);

        let tightest = |measure: &dyn Fn(usize) -> (f64, f64)| {
            let margins = line.span(index).map(|point| {
                let (limit, margin) = measure(point);
                Margin { point, limit, margin }
            });
            margins
                .min_by(|a, b| a.margin.total_cmp(&b.margin))
                .expect("a section has two points at least")
        };
        let at_most = |limit: f64, value: f64| (limit, limit - value);
        let (working, with_surge) = (problem.working_rating(pipe), pipe.rating - carrying.surge);
        let section = Section {
            pipe: choice,
            flow,
            carrying,
            head_arriving,
            head_in,
            head_out: head_at(line.end(index).chainage),
            swell,
            static_level,
            capital: pipe.price * length * start.price_factor(choice),
            above_min: tightest(&|point| {
                let least = self.least_pressure(index, point);
                (least, pressure(point) - least)
            }),
            below_max: tightest(&|point| {
                at_most(problem.max_pressure_at(&line.points[point]), pressure(point) + swell)
            }),
            below_rating: tightest(&|point| match working < with_surge {
                true => at_most(working, pressure(point) + swell),
                false => at_most(pipe.rating, pressure(point) + swell + carrying.surge),
            }),
            static_below_rating: tightest(&|point| {
                at_most(problem.static_rating(pipe), static_level - line.points[point].elevation)
            }),
        };
        self.check(index, &section);
        self.found.sections.push(section);
    }

    /// The minimum pressure, or zero where an outlet waives it.
    fn least_pressure(&self, section: usize, point: usize) -> f64 {
        let (line, here) = (self.line, &self.line.points[point]);
        let least = self.problem.min_pressure_at(here);
        let outlet_ends_here =
            point == line.ends[section] && (here.is_end || !self.runs_through(section + 1));
        let near =
            |surface| line.in_outlet_zone(surface, point, self.problem.protection.outlet_zone);
        if !outlet_ends_here && self.outlet.is_some_and(near) { least.min(0.0) } else { least }
    }

    fn check(&mut self, index: usize, section: &Section) {
        let (limits, start, carrying) =
            (&self.problem.limits, self.line.nodes[index], section.carrying);
        let (slowest, fastest, gradient) = (carrying.slowest, carrying.velocity, carrying.gradient);
        let fast_enough = slowest >= limits.min_velocity || self.lesser_share.is_some();
        self.require(fast_enough, Limit::MinVelocity, start, slowest, limits.min_velocity);
        self.require(
            fastest <= limits.max_velocity,
            Limit::MaxVelocity,
            start,
            fastest,
            limits.max_velocity,
        );
        self.require(
            gradient <= limits.max_gradient,
            Limit::MaxGradient,
            start,
            gradient,
            limits.max_gradient,
        );

        let Margin { point, limit, margin } = section.above_min;
        self.require(margin >= -HEAD_SLACK, Limit::MinPressure, point, limit + margin, limit);
        let at_rest = section.static_below_rating;
        let which = if at_rest.limit == limits.max_static_pressure {
            Limit::MaxStaticPressure
        } else {
            Limit::StaticRating
        };
        let at_rest = (self.problem.protection.static_check && self.lesser_share.is_none())
            .then_some((which, at_rest));
        let ceilings =
            [(Limit::MaxPressure, section.below_max), (Limit::Rating, section.below_rating)];
        for (which, Margin { point, limit, margin }) in ceilings.into_iter().chain(at_rest) {
            self.require(margin >= -HEAD_SLACK, which, point, limit - margin, limit);
        }
        if let Some(needed) = self.line.end(index).delivery_head {
            let (head, end) = (section.head_out, self.line.ends[index]);
            self.require(head >= needed - HEAD_SLACK, Limit::DeliveryHead, end, head, needed);
        }
    }
}
