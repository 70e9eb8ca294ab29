//! The matrices: their entries at any precision, exact images and fast products.

mod base;
pub mod cache;
mod construction;
mod custom;
mod digits;
mod gaussian;
pub mod image;
mod parameters;
pub mod pascal;
mod product;
mod recurrence;
pub mod sizes;
mod tables;
pub mod triangular;

use std::fmt;
use std::sync::Arc;

use rug::Integer;

pub use self::construction::{Construction, Side};
pub use self::custom::CustomMatrix;
pub use self::digits::MatrixForm;
pub use self::parameters::Parameters;
pub use self::tables::ToeplitzDoubles;
use crate::error::{Result, refuse};
use crate::limits::{MAX_LENGTH, require_at_most};
use crate::number::ExactComplex;
use crate::number::surd::Theta;

/// Which `ℓ`-th root of unity a cyclotomic code uses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Root {
    /// `q = exp(2πik/ℓ)` for this `k`.
    Index(Integer),
    /// The `k` nearest to `ℓ(√5 − 1)/2`.
    Golden,
}

/// A family of lower-triangular matrices `B`, with its parameters.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// Binomial coefficients: the code of Cohen, Haeupler and Schulman.
    Newton,
    /// q-binomials at a root of unity of prime order.
    Cyclotomic {
        /// The order `ℓ`; `None` is the least prime above `n³`.
        prime: Option<Integer>,
        /// The root.
        root: Root,
    },
    /// q-binomials at `q = exp(2πiθ)`.
    Sunflower(Theta),
    /// The product form on the nodes `exp(2πi·k²θ)`.
    Weyl(Theta),
    /// The lattice-path matrix on the nodes `exp(2πi·k²θ)`.
    WeylPath(Theta),
    /// q-binomials at a nonzero complex rational `q`.
    QBinomial(ExactComplex),
    /// `−C⁻¹D` for random triangular `C` and `D`.
    Gaussian {
        /// Picks the draw.
        seed: u64,
        /// The length that the variances are set for; `None` is the code's own.
        depth: Option<usize>,
    },
    /// A user's matrix.
    Custom(CustomMatrix),
}

impl Family {
    /// The name that `--family` takes, or `matrix`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Newton => "newton",
            Self::Cyclotomic { .. } => "cyclotomic",
            Self::Sunflower(_) => "sunflower",
            Self::Weyl(_) => "weyl",
            Self::WeylPath(_) => "weyl-path",
            Self::QBinomial(_) => "q-binomial",
            Self::Gaussian { .. } => "gaussian",
            Self::Custom(_) => "matrix",
        }
    }
}

/// A tree code of one length: the message `z` has the codeword `(z, a)` with `z = B a`.
///
/// Tables are built on first use and shared between clones, so keep one `Code` for many words.
///
/// ```
/// use treecode::{Code, Family, MatrixForm};
///
/// let code = Code::new(Family::Newton, 5)?;
/// assert_eq!(code.matrix(MatrixForm::Forward)?[(4, 2)].re, 6.0);
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone)]
pub struct Code(Arc<Shared>);

struct Shared {
    family: Family,
    length: usize,
    construction: Construction,
    distance_warning: Option<String>,
    tables: tables::Tables,
}

impl Code {
    /// The code of `length` positions in `family`. Fails on parameters that define no matrix.
    pub fn new(family: Family, length: usize) -> Result<Self> {
        if length == 0 {
            refuse!("the length n must be at least 1");
        }
        require_at_most("the length n", length, MAX_LENGTH)?;
        let family = construction::resolve(family, length)?;
        let construction = Construction::of(&family, length)?;
        let distance_warning = construction::distance_warning(&family, length);
        Ok(Self(Arc::new(Shared { family, length, construction, distance_warning, tables: Default::default() })))
    }

    /// The family, with every default filled in.
    pub fn family(&self) -> &Family {
        &self.0.family
    }

    /// The number of positions, `n`.
    pub fn length(&self) -> usize {
        self.0.length
    }

    /// Why no theorem gives this code its distance; `None` when one does.
    pub fn distance_warning(&self) -> Option<&str> {
        self.0.distance_warning.as_deref()
    }

    /// Whether integer messages have integer codewords, which are then stored exactly.
    pub fn is_integral(&self) -> bool {
        self.construction().is_integral()
    }

    pub(crate) fn is_real(&self) -> bool {
        self.construction().is_real()
    }

    pub(crate) fn construction(&self) -> &Construction {
        &self.0.construction
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.length() == other.length() && self.family() == other.family()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, n = {}", Parameters::of(self.family()).label(), self.length())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Code({self})")
    }
}
