//! The input sheets, each with its names and its fields.

use super::{Field, Spec, Version, catalogue, costs, profile, settings, sheets};
use crate::text::Words;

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
            Self::Profile => profile::PROFILE,
            Self::Catalogue => catalogue::CATALOGUE,
            Self::StationCosts => costs::STATION_COSTS,
            Self::Demand => sheets::DEMAND,
            Self::Pumps => sheets::PUMPS,
        }
    }

    /// The field that stands for the whole sheet in a list of fields.
    pub fn first_field(self) -> Field {
        self.fields()[0].field
    }

    /// The format version that brought the sheet.
    pub fn since(self) -> Version {
        self.fields().iter().map(|spec| spec.since).min().expect("every sheet has fields")
    }

    /// Whether it is optional. A sheet of the user's own could have the same name, or like columns.
    pub fn is_extra(self) -> bool {
        matches!(self, Self::Demand | Self::Pumps)
    }

    /// Whether the sheet has a column for each field, and not a row.
    pub fn is_table(self) -> bool {
        !matches!(self, Self::Settings | Self::Costs)
    }

    /// The fields that may stand on the sheet. A setting is taken from either sheet of settings.
    pub fn accepts(self) -> impl Iterator<Item = &'static Spec> + Clone {
        let is_accepted =
            move |&part: &Self| if self.is_table() { part == self } else { !part.is_table() };
        Self::ALL.into_iter().filter(is_accepted).flat_map(Self::fields)
    }
}
