//! From checked inputs to the model's [`Problem`].

use super::fields::Field;
use super::fields::choices::{Choice, SourceType, StationType};
use super::inputs::{Inputs, Record};
use super::message::Messages;
use super::parse::names::label_key;
use super::{check, derive};
use crate::hydraulics::{Formula, Friction, Law};
use crate::model::{
    Component, Costs, CurvePoint, Device, GivenVessel, Limits, Method, Options, Pipe, PipeId,
    Place, Point, Problem, PumpModel, Pumps, RowId, Site, SizeRule, SurgeAnalysis, SurgeSettings,
    VesselPrice, Works,
};
use crate::text::figures::plain;
use std::collections::HashMap;

/// The profile's columns for the devices of the user's own design.
pub const GIVEN_DEVICES: [Field; 3] = [Field::PumpHead, Field::BreakTank, Field::ValveDrop];

pub fn formula(settings: &Record) -> Formula {
    settings.choice()
}

pub fn method(settings: &Record) -> Method {
    settings.choice()
}

/// Whether the column Break tank demands a tank at the row.
pub fn requires_tank(row: &Record) -> bool {
    row.meaning(Field::BreakTank) == Some(Choice::Required)
}

pub fn site(row: &Record) -> Site {
    if requires_tank(row) { Site::TankRequired } else { row.choice() }
}

pub fn surge_analysis(settings: &Record) -> SurgeAnalysis {
    settings.choice()
}

pub fn is_well(settings: &Record) -> bool {
    settings.choice::<SourceType>() == SourceType::Well
}

pub fn has_wet_wells(settings: &Record) -> bool {
    settings.choice::<StationType>() == StationType::WetWell
}

/// The catalogue's column that the friction formula reads.
pub fn roughness_field(settings: &Record) -> Field {
    match formula(settings) {
        Formula::DarcyWeisbach | Formula::DarcyWeisbachEpanet => Field::Roughness,
        Formula::Manning => Field::Manning,
        Formula::Strickler => Field::Strickler,
        Formula::FixedDarcy => Field::DarcyFactor,
        _ => Field::HazenWilliams,
    }
}

pub fn pipe_name(pipe: &Record) -> String {
    pipe.text(Field::Pipe).map_or_else(
        || format!("{} mm", plain(pipe.number(Field::InnerDiameter).unwrap_or_default())),
        str::to_owned,
    )
}

/// The columns in which a row gives a device of the user's own design. A zero is none, except for a required station.
pub fn given_fields(point: &Record) -> Vec<Field> {
    let given = |field: &Field| {
        if *field == Field::BreakTank {
            point.is_yes(*field) || site(point) == Site::TankRequired
        } else {
            point.number(*field).is_some_and(|head| {
                head > 0.0 || (*field == Field::PumpHead && site(point) == Site::StationRequired)
            })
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
    let pipes: Vec<Pipe> =
        inputs.catalogue.iter().map(|row| pipe(row, roughness_field(settings))).collect();
    let points = points(inputs, &pipes);
    let source_head = settings.si(Field::SourceHead).unwrap_or(points[0].elevation);
    let main = inputs.language.pick("Main", "Principal");
    let mut problem = Problem {
        flow: setting(Field::Flow),
        demand: derive::demand(inputs),
        source_head,
        source_rise: settings.si(Field::HighestSource).map_or(0.0, |highest| highest - source_head),
        well: is_well(settings).then(|| setting(Field::ColumnLoss)),
        branch_names: inputs
            .lines()
            .iter()
            .map(|rows| inputs.profile[rows.start].text(Field::Line).unwrap_or(main).to_owned())
            .collect(),
        pumps: pumps(inputs),
        delivery_head: settings.si(Field::DeliveryHead),
        rows: points.into(),
        pipes: pipes.into(),
        limits: Limits {
            surge_share: setting(Field::SurgeShare),
            static_check: settings.is_yes(Field::StaticCheck)
                || settings.has(Field::MaxStaticPressure),
            min_pressure: setting(Field::MinPressure),
            max_pressure: upper_limit(settings, Field::MaxPressure),
            min_velocity: setting(Field::MinVelocity),
            max_velocity: upper_limit(settings, Field::MaxVelocity),
            max_gradient: upper_limit(settings, Field::MaxGradient),
            min_pump_head: setting(Field::MinPumpHead),
            max_pump_head: setting(Field::MaxPumpHead),
            max_static_pressure: upper_limit(settings, Field::MaxStaticPressure),
            rating_share: setting(Field::RatingShare),
            size_rule: settings.choice::<SizeRule>(),
        },
        friction: friction(settings),
        works: Works {
            wet_wells: has_wet_wells(settings),
            tank_depth: setting(Field::TankDepth),
            outlet_zone: setting(Field::OutletZone),
            station_loss: setting(Field::StationLoss),
        },
        surge: SurgeSettings {
            analysis: surge_analysis(settings),
            min_pressure: setting(Field::MinSurgePressure),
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
            min_cover: setting(Field::MinCover),
            trench_width: settings.si(Field::TrenchWidth),
        },
    };
    problem.add_pairs();
    problem
}

/// Each model of the Pumps sheet, with its rows.
pub fn pump_rows(inputs: &Inputs) -> Vec<(String, &[Record])> {
    let (mut models, mut start) = (Vec::<(String, &[Record])>::new(), 0);
    for (index, row) in inputs.pumps.iter().enumerate() {
        let name = row.text(Field::Model);
        match models
            .last_mut()
            .filter(|last| name.is_none_or(|name| label_key(name) == label_key(&last.0)))
        {
            Some(last) => last.1 = &inputs.pumps[start..=index],
            None => {
                start = index;
                models.push((
                    name.unwrap_or(inputs.language.pick("Pump", "Bomba")).to_owned(),
                    &inputs.pumps[index..=index],
                ));
            }
        }
    }
    models
}

fn pumps(inputs: &Inputs) -> Pumps {
    let model = |(name, rows): (String, &[Record])| {
        let curve = |field: Field| {
            rows.iter()
                .filter_map(|row| {
                    Some(CurvePoint { flow: row.si(Field::CurveFlow)?, value: row.si(field)? })
                })
                .collect()
        };
        let speed = rows.iter().find_map(|row| row.si(Field::CurveSpeed));
        PumpModel {
            name,
            speed,
            heads: curve(Field::CurveHead),
            efficiencies: curve(Field::CurveEfficiency),
            npsh: curve(Field::CurveNpsh),
        }
    };
    let settings = &inputs.settings;
    Pumps {
        duty: settings.number(Field::DutyPumps).map(|count| count as usize),
        standby: settings.number(Field::StandbyPumps).map(|count| count as usize),
        speed: settings.si(Field::PumpSpeed),
        frequency: value(settings, Field::Frequency),
        motor_efficiency: value(settings, Field::MotorEfficiency),
        npsh_required: settings.si(Field::NpshRequired),
        inertia: settings.si(Field::PumpInertia),
        models: pump_rows(inputs).into_iter().map(model).collect(),
    }
}

fn pipe(row: &Record, roughness: Field) -> Pipe {
    Pipe {
        name: pipe_name(row),
        bore: value(row, Field::InnerDiameter),
        price: value(row, Field::Price),
        roughness: value(row, roughness),
        rating: upper_limit(row, Field::Rating),
        surge_rating: row.si(Field::SurgeRating).unwrap_or(upper_limit(row, Field::Rating)),
        size: [Field::NominalSize, outside_if_sold_by_it(row)]
            .iter()
            .find_map(|&field| row.si(field))
            .unwrap_or(0.0),
        pair: None,
        wave_speed: value(row, Field::WaveSpeed),
        material: row.text(Field::Material).unwrap_or_default().to_owned(),
        selectable: row.is_yes(Field::Selectable),
    }
}

/// Where the bore is worked out, it differs from class to class, and the outside diameter is what they share.
fn outside_if_sold_by_it(pipe: &Record) -> Field {
    if pipe.is_derived(Field::InnerDiameter) {
        Field::OutsideDiameter
    } else {
        Field::InnerDiameter
    }
}

pub fn points(inputs: &Inputs, pipes: &[Pipe]) -> Vec<Point> {
    let by_name: HashMap<String, usize> =
        pipes.iter().enumerate().map(|(index, pipe)| (label_key(&pipe.name), index)).collect();
    let is_check = method(&inputs.settings) == Method::Check;
    let is_simulated = is_check && surge_analysis(&inputs.settings).binds();
    let place = |row: &Record, x: Field, y: Field| {
        Some(Place { x: row.si(x)?, y: row.si(y)?, in_degrees: x == Field::Longitude })
    };
    let in_degrees = inputs.profile.iter().all(|row| row.has(Field::Latitude));
    // With no depth, a ground that stands in for the pipe's level is not a second level.
    let has_two_levels =
        |row: &Record| !row.is_derived(Field::Elevation) || inputs.settings.has(Field::PipeDepth);
    let point = |(index, row): (usize, &Record)| Point {
        ground: row.si(Field::Ground).filter(|_| has_two_levels(row)),
        place: if in_degrees {
            place(row, Field::Longitude, Field::Latitude)
        } else {
            place(row, Field::Easting, Field::Northing)
        },
        delivery_head: row.si(Field::RowDeliveryHead),
        fittings: value(row, Field::Fittings),
        may_twin: row.is_yes(Field::TwinAllowed),
        may_replace: row.is_yes(Field::ReplacementAllowed),
        given_vessel: row
            .si(Field::VesselAir)
            .filter(|_| is_simulated)
            .map(|air| GivenVessel { air, inflow_loss: value(row, Field::VesselInflowLoss) }),
        given_air_valve: is_simulated && row.is_yes(Field::AirValve),
        row: Some(RowId::new(index)),
        offtake: value(row, Field::Offtake),
        min_pressure: row.si(Field::RowMinPressure),
        max_pressure: row.si(Field::RowMaxPressure),
        site: site(row),
        pipe: row
            .text(Field::RowPipe)
            .and_then(|name| by_name.get(&label_key(name)).copied())
            .map(PipeId::new),
        existing: row.is_yes(Field::Existing),
        cost_factor: value(row, Field::CostFactor),
        given: given_fields(row).first().filter(|_| is_check).map(|&field| match field {
            Field::PumpHead => Device::Pump { head: value(row, field) },
            Field::BreakTank => Device::Tank,
            _ => Device::Valve { drop: value(row, field) },
        }),
        ..Point::new(value(row, Field::Chainage), value(row, Field::Elevation))
    };
    let mut points: Vec<Point> = inputs.profile.iter().enumerate().map(point).collect();
    let junctions = check::junctions(inputs, &mut Messages::default());
    for (branch, (rows, junction)) in inputs.lines().into_iter().zip(junctions).enumerate() {
        points[rows.clone()].iter_mut().for_each(|point| point.branch = branch);
        points[rows.start].junction = junction.map(RowId::new);
        junction
            .into_iter()
            .for_each(|junction| points[rows.start].elevation = points[junction].elevation);
        if is_well(&inputs.settings) && junction.is_none_or(|junction| junction == 0) {
            points[rows.start].site = Site::StationRequired;
        }
    }
    points
}

fn friction(settings: &Record) -> Friction {
    let mut friction = Friction {
        minor_losses: value(settings, Field::MinorLosses),
        ..Friction::standard(formula(settings))
    };
    let replace =
        |constant: &mut f64, field: Field| *constant = settings.si(field).unwrap_or(*constant);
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
        name: row.text(Field::Component).map_or_else(
            || format!("{} {}", Field::Component.name().get(inputs.language), index + 1),
            str::to_owned,
        ),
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
        pumping_hours: if settings.is_derived(Field::Flow) {
            derive::running_hours(settings)
        } else {
            setting(Field::PumpingHours)
        },
        pump_efficiency: settings.si(Field::PumpEfficiency).unwrap_or(1.0),
        energy_growth: setting(Field::EnergyGrowth),
        demand_charge: setting(Field::DemandCharge),
        pipe_upkeep: setting(Field::PipeUpkeep),
        pipe_change: setting(Field::PipeChangeCost),
        break_tank: settings.si(Field::BreakTankCost),
        valve: settings.si(Field::ValveCost),
        vessel: (settings.has(Field::VesselFixed) || settings.has(Field::VesselCoefficient)).then(
            || VesselPrice {
                fixed: setting(Field::VesselFixed),
                coefficient: setting(Field::VesselCoefficient),
                exponent: setting(Field::VesselExponent),
            },
        ),
        air_valve: settings.si(Field::AirValveCost),
        components: inputs.components.iter().enumerate().map(component).collect(),
    }
}
