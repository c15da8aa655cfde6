//! The cells of one section.

use super::{Column, DesignCells};
use crate::evaluate::{Margin, Section};
use crate::explain::device_tag;
use crate::hydraulics::{Formula, Law};
use crate::input::build::roughness_field;
use crate::input::fields::Field;
use crate::model::{Device, SizeRule};
use crate::output::listing::Datum;
use crate::output::result::Context;

pub struct Row<'a> {
    pub context: &'a Context<'a>,
    pub cells: &'a DesignCells,
    pub index: usize,
    pub section: &'a Section,
    /// Those of the whole design.
    pub pipes: &'a [usize],
    pub device: Option<(Device, usize)>,
}

impl Row<'_> {
    fn at(&self, column: Column) -> String {
        self.cells.local(column, self.index)
    }

    /// The pipe of the catalogue, or of a pair the existing one and the new.
    fn pair(&self) -> (usize, usize) {
        self.context.problem.pipes[self.section.pipe]
            .pair
            .unwrap_or((self.section.pipe, self.section.pipe))
    }

    /// A pipe's cell, or its value where that was worked out or has no limit.
    fn of(&self, pipe: usize, field: Field) -> String {
        let row = &self.context.report.inputs.catalogue[pipe];
        if row.has(field) && !row.is_derived(field) {
            self.context.cells.of_row(field, pipe)
        } else {
            row.number(field).unwrap_or(1e9).to_string()
        }
    }

    fn of_pipe(&self, field: Field) -> String {
        self.of(self.pair().0, field)
    }

    fn rating(&self) -> String {
        let (old, new) = self.pair();
        if old == new {
            self.of(old, Field::Rating)
        } else {
            format!("MIN({},{})", self.of(old, Field::Rating), self.of(new, Field::Rating))
        }
    }

    fn working_rating(&self) -> String {
        let is_shared = self.context.problem.limits.rating_share < 1.0;
        if is_shared {
            format!("{}*{}", self.rating(), self.context.cells.setting(Field::RatingShare))
        } else {
            self.rating()
        }
    }

    /// With the source at its highest.
    fn greatest_pressure(&self, margin: Margin) -> String {
        if self.section.swell > 0.0 {
            format!("({}+{})", self.pressure(margin), self.section.swell)
        } else {
            self.pressure(margin)
        }
    }

    /// How much the size could grow at this node within the size rule.
    fn size_margin(&self) -> Option<Datum> {
        let (problem, line) = (self.context.problem, self.context.line);
        let rule = Some(problem.size_rule_at(line, self.index))
            .filter(|&rule| rule != SizeRule::Any && self.device.is_none())?;
        let pipes = [self.pipes[line.parents[self.index]?], self.section.pipe];
        let [before, after] = pipes.map(|pipe| 1000.0 * problem.pipes[pipe].size);
        let has_size = |pipe: usize| {
            self.context
                .report
                .inputs
                .catalogue
                .get(pipe)
                .is_some_and(|row| row.has(Field::NominalSize))
        };
        let [from, to] = [(pipes[0], before), (pipes[1], after)].map(|(pipe, size)| {
            if has_size(pipe) { self.of(pipe, Field::NominalSize) } else { size.to_string() }
        });
        Some(match rule {
            SizeRule::OneSize => {
                Datum::Formula(format!("-ABS({from}-{to})"), 0.0 - (before - after).abs())
            }
            _ => Datum::Formula(format!("{from}-{to}"), before - after),
        })
    }

    pub fn datum(&self, column: Column) -> Datum {
        use Column::*;
        let (context, section, at) = (self.context, self.section, |column| self.at(column));
        let (problem, setting) = (context.problem, |field| context.cells.setting(field));
        let (start, end, pipe) = (
            context.line.node(self.index),
            context.line.end(self.index),
            &problem.pipes[section.pipe],
        );
        let (carrying, fittings) = (section.carrying, context.line.fittings(self.index));
        let formula = Datum::Formula;
        match column {
            Number => (self.index + 1).into(),
            Line => context.line_name(start.branch).into(),
            TwinFlow => pipe.pair.map(|_| carrying.twin_flow).into(),
            Fittings => (fittings > 0.0).then_some(fittings).into(),
            SizeMargin => self.size_margin().into(),
            Velocity if pipe.pair.is_some() => carrying.velocity.into(),
            Surge if pipe.pair.is_some() => carrying.surge.into(),
            VelocityMargin if pipe.pair.is_some() => (carrying.slowest
                - problem.limits.min_velocity)
                .min(problem.limits.max_velocity - carrying.velocity)
                .into(),
            From => start.chainage.into(),
            To => end.chainage.into(),
            Length => formula(format!("{}-{}", at(To), at(From)), end.chainage - start.chainage),
            Pipe => pipe.name.as_str().into(),
            Bore => formula(
                self.of_pipe(Field::InnerDiameter),
                1000.0 * problem.pipes[self.pair().0].bore,
            ),
            Flow => context.line.flows[self.index].into(),
            Velocity => {
                formula(format!("{}/(PI()*({}/2000)^2)", at(Flow), at(Bore)), carrying.velocity)
            }
            Factor => self.friction_factor().into(),
            Gradient => formula(self.gradient(), 1000.0 * carrying.gradient),
            Loss => formula(
                format!(
                    "{}*{}/1000*(1+{}){}",
                    at(Gradient),
                    at(Length),
                    setting(Field::MinorLosses),
                    if fittings > 0.0 {
                        format!("+{}*{}^2/19.62", at(Fittings), at(Velocity))
                    } else {
                        String::new()
                    }
                ),
                section.head_in - section.head_out,
            ),
            Device => self
                .device
                .map(|(device, number)| device_tag(device.kind(), number, context.language))
                .into(),
            Added => self.added(),
            HeadIn => formula(self.head_in(), section.head_in),
            HeadOut => formula(format!("{}-{}", at(HeadIn), at(Loss)), section.head_out),
            GroundIn => start.elevation.into(),
            GroundOut => end.elevation.into(),
            PressureIn => formula(
                format!("{}-{}", at(HeadIn), at(GroundIn)),
                section.head_in - start.elevation,
            ),
            PressureOut => formula(
                format!("{}-{}", at(HeadOut), at(GroundOut)),
                section.head_out - end.elevation,
            ),
            Surge => formula(
                format!(
                    "{}*{}*{}/9.81",
                    setting(Field::SurgeShare),
                    self.of_pipe(Field::WaveSpeed),
                    at(Velocity)
                ),
                carrying.surge,
            ),
            StaticLevel => section.static_level.into(),
            OverMin => self.over_minimum(),
            UnderMax => margin(
                section.below_max,
                format!(
                    "{}-{}",
                    section.below_max.limit,
                    self.greatest_pressure(section.below_max)
                ),
            ),
            UnderRating => {
                let held = match problem.protection.surge_share > 0.0 {
                    true => {
                        format!("MIN({},{}-{})", self.working_rating(), self.rating(), at(Surge))
                    }
                    false => self.working_rating(),
                };
                margin(
                    section.below_rating,
                    format!("{held}-{}", self.greatest_pressure(section.below_rating)),
                )
            }
            StaticUnderRating => {
                let deepest = context.line.points[section.static_below_rating.point].elevation;
                let held = match problem.limits.max_static_pressure.is_finite() {
                    true => format!(
                        "MIN({},{})",
                        self.working_rating(),
                        setting(Field::MaxStaticPressure)
                    ),
                    false => self.working_rating(),
                };
                margin(
                    section.static_below_rating,
                    format!("{held}-({}-({deepest}))", at(StaticLevel)),
                )
            }
            VelocityMargin => {
                let (limits, speed) = (&problem.limits, at(Velocity));
                let terms = [
                    (limits.min_velocity > 0.0).then(|| {
                        (
                            format!("{speed}-{}", setting(Field::MinVelocity)),
                            carrying.velocity - limits.min_velocity,
                        )
                    }),
                    limits.max_velocity.is_finite().then(|| {
                        (
                            format!("{}-{speed}", setting(Field::MaxVelocity)),
                            limits.max_velocity - carrying.velocity,
                        )
                    }),
                ];
                let (terms, values): (Vec<String>, Vec<f64>) = terms.into_iter().flatten().unzip();
                formula(
                    format!("MIN({})", terms.join(",")),
                    values.into_iter().fold(f64::INFINITY, f64::min),
                )
            }
            GradientMargin => formula(
                format!("{}-{}", setting(Field::MaxGradient), at(Gradient)),
                1000.0 * (problem.limits.max_gradient - carrying.gradient),
            ),
            Capital => {
                let factor = Some(start.price_factor(section.pipe))
                    .filter(|&factor| factor != 1.0)
                    .map(|factor| format!("*{factor}"))
                    .unwrap_or_default();
                formula(
                    format!("{}*{}{factor}", self.of(self.pair().1, Field::Price), at(Length)),
                    section.capital,
                )
            }
        }
    }

    /// Colebrook's equation has no closed form, so the factor is a value.
    fn friction_factor(&self) -> Option<f64> {
        let (Law::Darcy { gravity, .. }, section) =
            (self.context.problem.friction.law, self.section)
        else {
            return None;
        };
        let bore = self.context.problem.pipes[self.pair().0].bore;
        Some(
            section.carrying.gradient * 2.0 * gravity * bore
                / crate::hydraulics::velocity(section.flow - section.carrying.twin_flow, bore)
                    .powi(2),
        )
    }

    fn gradient(&self) -> String {
        let (friction, bore) = (&self.context.problem.friction, self.at(Column::Bore));
        let is_pair = self.section.carrying.twin_flow > 0.0;
        let flow = if is_pair {
            format!("({}-{})", self.at(Column::Flow), self.at(Column::TwinFlow))
        } else {
            self.at(Column::Flow)
        };
        match friction.law {
            Law::Darcy { gravity, .. } => {
                let velocity = if is_pair {
                    format!("({flow}/(PI()*({bore}/2000)^2))")
                } else {
                    self.at(Column::Velocity)
                };
                format!("1000*{}*{velocity}^2/(2*{gravity}*{bore}/1000)", self.at(Column::Factor))
            }
            Law::Power(law) => {
                let roughness = self.of_pipe(roughness_field(&self.context.report.inputs.settings));
                let carried = match friction.formula {
                    Formula::Manning => format!("{flow}*{roughness}"),
                    Formula::FixedDarcy => format!("{flow}*SQRT({roughness})"),
                    _ => format!("{flow}/{roughness}"),
                };
                format!(
                    "1000*{}*({carried})^{}/({bore}/1000)^{}",
                    law.constant, law.flow_exponent, law.diameter_exponent
                )
            }
        }
    }

    fn added(&self) -> Datum {
        match self.device {
            Some((Device::Pump { head }, _)) => head.into(),
            Some((Device::Valve { drop }, _)) => (-drop).into(),
            _ => Datum::Blank,
        }
    }

    fn head_in(&self) -> String {
        let (context, device) = (self.context, self.device.map(|device| device.0));
        let before = match context.line.parents[self.index] {
            None if context.report.inputs.settings.has(Field::SourceHead) => {
                context.cells.setting(Field::SourceHead)
            }
            None => self.at(Column::GroundIn),
            Some(_) if context.problem.is_free_surface(context.line, self.index, device) => {
                format!("{}+{}", self.at(Column::GroundIn), context.cells.setting(Field::TankDepth))
            }
            Some(parent) => self.cells.local(Column::HeadOut, parent),
        };
        let is_in_well = context.problem.well.is_some() && context.line.is_at_source(self.index);
        let losses =
            [Field::StationLoss].into_iter().chain(is_in_well.then_some(Field::ColumnLoss));
        let losses = losses.filter(|&field| {
            matches!(device, Some(Device::Pump { .. })) && context.report.inputs.settings.has(field)
        });
        let lost: String =
            losses.map(|field| format!("-{}", context.cells.setting(field))).collect();
        if matches!(self.added(), Datum::Blank) {
            before
        } else {
            format!("{before}+{}{lost}", self.at(Column::Added))
        }
    }

    /// The pressure at a margin's point, which may lie inside a merged section.
    fn pressure(&self, margin: Margin) -> String {
        let (line, point) = (self.context.line, &self.context.line.points[margin.point]);
        if margin.point == line.nodes[self.index] {
            self.at(Column::PressureIn)
        } else if margin.point == line.ends[self.index] {
            self.at(Column::PressureOut)
        } else {
            let share = format!(
                "({}-{})/{}",
                point.chainage,
                self.at(Column::From),
                self.at(Column::Length)
            );
            format!(
                "({}-{}*{share}-({}))",
                self.at(Column::HeadIn),
                self.at(Column::Loss),
                point.elevation
            )
        }
    }

    /// Where a line ends, the delivery head may be the nearer limit.
    fn over_minimum(&self) -> Datum {
        let (least, context) = (self.section.above_min, self.context);
        let (end, delivery) =
            (context.line.end(self.index), context.line.end(self.index).delivery_head);
        let needed =
            match end.row.filter(|&row| context.problem.points[row].delivery_head == delivery) {
                Some(row) => context.cells.of_row(Field::RowDeliveryHead, row),
                None => context.cells.setting(Field::DeliveryHead),
            };
        match delivery
            .map(|needed| self.section.head_out - needed)
            .filter(|&room| room < least.margin)
        {
            Some(room) => margin(
                Margin { margin: room, ..least },
                format!("{}-{needed}", self.at(Column::HeadOut)),
            ),
            None => margin(least, format!("{}-({})", self.pressure(least), least.limit)),
        }
    }
}

/// Rounded to a hundredth of a millimetre, or a design that sits on a limit would show −0.00.
fn margin(margin: Margin, formula: String) -> Datum {
    if margin.limit.is_finite() {
        Datum::Formula(format!("ROUND({formula},5)"), (margin.margin * 1e5).round() / 1e5 + 0.0)
    } else {
        Datum::Blank
    }
}
