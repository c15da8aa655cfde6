//! An EPANET model with one source and no loops. Its pipes become existing ones.

use super::{Link, Network, Node, YES, left_out, names, unknown_node};
use crate::hydraulics::EPANET_VISCOSITY;
use crate::hydraulics::Formula;
use crate::import::{Imported, Outcome, finite, point};
use crate::input::fields::Field;
use crate::input::inputs::{Record, Value};
use crate::input::parse::unit::Quantity;
use crate::model::Place;
use crate::text::figures::plain;
use crate::text::{Words, text};
use std::collections::{BTreeMap, HashMap};

const FORMAT: &str = "EPANET .inp";

pub fn is_model(text: &str) -> bool {
    text.lines().any(|line| {
        ["[JUNCTIONS]", "[PIPES]", "[RESERVOIRS]"]
            .iter()
            .any(|name| line.trim().eq_ignore_ascii_case(name))
    })
}

/// A line of a section, with its number.
struct Entry<'a>(usize, &'a str);

impl<'a> Entry<'a> {
    /// Its fields, where the one at `numeric` is a number. A name with a space in it can be told only by tabs.
    fn fields(&self, numeric: usize) -> Vec<&'a str> {
        let spaced: Vec<&str> = self.1.split_whitespace().collect();
        let is_sound = spaced.get(numeric).is_none_or(|field| finite(field).is_some());
        if is_sound || !self.1.contains('\t') {
            spaced
        } else {
            self.1.split('\t').map(str::trim).filter(|field| !field.is_empty()).collect()
        }
    }

    fn number(&self, fields: &[&str], place: usize) -> Outcome<f64> {
        let (row, place) = (self.0, place + 1);
        fields.get(place - 1).and_then(|field| finite(field)).ok_or_else(|| {
            text!(
                "In row {row} of this EPANET model, value {place} is not a number. Correct it.",
                "En la fila {row} de este modelo de EPANET, el valor {place} no es un número. Corríjalo."
            )
            .into()
        })
    }
}

struct Model<'a> {
    sections: HashMap<String, Vec<Entry<'a>>>,
    /// The size of its units of flow, length and diameter, in m³/s, m and mm.
    units: (f64, f64, f64),
    network: Network,
    node_named: HashMap<&'a str, usize>,
    imported: Imported,
}

pub fn read(text: &str) -> Outcome {
    let (mut sections, mut current) = (HashMap::<String, Vec<Entry>>::new(), String::new());
    for (line, row) in text
        .lines()
        .map(|line| line.split(';').next().unwrap_or_default().trim())
        .zip(1..)
        .filter(|line| !line.0.is_empty())
    {
        match line.strip_prefix('[') {
            Some(name) => {
                current = name.trim_end_matches(']').to_ascii_uppercase().chars().take(20).collect()
            }
            None => sections.entry(current.clone()).or_default().push(Entry(row, line)),
        }
    }
    let mut model = Model {
        sections,
        units: (1.0, 1.0, 1.0),
        network: Network { has_only_its_devices: true, ..Network::default() },
        node_named: HashMap::new(),
        imported: Imported::default(),
    };
    model.options()?;
    model.nodes()?;
    model.links()?;
    let unread = [
        "PATTERNS", "CURVES", "CONTROLS", "RULES", "EMITTERS", "QUALITY", "SOURCES", "VERTICES",
        "LEAKAGE",
    ];
    let unread =
        Vec::from_iter(unread.into_iter().filter(|name| model.sections.contains_key(*name)))
            .join(", ");
    left_out(&mut model.imported, Words("the sections", "las secciones"), unread);
    model.imported.messages.warning(None, text!(
        "The model's pipes are marked as existing, so the result is a check of them. To have them chosen anew, clear the columns Pipe, Existing and Station, and give real prices.",
        "Las tuberías del modelo se marcan como existentes, así que el resultado las comprueba. Para elegirlas de nuevo, borre las columnas Tubería, Existente y Estación, y dé precios reales."
    ));
    model.network.lay_out(FORMAT, &mut model.imported)?;
    Ok(model.imported)
}

impl<'a> Model<'a> {
    fn take(&mut self, section: &str) -> Vec<Entry<'a>> {
        self.sections.remove(section).unwrap_or_default()
    }

    /// The last word of an option, in capitals.
    fn option(&self, name: &str) -> Option<String> {
        let mut lines =
            self.sections.get("OPTIONS")?.iter().map(|entry| entry.1.to_ascii_uppercase());
        Some(lines.find(|line| line.starts_with(name))?.split_whitespace().last()?.to_owned())
    }

    fn options(&mut self) -> Outcome<()> {
        let unit = self.option("UNITS").unwrap_or("GPM".into());
        let flow = match unit.as_str() {
            "IMGD" => Some(4546.09 / 86_400.0),
            "AFD" => Some(1233.48184 / 86_400.0),
            other => Quantity::Flow.factor(other),
        };
        let flow = flow.ok_or(text!(
            "This EPANET model has an unknown unit of flow. Save it in LPS.",
            "Este modelo de EPANET tiene una unidad de caudal desconocida. Guárdelo en LPS."
        ))?;
        let multiplier = self.option("DEMAND MULT").and_then(|value| finite(&value)).unwrap_or(1.0);
        self.units = if ["CFS", "GPM", "MGD", "IMGD", "AFD"].contains(&unit.as_str()) {
            (flow * multiplier, 0.3048, 25.4)
        } else {
            (flow * multiplier, 1.0, 1.0)
        };
        let (formula, viscosity) =
            (self.option("HEADLOSS"), self.option("VISCOSITY").and_then(|value| finite(&value)));
        let title = self
            .take("TITLE")
            .first()
            .map(|title| Value::Text(title.1.chars().take(120).collect()));
        let settings = &mut self.imported.inputs.settings;
        let formula = match formula.as_deref() {
            Some("C-M") => Formula::Manning,
            Some("D-W") => Formula::DarcyWeisbachEpanet,
            _ => Formula::HazenWilliamsEpanet,
        };
        settings.choose(formula);
        viscosity
            .into_iter()
            .filter(|&share| {
                formula == Formula::DarcyWeisbachEpanet && share != 1.0 && share > 1e-3
            })
            .for_each(|share| {
                settings.set(Field::Viscosity, Value::Number(share * EPANET_VISCOSITY))
            });
        title.into_iter().for_each(|title| settings.set(Field::ProjectName, title));
        Ok(())
    }

    fn nodes(&mut self) -> Outcome<()> {
        let (mut sources, mut tanks) = (Vec::new(), Vec::new());
        for section in ["JUNCTIONS", "RESERVOIRS", "TANKS"] {
            for entry in self.take(section) {
                let (fields, index) = (entry.fields(1), self.network.nodes.len());
                let (elevation, third) = (
                    entry.number(&fields, 1)? * self.units.1,
                    fields.get(2).and_then(|field| finite(field)).unwrap_or(0.0),
                );
                let demand = if section == "JUNCTIONS" { third * self.units.0 } else { 0.0 };
                sources.extend((section == "RESERVOIRS").then_some((index, elevation)));
                tanks.extend(
                    (section == "TANKS").then_some((index, elevation + third * self.units.1)),
                );
                self.node_named.insert(fields[0], index);
                self.network.nodes.push(Node {
                    name: fields[0].into(),
                    elevation,
                    demand,
                    is_tank: section == "TANKS",
                    ..Node::default()
                });
            }
        }
        let sources = if sources.is_empty() { std::mem::take(&mut tanks) } else { sources };
        let [(source, head)] = sources[..] else {
            let (count, list) = (
                sources.len(),
                names(sources.iter().map(|source| &self.network.nodes[source.0].name)),
            );
            return Err(text!(
                "This EPANET model has {count} sources, and a design takes one: {list}. Keep one, and make each other a junction with a negative demand.",
                "Este modelo de EPANET tiene {count} fuentes y un diseño admite una: {list}. Deje una y convierta cada otra en un nudo con demanda negativa."
            ).into());
        };
        self.network.source = source;
        self.imported.inputs.settings.set(Field::SourceHead, Value::Number(head));
        let list = names(tanks.iter().map(|tank| &self.network.nodes[tank.0].name));
        left_out(
            &mut self.imported,
            Words(
                "the storage and levels of tanks, which become break tanks",
                "el volumen y los niveles de los depósitos, que pasan a ser cámaras rompe presión",
            ),
            list,
        );
        tanks.first().into_iter().for_each(|_| {
            self.imported.inputs.settings.set(Field::BreakTankCost, Value::Number(0.0))
        });

        let mut demands = HashMap::new();
        for entry in self.take("DEMANDS") {
            let fields = entry.fields(1);
            *demands.entry(self.node(&entry, fields[0])?).or_insert(0.0) +=
                entry.number(&fields, 1)? * self.units.0;
        }
        demands.into_iter().for_each(|(node, demand)| self.network.nodes[node].demand = demand);
        let place = |entry: &Entry<'a>| {
            let fields = entry.fields(1);
            Some((
                *self.node_named.get(fields[0])?,
                finite(fields.get(1)?)?,
                finite(fields.get(2)?)?,
            ))
        };
        let places: Vec<(usize, f64, f64)> =
            self.sections.get("COORDINATES").into_iter().flatten().filter_map(place).collect();
        let in_degrees = places.iter().all(|at| {
            at.1.abs() <= 180.0
                && at.2.abs() <= 90.0
                && (at.1 - places[0].1).abs() + (at.2 - places[0].2).abs() < 1.0
        });
        places.into_iter().filter(|at| at.1.abs().max(at.2.abs()) < 1e8).for_each(
            |(node, x, y)| self.network.nodes[node].place = Some(Place { x, y, in_degrees }),
        );
        Ok(())
    }

    fn node(&self, entry: &Entry, name: &str) -> Outcome<usize> {
        self.node_named.get(name).copied().ok_or_else(|| unknown_node(FORMAT, entry.0, name).into())
    }

    fn links(&mut self) -> Outcome<()> {
        let status = self.take("STATUS");
        let closed: Vec<&str> = status
            .iter()
            .filter(|entry| entry.1.to_ascii_uppercase().ends_with("CLOSED"))
            .map(|entry| entry.fields(usize::MAX)[0])
            .collect();
        let roughness_field = crate::input::build::roughness_field(&self.imported.inputs.settings);
        let (mut catalogue, mut shut, mut devices) =
            (BTreeMap::new(), Vec::new(), [Vec::new(), Vec::new()]);
        for section in ["PIPES", "PUMPS", "VALVES"] {
            for entry in self.take(section) {
                let fields = entry.fields(if section == "PUMPS" { usize::MAX } else { 3 });
                let (name, end) = (fields[0].to_owned(), |place: usize| {
                    self.node(&entry, fields.get(place).unwrap_or(&""))
                });
                if closed.contains(&fields[0])
                    || fields.last().is_some_and(|last| last.eq_ignore_ascii_case("closed"))
                {
                    shut.push(name);
                    continue;
                }
                let mut link = Link {
                    name: name.clone(),
                    ends: [end(1)?, end(2)?],
                    is_pump: section == "PUMPS",
                    ..Link::default()
                };
                if section == "PIPES" {
                    let (bore, roughness) = (
                        entry.number(&fields, 4)? * self.units.2,
                        entry.number(&fields, 5)?
                            * if roughness_field == Field::Roughness { self.units.1 } else { 1.0 },
                    );
                    let pipe = format!("D{} ({})", plain(bore), plain(roughness));
                    link.length = (entry.number(&fields, 3)? * self.units.1).max(0.01);
                    link.cells = Record::of([
                        (Field::RowPipe, Value::Text(pipe.clone())),
                        (Field::Existing, YES),
                    ]);
                    fields
                        .get(6)
                        .and_then(|field| finite(field))
                        .into_iter()
                        .filter(|&sum| sum > 0.0)
                        .for_each(|sum| link.cells.set(Field::Fittings, Value::Number(sum)));
                    catalogue.insert(pipe, (bore, roughness));
                } else {
                    devices[usize::from(link.is_pump)].push(name);
                }
                self.network.links.push(link);
            }
        }
        let mut catalogue = Vec::from_iter(catalogue);
        catalogue.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        for (name, (bore, roughness)) in catalogue {
            let price = (3.0 + 620.0 * (bore / 1000.0).abs().powf(1.45)).round();
            let mut row = point([
                (Field::InnerDiameter, Some(bore)),
                (Field::Price, Some(price)),
                (roughness_field, Some(roughness)),
            ]);
            row.set(Field::Pipe, Value::Text(name));
            self.imported.inputs.catalogue.push(row);
        }
        self.imported.inputs.settings.set(
            Field::MaxPumpHead,
            Value::Number(if devices[1].is_empty() { 0.0 } else { 200.0 }),
        );
        left_out(&mut self.imported, Words("closed links", "tramos cerrados"), names(shut.iter()));
        left_out(
            &mut self.imported,
            Words("valves, which are taken as open", "válvulas, que se toman como abiertas"),
            names(devices[0].iter()),
        );
        left_out(
            &mut self.imported,
            Words(
                "the curves of pumps, which become required stations of up to 200 m",
                "las curvas de las bombas, que pasan a ser estaciones obligatorias de hasta 200 m",
            ),
            names(devices[1].iter()),
        );
        Ok(())
    }
}
