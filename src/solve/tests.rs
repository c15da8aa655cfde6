//! The exact method against exhaustive search, on small random lines that mix every feature.
//!
//! The exhaustive search shares only the evaluator with the program. For each choice of pipes and devices it tries
//! heads for the pumps and valves. Where pumps come in one size and there is no valve, that covers every design.

use super::*;
use crate::hydraulics::{Formula, Friction};
use crate::model::{Component, Costs, Device, Limits, Options, Pipe, Point, Protection, Site};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// Which features a random line may use.
#[derive(Clone, Copy, PartialEq)]
enum Mix {
    Paper,
    /// One pump size and no valves.
    Discrete,
    All,
}

struct Dice(TestRng);

impl Dice {
    fn new(seed: u8, series: u8) -> Self {
        let mut bytes = [series; 32];
        bytes[0] = seed;
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }

    fn sometimes(&mut self, share: f64, low: f64, high: f64) -> Option<f64> {
        self.chance(share).then(|| self.between(low, high))
    }
}

fn random_points(dice: &mut Dice, sections: usize, extras: f64) -> Vec<Point> {
    let (trend, hills) =
        dice.one_of(&[(0.0, 1e-9), (-22.0, 14.0), (-22.0, 14.0), (-4.0, 4.0), (14.0, 14.0), (0.0, 25.0)]);
    let (mut chainage, mut elevation) = (0.0, 500.0);
    let point = |index: usize| {
        let mut point = Point { row: Some(index), ..Point::new(chainage, elevation) };
        point.offtake = dice.sometimes(0.15, -0.02, 0.02).unwrap_or(0.0) * 4.0 / sections.max(4) as f64;
        point.min_pressure = dice.sometimes(0.08, 0.0, 15.0);
        point.max_pressure = dice.sometimes(0.08, 25.0, 120.0);
        point.cost_factor = dice.sometimes(0.15, 0.5, 2.0).unwrap_or(1.0);
        point.site = if dice.chance(0.12) { Site::Barred } else { Site::Free };
        point.pipe = dice.chance(0.06).then(|| dice.one_of(&[0, 1, 2]));
        point.existing = point.pipe.is_some() && dice.chance(0.5);
        let share = if dice.chance(0.5 * extras) { 0.15 } else { 1.0 };
        chainage += dice.between(400.0, 1500.0) * share;
        elevation += (trend + dice.between(-hills, hills)) * share;
        point
    };
    (0..=sections).map(point).collect()
}

fn random_problem(dice: &mut Dice, sections: usize, mix: Mix) -> Problem {
    let extras = if mix == Mix::Paper { 0.0 } else { 1.0 };
    let mut points = random_points(dice, sections, extras);
    let max_pump_head = if dice.chance(0.25) { 0.0 } else { dice.between(20.0, 70.0) };
    if max_pump_head > 0.0 && dice.chance(0.15) {
        points[dice.0.random_range(0..sections)].site = Site::StationRequired;
    }
    let classed = dice.chance(0.6 * extras);
    let pipes = [0.22, 0.27, 0.35].map(|bore| Pipe {
        selectable: true,
        name: format!("{bore}"),
        bore,
        price: bore * dice.between(200.0, 330.0),
        roughness: 130.0,
        rating: if classed { dice.between(35.0, 150.0) } else { f64::INFINITY },
        wave_speed: 300.0,
        material: String::new(),
    });
    let component = |dice: &mut Dice| Component {
        name: String::new(),
        fixed: dice.one_of(&[0.0, 8000.0, 30_000.0]),
        coefficient: dice.between(0.0, 300.0),
        power_exponent: dice.one_of(&[0.0, 0.5, 0.8, 1.0, 1.4]),
        flow_exponent: 0.0,
        head_exponent: dice.one_of(&[0.0, 0.0, 0.3]),
        standby: 0.0,
        life: dice.one_of(&[8.0, 20.0]),
        upkeep: 0.01,
    };
    Problem {
        flow: 0.1,
        source_head: points[0].elevation + dice.one_of(&[0.0, 0.0, 2.0, 12.0]),
        delivery_head: dice.sometimes(0.2, 0.0, 25.0).map(|above| points[sections].elevation + above),
        pipes: pipes.to_vec(),
        limits: Limits {
            min_pressure: dice.one_of(&[0.0, 3.0, 7.0]),
            max_pressure: if classed && dice.chance(0.5) { f64::INFINITY } else { dice.between(35.0, 120.0) },
            min_velocity: dice.one_of(&[0.0, 0.0, 1.1]),
            max_velocity: dice.one_of(&[5.0, 5.0, 2.5]),
            max_gradient: f64::INFINITY,
            min_pump_head: max_pump_head * if mix == Mix::Discrete { 1.0 } else { dice.one_of(&[0.0, 0.3]) },
            max_pump_head,
        },
        friction: Friction { minor_losses: dice.one_of(&[0.0, 0.1]), ..Friction::standard(Formula::HazenWilliams) },
        protection: Protection {
            wet_wells: dice.chance(0.3 * extras),
            tank_depth: dice.one_of(&[0.0, 2.0, 9.0]),
            outlet_zone: dice.sometimes(0.5 * extras, 50.0, 2000.0).unwrap_or(0.0),
            surge_share: if classed { dice.one_of(&[0.0, 0.2]) } else { 0.0 },
            static_check: classed && dice.chance(0.5),
        },
        costs: Costs {
            interest_rate: 0.08,
            project_life: 20.0,
            energy_price: 0.08,
            pumping_hours: 2000.0,
            pump_efficiency: 0.75,
            energy_growth: dice.one_of(&[0.0, 0.03]),
            demand_charge: dice.one_of(&[0.0, 40.0]),
            pipe_upkeep: 0.0,
            pipe_change: dice.sometimes(0.6 * extras, 100.0, 20_000.0).unwrap_or(0.0),
            break_tank: dice.sometimes(0.6 * extras, 500.0, 30_000.0),
            valve: dice.sometimes(if mix == Mix::All { 0.4 } else { 0.0 }, 500.0, 30_000.0),
            components: vec![component(dice), component(dice)],
        },
        options: Options {
            method: Method::Exact,
            head_step: 1.0,
            window: 1.0,
            tolerance: 1e-4,
            time_limit: 600.0,
            min_section_length: dice.sometimes(0.25 * extras, 300.0, 1500.0).unwrap_or(0.0),
            max_section_length: f64::INFINITY,
            studies: false,
            study_time_limit: 0.0,
            sensitivity_range: 0.2,
            air_valve_spacing: 800.0,
            prominence: 1.0,
            epanet_file: false,
        },
        points,
    }
}

/// The least cost for each number of stations, over every design whose heads are among those tried.
fn exhaustive(problem: &Problem, line: &Line, pump_heads: &[f64], valve_drops: &[f64]) -> Vec<f64> {
    let choices = |node: usize| {
        let pumps = pump_heads.iter().filter(|_| problem.allows_pumping()).map(|&head| Device::Pump { head });
        let tank = problem.costs.break_tank.filter(|_| node > 0).map(|_| Device::Tank);
        let valves = valve_drops
            .iter()
            .filter(|_| node > 0 && problem.costs.valve.is_some())
            .map(|&drop| Device::Valve { drop });
        let devices: Vec<_> = pumps.chain(tank).chain(valves).map(Some).chain([None]).collect();
        let pipes = (0..problem.pipes.len()).filter(|&pipe| line.node(node).pipe.is_none_or(|fixed| fixed == pipe));
        pipes.flat_map(|pipe| devices.iter().map(move |&device| (pipe, device))).collect::<Vec<_>>()
    };
    let choices: Vec<_> = (0..line.sections()).map(choices).collect();
    let mut least = vec![f64::INFINITY; line.sections() + 1];
    for mut number in 0..choices.iter().map(Vec::len).product() {
        let digit = |options: &Vec<_>| {
            let option = options[number % options.len()];
            number /= options.len();
            option
        };
        let (pipes, devices) = choices.iter().map(digit).unzip();
        let design = Design { pipes, devices };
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

/// The optimum and its bound, both infinite if there is no design. Checks what holds of every result.
fn optimum(problem: &Problem, stations: Option<usize>) -> (f64, f64) {
    let line = Line::new(problem).unwrap();
    let request = Request { stations, ..request(problem, Instant::now() + Duration::from_secs(600)) };
    match optimise(problem, &line, &request) {
        Ok(found) => {
            assert_eq!(found.status(problem), Status::Optimal, "{:?} in {problem:?}", found.evaluation.breaches);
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

fn seeds(series: std::ops::Range<u8>) -> impl Iterator<Item = (String, Dice)> {
    series.flat_map(|series| {
        (0..=255).map(move |seed| (format!("seed {seed} of series {series}"), Dice::new(seed, series)))
    })
}

#[test]
fn the_optimum_equals_exhaustive_search_with_one_pump_size() {
    let mut possible = 0;
    for (name, mut dice) in seeds(0..4) {
        let sections = dice.one_of(&[1, 2, 3, 3, 4, 4]);
        let problem = random_problem(&mut dice, sections, Mix::Discrete);
        let by_stations = exhaustive(&problem, &Line::new(&problem).unwrap(), &[problem.limits.max_pump_head], &[]);
        let wanted = dice.one_of(&[0, 1]);
        for (stations, expected) in [(None, least(&by_stations)), (Some(wanted), by_stations[wanted])] {
            let cost = optimum(&problem, stations).0;
            assert!(
                at_most(cost, expected) && at_most(expected, cost),
                "{name}, {stations:?}: {cost} against {expected}"
            );
        }
        possible += usize::from(least(&by_stations).is_finite());
    }
    assert!((300..900).contains(&possible), "the lines should be a mix of possible and impossible: {possible}");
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
                    + (limits.max_pump_head - limits.min_pump_head) * f64::from(step) / f64::from(steps)
            })
            .collect();
        let on_grid = least(&exhaustive(&problem, &Line::new(&problem).unwrap(), &heads, &[5.0, 15.0, 30.0, 50.0]));
        let (cost, bound) = optimum(&problem, None);
        assert!(at_most(cost, on_grid) && at_most(bound, on_grid), "{name}: {cost} against {on_grid}");
    }
}

#[test]
fn loosening_a_limit_never_raises_the_optimum() {
    let loosenings: [fn(&mut Problem); 8] = [
        |problem| problem.limits.max_pressure += 10.0,
        |problem| problem.limits.min_pressure -= 2.0,
        |problem| problem.limits.max_pump_head *= 1.3,
        |problem| problem.limits.max_velocity += 1.0,
        |problem| problem.protection.static_check = false,
        |problem| problem.protection.outlet_zone += 400.0,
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
        (problem.options.head_step, problem.options.window) = (dice.one_of(&[1.0, 0.25]), dice.one_of(&[1.0, 0.9]));
        let by_paper = by_the_paper(&problem, &Line::new(&problem).unwrap(), None).unwrap();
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
        let Solution { line, answer: Ok(found) } = solve(&problem, &|_| {}).unwrap() else { continue };
        let matrices = stage_matrices(&problem, &line, &found).unwrap();
        let total = matrices.row(0, problem.source_head).best.expect(&name).total;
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
        let no_time = Request { insist: true, ..request(&problem, Instant::now()) };
        let Ok(found) = optimise(&problem, &Line::new(&problem).unwrap(), &no_time) else {
            assert!(cost.is_infinite(), "{name}");
            continue;
        };
        assert!(found.evaluation.breaches.is_empty() && at_most(found.bound.unwrap(), cost), "{name}");
    }
}
