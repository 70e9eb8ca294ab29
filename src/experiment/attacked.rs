//! A word that is kept with what was sent, so that its decoding can be repeated.

use std::path::Path;

use crate::binary::word::{BinaryWord, digits_of};
use crate::code::word::Word;
use crate::decode::Decoder;
use crate::error::Result;
use crate::format::files;

/// The damaged word of an attack, with what was sent.
#[derive(Clone, Debug)]
pub enum Attacked {
    /// With the flags that repeat its decoding.
    Word(Box<Word>, Vec<rug::Integer>, String),
    Bits(BinaryWord, Vec<bool>, Decoder),
}

impl Attacked {
    /// Says how to repeat the decoding. Only a file of text has room for the comments.
    pub fn write(&self, path: &Path) -> Result<String> {
        match self {
            Self::Word(word, _, flags) if files::require_text_format(path).is_err() => {
                word.save(path).map(|_| format!("decode with {flags}"))
            }
            Self::Word(word, sent, flags) => {
                write_with_comments(word, sent.iter().map(ToString::to_string), flags, path)
            }
            Self::Bits(word, bits, decoder) => {
                files::require_text_format(path)?;
                files::write(path, |out| word.write(out).and_then(|()| writeln!(out, "# sent: {}", digits_of(bits))))?;
                Ok(format!("run binary decode with --decoder {}", decoder.name()))
            }
        }
    }
}

/// The comments hold the message, and the flags that repeat the word's decoding. Returns that advice.
pub fn write_with_comments(
    word: &Word,
    sent: impl Iterator<Item = String>,
    flags: &str,
    path: &Path,
) -> Result<String> {
    let comments =
        format!("# sent: {}\n# decode: {}\n", Vec::from_iter(sent).join(" "), flags.replace(char::is_control, " "));
    files::require_text_format(path)?;
    files::write(path, |out| out.write_all(comments.as_bytes()).and_then(|()| word.write(out)))?;
    Ok(format!("decode with {flags}"))
}
