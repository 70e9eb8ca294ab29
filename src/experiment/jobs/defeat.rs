//! An attack on one decoder, as a row and a word.

use crate::analysis::adversary::words::{Setup, WordVictim};
use crate::analysis::adversary::{Defeat, defeat};
use crate::binary::attack::BitVictim;
use crate::binary::ladder::Ladder;
use crate::code::channel::Channel;
use crate::decode::Decoder;
use crate::error::{Error, Result};
use crate::experiment::attacked::Attacked;
use crate::experiment::records::DefeatRecord;
use crate::experiment::trials::Trials;
use crate::format::{ReadOptions, Source};
use crate::progress::Progress;

pub type Outcome = (DefeatRecord, Option<Attacked>);

fn record(found: Option<&Defeat>, decodes: usize) -> DefeatRecord {
    DefeatRecord {
        errors: found.map(|found| found.positions.len()),
        positions: found.map_or(Vec::new(), |found| found.positions.clone()),
        method: found.map(|found| found.method.clone()),
        search_finished: found.is_some_and(|found| found.is_minimal),
        reason: found.is_none().then(|| "no attack was found, which proves nothing".into()),
        decodes,
        ..DefeatRecord::default()
    }
}

pub fn inapplicable(cause: &Error) -> Outcome {
    (DefeatRecord { reason: Some(cause.to_string()), ..DefeatRecord::default() }, None)
}

pub fn of_words(setup: &Setup, decodes: usize, flags: &str) -> Result<Outcome> {
    let kind = setup.decoder().and_then(Decoder::kind);
    let options = setup.options.of_decoders();
    if let Some(Err(cause)) = kind.map(|kind| kind.require_applicable(&setup.code, &options)) {
        return Ok(inapplicable(&cause));
    }
    let victim = WordVictim::new(setup)?;
    let (found, spent) = defeat(&victim, decodes, setup.seed, &setup.options.l1.progress)?;
    let mut record = record(found.as_ref(), spent);
    record.guaranteed = kind.map(|kind| kind.guaranteed(&setup.code, &options)).transpose()?.flatten();
    let word = found.map_or_else(|| victim.word(0, &[]), |found| victim.word(found.source, &found.positions));

    let channel = Channel { alphabet: setup.alphabet, ..Channel::default() };
    let trials = Trials { bits: setup.bits, ..Trials::new(&setup.code, channel, setup.seed) };
    let of_image = if victim.reads_image(&word)? { word.bits_of_image() } else { 0 };
    record.bits_per_position = Some(trials.bits_per_position(setup.decoder().unwrap_or(&Decoder::L1), of_image)?);
    if record.errors.is_none() {
        return Ok((record, None));
    }
    let mut text = Vec::new();
    word.write(&mut text).map_err(Error::io("the attack"))?;
    let mut stored = Source::new("the attack", text).word(Some(setup.code.family()), &ReadOptions::default())?.value;
    stored.share_tables(&setup.code);
    record.confirmed = victim.confirms(&stored)?;
    Ok((record, Some(Attacked::Word(stored.into(), victim.message, flags.into()))))
}

pub fn of_bits(ladder: &Ladder, decoder: &Decoder, decodes: usize, seed: u64, progress: &Progress) -> Result<Outcome> {
    if let Err(cause) = ladder.inner_decoder(decoder) {
        return Ok(inapplicable(&cause));
    }
    let victim = BitVictim::new(ladder, decoder, seed)?;
    let (found, spent) = defeat(&victim, decodes, seed, progress)?;
    let word = found.as_ref().map(|found| victim.word(found.source, &found.positions));
    let record = DefeatRecord {
        confirmed: word.as_ref().map_or(Ok(false), |word| victim.confirms(word))?,
        guaranteed: ladder.guaranteed_errors().filter(|_| *decoder == Decoder::Window),
        bits_per_position: Some(ladder.bits_per_symbol() as f64),
        ..record(found.as_ref(), spent)
    };
    Ok((record, word.map(|word| Attacked::Bits(word, victim.bits, decoder.clone()))))
}
