//! Output to something other than a plain file of its own.
#![cfg(target_os = "linux")]

use crate::support::*;

const ENCODE: &str = "seq 3 | treecode encode --family newton -";

#[test]
fn a_link_to_an_open_descriptor_is_appended_to() {
    let shell = Shell::new();
    let word = shell.ok(ENCODE);
    for descriptor in [1, 5] {
        shell.ok(&format!("echo kept > log; ln -sf /proc/self/fd/{descriptor} link"));
        shell.ok(&format!("{ENCODE} -o link {descriptor}>> log"));
        assert_eq!(shell.read("log"), format!("kept\n{word}"));
    }
}

#[test]
fn links_and_pipes_stay_what_they_are() {
    let shell = Shell::new();
    let word = shell.ok(ENCODE);
    shell.ok(&format!("echo old > first; ln first second; {ENCODE} -o first"));
    shell.ok(&format!("ln -s third link; {ENCODE} -o link; test -L link"));
    shell.ok(&format!("mkfifo pipe; cat pipe > fourth & {ENCODE} -o pipe; wait; test -p pipe"));
    assert_eq!(["second", "third", "fourth"].map(|name| shell.read(name)), [&*word; 3]);
}

#[test]
fn an_interrupted_stream_leaves_its_rows_in_sight() {
    let shell = Shell::new();
    shell.ok("mkfifo pipe; treecode encode --family newton --stream -o word < pipe & exec 3> pipe; seq 5 >&3
         until grep -qs '^4,' word*; do sleep 0.1; done; kill $!; wait; true");
    assert_eq!(shell.json("treecode decode word*")["message"][4], "5");
}

#[test]
fn a_failed_stream_keeps_what_it_had_written_and_names_it() {
    for command in [
        "treecode decode cut-stream.csv --stream --delay 2",
        "(seq 9; echo x) | treecode encode --family chaos --stream",
    ] {
        let shell = Shell::with_cases();
        let finished = shell.sh(&format!("echo old > out; {command} -o out"));
        let partial = shell.ok("ls out.*.partial");
        assert!(finished.status == 2 && finished.err.split("is kept in").nth(1).unwrap().contains(partial.trim()));
        assert!(shell.read(partial.trim()).lines().count() > 8 && shell.read("out") == "old\n");
    }
    let shell = Shell::new();
    assert_eq!(shell.ok("echo old > out; seq 3 | treecode encode --family chaos --stream -o out; ls"), "out\n");
}

#[test]
fn a_read_only_file_is_left_alone() {
    let shell = Shell::new();
    shell.ok("echo old > out.csv; chmod a-w out.csv");
    for command in
        [ENCODE, "seq 3 | treecode encode --family chaos --stream", "treecode compare --family chaos -n 8 --errors 1"]
    {
        shell.refuses(&format!("{command} -o out.csv"), "read-only");
    }
    assert_eq!(shell.read("out.csv"), "old\n");
}

/// The word does not exist, so the output was looked at first. Not even the superuser can make a file in `/proc`.
#[test]
fn a_folder_that_cannot_be_written_is_refused_before_the_work() {
    for flag in ["-o /proc/m.txt", "--figure /proc/m.svg", "--export /proc/m.cbf"] {
        Shell::new().refuses(&format!("treecode decode absent {flag}"), "no file can be made in its folder");
    }
}

#[test]
fn no_guess_is_written_unless_it_is_asked_for() {
    let shell = Shell::with_cases();
    let trusted = count(&shell.json("treecode decode lost-end.csv -o m.txt")["trusted_prefix"]);
    assert!(trusted == 57 && shell.read("m.txt").lines().enumerate().all(|(i, line)| (line == "?") == (i >= trusted)));
    shell.ok("treecode decode lost-end.csv --bytes -o m.bin && treecode decode lost-end.csv --guess -o all.txt");
    assert!(std::fs::read(shell.path("m.bin")).unwrap().len() == trusted && !shell.read("all.txt").contains('?'));
    shell.ok("treecode decode lost-end.csv --stream --delay 8 -o stream.txt");
    assert!(shell.read("stream.txt").ends_with("99,99,?\n"));

    shell.ok("seq 99 | treecode binary encode - | treecode corrupt - --at 2000:1:2200 -o word.hex");
    let trusted = count(&shell.json("treecode binary decode word.hex -o bits")["trusted_prefix"]);
    assert!((8..2000).contains(&trusted) && shell.read("bits").len() == trusted / 8);
    assert_eq!(shell.ok("treecode binary decode word.hex --guess -o whole > log && wc -c < whole"), "288\n");
}
