//! The kinds of table in a plan.

use std::path::Path;

use crate::error::Result;
use crate::experiment::jobs::{
    AttackSettings, BinaryDistanceSettings, BinarySettings, CompareSettings, PrecisionSettings, RipSettings,
};
use crate::experiment::monitor::Monitor;
use crate::experiment::task::Task;

/// One job of a plan.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Experiment {
    /// `[[compare]]`.
    Compare(CompareSettings),
    /// `[[rip]]`.
    Rip(RipSettings),
    /// `[[attack]]`.
    Attack(AttackSettings),
    /// `[[precision]]`.
    Precision(PrecisionSettings),
    /// `[[binary]]`.
    Binary(BinarySettings),
    /// `[[binary-distance]]`.
    BinaryDistance(BinaryDistanceSettings),
}

impl Experiment {
    pub(super) fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        match self {
            Self::Compare(settings) => settings.tasks(monitor),
            Self::Rip(settings) => settings.tasks(monitor),
            Self::Attack(settings) => settings.tasks(monitor),
            Self::Precision(settings) => settings.tasks(monitor),
            Self::Binary(settings) => settings.tasks(),
            Self::BinaryDistance(settings) => settings.tasks(),
        }
    }

    /// Takes the names of files as relative to `folder`.
    pub(super) fn resolve_paths(&mut self, folder: &Path) {
        match self {
            Self::Compare(CompareSettings { sweep, keep_failures, .. }) => {
                sweep.resolve_paths(folder);
                keep_failures.iter_mut().for_each(|path| *path = folder.join(&path));
            }
            Self::Precision(settings) => settings.sweep.resolve_paths(folder),
            Self::Rip(settings) => settings.code.resolve_paths(folder),
            Self::Attack(settings) => {
                settings.code.resolve_paths(folder);
                settings.weights.resolve_paths(folder);
            }
            Self::Binary(_) | Self::BinaryDistance(_) => {}
        }
    }
}
