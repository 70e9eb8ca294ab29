//! A decoder of the codes on integers, with the words that its errors come from.

use rug::{Integer, Rational};

use super::patterns::anchor;
use super::victim::{Source, Victim};
use crate::analysis::attack::{AttackOptions, Target, light_codewords};
use crate::code::channel::{Amount, Channel};
use crate::code::message::{BYTES, Message};
use crate::code::word::Word;
use crate::decode::{Decode, DecodeOptions, Decoder, decode, measured_run};
use crate::error::Result;
use crate::family::Code;
use crate::number::fixed::Fixed;
use crate::number::random::{below, stream};
use crate::relaxation::Workspace;

/// ℓ1's codewords are replayed with a largest symbol of each of these sizes.
const SCALES: [u32; 3] = [100, 10_000, 8];
const MOST_CODEWORDS: usize = 3;

/// What is sent, and to whom.
#[derive(Clone)]
pub struct Setup {
    pub code: Code,
    /// With one decoder, or none for plain `decode`.
    pub options: DecodeOptions,
    pub bits: u32,
    /// If the adversary must keep to one.
    pub alphabet: Option<u64>,
    pub seed: u64,
}

pub struct WordVictim<'a> {
    setup: &'a Setup,
    pub message: Vec<Integer>,
    sent: Word,
    sources: Vec<Source>,
    words: Vec<Word>,
    /// Within an alphabet, each part of `a` stays below this.
    reach: Option<Rational>,
    workspace: Workspace,
}

impl Setup {
    pub fn decoder(&self) -> Option<&Decoder> {
        self.options.decoders.first()
    }

    /// The word has an exact image only if the decoder may read one.
    fn encode(&self, message: &[Integer]) -> Result<Word> {
        let word = Message::Integers(message.into()).encode_over(&self.code, self.bits, self.alphabet)?;
        let is_bare = self.decoder().is_some_and(|decoder| !decoder.is_users() && !decoder.needs_image());
        Ok(if is_bare { word.without_image().into_owned() } else { word })
    }
}

impl<'a> WordVictim<'a> {
    pub fn new(setup: &'a Setup) -> Result<Self> {
        let n = setup.code.length();
        let size = setup.alphabet.unwrap_or(BYTES) as usize;
        let mut rng = stream(setup.seed, "attacked message", n as u64);
        let message = Vec::from_iter((0..n).map(|_| Integer::from(below(&mut rng, size))));
        let sent = setup.encode(&message)?;
        let reach = setup.alphabet.map(|_| Rational::from(Integer::from(1) << sent.whole_bits()));
        let mut victim = Self {
            setup,
            message,
            sent,
            sources: Vec::new(),
            words: Vec::new(),
            reach,
            workspace: Workspace::default(),
        };

        let mut foreign = victim.message.clone();
        foreign[anchor(n)..]
            .iter_mut()
            .for_each(|symbol| *symbol = (symbol.clone() + 1 + below(&mut rng, size - 1)) % size as u64);
        victim.add("another codeword", None, setup.encode(&foreign)?);
        victim.add_light_codewords()?;
        let mut random = victim.sent.clone();
        Channel::named(if setup.alphabet.is_some() { "replace" } else { "add" }, Amount::Count(n))?
            .apply(&mut random, &mut rng)?;
        victim.add("random errors", None, random);
        Ok(victim)
    }

    fn add(&mut self, name: &'static str, order: Option<Vec<usize>>, word: Word) {
        self.sources.push(Source { name, order });
        self.words.push(word);
    }

    /// Those that ℓ1's own searches find, under the decoder's weights: scaled, rounded and added to the message.
    fn add_light_codewords(&mut self) -> Result<()> {
        let Setup { code, options, alphabet, .. } = self.setup;
        let mut asked = AttackOptions::default().with_target(Target::Weakest).with_norm(options.l1.norm);
        (asked.weights, asked.progress) = (options.l1.weights.clone(), options.l1.progress.clone());
        let codewords = light_codewords(code, &asked, MOST_CODEWORDS)?;
        let scales = alphabet.map_or(SCALES.into(), |size| vec![(size / 2).clamp(1, 1 << 30) as u32]);
        for (scale, (change, order)) in
            scales.into_iter().flat_map(|scale| codewords.iter().map(move |one| (scale, one)))
        {
            let within = |symbol: Integer| match alphabet {
                Some(size) => symbol.clamp(&0, &(size - 1)),
                None => symbol,
            };
            let message = Vec::from_iter(
                self.message.iter().zip(scaled(change, scale)).map(|(sent, change)| within(change + sent)),
            );
            self.add("a light codeword", Some(order.clone()), self.setup.encode(&message)?);
        }
        Ok(())
    }

    pub fn word(&self, source: usize, positions: &[usize]) -> Word {
        let mut word = self.sent.clone();
        positions.iter().for_each(|&position| word.copy_position(&self.words[source], position));
        word
    }

    fn is_wrong(&self, found: &[Option<Integer>]) -> bool {
        found.iter().zip(&self.message).take(anchor(self.len()) + 1).any(|(found, sent)| found.as_ref() != Some(sent))
    }

    /// By `decode` itself, on the word as a file gives it back.
    pub fn confirms(&self, stored: &Word) -> Result<bool> {
        Ok(self.is_wrong(&decode(stored, &self.setup.options)?.best().verdict.message))
    }

    /// Whether the decoder reads the exact image of this word.
    pub fn reads_image(&self, word: &Word) -> Result<bool> {
        match self.setup.decoder() {
            Some(own) if own.is_users() => {
                Ok(measured_run(word, own, &self.setup.options, &self.workspace)?.has_read_the_image)
            }
            decoder => Ok(decoder.is_none_or(Decoder::needs_image)),
        }
    }
}

/// Rounded, with the largest symbol at `scale`.
fn scaled(change: &Fixed, scale: u32) -> impl Iterator<Item = Integer> {
    let largest = change.entries.iter().map(|symbol| symbol.re.clone().abs()).max().unwrap_or_default().max(1.into());
    change.entries.iter().map(move |symbol| Integer::from(&symbol.re * scale).div_rem_round(largest.clone()).0)
}

impl Victim for WordVictim<'_> {
    fn len(&self) -> usize {
        self.sent.len()
    }

    fn sources(&self) -> &[Source] {
        &self.sources
    }

    fn weak_patterns(&self) -> Vec<Vec<usize>> {
        self.setup.decoder().map_or(Vec::new(), |decoder| decoder.weak_patterns(self.len()))
    }

    fn is_error(&self, source: usize, position: usize) -> bool {
        let pair = &self.words[source].pairs()[position];
        let is_within =
            |reach: &Rational| pair.a.iter().flat_map(|a| [&a.re, &a.im]).all(|part| part.cmp_abs(reach).is_lt());
        *pair != self.sent.pairs()[position] && self.reach.as_ref().is_none_or(is_within)
    }

    fn fails(&self, source: usize, positions: &[usize]) -> Result<bool> {
        let word = self.word(source, positions);
        match self.setup.decoder() {
            Some(decoder) => {
                Ok(self.is_wrong(&measured_run(&word, decoder, &self.setup.options, &self.workspace)?.message))
            }
            None => self.confirms(&word),
        }
    }
}
