//! Checks of the profile and its row rules.

use super::Checker;
use crate::input::build;
use crate::input::fields::{Field, Part};
use crate::input::inputs::{Inputs, Record};
use crate::input::message::{Messages, Severity, quoted};
use crate::input::parse::names::label_key;
use crate::model::{Method, Site};
use crate::text::figures::plain;
use crate::text::text;
use std::collections::HashSet;

/// Points nearer than this, in m, are the same point.
const LEAST_SPACING: f64 = 1e-3;
/// A point is a spike when it stands this many metres from both neighbours, on the same side, and this many times
/// as far as the steps around them.
const SPIKE_HEIGHT: f64 = 20.0;
const SPIKE_RATIO: f64 = 5.0;

/// The checks that need nothing but the profile.
pub fn order_and_ground(inputs: &Inputs, messages: &mut Messages) {
    for rows in
        Some(inputs.lines()).filter(|lines| !lines.is_empty()).unwrap_or(vec![Default::default()])
    {
        along_line(inputs, &inputs.profile[rows], messages);
    }
}

fn along_line(inputs: &Inputs, rows: &[Record], messages: &mut Messages) {
    if let Some(only) = rows.first().filter(|_| rows.len() == 1 && inputs.profile.len() > 1) {
        let short = text!(
            "A line needs two rows at least: where it starts and where it ends.",
            "Una línea necesita al menos dos filas: donde empieza y donde acaba."
        );
        return messages.error(inputs.cell(Field::Line, only), short);
    }
    if rows.len() < 2 {
        let short = text!(
            "The profile needs two points at least: the source and the delivery.",
            "El perfil necesita al menos dos puntos: la fuente y la entrega."
        );
        return messages.error(inputs.place(Field::Chainage), short);
    }
    let column = |field: Field| {
        rows.iter().filter_map(|point| Some((point, point.number(field)?))).collect::<Vec<_>>()
    };
    for pair in column(Field::Chainage)
        .windows(2)
        .filter(|pair| pair[1].1 - pair[0].1 < 0.999 * LEAST_SPACING)
    {
        let (above, here) = (plain(pair[0].1), plain(pair[1].1));
        messages.error(inputs.cell(Field::Chainage, pair[1].0), text!(
            "Chainage {here} m is not past the row above ({above} m). List the points from source to delivery, one row each.",
            "La progresiva {here} m no supera la de la fila anterior ({above} m). Ordene los puntos de la fuente a la entrega, uno por fila."
        ));
    }
    let ground = column(Field::Elevation);
    if ground.len() > 1 && ground.iter().all(|point| point.1 == 0.0) {
        messages.warning(inputs.cell(Field::Elevation, ground[0].0), text!(
            "Every elevation is zero. Paths exported from Google Earth lose their elevations: check the survey.",
            "Todas las cotas son cero. Las rutas exportadas de Google Earth pierden sus cotas: revise el levantamiento."
        ));
    }
    let step = |from: usize| {
        ground.get(from).zip(ground.get(from.wrapping_add(1))).map(|(a, b)| b.1 - a.1)
    };
    for index in (0..ground.len()).filter(|_| ground.len() >= 5) {
        let (before, after) = (step(index.wrapping_sub(1)), step(index));
        let turns = before.zip(after).is_none_or(|(before, after)| before * after < 0.0);
        let height = before.into_iter().chain(after).map(f64::abs).fold(f64::INFINITY, f64::min);
        let around = [index.wrapping_sub(3), index.wrapping_sub(2), index + 1, index + 2]
            .into_iter()
            .filter_map(step)
            .map(f64::abs)
            .fold(0.0, f64::max);
        // An end has one neighbour, and a source on a bluff is ordinary.
        let allowance = if before.is_some() && after.is_some() { 1.0 } else { 2.0 };
        // A survey writes zero where it has no reading.
        let is_gap = ground[index].1 == 0.0 && height > SPIKE_HEIGHT.max(2.0 * around);
        if turns && (is_gap || height > allowance * SPIKE_HEIGHT.max(SPIKE_RATIO * around)) {
            let elevation = plain(ground[index].1);
            messages.warning(
                inputs.cell(Field::Elevation, ground[index].0),
                text!(
                    "Elevation {elevation} m is {height:.0} m from its neighbours. Check that it is not a slip.",
                    "La cota {elevation} m difiere {height:.0} m de sus vecinas. Compruebe que no sea un error."
                ),
            );
        }
    }
}

impl Checker<'_> {
    pub fn profile(&mut self) {
        if !self.read_whole.contains(&Part::Profile) {
            return;
        }
        let inputs = self.inputs;
        order_and_ground(inputs, self.messages);
        if inputs.chainages_look_like_kilometres(!self.unitless.contains(&Field::Chainage)) {
            let severity = if self.unitless.contains(&Field::Chainage) {
                Severity::Error
            } else {
                Severity::Warning
            };
            self.messages.add(severity, inputs.place(Field::Chainage), text!(
                "In metres, this line is very short or steeper than 45°. If its chainages are in km, head them Chainage (km); if in m, Chainage (m).",
                "En metros, esta línea es muy corta o más empinada que 45°. Si sus progresivas están en km, titúlelas Progresiva (km); si en m, Progresiva (m)."
            ));
        }
        self.tree();
        let names: HashSet<String> =
            inputs.catalogue.iter().map(|pipe| label_key(&build::pipe_name(pipe))).collect();
        let is_check = build::method(self.settings) == Method::Check;
        let junctions = super::junctions(inputs, &mut Messages::default());
        for (rows, junction) in inputs.lines().into_iter().zip(junctions) {
            for row in rows.clone() {
                let (point, is_last) = (&inputs.profile[row], row + 1 == rows.end);
                let is_source = row == rows.start && junction.is_none_or(|junction| junction == 0);
                self.row_limits(point);
                self.row_pipe(point, &names, is_check && !is_last);
                self.row_site(point, is_source, is_last);
                self.row_extras(point, is_last);
                if is_last {
                    self.last_row(point, rows.start == 0);
                }
                if is_check {
                    self.given_devices(point, is_source, is_last);
                }
            }
        }
        let is_simulated = is_check && build::surge_analysis(self.settings).binds();
        for field in [Field::VesselAir, Field::AirValve].into_iter().filter(|_| !is_simulated) {
            if let Some(point) = inputs
                .profile
                .iter()
                .find(|point| point.number(field).is_some() || point.is_yes(field))
            {
                self.messages.warning(inputs.cell(field, point), text!(
                    "The column {name} is used only when {method} is check, and {analysis} is check or protect.",
                    "La columna {name} solo se usa cuando {method} es comprobación y {analysis} es comprobar o proteger.",
                    name = field.name(), method = inputs.mention(Field::Method), analysis = inputs.mention(Field::SurgeAnalysis)
                ));
            }
        }
        let first_with = |field| {
            Some((
                inputs.profile.iter().find(|point| {
                    build::given_fields(point).contains(&field)
                        && build::site(point) != Site::TankRequired
                })?,
                field,
            ))
        };
        for (point, field) in
            build::GIVEN_DEVICES.into_iter().filter(|_| !is_check).filter_map(first_with)
        {
            self.messages.warning(
                inputs.cell(field, point),
                text!(
                    "The column {name} is used only when {method} is check.",
                    "La columna {name} solo se usa cuando {method} es comprobación.",
                    name = field.name(),
                    method = inputs.mention(Field::Method)
                ),
            );
        }
    }

    fn row_limits(&mut self, point: &Record) {
        let Some(own) = [Field::RowMinPressure, Field::RowMaxPressure]
            .into_iter()
            .find(|&field| point.has(field))
        else {
            return;
        };
        let least = point.number(Field::RowMinPressure).or(self.settings.si(Field::MinPressure));
        let most = point.number(Field::RowMaxPressure).or(self.settings.si(Field::MaxPressure));
        self.ordered(
            (Field::RowMinPressure, least),
            (Field::RowMaxPressure, most),
            self.inputs.cell(own, point),
        );
    }

    fn row_pipe(&mut self, point: &Record, names: &HashSet<String>, is_needed: bool) {
        let inputs = self.inputs;
        let cell = || {
            inputs
                .cell(Field::RowPipe, point)
                .or(inputs.cell(Field::Existing, point))
                .or(inputs.cell(Field::Chainage, point))
        };
        match point.text(Field::RowPipe) {
            Some(name) if !names.is_empty() && !names.contains(&label_key(name)) => {
                let distance = |known: &String| strsim::damerau_levenshtein(&label_key(known), &label_key(name));
                let nearest = inputs.catalogue.iter().map(build::pipe_name).take(if self.messages.is_full() { 1 } else { usize::MAX }).min_by_key(distance);
                let (name, nearest) = (quoted(name), quoted(&nearest.unwrap_or_default()));
                self.messages.error(cell(), text!("The pipe {name} is not in the catalogue. Did you mean {nearest}?", "La tubería {name} no está en el catálogo. ¿Quiso decir {nearest}?"));
            }
            None if !point.has(Field::RowPipe) && point.is_yes(Field::Existing) => {
                self.messages.error(cell(), text!("An existing pipe needs its name in the column Pipe.", "Una tubería existente necesita su nombre en la columna Tubería."));
            }
            None if !point.has(Field::RowPipe) && is_needed => self.messages.error(cell(), text!(
                "The check method needs your pipe on every row but the last, in the column Pipe.",
                "El método de comprobación necesita su tubería en todas las filas menos la última, en la columna Tubería."
            )),
            _ => {}
        }
    }

    fn row_site(&mut self, point: &Record, is_source: bool, is_last: bool) {
        let (inputs, site) = (self.inputs, build::site(point));
        let column = if build::requires_tank(point) { Field::BreakTank } else { Field::Station };
        let problem = match site {
            Site::Free | Site::Barred => return,
            Site::TankRequired
                if column == Field::BreakTank
                    && matches!(point.choice(), Site::Barred | Site::StationRequired) =>
            {
                text!(
                    "A tank is required here, and the column Station says otherwise. Change one of them.",
                    "Aquí se exige una cámara y la columna Estación dice otra cosa. Cambie una de las dos."
                )
            }
            Site::StationRequired if is_last => text!(
                "No station can stand at the last point. Clear this cell.",
                "No puede haber una estación en el último punto. Borre esta celda."
            ),
            Site::TankRequired if is_last || is_source => text!(
                "The source and the last point of a line are free surfaces already. Clear this cell.",
                "La fuente y el último punto de una línea ya son superficies libres. Borre esta celda."
            ),
            Site::StationRequired if self.settings.number(Field::MaxPumpHead) == Some(0.0) => {
                text!(
                    "A station is required here, but {name} is 0. Change one of them.",
                    "Aquí se exige una estación, pero {name} es 0. Cambie uno de los dos.",
                    name = inputs.mention(Field::MaxPumpHead)
                )
            }
            Site::TankRequired if !self.settings.has(Field::BreakTankCost) => text!(
                "A tank is required here. Give its price, which may be 0, in {name}.",
                "Aquí se exige una cámara. Dé su precio, que puede ser 0, en {name}.",
                name = inputs.mention(Field::BreakTankCost)
            ),
            _ => return,
        };
        self.messages.error(inputs.cell(column, point), problem);
    }

    /// Cells that mean nothing without another of their row.
    fn row_extras(&mut self, point: &Record, is_last: bool) {
        let is_given = |field: Field| point.number(field).is_some() || point.is_yes(field);
        let pairs = [
            (Field::TwinAllowed, Field::Existing),
            (Field::ReplacementAllowed, Field::Existing),
            (Field::VesselAir, Field::PumpHead),
            (Field::VesselInflowLoss, Field::VesselAir),
            (Field::Easting, Field::Northing),
            (Field::Northing, Field::Easting),
            (Field::Latitude, Field::Longitude),
            (Field::Longitude, Field::Latitude),
        ];
        for (field, needed) in
            pairs.into_iter().filter(|&(field, needed)| is_given(field) && !is_given(needed))
        {
            let lone = text!(
                "{name} needs {other} on the same row.",
                "{name} necesita {other} en la misma fila.",
                name = field.name(),
                other = needed.name()
            );
            self.messages.error(self.inputs.cell(field, point), lone);
        }
        if point.has(Field::RowDeliveryHead) && !is_last {
            self.messages.error(
                self.inputs.cell(Field::RowDeliveryHead, point),
                text!(
                    "A delivery head belongs on the last row of a line. Here, give the row's own Min pressure.",
                    "Una cota de entrega va en la última fila de una línea. Aquí, dé la Presión mínima de la fila."
                ),
            );
        }
    }

    fn last_row(&mut self, point: &Record, is_main: bool) {
        if let Some(field) = [Field::RowPipe, Field::CostFactor]
            .into_iter()
            .chain(is_main.then_some(Field::Offtake))
            .find(|&field| point.has(field) && point.number(field) != Some(0.0))
        {
            let idle = text!(
                "{name} has no effect on the last row, where the line ends.",
                "{name} no tiene efecto en la última fila, donde acaba la línea.",
                name = field.name()
            );
            self.messages.note(self.inputs.cell(field, point), idle);
        }
    }

    fn given_devices(&mut self, point: &Record, is_first: bool, is_last: bool) {
        let inputs = self.inputs;
        for (count, field) in build::given_fields(point).into_iter().enumerate() {
            let (price, is_priced) = match field {
                Field::PumpHead => {
                    (Field::MaxPumpHead, self.settings.number(Field::MaxPumpHead) != Some(0.0))
                }
                Field::BreakTank => (Field::BreakTankCost, self.settings.has(Field::BreakTankCost)),
                _ => (Field::ValveCost, self.settings.has(Field::ValveCost)),
            };
            let problem = if count > 0 {
                text!(
                    "A point takes one station, tank or valve. Keep one.",
                    "Un punto admite una sola estación, cámara o válvula. Deje una."
                )
            } else if is_last || (is_first && field != Field::PumpHead) {
                text!(
                    "Nothing can stand at the last point, and only a station at the first.",
                    "No puede haber nada en el último punto, y solo una estación en el primero."
                )
            } else if !is_priced {
                text!(
                    "To check this, give a value for {name}.",
                    "Para comprobar esto, dé un valor a {name}.",
                    name = inputs.mention(price)
                )
            } else {
                continue;
            };
            self.messages.error(inputs.cell(field, point), problem);
        }
    }
}
