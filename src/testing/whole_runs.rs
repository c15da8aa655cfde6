//! Small workbooks that mix every feature, taken through to the written files within a bound on
//! counted work.

use super::problems::{Dice, seeds};
use crate::budget::Budget;
use crate::input::book::{Cell, Sheet};
use crate::output::context::Context;
use crate::output::{drawing, epanet, json, result};
use crate::report::Report;
use crate::text::Language;

/// A run does about 20 million units of work a second on one core.
const MOST_WORK: u64 = 40_000_000;

fn sheet(name: &str, rows: &[String]) -> Sheet {
    let mut sheet = Sheet::new(name);
    for (row, line) in (0..).zip(rows) {
        let cells = (0..).zip(line.split('|')).filter_map(|(column, text)| {
            Some((column, text.parse().map(Cell::Number).ok().or(Cell::from_text(text))?))
        });
        cells.for_each(|(column, cell)| sheet.set(row, column, cell));
    }
    sheet
}

fn profile(dice: &mut Dice) -> Vec<String> {
    let header =
        "Line|Point|Chainage (m)|Elevation (m)|Offtake (L/s)|Pipe|Existing|Twin allowed|Sum of K";
    let mut rows = vec![header.to_owned()];
    let sections = dice.one_of(&[1, 3, 7, 12, 18]);
    let share_existing = dice.one_of(&[0.0, 0.3, 1.0]);
    let trend = dice.one_of(&[-14.0, 0.0, 7.0]);
    let mut chainage = 0.0;
    let mut elevation = 500.0;
    let mut levels = Vec::new();
    for point in 0..=sections {
        let pipe = if dice.chance(share_existing) {
            format!("{}|yes|{}", dice.one_of(&["A", "B", "C"]), dice.one_of(&["", "", "yes"]))
        } else {
            "||".into()
        };
        let offtake = if point < sections { dice.one_of(&["", "", "", "1.5"]) } else { "" };
        let fittings = dice.one_of(&["", "", "", "4"]);
        rows.push(format!("|P{point}|{chainage}|{elevation}|{offtake}|{pipe}|{fittings}"));
        levels.push(elevation);
        chainage += dice.between(300.0, 1400.0).round();
        elevation += (trend + dice.between(-12.0, 12.0)).round();
    }
    for branch in 0..dice.one_of(&[0, 0, 1, 2]) {
        let junction = dice.between(0.0, levels.len() as f64) as usize;
        let level = levels[junction];
        rows.push(format!("B{branch}|P{junction}|0|{level}"));
        rows.push(format!("||900|{}|12", level + dice.between(-25.0, 25.0).round()));
    }
    rows
}

fn workbook(dice: &mut Dice) -> Vec<Sheet> {
    let flow = dice.one_of(&[
        "Flow|0.08",
        "Flow|0.08",
        "Starting population|20000\nUse per head|150\nGrowth rate|2\nSecond stage|10",
    ]);
    let mut settings = format!(
        "Setting|Value\n{flow}\nMax pump head|{}\nInterest rate|8\nProject life|25\nEnergy price|0.1\nPumping hours|6000\nPump efficiency|75",
        dice.one_of(&[0, 40, 80, 80])
    );
    let options = [
        "Min pressure|5",
        "Max pressure|120",
        "Min pump head|10",
        "Size rule|narrowing",
        "Static check|yes",
        "Break tank cost|9000",
        "Valve cost|7000",
        "Pipe change cost|3000",
        "Station type|wet well",
        "Highest source head|504",
        "Station loss|2",
        "Outlet zone|700",
        "Duty pumps|2",
        "Surge analysis|protect\nVessel fixed cost|8000\nVessel cost coefficient|6000\nAir valve cost|4000",
    ];
    for option in options {
        if dice.chance(0.3) {
            settings += &format!("\n{option}");
        }
    }
    let catalogue = "Pipe|Inner diameter (mm)|Price|Hazen-Williams C|Rating (m)|Wave speed\nA|200|62|130|100|350\nB|250|80|130|100|350\nC|300|101|130|160|1000\nD|350|140|130|250|1000";
    let parts = format!(
        "Component|Fixed|Coefficient|Power exponent|Life\nPumps|8000|700|{}|10\nHouse|45000|350|0.8",
        dice.one_of(&[0.6, 0.8, 1.0, 1.3])
    );
    let lines = |text: &str| Vec::from_iter(text.lines().map(str::to_owned));
    vec![
        sheet("Settings", &lines(&settings)),
        sheet("Profile", &profile(dice)),
        sheet("Catalogue", &lines(catalogue)),
        sheet("Station costs", &lines(&parts)),
    ]
}

/// The keys of a design's JSON that are null. serde writes NaN and infinity so. A design has only
/// two numbers that may rightly be null, and `holds` is no number.
fn wrong_nulls(value: &serde_json::Value, key: &str) -> Vec<String> {
    use serde_json::Value;
    match value {
        Value::Null if !["lower_bound", "seconds", "holds"].contains(&key) => vec![key.to_owned()],
        Value::Array(items) => items.iter().flat_map(|item| wrong_nulls(item, key)).collect(),
        Value::Object(map) => map.iter().flat_map(|(key, item)| wrong_nulls(item, key)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn a_number_that_is_none_shows_in_json() {
    let json = serde_json::json!({ "sections": [{ "head_in": f64::NAN, "head_out": 1.0 }] });
    assert_eq!(wrong_nulls(&json, ""), ["head_in"]);
}

#[test]
fn every_small_problem_ends_with_its_files_within_bounded_work() {
    let mut designed = 0;
    let mut protected = 0;
    for (name, mut dice) in seeds(40..41).take(64) {
        let accepted = crate::input::accept(&workbook(&mut dice), &[], Language::English)
            .unwrap_or_else(|rejected| panic!("{name}: {rejected:?}"));
        let budget = Budget::new(600.0);
        let mut report = Report::new(accepted, &budget).unwrap();
        let without_studies = budget.all_work();
        report.problem.options.study_time_limit = 600.0;
        report.study(&budget);
        assert!(result::workbook(&report, &budget).unwrap().starts_with(b"PK"));
        // A search for protection goes on for twice as long before it gives up.
        let has_given_up = report.solution.unprotected.is_some() && !report.is_sound();
        let most = if has_given_up { 2 * MOST_WORK } else { MOST_WORK };
        assert!(
            without_studies < most && budget.all_work() < 3 * MOST_WORK,
            "{name}: {without_studies}, then {}",
            budget.all_work()
        );
        assert_ne!(report.status(), crate::Status::Unknown, "{name}");
        if let Ok(found) = &report.solution.answer {
            assert!(
                !epanet::model(&report, found).contains("NaN")
                    && !drawing::write(&Context::new(&report), found)
                        .windows(3)
                        .any(|three| three == b"NaN"),
                "{name}"
            );
            let document: serde_json::Value =
                serde_json::from_str(&json::Document::new(&report).to_json()).unwrap();
            assert_eq!(wrong_nulls(&document, ""), Vec::<String>::new(), "{name}");
            assert!(document["lower_bound"].is_number(), "{name}");
            designed += 1;
            protected +=
                usize::from(report.is_sound() && !found.design.protection.vessels.is_empty());
        }
    }
    assert!(designed > 25 && protected > 2, "{designed} designs, {protected} protected");
}
