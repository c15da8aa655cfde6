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
use crate::model::{Pipe, relief};
use crate::solve::head::{Head, Heads, MILLIMETRE, UNBOUNDED, to_head};
use std::ops::RangeInclusive;

impl Table {
    pub fn new(problem: &Problem, line: &Line) -> Self {
        Self::adjusted(problem, line, UNADJUSTED)
    }

    /// The adjustment is made before the outlet runs are worked out, so that they respect it.
    pub fn adjusted(problem: &Problem, line: &Line, adjust: Adjustment) -> Self {
        let mut builder = Builder::new(problem, line);
        if problem.has_two_stages() {
            builder.low_flow_share = Some(builder.economics.flow_share(Stage::LowFlow));
        }
        Self::build(builder, adjust)
    }

    /// The table for the line's own flows alone, whatever other stage the problem has.
    pub fn of_one_stage(problem: &Problem, line: &Line, adjust: Adjustment) -> Self {
        Self::build(Builder::new(problem, line), adjust)
    }

    fn build(mut builder: Builder, adjust: Adjustment) -> Self {
        let Builder { problem, line, .. } = builder;
        let mut sections = PerSection::new();
        for section in line.sections() {
            let mut choices = builder.choices(section);
            adjust(section, &mut choices);
            sections.push(choices);
        }
        let limits = &problem.limits;
        let mut table = Self {
            max_stations: limits.max_stations,
            binds_at_rest: limits.static_check,
            shut_off_ratio: limits.shut_off_check.then_some(problem.pumps.shut_off_ratio),
            low_flow_losses: builder.low_flow_share.map(|_| low_flow_losses(&sections)),
            has_outlet_zone: problem.works.outlet_zone > 0.0,
            sections,
            forks: builder.forks,
            roots: line.sections().filter(|&node| line.is_at_source(node)).collect(),
            branches: line.branches.clone(),
            source: to_head(problem.source_head),
            source_rise: to_head(problem.source_rise),
            lifts: lifts(problem),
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
        let mut low_flow_head = head;
        let mut holds_at_low_flow = true;
        let mut static_ceiling = UNBOUNDED;
        let mut cost = 0.0;
        for section in IdRange::new(node, self.sections.next_id()) {
            let choices = &self.sections[section];
            let goes_on = section == node || (choices.may_pass && line.is_plain_joint(section));
            if !goes_on || !line.is_within(surface, line.nodes[section], zone) {
                break;
            }
            let Some(slot) = choices.slot(pipe) else { break };
            let option = &choices.pipes[slot];

            let bursts = head + rise > option.starts.high;
            let lost = |point| (option.loss as f64 * line.share_along(section, point)) as Head;
            if bursts || line.span(section).any(|point| head - lost(point) < waived_floor(point)) {
                break;
            }

            let needs_the_waiver = section == node || head < option.starts.low;
            head -= option.loss;
            cost += option.cost;
            static_ceiling = static_ceiling.min(option.static_ceiling);
            holds_at_low_flow &= low_flow_head + rise <= option.low_flow_starts.high;
            low_flow_head -= option.low_flow_loss;
            if needs_the_waiver && head >= whole_floor(line.ends[section]) {
                runs.push(OutletRun {
                    last: section,
                    slot,
                    head,
                    cost,
                    static_ceiling,
                    holds_at_low_flow,
                });
            }
        }
        runs
    }
}

fn lifts(problem: &Problem) -> Heads {
    Heads::new(to_head(problem.limits.min_pump_head), to_head(problem.limits.max_pump_head))
}

/// The range of a pipe's loss at low flow, as a share of its loss at the peak.
fn low_flow_losses(sections: &[Choices]) -> RangeInclusive<f64> {
    let options = sections.iter().flat_map(|choices| &choices.pipes);
    // A loss that is nearly nothing has no share to speak of.
    let shares = options
        .filter(|option| option.loss > MILLIMETRE)
        .map(|option| option.low_flow_loss as f64 / option.loss as f64);
    let least = shares.clone().fold(1.0, f64::min);
    least..=shares.fold(least, f64::max)
}

/// How one pipe carries one section's flow, in each stage.
#[derive(Clone, Copy)]
struct InStages {
    peak: Carrying,
    /// The peak's again, if there is no other stage.
    low_flow: Carrying,
}

struct Builder<'a> {
    /// The low flow as a share of the peak's, if that stage is in the table.
    low_flow_share: Option<f64>,
    problem: &'a Problem,
    line: &'a Line,
    economics: Economics<'a>,
    forks: Vec<Vec<SectionId>>,
    /// Friction and station costs are slow to work out, and depend on the flow alone. So they are
    /// kept for as long as the flow stays the same.
    flow: Option<f64>,
    carrying: IdVec<PipeId, Option<InStages>>,
    station: StationCost,
}

impl<'a> Builder<'a> {
    fn new(problem: &'a Problem, line: &'a Line) -> Self {
        Self {
            problem,
            line,
            economics: Economics::new(problem),
            forks: Vec::new(),
            low_flow_share: None,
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
            lifts: lifts(problem),
            pump_loss: to_head(problem.station_loss(line, section)),
            tank: problem.costs.break_tank.map(yearly),
            valve: problem.costs.valve.map(yearly),
            wet_well: parent.is_some() && problem.works.wet_wells,
            level: to_head(problem.surface_level(line, section)),
            outlet_runs: Vec::new(),
            floor: parent.map_or(-UNBOUNDED, |parent| to_head(problem.floor_at(line.end(parent)))),
            least_head: to_head(start.elevation + problem.min_pressure_at(start).min(0.0)),
            summit: to_head(line.summit(section)),
            top: to_head(line.top(section)),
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
        let flow = line.flows[section];
        let low_flow_share = self.low_flow_share;
        let InStages { peak: carrying, low_flow } = *self.carrying[id].get_or_insert_with(|| {
            let peak = problem.carrying(pipe, flow);
            let low_flow =
                low_flow_share.map_or(peak, |share| problem.carrying(pipe, share * flow));
            InStages { peak, low_flow }
        });
        let limits = &problem.limits;
        if carrying.slowest < limits.min_velocity
            || carrying.velocity > limits.max_velocity
            || carrying.gradient > limits.max_gradient
        {
            return None;
        }

        let start = line.node(section);
        let length = line.section_length(section);
        let deepest = relief::extremes(&line.points[line.span(section)]).lowest;
        let (loss, starts) = self.loss_and_starts(section, pipe, &carrying);
        let (low_flow_loss, low_flow_starts) = match low_flow_share {
            Some(_) => self.loss_and_starts(section, pipe, &low_flow),
            None => (loss, starts),
        };
        Some(PipeOption {
            pipe: id,
            size: pipe.size,
            is_fixed: problem.is_fixed_pipe(start, id),
            loss,
            cost: pipe.price * length * start.price_factor(id) * self.economics.pipe_factor(),
            starts,
            static_ceiling: to_head(deepest + problem.static_rating(pipe)),
            shut_off_ceiling: to_head(deepest + pipe.rating),
            low_flow_loss,
            low_flow_starts,
        })
    }

    /// What a section loses in a pipe, and the starting heads that keep all its points within their
    /// limits.
    fn loss_and_starts(
        &self,
        section: SectionId,
        pipe: &Pipe,
        carrying: &Carrying,
    ) -> (Head, Heads) {
        let Self { problem, line, .. } = self;
        let length = line.section_length(section);
        let in_fittings = line.fittings(section) * velocity_head(carrying.velocity);
        let slope =
            carrying.gradient * (1.0 + problem.friction.minor_losses) + in_fittings / length;
        let rated = problem.working_rating(pipe).min(pipe.rating - carrying.surge);
        let mut starts = Heads::ALL;
        for point in &line.points[line.span(section)] {
            let floor = problem.floor_at(point);
            let ceiling = point.elevation + problem.max_pressure_at(point).min(rated);
            let lost = to_head(slope * (point.chainage - line.node(section).chainage));
            starts = starts.overlap(Heads::new(to_head(floor), to_head(ceiling)).shifted(lost));
        }
        (to_head(slope * length), starts)
    }
}
