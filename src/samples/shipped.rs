//! The files that follow from the code are current. `ADUCTA_UPDATE=1 cargo test shipped` writes them anew.

use super::catalogues::Starter;
use super::template::{
    self,
    Kind::{Gravity, Pumped},
};
use crate::input::fields::{Kind, Need, Part, Spec};
use crate::output;
use crate::text::Language;
use crate::text::figures::plain;
use std::io::{Cursor, Read};
use std::path::Path;

/// A workbook's parts, since compression may differ between machines.
fn parts(bytes: &[u8]) -> Vec<Vec<u8>> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return vec![String::from_utf8_lossy(bytes).replace("\r\n", "\n").into()];
    };
    let part = |index| {
        let mut content = Vec::new();
        archive.by_index(index).unwrap().read_to_end(&mut content).unwrap();
        content
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(part).collect()
}

fn assert_current(path: &str, bytes: &[u8]) {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("ADUCTA_UPDATE").is_some() {
        std::fs::write(&file, bytes).unwrap();
    }
    assert!(
        parts(&std::fs::read(&file).unwrap()) == parts(bytes),
        "{path} is out of date: run ADUCTA_UPDATE=1 cargo test shipped"
    );
}

#[test]
fn templates_are_current() {
    for language in [Language::English, Language::Spanish] {
        let starters = [
            (Pumped, None, ""),
            (Gravity, None, language.pick("-gravity", "-gravedad")),
            (Pumped, Some(Starter::Pe100), "-pe100"),
            (Pumped, Some(Starter::DuctileIron), language.pick("-ductile-iron", "-hierro-ductil")),
        ];
        for (kind, starter, suffix) in starters {
            let (inputs, remarks) = template::example(language, kind, starter);
            assert_current(
                &format!("templates/{}{suffix}.xlsx", language.pick("template", "plantilla")),
                &output::template(&inputs, &remarks).unwrap(),
            );
        }
    }
}

#[test]
fn examples_are_current() {
    for (name, inputs, remark) in super::examples::all() {
        assert_current(
            &format!("examples/{name}.xlsx"),
            &output::template(
                &inputs,
                &[Part::Settings, Part::Catalogue].map(|part| (part, remark.into())),
            )
            .unwrap(),
        );
    }
}

fn reference_row(spec: &Spec) -> String {
    let name = if spec.need == Need::Optional {
        spec.name.0.to_owned()
    } else {
        format!("**{}**", spec.name.0)
    };
    let values = match spec.kind {
        Kind::Text => "text".to_owned(),
        Kind::Choice(_) => spec.options(Language::English).join(", "),
        Kind::Number { least, most, .. } if most >= 1e6 && least >= 0.0 => {
            format!("{} or more {}", plain(least), spec.unit().0)
        }
        Kind::Number { least, most, .. } => {
            format!("{} to {} {}", plain(least), plain(most), spec.unit().0)
        }
    };
    let default = spec.shown_default(Language::English);
    let others: Vec<&str> = spec
        .also
        .0
        .split('|')
        .chain(spec.also.1.split('|'))
        .filter(|name| !name.is_empty())
        .collect();
    format!(
        "| {name} | {} | {} | {default} | {} | {} |\n",
        spec.name.1,
        values.trim_end(),
        spec.help.0,
        others.join(", ")
    )
}

#[test]
fn the_input_reference_is_current() {
    let mut page = String::from(
        "# Input reference\n\n<!-- Written from src/input/fields by `ADUCTA_UPDATE=1 cargo test shipped`. -->\n\n\
         Every input, by sheet. **Bold** ones are required. [Reading files](reading.md) says how they may be typed and laid out.\n",
    );
    let mut quantities = Vec::new();
    for part in Part::ALL {
        page += &format!(
            "\n## {} ({})\n\n| Name | Spanish | Values | If blank | Meaning | Other names |\n|---|---|---|---|---|---|\n",
            part.name().0,
            part.name().1
        );
        page.extend(part.fields().iter().map(reference_row));
        for spec in part.fields() {
            let quantity = spec.quantity().filter(|quantity| {
                quantity.known_units().contains(',') && !spec.unit().0.is_empty()
            });
            quantities.extend(
                quantity
                    .filter(|quantity| quantities.iter().all(|(known, _)| known != quantity))
                    .map(|quantity| (quantity, spec.name.0)),
            );
        }
    }
    page += "\n## Units\n\nA unit goes in the `Unit` cell, in a header's brackets, or after the number.\n\n| For inputs like | Units |\n|---|---|\n";
    page.extend(
        quantities
            .iter()
            .map(|(quantity, name)| format!("| {name} | {} |\n", quantity.known_units())),
    );
    assert_current("docs/inputs.md", page.as_bytes());
}
