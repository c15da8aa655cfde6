//! The design for Google Earth: a line on the ground for each run of pipe, and a pin for each device.

use super::context::{Context, printable};
use crate::explain::place;
use crate::model::{NumberedDevice, Point, PointId};
use crate::solve::Found;
use quick_xml::escape::escape;

/// One for each pipe in turn, as KML has them: opacity, blue, green, red.
const COLORS: [&str; 6] = ["ffc06515", "ff008ae0", "ff327d2e", "ff2828c6", "ff9a1b6a", "ffc0c000"];

/// None unless every point has a latitude and a longitude.
pub fn document(context: &Context, found: &Found) -> Option<String> {
    let line = context.line;
    let at = |point: &Point| {
        point
            .place
            .filter(|place| place.in_degrees)
            .map(|place| format!("{:.7},{:.7}", place.x, place.y))
    };
    let places: Vec<String> = line.points.iter().map(at).collect::<Option<_>>()?;
    // A description is shown as HTML, so users' text in it is escaped twice.
    let mark = |name: &str, description: &str, shape: String| {
        let (name, description) = (printable(name), printable(description));
        format!(
            "<Placemark><name>{}</name><description>{}</description>{shape}</Placemark>\n",
            escape(name),
            escape(escape(description))
        )
    };
    let pin = |name: &str, point: PointId| {
        mark(
            name,
            &place(line, point),
            format!("<Point><coordinates>{}</coordinates></Point>", places[point.index()]),
        )
    };
    let mut marks = String::new();
    for run in found.design.runs(line) {
        let (pipe, from, to) =
            (found.design.pipes[run.start], line.nodes[run.start], line.ends[run.last_id()]);
        let style = format!(
            "<Style><LineStyle><color>{}</color><width>4</width></LineStyle></Style>",
            COLORS[pipe.index() % COLORS.len()]
        );
        let shape = format!(
            "{style}<LineString><tessellate>1</tessellate><coordinates>{}</coordinates></LineString>",
            places[from.index()..=to.index()].join(" ")
        );
        marks += &mark(
            &context.problem.pipes[pipe].name,
            &format!("{} – {}", place(line, from), place(line, to)),
            shape,
        );
    }
    for NumberedDevice { node, device, number } in found.design.numbered_devices() {
        marks += &pin(&context.device_title(device, number), line.nodes[node]);
    }
    marks.extend(
        found
            .design
            .protection
            .air_valves
            .iter()
            .map(|&point| pin(context.say("Air valve", "Ventosa"), point)),
    );
    let name = escape(printable(context.project())).into_owned();
    Some(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>{name}</name>\n{marks}</Document></kml>\n"
    ))
}
