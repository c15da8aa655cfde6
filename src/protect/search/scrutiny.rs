//! Looking at a protection more closely than the coarse grid does, and mending what that shows.
//!
//! Few cells blunt a sharp front, such as a small vessel lets by or an air valve sends back. Where a
//! finer grid finds a section worse off, the difference is added to what the coarse grid says of it,
//! and the protection is sized again there.

use super::trial::{Bench, Correction, Trial};
use super::tuning::*;
use super::vessels::Steps;
use crate::budget::Stop;
use crate::protect::extremes::SLACK;
use crate::protect::simulator::Simulator;
use crate::protect::verdict::Verdict;

/// How closely a protection has been looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scrutiny {
    Coarse,
    /// Its vessels are filled, and if it has sharp fronts it has been on a finer grid.
    Closer,
    /// Exactly as a design is checked.
    Verdict,
}

/// One way to protect a stretch.
#[derive(Clone, Debug)]
pub struct Offer {
    pub trial: Trial,
    pub scrutiny: Scrutiny,
    pub verdict: Option<Verdict>,
}

impl Bench<'_> {
    /// The best that an offer comes to under closer scrutiny. It is mended no further once that
    /// would take its score past `ceiling`.
    pub fn scrutinised(
        &self,
        offer: &Offer,
        scrutiny: Scrutiny,
        ceiling: f64,
    ) -> Result<Offer, Stop> {
        let mut bench = self.clone();
        let mut trial = offer.trial.clone();
        if offer.scrutiny == Scrutiny::Coarse {
            trial = self.filled(trial)?;
        }
        if scrutiny == Scrutiny::Closer && (trial.miss > 0.0 || !self.has_sharp_fronts(&trial)) {
            return Ok(Offer { trial: self.on_sale(trial), scrutiny, verdict: None });
        }

        let mut best: Option<Offer> = None;
        let mut room = FIRST_ROOM;
        for round in 0..=MOST_CORRECTIONS {
            let seen = self.looked_at(&trial, scrutiny)?;
            let close = seen.trial.clone();
            if best.as_ref().is_none_or(|best| close.score() < best.trial.score()) {
                best = Some(seen);
            }
            let is_as_foreseen = close.miss == 0.0 && (close.passes() || !trial.passes());
            if is_as_foreseen || trial.miss > 0.0 || round == MOST_CORRECTIONS {
                break;
            }
            bench.correct(&close, room)?;
            let Some(mended) = bench.mended(&close)? else { break };
            let to_beat = best.as_ref().map_or(ceiling, |best| best.trial.score().min(ceiling));
            if mended.price + mended.upgrade >= to_beat {
                break;
            }
            trial = mended;
            room *= 2.0;
        }
        Ok(best.expect("it was looked at once at least"))
    }

    /// Whether the coarse grid may have blunted a front. Only a lone station is free of them, behind
    /// a vessel whose swing is slow beside a wave's travel.
    fn has_sharp_fronts(&self, trial: &Trial) -> bool {
        let timing = self.simulator.timing;
        let is_slow = |vessel| timing.swing(self.scheme(), vessel) > SLOW_SWING * timing.travel;
        !trial.protection.air_valves.is_empty()
            || self.stretch().stations.len() != 1
            || self.stretch().has_inflow
            || !trial.protection.vessels.iter().any(is_slow)
    }

    fn looked_at(&self, trial: &Trial, scrutiny: Scrutiny) -> Result<Offer, Stop> {
        let (scheme, stretch) = (self.scheme(), self.stretch());
        let protection = trial.protection.clone();
        let mut verdict = None;
        let envelopes = if scrutiny == Scrutiny::Verdict {
            verdict
                .insert(Verdict::new(scheme, stretch, &protection, self.terms.budget)?)
                .envelopes()
        } else {
            Simulator::new(scheme, stretch, CLOSER).each_event(
                self.events(&protection),
                &protection,
                self.terms.budget,
            )?
        };
        Ok(Offer { trial: self.on_sale(self.judge(protection, &envelopes)), scrutiny, verdict })
    }

    /// Makes the coarse grid agree with a closer look, and adds some room where that failed.
    fn correct(&mut self, close: &Trial, room: f64) -> Result<(), Stop> {
        let coarse = self.trial(close.protection.clone())?;
        for (at, &section) in self.stretch().sections.iter().enumerate() {
            let (close, coarse) = (close.strains[at], coarse.strains[at]);
            let rating = self.scheme().surge_rating(section);
            let correction = &mut self.corrections[at];
            correction.fall += (close.lack - coarse.lack).max(0.0);
            correction.rise += (close.peak - coarse.peak).max(0.0);
            if close.lack > SLACK {
                correction.fall += room;
            }
            if close.peak > rating + SLACK {
                correction.rise += room;
            }
        }
        Ok(())
    }

    /// The same kind of protection, sized again. None if there is nothing to change.
    fn mended(&mut self, close: &Trial) -> Result<Option<Trial>, Stop> {
        let from = &close.protection;
        let mut trial = self.tuned(self.trial(from.clone())?, &STRIDES[2..], Steps::AllTogether)?;
        // A new valve at a dip cures it, but the correction there would still show a failure. So the
        // corrections are dropped, and the trial is taken to pass until the next close look.
        let valve_may_do = !from.air_valves.is_empty() && close.falls_too_low();
        if valve_may_do
            && trial.score() > close.price + self.air_valve_price()
            && let Some(protection) = self.with_more_valves(close)
        {
            self.corrections.fill(Correction::default());
            return Ok(Some(Trial { miss: 0.0, upgrade: 0.0, ..self.trial(protection)? }));
        }
        if trial.miss == 0.0 {
            trial = self.filled(trial)?;
            return Ok((!trial.is_alike(from)).then_some(trial));
        }
        // Nothing passes under the corrections. A larger vessel may remove the front that caused
        // them, so one is taken to pass until the next close look.
        let larger = self.with_change(from, None, STRIDES[1], 1.0);
        let hoped = Trial { miss: 0.0, upgrade: 0.0, ..self.trial(larger)? };
        Ok((!hoped.is_alike(from)).then_some(hoped))
    }
}
