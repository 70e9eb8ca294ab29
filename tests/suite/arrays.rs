//! The files that users' own programs write, and ours in their formats.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;
use treecode::{Amount, Channel, Integer, ReadOptions, Source};

use crate::support::*;

fn saved(name: &str) -> Vec<u8> {
    std::fs::read(fixture("saved").join(name)).unwrap()
}

fn message_in(bytes: impl Into<Vec<u8>>) -> Result<Vec<Integer>, String> {
    Source::new("file", bytes)
        .message(&ReadOptions::default())
        .map(|loaded| loaded.value)
        .map_err(|error| error.to_string())
}

#[test]
fn messages_read_as_their_programs_meant_them() {
    let files =
        ["vector.mtx", "column.mtx", "bytes.txt", "hidden-sheet.xlsx"].map(|name| saved(&format!("message-{name}")));
    let texts = [
        "Here it is:\n\n```csv\n4\n8\n15\n16\n23\n42\n```\nThanks for 2 hints.\n",
        "%1 = [4, 8, 15, 16, 23, 42]~",
        "４\n8\n１５\n16\n23\n42",
        "[np.int64(4), np.int64(8), np.int64(15), np.int64(16), np.int64(23), np.float64(42.0)]",
        "4.0d0 0.8D+01 1.5*^1 1.6 E1 23 42",
        "{4, 8, 1\\\n5, 16, 23, 42}",
        "%%MatrixMarket vector coordinate integer general\n6 6\n6 42\n1 4\n2 8\n3 15\n4 16\n5 23\n",
        "# name: n\n# type: scalar\n6\n\n# name: m\n# type: matrix\n# rows: 1\n# columns: 6\n 4 8 15 16 23 42\n",
        r#"{"message": ["4", "8", 15, 16, 23, 42], "trusted_prefix": 6}"#,
    ];
    for bytes in files.into_iter().chain(texts.map(Vec::from)) {
        assert_eq!(message_in(bytes.clone()).unwrap(), [4, 8, 15, 16, 23, 42], "{}", String::from_utf8_lossy(&bytes));
    }
    assert_eq!(message_in(saved("message-range.txt")).unwrap(), [1, 2, 3, 4, 5, 6]);
    assert_eq!(message_in(saved("message-two-variables.txt")).unwrap(), [4, 8, 15]);
}

#[test]
fn what_could_be_misread_is_named() {
    let unnamed = String::from_utf8(saved("message-two-variables.txt")).unwrap().replace("name: z", "name: x");
    for (bytes, cause) in [
        (saved("message-formula.xlsx"), "cell A4 has a formula and no stored value"),
        (saved("message-date.xlsx"), "cell A4 is a date"),
        (b"inf\n1\n2\n".into(), "`inf` is not a number"),
        (unnamed.into(), "`x`, `other`"),
        (b"array([0, 1, 2, ..., 8, 9])".into(), "leaves entries out"),
        (b"MATLAB 7.3 MAT-file, Platform: GLNXA64".into(), "-v7"),
        (
            b"%%MatrixMarket matrix array real general\n2 1\n1\n9.16e+17\n".into(),
            "line 4, column 1: `9.16e+17` is not exact",
        ),
        (
            b"# name: z\n# type: matrix\n# rows: 3\n# columns: 1\n 4\n 8\n".into(),
            "3 numbers are announced, and 2 follow",
        ),
        (b"```\n1\n```\n```\n2\n```\n".into(), "second fenced block"),
    ] {
        let error = message_in(bytes).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn matrices_read_as_their_programs_print_them() {
    let shell = Shell::new();
    let files =
        ["dust.csv", "exponents.txt", "fortran.txt", "mathematica.txt", "one-percent.mtx", "pari.txt", "python.txt"];
    let texts = [
        "[1 0 0]\n[1 1 0]\n[1 2 1]\n",
        "B = [1 0 0\n 1 1 0; 1 ...\n 2 1];",
        "array([[1.+0.j, 0.+0.j,\n  0.+0.j],\n [1.+0.j, 1.+0.j, 0.+0.j], [1, 2, 1]], dtype=complex64)",
        "[[1.  +0.j 0.  +0.j 0.-0.j]\n [1.+0.j 1. -0.j\n 0.+0.j]\n [1.+0.j 2.+0.j 1.+0.j]]",
        "%12 = \n[1 0 0]\n\n[1 1.000 E0 0]\n\n[1 2 1]\n\n",
        "Matrix([\n[1, 0, 0],\n[1, 1, 0],\n[1, 2, 1]])",
    ];
    for bytes in files.map(|name| saved(&format!("matrix-{name}"))).into_iter().chain(texts.map(Vec::from)) {
        assert_eq!(shell.write("m", bytes).ok("treecode matrix --matrix m"), "1,0,0\n1,1,0\n1,2,1\n");
    }
    assert!(
        shell
            .sh("treecode matrix --matrix $FIXTURES/saved/matrix-dust.csv")
            .err
            .contains("2 entries above the diagonal")
    );
    shell.write("m", "1,1e-9\n1,1\n").refuses("treecode matrix --matrix m", "not lower triangular");
    shell.write("m", "1,1\n100000000000000000,1\n").refuses("treecode matrix --matrix m", "not lower triangular");
}

#[test]
fn integers_that_went_through_doubles_are_refused() {
    let shell = Shell::new();
    let pascal = |spelling: &dyn Fn(Integer) -> String| {
        let row = |i: u32| (0..64).map(|j| spelling(Integer::from(i).binomial(j))).collect::<Vec<_>>().join(",") + "\n";
        shell.write("m", (0..64).map(row).collect::<String>()).sh("treecode matrix --matrix m").err
    };
    assert!(!pascal(&|entry| entry.to_string()).contains("rounded"));
    assert!(pascal(&|entry| format!("{:.18e}", entry.to_f64())).contains("rounded to doubles"));
    assert!(pascal(&|entry| format!("{:.0}", entry.to_f64())).contains("rounded to doubles"));
    for kind in ["npy", "npz", "mat"] {
        shell.ok(&format!("treecode matrix --family newton -n 64 --digits 17 -o m.{kind}"));
        assert!(shell.sh(&format!("treecode matrix --matrix m.{kind}")).err.contains("rounded to doubles"));
    }
}

#[test]
fn words_from_numpy_and_matlab_decode() {
    let message: Vec<String> = (0..24).map(|k| ((7 * k * k + 3) % 101).to_string()).collect();
    for name in ["word.npz", "word.mat", "word-single.txt"] {
        let report = Shell::new().json(&format!("treecode decode --family sunflower $FIXTURES/saved/{name}"));
        assert_eq!(
            [&report["message"], &report["trusted_prefix"], &report["z_errors"]],
            [&json!(message), &json!(24), &json!([3])]
        );
    }
}

#[test]
fn a_word_decodes_alike_from_every_format() {
    let shell = Shell::new();
    for (family, bits) in [("newton", 64), ("sunflower", 64), ("chaos", 64), ("gaussian", 64), ("sunflower", 12)] {
        shell.ok(&format!(
            "treecode encode --family {family} --random 30 --bits {bits} | treecode corrupt - --at 2 -o once.csv"
        ));
        let verdict = |file: &str| {
            shell.ok(&format!("treecode corrupt once.csv --at 5 --erase -o {file}"));
            let report = shell.json(&format!("treecode decode {file} --family {family}"));
            ["message", "trusted_prefix", "z_errors", "a_errors", "z_erasures", "a_erasures"]
                .map(|key| report[key].clone())
        };
        let expected = verdict("word.csv");
        assert_eq!(expected[1], 30);
        // A bare table has neither the stated precision nor the image, which these two need.
        let table = (bits == 64 && family != "gaussian").then_some("word.npy");
        for file in ["word.npz", "word.mat", "word.json"].into_iter().chain(table) {
            assert_eq!(verdict(file), expected, "{family} {file}");
        }
    }
}

#[test]
fn an_output_is_in_its_format_or_is_not_written() {
    let shell = Shell::new();
    shell.write("m", "4 8 15 16 23 9007199254740993").ok("treecode encode --family newton m -o word.npz");
    for kind in ["npy", "npz", "mat", "json"] {
        shell.ok(&format!("treecode decode word.npz -o back.{kind}"));
        assert_eq!(
            message_in(std::fs::read(shell.path(&format!("back.{kind}"))).unwrap()).unwrap()[5],
            9007199254740993u64
        );
    }
    for command in ["encode --family newton m", "decode word.npz", "corrupt word.npz --at 1", "binary encode m"] {
        for name in ["out.xlsx", "out.svg"] {
            shell.refuses(&format!("treecode {command} -o {name}"), name);
            assert!(!shell.path(name).exists());
        }
    }
    shell.refuses("treecode encode --family newton --random 100 -o out.mat", "would round it");
}

#[test]
fn a_small_file_that_swells_is_refused() {
    let zeros = vec![0; 20 << 20];
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    let mut npz = zip::ZipWriter::new(Cursor::new(Vec::new()));
    npz.start_file("z.npy", zip::write::SimpleFileOptions::default()).unwrap();
    [&mut gzip as &mut dyn Write, &mut zlib, &mut npz].iter_mut().for_each(|out| out.write_all(&zeros).unwrap());
    let packed = zlib.finish().unwrap();
    let mat = [&saved("word.mat")[..128], &15u32.to_le_bytes(), &(packed.len() as u32).to_le_bytes(), &packed].concat();
    let range = b"# name: z\n# type: range\n# base, limit, increment\n1 1e15 1\n".to_vec();
    let sparse = b"%%MatrixMarket matrix coordinate real general\n900000 900000 0\n".to_vec();
    for bytes in [gzip.finish().unwrap(), npz.finish().unwrap().into_inner(), mat, range, sparse] {
        Shell::new()
            .write("m", bytes)
            .refuses("TREECODE_MEMORY_GIB=0.25 treecode encode --family newton m", "would fit");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// The header's promise, against the codeword at 200 bits.
    #[test]
    fn the_stated_precision_survives_doubles(bits in 1..80u32, size in 1..40u32, seed: u64, is_matlab: bool) {
        let code = code("sunflower", 12);
        let message = sent(&code, &mut rng(seed), size).0;
        let mut word = treecode::encode(&code, &message, bits).unwrap();
        let mut channel = Channel::new(Amount::At(vec![4]));
        channel.erase = true;
        channel.corrupt(&mut word, 0).unwrap();
        let shell = Shell::new();
        let path = shell.path(if is_matlab { "word.mat" } else { "word.npz" });
        let notes = word.save(&path).unwrap();
        let loaded = Source::open(&path).unwrap().word(None, &ReadOptions::default()).unwrap().value;
        let stated = text_of(&loaded).lines().find_map(|line| line.strip_prefix("# bits: ")?.parse::<u32>().ok());
        prop_assert!(stated.is_some() || !notes.is_empty());
        prop_assert_eq!(&loaded.pairs()[4], &treecode::Pair::default());
        for (read, exact) in loaded.pairs().iter().zip(treecode::encode(&code, &message, 200).unwrap().pairs()) {
            let (Some(read), Some(exact), Some(stated)) = (&read.a, &exact.a, stated) else { continue };
            for miss in [read.re.clone() - &exact.re, read.im.clone() - &exact.im] {
                prop_assert!(miss.abs() << stated <= 1);
            }
        }
    }

    #[test]
    fn a_damaged_file_never_panics(edits in prop::collection::vec((0..700usize, any::<u8>()), 1..6), end in 100..900usize) {
        for name in ["word.mat", "word.npz", "message-bytes.txt", "matrix-python.txt"] {
            let mut bytes = saved(name);
            let length = bytes.len();
            edits.iter().for_each(|&(place, byte)| bytes[place % length] = byte);
            let source = Source::new(name, &bytes[..end.min(length)]);
            if let Err(error) = source.matrix(&ReadOptions::default()) {
                prop_assert!(error.to_string().starts_with(name));
            }
        }
    }
}
