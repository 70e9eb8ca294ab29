//! What the Python package needs beyond the public library. It is built from the same commit, so none of this is
//! promised to other programs, and neither is a method that the documentation hides.

pub use crate::cli::{Flag, flags, run_arguments};
pub use crate::code::encoder::DEFAULT_BITS;
pub use crate::code::message::Message;
pub use crate::decode::rounding_note;
pub use crate::experiment::jobs::{Answer, BinaryDistanceSettings, CorruptSettings, DecodeSettings, DistanceSettings};
pub use crate::experiment::plan::{combinations, doubts, only};
pub use crate::experiment::settings::{BinaryCode, Groups, Settings};

pub use crate::code::sending::Sending;
pub use crate::figure::matrix::render as matrix_figure;
pub use crate::format::array::Element;
pub use crate::format::array::memory::{ArrayData, MemoryArray};
pub use crate::format::array::saved::{fits_a_double, nearest_double, nearest_doubles};
pub use crate::format::files::{require_data_format, require_text_format, require_writable, write as write_file};
pub use crate::format::json::{Messages, binary_decoding_json, close_pair_json, ladder_json, merged, verdict_json};
pub use crate::format::word::loose::LoosePositions;
pub use crate::interrupt::{Interrupt, in_place};
pub use crate::limits::require_digits;
