//! Designs whose answer is known from elsewhere: hand arithmetic, a publication, or another program.

use crate::book::{Book, cells};
use crate::run::{assert_near, design, design_bytes, in_repository};

/// The capital recovery factor at 10 % over 20 years, and the same with 0.5 % upkeep.
const CRF: f64 = 0.117_459_625;
const PIPE_FACTOR: f64 = CRF + 0.005;

#[test]
fn a_gravity_line_takes_the_cheapest_pipe_that_fits_its_fall() {
    // 30 m of fall less 5 m of pressure leaves 12.5 m/km, just short of what DN200 loses.
    let run = design(&Book::gravity(&[(0, 130), (2000, 100)]));
    assert_eq!(run.exits(0).pipes(), ["DN250"]);
    assert_near(run.cost(), 85.0 * 2000.0 * PIPE_FACTOR, 0.01);
    assert_near(run.number("/sections/0/head_out"), 130.0 - 2.0 * 4.32036, 1e-3);
}

#[test]
fn a_rising_main_takes_its_economic_diameter() {
    // A metre of head draws 0.654 kW, which costs 0.654 × (438 + 500 × CRF) = 324.861 a year. DN200 saves 3,000 a
    // year on DN250 and needs 8.487 m more, which costs 2,757.
    let run = design(&Book::clean().on(&[(0, 100), (1000, 120)]));
    assert_eq!(run.pipes(), ["DN200"]);
    assert_near(run.number("/stations/0/head"), 25.0 + 12.8077, 1e-3);
    assert_near(run.cost(), 60_500.0 * PIPE_FACTOR + 40_000.0 * CRF + 37.8077 * 324.861, 0.5);
}

#[test]
fn an_inflow_and_an_offtake_change_the_flow_downstream() {
    let book = Book::gravity(&[(0, 160), (1000, 130), (2000, 100)])
        .set("Flow", 0.03)
        .column("Profile", cells!["Offtake", 0.005, -0.025]);
    let run = design(&book.column("Profile", cells!["Pipe", "DN200", "DN200"]));
    // Half the flow loses 0.5^1.85185 = 0.27704 of the head.
    assert_near(run.number("/sections/0/head_out"), 160.0 - 0.27704 * 12.8077, 1e-3);
    assert_near(run.number("/sections/1/head_out"), 160.0 - 1.27704 * 12.8077, 1e-3);
}

/// The trunk of JalTantra's sample scheme, as `examples/jaltantra-trunk.xlsx` has it.
mod trunk {
    /// Chainage and elevation in m, and offtake in m³/s.
    pub const POINTS: [(f64, f64, f64); 8] = [
        (0.0, 505.0, 0.0),
        (2686.0, 517.0, 0.0),
        (4629.0, 496.0, 0.012),
        (5553.0, 509.0, 0.0),
        (10361.0, 477.0, 0.0052),
        (12803.0, 464.0, 0.0035),
        (13288.0, 472.0, 0.0),
        (17554.0, 442.0, 0.0),
    ];
    /// Bore in mm, and price per m.
    pub const PIPES: [(f64, f64); 13] = [
        (63.0, 116.0),
        (75.0, 172.0),
        (90.0, 231.0),
        (110.0, 340.0),
        (125.0, 461.0),
        (140.0, 576.0),
        (160.0, 750.0),
        (180.0, 945.0),
        (200.0, 1113.0),
        (225.0, 1430.0),
        (250.0, 1762.0),
        (280.0, 2210.0),
        (315.0, 2794.0),
    ];
    pub const FLOW: f64 = 0.0249;
    pub const SOURCE_HEAD: f64 = 530.0;
    /// JalTantra's own design, which splits each reach between two diameters.
    pub const PUBLISHED_COST: f64 = 11_389_795.71;

    /// The least cost from a point on, with one pipe to a reach, by trying every choice. Each point
    /// needs 7 m of pressure, and no pipe may lose over 10 m/km.
    pub fn least_cost(from: usize, head: f64, flow: f64) -> f64 {
        let (start, _, offtake) = POINTS[from];
        let Some(&(end, elevation, _)) = POINTS.get(from + 1) else { return 0.0 };
        let flow = flow - offtake;
        let mut least = f64::INFINITY;
        for (bore, price) in PIPES {
            let gradient = 10.68 * (flow / 140.0).powf(1.852) / (bore / 1000.0).powf(4.87);
            let head = head - gradient * (end - start);
            if gradient <= 0.01 && head >= elevation + 7.0 {
                least = least.min(price * (end - start) + least_cost(from + 1, head, flow));
            }
        }
        least
    }
}

#[test]
fn the_jaltantra_trunk_with_one_pipe_a_reach_equals_exhaustive_search() {
    let least = trunk::least_cost(0, trunk::SOURCE_HEAD, trunk::FLOW);
    assert_near(least, 11_689_190.0, 0.01);
    let file = in_repository("examples/jaltantra-trunk.xlsx");
    assert_near(design_bytes(&file, &[]).cost(), least, 0.01);
    assert_near(design_bytes(&file, &["--method", "paper", "--step", "0.01"]).cost(), least, 0.01);
}

#[test]
fn the_jaltantra_trunk_in_short_sections_nears_its_published_cost() {
    let mut profile = String::from("Chainage (m)|Elevation (m)|Offtake (m3/s)");
    for (chainage, elevation, offtake) in trunk::POINTS {
        profile += &format!("\n{chainage}|{elevation}|{offtake}");
    }
    let mut catalogue = String::from("Pipe|Inner diameter (mm)|Price (per m)|Hazen-Williams C");
    for (bore, price) in trunk::PIPES {
        catalogue += &format!("\nD{bore}|{bore}|{price}|140");
    }
    // With no interest and a life of one year, the annual cost is the capital cost.
    let book = Book::clean()
        .sheet("Profile", &profile)
        .sheet("Catalogue", &catalogue)
        .set("Flow", trunk::FLOW)
        .set("Source head", trunk::SOURCE_HEAD)
        .set_all("Min pressure=7; Max pressure=; Max pump head=0; Max gradient=10")
        .set_all("Loss constant=10.68; Loss flow exponent=1.852; Loss diameter exponent=4.87")
        .set_all("Interest rate=0; Project life=1; Pipe upkeep=0; Max section length=50");
    let excess = design(&book).exits(0).cost() / trunk::PUBLISHED_COST - 1.0;
    assert!((0.0..0.002).contains(&excess), "{excess}");
}

#[test]
fn the_look_alike_reaches_the_optimum_that_highs_proves() {
    let run = design_bytes(&in_repository("examples/paper-look-alike.xlsx"), &[]);
    assert_eq!(run.json()["status"], "optimal");
    assert_near(run.cost(), 517_881.673, 0.01);
    assert_near(run.number("/lower_bound"), run.cost() - 0.01, 0.01);
}

#[test]
#[expect(clippy::approx_constant, reason = "3.14 is a head in metres")]
fn the_papers_method_matches_an_independent_implementation() {
    // Window, step, annual cost and Diferencia on the look-alike, from a direct NumPy version of the recurrence.
    let expected = [
        (0.9, 1.0, 519121.58, -0.31),
        (0.9, 0.75, 519803.19, 3.63),
        (0.9, 0.5, 518217.00, 4.05),
        (0.9, 0.25, 515780.21, 6.20),
        (0.9, 0.1, 515003.53, 6.85),
        (0.95, 1.0, 523830.96, -4.33),
        (0.95, 0.75, 521999.69, -3.11),
        (0.95, 0.5, 519203.39, 1.90),
        (0.95, 0.25, 517930.32, 2.44),
        (0.95, 0.1, 517224.33, 3.14),
        (1.0, 1.0, 524219.21, -5.84),
        (1.0, 0.75, 523796.82, -5.37),
        (1.0, 0.5, 522243.96, -4.55),
        (1.0, 0.25, 519388.41, -1.54),
        (1.0, 0.1, 518329.68, -0.49),
    ];
    let file = in_repository("examples/paper-look-alike.xlsx");
    for (window, step, cost, difference) in expected {
        let run = design_bytes(
            &file,
            &["--method", "paper", "--step", &format!("{step}"), "--window", &format!("{window}")],
        );
        assert_near(run.cost(), cost, 0.01);
        assert_near(run.number("/difference"), difference, 0.005);
        assert_eq!(run.code == 3, run.json()["status"] == "violates");
        assert!(
            window < 1.0 || run.json()["status"] == "feasible",
            "rounding every diameter up is safe on this line"
        );
        assert!(
            cost > 517_881.67 || run.json()["status"] == "violates",
            "only a broken limit can beat the optimum"
        );
    }
}

#[test]
fn the_papers_method_refuses_a_value_that_asks_for_more_than_a_blank() {
    let paper = || Book::clean().set("Method", "paper");
    design(&paper().set_all("Shut-off check=no; Max stations=3; Valve cost=0"))
        .exits(1)
        .says(&["clear Max stations (Settings!B8); clear Valve cost (Settings!B9)."])
        .never_says("Shut-off");
    let rated = paper().column("Catalogue", cells!["Rating (m)", 160, 160, 160, 160]);
    design(&rated.set("Shut-off check", "yes")).exits(1).says(&["clear Shut-off check"]);

    let idle = "Pipe change cost=0; Min section length=0; Surge share=0; Static check=no; \
                Surge analysis=no; Highest source head=100; Column loss=2; Second stage=5; \
                Size rule=any; Shut-off ratio=1.2";
    assert_near(design(&paper().set_all(idle)).exits(0).cost(), design(&paper()).cost(), 1e-6);
}

#[test]
fn the_papers_method_is_offered_no_remedy_that_it_would_refuse() {
    let steep = Book::gravity(&[(0, 300), (500, 240), (1000, 180), (1500, 120)])
        .set_all("Min pressure=0; Max pressure=70");
    design(&steep).exits(3).says(&["Break tank cost"]);
    design(&steep.set("Method", "paper")).exits(3).never_says("Break tank cost");
}

#[test]
fn the_papers_method_refuses_by_name_what_it_cannot_honour() {
    let book = Book::clean()
        .set("Method", "paper")
        .set("Valve cost", 100)
        .set("Station type", "wet well")
        .set("Max pressure", "");
    design(&book)
        .exits(1)
        .says(&["Settings!B7", "Valve cost"])
        .says(&["Settings!B8", "Station type"])
        .says(&["Settings!B5", "Max pressure"]);
}

/// A fall of 150 m, which is too much for 90 m of pressure in DN250.
fn steep() -> Book {
    Book::gravity(&[(0, 250), (1000, 175), (2000, 100)])
        .column("Profile", cells!["Pipe", "DN250", "DN250"])
}

#[test]
fn the_cheaper_of_a_tank_and_a_valve_breaks_the_pressure() {
    let run =
        design(&steep().set("Break tank cost", 5000).set("Valve cost", 8000).set("Tank depth", 2));
    assert_eq!((run.places("tanks"), run.places("valves")), (vec![1000.0], vec![]));
    assert_near(run.number("/sections/1/head_in"), 177.0, 1e-9);
    assert_near(run.cost(), 170_000.0 * PIPE_FACTOR + 5000.0 * CRF, 0.01);
    assert_eq!(
        design(&steep().set("Break tank cost", 9000).set("Valve cost", 8000)).places("valves"),
        [1000.0]
    );
}

fn classed(book: Book) -> Book {
    let pipes = [
        cells!["Pipe", "Inner diameter", "Price", "C", "Rating", "Wave speed"],
        cells!["weak", 200, 50, 130, 60, 981],
        cells!["strong", 200, 70, 130, 160, 981],
    ];
    book.set("Max pressure", "").with("Catalogue", |sheet| sheet.rows = pipes.to_vec())
}

#[test]
fn surge_and_the_static_check_call_for_a_stronger_class() {
    // The pressure at the end is 65 − 12.8 = 52.2 m flowing and 65 m at rest. Joukowsky's surge is 159.2 m.
    let book = classed(Book::gravity(&[(0, 165), (1000, 100)]));
    assert_eq!(design(&book).says(&["static pressure at 1+000 is 65.0 m"]).pipes(), ["weak"]);
    assert_eq!(design(&book.clone().set("Surge share", 4)).pipes(), ["weak"]);
    assert_eq!(design(&book.clone().set("Surge share", 5)).pipes(), ["strong"]);
    assert_eq!(design(&book.set("Static check", "yes")).pipes(), ["strong"]);
}

#[test]
fn a_price_on_changes_keeps_one_pipe() {
    // The weak pipe would save 20 × 500 = 10,000 on the first section.
    let book = classed(Book::gravity(&[(0, 200), (500, 170), (1000, 100)]));
    assert_eq!(design(&book.clone().set("Pipe change cost", 9000)).pipes(), ["weak", "strong"]);
    assert_eq!(design(&book.set("Pipe change cost", 11_000)).pipes(), ["strong", "strong"]);
}

#[test]
fn a_wet_well_pumps_from_its_own_level() {
    let book = Book::clean()
        .on(&[(0, 100), (1000, 60), (2000, 90)])
        .column("Profile", cells!["Station", "no", "required"])
        .column("Profile", cells!["Pipe", "DN200", "DN200"]);
    assert_near(design(&book).number("/stations/0/head"), 95.0 + 2.0 * 12.8077 - 100.0, 1e-3);
    assert_near(
        design(&book.set("Station type", "wet well").set("Tank depth", 3))
            .number("/stations/0/head"),
        95.0 + 12.8077 - 63.0,
        1e-3,
    );
}

#[test]
fn an_existing_pipe_is_free_and_a_cost_factor_multiplies() {
    let book = Book::gravity(&[(0, 140), (1000, 120), (2000, 100)])
        .column("Profile", cells!["Pipe", "DN300", "DN200"]);
    let run = design(
        &book
            .column("Profile", cells!["Existing", "yes"])
            .column("Profile", cells!["Cost factor", "", 2]),
    );
    assert_near(run.cost(), 2.0 * 60_500.0 * PIPE_FACTOR, 0.01);
}

#[test]
fn a_pipe_that_is_not_selectable_is_laid_only_where_it_is_named() {
    let free = Book::gravity(&[(0, 150), (1000, 120), (2000, 100)])
        .with("Catalogue", |sheet| sheet.rows.push(cells!["Old", 200, 0, 130]))
        .column("Profile", cells!["Pipe", "Old"])
        .column("Profile", cells!["Existing", "yes"]);
    assert_eq!(design(&free).says(&["Catalogue!C6", "Selectable"]).pipes(), ["Old", "Old"]);
    let run = design(&free.column("Catalogue", cells!["Selectable", "", "", "", "", "no"]));
    assert_eq!(run.pipes(), ["Old", "DN200"]);
    assert!(!run.stderr.contains("costs nothing"));
}

#[test]
fn pressure_is_checked_inside_a_merged_section() {
    // The knoll at 1,000 m is no summit, and stays no node, but it leaves only 5 m/km.
    let run = design(
        &Book::gravity(&[(0, 150), (1000, 140), (2000, 100)]).set("Min section length", 1500),
    );
    assert_eq!(run.pipes(), ["DN250"]);
}

#[test]
fn cutting_a_reach_lets_it_be_shared_between_two_pipes() {
    // 2 km may lose 20 m: (20 − 2 × 4.320) / (12.808 − 4.320) = 1.34 km can be DN200. The order is then free.
    let run = design(
        &Book::gravity(&[(0, 150), (2000, 125)])
            .set("Max section length", 100)
            .set("Min pressure", 0)
            .set("Delivery head", 130),
    );
    assert_near(run.cost(), (1300.0 * 60.5 + 700.0 * 85.0) * PIPE_FACTOR, 0.01);
    assert_eq!(
        run.pipes().windows(2).filter(|pair| pair[0] != pair[1]).count(),
        1,
        "the design should not flicker"
    );
}

#[test]
fn a_long_rolling_line_has_few_runs_of_pipe() {
    let points: Vec<_> = (0..=600)
        .map(|i| (i * 50, 100 + i / 3 + (12.0 * (f64::from(i) / 40.0).sin()) as i32))
        .collect();
    let run = design(&Book::clean().on(&points));
    assert_eq!(run.json()["status"], "optimal");
    assert!(run.pipes().windows(2).filter(|pair| pair[0] != pair[1]).count() < 20);
}

#[test]
fn the_check_method_prices_the_users_design_beside_the_optimum() {
    let with_head = |head| {
        Book::clean()
            .on(&[(0, 100), (1000, 120)])
            .set("Method", "check")
            .column("Profile", cells!["Pipe", "DN250"])
            .column("Profile", cells!["Pump head (m)", head])
    };
    let run = design(&with_head(40));
    assert_eq!(run.exits(0).json()["status"], "feasible");
    assert_near(run.cost(), 85_000.0 * PIPE_FACTOR + 40_000.0 * CRF + 40.0 * 324.861, 0.5);
    assert_near(
        run.number("/optimum_cost"),
        design(&Book::clean().on(&[(0, 100), (1000, 120)])).cost(),
        1e-6,
    );
    let short = design(&with_head(25));
    assert_eq!(
        short.exits(3).says(&["Min pressure is broken at 1+000: 0.68 m against 5.00 m"]).json()["status"],
        "violates"
    );
}

#[test]
fn the_check_method_takes_a_valve_that_removes_no_head_where_the_size_changes() {
    // DN200 throughout has head to spare, and DN150 throughout has too little.
    let book = Book::gravity(&[(0, 170), (1000, 140), (2000, 95)])
        .set_all("Size rule=one size;Valve cost=100");
    let exact = design(&book);
    assert_eq!(exact.pipes(), ["DN200", "DN150"]);

    let given = book.set("Method", "check").column("Profile", cells!["Pipe", "DN200", "DN150"]);
    design(&given).exits(3).says(&["Size rule"]);
    let checked = design(&given.column("Profile", cells!["Valve drop", 0, 0, 0]));
    assert_eq!(checked.exits(0).places("valves"), [1000.0]);
    assert_near(checked.cost(), (60_500.0 + 45_000.0) * PIPE_FACTOR + 100.0 * CRF, 0.01);
    assert_near(checked.cost(), exact.cost(), 1e-6);
}
