//! What a template says at the head of each sheet.

use crate::input::fields::Part;
use crate::text::Words;

const SAVE: Words = Words(
    "2. Save this workbook and drop it on the aducta program.",
    "2. Guarde este libro y arrástrelo sobre el programa aducta.",
);
const RESULT: Words = Words(
    "3. The result is written beside it: the least-cost pipes and pump stations, \
     with the grade line.",
    "3. El resultado se escribe a su lado: las tuberías y estaciones de menor costo, \
     con la línea piezométrica.",
);
const UNITS: Words = Words(
    "You may change a unit, such as m3/s to L/s or m to bar.",
    "Puede cambiar una unidad, por ejemplo m3/s por L/s o m por bar.",
);

pub fn instructions(part: Part) -> &'static [Words] {
    match part {
        Part::Settings => &[
            Words(
                "1. Fill in the dark yellow cells of the first five sheets; pale ones may stay \
                 blank. A + in the margin unfolds more options.",
                "1. Rellene las celdas en amarillo oscuro de las cinco primeras hojas; las \
                 claras pueden quedar en blanco. Un + en el margen despliega más opciones.",
            ),
            SAVE,
            RESULT,
            UNITS,
        ],
        Part::Profile => &[Words(
            "One row for each point, from the source to the delivery; add as many as you need. \
             Only chainage and elevation are required. Pipes can change, and stations can stand, \
             at any point. The + above the columns unfolds rules for single rows.",
            "Una fila por punto, de la fuente a la entrega; añada las que necesite. Solo son \
             obligatorias la progresiva y la cota. En cualquier punto puede cambiar la tubería o \
             haber una estación. El + sobre las columnas despliega reglas por fila.",
        )],
        Part::Catalogue => &[Words(
            "One row for each pipe that may be used. Materials and pressure classes can be \
             mixed. Of the friction columns, only that of your formula is needed.",
            "Una fila por cada tubería que puede usarse. Pueden mezclarse materiales y clases de \
             presión. De las columnas de fricción solo hace falta la de su fórmula.",
        )],
        Part::Costs => &[Words(
            "The design has the least annual cost: the repayment of capital, plus energy and \
             upkeep.",
            "El diseño es el de menor costo anual: la amortización de la inversión más la \
             energía y el mantenimiento.",
        )],
        Part::Demand => &[Words(
            "Optional. A row for each year that you know; demand is straight between rows and \
             level after the last. With this sheet filled in, leave Flow blank.",
            "Opcional. Una fila por cada año que conozca; la demanda varía en línea recta entre \
             filas y es constante tras la última. Si rellena esta hoja, deje Caudal en blanco.",
        )],
        Part::Pumps => &[Words(
            "Optional. Makers' curves as they are printed, a row for each point. The result \
             ranks them for each station; they do not change the design.",
            "Opcional. Curvas de los fabricantes tal como se publican, una fila por punto. El \
             resultado las ordena para cada estación; no cambian el diseño.",
        )],
        Part::StationCosts => &[Words(
            "One row for each part of a pump station, priced Fixed + Coefficient · P^a · Q^b · \
             H^c. A blank is 0. A line with no pumps needs none.",
            "Una fila por cada parte de una estación, con precio Fijo + Coeficiente · P^a · Q^b \
             · H^c. En blanco vale 0. Una línea sin bombeo no necesita ninguna.",
        )],
    }
}

/// Those of the paper's template, which has nothing folded away.
pub fn paper_instructions(part: Part) -> &'static [Words] {
    match part {
        Part::Settings => &[
            Words(
                "1. Fill in the dark yellow cells of each sheet; pale ones may stay blank.",
                "1. Rellene las celdas en amarillo oscuro de cada hoja; las claras pueden quedar \
                 en blanco.",
            ),
            SAVE,
            RESULT,
            UNITS,
        ],
        Part::Profile => &[Words(
            "One row for each point, from the source to the delivery; add as many as you need. \
             Pipes can change, and stations can stand, at any point.",
            "Una fila por punto, de la fuente a la entrega; añada las que necesite. En cualquier \
             punto puede cambiar la tubería o haber una estación.",
        )],
        Part::Catalogue => &[Words(
            "One row for each diameter that may be used.",
            "Una fila por cada diámetro que puede usarse.",
        )],
        Part::StationCosts => &[Words(
            "One row for each part of a pump station, priced Fixed + Coefficient · P^a. A blank \
             is 0.",
            "Una fila por cada parte de una estación, con precio Fijo + Coeficiente · P^a. En \
             blanco vale 0.",
        )],
        Part::Costs | Part::Demand | Part::Pumps => instructions(part),
    }
}
