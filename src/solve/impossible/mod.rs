//! Why no design exists: the first place that cannot be passed, and the changes that would open it.
//!
//! A forward pass with no costs shows how far the water gets. [`obstacle`] names the limit that
//! stops it there. [`remedy`] then tries each [`change`] of one input, and offers those that work.

mod change;
mod obstacle;
mod remedy;

pub use change::Change;
pub use obstacle::{Obstacle, nearest_pipe};
pub use remedy::{Remedy, remedies};

use super::Request;
use super::exact::{Outcome, reach, search};
use super::head::to_metres;
use super::table::{Adjustment, Table};
use crate::budget::Budget;
use crate::model::{Line, PerSection, PointId, Problem, SectionId};

#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// The first section that the water cannot pass.
    pub section: SectionId,
    pub obstacle: Obstacle,
    /// The highest head that can arrive at each node, where any can.
    reachable: PerSection<Option<f64>>,
    /// Filled from [`remedies`], which takes many trials.
    pub remedies: Vec<Remedy>,
}

/// Whether any design exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Possibility {
    Possible,
    /// The water cannot pass this section.
    BlockedAt(SectionId),
    /// No design was found, and no place is known to be to blame.
    NotFound,
}

/// The highest head that can arrive at a point.
#[derive(Clone, Copy)]
struct Reached {
    point: PointId,
    head: f64,
}

impl Diagnosis {
    /// The highest head that can arrive at a point. It is taken as straight between the nodes, and
    /// on to the obstacle.
    pub fn highest_head(&self, line: &Line, point: PointId) -> Option<f64> {
        let section = line.section_at(point);
        let start = Reached { point: line.nodes[section], head: (*self.reachable.get(section)?)? };
        if point == start.point {
            return Some(start.head);
        }
        let end = self.last_reached_in(line, section).filter(|end| end.point >= point)?;
        let along = |to: PointId| line.points[to].chainage - line.points[start.point].chainage;
        Some(start.head + (end.head - start.head) * along(point) / along(end.point))
    }

    fn last_reached_in(&self, line: &Line, section: SectionId) -> Option<Reached> {
        let stops_here =
            section == self.section && !matches!(self.obstacle, Obstacle::WholeDesign(_));
        if !stops_here {
            let &next = line.children[section].first()?;
            return Some(Reached {
                point: line.ends[section],
                head: (*self.reachable.get(next)?)?,
            });
        }
        match self.obstacle {
            Obstacle::Head(short) if short.value < short.bound => {
                Some(Reached { point: short.point, head: short.value })
            }
            _ => None,
        }
    }

    /// Whether it names a place and a limit.
    pub fn is_located(&self) -> bool {
        !matches!(self.obstacle, Obstacle::Unlocated)
    }

    /// The point at which the line fails.
    pub fn point(&self, line: &Line) -> PointId {
        self.obstacle.breach().map_or(line.ends[self.section], |breach| breach.point)
    }
}

/// Whether any design exists among the choices that an adjustment leaves, whatever it costs.
pub fn possibility(
    problem: &Problem,
    line: &Line,
    adjust: Adjustment,
    budget: &Budget,
) -> Possibility {
    let table = Table::adjusted(problem, line, &|section, choices| {
        adjust(section, choices);
        choices.make_free();
    });
    let any_design = Request::new(problem, budget).as_a_step(f64::INFINITY, budget);
    match search(&table, &any_design) {
        Outcome::Found(_) => Possibility::Possible,
        Outcome::Impossible => {
            let blocked = reach(&table, budget).and_then(|reach| reach.blocked);
            blocked.map_or(Possibility::NotFound, Possibility::BlockedAt)
        }
        Outcome::Undecided => Possibility::NotFound,
    }
}

/// Says where and why a table has no design.
pub fn diagnose(problem: &Problem, line: &Line, table: &Table, budget: &Budget) -> Diagnosis {
    let mut diagnosis = Diagnosis {
        section: line.main().last_id(),
        obstacle: Obstacle::Unlocated,
        reachable: PerSection::new(),
        remedies: Vec::new(),
    };
    let Some(reach) = reach(table, budget) else { return diagnosis };
    let highest = reach.arriving.iter().map(|heads| heads.map(|heads| to_metres(heads.high)));
    diagnosis.reachable = highest.collect();
    if let Some(section) = reach.blocked {
        diagnosis.section = section;
        diagnosis.obstacle = obstacle::at(problem, line, table, &reach, section);
    } else {
        diagnosis.obstacle = obstacle::of_whole_design(problem, line, table, budget);
        if let Some(breach) = diagnosis.obstacle.breach() {
            diagnosis.section = line.section_at(breach.point);
        }
    }
    diagnosis
}
