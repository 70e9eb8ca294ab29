//! A copy of a plan and of the files that it names, which later edits cannot change.

use std::fs;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use crate::error::{Error, Result};
use crate::format::files;
use crate::number::random::fingerprint;

const INPUT_KEYS: [&str; 5] = ["generator", "matrix", "toeplitz", "nodes", "weights"];
const NAMED_WEIGHTS: [&str; 4] = ["unit", "balanced", "column", "age"];
/// The folder, among the results, of all such copies.
const COPIES: &str = "plans";

/// Copies are named by their contents, so that one that is queued is never replaced by another. Returns the plan's path.
pub fn store(mut plan: Table, origin: &Path, results: &Path) -> Result<PathBuf> {
    let copies = results.join(COPIES);
    fs::create_dir_all(&copies).map_err(Error::io(&copies))?;
    for table in plan.iter_mut().flat_map(|(_, tables)| one_or_many(tables)).filter_map(Value::as_table_mut) {
        for (key, values) in table {
            for value in one_or_many(values) {
                let Value::String(name) = value else { continue };
                if INPUT_KEYS.contains(&&**key) {
                    *name = copied(name, origin, &copies)?;
                } else if key.replace('_', "-") == "keep-failures" {
                    *name = std::path::absolute(origin.join(&name)).map_err(Error::io(&name))?.display().to_string();
                }
            }
        }
    }
    Ok(copies.join(keep(plan.to_string().as_bytes(), "toml", &copies)?))
}

fn one_or_many(value: &mut Value) -> &mut [Value] {
    match value {
        Value::Array(values) => values,
        one => std::slice::from_mut(one),
    }
}

/// What stands for a file, or for a list of weights, in the copy.
fn copied(name: &str, origin: &Path, copies: &Path) -> Result<String> {
    let path = origin.join(name);
    if path.is_file() && !NAMED_WEIGHTS.contains(&name) {
        return keep(&fs::read(&path).map_err(Error::io(&path))?, "input", copies);
    }
    if !name.contains(',') {
        return Ok(name.into());
    }
    Ok(name.split(',').map(|one| copied(one.trim(), origin, copies)).collect::<Result<Vec<_>>>()?.join(","))
}

fn keep(bytes: &[u8], extension: &str, copies: &Path) -> Result<String> {
    let name = format!("{:016x}.{extension}", fingerprint(bytes.iter().copied()));
    files::write(&copies.join(&name), |out| out.write_all(bytes)).map(|()| name)
}
