//! Writing a decoded message.

use std::path::Path;

use rug::{Integer, Rational};
use serde_json::json;

use super::array::saved::{Saved, Values, fits_a_double, nearest_double};
use super::{array, files};
use crate::code::trust::Verdict;
use crate::error::{Result, refuse};
use crate::number::decimal;

/// What is enough to rely on a symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Accept {
    /// Every nearest codeword has it
    #[default]
    Trusted,
    /// That, or its agreement is no coincidence and no rival with as many positions was found
    Confirmed,
}

impl Accept {
    pub fn prefix(self, verdict: &Verdict) -> usize {
        verdict.trusted_prefix.max(if self == Self::Confirmed { verdict.confirmed_prefix } else { 0 })
    }
}

pub fn as_bytes(message: &[Option<Integer>]) -> Vec<Option<u8>> {
    message.iter().map(|symbol| symbol.as_ref()?.to_u8()).collect()
}

/// Writes the accepted symbols of a judged message, as numbers or a byte each, and the guesses only on request. Returns a
/// warning if not all are accepted.
pub fn write(
    path: &Path,
    verdict: &Verdict,
    in_bytes: bool,
    accept: Accept,
    takes_a_guess: bool,
) -> Result<Option<String>> {
    let accepted = accept.prefix(verdict);
    let n = verdict.message.len();
    let name = path.display();
    if accepted == 0 && !takes_a_guess {
        let advice =
            if verdict.confirmed_prefix > 0 { "--accept confirmed writes it" } else { "--guess writes the guess" };
        return Ok(Some(format!("no symbol can be trusted, so {name} was not written; {advice}")));
    }
    let written = &verdict.message[..if takes_a_guess { n } else { accepted }];
    if in_bytes {
        let bytes = as_bytes(written);
        if let Some(i) = bytes[..accepted].iter().position(Option::is_none) {
            refuse!("symbol {i} of the message is not a byte, so {name} was not written; leave out --bytes");
        }
        files::write(path, |out| out.write_all(&bytes.iter().map(|byte| byte.unwrap_or(b'?')).collect::<Vec<_>>()))?;
    } else {
        let mut symbols = Vec::from_iter(written.iter().map(|symbol| symbol.as_ref().map(Rational::from)));
        symbols.resize(n, None);
        write_symbols(path, &symbols, Some([verdict.trusted_prefix, verdict.confirmed_prefix, accepted]))?;
    }
    let treatment = match (takes_a_guess, in_bytes) {
        (true, true) => "they are written all the same, with `?` for one that is no byte".into(),
        (true, false) => "they are written all the same, with `?` or NaN where there is none".into(),
        (false, true) => format!("{name} ends before them; --guess writes them"),
        (false, false) => format!("{name} has `?` or NaN in their place; --guess writes them"),
    };
    Ok((accepted < n).then(|| format!("of the {n} symbols, the last {} are guesses; {treatment}", n - accepted)))
}

/// In the format that the extension names. Only a message of integers has `prefixes`: the trusted, the confirmed and
/// the accepted one.
pub fn write_symbols(path: &Path, symbols: &[Option<Rational>], prefixes: Option<[usize; 3]>) -> Result<()> {
    let [trusted, confirmed, accepted] = prefixes.unwrap_or_default();
    let texts = || symbols.iter().map(|symbol| symbol.as_ref().map(decimal::text));
    match files::extension(path).as_str() {
        "json" => files::write_json(
            path,
            &json!({ "message": texts().collect::<Vec<_>>(), "trusted_prefix": trusted, "confirmed_prefix": confirmed }),
        ),
        kind if array::write::FORMATS.contains(&kind) => {
            let prefix = |name, length: usize| Saved::vector(name, Values::Whole(vec![length as i64]));
            let z = Saved::vector("z", values(path, symbols, prefixes.map(|_| accepted))?);
            array::write::write(path, &[z, prefix("trusted_prefix", trusted), prefix("confirmed_prefix", confirmed)])
        }
        _ => {
            files::require_data_format(path)?;
            files::write(path, |out| texts().try_for_each(|text| writeln!(out, "{}", text.as_deref().unwrap_or("?"))))
        }
    }
}

/// An integer is never rounded: a guess that no double holds becomes NaN, and a trusted symbol is refused.
fn values(path: &Path, symbols: &[Option<Rational>], trusted: Option<usize>) -> Result<Values> {
    if let Some(integers) = trusted.and_then(|_| Values::of_integers(symbols.iter().map(Option::as_ref))) {
        return Ok(integers);
    }
    let held = |symbol: &Option<Rational>| {
        symbol.as_ref().filter(|value| trusted.is_none() || fits_a_double(value)).map(nearest_double)
    };
    if let Some(i) = symbols[..trusted.unwrap_or(0)].iter().position(|symbol| held(symbol).is_none()) {
        refuse!("{}: symbol {i} is too large for this format, so nothing was written; use .csv", path.display());
    }
    Ok(Values::Real(symbols.iter().map(|symbol| held(symbol).unwrap_or(f64::NAN)).collect()))
}
