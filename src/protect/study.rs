//! What a power failure does to a whole design, and how fast its gravity stretches may be shut.

use super::by_hand::ByHand;
use super::closure::Closure;
use super::event::Event;
use super::extremes::{Envelope, Extreme, Extremes};
use super::outcome::{Outcome, UNRATED, own_vessels};
use super::simulator::{self, Resolution, Simulator};
use super::stretch::{Probe, Stretch};
use super::verdict::{Verdict, followed};
use super::vessel::{Duty, Order};
use crate::budget::{Budget, Stop};
use crate::evaluate::{Breach, Limit, Scheme};
use crate::model::{GivenVessel, Line, LoadCase, NodeId, PointId, Protection, SectionId, Vessel};
use rayon::prelude::*;

/// A trace keeps the least and the greatest pressure of this many spans of time.
const TRACE_SPANS: usize = 150;

#[derive(Clone, Debug, Default)]
pub struct Surge {
    /// Along every section, in order. Where no power can fail, a stretch keeps its steady pressures.
    pub samples: Vec<Sample>,
    /// In the events that bind.
    pub breaches: Vec<Breach>,
    pub trips: Vec<Trip>,
    /// The given values first, and then each doubt if they have been tried.
    pub outcomes: Vec<Outcome>,
    pub closures: Vec<Closure>,
    /// Whether the budget ran out before every closure was studied.
    pub is_unfinished: bool,
    /// What the events that bind ask of each of the design's vessels.
    pub duties: Vec<Duty>,
    /// The point of least pressure if no air valve opened, with that pressure.
    pub without_air_valves: Option<(PointId, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub at: Probe,
    pub is_tripped: bool,
    /// With the design's protection, in the events that bind.
    pub guarded: Extremes,
    /// The same in every event that has been tried.
    pub doubted: Extremes,
    /// With no protection, and the given values.
    pub bare: Extremes,
}

/// A stretch with pumps or inflows.
#[derive(Clone, Debug)]
pub struct Trip {
    pub node: NodeId,
    /// The event that takes it lowest, which its traces follow.
    pub event: Event,
    pub has_inflow: bool,
    /// Empty until [`Surge::add_traces`].
    pub traces: Vec<Trace>,
    /// Of the run with the given values.
    pub cells: usize,
    pub step: f64,
    pub duration: f64,
    /// None with no station.
    pub by_hand: Option<ByHand>,
}

#[derive(Clone, Debug)]
pub struct Trace {
    /// The station on whose discharge it is taken; none for the point of least pressure.
    pub station: Option<usize>,
    pub at: Probe,
    /// Seconds, and m.
    pub pressures: Vec<(f64, f64)>,
}

/// The protection that the user's own design has. Its vessels have no volume until they are tripped.
pub fn given_protection(line: &Line) -> Protection {
    let vessel = |node: NodeId| {
        let GivenVessel { air, inflow_loss } = line.node(node).given_vessel?;
        Some(Vessel { node, air, inflow_loss, volume: 0.0 })
    };
    Protection {
        vessels: line.sections().filter_map(vessel).collect(),
        air_valves: line.points.ids().filter(|&point| line.points[point].given_air_valve).collect(),
    }
}

/// On each stretch that relies on more air valves than it may, the first that is one too many.
pub fn surplus_air_valves(scheme: Scheme) -> Vec<Breach> {
    let Some(most) = scheme.problem.surge.max_air_valves else { return Vec::new() };
    let mut breaches = Vec::new();
    for stretch in scheme.stretches_to_trip() {
        let valves = stretch.own(&scheme.design.protection).air_valves;
        if let Some(&point) = valves.get(most) {
            breaches.push(Breach::new(
                Limit::MaxAirValves,
                point,
                valves.len() as f64,
                most as f64,
            ));
        }
    }
    breaches
}

impl Surge {
    /// Leaves out each stretch that lacks a wave speed. It fails only if a power failure could not
    /// be followed, since a closure binds no design.
    ///
    /// `verdicts` are those of the stretches to trip, if the search has just made them for this
    /// very design.
    pub fn new(
        scheme: Scheme,
        verdicts: Option<&[Verdict]>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let at_rest = |vessel: &Vessel| Duty { air: vessel.air, ..Duty::default() };
        let duties = scheme.design.protection.vessels.iter().map(at_rest).collect();
        let mut surge = Self { duties, ..Self::default() };
        let mut stretches = scheme.stretches();
        stretches.retain(|stretch| stretch.has_wave_speeds(scheme));
        let mut known = verdicts.unwrap_or_default().iter();
        for stretch in &stretches {
            if !stretch.needs_power() {
                surge.keep_steady(scheme, stretch);
            } else if let Some(verdict) = known.next() {
                surge.add_trip(scheme, stretch, verdict, budget)?;
            } else {
                let own = stretch.own(&scheme.design.protection);
                surge.add_trip(
                    scheme,
                    stretch,
                    &Verdict::new(scheme, stretch, &own, budget)?,
                    budget,
                )?;
            }
        }
        for stretch in stretches.iter().filter(|stretch| stretch.stations.is_empty()) {
            match Closure::new(scheme, stretch, budget) {
                Ok(closure) => surge.closures.push(closure),
                Err(_) => surge.is_unfinished = true,
            }
        }
        surge.samples.sort_by_key(|sample| sample.at.section);
        Ok(surge)
    }

    fn add_trip(
        &mut self,
        scheme: Scheme,
        stretch: &Stretch,
        verdict: &Verdict,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let protection = stretch.own(&scheme.design.protection);
        let envelopes = verdict.envelopes();
        let guarded = Envelope::over(&envelopes);
        let events = stretch.given_events(scheme);
        let sketch = Simulator::new(scheme, stretch, Resolution::SKETCH);
        let bare = if protection == Protection::default() {
            Envelope::over(&verdict.given)
        } else {
            Envelope::over(&sketch.each_event(&events, &Protection::default(), budget)?)
        };
        if !protection.air_valves.is_empty() {
            let vessels_alone = Protection { air_valves: Vec::new(), ..protection.clone() };
            let failed = Envelope::over(&sketch.each_event(&events, &vessels_alone, budget)?);
            let lowest = failed.lowest();
            let pressure = failed.pressures[lowest].least.pressure;
            if self.without_air_valves.is_none_or(|(_, known)| pressure < known) {
                self.without_air_valves = Some((stretch.probes[lowest].point, pressure));
            }
        }

        self.breaches.extend(guarded.breaches(scheme, stretch));
        for (vessel, &duty) in own_vessels(scheme, stretch).zip(&guarded.vessels) {
            self.duties[vessel].widen(duty);
        }
        for (probe, &at) in stretch.probes.iter().enumerate() {
            let (guarded, bare) = (guarded.pressures[probe], bare.pressures[probe]);
            self.samples.push(Sample { at, is_tripped: true, guarded, doubted: guarded, bare });
        }
        for envelope in &envelopes {
            self.add_outcome(scheme, stretch, envelope);
        }

        let simulator = Simulator::new(scheme, stretch, Resolution::GIVEN);
        self.trips.push(Trip {
            node: stretch.first(),
            event: guarded.pressures[guarded.lowest()].least.event,
            has_inflow: stretch.has_inflow,
            traces: Vec::new(),
            cells: simulator.mesh(events[0]).grid.cells.len(),
            step: simulator.step,
            duration: simulator.duration(&protection),
            by_hand: ByHand::new(scheme, stretch, bare.rise),
        });
        Ok(())
    }

    /// Takes one event of a stretch into the outcome of its doubt. So an outcome tells only of the
    /// stretches on which its doubt bears.
    fn add_outcome(&mut self, scheme: Scheme, stretch: &Stretch, envelope: &Envelope) {
        let new = Outcome::new(scheme, stretch, envelope, &self.duties);
        match self.outcomes.binary_search_by_key(&new.doubt, |outcome| outcome.doubt) {
            Ok(at) => self.outcomes[at].widen(new),
            Err(at) => self.outcomes.insert(at, new),
        }
    }

    /// Tries the doubts on a design that they do not bind, if it survives without them.
    pub fn add_doubts(&mut self, scheme: Scheme, budget: &Budget) -> Result<(), Stop> {
        if self.has_doubts() || !self.survives() {
            return Ok(());
        }
        let stretches = scheme.stretches_to_trip();
        let under_doubts = |stretch: &Stretch| {
            let own = stretch.own(&scheme.design.protection);
            followed(
                scheme,
                stretch,
                &stretch.doubted_events(scheme, !own.vessels.is_empty()),
                &own,
                budget,
            )
        };
        let all: Result<Vec<_>, Stop> = stretches.par_iter().map(under_doubts).collect();
        for (stretch, envelopes) in stretches.iter().zip(all?) {
            for envelope in &envelopes {
                self.add_outcome(scheme, stretch, envelope);
            }
            let worst = Envelope::over(&envelopes);
            for (section, probes) in stretch.probes_by_section() {
                let first = self.samples.partition_point(|sample| sample.at.section < section);
                for (sample, probe) in self.samples[first..].iter_mut().zip(probes) {
                    sample.doubted.widen(worst.pressures[probe]);
                }
            }
        }
        Ok(())
    }

    /// Follows again the event that takes each stretch lowest, for the pressure against time there
    /// and at each station.
    pub fn add_traces(&mut self, scheme: Scheme, budget: &Budget) -> Result<(), Stop> {
        for (index, stretch) in scheme.stretches_to_trip().iter().enumerate() {
            let probes = &stretch.probes;
            let mut stations: Vec<Option<usize>> =
                stretch.stations.iter().copied().map(Some).collect();
            let discharge = |node: NodeId| probes.partition_point(|probe| probe.section < node);
            let mut watched: Vec<usize> =
                stretch.stations(scheme).map(|station| discharge(station.node)).collect();
            let samples = stretch.sections.iter().flat_map(|&section| self.of_section(section));
            let least = samples.map(|sample| sample.guarded.least.pressure).enumerate();
            stations.push(None);
            watched.extend(least.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(probe, _)| probe));

            let event = self.trips[index].event;
            let trip = simulator::Trip { event, protection: &scheme.design.protection };
            let simulator = Simulator::new(scheme, stretch, Resolution::of_verdict(event));
            let traces = simulator.traces(trip, &watched, budget)?;
            let trace = |((all, station), probe): ((Vec<_>, _), usize)| Trace {
                station,
                at: probes[probe],
                pressures: thinned(&all),
            };
            self.trips[index].traces =
                traces.into_iter().zip(stations).zip(watched).map(trace).collect();
        }
        Ok(())
    }

    /// Gives a stretch that no power failure reaches the range of its steady pressures.
    fn keep_steady(&mut self, scheme: Scheme, stretch: &Stretch) {
        let cases = stretch.cases(scheme);
        for &at in &stretch.probes {
            let in_case = |case: LoadCase| {
                let steady = scheme.steady_pressure(case, at);
                let extreme = Extreme { pressure: steady, steady, event: Event::steady(case) };
                Extremes { least: extreme, greatest: extreme }
            };
            let mut range = in_case(LoadCase::DESIGN);
            for &case in &cases {
                range.widen(in_case(case));
            }
            let sample =
                Sample { at, is_tripped: false, guarded: range, doubted: range, bare: range };
            self.samples.push(sample);
        }
    }

    /// Whether nothing was simulated.
    pub fn is_empty(&self) -> bool {
        self.trips.is_empty() && self.closures.is_empty()
    }

    /// Whether a power failure was followed, and broke no limit.
    pub fn survives(&self) -> bool {
        !self.trips.is_empty() && self.breaches.is_empty()
    }

    /// Whether the doubts have been tried.
    pub fn has_doubts(&self) -> bool {
        self.outcomes.len() > 1
    }

    /// The worst of all the doubts.
    pub fn worst_doubt(&self) -> Option<Outcome> {
        let (first, others) = self.outcomes.get(1..)?.split_first()?;
        let mut worst = *first;
        for &other in others {
            worst.widen(other);
        }
        Some(worst)
    }

    pub fn has_unsafe_closure(&self) -> bool {
        self.closures.iter().any(|closure| closure.seconds.is_none())
    }

    /// The sample of least pressure in the power failures that bind.
    pub fn lowest(&self) -> Option<&Sample> {
        let tripped = self.samples.iter().filter(|sample| sample.is_tripped);
        tripped.min_by(|a, b| a.guarded.least.pressure.total_cmp(&b.guarded.least.pressure))
    }

    /// The sample nearest to its pipe's rating, or of greatest pressure among those with none.
    pub fn highest(&self, scheme: Scheme) -> Option<&Sample> {
        let room = |sample: &Sample| {
            scheme.surge_rating(sample.at.section).min(UNRATED) - sample.guarded.greatest.pressure
        };
        let tripped = self.samples.iter().filter(|sample| sample.is_tripped);
        tripped.min_by(|a, b| room(a).total_cmp(&room(b)))
    }

    pub fn of_section(&self, section: SectionId) -> &[Sample] {
        let start = self.samples.partition_point(|sample| sample.at.section < section);
        &self.samples[start..self.samples.partition_point(|sample| sample.at.section <= section)]
    }

    /// The least and the greatest pressure of a section.
    pub fn extremes(&self, section: SectionId) -> Option<Extremes> {
        let (first, others) = self.of_section(section).split_first()?;
        let mut extremes = first.guarded;
        for sample in others {
            extremes.widen(sample.guarded);
        }
        Some(extremes)
    }

    /// What to order for the vessel at a node. It must hold every pressure that its station's
    /// discharge has, whether that case binds the pipe or not.
    pub fn order(&self, scheme: Scheme, node: NodeId) -> Option<Order> {
        let vessels = &scheme.design.protection.vessels;
        let index = vessels.iter().position(|vessel| vessel.node == node)?;
        let discharge = self.of_section(node).first()?;
        let heads = scheme.evaluation.cases.iter().map(|loading| loading.sections[node].head_in);
        let steady = heads.fold(f64::MIN, f64::max) - discharge.at.elevation;
        let pressure = steady.max(discharge.guarded.greatest.pressure);
        Some(Order::new(&vessels[index], self.duties[index], scheme.line.flows[node], pressure))
    }
}

fn thinned(all: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let by_pressure = |a: &&(f64, f64), b: &&(f64, f64)| a.1.total_cmp(&b.1);
    let mut kept = vec![all[0]];
    for span in all.chunks(all.len().div_ceil(TRACE_SPANS)) {
        kept.extend(span.iter().min_by(by_pressure));
        kept.extend(span.iter().max_by(by_pressure));
    }
    kept.sort_by(|a, b| a.0.total_cmp(&b.0));
    kept.dedup();
    kept
}
