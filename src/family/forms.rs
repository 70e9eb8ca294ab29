//! The forms in which a code keeps its matrix, each built on first use.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use num_complex::Complex64;
use rug::Integer;

use super::cache::Cache;
use super::triangular::{Side, Toeplitz, Triangular};
use super::wide_table::WideTable;
use crate::number::fixed::Fixed;
use crate::number::prime_field::PrimeField;
use crate::number::wide_ball::WideBall;

#[derive(Default)]
pub struct Tables {
    pub standard_image: Cache<(), Image>,
    pub images: Cache<(Image, Side), Triangular<u64>>,
    pub sizes: Cache<(), Sizes>,
    pub rows: Cache<(u32, Side), Vec<Fixed>>,
    pub toeplitz: Cache<(u32, Side), FixedToeplitz>,
    pub machine: Cache<(), Option<MachineToeplitz>>,
    pub doubles: Cache<(), Vec<Vec<Complex64>>>,
    pub toeplitz_doubles: Cache<(), ToeplitzDoubles>,
    pub last_product: Mutex<Option<Product>>,
    pub reach: Cache<(), f64>,
    pub growth: Cache<(), u32>,
    pub least_changes: Cache<(), Sizes>,
    /// By the precision, which is `None` for exact coefficients.
    pub hides_changes: Mutex<BTreeMap<Option<i32>, bool>>,
}

pub struct Product {
    pub message: Vec<Integer>,
    pub bits: u32,
    pub coefficients: Arc<Fixed>,
}

/// The three factors of a matrix, each entry within one unit of its last place.
pub struct FixedToeplitz {
    pub left: Fixed,
    pub kernel: Fixed,
    pub right: Fixed,
    /// The three largest moduli, each taken as at least 1, have a product below `2^spread`.
    pub spread: u32,
}

/// The factors of the inverse in machine words.
pub struct MachineToeplitz {
    pub kernel: WideTable,
    /// The left and the right one, unless both are 1.
    pub diagonals: Option<[WideTable; 2]>,
}

impl MachineToeplitz {
    pub fn plain(kernel: Vec<WideBall>) -> Option<Self> {
        Some(Self { kernel: WideTable::new(kernel)?, diagonals: None })
    }

    pub fn scaled(Toeplitz { left, kernel, right }: Toeplitz<WideBall>) -> Option<Self> {
        Some(Self { diagonals: Some([WideTable::new(left)?, WideTable::new(right)?]), ..Self::plain(kernel)? })
    }
}

pub type ToeplitzDoubles = Toeplitz<Complex64>;

impl ToeplitzDoubles {
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> Complex64 {
        if row < column { Complex64::ZERO } else { self.left[row] * self.kernel[row - column] * self.right[column] }
    }
}

/// A prime field, and the element of it that stands for `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    pub field: PrimeField,
    pub q: u64,
}

/// `log2 |A[j][i]|` to about a hundredth; −∞ for an entry that is too small to tell from zero.
pub enum Sizes {
    /// The three terms add up.
    Toeplitz(Toeplitz<f32>),
    Dense(Vec<Vec<f32>>),
}

impl Sizes {
    pub fn at(&self, row: usize, column: usize) -> f32 {
        match self {
            Self::Toeplitz(form) => form.left[row] + form.kernel[row - column] + form.right[column],
            Self::Dense(rows) => rows[row][column],
        }
    }

    pub fn toeplitz(&self) -> Option<&Toeplitz<f32>> {
        if let Self::Toeplitz(form) = self { Some(form) } else { None }
    }
}
