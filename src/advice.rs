//! What an experienced designer would point out about a design that may well be within its limits.

use crate::evaluate::Evaluation;
use crate::model::{Design, Device, Line, Problem};
use crate::solve;
use std::time::{Duration, Instant};

/// Less head than this, in m, is not worth a remark.
const NOTABLE_HEAD: f64 = 1.0;

/// Points are the line's.
#[derive(Clone, Debug, PartialEq)]
pub enum Advice {
    /// The water arrives with more head than the delivery needs.
    SurplusHead { surplus: f64 },
    /// Unless a valve at the outlet holds that head, the line runs part-full past this summit.
    PartFull { summit: usize },
    /// These stretches empty when the pumps stop and the outlet is open.
    Drains { stretches: Vec<(usize, usize)> },
    /// The first station is there only for the minimum pressure up to this point, and costs this much a year.
    PumpForcedAtSource { up_to: usize, saving: f64 },
    /// The static check is off and would fail, worst at this point.
    StaticOverRating { point: usize, pipe: usize, pressure: f64 },
    /// A pipe with no rating would hold more than the maximum pressure at rest, worst at this point.
    StaticOverMaxPressure { point: usize, pressure: f64 },
    /// The first station draws from this far under the pipe.
    SuctionLift { lift: f64 },
    /// The first row asks for a pressure of its own, which water that leaves the source unpumped does not have.
    SourceUnderOwnMinimum { pressure: f64 },
    /// Stations are required or chosen here but add no head.
    IdleStations { points: Vec<usize> },
    /// A valve is here only because it costs less than a change of pipe.
    IdleValve { point: usize },
    /// The pressure is under the atmosphere's, which the limits allow.
    Suction { point: usize, pressure: f64 },
}

pub fn advise(problem: &Problem, line: &Line, design: &Design, evaluation: &Evaluation) -> Vec<Advice> {
    let review = Review { problem, line, design, evaluation };
    let idle = evaluation.stations.iter().filter(|station| station.head < 0.01);
    let idle: Vec<usize> = idle.map(|station| line.nodes[station.node]).collect();
    let idle_valve =
        design.devices.iter().position(|device| matches!(device, Some(Device::Valve { drop }) if *drop < 0.01));
    let surplus = Some(evaluation.delivered_head() - review.delivery_level()).filter(|&surplus| surplus > NOTABLE_HEAD);
    let remarks = [
        review.static_over_rating(),
        review.static_over_max_pressure(),
        review.at_source(),
        review.suction(),
        review.pump_forced_at_source(),
        surplus.map(|surplus| Advice::SurplusHead { surplus }),
        surplus.and_then(|surplus| review.part_full(surplus)),
        review.drains(),
        (!idle.is_empty()).then_some(Advice::IdleStations { points: idle }),
        idle_valve.map(|node| Advice::IdleValve { point: line.nodes[node] }),
    ];
    remarks.into_iter().flatten().collect()
}

struct Review<'a> {
    problem: &'a Problem,
    line: &'a Line,
    design: &'a Design,
    evaluation: &'a Evaluation,
}

impl Review<'_> {
    /// The head that the delivery asks for.
    fn delivery_level(&self) -> f64 {
        let end = self.line.node(self.line.sections());
        self.problem.delivery_head.unwrap_or(f64::MIN).max(end.elevation + self.problem.min_pressure_at(end))
    }

    fn pressures(&self, first_section: usize) -> impl Iterator<Item = (usize, f64)> {
        (first_section..self.line.sections()).flat_map(move |section| {
            self.line.span(section).map(move |point| {
                (point, self.evaluation.head_at(self.line, section, point) - self.line.points[point].elevation)
            })
        })
    }

    /// With the outlet open, the grade line after the last device drops by the surplus.
    fn part_full(&self, surplus: f64) -> Option<Advice> {
        let last_device = self.design.devices.iter().rposition(Option::is_some).unwrap_or(0);
        let exposed = self.pressures(last_device).filter(|&(_, pressure)| pressure < surplus - 0.01);
        // A free surface at the start always has the least pressure, but a summit after it is what holds the flow.
        let start = self.line.nodes[last_device];
        let (summit, _) = exposed.min_by(|a, b| (a.0 == start).cmp(&(b.0 == start)).then(a.1.total_cmp(&b.1)))?;
        let is_pumped = matches!(self.design.devices[last_device], Some(Device::Pump { .. }));
        (summit != start || !is_pumped).then_some(Advice::PartFull { summit })
    }

    fn suction(&self) -> Option<Advice> {
        let (point, pressure) = self.pressures(0).min_by(|a, b| a.1.total_cmp(&b.1))?;
        (pressure < -0.01 && self.evaluation.breaches.is_empty()).then_some(Advice::Suction { point, pressure })
    }

    fn static_over_rating(&self) -> Option<Advice> {
        let worst = self
            .evaluation
            .sections
            .iter()
            .min_by(|a, b| a.static_below_rating.margin.total_cmp(&b.static_below_rating.margin))?;
        let margin = worst.static_below_rating;
        (margin.margin < -0.01 && !self.problem.protection.static_check).then_some(Advice::StaticOverRating {
            point: margin.point,
            pipe: worst.pipe,
            pressure: margin.limit - margin.margin,
        })
    }

    fn static_over_max_pressure(&self) -> Option<Advice> {
        let (problem, line) = (self.problem, self.line);
        let sections = self.evaluation.sections.iter().enumerate();
        let unrated = sections.filter(|(_, section)| problem.pipes[section.pipe].rating.is_infinite());
        let pressures = unrated.flat_map(|(index, section)| {
            line.span(index).map(move |point| (point, section.static_level - line.points[point].elevation))
        });
        let excess = |&(point, pressure): &(usize, f64)| pressure - problem.max_pressure_at(&line.points[point]);
        let worst = pressures.max_by(|a, b| excess(a).total_cmp(&excess(b)));
        let (point, pressure) = worst.filter(|worst| excess(worst) > 0.01)?;
        Some(Advice::StaticOverMaxPressure { point, pressure })
    }

    /// The source's level is given, so no limit is put on it.
    fn at_source(&self) -> Option<Advice> {
        let (source, is_pumped) = (self.line.node(0), self.design.devices[0].is_some());
        let pressure = self.problem.source_head - source.elevation;
        if is_pumped {
            (-pressure > NOTABLE_HEAD).then_some(Advice::SuctionLift { lift: -pressure })
        } else {
            source.min_pressure.filter(|&own| pressure < own - 0.01).map(|_| Advice::SourceUnderOwnMinimum { pressure })
        }
    }

    /// Follows the water unpumped in the freest pipe until it has the minimum pressure. If the first station stands
    /// in that stretch, the problem is solved again with an outlet zone over it, to see whether the station goes.
    fn pump_forced_at_source(&self) -> Option<Advice> {
        let (problem, line) = (self.problem, self.line);
        let slope = problem.pipes.iter().map(|pipe| problem.gradient(pipe, line.flows[0])).reduce(f64::min)?;
        let along = |point: usize| line.points[point].chainage - line.points[0].chainage;
        let pressure = |point: usize| problem.source_head - slope * along(point) - line.points[point].elevation;
        let short = |&point: &usize| pressure(point) < problem.min_pressure_at(&line.points[point]);
        let up_to = (1..line.points.len()).take_while(short).last()?;
        let stands_within =
            |evaluation: &Evaluation| evaluation.stations.first().is_some_and(|first| line.nodes[first.node] <= up_to);
        if !stands_within(self.evaluation)
            || up_to + 1 == line.points.len()
            || (0..=up_to).any(|point| pressure(point) < 0.0)
        {
            return None;
        }
        let mut relaxed = problem.clone();
        relaxed.protection.outlet_zone = along(up_to).ceil();
        let deadline = Instant::now() + Duration::from_secs_f64(problem.options.time_limit);
        let found =
            solve::optimise(&relaxed, &solve::open_to_choice(problem, line), &solve::request(&relaxed, deadline))
                .ok()?;
        let saving = self.evaluation.costs.annual - found.cost();
        let is_new = relaxed.protection.outlet_zone > problem.protection.outlet_zone;
        (is_new && saving > 0.0 && !stands_within(&found.evaluation))
            .then_some(Advice::PumpForcedAtSource { up_to, saving })
    }

    /// At rest, water stays only behind higher ground or a higher water level downstream. So whatever stands above
    /// all of that, and above the source or past a summit that the source cannot feed, runs out.
    fn drains(&self) -> Option<Advice> {
        let (problem, line) = (self.problem, self.line);
        let first_station = line.nodes[self.evaluation.stations.first()?.node];
        let unfed_from =
            (first_station..line.points.len()).find(|&point| line.points[point].elevation > problem.source_head)?;
        let end = line.points.len() - 1;
        let mut held_to = problem.delivery_head.unwrap_or(f64::MIN).max(line.points[end].elevation);
        let mut stretches: Vec<(usize, usize, f64)> = Vec::new();
        for point in (unfed_from..end).rev() {
            let elevation = line.points[point].elevation;
            if elevation > held_to {
                match stretches.last_mut() {
                    Some(stretch) if stretch.0 == point + 1 => {
                        (stretch.0, stretch.2) = (point, stretch.2 + elevation - held_to)
                    }
                    _ => stretches.push((point, point + 1, elevation - held_to)),
                }
                held_to = elevation;
            }
            let device =
                line.nodes.binary_search(&point).ok().and_then(|node| Some((node, self.design.devices[node]?)));
            if device.is_some_and(|(node, device): (usize, Device)| problem.is_free_surface(node, Some(device))) {
                held_to = problem.tank_level(&line.points[point]);
            }
        }
        let stretches: Vec<_> = stretches
            .into_iter()
            .rev()
            .filter(|stretch| stretch.2 > NOTABLE_HEAD)
            .map(|(from, to, _)| (from, to))
            .collect();
        (!stretches.is_empty()).then_some(Advice::Drains { stretches })
    }
}
