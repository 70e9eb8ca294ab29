//! ℓ1 minimisation as a decoder.

use rug::Integer;

use crate::decode::request::{Proposals, Request};
use crate::error::Result;
use crate::relaxation::options::Stop;
use crate::relaxation::problem::Problem;
use crate::relaxation::solve;

pub fn propose(&Request { word, l1, workspace, test, .. }: &Request) -> Result<Proposals> {
    let is_trusted =
        |message: &[Integer]| test.is_wholly_trusted(&message.iter().cloned().map(Some).collect()).unwrap_or(false);
    let solved = solve(Problem::new(word, l1)?, l1, workspace, (l1.stop == Stop::Message).then_some(&is_trusted))?;
    Ok(Proposals { candidates: vec![solved.candidate], relaxation: Some(solved.relaxation), polynomial: None })
}
