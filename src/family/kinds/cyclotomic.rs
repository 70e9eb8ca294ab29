//! q-binomials at a root of unity of prime order.

use rug::ops::{Pow, RemRounding};
use rug::{Integer, Rational};

use super::q_binomial::QBinomials;
use crate::error::{Result, refuse};
use crate::family::base::Base;
use crate::family::kind::{Built, Kind, Setting};
use crate::family::parameters::Parameters;
use crate::limits::require_at_most;
use crate::number::prime_field::is_prime;
use crate::number::surd::Theta;

const MAX_PRIME_BITS: u32 = 1024;

pub const KIND: Kind = Kind {
    name: "cyclotomic",
    settings: &[
        Setting {
            key: "prime",
            value_name: "PRIME",
            help: "the order of the root of unity [default: the least prime above n^3]",
        },
        Setting { key: "root", value_name: "K|golden", help: "which root [default: 1]" },
    ],
    resolve,
    build,
};

/// `None` is the golden root.
fn root_index(parameters: &Parameters) -> Result<Option<Integer>> {
    if parameters.values.get("root").is_some_and(|root| root.eq_ignore_ascii_case("golden")) {
        return Ok(None);
    }
    Ok(Some(parameters.whole_number("root")?.unwrap_or(Integer::from(1))))
}

fn prime_and_index(parameters: &Parameters, n: usize) -> Result<(Integer, Integer)> {
    let prime = parameters.whole_number("prime")?.unwrap_or_else(|| Integer::from(n).pow(3).next_prime());
    require_at_most("the number of bits in the prime", prime.significant_bits(), MAX_PRIME_BITS)?;
    if !is_prime(&prime) {
        refuse!("the cyclotomic order {prime} is not prime; the next prime is {}", prime.clone().next_prime());
    }
    let index = match root_index(parameters)? {
        Some(index) => index.rem_euc(&prime),
        None => ((prime.clone().square() * 5u32).sqrt() - &prime + 1u32) / 2u32,
    };
    if index.is_zero() {
        refuse!("the root is a multiple of the prime {prime}, so it is no primitive root of unity");
    }
    Ok((prime, index))
}

fn resolve(parameters: Parameters, n: usize) -> Result<Parameters> {
    let (prime, index) = prime_and_index(&parameters, n)?;
    Ok(parameters.with("prime", prime).with("root", index))
}

fn build(parameters: &Parameters, n: usize) -> Result<Built> {
    let (prime, index) = prime_and_index(parameters, n)?;
    let doubt = (prime <= Integer::from(n).pow(3)).then(|| format!("the prime {prime} is not above n³"));
    let angle = Theta::from_rational(Rational::from((index, prime)));
    Ok(Built::new(QBinomials::new(Base::Angle(angle), n), doubt))
}
