//! What a power failure does to a design, and how fast a gravity line may be shut.

use super::extremes::{Event, Extreme, Extremes};
use super::guard::round_up;
use super::rig::{COARSE, FINE, Rig};
use super::stretch::{Probe, Stretch};
use crate::budget::{Budget, Stop};
use crate::evaluate::{Breach, Scheme};
use crate::hydraulics::{GRAVITY, joukowsky_head, water};
use crate::model::{GivenVessel, Line, LoadCase, NodeId, PointId, Protection, SectionId, Vessel};

/// A closure slower than this many seconds is not looked for.
pub const SLOWEST_CLOSURE: f64 = 3600.0;
/// A trace keeps the least and the greatest pressure of this many spans of time.
const TRACE_SPANS: usize = 150;

#[derive(Clone, Debug, Default)]
pub struct Surge {
    /// Along every section, in order. Where no power can fail, a stretch keeps its steady pressures.
    pub samples: Vec<Sample>,
    pub breaches: Vec<Breach>,
    pub trips: Vec<Trip>,
    pub closures: Vec<Closure>,
    /// Whether the budget ran out before every closure was studied.
    pub is_unfinished: bool,
    /// What each of the design's vessels must hold.
    pub volumes: Vec<f64>,
    /// The point of least pressure if no air valve opened, with that pressure.
    pub without_air_valves: Option<(PointId, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub at: Probe,
    pub is_tripped: bool,
    /// With the design's protection, and with none.
    pub guarded: Extremes,
    pub bare: Extremes,
}

/// A stretch with pumps or inflows.
#[derive(Clone, Debug)]
pub struct Trip {
    pub node: NodeId,
    /// The event that takes it lowest, which its traces follow.
    pub event: Event,
    pub has_inflow: bool,
    pub traces: Vec<Trace>,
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

/// The usual hand formulas, for the stretch's own line with no protection.
#[derive(Clone, Copy, Debug)]
pub struct ByHand {
    pub length: f64,
    pub velocity: f64,
    pub wave_speed: f64,
    /// Mendiluce's.
    pub stopping_time: f64,
    pub joukowsky: f64,
    /// Michaud's rise where the stop takes longer than 2L/a, and otherwise Allievi's, which is Joukowsky's.
    pub rise: f64,
    /// The greatest rise in the simulation, over the steady pressure of its own case.
    pub simulated: f64,
}

/// A stretch with no pump.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    pub node: NodeId,
    /// The point at which its own line ends.
    pub outlet: PointId,
    /// The shortest safe time, and 2L/a.
    pub seconds: Option<f64>,
    pub period: f64,
    /// Where no time is safe, the limit that the slowest closure misses by most.
    pub breach: Option<Breach>,
    pub has_inflow: bool,
}

/// The protection that the user's own design has. Its vessels have no volume until they are tripped.
pub fn given_protection(line: &Line) -> Protection {
    let vessel = |node: NodeId| {
        line.node(node).given_vessel.map(|GivenVessel { air, inflow_loss }| Vessel {
            node,
            air,
            inflow_loss,
            volume: 0.0,
        })
    };
    Protection {
        vessels: line.sections().filter_map(vessel).collect(),
        air_valves: line.points.ids().filter(|&point| line.points[point].given_air_valve).collect(),
    }
}

impl Surge {
    /// Leaves out each stretch that lacks a wave speed. It fails only if a power failure could not
    /// be followed, since a closure binds no design.
    pub fn new(scheme: Scheme, budget: &Budget) -> Result<Self, Stop> {
        let volumes = scheme.design.protection.vessels.iter().map(|vessel| vessel.air).collect();
        let mut surge = Self { volumes, ..Self::default() };
        let mut stretches = scheme.stretches();
        stretches.retain(|stretch| stretch.has_wave_speeds(scheme));
        for stretch in &stretches {
            if stretch.needs_power() {
                surge.trip(&Rig::new(scheme, stretch, FINE), budget)?;
            } else {
                surge.keep_steady(scheme, stretch);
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

    fn trip(&mut self, rig: &Rig, budget: &Budget) -> Result<(), Stop> {
        let (scheme, probes, protection) =
            (rig.scheme, &rig.stretch.probes, &rig.scheme.design.protection);
        let guarded = rig.trip(protection, budget)?;
        let bare = if *protection == Protection::default() {
            guarded.clone()
        } else {
            rig.trip(&Protection::default(), budget)?
        };
        if protection
            .air_valves
            .iter()
            .any(|&point| rig.stretch.holds(scheme.line.section_at(point)))
        {
            let failed =
                rig.trip(&Protection { air_valves: Vec::new(), ..protection.clone() }, budget)?;
            let lowest = failed.lowest();
            let here = (probes[lowest].point, failed.pressures[lowest].least.pressure);
            self.without_air_valves =
                Some(self.without_air_valves.filter(|known| known.1 < here.1).unwrap_or(here));
        }
        self.breaches.extend(rig.breaches(&guarded));
        self.volumes
            .iter_mut()
            .zip(&guarded.volumes)
            .for_each(|(volume, &needed)| *volume = round_up(volume.max(needed)));
        let pairs = guarded.pressures.iter().zip(&bare.pressures);
        self.samples.extend(probes.iter().zip(pairs).map(|(&at, (&guarded, &bare))| Sample {
            at,
            is_tripped: true,
            guarded,
            bare,
        }));

        let discharge = |&station: &usize| {
            Some((
                Some(station),
                probes
                    .iter()
                    .position(|probe| probe.section == scheme.evaluation.stations[station].node)?,
            ))
        };
        let (stations, watched): (Vec<_>, Vec<_>) = rig
            .stretch
            .stations
            .iter()
            .filter_map(discharge)
            .chain([(None, guarded.lowest())])
            .unzip();
        let least = guarded.pressures[guarded.lowest()].least;
        let traces = rig
            .traces(protection, least, &watched, budget)?
            .into_iter()
            .zip(stations)
            .zip(&watched);
        let traces = traces.map(|((all, station), &probe)| Trace {
            station,
            at: probes[probe],
            pressures: thinned(&all),
        });
        let mesh = &rig.meshes[1];
        let has_stations = !rig.stretch.stations.is_empty();
        self.trips.push(Trip {
            node: rig.stretch.first(),
            event: least.event,
            has_inflow: rig.stretch.has_inflow,
            traces: traces.collect(),
            cells: mesh.grid.cells.len(),
            step: mesh.grid.step,
            duration: mesh.duration,
            by_hand: has_stations.then(|| by_hand(scheme, rig.stretch, bare.rise)),
        });
        Ok(())
    }

    /// Gives a stretch that no power failure reaches the range of its steady pressures.
    fn keep_steady(&mut self, scheme: Scheme, stretch: &Stretch) {
        let cases = stretch.cases(scheme);
        for &at in &stretch.probes {
            let in_case = |case: LoadCase| {
                let steady = scheme.steady_pressure(case, at);
                let event = Event { case, inflows: None };
                let extreme = Extreme { pressure: steady, steady, event, mesh: 0 };
                Extremes { least: extreme, greatest: extreme }
            };
            let mut range = in_case(LoadCase::DESIGN);
            for &case in &cases {
                range.widen(in_case(case));
            }
            self.samples.push(Sample { at, is_tripped: false, guarded: range, bare: range });
        }
    }

    /// Whether nothing was simulated.
    pub fn is_empty(&self) -> bool {
        self.trips.is_empty() && self.closures.is_empty()
    }

    pub fn has_unsafe_closure(&self) -> bool {
        self.closures.iter().any(|closure| closure.seconds.is_none())
    }

    /// The sample of least pressure after a power failure.
    pub fn lowest(&self) -> Option<&Sample> {
        self.samples
            .iter()
            .filter(|sample| sample.is_tripped)
            .min_by(|a, b| a.guarded.least.pressure.total_cmp(&b.guarded.least.pressure))
    }

    /// The sample nearest to its pipe's rating, or of greatest pressure among those with none.
    pub fn highest(&self, scheme: Scheme) -> Option<&Sample> {
        let room = |sample: &Sample| {
            scheme.surge_rating(sample.at.section).min(1e6) - sample.guarded.greatest.pressure
        };
        self.samples
            .iter()
            .filter(|sample| sample.is_tripped)
            .min_by(|a, b| room(a).total_cmp(&room(b)))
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
}

impl Closure {
    fn new(scheme: Scheme, stretch: &Stretch, budget: &Budget) -> Result<Self, Stop> {
        let rig = Rig::new(scheme, stretch, COARSE);
        let period = 2.0 * rig.meshes[0].travel_time;
        let mut closure = Self {
            node: stretch.first(),
            outlet: stretch.outlet(scheme.line),
            seconds: None,
            period,
            breach: None,
            has_inflow: stretch.has_inflow,
        };
        // A closure that lasts whole periods can leave no swing at all, so it is the slower ones
        // that must all be safe.
        let mut seconds = round_up((400.0 * period).min(SLOWEST_CLOSURE));
        while seconds >= (period / 2.0).max(1.0) || closure.seconds.is_none() {
            let breaches = rig.breaches(&rig.close(seconds, budget)?);
            if let Some(worst) = breaches.into_iter().max_by(|a, b| a.miss().total_cmp(&b.miss())) {
                closure.breach = closure.seconds.is_none().then_some(worst);
                break;
            }
            closure.seconds = Some(seconds);
            seconds = round_up(seconds * if seconds > 30.0 * period { 0.5 } else { 0.82 });
        }
        Ok(closure)
    }
}

impl Sample {
    pub fn boils(&self, pressure: f64) -> bool {
        pressure <= self.boiling_pressure()
    }

    /// The pressure at which the water counts as boiling: a hair over that of vapour.
    pub fn boiling_pressure(&self) -> f64 {
        water::vapour_pressure(self.at.elevation) + 0.01
    }
}

fn by_hand(scheme: Scheme, stretch: &Stretch, simulated: f64) -> ByHand {
    let (line, stations) =
        (scheme.line, stretch.stations.iter().map(|&station| &scheme.evaluation.stations[station]));
    let branch = stations.clone().next().map_or(0, |first| line.node(first.node).branch);
    let sections = stretch
        .chains
        .iter()
        .cloned()
        .flatten()
        .filter(|&section| line.node(section).branch == branch);
    let sum = |per_metre: &dyn Fn(&crate::evaluate::Section) -> f64| {
        sections
            .clone()
            .map(|section| {
                line.section_length(section) * per_metre(&scheme.evaluation.sections()[section])
            })
            .sum::<f64>()
    };
    let length = sum(&|_| 1.0);
    let velocity = sum(&|section| section.carrying.velocity) / length;
    let wave_speed = length / sum(&|section| scheme.problem.pipes[section.pipe].wave_speed.recip());
    let head = stations
        .filter(|station| line.node(station.node).branch == branch)
        .map(|station| station.duty().head)
        .sum();
    let (stopping_time, joukowsky) =
        (water::stopping_time(length, velocity, head), joukowsky_head(wave_speed, velocity));
    let rise = joukowsky.min(2.0 * length * velocity / (GRAVITY * stopping_time));
    ByHand { length, velocity, wave_speed, stopping_time, joukowsky, rise, simulated }
}

fn thinned(all: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let by_pressure = |a: &&(f64, f64), b: &&(f64, f64)| a.1.total_cmp(&b.1);
    let spans = all.chunks(all.len().div_ceil(TRACE_SPANS));
    let mut kept: Vec<(f64, f64)> = spans
        .flat_map(|span| [span.iter().min_by(by_pressure), span.iter().max_by(by_pressure)])
        .flatten()
        .copied()
        .chain([all[0]])
        .collect();
    kept.sort_by(|a, b| a.0.total_cmp(&b.0));
    kept.dedup();
    kept
}
