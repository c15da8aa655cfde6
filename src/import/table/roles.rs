//! What a survey's column holds, by its header in English, Spanish, Portuguese or French.

use crate::input::parse::names::{is_among, words};
use crate::input::parse::unit::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Along the line from its start.
    Chainage,
    /// A chainage, or the number of a point.
    Station,
    /// A chainage, or a count of stakes 20 m apart.
    Stake,
    /// From the start or from the last point.
    Distance,
    Partial,
    /// In Spanish both a length and a longitude.
    Longitud,
    Ground,
    Pipe,
    Level,
    /// A level, or as often a depth.
    Height,
    East,
    North,
    X,
    Y,
    Latitude,
    Longitude,
    Name,
    Offtake,
    /// Known to be none of these: a staff reading, a slope, a depth.
    Other,
}

const OTHER: &str = "slope|gradient|percent|pendiente|pend|declividade|pente|depth|profundidad|prof|profundidade|profondeur|cover|tapada|recubrimiento|cut|fill|corte|relleno|terraplen|aterro|espesor|bs|fs|is|hi|hoi|hpc|backsight|foresight|sight|rise|fall|atras|adelante|intermedia|vante|visada|instrument|instrumento|collimation|piezometrica|piezometric|hgl|pressure|presion|pressao|static|estatica|diff|difference|diferencia|desnivel|delta|dz|error|offset|diameter|diametro|azimuth|azimut|rumbo|bearing|angle|angulo|area|volume|volumen|velocity|velocidad|loss|perdida|time|fid|accuracy|gain|inclinada|roja|vermelha";
const CHAINAGE: &str = "chainage|chainages|ch|chg|chn|stationing|progresiva|progresivas|prog|progr|progressiva|abscisa|absc|abscissa|abscisse|cadenamiento|cad|cadenam|kilometraje|kilometrage|pk|kp|pm|estacionado|estaqueamento|chainnage|rd|meterage";
const CUMULATIVE: &str = "cumulative|cum|cumul|cumulee|cumulees|cumule|accumulated|acc|acum|acumulada|acumulado|acumuladas|origen|origem|origine|running|total";
const PARTIAL: &str = "partial|parcial|parciales|parc|partielle|partielles|incremental|interval|segment|entre|step|tramo|trecho";
const DISTANCE: &str = "distance|distances|dist|distancia|distancias|length|len|long|longueur|comprimento|extensao|d|l|dh|km";
const LEVEL: &str = "elevation|elevations|elev|el|ele|elv|elevacion|elevacao|level|levels|lvl|rl|cota|cotas|cote|altitude|altitud|alt|z|nivel|niveau|msnm|snm|dem|dtm|mdt|mnt|srtm|rastervalu|sample1";
const GROUND: &str = "ground|gl|ngl|egl|ogl|eg|terrain|terreno|terr|tn|ct|ctn|ztn|natural|surface|topografica|existing|suelo|sol";
const PIPE: &str = "invert|il|inv|pipe|tuberia|tubo|tubulacao|conduite|rasante|ras|cr|clave|batea|plantilla|fondo|solera|radier|fe|greide|geratriz|projet|proyecto|projeto|design|proposed|crown|centreline|centerline|eje|formation";
const NAME: &str = "point|points|pt|pto|punto|ponto|p|id|no|num|numero|number|name|nombre|nome|node|nodo|nudo|vertice|pi|pvi|label";

pub fn of(header: &str) -> Option<Role> {
    let words = header_words(header);
    let (has, joined) =
        (|names: &str| words.iter().any(|word| is_among(names, word)), words.concat());
    // Initials, as in C.T. and R.L., are one word.
    let is = |names: &str| has(names) || is_among(names, &joined);
    let is_only = |names: &str| is_among(names, &joined);
    let is_level = is(LEVEL) || has("height|altura|hauteur");
    Some(match () {
        () if header.len() > 80 || words.is_empty() => return None,
        () if is(OTHER) || header.contains('%') || is_only("grade") => Role::Other,
        () if has("lat|latitude|latitud") => Role::Latitude,
        () if has("lon|lng|longitude") || (has("longitud") && has("geografica|w|oeste")) => {
            Role::Longitude
        }
        () if has(PARTIAL) && !is_level => Role::Partial,
        () if is(CHAINAGE)
            || (has(CUMULATIVE)
                && !is_level
                && (has(DISTANCE) || has("longitud") || words.len() == 1)) =>
        {
            Role::Chainage
        }
        () if has("estaca|estacas") => Role::Stake,
        () if has("easting|eastings|east|este|leste") || is_only("e|utme|coorde") => Role::East,
        () if has("northing|northings|north|norte|nord") || is_only("n|utmn|coordn") => Role::North,
        () if is(PIPE)
            && (is_level
                || words.len() == 1
                || is_only(PIPE)
                || has("invert|rasante|clave|batea|greide|radier"))
            && !is_only("pipe|tuberia|tubo|design|proyecto") =>
        {
            Role::Pipe
        }
        () if is(GROUND) && !has("type|tipo|clase") => Role::Ground,
        () if is(LEVEL) => Role::Level,
        () if is_level || is_only("h") => Role::Height,
        () if has("station|stations|sta|stn|estacion|estaciones|est|estacao") => Role::Station,
        () if is_only("longitud|long") => Role::Longitud,
        () if has("x") => Role::X,
        () if has("y") => Role::Y,
        () if has(DISTANCE) || has("longitud") => Role::Distance,
        () if has("offtake|offtakes|extraccion|derivacion") => Role::Offtake,
        () if is(NAME) => Role::Name,
        () => return None,
    })
}

/// Its words without its unit, with those parted that a capital joins: CotaTerreno.
fn header_words(header: &str) -> Vec<String> {
    let name =
        header.split(['(', '[']).next().filter(|name| !name.trim().is_empty()).unwrap_or(header);
    let (mut parted, mut previous) = (String::new(), ' ');
    for letter in name.chars() {
        parted.extend(
            (letter.is_uppercase() && previous.is_lowercase())
                .then_some(' ')
                .into_iter()
                .chain([letter]),
        );
        previous = letter;
    }
    let mut words = words(&parted);
    if words.len() > 1 {
        words.pop_if(|last| is_among("m|mts|ft|feet|pies|metres|meters|metros|masl", last));
    }
    if words.is_empty() && name.trim().trim_end_matches('.').eq_ignore_ascii_case("el") {
        vec!["el".into()]
    } else {
        words
    }
}

/// The unit that a header states, in brackets or as its last word.
pub fn unit(header: &str, quantity: Quantity) -> &str {
    let mut pieces = header
        .rsplit(['(', ')', '[', ']', '_', ' ', ',', '\n'])
        .filter(|piece| !piece.is_empty())
        .take(2);
    let known = pieces.find(|piece| {
        piece.chars().any(|c| c.is_alphabetic() || c == '\'') && quantity.factor(piece).is_some()
    });
    // Something short in brackets is a unit even if it is not known, and must be reported.
    let bracketed =
        header.split_once(['(', '[']).and_then(|(_, rest)| rest.split([')', ']']).next());
    known
        .or(bracketed
            .filter(|inside| is_among("cm|mm|dm|hm|yd|in|ch|vara|varas", &inside.to_lowercase())))
        .unwrap_or_default()
}

pub fn is_spanish(header: &str) -> bool {
    let spanish = "progresiva|abscisa|cadenamiento|kilometraje|elevacion|estacion|cota|terreno|rasante|altitud|latitud|longitud|este|norte|punto|distancia";
    header_words(header).iter().any(|word| is_among(spanish, word))
}

#[cfg(test)]
mod tests {
    use super::Role::*;

    #[test]
    fn headers_are_known_in_four_languages() {
        let cases = [
            ("long_acum", Chainage),
            ("Dist. cumulée (m)", Chainage),
            ("Distância parcial", Partial),
            ("C.T.", Ground),
            ("CotaTerreno", Ground),
            ("Z_TN", Ground),
            ("Cota de rasante", Pipe),
            ("IL (m)", Pipe),
            ("R.L.", Level),
            ("Reduced Level", Level),
            ("Grade Percent (%)", Other),
            ("Height of instrument", Other),
            ("Cota piezométrica", Other),
            ("POINT_X", X),
            ("Elevation Existing", Ground),
            ("Altura", Height),
        ];
        for (header, role) in cases {
            assert_eq!(super::of(header), Some(role), "{header}");
        }
    }
}
