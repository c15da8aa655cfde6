//! Placing the air valves of one stretch. Each goes where the pressure falls lowest without it.

use super::trial::{Bench, Strain, Trial};
use super::tuning::*;
use super::vessels::Steps;
use crate::budget::Stop;
use crate::model::{PointId, Protection};
use crate::protect::extremes::SLACK;

impl Bench<'_> {
    pub fn most_air_valves(&self) -> usize {
        let problem = self.scheme().problem;
        if problem.costs.air_valve.is_none() {
            return 0;
        }
        problem.surge.max_air_valves.unwrap_or(usize::MAX)
    }

    /// Adds valves until no pressure is too low, unless they stop helping or cost more than `ceiling`.
    pub fn with_valves_where_low(&self, mut trial: Trial, ceiling: f64) -> Result<Trial, Stop> {
        let ceiling = ceiling.min(self.terms.most_price);
        let mut best = trial.clone();
        let mut idle = 0;
        while trial.falls_too_low()
            && idle < IDLE_VALVES
            && trial.price + self.air_valve_price() < ceiling
        {
            let Some(protection) = self.with_more_valves(&trial) else { break };
            trial = self.trial(protection)?;
            idle += 1;
            if trial.score() < best.score() {
                best = trial.clone();
                idle = 0;
            }
        }
        Ok(best)
    }

    /// Adds one valve after another, and after each sizes the vessels again.
    pub fn with_valves_for_smaller_vessels(
        &self,
        from: &Trial,
        ceiling: f64,
    ) -> Result<Option<Trial>, Stop> {
        let mut best: Option<Trial> = None;
        let effort = self.terms.effort;
        let ceiling = ceiling.min(self.terms.most_price);
        let mut current = from.clone();
        let mut idle = 0;
        for _ in 0..effort.valve_rounds {
            let valves = (current.protection.air_valves.len() + 1) as f64 * self.air_valve_price();
            let to_beat = best.as_ref().map_or(ceiling, |best| best.score().min(ceiling));
            if valves >= to_beat || idle >= IDLE_VALVES {
                break;
            }
            // The place that would fail first in a smaller vessel is the one that sets its size.
            if !current.falls_too_low() {
                current =
                    self.trial(self.with_change(&current.protection, None, 1.0 / STRIDES[1], 1.0))?;
            }
            let Some(protection) = self.with_more_valves(&current) else { break };
            current = self.trial(protection)?;
            if current.protection.air_valves.len() > VALVES_ONE_BY_ONE {
                current = self.with_fewer_valves(self.with_valves_where_low(current, to_beat)?)?;
            }
            // A vessel that has grown and still fails is no start for the next valve.
            let tuned = self.tuned(
                current.clone(),
                &effort.strides[..effort.strides.len() - 1],
                Steps::AllTogether,
            )?;
            if tuned.miss > 0.0 {
                best = best.into_iter().chain([tuned]).reduce(Trial::or_better);
                continue;
            }
            current = tuned;
            idle += 1;
            if best.as_ref().is_none_or(|best| current.score() < best.score()) {
                best = Some(current.clone());
                idle = 0;
            }
        }
        Ok(best)
    }

    /// Takes out the valves that are not needed.
    pub fn with_fewer_valves(&self, mut best: Trial) -> Result<Trial, Stop> {
        let without = |trial: &Trial, valves: &[PointId]| {
            let mut protection = trial.protection.clone();
            protection.air_valves.retain(|valve| !valves.contains(valve));
            protection
        };
        let valves = best.protection.air_valves.clone();
        if valves.len() < 2 {
            return Ok(best);
        }
        let each_out =
            self.screened(valves.iter().map(|&it| without(&best, &[it])).collect(), &best)?;
        let is_spare = |&(_, trial): &(_, &Trial)| trial.score() < best.score();
        let spare: Vec<PointId> =
            valves.into_iter().zip(&each_out).filter(is_spare).map(|it| it.0).collect();
        // Two may each be spare only while the other stays. So a group that fails is halved.
        let mut groups = vec![&spare[..]];
        while let Some(group) = groups.pop().filter(|group| !group.is_empty()) {
            let fewer = self.trial(without(&best, group))?;
            if fewer.score() < best.score() {
                best = fewer;
            } else if group.len() > 1 {
                groups.extend(group.chunks(group.len().div_ceil(2)));
            }
        }
        Ok(best)
    }

    /// One more valve, or one more at each dip. None if there is no need or no place for any.
    pub fn with_more_valves(&self, trial: &Trial) -> Option<Protection> {
        let mut protection = trial.protection.clone();
        let before = protection.air_valves.len();
        let most = if before < VALVES_ONE_BY_ONE { before + 1 } else { usize::MAX };
        for dip in self.dips(trial) {
            if protection.air_valves.len() < most.min(self.most_air_valves()) {
                let site = self.site_near(dip.lowest, &protection.air_valves);
                protection.air_valves.extend(site);
            }
        }
        (protection.air_valves.len() > before).then_some(protection)
    }

    /// The worst of each connected run of sections that fall too low, from the deepest.
    fn dips(&self, trial: &Trial) -> Vec<Strain> {
        let (line, stretch) = (self.scheme().line, self.stretch());
        let mut dips: Vec<Strain> = Vec::new();
        let mut dip_of: Vec<Option<usize>> = Vec::new();
        for (&section, &strain) in stretch.sections.iter().zip(&trial.strains) {
            if strain.lack <= SLACK {
                dip_of.push(None);
                continue;
            }
            let parent = line.parents[section].and_then(|parent| stretch.position(parent));
            let dip = parent.and_then(|parent| dip_of[parent]).unwrap_or(dips.len());
            match dips.get_mut(dip) {
                Some(worst) if strain.lack > worst.lack => *worst = strain,
                Some(_) => {}
                None => dips.push(strain),
            }
            dip_of.push(Some(dip));
        }
        dips.sort_by(|a, b| b.lack.total_cmp(&a.lack));
        dips
    }

    /// The free point nearest to a probe at which a valve stays shut in every steady flow.
    fn site_near(&self, probe: usize, taken: &[PointId]) -> Option<PointId> {
        let (scheme, stretch) = (self.scheme(), self.stretch());
        let line = scheme.line;
        let cases = stretch.cases(scheme);
        let can_take = |&at: &usize| {
            let Some(&here) = stretch.probes.get(at).filter(|here| here.is_point) else {
                return false;
            };
            let section = line.section_at(here.point);
            let is_at_a_device = line.nodes[section] == here.point
                && (scheme.design.devices[section].is_some() || line.starts_branch(section));
            let is_seated = |&case| scheme.steady_pressure(case, here) >= SEATING_PRESSURE;
            !is_at_a_device
                && !line.points[here.point].is_end
                && !taken.contains(&here.point)
                && cases.iter().all(is_seated)
        };
        let near = |start: usize| {
            let branch_of =
                |at: usize| stretch.probes.get(at).map(|it| line.node(it.section).branch);
            let outwards =
                (0..VALVE_REACH).flat_map(|step| [start.checked_sub(step), Some(start + step)]);
            outwards.flatten().filter(|&at| branch_of(at) == branch_of(start)).find(can_take)
        };
        // A branch's first point is its junction, whose valve stands on the line that it leaves.
        let here = stretch.probes[probe];
        let first = line.branches[line.node(here.section).branch].start;
        let junction =
            line.parents[first].and_then(|parent| stretch.probes_at(line.ends[parent]).next());
        let starts = if here.point == line.nodes[first] {
            [junction, Some(probe)]
        } else {
            [Some(probe), junction]
        };
        starts.into_iter().flatten().find_map(near).map(|at| stretch.probes[at].point)
    }
}
