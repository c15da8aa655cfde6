//! A long section of one line between two chainages, with its band under it.

use super::band;
use super::{Drawing, Pen, Spot, pen, width_of};
use crate::explain::device_tag;
use crate::model::{Device, NumberedDevice, PointId};
use crate::output::context::Context;
use crate::output::figures::Dash::{Chain, Dashed, Dotted, Solid};
use crate::output::figures::grade_line::{Level, Sample, samples};
use crate::output::figures::{range, surge};
use crate::output::style;
use crate::solve::Found;
use crate::study::layout::{Fitting, FittingKind};
use crate::text::Words;
use crate::text::figures::round_step;
use rust_xlsxwriter::Color;

pub const TEXT: Pen = pen("TEXT", "TEXTO", Color::RGB(0), 0.18, Solid);
pub const GRID: Pen = pen("GRID", "CUADRICULA", style::RULE, 0.13, Solid);
const GROUND: Pen = pen("GROUND", "TERRENO", style::GREEN, 0.25, Solid);
const PIPE: Pen = pen("PIPE", "TUBERIA", style::BROWN, 0.5, Solid);
const GRADE: Pen = pen("GRADE-LINE", "PIEZOMETRICA", style::BLUE, 0.35, Solid);
const STATIC: Pen = pen("STATIC-LINE", "ESTATICA", style::GREY, 0.18, Chain);
const SURGE_MAX: Pen = pen("SURGE-MAX", "ARIETE-MAX", style::RED, 0.25, Dashed);
const SURGE_MIN: Pen = pen("SURGE-MIN", "ARIETE-MIN", style::PURPLE, 0.25, Dotted);

/// A pen, a name, and an outline of about 3 mm.
type Symbol = (Pen, Words, &'static [Spot]);

const fn device(english: &'static str, spanish: &'static str, color: Color) -> Pen {
    pen(english, spanish, color, 0.25, Solid)
}

const STATION: Symbol = (
    device("STATIONS", "ESTACIONES", style::NAVY),
    Words("Pump station", "Estación de bombeo"),
    &[(-1.8, -1.2), (1.8, -1.2), (0.0, 2.0)],
);
const TANK: Symbol = (
    device("TANKS", "CAMARAS", style::BLUE),
    Words("Break tank", "Cámara rompe presión"),
    &[(-1.4, -1.0), (1.4, -1.0), (1.4, 1.6), (-1.4, 1.6)],
);
const VALVE: Symbol = (
    device("VALVES", "VALVULAS", style::PURPLE),
    Words("Reducing valve", "Válvula reductora"),
    &[(-1.6, -1.0), (1.6, 1.0), (1.6, -1.0), (-1.6, 1.0)],
);
const AIR_VALVE: Symbol = (
    device("AIR-VALVES", "VENTOSAS", style::AMBER),
    Words("Air valve", "Ventosa"),
    &[(0.0, 0.0), (0.8, 2.0), (-0.8, 2.0)],
);
const SURGE_VALVE: Symbol = (
    AIR_VALVE.0,
    Words("Non-slam air valve", "Ventosa antiariete"),
    &[(0.0, 0.0), (1.1, 1.7), (0.0, 3.4), (-1.1, 1.7)],
);
const WASHOUT: Symbol = (
    device("WASHOUTS", "PURGAS", style::GREY),
    Words("Washout", "Purga"),
    &[(0.0, 0.0), (0.8, -2.0), (-0.8, -2.0)],
);

/// The height of letters, and the room over the profile for the labels of devices.
pub const SMALL: f64 = 1.7;
const LABEL_ROOM: f64 = 27.0;
const LEGEND_ROOM: f64 = 9.0;
/// Left of the profile, for the names of the band's rows.
pub const MARGIN: f64 = 27.0;

/// What is drawn along a line, on whichever sheet.
pub struct Section<'a> {
    pub context: &'a Context<'a>,
    pub found: &'a Found,
    pub branch: usize,
    pub fittings: Vec<Fitting>,
    pub has_ground: bool,
    lines: Vec<(Pen, Words, Vec<Spot>)>,
}

/// From chainages and levels to paper.
#[derive(Clone, Copy)]
pub struct View {
    pub from: f64,
    pub to: f64,
    /// Metres for a millimetre, along and up.
    pub scales: (f64, f64),
    /// The corner of the profile, and the level there.
    pub origin: Spot,
    pub datum: f64,
}

impl View {
    pub fn x(&self, chainage: f64) -> f64 {
        self.origin.0 + (chainage - self.from) / self.scales.0
    }

    fn spot(&self, (chainage, level): Spot) -> Spot {
        (self.x(chainage), self.origin.1 + (level - self.datum) / self.scales.1)
    }

    pub fn holds(&self, chainage: f64) -> bool {
        (self.from..=self.to).contains(&chainage)
    }
}

impl<'a> Section<'a> {
    /// The lines keep the extremes of this many `spans`.
    pub fn new(
        context: &'a Context,
        found: &'a Found,
        fittings: &[Fitting],
        branch: usize,
        spans: usize,
    ) -> Self {
        let steady = samples(context, found, branch, spans);
        let of = |level: Level| {
            Vec::from_iter(
                steady.iter().map(|sample: &Sample| (sample.chainage, sample.get(level))),
            )
        };
        let solution = &context.report.solution;
        let tripped = solution
            .scheme(context.problem)
            .zip(solution.surge.as_ref())
            .map(|(scheme, all)| surge::along(scheme, all, branch, spans))
            .unwrap_or_default();
        let envelope = |is_highest: bool| {
            let level = |at: &crate::protect::study::Sample| {
                if at.is_tripped {
                    at.at.elevation + if is_highest { at.guarded.1 } else { at.guarded.0 }
                } else {
                    f64::INFINITY
                }
            };
            tripped.iter().map(|sample| (sample.at.chainage, level(sample))).collect()
        };
        // With one level known, the pipe is drawn at it and so is the ground.
        let has_ground = steady.iter().any(|sample| sample.get(Level::Ground).is_finite());
        let ground = if has_ground {
            Words("Ground", "Terreno")
        } else {
            Words("Ground (as the pipe)", "Terreno (igual a la tubería)")
        };
        let mut lines = vec![
            (GROUND, ground, of(if has_ground { Level::Ground } else { Level::Pipe })),
            (PIPE, Words("Pipe", "Tubería"), of(Level::Pipe)),
            (GRADE, Words("Grade line", "Piezométrica"), of(Level::Grade)),
            (STATIC, Words("Static line", "Estática"), of(Level::Static)),
            (SURGE_MAX, Words("Surge, highest", "Transitorio, máxima"), envelope(true)),
            (SURGE_MIN, Words("Surge, lowest", "Transitorio, mínima"), envelope(false)),
        ];
        lines.retain(|line| line.2.iter().any(|point| point.1.is_finite()));
        Self {
            context,
            found,
            branch,
            fittings: fittings.iter().filter(|fitting| fitting.branch == branch).copied().collect(),
            has_ground,
            lines,
        }
    }

    /// The height that the profile itself has in a section of this height.
    pub fn room_for_profile(&self, height: f64) -> f64 {
        height - band::height(self) - LABEL_ROOM - LEGEND_ROOM
    }

    pub fn extent(&self) -> (f64, f64) {
        let (line, points) = (self.context.line, self.context.line.points_of(self.branch));
        (line.points[points.start].chainage, line.points[points.last_id()].chainage)
    }

    /// The lowest and the highest level drawn between two chainages.
    pub fn levels(&self, from: f64, to: f64) -> (f64, f64) {
        let mut unscaled = Drawing::default();
        self.lines.iter().for_each(|line| {
            unscaled.clipped(line.0, line.2.iter().copied(), ((from, -1e9), (to, 1e9)))
        });
        let points = unscaled.marks.iter().flat_map(|mark| {
            if let super::Mark::Line(points) = &mark.1 { &points[..] } else { &[] }
        });
        range(points.map(|point| point.1))
    }

    /// Draws it in a rectangle, at these metres for a millimetre.
    pub fn draw(
        &self,
        drawing: &mut Drawing,
        (from, to): (f64, f64),
        scales: (f64, f64),
        corner: Spot,
        size: Spot,
    ) {
        let (height, step) = (self.room_for_profile(size.1), round_step(7.0 * scales.1));
        let datum = ((self.levels(from, to).0 - 3.0 * scales.1) / step).floor() * step;
        let view = View {
            from,
            to,
            scales,
            origin: (corner.0 + MARGIN, corner.1 + band::height(self)),
            datum,
        };
        let (right, top) = (view.x(to), view.origin.1 + height);
        for level in (0..)
            .map(|count| datum + f64::from(count) * step)
            .take_while(|&level| view.spot((from, level)).1 <= top)
        {
            let y = view.spot((from, level)).1;
            drawing.line(GRID, [(view.origin.0, y), (right, y)]);
            drawing.text(
                TEXT,
                (view.origin.0 - 2.5, y + 0.4),
                &self.context.marked(&format!("{level:.0$} m", usize::from(step < 1.0))),
                SMALL,
                1.0,
            );
        }
        band::draw(self, drawing, &view, &|chainage, level| view.spot((chainage, level)).1);
        drawing.line(TEXT, [view.origin, (view.origin.0, top)]);
        // Where lines coincide, the pipe and the grade line are the ones to see.
        let (over, under): (Vec<_>, Vec<_>) =
            self.lines.iter().partition(|line| [PIPE.layer, GRADE.layer].contains(&line.0.layer));
        for (pen, _, points) in under.into_iter().chain(over) {
            drawing.clipped(
                *pen,
                points.iter().map(|&point| view.spot(point)),
                (view.origin, (right, top + LABEL_ROOM)),
            );
        }
        let symbols = self.devices(drawing, &view, top + 1.0);
        self.legend(drawing, &symbols, (corner.0 + 1.0, corner.1 + size.1 - 3.0), size.0 - 2.0);
    }

    /// Returns the symbols that were drawn.
    fn devices(&self, drawing: &mut Drawing, view: &View, top: f64) -> Vec<Symbol> {
        let (context, line, design) = (self.context, self.context.line, &self.found.design);
        let of_fitting = |fitting: &Fitting| match fitting.kind {
            FittingKind::Washout => WASHOUT,
            FittingKind::SurgeAirValve => SURGE_VALVE,
            _ => AIR_VALVE,
        };
        let mut items: Vec<(Option<Symbol>, Spot, Vec<String>)> = self
            .fittings
            .iter()
            .map(|at| (Some(of_fitting(at)), (at.chainage, at.elevation), Vec::new()))
            .collect();
        for NumberedDevice { node, device, number } in design
            .numbered_devices()
            .into_iter()
            .filter(|device| line.node(device.node).branch == self.branch)
        {
            let tag = device_tag(device.kind(), number, context.language);
            let (symbol, label) = match device {
                Device::Pump { head } => (STATION, format!("{tag} +{head:.1} m")),
                Device::Tank => (TANK, tag),
                Device::Valve { drop } => (VALVE, format!("{tag} -{drop:.1} m")),
            };
            let vessel =
                design.protection.vessels.iter().find(|vessel| vessel.node == node).map(|vessel| {
                    format!("{} {} m3", context.say("Vessel", "Calderín"), vessel.volume)
                });
            items.push((
                Some(symbol),
                (line.node(node).chainage, line.node(node).elevation),
                [label].into_iter().chain(vessel).map(|label| context.marked(&label)).collect(),
            ));
        }
        for (name, sections) in line.names.iter().zip(&line.branches).skip(1) {
            let junction = &line.points
                [line.parents[sections.start].map_or(PointId::FIRST, |parent| line.ends[parent])];
            items.extend((junction.branch == self.branch).then(|| {
                (None, (junction.chainage, junction.elevation), vec![format!("> {name}")])
            }));
        }
        let (mut used, mut taken) = (Vec::<Symbol>::new(), Vec::<f64>::new());
        for (symbol, place, labels) in items.into_iter().filter(|item| view.holds(item.1.0)) {
            let (at, mut is_led) = (view.spot(place), false);
            for label in labels {
                let free = (0..16).map(|step| {
                    at.0 + f64::from((step + 1) / 2) * if step % 2 == 1 { 1.4 } else { -1.4 }
                });
                let Some(x) = free.into_iter().find(|&x| {
                    x >= view.origin.0 - 1e-6
                        && taken.iter().all(|other| (other - x).abs() >= 1.55 * SMALL)
                }) else {
                    continue;
                };
                if !std::mem::replace(&mut is_led, true) {
                    drawing.line(
                        Pen { color: style::GREY, ..GRID },
                        [at, (at.0, top - 2.0), (x, top)],
                    );
                }
                drawing.upright(
                    TEXT,
                    (x, top + 0.6),
                    &super::fitted(&label, SMALL, LABEL_ROOM - 2.0),
                    SMALL,
                );
                taken.push(x);
            }
            if let Some(symbol) = symbol {
                drawing.symbol(symbol.0, at, symbol.2, 1.0);
                used.extend(used.iter().all(|known| known.1 != symbol.1).then_some(symbol));
            }
        }
        used
    }

    fn legend(&self, drawing: &mut Drawing, symbols: &[Symbol], (left, top): Spot, width: f64) {
        let (mut x, mut y) = (left, top);
        for (pen, name, outline) in self
            .lines
            .iter()
            .map(|line| (line.0, line.1, None))
            .chain(symbols.iter().map(|symbol| (symbol.0, symbol.1, Some(symbol.2))))
        {
            let (name, sample) =
                (name.get(self.context.language), if outline.is_some() { 4.5 } else { 8.0 });
            if x + sample + width_of(name, SMALL) > left + width {
                (x, y) = (left, y - 4.0);
            }
            match outline {
                Some(outline) => drawing.symbol(
                    pen,
                    (
                        x + 2.0,
                        y + 0.8
                            - 0.4 * outline.iter().map(|point| point.1).sum::<f64>() * 2.0
                                / outline.len() as f64,
                    ),
                    outline,
                    0.8,
                ),
                None => drawing.line(pen, [(x, y + 0.8), (x + 7.0, y + 0.8)]),
            }
            drawing.text(TEXT, (x + sample, y), name, SMALL, 0.0);
            x += sample + width_of(name, SMALL) + 3.0;
        }
    }

    /// The whole line in one picture of this size, with how many times its heights are exaggerated.
    pub fn picture(&self, size: Spot) -> (Drawing, f64) {
        let (mut drawing, (from, to)) = (Drawing { size, marks: Vec::new() }, self.extent());
        let (low, high) = self.levels(from, to);
        let scales = (
            (to - from) / (size.0 - MARGIN - 3.0),
            (high - low).max(2.0) / (0.72 * self.room_for_profile(size.1)),
        );
        self.draw(&mut drawing, (from, to), scales, (0.5, 0.5), size);
        (drawing, scales.0 / scales.1)
    }
}
