//! The integration tests, in one binary so that they link once.

mod command_line;
mod exact_decoders;
mod matrices;
mod nearest_codeword;
mod relaxation;
mod support;
mod variants;
