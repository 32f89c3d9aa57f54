//! What commands that take INPUTs owe them: none is harmed, and none hides another's failures.

use crate::support::{Workspace, repository};

fn sample(name: &str) -> String {
    repository("captures").join(name).display().to_string()
}

#[test]
fn no_command_writes_over_its_input() {
    let workspace = Workspace::new();
    workspace.write(
        "in.har",
        std::fs::read(sample("sample-osgp-tariff.har")).unwrap(),
    );
    workspace
        .run(&["merge", "in.har", "--capture", "kept"])
        .exits(0);
    let before = (workspace.check(&["in.har"]), workspace.check(&["kept"]));
    let mut sandbox = workspace.start(&["sandbox", "cdr-energy", "--listen", "127.0.0.1:0"]);
    let target = format!("http://{}", sandbox.address());
    for (command, cause) in [
        (
            &["export", "in.har", "-o", "./in.har"][..],
            "it is an input",
        ),
        (
            &["export", "kept", "-o", "kept/journal"],
            "it is part of a capture",
        ),
        (
            &["check", "in.har", "-o", "kept/capture.json"],
            "it is part of a capture",
        ),
        (
            &[
                "serve",
                "kept",
                "--listen",
                "127.0.0.1:0",
                "--capture",
                "kept/",
            ],
            "it is an input",
        ),
        (
            &["resend", "kept", "--target", &target, "--capture", "kept"],
            "it is an input",
        ),
        (
            &[
                "resend",
                "in.har",
                "--target",
                &target,
                "--changes",
                "in.har",
            ],
            "it is an input",
        ),
    ] {
        let refused = workspace.run(command).exits(2);
        assert!(refused.stderr.contains(cause), "{refused:?}");
    }
    assert!(before == (workspace.check(&["in.har"]), workspace.check(&["kept"])));
}

#[test]
fn one_inputs_choices_do_not_hide_anothers_failures() {
    let workspace = Workspace::new();
    let gas = sample("sample-dk-gas");
    let feed = sample("sample-green-button.xml");
    workspace
        .run(&[
            "merge",
            &gas,
            "--pack",
            "dk-gas",
            "--under-test",
            "DC",
            "--capture",
            "narrow",
        ])
        .exits(0);
    workspace
        .run(&["merge", &feed, "--capture", "wide"])
        .exits(0);
    workspace.run(&["check", "narrow"]).exits(0);
    for other in [feed.as_str(), "wide"] {
        assert_eq!(
            workspace.check(&[other, "narrow"])["exchanges"][0]["outcome"],
            "fail"
        );
    }
}

#[test]
fn resend_tests_the_server_whoever_was_under_test_before() {
    let workspace = Workspace::new();
    let mut sandbox = workspace.start(&[
        "sandbox",
        "cdr-energy",
        "--listen",
        "127.0.0.1:0",
        "--fault",
        "bad-read-date",
    ]);
    let target = format!("http://{}", sandbox.address());
    workspace
        .run(&[
            "drive",
            "cdr-energy",
            "--target",
            &target,
            "--case",
            "T.EAR.011",
            "--under-test",
            "client",
            "--capture",
            "first",
        ])
        .exits(0);
    workspace
        .run(&["resend", "first", "--target", &target, "--token", "any"])
        .exits(1);
}
