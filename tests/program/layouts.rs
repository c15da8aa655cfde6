//! However a table is laid out or named, it gives the clean design.

use crate::book::{Book, Cell, Sheet, cells};
use crate::run::{assert_as_clean, design};

#[test]
fn tables_may_start_at_b4_under_titles_and_a_logo() {
    let mut book = Book::clean();
    for sheet in &mut book.0 {
        for row in &mut sheet.rows {
            row.insert(0, Cell::Empty);
        }
        sheet.rows.splice(
            0..0,
            [
                cells!["ACME Engineers", "", "Rev.", 3],
                cells!["", "Pipe and elevation data"],
                cells![],
            ],
        );
    }
    let mut workbook = book.workbook();
    let logo = rust_xlsxwriter::Image::new_from_buffer(&crate::run::in_repository(
        "docs/images/grade-line.png",
    ))
    .unwrap();
    workbook.worksheet_from_index(1).unwrap().insert_image(0, 4, &logo).unwrap();
    assert_as_clean(&workbook.save_to_buffer().unwrap());
}

#[test]
fn blank_rows_notes_and_totals_are_passed_over_and_reported() {
    let book = Book::clean()
        .with("Profile", |sheet| _ = sheet.rows.splice(3..3, [cells![], cells!["Second reach"]]))
        .with("Profile", |sheet| {
            sheet.rows.extend([cells!["Total", 661.5], cells![], cells!["Surveyed in 2024"]])
        })
        .with("Catalogue", |sheet| {
            sheet.rows.extend([cells!["Average", 225, 360], cells!["Prices include laying"]])
        })
        .with("Station costs", |sheet| sheet.rows.push(cells!["Total", 40_000, 500]))
        .with("Settings", |sheet| sheet.rows.extend([cells![], cells!["Checked by", "JP"]]));
    assert_as_clean(&book.xlsx())
        .says(&["Profile!A9", "note or a total"])
        .says(&["Station costs!A4"])
        .says(&["Checked by"]);
}

#[test]
fn sheets_and_columns_may_be_extra_and_in_any_order() {
    let mut book = Book::clean()
        .column("Profile", cells!["Soil", "clay", "rock"])
        .column("Catalogue", cells!["Outer diameter (mm)", 160, 225, 280, 315]);
    for sheet in &mut book.0[1..3] {
        let width = sheet.rows[0].len();
        for row in &mut sheet.rows {
            row.resize(width, Cell::Empty);
            row.reverse();
        }
    }
    book.0.reverse();
    book.0.insert(0, Sheet::new("Cover", vec![cells!["Flow", 99]]));
    assert_as_clean(&book.xlsx()).says(&["\"Soil\" is not used"]).says(&["\"Cover\" is not read"]);
}

#[test]
fn sheets_with_other_names_are_known_by_their_content() {
    let mut book = Book::clean();
    for (index, sheet) in book.0.iter_mut().enumerate() {
        sheet.name = format!("Hoja{index}");
    }
    assert_as_clean(&book.xlsx());
}

#[test]
fn headers_may_take_two_rows_and_be_merged() {
    let book = Book::clean()
        .with("Profile", |sheet| {
            sheet.rows.splice(
                0..1,
                [
                    cells!["Chainage", "Elevation", "Pressure (m)"],
                    cells!["km", "(m)", "min", "max"],
                ],
            );
            sheet
                .fill(0, cells!["Chainage", "km", 0, 0.8, 1.25, 2.5, 4])
                .put("C6", 5)
                .put("D6", 90)
                .merges
                .push((0, 2, 0, 3));
        })
        .with("Catalogue", |sheet| {
            sheet.rows.insert(1, cells!["", "diameter (mm)"]);
            sheet
                .put("B1", "Inner")
                .put("D4", "")
                .put("D5", "")
                .put("D6", "")
                .merges
                .extend([(0, 0, 1, 0), (2, 3, 5, 3)]);
        });
    assert!(!assert_as_clean(&book.xlsx()).stderr.contains("not used"));
}

#[test]
fn a_stray_cell_far_away_changes_nothing() {
    let book = Book::clean().with("Profile", |sheet| {
        sheet.far.extend([(900_000, 0, 7.into()), (1_048_575, 16_383, "x".into())])
    });
    assert_as_clean(&book.xlsx()).says(&["Profile!XFD1048576"]);
}

#[test]
fn names_may_be_in_any_case_spelling_and_language() {
    let mut book = Book::clean()
        .with("Settings", |sheet| {
            _ = sheet.fill(
                0,
                cells![
                    "Dato",
                    "  GASTO ",
                    "altura de bombeo maxima",
                    "Presión Mínima:",
                    "Maximum  pressure"
                ],
            )
        })
        .with("Profile", |sheet| sheet.rows[0] = cells!["ABSCISA", "cota (m.s.n.m.)"])
        .with("Catalogue", |sheet| {
            sheet.rows[0] = cells!["Tuberia", "Diámetro interno [mm]", "Unit price $/m", "C"]
        });
    (book.0[0].name, book.0[2].name) = (" datos".into(), "CATALOGO".into());
    assert_as_clean(&book.xlsx());
}

#[test]
fn a_setting_may_be_on_either_sheet_with_its_unit_in_its_name_and_no_header() {
    let mut book = Book::clean()
        .put("Settings", "A2", "Flow (L/s)")
        .put("Settings", "B2", 50)
        .put("Settings", "C2", "");
    let costs = book.0.remove(3);
    book.0[0].rows.splice(0..1, costs.rows[1..].to_vec());
    assert_as_clean(&book.xlsx());
}

#[test]
fn a_near_miss_is_an_error_with_a_suggestion() {
    design(&Book::clean().put("Settings", "A5", "Max presure"))
        .exits(1)
        .says(&["Settings!A5", "Did you mean Max pressure?"]);
    design(&Book::clean().set("Max velocity allowed", 2))
        .exits(1)
        .says(&["Settings!A6", "Did you mean Max velocity?"]);
    design(&Book::clean().column("Profile", cells!["Oftake (m3/s)", 0.01]))
        .exits(1)
        .says(&["Profile!C1", "Did you mean Offtake?"]);
    assert_as_clean(&Book::clean().set("Fence height", 1.2).xlsx()).says(&[
        "Warning",
        "Settings!A6",
        "not used",
    ]);
    assert_as_clean(&Book::clean().set("Trench width", 1.2).xlsx()).says(&[
        "Warning",
        "Settings!B6",
        "no effect",
    ]);
}

#[test]
fn an_exactly_repeated_point_is_dropped_with_a_note() {
    assert_as_clean(
        &Book::clean().with("Profile", |sheet| sheet.rows.insert(3, cells![800, 112.5])).xlsx(),
    )
    .says(&["Profile!A4", "repeats"]);
}

#[test]
fn totals_are_told_from_components_by_their_words_and_their_sums() {
    for label in ["Costo total", "Sub-total", ""] {
        assert_as_clean(
            &Book::clean()
                .with("Station costs", |sheet| sheet.rows.push(cells![label, 40_000, 500]))
                .xlsx(),
        )
        .says(&["Station costs!", "not read"]);
    }
    assert_as_clean(&Book::clean().put("Station costs", "A3", "Suma alzada montaje").xlsx());
    design(&Book::clean().put("Station costs", "A5", "Tipo de cambio").put(
        "Station costs",
        "B5",
        3750,
    ))
    .says(&["Warning", "Station costs!A5", "stands apart"]);
}

#[test]
fn a_value_in_the_wrong_cell_is_never_dropped() {
    let blank = || Book::clean().set("Max pressure", "");
    design(&blank().put("Settings", "A5", "Max pressure = 60 m"))
        .exits(1)
        .says(&["Settings!A5", "put its value in B5"]);
    design(&blank().put("Settings", "C5", "60 m")).exits(1).says(&["Settings!C5", "Move it to B5"]);
    design(&blank().put("Settings", "D5", 60)).exits(1).says(&["Settings!D5", "Move it to B5"]);
    design(&Book::clean().put("Settings", "F2", "Max velocity").put("Settings", "G2", 2))
        .exits(1)
        .says(&["Settings!F2", "outside the table"]);
}

#[test]
fn the_more_exact_of_two_columns_is_read() {
    let book = Book::clean()
        .put("Catalogue", "B1", "DI (mm)")
        .column("Catalogue", cells!["Diámetro (mm)", 160, 225, 280, 315]);
    assert_as_clean(
        &book
            .put("Profile", "B1", "Invert level")
            .column("Profile", cells!["Ground level", 102, 114, 133, 170, 152])
            .xlsx(),
    );
}

#[test]
fn settings_may_have_a_row_of_group_names_above_their_header() {
    for groups in [cells!["Values"], cells!["", "Values"]] {
        assert_as_clean(
            &Book::clean().with("Settings", |sheet| sheet.rows.insert(0, groups)).xlsx(),
        );
    }
}

#[test]
fn a_sheet_whose_only_setting_is_mistyped_is_reported() {
    let mut moved = Vec::new();
    let book = Book::clean()
        .with("Costs", |sheet| moved.extend(sheet.rows.splice(1.., [cells!["Valve cots", 5000]])))
        .with("Settings", |sheet| sheet.rows.extend(moved));
    design(&book).exits(1).says(&["Costs!A2", "Did you mean Valve cost?"]);
}
