//! A decoder that is about to run, ours or a user's.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::decoders::Decoder;
use super::request::{Decode, Proposals, Request};
use crate::code::trust::require_symbols_in_range;
use crate::error::{Result, quoted, refuse, require_name};

/// `--decoder` takes these for several of ours at once.
pub const BOTH: &str = "both";
pub const ALL: &str = "all";

#[derive(Clone)]
pub struct Method {
    /// Which of ours it is, if any.
    pub kind: Decoder,
    decoder: Arc<dyn Decode>,
}

impl From<Decoder> for Method {
    fn from(kind: Decoder) -> Self {
        Self { kind, decoder: Arc::new(kind) }
    }
}

impl Method {
    pub fn new(decoder: Arc<dyn Decode>) -> Self {
        let kind = (&*decoder as &dyn Any).downcast_ref().copied().unwrap_or(Decoder::Custom);
        Self { kind, decoder }
    }

    pub fn name(&self) -> &str {
        self.decoder.name()
    }

    pub fn is_users(&self) -> bool {
        self.kind == Decoder::Custom
    }

    pub fn revision(&self) -> u32 {
        self.decoder.revision()
    }

    pub fn fingerprint(&self) -> Option<String> {
        self.decoder.fingerprint()
    }

    /// At least one candidate, each of the word's length.
    pub(super) fn proposals(&self, request: &Request) -> Result<Proposals> {
        let (proposals, n) = (self.decoder.propose(request)?, request.word.len());
        if proposals.candidates.is_empty() {
            refuse!("the decoder {} proposed no message", quoted(self.name()));
        }
        if let Some(length) = proposals.candidates.iter().map(Vec::len).find(|&length| length != n) {
            refuse!("the decoder {} gave {length} symbols for a word of {n} positions", quoted(self.name()));
        }
        proposals.candidates.iter().try_for_each(|candidate| require_symbols_in_range(candidate))?;
        Ok(proposals)
    }
}

/// Users' decoders. In a list of [`Decoder`]s, the `k`-th `Custom` stands for the `k`-th of these.
#[derive(Clone, Default)]
pub struct CustomDecoders(Vec<Method>);

impl CustomDecoders {
    /// Keeps the decoder if it is a user's, and returns what stands for it in the list.
    pub fn add(&mut self, decoder: Arc<dyn Decode>) -> Decoder {
        let method = Method::new(decoder);
        let kind = method.kind;
        self.0.extend((kind == Decoder::Custom).then_some(method));
        kind
    }

    pub fn resolve(&self, list: &[Decoder]) -> Result<Vec<Method>> {
        require_names(&self.0)?;
        let mut custom = self.0.iter().cloned();
        let method = |&kind: &Decoder| match kind {
            Decoder::Custom => match custom.next() {
                Some(method) => Ok(method),
                None => refuse!("`Decoder::Custom` names no decoder by itself; add yours by `with_decoder`"),
            },
            ours => Ok(ours.into()),
        };
        list.iter().map(method).collect()
    }
}

pub fn require_names(methods: &[Method]) -> Result<()> {
    for (k, method) in methods.iter().enumerate().filter(|(_, method)| method.kind == Decoder::Custom) {
        let ours = Decoder::all().map(|(ours, _)| ours.name()).chain([BOTH, ALL]);
        require_name("decoder", method.name(), ours, methods[..k].iter().map(Method::name))?;
    }
    Ok(())
}

impl fmt::Debug for CustomDecoders {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.0.iter().map(Method::name)).finish()
    }
}

impl PartialEq for CustomDecoders {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().map(Method::name).eq(other.0.iter().map(Method::name))
    }
}

// The settings that hold the list promise both, and the library never changes a decoder.
impl UnwindSafe for CustomDecoders {}
impl RefUnwindSafe for CustomDecoders {}
