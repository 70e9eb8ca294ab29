//! q-binomials at `q = exp(2πiθ)`.

use super::q_binomial::QBinomials;
use crate::error::Result;
use crate::family::base::Base;
use crate::family::kind::{Built, Kind, THETA, doubt_of_angle, with_theta};
use crate::family::parameters::Parameters;

pub const KIND: Kind = Kind { name: "sunflower", settings: &[THETA], resolve: with_theta, build };

fn build(parameters: &Parameters, n: usize) -> Result<Built> {
    let theta = parameters.theta()?;
    let doubt = doubt_of_angle(&theta);
    Ok(Built::new(QBinomials::new(Base::Angle(theta), n), doubt))
}
