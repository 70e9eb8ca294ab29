use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treecode::{Amount, Channel, Family, Integer, ReadOptions, Source, Word};

use crate::support::*;

fn read(bytes: impl Into<Vec<u8>>, family: Option<&Family>) -> treecode::Result<Word> {
    Source::new("word", bytes).word(family, &ReadOptions::default()).map(|loaded| loaded.value)
}

#[test]
fn a_word_reads_alike_however_it_was_saved() {
    let word = sent(&code("sunflower", 9), &mut rng(1), 8).1;
    let clean = text_of(&word);
    let (header, table) = clean.split_at(clean.find("i,z").unwrap());
    let cells = |edit: &dyn Fn(usize, Vec<&str>) -> String| {
        header.to_string()
            + &table.lines().enumerate().map(|(k, line)| edit(k, line.split(',').collect()) + "\n").collect::<String>()
    };
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\n,,,,\n\n"),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t"),
        clean.replace(',', "   "),
        clean.replace(',', ", "),
        clean.replace(",-", ",−"),
        clean.replace("i,z,a_re,a_im,a_mod\n", ""),
        clean.replace("i,z,a_re,a_im", "Run 5, second try\n,Z,A_Re,A_IM"),
        cells(&|_, cells| cells.into_iter().rev().collect::<Vec<_>>().join(",")),
        cells(&|_, cells| format!("\"{}\"", cells.join("\",\""))),
        cells(&|k, cells| {
            if k == 0 { cells.join(",") } else { format!("{k},{}.000e+00,{}", cells[1], cells[2..].join(",")) }
        }),
    ];
    let legacy = [b"Mot re\xe7u\n", clean.as_bytes()].concat();
    for bytes in texts.map(String::into_bytes).into_iter().chain([
        legacy,
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
    ]) {
        assert_eq!(
            read(bytes.clone(), None).map_err(|error| error.to_string()),
            Ok(word.clone()),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    for bytes in
        [utf16(u16::to_le_bytes, ""), clean.replace("\n0,", "\n\x1b[0m0,").into(), (clean.clone() + "\x1a").into()]
    {
        assert!(read(bytes, None).unwrap_err().to_string().contains("control character"));
    }
}

#[test]
fn complex_cells_and_erasures_in_every_spelling() {
    let family = Family::named("sunflower", &[]).unwrap();
    for (cell, delimiter) in ["1-2j", "(1-2j)", "(1+-2j)", "1-2i", "1 - 2im", "1 - 2*I", "(1,-2)"]
        .into_iter()
        .flat_map(|cell| [",", ";", " "].map(|delimiter| (cell, delimiter)))
    {
        let word = read(format!("7{delimiter}{cell}\n8{delimiter}{cell}\n"), Some(&family)).unwrap();
        assert_eq!(word.pairs()[1].a, Some(complex(1, -2)), "{cell} with {delimiter:?}");
    }
    let word = read("i,z,a\n0,?,1\n1,NaN,\n,,\n2,,(nan+0.000e+00j)\n3,4,5", Some(&family)).unwrap();
    assert_eq!(
        word.pairs().iter().map(|pair| (pair.z.is_some(), pair.a.is_some())).collect::<Vec<_>>(),
        [(false, true), (false, false), (false, false), (true, true)]
    );
}

#[test]
fn a_message_reads_alike_in_every_shape() {
    let shapes = [
        "5\n-7\n1000\n",
        "5,-7,1000",
        "5 -7 1000",
        "3-element Vector{Int64}:\n    5\n   -7\n 1000\n",
        "[[5], [-7], [1000]]",
        "5;-7;1000",
        "[5, -7,\n 1000]",
        "z = [5; -7; 1000];",
        "(5, -7, 1000)",
        "array([5., -7., 1e3])",
        "# A000000\n3 5\n4 -7\n5 1000\n",
        ",z\n0,5\n1,-7\n2,1000.0",
    ];
    for text in shapes {
        assert_eq!(
            Source::new("message", text).message(&ReadOptions::default()).unwrap().value,
            [5, -7, 1000].map(Integer::from),
            "{text}"
        );
    }
}

#[test]
fn a_spreadsheets_errors_and_bracketed_negatives_are_never_misread() {
    for (text, cause) in [
        ("5\n#DIV/0!\n7", "line 2"),
        ("#VALUE!\n5\n7", "line 1"),
        ("5\n(7)\n1", "minus"),
        ("[[1 2]\n [3 4]]", "flat"),
        ("(5)\n7\n(1)", "minus"),
    ] {
        let error = Source::new("message", text).message(&ReadOptions::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let word = read("#N/A,1\n2,1\n#N/A,0", Some(&Family::Newton)).unwrap();
    assert_eq!(word.pairs().iter().map(|pair| pair.z.is_some()).collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn a_missing_row_never_shifts_a_word_silently() {
    let (newton, options) = (Some(&Family::Newton), ReadOptions::default());
    let notes = |text: &str| Source::new("word", text).word(newton, &options).unwrap().notes.concat();
    assert!(read(",z,a\n0,1,1\n1,2,1\n3,4,0", newton).unwrap_err().to_string().contains("line 4"));
    assert_eq!(read(",z,a\n1,2,1\n0,1,1", newton).unwrap(), read("z,a\n1,1\n2,1", newton).unwrap());
    assert!(notes("z,a\n,\n2,1\n3,0").contains("line 2") && notes("z,a\n# remark\n2,1\n3,0\n\n").is_empty());
    assert!(read("# format: treecode-word 1\ni,z,a\n1,5,1\n2,3,0", newton).unwrap_err().to_string().contains("row 0"));
}

#[test]
fn a_word_of_doubles_is_trusted_only_as_far_as_its_digits_can_tell() {
    let as_doubles = |word: &Word, header: &str| {
        let row = |pair: &treecode::Pair| {
            let a = pair.a.as_ref().unwrap();
            format!("{},{:e},{:e}\n", pair.z.as_ref().unwrap(), a.re.to_f64(), a.im.to_f64())
        };
        read(
            format!("{header}z,a_re,a_im\n{}", word.pairs().iter().map(row).collect::<String>()),
            Some(word.code().family()),
        )
        .unwrap()
    };
    for (name, n, bits, least) in [("cyclotomic", 40, 8, 30), ("weyl", 64, 8, 20), ("sunflower", 40, 32, 37)] {
        let (message, clean) = sent(&code(name, n), &mut rng(2), bits);
        for (wrong, header) in (n - 12..n).flat_map(|wrong| [(wrong, ""), (wrong, "# bits: 64\n")]) {
            let mut word = clean.clone();
            word.shift(wrong, &1.into(), &complex(0, 0));
            let word = as_doubles(&word, header);
            let as_received = word.pairs().iter().map(|pair| pair.z.as_ref().map(|z| z.numer().clone())).collect();
            assert!(treecode::judge(&word, as_received).unwrap().trusted_prefix <= wrong, "{name} {wrong}");
            let verdict = treecode::judge(&word, message.iter().cloned().map(Some).collect()).unwrap();
            assert!(verdict.a_errors.is_empty() && verdict.trusted_prefix >= least, "{name} {verdict:?}");
        }
    }
}

#[test]
fn rounding_an_integer_matrix_is_announced() {
    let warnings = |n: usize| Shell::new().sh(&format!("treecode matrix --family newton -n {n} -o matrix.npy")).err;
    // The middle binomial first passes 2^53 in row 57.
    assert!(warnings(57).is_empty() && warnings(58).contains("rounded"));
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let shell = Shell::new();
    for (contents, command, flag) in [
        ("z;a\n1;1\n2;1,000\n", "decode --family newton", "--decimal point"),
        ("z,a\n1,1\n2,1\n3,0\n4,9.16E+17\n", "decode --family newton", "--cut-integers erase"),
        ("5,1\n9,2\n", "encode --family newton", "--header -,z"),
        ("i;z\n0;5\n1;1.000\n", "encode --family newton", "--decimal comma"),
        ("0,1\n1,1\n2,1\n3,0\n4,0\n", "decode --family newton", "--header z,a"),
        ("0,0,0\n1,1,0\n", "decode --family sunflower", "--header z,a_re,a_im"),
    ] {
        shell.write("file", contents).refuses(&format!("treecode {command} file"), flag.split(' ').next().unwrap());
        shell.ok(&format!("treecode {command} file {flag}"));
    }
    for (matrix, cause) in [
        ("1,2\n0,1", "upper triangular"),
        ("1,2\n3,1", "entry (0, 1)"),
        ("1,0\n3,0", "singular: entry (1, 1)"),
        ("1,0,0\n3,1,0", "not square"),
    ] {
        shell.write("matrix", matrix).refuses("treecode matrix --matrix matrix", cause);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn each_limit_is_refused_under_a_cap_on_memory_and_time() {
    let shell = Shell::new();
    shell.ok("seq 9 > message; seq 70000 > long; truncate -s 2G huge; treecode encode --family weyl message -o word; yes 1e999999 | head -n 999 > heavy");
    shell.write("exponent", "1e999999999999").write("digits", "7".repeat(1_000_001));
    shell.write("claim.mtx", "%%MatrixMarket matrix coordinate real general\n60000 60000 1\n1 1 1\n");
    for command in [
        "matrix --family newton -n 1000000000",
        "matrix --family sunflower -n 60000",
        "matrix --family sunflower -n 4 --digits 999999999",
        "matrix --family q-binomial --q 2 -n 60000",
        "matrix --matrix claim.mtx",
        "encode --family sunflower message --bits 999999999",
        "encode --family newton long",
        "compare --family sunflower -n 2000000 --errors 1",
        "encode --family newton huge",
        "encode --family newton exponent",
        "encode --family newton digits",
        "encode --family newton heavy --cut-integers exact",
        "decode word --working-bits 999999999",
        "decode word --reweight 999999999",
        "compare --family weyl -n 60000 --errors 1",
        "compare --family gaussian -n 60000 --errors 1",
        "compare --family newton -n 9 --errors 1 --trials 999999999999",
        "rip --family newton -n 60000 --size 2 --method search",
        "attack --family sunflower -n 70000",
        "distance --family newton -n 40",
    ] {
        shell.refuses(&format!("ulimit -v 1048576; ulimit -t 3; treecode {command} --threads 2"), "would fit");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_written_word_reads_back_unchanged(family in 0..6usize, n in 1..30usize, size in 1..300u32, bits in 0..120u32, seed: u64, erase: bool, noise in 0..2u8) {
        let mut rng = rng(seed);
        let message: Vec<_> = (0..n).map(|_| integer(&mut rng, size)).collect();
        let mut word = treecode::encode(&code(PAPER_FAMILIES[family], n), &message, bits).unwrap();
        let mut channel = Channel::new(Amount::Rate(0.3));
        (channel.erase, channel.noise) = (erase, noise.into());
        channel.corrupt(&mut word, seed).unwrap();
        prop_assert_eq!(read(text_of(&word), None).unwrap(), word);
    }
}
