//! Checks of the demand, the source, the pumps and the protection against surge.

use super::Checker;
use crate::input::fields::{Field, Part};
use crate::input::inputs::Record;
use crate::input::message::quoted;
use crate::input::{build, derive};
use crate::model::Site;
use crate::model::{HOURS_A_YEAR, SurgeAnalysis};
use crate::text::figures::plain;
use crate::text::{Words, text};

impl Checker<'_> {
    pub fn equipment(&mut self) {
        self.demand();
        self.source();
        let has_ground = self.settings.has(Field::PipeDepth)
            || self.inputs.profile.iter().any(|row| row.has(Field::Ground));
        self.needs(
            &[Field::MinCover, Field::TrenchWidth],
            !has_ground,
            Words(
                "a column Ground or a Pipe depth",
                "una columna Terreno o una Profundidad de la tubería",
            ),
        );
        self.pumps();
        self.curves();
        self.surge();
        for field in [Field::MeanDemand, Field::CurveFlow]
            .into_iter()
            .filter(|field| self.unitless.contains(field))
        {
            if self.inputs.table(field.part()).iter().any(|row| row.has(field)) {
                self.messages.error(
                    self.inputs.place(field),
                    text!(
                        "This column states no unit. Write it in the header, as {name} (L/s) or {name} (m3/h).",
                        "Esta columna no indica unidad. Escríbala en el encabezado, como {name} (L/s) o {name} (m3/h).",
                        name = field.name()
                    ),
                );
            }
        }
    }

    pub fn has_demand(&self) -> bool {
        !self.inputs.demand.is_empty()
            || self.settings.has(Field::StartingPopulation)
            || self.mistyped.contains(&Field::Year)
    }

    fn demand(&mut self) {
        let (inputs, settings, has_demand) = (self.inputs, self.settings, self.has_demand());
        let counts_people = settings.has(Field::StartingPopulation)
            || inputs.demand.iter().any(|row| !row.has(Field::MeanDemand));
        self.needs(
            &[Field::PeakFactor, Field::SecondStage],
            !has_demand,
            Words(
                "a Demand sheet or a Starting population",
                "una hoja Demanda o una Población inicial",
            ),
        );
        self.needs(
            &[Field::UsePerHead, Field::WaterLosses],
            !counts_people,
            Words("a population in place of a demand", "una población en lugar de una demanda"),
        );
        self.needs(
            &[Field::GrowthRate, Field::GrowthType],
            !settings.has(Field::StartingPopulation),
            Field::StartingPopulation.name(),
        );
        if !has_demand {
            return self.daily_flow();
        }
        let given = [Field::Flow, Field::StartingPopulation]
            .into_iter()
            .filter(|&field| settings.has(field) && !settings.is_derived(field));
        let sheet = (!inputs.demand.is_empty())
            .then(|| text!("the sheet {name}", "la hoja {name}", name = Part::Demand.name()));
        if let Some((field, other)) = given
            .clone()
            .next()
            .zip(sheet.or(given.clone().nth(1).map(|field| inputs.mention(field))))
        {
            self.messages.error(
                inputs.place(field),
                text!(
                    "{name} and {other} both set the design flow. Clear one of them.",
                    "{name} y {other} fijan a la vez el caudal de diseño. Borre uno de los dos.",
                    name = field.name(),
                    other = other
                ),
            );
        }
        if counts_people && !settings.has(Field::UsePerHead) {
            let cell = [Field::UsePerHead, Field::Population, Field::StartingPopulation]
                .into_iter()
                .find_map(|field| inputs.place(field));
            self.messages.error(
                cell,
                text!(
                    "A population needs the setting Use per head.",
                    "Una población necesita el dato Dotación."
                ),
            );
        }
        for pair in inputs.demand.windows(2) {
            if let Some((above, here)) = pair[0]
                .number(Field::Year)
                .zip(pair[1].number(Field::Year))
                .filter(|years| years.1 <= years.0)
            {
                self.messages.error(
                    inputs.cell(Field::Year, &pair[1]),
                    text!(
                        "The year {here} is not after the row above ({above}). List the years in order, one row each.",
                        "El año {here} no es posterior al de la fila anterior ({above}). Ordene los años, uno por fila."
                    ),
                );
            }
        }
        if let Some(row) = inputs
            .demand
            .iter()
            .find(|row| row.has(Field::MeanDemand) && row.has(Field::Population))
        {
            let note = text!(
                "Where a row has both, its Demand is used, and not its Population.",
                "Donde una fila tiene ambas, se usa su Demanda y no su Población."
            );
            self.messages.note(inputs.cell(Field::Population, row), note);
        }
        let life = settings.number(Field::ProjectLife);
        if settings
            .number(Field::SecondStage)
            .is_some_and(|year| year.fract() != 0.0 || life.is_some_and(|life| year >= life))
        {
            self.messages.error(
                inputs.place(Field::SecondStage),
                text!(
                    "Second stage must be a whole number of years from the start, and less than {life}.",
                    "Segunda etapa debe ser un número entero de años desde el inicio, menor que {life}.",
                    life = inputs.mention(Field::ProjectLife)
                ),
            );
        }
        if settings.number(Field::PumpingHours) == Some(0.0) && self.is_pumped() {
            self.messages.error(
                inputs.place(Field::PumpingHours),
                text!(
                    "A demand cannot be met in no hours.",
                    "Una demanda no puede cubrirse en cero horas."
                ),
            );
        }
        if let Some(flow) = settings.number(Field::Flow).filter(|&flow| flow > 200.0) {
            let cell = [Field::MeanDemand, Field::Population, Field::StartingPopulation]
                .into_iter()
                .find_map(|field| inputs.place(field));
            self.messages.error(
                cell,
                text!(
                    "This demand makes a flow of {flow:.0} m3/s. Check its unit and its growth.",
                    "Esta demanda da un caudal de {flow:.0} m3/s. Revise su unidad y su crecimiento."
                ),
            );
        }
        let last = derive::demand(inputs).and_then(|demand| Some(demand.rows.last()?.year));
        if let Some((last, _)) =
            last.zip(life).filter(|(last, life)| last > life && !inputs.demand.is_empty())
        {
            self.messages.warning(
                inputs.place(Field::ProjectLife),
                text!(
                    "The demand goes on for {last} years, but the design serves only the Project life.",
                    "La demanda abarca {last} años, pero el diseño solo cubre la Vida útil del proyecto."
                ),
            );
        }
    }

    fn daily_flow(&mut self) {
        let hours = self
            .settings
            .number(Field::PumpingHours)
            .filter(|&hours| self.flow_is_daily && self.is_pumped() && hours < HOURS_A_YEAR);
        if let Some((hours, flow)) = hours.zip(self.settings.number(Field::Flow)) {
            let (rate, daily, delivered) =
                (1000.0 * flow, hours / 365.0, plain((flow * hours / 365.0 * 3600.0).round()));
            self.messages.warning(self.inputs.place(Field::Flow), text!(
                "Flow is taken as a rate of {rate:.1} L/s, which in {daily:.1} hours a day delivers only {delivered} m3. To deliver the whole daily volume, give it on the Demand sheet and clear Flow.",
                "El Caudal se toma como {rate:.1} L/s, que en {daily:.1} horas al día entregan solo {delivered} m3. Para entregar todo el volumen diario, délo en la hoja Demanda y borre el Caudal."
            ));
        }
    }

    fn source(&mut self) {
        let (inputs, settings, is_well) =
            (self.inputs, self.settings, build::is_well(self.settings));
        let first = inputs.profile.first();
        let lowest = settings
            .number(Field::SourceHead)
            .or(first.and_then(|point| point.number(Field::Elevation)));
        self.ordered(
            (Field::SourceHead, lowest),
            (Field::HighestSource, settings.number(Field::HighestSource)),
            inputs.place(Field::HighestSource),
        );
        self.needs(
            &[Field::ColumnLoss],
            !is_well,
            Words("a well as Source type", "un pozo como Tipo de fuente"),
        );
        let is_barred = first.is_some_and(|point| point.choice::<Site>() == Site::Barred);
        if is_well && (!self.is_pumped() || is_barred || !settings.has(Field::SourceHead)) {
            self.messages.error(inputs.place(Field::SourceType), text!(
                "A well needs its dynamic level in {level}, a {head} above 0, and a station allowed on the first row.",
                "Un pozo necesita su nivel dinámico en {level}, una {head} mayor que 0 y una estación permitida en la primera fila.",
                level = inputs.mention(Field::SourceHead), head = inputs.mention(Field::MaxPumpHead)
            ));
        }
    }

    fn pumps(&mut self) {
        let (inputs, settings) = (self.inputs, self.settings);
        let of_pumps = [
            Field::StationLoss,
            Field::DutyPumps,
            Field::StandbyPumps,
            Field::PumpSpeed,
            Field::NpshRequired,
            Field::PumpInertia,
        ];
        self.needs(&of_pumps, !self.is_pumped(), Words("pumping", "bombeo"));
        for field in [Field::DutyPumps, Field::StandbyPumps]
            .into_iter()
            .filter(|&field| settings.number(field).is_some_and(|count| count.fract() != 0.0))
        {
            self.messages.error(
                inputs.place(field),
                text!(
                    "{name} must be a whole number.",
                    "{name} debe ser un número entero.",
                    name = field.name()
                ),
            );
        }
        if settings.number(Field::Frequency).is_some_and(|hertz| hertz != 50.0 && hertz != 60.0) {
            self.messages.error(
                inputs.place(Field::Frequency),
                text!(
                    "The mains frequency is 50 or 60 Hz.",
                    "La frecuencia de la red es 50 o 60 Hz."
                ),
            );
        }
        let priced = inputs
            .components
            .iter()
            .filter_map(|part| part.number(Field::Standby))
            .fold(0.0, f64::max);
        let asked = settings
            .number(Field::StandbyPumps)
            .zip(settings.si(Field::DutyPumps))
            .map(|(standby, duty)| 100.0 * standby / duty);
        if let Some(asked) = asked.filter(|asked| self.is_pumped() && (asked - priced).abs() > 1.0)
        {
            self.messages.warning(inputs.place(Field::StandbyPumps), text!(
                "The standby pumps are {asked:.0} % of the duty, but Station costs adds {priced:.0} %. Only that sheet's Standby column is charged.",
                "Las bombas de reserva son el {asked:.0} % de las de servicio, pero Costos de estación suma el {priced:.0} %. Solo se cobra la columna Reserva de esa hoja."
            ));
        }
    }

    fn curves(&mut self) {
        let inputs = self.inputs;
        let mut seen = Vec::new();
        for (name, rows) in build::pump_rows(inputs) {
            let (name, last) = (quoted(&name), &rows[rows.len() - 1]);
            let value = |row: &Record, field: Field| row.number(field).unwrap_or(f64::NAN);
            let highest = rows.iter().map(|row| value(row, Field::CurveHead)).fold(0.0, f64::max);
            let back = rows.windows(2).find(|pair| {
                value(&pair[1], Field::CurveFlow) <= value(&pair[0], Field::CurveFlow)
            });
            let (field, row, problem) = if rows.len() < 2 || seen.contains(&name) {
                (
                    Field::CurveFlow,
                    last,
                    text!(
                        "The curve of {name} needs two rows at least, all together.",
                        "La curva de {name} necesita al menos dos filas, todas seguidas."
                    ),
                )
            } else if let Some(pair) = back {
                (
                    Field::CurveFlow,
                    &pair[1],
                    text!(
                        "The flows of {name} must rise from row to row.",
                        "Los caudales de {name} deben crecer de una fila a otra."
                    ),
                )
            } else if value(last, Field::CurveHead)
                >= highest.min(value(&rows[rows.len() - 2], Field::CurveHead))
            {
                (
                    Field::CurveHead,
                    last,
                    text!(
                        "The head of {name} does not fall at its greatest flow, as a pump's must. Check this row and the order of the columns.",
                        "La altura de {name} no baja en su mayor caudal, como debe hacerlo en una bomba. Revise esta fila y el orden de las columnas."
                    ),
                )
            } else if let Some(row) = rows.iter().find(|row| {
                value(row, Field::CurveEfficiency) <= 1.0 && value(row, Field::CurveFlow) > 0.0
            }) {
                (
                    Field::CurveEfficiency,
                    row,
                    text!(
                        "An efficiency is a percentage: write 78 for 0.78.",
                        "Una eficiencia es un porcentaje: escriba 78 por 0.78."
                    ),
                )
            } else {
                seen.push(name);
                continue;
            };
            self.messages.error(inputs.cell(field, row), problem);
        }
    }

    fn surge(&mut self) {
        let (inputs, settings, analysis) =
            (self.inputs, self.settings, build::surge_analysis(self.settings));
        self.needs(
            &[Field::MinSurgePressure, Field::PumpInertia],
            analysis == SurgeAnalysis::No,
            Field::SurgeAnalysis.name(),
        );
        let is_priced = [Field::VesselFixed, Field::VesselCoefficient, Field::AirValveCost]
            .iter()
            .any(|&field| settings.has(field));
        if analysis == SurgeAnalysis::Protect && self.is_pumped() && !is_priced {
            self.messages.error(
                inputs.place(Field::SurgeAnalysis),
                text!(
                    "To protect the line, give the price of a vessel or of an air valve: {vessel}, {valve}.",
                    "Para proteger la línea, dé el precio de un calderín o de una ventosa: {vessel}, {valve}.",
                    vessel = inputs.mention(Field::VesselFixed),
                    valve = inputs.mention(Field::AirValveCost)
                ),
            );
        }
        if settings.is_yes(Field::KmlFile)
            && !inputs
                .profile
                .iter()
                .all(|point| point.has(Field::Latitude) && point.has(Field::Longitude))
        {
            self.messages.warning(
                inputs.place(Field::KmlFile),
                text!(
                    "No KML is written: it needs a Latitude and a Longitude on every row of the profile.",
                    "No se escribe el KML: necesita Latitud y Longitud geográfica en todas las filas del perfil."
                ),
            );
        }
    }
}
