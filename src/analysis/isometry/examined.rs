//! One support, with the ends of its spectrum as computed.

#[derive(Clone)]
pub struct Examined {
    /// Ascending.
    pub columns: Vec<usize>,
    pub least: f64,
    pub largest: f64,
}

impl Examined {
    pub fn delta(&self) -> f64 {
        (self.largest - 1.0).max(1.0 - self.least).max(0.0)
    }

    /// The first of two equals is kept, whatever the thread count.
    pub fn worse(self, other: Self) -> Self {
        if other.delta() > self.delta() { other } else { self }
    }
}
