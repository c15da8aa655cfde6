//! The columns of the three tables.

use super::Kind::{Choice, Number, Text};
use super::{Field as F, NO, NO_OR_YES, Need, Spec, YES, spec};
use crate::input::parse::unit::Quantity::*;
use crate::text::Words;

const SITES: &[Words] = &[
    Words("allowed|any|optional|auto", "permitida|permitido|opcional|libre"),
    Words("no|n|false|forbidden|not allowed", "no|prohibida|prohibido"),
    Words("required|mandatory", "obligatoria|obligatorio|requerida|requerido"),
];

pub const PROFILE: &[Spec] = &[
    spec(F::Point, "Point", "Punto", Text)
        .also("Name|Node|ID|Label|Point name|No", "Nombre|Nodo|Nudo|Vértice")
        .help("A name, if you like.", "Un nombre, si lo desea."),
    spec(F::Chainage, "Chainage", "Progresiva", Number(Length, -1e7, 1e8))
        .need(Need::Required)
        .also(
            "Cumulative distance|Stationing|Distance|Dist|Ch|Sta|KP|X|Km",
            "Abscisa|Cadenamiento|PK|Distancia acumulada|Distancia al origen|Kilometraje|Prog|Estacionado|Distancia",
        )
        .help(
            "Distance along the line, rising. 1+250 is understood.",
            "Distancia a lo largo de la línea, creciente. Se entiende 1+250.",
        ),
    spec(F::Elevation, "Elevation", "Cota", Number(Level, -1000.0, 9000.0))
        .need(Need::Required)
        .also(
            "Pipe elevation|Pipe level|Invert level|Pipe invert|Invert|Centreline level|Elev|Level|Ground elevation|Ground level|Altitude|Alt|Ele|RL|Height|Z",
            "Cota de tubería|Cota de rasante|Rasante|Cota de eje|Cota clave|Cota de batea|Elevación|Cota del terreno|Cota topográfica|Altitud|Nivel|Altura",
        )
        .help("Of the pipe. Straight between points.", "De la tubería. Recta entre puntos."),
    spec(F::Offtake, "Offtake", "Extracción", Number(Flow, -200.0, 200.0))
        .also("Offtakes|Off-take|Offtake flow|Demand|Withdrawal", "Extracciones|Derivación|Caudal derivado|Caudal extraído|Demanda|Toma")
        .help("Flow that leaves here. Negative for an inflow.", "Caudal que sale aquí. Negativo si entra."),
    spec(F::RowMinPressure, "Min pressure", "Presión mínima", Number(Pressure, -10.0, 2000.0))
        .help("Replaces the setting at this point.", "Sustituye al dato general en este punto."),
    spec(F::RowMaxPressure, "Max pressure", "Presión máxima", Number(Pressure, 0.0, 5000.0))
        .help("Replaces the setting at this point.", "Sustituye al dato general en este punto."),
    spec(F::Station, "Station", "Estación", Choice(SITES)).also("Pump station", "Estación de bombeo").help(
        "no: no pump, tank or valve here. required: a pump station.",
        "no: sin bomba, cámara ni válvula. obligatoria: una estación de bombeo.",
    ),
    spec(F::RowPipe, "Pipe", "Tubería", Text)
        .also("Fixed pipe", "Tubo|Tubería fija")
        .help("Fixes a catalogue pipe up to the next row.", "Fija una tubería del catálogo hasta la fila siguiente."),
    spec(F::Existing, "Existing", "Existente", NO_OR_YES)
        .also("Existing pipe", "Tubería existente")
        .help("yes: that pipe is already laid and costs nothing.", "sí: esa tubería ya existe y no cuesta nada."),
    spec(F::CostFactor, "Cost factor", "Factor de costo", Number(Plain, 0.0, 1000.0)).default(1.0).help(
        "Multiplies the pipe's price up to the next row, as for rock.",
        "Multiplica el precio hasta la fila siguiente, como en roca.",
    ),
    spec(F::PumpHead, "Pump head", "Altura de bombeo", Number(Pressure, 0.0, 2000.0))
        .also("", "Carga de bombeo")
        .help("check method: your station here.", "Método comprobación: su estación aquí."),
    spec(F::BreakTank, "Break tank", "Cámara rompe presión", NO_OR_YES)
        .help("check method: yes for your tank here.", "Método comprobación: sí para su cámara aquí."),
    spec(F::ValveDrop, "Valve drop", "Caída en válvula", Number(Pressure, 0.0, 5000.0))
        .help("check method: head that your valve removes.", "Método comprobación: carga que quita su válvula."),
];

pub const CATALOGUE: &[Spec] = &[
    spec(F::Pipe, "Pipe", "Tubería", Text)
        .also("Name|Pipe name|Designation|Label", "Tubo|Nombre|Denominación")
        .help("A name. Blank: its diameter.", "Un nombre. En blanco: su diámetro."),
    spec(F::InnerDiameter, "Inner diameter", "Diámetro interior", Number(Bore, 5.0, 10_000.0))
        .need(Need::Required)
        .also(
            "Internal diameter|Inside diameter|Bore|Inner dia|Int dia|ID|Diameter",
            "Diámetro interno|Diám int|Diámetro int|D int|DI|Diámetro",
        )
        .help("The true bore, not the nominal size.", "El diámetro real, no el nominal."),
    spec(F::Price, "Price", "Precio", Number(PricePerLength, 0.0, 1e12))
        .need(Need::Required)
        .also("Unit price|Unit cost|Cost", "Precio unitario|Costo unitario|Costo")
        .help("Supplied and laid.", "Suministrada e instalada."),
    spec(F::HazenWilliams, "Hazen-Williams C", "C de Hazen-Williams", Number(Plain, 0.1, 200.0))
        .also(
            "Hazen-Williams|Hazen-Williams coefficient|HW C|C factor|C value|C|CR",
            "Coeficiente de Hazen-Williams|Coeficiente C",
        )
        .help(
            "For Hazen-Williams; CR, near 1, for the modified formula.",
            "Para Hazen-Williams; CR, cercano a 1, en la fórmula modificada.",
        ),
    spec(F::Roughness, "Roughness", "Rugosidad", Number(Bore, 0.0, 30.0))
        .also("Absolute roughness|ks", "Rugosidad absoluta")
        .help("For Darcy-Weisbach.", "Para Darcy-Weisbach."),
    spec(F::Manning, "Manning n", "n de Manning", Number(Plain, 0.005, 0.05))
        .also("Manning|Manning's n", "Coeficiente de Manning")
        .help("For Manning.", "Para Manning."),
    spec(F::Rating, "Rating", "Presión nominal", Number(Pressure, 1.0, 5000.0))
        .also(
            "Pressure rating|Rated pressure|Allowable pressure|Max pressure|Working pressure|Pressure class|PN",
            "Presión admisible|Presión de trabajo|Presión máxima|Timbraje|Clase de presión",
        )
        .help(
            "Pressure that the pipe may hold, surge included. PN10 is 102 m.",
            "Presión que resiste, con golpe de ariete. PN10 son 102 m.",
        ),
    spec(F::WaveSpeed, "Wave speed", "Celeridad", Number(Velocity, 20.0, 2000.0))
        .also("Celerity", "Velocidad de onda|Celeridad de onda")
        .help("For the surge allowance.", "Para el golpe de ariete."),
    spec(F::Material, "Material", "Material", Text).help("Shown in the quantities.", "Figura en las cantidades."),
    spec(F::Selectable, "Selectable", "Elegible", Choice(&[YES, NO])).help(
        "no: used only where the profile names it, as for an existing pipe.",
        "no: se usa solo donde la nombra el perfil, como una tubería existente.",
    ),
];

pub const STATION_COSTS: &[Spec] = &[
    spec(F::Component, "Component", "Componente", Text)
        .also("Item|Name", "Concepto|Partida|Nombre")
        .help("A part of each station.", "Una parte de cada estación."),
    spec(F::Fixed, "Fixed", "Fijo", Number(Money, 0.0, 1e15))
        .default(0.0)
        .also("Fixed cost|Fixed price", "Costo fijo")
        .help("Price whatever the size.", "Precio sea cual sea el tamaño."),
    spec(F::Coefficient, "Coefficient", "Coeficiente", Number(Money, 0.0, 1e15))
        .default(0.0)
        .help("Multiplies P^a · Q^b · H^c.", "Multiplica a P^a · Q^b · H^c."),
    spec(F::PowerExponent, "Power exponent", "Exponente de potencia", Number(Plain, 0.0, 2.0))
        .default(0.0)
        .help("a, for P in kW.", "a, con P en kW."),
    spec(F::FlowExponent, "Flow exponent", "Exponente de caudal", Number(Plain, 0.0, 2.0))
        .default(0.0)
        .also("", "Exponente de gasto")
        .help("b, for Q in m3/s.", "b, con Q en m3/s."),
    spec(F::HeadExponent, "Head exponent", "Exponente de altura", Number(Plain, 0.0, 2.0))
        .default(0.0)
        .also("", "Exponente de carga")
        .help("c, for H in m.", "c, con H en m."),
    spec(F::Standby, "Standby", "Reserva", Number(Percent, 0.0, 500.0)).default(0.0).help(
        "Added for spare plant: 50 for two duty and one standby.",
        "Se suma por equipos de reserva: 50 para dos en servicio y uno en reserva.",
    ),
    spec(F::Life, "Life", "Vida útil", Number(Years, 0.5, 200.0)).also("Service life", "Vida").help(
        "Bought again after this. Blank: the project's.",
        "Se repone tras este plazo. En blanco: la del proyecto.",
    ),
    spec(F::Upkeep, "Upkeep", "Mantenimiento", Number(Percent, 0.0, 100.0))
        .default(0.0)
        .also("Maintenance", "")
        .help("Each year, as a share of the price.", "Cada año, como porcentaje del precio."),
];
