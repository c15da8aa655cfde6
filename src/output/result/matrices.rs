//! The stage matrices: a map of the cost-to-go, then each stage's two sub-stages and their overlay.

use super::Context;
use crate::explain::device_initials;
use crate::model::{Design, Method, SectionId};
use crate::output::listing::{Datum, MONEY, Show, Tone, row};
use crate::output::page::Page;
use crate::output::{Written, style};
use crate::solve::Found;
use crate::solve::matrices::{Decision, Matrices};
use crate::text::figures::{chainage, grouped, plain, round_step};
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::{Color, Format, FormatBorder, Worksheet};

const MOST_CELLS: f64 = 60_000.0;
/// Rather than show fewer heads than this for a stage, stages are left out.
const FEWEST_HEADS: f64 = 10.0;
const MAP_HEADS: f64 = 45.0;
const MAP_STAGES: usize = 14;
/// A stage's columns other than those of its pipes.
const OTHER_COLUMNS: usize = 7;

pub fn write(
    context: &Context,
    found: &Found,
    matrices: Option<&dyn Matrices>,
) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::StageMatrices)?;
    let Some(matrices) = matrices else {
        page.aside(context.say(
            "The matrices are left out: there is no optimum, or they do not fit in the memory or the Time limit.",
            "Se omiten las matrices: no hay un óptimo o no caben en la memoria o en el Tiempo límite.",
        ));
        return page.finish();
    };

    let sheet =
        Sheet { context, matrices, design: &found.design, step: context.problem.options.head_step };
    let (stages, stride) = sheet.selection();
    sheet.introduce(&mut page, found, stages.len(), stride);
    sheet.map(&mut page)?;
    page.end_print();
    for stage in stages {
        sheet.stage(&mut page, stage, stride)?;
    }
    page.sheet.set_portrait().set_print_fit_to_pages(1, 1);
    page.finish()
}

struct Sheet<'a> {
    context: &'a Context<'a>,
    matrices: &'a dyn Matrices,
    design: &'a Design,
    step: f64,
}

/// A round number of steps, one at least.
fn round_stride(needed: f64) -> f64 {
    round_step(needed.max(1.0))
}

impl Sheet<'_> {
    fn is_decisive(&self, stage: SectionId) -> bool {
        self.context.line.starts_branch(stage)
            || self.design.devices[stage].is_some()
            || self.design.changes_pipe_at(self.context.line, stage)
    }

    /// The stages to show, and every how many steps a head is shown.
    fn selection(&self) -> (Vec<SectionId>, f64) {
        let width = |&stage: &SectionId| (self.matrices.pipes(stage).len() + OTHER_COLUMNS) as f64;
        let heads = |&stage: &SectionId| {
            self.matrices
                .heads(stage)
                .map_or(0.0, |heads| (heads.end() - heads.start()) / self.step)
        };
        // Each stage also has a header and the two heads of the path.
        let cells_at_least = |stages: &[SectionId]| {
            stages
                .iter()
                .map(|stage| width(stage) * (heads(stage).min(FEWEST_HEADS) + 4.0))
                .sum::<f64>()
        };
        let mut stages: Vec<SectionId> = self.design.pipes.ids().collect();
        if cells_at_least(&stages) > MOST_CELLS {
            stages.retain(|&stage| self.is_decisive(stage));
        }
        while cells_at_least(&stages) > MOST_CELLS {
            stages.truncate(stages.len() * 3 / 4);
        }
        let (fixed, varying) = stages.iter().fold((0.0, 0.0), |sums, stage| {
            (sums.0 + 4.0 * width(stage), sums.1 + width(stage) * heads(stage))
        });
        (stages, round_stride(varying / (MOST_CELLS - fixed).max(1.0)))
    }

    fn introduce(&self, page: &mut Page, found: &Found, shown: usize, stride: f64) {
        let (context, language) = (self.context, self.context.language);
        let (yearly, stages, spacing, step) =
            (&context.yearly, self.design.pipes.len(), plain(self.step * stride), plain(self.step));
        page.aside(&say!(
            language,
            "Each figure is the least annual cost ({yearly}) from that stage to the delivery: the cost-to-go. A blank means that no design goes on from that head.",
            "Cada cifra es el menor costo anual ({yearly}) desde esa etapa hasta la entrega: el costo restante. En blanco, ningún diseño continúa desde esa cota."
        ));
        if context.problem.options.method != Method::Paper {
            let roots = context.line.sections().filter(|&stage| context.line.is_at_source(stage));
            let at_source: f64 = roots
                .filter_map(|root| {
                    self.matrices.rows(root, &[context.problem.source_head]).pop()?.best
                })
                .map(|best| best.total)
                .sum();
            let (bound, cost) = (grouped(at_source, language), grouped(found.cost(), language));
            page.aside(&say!(
                language,
                "The exact method has no grid. These are its lower bounds from one unpruned pass, sampled by head: at the source {bound}, against {cost} for the optimum. Where two decisions differ by less than that, the design may take the other. A change of pipe at the stage's own node is not priced here, nor is a second stage or protection against surge.",
                "El método exacto no usa malla. Estos son sus límites inferiores de costo en una pasada sin poda, muestreados por cota piezométrica: en la fuente {bound}, frente a {cost} del óptimo. Si dos decisiones difieren en menos que eso, el diseño puede tomar la otra. Aquí no se cobra el cambio de tubería en el nodo de la propia etapa, ni una segunda etapa de demanda, ni la protección contra el golpe de ariete."
            ));
        }
        if stride > 1.0 {
            page.aside(&say!(
                language,
                "To keep the sheet small, heads are shown every {spacing} m and not every {step} m.",
                "Para no agrandar la hoja, las cotas se muestran cada {spacing} m y no cada {step} m."
            ));
        }
        if shown < stages {
            page.aside(&say!(
                language,
                "Only {shown} of the {stages} stages are shown, from among those with a device or a change of pipe.",
                "Solo se muestran {shown} de las {stages} etapas, de entre las que tienen un equipo o un cambio de tubería."
            ));
        }
    }

    /// The grid's heads within a range, from the top down.
    fn heads(&self, (low, high): (f64, f64), spacing: f64) -> impl Iterator<Item = f64> + use<> {
        let source = self.context.problem.source_head;
        let (first, last) = (
            ((low - source) / spacing - 1e-9).ceil() as i64,
            ((high - source) / spacing + 1e-9).floor() as i64,
        );
        (first..=last).rev().map(move |state| source + state as f64 * spacing)
    }

    fn map(&self, page: &mut Page) -> Written {
        let (context, total) = (self.context, self.design.pipes.len());
        let stages: Vec<SectionId> =
            self.design.pipes.ids().step_by(total.div_ceil(MAP_STAGES)).collect();
        let range = stages
            .iter()
            .filter_map(|&stage| self.matrices.heads(stage))
            .fold((f64::MAX, f64::MIN), |all, range| {
                (all.0.min(*range.start()), all.1.max(*range.end()))
            });
        let spacing = self.step * round_stride((range.1 - range.0) / self.step / MAP_HEADS);
        let heads: Vec<f64> =
            self.heads((range.0 - spacing / 2.0, range.1 + spacing / 2.0), spacing).collect();
        page.heading(context.say(
            "Map of the cost-to-go, by the head that arrives",
            "Mapa del costo restante, según la cota piezométrica de llegada",
        ))?;
        let (count, every) = (stages.len(), plain(spacing));
        page.aside(&say!(
            context.language,
            "{count} of {total} stages, with heads every {every} m. Within a stage, darker is dearer. Boxed cells are the chosen path, each with the cost at its own exact head.",
            "{count} de {total} etapas, con cotas cada {every} m. En cada etapa, más oscuro es más caro. Las celdas con marco son el camino elegido, cada una con el costo de su propia cota exacta."
        ));
        let mut columns = vec![context.column("Head", "Cota piez.", "m", Show::Decimals(2))];
        columns.extend(stages.iter().map(|&stage| {
            (
                format!("{}\n{}", stage.index() + 1, chainage(context.line.node(stage).chainage)),
                MONEY,
            )
        }));
        page.table(&columns)?;
        let (top, axis) = (page.row, page.headless_table([Show::Decimals(2)]));
        heads.iter().try_for_each(|&head| page.add(&axis, row![head], Tone::Plain))?;
        for (&stage, column) in stages.iter().zip(1..) {
            let arriving = self.matrices.path(stage).arriving;
            let nearest = (0..heads.len()).min_by(|&a, &b| {
                (heads[a] - arriving).abs().total_cmp(&(heads[b] - arriving).abs())
            });
            let costs: Vec<_> = heads
                .iter()
                .enumerate()
                .map(|(row, &head)| {
                    self.matrices
                        .cost_to_go(stage, if Some(row) == nearest { arriving } else { head })
                })
                .collect();
            let (least, most) = costs
                .iter()
                .flatten()
                .fold((f64::MAX, 0.0_f64), |range, &cost| (range.0.min(cost), range.1.max(cost)));
            page.widen(column, MONEY.width(most));
            for (row, cost) in
                costs.into_iter().enumerate().filter_map(|(row, cost)| Some((row, cost?)))
            {
                let mut format = Format::new()
                    .set_num_format("#,##0")
                    .set_background_color(shade((cost - least) / (most - least).max(1e-9)));
                if Some(row) == nearest {
                    format = format
                        .set_bold()
                        .set_border(FormatBorder::Medium)
                        .set_border_color(style::RED);
                }
                page.sheet.write_number_with_format(top + row as u32, column, cost, &format)?;
            }
        }
        Ok(())
    }

    fn stage(&self, page: &mut Page, stage: SectionId, stride: f64) -> Written {
        let (context, language) = (self.context, self.context.language);
        let (number, from, to) = (
            stage.index() + 1,
            chainage(context.line.node(stage).chainage),
            crate::explain::place(context.line, context.line.ends[stage]),
        );
        let yearly = &context.yearly;
        page.heading(&say!(
            language,
            "Stage {number}: from {from} to {to}. Costs in {yearly}",
            "Etapa {number}: de {from} a {to}. Costos en {yearly}"
        ))?;
        let pipes = self.matrices.pipes(stage);
        let gravity = match pipes.len() {
            ..5 => context.say("Gravity", "Gravedad"),
            _ => context.say(
                "Gravity sub-stage: leaving with this head, by pipe",
                "Subetapa por gravedad: al salir con esta cota, por tubería",
            ),
        };
        let groups = [
            (1, gravity),
            (
                pipes.len() + 1,
                context.say("Pumping sub-stage: arriving", "Subetapa por bombeo: al llegar"),
            ),
            (pipes.len() + 4, context.say("Overlay: the decision", "Superposición: la decisión")),
        ];
        let format = Format::new().set_italic().set_font_color(style::NAVY);
        for (column, name) in groups {
            page.sheet.write_string_with_format(page.row, column as u16, name, &format)?;
        }
        page.skip(1);
        let mut columns = vec![context.column("Head", "Cota piez.", "m", Show::Decimals(2))];
        columns.extend(pipes.iter().map(|&pipe| (context.problem.pipes[pipe].name.clone(), MONEY)));
        columns.extend([
            context.column("Pump head", "Altura", "m", Show::Decimals(2)),
            context.column("Station", "Estación", "", MONEY),
            context.column("With station", "Con estación", "", MONEY),
            context.column("Cost-to-go", "Costo restante", "", MONEY),
            context.text_column("Decision", "Decisión"),
            context.text_column("Path", "Camino"),
        ]);
        let mut table = page.table(&columns)?;
        table.is_sparse = true;

        let crate::solve::matrices::PathHeads { arriving, leaving } = self.matrices.path(stage);
        let is = |a: f64, b: f64| (a - b).abs() < 1e-6;
        let sampled = self
            .matrices
            .heads(stage)
            .into_iter()
            .flat_map(|range| self.heads(range.into_inner(), self.step * stride));
        let mut heads: Vec<f64> = sampled
            .filter(|&head| !is(head, arriving) && !is(head, leaving))
            .chain([arriving, leaving])
            .collect();
        heads.sort_by(|a, b| b.total_cmp(a));
        heads.dedup_by(|a, b| is(*a, *b));
        for (values, head) in self.matrices.rows(stage, &heads).into_iter().zip(heads) {
            let path = match (is(head, arriving), is(head, leaving)) {
                (true, true) => Some(context.say("passes", "pasa")),
                (true, false) => Some(context.say("arrives", "llega")),
                (false, true) => Some(context.say("leaves", "sale")),
                (false, false)
                    if values.best.is_none() && values.by_pipe.iter().all(Option::is_none) =>
                {
                    continue;
                }
                (false, false) => None,
            };
            let (pumping, best) = (values.pumping, values.best);
            let mut data = row![head];
            data.extend(values.by_pipe.into_iter().map(Datum::from));
            data.extend(row![
                pumping.map(|p| p.head),
                pumping.map(|p| p.station_cost),
                pumping.map(|p| p.total)
            ]);
            data.extend(row![
                best.map(|best| best.total),
                best.map(|best| self.decision(best)),
                path
            ]);
            page.add(&table, data, if path.is_some() { Tone::Chosen } else { Tone::Plain })?;
        }
        Ok(())
    }

    fn decision(&self, decision: Decision) -> String {
        let pipe = &self.context.problem.pipes[decision.pipe].name;
        let tag =
            decision.device.map(|device| device_initials(device.kind()).get(self.context.language));
        tag.map_or_else(|| pipe.clone(), |tag| format!("{tag} + {pipe}"))
    }
}

/// From nearly white at 0 to blue at 1, in a few steps so that the workbook has few formats.
fn shade(share: f64) -> Color {
    let share = (share * 12.0).round() / 12.0;
    let mix = |light: f64, dark: f64| (light + (dark - light) * share) as u32;
    Color::RGB(mix(240.0, 100.0) << 16 | mix(246.0, 155.0) << 8 | mix(252.0, 215.0))
}
