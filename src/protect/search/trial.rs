//! One protection tried on one stretch, on the coarse grid, and what it would cost.

use super::tuning::*;
use crate::budget::{Budget, Stop};
use crate::economics::Economics;
use crate::evaluate::Scheme;

use crate::model::{Protection, SectionId, Stage, Vessel};
use crate::protect::event::Event;
use crate::protect::extremes::{Envelope, SLACK};
use crate::protect::simulator::{Simulator, Trip};
use crate::protect::stretch::Stretch;
use crate::protect::vessel;
use crate::solve::head::to_metres;
use crate::solve::table::{PipeOption, Table};
use std::sync::Arc;

/// By how much the fine grid has shown a section's surge to be worse than the coarse one has it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Correction {
    pub fall: f64,
    pub rise: f64,
}

/// A section's worst, in m.
#[derive(Clone, Copy, Debug)]
pub struct Strain {
    /// How far the pressure falls under its limit. It is negative where there is room.
    pub lack: f64,
    /// The probe at which it does, and the stage.
    pub lowest: usize,
    pub stage: Stage,
    pub peak: f64,
}

#[derive(Clone, Debug)]
pub struct Trial {
    /// Each vessel has the very volume that it needs, and not yet one that is on sale.
    pub protection: Protection,
    /// For each section of the stretch.
    pub strains: Vec<Strain>,
    /// Annual costs: of the protection, and of the stronger pipe that it leaves a need for.
    pub price: f64,
    pub upgrade: f64,
    /// What counts against it for the limits that no pipe would meet.
    pub miss: f64,
    /// Whether a peak is over its pipe's rating, which a throttle may mend.
    pub peaks_too_high: bool,
    /// The events that set its lowest pressure, its worst peak and its volumes.
    pub governing: Vec<Event>,
}

impl Trial {
    pub fn score(&self) -> f64 {
        self.price + self.upgrade + self.miss
    }

    pub fn passes(&self) -> bool {
        self.upgrade == 0.0 && self.miss == 0.0
    }

    /// The strain of the section that comes nearest to its floor.
    pub fn lowest(&self) -> Strain {
        let lowest = self.strains.iter().max_by(|a, b| a.lack.total_cmp(&b.lack));
        *lowest.expect("a stretch has a section")
    }

    pub fn falls_too_low(&self) -> bool {
        self.lowest().lack > SLACK
    }

    /// Whether it is of this protection, whatever volumes have been found for the two.
    pub fn is_alike(&self, other: &Protection) -> bool {
        is_alike(&self.protection, other)
    }

    pub fn or_better(self, other: Self) -> Self {
        if other.score() < self.score() { other } else { self }
    }
}

pub fn is_alike(a: &Protection, b: &Protection) -> bool {
    let key = |vessel: &Vessel| (vessel.node, vessel.air, vessel.inflow_loss);
    a.air_valves == b.air_valves && a.vessels.iter().map(key).eq(b.vessels.iter().map(key))
}

/// The strain of each section of a stretch.
fn strains(scheme: Scheme, stretch: &Stretch, envelope: &Envelope) -> Vec<Strain> {
    let mut strains = Vec::with_capacity(stretch.sections.len());
    for (_, probes) in stretch.probes_by_section() {
        let mut strain =
            Strain { lack: f64::MIN, lowest: probes.start, stage: Stage::Peak, peak: f64::MIN };
        for probe in probes {
            let extremes = &envelope.pressures[probe];
            let lack = stretch.probes[probe].floor(scheme.problem) - extremes.least.pressure;
            if lack > strain.lack {
                strain.lack = lack;
                strain.lowest = probe;
                strain.stage = extremes.least.event.case.stage();
            }
            strain.peak = strain.peak.max(extremes.greatest.pressure);
        }
        strains.push(strain);
    }
    strains
}

/// What the sizing of a design may do.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    /// The pipes that each section could take instead. None if they are to stay as they are.
    pub upgrades: Option<&'a Table>,
    pub effort: Effort,
    /// No protection of a stretch is wanted that costs more each year.
    pub most_price: f64,
    pub budget: &'a Budget,
}

/// Where protections are tried.
#[derive(Clone)]
pub struct Bench<'a> {
    pub simulator: Arc<Simulator<'a>>,
    pub terms: Terms<'a>,
    /// For each section of the stretch.
    pub corrections: Vec<Correction>,
    economics: Economics<'a>,
    /// The annual cost of a metre of head, for each m³/s.
    cost_of_lifting: f64,
    /// With no vessel, and with one.
    bare_events: Vec<Event>,
    vessel_events: Vec<Event>,
}

impl<'a> Bench<'a> {
    pub fn new(scheme: Scheme<'a>, stretch: &'a Stretch, terms: Terms<'a>) -> Self {
        // The doubts lie on both sides of the given values, which are left to the confirmation.
        let events = |has_vessel: bool| {
            if scheme.problem.has_surge_margin() {
                stretch.doubted_events(scheme, has_vessel)
            } else {
                stretch.given_events(scheme)
            }
        };
        let economics = Economics::new(scheme.problem);
        let flow = scheme.line.flows[stretch.first()];
        Self {
            cost_of_lifting: economics.station(Stage::Peak, flow).per_metre / flow,
            simulator: Arc::new(Simulator::new(scheme, stretch, terms.effort.resolution)),
            terms,
            corrections: vec![Correction::default(); stretch.sections.len()],
            economics,
            bare_events: events(false),
            vessel_events: events(true),
        }
    }

    pub fn scheme(&self) -> Scheme<'a> {
        self.simulator.scheme
    }

    pub fn stretch(&self) -> &'a Stretch {
        self.simulator.stretch
    }

    /// The design's cost in steady flow, against which shares are taken.
    pub fn scale(&self) -> f64 {
        let costs = self.scheme().evaluation.costs;
        (costs.annual - costs.protection).max(1.0)
    }

    pub fn air_valve_price(&self) -> f64 {
        self.scheme().problem.costs.air_valve.unwrap_or(0.0) * self.economics.recovery
    }

    pub fn trial(&self, protection: Protection) -> Result<Trial, Stop> {
        Ok(self.trials(vec![protection])?.remove(0))
    }

    /// Tries several side by side.
    pub fn trials(&self, protections: Vec<Protection>) -> Result<Vec<Trial>, Stop> {
        self.trials_in(protections, |protection| self.events(protection))
    }

    /// Tries some changes of a trial in the events that govern that one. Those are a few of all, so
    /// a change that is no better in them is no better at all.
    pub fn screened(&self, protections: Vec<Protection>, like: &Trial) -> Result<Vec<Trial>, Stop> {
        self.trials_in(protections, |_| &like.governing)
    }

    /// The trial in every event, of one that was screened. A rough sizing does without.
    pub fn in_full(&self, screened: Trial, like: &Trial) -> Result<Trial, Stop> {
        let has_had_all =
            self.events(&screened.protection).iter().all(|it| like.governing.contains(it));
        if has_had_all || self.terms.effort.is_rough {
            Ok(screened)
        } else {
            self.trial(screened.protection)
        }
    }

    pub fn events(&self, protection: &Protection) -> &[Event] {
        if protection.vessels.is_empty() { &self.bare_events } else { &self.vessel_events }
    }

    fn trials_in<'e>(
        &self,
        protections: Vec<Protection>,
        events: impl Fn(&Protection) -> &'e [Event],
    ) -> Result<Vec<Trial>, Stop> {
        let mut trips = Vec::new();
        for protection in &protections {
            trips.extend(events(protection).iter().map(|&event| Trip { event, protection }));
        }
        let envelopes = self.simulator.each_trip(&trips, self.terms.budget)?;
        let mut rest = &envelopes[..];
        let judge = |protection: Protection| {
            let own = rest.split_off(..events(&protection).len()).expect("each trip has one");
            self.judge(protection, own)
        };
        Ok(protections.into_iter().map(judge).collect())
    }

    fn governing(&self, each: &[Envelope], worst: &Envelope, strains: &[Strain]) -> Vec<Event> {
        let (scheme, stretch) = (self.scheme(), self.stretch());
        let lowest = strains.iter().max_by(|a, b| a.lack.total_cmp(&b.lack));
        let over = |&(probe, _): &(usize, _)| {
            worst.pressures[probe].greatest.pressure
                - scheme.surge_rating(stretch.probes[probe].section)
        };
        let highest = worst.pressures.iter().enumerate().max_by(|a, b| over(a).total_cmp(&over(b)));
        let air = |envelope: &&Envelope| envelope.vessels.iter().map(|duty| duty.air).sum::<f64>();
        let fullest = each.iter().max_by(|a, b| air(a).total_cmp(&air(b)));

        let mut events = Vec::new();
        let low = lowest.map(|strain| worst.pressures[strain.lowest].least.event);
        let high = highest.map(|(_, extremes)| extremes.greatest.event);
        for event in [low, high, fullest.map(Envelope::first_event)].into_iter().flatten() {
            if !events.contains(&event) {
                events.push(event);
            }
        }
        events
    }

    /// The same with the price of volumes that are on sale.
    pub fn on_sale(&self, mut trial: Trial) -> Trial {
        for vessel in &mut trial.protection.vessels {
            trial.price -= self.vessel_price(vessel.volume);
            vessel.volume = vessel::standard_volume(vessel.volume);
            trial.price += self.vessel_price(vessel.volume);
        }
        trial
    }

    pub fn vessel_price(&self, volume: f64) -> f64 {
        self.economics.vessel_price(volume) * self.economics.recovery + TIE_BREAK * volume
    }

    /// `each` has the envelope of every event in which the protection was tried.
    pub fn judge(&self, mut protection: Protection, each: &[Envelope]) -> Trial {
        let envelope = &Envelope::over(each);
        let (scheme, stretch) = (self.scheme(), self.stretch());
        let mut price = protection.air_valves.len() as f64 * (self.air_valve_price() + TIE_BREAK);

        for (vessel, duty) in protection.vessels.iter_mut().zip(&envelope.vessels) {
            vessel.volume = vessel::MARGIN * duty.air;
            price += self.vessel_price(vessel.volume);
        }

        let mut strains = strains(scheme, stretch, envelope);
        let mut upgrade = 0.0;
        let mut misses = Vec::new();
        let mut peaks_too_high = false;
        if envelope.has_vessel_emptying() {
            misses.push(UNFINISHED);
        }
        for ((strain, &section), correction) in
            strains.iter_mut().zip(&stretch.sections).zip(&self.corrections)
        {
            strain.lack += correction.fall;
            strain.peak += correction.rise;
            if strain.lack > SLACK {
                misses.push(strain.lack);
            }
            let over = strain.peak - scheme.surge_rating(section);
            if over > SLACK {
                peaks_too_high = true;
                match self.upgrade_cost(section, strain.peak) {
                    Some(cost) => {
                        upgrade +=
                            cost + self.scale() * (UPGRADE_A_SECTION + UPGRADE_A_METRE * over);
                    }
                    None => misses.push(over),
                }
            }
        }

        // The mean counts beside the worst, so that mending one place of several shows as a gain.
        let worst = misses.iter().copied().fold(0.0, f64::max);
        let metres = worst + misses.iter().sum::<f64>() / strains.len() as f64;
        let miss =
            if metres > 0.0 { MISS * self.scale() * (1.0 + metres / METRES_A_MISS) } else { 0.0 };
        let governing = self.governing(each, envelope, &strains);
        Trial { protection, strains, price, upgrade, miss, peaks_too_high, governing }
    }

    /// What the cheapest pipe that holds a peak would add, with the energy that it takes.
    fn upgrade_cost(&self, section: SectionId, peak: f64) -> Option<f64> {
        let Scheme { problem, line, design, .. } = self.scheme();
        let choices = &self.terms.upgrades?.sections[section];
        let per_metre = self.cost_of_lifting * line.flows[section];
        let total = |option: &PipeOption| option.cost + per_metre * to_metres(option.loss);
        let own = choices.option(design.pipes[section])?;
        let holds = |option: &&PipeOption| {
            problem.pipes[option.pipe].surge_rating >= peak && option.size >= own.size
        };
        let cheapest = choices.pipes.iter().filter(holds).map(total).reduce(f64::min)?;
        Some((cheapest - total(own)).max(0.0))
    }
}
