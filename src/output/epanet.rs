//! The design as an EPANET model of its steady state.
//!
//! The delivery is a junction's demand, since a reservoir at the end would let the flow drift. A
//! break tank or a wet well is a reducing valve set to its water level, which keeps the line in one
//! piece. Each pipe has the roughness with which EPANET's own formula gives the design's loss.
//!
//! No id holds the user's text. `J7` is the junction at point 7, `P7` the pipe that reaches it, and
//! `T7` that pipe's twin. A device has its English tag, such as `PS1`, and leads to `PS1-out`.

use super::figures::schematic::Layout;
use super::figures::{Spot, spot};
use crate::bisect::{Bracket, bisect, halvings};
use crate::evaluate::Scheme;
use crate::explain::device_tag;
use crate::hydraulics::{EPANET_GRAVITY, EPANET_VISCOSITY, Formula, Friction, Law, velocity};
use crate::input::fields::Field;
use crate::model::{
    Device, IdVec, Line, NodeId, NumberedDevice, Pipe, PointId, Problem, SectionId,
};
use crate::report::Report;
use crate::solve::Found;
use crate::text::Language;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// EPANET takes no roughness of zero, in mm, and no pump of zero head, in m.
const LEAST_ROUGHNESS: f64 = 1e-9;
const LEAST_PUMP_HEAD: f64 = 1e-4;
/// This is added to every water level, in m, so that rounding does not turn a pressure of zero into
/// a negative one, of which EPANET would warn.
const HEADROOM: f64 = 5e-4;
/// The power of the flow, and so of C, in EPANET's Hazen-Williams formula.
const HAZEN_WILLIAMS_EXPONENT: f64 = 1.852;
/// The roughness that matches a loss is sought up to twice the pipe's own plus this, in m, and is
/// found to a billionth of that.
const ROUGHNESS_ALLOWANCE: f64 = 1e-5;
const ROUGHNESS_HALVINGS: usize = 30;
/// A name is cut to this many letters, since EPANET keeps only 79 of a title.
const LONGEST_COMMENT: usize = 60;
const SOURCE: &str = "SOURCE";

pub fn model(report: &Report, found: &Found) -> String {
    let line = &report.solution.line;
    let mut network = Network::new(found.scheme(&report.problem, line));
    let mut devices = found.design.numbered_devices().into_iter().peekable();
    for section in line.sections() {
        network.last_junction = match line.parents[section] {
            Some(parent) => junction_id(line.ends[parent]),
            None => SOURCE.to_owned(),
        };
        if let Some(device) = devices.next_if(|device| device.node == section) {
            network.add_device(device);
        }
        network.add_section(section);
    }
    network.to_file(report.inputs.settings.text(Field::ProjectName).unwrap_or_default())
}

/// The rows of the file's tables, as they are gathered from the source down.
struct Network<'a> {
    scheme: Scheme<'a>,
    /// Where each of the line's points is drawn.
    map: IdVec<PointId, Spot>,
    /// The junction from which the next link starts.
    last_junction: String,
    junctions: Vec<String>,
    pipes: Vec<String>,
    pumps: Vec<String>,
    valves: Vec<String>,
    curves: Vec<String>,
    coordinates: Vec<String>,
}

/// A pipe along a section: the only one, or one of two side by side.
struct Barrel<'a> {
    /// The letter with which its ids start.
    prefix: char,
    pipe: &'a Pipe,
    flow: f64,
    roughness: f64,
}

impl<'a> Network<'a> {
    fn new(scheme: Scheme<'a>) -> Self {
        let map = map_of(scheme.line);
        let source = map[PointId::FIRST];
        Self {
            scheme,
            map,
            last_junction: SOURCE.to_owned(),
            junctions: Vec::new(),
            pipes: Vec::new(),
            pumps: Vec::new(),
            valves: Vec::new(),
            curves: Vec::new(),
            coordinates: vec![format!("{SOURCE} {} {}", source.x, source.y)],
        }
    }

    /// Adds a junction at a point. Returns the ids of the two ends of the link that reaches it.
    fn extend_to(&mut self, id: String, point: PointId, demand: f64) -> String {
        let elevation = self.scheme.line.points[point].elevation;
        let Spot { x, y } = self.map[point];
        self.junctions.push(format!("{id} {elevation} {}", 1000.0 * demand));
        self.coordinates.push(format!("{id} {x} {y}"));
        let ends = format!("{} {id}", self.last_junction);
        self.last_junction = id;
        ends
    }

    fn add_device(&mut self, numbered: NumberedDevice) {
        let NumberedDevice { node, device, number } = numbered;
        let Scheme { problem, line, evaluation, .. } = self.scheme;
        let tag = device_tag(device.kind(), number, Language::English);
        // At the source, the reservoir itself holds the level.
        if !line.is_at_source(node) {
            if self.scheme.is_surface(node) {
                let id = match device {
                    Device::Pump { .. } => format!("WW{number}"),
                    _ => tag.clone(),
                };
                self.add_reducing_valve(&id, node, problem.tank_level(line.node(node)));
            } else if let Device::Valve { .. } = device {
                self.add_reducing_valve(&tag, node, evaluation.sections()[node].head_in);
            }
        }
        if let Device::Pump { head } = device {
            self.add_station(&tag, node, head);
        }
    }

    fn add_reducing_valve(&mut self, id: &str, node: NodeId, head: f64) {
        let pressure = head - self.scheme.line.node(node).elevation + HEADROOM;
        self.add_valve(id, node, "PRV", pressure);
    }

    /// Adds a pump whose curve passes through its duty, and a throttle for the station's own loss.
    fn add_station(&mut self, tag: &str, node: NodeId, head: f64) {
        let Scheme { problem, line, evaluation, .. } = self.scheme;
        let flow = evaluation.sections()[node].flow;
        let ends = self.extend_to(format!("{tag}-out"), line.nodes[node], 0.0);
        self.pumps.push(format!("{tag} {ends} HEAD {tag}"));
        self.curves.push(format!("{tag} {} {}", 1000.0 * flow, head.max(LEAST_PUMP_HEAD)));
        let loss = problem.station_loss(line, node);
        if loss > 0.0 {
            let coefficient = loss / velocity_head(flow, self.pipe_of(node).bore);
            self.add_valve(&format!("{tag}-loss"), node, "TCV", coefficient);
        }
    }

    fn add_valve(&mut self, id: &str, node: NodeId, kind: &str, setting: f64) {
        let ends = self.extend_to(format!("{id}-out"), self.scheme.line.nodes[node], 0.0);
        let bore = 1000.0 * self.pipe_of(node).bore;
        self.valves.push(format!("{id} {ends} {bore} {kind} {setting} 0"));
    }

    /// Adds a junction at each of a section's points, so that EPANET shows the pressure at every
    /// summit. The section's minor losses are spread along it, as they are in the design.
    fn add_section(&mut self, section: SectionId) {
        let line = self.scheme.line;
        let water = &self.scheme.evaluation.sections()[section];
        let whole_gradient = (water.head_in - water.head_out) / line.section_length(section);
        let minor_gradient = (whole_gradient - water.carrying.gradient).max(0.0);
        let onward_flow: f64 = line.children[section].iter().map(|&child| line.flows[child]).sum();
        // Adding zero turns a negative zero into a plain one.
        let offtake = rounded(water.flow - onward_flow, 1e12) + 0.0;
        let barrels = self.barrels(section);
        for point in line.span(section).skip(1) {
            let length = line.points[point].chainage - line.points[point - 1].chainage;
            let demand = if point == line.ends[section] { offtake } else { 0.0 };
            let ends = self.extend_to(junction_id(point), point, demand);
            for &Barrel { prefix, pipe, flow, roughness } in &barrels {
                let id = format!("{prefix}{}", point.index());
                let bore = 1000.0 * pipe.bore;
                let minor = rounded(minor_gradient * length / velocity_head(flow, pipe.bore), 1e9);
                let name = comment(&pipe.name);
                self.pipes
                    .push(format!("{id} {ends} {length} {bore} {roughness} {minor} Open ;{name}"));
            }
        }
    }

    fn pipe_of(&self, section: SectionId) -> &'a Pipe {
        &self.scheme.problem.pipes[self.scheme.design.pipes[section]]
    }

    fn barrels(&self, section: SectionId) -> Vec<Barrel<'a>> {
        let problem = self.scheme.problem;
        let water = &self.scheme.evaluation.sections()[section];
        let barrel = |prefix, pipe, flow| Barrel {
            prefix,
            pipe,
            flow,
            roughness: roughness(problem, pipe, flow),
        };
        let pipe = self.pipe_of(section);
        match pipe.pair {
            Some(pair) => vec![
                barrel('P', &problem.pipes[pair.existing], water.flow - water.carrying.twin_flow),
                barrel('T', &problem.pipes[pair.twin], water.carrying.twin_flow),
            ],
            None => vec![barrel('P', pipe, water.flow)],
        }
    }

    fn to_file(&self, project: &str) -> String {
        let problem = self.scheme.problem;
        let title = format!("aducta: {}", comment(project));
        let source = format!("{SOURCE} {}", problem.source_head + HEADROOM);
        let efficiency = format!("Global Efficiency {}", 100.0 * problem.costs.pump_efficiency);
        let tables = [
            table("TITLE", "", &[title]),
            table("JUNCTIONS", "ID Elevation Demand", &self.junctions),
            table("RESERVOIRS", "ID Head", &[source]),
            table("PIPES", "ID From To Length Diameter Roughness MinorLoss Status", &self.pipes),
            table("PUMPS", "ID From To Curve", &self.pumps),
            table("VALVES", "ID From To Diameter Type Setting MinorLoss", &self.valves),
            table("CURVES", "ID Flow Head", &self.curves),
            table("ENERGY", "", &[efficiency]),
            table("OPTIONS", "", &options(problem)),
            table("COORDINATES", "ID X Y", &self.coordinates),
        ];
        format!("{}[END]\n", tables.concat()).replace('\n', "\r\n")
    }
}

/// One part of the file, with a comment that names its columns if it has any.
fn table(name: &str, columns: &str, rows: &[String]) -> String {
    let mut table = format!("[{name}]\n");
    if !columns.is_empty() {
        table += &format!(";{columns}\n");
    }
    table + &rows.join("\n") + "\n\n"
}

fn options(problem: &Problem) -> [String; 5] {
    let (formula, relative_viscosity) = match problem.friction.law {
        Law::Darcy { viscosity, .. } => ("D-W", viscosity / EPANET_VISCOSITY),
        Law::Power(_) => ("H-W", 1.0),
    };
    [
        "Units LPS".into(),
        format!("Headloss {formula}"),
        format!("Viscosity {relative_viscosity}"),
        "Accuracy 0.00001".into(),
        "Trials 200".into(),
    ]
}

fn junction_id(point: PointId) -> String {
    format!("J{}", point.index())
}

/// The user's text as part of one line, in the plain ASCII that EPANET shows alike everywhere.
/// Accents are dropped, and whatever means something to EPANET's reader becomes a space.
fn comment(text: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_graphic() && !";[]\"".contains(letter);
    text.nfkd()
        .filter(|&letter| !is_combining_mark(letter))
        .map(|letter| if is_safe(letter) { letter } else { ' ' })
        .take(LONGEST_COMMENT)
        .collect()
}

/// Where each point is drawn: at its surveyed place if all are known. Otherwise a single line is
/// drawn as its profile, and a tree as its schematic.
fn map_of(line: &Line) -> IdVec<PointId, Spot> {
    let places = line.points.iter().map(|point| point.place.map(|place| spot(place.x, place.y)));
    if let Some(surveyed) = places.collect() {
        return surveyed;
    }
    if !line.has_branches() {
        return line.points.iter().map(|point| spot(point.chainage, point.elevation)).collect();
    }
    let layout = Layout::of(line);
    // The lanes are closer the more there are, so that the map stays wider than it is tall.
    let lane_width = line.length() / 20.0 / (line.branches.len() as f64).sqrt();
    let spots = line.points.iter().map(|point| layout.spot_of(point));
    spots.map(|at| spot(at.x, at.y * lane_width)).collect()
}

/// Rounds to one part in `parts`, so that the file does not show the noise of the last digits.
fn rounded(value: f64, parts: f64) -> f64 {
    (value * parts).round() / parts
}

/// With the value of gravity that EPANET uses.
fn velocity_head(flow: f64, bore: f64) -> f64 {
    velocity(flow, bore).powi(2) / (2.0 * EPANET_GRAVITY)
}

/// The roughness with which EPANET finds the design's own friction at this flow. It is a height in
/// mm for Darcy-Weisbach, and a Hazen-Williams C for every power law.
fn roughness(problem: &Problem, pipe: &Pipe, flow: f64) -> f64 {
    let wanted = problem.carrying(pipe, flow).gradient;
    match problem.friction.law {
        Law::Darcy { .. } if problem.friction.formula == Formula::DarcyWeisbachEpanet => {
            (1000.0 * pipe.roughness).max(LEAST_ROUGHNESS)
        }
        Law::Darcy { viscosity, .. } => {
            let epanet = Friction {
                law: Law::Darcy { viscosity, gravity: EPANET_GRAVITY },
                ..Friction::standard(Formula::DarcyWeisbachEpanet)
            };
            let is_smooth_enough = |height| epanet.gradient(flow, pipe.bore, height) <= wanted;
            let heights = Bracket { holds: 0.0, fails: 2.0 * pipe.roughness + ROUGHNESS_ALLOWANCE };
            let height = bisect(heights, halvings(ROUGHNESS_HALVINGS), is_smooth_enough).holds;
            (1000.0 * height).max(LEAST_ROUGHNESS)
        }
        Law::Power(_) => {
            let epanet = Friction::standard(Formula::HazenWilliamsEpanet);
            let at_unit_c = epanet.gradient(flow, pipe.bore, 1.0);
            rounded((at_unit_c / wanted).powf(1.0 / HAZEN_WILLIAMS_EXPONENT), 1e8)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::input;
    use std::collections::HashSet;
    use std::path::Path;

    #[test]
    fn a_comment_is_one_short_line_of_harmless_ascii() {
        assert_eq!(comment("Ñandú;\n[END] \"Δ\""), "Nandu   END     ");
        assert_eq!(comment(&"x".repeat(500)).len(), 60);
    }

    fn model_of_regional_scheme() -> String {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/regional-scheme.xlsx");
        let sheets = input::open(&path, Language::English).unwrap().into_sheets();
        let accepted = input::accept(&sheets, &[], Language::English).unwrap();
        let report = Report::new(accepted, &Budget::new(600.0)).unwrap();
        model(&report, report.solution.answer.as_ref().unwrap())
    }

    /// The words of each row of one of a model's tables.
    fn rows<'a>(model: &'a str, name: &str) -> Vec<Vec<&'a str>> {
        let lines = model.lines().skip_while(|line| *line != format!("[{name}]")).skip(2);
        lines.take_while(|line| !line.is_empty()).map(|line| line.split(' ').collect()).collect()
    }

    #[test]
    fn the_ids_of_a_tree_are_unique_and_every_link_joins_two_of_them() {
        let model = model_of_regional_scheme();
        let mut junctions = HashSet::from(["SOURCE"]);
        for row in rows(&model, "JUNCTIONS") {
            assert!(junctions.insert(row[0]), "{row:?}");
        }
        let mut links = HashSet::new();
        for row in ["PIPES", "PUMPS", "VALVES"].into_iter().flat_map(|name| rows(&model, name)) {
            assert!(links.insert(row[0]), "{row:?}");
            assert!(junctions.contains(row[1]) && junctions.contains(row[2]), "{row:?}");
        }
        // A tree has one link fewer than it has junctions, and EPANET's ids have 31 letters at
        // most.
        assert!(links.contains("PS1"));
        assert_eq!(links.len(), junctions.len() - 1);
        assert!(junctions.union(&links).all(|id| id.len() <= 31));
    }
}
