//! A stretch in one steady state, as the simulator's grid.
//!
//! A survey's points are too uneven to be the grid. Each chain is cut into cells of equal travel
//! time, each with the inertia and the friction of the pipes that it spans. An offtake, an inflow, a
//! branch's junction or an air valve moves to the nearest node, so that none of them lengthens its
//! line. The cells and the joints depend on the pipes alone, so every steady state of a stretch has
//! the same shape.

use super::steady::{ExitKind, Flowing, LEAST_OFFTAKE_PRESSURE, SteadyFlow};
use super::stretch::Stretch;
use super::timing::{Passage, slowing};
use crate::evaluate::Scheme;
use crate::hydraulics::water;
use crate::model::{IdRange, NodeId, SectionId};
use crate::pumping::PumpSet;
use crate::transient::{Cell, Grid, Joint, Offtake, Outlet, Side, Sides, Station, Tee, Valve};
use std::collections::BTreeMap;
use std::ops::Range;

/// A chain has a node inside it, on which a tee or an air valve can stand.
const FEWEST_CELLS: usize = 2;
/// Heads closer than this, in m, are the same but for rounding.
const SAME_HEAD: f64 = 1e-9;
/// A cell that loses less than this, in m, is taken to be level.
const NO_LOSS: f64 = 1e-6;

/// Where a probe lies in the grid.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub cell: usize,
    pub share: f64,
    pub steady_pressure: f64,
    /// How far its steady head is over the grid's there. That is a part of one cell's loss, on a
    /// branch whose junction has moved downstream.
    pub excess: f64,
    /// The cell at whose end an air valve put here would stand.
    pub valve_cell: usize,
}

#[derive(Clone, Debug)]
pub struct Mesh {
    pub grid: Grid,
    /// One for each of the stretch's probes.
    pub readings: Vec<Reading>,
    /// The joint of the station at each node.
    pub stations: BTreeMap<NodeId, usize>,
    /// The joint of the tee at the end of each cell.
    pub tees: BTreeMap<usize, usize>,
    /// The highest of the free surfaces that bound it.
    pub highest_surface: f64,
}

/// A place on a chain: the time and the inertance from its start, and the head and the elevation.
#[derive(Clone, Copy)]
struct Mark {
    time: f64,
    inertance: f64,
    head: f64,
    elevation: f64,
}

/// A chain that has been cut into cells.
struct Cut {
    cells: Range<usize>,
    /// The true travel time of one cell. The grid's step is that rounded.
    span: f64,
    /// One for each of its probes, of which the first is the stretch's `first_probe`.
    marks: Vec<Mark>,
    first_probe: usize,
}

impl Cut {
    /// The cell that ends at the inner node nearest to a mark.
    fn cell_before(&self, mark: Mark) -> usize {
        let node = ((mark.time / self.span).round() as usize).clamp(1, self.cells.len() - 1);
        self.cells.start + node - 1
    }

    fn at_node(&self, node: usize) -> Mark {
        let time = node as f64 * self.span;
        let after = self.marks.partition_point(|mark| mark.time < time);
        let after = after.clamp(1, self.marks.len() - 1);
        let (from, to) = (self.marks[after - 1], self.marks[after]);
        let share = ((time - from.time) / (to.time - from.time).max(f64::MIN_POSITIVE)).min(1.0);
        let between = |from: f64, to: f64| from + (to - from) * share;
        Mark {
            time,
            inertance: between(from.inertance, to.inertance),
            head: between(from.head, to.head),
            elevation: between(from.elevation, to.elevation),
        }
    }
}

/// Where a chain that is still to be laid takes its water.
#[derive(Clone, Copy)]
enum Feed {
    /// At the tee at the end of this cell, with no device.
    Tee(usize),
    /// Through a device at the end of this cell.
    Device(usize),
}

struct Builder<'a> {
    scheme: Scheme<'a>,
    stretch: &'a Stretch,
    steady: &'a SteadyFlow,
    feeds: BTreeMap<NodeId, Feed>,
    /// To be added once the chain in hand has all its cells.
    stubs: Vec<Stub>,
    mesh: Mesh,
}

/// A device beside a tee is given one cell of its own to stand behind.
struct Stub {
    node: NodeId,
    flow: f64,
    tee_cell: usize,
}

impl Mesh {
    pub fn new(scheme: Scheme, stretch: &Stretch, steady: &SteadyFlow, step: f64) -> Self {
        let mesh = Self {
            grid: Grid { step, ..Grid::default() },
            readings: Vec::with_capacity(stretch.probes.len()),
            stations: BTreeMap::new(),
            tees: BTreeMap::new(),
            highest_surface: steady.surface,
        };
        let mut builder =
            Builder { scheme, stretch, steady, feeds: BTreeMap::new(), stubs: Vec::new(), mesh };
        for chain in &stretch.chains {
            builder.lay(chain);
        }
        builder.mesh
    }

    /// The tee at the end of a cell. A new one leads into the next cell only.
    fn tee(&mut self, before: usize) -> &mut Tee {
        let joints = &mut self.grid.joints;
        let index = *self.tees.entry(before).or_insert_with(|| {
            joints.push(Joint::Tee(Tee { before, after: vec![before + 1], ..Tee::default() }));
            joints.len() - 1
        });
        let Joint::Tee(tee) = &mut joints[index] else { unreachable!("only tees are listed") };
        tee
    }
}

impl Builder<'_> {
    fn flowing(&self, section: SectionId) -> &Flowing {
        &self.steady.sections[self.stretch.position(section).expect("it is in the stretch")]
    }

    fn lay(&mut self, chain: &IdRange<SectionId>) {
        let feed = self.feeds.remove(&chain.start);
        let cut = self.cut(chain, feed);
        match feed {
            Some(Feed::Tee(before)) => self.mesh.tee(before).after.push(cut.cells.start),
            Some(Feed::Device(before)) => {
                self.add_device(chain.start, Some(before), cut.cells.start)
            }
            None => self.add_device(chain.start, None, cut.cells.start),
        }
        self.add_tees(chain, &cut);
        self.add_readings(&cut);
        self.add_end(chain.last_id(), &cut);
        for stub in std::mem::take(&mut self.stubs) {
            self.add_stub(stub);
        }
    }

    /// Adds a chain's cells, with the flow at its start.
    fn cut(&mut self, chain: &IdRange<SectionId>, feed: Option<Feed>) -> Cut {
        let first_probe = self.mesh.readings.len();
        let marks = self.marks(chain, first_probe);
        let time = marks[marks.len() - 1].time;
        let count = ((time / self.mesh.grid.step).round() as usize).max(FEWEST_CELLS);
        let first = self.mesh.grid.cells.len();
        let cut =
            Cut { cells: first..first + count, span: time / count as f64, marks, first_probe };

        // No head on a branch may stand over that of the node to which its junction has moved.
        let tee_head = match feed {
            Some(Feed::Tee(before)) => Some(self.mesh.grid.cells[before].heads.end),
            _ => None,
        };
        let flow = self.flowing(chain.start).flow;
        let mut start = cut.at_node(0);
        start.head = tee_head.unwrap_or(start.head);
        for node in 1..=count {
            let mut end = cut.at_node(node);
            end.head = end.head.min(start.head);
            let vapour =
                |at: Mark| (at.elevation + water::vapour_pressure(at.elevation)).min(at.head);
            self.mesh.grid.cells.push(Cell {
                impedance: (end.inertance - start.inertance) / cut.span,
                flow,
                heads: Sides { start: start.head, end: end.head },
                vapour_heads: Sides { start: vapour(start), end: vapour(end) },
            });
            start = end;
        }
        cut
    }

    fn marks(&self, chain: &IdRange<SectionId>, first_probe: usize) -> Vec<Mark> {
        let line = self.scheme.line;
        let mut probes = self.stretch.probes[first_probe..].iter().peekable();
        let mut marks = Vec::new();
        let mut passed = Passage::default();
        for section in chain.clone() {
            let passage = Passage::of(self.scheme, section);
            let Flowing { head_in, head_out, .. } = *self.flowing(section);
            while let Some(probe) = probes.next_if(|probe| probe.section == section) {
                let share =
                    (probe.chainage - line.node(section).chainage) / line.section_length(section);
                marks.push(Mark {
                    time: passed.time + passage.time * share,
                    inertance: passed.inertance + passage.inertance * share,
                    head: head_in + (head_out - head_in) * share,
                    elevation: probe.elevation,
                });
            }
            passed.time += passage.time;
            passed.inertance += passage.inertance;
        }
        marks
    }

    /// Adds a tee wherever water leaves or enters the chain, and its line goes on.
    ///
    /// A cell's resistance is its loss over its flow squared. If it took some of the loss of a
    /// greater flow beside it, it would choke the surge. So the node to which a tee moves takes the
    /// head of that very point. Between several, the loss goes to the side of the greater flow.
    fn add_tees(&mut self, chain: &IdRange<SectionId>, cut: &Cut) {
        let Scheme { line, .. } = self.scheme;
        let probes = &self.stretch.probes[cut.first_probe..];
        let mut flows: BTreeMap<usize, f64> = BTreeMap::new();
        for section in chain.clone().filter(|&section| !line.end(section).is_end) {
            let has_tee = line.children[section].len() > 1
                || self.scheme.has_offtake_at_end(section)
                || self.scheme.has_inflow_at_end(section);
            if !has_tee {
                continue;
            }
            let mark = cut.marks[probes.partition_point(|probe| probe.section <= section) - 1];
            let before = cut.cell_before(mark);
            let onward = self.flow_into(section, section + 1);
            if onward < self.flowing(section).flow || !flows.contains_key(&before) {
                let cells = &mut self.mesh.grid.cells;
                let head = mark.head.min(cells[cut.cells.start].heads.start);
                cells[before].set_head(Side::End, head);
                cells[before + 1].set_head(Side::Start, head);
            }
            flows.insert(before, onward);
            self.join(section, before, Some(section + 1));
        }
        let mut flow = self.flowing(chain.start).flow;
        for cell in cut.cells.clone() {
            self.mesh.grid.cells[cell].flow = flow;
            flow = flows.get(&cell).copied().unwrap_or(flow);
        }
    }

    /// The flow from a section into one of those that it feeds.
    fn flow_into(&self, section: SectionId, child: SectionId) -> f64 {
        let exits = &self.flowing(section).exits;
        let into_surface = exits.iter().find(|exit| exit.kind == ExitKind::Surface(child));
        into_surface.map_or_else(|| self.flowing(child).flow, |exit| exit.flow)
    }

    /// Puts on a tee all that meets a section's end, but for the `onward` section of its own line.
    fn join(&mut self, section: SectionId, before: usize, onward: Option<SectionId>) {
        let Scheme { line, design, .. } = self.scheme;
        let own = self.flowing(section);
        let offtake = own.exits.iter().find(|exit| exit.kind == ExitKind::Offtake).copied();
        let pressure = offtake.map_or(0.0, |offtake| own.head_out - offtake.level);
        let mut inflow = offtake.map_or(0.0, |offtake| offtake.flow) - own.flow;
        for &child in &line.children[section] {
            let flow = self.flow_into(section, child);
            inflow += flow;
            if Some(child) == onward {
                continue;
            }
            if design.devices[child].is_some() {
                self.stubs.push(Stub { node: child, flow, tee_cell: before });
            } else {
                self.feeds.insert(child, Feed::Tee(before));
            }
        }

        let has_inflow = self.scheme.has_inflow_at_end(section);
        let head = self.mesh.grid.cells[before].heads.end;
        let tee = self.mesh.tee(before);
        if has_inflow {
            tee.inflow += inflow.max(0.0);
        }
        if let Some(offtake) = offtake {
            let flow = offtake.flow + tee.offtake.map_or(0.0, |other| other.flow);
            tee.offtake =
                Some(Offtake { flow, level: head - pressure.max(LEAST_OFFTAKE_PRESSURE) });
        }
    }

    fn add_readings(&mut self, cut: &Cut) {
        let cells = &self.mesh.grid.cells[cut.cells.clone()];
        for &mark in &cut.marks {
            let place = mark.time / cut.span;
            let cell = holder(cells, (place as usize).min(cells.len() - 1), mark.head);
            // Where a cell spans unlike pipes, only the share of its loss gives back the pressure
            // of water at rest.
            let Sides { start, end } = cells[cell].heads;
            let share = if start - end > NO_LOSS {
                (start - mark.head) / (start - end)
            } else {
                place - cell as f64
            };
            self.mesh.readings.push(Reading {
                cell: cut.cells.start + cell,
                share: share.clamp(0.0, 1.0),
                steady_pressure: mark.head - mark.elevation,
                excess: (mark.head - start).max(0.0),
                valve_cell: cut.cell_before(mark),
            });
        }
    }

    /// Joins a chain's last cell to whatever follows it.
    fn add_end(&mut self, section: SectionId, cut: &Cut) {
        let Scheme { problem, line, .. } = self.scheme;
        let last = cut.cells.end - 1;
        if !line.end(section).is_end {
            self.lead_into_device(section + 1, last);
        } else if line.children[section].is_empty() {
            let level = problem.floor_at(line.end(section));
            self.add_outlet(last, level);
            self.shorten(cut, level);
        } else {
            self.mesh.tee(last).after.clear();
            self.join(section, last, None);
        }
    }

    /// Makes up for the cells of a spur that is shorter than they are.
    ///
    /// Such cells have too much inertia and too much give. With a lower impedance they would have
    /// the true inertia, which is what counts in front of a free outlet. With a higher one they
    /// would have the true give, which is what counts in front of a tight one. Between the two, the
    /// outlet's own impedance lets a wave through as if the spur were not there.
    fn shorten(&mut self, cut: &Cut, level: f64) {
        let stretched = self.mesh.grid.step / cut.span;
        let cells = &mut self.mesh.grid.cells[cut.cells.clone()];
        if cells.len() > FEWEST_CELLS || stretched <= 1.0 {
            return;
        }
        let outlet = 2.0 * (cells[0].heads.start - level) / cells[0].flow;
        for cell in cells {
            cell.impedance = outlet.clamp(cell.impedance / stretched, cell.impedance * stretched);
        }
    }

    fn add_stub(&mut self, Stub { node, flow, tee_cell }: Stub) {
        let at_tee = self.mesh.grid.cells[tee_cell];
        let Passage { time, inertance } = Passage::of(self.scheme, node);
        let stub = self.mesh.grid.cells.len();
        self.mesh.grid.cells.push(Cell {
            impedance: inertance / time,
            flow,
            heads: Sides::both(at_tee.heads.end),
            vapour_heads: Sides::both(at_tee.vapour_heads.end),
        });
        self.mesh.tee(tee_cell).after.push(stub);
        self.lead_into_device(node, stub);
    }

    fn lead_into_device(&mut self, node: NodeId, before: usize) {
        if self.scheme.is_surface(node) {
            self.add_outlet(before, self.scheme.problem.surface_level(self.scheme.line, node));
        } else {
            self.feeds.insert(node, Feed::Device(before));
        }
    }

    fn add_outlet(&mut self, before: usize, level: f64) {
        self.mesh.highest_surface = self.mesh.highest_surface.max(level);
        self.mesh.grid.joints.push(Joint::Outlet(Outlet { before, level, closes_in: None }));
    }

    /// A station that adds no head in any stage is only a loss.
    fn add_device(&mut self, node: NodeId, before: Option<usize>, after: usize) {
        let Scheme { problem, line, .. } = self.scheme;
        let station = self.stretch.stations(self.scheme).find(|station| station.node == node);
        let joint = match (station.zip(self.steady.duty_at(self.scheme, node)), before) {
            (Some((station, duty)), _) => {
                let cells = &self.mesh.grid.cells;
                self.mesh.stations.insert(node, self.mesh.grid.joints.len());
                Joint::Station(Station {
                    before,
                    after,
                    suction_head: before.map_or(self.steady.surface, |cell| cells[cell].heads.end),
                    shut_off_head: problem.pumps.shut_off_ratio * duty.head,
                    duty_flow: duty.flow,
                    slowing: slowing(&PumpSet::for_duty(problem, line, station, duty), duty.power),
                    trips_at: 0.0,
                    vessel: None,
                })
            }
            (None, Some(before)) => Joint::Valve(Valve { before, after }),
            (None, None) => Joint::Reservoir { after },
        };
        self.mesh.grid.joints.push(joint);
    }
}

/// The cell whose heads span a probe's. That is the one in which it lies, unless a node has moved.
fn holder(cells: &[Cell], lies_in: usize, head: f64) -> usize {
    let Sides { start, end } = cells[lies_in].heads;
    if head > start + SAME_HEAD && cells[0].heads.start > start {
        lies_in.saturating_sub(1)
    } else if head < end - SAME_HEAD {
        (lies_in + 1).min(cells.len() - 1)
    } else {
        lies_in
    }
}
