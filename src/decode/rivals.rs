//! Holding the runs on one word against each other.

use super::run::Run;

/// Cuts each prefix where another run contradicts it, and says so.
pub fn reconcile(runs: &mut [Run]) -> Vec<String> {
    let cuts: Vec<_> = runs.iter().map(|run| runs.iter().filter_map(|rival| objection(run, rival)).min()).collect();
    let cut = |(run, cut): (&mut Run, Option<(usize, String)>)| {
        let (split, note) = cut?;
        run.verdict.trusted_prefix = split;
        run.verdict.doubt = None;
        Some(note)
    };
    let mut notes = Vec::from_iter(runs.iter_mut().zip(cuts).filter_map(cut));
    let cuts = Vec::from_iter(runs.iter().map(|run| runs.iter().filter_map(|rival| contested_from(run, rival)).min()));
    for (run, split) in runs.iter_mut().zip(cuts).filter_map(|(run, cut)| Some((run, cut?))) {
        run.verdict.confirmed_prefix = split;
        notes.push(format!(
            "the confirmed prefix of {} is cut at symbol {split}, where another answer has support too",
            run.decoder.name()
        ));
    }
    notes
}

/// Where a rival differs inside the run's confirmed prefix, if it is confirmed or trusted there too, or is nearer.
fn contested_from(run: &Run, rival: &Run) -> Option<usize> {
    let (own, other) = (&run.verdict, &rival.verdict);
    let split = (0..own.confirmed_prefix).find(|&i| own.judged_message[i] != other.judged_message[i])?;
    let is_supported = other.confirmed_prefix.max(other.trusted_prefix) > split;
    (is_supported || other.positions_agreeing() > own.positions_agreeing()).then_some(split)
}

/// Where a rival differs inside the run's trusted prefix, if it is trusted there too or is at least as near.
fn objection(run: &Run, rival: &Run) -> Option<(usize, String)> {
    let (own, other) = (&run.verdict, &rival.verdict);
    let split = (0..own.trusted_prefix).find(|&i| own.judged_message[i] != other.judged_message[i])?;
    let reason = match other.trusted_prefix > split {
        true => "trusts another value there",
        false if other.distance() <= own.distance() => "has another value there and fits the word at least as well",
        false => return None,
    };
    let (name, rival) = (run.decoder.name(), rival.decoder.name());
    Some((
        split,
        format!(
            "the decoders contradict each other: the trust of {name} is cut at symbol {split}, since {rival} {reason}"
        ),
    ))
}
