//! The bits and the time that a comparison charges, and its streams.

use serde_json::Value;
use treecode::{CompareSettings, Decode, Decoder, DecodingSettings, Proposals, Request};

use crate::support::*;

#[test]
fn a_row_is_charged_for_every_bit_that_its_decoder_reads() {
    let shell = Shell::new();
    let script = "treecode compare --family harmonic -n 40 --errors 2 --trials 5 --bits 3 --decoder l1,rounded-window";
    let answer = shell.json(&format!("{script},window"));
    let [values, rounded, exact] = [0, 1, 2].map(|k| count(&answer["rows"][k]["bits_per_position"]));
    assert_eq!([rounded, exact], [values, values + 62]);
    assert!(shell.ok(&format!("{script},window")).contains("unequal bits") && !shell.ok(script).contains("unequal"));
    assert!(!shell.ok("treecode compare --family newton -n 20 --errors 2 --trials 5").contains("unequal"));
}

struct Wrapped(Decoder, &'static str);

impl Decode for Wrapped {
    fn name(&self) -> &str {
        self.1
    }

    fn propose(&self, request: &Request) -> treecode::Result<Proposals> {
        self.0.propose(request)
    }
}

#[test]
fn a_users_decoder_pays_for_the_image_only_if_it_reads_it() {
    let mut settings = CompareSettings::default();
    let decoding = DecodingSettings::default().with_decoder(Wrapped(Decoder::L1, "values"));
    settings.sweep = settings.sweep.with_n(vec![24]).with_errors(vec![1]).with_trials(2);
    settings.sweep.decoding = decoding.with_decoder(Wrapped(Decoder::Window, "image"));
    settings.sweep.code.family = Some("harmonic".into());
    let bits = Vec::from_iter(settings.run(&()).unwrap().iter().flat_map(|row| row.measures.bits_per_position));
    assert_eq!(bits[1], bits[0] + 62.0);
}

#[test]
fn timing_adds_its_keys_and_changes_no_other() {
    let script = "treecode compare --family harmonic -n 32 --errors 3 --trials 4 --decoder l1";
    let mut timed = Shell::new().json(&format!("{script} --time"));
    let seconds = timed["rows"][0].as_object_mut().unwrap().remove("seconds");
    timed["rows"][0].as_object_mut().unwrap().remove("time");
    assert!(seconds.and_then(|seconds| seconds.as_f64()) > Some(0.0) && timed == Shell::new().json(script));
}

#[test]
fn a_streamed_comparison_fails_where_the_command_does() {
    let shell = Shell::new();
    let script = "treecode compare --family harmonic -n 96 --rate 0.3 --trials 12 --stream --decoder l1";
    let answer = shell.json(&format!("{script} --delay 0,48"));
    let timely = |row: &Value| count(&row["right_at_delay"][row["delay"].to_string()]);
    assert!(timely(&answer["rows"][0]) == 0 && timely(&answer["rows"][1]) > 0, "{answer}");

    shell.ok(&format!("{script} --delay 48 --keep-failures kept"));
    let kept = Vec::from_iter(std::fs::read_dir(shell.path("kept")).unwrap().map(|file| file.unwrap().path()));
    assert_eq!(kept.len(), 12 - count(&answer["rows"][1]["first_half"]));
    for path in kept {
        let text = std::fs::read_to_string(&path).unwrap();
        let [sent, flags] =
            ["# sent: ", "# decode: "].map(|key| text.lines().find_map(|line| line.strip_prefix(key)).unwrap());
        let lines = shell.sh(&format!("treecode decode '{}' {flags}", path.display())).out;
        let last =
            |i: usize| lines.lines().rev().find_map(|line| line.split_once(',')?.1.strip_prefix(&format!("{i},")));
        assert!(sent.split(' ').take(48).enumerate().any(|(i, symbol)| last(i).unwrap() != symbol));
    }
    shell.refuses("treecode compare --family harmonic -n 9 --errors 1 --stream", "needs --delay");
}
