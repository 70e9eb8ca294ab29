//! Guessing each input bit from the copies that the following symbols carry.

/// Votes twice. The second vote leaves out the symbols that the first shows to be far off,
/// which settles the newest bits, with their few copies, as well as anything can.
pub fn vote(symbols: &[Option<u128>], carried: usize) -> Vec<bool> {
    let first = margins(symbols.iter().copied(), symbols.len(), carried);
    let mut latest = 0u128;
    let credible = symbols.iter().zip(&first).map(|(symbol, &margin)| {
        latest = latest << 1 | u128::from(margin > 0);
        symbol.filter(|symbol| 8 * ((symbol ^ latest) & ((1 << carried) - 1)).count_ones() as usize <= carried)
    });
    let second = margins(credible, symbols.len(), carried);
    first.into_iter().zip(second).map(|(first, second)| if second == 0 { first > 0 } else { second > 0 }).collect()
}

/// For each bit, the votes for 1 less those for 0.
fn margins(symbols: impl Iterator<Item = Option<u128>>, count: usize, carried: usize) -> Vec<i8> {
    let mut margins = vec![0; count];
    for (position, symbol) in symbols.enumerate().filter_map(|(position, symbol)| Some((position, symbol? as u64))) {
        let copies = margins[..=position].iter_mut().rev().take(carried).enumerate();
        copies.for_each(|(age, margin)| *margin += 2 * (symbol >> age & 1) as i8 - 1);
    }
    margins
}
