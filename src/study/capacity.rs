//! The flow that pipes which are already chosen can carry.

use crate::bisect::{Bracket, bisect};
use crate::budget::Budget;
use crate::evaluate::{Breach, Limit, evaluate};
use crate::model::{Design, Device, Line, Method, PointId, Problem, SectionId};
use crate::solve::impossible::{Possibility, diagnose, possibility};
use crate::solve::table::{Choices, Table};

/// A capacity is looked for between the design flow over this, and times this.
const RANGE: f64 = 4096.0;
/// The search stops when its two flows are within this factor.
const CLOSE_ENOUGH: f64 = 1.00002;
/// The limits that more flow can break.
const LIMITS_ON_FLOW: [Limit; 5] = [
    Limit::MinPressure,
    Limit::DeliveryHead,
    Limit::TankLevel,
    Limit::MaxVelocity,
    Limit::MaxGradient,
];

#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// At the source, with each offtake keeping its share.
    pub flow: f64,
    /// Where and why it cannot be more.
    pub point: PointId,
    pub limit: Option<Limit>,
}

/// Whether no section has a choice of pipe.
pub fn has_fixed_pipes(problem: &Problem, line: &Line) -> bool {
    let has_one_pipe = problem.selectable_pipes().len() == 1;
    line.sections().map(|node| line.node(node)).all(|start| {
        (start.pipe.is_some() || has_one_pipe) && !start.may_twin && !start.may_replace
    })
}

/// With the `check` method the pumps keep their heads. Otherwise they may give any that the limits
/// allow, at the design's own sites if there is one. None if the budget runs out.
pub fn capacity(
    problem: &Problem,
    line: &Line,
    design: Option<&Design>,
    budget: &Budget,
) -> Option<Capacity> {
    let mut problem = problem.clone();
    problem.limits.min_velocity = 0.0;
    problem.limits.min_pump_head = 0.0;
    problem.demand = None;
    let found = match design {
        Some(design) if problem.options.method == Method::Check => {
            with_given_heads(&problem, line, design, budget)
        }
        _ => with_any_heads(&problem, line, design, budget),
    };
    if budget.is_spent() { None } else { found }
}

/// The valves are taken as fully open.
fn with_given_heads(
    problem: &Problem,
    line: &Line,
    design: &Design,
    budget: &Budget,
) -> Option<Capacity> {
    let unless_a_valve = |device: &Option<Device>| match device {
        Some(Device::Valve { .. }) => None,
        other => *other,
    };
    let opened =
        Design::new(design.pipes.clone(), design.devices.iter().map(unless_a_valve).collect());
    let first_breach = |factor: f64| -> Option<Breach> {
        let breaches = evaluate(problem, &line.scaled(factor), &opened).breaches;
        breaches.into_iter().find(|breach| LIMITS_ON_FLOW.contains(&breach.limit))
    };
    let factors = greatest_factor(|factor| first_breach(factor).is_none(), budget)?;
    let breach = first_breach(factors.fails)?;
    Some(Capacity {
        flow: problem.flow * factors.holds,
        point: breach.point,
        limit: Some(breach.limit),
    })
}

fn with_any_heads(
    problem: &Problem,
    line: &Line,
    design: Option<&Design>,
    budget: &Budget,
) -> Option<Capacity> {
    let at_own_sites = |section: SectionId, choices: &mut Choices| {
        if let Some(design) = design {
            choices.pin(design, section);
        }
    };
    let carries = |factor: f64| {
        possibility(problem, &line.scaled(factor), &at_own_sites, budget) == Possibility::Possible
    };
    let factors = greatest_factor(carries, budget)?;
    let overloaded = line.scaled(factors.fails);
    let table = Table::adjusted(problem, &overloaded, &at_own_sites);
    let diagnosis = diagnose(problem, &overloaded, &table, budget);
    Some(Capacity {
        flow: problem.flow * factors.holds,
        point: diagnosis.point(&overloaded),
        limit: diagnosis.obstacle.breach().map(|breach| breach.limit),
    })
}

/// The factors on the design flow between which the line stops carrying it. None if it does not
/// carry even the least.
fn greatest_factor(carries: impl Fn(f64) -> bool, budget: &Budget) -> Option<Bracket> {
    let mut carried = 1.0;
    while !carries(carried) {
        carried /= 2.0;
        if carried * RANGE < 1.0 {
            return None;
        }
    }
    let geometric_mean = |Bracket { holds, fails }| {
        (fails > holds * CLOSE_ENOUGH && !budget.is_spent()).then(|| (holds * fails).sqrt())
    };
    Some(bisect(Bracket { holds: carried, fails: carried * RANGE }, geometric_mean, carries))
}
