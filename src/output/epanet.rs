//! The design as an EPANET model of its steady state.
//!
//! The delivery is a junction's demand, since an end reservoir would let the flow drift. A break tank or wet well
//! is a reducing valve set to its water level, which keeps the line in one piece. No ID holds users' text.

use crate::explain::device_tag;
use crate::hydraulics::{EPANET_GRAVITY, EPANET_VISCOSITY, Formula, Friction, Law};
use crate::input::fields::Field;
use crate::model::{Device, Line, Pipe, Problem};
use crate::report::Report;
use crate::solve::Found;
use crate::text::Language;

/// EPANET takes no zero roughness, in mm, and no pump of zero head, in m.
const LEAST_ROUGHNESS: f64 = 1e-9;
const LEAST_PUMP_HEAD: f64 = 1e-4;

pub fn model(report: &Report, found: &Found) -> String {
    let (problem, line) = (&report.problem, &report.solution.line);
    let mut network = Network { last: "SOURCE".into(), ..Network::default() };
    network.coordinates.push(format!("SOURCE {} {}", line.points[0].chainage - 1.0, problem.source_head));
    let mut devices = found.design.numbered_devices().into_iter().peekable();
    for (index, section) in found.evaluation.sections.iter().enumerate() {
        let start = line.node(index);
        if let Some((node, device, number)) = devices.next_if(|device| device.0 == index) {
            let tag = device_tag(device.kind(), number, Language::English);
            let level =
                if problem.is_free_surface(node, Some(device)) { problem.tank_level(start) } else { section.head_in };
            if node > 0 && (problem.is_free_surface(node, Some(device)) || matches!(device, Device::Valve { .. })) {
                let id = if matches!(device, Device::Pump { .. }) { format!("WW{number}") } else { tag.clone() };
                let ends = network.extend_to(format!("{id}-out"), start.chainage, start.elevation, 0.0);
                network.valves.push(format!(
                    "{id} {ends} {} PRV {} 0",
                    1000.0 * problem.pipes[section.pipe].bore,
                    level - start.elevation
                ));
            }
            if let Device::Pump { head } = device {
                let ends = network.extend_to(format!("{tag}-out"), start.chainage, start.elevation, 0.0);
                network.pumps.push(format!("{tag} {ends} HEAD {tag}"));
                network.curves.push(format!("{tag} {} {}", 1000.0 * line.flows[index], head.max(LEAST_PUMP_HEAD)));
            }
        }
        network.lay(problem, line, index, &problem.pipes[section.pipe]);
    }

    let (headloss, viscosity) = match problem.friction.law {
        Law::Darcy { viscosity, .. } => ("D-W", viscosity / EPANET_VISCOSITY),
        Law::Power(_) if problem.friction.formula == Formula::Manning => ("C-M", 1.0),
        Law::Power(_) => ("H-W", 1.0),
    };
    let title = format!("aducta: {}", comment(report.inputs.settings.text(Field::ProjectName).unwrap_or_default()));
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
        ("RESERVOIRS", ";ID Head\n", &[format!("SOURCE {}", problem.source_head)]),
        ("PIPES", ";ID From To Length Diameter Roughness MinorLoss Status\n", &network.pipes),
        ("PUMPS", ";ID From To Curve\n", &network.pumps),
        ("VALVES", ";ID From To Diameter Type Setting MinorLoss\n", &network.valves),
        ("CURVES", ";ID Flow Head\n", &network.curves),
        ("ENERGY", "", &[format!("Global Efficiency {}", 100.0 * problem.costs.pump_efficiency)]),
        ("OPTIONS", "", &options),
        ("COORDINATES", ";ID Chainage Elevation\n", &network.coordinates),
    ];
    let body = sections.map(|(name, legend, lines)| format!("[{name}]\n{legend}{}\n\n", lines.join("\n"))).concat();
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
    junctions: Vec<String>,
    pipes: Vec<String>,
    pumps: Vec<String>,
    valves: Vec<String>,
    curves: Vec<String>,
    coordinates: Vec<String>,
}

impl Network {
    /// Adds a junction, and returns the two ends of the link that reaches it.
    fn extend_to(&mut self, id: String, chainage: f64, elevation: f64, demand: f64) -> String {
        self.junctions.push(format!("{id} {elevation} {}", 1000.0 * demand));
        self.coordinates.push(format!("{id} {chainage} {elevation}"));
        let from = std::mem::replace(&mut self.last, id);
        format!("{from} {}", self.last)
    }

    /// A junction for each point, so that EPANET shows the pressure at every summit.
    fn lay(&mut self, problem: &Problem, line: &Line, section: usize, pipe: &Pipe) {
        let flow = line.flows[section];
        let velocity_head = crate::hydraulics::velocity(flow, pipe.bore).powi(2) / (2.0 * EPANET_GRAVITY);
        for index in line.span(section).skip(1) {
            let point = &line.points[index];
            let length = point.chainage - line.points[index - 1].chainage;
            let demand = if index + 1 == line.points.len() { flow } else { point.offtake };
            let ends = self.extend_to(format!("J{index}"), point.chainage, point.elevation, demand);
            let minor = problem.friction.minor_losses * problem.gradient(pipe, flow) * length / velocity_head;
            let (bore, roughness, name) = (1000.0 * pipe.bore, roughness(problem, pipe, flow), comment(&pipe.name));
            self.pipes.push(format!("P{index} {ends} {length} {bore} {roughness} {minor} Open ;{name}"));
        }
    }
}

/// The pipe's own figure, except that the modified formula, which EPANET lacks, gets the C of equal loss.
fn roughness(problem: &Problem, pipe: &Pipe, flow: f64) -> f64 {
    match (problem.friction.formula, problem.friction.law) {
        (_, Law::Darcy { .. }) => (1000.0 * pipe.roughness).max(LEAST_ROUGHNESS),
        (Formula::ModifiedHazenWilliams, _) => {
            let at_unit_c = Friction::standard(Formula::HazenWilliamsEpanet).gradient(flow, pipe.bore, 1.0);
            (at_unit_c / problem.gradient(pipe, flow)).powf(1.0 / 1.852)
        }
        _ => pipe.roughness,
    }
}
