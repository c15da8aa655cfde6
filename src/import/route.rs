//! The lines of KML and GPX files.

use super::{Imported, Outcome, Refusal, finite, plan, point, within_limit};
use crate::input::fields::Field;
use crate::input::formats::package::{Node, attribute, scan};
use crate::input::inputs::Record;
use crate::input::message::quoted;
use crate::model::{MAX_POINTS, Place};
use crate::text::{Text, Words, text};
use std::ops::RangeInclusive;

/// A file may hold several lines, so it may have this many times the points that one line may.
const MOST_FULL_LINES: usize = 5;
/// A line's name is cut to this many characters, for the messages that quote it.
const LONGEST_NAME: usize = 80;
/// No land lies outside these altitudes, in m. A value outside them is a code for "no data".
const LAND_ALTITUDES: RangeInclusive<f64> = -1000.0..=9000.0;

const HOW_TO_ADD_ELEVATIONS: Words = Words(
    "Add them from a terrain model, as with Drape in QGIS or with GPS Visualizer, or use the surveyor's levels; then drop the file again.",
    "Añádalas desde un modelo del terreno, por ejemplo con Drapear en QGIS o con GPS Visualizer, o use las cotas del topógrafo; luego arrastre el archivo de nuevo.",
);

/// A point of a route. An angle that could not be read is NaN.
struct Fix {
    longitude: f64,
    latitude: f64,
    altitude: Option<f64>,
}

impl Fix {
    fn is_on_earth(&self) -> bool {
        self.longitude.abs() <= 180.0 && self.latitude.abs() <= 90.0
    }

    fn has_land_altitude(&self) -> bool {
        self.altitude.is_some_and(|altitude| LAND_ALTITUDES.contains(&altitude))
    }

    fn place(&self) -> Place {
        Place { x: self.longitude, y: self.latitude, in_degrees: true }
    }
}

#[derive(Default)]
struct Route {
    name: String,
    points: Vec<Fix>,
    /// Whether its altitudes are heights over the ground.
    is_relative: bool,
}

impl Route {
    /// Why its altitudes cannot serve as elevations, if they cannot.
    fn lack_of_elevations(&self) -> Option<Text> {
        if self.points.iter().all(|fix| fix.altitude.is_none_or(|altitude| altitude == 0.0)) {
            return Some(text!(
                "no elevations: every altitude is zero or missing",
                "no tiene cotas: todas las altitudes son cero o faltan"
            ));
        }
        if self.is_relative {
            return Some(text!(
                "no elevations: its altitudes are heights over the ground",
                "no tiene cotas: sus altitudes son alturas sobre el terreno"
            ));
        }
        let index = 1 + self.points.iter().position(|fix| !fix.has_land_altitude())?;
        Some(text!(
            "point {index} has no usable elevation",
            "el punto {index} no tiene una cota utilizable"
        ))
    }
}

#[derive(Default)]
struct Reader {
    routes: Vec<Route>,
    /// The route whose element is being read.
    open: Option<Route>,
    /// The last name outside a route. In KML, a placemark's name comes before its line.
    name: String,
    /// The text since the last tag.
    text: String,
    /// How many separate points the file has.
    pins: usize,
    /// How many points its lines have, with those past the limit, which are not kept.
    line_points: usize,
}

impl Reader {
    fn add(&mut self, longitude: Option<&str>, latitude: Option<&str>, altitude: Option<&str>) {
        self.line_points += 1;
        if let Some(route) = &mut self.open
            && self.line_points <= MOST_FULL_LINES * MAX_POINTS
        {
            route.points.push(Fix {
                longitude: longitude.and_then(finite).unwrap_or(f64::NAN),
                latitude: latitude.and_then(finite).unwrap_or(f64::NAN),
                altitude: altitude.and_then(finite),
            });
        }
    }

    fn visit(&mut self, node: Node) {
        if let Node::Text(more) = node {
            self.text.push_str(more);
            return;
        }
        let text = std::mem::take(&mut self.text);
        match node {
            Node::Open("LineString" | "Track", _) => {
                self.open = Some(Route { name: self.name.clone(), ..Route::default() })
            }
            Node::Open("trk" | "rte", _) => self.open = Some(Route::default()),
            Node::Close("LineString" | "Track" | "trk" | "rte") => {
                if let Some(route) = self.open.take()
                    && route.points.len() > 1
                {
                    self.routes.push(route);
                }
            }
            Node::Open("Placemark", _) => self.name.clear(),
            Node::Open("Point" | "wpt", _) => self.pins += 1,
            Node::Open("trkpt" | "rtept", tag) => {
                self.add(attribute(tag, "lon").as_deref(), attribute(tag, "lat").as_deref(), None)
            }
            Node::Close("name") => {
                let name = text.trim().chars().take(LONGEST_NAME).collect();
                match &mut self.open {
                    Some(route) if route.points.is_empty() => route.name = name,
                    _ => self.name = name,
                }
            }
            Node::Close("ele") => {
                if let Some(route) = &mut self.open
                    && let Some(fix) = route.points.last_mut()
                {
                    fix.altitude = finite(&text);
                }
            }
            Node::Close("altitudeMode") => {
                if let Some(route) = &mut self.open {
                    route.is_relative = text.contains("relativeTo");
                }
            }
            Node::Close("coord") => {
                let mut parts = text.split_whitespace();
                self.add(parts.next(), parts.next(), parts.next());
            }
            Node::Close("coordinates") if self.open.is_some() => {
                for tuple in text.replace(", ", ",").split_whitespace() {
                    let mut parts = tuple.split(',');
                    self.add(parts.next(), parts.next(), parts.next());
                }
            }
            _ => {}
        }
    }
}

/// A route with the chainage of each of its points.
struct Measured<'a> {
    route: &'a Route,
    chainages: Vec<f64>,
}

impl<'a> Measured<'a> {
    fn new(route: &'a Route, format: &str) -> Outcome<Self> {
        if let Some(stray) = route.points.iter().position(|fix| !fix.is_on_earth()) {
            let index = stray + 1;
            let name = quoted(&route.name);
            return Err(Refusal::from(text!(
                "In this {format} file, point {index} of the line {name} is no longitude and latitude. Export it again on WGS 84.",
                "En este archivo {format}, el punto {index} de la línea {name} no es una longitud y una latitud. Expórtelo de nuevo en WGS 84."
            )));
        }
        let places: Vec<Place> = route.points.iter().map(Fix::place).collect();
        Ok(Self { route, chainages: plan::chainages(&places) })
    }

    fn length(&self) -> f64 {
        self.chainages[self.chainages.len() - 1]
    }

    fn description(&self) -> Text {
        let name = quoted(&self.route.name);
        let points = self.route.points.len();
        let length = self.length();
        text!(
            "the line {name}, of {points} points and {length:.0} m",
            "la línea {name}, de {points} puntos y {length:.0} m"
        )
    }

    /// A row for each point that is not at the same place as the one before.
    fn rows(&self) -> Vec<Record> {
        let mut rows = Vec::new();
        let mut last_chainage = f64::MIN;
        for (fix, &chainage) in self.route.points.iter().zip(&self.chainages) {
            if chainage - last_chainage >= plan::SAME_PLACE {
                rows.push(point([
                    (Field::Chainage, Some(chainage)),
                    (Field::Elevation, fix.altitude),
                    (Field::Latitude, Some(fix.latitude)),
                    (Field::Longitude, Some(fix.longitude)),
                ]));
                last_chainage = chainage;
            }
        }
        rows
    }
}

/// Reads the longest line of a file. The messages call the file by `format`.
pub fn read(xml: &str, format: &str) -> Outcome {
    let mut reader = Reader::default();
    scan(xml.as_bytes(), |node| {
        reader.visit(node);
        Ok(())
    })?;
    within_limit(reader.line_points / MOST_FULL_LINES)?;
    let mut measured = Vec::new();
    for route in &reader.routes {
        measured.push(Measured::new(route, format)?);
    }
    let Some(longest) = measured.iter().max_by(|a, b| a.length().total_cmp(&b.length())) else {
        let pins = reader.pins;
        return Err(Refusal::from(text!(
            "This {format} file has no line, only {pins} separate points. Draw the route as a path, or export it as a track. A link to another file is not followed.",
            "Este archivo {format} no tiene ninguna línea, solo {pins} puntos sueltos. Dibuje la ruta como trazado o expórtela como track. No se siguen enlaces a otros archivos."
        )));
    };
    within_limit(longest.route.points.len())?;
    let found = longest.description();
    if let Some(what) = longest.route.lack_of_elevations() {
        return Err(Refusal::from(text!(
            "This {format} file has {found}, but {what}. {how}",
            "Este archivo {format} tiene {found}, pero {what}. {how}",
            found = found,
            what = what,
            how = HOW_TO_ADD_ELEVATIONS
        )));
    }

    let mut imported = Imported::default();
    imported.inputs.profile = longest.rows();
    let count = measured.len();
    if count > 1 {
        let remark = text!(
            "The file has {count} lines. The longest was taken: {found}.",
            "El archivo tiene {count} líneas. Se tomó la más larga: {found}.",
            found = found
        );
        imported.messages.warning(None, remark);
    }
    let remark = text!(
        "The chainages are distances in plan from the line's first point, which is taken for the source. Altitudes from a GPS or a terrain model can be metres out.",
        "Las progresivas son distancias en planta desde el primer punto de la línea, que se toma como la fuente. Las altitudes de un GPS o de un modelo del terreno pueden errar en metros."
    );
    imported.messages.warning(None, remark);
    Ok(imported)
}
