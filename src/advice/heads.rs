//! Advice that follows from the grade line and the water at rest.

use super::{Advice, NOTABLE_HEAD, Review};
use crate::model::DeviceKind;
use crate::protect::Scheme;

impl Review<'_> {
    /// Head that arrives unneeded at the deliveries, or at the tanks and wet wells.
    pub(super) fn surplus(&self, at_tanks: bool) -> Vec<Advice> {
        let Scheme { problem, line, evaluation, .. } = self.0;
        let surplus = |section: usize| {
            let end = line.end(section);
            let level = match at_tanks {
                true => line.children[section]
                    .iter()
                    .any(|&child| self.0.is_surface(child))
                    .then(|| problem.tank_level(end).max(problem.floor_at(end))),
                false => line.children[section].is_empty().then(|| problem.floor_at(end)),
            };
            Some((section, evaluation.sections[section].head_out - level?))
                .filter(|found| found.1 > NOTABLE_HEAD)
        };
        let found: Vec<(usize, f64)> = (0..line.sections()).filter_map(surplus).collect();
        let mut summits: Vec<usize> = found
            .iter()
            .filter_map(|&(section, surplus)| self.part_full(section, surplus))
            .collect();
        summits.sort_unstable();
        summits.dedup();
        let places: Vec<(usize, f64)> =
            found.into_iter().map(|(section, surplus)| (line.ends[section], surplus)).collect();
        let remarks = [
            (!places.is_empty()).then_some(Advice::SurplusHead { places, at_tanks }),
            (!summits.is_empty()).then_some(Advice::PartFull { summits, at_tanks }),
        ];
        remarks.into_iter().flatten().collect()
    }

    /// With the end of a section open, the grade line back to the last device or tee drops by the surplus.
    fn part_full(&self, last: usize, surplus: f64) -> Option<usize> {
        let Scheme { line, design, evaluation, .. } = self.0;
        let first = line
            .upstream(last)
            .find(|&node| design.devices[node].is_some() || !line.is_plain_joint(node))?;
        let exposed = (first..=last)
            .flat_map(|section| evaluation.pressures(line, section))
            .filter(|at| at.1 < surplus - 0.01);
        // A free surface at the start always has the least pressure, but a summit after it is what holds the flow.
        let start = line.nodes[first];
        let (summit, _) =
            exposed.min_by(|a, b| (a.0 == start).cmp(&(b.0 == start)).then(a.1.total_cmp(&b.1)))?;
        (summit != start || design.kind_at(first) != Some(DeviceKind::Pump)).then_some(summit)
    }

    pub(super) fn suction(&self) -> Option<Advice> {
        let Scheme { line, evaluation, .. } = self.0;
        let pressures =
            (0..line.sections()).flat_map(|section| evaluation.pressures(line, section));
        let (point, pressure) = pressures.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (pressure < -0.01 && evaluation.breaches.is_empty())
            .then_some(Advice::Suction { point, pressure })
    }

    pub(super) fn static_over_rating(&self) -> Option<Advice> {
        let sections = self.0.evaluation.sections.iter();
        let worst = sections
            .min_by(|a, b| a.static_below_rating.margin.total_cmp(&b.static_below_rating.margin))?;
        let margin = worst.static_below_rating;
        let advice = Advice::StaticOverRating {
            point: margin.point,
            pipe: worst.pipe,
            pressure: margin.limit - margin.margin,
        };
        (margin.margin < -0.01 && !self.0.problem.protection.static_check).then_some(advice)
    }

    /// Where the water at rest has a limit of its own, that is the one that the engineer means.
    pub(super) fn static_over_max_pressure(&self) -> Option<Advice> {
        let Scheme { problem, line, evaluation, .. } = self.0;
        let pressures = evaluation.sections.iter().enumerate().flat_map(|(index, section)| {
            line.span(index)
                .map(move |point| (point, section.static_level - line.points[point].elevation))
        });
        let excess = |&(point, pressure): &(usize, f64)| {
            pressure - problem.max_pressure_at(&line.points[point])
        };
        let (point, pressure) = pressures
            .max_by(|a, b| excess(a).total_cmp(&excess(b)))
            .filter(|worst| excess(worst) > 0.01)?;
        problem
            .limits
            .max_static_pressure
            .is_infinite()
            .then_some(Advice::StaticOverMaxPressure { point, pressure })
    }

    /// At rest, water stays only behind higher ground or a higher water level downstream. So whatever stands above
    /// all of that, and above the source or past a summit that the source cannot feed, runs out.
    pub(super) fn drains(&self) -> Option<Advice> {
        let Scheme { problem, line, design, .. } = self.0;
        // For each section: whether a pump stands upstream of its end, and from which point the source cannot feed it.
        let mut fed: Vec<(bool, Option<usize>)> = Vec::new();
        for section in 0..line.sections() {
            let (was_pumped, was_cut_off) =
                line.parents[section].map_or((false, None), |parent| fed[parent]);
            let is_pumped = was_pumped || design.kind_at(section) == Some(DeviceKind::Pump);
            let too_high = line
                .span(section)
                .find(|&point| is_pumped && line.points[point].elevation > problem.source_head);
            fed.push((is_pumped, was_cut_off.map(|_| line.nodes[section]).or(too_high)));
        }
        let (mut stretches, mut held) =
            (Vec::<(usize, usize, f64)>::new(), vec![0.0; line.sections()]);
        for section in (0..line.sections()).rev() {
            let end = line.end(section);
            let outlet =
                end.is_end.then(|| end.delivery_head.unwrap_or(f64::MIN).max(end.elevation));
            let mut held_to = line.children[section]
                .iter()
                .map(|&child| held[child])
                .chain(outlet)
                .fold(f64::MAX, f64::min);
            for point in (fed[section].1.unwrap_or(usize::MAX)..line.ends[section]).rev() {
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
            }
            held[section] = if self.0.is_surface(section) {
                problem.tank_level(line.node(section))
            } else {
                held_to
            };
        }
        let notable = stretches.into_iter().rev().filter(|stretch| stretch.2 > NOTABLE_HEAD);
        let stretches: Vec<_> = notable.map(|(from, to, _)| (from, to)).collect();
        (!stretches.is_empty()).then_some(Advice::Drains { stretches })
    }
}
