//! The extension module under the Python package. It converts arguments and results, and calls the library.

mod arrays;
mod binary;
mod codes;
mod decoding;
mod experiments;
mod job;
mod own;
mod request;
mod streams;
mod values;
mod wording;
mod words;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    let program = arguments.first().map(PathBuf::from);
    py.detach(|| treecode::internal::run_arguments(arguments, program))
}

/// The idle pools are locked only under the GIL, so a free-threaded Python must turn it on.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::arrays::Source;
    #[pymodule_export]
    use super::binary::{BinaryWord, binary_distance};
    #[pymodule_export]
    use super::codes::{Code, Operator, write_figure};
    #[pymodule_export]
    use super::decoding::{decode, judge};
    #[pymodule_export]
    use super::experiments::{corrupt, distance, report, run, table};
    #[pymodule_export]
    use super::job::release_threads;
    #[pymodule_export]
    use super::request::Request;
    #[pymodule_export]
    use super::run_command;
    #[pymodule_export]
    use super::streams::{StreamDecoder, StreamEncoder};
    #[pymodule_export]
    use super::words::Word;
}
