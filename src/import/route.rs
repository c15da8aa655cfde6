//! The lines of KML and GPX files.

use super::{Imported, Outcome, finite, plan, point, within_limit};
use crate::input::fields::Field;
use crate::input::formats::package::{Node, attribute, scan};
use crate::input::message::quoted;
use crate::model::{MAX_POINTS, Place};
use crate::text::{Text, Words, text};

const HOW_TO_ADD_ELEVATIONS: Words = Words(
    "Add them from a terrain model, as with Drape in QGIS or with GPS Visualizer, or use the surveyor's levels; then drop the file again.",
    "Añádalas desde un modelo del terreno, por ejemplo con Drapear en QGIS o con GPS Visualizer, o use las cotas del topógrafo; luego arrastre el archivo de nuevo.",
);

#[derive(Default)]
struct Route {
    name: String,
    /// Longitude, latitude and altitude. One that could not be read is not a number.
    points: Vec<(f64, f64, Option<f64>)>,
    /// Whether its altitudes are heights over the ground.
    is_relative: bool,
}

#[derive(Default)]
struct Reader {
    routes: Vec<Route>,
    open: Option<Route>,
    name: String,
    text: String,
    pins: usize,
    count: usize,
}

impl Reader {
    fn add(&mut self, longitude: Option<&str>, latitude: Option<&str>, altitude: Option<&str>) {
        let [x, y] = [longitude, latitude].map(|angle| angle.and_then(finite).unwrap_or(f64::NAN));
        self.count += 1;
        self.open
            .iter_mut()
            .filter(|_| self.count <= 5 * MAX_POINTS)
            .for_each(|route| route.points.push((x, y, altitude.and_then(finite))));
    }

    fn visit(&mut self, node: Node) {
        let text = if let Node::Text(more) = node {
            return self.text.push_str(more);
        } else {
            std::mem::take(&mut self.text)
        };
        match node {
            Node::Open("LineString" | "Track", _) => {
                self.open = Some(Route { name: self.name.clone(), ..Route::default() })
            }
            Node::Open("trk" | "rte", _) => self.open = Some(Route::default()),
            Node::Close("LineString" | "Track" | "trk" | "rte") => {
                self.routes.extend(self.open.take().filter(|route| route.points.len() > 1))
            }
            Node::Open("Placemark", _) => self.name.clear(),
            Node::Open("Point" | "wpt", _) => self.pins += 1,
            Node::Open("trkpt" | "rtept", tag) => {
                self.add(attribute(tag, "lon").as_deref(), attribute(tag, "lat").as_deref(), None)
            }
            Node::Close("name") => match self.open.as_mut() {
                Some(route) if route.points.is_empty() => {
                    route.name = text.trim().chars().take(80).collect()
                }
                _ => self.name = text.trim().chars().take(80).collect(),
            },
            Node::Close("ele") => self
                .open
                .iter_mut()
                .filter_map(|route| route.points.last_mut())
                .for_each(|point| point.2 = finite(&text)),
            Node::Close("altitudeMode") => self
                .open
                .iter_mut()
                .for_each(|route| route.is_relative = text.contains("relativeTo")),
            Node::Close("coord") => {
                let mut parts = text.split_whitespace();
                self.add(parts.next(), parts.next(), parts.next());
            }
            Node::Close("coordinates") if self.open.is_some() => {
                for mut parts in
                    text.replace(", ", ",").split_whitespace().map(|tuple| tuple.split(','))
                {
                    self.add(parts.next(), parts.next(), parts.next());
                }
            }
            _ => {}
        }
    }
}

pub fn read(xml: &str, format: &str) -> Outcome {
    let mut reader = Reader::default();
    scan(xml.as_bytes(), |node| {
        reader.visit(node);
        Ok(())
    })?;
    within_limit(reader.count / 5)?;
    let (pins, count, mut measured) = (reader.pins, reader.routes.len(), Vec::new());
    for route in &reader.routes {
        if let Some(index) = route
            .points
            .iter()
            .position(|point| !(point.0.abs() <= 180.0 && point.1.abs() <= 90.0))
            .map(|index| index + 1)
        {
            let name = quoted(&route.name);
            return Err(text!(
                "In this {format} file, point {index} of the line {name} is no longitude and latitude. Export it again on WGS 84.",
                "En este archivo {format}, el punto {index} de la línea {name} no es una longitud y una latitud. Expórtelo de nuevo en WGS 84."
            ).into());
        }
        measured.push((
            route,
            plan::chainages(&Vec::from_iter(route.points.iter().map(|&(x, y, _)| Place {
                x,
                y,
                in_degrees: true,
            }))),
        ));
    }
    let (route, chainages) = measured.into_iter().max_by(|a, b| a.1[a.1.len() - 1].total_cmp(&b.1[b.1.len() - 1])).ok_or(text!(
        "This {format} file has no line, only {pins} separate points. Draw the route as a path, or export it as a track. A link to another file is not followed.",
        "Este archivo {format} no tiene ninguna línea, solo {pins} puntos sueltos. Dibuje la ruta como trazado o expórtela como track. No se siguen enlaces a otros archivos."
    ))?;
    within_limit(route.points.len())?;
    let (name, points, length) =
        (quoted(&route.name), route.points.len(), chainages[chainages.len() - 1]);
    let found = text!(
        "the line {name}, of {points} points and {length:.0} m",
        "la línea {name}, de {points} puntos y {length:.0} m"
    );
    let lacking = |what: Text| {
        text!(
            "This {format} file has {found}, but {what}. {how}",
            "Este archivo {format} tiene {found}, pero {what}. {how}",
            found = found,
            what = what,
            how = HOW_TO_ADD_ELEVATIONS
        )
    };
    if route.points.iter().all(|point| point.2.is_none_or(|altitude| altitude == 0.0)) {
        return Err(lacking(
            Words(
                "no elevations: every altitude is zero or missing",
                "no tiene cotas: todas las altitudes son cero o faltan",
            )
            .into(),
        )
        .into());
    } else if route.is_relative {
        return Err(lacking(
            Words(
                "no elevations: its altitudes are heights over the ground",
                "no tiene cotas: sus altitudes son alturas sobre el terreno",
            )
            .into(),
        )
        .into());
    } else if let Some(index) = route
        .points
        .iter()
        .position(|point| point.2.is_none_or(|altitude| !(-1000.0..=9000.0).contains(&altitude)))
        .map(|index| index + 1)
    {
        return Err(lacking(text!(
            "point {index} has no usable elevation",
            "el punto {index} no tiene una cota utilizable"
        ))
        .into());
    }

    let (mut imported, mut last) = (Imported::default(), f64::MIN);
    for (&(x, y, altitude), chainage) in route.points.iter().zip(chainages) {
        if chainage - last >= plan::SAME_PLACE {
            imported.inputs.profile.push(point([
                (Field::Chainage, Some(chainage)),
                (Field::Elevation, altitude),
                (Field::Latitude, Some(y)),
                (Field::Longitude, Some(x)),
            ]));
            last = chainage;
        }
    }
    if count > 1 {
        imported.messages.warning(
            None,
            text!(
                "The file has {count} lines. The longest was taken: {found}.",
                "El archivo tiene {count} líneas. Se tomó la más larga: {found}.",
                found = found
            ),
        );
    }
    imported.messages.warning(None, text!(
        "The chainages are distances in plan from the line's first point, which is taken for the source. Altitudes from a GPS or a terrain model can be metres out.",
        "Las progresivas son distancias en planta desde el primer punto de la línea, que se toma como la fuente. Las altitudes de un GPS o de un modelo del terreno pueden errar en metros."
    ));
    Ok(imported)
}
