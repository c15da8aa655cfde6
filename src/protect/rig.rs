//! A stretch on the test bench: its pressures after an event, over every case and grid.

use super::mesh::Mesh;
use super::stretch::Stretch;
use crate::budget::{Budget, Stop};
use crate::evaluate::{Breach, Limit, Loading, Scheme};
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
    /// The least and the greatest pressure at each probe.
    pub pressures: Vec<(f64, f64)>,
    /// The volume that each of the vessels needs; zero for one that stands elsewhere.
    pub volumes: Vec<f64>,
}

impl<'a> Rig<'a> {
    pub fn new(scheme: Scheme<'a>, stretch: &'a Stretch, grids: &[usize]) -> Self {
        // A higher source matters only to a stretch that it feeds.
        let differs = |loading: &&Loading| {
            loading.case.is_stage() || loading.sections[stretch.first()].source_rise > 0.0
        };
        let cases = scheme.evaluation.cases.iter().filter(differs).map(|loading| loading.case);
        let meshes = cases.flat_map(|case| {
            grids.iter().map(move |&cells| Mesh::new(scheme, stretch, case, cells))
        });
        let vapour = stretch.probes.iter().map(|probe| vapour_pressure(probe.elevation)).collect();
        Self { scheme, stretch, meshes: meshes.collect(), vapour }
    }

    /// Every station loses power at once.
    pub fn trip(&self, protection: &Protection, budget: &Budget) -> Result<Envelope, Stop> {
        self.worst_of(
            |mesh| mesh.guarded(self.scheme, self.stretch, protection),
            protection,
            budget,
        )
    }

    /// The flow out of every end falls evenly to nothing in this many seconds.
    pub fn close(&self, seconds: f64, budget: &Budget) -> Result<Envelope, Stop> {
        let closing = |mesh: &Mesh| {
            let mut mesh = Mesh { duration: seconds + 12.0 * mesh.travel_time, ..mesh.clone() };
            for joint in &mut mesh.grid.joints {
                if let Joint::Outlet(outlet) = joint {
                    outlet.closes_in = Some(seconds);
                }
            }
            mesh
        };
        self.worst_of(closing, &Protection::default(), budget)
    }

    fn worst_of(
        &self,
        prepare: impl Fn(&Mesh) -> Mesh + Sync,
        protection: &Protection,
        budget: &Budget,
    ) -> Result<Envelope, Stop> {
        let one = |mesh: &Mesh| {
            let mesh = prepare(mesh);
            Ok(self.envelope(&mesh, &run(&mesh, &[], budget)?, protection))
        };
        let mut all: Vec<Envelope> = match &self.meshes[..] {
            [only] => vec![one(only)?],
            meshes => meshes.par_iter().map(one).collect::<Result<_, Stop>>()?,
        };
        let mut worst = all.pop().unwrap_or_default();
        for other in all {
            worst
                .pressures
                .iter_mut()
                .zip(other.pressures)
                .for_each(|(a, b)| *a = (a.0.min(b.0), a.1.max(b.1)));
            worst.volumes.iter_mut().zip(other.volumes).for_each(|(a, b)| *a = a.max(b));
        }
        Ok(worst)
    }

    /// Each probe swings from its own steady pressure as the cell that holds it does.
    fn envelope(&self, mesh: &Mesh, record: &Record, protection: &Protection) -> Envelope {
        let pressures = mesh.readings.iter().zip(&self.vapour).map(|(reading, &vapour)| {
            let at = |extremes: &PerPort| {
                let [start, end] = [Side::Start, Side::End].map(|side| {
                    extremes[side][reading.cell] - mesh.grid.cells[reading.cell].heads[side]
                });
                reading.steady_pressure + start + (end - start) * reading.share
            };
            (at(&record.lowest).max(vapour), at(&record.highest))
        });
        let volumes = protection.vessels.iter().map(|vessel| {
            match mesh.stations.get(&vessel.node).map(|&joint| &record.joints[joint]) {
                Some(Joint::Station(station)) => {
                    VESSEL_MARGIN * station.vessel.map_or(0.0, |vessel| vessel.most_air)
                }
                _ => 0.0,
            }
        });
        Envelope { pressures: pressures.collect(), volumes: volumes.collect() }
    }

    /// The pressure against time at some probes, from the greatest flow and the lowest source.
    pub fn traces(
        &self,
        protection: &Protection,
        probes: &[usize],
        budget: &Budget,
    ) -> Result<Vec<Vec<(f64, f64)>>, Stop> {
        let mesh = self.meshes[0].guarded(self.scheme, self.stretch, protection);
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
            let low = |&at: &usize| {
                Breach::new(
                    Limit::MinSurgePressure,
                    probes[at].point,
                    pressures[at].0,
                    self.floor(at),
                )
            };
            let high = |&at: &usize| {
                Breach::new(Limit::SurgeRating, probes[at].point, pressures[at].1, rating)
            };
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

fn run(mesh: &Mesh, watched: &[Port], budget: &Budget) -> Result<Record, Stop> {
    let steps = (mesh.duration / mesh.grid.step).ceil() as usize;
    let work =
        steps * (mesh.grid.cells.len() + 20 * mesh.grid.joints.len()) / 20 + mesh.readings.len();
    budget.spend(work)?;
    // A run cannot be stopped midway, so one that would far outlast the budget is not begun.
    if work as f64 * 5e-8 > budget.seconds_left() + 0.5 {
        Err(Stop::OutOfTime)
    } else {
        Ok(mesh.grid.run(steps, watched))
    }
}
