//! Advice on reducing valves.

use super::{Advice, ValvePurpose};
use crate::evaluate::{Limit, Scheme, evaluate};
use crate::model::{Design, DeviceKind, NodeId};
use crate::pumping::IDLE;

/// The first valve that removes no head, or that the design needs only for the size rule.
pub fn idle(scheme: Scheme) -> Option<Advice> {
    let Scheme { problem, line, design, .. } = scheme;
    for node in line.sections().filter(|&node| design.kind_at(node) == Some(DeviceKind::Valve)) {
        let without = without_device(design, node);
        let is_idle = removes_no_head(scheme, node);
        let purpose = if breaks_size_rule(scheme, &without, node)
            && (is_idle || breaks_nothing_else(scheme, &without))
        {
            Some(ValvePurpose::LiftsSizeRule)
        } else if !is_idle {
            continue;
        } else if without.changes_pipe_at(line, node) && problem.costs.pipe_change > 0.0 {
            Some(ValvePurpose::HousesPipeChange)
        } else {
            None
        };
        return Some(Advice::IdleValve { point: line.nodes[node], purpose });
    }
    None
}

fn without_device(design: &Design, node: NodeId) -> Design {
    let mut without = design.clone();
    without.devices[node] = None;
    if let Some(devices) = &mut without.low_flow_devices {
        devices[node] = None;
    }
    without
}

/// A valve that is idle at the design flow may still work in another stage, or under a higher source.
fn removes_no_head(scheme: Scheme, node: NodeId) -> bool {
    let mut flowing = scheme.evaluation.cases.iter().filter(|loading| loading.case.is_flowing());
    flowing.all(|loading| {
        let water = &loading.sections[node];
        water.head_arriving - water.head_in < IDLE
    })
}

fn breaks_size_rule(Scheme { problem, line, .. }: Scheme, design: &Design, node: NodeId) -> bool {
    let Some(parent) = line.parents[node] else { return false };
    let arriving = problem.pipes[design.pipes[parent]].size;
    let leaving = problem.pipes[design.pipes[node]].size;
    !problem.size_rule_in(line, design, node).allows(arriving, leaving)
}

/// A valve that is there for the size rule may also be set to take some head that is to spare.
fn breaks_nothing_else(Scheme { problem, line, .. }: Scheme, design: &Design) -> bool {
    evaluate(problem, line, design).breaches.iter().all(|breach| breach.limit == Limit::SizeRule)
}
