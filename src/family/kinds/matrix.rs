//! A user's own matrix: `B`, or as a generator `A`.

use super::toeplitz::Kernel;
use crate::error::{Result, refuse};
use crate::family::construction::{Construction, MatrixOver};
use crate::family::custom::CustomMatrix;
use crate::family::kind::{Built, Kind};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{Visitor, rows_or_inverse};
use crate::family::triangular::Side;
use crate::number::field::Field;
use crate::number::{ExactComplex, is_exact_integer};

pub const KIND: Kind = Kind { name: "matrix", settings: &[], resolve, build };

pub const GENERATOR: Kind = Kind { name: "generator", ..KIND };

fn given(parameters: &Parameters) -> Result<CustomMatrix> {
    let name = parameters.values.get("family").map_or(KIND.name.into(), |name| name.to_lowercase());
    match &parameters.matrix {
        Some(matrix) => Ok(matrix.clone().given_as(if name == GENERATOR.name { Side::Inverse } else { Side::Forward })),
        None => refuse!("the code is a user's matrix: give --{name}"),
    }
}

fn resolve(parameters: Parameters, n: usize) -> Result<Parameters> {
    Ok(Parameters { matrix: Some(given(&parameters)?.leading_block(n)?), ..parameters })
}

fn build(parameters: &Parameters, _: usize) -> Result<Built> {
    let matrix = given(parameters)?;
    let doubt = Some("the matrix is your own".into());
    Ok(match matrix.toeplitz_generator() {
        Some(kernel) => Built::new(Kernel(kernel.into()), doubt),
        None => Built::new(matrix, doubt),
    })
}

impl<F: Field> MatrixOver<F> for CustomMatrix {
    fn rows(&self, field: &F, _: &F::Element, _: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        let row = |row: &Vec<ExactComplex>| row.iter().map(|entry| field.exact(entry)).collect::<Option<Vec<_>>>();
        let rows = self.rows().iter().map(row).collect::<Option<Vec<_>>>()?;
        rows_or_inverse(field, rows.into_iter(), side != self.given, visit)
    }
}

impl Construction for CustomMatrix {
    fn is_real(&self) -> bool {
        self.rows().iter().flatten().all(|entry| entry.im.is_zero())
    }

    fn is_integral(&self) -> bool {
        let is_unit = |entry: &ExactComplex| entry.re == 1 || entry.re == -1;
        self.rows().iter().enumerate().all(|(i, row)| is_unit(&row[i]) && row.iter().all(is_exact_integer))
    }

    fn lost_bits(&self, n: usize) -> u32 {
        n as u32 / 2 + 64
    }

    fn has_exponential_forward_matrix(&self) -> bool {
        self.given == Side::Inverse
    }

    fn given_rows(&self, side: Side) -> Option<&[Vec<ExactComplex>]> {
        (side == self.given).then(|| self.rows())
    }
}
