//! The table of families. Flags, plans, word headers and messages all take their names from it.

mod chaos;
mod cubic;
mod cyclotomic;
mod gaussian;
mod harmonic;
mod independent;
mod matrix;
mod newton;
mod nodes;
mod q_binomial;
mod sunflower;
pub(super) mod toeplitz;
mod weyl;
mod weyl_cube;
mod weyl_path;

use super::kind::{Kind, Setting};

pub const KINDS: &[Kind] = &[
    newton::KIND,
    cyclotomic::KIND,
    sunflower::KIND,
    weyl::KIND,
    weyl_path::KIND,
    q_binomial::KIND,
    gaussian::KIND,
    chaos::KIND,
    harmonic::KIND,
    independent::HARMONIC,
    weyl_cube::KIND,
    independent::IID,
    matrix::KIND,
    matrix::GENERATOR,
    toeplitz::KIND,
    nodes::KIND,
];

/// The families that a file of one vector gives, under a flag of the same name.
pub const OF_A_VECTOR: [&str; 2] = [toeplitz::KIND.name, nodes::KIND.name];

/// And those that a file of a matrix gives.
pub const OF_A_MATRIX: [&str; 2] = [matrix::KIND.name, matrix::GENERATOR.name];

/// The names that `--family` takes.
pub fn names() -> impl Iterator<Item = &'static str> {
    KINDS.iter().map(|kind| kind.name).filter(|name| !OF_A_MATRIX.contains(name) && !OF_A_VECTOR.contains(name))
}

/// Every option once, with the families that take it.
pub fn settings() -> Vec<(&'static Setting, Vec<&'static str>)> {
    let mut all: Vec<(&Setting, Vec<&str>)> = Vec::new();
    for (kind, setting) in KINDS.iter().flat_map(|kind| kind.settings.iter().map(move |setting| (kind, setting))) {
        match all.iter_mut().find(|known| known.0.key == setting.key) {
            Some(known) => known.1.push(kind.name),
            None => all.push((setting, vec![kind.name])),
        }
    }
    all
}

/// `family`, and then the key of every option.
pub fn keys() -> impl Iterator<Item = &'static str> {
    std::iter::once("family").chain(settings().into_iter().map(|(setting, _)| setting.key))
}
