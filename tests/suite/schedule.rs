//! Plain `decode` on words that suit few of the decoders. The limits are counted work, so no clock is read.

use crate::support::*;

#[test]
fn a_cheap_decoder_answers_before_a_slow_one_is_tried() {
    let shell = Shell::with_cases();
    for (file, agreeing) in [("one-huge-error.csv", 999), ("growing-kernel.csv", 1960)] {
        let answer = shell.json(&format!("treecode decode {file}"));
        assert!(count(&answer["positions_agreeing"]) >= agreeing, "{file}: {}", answer["positions_agreeing"]);
    }
}

#[test]
#[ignore = "slow"]
fn a_hopeless_word_ends_with_a_note_of_what_was_cut_short() {
    let shell = Shell::new();
    shell.ok(
        "treecode encode --family harmonic --random 65000 | treecode corrupt - --errors 6500 --pattern burst -o word",
    );
    let notes = shell.json("treecode decode word")["notes"].to_string();
    assert!(notes.contains("l1 was stopped") && notes.contains("--decoder both"), "{notes}");
}
