//! Clarabel's statuses, incomplete folders, and the packages that the set-up asks for.

use crate::support::*;

#[test]
fn clarabel_finds_the_message_under_huge_errors() {
    let shell = Shell::new();
    shell.ok("seq 1 40 | treecode encode --family sunflower - -o clean");
    for magnitude in ["1e6", "1e9", "1e12"] {
        shell.ok(&format!("treecode corrupt clean --at 3,11 --magnitude {magnitude} -o word"));
        let report = shell.json("treecode decode word --decoder l1 --solver clarabel");
        assert_eq!((count(&report["trusted_prefix"]), &report["message"][3]), (40, &"4".into()), "{magnitude}");
    }
    let beyond_doubles =
        "treecode corrupt clean --at 3,11 --magnitude 1e30 | treecode decode - --decoder l1 --solver clarabel";
    let run = &shell.json(beyond_doubles)["runs"][0];
    assert!(run["status"] == "unsettled" && run["gave_up"].as_str().unwrap().starts_with("Clarabel"));
}

#[test]
fn a_report_counts_the_trials_that_are_missing() {
    let shell = Shell::new();
    let plan = |trials: usize| {
        format!("trials = {trials}\n[[compare]]\nfamily = 'sunflower'\nn = 16\nerrors = 1\ndecoder = 'window'")
    };
    let missing = |command: &str| count(&shell.json(command)["missing_trials"]);
    shell.write("plan", plan(12));
    assert_eq!(missing("treecode run plan --out results --shard 1/3"), 8);
    assert!(shell.sh("treecode report results").err.contains("8 planned trials are missing; to resume"));
    assert!(shell.read("results/report.md").contains("Incomplete"));
    assert_eq!(missing("treecode run plan --out results"), 0);
    shell.write("plan", plan(18));
    assert_eq!(missing("treecode run plan --out results --shard 1/2"), 3);
    assert_eq!(missing("treecode report results --pack packed >/dev/null; treecode report packed"), 3);
}

#[test]
fn each_package_manager_is_asked_in_its_own_names() {
    for (manager, packages) in [
        ("apt-get", "gcc libc6-dev make diffutils g++"),
        ("dnf", "gcc glibc-devel make diffutils gcc-c++"),
        ("pacman", "gcc glibc make diffutils gcc"),
        ("apk", "gcc musl-dev make diffutils g++"),
    ] {
        let shell = Shell::new();
        shell.write(manager, "#!/bin/sh\necho \"asked for $*\"\n").write("id", "#!/bin/sh\necho 0\n");
        let require = format!("'{}/scripts/require'", env!("CARGO_MANIFEST_DIR"));
        let told =
            shell.sh(&format!("chmod +x * && ln -s /bin/sh sh && PATH=$PWD CC=cc {require} c make diff c++")).err;
        assert!(
            told.lines().last().is_some_and(|line| line.starts_with("asked for") && line.ends_with(packages)),
            "{told}"
        );
    }
}
