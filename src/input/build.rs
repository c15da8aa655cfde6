//! From checked inputs to the model's [`Problem`].

use super::fields::Field;
use super::inputs::{Inputs, Record};
use super::parse::names::label_key;
use crate::hydraulics::{Formula, Friction, Law};
use crate::model::{Component, Costs, Device, Limits, Method, Options, Pipe, Point, Problem, Protection, Site};
use crate::text::figures::plain;
use std::collections::HashMap;

/// The profile's columns for the devices of the user's own design.
pub const GIVEN_DEVICES: [Field; 3] = [Field::PumpHead, Field::BreakTank, Field::ValveDrop];

// These three follow the order of their field's options.
pub fn formula(settings: &Record) -> Formula {
    use Formula::*;
    [HazenWilliams, DarcyWeisbach, Manning, ModifiedHazenWilliams, HazenWilliamsEpanet, DarcyWeisbachEpanet]
        [settings.choice(Field::FrictionFormula)]
}

pub fn method(settings: &Record) -> Method {
    [Method::Exact, Method::Paper, Method::Check][settings.choice(Field::Method)]
}

pub fn site(point: &Record) -> Site {
    [Site::Free, Site::Barred, Site::StationRequired][point.choice(Field::Station)]
}

pub fn has_wet_wells(settings: &Record) -> bool {
    settings.choice(Field::StationType) == 1
}

/// The catalogue's column that the friction formula reads.
pub fn roughness_field(settings: &Record) -> Field {
    match formula(settings) {
        Formula::DarcyWeisbach | Formula::DarcyWeisbachEpanet => Field::Roughness,
        Formula::Manning => Field::Manning,
        _ => Field::HazenWilliams,
    }
}

pub fn pipe_name(pipe: &Record) -> String {
    pipe.text(Field::Pipe)
        .map_or_else(|| format!("{} mm", plain(pipe.number(Field::InnerDiameter).unwrap_or_default())), str::to_owned)
}

/// The columns in which a row gives a device of the user's own design. A zero is none, except for a required station.
pub fn given_fields(point: &Record) -> Vec<Field> {
    let given = |field: &Field| {
        if *field == Field::BreakTank {
            point.is_yes(*field)
        } else {
            point
                .number(*field)
                .is_some_and(|head| head > 0.0 || (*field == Field::PumpHead && site(point) == Site::StationRequired))
        }
    };
    GIVEN_DEVICES.into_iter().filter(given).collect()
}

/// A value that is required or has a default, or else zero.
fn value(record: &Record, field: Field) -> f64 {
    record.si(field).unwrap_or(0.0)
}

fn upper_limit(record: &Record, field: Field) -> f64 {
    record.si(field).unwrap_or(f64::INFINITY)
}

pub fn problem(inputs: &Inputs) -> Problem {
    let settings = &inputs.settings;
    let setting = |field| value(settings, field);
    let pipes: Vec<Pipe> = inputs.catalogue.iter().map(|row| pipe(row, roughness_field(settings))).collect();
    let points = points(inputs, &pipes);
    Problem {
        flow: setting(Field::Flow),
        source_head: settings.si(Field::SourceHead).unwrap_or(points[0].elevation),
        delivery_head: settings.si(Field::DeliveryHead),
        points,
        pipes,
        limits: Limits {
            min_pressure: setting(Field::MinPressure),
            max_pressure: upper_limit(settings, Field::MaxPressure),
            min_velocity: setting(Field::MinVelocity),
            max_velocity: upper_limit(settings, Field::MaxVelocity),
            max_gradient: upper_limit(settings, Field::MaxGradient),
            min_pump_head: setting(Field::MinPumpHead),
            max_pump_head: setting(Field::MaxPumpHead),
        },
        friction: friction(settings),
        protection: Protection {
            wet_wells: has_wet_wells(settings),
            tank_depth: setting(Field::TankDepth),
            outlet_zone: setting(Field::OutletZone),
            surge_share: setting(Field::SurgeShare),
            static_check: settings.is_yes(Field::StaticCheck),
        },
        costs: costs(inputs),
        options: Options {
            method: method(settings),
            head_step: setting(Field::HeadStep),
            window: setting(Field::Window),
            tolerance: setting(Field::Tolerance),
            time_limit: setting(Field::TimeLimit),
            min_section_length: setting(Field::MinSectionLength),
            max_section_length: upper_limit(settings, Field::MaxSectionLength),
            studies: settings.is_yes(Field::Studies),
            study_time_limit: setting(Field::StudyTimeLimit),
            sensitivity_range: setting(Field::SensitivityRange),
            air_valve_spacing: setting(Field::AirValveSpacing),
            prominence: setting(Field::Prominence),
            epanet_file: settings.is_yes(Field::EpanetFile),
        },
    }
}

fn pipe(row: &Record, roughness: Field) -> Pipe {
    Pipe {
        name: pipe_name(row),
        bore: value(row, Field::InnerDiameter),
        price: value(row, Field::Price),
        roughness: value(row, roughness),
        rating: upper_limit(row, Field::Rating),
        wave_speed: value(row, Field::WaveSpeed),
        material: row.text(Field::Material).unwrap_or_default().to_owned(),
        selectable: row.is_yes(Field::Selectable),
    }
}

fn points(inputs: &Inputs, pipes: &[Pipe]) -> Vec<Point> {
    let by_name: HashMap<String, usize> =
        pipes.iter().enumerate().map(|(index, pipe)| (label_key(&pipe.name), index)).collect();
    let is_check = method(&inputs.settings) == Method::Check;
    let point = |(index, row): (usize, &Record)| Point {
        row: Some(index),
        offtake: value(row, Field::Offtake),
        min_pressure: row.si(Field::RowMinPressure),
        max_pressure: row.si(Field::RowMaxPressure),
        site: site(row),
        pipe: row.text(Field::RowPipe).and_then(|name| by_name.get(&label_key(name)).copied()),
        existing: row.is_yes(Field::Existing),
        cost_factor: value(row, Field::CostFactor),
        given: given_fields(row).first().filter(|_| is_check).map(|&field| match field {
            Field::PumpHead => Device::Pump { head: value(row, field) },
            Field::BreakTank => Device::Tank,
            _ => Device::Valve { drop: value(row, field) },
        }),
        ..Point::new(value(row, Field::Chainage), value(row, Field::Elevation))
    };
    inputs.profile.iter().enumerate().map(point).collect()
}

fn friction(settings: &Record) -> Friction {
    let mut friction =
        Friction { minor_losses: value(settings, Field::MinorLosses), ..Friction::standard(formula(settings)) };
    let replace = |constant: &mut f64, field: Field| *constant = settings.si(field).unwrap_or(*constant);
    match &mut friction.law {
        Law::Power(law) => {
            replace(&mut law.constant, Field::LossConstant);
            replace(&mut law.flow_exponent, Field::LossFlowExponent);
            replace(&mut law.diameter_exponent, Field::LossDiameterExponent);
        }
        Law::Darcy { viscosity, .. } => replace(viscosity, Field::Viscosity),
    }
    friction
}

fn costs(inputs: &Inputs) -> Costs {
    let settings = &inputs.settings;
    let setting = |field| value(settings, field);
    let component = |(index, row): (usize, &Record)| Component {
        name: row
            .text(Field::Component)
            .map_or_else(|| format!("{} {}", Field::Component.name().get(inputs.language), index + 1), str::to_owned),
        fixed: value(row, Field::Fixed),
        coefficient: value(row, Field::Coefficient),
        power_exponent: value(row, Field::PowerExponent),
        flow_exponent: value(row, Field::FlowExponent),
        head_exponent: value(row, Field::HeadExponent),
        standby: value(row, Field::Standby),
        life: row.si(Field::Life).unwrap_or(setting(Field::ProjectLife)),
        upkeep: value(row, Field::Upkeep),
    };
    Costs {
        interest_rate: setting(Field::InterestRate),
        project_life: setting(Field::ProjectLife),
        energy_price: setting(Field::EnergyPrice),
        pumping_hours: setting(Field::PumpingHours),
        pump_efficiency: settings.si(Field::PumpEfficiency).unwrap_or(1.0),
        energy_growth: setting(Field::EnergyGrowth),
        demand_charge: setting(Field::DemandCharge),
        pipe_upkeep: setting(Field::PipeUpkeep),
        pipe_change: setting(Field::PipeChangeCost),
        break_tank: settings.si(Field::BreakTankCost),
        valve: settings.si(Field::ValveCost),
        components: inputs.components.iter().enumerate().map(component).collect(),
    }
}
