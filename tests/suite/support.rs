use std::path::{Path, PathBuf};

use num_complex::Complex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Float, Integer, Rational};
use serde_json::Value;
use treecode::{Code, DecodeOptions, Decoder, ExactComplex, Family, L1Options, Relaxation, Run, Stop, Word};

pub const PAPER_FAMILIES: [&str; 6] = ["newton", "cyclotomic", "cyclotomic-golden", "sunflower", "weyl", "weyl-path"];
/// With q-binomials whose entries are huge, tiny and very tiny.
pub const PROVED_FAMILIES: [&str; 14] = [
    "newton",
    "cyclotomic",
    "cyclotomic-golden",
    "sunflower",
    "weyl",
    "weyl-path",
    "gaussian",
    "chaos",
    "harmonic",
    "harmonic-gaussian",
    "q=2",
    "q=7/2",
    "q=1/2",
    "q=1/100",
];

pub fn code(name: &str, n: usize) -> Code {
    let family = match (name, name.strip_prefix("q=")) {
        ("cyclotomic-golden", _) => Family::named("cyclotomic", &[("root", "golden")]),
        (_, Some(q)) => Family::named("q-binomial", &[("q", q)]),
        _ => Family::named(name, &[]),
    };
    Code::new(family.unwrap(), n).unwrap()
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn cases(name: &str) -> Vec<Value> {
    let file: Value = serde_json::from_slice(&std::fs::read(fixture(name)).unwrap()).unwrap();
    file["cases"].as_array().unwrap().clone()
}

pub fn code_of(case: &Value, n: usize) -> Code {
    code(case["family"].as_str().unwrap(), n)
}

/// The value of an option, by the name that its flag takes.
pub fn named<T: serde::de::DeserializeOwned>(name: &str) -> T {
    serde_json::from_value(name.into()).unwrap()
}

pub fn count(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// A decimal or a fraction, read by MPFR and GMP and not by the code under test.
pub fn number(value: &Value) -> Float {
    let text = value.as_str().unwrap();
    match text.parse::<Rational>() {
        Ok(fraction) => Float::with_val(1000, fraction),
        Err(_) => Float::with_val(1000, Float::parse(text).unwrap()),
    }
}

pub fn complex(re: impl Into<Rational>, im: impl Into<Rational>) -> ExactComplex {
    Complex::new(re.into(), im.into())
}

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn pick<T: Copy>(rng: &mut ChaCha8Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// The number of words that a test of soundness tries. `make soundness` multiplies it.
pub fn soundness_words(usual: u64) -> u64 {
    usual * std::env::var("SOUNDNESS").map_or(1, |factor| factor.parse().unwrap())
}

pub fn common_prefix(a: &[Integer], b: &[Integer]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// The last estimates of a stream of the word's pairs, with their trusted and their confirmed prefix. `None` if no
/// decoder serves it.
pub fn streamed(word: &Word, bits: u32) -> Option<(Vec<Integer>, usize, usize)> {
    let options = treecode::StreamOptions::new(16).with_bits(bits);
    let mut decoder = treecode::StreamDecoder::new(word.code().family(), options).ok()?;
    let mut estimates = Vec::new();
    for pair in word.pairs() {
        estimates.extend(decoder.push(&pair.clone().into()).ok()?);
    }
    let mut message = vec![Integer::new(); word.pairs().len()];
    estimates
        .into_iter()
        .chain(decoder.finish().unwrap())
        .for_each(|found| message[found.i] = found.z.unwrap_or_default());
    let verdict = decoder.verdict().unwrap().unwrap();
    Some((message, verdict.trusted_prefix, verdict.confirmed_prefix))
}

pub fn random_bits(seed: u64, n: usize) -> Vec<bool> {
    let mut rng = rng(seed);
    (0..n).map(|_| rng.random()).collect()
}

/// Below `2^bits` in size, and not zero.
pub fn integer(rng: &mut ChaCha8Rng, bits: u32) -> Integer {
    let wide = (0..bits.div_ceil(64)).fold(Integer::new(), |wide, _| (wide << 64) + rng.random::<u64>());
    wide.keep_bits(bits).max(1.into()) * if rng.random() { 1 } else { -1 }
}

pub fn sent(code: &Code, rng: &mut ChaCha8Rng, bits: u32) -> (Vec<Integer>, Word) {
    let message: Vec<Integer> = (0..code.length()).map(|_| integer(rng, bits)).collect();
    let word = treecode::encode(code, &message, 64).unwrap();
    (message, word)
}

pub fn damage(word: &mut Word, positions: impl IntoIterator<Item = usize>, rng: &mut ChaCha8Rng, bits: u32) {
    positions
        .into_iter()
        .for_each(|position| word.shift(position, &integer(rng, bits), &complex(integer(rng, bits), 0)));
}

pub fn whole(message: &[Integer]) -> Vec<Option<Integer>> {
    message.iter().cloned().map(Some).collect()
}

pub fn text_of(word: &Word) -> String {
    let mut bytes = Vec::new();
    word.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn without_image(word: &Word, bits: u32) -> Word {
    Word::new(word.code(), word.pairs().to_vec(), bits).unwrap()
}

pub fn applies(decoder: &Decoder, word: &Word) -> bool {
    let is_exact = || word.code().is_integral() || text_of(word).contains("a_mod");
    let has_binomials = ["newton", "cyclotomic", "sunflower", "q-binomial"].contains(&word.code().family().name());
    match decoder.name() {
        "window" => is_exact(),
        "polynomial" => has_binomials && is_exact(),
        _ => true,
    }
}

pub fn run(word: &Word, decoder: Decoder) -> Run {
    let mut options = DecodeOptions::default();
    options.decoders = vec![decoder];
    treecode::decode(word, &options).unwrap().best().clone()
}

/// Solves to the optimum.
pub fn l1(word: &Word, configure: impl FnOnce(&mut L1Options)) -> (Run, Relaxation) {
    let mut options = DecodeOptions::default();
    (options.decoders, options.l1.stop) = (vec![Decoder::L1], Stop::Optimum);
    configure(&mut options.l1);
    let run = treecode::decode(word, &options).unwrap().best().clone();
    (run.clone(), run.relaxation.unwrap())
}

pub fn right_prefix(run: &Run, message: &[Integer]) -> usize {
    run.verdict.message.iter().zip(message).take_while(|(found, sent)| found.as_ref() == Some(*sent)).count()
}

/// A scratch folder in which to run the binary.
pub struct Shell(tempfile::TempDir);

pub struct Finished {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of each file in `fixtures/cases`.
    pub fn with_cases() -> Self {
        let shell = Self::new();
        shell.ok("cp $FIXTURES/cases/* .");
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `script` is run by `sh`, with the binary on the path.
    pub fn sh(&self, script: &str) -> Finished {
        let folder = Path::new(env!("CARGO_BIN_EXE_treecode")).parent().unwrap();
        let mut command = assert_cmd::Command::new("sh");
        command.args(["-c", script]).current_dir(self.0.path()).env("FIXTURES", fixture(""));
        command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
        let output = command.timeout(std::time::Duration::from_secs(300)).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Finished { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }

    pub fn ok(&self, script: &str) -> String {
        let finished = self.sh(script);
        assert_eq!(finished.status, 0, "{script}\n{}", finished.err);
        finished.out
    }

    pub fn json(&self, script: &str) -> Value {
        let finished = self.sh(&format!("{script} --json"));
        serde_json::from_str(&finished.out).unwrap_or_else(|_| panic!("{script}\n{}", finished.err))
    }

    pub fn refuses(&self, script: &str, cause: &str) {
        let finished = self.sh(script);
        assert!(
            finished.status == 2 && finished.err.contains(cause),
            "{script}: status {}, {}",
            finished.status,
            finished.err
        );
    }
}
