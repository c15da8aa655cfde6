//! Checks of the lines that make a tree.

use super::Checker;
use crate::input::build;
use crate::input::fields::Field;
use crate::input::inputs::{Inputs, Record};
use crate::input::message::{Messages, quoted};
use crate::input::parse::names::label_key;
use crate::model::{DryRow, row_flows};
use crate::text::figures::plain;
use crate::text::text;
use std::collections::HashMap;
use std::ops::Range;

/// The two rows of a junction may differ by a centimetre of rounding. This is a little more, in m.
const SAME_LEVEL: f64 = 0.011;
/// A point is compared with this many others of its name, which bounds the work where all share
/// one.
const MOST_NAMESAKES: usize = 20;

/// For each line, the index of the row that it leaves. The main has none, and nor has a branch
/// whose junction is in error.
pub fn junctions(inputs: &Inputs, messages: &mut Messages) -> Vec<Option<usize>> {
    let mut joiner =
        Joiner { inputs, messages, line_starts: HashMap::new(), rows_by_name: HashMap::new() };
    let mut junctions = Vec::new();
    for line in inputs.lines() {
        let first = &inputs.profile[line.start];
        joiner.check_line_is_new(first);
        junctions.push(if line.start == 0 { None } else { joiner.junction(first) });
        joiner.add_points(line);
    }
    junctions
}

/// Joins each line to those above it.
struct Joiner<'a> {
    inputs: &'a Inputs,
    messages: &'a mut Messages,
    /// The number of the sheet's row where each line starts, by the key of its name.
    line_starts: HashMap<String, u32>,
    /// The indexes of the rows that have each point's name, by its key.
    rows_by_name: HashMap<String, Vec<usize>>,
}

impl Joiner<'_> {
    fn check_line_is_new(&mut self, first: &Record) {
        let line = line_name(first);
        if let Some(row) = self.line_starts.insert(label_key(&line), first.row_number()) {
            let problem = text!(
                "The line {line} also starts in row {row}. Keep the rows of each line together.",
                "La línea {line} empieza también en la fila {row}. Mantenga juntas las filas de \
                 cada línea."
            );
            self.messages.error(self.inputs.cell(Field::Line, first), problem);
        }
    }

    /// The one earlier row that has the name on a branch's first row.
    fn junction(&mut self, first: &Record) -> Option<usize> {
        let inputs = self.inputs;
        let typed = first.text(Field::Point);
        let namesakes = typed.and_then(|name| self.rows_by_name.get(&label_key(name)));
        let name = quoted(typed.unwrap_or_default());
        let problem = match namesakes.map(Vec::as_slice).unwrap_or_default() {
            &[only] => {
                self.check_same_level(first, &inputs.profile[only], &name);
                return Some(only);
            }
            &[a, b, ..] => {
                let a = inputs.profile[a].row_number();
                let b = inputs.profile[b].row_number();
                text!(
                    "The junction {name} names the points of rows {a} and {b}. Give each its own \
                     name.",
                    "El empalme {name} nombra los puntos de las filas {a} y {b}. Dé a cada uno \
                     un nombre propio."
                )
            }
            [] => {
                let line = line_name(first);
                text!(
                    "The branch {line} starts at {name}, which is no point of an earlier line. \
                     In the column Point, name the point that it leaves.",
                    "El ramal {line} empieza en {name}, que no es un punto de una línea \
                     anterior. En la columna Punto, nombre el punto del que sale."
                )
            }
        };
        let cell = inputs.cell(Field::Point, first).or(inputs.cell(Field::Line, first));
        self.messages.error(cell, problem);
        None
    }

    fn check_same_level(&mut self, first: &Record, junction: &Record, name: &str) {
        if let Some((here, there)) = differing_levels(first, junction) {
            let here = plain(here);
            let there = plain(there);
            let row = junction.row_number();
            let problem = text!(
                "The junction {name} is at {here} m here and at {there} m in row {row}. Make \
                 them agree.",
                "El empalme {name} está a {here} m aquí y a {there} m en la fila {row}. Haga que \
                 coincidan."
            );
            self.messages.error(self.inputs.cell(Field::Elevation, first), problem);
        }
    }

    /// Notes the names of a line's points, and reports any that is a point of an earlier line.
    fn add_points(&mut self, line: Range<usize>) {
        let profile = &self.inputs.profile;
        // A branch's first row is its junction, and not a point of its own.
        let first_own = if line.start == 0 { 0 } else { line.start + 1 };
        for index in first_own..line.end {
            let row = &profile[index];
            let Some(name) = row.text(Field::Point) else { continue };
            // Surveys number each line's points afresh, so a shared name makes a loop only at the
            // same level, or where a line ends at a name that is not a number.
            let ends_at_name = index + 1 == line.end && name.parse::<f64>().is_err();
            let is_same_point = |&&other: &&usize| {
                other < line.start
                    && (ends_at_name || differing_levels(row, &profile[other]).is_none())
            };
            let namesakes = self.rows_by_name.entry(label_key(name)).or_default();
            if let Some(&other) = namesakes.iter().take(MOST_NAMESAKES).find(is_same_point) {
                let name = quoted(name);
                let other = profile[other].row_number();
                let problem = text!(
                    "{name} is also the point of row {other}, so this line would close a loop. \
                     Only branched schemes can be designed; if it is another point, rename it.",
                    "{name} es también el punto de la fila {other}, así que esta línea cerraría \
                     una malla. Solo se diseñan redes ramificadas; si es otro punto, renómbrelo."
                );
                self.messages.error(self.inputs.cell(Field::Point, row), problem);
            }
            namesakes.push(index);
        }
    }
}

/// In quotes, for a message.
fn line_name(first: &Record) -> String {
    quoted(first.text(Field::Line).unwrap_or_default())
}

/// The elevations of two rows, if both are known and they are not the same.
fn differing_levels(a: &Record, b: &Record) -> Option<(f64, f64)> {
    let a = a.number(Field::Elevation)?;
    let b = b.number(Field::Elevation)?;
    ((a - b).abs() > SAME_LEVEL).then_some((a, b))
}

impl Checker<'_> {
    /// Every line is joined to an earlier one, and has water in every section.
    pub fn tree(&mut self) {
        let inputs = self.inputs;
        let junctions = junctions(inputs, self.messages);
        let mut is_sound = junctions.iter().skip(1).all(Option::is_some);
        for branch in inputs.lines().into_iter().skip(1) {
            let first = &inputs.profile[branch.start];
            if first.number(Field::Offtake).is_some_and(|offtake| offtake != 0.0) {
                let problem = text!(
                    "A branch's first row takes no offtake. Give what the branch delivers on its \
                     last row, and any offtake at the junction on the junction's own.",
                    "La primera fila de un ramal no lleva extracción. Dé lo que entrega el ramal \
                     en su última fila, y la del empalme en la fila propia de este."
                );
                self.error_in(first, Field::Offtake, problem);
            }
            let last = &inputs.profile[branch.end - 1];
            let delivers = last.number(Field::Offtake).is_some_and(|offtake| offtake > 0.0);
            let feeds_a_branch = junctions.contains(&Some(branch.end - 1));
            if !delivers && !feeds_a_branch {
                is_sound = false;
                let line = line_name(first);
                let problem = text!(
                    "The branch {line} has no flow to its end. Give what it delivers as the \
                     Offtake of this, its last row.",
                    "El ramal {line} no lleva caudal hasta su final. Dé lo que entrega como \
                     Extracción de esta, su última fila."
                );
                self.messages
                    .error(self.first_cell(last, &[Field::Offtake, Field::Chainage]), problem);
            }
        }
        if is_sound && inputs.profile.len() > 1 {
            self.water_in_every_section();
        }
    }

    fn water_in_every_section(&mut self) {
        let inputs = self.inputs;
        let Some(flow) = self.settings.si(Field::Flow) else { return };
        let points = build::points(inputs, &[]);
        if let Err(DryRow { row, arriving }) = row_flows(flow, &points.into()) {
            let flow = plain(arriving);
            let problem = text!(
                "What leaves here leaves no water in the line: only {flow} m3/s arrives. Lower \
                 the offtakes, check their unit, or raise {name}.",
                "Lo que sale aquí deja la línea sin agua: solo llegan {flow} m3/s. Reduzca las \
                 extracciones, revise su unidad o aumente {name}.",
                name = inputs.mention(Field::Flow)
            );
            self.error_in(&inputs.profile[row.index()], Field::Offtake, problem);
        }
    }
}
