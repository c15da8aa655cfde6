//! Bad input gets every problem at once, each with its cell.

use crate::book::{Book, Cell, cells};
use crate::other_formats::edit_part;
use crate::run::{Folder, Written, assert_as_clean, design, design_bytes};

#[test]
fn all_problems_come_together() {
    let book = Book::clean()
        .set("Flow", "")
        .set("Min pressure", 95)
        .set("Project life", Cell::Formula("1/0", "#DIV/0!"))
        .set("Energy price", Cell::Shown(45_000.0, "dd/mm/yyyy"))
        .put("Profile", "A5", 1200)
        .put("Profile", "B3", "NaN")
        .put("Profile", "B4", "")
        .put("Catalogue", "A3", "dn 150")
        .with("Settings", |sheet| sheet.rows.push(cells!["Presión máxima", 80]));
    let run = design(&book);
    run.exits(1)
        .says(&["Settings!B2", "Flow is missing"])
        .says(&["Settings!B4", "above Max pressure"])
        .says(&["Settings!B6", "also given in Settings!B5"]);
    run.says(&["Costs!B3", "#DIV/0!"])
        .says(&["Costs!B4", "date"])
        .says(&["Catalogue!A3", "also in row 2"]);
    run.says(&["Profile!A5", "1200 m is not past the row above (1250 m)"])
        .says(&["Profile!B3", "not a number"])
        .says(&["Profile!B4", "missing"]);
    assert_eq!(run.stdout, "");
}

#[test]
fn a_formula_never_calculated_is_no_blank_and_no_zero() {
    let stored_zero = Book::clean().set("Max pressure", Cell::Formula("9*10", "0")).xlsx();
    let nothing_stored = edit_part(&stored_zero, "xl/worksheets/sheet1.xml", |xml| {
        xml.replace("<v>0</v></c><c r=\"C5\"", "</c><c r=\"C5\"")
    });
    assert_ne!(stored_zero, nothing_stored);
    for bytes in [stored_zero, nothing_stored] {
        design_bytes(&bytes, &[]).exits(1).says(&["Settings!B5", "never been calculated"]);
    }
}

#[test]
fn row_rules_are_checked() {
    design(&Book::clean().column("Profile", cells!["Offtake (L/s)", "", 30, 20]))
        .exits(1)
        .says(&["Profile!C4", "only 0.02 m3/s arrives"]);
    design(&Book::clean().column("Profile", cells!["Pipe", "DN205"]))
        .exits(1)
        .says(&["Profile!C2", "Did you mean \"DN200\""]);
    design(&Book::clean().column("Profile", cells!["Existing", "yes"]))
        .exits(1)
        .says(&["Profile!C2", "needs its name"]);
    design(&Book::clean().column("Profile", cells!["Station", "maybe", "", "", "", "required"]))
        .exits(1)
        .says(&["Profile!C2", "not a choice"])
        .says(&["Profile!C6", "last point"]);
    design(&Book::clean().column("Profile", cells!["Pump head", 30])).exits(0).says(&[
        "Warning",
        "Profile!C2",
        "only when Method",
    ]);
    design(&Book::clean().set("Method", "check")).exits(1).says(&["Profile!A2", "needs your pipe"]);
}

#[test]
fn what_a_feature_needs_is_asked_for() {
    design(&Book::clean().set("Friction formula", "Manning"))
        .exits(1)
        .says(&["needs the column Manning n"]);
    design(&Book::clean().set("Surge share", 20)).exits(1).says(&["Wave speed"]).says(&["Rating"]);
    design(&Book::clean().set("Format version", 4)).exits(1).says(&["Settings!B6", "newer aducta"]);
    let mut book = Book::clean();
    book.0.truncate(2);
    design(&book)
        .exits(1)
        .says(&["sheet Catalogue is missing"])
        .says(&["sheet Station costs is missing"])
        .says(&["Interest rate is missing"]);
}

#[test]
fn slips_of_unit_are_caught() {
    design(&Book::clean().set("Flow", 50)).exits(1).says(&["Settings!B2", "L/s"]);
    design(&Book::clean().set("Flow", 300)).exits(1).says(&["Settings!B2", "L/s"]);
    design(&Book::clean().put("Catalogue", "B2", 0.15))
        .exits(1)
        .says(&["Catalogue!B2", "in m or inches"]);
    design(&Book::clean().set("Friction formula", "Darcy-Weisbach").put(
        "Catalogue",
        "D1",
        "Roughness (mm)",
    ))
    .exits(1)
    .says(&["Catalogue!D2", "Hazen-Williams C"]);
    design(&Book::clean().set("Pumping hours", 12))
        .exits(0)
        .says(&["Warning", "Costs!B5", "h/day"]);
    design(&Book::clean().set("Delivery head", 20)).exits(0).says(&[
        "Warning",
        "Settings!B6",
        "add the elevation",
    ]);
    design(&Book::clean().column("Catalogue", cells!["Rating", 10, 10, 16, 16])).says(&[
        "Warning",
        "Catalogue!E1",
        "(bar)",
    ]);
}

#[test]
fn slips_of_survey_are_warned_of() {
    design(&Book::clean().on(&[(0, 0), (500, 0), (1000, 0)])).exits(0).says(&[
        "Warning",
        "Profile!B2",
        "Google Earth",
    ]);
    design(&Book::clean().on(&[
        (0, 100),
        (100, 101),
        (200, 103),
        (300, 14),
        (400, 105),
        (500, 106),
    ]))
    .says(&["Warning", "Profile!B5", "from its neighbours"]);
    assert_as_clean(&Book::clean().with("Profile", |sheet| sheet.hidden.push(2)).xlsx()).says(&[
        "Warning",
        "Profile!A3",
        "Hidden",
    ]);
}

#[test]
fn limits_of_size_are_stated() {
    let line =
        |points: i32| Book::clean().on(&Vec::from_iter((0..points).map(|i| (i, 100 + i / 1000))));
    design(&line(200_001)).exits(1).says(&["Profile!A200002", "limit is 200000"]);
    design(&line(20_002)).exits(1).says(&["20001 sections", "Min section length"]);
    design(&Book::clean().set("Max section length", 0.01))
        .exits(1)
        .says(&["Settings!B6", "400000 sections"]);
    design(&Book::clean().with("Catalogue", |sheet| {
        sheet.rows.extend((0..497).map(|i| cells![i, 400 + i, 90, 130]))
    }))
    .exits(1)
    .says(&["limit is 500"]);
    design_bytes(&Book::clean().xlsx(), &["--method", "paper", "--step", "0.00001"])
        .exits(1)
        .says(&["too fine"]);
}

#[test]
fn after_a_drop_the_problems_are_also_a_workbook_in_the_inputs_language() {
    let mut book = Book::clean().with("Settings", |sheet| {
        _ = sheet.fill(
            0,
            cells!["Dato", "Caudal", "Altura de bombeo máxima", "Presión mínima", "Presión máxima"],
        )
    });
    book = book.with("Costs", |sheet| {
        _ = sheet.fill(
            0,
            cells![
                "Dato",
                "Interés",
                "Vida útil",
                "Precio de la energía",
                "Horas de bombeo",
                "Eficiencia"
            ],
        )
    });
    for (name, sheet) in ["Datos", "Perfil", "Catálogo", "Costos"].into_iter().zip(&mut book.0) {
        sheet.name = name.into();
    }
    let folder = Folder::holding("línea.xlsx", book.put("Perfil", "B3", "=alto").xlsx());
    folder.run(&["línea.xlsx"]).exits(1).says(&["Perfil!B3", "no es un número"]);
    assert!(
        Written(folder.read("línea-problemas.xlsx"))
            .text("Problemas")
            .contains("Error|Perfil|B3|\"=alto\" no es un número")
    );
}

#[test]
fn the_shut_off_settings_and_max_stations_say_what_they_lack() {
    design(&Book::clean().set_all("Shut-off check=yes; Shut-off ratio=0.9; Max stations=1.5"))
        .exits(1)
        .says(&["Rating", "Shut-off check (Settings!B6) needs it"])
        .says(&["Settings!B7", "Shut-off ratio"])
        .says(&["Settings!B8", "whole number"]);
    design(&Book::gravity(&[(0, 150), (1000, 120)]).set_all("Shut-off check=yes; Max stations=2"))
        .says(&["Shut-off check has no effect without pumping"])
        .says(&["Max stations has no effect without pumping"]);
}

#[test]
fn only_a_pumped_line_needs_wave_speeds_for_its_surge_analysis() {
    design(&Book::clean().set("Surge analysis", "check")).exits(1).says(&["Wave speed"]);
    design(
        &Book::gravity(&[(0, 150), (1000, 120)]).set_all("Surge analysis=check; Min pressure=0"),
    )
    .exits(0)
    .says(&["not studied", "Wave speed"]);
}
