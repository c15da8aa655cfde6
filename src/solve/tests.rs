//! The exact method against exhaustive search, on small random lines that mix every feature.
//!
//! The exhaustive search shares only the evaluator with the program. For each choice of pipes and
//! devices it tries heads for the pumps and valves. Where pumps come in one size and there is no
//! valve, that covers every design.

use super::table::Choices;
use super::*;
use crate::evaluate::{Limit, Loading, evaluate};
use crate::model::{Device, DeviceKind, NodeId, PipeId, SectionId, Site};
use crate::solution::Solution;
use crate::testing::problems::{Mix, enrich, in_two_stages, random_problem, seeds};

/// The least cost for each number of stations, over every design whose heads are among those tried.
fn exhaustive(problem: &Problem, line: &Line, pump_heads: &[f64], valve_drops: &[f64]) -> Vec<f64> {
    let choices = |node: NodeId| {
        let pumps = pump_heads
            .iter()
            .filter(|_| problem.allows_pumping())
            .map(|&head| Device::Pump { head });
        let tank =
            problem.costs.break_tank.filter(|_| !line.is_at_source(node)).map(|_| Device::Tank);
        let valves = valve_drops
            .iter()
            .filter(|_| !line.is_at_source(node) && problem.costs.valve.is_some())
            .map(|&drop| Device::Valve { drop });
        let devices: Vec<_> = pumps.chain(tank).chain(valves).map(Some).chain([None]).collect();
        let start = line.node(node);
        let pipes = problem.pipes.ids().filter(|&pipe| match problem.pipes[pipe].pair {
            Some(pair) => start.may_twin && start.pipe == Some(pair.existing),
            None => start.may_replace || start.pipe.is_none_or(|fixed| fixed == pipe),
        });
        pipes.flat_map(|pipe| devices.iter().map(move |&device| (pipe, device))).collect::<Vec<_>>()
    };
    let choices: Vec<_> = line.sections().map(choices).collect();
    let mut least = vec![f64::INFINITY; line.section_count() + 1];
    for mut number in 0..choices.iter().map(Vec::len).product() {
        let digit = |options: &Vec<_>| {
            let option = options[number % options.len()];
            number /= options.len();
            option
        };
        let (pipes, devices): (Vec<_>, Vec<_>) = choices.iter().map(digit).unzip();
        let design = Design::new(pipes.into(), devices.into());
        let found = evaluate(problem, line, &design);
        if found.breaches.is_empty() {
            least[design.station_count()] = least[design.station_count()].min(found.costs.annual);
        }
    }
    least
}

fn least(costs: &[f64]) -> f64 {
    costs.iter().copied().fold(f64::INFINITY, f64::min)
}

/// The optimum and its bound, both infinite if there is no design. Checks what holds of every
/// result.
fn optimum(problem: &Problem, stations: Option<usize>) -> (f64, f64) {
    let line = Line::new(problem).unwrap();
    let budget = Budget::new(600.0);
    let request = Request { stations, ..Request::new(problem, &budget) };
    match optimise(problem, &line, &request) {
        Ok(found) => {
            assert_eq!(
                found.status(problem),
                Status::Optimal,
                "{:?} in {problem:?}",
                found.evaluation.breaches
            );
            assert!(found.bound.unwrap() <= found.cost());
            assert!(stations.is_none_or(|count| count == found.design.station_count()));
            (found.cost(), found.bound.unwrap())
        }
        Err(Failure::Impossible(_)) => (f64::INFINITY, f64::INFINITY),
        Err(other) => panic!("{other:?}"),
    }
}

fn at_most(a: f64, b: f64) -> bool {
    a <= b * (1.0 + 1e-7)
}

#[test]
fn the_optimum_equals_exhaustive_search_with_one_pump_size() {
    let mut possible = 0;
    for (name, mut dice) in seeds(0..4) {
        let sections = dice.one_of(&[1, 2, 3, 3, 4, 4]);
        let problem = random_problem(&mut dice, sections, Mix::Discrete);
        let by_stations = exhaustive(
            &problem,
            &Line::new(&problem).unwrap(),
            &[problem.limits.max_pump_head],
            &[],
        );
        let wanted = dice.one_of(&[0, 1]);
        for (stations, expected) in
            [(None, least(&by_stations)), (Some(wanted), by_stations[wanted])]
        {
            let cost = optimum(&problem, stations).0;
            assert!(
                at_most(cost, expected) && at_most(expected, cost),
                "{name}, {stations:?}: {cost} against {expected}"
            );
        }
        possible += usize::from(least(&by_stations).is_finite());
    }
    assert!(
        (300..900).contains(&possible),
        "the lines should be a mix of possible and impossible: {possible}"
    );
}

#[test]
fn no_design_on_a_grid_of_heads_beats_the_optimum_or_its_bound() {
    for (name, mut dice) in seeds(4..6) {
        let sections = dice.one_of(&[1, 2, 2, 3]);
        let problem = random_problem(&mut dice, sections, Mix::All);
        let (limits, steps) = (&problem.limits, [400, 24, 5][sections - 1]);
        let heads: Vec<f64> = (0..=steps)
            .map(|step| {
                limits.min_pump_head
                    + (limits.max_pump_head - limits.min_pump_head) * f64::from(step)
                        / f64::from(steps)
            })
            .collect();
        let on_grid = least(&exhaustive(
            &problem,
            &Line::new(&problem).unwrap(),
            &heads,
            &[5.0, 15.0, 30.0, 50.0],
        ));
        let (cost, bound) = optimum(&problem, None);
        assert!(
            at_most(cost, on_grid) && at_most(bound, on_grid),
            "{name}: {cost} against {on_grid}"
        );
    }
}

#[test]
fn loosening_a_limit_never_raises_the_optimum() {
    let loosenings: [fn(&mut Problem); 8] = [
        |problem| problem.limits.max_pressure += 10.0,
        |problem| problem.limits.min_pressure -= 2.0,
        |problem| problem.limits.max_pump_head *= 1.3,
        |problem| problem.limits.max_velocity += 1.0,
        |problem| problem.limits.static_check = false,
        |problem| problem.works.outlet_zone += 400.0,
        |problem| problem.costs.pipe_change /= 2.0,
        |problem| problem.costs.valve = problem.costs.valve.or(Some(9000.0)),
    ];
    for (name, mut dice) in seeds(6..8) {
        let sections = dice.one_of(&[6, 12, 18, 30, 45]);
        let mut problem = random_problem(&mut dice, sections, Mix::All);
        let before = optimum(&problem, None).0;
        dice.one_of(&loosenings)(&mut problem);
        let bound = optimum(&problem, None).1;
        assert!(at_most(bound, before), "{name}: the bound {bound} is above a design of {before}");
    }
}

#[test]
fn no_sound_design_of_the_papers_method_is_cheaper() {
    let mut compared = 0;
    for (name, mut dice) in seeds(9..11) {
        let sections = dice.one_of(&[1, 3, 6, 12]);
        let mut problem = random_problem(&mut dice, sections, Mix::Paper);
        (problem.options.head_step, problem.options.window) =
            (dice.one_of(&[1.0, 0.25]), dice.one_of(&[1.0, 0.9]));
        let by_paper = by_the_paper(
            &problem,
            &Line::new(&problem).unwrap(),
            &Request::new(&problem, &Budget::new(600.0)),
        )
        .unwrap();
        if let Some(found) = by_paper.ok().filter(|found| found.evaluation.breaches.is_empty()) {
            assert!(at_most(optimum(&problem, None).0, found.cost()), "{name}");
            compared += 1;
        }
    }
    assert!(compared > 100, "only {compared} lines were compared");
}

#[test]
fn the_matrices_hold_the_cost_of_the_design_at_the_source() {
    for (name, mut dice) in seeds(11..12) {
        let mix = dice.one_of(&[Mix::Paper, Mix::All]);
        let mut problem = random_problem(&mut dice, 6, mix);
        problem.options.method = if mix == Mix::Paper { Method::Paper } else { Method::Exact };
        let budget = Budget::new(600.0);
        let Solution { line, answer: Ok(found), .. } = Solution::new(&problem, &budget).unwrap()
        else {
            continue;
        };
        let matrices = stage_matrices(&problem, &line, &found, &budget).unwrap();
        let total =
            matrices.rows(SectionId::FIRST, &[problem.source_head])[0].best.expect(&name).total;
        assert!(
            at_most(total, found.cost()) && total > 0.999 * found.cost(),
            "{name}: {total} against {}",
            found.cost()
        );
    }
}

#[test]
fn a_search_with_no_time_still_gives_a_sound_design_and_a_true_bound() {
    for (name, mut dice) in seeds(12..13) {
        let problem = random_problem(&mut dice, 25, Mix::All);
        let cost = optimum(&problem, None).0;
        let spent = Budget::new(0.0);
        let no_time = Request { insist: true, ..Request::new(&problem, &spent) };
        let Ok(found) = optimise(&problem, &Line::new(&problem).unwrap(), &no_time) else {
            assert!(cost.is_infinite(), "{name}");
            continue;
        };
        assert!(
            found.evaluation.breaches.is_empty() && at_most(found.bound.unwrap(), cost),
            "{name}"
        );
    }
}

#[test]
fn trees_twins_and_rules_of_practice_equal_exhaustive_search() {
    let (mut possible, mut branched, mut twinned) = (0, 0, 0);
    for (name, mut dice) in seeds(20..24) {
        let (sections, branches) =
            dice.one_of(&[(3, 0), (4, 0), (1, 1), (2, 1), (3, 1), (1, 2), (2, 2)]);
        let mut problem = random_problem(&mut dice, sections, Mix::Discrete);
        enrich(&mut dice, &mut problem, branches);
        let Ok(line) = Line::new(&problem) else { continue };
        let (cost, expected) = (
            optimum(&problem, None).0,
            least(&exhaustive(&problem, &line, &[problem.limits.max_pump_head], &[])),
        );
        assert!(
            at_most(cost, expected) && at_most(expected, cost),
            "{name}: {cost} against {expected}"
        );
        possible += usize::from(cost.is_finite());
        branched += usize::from(cost.is_finite() && branches > 0);
        twinned += usize::from(cost.is_finite() && problem.pipes.len() > 3);
    }
    assert!(possible > 250 && branched > 100 && twinned > 30, "{possible}, {branched}, {twinned}");
}

#[test]
fn no_tree_on_a_grid_of_heads_beats_the_bound() {
    for (name, mut dice) in seeds(24..25) {
        let sections = dice.one_of(&[1, 2]);
        let mut problem = random_problem(&mut dice, sections, Mix::All);
        enrich(&mut dice, &mut problem, 1);
        let Ok(line) = Line::new(&problem) else { continue };
        let heads = [0.3, 0.5, 0.75, 1.0].map(|share| share * problem.limits.max_pump_head);
        let (on_grid, (cost, bound)) =
            (least(&exhaustive(&problem, &line, &heads, &[10.0, 30.0])), optimum(&problem, None));
        assert!(
            at_most(cost, on_grid) && at_most(bound, on_grid),
            "{name}: {cost} against {on_grid}"
        );
    }
}

/// With one station at the source, each stage's head is the least that breaks no floor.
fn with_least_heads(problem: &Problem, line: &Line, pipes: Vec<PipeId>) -> Found {
    let at_source = |head: f64| {
        line.sections()
            .map(|node| (node == NodeId::FIRST).then_some(Device::Pump { head }))
            .collect()
    };
    let with_heads = |peak: f64, low_flow: f64| Design {
        low_flow_devices: Some(at_source(low_flow)),
        ..Design::new(pipes.clone().into(), at_source(peak))
    };
    let lacking = |loading: &Loading| {
        let floors = [Limit::MinPressure, Limit::DeliveryHead];
        let checks = loading.checks.iter().filter(|check| floors.contains(&check.limit));
        checks.map(|check| -check.margin()).fold(0.0, f64::max)
    };
    let unpumped = evaluate(problem, line, &with_heads(0.0, 0.0));
    let heads: Vec<f64> = unpumped.stages().map(lacking).collect();
    Found::new(
        problem,
        line,
        with_heads(heads[0].max(problem.limits.min_pump_head), heads[1]),
        None,
    )
}

#[test]
fn two_stages_with_one_station_equal_exhaustive_search() {
    let mut compared = 0;
    for (name, mut dice) in seeds(25..27) {
        let sections = dice.one_of(&[1, 2, 3, 4, 5]);
        let mut problem = random_problem(&mut dice, sections, Mix::All);
        problem.rows.iter_mut().enumerate().for_each(|(row, point)| {
            point.site = if row == 0 { Site::StationRequired } else { Site::Barred }
        });
        problem.limits.max_pump_head = 150.0;
        in_two_stages(&mut dice, &mut problem);
        let (line, budget) = (Line::new(&problem).unwrap(), Budget::new(600.0));
        let pipes = |number: usize| {
            Vec::from_iter(line.sections().map(|section| {
                line.node(section)
                    .pipe
                    .unwrap_or(PipeId::new(number / 3usize.pow(section.index() as u32) % 3))
            }))
        };
        let all = (0..3usize.pow(line.section_count() as u32))
            .map(|number| with_least_heads(&problem, &line, pipes(number)));
        let expected = least(&Vec::from_iter(
            all.filter(|found| found.evaluation.breaches.is_empty()).map(|found| found.cost()),
        ));
        let found = optimise(&problem, &line, &Request::new(&problem, &budget)).ok();
        let (cost, bound) = found
            .as_ref()
            .map_or((f64::INFINITY, f64::INFINITY), |found| (found.cost(), found.bound.unwrap()));
        assert!(
            at_most(cost, expected) && at_most(expected, cost) && at_most(bound, expected),
            "{name}: {cost} and {bound} against {expected}"
        );
        compared +=
            usize::from(found.is_some_and(|found| found.status(&problem) == Status::Optimal));
    }
    assert!(compared > 200, "only {compared} lines were proven");
}

#[test]
fn the_bound_of_two_stages_holds_with_many_stations_and_branches() {
    let mut compared = 0;
    for (name, mut dice) in seeds(27..28).take(96) {
        let (sections, branches) = dice.one_of(&[(2, 0), (3, 0), (2, 1)]);
        let mut problem = random_problem(&mut dice, sections, Mix::All);
        enrich(&mut dice, &mut problem, branches);
        in_two_stages(&mut dice, &mut problem);
        let (Ok(line), budget) = (Line::new(&problem), Budget::new(600.0)) else { continue };
        // The quick bound has only the balance of energy, and any design of a search with fewer
        // sites must respect it.
        let Ok(quick) = optimise(
            &problem,
            &line,
            &Request { to_the_optimum: false, ..Request::new(&problem, &budget) },
        ) else {
            continue;
        };
        for barred in 0..=line.section_count() {
            let without = |section: SectionId, stage: &mut Choices| {
                stage.keep_devices(|kind| {
                    section.index() != barred || kind != Some(DeviceKind::Pump)
                })
            };
            if let Ok(other) =
                optimise_within(&problem, &line, &without, &Request::new(&problem, &budget))
            {
                assert!(
                    other.evaluation.breaches.is_empty()
                        && at_most(quick.bound.unwrap(), other.cost()),
                    "{name}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 75, "only {compared} designs were compared");
}
