//! A stretch in one steady state, as the simulator's grid.
//!
//! A survey's points are too uneven to be the grid. Cells have equal travel time, each with the inertia and the friction
//! of the pipes that it spans. Offtakes and air valves move to the nearest node, and keep their steady pressure.

use super::stretch::{Probe, Stretch};
use crate::evaluate::{Scheme, Section};
use crate::hydraulics::{GRAVITY, velocity, water};
use crate::model::{
    Device, IdRange, LoadCase, NodeId, PerSection, Protection, SectionId, SourceLevel,
};
use crate::pumping::{IDLE, PumpSet};
use crate::transient::{
    AirValve, Cell, Grid, Joint, Offtake, Outlet, Side, Sides, Station, Tee, Valve, Vessel,
};
use std::collections::HashMap;
use std::f64::consts::PI;
use std::ops::Range;

/// A short line is given fewer cells rather than more than this many steps for each.
const STEPS_A_CELL: f64 = 60.0;

/// Where a probe lies in the grid.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub cell: usize,
    pub share: f64,
    pub steady_pressure: f64,
    /// The cell at whose end an air valve put here would stand.
    pub valve_cell: usize,
}

#[derive(Clone, Debug)]
pub struct Mesh {
    pub case: LoadCase,
    pub grid: Grid,
    /// One for each of the stretch's probes.
    pub readings: Vec<Reading>,
    /// The joint of the station at each node, and that of the tee at the end of each cell.
    pub stations: HashMap<NodeId, usize>,
    pub tees: HashMap<usize, usize>,
    /// Along the slowest way from the surface to an end: a wave's time, and Σ L/(g·A).
    pub travel_time: f64,
    pub inertance: f64,
    /// How long to follow an event, in seconds.
    pub duration: f64,
}

struct Builder<'a> {
    scheme: Scheme<'a>,
    /// The sections in the case's stage with the source at its lowest, and in the case itself.
    sections: &'a PerSection<Section>,
    in_case: &'a PerSection<Section>,
    mesh: Mesh,
}

impl Mesh {
    /// `cells` is how many the slowest way gets.
    pub fn new(scheme: Scheme, stretch: &Stretch, case: LoadCase, cells: usize) -> Self {
        let sections_in =
            |case| &scheme.evaluation.case(case).expect("it is the design's own").sections;
        let sections =
            sections_in(LoadCase::Flowing { stage: case.stage(), source: SourceLevel::Lowest });
        let in_case = sections_in(case);
        let mesh = Self {
            case,
            grid: Grid::default(),
            readings: Vec::new(),
            stations: HashMap::new(),
            tees: HashMap::new(),
            travel_time: 0.0,
            inertance: 0.0,
            duration: 0.0,
        };
        let mut builder = Builder { scheme, sections, in_case, mesh };
        builder.choose_step(stretch, cells as f64);
        let spans: Vec<Range<usize>> =
            stretch.chains.iter().map(|chain| builder.lay(stretch, chain)).collect();
        let first_cells: HashMap<SectionId, usize> = stretch
            .chains
            .iter()
            .zip(&spans)
            .map(|(chain, cells)| (chain.start, cells.start))
            .collect();
        builder.device(stretch.first(), None, 0);
        for (chain, cells) in stretch.chains.iter().zip(&spans) {
            builder.end(chain.end - 1, cells.end - 1, &first_cells);
        }
        builder.mesh
    }

    fn tee(&mut self, before: usize, after: Vec<usize>) -> &mut Tee {
        let joints = &mut self.grid.joints;
        let index = *self.tees.entry(before).or_insert_with(|| {
            joints.push(Joint::Tee(Tee { before, after, ..Tee::default() }));
            joints.len() - 1
        });
        let Joint::Tee(tee) = &mut joints[index] else { unreachable!("only tees are listed") };
        tee
    }

    /// Lets a flow leave at a tee through a fixed opening, or enter there if it is negative.
    fn draw(&mut self, before: usize, flow: f64, pressure: f64) {
        let head = self.grid.cells[before].heads.end;
        let tee = self.tee(before, vec![before + 1]);
        if flow < 0.0 {
            tee.inflow -= flow;
        } else if flow > 0.0 {
            let flow = flow + tee.offtake.map_or(0.0, |other| other.flow);
            tee.offtake = Some(Offtake { flow, level: head - pressure.max(1.0) });
        }
    }

    /// Has every inflow fall evenly to nothing in this many seconds.
    pub fn stop_inflows_in(&mut self, seconds: f64) {
        for joint in &mut self.grid.joints {
            if let Joint::Tee(tee) = joint {
                tee.inflow_stops_in = Some(seconds);
            }
        }
    }

    /// The same with those of the protection that stand in the stretch.
    pub fn guarded(&self, scheme: Scheme, stretch: &Stretch, protection: &Protection) -> Self {
        let mut mesh = self.clone();
        for vessel in &protection.vessels {
            let Some(Joint::Station(station)) =
                self.stations.get(&vessel.node).map(|&joint| &mut mesh.grid.joints[joint])
            else {
                continue;
            };
            let cell = &self.grid.cells[station.after];
            station.vessel = Some(Vessel {
                air: vessel.air,
                pressure: cell.heads.start - cell.vapour_heads.start + water::VAPOUR,
                exponent: 1.2,
                throttle: vessel.inflow_loss / scheme.line.flows[vessel.node].powi(2),
            });
            let period = 2.0
                * PI
                * (self.inertance * vessel.air
                    / (cell.heads.start - cell.vapour_heads.start).max(1.0))
                .sqrt();
            mesh.duration = mesh.duration.max((2.0 * period).min(6.0 * self.duration));
        }
        for &point in &protection.air_valves {
            let is_here = |&probe: &usize| {
                stretch.probes[probe].is_point && stretch.probes[probe].point == point
            };
            let here: Vec<usize> = (0..stretch.probes.len()).filter(is_here).collect();
            let Some(&last) = here.last() else { continue };
            let Reading { valve_cell: before, steady_pressure, .. } = self.readings[last];
            let level = self.grid.cells[before].heads.end - steady_pressure.max(0.0);
            let tee = mesh.tee(before, vec![before + 1]);
            let level = tee.air_valve.map_or(level, |other| other.level.max(level));
            tee.air_valve = Some(AirValve {
                level,
                atmosphere: water::atmosphere(stretch.probes[last].elevation),
            });
            for probe in here.into_iter().filter(|&probe| self.readings[probe].valve_cell == before)
            {
                (mesh.readings[probe].cell, mesh.readings[probe].share) = (before, 1.0);
            }
        }
        mesh
    }
}

impl Builder<'_> {
    fn source_rise(&self, section: SectionId) -> f64 {
        self.in_case[section].source_rise
    }

    /// The time that a wave takes over a section, and its L/(g·A).
    fn time_and_inertance(&self, section: SectionId) -> (f64, f64) {
        let (pipe, length) = (
            &self.scheme.problem.pipes[self.sections[section].pipe],
            self.scheme.line.section_length(section),
        );
        (length / pipe.wave_speed, length * velocity(1.0, pipe.bore) / GRAVITY)
    }

    fn choose_step(&mut self, stretch: &Stretch, cells: f64) {
        let (line, mut reached, mut slowest) = (self.scheme.line, HashMap::new(), (0.0, 0.0, 0.0));
        for section in stretch.chains.iter().cloned().flatten() {
            let before: (f64, f64, f64) = line.parents[section]
                .and_then(|parent| reached.get(&parent).copied())
                .unwrap_or_default();
            let (time, inertance) = self.time_and_inertance(section);
            let here = (
                before.0 + time,
                before.1 + inertance,
                before.2 + inertance * self.sections[section].flow,
            );
            slowest = if here.0 > slowest.0 { here } else { slowest };
            reached.insert(section, here);
        }
        let (time, inertance, momentum) = slowest;
        let lifted: f64 = stretch
            .stations
            .iter()
            .map(|&station| self.scheme.evaluation.stations[station].duty().head)
            .sum();
        let duration = 16.0 * time + 12.0 * momentum / lifted.max(10.0) + 30.0;
        let cells = (STEPS_A_CELL * cells * time / duration).ceil().clamp(cells / 8.0, cells);
        self.mesh.grid.step = (time / cells).max(duration / 400_000.0);
        (self.mesh.travel_time, self.mesh.inertance, self.mesh.duration) =
            (time, inertance, duration);
    }

    /// Adds a chain's cells, its offtakes and the readings of its probes.
    fn lay(&mut self, stretch: &Stretch, chain: &IdRange<SectionId>) -> Range<usize> {
        let (line, sections) = (self.scheme.line, self.sections);
        let probes = stretch.probes[self.mesh.readings.len()..]
            .iter()
            .take_while(|probe| chain.contains(&probe.section));
        // For each probe: the time and the inertance from the chain's start, the head and the elevation.
        let mut marks: Vec<[f64; 4]> = Vec::new();
        let (mut before, mut current) = ((0.0, 0.0), chain.start);
        for probe in probes.clone() {
            if probe.section != current {
                let passed = self.time_and_inertance(current);
                (before, current) = ((before.0 + passed.0, before.1 + passed.1), probe.section);
            }
            let (section, (time, inertance)) =
                (&sections[current], self.time_and_inertance(current));
            let share =
                (probe.chainage - line.node(current).chainage) / line.section_length(current);
            let head = section.head_in
                + (section.head_out - section.head_in) * share
                + self.source_rise(current);
            marks.push([
                before.0 + time * share,
                before.1 + inertance * share,
                head,
                probe.elevation,
            ]);
        }
        let (total, first) = (marks[marks.len() - 1][0], self.mesh.grid.cells.len());
        let count = (total / self.mesh.grid.step).round().max(2.0) as usize;
        let span = total / count as f64;
        let at_node = |node: usize| {
            let time = node as f64 * span;
            let after = marks.partition_point(|mark| mark[0] < time).clamp(1, marks.len() - 1);
            let (a, b) = (marks[after - 1], marks[after]);
            let share = ((time - a[0]) / (b[0] - a[0]).max(1e-300)).min(1.0);
            [1, 2, 3].map(|part| a[part] + (b[part] - a[part]) * share)
        };
        let flow = sections[chain.start].flow;
        self.mesh.grid.cells.extend((0..count).map(|cell| {
            let (a, b) = (at_node(cell), at_node(cell + 1));
            let [start, end] = [a, b].map(|[_, head, elevation]| {
                (elevation + water::vapour_pressure(elevation)).min(head)
            });
            Cell {
                impedance: (b[0] - a[0]) / span,
                flow,
                heads: Sides { start: a[1], end: b[1] },
                vapour_heads: Sides { start, end },
            }
        }));

        let cell_before_node =
            |time: f64| first + ((time / span).round() as usize).clamp(1, count - 1) - 1;

        // A cell's resistance is its loss over its flow squared. If it took some of the loss of a
        // greater flow beside it, it would choke the surge. So the node to which an offtake or an
        // inflow moves takes the head of that very point. Between several, the loss goes to the side
        // of the greater flow.
        let mut last_moved = None;
        for (probe, &[time, _, head, _]) in probes.clone().zip(&marks) {
            let Some(drawn) = self.drawn_at(probe) else { continue };
            let before = cell_before_node(time);
            if drawn > 0.0 || last_moved != Some(before) {
                self.mesh.grid.cells[before].set_head(Side::End, head);
                self.mesh.grid.cells[before + 1].set_head(Side::Start, head);
            }
            last_moved = Some(before);
        }

        for (probe, &[time, _, head, elevation]) in probes.zip(&marks) {
            let (place, steady_pressure) = (time / span, head - elevation);
            let inner = cell_before_node(time);
            let cell =
                holder(&self.mesh.grid.cells[first..], (place as usize).min(count - 1), head);
            // Where a cell spans unlike pipes, only the share of its loss gives back the pressure of water at rest.
            let Sides { start, end } = self.mesh.grid.cells[first + cell].heads;
            let share = if start - end > 1e-6 {
                ((start - head) / (start - end)).clamp(0.0, 1.0)
            } else {
                (place - cell as f64).clamp(0.0, 1.0)
            };
            self.mesh.readings.push(Reading {
                cell: first + cell,
                share,
                steady_pressure,
                valve_cell: inner,
            });
            if let Some(drawn) = self.drawn_at(probe) {
                for cell in &mut self.mesh.grid.cells[inner + 1..] {
                    cell.flow -= drawn;
                }
                self.mesh.draw(inner, drawn, steady_pressure);
            }
        }
        first..first + count
    }

    /// The flow that leaves the pipe at a probe, other than at a tee. It is negative for an inflow.
    fn drawn_at(&self, probe: &Probe) -> Option<f64> {
        let line = self.scheme.line;
        let section = probe.section;
        let next = section + 1;
        let ends_section = probe.is_point && probe.point == line.ends[section];
        if !ends_section || !line.sections().contains(&next) || !line.is_plain_joint(next) {
            return None;
        }
        let drawn = self.sections[section].flow - self.sections[next].flow;
        (drawn > 0.0 || self.scheme.has_inflow_at_end(section)).then_some(drawn)
    }

    /// Joins the last cell of a section to whatever follows it.
    fn end(&mut self, section: SectionId, cell: usize, first_cells: &HashMap<SectionId, usize>) {
        let (scheme, children) = (self.scheme, &self.scheme.line.children[section]);
        let (end, arriving) = (scheme.line.end(section), self.mesh.grid.cells[cell]);
        match children[..] {
            [] => self.mesh.grid.joints.push(Joint::Outlet(Outlet {
                before: cell,
                level: scheme.problem.floor_at(end),
                closes_in: None,
            })),
            [only] if scheme.line.is_plain_joint(only) => self.onward(only, cell, first_cells),
            _ => {
                let way_in = |&child: &SectionId| {
                    if scheme.design.devices[child].is_none() {
                        return first_cells[&child];
                    }
                    // A device beside a tee is given one cell of its own to stand behind.
                    let (flow, heads, vapour_heads) = (
                        self.sections[child].flow,
                        Sides::both(arriving.heads.end),
                        Sides::both(arriving.vapour_heads.end),
                    );
                    let (time, inertance) = self.time_and_inertance(child);
                    self.mesh.grid.cells.push(Cell {
                        impedance: inertance / time,
                        flow,
                        heads,
                        vapour_heads,
                    });
                    let stub = self.mesh.grid.cells.len() - 1;
                    self.onward(child, stub, first_cells);
                    stub
                };
                let after = children.iter().map(way_in).collect();
                self.mesh.tee(cell, after);
                let drawn = arriving.flow
                    - children.iter().map(|&child| self.sections[child].flow).sum::<f64>();
                self.mesh.draw(cell, drawn, arriving.heads.end - end.elevation);
            }
        }
    }

    /// Joins a cell to the device at a node.
    fn onward(&mut self, node: NodeId, before: usize, first_cells: &HashMap<SectionId, usize>) {
        if self.scheme.is_surface(node) {
            let level = self.scheme.problem.surface_level(self.scheme.line, node);
            self.mesh.grid.joints.push(Joint::Outlet(Outlet { before, level, closes_in: None }));
        } else {
            self.device(node, Some(before), first_cells[&node]);
        }
    }

    fn device(&mut self, node: NodeId, before: Option<usize>, after: usize) {
        let (Scheme { problem, line, design, evaluation }, cell) =
            (self.scheme, self.mesh.grid.cells[after]);
        let surface = problem.surface_level(line, node) + self.source_rise(node);
        let arriving = before.map_or(surface, |before| self.mesh.grid.cells[before].heads.end);
        let station = evaluation.stations.iter().find(|station| station.node == node);
        let duty = station.and_then(|station| station.duty_in(self.mesh.case.stage()));
        let joint = match (station.zip(duty).filter(|(_, duty)| duty.head >= IDLE), before) {
            (Some((station, duty)), _) => {
                debug_assert!(matches!(design.devices[node], Some(Device::Pump { .. })));
                let set = PumpSet::for_duty(problem, line, station, duty);
                let ratio = problem.pumps.shut_off_ratio;
                let pump = Station {
                    before,
                    after,
                    suction_head: arriving,
                    shut_off_head: ratio * duty.head,
                    duty_flow: cell.flow,
                    slowing: 1000.0 * duty.power / (set.inertia * (set.speed * PI / 30.0).powi(2)),
                    trips_at: 0.0,
                    vessel: None,
                };
                self.mesh.stations.insert(node, self.mesh.grid.joints.len());
                Joint::Station(pump)
            }
            (None, Some(before)) => Joint::Valve(Valve { before, after }),
            (None, None) => Joint::Reservoir { after },
        };
        self.mesh.grid.joints.push(joint);
    }
}

/// The cell whose heads span a probe's. That is the one in which it lies, unless a node has moved.
fn holder(cells: &[Cell], lies_in: usize, head: f64) -> usize {
    /// Heads closer than this, in m, are the same but for rounding.
    const SAME_HEAD: f64 = 1e-9;
    let Sides { start, end } = cells[lies_in].heads;
    if head > start + SAME_HEAD {
        lies_in.saturating_sub(1)
    } else if head < end - SAME_HEAD {
        (lies_in + 1).min(cells.len() - 1)
    } else {
        lies_in
    }
}
