//! From a label as typed to its field and unit.

use super::{Field, Kind, Part, Spec, Version};
use crate::input::parse::names;
use crate::text::Language;
use std::collections::HashMap;
use std::sync::LazyLock;

/// No field's label is longer than this many bytes; a longer text is a note.
const LONGEST_LABEL: usize = 80;

#[derive(Clone, Debug)]
pub struct Label {
    pub spec: &'static Spec,
    /// 0 for the field's own name, then its other names in their order.
    pub rank: usize,
    /// None for a name that both languages have.
    pub language: Option<Language>,
    /// As typed, or empty.
    pub unit: String,
}

impl Label {
    /// The size of its unit in the standard one, if that is a known unit of the field.
    pub fn factor(&self) -> Option<f64> {
        self.spec.quantity()?.factor(&self.unit)
    }
}

fn spellings(spec: &'static Spec) -> impl Iterator<Item = (&'static str, usize, Language)> {
    [Language::English, Language::Spanish].into_iter().flat_map(move |language| {
        let others = spec.also.get(language).split('|').filter(|name| !name.is_empty());
        [spec.name.get(language)]
            .into_iter()
            .chain(others)
            .enumerate()
            .map(move |(rank, name)| (name, rank, language))
    })
}

/// The unit of a name that carries one, unless the label states another.
fn implied_unit(name: &str) -> &'static str {
    match name {
        "Km" => "km",
        "PN" => "bar",
        _ => "",
    }
}

fn by_name(part: Part, name: &str) -> Option<Label> {
    static INDEX: LazyLock<[HashMap<String, Label>; Part::ALL.len()]> = LazyLock::new(|| {
        Part::ALL.map(|part| {
            let mut index: HashMap<String, Label> = HashMap::new();
            for spec in
                if part == Part::Costs { None } else { Some(part.accepts()) }.into_iter().flatten()
            {
                for (name, rank, language) in spellings(spec) {
                    let label = Label {
                        spec,
                        rank,
                        language: Some(language),
                        unit: implied_unit(name).into(),
                    };
                    index
                        .entry(names::key(name))
                        .and_modify(|known| known.language = None)
                        .or_insert(label);
                }
            }
            index
        })
    });
    INDEX[if part == Part::Costs { Part::Settings } else { part } as usize]
        .get(&names::key(name))
        .cloned()
}

/// A label without its brackets, and what they held.
fn split_brackets(label: &str) -> (String, Vec<&str>) {
    let mut pieces = label.split(['(', '[']);
    let mut name = pieces.next().unwrap_or_default().to_owned();
    let inside = pieces.map(|piece| {
        let (inside, after) = piece.split_once([')', ']']).unwrap_or((piece, ""));
        name.extend([" ", after]);
        inside.trim()
    });
    let inside = inside.collect();
    (name, inside)
}

/// The field that a label names. Its unit, if in brackets, may still be an unknown one.
pub fn identify(part: Part, label: &str) -> Option<Label> {
    if label.len() > LONGEST_LABEL {
        return None;
    }
    let is_unit = |label: &Label, unit: &str| {
        label.spec.quantity().is_some_and(|quantity| quantity.factor(unit).is_some())
    };
    let (name, brackets) = split_brackets(label);
    let mut brackets: Vec<&str> = brackets;
    brackets.retain(|inside| {
        !["optional", "opcional", "required", "obligatorio"].contains(&names::key(inside).as_str())
    });
    if let Some(found) =
        by_name(part, label).filter(|found| !brackets.iter().any(|unit| is_unit(found, unit)))
    {
        return Some(found);
    }
    if let Some(found) = by_name(part, &name) {
        let unit = brackets
            .iter()
            .find(|unit| is_unit(&found, unit))
            .or(brackets.last())
            .filter(|_| found.spec.quantity().is_some());
        return Some(Label { unit: unit.map_or(found.unit, |&unit| unit.to_owned()), ..found });
    }
    // A unit with no brackets: "Chainage km", "elevation_m", "Price/m", "Flow in L/s".
    label.match_indices([' ', '_', ',', '/', '\n']).find_map(|(at, separator)| {
        let found = by_name(part, &label[..at])?;
        let rest = label[at + 1..].trim().replace('_', "/");
        let units = [
            format!("{separator}{rest}"),
            rest.strip_prefix("in ").unwrap_or(&rest).to_owned(),
            format!("/{rest}"),
        ];
        let unit = units.into_iter().find(|unit| is_unit(&found, unit))?;
        Some(Label { unit, ..found })
    })
}

/// The names that one reading of a workbook knows.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The format version that the workbook states.
    pub stated: Option<f64>,
    /// The fields whose names are taken for the user's own.
    pub unknown: Vec<Field>,
}

impl Names {
    pub fn identify(&self, part: Part, label: &str) -> Option<Label> {
        identify(part, label).filter(|label| !self.unknown.contains(&label.spec.field))
    }

    /// The field that an unknown label was probably meant to be. Looser likenesses count only for a label with numbers.
    pub fn resemblance(&self, part: Part, label: &str, has_numbers: bool) -> Option<&'static Spec> {
        let mut versions: Vec<Version> = part.accepts().map(|spec| spec.since).collect();
        versions.sort();
        versions.dedup();
        versions.into_iter().find_map(|version| {
            resemblance(part, label, has_numbers, &|field| {
                field.spec().since == version && !self.unknown.contains(&field)
            })
        })
    }

    /// Whether the workbook may be older than a version, so that a name of that version may be the
    /// user's own.
    pub fn may_predate(&self, version: Version) -> bool {
        version > Version::V1 && self.stated.is_none_or(|stated| stated < version.number())
    }
}

fn resemblance(
    part: Part,
    label: &str,
    has_numbers: bool,
    counts: &dyn Fn(Field) -> bool,
) -> Option<&'static Spec> {
    let name = split_brackets(label).0;
    let candidates = || {
        part.accepts()
            .filter(|spec| label.len() <= LONGEST_LABEL && counts(spec.field))
            .flat_map(|spec| spellings(spec).map(move |name| (spec, name)))
    };
    let mistyped = candidates()
        .filter_map(|(spec, (known, ..))| Some((names::slips(&name, known)?, spec)))
        .min_by_key(|found| found.0);
    let reworded = || {
        let numeric = candidates().filter(|(spec, (known, ..))| {
            has_numbers && matches!(spec.kind, Kind::Number(..)) && known.len() > 3
        });
        numeric
            .filter(|(_, (known, ..))| names::overlaps(&name, known))
            .max_by_key(|(_, (known, ..))| known.len())
            .map(|found| found.0)
    };
    mistyped.map(|found| found.1).or_else(reworded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_and_header_names_its_own_field() {
        for part in Part::ALL {
            for spec in part.fields() {
                assert_eq!(spec.field.spec().name, spec.name);
                let headers =
                    [Language::English, Language::Spanish].map(|language| spec.header(language));
                for name in
                    spellings(spec).map(|name| name.0).chain(headers.iter().map(String::as_str))
                {
                    let found = identify(part, name).unwrap_or_else(|| panic!("{name} is unknown"));
                    assert_eq!(found.spec.field, spec.field, "{name}");
                    assert!(
                        spec.quantity().is_none_or(|quantity| quantity.factor(&found.unit)
                            == quantity.factor(implied_unit(name))),
                        "{name}"
                    );
                }
            }
        }
    }

    #[test]
    fn units_are_found_with_or_without_brackets() {
        for (label, factor) in [
            ("Chainage [km]", 1000.0),
            ("distance_km", 1000.0),
            ("Progresiva en km", 1000.0),
            ("Distance in ft", 0.3048),
        ] {
            let found = identify(Part::Profile, label).unwrap();
            assert_eq!(
                (found.spec.field, found.spec.quantity().unwrap().factor(&found.unit)),
                (Field::Chainage, Some(factor))
            );
        }
    }
}
