//! The field table: one entry for each input. The reader, the template and the reference page all follow from it.

pub mod choices;
mod columns;
mod costs;
mod equipment;
mod lookup;
mod settings;
mod sheets;

pub use columns::GROUND_NAMES;
pub use lookup::{Label, Names, identify};

use super::parse::unit::Quantity;
use crate::text::figures::plain;
use crate::text::{Language, Words};

use choices::{Choice, DropDown};

/// A version of the workbook's format. A new name, or a change of meaning, needs a new version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    V1 = 1,
    V2 = 2,
}

impl Version {
    /// The newest version that this program reads, and the one that it writes.
    pub const CURRENT: Self = Self::V2;

    /// As it stands in the setting Format version.
    pub const fn number(self) -> f64 {
        self as u8 as f64
    }
}

pub const FORMAT_VERSION: f64 = Version::CURRENT.number();

/// Those of the pumped template and of the gravity one, in m³/s.
pub const EXAMPLE_FLOWS: [f64; 2] = [0.08, 0.0045];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Field {
    // Settings
    ProjectName, Flow, MaxPumpHead, SourceHead, DeliveryHead,
    MinPressure, MaxPressure, MinVelocity, MaxVelocity, MaxGradient, MinPumpHead,
    FrictionFormula, LossConstant, LossFlowExponent, LossDiameterExponent, Viscosity, MinorLosses,
    StationType, TankDepth, OutletZone, SurgeShare, StaticCheck,
    Method, HeadStep, Window, Tolerance, TimeLimit, MinSectionLength, MaxSectionLength,
    Studies, StudyTimeLimit, SensitivityRange, AirValveSpacing, Prominence, EpanetFile, FormatVersion,
    // Costs
    InterestRate, ProjectLife, EnergyPrice, PumpingHours, PumpEfficiency,
    Currency, EnergyGrowth, DemandCharge, PipeUpkeep, PipeChangeCost, BreakTankCost, ValveCost,
    // Profile
    Point, Chainage, Elevation, Offtake, RowMinPressure, RowMaxPressure, Station, RowPipe, Existing, CostFactor,
    PumpHead, BreakTank, ValveDrop,
    // Catalogue
    Pipe, InnerDiameter, Price, HazenWilliams, Roughness, Manning, Rating, WaveSpeed, Material, Selectable,
    // Station costs
    Component, Fixed, Coefficient, PowerExponent, FlowExponent, HeadExponent, Standby, Life, Upkeep,
    // Those of format version 2, from here on. Settings and Costs
    SizeRule, MaxStaticPressure, RatingShare, StationLoss, HighestSource, SourceType, ColumnLoss, PeakFactor, UsePerHead,
    WaterLosses, SecondStage, StartingPopulation, GrowthRate, GrowthType, DutyPumps, StandbyPumps, PumpSpeed, Frequency,
    MotorEfficiency, NpshRequired, PumpInertia, SurgeAnalysis, MinSurgePressure, PipeDepth, MinCover, TrenchWidth,
    ReportFile, DrawingFile, KmlFile, DecimalMark, VesselFixed, VesselCoefficient, VesselExponent, AirValveCost,
    // Profile
    Line, Ground, RowDeliveryHead, Fittings, TwinAllowed, ReplacementAllowed, VesselAir, VesselInflowLoss, AirValve,
    Easting, Northing, Latitude, Longitude,
    // Catalogue
    NominalSize, OutsideDiameter, Wall, Sdr, Lining, SurgeRating, Strickler, DarcyFactor,
    // Demand and Pumps
    Year, MeanDemand, Population, Model, CurveFlow, CurveHead, CurveEfficiency, CurveNpsh, CurveSpeed,
}

/// One of the input sheets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Settings,
    Profile,
    Catalogue,
    Costs,
    StationCosts,
    Demand,
    Pumps,
}

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub field: Field,
    /// The format version that brought it.
    pub since: Version,
    pub name: Words,
    /// Other names, parted by `|`.
    pub also: Words,
    pub kind: Kind,
    pub need: Need,
    /// In the standard unit.
    pub default: Option<f64>,
    /// The heading that the template puts above this setting.
    pub heading: Option<Words>,
    pub help: Words,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Text,
    /// With its range in the standard unit.
    Number(Quantity, f64, f64),
    Choice(DropDown),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Optional,
    Required,
    WithPumping,
}

const fn spec(
    field: Field,
    since: Version,
    english: &'static str,
    spanish: &'static str,
    kind: Kind,
) -> Spec {
    let nothing = Words("", "");
    Spec {
        field,
        since,
        name: Words(english, spanish),
        also: nothing,
        kind,
        need: Need::Optional,
        default: None,
        heading: None,
        help: nothing,
    }
}

impl Spec {
    const fn also(self, english: &'static str, spanish: &'static str) -> Self {
        Self { also: Words(english, spanish), ..self }
    }

    const fn help(self, english: &'static str, spanish: &'static str) -> Self {
        Self { help: Words(english, spanish), ..self }
    }

    const fn heading(self, english: &'static str, spanish: &'static str) -> Self {
        Self { heading: Some(Words(english, spanish)), ..self }
    }

    const fn need(self, need: Need) -> Self {
        Self { need, ..self }
    }

    const fn default(self, value: f64) -> Self {
        Self { default: Some(value), ..self }
    }

    pub fn quantity(&self) -> Option<Quantity> {
        if let Kind::Number(quantity, ..) = self.kind { Some(quantity) } else { None }
    }

    pub fn unit(&self) -> Words {
        self.quantity().map_or(Words("", ""), Quantity::standard_unit)
    }

    /// A column's header: its name, with its unit in brackets.
    pub fn header(&self, language: Language) -> String {
        let (name, unit) = (self.name.get(language), self.unit().get(language));
        if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") }
    }

    /// The options of a choice, as they are shown.
    pub fn options(&self, language: Language) -> Vec<&'static str> {
        let Kind::Choice(list) = self.kind else { return Vec::new() };
        list.words.iter().map(|word| word.shown(language)).collect()
    }

    /// The word that is shown for one of its options.
    pub fn word(&self, choice: Choice, language: Language) -> &'static str {
        let Kind::Choice(list) = self.kind else { return "" };
        let word = list.words.iter().find(|word| word.means == choice);
        word.expect("a field holds only its own choices").shown(language)
    }

    /// What a blank cell stands for, as it is shown. Empty if it stands for nothing.
    pub fn shown_default(&self, language: Language) -> String {
        match self.kind {
            Kind::Choice(list) => self.word(list.if_blank, language).to_owned(),
            _ => self.default.map(plain).unwrap_or_default(),
        }
    }
}

impl Field {
    pub fn spec(self) -> &'static Spec {
        static BY_FIELD: std::sync::LazyLock<Vec<&Spec>> = std::sync::LazyLock::new(|| {
            let mut specs: Vec<&Spec> = Part::ALL.iter().flat_map(|part| part.fields()).collect();
            specs.sort_by_key(|spec| spec.field as usize);
            specs
        });
        BY_FIELD[self as usize]
    }

    pub fn name(self) -> Words {
        self.spec().name
    }

    /// The column that may be filled in place of a required one.
    pub fn stand_in(self) -> Option<Self> {
        match self {
            Self::Elevation => Some(Self::Ground),
            Self::InnerDiameter => Some(Self::OutsideDiameter),
            Self::MeanDemand => Some(Self::Population),
            _ => None,
        }
    }

    pub fn part(self) -> Part {
        let holds = |part: &Part| part.fields().iter().any(|spec| spec.field == self);
        Part::ALL.into_iter().find(holds).expect("every field is in the table")
    }
}

impl Part {
    pub const ALL: [Self; 7] = [
        Self::Settings,
        Self::Profile,
        Self::Catalogue,
        Self::Costs,
        Self::StationCosts,
        Self::Demand,
        Self::Pumps,
    ];

    pub fn name(self) -> Words {
        match self {
            Self::Settings => Words("Settings", "Datos"),
            Self::Profile => Words("Profile", "Perfil"),
            Self::Catalogue => Words("Catalogue", "Catálogo"),
            Self::Costs => Words("Costs", "Costos"),
            Self::StationCosts => Words("Station costs", "Costos de estación"),
            Self::Demand => Words("Demand", "Demanda"),
            Self::Pumps => Words("Pumps", "Bombas"),
        }
    }

    /// Other names of the sheet, parted by `|`.
    pub fn also(self) -> Words {
        match self {
            Self::Settings => Words(
                "Setting|Parameters|Inputs|Data|General",
                "Parámetros|Datos generales|Ajustes|Configuración",
            ),
            Self::Profile => Words(
                "Ground profile|Long section|Survey",
                "Perfil del terreno|Perfil longitudinal|Topografía",
            ),
            Self::Catalogue => Words(
                "Catalog|Pipes|Pipe catalogue|Diameters",
                "Tuberías|Diámetros|Catálogo de tuberías",
            ),
            Self::Costs => Words("Cost|Economics", "Costo|Economía"),
            Self::Demand => Words("Demands", "Demandas"),
            Self::Pumps => Words("Pump curves", "Curvas de bombas"),
            Self::StationCosts => Words(
                "Station cost|Pump station costs",
                "Costos de estaciones|Costo de estación|Costos de estación de bombeo",
            ),
        }
    }

    pub fn fields(self) -> &'static [Spec] {
        match self {
            Self::Settings => &settings::SETTINGS,
            Self::Costs => costs::COSTS,
            Self::Profile => columns::PROFILE,
            Self::Catalogue => columns::CATALOGUE,
            Self::StationCosts => columns::STATION_COSTS,
            Self::Demand => sheets::DEMAND,
            Self::Pumps => sheets::PUMPS,
        }
    }

    /// The format version that brought the sheet.
    pub fn since(self) -> Version {
        self.fields().iter().map(|spec| spec.since).min().expect("every sheet has fields")
    }

    /// Whether a workbook may do without it, so that only its name can tell it from a sheet of the user's own.
    pub fn is_extra(self) -> bool {
        matches!(self, Self::Demand | Self::Pumps)
    }

    /// Whether the sheet has a column for each field, and not a row.
    pub fn is_table(self) -> bool {
        !matches!(self, Self::Settings | Self::Costs)
    }

    /// The fields that may stand on the sheet. A setting is taken from either sheet of settings.
    pub fn accepts(self) -> impl Iterator<Item = &'static Spec> + Clone {
        let parts = Self::ALL
            .into_iter()
            .filter(move |&part| part == self || !(part.is_table() || self.is_table()));
        parts.flat_map(Self::fields)
    }
}
