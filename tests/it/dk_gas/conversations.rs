use std::fs;

use serde_json::Value;

use super::{SAMPLE, SAMPLE_CASES, findings, items, sample_file, sample_files, seen, text};
use crate::support::{Workspace, repository};

fn check_files(files: &[String], options: &[&str]) -> Value {
    let workspace = Workspace::new();
    for (number, file) in files.iter().enumerate() {
        workspace.write(&format!("in/{number:03}"), file);
    }
    workspace.check(&[&["in"], options].concat())
}

/// All that a report says of its conversations, without the ids that follow the input's order.
fn told(report: &Value) -> Vec<String> {
    let tell = |conversation: &Value| {
        let steps = items(&conversation["steps"]);
        let steps: Vec<_> = steps
            .map(|step| (&step["label"], &step["outcome"]))
            .collect();
        let [title, cases, waiting] =
            ["title", "cases", "waiting_for"].map(|key| &conversation[key]);
        format!("{title} {steps:?} {cases} {waiting}")
    };
    let mut told: Vec<_> = items(&report["conversations"]).map(tell).collect();
    told.sort();
    told
}

#[test]
fn the_sample_reads_as_conversations() {
    let workspace = Workspace::new();
    let mut command = workspace.command(&["check", SAMPLE]);
    let output = command.current_dir(repository("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let report = String::from_utf8(output.stdout).unwrap();
    insta::assert_snapshot!(report.split("\nCoverage").next().unwrap());
}

#[test]
fn every_case_has_a_passing_and_a_failing_example() {
    let workspace = Workspace::new();
    let tested = workspace
        .run(&["rules", "test", "-v", "--pack", "dk-gas"])
        .exits(0);
    let report = check_files(&[sample_file(1)], &[]);
    assert_eq!(items(&report["cases"]).count(), 44);
    for case in items(&report["cases"]) {
        for outcome in ["pass", "fail"] {
            let name = format!("{} {outcome}:", text(&case["id"]));
            assert!(tested.stdout.contains(&name), "no example is called {name}");
        }
    }
}

#[test]
fn order_and_repeats_change_nothing() {
    let files = sample_files();
    let in_order = check_files(&files, &[]);
    assert_eq!(seen(&in_order), SAMPLE_CASES);
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let copies = |file: &String| vec![file.clone(); random.usize(1..=3)];
        let mut shuffled: Vec<_> = files.iter().flat_map(copies).collect();
        random.shuffle(&mut shuffled);
        let report = check_files(&shuffled, &[]);
        assert_eq!(told(&report), told(&in_order), "seed {seed}");
        assert_eq!(seen(&report), SAMPLE_CASES, "seed {seed}");
    }
}

#[test]
fn each_role_answers_for_its_own_messages() {
    let supplier = check_files(&sample_files(), &["--under-test", "GS"]);
    assert_eq!(seen(&supplier), SAMPLE_CASES);
    let distributor = check_files(&sample_files(), &["--under-test", "DC"]);
    assert_eq!(distributor["summary"]["fail"], 0);

    let miscounted = sample_file(4).replace("UNZ+1", "UNZ+2");
    let report = check_files(&[sample_file(3), miscounted], &["--under-test", "GS"]);
    assert_eq!(report["exchanges"][1]["outcome"], "fail");
}

#[test]
fn every_finding_has_a_role() {
    let order = "UNB+UNOA:3+SHOP+MILL+260511:1000+7'UNH+1+ORDERS:D:96A:UN'UNT+2+1'UNZ+1+7'";
    let report = check_files(&[sample_files(), vec![order.to_owned()]].concat(), &[]);
    let mut roles: Vec<_> = findings(&report)
        .map(|finding| text(&finding["role"]))
        .collect();
    roles.sort_unstable();
    roles.dedup();
    assert_eq!(roles, ["DC", "GS", "sender"]);
}

#[test]
fn a_case_is_not_credited_by_the_approval_of_a_faulty_message() {
    let faulty = sample_file(3).replace("QTY+31:", "QTY+31:about ");
    let files = [sample_file(1), sample_file(2), faulty, sample_file(4)];
    assert_eq!(seen(&check_files(&files, &[])), [("L1.11", "fail")]);
    let supplier = check_files(&files, &["--under-test", "GS"]);
    assert_eq!(seen(&supplier), [("L1.11", "inconclusive")]);
}

#[test]
fn a_case_does_not_pass_while_it_waits_for_the_other_role() {
    let report = check_files(&[sample_file(1)], &["--under-test", "GS"]);
    assert_eq!(seen(&report), [("L1.11", "inconclusive")]);
    assert_eq!(report["conversations"][0]["waiting_for"], "the UTILMD 414");
}

#[test]
fn checks_by_hand_are_listed_and_change_no_outcome() {
    let report = check_files(&sample_files()[..4], &[]);
    let case = &report["cases"][0];
    assert_eq!(
        (text(&case["id"]), text(&case["outcome"])),
        ("L1.11", "pass")
    );
    assert_eq!(items(&case["by_hand"]).count(), 1);
    assert_eq!(case["counts"]["pass"], 1);
}

#[test]
fn cases_that_look_alike_are_both_named_until_a_fact_decides() {
    let files = [
        sample_file(1),
        sample_file(2).replace("+39", "+41+E10::260"),
    ];
    let report = check_files(&files, &[]);
    assert_eq!(seen(&report), [("L1.12", "pass"), ("L1.16", "pass")]);
    let note = "L1.12 and L1.16 look alike on the wire; declare test_sites";
    assert_eq!(report["cases"][1]["note"], note);

    let report = check_files(&files, &["--set", "test_sites.6=579999800000000019"]);
    assert_eq!(seen(&report), [("L1.16", "pass")]);
}

#[test]
fn a_user_overrides_the_mapping() {
    let mapping = fs::read_to_string(repository("rules/dk-gas/model/mapping.yaml")).unwrap();
    let row = r#"code: [LI, TN, ACW, AES], value: "1.2", inferred: true"#;
    assert!(mapping.contains(row));
    let workspace = Workspace::new();
    workspace.write("ours/pack.yaml", "extends: dk-gas\n");
    workspace.write(
        "ours/mapping.yaml",
        mapping.replace(row, r#"code: AAA, value: "1.2""#),
    );
    workspace.write("in/1", sample_file(3));
    workspace.write("in/2", sample_file(4).replace("LI:DC202-1", "AAA:DC202-9"));

    for (options, outcome, actual) in [
        (&["in"][..], "inconclusive", "absent"),
        (&["in", "--rules", "ours"], "fail", "DC202-9"),
    ] {
        let report = workspace.check(options);
        let finding = findings(&report).find(|finding| finding["rule"] == "answer.refers");
        let finding = finding.unwrap();
        assert_eq!(
            (text(&finding["outcome"]), text(&finding["actual"])),
            (outcome, actual)
        );
    }
}

#[test]
fn a_masked_export_hides_sites_and_consumers_and_keeps_its_conversations() {
    let workspace = Workspace::new();
    let sample = repository(SAMPLE);
    let options = ["--format", "har", "--mask-personal"];
    let export = [&["export", sample.to_str().unwrap()][..], &options].concat();
    let masked = workspace.run(&export).exits(0).stdout;
    for personal in ["5799998000000000", "Test Consumer", "Testvej"] {
        assert!(!masked.contains(personal), "{personal}");
    }
    let report = workspace.check(&[workspace.write("masked.har", masked)]);
    let steps = |conversation: &Value| items(&conversation["steps"]).count();
    assert_eq!(
        items(&report["conversations"]).map(steps).sum::<usize>(),
        13
    );
}

#[test]
fn a_case_is_shown_with_its_steps() {
    let shown = Workspace::new().run(&["rules", "show", "L2.25"]).exits(0);
    insta::assert_snapshot!(shown.stdout);
}

#[test]
fn a_missing_or_garbled_segment_never_stops_a_rule() {
    let interchanges = sample_files()
        .into_iter()
        .filter(|file| file.starts_with("UNA"));
    let mut files = Vec::new();
    for (number, file) in interchanges.enumerate() {
        let lines: Vec<_> = file.lines().collect();
        for index in 1..lines.len().min(28) {
            for damaged in [String::new(), format!("{}x:x+x+x:x'", &lines[index][..4])] {
                // Parties of its own keep each copy from being dropped as a repeat.
                let text = [&lines[..index], &[&damaged], &lines[index + 1..]]
                    .concat()
                    .concat();
                let copy = format!("5799{}{index:02}{}0", number / 4, damaged.len().min(1));
                files.push(text.replace("57999980000", &copy));
            }
        }
    }
    let report = check_files(&[files.join("\n")], &["--pack", "dk-gas"]);
    assert!(items(&report["conversations"]).count() > 100);
    for finding in findings(&report) {
        let message = text(&finding["message"]);
        assert!(
            !message.contains("could not evaluate") && !message.contains("null"),
            "{finding}"
        );
    }
}

#[test]
fn a_step_that_reaches_a_limit_is_not_dropped_in_silence() {
    let workspace = Workspace::new();
    let step = "{name: large, keys: \"range(5000).map(each, 'abcdefgh'.repeat(8000))\"}";
    workspace.write("ours/pack.yaml", "extends: dk-gas\n");
    workspace.write(
        "ours/large.yaml",
        format!("conversations: {{large: {{steps: [{step}]}}}}"),
    );
    workspace.write("request.edi", sample_file(1));
    let report = workspace.check(&["request.edi", "--rules", "ours"]);
    let warnings = report["warnings"].to_string();
    assert!(
        warnings.contains("large.yaml:1") && warnings.contains("limit on working memory"),
        "{warnings}"
    );
}

/// The sample's 23-hour gas day, with its 46 hourly values repeated for so many sites.
fn gas_day_of(sites: usize) -> String {
    let sample = sample_file(11);
    let (head, rest) = sample.split_at(sample.find("NAD+XX").unwrap());
    let site = &rest[..rest.find("CNT+").unwrap()];
    let mut message = head.to_owned();
    for number in 0..sites {
        let id = format!("5799998{number:010}");
        let digits = id.bytes().map(|digit| usize::from(digit - b'0'));
        let sum: usize = digits
            .zip([3, 1].iter().cycle())
            .map(|(digit, weight)| digit * weight)
            .sum();
        message += &site.replace(
            "579999800000000040",
            &format!("{id}{}", (10 - sum % 10) % 10),
        );
    }
    let (total, segments) = (9876 * sites, message.lines().count());
    format!("{message}CNT+1:{total}'\nUNT+{segments}+1'\nUNZ+1+IDC206'\n")
}

#[test]
#[ignore = "slow"]
fn a_message_with_too_many_hourly_values_is_inconclusive_and_joins_no_conversation() {
    let few = check_files(&[gas_day_of(2)], &[]);
    assert_eq!(items(&few["conversations"]).count(), 1);

    let report = check_files(&[gas_day_of(90_000 / 46)], &[]);
    assert_eq!(report["exchanges"][0]["outcome"], "inconclusive");
    assert!(
        findings(&report).any(|finding| finding.to_string().contains("limit on working memory"))
    );
    assert_eq!(items(&report["conversations"]).count(), 0);
}
