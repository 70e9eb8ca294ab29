//! The command line: one file a command, which parses, calls and prints.

mod attack;
mod binary;
mod corrupt;
mod decode;
mod decoding_report;
mod distance;
mod encode;
mod keywords;
mod matrix;
mod meter;
mod output;
mod report;
mod run;
mod stream;
mod table;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};

use self::output::{Ending, Output};
use self::table::Table;
use crate::error::Result;
use crate::experiment::jobs::{CompareSettings, PrecisionSettings, RipSettings, ThresholdSettings};
use crate::limits::{MAX_THREADS, require_at_most};

/// Decode tree codes by certified l1 minimisation and by exact algebra, and measure both
#[derive(Parser)]
#[command(name = "treecode", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the result as one JSON object
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Number of threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "General")]
    threads: Option<u32>,
    /// Let an output file replace an input of the same command
    #[arg(long, global = true, help_heading = "General")]
    force: bool,
}

const EXAMPLES: &str = "\
Examples:
  treecode encode --family sunflower --bytes poem.txt -o word.csv
  treecode corrupt word.csv --errors 12 --pattern head -o damaged.csv
  treecode decode damaged.csv --bytes

Exit status: 0 done; 1 no symbol can be trusted, or the solver could not settle; 2 bad input or usage.";

#[derive(Subcommand)]
enum Command {
    Matrix(matrix::Args),
    Encode(encode::Args),
    Corrupt(corrupt::Args),
    Decode(decode::Args),
    /// Measure the decoders' success rates on the same seeded words
    #[command(after_help = table::COMPARE)]
    Compare(Table<CompareSettings>),
    /// Find the share of damaged positions at which half of the first halves are wrong
    #[command(after_help = table::THRESHOLD, mut_args(|flag| {
        let is_hidden = flag.is_hide_set() || ["errors", "rate", "until_failures"].contains(&flag.get_id().as_str());
        flag.hide(is_hidden)
    }))]
    Threshold(Table<ThresholdSettings>),
    /// Bound the restricted isometry constants of [I | -B] or [A | -I]
    #[command(after_help = table::RIP)]
    Rip(Table<RipSettings>),
    Attack(attack::Args),
    Distance(distance::Args),
    /// Measure how few bits still decode, in the symbols, the matrix and the arithmetic
    #[command(after_help = table::PRECISION)]
    Precision(Table<PrecisionSettings>),
    Run(run::Args),
    Report(report::Args),
    Binary(binary::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  treecode completions bash > ~/.local/share/bash-completion/completions/treecode"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A flag of some command.
pub struct Flag {
    /// Its long name, or else its letter.
    pub key: String,
    /// With their dashes.
    pub spellings: Vec<String>,
    /// The values that it takes, if they are a fixed list.
    pub choices: Vec<String>,
    /// Whether it takes no value.
    pub is_switch: bool,
}

/// The flags of all commands.
pub fn flags() -> Vec<Flag> {
    let flag = |argument: &clap::Arg| {
        let long = argument.get_long().map(|long| format!("--{long}"));
        let is_switch = matches!(argument.get_action(), clap::ArgAction::SetTrue);
        Flag {
            key: argument.get_long().map(String::from).or(argument.get_short().map(String::from)).unwrap_or_default(),
            spellings: long.into_iter().chain(argument.get_short().map(|short| format!("-{short}"))).collect(),
            choices: argument.get_possible_values().iter().map(|value| value.get_name().into()).collect(),
            is_switch,
        }
    };
    Cli::command().get_subcommands().flat_map(clap::Command::get_arguments).map(flag).collect()
}

/// Returns the exit status. `program` is what a job on a cluster must start to get this command line.
pub fn run_arguments(arguments: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    match execute(Cli::parse_from(arguments), program) {
        Ok(Ending::Done) => 0,
        Ok(Ending::Inconclusive) => 1,
        Err(error) => {
            output::to_standard_error(format_args!("error: {error}"));
            2
        }
    }
}

fn execute(cli: Cli, program: Option<PathBuf>) -> Result<Ending> {
    let threads = cli.threads.unwrap_or(0) as usize;
    require_at_most("the number of threads", threads, MAX_THREADS)?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()
        .map_err(crate::interrupt::no_threads)?;
    let output = &Output { json: cli.json, force: cli.force, threads: cli.threads, program };
    match cli.command {
        Command::Matrix(args) => args.run(output),
        Command::Encode(args) => args.run(output),
        Command::Corrupt(args) => args.run(output),
        Command::Decode(args) => args.run(output),
        Command::Compare(args) => args.run(output),
        Command::Threshold(args) => args.run(output),
        Command::Rip(args) => args.run(output),
        Command::Attack(args) => args.run(output),
        Command::Distance(args) => args.run(output),
        Command::Precision(args) => args.run(output),
        Command::Run(args) => args.run(output),
        Command::Report(args) => args.run(output),
        Command::Binary(args) => args.run(output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "treecode", &mut script);
            output::print(&String::from_utf8_lossy(&script)).map(|()| Ending::Done)
        }
    }
}
