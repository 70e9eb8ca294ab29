//! A folder whose algorithms change between runs.

use std::path::Path;

use treecode::{Decode, OwnParts, Plan, Proposals, Report, Request, Shard};

use crate::support::*;

struct Constant {
    revision: u32,
    source: &'static str,
    symbol: Option<f64>,
}

impl Decode for Constant {
    fn name(&self) -> &str {
        "constant"
    }

    fn revision(&self) -> u32 {
        self.revision
    }

    fn fingerprint(&self) -> Option<String> {
        Some(self.source.into())
    }

    fn propose(&self, request: &Request) -> treecode::Result<Proposals> {
        let received = request.word().pairs().iter().flat_map(|pair| &pair.z);
        Ok(Proposals::of_doubles(received.map(|z| self.symbol.unwrap_or(z.to_f64()))))
    }
}

fn resume(folder: &Path, trials: usize, decoder: Constant) -> treecode::Result<Report> {
    let text = format!("[[compare]]\nfamily = 'mine'\nn = 8\nerrors = 1\ndecoder = 'constant'\ntrials = {trials}");
    let own = OwnParts::default().with_decoder(decoder).with_code("mine", code("harmonic", 8).family().clone());
    Plan::parse(&text, folder, &own, &())?.run(folder, Shard::WHOLE, &())
}

#[test]
fn revisions_are_kept_apart_and_a_silent_change_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (trials, source) in [(3, "a"), (4, "a"), (5, "the same answers")] {
        resume(folder.path(), trials, Constant { revision: 1, source, symbol: None }).unwrap();
    }
    for source in ["the same answers", "b"] {
        let refusal = resume(folder.path(), 6, Constant { revision: 1, source, symbol: Some(0.0) }).err().unwrap();
        assert!(refusal.to_string().contains("decoder `constant` has changed"), "{refusal}");
    }

    let report = resume(folder.path(), 7, Constant { revision: 2, source: "c", symbol: Some(0.0) }).unwrap();
    let trials = report.rows().map(|row| row.tally.trials);
    assert_eq!((Vec::from_iter(trials), report.missing_trials()), (vec![5, 7], 0));
    let shown = Shell::new().sh(&format!("treecode report '{}'", folder.path().display()));
    assert!(shown.out.contains("revision") && shown.err.contains("rows of its own"), "{}", shown.err);
}
