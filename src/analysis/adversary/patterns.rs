//! Orders in which positions are damaged. They aim at the last symbol of the first half, which has the least redundancy.

pub fn anchor(n: usize) -> usize {
    (n / 2).max(1) - 1
}

/// From the anchor on, with the gap after the `t`-th error given.
pub fn with_gaps(n: usize, gap: impl Fn(usize) -> usize) -> Vec<usize> {
    let places = std::iter::successors(Some((anchor(n), 1)), |&(place, t)| Some((place + 1 + gap(t), t + 1)));
    places.map(|(place, _)| place).take_while(|&place| place < n).collect()
}

pub fn all(n: usize) -> Vec<(&'static str, Vec<usize>)> {
    let start = anchor(n);
    let mut around = Vec::from_iter(0..n);
    around.sort_by_key(|position| position.abs_diff(start));
    vec![
        ("burst", (start..n).chain((0..start).rev()).collect()),
        ("growing gaps", with_gaps(n, |t| t - 1)),
        ("burst", around),
        ("burst", (0..n).collect()),
        ("comb", with_gaps(n, |_| 1)),
        ("comb", with_gaps(n, |_| 3)),
        ("comb", with_gaps(n, |t| if t % 4 == 0 { 4 } else { 0 })),
        ("growing gaps", with_gaps(n, |t| t / 4)),
        ("tail", [start].into_iter().chain((start + 1..n).rev()).collect()),
    ]
}
