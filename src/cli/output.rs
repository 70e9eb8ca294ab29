//! Results to standard output, warnings to standard error, and files that spare their inputs.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::binary::word::BinaryWord;
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::warn_of_unread;
use crate::figure::FORMATS;
use crate::format::json::merged;
use crate::format::{Loaded, files};

/// How a command that ran ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Done,
    Inconclusive,
}

impl Ending {
    pub fn done_if(is_conclusive: bool) -> Self {
        if is_conclusive { Self::Done } else { Self::Inconclusive }
    }
}

/// The flag of every command that draws.
#[derive(clap::Args, Clone, Copy)]
pub struct Titles {
    /// Draw figures without their title and caption, which stay in the file's metadata
    #[arg(long)]
    pub no_title: bool,
}

impl Titles {
    /// Whether figures have them. Warns if none of these files is one.
    pub fn among<'a>(self, targets: impl IntoIterator<Item = &'a PathBuf>) -> bool {
        let draws = targets.into_iter().any(|target| FORMATS.contains(&&*files::extension(target)));
        warn_of_unread(&Warnings, [("no-title", self.no_title && !draws)], "where no figure is drawn");
        !self.no_title
    }
}

pub struct Output {
    pub json: bool,
    pub force: bool,
    /// As given, for the jobs that a command starts.
    pub threads: Option<u32>,
    /// What those jobs run.
    pub program: Option<PathBuf>,
}

/// A closed standard error leaves nowhere to complain to.
pub fn to_standard_error(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub fn warn(warning: impl Display) {
    to_standard_error(format_args!("warning: {warning}"));
}

/// Prints a job's warnings, and shows no progress.
pub struct Warnings;

impl Monitor for Warnings {
    fn warn(&self, warning: &str) {
        warn(warning);
    }
}

pub fn with_warnings<T>(loaded: Loaded<T>) -> T {
    loaded.told_to(&Warnings)
}

pub fn print(text: &str) -> Result<()> {
    files::write(Path::new("-"), |out| writeln!(out, "{}", text.trim_end()))
}

pub fn standard_output() -> &'static Path {
    Path::new("-")
}

/// Up to a dozen positions, and how many more there are.
pub fn positions_text(positions: &[usize]) -> String {
    let shown: Vec<_> = positions.iter().take(12).map(usize::to_string).collect();
    match positions.len() - shown.len() {
        _ if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

impl Output {
    pub fn result(&self, json: impl FnOnce() -> Value, text: impl FnOnce() -> String) -> Result<()> {
        print(&if self.json { json().to_string() } else { text() })
    }

    /// As [`Output::result`], but on standard error when standard output carries a file.
    pub fn result_beside(
        &self,
        targets: &[&Option<PathBuf>],
        json: impl FnOnce() -> Value,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        if !targets.iter().copied().flatten().any(|target| files::is_standard_output(target)) {
            return self.result(json, text);
        }
        to_standard_error(if self.json { json().to_string() } else { text().trim_end().into() });
        Ok(())
    }

    /// Checks before any work that `target` can be written and is none of `inputs`.
    pub fn guard<'a>(&self, target: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let Some(target) = target.filter(|target| !files::is_standard_stream(target)) else { return Ok(()) };
        files::require_writable(target)?;
        let redirected = |input| if files::is_standard_stream(input) { Path::new("/dev/stdin") } else { input };
        if !self.force && inputs.into_iter().any(|input| files::is_same_file(redirected(input), target)) {
            refuse!(
                "{}: the output would replace a file that this command also uses; choose another name, or give --force",
                target.display()
            );
        }
        Ok(())
    }

    /// As [`Output::guard`], for a word or a message.
    pub fn guard_data<'a>(&self, target: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        target.map(files::require_data_format).transpose()?;
        self.guard(target, inputs)
    }

    pub fn word(&self, word: &Word, target: Option<&Path>, facts: Value) -> Result<()> {
        self.file(target, |path| word.save(path).map(|notes| notes.iter().for_each(warn)), facts, || Ok(word.to_json()))
    }

    pub fn binary_word(&self, word: &BinaryWord, target: Option<&Path>, facts: Value) -> Result<()> {
        target.map(files::require_text_format).transpose()?;
        let inline = || Ok(json!({ "header": word.header(), "symbols": word.cells().collect::<Value>() }));
        self.file(target, |path| files::write(path, |out| word.write(out)), facts, inline)
    }

    /// Calls `write` on `target`. With `--json`, prints `facts`, and `inline` among them if there is no file.
    pub fn file(
        &self,
        target: Option<&Path>,
        write: impl FnOnce(&Path) -> Result<()>,
        facts: Value,
        inline: impl FnOnce() -> Result<Value>,
    ) -> Result<()> {
        let file = target.filter(|target| !files::is_standard_stream(target));
        if file.is_none() && self.json {
            return print(&merged(facts, inline()?).to_string());
        }
        write(file.unwrap_or(standard_output()))?;
        if self.json { print(&facts.to_string()) } else { Ok(()) }
    }
}
