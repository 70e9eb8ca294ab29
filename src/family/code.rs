//! A family at one length.

use std::fmt;
use std::sync::Arc;

use super::construction::{Construction, Shape};
use super::forms::Tables;
use super::kind::Built;
use super::naming::Family;
use super::parameters::Parameters;
use crate::error::{Error, Result, refuse};
use crate::limits::{MAX_LENGTH, MAX_QUADRATIC_LENGTH, require_at_most};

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
    construction: Box<dyn Construction>,
    distance_warning: Option<String>,
    tables: Tables,
}

impl Code {
    /// The code of `length` positions in `family`. Fails on parameters that define no matrix.
    pub fn new(family: Family, length: usize) -> Result<Self> {
        if length == 0 {
            refuse!("the length n must be at least 1");
        }
        require_at_most("the length n", length, MAX_LENGTH)?;
        let parameters = Parameters::of(&family).resolved(length)?;
        let Built { construction, doubt } = (parameters.kind()?.build)(&parameters, length)?;
        if construction.shape() != Shape::Toeplitz {
            require_at_most("the length n of a code without FFT products", length, MAX_QUADRATIC_LENGTH)?;
        }
        let family = parameters.family()?;
        let distance_warning = doubt.map(|cause| {
            format!("{cause}, so the distance guarantee does not apply, and a trusted prefix rests on a measurement")
        });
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

    /// Whether the matrix has no imaginary part.
    pub fn is_real(&self) -> bool {
        self.construction().is_real()
    }

    pub(crate) fn construction(&self) -> &(dyn Construction + 'static) {
        &*self.0.construction
    }

    pub(super) fn tables(&self) -> &Tables {
        &self.0.tables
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

impl Parameters {
    /// The family that a header names for the length `n`, completed by flags. A flag that would change it is an error.
    pub fn family_with_flags(&self, flags: &Self, n: usize) -> Result<Family> {
        let overlay = |under: &Self, over: &Self| Self {
            values: under.values.clone().into_iter().chain(over.values.clone()).collect(),
            matrix: over.matrix.clone().or(under.matrix.clone()),
            vector: over.vector.clone().or(under.vector.clone()),
        };
        let contradiction =
            |what: String| Error::Invalid(format!("{what} contradicts the header, which names {}", self.label()));
        if let (Some(named), Some(asked)) = (self.values.get("family"), flags.values.get("family"))
            && !named.eq_ignore_ascii_case(asked)
        {
            return Err(contradiction(format!(
                "--{}{asked}",
                if flags.own_length().is_some() { "" } else { "family " }
            )));
        }
        let agreed = overlay(flags, self);
        let family = agreed.clone().resolved(n)?.family()?;
        let changes = |change: Self| Ok::<_, Error>(overlay(&agreed, &change).resolved(n)?.family()? != family);
        for (key, value) in flags.pairs() {
            if changes(Self { values: [(key, value.into())].into(), ..Self::default() })? {
                return Err(contradiction(format!("--{key} {value}")));
            }
        }
        if flags.matrix.is_some() && changes(Self { matrix: flags.matrix.clone(), ..Self::default() })? {
            return Err(contradiction(format!("--{}", family.name())));
        }
        if flags.vector.is_some() && changes(Self { vector: flags.vector.clone(), ..Self::default() })? {
            return Err(contradiction(format!("--{}", family.name())));
        }
        Ok(family)
    }
}
