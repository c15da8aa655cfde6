//! Starter catalogues. Bores follow from the standard dimensions; prices are illustrative.

use super::named;
use crate::hydraulics::GRAVITY;
use crate::hydraulics::water::wave_speed;
use crate::input::fields::Field;
use crate::input::inputs::{Record, Value};
use crate::text::{Language, Words};

/// Outside diameter and the minimum walls for SDR 26, 17 and 11, in mm (ISO 4427-2).
const PE100: [(f64, [f64; 3]); 11] = [
    (110.0, [4.2, 6.6, 10.0]),
    (160.0, [6.2, 9.5, 14.6]),
    (200.0, [7.7, 11.9, 18.2]),
    (250.0, [9.6, 14.8, 22.7]),
    (315.0, [12.1, 18.7, 28.6]),
    (355.0, [13.6, 21.1, 32.2]),
    (400.0, [15.3, 23.7, 36.3]),
    (450.0, [17.2, 26.7, 40.9]),
    (500.0, [19.1, 29.7, 45.4]),
    (560.0, [21.4, 33.2, 50.8]),
    (630.0, [24.1, 37.4, 57.2]),
];
/// The same for the small sizes, whose walls are rounded up further. SDR 26 starts at 50 mm.
const SMALL_PE100: [(f64, [f64; 3]); 6] = [
    (32.0, [0.0, 2.0, 3.0]),
    (40.0, [0.0, 2.4, 3.7]),
    (50.0, [2.0, 3.0, 4.6]),
    (63.0, [2.5, 3.8, 5.8]),
    (75.0, [2.9, 4.5, 6.8]),
    (90.0, [3.5, 5.4, 8.2]),
];
/// SDR, and its nominal pressure in bar.
const PE_CLASSES: [(u32, f64); 3] = [(26, 6.0), (17, 10.0), (11, 16.0)];

/// Nominal size, outside diameter (ISO 2531) and cement lining (ISO 4179), in mm.
const DUCTILE_IRON: [(f64, f64, f64); 12] = [
    (100.0, 118.0, 3.0),
    (150.0, 170.0, 3.0),
    (200.0, 222.0, 3.0),
    (250.0, 274.0, 3.0),
    (300.0, 326.0, 3.0),
    (350.0, 378.0, 5.0),
    (400.0, 429.0, 5.0),
    (450.0, 480.0, 5.0),
    (500.0, 532.0, 5.0),
    (600.0, 635.0, 5.0),
    (700.0, 738.0, 6.0),
    (800.0, 842.0, 6.0),
];

/// Name, nominal size and outside diameter in inches (ASTM D2241).
const PVC: [(&str, f64, f64); 11] = [
    ("1", 1.0, 1.315),
    ("1 1/4", 1.25, 1.66),
    ("1 1/2", 1.5, 1.9),
    ("2", 2.0, 2.375),
    ("2 1/2", 2.5, 2.875),
    ("3", 3.0, 3.5),
    ("4", 4.0, 4.5),
    ("6", 6.0, 6.625),
    ("8", 8.0, 8.625),
    ("10", 10.0, 10.75),
    ("12", 12.0, 12.75),
];
/// SDR, its rating in psi, and the largest nominal size that is listed in it.
const PVC_CLASSES: [(f64, f64, f64); 3] =
    [(26.0, 160.0, 12.0), (21.0, 200.0, 12.0), (13.5, 315.0, 6.0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Starter {
    Pe100,
    Pvc,
    DuctileIron,
}

impl Starter {
    /// Where its figures come from.
    pub fn basis(self) -> Words {
        match self {
            Self::Pe100 => Words(
                "PE100 bores are the outside diameter less two minimum walls (ISO 4427), rated at 20 °C. Check them against your supplier's data.",
                "Los diámetros de PE100 son el exterior menos dos espesores mínimos (ISO 4427), con presión nominal a 20 °C. Compárelos con los de su proveedor.",
            ),
            Self::Pvc => Words(
                "PVC bores are the outside diameter less two minimum walls (ASTM D2241), rated at 23 °C. Check them against your supplier's data.",
                "Los diámetros de PVC son el exterior menos dos espesores mínimos (ASTM D2241), con presión nominal a 23 °C. Compárelos con los de su proveedor.",
            ),
            Self::DuctileIron => Words(
                "Ductile iron bores are the outside diameter less two K9 walls and linings (ISO 2531, ISO 4179), with joints taken as PN25. Check them against your supplier's data.",
                "Los diámetros de hierro dúctil son el exterior menos dos espesores K9 y su revestimiento (ISO 2531, ISO 4179), con juntas PN25. Compárelos con los de su proveedor.",
            ),
        }
    }

    pub fn pipes(self, language: Language) -> Vec<Record> {
        match self {
            Self::Pvc => PVC
                .iter()
                .flat_map(|&size| {
                    PVC_CLASSES
                        .into_iter()
                        .filter(move |class| size.1 <= class.2)
                        .map(move |class| pvc(size, class, language))
                })
                .collect(),
            Self::Pe100 => SMALL_PE100
                .iter()
                .chain(&PE100)
                .flat_map(|&(outside, walls)| {
                    walls
                        .into_iter()
                        .zip(PE_CLASSES)
                        .filter(|class| class.0 > 0.0)
                        .map(move |(wall, class)| polyethylene(outside, wall, class))
                })
                .collect(),
            Self::DuctileIron => DUCTILE_IRON
                .iter()
                .map(|&(size, outside, lining)| ductile_iron(size, outside, lining, language))
                .collect(),
        }
    }
}

fn polyethylene(outside: f64, wall: f64, (sdr, bar): (u32, f64)) -> Record {
    let (bore, price) = (
        outside - 2.0 * wall,
        (3.0 + 0.082 * outside).min(12.0) + 0.0095 * wall * (outside - wall),
    );
    let mut pipe = classed(
        format!("PE {outside} SDR{sdr}"),
        (outside, bore),
        price,
        bar,
        wave_speed(bore, wall, 1.3),
        (145.0, 0.007),
    );
    pipe.set(Field::Material, Value::Text(format!("PE100 PN{bar}")));
    pipe
}

fn ductile_iron(size: f64, outside: f64, lining: f64, language: Language) -> Record {
    let wall = (9.0 * (0.5 + 0.001 * size)).max(6.0);
    let (bore, price) =
        (outside - 2.0 * (wall + lining), 25.0 + 620.0 * (size / 1000.0).powf(1.35));
    let mut pipe = classed(
        format!("{} {size}", language.pick("DI", "HD")),
        (size, bore),
        price,
        25.0,
        wave_speed(bore, wall, 165.0),
        (135.0, 0.1),
    );
    pipe.set(
        Field::Material,
        Value::Text(language.pick("Ductile iron K9", "Hierro dúctil K9").into()),
    );
    pipe
}

fn pvc(
    (name, size, outside): (&str, f64, f64),
    (sdr, psi, _): (f64, f64, f64),
    language: Language,
) -> Record {
    let (outside, wall) =
        (25.4 * outside, 25.4 * ((1000.0 * outside / sdr).round() / 1000.0).max(0.06));
    let (bore, price) = (
        outside - 2.0 * wall,
        (3.0 + 0.082 * outside).min(12.0) + 0.0135 * wall * (outside - wall),
    );
    let name = format!("PVC {name}\" {}{sdr}", language.pick("SDR", "RD"));
    let mut pipe = classed(
        name,
        (25.4 * size, bore),
        price,
        0.068_947_57 * psi,
        wave_speed(bore, wall, 3.0),
        (150.0, 0.0015),
    );
    pipe.set(Field::Material, Value::Text(format!("PVC {psi} psi")));
    pipe
}

fn classed(
    name: String,
    (size, bore): (f64, f64),
    price: f64,
    bar: f64,
    wave_speed: f64,
    (c, roughness): (f64, f64),
) -> Record {
    let tenths = |value: f64| (value * 10.0).round() / 10.0;
    let values = [
        (Field::InnerDiameter, tenths(bore)),
        (Field::Price, if price < 30.0 { tenths(price) } else { price.round() }),
        (Field::NominalSize, (size * 100.0).round() / 100.0),
        (Field::HazenWilliams, c),
        (Field::Roughness, roughness),
        (Field::Rating, (1000.0 * bar / GRAVITY).floor() / 10.0),
        (Field::WaveSpeed, (wave_speed / 5.0).round() * 5.0),
    ];
    named(Field::Pipe, name, &values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn walls_agree_with_their_dimension_ratio() {
        for (outside, walls) in PE100 {
            assert!(
                walls.iter().zip(PE_CLASSES).all(|(wall, (sdr, _))| (outside
                    / wall
                    / f64::from(sdr)
                    - 1.0)
                    .abs()
                    < 0.025)
            );
        }
    }

    #[test]
    fn small_walls_are_their_ratio_rounded_up_by_a_tenth_or_two() {
        for ((outside, wall), (sdr, _)) in SMALL_PE100.iter().flat_map(|&(outside, walls)| {
            walls.map(|wall| (outside, wall)).into_iter().zip(PE_CLASSES)
        }) {
            assert!(
                wall == 0.0 || (-0.02..0.15).contains(&(wall - outside / f64::from(sdr))),
                "{outside} SDR{sdr}"
            );
        }
    }

    #[test]
    fn bores_match_hand_arithmetic() {
        let bore = |starter: Starter, name| {
            starter
                .pipes(Language::English)
                .iter()
                .find(|pipe| pipe.text(Field::Pipe) == Some(name))
                .unwrap()
                .number(Field::InnerDiameter)
        };
        // 315 − 2 × 18.7, and 326 − 2 × (7.2 + 3).
        assert_eq!(
            (bore(Starter::Pe100, "PE 315 SDR17"), bore(Starter::DuctileIron, "DI 300")),
            (Some(277.6), Some(305.6))
        );
        // A maker's table has 114.30 mm outside and a wall of 5.44 mm.
        assert_eq!(bore(Starter::Pvc, "PVC 4\" SDR21"), Some(103.4));
    }
}
