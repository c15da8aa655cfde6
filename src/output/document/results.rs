//! The chapters on the design itself.

use super::{Block, Draft, MOST_PICTURES};
use crate::explain::{self, money, place, surge};
use crate::model::PointId;
use crate::output::drawing::section::Section;
use crate::output::listing::{Datum, Listing, MONEY, Show, Tone, row};
use crate::output::tables::design::KeyFigure;
use crate::output::{figures, tables};
use crate::study::layout::fittings;
use crate::text::figures::{chainage, nominal_size, plain};
use crate::text::{Text, Words, say, text};

const SECTION_SIZE: (f64, f64) = (170.0, 180.0);

impl Draft<'_> {
    pub(super) fn summary(&mut self) {
        let (context, line, report) = (self.context, self.context.line, self.context.report);
        self.chapter("Summary", "Resumen");
        let (length, flow, count) =
            (line.length() / 1000.0, 1000.0 * context.problem.flow, line.branches.len() - 1);
        self.prose(text!(
            "This report gives the hydraulic {task} of {length:.2} km of water main{branches}, for a flow of {flow:.1} L/s.",
            "Esta memoria presenta {task} de una conducción de {length:.2} km{branches}, para un caudal de {flow:.1} L/s.",
            task = if explain::is_existing_main(line) { Words("check", "la comprobación hidráulica") } else { Words("design", "el diseño hidráulico") },
            branches = match count {
                0 => Text::default(),
                1 => Words(", its branch included", ", incluido su ramal").into(),
                _ => text!(", its {count} branches included", ", incluidos sus {count} ramales"),
            }
        ));
        let verdict = context.tell(&report.verdict);
        self.blocks.push(if report.is_sound() {
            Block::Paragraph(verdict)
        } else {
            Block::Alert(verdict)
        });
        self.items(report.findings.clone());
        if !report.warnings.is_empty() {
            self.prose(text!(
                "The chapter on warnings and limits says what must still be seen to.",
                "El capítulo de advertencias y alcance indica lo que queda por atender."
            ));
        }
        let columns = [
            context.text_column("Item", "Concepto"),
            context.column("Value", "Valor", "", MONEY),
            context.text_column("Unit", "Unidad"),
        ];
        let mut listing = Listing::new(context.say("Main figures", "Cifras principales"), columns);
        for KeyFigure { name, value, show, unit } in
            tables::design::key_figures(context, self.found)
        {
            let decimals = if let Show::Decimals(decimals) = show { decimals } else { 0 };
            let value = if decimals == 0 {
                Datum::from(value)
            } else {
                format!("{value:.decimals$}").into()
            };
            listing.add(row![name, value, unit], Tone::Plain);
        }
        self.table(listing);
    }

    pub(super) fn design(&mut self) {
        let (context, found, line) = (self.context, self.found, self.context.line);
        self.chapter("The design", "Diseño");
        let pressures = || {
            line.sections()
                .flat_map(|section| found.evaluation.design_case().pressures(line, section))
                .map(|at| (at.point, at.value))
        };
        let by_pressure = |a: &(PointId, f64), b: &(PointId, f64)| a.1.total_cmp(&b.1);
        let [(low_at, low), (high_at, high)] =
            [pressures().min_by(by_pressure), pressures().max_by(by_pressure)]
                .map(|at| at.map(|at| (place(line, at.0), at.1 + 1e-5)).unwrap_or_default());
        let (slowest, fastest) = figures::range(
            found
                .evaluation
                .sections()
                .iter()
                .flat_map(|section| [section.carrying.slowest, section.carrying.velocity]),
        );
        self.prose(text!(
            "The design has {parts}. In steady flow the velocity lies between {slowest:.2} and {fastest:.2} m/s, and the pressure between {low:.1} m, at {low_at}, and {high:.1} m, at {high_at}.",
            "El diseño se resume así: {parts}. En régimen permanente la velocidad queda entre {slowest:.2} y {fastest:.2} m/s, y la presión entre {low:.1} m, en {low_at}, y {high:.1} m, en {high_at}.",
            parts = explain::parts(line, &found.design)
        ));
        self.figures(line.has_branches().then(|| figures::schematic::figure(context, found)));
        self.table(tables::design::hydraulics(context, found));
        let devices = tables::design::devices(context, found);
        let burns = found.design.devices.iter().flatten().count() > found.design.station_count();
        self.titled(
            "Stations, tanks and valves",
            "Estaciones, cámaras y válvulas",
            if burns {
                devices.noted(
                    context.say(
                        "A negative head is burnt there.",
                        "Una altura negativa se disipa allí.",
                    ),
                )
            } else {
                devices
            },
        );
        self.figures([figures::grade_line::figure(context, 0)]);
        let fittings = fittings(context.problem, line, &found.design);
        for branch in 0..line.branches.len().min(MOST_PICTURES) {
            let section = Section::new(context, found, &fittings, branch, 600);
            let ((drawing, times), (from, to)) = (section.picture(SECTION_SIZE), section.extent());
            let (title, from, to, times) = (
                context.titled(context.say("Long section", "Perfil longitudinal"), branch),
                chainage(from),
                chainage(to),
                plain((times * 10.0).round() / 10.0),
            );
            self.picture(
                drawing,
                say!(
                    context.language,
                    "{title}, {from} to {to}. Vertical exaggeration {times}",
                    "{title}, de {from} a {to}. Exageración vertical {times}"
                ),
            );
        }
        if line.branches.len() > MOST_PICTURES {
            self.prose(text!(
                "The other lines are drawn in the result workbook and in the drawing.",
                "Las demás líneas se dibujan en el libro de resultados y en el plano."
            ));
        }
    }

    pub(super) fn pumps(&mut self) {
        let (context, found) = (self.context, self.found);
        if found.design.station_count() == 0 {
            return;
        }
        self.chapter("Pumps", "Equipos de bombeo");
        self.prose(text!(
            "Each station's flow is shared among its duty pumps, which run side by side. The specific speed tells the kind of impeller, and the NPSH available is the atmosphere at the station's altitude, less the vapour pressure, plus the pressure at the suction.",
            "El caudal de cada estación se reparte entre sus bombas en servicio, que trabajan en paralelo. La velocidad específica indica el tipo de rodete, y el NPSH disponible es la presión atmosférica a la altitud de la estación, menos la de vapor, más la presión en la succión."
        ));
        self.formula(
            "nq = n · √Q / H^0.75        NPSHa = Ha − Hv + Hs        NPSHr ≈ (n · √Q / 165)^(4/3)",
        );
        self.table(tables::pumps::sets(context, found));
        self.figures(
            (0..found.evaluation.stations.len())
                .filter_map(|station| figures::pumps::figure(context, found, station))
                .take(MOST_PICTURES / 2),
        );
        self.table(tables::pumps::operating_points(context, found));
        tables::pumps::rankings(context, found)
            .into_iter()
            .take(MOST_PICTURES)
            .for_each(|listing| self.table(listing));
    }

    pub(super) fn surge(&mut self) {
        let (context, solution) = (self.context, &self.context.report.solution);
        let Some((scheme, study)) = solution.scheme(context.problem).zip(solution.surge.as_ref())
        else {
            return;
        };
        self.chapter("Surge and protection", "Golpe de ariete y protección");
        let finding = surge::finding(scheme, study).map(|finding| context.tell(&finding));
        self.blocks.extend(finding.map(if study.breaches.is_empty() {
            Block::Paragraph
        } else {
            Block::Alert
        }));
        surge::without_air_valves(context.line, study)
            .into_iter()
            .chain(surge::closures(context.line, study))
            .for_each(|text| self.prose(text));
        self.figures(
            (0..context.line.branches.len())
                .filter_map(|branch| figures::surge::envelopes(context, scheme, study, branch))
                .take(MOST_PICTURES / 2),
        );
        self.figures(
            (!study.trips.is_empty()).then(|| figures::surge::traces(context, &study.trips)),
        );
        tables::surge::all(context, scheme, study)
            .into_iter()
            .for_each(|listing| self.table(listing));
        self.part("What the study assumes", "Supuestos del estudio");
        self.items(surge::assumptions(&context.report.inputs, scheme, study));
    }

    pub(super) fn alternatives(&mut self) {
        let context = self.context;
        let Some(studies) = &context.report.studies else { return };
        self.chapter("Economic diameter and alternatives", "Diámetro económico y alternativas");
        self.blocks.push(Block::Paragraph(tables::studies::preamble(context, studies).into()));
        if let Some((size, digest)) =
            studies.best_single_size().map(|(size, digest)| (nominal_size(size), digest))
        {
            self.prose(text!(
                "With one nominal size for the whole main, the cheapest is {size}, at {cost} a year.",
                "Con un solo diámetro nominal en toda la línea principal, el más económico es el de {size}, con {cost} al año.",
                cost = money(digest.costs.annual, &context.report.currency())
            ));
        }
        self.figures(figures::diameter::figure(context, studies));
        self.table(tables::studies::single_sizes(context, studies));
        tables::studies::other_rules(context, studies)
            .into_iter()
            .for_each(|listing| self.table(listing));
        self.titled("Sensitivity", "Sensibilidad", tables::studies::sensitivity(context, studies));
    }

    pub(super) fn quantities(&mut self) {
        let (context, found, costs) = (self.context, self.found, self.found.evaluation.costs);
        self.chapter("Quantities and cost", "Cantidades y costo");
        let currency = context.report.currency();
        self.prose(text!(
            "At the prices given, the works cost {capital} to build, and {annual} a year with their repayment, replacement, upkeep and energy.",
            "Con los precios indicados, la inversión inicial es de {capital}, y el costo anual, con amortización, reposición, mantenimiento y energía, de {annual}.",
            capital = money(costs.capital, &currency), annual = money(costs.annual, &currency)
        ));
        self.table(tables::quantities::pipes(context, found));
        self.table(tables::quantities::items(
            context,
            found,
            &fittings(context.problem, context.line, &found.design),
        ));
        let columns = [
            context.text_column("Item", "Concepto"),
            context.column("Annual cost", "Costo anual", &context.yearly, MONEY),
            context.column("Share", "Participación", "%", Show::Percent(1)),
        ];
        let parts = [
            (
                context.say("Pipe, tanks and valves", "Tubería, cámaras y válvulas"),
                costs.annual - costs.pumping - costs.protection,
            ),
            (context.say("Pump stations", "Estaciones de bombeo"), costs.pumping - costs.energy),
            (context.say("Energy", "Energía"), costs.energy),
            (context.say("Vessels and air valves", "Calderines y ventosas"), costs.protection),
        ];
        let mut listing = Listing::new(context.say("Annual cost", "Costo anual"), columns);
        parts.into_iter().filter(|part| part.1 > 0.005).for_each(|(name, cost)| {
            listing.add(row![name, cost, cost / costs.annual], Tone::Plain)
        });
        listing.add(row!["Total", costs.annual], Tone::Total);
        self.table(listing);
    }

    pub(super) fn warnings(&mut self) {
        let (context, report) = (self.context, self.context.report);
        self.chapter("Warnings and limits", "Advertencias y alcance");
        self.blocks.extend(
            report
                .warnings
                .iter()
                .take(40)
                .map(|warning| Block::Item(warning.line(context.language))),
        );
        if let more @ 1.. = report.warnings.len().saturating_sub(40) {
            self.items([text!(
                "{more} more warnings are in the result workbook.",
                "Hay {more} avisos más en el libro de resultados."
            )]);
        }
        self.items(surge::unstudied(context.problem));
        self.prose(text!(
            "This is a hydraulic and economic calculation, and is as good as the survey and the prices that it was given. It does not cover the pipe's strength under soil and traffic, thrust blocks, corrosion, the sizes of air valves and washouts, the buildings, or the electrical works.",
            "Este es un cálculo hidráulico y económico, cuya validez depende del levantamiento y de los precios empleados. No abarca la resistencia de la tubería a las cargas del terreno y del tránsito, los anclajes, la corrosión, el tamaño de ventosas y purgas, la obra civil ni las instalaciones eléctricas."
        ));
    }
}
