//! A running guess at the chance of success at each rate. It steers the trials and sizes the bets, and the interval is
//! valid however wrong it is.
//!
//! It is the posterior over logistic curves that pass through the level, each with a centre and a scale.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

const CENTRES: (usize, usize) = (400, 1200);
/// The chances of all curves are kept for so many rates.
const KEPT_RATES: usize = 64;
/// The scales run from this share of the range of rates, by factors of √3.
const LEAST_SCALE: f64 = 2e-3;
const SCALES: usize = 10;
/// Any curve allows for a stray outcome this often, so that one does not rule it out.
const LAPSE: f64 = 0.004;
const LEAST_WEIGHT: f64 = 1e-40;

pub struct Forecast {
    rates: Vec<f64>,
    level: f64,
    /// Ascending.
    centres: Vec<f64>,
    /// Of each centre with each scale. They sum to 1.
    weights: Vec<f64>,
    /// For the places that were asked for lately, every curve's chance there.
    chances: RefCell<HashMap<usize, Rc<[f64]>>>,
}

impl Forecast {
    /// Of at least two ascending rates.
    pub fn new(rates: &[f64], level: f64) -> Self {
        let range = rates[rates.len() - 1] - rates[0];
        let margin = range / 10.0;
        let count = (2 * rates.len()).clamp(CENTRES.0, CENTRES.1);
        let centre = |k: usize| rates[0] - margin + (range + 2.0 * margin) * (k as f64 + 0.5) / count as f64;
        Self {
            rates: rates.into(),
            level,
            centres: (0..count).map(centre).collect(),
            weights: vec![1.0 / (count * SCALES) as f64; count * SCALES],
            chances: RefCell::default(),
        }
    }

    fn chances(&self, place: usize) -> Rc<[f64]> {
        let mut kept = self.chances.borrow_mut();
        if kept.len() >= KEPT_RATES && !kept.contains_key(&place) {
            kept.clear();
        }
        let chances = kept.entry(place).or_insert_with(|| {
            let range = self.rates[self.rates.len() - 1] - self.rates[0];
            let scales: [f64; SCALES] = std::array::from_fn(|k| range * LEAST_SCALE * 3f64.powf(k as f64 / 2.0));
            let odds = (1.0 - self.level) / self.level;
            let logistic = |excess: f64| 1.0 / (1.0 + odds * excess.exp());
            let with_lapse = |chance: f64| chance + 2.0 * LAPSE * (self.level - chance);
            let curves = |centre: &f64| scales.map(|scale| with_lapse(logistic((self.rates[place] - centre) / scale)));
            self.centres.iter().flat_map(curves).collect()
        });
        chances.clone()
    }

    pub fn chance(&self, place: usize) -> f64 {
        self.chances(place).iter().zip(&self.weights).map(|(chance, weight)| chance * weight).sum()
    }

    /// Bayes's rule.
    pub fn learn(&mut self, place: usize, is_success: bool) {
        let likelihood = |chance: f64| if is_success { chance } else { 1.0 - chance };
        let evidence = likelihood(self.chance(place));
        let updated = |(&chance, weight): (&f64, &f64)| (weight * likelihood(chance) / evidence).max(LEAST_WEIGHT);
        self.weights = self.chances(place).iter().zip(&self.weights).map(updated).collect();
    }

    pub fn median(&self) -> f64 {
        let mut below = 0.0;
        let passes_half = |weights: &[f64]| {
            below += weights.iter().sum::<f64>();
            below >= 0.5
        };
        self.centres[self.weights.chunks(SCALES).position(passes_half).unwrap_or(0)]
    }
}
