//! Advice on reducing valves.

use super::{Advice, ValvePurpose};
use crate::evaluate::Scheme;
use crate::model::{DeviceKind, NodeId};
use crate::pumping::IDLE;

/// The first valve that removes no head in any steady flow.
pub fn idle(scheme: Scheme) -> Option<Advice> {
    let Scheme { line, design, evaluation, .. } = scheme;
    let is_idle = |node: NodeId| {
        let mut flowing = evaluation.cases.iter().filter(|loading| loading.case.is_flowing());
        flowing.all(|loading| {
            let water = &loading.sections[node];
            water.head_arriving - water.head_in < IDLE
        })
    };
    let mut valves =
        line.sections().filter(|&node| design.kind_at(node) == Some(DeviceKind::Valve));
    let node = valves.find(|&node| is_idle(node))?;
    Some(Advice::IdleValve { point: line.nodes[node], purpose: purpose(scheme, node) })
}

/// What the design would meet at a node if the valve were taken out.
fn purpose(Scheme { problem, line, design, .. }: Scheme, node: NodeId) -> Option<ValvePurpose> {
    let parent = line.parents[node]?;
    let mut without = design.clone();
    without.devices[node] = None;
    let arriving = problem.pipes[design.pipes[parent]].size;
    let leaving = problem.pipes[design.pipes[node]].size;
    if !problem.size_rule_in(line, &without, node).allows(arriving, leaving) {
        Some(ValvePurpose::LiftsSizeRule)
    } else if without.changes_pipe_at(line, node) && problem.costs.pipe_change > 0.0 {
        Some(ValvePurpose::HousesPipeChange)
    } else {
        None
    }
}
