//! A family as its name and options.

use rug::Rational;

use super::custom::CustomMatrix;
use super::kind::Kind;
use super::kinds::{self, KINDS};
use super::parameters::Parameters;
use super::triangular::Side;
use crate::error::{Result, quoted, refuse};
use crate::number::surd::Theta;
use crate::number::{ExactComplex, decimal};

/// A family of lower-triangular matrices `B`, with its options. [`Code::new`](crate::Code::new) checks their values.
#[derive(Clone, Debug)]
pub struct Family {
    name: &'static str,
    options: Parameters,
}

/// One angle has many spellings, and each is kept as it was given.
impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        let angles = || self.options.theta().ok().zip(other.options.theta().ok());
        let is_respelt = || self.options.clone().with("theta", "") == other.options.clone().with("theta", "");
        self.name == other.name
            && (self.options == other.options || (angles().is_some_and(|(own, other)| own == other) && is_respelt()))
    }
}

impl Family {
    /// Binomial coefficients: the code of Cohen, Haeupler and Schulman.
    #[allow(non_upper_case_globals)]
    pub const Newton: Self = Self { name: "newton", options: Parameters::NONE };

    /// The family that `--family` names, with options as its other flags take them.
    ///
    /// ```
    /// use treecode::{Code, Family};
    ///
    /// let code = Code::new(Family::named("cyclotomic", &[("root", "2")])?, 3)?;
    /// assert_eq!(code.family().options(), [("prime", "29".into()), ("root", "2".into())]);
    /// # Ok::<(), treecode::Error>(())
    /// ```
    pub fn named(name: &str, options: &[(&str, &str)]) -> Result<Self> {
        Parameters::from_pairs(options.iter().copied().chain([("family", name)]))?.family()
    }

    /// `harmonic`. The command line's defaults are the golden angle and the gain 1.
    pub fn harmonic(theta: Theta, gain: impl Into<Rational>) -> Self {
        Self {
            name: "harmonic",
            options: Parameters::NONE.with("theta", theta).with("gain", decimal::text(&gain.into())),
        }
    }

    /// The code whose `B` is this matrix, with `z = B a`.
    pub fn matrix(matrix: CustomMatrix) -> Self {
        Self::of_matrix(matrix, Side::Forward)
    }

    /// The code whose `A` is this matrix, with `a = A z`. It is not inverted unless a job needs `B`.
    pub fn generator(matrix: CustomMatrix) -> Self {
        Self::of_matrix(matrix, Side::Inverse)
    }

    pub(super) fn of_matrix(matrix: CustomMatrix, side: Side) -> Self {
        let name = if side == Side::Inverse { "generator" } else { "matrix" };
        Self { name, options: Parameters { matrix: Some(matrix.given_as(side)), ..Parameters::NONE } }
    }

    /// The code whose `A` is Toeplitz with this first column, taken as exact.
    pub fn toeplitz(kernel: Vec<ExactComplex>) -> Self {
        Self { name: "toeplitz", options: Parameters { vector: Some(kernel.into()), ..Parameters::NONE } }
    }

    /// The product form on these nodes, taken as exact.
    pub fn nodes(nodes: Vec<ExactComplex>) -> Self {
        Self { name: "nodes", ..Self::toeplitz(nodes) }
    }

    /// Its options, as [`Family::named`] takes them.
    pub fn options(&self) -> Vec<(&'static str, String)> {
        self.options.pairs().map(|(key, value)| (key, value.into())).collect()
    }

    /// The name that `--family` takes; for a user's code, that of its flag.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

impl Parameters {
    pub fn from_pairs<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let add = |parameters: Self, (key, value): (&str, &str)| match kinds::keys().find(|known| *known == key) {
            Some(key) => Ok(parameters.with(key, value)),
            None => refuse!("no family has the option {}", quoted(key)),
        };
        pairs.into_iter().try_fold(Self::default(), add)
    }

    pub fn of(family: &Family) -> Self {
        family.options.clone().with("family", family.name)
    }

    pub fn family(&self) -> Result<Family> {
        let mut options = self.clone();
        options.values.remove("family");
        Ok(Family { name: self.kind()?.name, options })
    }

    /// The entry of the table that is named, if it takes all of the options given.
    pub(super) fn kind(&self) -> Result<&'static Kind> {
        let name = match (self.values.get("family"), &self.matrix) {
            (Some(name), _) => name.to_lowercase(),
            (None, Some(_)) => "matrix".into(),
            (None, None) => refuse!("no code is named: give --family, --generator, --matrix, --toeplitz or --nodes"),
        };
        let Some(kind) = KINDS.iter().find(|kind| kind.name == name) else {
            refuse!(
                "there is no family {}; the families are {}",
                quoted(&name),
                Vec::from_iter(kinds::names()).join(", ")
            );
        };
        let applies = |key: &str| key == "family" || kind.settings.iter().any(|setting| setting.key == key);
        if let Some(key) = self.values.keys().find(|key| !applies(key)) {
            refuse!("{key} does not apply to the family {name}");
        }
        if self.matrix.is_some() && !kinds::OF_A_MATRIX.contains(&kind.name) {
            refuse!("both a matrix and the family {name} are given; choose one");
        }
        if self.vector.is_some() && !kinds::OF_A_VECTOR.contains(&kind.name) {
            refuse!("both a vector and the family {name} are given; choose one");
        }
        Ok(kind)
    }

    /// With the defaults for this length filled in.
    pub(super) fn resolved(self, n: usize) -> Result<Self> {
        (self.kind()?.resolve)(self, n)
    }

    /// The family first, then its options.
    pub fn pairs(&self) -> impl Iterator<Item = (&'static str, &str)> {
        kinds::keys().filter_map(|key| Some((key, self.values.get(key)?.as_str())))
    }

    /// The family's name and its options, from what [`Parameters::label`] gave. Any other text is all name.
    pub fn parts_of_label(label: &str) -> (&str, Vec<(&str, &str)>) {
        let parts = || {
            let (name, options) = label.strip_suffix(')')?.split_once(" (")?;
            let is_known = |(key, _): &(&str, &str)| kinds::keys().any(|known| known == *key);
            Some((
                name,
                options.split(", ").map(|option| option.split_once(' ').filter(is_known)).collect::<Option<_>>()?,
            ))
        };
        parts().unwrap_or((label, Vec::new()))
    }

    /// Such as `sunflower (theta golden)`.
    pub fn label(&self) -> String {
        let options: Vec<_> =
            self.pairs().filter(|pair| pair.0 != "family").map(|(key, value)| format!("{key} {value}")).collect();
        let name = self.values.get("family").map_or("matrix", String::as_str);
        if options.is_empty() { name.into() } else { format!("{name} ({})", options.join(", ")) }
    }
}
