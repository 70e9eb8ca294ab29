//! Sets of entries.

/// A set of entries of a word, or of columns of `[I | −B]`, by their positions.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Support {
    /// Positions in the half `z`.
    pub z: Vec<usize>,
    /// Positions in the half `a`.
    pub a: Vec<usize>,
}

impl std::fmt::Display for Support {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names: Vec<_> =
            self.z.iter().map(|i| format!("z{i}")).chain(self.a.iter().map(|j| format!("a{j}"))).collect();
        out.write_str(&names.join(","))
    }
}
