//! The integration tests, in one binary so that they link once.

mod analysis;
mod architecture;
mod arrays;
mod attacks;
mod binary;
mod binary_rounded;
mod chaos;
mod command_line;
mod exact_decoders;
mod experiments;
mod figures;
mod files;
mod long_words;
mod matrices;
mod nearest_codeword;
mod other_programs;
mod relaxation;
mod released;
mod signals;
mod soundness;
mod streams;
mod support;
mod sweeps;
mod trust;
mod variants;
