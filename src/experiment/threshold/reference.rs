//! What theory says of a threshold: the capacity of the symmetric channel, and the prediction for ℓ1 on a random code.

use crate::experiment::statistics::boundary;
use crate::relaxation::options::Norm;

/// Integrals over the length of a normal vector, and the search over `t`, take steps of this size up to 10.
const STEP: f64 = 0.01;
const STEPS: usize = 1000;

/// The share `p` of replaced positions at which positions of `mean_bits` carry just one symbol each. One of `b` bits
/// carries `b − H(p) − p log₂(2^b − 1)`, and only one in `puncture` has a coefficient.
pub fn capacity(mean_bits: f64, symbol_bits: f64, puncture: f64) -> f64 {
    let full_bits = mean_bits + (puncture - 1.0) * (mean_bits - symbol_bits.ceil());
    let entropy = |p: f64| -p * p.log2() - (1.0 - p) * (1.0 - p).log2();
    let carried = |bits: f64, p: f64| bits - entropy(p) - p * (bits + (-(-bits).exp2()).ln_1p() / 2f64.ln());
    // A replaced bare symbol is right once in so many times, which `replace` does not prevent.
    let bare = |p: f64| carried(symbol_bits, p * (1.0 - (-symbol_bits).exp2()));
    boundary(0.0, 1.0 - (-full_bits).exp2(), |p| {
        carried(full_bits, p) + (puncture - 1.0) * bare(p) > puncture * symbol_bits
    })
}

/// Where ℓ1 fails on a random code with as many equations, by the statistical dimension of Amelunxen, Lotz, McCoy and Tropp.
pub fn predicted(is_real: bool, norm: Norm, puncture: f64) -> f64 {
    let parts = if is_real { 1 } else { 2 };
    let sent = 1.0 / puncture;
    let blocks = match norm {
        Norm::Positions => [(1, 1.0 - sent), (1 + parts, sent)],
        _ => [(1, 1.0), (parts, sent)],
    };
    transition(blocks, f64::from(parts) * sent)
}

/// A position has, in the mean, so many blocks of each dimension `d`, and so many equations. The sum over them of
/// `p (d + t²) + (1 − p) E (χ_d − t)₊²` is linear in `p`, so each `t` gives one `p`, and the best `t` the greatest.
fn transition(blocks: [(i32, f64); 2], equations: f64) -> f64 {
    let lengths = || (0..STEPS).map(|k| (k as f64 + 0.5) * STEP);
    let density = |(d, count): (i32, f64)| {
        let weights = Vec::from_iter(lengths().map(|length| length.powi(d - 1) * (-length * length / 2.0).exp()));
        let total: f64 = weights.iter().sum();
        Vec::from_iter(weights.into_iter().map(|weight| count * weight / total))
    };
    let densities = blocks.map(density);
    let rate_at = |t: f64| {
        let terms = densities.iter().flat_map(|density| lengths().zip(density));
        let clean: f64 = terms.map(|(length, weight)| weight * (length - t).max(0.0).powi(2)).sum();
        let damaged: f64 = blocks.iter().map(|&(d, count)| count * (f64::from(d) + t * t)).sum();
        (equations - clean) / (damaged - clean)
    };
    lengths().take(STEPS / 4).map(rate_at).fold(0.0, f64::max)
}
