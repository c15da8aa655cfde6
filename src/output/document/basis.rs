//! The chapters on what the design rests on: data, demand, method and references.

use super::Draft;
use crate::economics::Economics;
use crate::explain::{self, place};
use crate::hydraulics::{Formula, Law, velocity_head};
use crate::input::derive::populations;
use crate::input::fields::{Field, Part};
use crate::input::inputs::Value;
use crate::model::{HOURS_A_YEAR, Method, PipeId, SectionId, SizeRule, relief};
use crate::output::listing::{ColumnHeader, Listing, MONEY, Show, row};
use crate::text::figures::{grouped, plain};
use crate::text::{Text, Words, text};

/// Settings that steer the program and not the design.
const UNLISTED: [Field; 11] = {
    use Field::*;
    [
        ProjectName,
        FormatVersion,
        Studies,
        StudyTimeLimit,
        TimeLimit,
        EpanetFile,
        ReportFile,
        DrawingFile,
        KmlFile,
        DecimalMark,
        Currency,
    ]
};
const MOST_PIPES: usize = 25;

impl Draft<'_> {
    pub(super) fn data(&mut self) {
        let (context, problem, line, language) =
            (self.context, self.context.problem, self.context.line, self.context.language);
        self.chapter("Data and criteria", "Datos y criterios");
        let (relief::Extremes { highest, lowest }, points, sections) =
            (relief::extremes(&line.points), problem.rows.len(), line.section_count());
        let (start, end) = (line.source().elevation, line.end(line.main().end - 1).elevation);
        self.prose(text!(
            "The profile has {points} points, which make {sections} sections. The pipe starts at an elevation of {start:.2} m and the main ends at {end:.2} m; the lowest point is at {lowest:.2} m and the highest at {highest:.2} m. The calculation uses the criteria below; any that is not listed sets no limit.",
            "El perfil tiene {points} puntos, que forman {sections} tramos. La tubería parte de la cota {start:.2} m y la línea principal termina en la {end:.2} m; el punto más bajo está a {lowest:.2} m y el más alto a {highest:.2} m. El cálculo se hizo con los criterios siguientes; los que no figuran no imponen ningún límite."
        ));
        let columns = [
            context.text_column("Input", "Dato"),
            context.count("Value", "Valor"),
            context.text_column("Unit", "Unidad"),
        ];
        let given = Part::Settings
            .accepts()
            .filter(|spec| !UNLISTED.contains(&spec.field))
            .filter_map(|spec| {
                let is_price = spec.quantity().is_some_and(|quantity| quantity.is_price());
                let value = match context.report.inputs.settings.get(spec.field)? {
                    Value::Number(value)
                        if *value >= 1000.0 && value.fract() == 0.0 && is_price =>
                    {
                        grouped(*value, language)
                    }
                    Value::Number(value) | Value::Derived(value) => plain(*value),
                    Value::Choice(choice) => spec.word(*choice, language).to_owned(),
                    _ => return None,
                };
                Some(row![
                    spec.name.get(language),
                    value,
                    format!(
                        "{} {}",
                        if is_price { &context.money } else { "" },
                        spec.unit().get(language)
                    )
                    .trim()
                ])
            });
        self.table(Listing::new(context.say("Design data", "Datos de diseño"), columns).of(given));

        let used = crate::study::layout::pipe_totals(problem, line, &self.found.design);
        let count = context.report.inputs.catalogue.len();
        let listed: Vec<PipeId> = if count <= MOST_PIPES {
            problem.pipes.ids().take(count).collect()
        } else {
            used.iter().map(|total| total.pipe).collect()
        };
        let roughness = crate::input::build::roughness_field(&context.report.inputs.settings);
        let columns = [
            context.text_column("Pipe", "Tubería"),
            context.column("Bore", "Diámetro interior", "mm", Show::Decimals(1)),
            ColumnHeader::new(
                roughness.spec().header(language),
                Show::Decimals(if matches!(roughness, Field::HazenWilliams | Field::Strickler) {
                    1
                } else {
                    4
                }),
            ),
            context.metres("Rating", "Presión nominal"),
            context.column("Wave speed", "Celeridad", "m/s", Show::Decimals(0)),
            context.column("Price", "Precio", &format!("{}/m", context.money), Show::Decimals(2)),
        ];
        let rows = listed.into_iter().map(|index| {
            let (pipe, typed) =
                (&problem.pipes[index], &context.report.inputs.catalogue[index.index()]);
            row![
                pipe.name.as_str(),
                1000.0 * pipe.bore,
                typed.number(roughness),
                pipe.rating,
                typed.number(Field::WaveSpeed),
                pipe.price
            ]
        });
        let title = if count <= MOST_PIPES {
            Words("Pipe catalogue", "Catálogo de tuberías").into()
        } else {
            text!(
                "Pipes used, of the {count} in the catalogue",
                "Tuberías empleadas, de las {count} del catálogo"
            )
        };
        self.table(Listing::new(&context.tell(&title), columns).of(rows));
        let exponent = |name: &'static str| context.column(name, name, "", Show::Decimals(2));
        let columns = [
            context.text_column("Component", "Componente"),
            context.column("Fixed", "Fijo", &context.money, MONEY),
            context.column("Coefficient", "Coeficiente", "", Show::Decimals(1)),
            exponent("a"),
            exponent("b"),
            exponent("c"),
            context.column("Standby", "Reserva", "%", Show::Percent(0)),
            context.count("Life", "Vida útil"),
            context.column("Upkeep", "Mantenim.", "%", Show::Percent(1)),
        ];
        let parts = problem.costs.components.iter().filter(|_| problem.allows_pumping());
        let rows = parts.map(|part| {
            row![
                part.name.as_str(),
                part.fixed,
                part.coefficient,
                part.power_exponent,
                part.flow_exponent,
                part.head_exponent,
                part.standby,
                part.life,
                part.upkeep
            ]
        });
        self.table(
            Listing::new(
                context.say(
                    "Price of a station: fixed + coefficient · P^a · Q^b · H^c",
                    "Precio de una estación: fijo + coeficiente · P^a · Q^b · H^c",
                ),
                columns,
            )
            .of(rows),
        );
    }

    pub(super) fn demand(&mut self) {
        let (context, costs, inputs) =
            (self.context, &self.context.problem.costs, &self.context.report.inputs);
        let Some(demand) = &context.problem.demand else { return };
        self.chapter("Demand", "Demanda");
        let people = populations(&inputs.settings);
        if let Some((each, lost)) = inputs
            .settings
            .number(Field::UsePerHead)
            .zip(inputs.settings.si(Field::WaterLosses))
            .map(|(each, lost)| (plain(each), plain(100.0 * lost)))
        {
            self.prose(text!(
                "Where it comes from a population, the mean demand is that of {each} L a person a day, with {lost} % of the supply lost.",
                "Cuando se obtiene de la población, la demanda media corresponde a una dotación de {each} L por habitante y día, con pérdidas del {lost} % de lo suministrado."
            ));
            self.formula(context.say(
                "Qm = population · use / (86 400 · (1 − losses))",
                "Qm = población · dotación / (86 400 · (1 − pérdidas))",
            ));
        }
        let (peak, hours, phases) = (
            plain(demand.peak_factor),
            costs.pumping_hours,
            demand.periods(costs.project_life, costs.pumping_hours),
        );
        let daily = hours / 365.0;
        self.prose(text!(
            "The design flow of a stage meets its greatest mean demand, times a peak factor of {peak}, in {daily:.1} hours a day.",
            "El caudal de diseño de cada etapa cubre su mayor demanda media, afectada por un factor de punta de {peak}, en {daily:.1} horas al día."
        ));
        for phase in &phases {
            let (greatest, flow) =
                (1000.0 * demand.greatest(phase.from, phase.to), 1000.0 * phase.flow);
            self.formula(format!(
                "{} {}–{}:  Q = {peak} · {greatest:.2} · 8760 / {} = {flow:.2} L/s",
                context.say("Years", "Años"),
                phase.from,
                phase.to,
                plain(hours)
            ));
        }
        let columns = [
            context.count("Year", "Año"),
            context.count("Population", "Población"),
            context.column("Mean demand", "Demanda media", "L/s", Show::Decimals(2)),
            context.column("Volume", "Volumen", context.say("m3/day", "m3/día"), Show::Decimals(0)),
            context.column(
                "Running",
                "Funcionamiento",
                context.say("h/day", "h/día"),
                Show::Decimals(1),
            ),
        ];
        let is_shown = |year: &u32| {
            year.is_multiple_of(5) || phases.iter().any(|phase| phase.to.ceil() == f64::from(*year))
        };
        let rows = (0..=costs.project_life.ceil() as u32).filter(is_shown).map(|year| {
            let (at, phase) = (
                demand.at(year.into()),
                phases
                    .iter()
                    .find(|phase| f64::from(year) <= phase.to)
                    .unwrap_or(&phases[phases.len() - 1]),
            );
            let given = demand
                .rows
                .iter()
                .zip(&inputs.demand)
                .find(|row| row.0.year == f64::from(year))
                .and_then(|row| row.1.number(Field::Population));
            row![
                f64::from(year),
                people.as_ref().map(|people| people[year as usize]).or(given),
                1000.0 * at,
                86_400.0 * at,
                HOURS_A_YEAR / 365.0 * at / phase.flow
            ]
        });
        self.table(
            Listing::new(
                context.say(
                    "Demand over the project's life",
                    "Demanda a lo largo del periodo de diseño",
                ),
                columns,
            )
            .of(rows),
        );
    }

    pub(super) fn method(&mut self) {
        let (context, problem, pumps) =
            (self.context, self.context.problem, self.found.design.station_count() > 0);
        self.chapter("Method", "Método de cálculo");
        self.part("Hydraulics", "Hidráulica");
        self.prose(text!(
            "The flow is steady and the pipe full. The velocity head is neglected, and the pressure at each point of the profile is the head less the pipe's elevation. Friction is by {formula}",
            "Se considera régimen permanente a sección llena y se desprecia la carga de velocidad. La presión en cada punto del perfil es la cota piezométrica menos la de la tubería. La fricción se calcula con {formula}",
            formula = explain::friction_formula(problem)
        ));
        self.formula(if pumps {
            "V = Q / (π·D²/4)        p = H − z        P = 9.81 · Q · Hp / η"
        } else {
            "V = Q / (π·D²/4)        p = H − z"
        });
        self.part("Costs", "Costos");
        let (economics, rate, life) = (
            Economics::new(problem),
            problem.costs.interest_rate,
            plain(problem.costs.project_life),
        );
        self.prose(text!(
            "Designs are compared by their annual cost: the present worth of all that is bought and spent over the project's life, times the capital recovery factor. Plant with a shorter life is bought again, and energy is paid for at the end of each year.",
            "Los diseños se comparan por su costo anual equivalente: el valor presente de todo lo que se compra y se gasta en el periodo de diseño, por el factor de recuperación del capital. Los equipos de menor vida útil se reponen, y la energía se paga al final de cada año."
        ));
        let (name, recovery, rate) = (context.say("CRF", "FRC"), economics.recovery, plain(rate));
        self.formula(if rate == "0" {
            format!("{name} = 1 / N = 1 / {life} = {recovery:.5}")
        } else {
            format!("{name} = i / (1 − (1 + i)^−N) = {rate} / (1 − (1 + {rate})^−{life}) = {recovery:.5}")
        });
        self.part("Choice of the design", "Elección del diseño");
        self.prose(match problem.options.method {
            Method::Check => text!("The design is the engineer's own. It was walked from the source to each delivery and held to every limit.", "El diseño es el propuesto por el proyectista. Se recorrió desde la fuente hasta cada entrega y se comprobaron todos los límites."),
            Method::Paper => text!(
                "The pipes and stations were chosen by the dynamic programme of Martins Alves and Martínez Rodríguez (2015), on a grid of heads. The chosen design was then computed with its real losses.",
                "Las tuberías y las estaciones se eligieron con la programación dinámica de Martins Alves y Martínez Rodríguez (2015), sobre una malla de cotas. El diseño elegido se calculó después con sus pérdidas reales."
            ),
            Method::Exact => text!(
                "The pipe of each section, and the number, place and head of the stations, tanks and valves, were chosen together by dynamic programming, after Martins Alves and Martínez Rodríguez (2015) but with no grid of heads. The method also gives a cost that no design within the limits can beat. The chosen design was then computed again on its own, and held to every limit at every point.",
                "La tubería de cada tramo y el número, la ubicación y la altura de estaciones, cámaras y válvulas se eligieron en conjunto por programación dinámica, siguiendo a Martins Alves y Martínez Rodríguez (2015) pero sin malla de cotas. El método da además un costo que ningún diseño válido puede mejorar. El diseño elegido se recalculó después de forma independiente y se comprobaron todos los límites en todos los puntos."
            ),
        });
        match problem.limits.size_rule {
            SizeRule::Any => {}
            SizeRule::Narrowing => self.prose(text!(
                "Between one device and the next, the nominal size may only narrow.",
                "Entre un equipo y el siguiente, el diámetro nominal solo puede disminuir."
            )),
            SizeRule::OneSize => self.prose(text!(
                "Between one device or offtake and the next, the nominal size is one.",
                "Entre un equipo o derivación y el siguiente, el diámetro nominal es único."
            )),
        }
        self.worked_section();
    }

    fn worked_section(&mut self) {
        let (context, problem, line) = (self.context, self.context.problem, self.context.line);
        let sections = self.found.evaluation.sections();
        let index = line
            .sections()
            .find(|&index| problem.pipes[sections[index].pipe].pair.is_none())
            .unwrap_or(SectionId::FIRST);
        let (section, length, end) =
            (&sections[index], line.section_length(index), line.end(index));
        let pipe = &problem.pipes
            [problem.pipes[section.pipe].pair.map_or(section.pipe, |pair| pair.existing)];
        let (flow, bore, name) = (section.flow - section.carrying.twin_flow, pipe.bore, &pipe.name);
        let (from, to, velocity, friction) = (
            place(line, line.nodes[index]),
            place(line, line.ends[index]),
            crate::hydraulics::velocity(flow, bore),
            section.carrying.gradient * length,
        );
        let [q, d, l, c] = [flow, bore, length, pipe.roughness].map(plain);
        self.part("One section in numbers", "Ejemplo de cálculo de un tramo");
        self.prose(text!(
            "From {from} to {to}, {l} m of {name} carry {q} m3/s through a bore of {d} m.",
            "Entre {from} y {to}, {l} m de {name} conducen {q} m3/s con un diámetro interior de {d} m."
        ));
        self.formula(format!("V = {q} / (π · {d}² / 4) = {velocity:.3} m/s"));
        self.formula(match problem.friction.law {
            Law::Darcy { gravity, .. } => format!(
                "hf = {:.5} · ({l} / {d}) · {velocity:.3}² / (2 · {gravity}) = {friction:.3} m",
                friction * 2.0 * gravity * bore / (length * velocity * velocity)
            ),
            Law::Power(law) => {
                let sign = match problem.friction.formula {
                    Formula::Manning => "· ",
                    Formula::FixedDarcy => "· √",
                    _ => "/ ",
                };
                format!(
                    "hf = {} · {l} · ({q} {sign}{c})^{} / {d}^{} = {friction:.3} m",
                    plain(law.constant),
                    plain(law.flow_exponent),
                    plain(law.diameter_exponent)
                )
            }
        });
        let (loss, sum) = (section.head_in - section.head_out, line.fittings(index));
        if loss > friction + 1e-6 {
            let fittings = if sum > 0.0 {
                format!(" + {} · {:.4}", plain(sum), velocity_head(section.carrying.velocity))
            } else {
                String::new()
            };
            self.formula(format!(
                "h = {friction:.3} · {}{fittings} = {loss:.3} m",
                plain(1.0 + problem.friction.minor_losses)
            ));
        }
        self.formula(format!("H = {:.2} − {loss:.2} = {:.2} m", section.head_in, section.head_out));
        self.formula(format!(
            "p = {:.2} − {:.2} = {:.2} m",
            section.head_out,
            end.elevation,
            section.head_out - end.elevation
        ));
        if let Some(station) = self.found.evaluation.stations.first() {
            let (tag, duty) = (context.station_tag(0), station.duty());
            self.prose(text!(
                "The station {tag} draws this power:",
                "La estación {tag} consume esta potencia:"
            ));
            self.formula(format!(
                "P = 9.81 · {} · {:.2} / {} = {:.1} kW",
                plain(duty.flow),
                duty.head,
                plain(problem.costs.pump_efficiency),
                duty.power
            ));
        }
    }

    pub(super) fn references(&mut self) {
        let (pumps, surge) =
            (self.found.design.station_count() > 0, self.context.report.solution.surge.is_some());
        self.chapter("References", "Referencias");
        let references = [
            (
                true,
                "Martins Alves, C. J.; Martínez Rodríguez, J. B. (2015). Diseño óptimo de líneas de aducción por bombeo. Ingeniería Hidráulica y Ambiental, XXXVI(1), 111–124.",
            ),
            (
                surge,
                "Wylie, E. B.; Streeter, V. L. (1993). Fluid Transients in Systems. Prentice Hall.",
            ),
            (
                surge && pumps,
                "Thorley, A. R. D. (2004). Fluid Transients in Pipeline Systems. Professional Engineering Publishing.",
            ),
            (surge && pumps, "Mendiluce, E. (1987). El golpe de ariete en impulsiones. Bellisco."),
            (pumps, "Gülich, J. F. (2014). Centrifugal Pumps. Springer."),
            (
                pumps,
                "API 610. Centrifugal Pumps for Petroleum, Petrochemical and Natural Gas Industries.",
            ),
            (pumps, "IEC 60072. Dimensions and output series for rotating electrical machines."),
        ];
        self.items(
            references
                .into_iter()
                .filter(|reference| reference.0)
                .map(|reference| Text::from(Words(reference.1, reference.1))),
        );
    }
}
