//! What the file of a decoder provides. Other code asks this, and never which decoder it has.

use crate::code::word::Word;
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::{Offer, Standing};
use crate::error::Result;
use crate::family::Code;
use crate::lattice::{Lattices, Window};
use crate::number::fixed::Fixed;
use crate::relaxation::options::L1Options;
use crate::relaxation::problem::Problem;
use crate::relaxation::report::Relaxation;
use crate::relaxation::weights::Weights;
use crate::relaxation::{StreamWindow, Workspace};

pub const ATTACK_DECODES: usize = 600;

pub trait DecoderKind: Sync {
    /// What `--decoder` takes, and a line about it.
    fn title(&self) -> (&'static str, &'static str);

    fn propose(&self, request: &Request) -> Result<Proposals>;

    /// The keys of the settings that change its answer. They name its tasks, and any other draws a warning.
    fn options(&self) -> &'static [&'static str];

    /// Raise it with any change that alters the answers, so that stored trials are not pooled with new ones.
    fn revision(&self) -> u32 {
        1
    }

    fn usual_weights(&self) -> Weights {
        Weights::Unit
    }

    /// Whether it decodes the exact image, which a trial otherwise withholds.
    fn reads_image(&self) -> bool {
        false
    }

    /// Whether it may read fewer bits than a word has.
    fn spares_bits(&self) -> bool {
        false
    }

    /// Of a word's fractional bits, those that it reads, and is charged for.
    fn bits_read(&self, _code: &Code, bits: i32) -> Result<i32> {
        Ok(bits)
    }

    /// Finds a combination that cannot run, before any word is drawn.
    fn require_applicable(&self, _code: &Code, _options: &Options) -> Result<()> {
        Ok(())
    }

    /// So many errors, anywhere in the word, are proved to spare the first half.
    fn guaranteed(&self, _code: &Code, _options: &Options) -> Result<Option<usize>> {
        Ok(None)
    }

    /// As [`Decode::weak_patterns`](crate::Decode::weak_patterns).
    fn weak_patterns(&self, _n: usize) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// The usual budget of an attack. It is small for a decoder that is slow to fail.
    fn attack_decodes(&self, _: &Code) -> Result<usize> {
        Ok(ATTACK_DECODES)
    }

    /// Its terms, if it takes part where no decoder is named. `wrong_entries` are those that an earlier run has found.
    fn offer(&self, _word: &Word, _options: &Options, _wrong_entries: Option<usize>) -> Result<Option<Offer>> {
        Ok(None)
    }

    /// From this standing on it has nothing to add. Without one, it checks the others' answer too.
    fn needless_from(&self) -> Option<Standing> {
        Some(Standing::Guess)
    }

    fn for_reals(&self) -> Option<RealMethod> {
        None
    }

    fn for_streams(&self) -> Option<StreamMethod> {
        None
    }
}

/// Messages, of which the last is kept unless another meets more coefficients, and the convex solve that went with them.
pub type RealMessages = (Vec<Fixed>, Relaxation);

/// How a decoder finds a message of real numbers.
pub struct RealMethod {
    /// Its own view of the options.
    pub options: fn(&L1Options) -> L1Options,
    pub messages: fn(&Problem, &L1Options, &Workspace) -> Result<RealMessages>,
    /// In a right fit, so large a share of the residuals are no errors.
    pub noise_quantile: f64,
}

/// How a decoder fits a window of a stream.
pub struct StreamMethod {
    /// Whether it can take the code at its present length, and else what it needs.
    pub suits: fn(&Code) -> Result<bool>,
    pub needs: &'static str,
    /// It gains nothing from a stretch longer than this, and is dear on one that it cannot mend.
    pub horizon: Option<usize>,
    pub fit: Fit,
}

/// What a decoder reads of a window. Each gives integer shifts of the leading symbols.
pub enum Fit {
    Image,
    Doubles(fn(&Code, StreamWindow) -> Result<Vec<f64>>),
    Digits(DigitsFit),
}

/// It gets the residuals in full, the bits to which they are right, and whether it is the stream's first decoder.
pub type DigitsFit = fn(&Code, &Window, i32, &Lattices, bool) -> Result<Vec<i64>>;
