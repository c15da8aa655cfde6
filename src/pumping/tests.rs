//! Pump sets, system curves and makers' curves against arithmetic by hand.
//!
//! The main lifts 196.35 L/s by 46 m over 2 km, and loses 4 m, so its duty head is 50 m.

use super::PumpSet;
use super::makers::{Misfit, ranked, read_off};
use super::system::SystemCurve;
use crate::model::{CurvePoint, Device, Line, Problem, PumpModel, SourceLevel};
use crate::solve::Found;
use crate::testing::plain::{self, FLOW};

fn rising_main() -> Problem {
    plain::problem(&[0.0, 20.0, 46.0])
}

fn with_station<T>(problem: &Problem, read: impl Fn(PumpSet, SystemCurve) -> T) -> T {
    let line = Line::new(problem).unwrap();
    let design = plain::design(&line, &[(0, Device::Pump { head: 50.0 })]);
    let found = Found::new(problem, &line, design, None);
    let station = &found.evaluation.stations[0];
    let system = SystemCurve::new(found.scheme(problem, &line), station.duty()).unwrap();
    read(PumpSet::new(problem, &line, station), system)
}

fn curve(points: &[(f64, f64)]) -> Vec<CurvePoint> {
    points.iter().map(|&(share, value)| CurvePoint { flow: share * FLOW, value }).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} against {expected}");
}

#[test]
fn the_fastest_pump_with_enough_npsh_is_chosen() {
    // 10.09 m is available. (n·√Q / 165)^(4/3) is 15.4 m at 2,900 rpm, and 6.13 m at 1,450.
    let set = with_station(&rising_main(), |set, _| set);
    assert_eq!((set.speed, set.impellers), (1450.0, 1));
    assert_near(set.npsh_available.unwrap(), 10.09, 1e-9);
    assert_near(set.npsh_required, 6.13, 0.01);
    // 9.81 × 0.19635 × 50 / 0.8 = 120.4 kW at the shaft, and with 10 % that is just over 132 kW.
    assert_near(set.shaft_power, 120.39, 0.01);
    assert_eq!(set.motor, Some(160.0));
}

#[test]
fn the_system_curve_is_the_lift_plus_a_loss_that_goes_as_the_flow_squared() {
    let problem = Problem { source_rise: 5.0, ..rising_main() };
    with_station(&problem, |_, system| {
        assert_near(system.head_for(0.0, SourceLevel::Lowest), 46.0, 1e-6);
        assert_near(system.head_for(2.0 * FLOW, SourceLevel::Lowest), 62.0, 1e-6);
        assert_near(system.head_for(FLOW, SourceLevel::Highest), 45.0, 1e-6);
    });
}

#[test]
fn one_of_two_pumps_runs_out_along_its_curve() {
    // 50·(1.29 − 0.29·(2q)²) = 46 + 4q², so q² = 18.5 / 62.
    let points = with_station(&rising_main(), |_, system| system.operating_points(2));
    assert_eq!(points.len(), 2);
    assert_near(points[0].flow / FLOW, (18.5f64 / 62.0).sqrt(), 1e-6);
    assert_near(points[1].flow / FLOW, 1.0, 1e-6);
}

#[test]
fn the_shut_off_ratio_shapes_the_estimated_curve() {
    // 50·(1.5 − 0.5·(2q)²) = 46 + 4q², so q² = 29 / 104.
    let mut problem = rising_main();
    problem.pumps.shut_off_ratio = 1.5;
    let points = with_station(&problem, |_, system| system.operating_points(2));
    assert_near(points[0].flow / FLOW, (29.0f64 / 104.0).sqrt(), 1e-6);
}

#[test]
fn a_curve_is_straight_between_its_points_and_ends_at_them() {
    let points = curve(&[(1.0, 60.0), (2.0, 40.0)]);
    assert_near(read_off(&points, 1.25 * FLOW).unwrap(), 55.0, 1e-9);
    assert_eq!(read_off(&points, 0.9 * FLOW), None);
}

#[test]
fn a_larger_pump_is_slowed_by_the_affinity_laws_and_a_weak_one_is_refused() {
    // At 80 % of its speed, the point (1.25, 78.125) becomes the duty (1, 50).
    let model = |name: &str, heads| PumpModel { name: name.into(), heads, ..PumpModel::default() };
    let mut problem = rising_main();
    problem.pumps.duty = Some(1);
    problem.pumps.models = vec![
        model("weak", curve(&[(0.5, 50.0), (1.5, 30.0)])),
        model("large", curve(&[(0.5, 90.0), (1.25, 78.125), (2.0, 50.0)])),
    ];
    with_station(&problem, |set, system| {
        let [(first, fit), (_, misfit)] = ranked(&problem, &set, &system)[..] else {
            panic!("two models")
        };
        assert_eq!(first.name, "large");
        assert_near(fit.unwrap().speed, 0.8, 1e-6);
        assert!(matches!(misfit, Err(Misfit::TooLittleHead(head)) if (head - 40.0).abs() < 1e-9));
    });
}
