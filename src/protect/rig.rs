//! A stretch on the test bench: its pressures after an event, over every case and grid.

use super::extremes::{Event, Extreme, Extremes, Inflows};
use super::mesh::Mesh;
use super::stretch::Stretch;
use crate::budget::{Budget, Stop};
use crate::evaluate::{Breach, Limit, Scheme};
use crate::hydraulics::water::vapour_pressure;
use crate::model::Protection;
use crate::transient::{Joint, PerPort, Port, Record, Side};
use rayon::prelude::*;

/// The cells along a stretch: for a search, and for a verdict. A verdict takes the worse of two grids at every place.
pub const COARSE: &[usize] = &[56];
pub const FINE: &[usize] = &[160, 230];
/// A vessel's volume over the most air that it holds.
const VESSEL_MARGIN: f64 = 1.2;

pub struct Rig<'a> {
    pub scheme: Scheme<'a>,
    pub stretch: &'a Stretch,
    pub meshes: Vec<Mesh>,
    /// At each probe.
    vapour: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Envelope {
    /// At each probe.
    pub pressures: Vec<Extremes>,
    /// The greatest rise of any event over its own steady pressure.
    pub rise: f64,
    /// The volume that each of the vessels needs; zero for one that stands elsewhere.
    pub volumes: Vec<f64>,
}

impl<'a> Rig<'a> {
    pub fn new(scheme: Scheme<'a>, stretch: &'a Stretch, grids: &[usize]) -> Self {
        let meshes = stretch.cases(scheme).into_iter().flat_map(|case| {
            grids.iter().map(move |&cells| Mesh::new(scheme, stretch, case, cells))
        });
        let vapour = stretch.probes.iter().map(|probe| vapour_pressure(probe.elevation)).collect();
        Self { scheme, stretch, meshes: meshes.collect(), vapour }
    }

    /// Every station loses power at once. The inflows stop with them, or go on.
    pub fn trip(&self, protection: &Protection, budget: &Budget) -> Result<Envelope, Stop> {
        let inflows: &[Option<Inflows>] = if !self.stretch.has_inflow {
            &[None]
        } else if self.stretch.stations.is_empty() {
            // With no station to stop, inflows that go on are the steady flow.
            &[Some(Inflows::Stop)]
        } else {
            &[Some(Inflows::Stop), Some(Inflows::GoOn)]
        };
        let tripped = |mesh: &Mesh, inflows| self.tripped(mesh, inflows, protection);
        self.worst_of(inflows, tripped, protection, budget)
    }

    fn tripped(&self, mesh: &Mesh, inflows: Option<Inflows>, protection: &Protection) -> Mesh {
        let mut mesh = mesh.guarded(self.scheme, self.stretch, protection);
        if inflows == Some(Inflows::Stop) {
            mesh.stop_inflows_in(0.0);
        }
        mesh
    }

    /// The flow out of every end falls evenly to nothing in this many seconds. So does every
    /// inflow, since one that went on could never be shut in.
    pub fn close(&self, seconds: f64, budget: &Budget) -> Result<Envelope, Stop> {
        let closing = |mesh: &Mesh, _| {
            let mut mesh = Mesh { duration: seconds + 12.0 * mesh.travel_time, ..mesh.clone() };
            for joint in &mut mesh.grid.joints {
                if let Joint::Outlet(outlet) = joint {
                    outlet.closes_in = Some(seconds);
                }
            }
            mesh.stop_inflows_in(seconds);
            mesh
        };
        self.worst_of(&[None], closing, &Protection::default(), budget)
    }

    /// Runs every mesh, once for each thing that the inflows may do.
    fn worst_of(
        &self,
        inflows: &[Option<Inflows>],
        prepare: impl Fn(&Mesh, Option<Inflows>) -> Mesh + Sync,
        protection: &Protection,
        budget: &Budget,
    ) -> Result<Envelope, Stop> {
        let mut runs = Vec::new();
        for index in 0..self.meshes.len() {
            runs.extend(inflows.iter().map(|&inflows| (index, inflows)));
        }
        let one = |&(index, inflows): &(usize, Option<Inflows>)| {
            let mesh = prepare(&self.meshes[index], inflows);
            let record = run(&mesh, &[], budget)?;
            let pressures = self.pressures(&mesh, index, inflows, &record);
            let rise = pressures.iter().map(|at| at.greatest.rise()).fold(0.0, f64::max);
            Ok(Envelope { pressures, rise, volumes: volumes(&mesh, &record, protection) })
        };
        let all: Vec<Envelope> = match &runs[..] {
            [only] => vec![one(only)?],
            runs => runs.par_iter().map(one).collect::<Result<_, Stop>>()?,
        };
        Ok(all.into_iter().reduce(Envelope::widened).unwrap_or_default())
    }

    /// Each probe swings from its own steady pressure as the cell that holds it does.
    fn pressures(
        &self,
        mesh: &Mesh,
        index: usize,
        inflows: Option<Inflows>,
        record: &Record,
    ) -> Vec<Extremes> {
        let event = Event { case: mesh.case, inflows };
        let pressures = mesh.readings.iter().zip(&self.vapour).map(|(reading, &vapour)| {
            let steady = reading.steady_pressure;
            let at = |extremes: &PerPort| {
                let [start, end] = [Side::Start, Side::End].map(|side| {
                    extremes[side][reading.cell] - mesh.grid.cells[reading.cell].heads[side]
                });
                steady + start + (end - start) * reading.share
            };
            let extreme = |pressure: f64| Extreme { pressure, steady, event, mesh: index };
            Extremes {
                least: extreme(at(&record.lowest).max(vapour)),
                greatest: extreme(at(&record.highest)),
            }
        });
        pressures.collect()
    }

    /// The pressure against time at some probes, in the very run that gave an extreme.
    pub fn traces(
        &self,
        protection: &Protection,
        extreme: Extreme,
        probes: &[usize],
        budget: &Budget,
    ) -> Result<Vec<Vec<(f64, f64)>>, Stop> {
        let mesh = self.tripped(&self.meshes[extreme.mesh], extreme.event.inflows, protection);
        let ports: Vec<Port> = probes
            .iter()
            .map(|&probe| {
                let reading = mesh.readings[probe];
                if reading.share > 0.5 {
                    Port::end_of(reading.cell)
                } else {
                    Port::start_of(reading.cell)
                }
            })
            .collect();
        let pressures = |(heads, &probe): (Vec<f64>, &usize)| {
            let pressure = |head: f64| {
                (mesh.readings[probe].steady_pressure + head - heads[0]).max(self.vapour[probe])
            };
            heads
                .iter()
                .enumerate()
                .map(|(step, &head)| (step as f64 * mesh.grid.step, pressure(head)))
                .collect()
        };
        Ok(run(&mesh, &ports, budget)?.traces.into_iter().zip(probes).map(pressures).collect())
    }

    /// The least pressure allowed at a probe. Water that boils never passes, however low the setting.
    pub fn floor(&self, probe: usize) -> f64 {
        self.scheme.problem.surge.min_pressure.max(self.vapour[probe] + 0.01)
    }

    /// The worst of each section, for each of the two limits.
    pub fn breaches(&self, envelope: &Envelope) -> Vec<Breach> {
        let (mut breaches, probes) = (Vec::new(), &self.stretch.probes);
        let indexes: Vec<usize> = (0..probes.len()).collect();
        for section in indexes.chunk_by(|&a, &b| probes[a].section == probes[b].section) {
            let (rating, pressures) =
                (self.scheme.surge_rating(probes[section[0]].section), &envelope.pressures);
            let breach = |limit: Limit, at: usize, extreme: Extreme, bound: f64| Breach {
                case: extreme.event.case,
                ..Breach::new(limit, probes[at].point, extreme.pressure, bound)
            };
            let low = |&at: &usize| {
                breach(Limit::MinSurgePressure, at, pressures[at].least, self.floor(at))
            };
            let high = |&at: &usize| breach(Limit::SurgeRating, at, pressures[at].greatest, rating);
            let worse = |a: &Breach, b: &Breach| a.miss().total_cmp(&b.miss());
            breaches.extend(
                section
                    .iter()
                    .map(low)
                    .filter(|breach| breach.value < breach.bound - 1e-4)
                    .max_by(worse),
            );
            breaches.extend(
                section
                    .iter()
                    .map(high)
                    .filter(|breach| breach.value > breach.bound + 1e-4)
                    .max_by(worse),
            );
        }
        breaches
    }
}

impl Envelope {
    fn widened(mut self, other: Self) -> Self {
        for (extremes, other) in self.pressures.iter_mut().zip(other.pressures) {
            extremes.widen(other);
        }
        for (volume, other) in self.volumes.iter_mut().zip(other.volumes) {
            *volume = volume.max(other);
        }
        self.rise = self.rise.max(other.rise);
        self
    }

    /// The first probe of least pressure.
    pub fn lowest(&self) -> usize {
        let least = |probe: usize| self.pressures[probe].least.pressure;
        (0..self.pressures.len()).min_by(|&a, &b| least(a).total_cmp(&least(b))).unwrap_or(0)
    }
}

fn volumes(mesh: &Mesh, record: &Record, protection: &Protection) -> Vec<f64> {
    let volumes = protection.vessels.iter().map(|vessel| {
        let joint = mesh.stations.get(&vessel.node);
        let own = record.vessels.iter().find(|own| Some(&own.joint) == joint);
        own.map_or(0.0, |own| VESSEL_MARGIN * own.most_air)
    });
    volumes.collect()
}

fn run(mesh: &Mesh, watched: &[Port], budget: &Budget) -> Result<Record, Stop> {
    let steps = (mesh.duration / mesh.grid.step).ceil() as usize;
    let work =
        steps * (mesh.grid.cells.len() + 20 * mesh.grid.joints.len()) / 20 + mesh.readings.len();
    budget.spend(work)?;
    // A run cannot be stopped midway, so one that would far outlast the budget is not begun.
    if work as f64 * 5e-8 > budget.seconds_left() + 0.5 {
        Err(budget.cut())
    } else {
        let run = crate::transient::Run { steps, has_cavities: true, watched };
        Ok(crate::transient::run(std::slice::from_ref(&mesh.grid), run).remove(0))
    }
}
