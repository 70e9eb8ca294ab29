//! Two or three channels, one after another, and the messages whose codewords they may leave in a word.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};
use treecode::{Amount, Channel, Code, Pair, Word};

use crate::support::*;

const CHANNELS: [&str; 10] = ["add", "replace", "zero", "erase", "splice", "repeat", "slip", "swap", "gain", "offset"];

pub struct Composed {
    pub word: Word,
    pub bits: u32,
    /// The first was sent.
    pub messages: Vec<Vec<Integer>>,
    pub channels: Vec<String>,
}

fn drawn_message(n: usize, rng: &mut ChaCha8Rng) -> Vec<Integer> {
    let alphabet = pick(rng, &[2, 256, 256, 256]);
    let zeros = pick(rng, &[0, 0, 0, 0, 3, n / 3]);
    (0..n).map(|i| Integer::from(if i < zeros { 0 } else { rng.random_range(0..alphabet) })).collect()
}

impl Composed {
    pub fn new(code: &Code, bits: u32, rng: &mut ChaCha8Rng) -> Self {
        let sent = drawn_message(code.length(), rng);
        let word = without_image(&treecode::encode(code, &sent, bits).unwrap(), bits);
        let mut composed = Self { word, bits, messages: vec![sent], channels: Vec::new() };
        (0..rng.random_range(2..=3)).for_each(|_| composed.damage(rng));
        composed
    }

    fn add_images_under(&mut self, map: impl Fn(&[Integer]) -> Vec<Integer>) {
        let images = Vec::from_iter(self.messages.iter().map(|message| map(message)));
        self.messages.extend(images);
    }

    fn damage(&mut self, rng: &mut ChaCha8Rng) {
        let code = self.word.code().clone();
        let n = code.length();
        let kind = pick(rng, &CHANNELS);
        let [first, last] = [rng.random_range(0..n), rng.random_range(0..n)];
        let stretch = pick(rng, &[(0, n), (0, n), (0, last), (first, n), (first.min(last), first.max(last))]);
        let rate = if kind == "slip" || (stretch != (0, n) && rng.random()) { 1.0 } else { rng.random_range(0.0..0.7) };
        let hit = Vec::from_iter((stretch.0..stretch.1).filter(|_| rng.random_bool(rate)));
        self.channels.push(format!("{kind} {rate:.2} of {stretch:?}"));

        let before = self.word.pairs().to_vec();
        let delayed =
            |message: &[Integer]| std::iter::once(Integer::new()).chain(message[..n - 1].iter().cloned()).collect();
        match kind {
            "erase" => hit.into_iter().for_each(|j| self.word.erase(j, true, true)),
            "splice" => {
                let shared = pick(rng, &[0, 0, stretch.0, first]);
                let foreign = [&self.messages[0][..shared], &drawn_message(n, rng)[shared..]].concat();
                let its_word = treecode::encode(&code, &foreign, self.bits).unwrap();
                hit.into_iter().for_each(|j| self.word.set(j, its_word.pairs()[j].clone()));
                self.messages.push(foreign);
            }
            "repeat" | "slip" | "swap" => {
                for j in hit.into_iter().filter(|&j| j > 0 && (kind != "swap" || j % 2 == 1)) {
                    self.word.set(j, before[j - 1].clone());
                    if kind == "swap" {
                        self.word.set(j - 1, before[j].clone());
                    }
                }
                self.add_images_under(delayed);
            }
            "gain" => {
                let gain = pick(rng, &[-1, -1, 2]);
                let scaled = |Pair { z, a }: Pair| Pair {
                    z: z.map(|z| z * gain),
                    a: a.map(|a| complex(a.re * gain, a.im * gain)),
                };
                hit.into_iter().for_each(|j| self.word.set(j, scaled(before[j].clone())));
                self.add_images_under(|message| message.iter().map(|z| z.clone() * gain).collect());
            }
            "offset" => {
                hit.into_iter().for_each(|j| self.word.shift(j, &1.into(), &complex(0, 0)));
                self.add_images_under(|message| message.iter().map(|z| z.clone() + 1).collect());
            }
            ours => {
                Channel::named(ours, Amount::At(hit)).unwrap().corrupt(&mut self.word, rng.random()).unwrap();
                self.messages.extend((ours == "zero").then(|| vec![Integer::new(); n]));
            }
        }
    }

    /// The positions that agree with a message in both entries, by encoding it more finely and without the judge.
    pub fn agreeing(&self, message: &[Integer]) -> Vec<bool> {
        let own = treecode::encode(self.word.code(), message, self.bits + 30).unwrap();
        let margin = Rational::from(1) >> self.bits;
        let is_near = |a: &Rational, b: &Rational| Rational::from(a - b).abs() <= margin;
        let agrees = |(got, due): (&Pair, &Pair)| {
            got.z == due.z
                && got
                    .a
                    .as_ref()
                    .zip(due.a.as_ref())
                    .is_some_and(|(a, b)| is_near(&a.re, &b.re) && is_near(&a.im, &b.im))
        };
        self.word.pairs().iter().zip(own.pairs()).map(agrees).collect()
    }
}
