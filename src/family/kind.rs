//! What the file of a family provides.

use super::construction::Construction;
use super::parameters::Parameters;
use crate::error::Result;
use crate::number::surd::Theta;

/// One option of a family. It becomes a flag, a key of plans and a header line.
pub struct Setting {
    pub key: &'static str,
    pub value_name: &'static str,
    pub help: &'static str,
}

pub struct Kind {
    pub name: &'static str,
    pub settings: &'static [Setting],
    /// Fills in the defaults for a length, spells each value in one way, and refuses meaningless ones.
    pub resolve: fn(Parameters, usize) -> Result<Parameters>,
    /// Is given resolved parameters.
    pub build: fn(&Parameters, usize) -> Result<Built>,
}

pub struct Built {
    pub construction: Box<dyn Construction>,
    /// Why no theorem gives the code its distance.
    pub doubt: Option<String>,
}

impl Built {
    pub fn new(construction: impl Construction + 'static, doubt: Option<String>) -> Self {
        Self { construction: Box::new(construction), doubt }
    }
}

pub const THETA: Setting =
    Setting { key: "theta", value_name: "THETA", help: "the angle, as a surd such as \"sqrt(2)-1\" [default: golden]" };

pub const GAIN: Setting = Setting {
    key: "gain",
    value_name: "G",
    help: "the gain, a rational such as 3/2 [default: 1, or 1/2 for harmonic-gaussian]",
};

pub const MATRIX_SEED: Setting = Setting { key: "matrix-seed", value_name: "SEED", help: "which draw [default: 0]" };

pub fn with_theta(parameters: Parameters, _length: usize) -> Result<Parameters> {
    parameters.theta().map(|theta| parameters.with("theta", theta))
}

/// The proofs of distance need `q = exp(2πiθ)` to be transcendental.
pub fn doubt_of_angle(theta: &Theta) -> Option<String> {
    theta.order().map(|_| format!("theta = {theta} is rational"))
}

pub fn with_vector_cut(parameters: Parameters, length: usize) -> Result<Parameters> {
    Ok(Parameters { vector: Some(parameters.leading_entries(length)?), ..parameters })
}
