//! What can be asked of a figure.

use serde::{Deserialize, Serialize};

/// A kind of figure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum ChartKind {
    /// Curves along one setting
    Curves,
    /// A coloured grid over two settings
    Map,
    /// The distribution of the samples of `rip`
    Histogram,
}

impl ChartKind {
    /// By the last part of the figure's name in a report.
    pub fn of(name: &str) -> Self {
        match name {
            "phases" | "map" => Self::Map,
            "histogram" => Self::Histogram,
            _ => Self::Curves,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum AxisScale {
    Linear,
    Log,
}

/// How rows are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Figure"))]
#[serde(default)]
pub struct Drawing {
    /// What -o draws; without it, what suits the sweep.
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub chart: Option<ChartKind>,
    /// The vertical axis; without it, what suits the values.
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub scale: Option<AxisScale>,
}

impl Drawing {
    pub fn is_usual(&self) -> bool {
        *self == Self::default()
    }
}
