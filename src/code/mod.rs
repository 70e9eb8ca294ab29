//! Words: making them, damaging them, and judging a candidate message against them.

pub mod candidate;
pub mod channel;
pub mod channels;
pub mod encoder;
pub mod entries;
pub mod erasures;
pub mod exact_image;
pub mod latest;
pub mod message;
mod noise;
pub mod pattern;
pub mod residuals;
mod rounding;
pub mod sending;
pub mod stream;
pub mod trust;
pub mod word;
