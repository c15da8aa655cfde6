//! Why no design exists, and which cell to change.

use super::limits::{against, limit_name};
use super::{place, place_on};
use crate::evaluate::{Breach, Limit};
use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::model::{Line, PointId, Problem, RowId, Site};
use crate::solve::impossible::{Change, Obstacle, Remedy};
use crate::text::figures::plain;
use crate::text::{Text, Words, text};

/// A clause with no capital and no full stop.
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
        Obstacle::Head(Breach { limit, value, bound, .. }) => {
            let (miss, name) = ((value - bound).abs(), limit_name(limit));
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
        Obstacle::Narrow => text!(
            "each limit at {at} can be met alone, but no choice of pipes and pumps meets them together",
            "cada límite en {at} puede cumplirse por separado, pero ninguna combinación de tuberías y bombas los cumple a la vez"
        ),
    }
}

pub fn remedy(inputs: &Inputs, problem: &Problem, line: &Line, remedy: &Remedy) -> Text {
    let row_at = |row: RowId| place_on(line, problem.rows[row].branch, problem.rows[row].chainage);
    let cell = |field: Field, row: RowId| {
        inputs
            .cell(field, &inputs.profile[row.index()])
            .filter(|_| inputs.profile[row.index()].has(field))
    };
    let row_cell = |field: Field, row: RowId| {
        (row_at(row), cell(field, row).map(|cell| cell.to_string()).unwrap_or_default())
    };
    let setting = |verb: Words, field: Field| {
        let standard = remedy
            .value
            .zip(field.spec().quantity())
            .map(|(value, quantity)| value / quantity.to_si(1.0));
        let value = plain(standard.unwrap_or_default());
        text!(
            "{verb} {name} to {value} {unit}",
            "{verb} {name} a {value} {unit}",
            verb = verb,
            name = inputs.mention(field),
            unit = field.spec().unit()
        )
    };
    let (raise, lower, set) =
        (Words("Raise", "Aumente"), Words("Lower", "Reduzca"), Words("Set", "Ajuste"));
    let action = match remedy.change {
        Change::AllowSites { first, last } if first == last => {
            let (at, cell) = row_cell(Field::Station, first);
            text!(
                "Allow a station or other device at {at} ({cell})",
                "Permita una estación u otro equipo en {at} ({cell})"
            )
        }
        Change::AllowSites { first, last } => {
            let ((from, start), to, end) = (
                row_cell(Field::Station, first),
                row_at(last),
                cell(Field::Station, last).map(|cell| cell.cell()).unwrap_or_default(),
            );
            text!(
                "Allow stations or other devices from {from} to {to} ({start}:{end})",
                "Permita estaciones u otros equipos de {from} a {to} ({start}:{end})"
            )
        }
        Change::LowerPipe { row, first, last } => {
            let ((at, cell), depth) =
                (row_cell(Field::Elevation, row), remedy.value.unwrap_or_default());
            let (level, depth, from, to) = (
                plain(problem.rows[row].elevation - depth),
                plain(depth),
                row_at(first),
                row_at(last),
            );
            let extent = if first == last {
                Text::default()
            } else {
                text!(
                    ", and lay it no higher from {from} to {to}",
                    ", sin superar esa cota de {from} a {to}"
                )
            };
            text!(
                "Lower the pipe at {at} by {depth} m, to {level} m ({cell}){extent}",
                "Baje la tubería {depth} m en {at}, a {level} m ({cell}){extent}",
                extent = extent
            )
        }
        Change::MaxStaticPressure => setting(raise, Field::MaxStaticPressure),
        Change::RatingShare => setting(raise, Field::RatingShare),
        Change::SizeRule => {
            text!(
                "Set {name} to any",
                "Ponga {name} en cualquiera",
                name = inputs.mention(Field::SizeRule)
            )
        }
        Change::Twin { row } => {
            let (at, cell) = row_cell(Field::Existing, row);
            text!(
                "Allow a new pipe beside the existing ones, such as that at {at} ({cell}), with yes in a column Twin allowed",
                "Permita una tubería nueva junto a las existentes, como la de {at} ({cell}), con sí en una columna Paralela permitida"
            )
        }
        Change::MaxPumpHead if !problem.allows_pumping() => {
            let raised = setting(raise, Field::MaxPumpHead);
            text!(
                "{raised}, and give the costs of pumping",
                "{raised} e indique los costos del bombeo",
                raised = raised
            )
        }
        Change::MaxPumpHead => setting(raise, Field::MaxPumpHead),
        Change::TankDepth => setting(raise, Field::TankDepth),
        Change::StaticCheck => text!(
            "If the outlet can never be shut, set {name} to no",
            "Si la salida no puede cerrarse nunca, ponga {name} en no",
            name = inputs.mention(Field::StaticCheck)
        ),
        Change::MinPumpHead => setting(lower, Field::MinPumpHead),
        Change::MaxPressure => setting(raise, Field::MaxPressure),
        Change::MinPressure => setting(lower, Field::MinPressure),
        Change::DeliveryHead => setting(lower, Field::DeliveryHead),
        Change::OutletZone => setting(set, Field::OutletZone),
        Change::MaxVelocity => setting(raise, Field::MaxVelocity),
        Change::MinVelocity => setting(lower, Field::MinVelocity),
        Change::MaxGradient => setting(raise, Field::MaxGradient),
        Change::MaxSectionLength => setting(set, Field::MaxSectionLength),
        Change::RowLimits { row } => {
            let (at, cell) = row_cell(
                if inputs.profile[row.index()].has(Field::RowMinPressure) {
                    Field::RowMinPressure
                } else {
                    Field::RowMaxPressure
                },
                row,
            );
            text!(
                "Relax the point's own pressure limits at {at} ({cell})",
                "Relaje los límites de presión propios del punto en {at} ({cell})"
            )
        }
        Change::FixedPipe { row } => {
            let (at, cell) = row_cell(Field::RowPipe, row);
            text!(
                "Free the pipe fixed at {at} ({cell})",
                "Libere la tubería fijada en {at} ({cell})"
            )
        }
        Change::RequiredStation { row } => {
            let (at, cell) = row_cell(
                if inputs.profile[row.index()].has(Field::Station) {
                    Field::Station
                } else {
                    Field::BreakTank
                },
                row,
            );
            let what = if problem.rows[row].site == Site::TankRequired {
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
        Change::BreakTanks => text!(
            "Allow break tanks by giving a {name}",
            "Permita cámaras rompe presión dando un {name}",
            name = inputs.mention(Field::BreakTankCost)
        ),
        Change::Valves => text!(
            "Allow reducing valves by giving a {name}",
            "Permita válvulas reductoras dando un {name}",
            name = inputs.mention(Field::ValveCost)
        ),
        Change::LargerPipe => {
            Words("Add a larger pipe to the Catalogue", "Añada una tubería mayor al Catálogo")
                .into()
        }
        Change::SmallerPipe => {
            Words("Add a smaller pipe to the Catalogue", "Añada una tubería menor al Catálogo")
                .into()
        }
        Change::StrongerPipe => Words(
            "Add a pipe of a higher rating to the Catalogue",
            "Añada al Catálogo una tubería de mayor presión nominal",
        )
        .into(),
    };
    match remedy.is_enough {
        true => text!(
            "{action}. That is enough for the whole line.",
            "{action}. Con eso basta para toda la línea.",
            action = action
        ),
        false => text!(
            "{action}. That passes this point, but not the whole line.",
            "{action}. Así se supera este punto, pero no toda la línea.",
            action = action
        ),
    }
}
