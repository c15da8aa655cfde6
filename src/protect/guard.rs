//! The cheapest vessels and air valves for one stretch of a given design.
//!
//! The vessels go down a ladder of sizes, with an air valve added wherever the pressure falls too low. The best rung is
//! then improved one change at a time. A pipe that bursts counts for what a stronger one would cost.

use super::rig::{Envelope, Rig};
use crate::budget::{Budget, Stop};
use crate::economics::Economics;
use crate::model::{PointId, Protection, SectionId, Stage, Vessel};
use crate::solve::head::to_metres;
use crate::solve::table::{PipeOption, Table};

/// The score of each metre by which a limit is missed beyond repair, as a share of the design's cost.
const MISS: f64 = 0.2;
/// An air valve needs this steady pressure, in m, to stay shut.
const SEATING_PRESSURE: f64 = 0.5;
/// The least air worth a vessel, in m³.
const LEAST_AIR: f64 = 0.02;
const MOST_AIR_VALVES: usize = 60;

#[derive(Clone, Debug)]
pub struct Trial {
    pub protection: Protection,
    pub envelope: Envelope,
    /// The annual cost of the protection; then of the stronger pipe that they need, and for what nothing repairs.
    price: f64,
    shortfall: f64,
    /// The probe that falls farthest under its limit.
    pub lowest: Option<usize>,
}

impl Trial {
    pub fn score(&self) -> f64 {
        self.price + self.shortfall
    }

    pub fn passes(&self) -> bool {
        self.shortfall == 0.0
    }
}

pub struct Guard<'a> {
    pub rig: Rig<'a>,
    /// The pipes that each section could take instead, if a pipe that bursts is to be replaced.
    pub table: Option<&'a Table>,
    pub budget: &'a Budget,
}

/// Two significant figures, upwards, as a data sheet would have it.
pub fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.max(1e-9).log10().floor() - 1.0);
    format!("{:.3e}", (value / unit - 1e-9).ceil() * unit).parse().unwrap_or(value)
}

impl Guard<'_> {
    pub fn trial(&self, mut protection: Protection) -> Result<Trial, Stop> {
        let (rig, scheme) = (&self.rig, self.rig.scheme);
        let (economics, miss) =
            (Economics::new(scheme.problem), MISS * scheme.evaluation.costs.annual.max(1000.0));
        let envelope = rig.trip(&protection, self.budget)?;
        protection
            .vessels
            .iter_mut()
            .zip(&envelope.volumes)
            .for_each(|(vessel, &volume)| vessel.volume = round_up(volume));
        let vessels: f64 =
            protection.vessels.iter().map(|vessel| economics.vessel_price(vessel.volume)).sum();
        let price = (vessels
            + protection.air_valves.len() as f64 * scheme.problem.costs.air_valve.unwrap_or(0.0))
            * economics.recovery;

        let lacks = |probe: usize| rig.floor(probe) - envelope.pressures[probe].least.pressure;
        let lowest = (0..envelope.pressures.len())
            .max_by(|&a, &b| lacks(a).total_cmp(&lacks(b)))
            .filter(|&probe| lacks(probe) > 1e-4);
        let mut shortfall = lowest.map_or(0.0, |probe| miss * (1.0 + lacks(probe)));
        let per_metre =
            economics.station(Stage::Peak, scheme.line.flows[rig.stretch.first()]).per_metre;
        for (section, needed) in self
            .peaks(&envelope)
            .filter(|&(section, needed)| needed > scheme.surge_rating(section) + 1e-4)
        {
            let over = needed - scheme.surge_rating(section);
            let upgrade = self.table.and_then(|table| {
                let stage = &table.sections[section];
                let total = |lay: &PipeOption| lay.cost + per_metre * to_metres(lay.loss);
                let stronger = stage
                    .pipes
                    .iter()
                    .filter(|lay| scheme.problem.pipes[lay.pipe].surge_rating >= needed);
                let now = stage.option(scheme.design.pipes[section]).map_or(0.0, total);
                // Even the slightest upgrade means a change of pipe or two.
                Some(
                    (stronger.map(total).reduce(f64::min)? - now).max(0.0)
                        + 2e-3 * miss * (1.0 + over / 50.0),
                )
            });
            shortfall += upgrade.unwrap_or(
                miss * (if self.table.is_some() { 1.0 + over } else { 0.1 + over / 10.0 }),
            );
        }
        // With nothing to pay for either, the fewer and the smaller are still the better.
        let tie = 1e-6
            * (protection.air_valves.len() as f64
                + protection.vessels.iter().map(|vessel| vessel.volume).sum::<f64>());
        Ok(Trial { protection, envelope, price: price + tie, shortfall, lowest })
    }

    /// Each section with its greatest pressure.
    pub fn peaks(&self, envelope: &Envelope) -> impl Iterator<Item = (SectionId, f64)> {
        let mut pressures = envelope.pressures.iter();
        let sections = self.rig.stretch.probes.chunk_by(|a, b| a.section == b.section);
        sections.map(move |probes| {
            (
                probes[0].section,
                pressures
                    .by_ref()
                    .take(probes.len())
                    .fold(f64::MIN, |peak, at| peak.max(at.greatest.pressure)),
            )
        })
    }

    /// The point nearest to a probe that can take one more air valve.
    fn site_near(&self, probe: usize, taken: &[PointId]) -> Option<PointId> {
        let (rig, line) = (&self.rig, self.rig.scheme.line);
        let can_take = |&at: &usize| {
            let (here, section) =
                (&rig.stretch.probes[at], line.section_at(rig.stretch.probes[at].point));
            let has_device = line.nodes[section] == here.point
                && (rig.scheme.design.devices[section].is_some() || line.starts_branch(section));
            let is_seated =
                rig.meshes.iter().all(|mesh| mesh.readings[at].steady_pressure >= SEATING_PRESSURE);
            here.is_point
                && is_seated
                && !has_device
                && !line.points[here.point].is_end
                && !taken.contains(&here.point)
        };
        let near = (0..12).flat_map(|step| [probe.checked_sub(step), Some(probe + step)]).flatten();
        near.filter(|&at| at < rig.stretch.probes.len())
            .find(can_take)
            .map(|at| rig.stretch.probes[at].point)
    }

    /// Adds air valves until no pressure is too low, unless they stop helping or would cost more than `ceiling`.
    fn vented(&self, mut trial: Trial, ceiling: f64) -> Result<Trial, Stop> {
        let (mut best, mut idle) = (trial.clone(), 0);
        while let Some(probe) =
            trial.lowest.filter(|_| self.rig.scheme.problem.costs.air_valve.is_some())
        {
            let has_room = trial.price < ceiling
                && trial.protection.air_valves.len() < MOST_AIR_VALVES
                && idle < 6;
            let Some(site) =
                self.site_near(probe, &trial.protection.air_valves).filter(|_| has_room)
            else {
                break;
            };
            trial.protection.air_valves.push(site);
            trial = self.trial(trial.protection)?;
            idle = if trial.score() < best.score() { 0 } else { idle + 1 };
            best = if idle == 0 { trial.clone() } else { best };
        }
        Ok(best)
    }

    /// A vessel at each station, with air for this many times the water that flows while the column stops.
    fn vessels(&self, size: f64) -> Vec<Vessel> {
        let (scheme, mesh) = (self.rig.scheme, &self.rig.meshes[0]);
        let stations =
            self.rig.stretch.stations.iter().map(|&station| &scheme.evaluation.stations[station]);
        let lifted: f64 = stations.clone().map(|station| station.duty().head).sum();
        let vessel = |station: &crate::evaluate::Station| {
            let stopping =
                mesh.inertance * scheme.line.flows[self.rig.stretch.first()] / (lifted + 10.0);
            let air = round_up(
                (size * station.duty().flow * stopping.max(mesh.travel_time)).max(LEAST_AIR),
            );
            Vessel {
                node: station.node,
                air,
                inflow_loss: round_up(3.0 * station.duty().head.max(5.0)),
                volume: 0.0,
            }
        };
        stations.map(vessel).collect()
    }

    /// A vessel needs a price, and a station at which to stand.
    fn may_have_vessels(&self) -> bool {
        self.rig.scheme.problem.costs.vessel.is_some() && !self.rig.stretch.stations.is_empty()
    }

    pub fn search(&self) -> Result<Trial, Stop> {
        let bare = self.trial(Protection::default())?;
        if bare.passes() || !self.may_have_vessels() {
            return self.improved(self.vented(bare, f64::INFINITY)?, &[]);
        }
        let rung = |size: f64, air_valves: Vec<PointId>, ceiling: f64| {
            self.vented(
                self.trial(Protection { vessels: self.vessels(size), air_valves })?,
                ceiling,
            )
        };
        let mut best = rung(1.0, Vec::new(), f64::INFINITY)?;
        let start = best.protection.air_valves.clone();
        for (factor, rungs, mut air_valves) in [(0.45_f64, 9, start), (2.2, 5, Vec::new())] {
            let mut worse = 0;
            for step in 1..=rungs {
                let trial = rung(factor.powi(step), air_valves.clone(), best.score())?;
                if factor < 1.0 {
                    air_valves.clone_from(&trial.protection.air_valves);
                }
                worse = if trial.score() < best.score() { 0 } else { worse + 1 };
                best = if worse == 0 { trial } else { best };
                if worse == 2 && (factor < 1.0 || best.lowest.is_none()) {
                    break;
                }
            }
        }
        let unvesselled = self.vented(bare, best.score())?;
        self.improved(
            if unvesselled.score() < best.score() { unvesselled } else { best },
            &[1.5, 1.15],
        )
    }

    /// Tries each valve and vessel left out, then each vessel's air and throttle changed by each of the `factors`.
    fn improved(&self, mut best: Trial, factors: &[f64]) -> Result<Trial, Stop> {
        for (round, &factor) in [1.0].iter().chain(factors).enumerate() {
            for valve in (0..best.protection.air_valves.len()).rev().filter(|_| round != 2) {
                self.attempt(&mut best, |guards| _ = guards.air_valves.remove(valve))?;
            }
            for vessel in (0..best.protection.vessels.len()).rev() {
                if round == 0 {
                    self.attempt(&mut best, |guards| _ = guards.vessels.remove(vessel))?;
                    continue;
                }
                for by in [factor.powi(3), factor.powi(-3)] {
                    self.repeat(&mut best, |guards| {
                        scale(&mut guards.vessels[vessel].inflow_loss, by, 1.0)
                    })?;
                }
                for by in [1.0 / factor, factor] {
                    self.repeat(&mut best, |guards| {
                        scale(&mut guards.vessels[vessel].air, by, LEAST_AIR)
                    })?;
                }
            }
        }
        Ok(best)
    }

    /// Adjusts protection that were found on a coarser grid.
    pub fn settle(&self, protection: Protection) -> Result<Trial, Stop> {
        let first = self.trial(protection)?;
        let all_by = |by: f64| {
            move |guards: &mut Protection| {
                guards.vessels.iter_mut().for_each(|vessel| scale(&mut vessel.air, by, LEAST_AIR))
            }
        };
        let mut best = self.vented(first.clone(), f64::INFINITY)?;
        // A coarse grid blunts the sharp front that a small vessel lets by, so it may have to grow many times over.
        let is_short = !first.passes() && !first.protection.vessels.is_empty();
        for by in [1.08, 1.25, 1.6, 2.5, 6.0, 15.0].into_iter().filter(|_| is_short) {
            let mut larger = first.protection.clone();
            all_by(by)(&mut larger);
            let trial = self.trial(larger)?;
            let is_last =
                trial.passes() || trial.price > best.score() || by > 2.0 && trial.lowest.is_none();
            best = if trial.score() < best.score() { trial } else { best };
            if is_last {
                break;
            }
        }
        if first.passes() {
            self.repeat(&mut best, all_by(0.92))?;
        }
        for by in [0.6, 1.6] {
            for vessel in 0..best.protection.vessels.len() {
                if !best.passes() {
                    self.attempt(&mut best, |guards| {
                        scale(&mut guards.vessels[vessel].inflow_loss, by, 1.0)
                    })?;
                }
            }
        }
        // A stretch that did without a vessel on the coarse grid may need one after all.
        let is_bare = first.protection.vessels.is_empty() && self.may_have_vessels();
        for size in [0.05, 0.15, 0.45, 1.0].into_iter().filter(|_| is_bare) {
            if !best.passes() {
                self.attempt(&mut best, |guards| guards.vessels = self.vessels(size))?;
            }
        }
        Ok(best)
    }

    /// Keeps a change if it is for the better.
    fn attempt(&self, best: &mut Trial, change: impl Fn(&mut Protection)) -> Result<bool, Stop> {
        let mut protection = best.protection.clone();
        change(&mut protection);
        if protection == best.protection {
            return Ok(false);
        }
        let trial = self.trial(protection)?;
        let is_better = trial.score() < best.score();
        if is_better {
            *best = trial;
        }
        Ok(is_better)
    }

    fn repeat(&self, best: &mut Trial, change: impl Fn(&mut Protection)) -> Result<(), Stop> {
        for _ in 0..3 {
            if !self.attempt(best, &change)? {
                break;
            }
        }
        Ok(())
    }
}

fn scale(value: &mut f64, by: f64, least: f64) {
    *value = round_up((*value * by).max(least));
}
