//! The table of decoders. The command line, plans and reports all take their names from it.

mod exact;
mod l1;

use super::request::{Proposals, Request};
use crate::error::Result;

macro_rules! decoders {
    ($($variant:ident: $name:literal, $propose:path, $about:literal;)*) => {
        /// One decoder.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum Decoder {
            $(#[doc = $about] #[serde(rename = $name)] $variant,)*
        }

        impl Decoder {
            /// Each decoder, with a line about it.
            pub(crate) const ALL: &[(Self, &str)] = &[$((Self::$variant, $about)),*];

            /// The name that `--decoder` takes.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(super) fn propose(self, request: &Request) -> Result<Proposals> {
                match self { $(Self::$variant => $propose(request),)* }
            }
        }
    };
}

decoders! {
    L1: "l1", l1::propose, "l1 minimisation, with the minimiser rounded to integers";
    Window: "window", exact::window, "The exact window decoder";
    Polynomial: "polynomial", exact::polynomial, "The paper's exact decoder, for binomials and q-binomials";
    RoundedWindow: "rounded-window", exact::rounded_window, "The window decoder on the rounded symbols, with no exact image";
}
