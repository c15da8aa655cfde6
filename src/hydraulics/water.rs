//! The air above the water, and the speed of a wave in it.

/// Absolute vapour pressure of water at 20 °C, m.
pub const VAPOUR: f64 = 0.24;
/// Bulk modulus of water, GPa.
const BULK_MODULUS: f64 = 2.1;

/// The standard atmosphere (ISO 2533) at an altitude, in m of water.
pub fn atmosphere(altitude: f64) -> f64 {
    10.33 * (1.0 - 2.2558e-5 * altitude).powf(5.256)
}

/// The gauge pressure at which water boils at an altitude, in m. It is negative.
pub fn vapour_pressure(altitude: f64) -> f64 {
    VAPOUR - atmosphere(altitude)
}

/// Korteweg's a = √(K/ρ) / √(1 + K·D/(E·e)), in m/s, for a wall whose `modulus` is in GPa.
pub fn wave_speed(bore: f64, wall: f64, modulus: f64) -> f64 {
    (1e6 * BULK_MODULUS / (1.0 + BULK_MODULUS * bore / (modulus * wall))).sqrt()
}

/// Mendiluce's time for a rising main to stop, T = C + K·L·V/(g·H), in s. His two tables are taken
/// as steps.
pub fn stopping_time(length: f64, velocity: f64, head: f64) -> f64 {
    let c = (2.0 - 5.0 * head / length).clamp(0.0, 1.0);
    let k = match length {
        ..450.0 => 2.0,
        ..550.0 => 1.75,
        ..1450.0 => 1.5,
        ..1550.0 => 1.25,
        _ => 1.0,
    };
    c + k * length * velocity / (super::GRAVITY * head)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_match_tables_and_hand_arithmetic() {
        // The standard atmosphere has 89.87 kPa at 1,000 m and 70.11 kPa at 3,000 m.
        assert!(
            (atmosphere(1000.0) - 89.87 / 9.81).abs() < 0.01
                && (atmosphere(3000.0) - 70.11 / 9.81).abs() < 0.01
        );
        // Steel with D/e = 100: 1449.14 / √2.02439.
        assert!((wave_speed(0.5, 0.005, 205.0) - 1018.5).abs() < 0.1);
        assert!((stopping_time(2000.0, 0.981, 40.0) - 6.0).abs() < 1e-9);
    }
}
