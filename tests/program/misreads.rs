//! Input that could be read in two ways, or that a file format hides.

use crate::book::{Book, Cell, cells};
use crate::other_formats::{edit_part, ods};
use crate::run::{assert_as_clean, assert_near, design, design_bytes};

#[test]
fn a_diameter_beside_a_wall_is_not_taken_for_the_bore() {
    let book = Book::clean()
        .put("Catalogue", "B1", "Diameter (mm)")
        .column("Catalogue", cells!["Wall (mm)", 9, 12, 15, 18]);
    design(&book).exits(1).says(&["\"Wall (mm)\"", "\"Diameter (mm)\""]);
    let outside = cells!["Outside diameter (mm)", 168, 224, 280, 336];
    assert_as_clean(&book.with("Catalogue", |sheet| _ = sheet.fill(1, outside)).xlsx());
}

#[test]
fn a_hidden_sheet_gives_way_to_a_visible_one_and_is_read_only_with_a_warning() {
    let hiding = |book: Book, name: &str| {
        let mut workbook = book.workbook();
        workbook.worksheet_from_name(name).unwrap().set_hidden(true);
        workbook.save_to_buffer().unwrap()
    };
    let two = Book::clean().with("Profile", |sheet| sheet.name = "Route 2024".into());
    assert_as_clean(&hiding(
        two.sheet("Route 2019", "Chainage|Elevation\n0|100\n900|110"),
        "Route 2019",
    ));
    assert_as_clean(&hiding(Book::clean(), "Profile")).says(&["Warning", "hidden"]);
    let mut workbook = Book::clean().workbook();
    workbook.worksheet_from_name("Profile").unwrap().set_column_hidden(1).unwrap();
    assert_as_clean(&workbook.save_to_buffer().unwrap()).says(&["Warning", "Profile!B1", "hidden"]);
}

#[test]
fn the_words_of_a_text_box_are_not_a_cell() {
    let frame = "<table:table-cell><draw:frame><draw:text-box><text:p>0.01</text:p></draw:text-box></draw:frame></table:table-cell>";
    let book = ods(&Book::clean().column("Profile", cells!["Offtake (m3/s)", "", 0.0123]));
    assert_as_clean(&edit_part(&book, "content.xml", |xml| {
        let at = xml.find("0.0123").unwrap();
        let start = xml[..at].rfind("<table:table-cell").unwrap();
        let rest = &xml[at..];
        format!("{}{frame}{}", &xml[..start], &rest[rest.find("</table:table-row>").unwrap()..])
    }));
}

#[test]
fn a_tick_in_the_number_format_means_feet() {
    let in_feet = Book::clean()
        .put("Settings", "B3", Cell::Shown(60.0 / 0.3048, "0.0\\'"))
        .put("Settings", "C3", "");
    assert_as_clean(&in_feet.xlsx());
}

#[test]
fn units_as_they_are_spelled_on_site() {
    let spelled = Book::clean()
        .set("Flow", 4320)
        .put("Settings", "C2", "KLD")
        .set("Pumping hours", 12)
        .put("Costs", "C5", "hrs/día");
    assert_as_clean(&spelled.xlsx());
    let with_bore = |bore: Cell| {
        let book = Book::gravity(&[(0, 150), (1000, 100)])
            .set("Flow", 0.002)
            .put("Catalogue", "B1", "Inner diameter")
            .put("Catalogue", "B2", bore);
        design_bytes(&book.xlsx(), &[]).number("/sections/0/head_out")
    };
    assert_near(with_bore("2 1/2\"".into()), with_bore(63.5.into()), 1e-9);
}
