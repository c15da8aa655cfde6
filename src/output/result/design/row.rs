//! The cells of one section.

use super::{Column, DesignCells};
use crate::evaluate::{Check, Limit, Section};
use crate::explain::device_tag;
use crate::hydraulics::{Formula, Law};
use crate::input::build::roughness_field;
use crate::input::fields::Field;
use crate::model::{Device, PipeId, SectionId, SizeRule};
use crate::output::listing::Datum;
use crate::output::result::Context;
use crate::solve::Found;

pub struct Row<'a> {
    pub context: &'a Context<'a>,
    pub cells: &'a DesignCells,
    pub index: SectionId,
    pub section: &'a Section,
    pub found: &'a Found,
    pub device: Option<(Device, usize)>,
}

impl Row<'_> {
    fn at(&self, column: Column) -> String {
        self.cells.local(column, self.index)
    }

    /// The pipe of the catalogue, or of a pair the existing one and the new.
    fn pair(&self) -> (PipeId, PipeId) {
        let pipe = self.section.pipe;
        self.context.problem.pipes[pipe]
            .pair
            .map_or((pipe, pipe), |pair| (pair.existing, pair.twin))
    }

    /// A pipe's cell, or its value where that was worked out or has no limit.
    fn of(&self, pipe: PipeId, field: Field) -> String {
        let row = &self.context.report.inputs.catalogue[pipe.index()];
        if row.has(field) && !row.is_derived(field) {
            self.context.cells.of_row(field, pipe.index())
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

    /// The margin under an upper limit on pressure, in the case that checks it. `held` is the
    /// formula of the limit.
    fn under_ceiling(&self, limit: Limit, held: impl Fn(&Check) -> String) -> Datum {
        let Some((loading, check)) = self.found.evaluation.check(self.index, limit) else {
            return Datum::Blank;
        };
        let rise = loading.sections[self.index].source_rise;
        let pressure = if rise > 0.0 {
            format!("({}+{rise})", self.pressure(check))
        } else {
            self.pressure(check)
        };
        margin(check, format!("{}-{pressure}", held(check)))
    }

    /// How much the size could grow at this node within the size rule.
    fn size_margin(&self) -> Option<Datum> {
        let (problem, line) = (self.context.problem, self.context.line);
        let rule = Some(problem.size_rule_at(line, self.index))
            .filter(|&rule| rule != SizeRule::Any && self.device.is_none())?;
        let pipes = [self.found.design.pipes[line.parents[self.index]?], self.section.pipe];
        let [before, after] = pipes.map(|pipe| 1000.0 * problem.pipes[pipe].size);
        let has_size = |pipe: PipeId| {
            self.context
                .report
                .inputs
                .catalogue
                .get(pipe.index())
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
            Number => (self.index.index() + 1).into(),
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
            StaticLevel => self.found.evaluation.at_rest().sections[self.index].head_in.into(),
            OverMin => self.over_minimum(),
            UnderMax => self.under_ceiling(Limit::MaxPressure, |check| check.bound.to_string()),
            UnderRating => {
                let held = match problem.limits.surge_share > 0.0 {
                    true => {
                        format!("MIN({},{}-{})", self.working_rating(), self.rating(), at(Surge))
                    }
                    false => self.working_rating(),
                };
                self.under_ceiling(Limit::Rating, |_| held.clone())
            }
            StaticUnderRating => {
                let [check] = self.found.evaluation.at_rest().checks_of(self.index) else {
                    return Datum::Blank;
                };
                let deepest = context.line.points[check.point].elevation;
                let held = match problem.limits.max_static_pressure.is_finite() {
                    true => format!(
                        "MIN({},{})",
                        self.working_rating(),
                        setting(Field::MaxStaticPressure)
                    ),
                    false => self.working_rating(),
                };
                margin(check, format!("{held}-({}-({deepest}))", at(StaticLevel)))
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
                    self.found.evaluation.pipe_costs[self.index],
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
    fn pressure(&self, margin: &Check) -> String {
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
        let (least, context) =
            (self.found.evaluation.check(self.index, Limit::MinPressure), self.context);
        let Some((_, least)) = least else { return Datum::Blank };
        let (end, delivery) =
            (context.line.end(self.index), context.line.end(self.index).delivery_head);
        let needed =
            match end.row.filter(|&row| context.problem.rows[row].delivery_head == delivery) {
                Some(row) => context.cells.of_row(Field::RowDeliveryHead, row.index()),
                None => context.cells.setting(Field::DeliveryHead),
            };
        match self.found.evaluation.check(self.index, Limit::DeliveryHead) {
            Some((_, at_end)) if at_end.margin() < least.margin() => {
                margin(at_end, format!("{}-{needed}", self.at(Column::HeadOut)))
            }
            _ => margin(least, format!("{}-({})", self.pressure(least), least.bound)),
        }
    }
}

/// Rounded to a hundredth of a millimetre, or a design that sits on a limit would show −0.00.
fn margin(check: &Check, formula: String) -> Datum {
    Datum::Formula(format!("ROUND({formula},5)"), (check.margin() * 1e5).round() / 1e5 + 0.0)
}
