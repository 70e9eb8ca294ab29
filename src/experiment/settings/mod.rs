//! The groups of settings that several jobs share. A flag, a key of a plan and a field have one name.

mod binary_code;
mod code;
mod damage;
mod decoding;
mod parts;
mod sweep;
mod unread;
mod weights;

pub use self::binary_code::BinaryCode;
pub use self::code::{CodeName, CodeSettings};
pub use self::damage::{DamageSettings, damage_identity, warn_of_unread_damage};
pub use self::decoding::{DecodingSettings, STREAM_OPTIONS, usual_decoders};
pub use self::parts::{Groups, OwnParts, Settings};
pub use self::sweep::{SweepPoint, SweepSettings, TRIALS_UNTIL_FAILURES};
pub use self::unread::{ON_INTEGERS, changed, in_common, warn_of_unread};
pub use self::weights::WeightsChoice;
