//! The load cases against arithmetic by hand.

use super::*;
use crate::model::{Device, Point, RowId};
use crate::testing::plain;

fn levels(problem: &Problem, devices: &[(usize, Device)], case: LoadCase) -> Vec<f64> {
    let line = Line::new(problem).unwrap();
    let evaluation = evaluate(problem, &line, &plain::design(&line, devices));
    let sections = &evaluation.case(case).unwrap().sections;
    sections.iter().map(|section| (section.head_in * 1e6).round() / 1e6).collect()
}

fn pump(head: f64) -> Device {
    Device::Pump { head }
}

#[test]
fn a_check_valve_holds_the_water_as_far_as_the_next_device() {
    let mut problem = plain::problem(&[100.0, 120.0, 170.0, 150.0, 190.0]);
    assert_eq!(levels(&problem, &[(0, pump(99.0))], LoadCase::AtRest), [190.0; 4]);
    let two_stations = [(0, pump(75.0)), (3, pump(25.0))];
    assert_eq!(levels(&problem, &two_stations, LoadCase::AtRest), [170.0, 170.0, 170.0, 190.0]);
    problem.delivery_head = Some(195.0);
    assert_eq!(levels(&problem, &two_stations, LoadCase::AtRest), [170.0, 170.0, 170.0, 195.0]);
}

#[test]
fn a_low_branch_holds_the_water_of_the_main_even_behind_a_valve() {
    let mut problem = plain::problem(&[100.0, 110.0, 190.0]);
    problem.branch_names.push("Village".into());
    let start = Point { junction: Some(RowId::new(1)), ..Point::new(0.0, 110.0) };
    for point in [start, Point { offtake: 0.01, ..Point::new(500.0, 100.0) }] {
        let row = Some(problem.rows.next_id());
        problem.rows.push(Point { branch: 1, row, ..point });
    }
    let at_branch = |device| levels(&problem, &[(0, pump(95.0)), (2, device)], LoadCase::AtRest)[2];
    assert_eq!(at_branch(Device::Valve { drop: 50.0 }), 190.0);
    assert_eq!(at_branch(Device::Tank), 110.0);
}

#[test]
fn shut_off_adds_the_stations_since_the_last_free_surface() {
    let mut problem = plain::problem(&[100.0, 120.0, 150.0]);
    problem.source_rise = 3.0;
    let devices = [(0, pump(30.0)), (1, pump(40.0))];
    // 103 + 1.29 × 30, and then + 1.29 × 40.
    assert_eq!(levels(&problem, &devices, LoadCase::ShutOff), [141.7, 193.3]);
    problem.works.wet_wells = true;
    problem.works.tank_depth = 2.0;
    assert_eq!(levels(&problem, &devices, LoadCase::ShutOff), [141.7, 173.6]);
}

#[test]
fn shut_off_breaks_a_limit_only_where_it_binds() {
    // 84 m in flow, and 108.36 m at shut-off, in a pipe of 100 m.
    let mut problem = plain::problem(&[100.0, 140.0, 180.0]);
    let line = Line::new(&problem).unwrap();
    let design = plain::design(&line, &[(0, pump(84.0))]);
    let reported = evaluate(&problem, &line, &design);
    assert!(reported.breaches.is_empty());
    assert_eq!(reported.case(LoadCase::ShutOff).unwrap().failures().count(), 1);

    problem.limits.shut_off_check = true;
    let [breach] = evaluate(&problem, &line, &design).breaches[..] else { panic!("one breach") };
    assert_eq!((breach.case, breach.limit), (LoadCase::ShutOff, Limit::ShutOffRating));
    assert!((breach.value - 108.36).abs() < 1e-9);
}
