//! The integration tests, in one binary so that they link once.

mod analysis;
mod architecture;
mod binary;
mod command_line;
mod exact_decoders;
mod experiments;
mod files;
mod matrices;
mod nearest_codeword;
mod relaxation;
mod released;
mod soundness;
mod support;
mod trust;
mod variants;
