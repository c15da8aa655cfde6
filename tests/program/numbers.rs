//! However a number is typed, and in whichever unit, it gives the clean design or a question.

use crate::book::{Book, Cell, cells};
use crate::run::{Run, assert_as_clean, design};

#[track_caller]
fn with_column(sheet: &str, column: usize, cells: Vec<Cell>) -> Run {
    assert_as_clean(&Book::clean().with(sheet, |sheet| _ = sheet.fill(column, cells)).xlsx())
}

#[test]
fn numbers_may_be_text() {
    with_column("Profile", 1, cells!["Elevation", "100", " 112,5 ", "131,00", "168 m", "150"]);
    with_column("Catalogue", 2, cells!["Price", "$ 45", "60,50", "85 USD/m", "1.250,00"]);
    with_column("Catalogue", 2, cells!["Price", "45", "$60.5", "85", "1,250.00"]);
    with_column("Profile", 0, cells!["Chainage", "0", "800", "1 250", "2\u{a0}500", "4 km"]);
    assert_as_clean(&Book::clean().set("Flow", "50 l/s").set("Energy price", "0,1").xlsx());
}

#[test]
fn three_digits_after_a_mark_are_settled_by_their_column() {
    with_column("Catalogue", 2, cells!["Price", 45, "60,5", 85, "1.250"]);
    with_column("Profile", 0, cells!["Chainage (km)", "0", "0.8", "1.250", "2.500", "4.000"]);
    with_column("Profile", 0, cells!["Chainage (m)", 0, 800, "1.250", "2.500", "4.000"]);
    with_column(
        "Profile",
        1,
        cells!["Elevation", "100.000", "112.500", "131.000", "168.000", "150.000"],
    );
}

#[test]
fn otherwise_they_are_asked_about() {
    design(&Book::clean().set("Pumping hours", "4.380"))
        .exits(1)
        .says(&["Costs!B5", "4.38 or 4380"]);
    design(&Book::clean().on(&[(0, 100), (1, 120)]).put("Profile", "A3", "1.250"))
        .exits(1)
        .says(&["Profile!A3", "1.25 or 1250"]);
}

#[test]
fn chainages_may_have_a_plus_and_start_anywhere() {
    with_column("Profile", 0, cells!["Chainage", "0+000", "0+800", "1+250", "2+500", "4+000"]);
    let run = with_column(
        "Profile",
        0,
        cells!["Abscisa", "K12+000,00", "K12+800,00", "K13+250,00", "K14+500,00", "K16+000,00"],
    );
    assert_eq!(run.number("/sections/0/from"), 12_000.0);
    with_column("Profile", 0, cells!["Chainage (m)", "0+00", "8+00", "12+50", "25+00", "40+00"]);
}

#[test]
fn us_stations_are_feet_when_the_header_says_so_and_asked_about_when_it_says_nothing() {
    let stations = |header| {
        Book::gravity(&[(0, 130), (1, 100)])
            .with("Profile", |sheet| _ = sheet.fill(0, cells![header, "10+00", "12+50"]))
    };
    assert_eq!(design(&stations("Station (ft)")).number("/sections/0/to"), 381.0);
    design(&stations("Station")).exits(1).says(&["Profile!A1", "Chainage (ft)"]);
    assert_eq!(
        design(&stations("Station").put("Profile", "B1", "Elev (ft)").set("Min pressure", 0))
            .number("/sections/0/to"),
        381.0
    );
    design(&stations("Chainage (m)").put("Profile", "A2", "0+100"))
        .exits(1)
        .says(&["Profile!A3", "digits after the +"]);
}

#[test]
fn units_are_honoured() {
    for (flow, unit) in [(50.0, "L/s"), (180.0, "m³/h"), (4.32, "MLD"), (792.516_157, "gpm")] {
        assert_as_clean(&Book::clean().set("Flow", flow).put("Settings", "C2", unit).xlsx());
    }
    for (pressure, unit) in
        [(0.4905, "bar"), (49.05, "kPa"), (7.114_101, "psi"), (16.404_199_5, "ft")]
    {
        assert_as_clean(
            &Book::clean().set("Min pressure", pressure).put("Settings", "C4", unit).xlsx(),
        );
    }
    assert_as_clean(&Book::clean().set("Pumping hours", 12).put("Costs", "C5", "h/day").xlsx());
    with_column("Catalogue", 1, cells!["Inner diameter (m)", 0.15, 0.2, 0.25, 0.3]);
    with_column(
        "Catalogue",
        1,
        cells!["Inner diameter (in)", 150.0 / 25.4, 200.0 / 25.4, 250.0 / 25.4, 300.0 / 25.4],
    );
    with_column(
        "Profile",
        1,
        cells![
            "Elevation (ft)",
            100.0 / 0.3048,
            112.5 / 0.3048,
            131.0 / 0.3048,
            168.0 / 0.3048,
            150.0 / 0.3048
        ],
    );
}

#[test]
fn an_unknown_unit_or_a_second_currency_is_an_error() {
    design(&Book::clean().put("Settings", "C2", "buckets")).exits(1).says(&[
        "Settings!C2",
        "\"buckets\"",
        "L/s",
    ]);
    design(&Book::clean().put("Profile", "A1", "Chainage (leagues)"))
        .exits(1)
        .says(&["Profile!A1", "leagues"]);
    design(&Book::clean().set("Currency", "USD").put("Catalogue", "C2", "45 EUR"))
        .exits(1)
        .says(&["USD", "EUR", "not converted"]);
}

#[test]
fn percentages_may_be_typed_three_ways_but_a_bare_fraction_is_asked_about() {
    assert_as_clean(
        &Book::clean()
            .set("Interest rate", "10%")
            .set("Pump efficiency", Cell::Shown(0.75, "0%"))
            .set("Pipe upkeep", Cell::Shown(0.005, "0.0%"))
            .xlsx(),
    );
    assert_as_clean(&Book::clean().set("Interest rate", Cell::Shown(10.0, "0\"%\"")).xlsx());
    design(&Book::clean().set("Interest rate", 0.1).set("Pump efficiency", 0.75))
        .exits(1)
        .says(&["Costs!B2", "10 % or 0.1 %"])
        .says(&["Costs!B6", "75 %"]);
}

#[test]
fn formulas_count_by_their_stored_results_and_a_unit_in_a_format_is_no_date() {
    assert_as_clean(
        &Book::clean()
            .set("Flow", Cell::Formula("50/1000", "0.05"))
            .put("Profile", "B3", Cell::Shown(112.5, "0.0 m"))
            .xlsx(),
    );
}

#[test]
fn a_unit_that_only_the_format_shows_is_honoured_or_questioned() {
    let in_bar = Book::clean().set("Min pressure", Cell::Shown(0.4905, "0.00 \"bar\""));
    assert_as_clean(&in_bar.clone().put("Settings", "C4", "").xlsx());
    design(&in_bar).exits(1).says(&["Settings!B4", "format shows \"bar\""]);
}

#[test]
fn a_bare_column_is_not_taken_for_metres_against_the_evidence() {
    design(
        &Book::clean()
            .with("Profile", |sheet| _ = sheet.fill(0, cells!["PK", 0, 0.8, 1.25, 2.5, 4])),
    )
    .exits(1)
    .says(&["Profile!A1", "Chainage (km)"]);
    design(&Book::clean().put("Profile", "A1", "Chainage").put("Profile", "B1", "Elev (ft)"))
        .exits(1)
        .says(&["Profile!A1", "in feet"]);
    design(&Book::clean().put("Costs", "C4", "c€/kWh"))
        .exits(1)
        .says(&["Costs!C4", "not a known unit"]);
}

#[test]
fn a_pn_is_in_bar() {
    // PN4 holds 40.8 m, and the line has 52.2 m at its end in DN200.
    for ratings in [cells!["PN", 4, 4, 10, 10], cells!["Rating", "PN4", "PN4", "PN 10", "PN10"]] {
        assert_eq!(
            design(
                &Book::gravity(&[(0, 150), (1000, 100)])
                    .set("Max velocity", 2)
                    .put("Profile", "B3", 85)
                    .column("Catalogue", ratings)
            )
            .pipes(),
            ["DN250"]
        );
    }
}
