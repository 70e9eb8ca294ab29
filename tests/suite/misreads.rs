//! Files that a reader could take for something else in silence. Their true contents are in `fixtures/cases`.

use serde_json::{Value, json};

use crate::support::*;

/// The symbols of the message that `encode` read.
fn symbols(shell: &Shell, arguments: &str) -> String {
    shell
        .ok(&format!("treecode encode --family newton {arguments} -o word && grep '^[0-9]' word | cut -d, -f2 | xargs"))
}

fn assert_warns(shell: &Shell, script: &str, warning: &str) {
    let finished = shell.sh(script);
    assert!(finished.status < 2 && finished.err.contains(warning), "{script}\n{}", finished.err);
}

fn is_whole(answer: &Value) -> bool {
    answer["trusted_prefix"] == answer["n"] && answer["a_errors"] == json!([])
}

#[test]
fn a_comma_inside_a_number_does_not_split_it() {
    let shell = Shell::with_cases();
    let matrix = shell.ok("treecode matrix --toeplitz comma-kernel.txt --decimal comma --inverse -n 3");
    assert_eq!(matrix.lines().last(), Some("0.125,0.25,1.5"));
    let solve = "treecode decode word8.csv --decoder l1 --weights comma-weights.txt --decimal comma --stop optimum";
    assert!((number(&shell.json(solve)["runs"][0]["objective"]).to_f64() - 114.7514).abs() < 1e-3);
    assert_eq!(symbols(&shell, "--decimal point thousands-message.txt"), "1250 2500 3750\n");
    shell.refuses("treecode encode --family newton thousands-message.txt", "--decimal");
}

#[test]
fn no_line_below_a_header_is_skipped() {
    let shell = Shell::with_cases();
    for stream in ["", "--stream"] {
        shell.refuses(&format!("treecode encode --family newton gap-message.csv {stream}"), "line 3");
        shell.refuses(&format!("treecode encode --family newton first-cell-message.csv {stream}"), "line 2");
    }
    shell.write("blank", "x\n1\n\n3\n");
    assert_warns(&shell, "treecode encode --family newton blank", "line 3");
    shell.write("titled", "Report\n\"\"\nz\n1\n3\n").write("both", "Report\n\"\"\nz\n\"\"\n3\n");
    assert_eq!(symbols(&shell, "titled"), "1 3\n");
    shell.refuses("treecode encode --family newton both", "line 4");
}

#[test]
fn a_text_is_pointed_to_the_flag_for_bytes() {
    Shell::new().refuses("echo A tree code | treecode encode --family harmonic -", "--bytes");
}

#[test]
fn a_matlab_header_is_read_from_utf8_text_and_from_a_cell() {
    let shell = Shell::with_cases();
    for input in ["header-utf8.mat", "header-cell.mat --family sunflower"] {
        assert!(is_whole(&shell.json(&format!("treecode decode {input}"))), "{input}");
    }
}

#[test]
fn integers_that_single_precision_may_have_cut_are_refused() {
    let shell = Shell::with_cases();
    shell.refuses("treecode encode --family newton message-single.mat", "single precision");
    shell.refuses("treecode decode --family newton newton-float32.npz", "single precision");
}

#[test]
fn a_variable_outranks_the_field_of_a_struct() {
    let shell = Shell::with_cases();
    assert_eq!(symbols(&shell, "struct-wins.mat"), "10 20 30 40\n");
    assert!(is_whole(&shell.json("treecode decode struct-clash.mat")));
    assert_eq!(symbols(&shell, "output-message.mat"), "10 20 30 40\n");
}

#[test]
fn a_sparse_logical_matrix_holds_ones() {
    assert_eq!(Shell::with_cases().ok("treecode matrix --matrix sparse-logical.mat"), "1,0,0\n1,1,0\n1,1,1\n");
}

#[test]
fn a_second_array_in_one_npy_file_is_named() {
    Shell::with_cases().refuses("treecode encode --family newton two-saves.npy", "array");
}

#[test]
fn a_range_in_pythons_order_is_explained() {
    assert_warns(&Shell::new(), "treecode compare --family chaos -n 16 --snr 0:30:10 --trials 1", "FROM:STEP:TO");
}

#[test]
fn our_own_word_keeps_its_precision_without_its_comments() {
    let shell = Shell::with_cases();
    assert_eq!(shell.json("treecode decode no-comments.csv --family harmonic")["trusted_prefix"], 8);
    for bits in [3, 12, 24, 25, 30, 53, 64, 100, 300] {
        let bare = format!("treecode encode --family chaos --random 40 --bits {bits} | grep -v '^#'");
        let report = shell.json(&format!("{bare} | treecode decode - --family chaos"));
        assert_eq!((count(&report["word_bits"]), count(&report["trusted_prefix"])), (bits, 40));
    }
}

#[test]
fn a_fault_is_blamed_on_its_own_place() {
    let shell = Shell::with_cases();
    shell.refuses("treecode decode trailing-comma.json", "not valid JSON: trailing comma at line 1 column");
    shell.refuses("treecode decode dirty-cell.csv --family harmonic", "line 2, column a_re: `about 3` is not a number");
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    let shell = Shell::with_cases();
    shell.refuses("treecode encode --toeplitz comma-kernel.txt --random 3", "--decimal comma or --decimal point");
    shell.refuses("treecode decode commented.json", "line 1: JSON has no comments");
    shell.refuses("treecode matrix --family newton -n 64 -o b.npy", "--digits 17");
    shell.refuses(
        "treecode matrix --family newton -n 64 --digits 17 -o b.npy && treecode matrix --matrix b.npy",
        "--cut-integers exact",
    );
    shell.refuses("seq 5 9 | treecode encode --family newton - | grep -v ^0, | treecode decode -", "if row 0 was lost");
}
