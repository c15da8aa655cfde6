//! Friction laws: the head lost per metre of pipe.

use super::{GRAVITY, velocity};
use std::f64::consts::{LN_10, PI};

/// Kinematic viscosity of water at 20 °C, m²/s.
const VISCOSITY: f64 = 1.004e-6;
/// EPANET's 32.2 ft/s², in m/s².
pub const EPANET_GRAVITY: f64 = 9.81456;
/// EPANET's 1.1e-5 ft²/s, in m²/s.
pub const EPANET_VISCOSITY: f64 = 1.021_933_44e-6;
/// Reynolds number up to which flow is laminar.
const LAMINAR: f64 = 2000.0;
/// Reynolds number from which EPANET takes flow as fully turbulent.
const TURBULENT: f64 = 4000.0;

/// The formulas that a user can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formula {
    HazenWilliams,
    DarcyWeisbach,
    Manning,
    ModifiedHazenWilliams,
    HazenWilliamsEpanet,
    DarcyWeisbachEpanet,
    Strickler,
    FixedDarcy,
}

/// Gradient = constant · (Q/C)^flow_exponent / D^diameter_exponent; Manning's n and the root of a
/// fixed f stand for 1/C.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PowerLaw {
    pub constant: f64,
    pub flow_exponent: f64,
    pub diameter_exponent: f64,
}

/// The two families to which every formula belongs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Power(PowerLaw),
    /// Gradient = f·V²/(2·g·D).
    Darcy {
        viscosity: f64,
        gravity: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Friction {
    pub formula: Formula,
    pub law: Law,
    /// Losses at fittings, as a share of friction.
    pub minor_losses: f64,
}

impl Friction {
    /// A formula with its published constants and no minor losses.
    pub fn standard(formula: Formula) -> Self {
        let power = |constant, flow_exponent, diameter_exponent| {
            Law::Power(PowerLaw { constant, flow_exponent, diameter_exponent })
        };
        let law = match formula {
            Formula::HazenWilliams => power(10.654, 1.0 / 0.54, 4.87),
            Formula::ModifiedHazenWilliams => power(1.0 / 994.62, 1.81, 4.81),
            Formula::HazenWilliamsEpanet => power(10.666_722_466, 1.852, 4.871),
            Formula::FixedDarcy => power(8.0 / (PI * PI * GRAVITY), 2.0, 5.0),
            Formula::Manning | Formula::Strickler => {
                power(4f64.powf(10.0 / 3.0) / (PI * PI), 2.0, 16.0 / 3.0)
            }
            Formula::DarcyWeisbach => Law::Darcy { viscosity: VISCOSITY, gravity: GRAVITY },
            Formula::DarcyWeisbachEpanet => {
                Law::Darcy { viscosity: EPANET_VISCOSITY, gravity: EPANET_GRAVITY }
            }
        };
        Self { formula, law, minor_losses: 0.0 }
    }

    /// Friction alone, in m/m. `roughness` is the formula's own: C, n, K, f or a height in m.
    pub fn gradient(&self, flow: f64, bore: f64, roughness: f64) -> f64 {
        match self.law {
            Law::Power(law) => {
                let carried = match self.formula {
                    Formula::Manning => flow * roughness,
                    Formula::FixedDarcy => flow * roughness.sqrt(),
                    _ => flow / roughness,
                };
                law.constant * carried.powf(law.flow_exponent) / bore.powf(law.diameter_exponent)
            }
            Law::Darcy { viscosity, gravity } => {
                let speed = velocity(flow, bore);
                let reynolds = speed * bore / viscosity;
                let factor = if reynolds <= LAMINAR {
                    64.0 / reynolds
                } else if self.formula == Formula::DarcyWeisbachEpanet {
                    epanet_factor(reynolds, roughness / bore)
                } else {
                    colebrook(reynolds, roughness / bore)
                };
                factor * speed * speed / (2.0 * gravity * bore)
            }
        }
    }
}

/// Colebrook's 1/√f = −2·log10(ε/3.7D + 2.51/(Re·√f)), by Newton's method on 1/√f.
fn colebrook(reynolds: f64, relative_roughness: f64) -> f64 {
    let rough = relative_roughness / 3.7;
    let viscous = 2.51 / reynolds;
    let mut root = swamee_jain(reynolds, relative_roughness).sqrt().recip();
    for _ in 0..20 {
        let inner = rough + viscous * root;
        let step = (root + 2.0 * inner.log10()) / (1.0 + 2.0 * viscous / (inner * LN_10));
        root -= step;
        if step.abs() < 1e-14 {
            break;
        }
    }
    (root * root).recip()
}

/// Swamee and Jain's explicit fit to Colebrook's equation.
fn swamee_jain(reynolds: f64, relative_roughness: f64) -> f64 {
    0.25 / (relative_roughness / 3.7 + 5.74 / reynolds.powf(0.9)).log10().powi(2)
}

/// Swamee-Jain when turbulent. In transition, the cubic that meets 64/Re and Swamee-Jain in value
/// and slope.
fn epanet_factor(reynolds: f64, relative_roughness: f64) -> f64 {
    if reynolds >= TURBULENT {
        return swamee_jain(reynolds, relative_roughness);
    }
    let width = TURBULENT - LAMINAR;
    let start = 64.0 / LAMINAR;
    let start_slope = -64.0 / (LAMINAR * LAMINAR) * width;
    let turbulent = |reynolds| swamee_jain(reynolds, relative_roughness);
    let end = turbulent(TURBULENT);
    let end_slope = (turbulent(TURBULENT + 0.5) - turbulent(TURBULENT - 0.5)) * width;
    let t = (reynolds - LAMINAR) / width;
    (1.0 - t).powi(2) * ((1.0 + 2.0 * t) * start + t * start_slope)
        + t * t * ((3.0 - 2.0 * t) * end + (t - 1.0) * end_slope)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gradient(formula: Formula, flow: f64, bore: f64, roughness: f64) -> f64 {
        Friction::standard(formula).gradient(flow, bore, roughness)
    }

    #[test]
    fn hazen_williams_matches_hand_arithmetic() {
        // 0.0025^1.85185 = 1.518345e-5 and 0.5^4.87 = 0.0341967.
        let by_hand = 10.654 * 1.518345e-5 / 0.0341967;
        assert!((gradient(Formula::HazenWilliams, 0.3, 0.5, 120.0) / by_hand - 1.0).abs() < 1e-5);
    }

    #[test]
    fn colebrook_matches_the_fluids_library() {
        assert!((colebrook(1e5, 1e-4) - 0.018513866077471).abs() < 1e-14);
    }

    #[test]
    fn laminar_flow_follows_poiseuille() {
        let poiseuille = 128.0 * 1.004e-6 * 1e-5 / (9.81 * PI * 0.05f64.powi(4));
        assert!(
            (gradient(Formula::DarcyWeisbach, 1e-5, 0.05, 1e-4) / poiseuille - 1.0).abs() < 1e-12
        );
    }

    #[test]
    fn manning_matches_its_velocity_form() {
        // A 1 m pipe with n = 0.013 at 1 m/km: V = 0.25^(2/3) × √0.001 / 0.013 = 0.965346 m/s.
        assert!((gradient(Formula::Manning, 0.965346 * PI / 4.0, 1.0, 0.013) - 0.001).abs() < 1e-8);
    }

    #[test]
    fn strickler_and_a_fixed_factor_match_hand_arithmetic() {
        // V = 80 × 0.25^(2/3) × √0.001 = 1.003960 m/s; and 0.02 × 2² / (19.62 × 0.5).
        assert!(
            (gradient(Formula::Strickler, 1.003960 * PI / 4.0, 1.0, 80.0) - 0.001).abs() < 1e-8
        );
        assert!((gradient(Formula::FixedDarcy, PI / 8.0, 0.5, 0.02) - 0.008_154_944).abs() < 1e-9);
    }

    #[test]
    fn modified_hazen_williams_matches_indian_design_sheets() {
        let per_km = |bore| 1000.0 * gradient(Formula::ModifiedHazenWilliams, 0.005, bore, 1.0);
        assert!((per_km(0.1) - 4.441).abs() < 5e-4);
        assert!((per_km(0.15) - 0.632).abs() < 5e-4);
    }

    #[test]
    fn epanet_forms_match_epanet_2_3_5() {
        let loss = |formula, roughness| 20_000.0 * gradient(formula, 0.3, 0.45, roughness);
        assert!((loss(Formula::HazenWilliamsEpanet, 120.0) - 158.21503).abs() < 1e-4);
        assert!((loss(Formula::DarcyWeisbachEpanet, 1e-4) - 122.17436).abs() < 2e-3);
    }
}
