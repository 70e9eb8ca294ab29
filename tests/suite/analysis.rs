use nalgebra::DMatrix;
use num_complex::Complex64;
use serde_json::json;
use treecode::{Code, Isometry, MatrixForm, RipEstimate, RipMethod, RipOptions, Supports};

use crate::support::*;

const CLASSES: [(&str, Supports); 3] = [("online", Supports::Online), ("head", Supports::Head), ("any", Supports::Any)];

/// The witness is evaluated again, by the singular values of the matrix's own columns.
fn estimate(code: &Code, size: usize, supports: Supports, method: RipMethod, trials: Option<usize>) -> RipEstimate {
    let mut options = RipOptions::default();
    (options.supports, options.method, options.trials) = (supports, method, trials);
    let found = Isometry::new(code).unwrap().estimate(size, &options).unwrap();
    if code.family().name() != "gaussian" {
        let (system, witness) = (code.matrix(MatrixForm::System).unwrap(), &found.worst.witness);
        let columns: Vec<_> = witness
            .z
            .iter()
            .copied()
            .chain(witness.a.iter().map(|j| code.length() + j))
            .map(|k| system.column(k).normalize())
            .collect();
        let singular = DMatrix::<Complex64>::from_columns(&columns).singular_values();
        let delta = (singular.max().powi(2) - 1.0).max(1.0 - singular.min().powi(2));
        assert!(columns.len() == size && (delta - found.lower_bound).abs() < 1e-9, "{code} {found:?}");
    }
    found
}

#[test]
fn constants_match_numpy_and_lie_in_every_interval() {
    for case in cases("isometry.json") {
        let (code, size, delta) = (code_of(&case, 10), count(&case["size"]), case["delta"].as_f64().unwrap());
        let supports = CLASSES.into_iter().find(|class| case["supports"] == class.0).unwrap().1;
        for (method, trials) in
            [(RipMethod::Exhaustive, None), (RipMethod::Search, None), (RipMethod::Sample, Some(50))]
        {
            let found = estimate(&code, size, supports, method, trials);
            assert!(found.lower_bound <= delta + 1e-9 && delta <= found.upper_bound + 1e-9, "{case} {found:?}");
            assert_eq!(found.exact, method == RipMethod::Exhaustive);
            assert!(!found.exact || found.upper_bound - found.lower_bound < 1e-10);
        }
    }
}

#[test]
fn search_is_within_three_percent_of_enumeration() {
    for name in PAPER_FAMILIES.into_iter().chain(["gaussian"]) {
        for (n, size, (_, supports)) in
            [(9, 4), (12, 3), (14, 3), (14, 4)].into_iter().flat_map(|(n, size)| CLASSES.map(|class| (n, size, class)))
        {
            let [truth, found] = [RipMethod::Exhaustive, RipMethod::Search]
                .map(|method| estimate(&code(name, n), size, supports, method, None).lower_bound);
            assert!(found >= 0.97 * truth, "{name} {n} {size} {supports:?}");
        }
    }
}

#[test]
fn search_beats_a_hundred_thousand_samples() {
    let code = code("sunflower", 256);
    let sampled = estimate(&code, 12, Supports::Online, RipMethod::Sample, Some(100_000));
    assert!(estimate(&code, 12, Supports::Online, RipMethod::Search, None).lower_bound > sampled.lower_bound);
}

#[test]
fn rip_neither_overflows_nor_reports_noise_nor_enumerates_forever() {
    let shell = Shell::new();
    let report =
        shell.json("treecode rip --family newton -n 1200 --columns a0,a1,a2,a3,a4,a5,a6,a7,a8,a9,a10,a11,a12,a13");
    assert!(
        report["lambda_min"].is_null()
            && (1.0..14.0).contains(&report["lambda_max"].as_f64().unwrap())
            && report["exact"] == false
    );
    // 200 choose 8.
    shell.refuses("treecode rip --family newton -n 100 --size 8 --supports any --method exhaustive", "55098996177225");
}

#[test]
fn distance_is_full_where_proved_and_short_where_a_minor_vanishes() {
    for name in PAPER_FAMILIES {
        let found = treecode::distance(&code(name, 7)).unwrap();
        let minor = &found.smallest_minor;
        let determinant = code(name, 7)
            .matrix(MatrixForm::Forward)
            .unwrap()
            .select_rows(&minor.rows)
            .select_columns(&minor.columns)
            .determinant();
        assert!(
            (determinant.norm() / minor.modulus.to_f64() - 1.0).abs() < 1e-6 && minor.modulus <= 1.000_001,
            "{name}"
        );
        assert_eq!((found.entries, found.relative), (8, (4, 7).into()), "{name}");
    }
    // At q = −1 the entry [2, 1] is 1 + q = 0.
    let periodic = treecode::distance(&code("q=-1", 4)).unwrap();
    assert!(periodic.smallest_minor.modulus == 0 && periodic.entries < 5);
    let kept = |bits| {
        Shell::new().json(&format!("treecode distance --family sunflower -n 9 --bits {bits}"))["rounded"]["all_minors_nonzero"].clone()
    };
    assert_eq!((kept(0), kept(30)), (json!(false), json!(true)));
}

#[test]
fn an_entry_equal_to_the_standard_prime_is_no_vanishing_minor() {
    let word = text_of(&sent(&code("sunflower", 2), &mut rng(1), 1).1);
    let prime = word.lines().find_map(|line| line.strip_prefix("# modulus: ")).unwrap();
    let report = Shell::new().write("b.csv", format!("1,0\n{prime},1\n")).json("treecode distance --matrix b.csv");
    assert_eq!((&report["all_minors_nonzero"], &report["distance"]), (&json!(true), &json!(3)));
}

/// Two columns of length 1 with the inner product `c` have the eigenvalues `1 ± |c|`. In `[A | −I]`, that of `z_i` and
/// `a_j` is an entry of `A` over the length of its column, and `harmonic`'s entries have known sizes.
#[test]
fn columns_of_a_long_code_are_taken_on_demand() {
    let shell = Shell::new();
    let sizes = code("harmonic", 2).matrix(MatrixForm::Inverse).unwrap().map(|entry| entry.norm());
    let report = shell.json("treecode rip --family harmonic -n 30000 --system message --columns z29998,a29999");
    assert!((report["lambda_max"].as_f64().unwrap() - 1.0 - sizes[(1, 0)] / sizes.column(0).norm()).abs() < 1e-9);
}

#[test]
fn several_lengths_give_what_each_gives_alone() {
    let shell = Shell::new();
    let rows = |lengths: &str| {
        shell.json(&format!("treecode rip --family sunflower -n {lengths} --size 4 --trials 200 --seed 3"))["rows"]
            .clone()
    };
    assert_eq!(rows("40,3000"), json!([rows("40")[0], rows("3000")[0]]));
    shell.ok(
        "treecode rip --family sunflower -n 32,64 --size 2,4 --trials 50 -o constants.svg && test -s constants.svg",
    );
}
