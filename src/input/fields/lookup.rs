//! From a label as typed to its field and unit.

use super::{Field, Part, Spec, Version};
use crate::input::parse::names;
use crate::text::Language;
use std::collections::HashMap;
use std::sync::LazyLock;

/// No field's label is longer than this many bytes; a longer text is a note.
const LONGEST_LABEL: usize = 80;
/// A name of fewer letters than this would be found inside too many other labels.
const SHORTEST_REWORDED: usize = 4;
/// What people put in brackets after a name, and is not its unit.
const REMARKS: [&str; 4] = ["optional", "opcional", "required", "obligatorio"];

/// What a header, or the name of a setting, was found to say.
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
    pub fn field(&self) -> Field {
        self.spec.field
    }

    /// The size of its unit in the standard one, if that is a known unit of the field.
    pub fn factor(&self) -> Option<f64> {
        self.spec.quantity()?.factor(&self.unit)
    }

    fn knows_unit(&self, unit: &str) -> bool {
        self.spec.quantity().is_some_and(|quantity| quantity.factor(unit).is_some())
    }
}

/// One of a field's names.
struct Spelling {
    name: &'static str,
    rank: usize,
    language: Language,
}

fn spellings(spec: &Spec) -> Vec<Spelling> {
    let mut all = Vec::new();
    for language in Language::ALL {
        all.push(Spelling { name: spec.name.get(language), rank: 0, language });
        let others = spec.also.get(language).split('|').filter(|name| !name.is_empty());
        for (rank, name) in (1..).zip(others) {
            all.push(Spelling { name, rank, language });
        }
    }
    all
}

/// The unit of a name that carries one, unless the label states another.
fn implied_unit(name: &str) -> &'static str {
    match name {
        "Km" => "km",
        "PN" => "bar",
        _ => "",
    }
}

/// The labels that may stand on a sheet, by the key of each name.
fn index(part: Part) -> HashMap<String, Label> {
    let mut index: HashMap<String, Label> = HashMap::new();
    for spec in part.accepts() {
        for Spelling { name, rank, language } in spellings(spec) {
            let label =
                Label { spec, rank, language: Some(language), unit: implied_unit(name).into() };
            index
                .entry(names::key(name))
                .and_modify(|known| known.language = None)
                .or_insert(label);
        }
    }
    index
}

fn by_name(part: Part, name: &str) -> Option<Label> {
    static INDEXES: LazyLock<[HashMap<String, Label>; Part::ALL.len()]> =
        LazyLock::new(|| Part::ALL.map(index));
    INDEXES[part as usize].get(&names::key(name)).cloned()
}

/// A label without its brackets, and what each pair of them held.
fn split_brackets(label: &str) -> (String, Vec<&str>) {
    let mut pieces = label.split(['(', '[']);
    let mut name = pieces.next().unwrap_or_default().to_owned();
    let mut bracketed = Vec::new();
    for piece in pieces {
        let (inside, after) = piece.split_once([')', ']']).unwrap_or((piece, ""));
        name.push(' ');
        name.push_str(after);
        bracketed.push(inside.trim());
    }
    (name, bracketed)
}

/// The field that a label names. Its unit, if in brackets, may still be an unknown one.
pub fn identify(part: Part, label: &str) -> Option<Label> {
    if label.len() > LONGEST_LABEL {
        return None;
    }
    let (name, mut bracketed) = split_brackets(label);
    bracketed.retain(|inside| !REMARKS.contains(&names::key(inside).as_str()));

    // The brackets may be part of the name, as in "Pressure (max)".
    if let Some(found) = by_name(part, label)
        && !bracketed.iter().any(|unit| found.knows_unit(unit))
    {
        return Some(found);
    }
    let Some(mut found) = by_name(part, &name) else { return with_bare_unit(part, label) };
    // An unknown unit is kept, so that the reader reports it.
    let unit = bracketed.iter().find(|unit| found.knows_unit(unit)).or(bracketed.last());
    if let Some(unit) = unit
        && found.spec.quantity().is_some()
    {
        found.unit = unit.to_string();
    }
    Some(found)
}

/// A name with a unit and no brackets: "Chainage km", "elevation_m", "Price/m", "Flow in L/s".
fn with_bare_unit(part: Part, label: &str) -> Option<Label> {
    for (at, separator) in label.match_indices([' ', '_', ',', '/', '\n']) {
        let Some(found) = by_name(part, &label[..at]) else { continue };
        let rest = label[at + 1..].trim().replace('_', "/");
        let readings = [
            format!("{separator}{rest}"),
            rest.strip_prefix("in ").unwrap_or(&rest).to_owned(),
            format!("/{rest}"),
        ];
        if let Some(unit) = readings.into_iter().find(|unit| found.knows_unit(unit)) {
            return Some(Label { unit, ..found });
        }
    }
    None
}

/// The names that one reading of a workbook knows.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The format version that the workbook states.
    pub stated: Option<f64>,
    /// The fields whose names are taken for the user's own.
    pub left_out: Vec<Field>,
}

impl Names {
    pub fn knows(&self, field: Field) -> bool {
        !self.left_out.contains(&field) && !self.is_too_new(field)
    }

    /// Whether the workbook states a version older than the field's, so that it is not read. The
    /// names of version 2 were released as counting in any workbook, and so they still do.
    pub fn is_too_new(&self, field: Field) -> bool {
        field.spec().since > Version::V2 && self.predates(field)
    }

    /// Whether the workbook states a version older than the field's.
    pub fn predates(&self, field: Field) -> bool {
        self.stated.is_some_and(|stated| stated < field.spec().since.number())
    }

    pub fn identify(&self, part: Part, label: &str) -> Option<Label> {
        identify(part, label).filter(|label| self.knows(label.field()))
    }

    /// Whether the workbook may be older than a version, so that a name of that version may be the
    /// user's own.
    pub fn may_predate(&self, version: Version) -> bool {
        version > Version::V1 && self.stated.is_none_or(|stated| stated < version.number())
    }

    /// The field that an unknown label was probably meant to be. A rewording counts only for a
    /// label that has numbers beside it.
    ///
    /// Older versions are tried first, so that a new name never changes what a slip is taken for.
    pub fn resemblance(&self, part: Part, label: &str, has_numbers: bool) -> Option<&'static Spec> {
        if label.len() > LONGEST_LABEL {
            return None;
        }
        let (name, _) = split_brackets(label);
        let mut known: Vec<&Spec> = part.accepts().filter(|spec| self.knows(spec.field)).collect();
        known.sort_by_key(|spec| spec.since);
        for of_one_version in known.chunk_by(|a, b| a.since == b.since) {
            if let Some(spec) = mistyped(&name, of_one_version) {
                return Some(spec);
            }
            if has_numbers && let Some(spec) = reworded(&name, of_one_version) {
                return Some(spec);
            }
        }
        None
    }
}

/// The first field that the fewest slips of the hand would turn into the typed name.
fn mistyped(typed: &str, specs: &[&'static Spec]) -> Option<&'static Spec> {
    let mut best = None;
    let mut fewest = usize::MAX;
    for &spec in specs {
        for spelling in spellings(spec) {
            if let Some(slips) = names::slips(typed, spelling.name)
                && slips < fewest
            {
                best = Some(spec);
                fewest = slips;
            }
        }
    }
    best
}

/// Of the fields that take a number, the last with the longest name that the typed one overlaps.
fn reworded(typed: &str, specs: &[&'static Spec]) -> Option<&'static Spec> {
    let mut best = None;
    let mut longest = SHORTEST_REWORDED;
    for &spec in specs.iter().filter(|spec| spec.quantity().is_some()) {
        for Spelling { name, .. } in spellings(spec) {
            if name.len() >= longest && names::overlaps(typed, name) {
                best = Some(spec);
                longest = name.len();
            }
        }
    }
    best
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
                for name in spellings(spec)
                    .iter()
                    .map(|spelling| spelling.name)
                    .chain(headers.iter().map(String::as_str))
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
