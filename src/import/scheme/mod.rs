//! A network of nodes and links as the lines of a profile.

pub mod epanet;
pub mod jaltantra;

use super::{Imported, Outcome, point, within_limit};
use crate::input::fields::Field;
use crate::input::inputs::{Record, Value};
use crate::input::message::quoted;
use crate::model::{Place, Site};
use crate::text::{Text, Words, text};
use std::collections::VecDeque;

#[derive(Clone, Debug, Default)]
struct Node {
    name: String,
    elevation: f64,
    demand: f64,
    min_pressure: Option<f64>,
    place: Option<Place>,
    /// Whether the water that passes it meets the air.
    is_tank: bool,
}

#[derive(Clone, Debug, Default)]
struct Link {
    name: String,
    ends: [usize; 2],
    /// A pump or a valve has none.
    length: f64,
    is_pump: bool,
    /// What the row from which it starts says of it.
    cells: Record,
}

#[derive(Default)]
struct Network {
    nodes: Vec<Node>,
    links: Vec<Link>,
    source: usize,
    /// Whether no station or tank may be added to those that it has.
    has_only_its_devices: bool,
}

/// A pipe, directed away from the source.
struct Reach {
    link: usize,
    to: usize,
    is_pumped: bool,
}

const YES: Value = Value::YES;

fn names<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let all: Vec<String> = names.map(|name| quoted(name)).collect();
    let more = if all.len() > 12 { format!(" … (+{})", all.len() - 12) } else { String::new() };
    all[..all.len().min(12)].join(", ") + &more
}

/// Lists something that was not carried over, unless there is none of it.
fn left_out(imported: &mut Imported, what: Words, list: String) {
    if !list.is_empty() {
        imported.messages.warning(
            None,
            text!(
                "Not carried over: {what}: {list}.",
                "No se trasladó: {what}: {list}.",
                what = what
            ),
        );
    }
}

impl Network {
    /// The pipes that leave each node, with the nodes in an order that goes downstream. The two ends of a pump or a valve
    /// become one node.
    fn directed(
        &mut self,
        format: &str,
        imported: &mut Imported,
    ) -> Outcome<(Vec<Vec<Reach>>, Vec<usize>)> {
        let mut touching = vec![Vec::new(); self.nodes.len()];
        self.links
            .iter()
            .enumerate()
            .for_each(|(index, link)| link.ends.iter().for_each(|&end| touching[end].push(index)));
        let (mut is_used, mut is_reached, mut loops) =
            (vec![false; self.links.len()], vec![false; self.nodes.len()], Vec::new());
        let (mut leaving, mut order) =
            (Vec::from_iter(self.nodes.iter().map(|_| Vec::new())), vec![self.source]);
        let mut waiting = VecDeque::from([(self.source, self.source, false)]);
        is_reached[self.source] = true;
        while let Some((node, stands_at, is_pumped)) = waiting.pop_front() {
            for &index in &touching[node] {
                let link = &self.links[index];
                let to = link.ends[usize::from(link.ends[0] == node)];
                if std::mem::replace(&mut is_used[index], true) {
                    continue;
                } else if std::mem::replace(&mut is_reached[to], true) {
                    loops.push(link.name.clone());
                } else if link.length > 0.0 {
                    leaving[stands_at].push(Reach { link: index, to, is_pumped });
                    order.push(to);
                    waiting.push_back((to, to, false));
                } else {
                    let beyond = self.nodes[to].clone();
                    let here = &mut self.nodes[stands_at];
                    (here.demand, here.is_tank) =
                        (here.demand + beyond.demand, here.is_tank || beyond.is_tank);
                    here.elevation =
                        if stands_at == self.source { beyond.elevation } else { here.elevation };
                    waiting.push_back((to, stands_at, is_pumped || link.is_pump));
                }
            }
        }
        if !loops.is_empty() {
            let list = names(loops.iter());
            return Err(text!(
                "This {format} file has loops, closed by the links {list}. Only branched schemes can be designed: close or delete a link of each loop.",
                "Este archivo {format} tiene mallas, cerradas por los tramos {list}. Solo se diseñan redes ramificadas: cierre o borre un tramo de cada malla."
            ).into());
        }
        let unreached =
            self.nodes.iter().zip(is_reached).filter(|node| !node.1).map(|node| &node.0.name);
        left_out(
            imported,
            Words("nodes that the source does not reach", "nudos a los que no llega la fuente"),
            names(unreached),
        );
        Ok((leaving, order))
    }

    /// Fills in the profile and the flow. Each line goes on along the pipe of the greatest flow.
    fn lay_out(mut self, format: &str, imported: &mut Imported) -> Outcome<()> {
        within_limit(self.nodes.len() + self.links.len())?;
        let (mut leaving, order) = self.directed(format, imported)?;
        let (mut flows, mut lengths) = (
            Vec::from_iter(self.nodes.iter().map(|node| node.demand)),
            vec![0.0_f64; self.nodes.len()],
        );
        for &node in order.iter().rev() {
            let weight = |reach: &Reach| {
                (flows[reach.to], self.links[reach.link].length + lengths[reach.to])
            };
            leaving[node].sort_by(|a, b| {
                weight(b).0.total_cmp(&weight(a).0).then(weight(b).1.total_cmp(&weight(a).1))
            });
            lengths[node] = leaving[node].first().map_or(0.0, |reach| weight(reach).1);
            flows[node] += leaving[node].iter().map(|reach| flows[reach.to]).sum::<f64>();
        }
        let (total, mut dry) = (flows[self.source], Vec::new());
        for (node, reaches) in leaving.iter_mut().enumerate() {
            let kept = if total > 0.0 {
                reaches.iter().filter(|reach| flows[reach.to] > 0.0).count()
            } else {
                reaches.len().min(1)
            };
            dry.extend(
                reaches
                    .drain(kept..)
                    .filter(|_| flows[node] > 0.0 || total <= 0.0)
                    .map(|reach| &self.links[reach.link].name),
            );
        }
        left_out(
            imported,
            Words(
                "pipes that lead to no demand, from",
                "tuberías que no llevan a ninguna demanda, desde",
            ),
            names(dry.into_iter()),
        );
        if total > 0.0 {
            imported.inputs.settings.set(Field::Flow, Value::Number((total * 1e12).round() / 1e12));
        } else {
            imported.messages.warning(
                None,
                text!(
                    "The file has no demands. Fill in Flow.",
                    "El archivo no tiene demandas. Rellene el Caudal."
                ),
            );
        }

        let (profile, mut starts, mut count) = (
            &mut imported.inputs.profile,
            VecDeque::from_iter(leaving[self.source].iter().map(|reach| (self.source, reach))),
            0,
        );
        while let Some((junction, first)) = starts.pop_front() {
            let (mut node, mut reach, mut chainage) = (junction, Some(first), 0.0);
            loop {
                let is_own = (node != junction || count == 0) && (count > 0 || reach.is_some());
                let mut row = self.row(node, chainage, reach, is_own);
                if node == junction
                    && (count > 0 || leaving.iter().any(|reaches| reaches.len() > 1))
                {
                    row.set(
                        Field::Line,
                        Value::Text(if count == 0 {
                            "Main".into()
                        } else {
                            format!("Branch {count}")
                        }),
                    );
                }
                profile.push(row);
                let Some(passed) = reach else { break };
                (node, chainage) = (passed.to, chainage + self.links[passed.link].length);
                reach = leaving[node].first();
                starts.extend(leaving[node].iter().skip(1).map(|other| (node, other)));
            }
            count += 1;
        }
        Ok(())
    }

    /// With `is_own`, the node's demand is this row's offtake.
    fn row(&self, index: usize, chainage: f64, leaving: Option<&Reach>, is_own: bool) -> Record {
        let node = &self.nodes[index];
        let (x, y) = if node.place.is_some_and(|place| place.in_degrees) {
            (Field::Longitude, Field::Latitude)
        } else {
            (Field::Easting, Field::Northing)
        };
        let mut row = point([
            (Field::Chainage, Some(chainage)),
            (Field::Elevation, Some(node.elevation)),
            (Field::Offtake, (is_own && node.demand != 0.0).then_some(node.demand)),
            (Field::RowMinPressure, node.min_pressure),
            (x, node.place.map(|place| place.x)),
            (y, node.place.map(|place| place.y)),
        ]);
        row.set(Field::Point, Value::Text(node.name.clone()));
        if let Some(reach) = leaving {
            self.links[reach.link]
                .cells
                .values()
                .for_each(|(field, value)| row.set(*field, value.clone()));
            let site = if reach.is_pumped {
                Some(Site::StationRequired)
            } else {
                (node.is_tank && index != self.source).then_some(Site::TankRequired)
            };
            let site = site.or(self.has_only_its_devices.then_some(Site::Barred));
            site.into_iter().for_each(|site| row.choose(site));
        }
        row
    }
}

fn unknown_node(format: &str, row: usize, name: &str) -> Text {
    let name = quoted(name);
    text!(
        "In row {row} of this {format} file, the node {name} is not listed. Add it or correct the name.",
        "En la fila {row} de este archivo {format}, el nudo {name} no figura. Añádalo o corrija el nombre."
    )
}
