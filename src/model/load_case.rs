//! The ways in which a main is loaded.

use super::{Problem, Stage};

/// One state of the main, in which its limits are checked.
///
/// To add one: add a variant, list it in [`Problem::load_cases`], say whether it binds in
/// [`Problem::binds`], work out its heads in `evaluate/`, and name it in `explain/cases.rs`. The
/// outputs read the evaluator's list, and need no change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadCase {
    /// Steady flow.
    Flowing { stage: Stage, source: SourceLevel },
    /// The outlets are shut and the pumps are stopped.
    AtRest,
    /// The outlets are shut and the pumps are running.
    ShutOff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceLevel {
    Lowest,
    Highest,
}

impl LoadCase {
    /// The case for which the main is sized: the greatest flow, from the lowest source.
    pub const DESIGN: Self = Self::Flowing { stage: Stage::Peak, source: SourceLevel::Lowest };

    pub fn is_flowing(self) -> bool {
        matches!(self, Self::Flowing { .. })
    }

    /// A case that is the same in every stage counts with the peak.
    pub fn stage(self) -> Stage {
        match self {
            Self::Flowing { stage, .. } => stage,
            Self::AtRest | Self::ShutOff => Stage::Peak,
        }
    }

    /// Whether it is steady flow from the lowest source, which is how a stage is run and priced.
    pub fn is_stage(self) -> bool {
        matches!(self, Self::Flowing { source: SourceLevel::Lowest, .. })
    }

    pub fn has_highest_source(self) -> bool {
        matches!(self, Self::Flowing { source: SourceLevel::Highest, .. })
    }
}

impl Problem {
    /// Every case of this problem, with [`LoadCase::DESIGN`] first.
    pub fn load_cases(&self) -> Vec<LoadCase> {
        let mut cases = Vec::new();
        for &stage in self.stages() {
            for &source in self.source_levels() {
                cases.push(LoadCase::Flowing { stage, source });
            }
        }
        cases.push(LoadCase::AtRest);
        if self.allows_pumping() {
            cases.push(LoadCase::ShutOff);
        }
        cases
    }

    /// Whether a design must hold in a case. One that does not bind is worked out all the same.
    pub fn binds(&self, case: LoadCase) -> bool {
        match case {
            LoadCase::Flowing { .. } => true,
            LoadCase::AtRest => self.limits.static_check,
            LoadCase::ShutOff => self.limits.shut_off_check,
        }
    }

    pub fn stages(&self) -> &'static [Stage] {
        if self.has_two_stages() { &[Stage::Peak, Stage::LowFlow] } else { &[Stage::Peak] }
    }

    pub fn has_two_stages(&self) -> bool {
        self.demand.as_ref().is_some_and(|demand| demand.second_stage.is_some())
    }

    /// The lowest level, and the highest if that is another.
    pub fn source_levels(&self) -> &'static [SourceLevel] {
        if self.source_rise > 0.0 {
            &[SourceLevel::Lowest, SourceLevel::Highest]
        } else {
            &[SourceLevel::Lowest]
        }
    }
}
