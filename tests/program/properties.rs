//! What must hold of any job, tried through the program on seeded lines that mix the features.

use crate::book::Book;
use crate::run::{Run, assert_near, design};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

const SEEDS: u8 = 24;

const CATALOGUE: &str =
    "Pipe|Inner diameter (mm)|Nominal size (mm)|Price|Hazen-Williams C|Rating (m)
    200 PN6|188|200|48|140|60
    200 PN10|176|200|62|140|100
    200 PN16|164|200|84|140|160
    250 PN6|235|250|70|140|60
    250 PN10|220|250|92|140|100
    250 PN16|205|250|128|140|160";

/// Each of these is in about half of the jobs.
const OPTIONS: [&str; 9] = [
    "Static check=yes",
    "Shut-off check=yes",
    "Station type=wet well",
    "Size rule=one size",
    "Break tank cost=6000",
    "Valve cost=2500",
    "Pipe change cost=1500",
    "Highest source head=503",
    "Rating share=90",
];

/// A limit, with a tight value and a looser one.
const LIMITS: [(&str, f64, f64); 5] = [
    ("Max static pressure", 70.0, 110.0),
    ("Max pump head", 60.0, 130.0),
    ("Max stations", 2.0, 3.0),
    ("Shut-off ratio", 1.4, 1.15),
    ("Max pressure", 85.0, 140.0),
];

#[derive(Clone, Copy)]
struct Point {
    chainage: f64,
    elevation: f64,
}

struct Job {
    seed: u8,
    points: Vec<Point>,
    /// The point that a branch leaves, and the elevation of its end.
    branch: Option<(usize, f64)>,
    /// All but the profile.
    settings: Book,
}

impl Job {
    fn new(seed: u8) -> Self {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let trend = [-28.0, 6.0, 24.0][usize::from(seed % 3)];
        let mut points = vec![Point { chainage: 0.0, elevation: 500.0 }];
        for index in 0..random.random_range(3..7) {
            points.push(Point {
                chainage: points[index].chainage + 400.0 * f64::from(random.random_range(1..4)),
                elevation: points[index].elevation
                    + trend
                    + f64::from(random.random_range(-20..20)),
            });
        }
        let junction = random.random_range(1..points.len() - 1);
        let end = points[junction].elevation + f64::from(random.random_range(-30..15));
        let branch = random.random_bool(0.4).then_some((junction, end));

        // A minimum over zero is met only some way from a free surface, so a point added there would
        // rightly change the verdict.
        let common =
            "Max pump head=130;Min pump head=5;Min pressure=0;Max pressure=;Surge analysis=no";
        let mut settings = Book::clean().sheet("Catalogue", CATALOGUE).set_all(common);
        for option in OPTIONS {
            if random.random_bool(0.5) {
                settings = settings.set_all(option);
            }
        }
        Self { seed, points, branch, settings }
    }

    /// The main's points, then the branch's, each with the name of its line.
    fn lines(&self) -> Vec<(&str, Vec<Point>)> {
        let mut lines = vec![("Main", self.points.clone())];
        if let Some((junction, elevation)) = self.branch {
            let start = Point { chainage: 0.0, ..self.points[junction] };
            lines.push(("Spur", vec![start, Point { chainage: 800.0, elevation }]));
        }
        lines
    }

    /// The workbook, with each reach cut into equal `parts`. With a `result`, it is a check of that
    /// design.
    fn book(&self, parts: u32, result: Option<&Value>) -> Book {
        let mut rows = vec![
            "Line|Point|Chainage|Elevation|Offtake (L/s)|Pipe|Pump head|Break tank|Valve drop"
                .to_owned(),
        ];
        for (line, points) in self.lines() {
            for (index, point) in points.iter().enumerate() {
                let name = match (line, index, self.branch) {
                    ("Spur", 0, Some((junction, _))) => format!("Main{junction}"),
                    _ => format!("{line}{index}"),
                };
                let Point { chainage, elevation } = *point;
                let Some(next) = points.get(index + 1) else {
                    let offtake = if line == "Spur" { "10" } else { "" };
                    rows.push(format!("{line}|{name}|{chainage}|{elevation}|{offtake}"));
                    continue;
                };
                let [pipe, devices] =
                    result.map(|result| given(result, line, chainage)).unwrap_or_default();
                rows.push(format!("{line}|{name}|{chainage}|{elevation}||{pipe}|{devices}"));
                for share in (1..parts).map(|part| f64::from(part) / f64::from(parts)) {
                    let chainage = chainage + (next.chainage - chainage) * share;
                    let elevation = elevation + (next.elevation - elevation) * share;
                    rows.push(format!("{line}||{chainage}|{elevation}||{pipe}"));
                }
            }
        }
        let book = self.settings.clone().sheet("Profile", &rows.join("\n"));
        if result.is_some() { book.set("Method", "check") } else { book }
    }
}

/// A result's pipe from a point on, and its cells for the device there.
fn given(result: &Value, line: &str, chainage: f64) -> [String; 2] {
    let find = |list: &str, key: &str| {
        let is_here =
            |item: &&Value| item[key] == chainage && item.get("line").is_none_or(|own| own == line);
        result[list].as_array().unwrap().iter().find(is_here)
    };
    let head = find("stations", "chainage").map(|station| station["head"].to_string());
    let tank = find("tanks", "chainage").map(|_| "yes".to_owned());
    let drop = find("valves", "chainage").map(|valve| valve["drop"].to_string());
    let pipe = find("sections", "from").unwrap()["pipe"].as_str().unwrap().to_owned();
    [pipe, [head, tank, drop].map(Option::unwrap_or_default).join("|")]
}

/// The jobs that have a design, each with its run.
fn designed() -> Vec<(Job, Run)> {
    let all = (0..SEEDS).map(Job::new).map(|job| {
        let run = design(&job.book(1, None));
        assert!(matches!(run.code, 0 | 3), "seed {}: {}", job.seed, run.stderr);
        (job, run)
    });
    let designed: Vec<_> = all.filter(|(_, run)| run.code == 0).collect();
    assert!(designed.len() >= 16, "only {} jobs have a design", designed.len());
    designed
}

#[test]
fn a_design_given_back_to_check_passes_at_the_same_cost() {
    for (job, run) in designed() {
        let checked = design(&job.book(1, Some(&run.json())));
        assert_eq!(checked.code, 0, "seed {}: {}", job.seed, checked.stderr);
        assert_near(checked.cost(), run.cost(), 1e-6 * run.cost());
    }
}

#[test]
fn more_points_on_a_straight_slope_change_no_verdict() {
    let mut failed = 0;
    let jobs = designed();
    for (job, run) in &jobs {
        // The design was not made for this limit, so that some checks pass and some do not.
        let verdict = |parts: u32| {
            let checked =
                design(&job.book(parts, Some(&run.json())).set("Max static pressure", 75));
            assert!(matches!(checked.code, 0 | 3), "seed {}: {}", job.seed, checked.stderr);
            let cases = checked.json()["checks"].as_array().unwrap().clone();
            let holds: Vec<_> =
                cases.iter().map(|check| (check["case"].clone(), check["holds"].clone())).collect();
            (checked.code, holds)
        };
        let coarse = verdict(1);
        assert_eq!(coarse, verdict(4), "seed {}", job.seed);
        failed += usize::from(coarse.0 == 3);
    }
    assert!((3..jobs.len() - 2).contains(&failed), "{failed} of {} fail", jobs.len());
}

#[test]
fn a_looser_limit_is_never_dearer() {
    let mut cheaper = 0;
    for job in (0..SEEDS).map(Job::new) {
        for (name, tight, loose) in LIMITS {
            let tight = design(&job.book(1, None).set(name, tight));
            if tight.code != 0 {
                tight.exits(3);
                continue;
            }
            let loose = design(&job.book(1, None).set(name, loose));
            assert_eq!(loose.code, 0, "seed {}, {name}: {}", job.seed, loose.stderr);
            // Each is proven only to within the default tolerance.
            let (loose, tight) = (loose.cost(), tight.cost());
            assert!(loose <= tight * 1.0001, "seed {}, {name}: {loose} against {tight}", job.seed);
            cheaper += usize::from(loose < tight * 0.999);
        }
    }
    assert!(cheaper >= 10, "only {cheaper} limits made a difference");
}
