//! From a problem and its line to the table of choices.
//!
//! Every limit and cost that binds a design is written here a second time, apart from the
//! evaluator's. The tests hold the two against each other.

use super::{Adjustment, Choices, OutletRun, PipeOption, Table, UNADJUSTED, VertexId};
use crate::economics::{Economics, StationCost};
use crate::hydraulics::velocity_head;
use crate::model::{
    Carrying, IdRange, IdVec, Line, NodeId, PerSection, PipeId, PointId, Problem, SectionId, Stage,
};
use crate::solve::head::{Head, Heads, UNBOUNDED, to_head};

impl Table {
    pub fn new(problem: &Problem, line: &Line) -> Self {
        Self::adjusted(problem, line, UNADJUSTED)
    }

    /// The adjustment is made before the outlet runs are worked out, so that they respect it.
    pub fn adjusted(problem: &Problem, line: &Line, adjust: Adjustment) -> Self {
        let mut builder = Builder::new(problem, line);
        let mut sections = PerSection::new();
        for section in line.sections() {
            let mut choices = builder.choices(section);
            adjust(section, &mut choices);
            sections.push(choices);
        }
        let limits = &problem.limits;
        let mut table = Self {
            sections,
            forks: builder.forks,
            roots: line.sections().filter(|&node| line.is_at_source(node)).collect(),
            branches: line.branches.clone(),
            source: to_head(problem.source_head),
            source_rise: to_head(problem.source_rise),
            lifts: Heads::new(to_head(limits.min_pump_head), to_head(limits.max_pump_head)),
        };
        for node in line.sections() {
            let choices = &table.sections[node];
            if choices.tank.is_some() || (choices.is_at_source() && choices.may_pass) {
                let pipes = choices.pipes.iter().map(|option| option.pipe);
                let runs = pipes.flat_map(|pipe| table.outlet_runs(problem, line, node, pipe));
                table.sections[node].outlet_runs = runs.collect();
            }
        }
        table
    }

    /// The runs of one pipe from a free surface at `node`. A run that is only a shorter one
    /// followed by plain sections is left out, since the search can put it together.
    fn outlet_runs(
        &self,
        problem: &Problem,
        line: &Line,
        node: NodeId,
        pipe: PipeId,
    ) -> Vec<OutletRun> {
        let surface = line.nodes[node];
        let zone = problem.works.outlet_zone;
        let whole_floor = |point: PointId| to_head(problem.floor_at(&line.points[point]));
        let waived_floor = |point: PointId| {
            if !line.in_outlet_zone(surface, point, zone) {
                return whole_floor(point);
            }
            let here = &line.points[point];
            to_head(here.elevation + problem.min_pressure_at(here).min(0.0))
        };
        let rise = if line.is_at_source(node) { self.source_rise } else { 0 };

        let mut runs = Vec::new();
        let mut head = self.sections[node].level;
        let mut static_level = head + rise;
        let mut cost = 0.0;
        for section in IdRange::new(node, self.sections.next_id()) {
            let choices = &self.sections[section];
            let goes_on = section == node || (choices.may_pass && line.is_plain_joint(section));
            if !goes_on || !line.is_within(surface, line.nodes[section], zone) {
                break;
            }
            let Some(slot) = choices.slot(pipe) else { break };
            let option = &choices.pipes[slot];

            static_level = static_level.max(choices.summit);
            let bursts = head + rise > option.starts.high
                || (problem.limits.static_check && static_level > option.static_ceiling);
            let lost = |point| (option.loss as f64 * line.share_along(section, point)) as Head;
            if bursts || line.span(section).any(|point| head - lost(point) < waived_floor(point)) {
                break;
            }

            let needs_the_waiver = section == node || head < option.starts.low;
            head -= option.loss;
            cost += option.cost;
            if needs_the_waiver && head >= whole_floor(line.ends[section]) {
                runs.push(OutletRun { last: section, slot, head, cost });
            }
        }
        runs
    }
}

struct Builder<'a> {
    problem: &'a Problem,
    line: &'a Line,
    economics: Economics<'a>,
    forks: Vec<Vec<SectionId>>,
    /// Friction and station costs are slow to work out, and depend on the flow alone. So they are
    /// kept for as long as the flow stays the same.
    flow: Option<f64>,
    carrying: IdVec<PipeId, Option<Carrying>>,
    station: StationCost,
}

impl<'a> Builder<'a> {
    fn new(problem: &'a Problem, line: &'a Line) -> Self {
        Self {
            problem,
            line,
            economics: Economics::new(problem),
            forks: Vec::new(),
            flow: None,
            carrying: IdVec::new(),
            station: StationCost::default(),
        }
    }

    fn choices(&mut self, section: SectionId) -> Choices {
        let problem = self.problem;
        let line = self.line;
        let flow = line.flows[section];
        if self.flow != Some(flow) {
            self.flow = Some(flow);
            self.carrying = IdVec::filled(None, problem.pipes.len());
            self.station = self.economics.station(Stage::Peak, flow);
        }
        let start = line.node(section);
        let parent = line.parents[section];
        let recovery = self.economics.recovery;
        let yearly = |price: f64| price * recovery;
        let allowed = problem.pipes_allowed_from(start);
        let mut choices = Choices {
            parent,
            end: self.end_of(section),
            pipes: allowed.filter_map(|pipe| self.pipe_option(section, pipe)).collect(),
            may_pass: true,
            change_cost: (!line.starts_branch(section)).then(|| yearly(problem.costs.pipe_change)),
            size_rule: problem.size_rule_at(line, section),
            pump: problem.allows_pumping().then(|| self.station.clone()),
            pump_loss: to_head(problem.station_loss(line, section)),
            tank: problem.costs.break_tank.map(yearly),
            valve: problem.costs.valve.map(yearly),
            wet_well: parent.is_some() && problem.works.wet_wells,
            level: to_head(problem.surface_level(line, section)),
            outlet_runs: Vec::new(),
            floor: parent.map_or(-UNBOUNDED, |parent| to_head(problem.floor_at(line.end(parent)))),
            summit: to_head(line.summit(section)),
        };
        choices.keep_devices(|kind| start.site.allows(kind));
        if choices.is_at_source() {
            choices.tank = None;
            choices.valve = None;
        }
        choices
    }

    fn end_of(&mut self, section: SectionId) -> VertexId {
        match &self.line.children[section][..] {
            &[only] if self.line.is_plain_joint(only) => only.into(),
            children => {
                let fork = VertexId::new(self.line.section_count() + self.forks.len());
                self.forks.push(children.to_vec());
                fork
            }
        }
    }

    /// None if the pipe cannot carry the flow within the limits on velocity and gradient.
    fn pipe_option(&mut self, section: SectionId, id: PipeId) -> Option<PipeOption> {
        let problem = self.problem;
        let line = self.line;
        let pipe = &problem.pipes[id];
        let carrying =
            *self.carrying[id].get_or_insert_with(|| problem.carrying(pipe, line.flows[section]));
        let limits = &problem.limits;
        if carrying.slowest < limits.min_velocity
            || carrying.velocity > limits.max_velocity
            || carrying.gradient > limits.max_gradient
        {
            return None;
        }

        let start = line.node(section);
        let length = line.section_length(section);
        let in_fittings = line.fittings(section) * velocity_head(carrying.velocity);
        let slope =
            carrying.gradient * (1.0 + problem.friction.minor_losses) + in_fittings / length;
        let rated = problem.working_rating(pipe).min(pipe.rating - carrying.surge);
        let mut starts = Heads::ALL;
        let mut deepest = f64::INFINITY;
        for point in &line.points[line.span(section)] {
            let floor = problem.floor_at(point);
            let ceiling = point.elevation + problem.max_pressure_at(point).min(rated);
            let lost = to_head(slope * (point.chainage - start.chainage));
            starts = starts.overlap(Heads::new(to_head(floor), to_head(ceiling)).shifted(lost));
            deepest = deepest.min(point.elevation);
        }
        Some(PipeOption {
            pipe: id,
            size: pipe.size,
            loss: to_head(slope * length),
            cost: pipe.price * length * start.price_factor(id) * self.economics.pipe_factor(),
            starts,
            static_ceiling: to_head(deepest + problem.static_rating(pipe)),
        })
    }
}
