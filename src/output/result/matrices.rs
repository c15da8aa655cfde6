//! The stage matrices: a map of the cost-to-go, and then a table for each section.
//!
//! The sheet keeps the paper's words. What it calls a stage is a section, and its two sub-stages
//! are going on by gravity and pumping first.

use super::Context;
use crate::explain::{device_initials, place};
use crate::model::{Design, Method, PipeId, SectionId};
use crate::output::listing::{ColumnHeader, Datum, MONEY, Show, Tone, row};
use crate::output::page::Page;
use crate::output::{Written, style};
use crate::solve::Found;
use crate::solve::matrices::{Decision, Matrices, PathHeads};
use crate::text::figures::{chainage, grouped, plain, round_step};
use crate::text::say;
use crate::text::sheets::ResultSheet;
use rust_xlsxwriter::{Color, Format, FormatBorder, Worksheet};

/// The tables have about this many cells at most, which keeps the workbook quick to write and open.
const MOST_CELLS: f64 = 60_000.0;
/// Sections are left out, rather than show fewer heads than this for each.
const FEWEST_HEADS: f64 = 10.0;
/// The map has about this many heads and sections, so that it fits one page.
const MAP_HEADS: f64 = 45.0;
const MAP_SECTIONS: usize = 14;
/// A section's table has this many columns besides those of its pipes.
const OTHER_COLUMNS: usize = 7;
/// Besides its sampled heads, it has two rows of headers and the two heads of the chosen path.
const OTHER_ROWS: f64 = 4.0;
/// The long title of the gravity columns needs this many of them to stand over.
const PIPES_FOR_LONG_TITLE: usize = 5;
/// Heads that are nearer than this, in m, share a row.
const SAME_HEAD: f64 = 1e-6;
/// A head that rounding puts this many steps outside a range still counts as inside.
const GRID_ROUNDING: f64 = 1e-9;
/// The map has only this many shades past the lightest, since each is a format in the workbook.
const SHADES: f64 = 12.0;

pub fn write(
    context: &Context,
    found: &Found,
    matrices: Option<&dyn Matrices>,
) -> Written<Worksheet> {
    let mut page = context.page(ResultSheet::StageMatrices)?;
    let Some(matrices) = matrices else {
        page.aside(context.say(
            "The matrices are left out: there is no optimum, or they are too large, or Time limit ran out.",
            "Se omiten las matrices: no hay un óptimo, son demasiado grandes o se agotó el Tiempo límite.",
        ));
        return page.finish();
    };

    let step = context.problem.options.head_step;
    let sheet = Sheet { context, matrices, design: &found.design, step };
    let sections = sheet.sections_to_show();
    let stride = sheet.stride(&sections);
    sheet.introduce(&mut page, found, sections.len(), stride);
    sheet.write_map(&mut page)?;
    page.end_print();
    for section in sections {
        sheet.write_section(&mut page, section, stride)?;
    }
    page.sheet.set_portrait();
    page.print_on_one_page();
    page.finish()
}

struct Sheet<'a> {
    context: &'a Context<'a>,
    matrices: &'a dyn Matrices,
    design: &'a Design,
    /// The step of the grid of heads, in m.
    step: f64,
}

/// A round number of steps, and one at least.
fn round_stride(needed: f64) -> f64 {
    round_step(needed.max(1.0))
}

fn is_same_head(a: f64, b: f64) -> bool {
    (a - b).abs() < SAME_HEAD
}

impl Sheet<'_> {
    /// Whether something happens at a section's node: a branch, a device or a change of pipe.
    fn is_decisive(&self, section: SectionId) -> bool {
        self.context.line.starts_branch(section)
            || self.design.devices[section].is_some()
            || self.design.changes_pipe_at(self.context.line, section)
    }

    fn column_count(&self, section: SectionId) -> f64 {
        (self.matrices.pipes(section).len() + OTHER_COLUMNS) as f64
    }

    /// How many steps of the grid a section's heads span.
    fn head_count(&self, section: SectionId) -> f64 {
        self.matrices.heads(section).map_or(0.0, |heads| (heads.end() - heads.start()) / self.step)
    }

    /// Whether the tables of these sections fit the sheet, with the fewest heads in each.
    fn can_fit(&self, sections: &[SectionId]) -> bool {
        let mut cells = 0.0;
        for &section in sections {
            let rows = self.head_count(section).min(FEWEST_HEADS) + OTHER_ROWS;
            cells += self.column_count(section) * rows;
        }
        cells <= MOST_CELLS
    }

    /// Every section if they fit. Otherwise the decisive ones, or as many of the first as fit.
    fn sections_to_show(&self) -> Vec<SectionId> {
        let mut sections: Vec<SectionId> = self.context.line.sections().collect();
        if !self.can_fit(&sections) {
            sections.retain(|&section| self.is_decisive(section));
        }
        while !self.can_fit(&sections) {
            sections.truncate(sections.len() * 3 / 4);
        }
        sections
    }

    /// How many steps of the grid lie between the heads that are shown, for the tables to fit.
    fn stride(&self, sections: &[SectionId]) -> f64 {
        let mut fixed_cells = 0.0;
        let mut cells_of_heads = 0.0;
        for &section in sections {
            fixed_cells += OTHER_ROWS * self.column_count(section);
            cells_of_heads += self.column_count(section) * self.head_count(section);
        }
        round_stride(cells_of_heads / (MOST_CELLS - fixed_cells).max(1.0))
    }

    /// The cost-to-go from the source, over every line that starts there.
    fn cost_at_source(&self) -> f64 {
        let line = self.context.line;
        let source_head = self.context.problem.source_head;
        let roots = line.sections().filter(|&section| line.is_at_source(section));
        let decisions =
            roots.filter_map(|root| self.matrices.rows(root, &[source_head]).pop()?.best);
        decisions.map(|best| best.total).sum()
    }

    fn introduce(&self, page: &mut Page, found: &Found, shown: usize, stride: f64) {
        let context = self.context;
        let language = context.language;
        let yearly = &context.yearly;
        page.aside(&say!(
            language,
            "Each figure is the least annual cost ({yearly}) from that stage to the delivery: the cost-to-go. A blank means that no design goes on from that head.",
            "Cada cifra es el menor costo anual ({yearly}) desde esa etapa hasta la entrega: el costo restante. En blanco, ningún diseño continúa desde esa cota."
        ));
        if context.problem.options.method != Method::Paper {
            let bound = grouped(self.cost_at_source(), language);
            let cost = grouped(found.cost(), language);
            page.aside(&say!(
                language,
                "The exact method has no grid. These are its lower bounds from one unpruned pass, sampled by head: at the source {bound}, against {cost} for the optimum. Where two decisions differ by less than that, the design may take the other. A change of pipe at the stage's own node is not priced here, nor is a second stage or protection against surge.",
                "El método exacto no usa malla. Estos son sus límites inferiores de costo en una pasada sin poda, muestreados por cota piezométrica: en la fuente {bound}, frente a {cost} del óptimo. Si dos decisiones difieren en menos que eso, el diseño puede tomar la otra. Aquí no se cobra el cambio de tubería en el nodo de la propia etapa, ni una segunda etapa de demanda, ni la protección contra el golpe de ariete."
            ));
        }
        if stride > 1.0 {
            let spacing = plain(self.step * stride);
            let step = plain(self.step);
            page.aside(&say!(
                language,
                "To keep the sheet small, heads are shown every {spacing} m and not every {step} m.",
                "Para no agrandar la hoja, las cotas se muestran cada {spacing} m y no cada {step} m."
            ));
        }
        let stages = context.line.section_count();
        if shown < stages {
            page.aside(&say!(
                language,
                "Only {shown} of the {stages} stages are shown, from among those with a device or a change of pipe.",
                "Solo se muestran {shown} de las {stages} etapas, de entre las que tienen un equipo o un cambio de tubería."
            ));
        }
    }

    /// The heads from `high` down to `low` that lie a whole number of spacings from the source's.
    fn grid(&self, low: f64, high: f64, spacing: f64) -> Vec<f64> {
        let source = self.context.problem.source_head;
        let lowest = ((low - source) / spacing - GRID_ROUNDING).ceil() as i64;
        let highest = ((high - source) / spacing + GRID_ROUNDING).floor() as i64;
        (lowest..=highest).rev().map(|steps| source + steps as f64 * spacing).collect()
    }

    fn head_column(&self) -> ColumnHeader {
        self.context.column("Head", "Cota piez.", "m", Show::Decimals(2))
    }

    /// Writes the cost-to-go with a row for each of a few heads, and a column for each of a few
    /// sections.
    fn write_map(&self, page: &mut Page) -> Written {
        let context = self.context;
        let total = context.line.section_count();
        let sections: Vec<SectionId> =
            context.line.sections().step_by(total.div_ceil(MAP_SECTIONS)).collect();
        let mut lowest = f64::MAX;
        let mut highest = f64::MIN;
        for heads in sections.iter().filter_map(|&section| self.matrices.heads(section)) {
            lowest = lowest.min(*heads.start());
            highest = highest.max(*heads.end());
        }
        let spacing = self.step * round_stride((highest - lowest) / self.step / MAP_HEADS);
        let heads = self.grid(lowest - spacing / 2.0, highest + spacing / 2.0, spacing);

        page.heading(context.say(
            "Map of the cost-to-go, by the head that arrives",
            "Mapa del costo restante, según la cota piezométrica de llegada",
        ))?;
        let count = sections.len();
        let every = plain(spacing);
        page.aside(&say!(
            context.language,
            "{count} of {total} stages, with heads every {every} m. Within a stage, darker is dearer. Boxed cells are the chosen path, each with the cost at its own exact head.",
            "{count} de {total} etapas, con cotas cada {every} m. En cada etapa, más oscuro es más caro. Las celdas con marco son el camino elegido, cada una con el costo de su propia cota exacta."
        ));
        let mut columns = vec![self.head_column()];
        for &section in &sections {
            let at = chainage(context.line.node(section).chainage);
            columns.push(ColumnHeader::new(format!("{}\n{at}", section.index() + 1), MONEY));
        }
        page.table(&columns)?;
        let axis = page.headless_table([Show::Decimals(2)]);
        for &head in &heads {
            page.add(&axis, row![head], Tone::Plain)?;
        }
        for (&section, column) in sections.iter().zip(1..) {
            self.write_map_column(page, section, &heads, axis.first_row, column)?;
        }
        Ok(())
    }

    /// The row nearest to the chosen path is boxed, and has the cost at the path's own head.
    fn write_map_column(
        &self,
        page: &mut Page,
        section: SectionId,
        heads: &[f64],
        first_row: u32,
        column: u16,
    ) -> Written {
        let arriving = self.matrices.path(section).arriving;
        let distance = |row: usize| (heads[row] - arriving).abs();
        let path_row = (0..heads.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let mut costs = Vec::new();
        for (row, &head) in heads.iter().enumerate() {
            let head = if Some(row) == path_row { arriving } else { head };
            costs.push(self.matrices.cost_to_go(section, head));
        }
        let least = costs.iter().flatten().copied().fold(f64::MAX, f64::min);
        let most = costs.iter().flatten().copied().fold(0.0, f64::max);
        let spread = (most - least).max(1e-9);
        page.widen(column, MONEY.width(most));
        for (row, cost) in costs.into_iter().enumerate() {
            let Some(cost) = cost else { continue };
            let fill = shade((cost - least) / spread);
            let mut format = Format::new().set_num_format("#,##0").set_background_color(fill);
            if Some(row) == path_row {
                format =
                    format.set_bold().set_border(FormatBorder::Medium).set_border_color(style::RED);
            }
            page.sheet.write_number_with_format(first_row + row as u32, column, cost, &format)?;
        }
        Ok(())
    }

    fn write_section(&self, page: &mut Page, section: SectionId, stride: f64) -> Written {
        let context = self.context;
        let pipes = self.matrices.pipes(section);
        self.write_section_titles(page, section, pipes.len())?;
        let mut table = page.table(&self.section_columns(&pipes))?;
        table.is_sparse = true;

        let PathHeads { arriving, leaving } = self.matrices.path(section);
        let heads = self.section_heads(section, stride);
        for (values, head) in self.matrices.rows(section, &heads).into_iter().zip(heads) {
            let path = match (is_same_head(head, arriving), is_same_head(head, leaving)) {
                (true, true) => Some(context.say("passes", "pasa")),
                (true, false) => Some(context.say("arrives", "llega")),
                (false, true) => Some(context.say("leaves", "sale")),
                (false, false) => None,
            };
            let is_dead_end = values.best.is_none() && values.by_pipe.iter().all(Option::is_none);
            if is_dead_end && path.is_none() {
                continue;
            }
            let mut data = row![head];
            data.extend(values.by_pipe.into_iter().map(Datum::from));
            data.extend(row![
                values.pumping.map(|pumping| pumping.head),
                values.pumping.map(|pumping| pumping.station_cost),
                values.pumping.map(|pumping| pumping.total),
                values.best.map(|best| best.total),
                values.best.map(|best| self.decision(best)),
                path
            ]);
            page.add(&table, data, if path.is_some() { Tone::Chosen } else { Tone::Plain })?;
        }
        Ok(())
    }

    /// Writes the heading, and a title over each of the three groups of columns.
    fn write_section_titles(&self, page: &mut Page, section: SectionId, pipes: usize) -> Written {
        let context = self.context;
        let number = section.index() + 1;
        let from = chainage(context.line.node(section).chainage);
        let to = place(context.line, context.line.ends[section]);
        let yearly = &context.yearly;
        page.heading(&say!(
            context.language,
            "Stage {number}: from {from} to {to}. Costs in {yearly}",
            "Etapa {number}: de {from} a {to}. Costos en {yearly}"
        ))?;
        let gravity = if pipes < PIPES_FOR_LONG_TITLE {
            context.say("Gravity", "Gravedad")
        } else {
            context.say(
                "Gravity sub-stage: leaving with this head, by pipe",
                "Subetapa por gravedad: al salir con esta cota, por tubería",
            )
        };
        let pumping = context.say("Pumping sub-stage: arriving", "Subetapa por bombeo: al llegar");
        let overlay = context.say("Overlay: the decision", "Superposición: la decisión");
        let format = Format::new().set_italic().set_font_color(style::NAVY);
        for (column, title) in [(1, gravity), (pipes + 1, pumping), (pipes + 4, overlay)] {
            page.sheet.write_string_with_format(page.row, column as u16, title, &format)?;
        }
        page.skip(1);
        Ok(())
    }

    fn section_columns(&self, pipes: &[PipeId]) -> Vec<ColumnHeader> {
        let context = self.context;
        let mut columns = vec![self.head_column()];
        for &pipe in pipes {
            columns.push(ColumnHeader::new(&context.problem.pipes[pipe].name, MONEY));
        }
        columns.extend([
            context.column("Pump head", "Altura", "m", Show::Decimals(2)),
            context.column("Station", "Estación", "", MONEY),
            context.column("With station", "Con estación", "", MONEY),
            context.column("Cost-to-go", "Costo restante", "", MONEY),
            context.text_column("Decision", "Decisión"),
            context.text_column("Path", "Camino"),
        ]);
        columns
    }

    /// The sampled heads of a section and those of the chosen path, from the top down.
    fn section_heads(&self, section: SectionId, stride: f64) -> Vec<f64> {
        let PathHeads { arriving, leaving } = self.matrices.path(section);
        let mut heads = match self.matrices.heads(section) {
            Some(heads) => self.grid(*heads.start(), *heads.end(), self.step * stride),
            None => Vec::new(),
        };
        heads.retain(|&head| !is_same_head(head, arriving) && !is_same_head(head, leaving));
        heads.extend([arriving, leaving]);
        heads.sort_by(|a, b| b.total_cmp(a));
        heads.dedup_by(|a, b| is_same_head(*a, *b));
        heads
    }

    /// "PS + DN300", or the pipe alone.
    fn decision(&self, decision: Decision) -> String {
        let pipe = &self.context.problem.pipes[decision.pipe].name;
        let Some(device) = decision.device else { return pipe.clone() };
        format!("{} + {pipe}", device_initials(device.kind()).get(self.context.language))
    }
}

/// A fill that goes from nearly white at a share of 0 to blue at 1.
fn shade(share: f64) -> Color {
    let share = (share * SHADES).round() / SHADES;
    let mix = |light: f64, dark: f64| (light + (dark - light) * share) as u32;
    Color::RGB(mix(240.0, 100.0) << 16 | mix(246.0, 155.0) << 8 | mix(252.0, 215.0))
}
