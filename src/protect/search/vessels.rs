//! Sizing the vessels of one stretch: their air, their throttles, and a volume that is on sale.

use super::trial::{Bench, Trial, is_alike};
use super::tuning::*;
use crate::budget::Stop;
use crate::evaluate::Station;
use crate::model::{Protection, Vessel};
use crate::protect::round_up;
use crate::protect::timing::Timing;
use crate::protect::vessel;

/// How several vessels are changed. Where there are few, each is always tried alone as well.
#[derive(Clone, Copy, PartialEq)]
pub enum Steps {
    AllTogether,
    EachAlone,
}

impl Bench<'_> {
    /// A vessel needs a price, and a station at which to stand.
    pub fn may_have_vessels(&self) -> bool {
        self.scheme().problem.costs.vessel.is_some() && !self.stretch().stations.is_empty()
    }

    /// A vessel for each station, of a size that is about right for most mains.
    pub fn first_vessels(&self) -> Vec<Vessel> {
        let timing = self.simulator.timing;
        let guess = |station: &Station| {
            let duty = station.duty();
            let air = first_air(timing, duty.flow);
            let vessel = Vessel {
                node: station.node,
                air,
                inflow_loss: FIRST_THROTTLE * duty.head,
                volume: 0.0,
            };
            self.changed(vessel, 1.0, 1.0)
        };
        self.stretch().stations(self.scheme()).map(guess).collect()
    }

    /// A vessel with its air and its throttle's loss times some factors, in figures that can be
    /// ordered: two digits of air, and an orifice of whole millimetres.
    pub fn changed(&self, vessel: Vessel, air: f64, throttle: f64) -> Vessel {
        let flow = self.scheme().line.flows[vessel.node];
        let most_air = self.terms.effort.most_air * first_air(self.simulator.timing, flow);
        let loss = (vessel.inflow_loss * throttle).max(LEAST_THROTTLE);
        let wanted = (1000.0 * vessel::orifice_diameter(loss, flow)).round();
        let millimetres = wanted.max((1000.0 * vessel::narrowest_orifice(flow)).ceil());
        Vessel {
            air: round_up((vessel.air * air).min(most_air).max(LEAST_AIR)),
            inflow_loss: vessel::orifice_loss(millimetres / 1000.0, flow),
            ..vessel
        }
    }

    /// The same protection with one vessel changed, or with all.
    pub fn with_change(
        &self,
        from: &Protection,
        only: Option<usize>,
        air: f64,
        throttle: f64,
    ) -> Protection {
        let mut protection = from.clone();
        for (index, vessel) in protection.vessels.iter_mut().enumerate() {
            if only.is_none_or(|only| only == index) {
                *vessel = self.changed(*vessel, air, throttle);
            }
        }
        protection
    }

    /// Improves the vessels by steps of each size in turn, for as long as one helps.
    pub fn tuned(&self, mut best: Trial, strides: &[f64], mut steps: Steps) -> Result<Trial, Stop> {
        if best.protection.vessels.is_empty() {
            return Ok(best);
        }
        if best.protection.vessels.len() <= FEW_VESSELS {
            steps = Steps::EachAlone;
        } else if self.terms.effort.is_rough {
            steps = Steps::AllTogether;
        }
        let mut tried = vec![best.protection.clone()];
        for &stride in strides {
            for _ in 0..self.terms.effort.moves_a_stride {
                match self.better_by_a_step(&best, stride, steps, &mut tried)? {
                    Some(better) => best = better,
                    None => break,
                }
            }
        }
        Ok(best)
    }

    /// Tries the likeliest steps first, and the others only if those fail.
    fn better_by_a_step(
        &self,
        from: &Trial,
        stride: f64,
        steps: Steps,
        tried: &mut Vec<Protection>,
    ) -> Result<Option<Trial>, Stop> {
        let count = from.protection.vessels.len();
        let change = |only, air, throttle| self.with_change(&from.protection, only, air, throttle);
        // More air cannot be the better where the protection already passes.
        let airs =
            if from.passes() { [stride.powi(-1), stride.powi(-2)] } else { [stride, 1.0 / stride] };
        let all_by_air = self.screened(
            self.worth_trying(airs.map(|air| change(None, air, 1.0)), from, tried),
            from,
        )?;
        // A lone vessel's throttle does nothing until the water turns, which is after the fall.
        let has_more_to_try =
            count > 1 || all_by_air.iter().chain([from]).any(|trial| trial.peaks_too_high);
        if let Some(better) = self.first_better(all_by_air, from)? {
            return Ok(Some(better));
        }
        if !has_more_to_try || steps == Steps::AllTogether {
            return Ok(None);
        }

        let mut steps = Vec::new();
        for vessel in (0..count).map(Some) {
            steps.push(change(vessel, 1.0 / stride, 1.0));
            if !from.passes() {
                steps.push(change(vessel, stride, 1.0));
            }
            let air = if from.passes() { 1.0 / stride } else { 1.0 };
            steps.extend(
                [stride.powi(2), stride.powi(-2)].map(|throttle| change(vessel, air, throttle)),
            );
        }
        let mut screened = self.screened(self.worth_trying(steps, from, tried), from)?;
        if let Some(joined) = joined_steps(&screened, from) {
            screened.extend(self.screened(self.worth_trying([joined], from, tried), from)?);
        }
        self.first_better(screened, from)
    }

    /// The steps from a trial that are not too dear, nor among the `tried`, to which they are added.
    fn worth_trying(
        &self,
        steps: impl IntoIterator<Item = Protection>,
        from: &Trial,
        tried: &mut Vec<Protection>,
    ) -> Vec<Protection> {
        let first_new = tried.len();
        for step in steps {
            // A volume grows at least as the root of its air.
            let pairs = step.vessels.iter().zip(&from.protection.vessels);
            let price: f64 = pairs
                .map(|(new, old)| self.vessel_price(old.volume * (new.air / old.air).sqrt()))
                .sum();
            if price <= self.terms.most_price.max(from.price)
                && !tried.iter().any(|old| is_alike(old, &step))
            {
                tried.push(step);
            }
        }
        tried[first_new..].to_vec()
    }

    /// Of some screened trials, the most promising that is truly better than the one they came from.
    pub fn first_better(
        &self,
        mut screened: Vec<Trial>,
        from: &Trial,
    ) -> Result<Option<Trial>, Stop> {
        // A step that leaves a failure much as it was leads nowhere, however often it is repeated.
        let least_gain =
            if from.miss > 0.0 { LEAST_GAIN * (from.miss - MISS * self.scale()) } else { 0.0 };
        screened.retain(|trial| trial.score() < from.score() - least_gain);
        screened.sort_by(|a, b| a.score().total_cmp(&b.score()));
        for trial in screened.into_iter().take(MOST_TRIED_IN_FULL) {
            let trial = self.in_full(trial, from)?;
            if trial.score() < from.score() {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }

    /// The best with some vessels left out, where there are several. None if all are better kept.
    pub fn with_fewer_vessels(&self, all: &Trial) -> Result<Option<Trial>, Stop> {
        let mut best = all.clone();
        while best.protection.vessels.len() > 1 && best.miss == 0.0 {
            let without = |vessel: usize| {
                let mut protection = best.protection.clone();
                protection.vessels.remove(vessel);
                protection
            };
            let trials =
                self.screened((0..best.protection.vessels.len()).map(without).collect(), &best)?;
            let fewer = trials.into_iter().reduce(Trial::or_better).expect("there are vessels");
            let mut fewer = self.in_full(fewer, &best)?;
            let may_be_mended =
                fewer.miss < 2.0 * MISS * self.scale() && fewer.score() >= best.score();
            if may_be_mended && !self.terms.effort.is_rough {
                fewer = self.tuned(fewer, &STRIDES[1..3], Steps::AllTogether)?;
            }
            if fewer.score() >= best.score() {
                break;
            }
            best = fewer;
        }
        Ok((best.score() < all.score()).then_some(best))
    }

    /// Gives each vessel the air that its standard volume has room for, which costs nothing.
    pub fn filled(&self, trial: Trial) -> Result<Trial, Stop> {
        let mut protection = trial.protection.clone();
        for vessel in &mut protection.vessels {
            let room = FILL * vessel::standard_volume(vessel.volume) / vessel.volume;
            // The air is rounded up by a tenth at most, and grows faster than the volume it needs.
            *vessel = self.changed(*vessel, (0.95 * room).max(1.0), 1.0);
        }
        if is_alike(&protection, &trial.protection) || !trial.passes() {
            return Ok(trial);
        }
        let fuller = self.trial(protection)?;
        let pairs = fuller.protection.vessels.iter().zip(&trial.protection.vessels);
        let fits =
            pairs.into_iter().all(|(new, old)| new.volume <= vessel::standard_volume(old.volume));
        Ok(if fits && fuller.passes() { fuller } else { trial })
    }
}

/// The best step of each vessel, all taken at once. None unless several vessels have one.
fn joined_steps(steps: &[Trial], from: &Trial) -> Option<Protection> {
    let mut better: Vec<&Trial> = steps.iter().filter(|step| step.score() < from.score()).collect();
    better.sort_by(|a, b| b.score().total_cmp(&a.score()));
    let mut joined = from.protection.clone();
    for step in &better {
        for (at, new) in step.protection.vessels.iter().enumerate() {
            let old = &from.protection.vessels[at];
            if (new.air, new.inflow_loss) != (old.air, old.inflow_loss) {
                joined.vessels[at] = *new;
            }
        }
    }
    (better.len() > 1).then_some(joined)
}

/// The first guess at the air of a vessel for a flow.
pub fn first_air(timing: Timing, flow: f64) -> f64 {
    FIRST_AIR * flow * timing.stop.max(timing.travel)
}
