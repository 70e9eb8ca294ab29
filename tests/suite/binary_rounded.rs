use rand::Rng;
use rug::Integer;
use treecode::{Amount, Basis, BinaryEncoder, BinaryWord, Channel, Code, Decoder, Family, Ladder, Rational, Source};

use crate::support::*;

const FAMILIES: [&str; 5] = ["cyclotomic", "sunflower", "weyl", "weyl-path", "chaos"];

fn ladder(family: &str, bits: u32, n: usize) -> Ladder {
    Ladder::for_family(&Family::named(family, &[]).unwrap(), bits, n).unwrap()
}

fn streamed(ladder: &Ladder, bits: &[bool]) -> Vec<Option<u128>> {
    let mut encoder = BinaryEncoder::new(ladder);
    bits.iter().map(|&bit| encoder.push(bit).ok()).collect()
}

#[test]
fn no_symbol_depends_on_a_later_bit() {
    for (family, n) in FAMILIES.map(|family| (family, 3000)).into_iter().chain([("weyl-path", 20_000)]) {
        let (ladder, bits) = (ladder(family, 8, n), random_bits(1, n));
        let word = BinaryWord::encode(&ladder, &bits).unwrap();
        // The streaming encoder has not seen the later bits.
        assert!(word.symbols() == streamed(&ladder, &bits), "{family}");
        for split in [0, 31, 32, 64, 1000, rng(2).random_range(0..n), n - 1] {
            let other: Vec<bool> = (0..n).map(|k| bits[k] ^ (k >= split)).collect();
            let other = BinaryWord::encode(&ladder, &other).unwrap();
            assert_eq!((0..n).find(|&k| word.symbols()[k] != other.symbols()[k]), Some(split), "{family}");
        }
    }
}

#[test]
fn each_family_returns_a_file_through_random_errors_and_a_burst() {
    for family in FAMILIES {
        let bits = random_bits(3, 8192);
        let sent = BinaryWord::encode(&ladder(family, 16, 8192), &bits).unwrap();
        for amount in [Amount::Rate(0.1), Amount::At((1500..1910).collect())] {
            let mut word = sent.clone();
            word.corrupt(&Channel::new(amount), 1).unwrap();
            let found = word.decode(Decoder::L1).unwrap();
            assert!(found.bits == bits && found.basis == Basis::Unproved, "{family}");
        }
    }
}

#[test]
fn forged_blocks_pass_the_block_code_and_fall_to_the_inner_one() {
    let bits = random_bits(4, 4096);
    for (family, decoder) in [("sunflower", Decoder::L1), ("chaos", Decoder::L1), ("sunflower", Decoder::Window)] {
        let sent = BinaryWord::encode(&ladder(family, 40, 4096), &bits).unwrap();
        let mut word = sent.clone();
        let replaced = word.forge(&Channel::new(Amount::At(vec![700, 1400, 1401])), 1).unwrap();
        assert_eq!(replaced, (672..704).chain(1376..1408).collect::<Vec<_>>());
        assert!((0..4096).all(|k| (word.symbols()[k] != sent.symbols()[k]) == replaced.contains(&k)));
        assert!(word.decode(decoder.clone()).unwrap().bits == bits, "{family} {decoder:?}");
    }
}

#[test]
fn a_well_conditioned_family_takes_one_level() {
    for family in ["sunflower", "chaos"] {
        let ladder = ladder(family, 16, 1 << 16);
        assert!(ladder.levels().len() == 1 && ladder.bits_per_symbol() <= 45 && !ladder.is_distance_proved());
    }
}

/// Each integer of the worst input is all ones or zero, by the sign of its entry in one row.
#[test]
fn the_largest_coefficients_fit_their_blocks() {
    for family in ["sunflower", "chaos"] {
        let ladder = ladder(family, 8, 2048);
        let code = Code::new(Family::named(family, &[]).unwrap(), 64).unwrap();
        let inverse = code.matrix(treecode::MatrixForm::Inverse).unwrap();
        for row in [20, 33, 54] {
            let bits: Vec<bool> = (0..2048).map(|k| inverse[(row, k / 32)].re > 0.0).collect();
            let mut word = BinaryWord::encode(&ladder, &bits).unwrap();
            word.corrupt(&Channel::new(Amount::At((32 * (row - 3)..32 * row).collect())), 1).unwrap();
            assert!(word.decode(Decoder::L1).unwrap().bits == bits, "{family}, row {row}");
        }
    }
}

#[test]
fn a_close_pair_is_as_close_as_it_says() {
    for (ladder, flags, refutes) in [
        (ladder("sunflower", 4, 8192), "--family sunflower --bits 4", true),
        (Ladder::for_length(1024).unwrap(), "", false),
    ] {
        let pair = Shell::new().json(&format!("treecode binary distance -n {} {flags}", ladder.length()));
        let [split, lag] = ["split", "lag"].map(|key| count(&pair[key]));
        let input = |which: usize| {
            Vec::from_iter((0..ladder.length()).map(|k| pair["ones"][which].as_array().unwrap().contains(&k.into())))
        };
        let [first, second] = [0, 1].map(|which| streamed(&ladder, &input(which)));
        let differing: Vec<usize> = (0..split + lag).filter(|&k| first[k] != second[k]).collect();
        assert_eq!((differing[0], differing.len()), (split, count(&pair["differing"])));
        assert_eq!(Rational::from((Integer::from(differing.len()), lag)) < ladder.distance(), refutes);
    }
}

#[test]
fn version_two_keeps_opening_and_claims_no_proof() {
    let shell = Shell::new();
    shell.write("text", "Trees remember.\nSo do their roots.\n");
    shell.ok("treecode binary encode text --family chaos --gain 3/4 --bits 12 | cmp - $FIXTURES/binary-v2.hex");
    shell.ok("treecode binary encode $FIXTURES/plan-v1.toml > a; treecode binary encode $FIXTURES/plan-v1.toml --family newton | cmp - a");
    let script = "treecode corrupt $FIXTURES/binary-v2.hex --at 3,40,41 | treecode binary decode -";
    let (finished, report) = (shell.sh(script), shell.json(script));
    assert_eq!(finished.out, shell.read("text"));
    assert!(finished.err.contains("only measured") && !finished.err.contains("(proved)"));
    assert_eq!([&report["basis"], &report["decoder"], &report["family"]], ["unproved", "l1", "chaos"]);
    let facts = shell.json("treecode binary encode text --family weyl");
    assert!(facts["distance"].is_null() && facts["distance_proved"] == false);

    let text = std::fs::read_to_string(fixture("binary-v2.hex")).unwrap();
    assert!(text.contains("treecode-binary 2") && text.contains("# distance: not proved"));
    let read = |text: String| Source::new("word", text).binary_word().unwrap().value;
    for saved in [text.to_uppercase(), format!("\u{feff}{}", text.replace('\n', " \r\n\r\n"))] {
        assert_eq!(read(saved), read(text.clone()));
    }
}

#[test]
fn what_cannot_work_is_refused_with_what_would() {
    let shell = Shell::new();
    shell.write("text", [7; 1024]);
    for (script, cause) in [
        ("treecode binary encode text --family sunflower --bits 1", "--bits 3 or more"),
        ("treecode binary encode text --family sunflower --bits 400", "would fit"),
        ("treecode binary encode text --bits 8", "give --family"),
        ("treecode binary decode $FIXTURES/binary-v2.hex --decoder polynomial", "l1 or rounded-window or log-sum"),
        ("treecode binary decode $FIXTURES/binary-v1.hex --decoder l1", "exact decoder"),
        ("grep -v family $FIXTURES/binary-v2.hex | treecode binary decode -", "`# family:`"),
        ("treecode corrupt $FIXTURES/word-v1-newton.csv --errors 1 --forge", "binary"),
    ] {
        shell.refuses(script, cause);
    }
    let advice = shell.sh("treecode binary encode text --family sunflower --bits 400").err;
    let bits = advice.split("--bits ").last().unwrap().split(' ').next().unwrap();
    shell.ok(&format!("treecode binary encode text --family sunflower --bits {bits}"));
}

#[test]
fn a_plan_sweeps_families_bits_and_forgeries() {
    let code = "n = 2048\nfamily = ['sunflower', 'chaos']\nbits = 8\n";
    let plan = format!(
        "[[binary]]\n{code}forge = true\npattern = 'head'\nrate = [0.03, 0.5]\ntrials = 3\n[[binary-distance]]\n{code}"
    );
    let report = Shell::new().write("plan.toml", plan).json("treecode run plan.toml --out results");
    assert_eq!([0, 1, 2, 3].map(|row| count(&report["binary"][row]["first_half"])), [3, 0, 3, 0]);
    assert_eq!((count(&report["binary"][0]["bits-per-symbol"]), &report["binary"][0]["decoder"]), (37, &"l1".into()));
    assert_eq!([0, 1].map(|row| report["binary_distance"][row]["distance_proved"] == false), [true; 2]);
}
