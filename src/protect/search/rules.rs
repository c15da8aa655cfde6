//! What the search asks of the steady optimiser, on top of the engineer's own limits.
//!
//! The optimiser knows nothing of surge. Each design other than the steady optimum is its answer
//! under some rules, and the envelope comes back to it as such rules: a floor under the head, and
//! the peak that a pipe must hold.

use crate::evaluate::Evaluation;
use crate::model::{Design, DeviceKind, Line, PerSection, Problem, SectionId, Stage};
use crate::solve::head::{UNBOUNDED, to_head};
use crate::solve::table::{Choices, PipeOption};

#[derive(Clone, Debug)]
pub struct Rules {
    pub sections: PerSection<SectionRules>,
    /// Exactly this many on the main.
    pub stations: Option<usize>,
    pub most_lift: f64,
    /// Pressure over the least allowed, in m, wherever a line goes on.
    pub extra_pressure: f64,
    /// The share of each rating that steady flow may use.
    pub rating_share: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct SectionRules {
    pub site: SiteRule,
    /// At its start: in the peak stage, and at low flow.
    pub least_head: f64,
    least_low_flow_head: f64,
    /// By how much that was over the head which the section had before.
    raised_by: f64,
    // Each of the rest gives way where it would leave no pipe at all.
    pub least_size: f64,
    pub slowest_wave: f64,
    pub fastest_wave: f64,
    /// The pressure that its pipe must hold in a surge.
    pub peak: f64,
    /// The head at its start that gave that peak. Any more head adds to the peak.
    pub peak_head: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SiteRule {
    Free,
    /// This kind of device, or none.
    Only(Option<DeviceKind>),
}

impl Rules {
    pub fn none(line: &Line) -> Self {
        let free = SectionRules {
            site: SiteRule::Free,
            least_head: f64::NEG_INFINITY,
            least_low_flow_head: f64::NEG_INFINITY,
            raised_by: 0.0,
            least_size: 0.0,
            slowest_wave: 0.0,
            fastest_wave: f64::INFINITY,
            peak: 0.0,
            peak_head: f64::INFINITY,
        };
        Self {
            sections: PerSection::filled(free, line.section_count()),
            stations: None,
            most_lift: f64::INFINITY,
            extra_pressure: 0.0,
            rating_share: 1.0,
        }
    }

    /// Asks that a section starts higher than it does in a design, in one stage.
    pub fn raise(&mut self, evaluation: &Evaluation, section: SectionId, stage: Stage, by: f64) {
        let loading = evaluation.stages().find(|loading| loading.case.stage() == stage);
        let head = loading.expect("it is the design's own").sections[section].head_in + by;
        let own = &mut self.sections[section];
        own.raised_by += by;
        match stage {
            Stage::Peak => own.least_head = head,
            Stage::LowFlow => own.least_low_flow_head = head,
        }
    }

    /// Takes back half of each rise in head that has been asked for.
    pub fn halve_rises(&mut self) {
        self.extra_pressure /= 2.0;
        for section in &mut self.sections {
            section.raised_by /= 2.0;
            section.least_head -= section.raised_by;
            section.least_low_flow_head -= section.raised_by;
        }
    }

    /// Lets devices stand anywhere again, if they had all been kept in place.
    pub fn free_sites(&mut self) {
        if self.sections.iter().all(|section| section.site != SiteRule::Free) {
            self.sections.iter_mut().for_each(|section| section.site = SiteRule::Free);
        }
    }

    /// Keeps every device where a design has it.
    pub fn keep_sites_of(&mut self, design: &Design) {
        for node in design.devices.ids() {
            self.sections[node].site = SiteRule::Only(design.kind_at(node));
        }
        // The sites settle the count, which is slow to keep.
        self.stations = None;
    }

    pub fn apply(&self, problem: &Problem, line: &Line, section: SectionId, choices: &mut Choices) {
        let own = &self.sections[section];
        if let SiteRule::Only(wanted) = own.site {
            choices.keep_devices(|kind| kind == wanted);
        }

        let pipe = |option: &PipeOption| &problem.pipes[option.pipe];
        let strongest = choices.pipes.iter().map(|it| pipe(it).surge_rating).fold(0.0, f64::max);
        prefer(choices, |option| pipe(option).surge_rating >= own.peak.min(strongest));
        prefer(choices, |option| option.size >= own.least_size);
        prefer(choices, |option| {
            (own.slowest_wave..=own.fastest_wave).contains(&pipe(option).wave_speed)
        });

        for option in &mut choices.pipes {
            let room = (pipe(option).surge_rating - own.peak).max(0.0);
            option.starts.high = option.starts.high.min(to_head(own.peak_head + room));
        }
        self.narrow_heads(problem, line, section, Stage::Peak, choices);
    }

    /// The rules on heads, which hold in each stage.
    pub fn narrow_heads(
        &self,
        problem: &Problem,
        line: &Line,
        section: SectionId,
        stage: Stage,
        choices: &mut Choices,
    ) {
        let least_head = match stage {
            Stage::Peak => self.sections[section].least_head,
            Stage::LowFlow => self.sections[section].least_low_flow_head,
        };
        choices.lifts.high = choices.lifts.high.min(to_head(self.most_lift));
        let pipe = |option: &PipeOption| &problem.pipes[option.pipe];
        let goes_on = !choices.is_at_source() && !line.end(section).is_end;
        for option in &mut choices.pipes {
            if goes_on {
                option.starts.low += to_head(self.extra_pressure);
            }
            option.starts.low = option.starts.low.max(to_head(least_head)).min(UNBOUNDED);
            if pipe(option).rating.is_finite() {
                option.starts.high -= to_head((1.0 - self.rating_share) * pipe(option).rating);
            }
        }
    }
}

/// Keeps the pipes that are wanted, if there are any.
fn prefer(choices: &mut Choices, is_wanted: impl Fn(&PipeOption) -> bool) {
    if choices.pipes.iter().any(&is_wanted) {
        choices.pipes.retain(is_wanted);
    }
}
