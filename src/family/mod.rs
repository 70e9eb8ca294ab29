//! The matrices: their entries at any precision, exact images and fast products.

mod base;
pub mod cache;
pub mod circulant;
mod code;
mod condensation;
mod construction;
mod custom;
pub mod differences;
mod digits;
mod forms;
pub mod growing;
pub mod hidden_changes;
mod image;
mod kind;
pub mod kinds;
mod least_changes;
mod machine;
mod naming;
pub mod online;
mod parameters;
mod product;
mod reach;
mod recurrence;
mod sizes;
mod tables;
pub mod triangular;
mod wide_table;

pub use self::code::Code;
pub use self::construction::Shape;
pub use self::custom::CustomMatrix;
pub use self::digits::MatrixForm;
pub use self::forms::{Image, Sizes, ToeplitzDoubles};
pub use self::naming::Family;
pub use self::parameters::Parameters;
pub use self::triangular::Side;
