//! The water at rest, shut-off and the stage of low flow bind the search as they bind the verdict.

use crate::book::Book;
use crate::run::{assert_near, design};

/// One bore in three classes, so that only the class is left to choose. At 50 L/s it loses 4.32036
/// m/km.
const CLASSES: &str = "Pipe|Inner diameter (mm)|Price|Hazen-Williams C|Rating (m)
    PN6|250|60|130|60
    PN10|250|80|130|100
    PN16|250|110|130|160";

fn classed(points: &[(i32, i32)]) -> Book {
    let book = Book::clean().on(points).sheet("Catalogue", CLASSES);
    book.set_all("Max pump head=200;Min pressure=0;Max pressure=;Surge analysis=no")
}

#[test]
fn a_rising_main_holds_its_whole_column_however_many_points_describe_it() {
    // A lift of 140 m needs two stations to stay under 80 m at rest, and one more point allows that.
    let two_points = classed(&[(0, 100), (2000, 240)]).set("Max static pressure", 80);
    design(&two_points).exits(3).says(&["No design exists", "Max static pressure"]);

    let three_points =
        classed(&[(0, 100), (1000, 170), (2000, 240)]).set("Max static pressure", 80);
    assert_eq!(design(&three_points).exits(0).places("stations"), [0.0, 1000.0]);

    let barred = "Chainage|Elevation|Station\n0|100\n1000|170|no\n2000|240";
    design(&three_points.sheet("Profile", barred))
        .exits(3)
        .says(&["water at rest", "140.00 m against 80.00 m", "0+000"])
        .says(&["Allow a station", "1+000", "enough for the whole line"]);
}

#[test]
fn the_water_at_rest_stands_at_the_level_of_the_delivery_tank() {
    let book = classed(&[(0, 100), (1000, 115)]).set("Delivery head", 165);
    design(&book.clone().set("Max static pressure", 66)).exits(0);
    design(&book.set("Max static pressure", 64)).exits(3).says(&["165.0 m", "1.0 m too high"]);
}

#[test]
fn a_low_branch_holds_the_water_of_the_main() {
    // In flow the branch's last section has under 60 m, after its first has lost most of the head.
    // At rest it has 190 − 100 m.
    let profile = "Point|Chainage|Elevation|Line|Offtake (L/s)|Station|Pipe|Existing
        A|0|100|Main
        J|500|110|||no
        T|2000|190
        J|0|110|Village||no|Thin|yes
        V|1000|105|||no
        W|2500|100||5";
    let catalogue = format!("{CLASSES}\nThin|60|999|130|160");
    let book = classed(&[]).sheet("Profile", profile).sheet("Catalogue", &catalogue);
    assert_eq!(design(&book).exits(0).pipes()[3], "PN6");
    let checked = design(&book.set("Static check", "yes"));
    assert_eq!(checked.exits(0).pipes()[3], "PN10");
    assert_eq!(checked.json()["status"], "optimal");
}

#[test]
fn a_binding_shut_off_buys_the_class_that_holds_it() {
    // The pump adds 80 + 8.64 m, and 1.29 times that is 114.35 m: over PN10 at the station, and
    // over PN6 at the point 40 m higher.
    let profile = "Chainage|Elevation|Station\n0|100\n1000|140|no\n2000|180";
    let book = classed(&[]).sheet("Profile", profile);
    assert_eq!(design(&book).exits(0).pipes(), ["PN10", "PN6"]);

    let binding = book.set("Shut-off check", "yes");
    let run = design(&binding);
    assert_eq!(run.exits(0).pipes(), ["PN16", "PN10"]);
    assert_eq!(run.json()["status"], "optimal");
    // 1.1 × 88.64 is 97.5 m, which the lighter classes hold.
    assert_eq!(design(&binding.clone().set("Shut-off ratio", 1.1)).pipes(), ["PN10", "PN6"]);
    // 1.9 × 88.64 is 168.42 m, which nothing holds. The cheapest design has PN6 at 40 m less.
    design(&binding.set("Shut-off ratio", 1.9))
        .exits(3)
        .says(&["shut outlets", "128.42 m against 60.00 m at 1+000"])
        .says(&["higher rating", "enough for the whole line"]);
}

#[test]
fn max_stations_counts_the_main_and_its_branches_together() {
    // The main flows by gravity, and each of two branches climbs 20 m over the source.
    let profile = "Point|Chainage|Elevation|Line|Offtake (L/s)
        A|0|100|Main
        J|1000|80
        D|2000|60
        J|0|80|North
        N|500|120||5
        J|0|80|South
        S|500|120||5";
    let book =
        classed(&[]).sheet("Profile", profile).sheet("Station costs", "Component|Fixed\nAll|1000");
    assert_eq!(design(&book).exits(0).places("stations").len(), 2);
    let one = design(&book.clone().set("Max stations", 1));
    assert_eq!(one.exits(0).json()["stations"][0]["line"], "Main");
    assert_eq!(one.places("stations").len(), 1);
    design(&book.set("Max stations", 0)).exits(3).says(&["Raise Max stations", "to 1"]);
}

#[test]
fn the_size_rule_binds_the_pipes_that_replace_an_old_main() {
    let profile = "Chainage|Elevation|Pipe|Existing|Replacement allowed
        0|200|Old|yes|yes
        1000|190|Old|yes|yes
        2000|160";
    let catalogue = "Pipe|Inner diameter (mm)|Price|Hazen-Williams C|Selectable
        Old|80|0|90|no
        DN200|200|60|130
        DN250|250|85|130";
    // DN200 loses 12.8 m/km, so the first reach needs DN250 and the second does not.
    let book = Book::gravity(&[])
        .sheet("Profile", profile)
        .sheet("Catalogue", catalogue)
        .set("Min pressure", 0);
    assert_eq!(design(&book).exits(0).pipes(), ["DN250", "DN200"]);
    assert_eq!(design(&book.set("Size rule", "one size")).exits(0).pipes(), ["DN250", "DN250"]);
}

#[test]
fn a_well_is_never_told_to_do_without_its_station() {
    let book = Book::clean().on(&[(0, 100), (1000, 70)]);
    let run = design(
        &book.set_all("Source type=well;Source head=100;Max pump head=100;Min pump head=95"),
    );
    run.exits(3).says(&["Lower Min pump head"]).never_says("Do not require");
}

#[test]
fn no_remedy_asks_for_less_than_a_centimetre() {
    // The first reach is level with the source, so any loss at all leaves it under suction.
    let book = Book::gravity(&[(0, 100), (1, 100), (2000, 54)]).set("Min pressure", 0);
    design(&book).exits(3).says(&["Lower the pipe", "by 0.01 m"]);
}

/// A gravity line that falls 50 m in each kilometre, and whose first stage has half of the flow.
fn steep_in_two_stages() -> Book {
    let points = [(0, 500), (1000, 450), (2000, 400), (3000, 350), (4000, 300)];
    Book::gravity(&points).sheet("Demand", "Year|Demand (L/s)\n0|25\n10|25\n11|50").set_all(
        "Flow=;Pumping hours=8760;Peak factor=1;Second stage=10;Min pressure=0;Max pressure=80",
    )
}

#[test]
fn a_steep_line_gets_the_tanks_that_its_low_flow_needs() {
    // DN150 loses 52.0 m/km at the peak, so it cannot leave a free surface. At half of the flow it
    // loses 14.4 m/km, and DN200 3.5. So two kilometres build up 100 − 17.9 m at least.
    let run = design(&steep_in_two_stages().set("Break tank cost", 8000));
    assert_eq!(run.exits(0).places("tanks"), [1000.0, 2000.0, 3000.0]);
    // 4 km at 60.5 with 0.5 % of upkeep, and three tanks, at a CRF of 0.117460.
    assert_near(run.cost(), 242_000.0 * 0.122460 + 24_000.0 * 0.117460, 0.5);
}

#[test]
fn a_steep_line_gets_the_valves_that_its_low_flow_needs() {
    // A valve can leave some pressure at the peak, so DN150 may follow it. At low flow two
    // kilometres of that build up 100 − 28.8 m, and three 150 − 43.2 m, which is too much.
    let run = design(&steep_in_two_stages().set("Valve cost", 8000));
    assert_eq!(run.exits(0).pipes(), ["DN200", "DN150", "DN150", "DN150"]);
    assert_eq!(run.places("valves").len(), 2);
    assert_near(run.cost(), 195_500.0 * 0.122460 + 16_000.0 * 0.117460, 0.5);
}

#[test]
fn a_line_that_only_its_low_flow_bursts_is_proven_to_have_no_design() {
    // At the peak DN200 leaves 37.2 m after a kilometre. At low flow it leaves 46.5 m.
    for cost in ["Break tank cost", "Valve cost"] {
        let run = design(&steep_in_two_stages().set(cost, 8000).set("Max pressure", 40));
        run.exits(3).says(&["No design serves both stages"]);
        assert_eq!(run.json()["status"], "infeasible");
    }
}
