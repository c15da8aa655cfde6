//! The parts of a design that a wave cannot leave: from one free surface to the next.

use crate::evaluate::{Loading, Scheme};
use crate::model::{IdRange, Line, LoadCase, PerSection, PointId, SectionId};

/// Between a survey's points, pressure is also checked at places no farther apart than this share of the stretch.
const SPACING: f64 = 1.0 / 200.0;
/// Less than this, in m³/s, is what rounding leaves of flows that balance.
const NO_INFLOW: f64 = 1e-12;

#[derive(Clone, Debug, Default)]
pub struct Stretch {
    /// Runs of sections with no device or tee inside, each after the one that feeds it.
    pub chains: Vec<IdRange<SectionId>>,
    /// Its stations that add head, by their place among the evaluation's.
    pub stations: Vec<usize>,
    /// Whether water enters its pipe on the way.
    pub has_inflow: bool,
    pub probes: Vec<Probe>,
}

/// A place at which pressure is checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    pub section: SectionId,
    pub chainage: f64,
    pub elevation: f64,
    /// The nearest of the line's points, and whether this is it.
    pub point: PointId,
    pub is_point: bool,
}

impl Scheme<'_> {
    pub fn stretches(&self) -> Vec<Stretch> {
        let (line, mut stretches, mut stretch_of) =
            (self.line, Vec::<Stretch>::new(), PerSection::new());
        for node in line.sections() {
            let index = line.parents[node]
                .filter(|_| !self.is_surface(node))
                .map_or(stretches.len(), |parent| stretch_of[parent]);
            stretch_of.push(index);
            stretches.resize_with(stretches.len().max(index + 1), Stretch::default);
            let chains = &mut stretches[index].chains;
            match chains
                .last_mut()
                .filter(|_| line.is_plain_joint(node) && self.design.devices[node].is_none())
            {
                Some(chain) => chain.end = node + 1,
                None => chains.push(IdRange::inclusive(node, node)),
            }
        }
        for (index, station) in self.evaluation.stations.iter().enumerate() {
            let head = station.duties.iter().map(|duty| duty.head).fold(0.0, f64::max);
            stretches[stretch_of[station.node]]
                .stations
                .extend((head >= crate::pumping::IDLE).then_some(index));
        }
        for stretch in &mut stretches {
            let has_inflow = stretch.sections().any(|section| self.has_inflow_at_end(section));
            stretch.has_inflow = has_inflow;
            stretch.probes = probes(line, &stretch.chains);
        }
        stretches
    }

    /// The stretches that a power failure reaches, and in which it can be simulated.
    pub fn stretches_to_trip(&self) -> Vec<Stretch> {
        let mut stretches = self.stretches();
        stretches.retain(|stretch| stretch.needs_power() && stretch.has_wave_speeds(*self));
        stretches
    }

    /// Whether water enters the pipe at a section's end. An inflow at a tank or a wet well pours
    /// into that, and the pipe does not feel it.
    pub(super) fn has_inflow_at_end(&self, section: SectionId) -> bool {
        let children = &self.line.children[section];
        let onward: f64 = children.iter().map(|&child| self.line.flows[child]).sum();
        let ends_at_surface = matches!(children[..], [only] if self.is_surface(only));
        onward - self.line.flows[section] > NO_INFLOW && !ends_at_surface
    }

    /// The pressure at a probe in one of the design's own cases.
    pub fn steady_pressure(&self, case: LoadCase, at: Probe) -> f64 {
        let loading = self.evaluation.case(case).expect("it is the design's own");
        let water = &loading.sections[at.section];
        let from_start = at.chainage - self.line.node(at.section).chainage;
        let share = from_start / self.line.section_length(at.section);
        water.head_in + (water.head_out - water.head_in) * share - at.elevation
    }
}

impl Stretch {
    pub fn first(&self) -> SectionId {
        self.chains[0].start
    }

    pub fn sections(&self) -> impl Iterator<Item = SectionId> + Clone {
        self.chains.iter().cloned().flatten()
    }

    /// Whether a power failure reaches it. An inflow may have a pump of its own.
    pub fn needs_power(&self) -> bool {
        !self.stations.is_empty() || self.has_inflow
    }

    /// The cases of steady flow from which a surge may start. A higher source matters only to a
    /// stretch that it feeds.
    pub fn cases(&self, scheme: Scheme) -> Vec<LoadCase> {
        let differs = |loading: &&Loading| {
            let feels_the_source = loading.sections[self.first()].source_rise > 0.0;
            loading.case.is_stage() || (loading.case.is_flowing() && feels_the_source)
        };
        scheme.evaluation.cases.iter().filter(differs).map(|loading| loading.case).collect()
    }

    /// Whether a surge in it can be simulated.
    pub fn has_wave_speeds(&self, scheme: Scheme) -> bool {
        let pipes = &scheme.problem.pipes;
        self.sections().all(|section| pipes[scheme.design.pipes[section]].wave_speed > 0.0)
    }

    /// The point at which the line on which it starts leaves it.
    pub fn outlet(&self, line: &Line) -> PointId {
        let branch = line.node(self.first()).branch;
        let own = self.sections().filter(|&section| line.node(section).branch == branch);
        line.ends[own.last().unwrap_or(self.first())]
    }

    pub fn holds(&self, section: SectionId) -> bool {
        self.chains.iter().any(|chain| chain.contains(&section))
    }
}

fn probes(line: &Line, chains: &[IdRange<SectionId>]) -> Vec<Probe> {
    let spacing = SPACING * chains.iter().map(|chain| line.length_of(chain)).sum::<f64>();
    let mut probes = Vec::new();
    for section in chains.iter().cloned().flatten() {
        for point in line.span(section) {
            let (from, to) =
                (&line.points[point], &line.points[(point + 1).min(line.ends[section])]);
            let parts = ((to.chainage - from.chainage) / spacing).ceil().max(1.0);
            probes.extend((0..parts as usize).map(|part| {
                let share = part as f64 / parts;
                Probe {
                    section,
                    chainage: from.chainage + (to.chainage - from.chainage) * share,
                    elevation: from.elevation + (to.elevation - from.elevation) * share,
                    point: point + usize::from(share > 0.5),
                    is_point: part == 0,
                }
            }));
        }
    }
    probes
}
