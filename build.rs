//! Says that MPFR cannot be built under a path with a space, which the failure of its own build does not.
//!
//! The check is made while this file compiles, since Cargo runs it only after MPFR has been built.

const fn has_space(path: &str) -> bool {
    let (bytes, mut k) = (path.as_bytes(), 0);
    while k < bytes.len() && bytes[k] != b' ' {
        k += 1;
    }
    k < bytes.len()
}

const BUILD_FOLDER: &str = match (option_env!("CARGO_BUILD_BUILD_DIR"), option_env!("CARGO_TARGET_DIR")) {
    (Some(folder), _) | (None, Some(folder)) => folder,
    (None, None) => env!("CARGO_MANIFEST_DIR"),
};

const _: () = assert!(
    option_env!("CARGO_PRIMARY_PACKAGE").is_none() || !has_space(BUILD_FOLDER),
    "MPFR cannot be built under a path with a space. Run `make`, or set CARGO_TARGET_DIR to a folder without one."
);

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
