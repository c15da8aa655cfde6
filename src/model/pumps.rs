//! What is known of the pumps themselves.

/// The same at every station. What is not given is estimated.
#[derive(Clone, Debug, Default)]
pub struct Pumps {
    /// How many units run, and how many stand by.
    pub duty: Option<usize>,
    pub standby: Option<usize>,
    /// In rpm.
    pub speed: Option<f64>,
    /// A pump's head at no flow, over its duty head.
    pub shut_off_ratio: f64,
    pub frequency: f64,
    pub motor_efficiency: f64,
    pub npsh_required: Option<f64>,
    /// Of all the duty units of a station together, kg·m².
    pub inertia: Option<f64>,
    pub models: Vec<PumpModel>,
}

/// A maker's curves, as points by rising flow with straight lines between them.
#[derive(Clone, Debug, Default)]
pub struct PumpModel {
    pub name: String,
    pub speed: Option<f64>,
    pub heads: Vec<CurvePoint>,
    pub efficiencies: Vec<CurvePoint>,
    pub npsh: Vec<CurvePoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub flow: f64,
    pub value: f64,
}
