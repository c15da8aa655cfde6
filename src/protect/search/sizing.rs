//! The ways to protect one stretch of a given design, and the choice among them.

use super::scrutiny::{Offer, Scrutiny};
use super::trial::Bench;
use super::tuning::*;
use super::vessels::Steps;
use crate::budget::Stop;
use crate::model::{Protection, Vessel};

/// The best of each kind: nothing, vessels, air valves, and both.
#[derive(Clone, Debug)]
pub struct Sizing {
    pub offers: Vec<Offer>,
    /// Whether every kind has been tried. Some are not while a simpler one seems to do.
    pub is_complete: bool,
    pub is_rough: bool,
}

impl Sizing {
    /// The place of the best offer, among all or among those with no air valve.
    fn best(&self, may_have_valves: bool) -> usize {
        let score = |at: &usize| self.offers[*at].trial.score();
        let is_allowed =
            |at: &usize| may_have_valves || self.offers[*at].trial.protection.air_valves.is_empty();
        let best =
            (0..self.offers.len()).filter(is_allowed).min_by(|a, b| score(a).total_cmp(&score(b)));
        // A protection that has been kept is the only offer, whatever it has.
        best.unwrap_or(0)
    }
}

/// The offer to take on each stretch of a design that costs so much in steady flow.
pub fn choose(sizings: &[Sizing], steady_cost: f64) -> Vec<usize> {
    let each = |may_have_valves: bool| -> Vec<usize> {
        sizings.iter().map(|it| it.best(may_have_valves)).collect()
    };
    let (without_valves, cheapest) = (each(false), each(true));
    let mut costs = [steady_cost; 2];
    let mut misses_more = false;
    for (at, sizing) in sizings.iter().enumerate() {
        let trials = [without_valves[at], cheapest[at]].map(|offer| &sizing.offers[offer].trial);
        costs[0] += trials[0].score();
        costs[1] += trials[1].score();
        misses_more |= trials[0].miss > trials[1].miss;
    }
    let does_without = !misses_more && costs[0] <= (1.0 + WORTH_OF_NO_AIR_VALVES) * costs[1];
    if does_without { without_valves } else { cheapest }
}

impl Bench<'_> {
    /// `like` is the protection of a design much like this one, from which to start. Unless
    /// `is_thorough`, it stops at the first kind that leaves little to be saved.
    pub fn size(&self, like: &Protection, is_thorough: bool) -> Result<Sizing, Stop> {
        let Effort { is_rough, strides, .. } = self.terms.effort;
        let bare = self.trial(Protection::default())?;
        let mut trials = vec![bare.clone()];
        let mut start_for_valves = None;
        if self.may_have_vessels() && (is_thorough || !bare.passes()) {
            let (first, strides) = match self.vessels_like(like) {
                Some(vessels) if !is_rough => (vessels, &strides[1..]),
                like => (like.unwrap_or_else(|| self.first_vessels()), strides),
            };
            let first = self.trial(Protection { vessels: first, air_valves: Vec::new() })?;
            let mut tuned = self.tuned(first.clone(), strides, Steps::EachAlone)?;
            // Between stations, small vessels can do what middling ones cannot: they let the
            // suctions down gently, and send back no wave of their own.
            if (2..=FEW_VESSELS).contains(&first.protection.vessels.len()) {
                let usual = Protection { vessels: self.first_vessels(), air_valves: Vec::new() };
                let small = self.trial(self.with_change(&usual, None, SMALL_START, 1.0))?;
                tuned = tuned.or_better(self.tuned(small, &STRIDES[1..3], Steps::EachAlone)?);
            }
            // Vessels that fail have grown in vain.
            start_for_valves = Some(if tuned.miss > 0.0 { first } else { tuned.clone() });
            trials.extend(self.with_fewer_vessels(&tuned)?);
            trials.push(tuned);
        }

        // What did for the other design has more in hand than what has just been pared down to the
        // coarse grid, and may be all that stands a closer look.
        let own = self.stretch().own(like);
        if !is_rough
            && !own.vessels.is_empty()
            && own.air_valves.is_empty()
            && own.vessels.iter().all(|vessel| self.has_station_for(vessel))
        {
            trials.push(self.trial(own)?);
        }

        let ceiling = trials.iter().map(|trial| trial.score()).fold(f64::INFINITY, f64::min);
        let valves_may_pay = ceiling - self.air_valve_price() > WORTH_TRYING_VALVES * self.scale();
        let is_complete = is_thorough || valves_may_pay;
        if is_complete && self.most_air_valves() > 0 {
            let ceiling = if is_thorough { f64::INFINITY } else { ceiling };
            trials.push(self.with_fewer_valves(self.with_valves_where_low(bare, ceiling)?)?);
            if let Some(start) = start_for_valves
                && let Some(both) = self.with_valves_for_smaller_vessels(&start, ceiling)?
                && both.score() < STRIDES[3] * ceiling
            {
                let both = self.with_fewer_valves(self.tuned(
                    both,
                    &strides[strides.len() - 2..],
                    Steps::EachAlone,
                )?)?;
                trials.extend(self.with_fewer_vessels(&both)?);
                trials.push(both);
            }
        }
        let offer = |trial| Offer { trial, scrutiny: Scrutiny::Coarse, verdict: None };
        Ok(Sizing { offers: trials.into_iter().map(offer).collect(), is_complete, is_rough })
    }

    /// The stretch's part of a protection, with larger vessels or more valves if it now needs them.
    pub fn keep(&self, protection: &Protection) -> Result<Sizing, Stop> {
        let mut own = self.stretch().own(protection);
        own.vessels.retain(|vessel| self.has_station_for(vessel));
        let mut trial = self.trial(own)?;
        if trial.miss > 0.0 {
            let larger = self.tuned(trial.clone(), &STRIDES[2..], Steps::AllTogether)?;
            trial = larger.or_better(self.with_valves_where_low(trial, f64::INFINITY)?);
        }
        let offers = vec![Offer { trial, scrutiny: Scrutiny::Coarse, verdict: None }];
        Ok(Sizing { offers, is_complete: false, is_rough: self.terms.effort.is_rough })
    }

    fn has_station_for(&self, vessel: &Vessel) -> bool {
        self.stretch().stations(self.scheme()).any(|station| station.node == vessel.node)
    }

    /// A vessel for each station, as the nearest of another design's. None if that has none.
    fn vessels_like(&self, like: &Protection) -> Option<Vec<Vessel>> {
        let mut vessels = self.first_vessels();
        for vessel in &mut vessels {
            let apart = |other: &&Vessel| other.node.index().abs_diff(vessel.node.index());
            let nearest = like.vessels.iter().min_by_key(apart)?;
            // One that has grown for a trouble of its own is no guide.
            let air = nearest.air.min(LARGEST_START * vessel.air);
            *vessel = self.changed(Vessel { node: vessel.node, air, ..*nearest }, 1.0, 1.0);
        }
        Some(vessels)
    }
}
