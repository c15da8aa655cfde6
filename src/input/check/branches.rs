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

/// The two rows of a junction may differ by this much, in m.
const SAME_LEVEL: f64 = 0.011;

/// For each line, the row that it leaves. The main has none, and so has a branch whose junction is in error.
pub fn junctions(inputs: &Inputs, messages: &mut Messages) -> Vec<Option<usize>> {
    let (mut named, mut seen) = (HashMap::<String, Vec<usize>>::new(), HashMap::new());
    let mut junctions = Vec::new();
    let point_of = |row: usize| inputs.profile[row].text(Field::Point);
    let apart = |a: &Record, b: &Record| {
        a.number(Field::Elevation)
            .zip(b.number(Field::Elevation))
            .filter(|(a, b)| (a - b).abs() > SAME_LEVEL)
    };
    for rows in inputs.lines() {
        let first = &inputs.profile[rows.start];
        let line = quoted(first.text(Field::Line).unwrap_or_default());
        if let Some(row) = seen.insert(label_key(&line), first.row + 1) {
            messages.error(
                inputs.cell(Field::Line, first),
                text!(
                    "The line {line} also starts in row {row}. Keep the rows of each line together.",
                    "La línea {line} empieza también en la fila {row}. Mantenga juntas las filas de cada línea."
                ),
            );
        }
        let (cell, name) = (
            inputs.cell(Field::Point, first).or(inputs.cell(Field::Line, first)),
            quoted(point_of(rows.start).unwrap_or_default()),
        );
        let found = point_of(rows.start)
            .and_then(|name| named.get(&label_key(name)))
            .map_or(&[][..], Vec::as_slice);
        match *found {
            _ if rows.start == 0 => {}
            [] => messages.error(cell, text!(
                "The branch {line} starts at {name}, which is no point of an earlier line. In the column Point, name the point that it leaves.",
                "El ramal {line} empieza en {name}, que no es un punto de una línea anterior. En la columna Punto, nombre el punto del que sale."
            )),
            [only] => {
                if let Some((here, there)) = apart(first, &inputs.profile[only]).map(|(a, b)| (plain(a), plain(b))) {
                    let row = inputs.profile[only].row + 1;
                    messages.error(inputs.cell(Field::Elevation, first), text!(
                        "The junction {name} is at {here} m here and at {there} m in row {row}. Make them agree.",
                        "El empalme {name} está a {here} m aquí y a {there} m en la fila {row}. Haga que coincidan."
                    ));
                }
            }
            [a, b, ..] => {
                let (a, b) = (inputs.profile[a].row + 1, inputs.profile[b].row + 1);
                messages.error(cell, text!(
                    "The junction {name} names the points of rows {a} and {b}. Give each its own name.",
                    "El empalme {name} nombra los puntos de las filas {a} y {b}. Dé a cada uno un nombre propio."
                ));
            }
        }
        junctions.push(if let [only] = *found { Some(only) } else { None });
        for row in rows.clone().skip(usize::from(rows.start > 0)) {
            let Some(name) = point_of(row) else { continue };
            let (others, point) = (named.entry(label_key(name)).or_default(), &inputs.profile[row]);
            // Surveys number each line's points afresh, so a shared number alone is no loop.
            let ends_there = row + 1 == rows.end && name.parse::<f64>().is_err();
            let is_same = |&&other: &&usize| {
                other < rows.start && (ends_there || apart(point, &inputs.profile[other]).is_none())
            };
            if let Some(other) =
                others.iter().take(20).find(is_same).map(|&other| inputs.profile[other].row + 1)
            {
                let name = quoted(name);
                messages.error(inputs.cell(Field::Point, point), text!(
                    "{name} is also the point of row {other}, so this line would close a loop. Only branched schemes can be designed; if it is another point, rename it.",
                    "{name} es también el punto de la fila {other}, así que esta línea cerraría una malla. Solo se diseñan redes ramificadas; si es otro punto, renómbrelo."
                ));
            }
            others.push(row);
        }
    }
    junctions
}

impl Checker<'_> {
    /// Every line is joined to an earlier one, and has water in every section.
    pub fn tree(&mut self) {
        let (inputs, junctions) = (self.inputs, junctions(self.inputs, self.messages));
        let mut is_sound = junctions.iter().skip(1).all(Option::is_some);
        for rows in inputs.lines().into_iter().skip(1) {
            let (first, last) = (&inputs.profile[rows.start], &inputs.profile[rows.end - 1]);
            if first.number(Field::Offtake).is_some_and(|offtake| offtake != 0.0) {
                self.messages.error(inputs.cell(Field::Offtake, first), text!(
                    "A branch's first row takes no offtake. Give what the branch delivers on its last row, and any offtake at the junction on the junction's own.",
                    "La primera fila de un ramal no lleva extracción. Dé lo que entrega el ramal en su última fila, y la del empalme en la fila propia de este."
                ));
            }
            if last.number(Field::Offtake).is_none_or(|offtake| offtake <= 0.0)
                && !junctions.contains(&Some(rows.end - 1))
            {
                is_sound = false;
                let line = quoted(first.text(Field::Line).unwrap_or_default());
                self.messages.error(inputs.cell(Field::Offtake, last).or(inputs.cell(Field::Chainage, last)), text!(
                    "The branch {line} has no flow to its end. Give what it delivers as the Offtake of this, its last row.",
                    "El ramal {line} no lleva caudal hasta su final. Dé lo que entrega como Extracción de esta, su última fila."
                ));
            }
        }
        let Some(flow) =
            self.settings.si(Field::Flow).filter(|_| is_sound && inputs.profile.len() > 1)
        else {
            return;
        };
        if let Err(DryRow { row, arriving: flow }) =
            row_flows(flow, &build::points(inputs, &[]).into())
        {
            let (point, flow) = (&inputs.profile[row.index()], plain(flow));
            self.messages.error(inputs.cell(Field::Offtake, point), text!(
                "What leaves here leaves no water in the line: only {flow} m3/s arrives. Lower the offtakes, check their unit, or raise {name}.",
                "Lo que sale aquí deja la línea sin agua: solo llegan {flow} m3/s. Reduzca las extracciones, revise su unidad o aumente {name}.",
                name = inputs.mention(Field::Flow)
            ));
        }
    }
}
