//! The columns of the three tables.

use super::Kind::{Choice, Number, Text};
use super::Version::{V1, V2};
use super::choices::{BREAK_TANKS, NO_IF_BLANK, SITES, YES_IF_BLANK};
use super::{Field as F, Need, Spec, spec};
use crate::input::parse::unit::Quantity::*;

pub const PROFILE: &[Spec] = &[
    spec(F::Point, V1, "Point", "Punto", Text)
        .also("Name|Node|ID|Label|Point name|No", "Nombre|Nodo|Nudo|Vértice")
        .help("A name. A branch starts with its junction's.", "Un nombre. Un ramal empieza con el de su empalme."),
    spec(F::Chainage, V1, "Chainage", "Progresiva", Number(Length, -1e7, 1e8))
        .need(Need::Required)
        .also(
            "Cumulative distance|Stationing|Distance|Dist|Ch|Sta|KP|X|Km",
            "Abscisa|Cadenamiento|PK|Distancia acumulada|Distancia al origen|Kilometraje|Prog|Estacionado|Distancia",
        )
        .help(
            "Distance along the line, rising. 1+250 is understood.",
            "Distancia a lo largo de la línea, creciente. Se entiende 1+250.",
        ),
    spec(F::Elevation, V1, "Elevation", "Cota", Number(Level, -1000.0, 9000.0))
        .need(Need::Required)
        .also(
            "Pipe elevation|Pipe level|Invert level|Pipe invert|Invert|Centreline level|Elev|Level|Ground elevation|Ground level|Altitude|Alt|Ele|RL|Height|Z",
            "Cota de tubería|Cota de rasante|Rasante|Cota de eje|Cota clave|Cota de batea|Elevación|Cota del terreno|Cota topográfica|Altitud|Nivel|Altura",
        )
        .help("Of the pipe. Straight between points.", "De la tubería. Recta entre puntos."),
    spec(F::Ground, V2, "Ground", "Terreno", Number(Level, -1000.0, 9000.0))
        .help("Its level, if it is not the pipe's.", "Su cota, si no es la de la tubería."),
    spec(F::Offtake, V1, "Offtake", "Extracción", Number(Flow, -200.0, 200.0))
        .also("Offtakes|Off-take|Offtake flow|Demand|Withdrawal", "Extracciones|Derivación|Caudal derivado|Caudal extraído|Demanda|Toma")
        .help("Flow that leaves here. Negative for an inflow.", "Caudal que sale aquí. Negativo si entra."),
    spec(F::Line, V2, "Line", "Línea", Text)
        .also("Branch", "Ramal")
        .help("Names a branch. Blank continues the line above.", "Nombre del ramal. En blanco sigue la línea de arriba."),
    spec(F::RowDeliveryHead, V2, "Delivery head", "Cota piezométrica de entrega", Number(Level, -1000.0, 12_000.0))
        .help("Level to reach, on a branch's last row.", "Nivel por alcanzar, en la última fila de un ramal."),
    spec(F::RowMinPressure, V1, "Min pressure", "Presión mínima", Number(Pressure, -10.0, 2000.0))
        .help("Replaces the setting at this point.", "Sustituye al dato general en este punto."),
    spec(F::RowMaxPressure, V1, "Max pressure", "Presión máxima", Number(Pressure, 0.0, 5000.0))
        .help("Replaces the setting at this point.", "Sustituye al dato general en este punto."),
    spec(F::Station, V1, "Station", "Estación", Choice(SITES)).also("Pump station", "Estación de bombeo").help(
        "no: nothing here. required: a pump station. tank: a break tank.", "no: nada aquí. obligatoria: estación de bombeo. cámara: rompe presión.",
    ),
    spec(F::RowPipe, V1, "Pipe", "Tubería", Text)
        .also("Fixed pipe", "Tubo|Tubería fija")
        .help("Fixes a catalogue pipe up to the next row.", "Fija una tubería del catálogo hasta la fila siguiente."),
    spec(F::Existing, V1, "Existing", "Existente", Choice(NO_IF_BLANK))
        .also("Existing pipe", "Tubería existente")
        .help("yes: that pipe is already laid and costs nothing.", "sí: esa tubería ya existe y no cuesta nada."),
    spec(F::TwinAllowed, V2, "Twin allowed", "Paralela permitida", Choice(NO_IF_BLANK))
        .help("yes: a new pipe may be laid beside the existing one.", "sí: puede tenderse una tubería nueva junto a la existente."),
    spec(F::ReplacementAllowed, V2, "Replacement allowed", "Sustitución permitida", Choice(NO_IF_BLANK))
        .also("Replace allowed", "Reemplazo permitido")
        .help("yes: a new pipe may replace the existing one.", "sí: una tubería nueva puede sustituir a la existente."),
    spec(F::Fittings, V2, "Sum of K", "Suma de K", Number(Plain, 0.0, 10_000.0))
        .also("Sum K|ΣK|Fittings K|Loss coefficient", "")
        .help("Of the fittings up to the next row: they lose K·V²/2g.", "De los accesorios hasta la fila siguiente: pierden K·V²/2g."),
    spec(F::CostFactor, V1, "Cost factor", "Factor de costo", Number(Plain, 0.0, 1000.0)).default(1.0).help(
        "Multiplies the pipe's price up to the next row, as for rock.",
        "Multiplica el precio hasta la fila siguiente, como en roca.",
    ),
    spec(F::PumpHead, V1, "Pump head", "Altura de bombeo", Number(Pressure, 0.0, 2000.0))
        .also("", "Carga de bombeo")
        .help("check method: your station here.", "Método comprobación: su estación aquí."),
    spec(F::BreakTank, V1, "Break tank", "Cámara rompe presión", Choice(BREAK_TANKS))
        .help("check method: yes for your tank here.", "Método comprobación: sí para su cámara aquí."),
    spec(F::ValveDrop, V1, "Valve drop", "Caída en válvula", Number(Pressure, 0.0, 5000.0))
        .help("check method: head that your valve removes.", "Método comprobación: carga que quita su válvula."),
    spec(F::VesselAir, V2, "Vessel air", "Aire del calderín", Number(Volume, 0.001, 10_000.0))
        .help("check method: in your station's vessel, in steady flow.", "Método comprobación: en el calderín de su estación, en régimen."),
    spec(F::VesselInflowLoss, V2, "Vessel inflow loss", "Pérdida de entrada al calderín", Number(Pressure, 0.0, 100_000.0))
        .default(0.0)
        .help("check method: at the design flow.", "Método comprobación: con el caudal de diseño."),
    spec(F::AirValve, V2, "Air valve", "Ventosa", Choice(NO_IF_BLANK))
        .help("check method: yes for your non-slam air valve.", "Método comprobación: sí para su ventosa de cierre lento."),
    spec(F::Easting, V2, "Easting", "Este", Number(Length, -1e8, 1e8)).help("For the EPANET map.", "Para el mapa de EPANET."),
    spec(F::Northing, V2, "Northing", "Norte", Number(Length, -1e8, 1e8)).help("For the EPANET map.", "Para el mapa de EPANET."),
    spec(F::Latitude, V2, "Latitude", "Latitud", Number(Degrees, -90.0, 90.0)).help("WGS 84, for the KML.", "WGS 84, para el KML."),
    spec(F::Longitude, V2, "Longitude", "Longitud geográfica", Number(Degrees, -180.0, 180.0)).help("WGS 84; west is negative.", "WGS 84; el oeste es negativo."),
];

/// The other names of Elevation that are the ground's, where a second column has the pipe.
pub const GROUND_NAMES: [&str; 4] =
    ["Ground elevation", "Ground level", "Cota del terreno", "Cota topográfica"];

pub const CATALOGUE: &[Spec] = &[
    spec(F::Pipe, V1, "Pipe", "Tubería", Text)
        .also("Name|Pipe name|Designation|Label", "Tubo|Nombre|Denominación")
        .help("A name. Blank: its diameter.", "Un nombre. En blanco: su diámetro."),
    spec(F::InnerDiameter, V1, "Inner diameter", "Diámetro interior", Number(Bore, 5.0, 10_000.0))
        .need(Need::Required)
        .also(
            "Internal diameter|Inside diameter|Bore|Inner dia|Int dia|ID|Diameter",
            "Diámetro interno|Diám int|Diámetro int|D int|DI|Diámetro",
        )
        .help(
            "The true bore. Or give the outside diameter, with wall or SDR.",
            "El diámetro real. O dé el exterior, con espesor o SDR.",
        ),
    spec(F::Price, V1, "Price", "Precio", Number(PricePerLength, 0.0, 1e12))
        .need(Need::Required)
        .also("Unit price|Unit cost|Cost", "Precio unitario|Costo unitario|Costo")
        .help("Supplied and laid.", "Suministrada e instalada."),
    spec(F::HazenWilliams, V1, "Hazen-Williams C", "C de Hazen-Williams", Number(Plain, 0.1, 200.0))
        .also(
            "Hazen-Williams|Hazen-Williams coefficient|HW C|C factor|C value|C|CR",
            "Coeficiente de Hazen-Williams|Coeficiente C",
        )
        .help(
            "For Hazen-Williams; CR, near 1, for the modified formula.",
            "Para Hazen-Williams; CR, cercano a 1, en la fórmula modificada.",
        ),
    spec(F::NominalSize, V2, "Nominal size", "Diámetro nominal", Number(Bore, 5.0, 10_000.0))
        .also("Nominal diameter|DN", "")
        .help(
            "Shared by the classes of one size. Blank: the bore.",
            "Común a las clases de un diámetro. En blanco: el interior.",
        ),
    spec(F::Rating, V1, "Rating", "Presión nominal", Number(Pressure, 1.0, 5000.0))
        .also(
            "Pressure rating|Rated pressure|Allowable pressure|Max pressure|Working pressure|Pressure class|PN",
            "Presión admisible|Presión de trabajo|Presión máxima|Timbraje|Clase de presión",
        )
        .help(
            "Pressure that the pipe may hold, surge included. PN10 is 102 m.",
            "Presión que resiste, con golpe de ariete. PN10 son 102 m.",
        ),
    spec(F::WaveSpeed, V1, "Wave speed", "Celeridad", Number(Velocity, 20.0, 2000.0))
        .also("Celerity", "Velocidad de onda|Celeridad de onda")
        .help(
            "For surge. Blank: from the material and the wall.",
            "Para el golpe de ariete. En blanco: según material y espesor.",
        ),
    spec(F::Material, V1, "Material", "Material", Text).help("Shown in the quantities.", "Figura en las cantidades."),
    spec(F::Selectable, V1, "Selectable", "Elegible", Choice(YES_IF_BLANK)).help(
        "no: used only where the profile names it, as for an existing pipe.",
        "no: se usa solo donde la nombra el perfil, como una tubería existente.",
    ),
    spec(F::Roughness, V1, "Roughness", "Rugosidad", Number(Bore, 0.0, 30.0))
        .also("Absolute roughness|ks", "Rugosidad absoluta")
        .help("For Darcy-Weisbach.", "Para Darcy-Weisbach."),
    spec(F::Manning, V1, "Manning n", "n de Manning", Number(Plain, 0.005, 0.05))
        .also("Manning|Manning's n", "Coeficiente de Manning")
        .help("For Manning.", "Para Manning."),
    spec(F::Strickler, V2, "Strickler K", "K de Strickler", Number(Plain, 20.0, 200.0))
        .also("Strickler", "Coeficiente de Strickler")
        .help("For Strickler.", "Para Strickler."),
    spec(F::DarcyFactor, V2, "Darcy f", "f de Darcy", Number(Plain, 0.004, 0.2))
        .also("Friction factor", "Factor de fricción")
        .help("For a fixed f.", "Para un f fijo."),
    spec(F::OutsideDiameter, V2, "Outside diameter", "Diámetro exterior", Number(Bore, 6.0, 11_000.0))
        .also("Outer diameter|External diameter|OD", "Diámetro externo|Diám ext")
        .help("With wall or SDR, in place of the bore.", "Con espesor o SDR, en lugar del interior."),
    spec(F::Wall, V2, "Wall", "Espesor", Number(Bore, 0.3, 1000.0))
        .also("Wall thickness|Thickness", "Espesor de pared")
        .help("Its thickness.", "De la pared."),
    spec(F::Sdr, V2, "SDR", "SDR", Number(Plain, 4.0, 200.0))
        .also("DR", "RDE|RD")
        .help("Outside diameter over wall.", "Diámetro exterior entre espesor."),
    spec(F::Lining, V2, "Lining", "Revestimiento", Number(Bore, 0.0, 100.0))
        .help("Its thickness, if inside the wall.", "Su espesor, si va dentro de la pared."),
    spec(F::SurgeRating, V2, "Surge rating", "Presión transitoria admisible", Number(Pressure, 1.0, 8000.0)).help(
        "What it holds in a transient. Blank: its rating.",
        "Lo que resiste en un transitorio. En blanco: la nominal.",
    ),
];

pub const STATION_COSTS: &[Spec] = &[
    spec(F::Component, V1, "Component", "Componente", Text)
        .also("Item|Name", "Concepto|Partida|Nombre")
        .help("A part of each station.", "Una parte de cada estación."),
    spec(F::Fixed, V1, "Fixed", "Fijo", Number(Money, 0.0, 1e15))
        .default(0.0)
        .also("Fixed cost|Fixed price", "Costo fijo")
        .help("Price whatever the size.", "Precio sea cual sea el tamaño."),
    spec(F::Coefficient, V1, "Coefficient", "Coeficiente", Number(Money, 0.0, 1e15))
        .default(0.0)
        .help("Multiplies P^a · Q^b · H^c.", "Multiplica a P^a · Q^b · H^c."),
    spec(F::PowerExponent, V1, "Power exponent", "Exponente de potencia", Number(Plain, 0.0, 2.0))
        .default(0.0)
        .help("a, for P in kW.", "a, con P en kW."),
    spec(F::FlowExponent, V1, "Flow exponent", "Exponente de caudal", Number(Plain, 0.0, 2.0))
        .default(0.0)
        .also("", "Exponente de gasto")
        .help("b, for Q in m3/s.", "b, con Q en m3/s."),
    spec(F::HeadExponent, V1, "Head exponent", "Exponente de altura", Number(Plain, 0.0, 2.0))
        .default(0.0)
        .also("", "Exponente de carga")
        .help("c, for H in m.", "c, con H en m."),
    spec(F::Standby, V1, "Standby", "Reserva", Number(Percent, 0.0, 500.0)).default(0.0).help(
        "Added for spare plant: 50 for two duty and one standby.",
        "Se suma por equipos de reserva: 50 para dos en servicio y uno en reserva.",
    ),
    spec(F::Life, V1, "Life", "Vida útil", Number(Years, 0.5, 200.0))
        .also("Service life", "Vida")
        .help(
            "Bought again after this. Blank: the project's.",
            "Se repone tras este plazo. En blanco: la del proyecto.",
        ),
    spec(F::Upkeep, V1, "Upkeep", "Mantenimiento", Number(Percent, 0.0, 100.0))
        .default(0.0)
        .also("Maintenance", "")
        .help("Each year, as a share of the price.", "Cada año, como porcentaje del precio."),
];
