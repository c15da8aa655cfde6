//! Numbers as the report and the drawing print them, with the decimal mark that the user asks for.

use super::context::Context;
use super::listing::{Datum, Show};
use crate::input::fields::Field;
use crate::input::fields::choices::DecimalMark;
use crate::text::figures::{chainage, grouped, plain};

/// Digits on both sides of a point or a comma.
fn has_mark(text: &str) -> bool {
    text.as_bytes().windows(3).any(|three| {
        three[0].is_ascii_digit() && matches!(three[1], b'.' | b',') && three[2].is_ascii_digit()
    })
}

/// The user's own texts that look as if they held a number, longest first; none if the mark stays a point.
pub fn own_texts(inputs: &crate::input::inputs::Inputs) -> Option<Vec<String>> {
    let records = [&inputs.settings]
        .into_iter()
        .chain([&inputs.catalogue, &inputs.components, &inputs.pumps].into_iter().flatten());
    let of_lines = inputs.profile.iter().filter_map(|row| row.text(Field::Line));
    let texts = records
        .flat_map(|record| record.values().filter_map(|entry| record.text(entry.0)))
        .chain(of_lines);
    let mut own: Vec<String> = texts
        .chain([env!("CARGO_PKG_VERSION")])
        .filter(|text| has_mark(text))
        .map(str::to_owned)
        .collect();
    own.sort_by_key(|text| std::cmp::Reverse(text.len()));
    own.dedup();
    (inputs.settings.choice::<DecimalMark>() == DecimalMark::Comma).then_some(own)
}

impl Context<'_> {
    /// A text with the chosen mark in its numbers. The user's own words in it stay as they are.
    pub fn marked(&self, text: &str) -> String {
        let Some(own) = self.own_texts.as_ref().filter(|_| has_mark(text)) else {
            return text.to_owned();
        };
        let (mut marked, mut rest) = (String::new(), text);
        while let Some(letter) = rest.chars().next() {
            let (kept, after) =
                (own.iter().find(|own| rest.starts_with(*own)), &rest[letter.len_utf8()..]);
            let is_inside = marked.ends_with(|c: char| c.is_ascii_digit())
                && after.starts_with(|c: char| c.is_ascii_digit());
            match (kept, letter) {
                (Some(kept), _) => marked += kept,
                (None, '.') if is_inside => marked.push(','),
                (None, ',') if is_inside => marked.push('\u{a0}'),
                _ => marked.push(letter),
            }
            rest = kept.map_or(after, |kept| &rest[kept.len()..]);
        }
        marked
    }

    pub fn shown(&self, value: f64, show: Show) -> String {
        let fixed = |value: f64, decimals: usize| {
            let text = format!("{:.decimals$}", value.abs());
            let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
            let sign = if value < 0.0 && text.contains(|c: char| ('1'..='9').contains(&c)) {
                "-"
            } else {
                ""
            };
            format!("{sign}{}{fraction}", grouped(whole.parse().unwrap_or_default(), self.language))
        };
        let text = match show {
            Show::Text => plain(value),
            Show::Decimals(decimals) => fixed(value, decimals),
            Show::Percent(decimals) => fixed(100.0 * value, decimals),
            Show::Chainage(decimals) => chainage(if decimals == 0 { value.round() } else { value }),
        };
        if self.own_texts.is_some() { text.replace(',', "\u{a0}").replace('.', ",") } else { text }
    }

    pub fn cell(&self, datum: &Datum, show: Show) -> String {
        match datum {
            Datum::Text(text) => self.marked(text),
            other => other.value().map(|value| self.shown(value, show)).unwrap_or_default(),
        }
    }
}
