//! The algebraic methods as decoders.

use crate::algebraic::{decode_polynomial, decode_rounded, decode_window};
use crate::decode::request::{Proposals, Request};
use crate::error::Result;

pub fn window(request: &Request) -> Result<Proposals> {
    Ok(Proposals {
        candidates: decode_window(request.word, request.budget, request.test, &request.l1.progress)?,
        ..Proposals::default()
    })
}

pub fn polynomial(request: &Request) -> Result<Proposals> {
    let (candidates, report) = decode_polynomial(request.word, request.polynomial, request.test)?;
    Ok(Proposals { candidates, polynomial: Some(report), relaxation: None })
}

pub fn rounded_window(request: &Request) -> Result<Proposals> {
    Ok(Proposals { candidates: vec![decode_rounded(request.word, request.budget)?], ..Proposals::default() })
}
