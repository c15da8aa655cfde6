//! Why no design exists, and which cell to change.

use super::limits::{against, limit_name};
use super::{place, place_on};
use crate::evaluate::{Breach, Limit};
use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::input::message::Address;
use crate::model::{Line, LoadCase, PointId, Problem, RowId, Site};
use crate::solve::impossible::{Change, Obstacle, Remedy};
use crate::text::figures::plain;
use crate::text::{Text, Words, text};

const RAISE: Words = Words("Raise", "Aumente");
const LOWER: Words = Words("Lower", "Reduzca");
const SET: Words = Words("Set", "Ajuste");

/// What stops every design at a point, as a clause with no capital and no full stop.
pub fn obstacle(problem: &Problem, line: &Line, obstacle: Obstacle, point: PointId) -> Text {
    let at = place(line, point);
    match obstacle {
        Obstacle::NoPipe { pipe, breach } => {
            let pipe = &problem.pipes[pipe].name;
            text!(
                "no pipe can carry the flow from {at}; the nearest, {pipe}, breaks {name} with {figures}",
                "ninguna tubería puede llevar el caudal desde {at}; la más próxima, {pipe}, incumple {name} con {figures}",
                name = limit_name(breach.limit),
                figures = against(&breach)
            )
        }
        Obstacle::Head(breach) => missed_head(&at, &breach),
        Obstacle::WholeDesign(breach) => broken_by_every_design(&at, &breach),
        Obstacle::LowFlow => text!(
            "every design for the greater flow breaks a limit with the lesser",
            "todo diseño para el caudal mayor incumple un límite con el menor"
        ),
        Obstacle::Unlocated => text!(
            "that is proven, but the place and the limit to blame were not found",
            "está demostrado, pero no se hallaron el lugar ni el límite que lo impiden"
        ),
        Obstacle::Narrow => text!(
            "each limit at {at} can be met alone, but no choice of pipes and pumps meets them together",
            "cada límite en {at} puede cumplirse por separado, pero ninguna combinación de tuberías y bombas los cumple a la vez"
        ),
    }
}

/// A limit that no design which carries the flow can keep, with the figures of the cheapest.
fn broken_by_every_design(at: &str, breach: &Breach) -> Text {
    let name = limit_name(breach.limit);
    if breach.limit == Limit::MaxStations {
        let Breach { value, bound, .. } = *breach;
        return text!(
            "the flow cannot be carried with {bound} as {name}; the cheapest design that carries it has {value}",
            "no se puede llevar el caudal con {bound} como {name}; el diseño más barato que lo lleva tiene {value}",
            name = name
        );
    }
    let state = if breach.case == LoadCase::ShutOff {
        Words(
            "with the pumps running against shut outlets",
            "con las bombas en marcha y las salidas cerradas",
        )
    } else {
        Words("with its water at rest", "con el agua en reposo")
    };
    text!(
        "every design that carries the flow breaks {name} {state}; the cheapest has {figures} at {at}",
        "todo diseño que lleva el caudal incumple {name} {state}; el más barato tiene {figures} en {at}",
        name = name,
        state = state,
        figures = against(breach)
    )
}

/// The head that a point needs or allows, against the nearest that can reach it.
fn missed_head(at: &str, breach: &Breach) -> Text {
    let Breach { limit, value, bound, .. } = *breach;
    let name = limit_name(limit);
    let miss = breach.miss();
    // A small miss would round to nothing at one decimal.
    let decimals = if miss < 0.1 { 3 } else { 1 };
    match limit {
        Limit::MaxStaticPressure => text!(
            "at {at} the water at rest may stand at {bound:.decimals$} m ({name}), and it stands at {value:.decimals$} m, {miss:.decimals$} m too high",
            "en {at} el agua en reposo puede quedar a {bound:.decimals$} m ({name}) y queda a {value:.decimals$} m, {miss:.decimals$} m de más",
            name = name
        ),
        Limit::StaticRating => text!(
            "at {at} the strongest pipe holds a static level of {bound:.decimals$} m, and the water at rest stands at {value:.decimals$} m, {miss:.decimals$} m too high ({name})",
            "en {at} la tubería más resistente soporta un nivel estático de {bound:.decimals$} m y el agua en reposo queda a {value:.decimals$} m, {miss:.decimals$} m de más ({name})",
            name = name
        ),
        Limit::MaxPressure | Limit::Rating => text!(
            "the point at {at} allows a head of {bound:.decimals$} m ({name}) and at least {value:.decimals$} m reaches it, {miss:.decimals$} m too much",
            "el punto en {at} admite una cota piezométrica de {bound:.decimals$} m ({name}) y le llegan al menos {value:.decimals$} m: sobran {miss:.decimals$} m",
            name = name
        ),
        _ => text!(
            "the point at {at} needs a head of {bound:.decimals$} m ({name}) and at most {value:.decimals$} m can reach it, {miss:.decimals$} m short",
            "el punto en {at} necesita una cota piezométrica de {bound:.decimals$} m ({name}) y le llegan como mucho {value:.decimals$} m: faltan {miss:.decimals$} m",
            name = name
        ),
    }
}

/// What to change, and whether that is enough.
pub fn remedy(inputs: &Inputs, problem: &Problem, line: &Line, remedy: &Remedy) -> Text {
    let action = Wording { inputs, problem, line, remedy }.action();
    if remedy.is_enough {
        text!(
            "{action}. That is enough for the whole line.",
            "{action}. Con eso basta para toda la línea.",
            action = action
        )
    } else {
        text!(
            "{action}. That passes this point, but not the whole line.",
            "{action}. Así se supera este punto, pero no toda la línea.",
            action = action
        )
    }
}

/// A remedy, with what is needed to name its places and cells.
struct Wording<'a> {
    inputs: &'a Inputs,
    problem: &'a Problem,
    line: &'a Line,
    remedy: &'a Remedy,
}

impl Wording<'_> {
    /// What to do, as a sentence with no full stop.
    fn action(&self) -> Text {
        let mention = |field| self.inputs.mention(field);
        match self.remedy.change {
            Change::AllowSites { first, last } => self.allow_sites(first, last),
            Change::LowerPipe { row, first, last } => self.lower_pipe(row, first, last),
            Change::Twin { row } => self.allow_twin(row),
            Change::RowLimits { row } => self.relax_limits(row),
            Change::FixedPipe { row } => self.free_pipe(row),
            Change::RequiredStation { row } => self.drop_requirement(row),
            Change::MaxPumpHead if !self.problem.allows_pumping() => text!(
                "{raised}, and give the costs of pumping",
                "{raised} e indique los costos del bombeo",
                raised = self.change(RAISE, Field::MaxPumpHead)
            ),
            Change::MaxPumpHead => self.change(RAISE, Field::MaxPumpHead),
            Change::MaxPressure => self.change(RAISE, Field::MaxPressure),
            Change::MaxStaticPressure => self.change(RAISE, Field::MaxStaticPressure),
            Change::MaxVelocity => self.change(RAISE, Field::MaxVelocity),
            Change::MaxGradient => self.change(RAISE, Field::MaxGradient),
            Change::RatingShare => self.change(RAISE, Field::RatingShare),
            Change::TankDepth => self.change(RAISE, Field::TankDepth),
            Change::MinPumpHead => self.change(LOWER, Field::MinPumpHead),
            Change::MinPressure => self.change(LOWER, Field::MinPressure),
            Change::MinVelocity => self.change(LOWER, Field::MinVelocity),
            Change::DeliveryHead => self.change(LOWER, Field::DeliveryHead),
            Change::OutletZone => self.change(SET, Field::OutletZone),
            Change::MaxSectionLength => self.change(SET, Field::MaxSectionLength),
            Change::SizeRule => text!(
                "Set {name} to any",
                "Ponga {name} en cualquiera",
                name = mention(Field::SizeRule)
            ),
            Change::StaticCheck => text!(
                "If the outlet can never be shut, set {name} to no",
                "Si la salida no puede cerrarse nunca, ponga {name} en no",
                name = mention(Field::StaticCheck)
            ),
            Change::ShutOffCheck => text!(
                "If the pumps can never run against shut outlets, set {name} to no",
                "Si las bombas nunca pueden funcionar con las salidas cerradas, ponga {name} en no",
                name = mention(Field::ShutOffCheck)
            ),
            Change::MaxStations => {
                let count = self.remedy.value.unwrap_or_default();
                text!(
                    "Raise {name} to {count}",
                    "Aumente {name} a {count}",
                    name = mention(Field::MaxStations)
                )
            }
            Change::BreakTanks => text!(
                "Allow break tanks by giving a {name}",
                "Permita cámaras rompe presión dando un {name}",
                name = mention(Field::BreakTankCost)
            ),
            Change::Valves => text!(
                "Allow reducing valves by giving a {name}",
                "Permita válvulas reductoras dando un {name}",
                name = mention(Field::ValveCost)
            ),
            Change::LargerPipe => {
                text!("Add a larger pipe to the Catalogue", "Añada una tubería mayor al Catálogo")
            }
            Change::SmallerPipe => {
                text!("Add a smaller pipe to the Catalogue", "Añada una tubería menor al Catálogo")
            }
            Change::StrongerPipe => text!(
                "Add a pipe of a higher rating to the Catalogue",
                "Añada al Catálogo una tubería de mayor presión nominal"
            ),
        }
    }

    fn place(&self, row: RowId) -> String {
        let row = &self.problem.rows[row];
        place_on(self.line, row.branch, row.chainage)
    }

    /// A row's cell on the Profile sheet, if it is filled.
    fn address(&self, field: Field, row: RowId) -> Option<Address> {
        let record = &self.inputs.profile[row.index()];
        if record.has(field) { self.inputs.cell(field, record) } else { None }
    }

    /// The name of a row's cell in the first of these columns that it fills.
    fn cell(&self, fields: &[Field], row: RowId) -> String {
        let address = fields.iter().find_map(|&field| self.address(field, row));
        address.map(|address| address.to_string()).unwrap_or_default()
    }

    /// "Raise Max pressure (Settings!B5) to 120 m". The remedy's value is in SI units.
    fn change(&self, verb: Words, field: Field) -> Text {
        let value = match (self.remedy.value, field.spec().quantity()) {
            (Some(value), Some(quantity)) => plain(value / quantity.to_si(1.0)),
            _ => plain(0.0),
        };
        text!(
            "{verb} {name} to {value} {unit}",
            "{verb} {name} a {value} {unit}",
            verb = verb,
            name = self.inputs.mention(field),
            unit = field.spec().unit()
        )
    }

    fn allow_sites(&self, first: RowId, last: RowId) -> Text {
        if first == last {
            let at = self.place(first);
            let cell = self.cell(&[Field::Station], first);
            return text!(
                "Allow a station or other device at {at} ({cell})",
                "Permita una estación u otro equipo en {at} ({cell})"
            );
        }
        let from = self.place(first);
        let to = self.place(last);
        let start = self.cell(&[Field::Station], first);
        let end = self.address(Field::Station, last).map(|end| end.cell()).unwrap_or_default();
        text!(
            "Allow stations or other devices from {from} to {to} ({start}:{end})",
            "Permita estaciones u otros equipos de {from} a {to} ({start}:{end})"
        )
    }

    /// `row` is the summit, and the pipe must stay as low from `first` to `last`.
    fn lower_pipe(&self, row: RowId, first: RowId, last: RowId) -> Text {
        let extent = if first == last {
            Text::default()
        } else {
            let from = self.place(first);
            let to = self.place(last);
            text!(
                ", and lay it no higher from {from} to {to}",
                ", sin superar esa cota de {from} a {to}"
            )
        };
        let at = self.place(row);
        let cell = self.cell(&[Field::Elevation], row);
        let depth = self.remedy.value.unwrap_or_default();
        let level = plain(self.problem.rows[row].elevation - depth);
        let depth = plain(depth);
        text!(
            "Lower the pipe at {at} by {depth} m, to {level} m ({cell}){extent}",
            "Baje la tubería {depth} m en {at}, a {level} m ({cell}){extent}",
            extent = extent
        )
    }

    fn allow_twin(&self, row: RowId) -> Text {
        let at = self.place(row);
        let cell = self.cell(&[Field::Existing], row);
        text!(
            "Allow a new pipe beside the existing ones, such as that at {at} ({cell}), with yes in a column Twin allowed",
            "Permita una tubería nueva junto a las existentes, como la de {at} ({cell}), con sí en una columna Paralela permitida"
        )
    }

    fn relax_limits(&self, row: RowId) -> Text {
        let at = self.place(row);
        let cell = self.cell(&[Field::RowMinPressure, Field::RowMaxPressure], row);
        text!(
            "Relax the point's own pressure limits at {at} ({cell})",
            "Relaje los límites de presión propios del punto en {at} ({cell})"
        )
    }

    fn free_pipe(&self, row: RowId) -> Text {
        let at = self.place(row);
        let cell = self.cell(&[Field::RowPipe], row);
        text!("Free the pipe fixed at {at} ({cell})", "Libere la tubería fijada en {at} ({cell})")
    }

    fn drop_requirement(&self, row: RowId) -> Text {
        let at = self.place(row);
        let cell = self.cell(&[Field::Station, Field::BreakTank], row);
        let what = if self.problem.rows[row].site == Site::TankRequired {
            Words("a tank", "una cámara")
        } else {
            Words("a station", "una estación")
        };
        text!(
            "Do not require {what} at {at} ({cell})",
            "No exija {what} en {at} ({cell})",
            what = what
        )
    }
}
