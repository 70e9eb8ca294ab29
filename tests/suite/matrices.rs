use nalgebra::DMatrix;
use rug::Float;
use treecode::{MatrixForm, StreamEncoder};

use crate::support::*;

#[test]
fn entries_match_flint_to_forty_digits() {
    for case in cases("matrices.json") {
        let code = code_of(&case, count(&case["n"]));
        for (form, key) in [(MatrixForm::Forward, "B"), (MatrixForm::Inverse, "inverse")] {
            let entry = &code.matrix_to_digits(form, 45).unwrap()[count(&case["i"])][count(&case["j"])];
            for (found, expected) in [(&entry.re, number(&case[key][0])), (&entry.im, number(&case[key][1]))] {
                assert!(Float::with_val(1000, found - &expected).abs() <= expected.abs() * 1e-39, "{case}");
            }
        }
    }
}

#[test]
fn q_binomials_match_known_values() {
    let rows = |q, n| code(q, n).matrix_to_digits(MatrixForm::Forward, 30).unwrap();
    // OEIS A022166.
    assert_eq!(rows("q=2", 7)[6], [1, 63, 651, 1395, 651, 63, 1].map(|entry| complex(entry, 0)));
    assert_eq!(rows("q=1i", 11)[10][4], complex(2, 0));
}

#[test]
fn the_three_forms_fit_together() {
    for name in PAPER_FAMILIES.into_iter().chain(["gaussian", "chaos"]) {
        let [forward, inverse, system] = [MatrixForm::Forward, MatrixForm::Inverse, MatrixForm::System]
            .map(|form| code(name, 10).matrix(form).unwrap());
        let identity = DMatrix::identity(10, 10);
        assert!((&forward * &inverse - &identity).norm() < 1e-13 * forward.norm() * inverse.norm(), "{name}");
        assert_eq!((system.columns(0, 10).into_owned(), system.columns(10, 10).into_owned()), (identity, -forward));
    }
}

#[test]
fn encoding_solves_z_equals_b_a_and_is_online() {
    for name in PAPER_FAMILIES.into_iter().chain(["gaussian", "chaos"]) {
        let code = code(name, 14);
        let (message, word) = sent(&code, &mut rng(1), 90);
        for (row, z) in code.matrix_to_digits(MatrixForm::Forward, 70).unwrap().iter().zip(&message) {
            let terms = row.iter().zip(word.pairs()).map(|(b, pair)| (b, pair.a.as_ref().unwrap()));
            let sum: rug::Rational = terms.map(|(b, a)| b.re.clone() * &a.re - b.im.clone() * &a.im).sum();
            assert!((sum - z).abs() < 1e-12, "{name}");
        }
        let mut encoder = StreamEncoder::new(code.family(), Some(code.length()), 64).unwrap();
        let pairs: Vec<_> = message.iter().map(|symbol| encoder.push(symbol.clone()).unwrap().pair).collect();
        assert_eq!(pairs, word.pairs(), "{name}");
        assert!(encoder.push(0.into()).is_err());
    }
}
