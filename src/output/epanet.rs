//! The design as an EPANET model of its steady state.
//!
//! The delivery is a junction's demand, since an end reservoir would let the flow drift. A break tank or wet well
//! is a reducing valve set to its water level, which keeps the line in one piece. No ID holds users' text.
//! Each pipe has the roughness with which EPANET's own formula gives the design's loss.

use crate::evaluate::Section;
use crate::explain::device_tag;
use crate::hydraulics::{EPANET_GRAVITY, EPANET_VISCOSITY, Formula, Friction, Law, velocity};
use crate::input::fields::Field;
use crate::model::{Device, Line, NumberedDevice, Pair, Pipe, Point, PointId, Problem, SectionId};
use crate::report::Report;
use crate::solve::Found;
use crate::text::Language;

/// EPANET takes no zero roughness, in mm, and no pump of zero head, in m.
const LEAST_ROUGHNESS: f64 = 1e-9;
const LEAST_PUMP_HEAD: f64 = 1e-4;
/// Added to every water level, in m, so that rounding does not make a pressure of zero a negative one.
const HEADROOM: f64 = 5e-4;

pub fn model(report: &Report, found: &Found) -> String {
    let (problem, line) = (&report.problem, &report.solution.line);
    let mut network = Network { places: map(line), ..Network::default() };
    let (x, y) = network.places[0];
    network.coordinates.push(format!("SOURCE {x} {y}"));
    let mut devices = found.design.numbered_devices().into_iter().peekable();
    for (index, section) in found.evaluation.sections().entries() {
        let (start, point, bore) =
            (line.node(index), line.nodes[index], problem.pipes[section.pipe].bore);
        network.last = line.parents[index]
            .map_or("SOURCE".into(), |parent| format!("J{}", line.ends[parent].index()));
        if let Some(NumberedDevice { node, device, number }) =
            devices.next_if(|device| device.node == index)
        {
            let (tag, is_surface) = (
                device_tag(device.kind(), number, Language::English),
                problem.is_free_surface(line, node, Some(device)),
            );
            if !line.is_at_source(node) && (is_surface || matches!(device, Device::Valve { .. })) {
                let id = if matches!(device, Device::Pump { .. }) {
                    format!("WW{number}")
                } else {
                    tag.clone()
                };
                let pressure = if is_surface { problem.tank_level(start) } else { section.head_in }
                    - start.elevation
                    + HEADROOM;
                let ends = network.extend_to(format!("{id}-out"), point, start, 0.0);
                network.valves.push(format!("{id} {ends} {} PRV {pressure} 0", 1000.0 * bore));
            }
            if let Device::Pump { head } = device {
                let ends = network.extend_to(format!("{tag}-out"), point, start, 0.0);
                network.pumps.push(format!("{tag} {ends} HEAD {tag}"));
                network.curves.push(format!(
                    "{tag} {} {}",
                    1000.0 * section.flow,
                    head.max(LEAST_PUMP_HEAD)
                ));
                if problem.station_loss(line, node) > 0.0 {
                    let ends = network.extend_to(format!("{tag}-loss-out"), point, start, 0.0);
                    let coefficient =
                        problem.station_loss(line, node) / velocity_head(section.flow, bore);
                    network
                        .valves
                        .push(format!("{tag}-loss {ends} {} TCV {coefficient} 0", 1000.0 * bore));
                }
            }
        }
        network.lay(problem, line, index, section);
    }
    let (headloss, viscosity) = match problem.friction.law {
        Law::Darcy { viscosity, .. } => ("D-W", viscosity / EPANET_VISCOSITY),

        Law::Power(_) => ("H-W", 1.0),
    };
    let title = format!(
        "aducta: {}",
        comment(report.inputs.settings.text(Field::ProjectName).unwrap_or_default())
    );
    let options = [
        "Units LPS".into(),
        format!("Headloss {headloss}"),
        format!("Viscosity {viscosity}"),
        "Accuracy 0.00001".into(),
        "Trials 200".into(),
    ];
    let sections: [(&str, &str, &[String]); 10] = [
        ("TITLE", "", &[title]),
        ("JUNCTIONS", ";ID Elevation Demand\n", &network.junctions),
        ("RESERVOIRS", ";ID Head\n", &[format!("SOURCE {}", problem.source_head + HEADROOM)]),
        ("PIPES", ";ID From To Length Diameter Roughness MinorLoss Status\n", &network.pipes),
        ("PUMPS", ";ID From To Curve\n", &network.pumps),
        ("VALVES", ";ID From To Diameter Type Setting MinorLoss\n", &network.valves),
        ("CURVES", ";ID Flow Head\n", &network.curves),
        ("ENERGY", "", &[format!("Global Efficiency {}", 100.0 * problem.costs.pump_efficiency)]),
        ("OPTIONS", "", &options),
        ("COORDINATES", ";ID X Y\n", &network.coordinates),
    ];
    let body = sections
        .map(|(name, legend, lines)| format!("[{name}]\n{legend}{}\n\n", lines.join("\n")))
        .concat();
    format!("{body}[END]\n").replace('\n', "\r\n")
}

/// Users' text as part of one line, in the plain ASCII that EPANET shows alike everywhere.
fn comment(text: &str) -> String {
    let letters = unicode_normalization::UnicodeNormalization::nfkd(text)
        .filter(|&c| !unicode_normalization::char::is_combining_mark(c));
    letters
        .map(|c| if c.is_ascii_graphic() && !matches!(c, ';' | '[' | ']' | '"') { c } else { ' ' })
        .take(60)
        .collect()
}

#[derive(Default)]
struct Network {
    /// The node at which the line so far ends.
    last: String,
    /// Where each of the line's points is drawn.
    places: Vec<(f64, f64)>,
    junctions: Vec<String>,
    pipes: Vec<String>,
    pumps: Vec<String>,
    valves: Vec<String>,
    curves: Vec<String>,
    coordinates: Vec<String>,
}

impl Network {
    /// Adds a junction, and returns the two ends of the link that reaches it.
    fn extend_to(&mut self, id: String, index: PointId, point: &Point, demand: f64) -> String {
        self.junctions.push(format!("{id} {} {}", point.elevation, 1000.0 * demand));
        self.coordinates.push(format!(
            "{id} {} {}",
            self.places[index.index()].0,
            self.places[index.index()].1
        ));
        let from = std::mem::replace(&mut self.last, id);
        format!("{from} {}", self.last)
    }

    /// A junction for each point, so that EPANET shows the pressure at every summit.
    fn lay(&mut self, problem: &Problem, line: &Line, index: SectionId, section: &Section) {
        let (pipe, twin_flow) = (&problem.pipes[section.pipe], section.carrying.twin_flow);
        let pipes = match pipe.pair {
            Some(Pair { existing: old, twin: new }) => {
                vec![
                    ("P", &problem.pipes[old], section.flow - twin_flow),
                    ("T", &problem.pipes[new], twin_flow),
                ]
            }
            None => vec![("P", pipe, section.flow)],
        };
        let minor_slope = ((section.head_in - section.head_out) / line.section_length(index)
            - section.carrying.gradient)
            .max(0.0);
        let roughnesses: Vec<f64> =
            pipes.iter().map(|&(_, pipe, flow)| roughness(problem, pipe, flow)).collect();
        for point in line.span(index).skip(1) {
            let length = line.points[point].chainage - line.points[point - 1].chainage;
            let onward: f64 = line.children[index].iter().map(|&child| line.flows[child]).sum();
            let demand = if point == line.ends[index] {
                ((section.flow - onward) * 1e12).round() / 1e12 + 0.0
            } else {
                0.0
            };
            let number = point.index();
            let ends = self.extend_to(format!("J{number}"), point, &line.points[point], demand);
            for (&(letter, pipe, flow), roughness) in pipes.iter().zip(&roughnesses) {
                let minor =
                    (minor_slope * length / velocity_head(flow, pipe.bore) * 1e9).round() / 1e9;
                let (bore, name) = (1000.0 * pipe.bore, comment(&pipe.name));
                self.pipes.push(format!(
                    "{letter}{number} {ends} {length} {bore} {roughness} {minor} Open ;{name}"
                ));
            }
        }
    }
}

/// The surveyed places if all are known; otherwise a profile, or for a tree its schematic.
fn map(line: &Line) -> Vec<(f64, f64)> {
    let surveyed: Option<Vec<_>> =
        line.points.iter().map(|point| point.place.map(|place| (place.x, place.y))).collect();
    let (starts, gap) = (
        super::figures::schematic::starts(line),
        line.length() / 20.0 / (line.branches.len() as f64).sqrt(),
    );
    let drawn = |point: &Point| match line.has_branches() {
        true => (starts[point.branch].0 + point.chainage, starts[point.branch].1 * gap),
        false => (point.chainage, point.elevation),
    };
    surveyed.unwrap_or_else(|| line.points.iter().map(drawn).collect())
}

fn velocity_head(flow: f64, bore: f64) -> f64 {
    velocity(flow, bore).powi(2) / (2.0 * EPANET_GRAVITY)
}

/// Hazen-Williams C for every power law, and a height in mm for Darcy-Weisbach.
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
            let (mut low, mut high) = (0.0, 2.0 * pipe.roughness + 1e-5);
            for _ in 0..30 {
                let middle = (low + high) / 2.0;
                *(if epanet.gradient(flow, pipe.bore, middle) > wanted {
                    &mut high
                } else {
                    &mut low
                }) = middle;
            }
            (1000.0 * low).max(LEAST_ROUGHNESS)
        }
        Law::Power(_) => {
            let at_unit_c =
                Friction::standard(Formula::HazenWilliamsEpanet).gradient(flow, pipe.bore, 1.0);
            ((at_unit_c / wanted).powf(1.0 / 1.852) * 1e8).round() / 1e8
        }
    }
}
