//! What a channel is, what it is given, and what the file of one of ours provides.

use std::any::Any;

use rand::RngCore;
use rug::Integer;

use crate::code::entries::Pair;
use crate::code::word::Word;
use crate::error::Result;
use crate::number::random::SeededRng;

/// What errors do to a word. Ours implement it, and yours is then measured like them.
///
/// ```
/// use treecode::{Amount, Channel, Code, Corrupt, Family, Transmission, Word};
///
/// struct Flip;
///
/// impl Corrupt for Flip {
///     fn name(&self) -> &str {
///         "flip"
///     }
///
///     fn corrupt(&self, word: &mut Word, transmission: &mut Transmission) -> treecode::Result<()> {
///         for &position in transmission.positions() {
///             let mut pair = word.pairs()[position].clone();
///             pair.z = pair.z.map(|z| -z);
///             word.set(position, pair);
///         }
///         Ok(())
///     }
/// }
///
/// let mut word = treecode::encode(&Code::new(Family::Newton, 3)?, &[4, 5, 6].map(Into::into), 0)?;
/// Channel::new(Amount::At(vec![1])).with_errors(Flip).corrupt(&mut word, 0)?;
/// assert_eq!(word.pairs()[1].z, Some((-5).into()));
/// # Ok::<(), treecode::Error>(())
/// ```
pub trait Corrupt: Any + Send + Sync {
    /// Its name in reports and plans.
    fn name(&self) -> &str;

    /// Raise it with any change that alters the words. A result folder keeps the trials of two revisions apart.
    fn revision(&self) -> u32 {
        1
    }

    /// A digest of its source, if it has one. When that changes, a folder repeats all of its trials before it takes more.
    fn fingerprint(&self) -> Option<String> {
        None
    }

    /// Damages the word that was sent. Trials call it from several threads at once.
    fn corrupt(&self, word: &mut Word, transmission: &mut Transmission) -> Result<()>;
}

/// One use of a channel.
pub struct Transmission<'a> {
    pub(in crate::code) positions: &'a [usize],
    pub(in crate::code) rate: f64,
    /// Whether `z` is hit, and whether `a`.
    pub(in crate::code) halves: [bool; 2],
    pub(in crate::code) erases: bool,
    pub(in crate::code) magnitude: &'a Integer,
    /// The number of symbols that a message draws from; `None` if they are real numbers.
    pub(in crate::code) alphabet: Option<u64>,
    pub(in crate::code) rng: &'a mut SeededRng,
}

impl<'a> Transmission<'a> {
    /// The positions that the amount and the pattern chose. A channel may choose its own instead.
    pub fn positions(&self) -> &'a [usize] {
        self.positions
    }

    /// The share of positions that is to be damaged.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// 64 random bits, which depend only on the seed and the trial. They may seed a generator of your own.
    pub fn random_bits(&mut self) -> u64 {
        self.rng.next_u64()
    }

    /// Puts the halves that are hit in place, with the exact image that goes with the new `a`. An erased entry stays so.
    pub(super) fn overwrite(&self, word: &mut Word, position: usize, Pair { z, a }: Pair, residue: Option<u64>) {
        let [hits_z, hits_a] = self.halves;
        word.update(position, |pair| {
            pair.z.iter_mut().zip(z).filter(|_| hits_z).for_each(|(old, new)| *old = new);
            pair.a.iter_mut().zip(a).filter(|_| hits_a).for_each(|(old, new)| *old = new);
        });
        if let Some(residues) = word.residues.as_mut().filter(|_| hits_a) {
            residues.values[position] = residues.values[position].and(residue);
        }
    }
}

pub struct ChannelKind {
    pub name: &'static str,
    pub about: &'static str,
    /// Raise it with any change that alters the words.
    pub revision: u32,
    /// Which of [`CHANNEL_OPTIONS`] it reads. They name its tasks, and any other draws a warning.
    pub options: &'static [&'static str],
    /// Whether a damaged position is uniformly random, so that the capacity of the symmetric channel bounds it.
    pub is_symmetric: bool,
    pub corrupt: fn(&mut Word, &mut Transmission) -> Result<()>,
}

/// The keys that only some channels read.
pub const CHANNEL_OPTIONS: [&str; 2] = ["erase", "magnitude"];

impl Corrupt for &'static ChannelKind {
    fn name(&self) -> &str {
        self.name
    }

    fn revision(&self) -> u32 {
        self.revision
    }

    fn corrupt(&self, word: &mut Word, transmission: &mut Transmission) -> Result<()> {
        (self.corrupt)(word, transmission)
    }
}
