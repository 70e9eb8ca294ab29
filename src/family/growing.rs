//! A code whose length is not known in advance.

use super::code::Code;
use super::naming::Family;
use super::parameters::Parameters;
use crate::error::{Error, Result};
use crate::limits::{MAX_LENGTH, MAX_QUADRATIC_LENGTH, require_at_most};

/// Long enough to show whether a matrix is well conditioned.
const FIRST_LENGTH: usize = 256;

/// Its tables are rebuilt each time that the length doubles.
#[derive(Clone, Debug)]
pub struct Growing {
    /// With its defaults set once, so that every length is a prefix of the next.
    pub family: Family,
    pub code: Code,
    limit: usize,
}

impl Parameters {
    /// The length that a user's matrix or a drawn one cannot pass.
    fn greatest_length(&self) -> Result<Option<usize>> {
        Ok(self.own_length().or(self.whole_number("depth")?))
    }

    /// The length for which defaults are set, in a stream that states none.
    pub fn horizon(&self) -> Result<usize> {
        Ok(self.greatest_length()?.unwrap_or(MAX_QUADRATIC_LENGTH))
    }
}

impl Growing {
    pub fn new(family: &Family, length: Option<usize>) -> Result<Self> {
        let parameters = Parameters::of(family);
        let limit = length.or(parameters.greatest_length()?).unwrap_or(MAX_LENGTH);
        require_at_most("the length n", limit, MAX_LENGTH)?;
        let horizon = length.unwrap_or(parameters.horizon()?).max(1);
        let family = parameters.resolved(horizon)?.family()?;
        Ok(Self { code: Code::new(family.clone(), limit.min(FIRST_LENGTH))?, family, limit })
    }

    /// Makes room for `length` positions.
    pub fn reach(&mut self, length: usize) -> Result<()> {
        if length > self.limit {
            return Err(Error::Limit(format!("the stream goes on past {} positions, where its code ends", self.limit)));
        }
        if length > self.code.length() {
            self.code = Code::new(self.family.clone(), length.next_power_of_two().min(self.limit))?;
        }
        Ok(())
    }
}
