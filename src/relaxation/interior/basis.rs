//! Solving an ill-conditioned problem in doubles, in an orthonormal basis of the code.
//!
//! With `GᵀG = U Uᵀ` factored once in MPFR, `Q = G U⁻ᵀ` has orthonormal columns and the staircase of `G`.
//! The problem `min Σ |b − Q s|` is then well conditioned. Only the way in and the way back need MPFR.

use num_complex::Complex;
use rayon::prelude::*;
use rug::Float;

use super::cone::plus_multiple;
use super::method;
use crate::error::Result;
use crate::family::Code;
use crate::family::cache::Cache;
use crate::number::DOUBLE_BITS;
use crate::number::fixed::Fixed;
use crate::relaxation::dense::mpfr_kernels::MpfrNormal;
use crate::relaxation::dense::normal::{NormalEquations, identity_mixings};
use crate::relaxation::dense::real::Real;
use crate::relaxation::dense::system::{Row, System};
use crate::relaxation::origin::Origin;
use crate::relaxation::problem::{Point, Problem, Proposal};
use crate::relaxation::watch::Watch;
use crate::relaxation::weights::EntryWeights;

pub type BasisCache = Cache<(Code, EntryWeights, bool, u32), Option<Basis>>;

pub struct Basis {
    system: System<Float>,
    factor: MpfrNormal,
    orthonormal: System<f64>,
    /// For each row of `orthonormal`, its place among the entries of `system`.
    places: Vec<usize>,
}

impl Basis {
    /// `None` when the precision does not suffice for the factorisation.
    fn new(system: System<Float>) -> Option<Self> {
        let mut factor = MpfrNormal::new(&system);
        factor.assemble(&system, &identity_mixings(&system));
        factor.factor(&Float::clone).then_some(())?;
        factor.keep_only_factor();

        let transformed = |mut row: Vec<Float>| {
            factor.solve_upper(&mut row);
            row.iter().map(Float::to_f64).collect()
        };
        let row = |place: usize| match system.units.get(place) {
            Some((i, weight)) => {
                Row { re: transformed([vec![system.number(0.0); *i], vec![weight.clone()]].concat()), im: Vec::new() }
            }
            None => {
                let Row { re, im } = &system.rows[place - system.units.len()];
                Row { re: transformed(re.clone()), im: transformed(im.clone()) }
            }
        };
        let mut rows: Vec<_> =
            (0..system.entries.len()).into_par_iter().with_max_len(4).map(|place| (place, row(place))).collect();
        rows.sort_by_key(|(_, row)| row.re.len());
        let (places, rows): (Vec<_>, _) = rows.into_iter().unzip();
        let entries = places.iter().map(|&place| system.entries[place]).collect();
        let orthonormal = System {
            bits: DOUBLE_BITS,
            unknowns: system.unknowns,
            units: Vec::new(),
            rows,
            entries,
            matrix_fraction: 0,
            noise: None,
        };
        Some(Self { system, factor, orthonormal, places })
    }

    /// Splits `values` into `G x` and a remainder orthogonal to the code; returns `x` and the remainder.
    fn project(&self, values: &[Complex<Float>]) -> (Vec<Float>, Vec<Complex<Float>>) {
        let mut x = self.system.adjoint_times(values);
        self.factor.solve(&mut x);
        let minus_one = self.system.number(-1.0);
        let remainder = values
            .iter()
            .zip(self.system.times(&x))
            .map(|(value, fit)| plus_multiple(value, &minus_one, &fit))
            .collect();
        (x, remainder)
    }
}

pub fn in_basis(problem: &Problem, origin: &Origin, bits: u32, cache: &BasisCache, watch: &Watch) -> Result<Proposal> {
    let basis = cache.get((problem.code().clone(), problem.weights.clone(), problem.complex, bits), || {
        watch.progress.report(format_args!("l1: computing an orthonormal basis at {bits} bits"));
        Ok(Basis::new(System::in_mpfr(problem, bits)?))
    })?;
    let Some(basis) = basis.as_ref() else {
        return Ok(Proposal {
            point: Point::at(origin.message.clone()),
            dual: Fixed::zeros(problem.len()),
            iterations: 0,
        });
    };
    let system = &basis.system;
    let (mut x, remainder) = basis.project(&system.targets(problem, origin)?);
    let targets: Vec<_> = basis
        .places
        .iter()
        .map(|&place| Complex::new(remainder[place].re.to_f64(), remainder[place].im.to_f64()))
        .collect();
    let outcome = method::solve(&basis.orthonormal, &targets, problem.allowed_gap(), |step, gap, _| {
        watch.progress.report(format_args!("l1: interior step {step}, gap {gap:.1e}"));
        false
    });

    let mut shift: Vec<Float> = outcome.x.iter().map(|&value| system.number(value)).collect();
    basis.factor.solve_lower(&mut shift);
    Float::add_multiple(&mut x, &system.number(1.0), &shift);
    // The matrix would magnify the rounding in `y`, so it is projected again in full precision.
    let mut y = remainder;
    basis
        .places
        .iter()
        .zip(&outcome.y)
        .for_each(|(&place, value)| y[place] = Complex::new(system.number(value.re), system.number(value.im)));
    let point = system.to_point(problem, origin, &x);
    Ok(Proposal { point, dual: system.to_dual(problem, &basis.project(&y).1), iterations: outcome.iterations })
}
