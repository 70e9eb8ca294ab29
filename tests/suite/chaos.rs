//! The chaos family, and users' kernels and nodes.

use nalgebra::DMatrix;
use num_complex::Complex64;
use serde_json::json;
use treecode::{Amount, Channel, Code, DecodeOptions, Decoder, Family, MatrixForm, ReadOptions, Source, Trials};

use crate::support::*;

fn chaos(gain: &str, n: usize) -> Code {
    Code::new(Family::named("chaos", &[("gain", gain)]).unwrap(), n).unwrap()
}

/// The defining recurrence, term by term in doubles.
fn kernel(gain: f64, n: usize) -> Vec<Complex64> {
    let theta = (rug::Float::with_val(200, 5).sqrt() - 1u32) / 2u32;
    let turns = |k: usize| (theta.clone() * k.pow(3) as u64).fract().to_f64();
    let term =
        |k: usize| Complex64::from_polar(gain * 16.0 / (256 * k).isqrt() as f64, std::f64::consts::TAU * turns(k));
    let (terms, mut kernel) = ((1..n).map(term).collect::<Vec<_>>(), vec![Complex64::from(1.0)]);
    for m in 1..n {
        kernel.push((1..=m).map(|k| terms[k - 1] * kernel[m - k] * k as f64).sum::<Complex64>() / m as f64);
    }
    kernel
}

#[test]
fn entries_follow_the_definition_and_the_two_matrices_are_inverse() {
    let first = chaos("1", 4).matrix(MatrixForm::Inverse).unwrap();
    // From numpy.
    for (m, re, im) in [(1, -0.73736888, -0.67549029), (2, 0.72685562, 0.24860288), (3, -0.79962177, -0.95641316)] {
        assert!((first[(m, 0)] - Complex64::new(re, im)).norm() < 1e-8);
    }
    for (text, gain) in [("1/2", 0.5), ("1", 1.0), ("1.5", 1.5)] {
        let [inverse, forward] =
            [MatrixForm::Inverse, MatrixForm::Forward].map(|form| chaos(text, 130).matrix(form).unwrap());
        let kernel = kernel(gain, 130);
        let expected = DMatrix::from_fn(130, 130, |i, j| i.checked_sub(j).map_or(0.0.into(), |m| kernel[m]));
        assert!((&inverse - expected).norm() < 1e-9 && (inverse * forward - DMatrix::identity(130, 130)).norm() < 1e-9);
    }
}

#[test]
fn no_admissible_minor_vanishes() {
    let found = treecode::distance(&chaos("1", 10)).unwrap();
    assert!(found.entries == 11 && found.smallest_minor.modulus > 0);
}

#[test]
fn l1_gets_the_first_half_through_a_fifth_of_errors() {
    let mut options = DecodeOptions::default();
    options.decoders = vec![Decoder::L1];
    let tally =
        Trials::new(&chaos("1", 256), Channel::new(Amount::Rate(0.2)), 0).compare(&options, 100, || {}).unwrap()[0];
    assert!(tally.first_half >= 95, "{tally:?}");
}

#[test]
fn a_word_records_its_gain_and_the_exact_decoder_reads_its_image() {
    let shell = Shell::new();
    shell.ok("seq 900 | treecode encode --family chaos --gain 1.5 - | treecode corrupt - --at 3,4,500 -o word");
    let report = shell.json("treecode decode word --gain 3/2 --decoder window");
    assert_eq!((&report["z_errors"], &report["trusted_prefix"]), (&json!([3, 4, 500]), &json!(900)));
    for (flags, cause) in [("--gain 0", "other than 0"), ("--gain 1+2i", "real"), ("--gain 1e9", "would fit")] {
        shell.refuses(&format!("treecode matrix --family chaos -n 4 {flags}"), cause);
    }
    shell.refuses("treecode decode word --gain 1", "contradicts");
}

#[test]
fn the_kernel_from_a_file_gives_the_familys_optimum_by_the_same_solver() {
    let shell = Shell::new();
    shell.ok("treecode matrix --family chaos -n 200 --inverse --digits 30 | cut -d, -f1 > kernel");
    let runs = ["--family chaos", "--toeplitz kernel"].map(|code| {
        shell.ok(&format!("seq 200 | treecode encode {code} - | treecode corrupt - --rate 0.1 --pattern head -o word"));
        shell.json("treecode decode word --decoder l1 --stop optimum")["runs"][0].clone()
    });
    assert!((number(&runs[0]["objective"]) - number(&runs[1]["objective"])).abs() < 2e-3);
    assert!(runs.iter().all(|run| run["status"] == "optimal" && run["solver"] == "splitting"), "{runs:?}");
    assert_eq!((&runs[0]["basis"], &runs[1]["basis"]), (&json!("numerical"), &json!("unproved")));
    shell.refuses("seq 200 > other; treecode decode word --toeplitz other", "contradicts");
}

#[test]
fn nodes_give_the_product_form() {
    let shell = Shell::new();
    shell.ok("seq 0 11 > counting; printf '%s\\n' 1 2 4 8 16 32 64 128 > powers");
    assert_eq!(shell.ok("treecode matrix --nodes counting"), shell.ok("treecode matrix --family newton -n 12"));
    assert_eq!(shell.ok("treecode matrix --nodes powers"), shell.ok("treecode matrix --family q-binomial --q 2 -n 8"));
    let report = shell.json("seq 8 | treecode encode --nodes powers - | treecode corrupt - --at 1 | treecode decode -");
    assert_eq!((&report["message"][1], &report["z_errors"]), (&json!("2"), &json!([1])));
    for (script, cause) in [
        ("echo 5,7,5 | treecode matrix --nodes -", "0 and 2"),
        ("echo 0,7,5 | treecode matrix --toeplitz -", "singular"),
        ("treecode matrix --nodes powers -n 9", "fewer than"),
        ("treecode matrix --nodes powers --family newton", "choose one"),
        ("printf '0,5\\n1,6\\n2,7\\n' | treecode matrix --decimal point --nodes -", "re,im"),
        ("printf 're,im\\n,0\\n5,1\\n' | treecode matrix --toeplitz -", "line 2"),
        ("treecode matrix --toeplitz powers -o powers", "--force"),
    ] {
        shell.refuses(script, cause);
    }
}

#[test]
fn a_vector_reads_alike_in_every_shape() {
    for text in [
        "5\n2-3j\n4i\n",
        "5,2-3j,4j",
        "[5, (2-3j), 4j]",
        " (5.0e+00+0.0e+00j)\n (2.0e+00-3.0e+00j)\n (0.0e+00+4.0e+00j)\n",
        "(5,0)\n(2,-3)\n(0,4)\n",
        "5 0\n2 -3\n0 4\n",
        "im,re\n0,5\n-3,2\n4,0\n",
        ",value\n0,5\n1,2-3j\n2,4j\n",
        "%%MatrixMarket matrix array complex general\n3 1\n5 0\n2 -3\n0 4\n",
    ] {
        let read = Source::new("vector", text).vector(&ReadOptions::default()).map(|loaded| loaded.value);
        assert_eq!(read.unwrap(), [complex(5, 0), complex(2, -3), complex(0, 4)], "{text}");
    }
}
