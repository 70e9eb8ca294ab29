//! Decoding Cohen-Haeupler-Schulman tree codes and their number-theoretic variants, by certified
//! ℓ1 minimisation and by exact algebra.
//!
//! Make a [`Code`], [`encode`] a message into a [`Word`], damage it with a [`Channel`], and [`decode`] it.
//! Every answer is a [`Verdict`]: a message with the length of the prefix that can be trusted. Its [`Basis`]
//! says whether that is proved, or only evidence at the word's precision.
//! Every ℓ1 solve is a [`Relaxation`], whose bounds on the optimum are proved.
//! A decoder of your own implements [`Decode`], and a channel [`Corrupt`]. Both are measured like ours.
//! Experiments are typed settings, such as [`CompareSettings`], which run at once or in a [`Plan`].
//! The binary code built on top starts at [`Ladder`] and [`BinaryWord`].
//!
//! ```
//! use treecode::{Amount, Channel, Code, DecodeOptions, Decoder, Family, Integer, L1Options, Status, Stop};
//!
//! let code = Code::new(Family::Newton, 64)?;
//! let message: Vec<Integer> = (0..64).map(|k| Integer::from(k * k % 17)).collect();
//! let mut word = treecode::encode(&code, &message, 0)?;
//! Channel::new(Amount::At(vec![9, 20])).corrupt(&mut word, 0)?;
//!
//! let options = DecodeOptions::default()
//!     .with_decoder(Decoder::L1)
//!     .with_decoder(Decoder::Window)
//!     .with_l1(L1Options::default().with_stop(Stop::Optimum));
//! let decoding = treecode::decode(&word, &options)?;
//!
//! assert_eq!(decoding.runs()[0].relaxation.as_ref().unwrap().status, Status::Optimal);
//! assert_eq!(decoding.best().verdict.trusted_prefix, 64);
//! # Ok::<(), treecode::Error>(())
//! ```
//!
//! Options and settings have a `with_` method for each field.
//! Three features are on by default: `cli` for the command line, `figures` for PDF and PNG, and `spreadsheets` for `.xlsx`.
//!
//! The reference is Narayanan and Weidner, *On Decoding Cohen-Haeupler-Schulman Tree Codes*, arXiv:1909.07413.

#![warn(missing_docs)]
// Much of the reading and printing has only the command line for a caller.
#![cfg_attr(not(all(feature = "cli", feature = "spreadsheets")), allow(dead_code, unused_imports))]

mod algebraic;
mod analysis;
mod beam;
mod binary;
#[cfg(feature = "cli")]
mod cli;
mod code;
mod cost;
mod decode;
mod error;
mod experiment;
mod family;
mod figure;
mod format;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal;
mod interrupt;
mod lattice;
mod limits;
mod number;
mod parallel;
mod progress;
mod relaxation;

pub use num_complex::Complex64;
pub use rug::{Integer, Rational};

pub use crate::algebraic::guaranteed_errors;
pub use crate::analysis::attack::{Attack, AttackOptions, Target, attack};
pub use crate::analysis::distance::distance;
pub use crate::analysis::isometry::{Isometry, RipEstimate, RipMethod, RipOptions, Supports};
pub use crate::binary::encoder::BinaryEncoder;
pub use crate::binary::ladder::Ladder;
pub use crate::binary::word::BinaryWord;
pub use crate::code::candidate::Test;
pub use crate::code::channel::{Amount, Channel, Part};
pub use crate::code::channels::{Corrupt, Transmission};
pub use crate::code::encoder::{encode, encode_real};
pub use crate::code::pattern::Pattern;
pub use crate::code::stream::StreamEncoder;
pub use crate::code::trust::{Basis, Verdict};
pub use crate::code::word::{Pair, Word};
pub use crate::decode::judge::judge;
pub use crate::decode::real::decode_real;
pub use crate::decode::stream::{Estimate, StreamDecoder, StreamOptions};
pub use crate::decode::{Decode, DecodeOptions, Decoder, Proposals, Request, Run, decode};
pub use crate::error::{Error, Result};
pub use crate::experiment::jobs::{CompareSettings, ThresholdSettings};
pub use crate::experiment::monitor::Monitor;
pub use crate::experiment::outcome::Tally;
pub use crate::experiment::plan::{Plan, Shard};
pub use crate::experiment::records::Threshold;
pub use crate::experiment::report::comparison::Comparison;
pub use crate::experiment::report::{Finding, Report, Row};
pub use crate::experiment::settings::{CodeSettings, DamageSettings, DecodingSettings, OwnParts, SweepSettings};
pub use crate::experiment::trials::Trials;
pub use crate::family::{Code, CustomMatrix, Family, MatrixForm};
pub use crate::figure::Figure;
pub use crate::format::{ReadOptions, Source};
pub use crate::number::ExactComplex;
pub use crate::number::surd::Theta;
pub use crate::progress::Progress;
pub use crate::relaxation::operator::Operator;
pub use crate::relaxation::options::{L1Options, Norm, Solver, Stop};
pub use crate::relaxation::report::{Relaxation, Status};
pub use crate::relaxation::weights::Weights;
