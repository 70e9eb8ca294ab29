//! A damaged position comes from the codeword of another message.

use super::kind::{ChannelKind, Transmission};
use crate::code::message::Message;
use crate::code::word::Word;
use crate::error::Result;

pub const KIND: ChannelKind = ChannelKind {
    name: "splice",
    about: "A damaged position comes from the codeword of a second random message",
    revision: 1,
    options: &[],
    is_symmetric: false,
    corrupt,
};

fn corrupt(word: &mut Word, transmission: &mut Transmission) -> Result<()> {
    let message = Message::random(transmission.rng, word.len(), transmission.alphabet);
    let bits = word.number_format().map_or(word.coarsest_bits().unwrap_or(0).max(0) as u32, |_| word.comparison_bits());
    let other = message.encode(&word.code, bits)?;
    let residues = match (&word.residues, &message) {
        (Some(residues), Message::Integers(symbols)) => word.code.image_times(&residues.image, symbols)?,
        _ => Vec::new(),
    };
    for &position in transmission.positions {
        transmission.overwrite(word, position, other.pairs()[position].clone(), residues.get(position).copied());
    }
    Ok(())
}
