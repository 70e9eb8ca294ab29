//! The commands whose result is a table.

use std::path::{Path, PathBuf};

use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, Titles, Warnings, to_standard_error};
use crate::error::Result;
use crate::experiment::jobs::{Job, measure};
use crate::experiment::report::Row;
use crate::experiment::report::comparison::Comparison;
use crate::experiment::settings::Groups;

pub const COMPARE: &str = "\
Examples:
  treecode compare --family sunflower,chaos -n 256 --rate 0.05:0.05:0.35 -o rates.csv -o rates.svg
  treecode compare --family newton -n 64 --errors 2,4,8 --pattern burst --trials 50
  treecode compare --family sunflower -n 256 --rate 0.2 --decoder l1 --weights unit,balanced --until-failures 20
  treecode compare --family harmonic -n 256 --rate 0.25 --decoder l1,log-sum --channel add,replace,splice,zero
  treecode compare --family chaos -n 128 --rate 0.1 --delay 0:4:32 -o delay.svg
  treecode compare --family harmonic -n 512 --rate 0.2 --stream --delay 8,32 --time
  treecode compare --family chaos -n 128 --real --rate 0.1 --pattern head --snr 20:20:80

Any number or choice takes a list, and a list of numbers may hold ranges, FROM:STEP:TO.
With --noise, the words get dense noise of that norm too, unless --channel-noise or --snr gives another.";

pub const THRESHOLD: &str = "\
Examples:
  treecode threshold --family harmonic -n 1024 --decoder l1,log-sum
  treecode threshold --generator mine.npy --channel add,replace --decoder l1 --width 0.04
  treecode threshold --family harmonic -n 256 --channel replace --bits 0,2,8,32 --decoder l1,window -o frontier.pdf
  treecode threshold --family harmonic -n 64,256 --gain 0.5,1,2 --decoder l1 -o map.svg

  treecode threshold --binary -n 4096
Any number or choice takes a list. The figure runs along the number that is swept, and two give a map.";

pub const PRECISION: &str = "\
Examples:
  treecode precision --family sunflower -n 64 --rate 0.1 --pattern head
  treecode precision --family sunflower -n 256,1024 --rate 0.05 --vary symbols,window";

pub const RIP: &str = "\
Examples:
  treecode rip --family sunflower -n 256 --size 2,4,8,12 --method search
  treecode rip --family harmonic -n 256 --size 2,4 --system message
  treecode rip --family harmonic -n 256,4096,65536 --size 8 --system message -o lengths.pdf
  treecode rip --family sunflower,weyl,gaussian -n 64 --size 6 -o histogram.pdf --samples supports.csv
  treecode rip --null-space --family weyl-cube,harmonic -n 128,512,2048 --weights unit,age -o density.pdf
  treecode rip --family newton -n 10 --size 4 --supports head --method exhaustive
  treecode rip --family sunflower -n 64 --columns z0,a0,a1";

#[derive(clap::Args)]
pub struct Table<J: Job + clap::Args> {
    /// Write the table (.csv, .json, .tex) or a figure (.svg, .pdf, .png); may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    #[command(flatten)]
    pub titles: Titles,
    #[command(flatten)]
    pub settings: Keywords<J>,
}

impl<J: Job + clap::Args> Table<J> {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let table = self.measured(output, Comparison::require_writable)?;
        self.deliver(output, &table, || table.text())
    }

    /// Each file is first held against `require`, so that no run is wasted.
    pub fn measured(&self, output: &Output, require: fn(&Path) -> Result<()>) -> Result<Comparison> {
        let mut all = self.settings.all()?;
        let kept = all[0].groups().output.cloned();
        let read = all.iter_mut().flat_map(|settings| Groups { output: None, ..settings.groups() }.paths());
        let mut inputs = Vec::from_iter(read.map(|path| path.clone()));
        output.guard(kept.as_deref().filter(|path| path.is_file()), inputs.iter().map(PathBuf::as_path))?;
        inputs.extend(kept.clone());
        for target in &self.output {
            require(target)?;
            output.guard(Some(target), inputs.iter().map(PathBuf::as_path))?;
        }

        let rows = measure(&all, &Meter::new())?;
        if let Some(folder) = kept.filter(|path| path.is_dir()) {
            let advice = "the comments of each say how to repeat its failure";
            to_standard_error(format_args!("kept the failed words in {}; {advice}", folder.display()));
        }
        Ok(Comparison::of(&rows, &Warnings)?.titled(self.titles.among(&self.output)))
    }

    pub fn deliver(&self, output: &Output, table: &Comparison, text: impl FnOnce() -> String) -> Result<Ending> {
        let beside = Vec::from_iter(self.output.iter().cloned().map(Some));
        output.result_beside(&Vec::from_iter(&beside), || table.to_json(), text)?;
        self.output.iter().try_for_each(|target| table.write(target))?;
        Ok(Ending::done_if(table.rows().iter().any(Row::is_conclusive)))
    }
}
