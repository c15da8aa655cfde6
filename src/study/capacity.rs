//! The flow that pipes which are already chosen can carry.

use crate::budget::Budget;
use crate::evaluate::{Limit, evaluate};
use crate::model::{Design, Device, Line, Method, Problem};
use crate::solve::impossible::{Obstacle, diagnose, is_possible};
use crate::solve::table::{Stage, Table};

/// A capacity is looked for between the design flow over this, and times this.
const RANGE: f64 = 4096.0;

#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// At the source, with each offtake keeping its share.
    pub flow: f64,
    /// What stops it being more.
    pub point: usize,
    pub limit: Option<Limit>,
}

pub fn has_fixed_pipes(problem: &Problem, line: &Line) -> bool {
    let has_no_choice = problem.selectable_pipes().len() == 1;
    (0..line.sections()).map(|node| line.node(node)).all(|start| {
        (start.pipe.is_some() || has_no_choice) && !start.may_twin && !start.may_replace
    })
}

/// With the `check` method the pumps keep their heads. Otherwise they may give any that the limits allow, at the
/// design's own sites if there is one.
pub fn capacity(
    problem: &Problem,
    line: &Line,
    design: Option<&Design>,
    budget: &Budget,
) -> Option<Capacity> {
    let mut problem = problem.clone();
    (problem.limits.min_velocity, problem.limits.min_pump_head, problem.demand) = (0.0, 0.0, None);
    let problem = &problem;
    let pinned = |section: usize, stage: &mut Stage| {
        design.iter().for_each(|design| stage.pin(design, section))
    };
    let given = design.filter(|_| problem.options.method == Method::Check).map(|design| {
        let opened = |device: &Option<Device>| {
            device.filter(|device| !matches!(device, Device::Valve { .. }))
        };
        Design::new(design.pipes.clone(), design.devices.iter().map(opened).collect())
    });
    let stopped = |design: &Design, factor: f64| {
        use Limit::*;
        let breaches = evaluate(problem, &line.scaled(factor), design).breaches;
        breaches.into_iter().find(|breach| {
            matches!(
                breach.limit,
                MinPressure | DeliveryHead | TankLevel | MaxVelocity | MaxGradient
            )
        })
    };
    let carries = |factor: f64| match &given {
        Some(design) => stopped(design, factor).is_none(),
        None => is_possible(problem, &line.scaled(factor), &pinned, budget).is_ok(),
    };
    let mut low = std::iter::successors(Some(1.0), |factor| Some(factor / 2.0))
        .take_while(|&factor| factor * RANGE >= 1.0)
        .find(|&factor| carries(factor))?;
    let mut high = low * RANGE;
    while high > low * 1.00002 && !budget.is_spent() {
        let middle = (low * high).sqrt();
        *(if carries(middle) { &mut low } else { &mut high }) = middle;
    }
    let (point, limit) = match &given {
        Some(design) => stopped(design, high).map(|breach| (breach.point, Some(breach.limit)))?,
        None => {
            let line = line.scaled(high);
            let diagnosis =
                diagnose(problem, &line, &Table::tailored(problem, &line, &pinned), budget);
            let (Obstacle::NoPipe { breach, .. } | Obstacle::Head(breach)) = diagnosis.obstacle
            else {
                return (!budget.is_spent()).then(|| Capacity {
                    flow: problem.flow * low,
                    point: diagnosis.point(&line),
                    limit: None,
                });
            };
            (breach.point, Some(breach.limit))
        }
    };
    (!budget.is_spent()).then_some(Capacity { flow: problem.flow * low, point, limit })
}
