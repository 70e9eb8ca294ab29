//! What the lab needs of a kind of word: to draw one, to damage it and to decode it.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use crate::code::channel::{Amount, Channel};
use crate::error::Result;
use crate::experiment::outcome::Outcome;
use crate::experiment::store::Remarks;
use crate::relaxation::Workspace;

/// One decoder on the seeded words of one code and one channel.
pub trait Subject: Send + Sync {
    /// The length, and the channel.
    fn damage(&self) -> (usize, &Channel);

    fn with_amount(&self, amount: Amount) -> Result<Arc<dyn Subject>>;

    /// All that the outcomes depend on; `null` where a setting is at its default.
    fn settings(&self) -> Value;

    /// The settings that a table shows otherwise than a task's definition has them.
    fn asked(&self) -> Value {
        Value::Null
    }

    fn remarks(&self) -> Remarks;

    fn outcome(&self, trial: usize, workspace: &Workspace) -> Result<Outcome>;

    /// Writes a trial's word, with its message as a comment, and says how to repeat its decoding.
    fn write_word(&self, trial: usize, path: &Path) -> Result<String>;
}
