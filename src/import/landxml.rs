//! The profiles of a LandXML file: the ground, and the design grade if there is one.

use super::{Imported, Outcome, finite, point, within_limit};
use crate::input::fields::Field;
use crate::input::formats::package::{Node, attribute, scan};
use crate::input::message::quoted;
use crate::model::MAX_POINTS;
use crate::pumping::makers::read_off;
use crate::text::text;

/// A vertical curve is followed in this many straight parts on each side of its vertex.
const CURVE_PARTS: u32 = 4;

#[derive(Default)]
struct Profile {
    name: String,
    /// Which of the file's alignments it belongs to.
    alignment: usize,
    is_ground: bool,
    /// Station and elevation, with the lengths of the curve before and after.
    vertices: Vec<(f64, f64, f64, f64)>,
}

#[derive(Default)]
struct Reader {
    unit: Option<String>,
    elevation_unit: Option<String>,
    profiles: Vec<Profile>,
    open: Option<Profile>,
    curve: (f64, f64),
    alignments: usize,
    surfaces: usize,
    has_equations: bool,
    is_garbled: bool,
    text: String,
}

impl Reader {
    fn visit(&mut self, node: Node) {
        let text = if let Node::Text(more) = node {
            return self.text.push_str(more);
        } else {
            std::mem::take(&mut self.text)
        };
        match node {
            Node::Open("Metric" | "Imperial", tag) => {
                (self.unit, self.elevation_unit) =
                    (attribute(tag, "linearUnit"), attribute(tag, "elevationUnit"))
            }
            Node::Open("Alignment", _) => self.alignments += 1,
            Node::Open("Surface", _) => self.surfaces += 1,
            Node::Open("StaEquation", _) => self.has_equations = true,
            Node::Open(kind @ ("ProfSurf" | "ProfAlign"), tag) => {
                self.open = Some(Profile {
                    name: attribute(tag, "name").unwrap_or_default(),
                    alignment: self.alignments,
                    is_ground: kind == "ProfSurf",
                    vertices: Vec::new(),
                });
            }
            Node::Close("ProfSurf" | "ProfAlign") => {
                self.profiles.extend(self.open.take().filter(|profile| profile.vertices.len() > 1))
            }
            Node::Open("PVI" | "PntList2D" | "ParaCurve" | "CircCurve" | "UnsymParaCurve", tag) => {
                let length =
                    |name| attribute(tag, name).and_then(|length| finite(&length)).map(f64::abs);
                let half = length("length").unwrap_or(0.0) / 2.0;
                self.curve =
                    (length("lengthIn").unwrap_or(half), length("lengthOut").unwrap_or(half));
            }
            Node::Close("PVI" | "PntList2D" | "ParaCurve" | "CircCurve" | "UnsymParaCurve") => {
                let Some(profile) =
                    self.open.as_mut().filter(|profile| profile.vertices.len() <= MAX_POINTS)
                else {
                    return;
                };
                let numbers: Option<Vec<f64>> =
                    text.split_whitespace().take(2 * MAX_POINTS + 2).map(finite).collect();
                self.is_garbled |= numbers.as_ref().is_none_or(|numbers| numbers.len() % 2 == 1);
                profile.vertices.extend(
                    numbers
                        .unwrap_or_default()
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&[at, level]| (at, level, self.curve.0, self.curve.1)),
                );
            }
            _ => {}
        }
    }
}

impl Profile {
    fn length(&self) -> f64 {
        self.vertices[self.vertices.len() - 1].0 - self.vertices[0].0
    }

    /// Its points, with each curve as a parabola. Of two at one station the first stays.
    fn points(&self) -> Outcome<Vec<(f64, f64)>> {
        if let Some(pair) = self.vertices.windows(2).find(|pair| pair[1].0 < pair[0].0 - 1e-3) {
            let (name, from, to) = (quoted(&self.name), pair[0].0, pair[1].0);
            return Err(text!(
                "In this LandXML file, the profile {name} goes back from station {from} to {to}. Export it again without the overlap.",
                "En este archivo LandXML, el perfil {name} retrocede de la progresiva {from} a la {to}. Expórtelo de nuevo sin el solape."
            ).into());
        }
        let mut points: Vec<(f64, f64)> = Vec::new();
        for (index, &(at, level, before, after)) in self.vertices.iter().enumerate() {
            let grade = |other: Option<&(f64, f64, f64, f64)>| {
                other
                    .map(|other| (other.1 - level) / (other.0 - at))
                    .filter(|grade| grade.is_finite())
            };
            let grades = grade(self.vertices.get(index.wrapping_sub(1)))
                .zip(grade(self.vertices.get(index + 1)));
            let Some((into, out)) = grades.filter(|_| before > 0.0 && after > 0.0) else {
                points.push((at, level));
                continue;
            };
            let rise = (out - into) * before * after / (2.0 * (before + after));
            let on = |length: f64, grade: f64, share: f64| {
                (at + length * share, level + grade * length * share + rise * (1.0 - share).powi(2))
            };
            let shares = (0..=CURVE_PARTS).map(|part| f64::from(part) / f64::from(CURVE_PARTS));
            points.extend(
                shares
                    .clone()
                    .rev()
                    .map(|share| on(-before, into, share))
                    .chain(shares.map(|share| on(after, out, share))),
            );
        }
        points.dedup_by(|point, before| point.0 < before.0 + 0.01);
        Ok(points)
    }
}

fn metres_in(unit: Option<&str>) -> Outcome<f64> {
    match unit.unwrap_or_default() {
        "meter" => Ok(1.0),
        "foot" | "feet" => Ok(0.3048),
        "USSurveyFoot" => Ok(1200.0 / 3937.0),
        "millimeter" => Ok(0.001),
        "kilometer" => Ok(1000.0),
        other => {
            let other = quoted(other);
            Err(text!(
                "This LandXML file gives its unit as {other}. Export it in metres or feet.",
                "Este archivo LandXML indica como unidad {other}. Expórtelo en metros o pies."
            )
            .into())
        }
    }
}

pub fn read(xml: &str) -> Outcome {
    let mut reader = Reader::default();
    scan(xml.as_bytes(), |node| {
        reader.visit(node);
        Ok(())
    })?;
    let (profiles, alignments, surfaces) = (&reader.profiles, reader.alignments, reader.surfaces);
    let longest = |is: &dyn Fn(&Profile) -> bool| {
        profiles
            .iter()
            .rev()
            .filter(|profile| is(profile))
            .max_by(|a, b| a.length().total_cmp(&b.length()))
    };
    let first = longest(&|_| true).ok_or(text!(
        "This LandXML file has no profile (alignments: {alignments}, surfaces: {surfaces}). Create a surface profile along the alignment, and export it too.",
        "Este archivo LandXML no tiene ningún perfil (alineaciones: {alignments}, superficies: {surfaces}). Cree un perfil de superficie sobre la alineación y expórtelo también."
    ))?;
    if reader.is_garbled {
        return Err(text!(
            "A profile of this LandXML file has something other than pairs of numbers. Export it again.",
            "Un perfil de este archivo LandXML tiene algo que no son pares de números. Expórtelo de nuevo."
        )
        .into());
    }
    let (scale, rise) = (
        metres_in(reader.unit.as_deref())?,
        metres_in(reader.elevation_unit.as_deref().or(reader.unit.as_deref()))?,
    );
    let [ground, grade] = [true, false].map(|is_ground| {
        longest(&|other| other.alignment == first.alignment && other.is_ground == is_ground)
    });
    let [ground_points, grade_points] =
        [ground.map(Profile::points).transpose()?, grade.map(Profile::points).transpose()?];
    let pipe = grade_points.as_ref().or(ground_points.as_ref()).map_or(&[][..], Vec::as_slice);
    let level_at = |points: &[(f64, f64)], at: f64| {
        let start = points.partition_point(|point| point.0 < at).saturating_sub(1);
        read_off(&points[start..points.len().min(start + 2)], at)
    };
    let mut stations: Vec<f64> = pipe
        .iter()
        .chain(ground_points.iter().flatten())
        .map(|point| point.0)
        .filter(|&at| level_at(pipe, at).is_some())
        .collect();
    stations.sort_by(f64::total_cmp);
    stations.dedup_by(|at, before| (*at - *before) * scale < 0.002);
    within_limit(stations.len())?;

    let mut imported = Imported::default();
    let row = |at: f64| {
        let ground = ground_points
            .as_ref()
            .filter(|_| grade.is_some())
            .and_then(|points| level_at(points, at));
        point([
            (Field::Chainage, Some(at * scale)),
            (Field::Elevation, level_at(pipe, at).map(|level| level * rise)),
            (Field::Ground, ground.map(|level| level * rise)),
        ])
    };
    imported.inputs.profile = stations.into_iter().map(row).collect();
    let ([ground, grade], unit) = (
        [ground, grade].map(|profile| profile.map(|profile| quoted(&profile.name))),
        reader.unit.clone().unwrap_or_default(),
    );
    let taken = usize::from(ground.is_some()) + usize::from(grade.is_some());
    let remarks = [
        ground.map(|name| text!("The ground is the surface profile {name}, in {unit}.", "El terreno es el perfil de superficie {name}, en {unit}.")),
        grade.map(|name| text!(
            "The design grade {name}, in {unit}, is taken for the pipe, and the line is as long as it is. Check that it is not a road's.",
            "La rasante {name}, en {unit}, se toma como la tubería, y la línea tiene su longitud. Compruebe que no sea la de un camino."
        )),
        Some(profiles.len()).filter(|&count| count > taken).map(|count| text!(
            "The file has {count} profiles. Those of the longest alignment were taken.",
            "El archivo tiene {count} perfiles. Se tomaron los de la alineación más larga."
        )),
        reader.has_equations.then(|| text!("Station equations are not applied: the chainages run on.", "No se aplican las ecuaciones de empalme: las progresivas son continuas.")),
    ];
    remarks.into_iter().flatten().for_each(|remark| imported.messages.warning(None, remark));
    Ok(imported)
}
