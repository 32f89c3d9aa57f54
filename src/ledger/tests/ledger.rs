use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;

use super::*;
use crate::judge::Outcome::{Fail, Pass};
use crate::judge::{Conversation, Settings, Step};
use crate::ledger::{Direction, IndexInputs};

/// Several times what the page cache holds in tests.
const MANY: u64 = 1500;

/// Every 500th exchange fails.
fn filled(ledger: Ledger, count: u64) -> Ledger {
    let mut ledger = activated(ledger);
    for id in 1..=count {
        let outcome = if id % 500 == 0 { Fail } else { Pass };
        let findings = vec![finding(0, outcome, Party::Server)];
        let credits = vec![credit(0, outcome)];
        add(
            &mut ledger,
            exchange(&format!("/{id}"), 200),
            findings,
            credits,
        );
    }
    ledger
}

fn conversation(id: u64, exchanges: &[ExchangeId], outcome: Outcome) -> Conversation {
    let step = |exchange: &ExchangeId| Step {
        exchange: *exchange,
        label: String::new(),
    };
    let last = exchanges.last().into_iter();
    Conversation {
        id,
        steps: exchanges.iter().map(step).collect(),
        findings: last
            .clone()
            .map(|id| (*id, finding(2, outcome, Party::Client)))
            .collect(),
        credits: last
            .map(|_| (exchanges.to_vec(), credit(1, outcome)))
            .collect(),
        ..Conversation::default()
    }
}

fn revise(ledger: &mut Ledger, conversation: Conversation) {
    let judged = BatchResult {
        conversations: vec![conversation],
        ..BatchResult::default()
    };
    ledger.close(judged).unwrap();
}

fn inputs(journal_bytes: u64) -> IndexInputs {
    IndexInputs::new(7, &Settings::default(), journal_bytes)
}

fn saved_index(capture: &Path) -> Vec<Arc<Row>> {
    let mut ledger = filled(Ledger::create(capture), MANY);
    revise(&mut ledger, conversation(3, &[1, MANY - 1], Fail));
    ledger.save_index(inputs(1)).unwrap();
    rows(&ledger)
}

fn database(capture: &Path) -> PathBuf {
    let entries = fs::read_dir(capture.join("index")).unwrap();
    let mut paths = entries.map(|entry| entry.unwrap().path());
    paths.find(|path| path.is_dir()).unwrap().join("db")
}

proptest! {
    #![proptest_config(crate::testing::seeded(64))]

    #[test]
    fn revisions_leave_no_trace(
        revisions in prop::collection::vec((0..5u64, prop::collection::btree_set(1..=8u64, 0..4), 0..4usize), 0..25),
    ) {
        let mut live = filled(Ledger::temporary(), 8);
        let mut offline = filled(Ledger::temporary(), 8);
        let mut last = BTreeMap::new();
        for (id, exchanges, outcome) in revisions {
            let revision = conversation(id, &Vec::from_iter(exchanges), Outcome::ALL[outcome]);
            revise(&mut live, revision.clone());
            last.insert(id, Conversation { closed: true, ..revision });
        }
        last.values().for_each(|revision| revise(&mut live, revision.clone()));
        last.values().rev().for_each(|revision| revise(&mut offline, revision.clone()));
        prop_assert_eq!(live.tally(), offline.tally());
        prop_assert_eq!(rows(&live), rows(&offline));
    }
}

#[test]
fn a_row_that_has_left_memory_is_amended() {
    let mut ledger = filled(Ledger::temporary(), MANY);
    revise(&mut ledger, conversation(0, &[1, 2], Fail));
    assert_eq!(ids(&rows(&ledger)), Vec::from_iter(1..=MANY));
    assert_eq!(ledger.row(2).unwrap().unwrap().outcome(), Some(Fail));
    assert_eq!(ledger.tally().outcomes[Fail], 4);
    revise(&mut ledger, conversation(0, &[], Pass));
    assert_eq!(ledger.row(2).unwrap().unwrap().outcome(), Some(Pass));
    assert_eq!(
        (ledger.tally().outcomes[Fail], ledger.tally().conversations),
        (3, 0)
    );
}

#[test]
fn a_later_pass_erases_no_failure_and_a_group_passes_only_in_full() {
    let ledger = filled(Ledger::temporary(), 501);
    let case = ledger.tally().case(CaseRef { pack: 0, index: 0 });
    assert_eq!(
        (case.outcome(), case.latest().unwrap().outcome),
        (Some(Fail), Pass)
    );

    let is_partial = |ledger: &Ledger| ledger.coverage()[0].root.branches[0].progress.is_partial();
    assert!(!is_partial(&filled(Ledger::temporary(), 0)));
    let mut ledger = filled(Ledger::temporary(), 1);
    assert!(is_partial(&ledger));
    revise(&mut ledger, conversation(0, &[1], Pass));
    assert!(!is_partial(&ledger));
}

#[test]
fn a_scan_goes_on_in_slices_either_way() {
    let ledger = filled(Ledger::temporary(), MANY);
    for (direction, from, expected) in [
        (Direction::Forward, 501, [1000, 1500]),
        (Direction::Backward, 1499, [1000, 500]),
    ] {
        let mut next = Some(from);
        let mut found = Vec::new();
        while let Some(from) = next {
            let scan = ledger
                .scan(&filter("outcome:fail"), from, direction, 1, 50)
                .unwrap();
            found.extend(ids(&scan.rows));
            next = scan.next;
        }
        assert_eq!(found, expected);
    }
}

#[test]
fn notices_past_the_limit_are_counted() {
    let mut ledger = Ledger::temporary();
    for number in [0].into_iter().chain(0..102) {
        ledger.notice(number.to_string());
    }
    assert_eq!(
        ledger.notices()[99..],
        ["99", "2 more notices are left out"]
    );
}

#[test]
fn a_sealed_index_reopens_unless_it_is_stale_or_in_use() {
    let capture = tempfile::tempdir().unwrap();
    let before = saved_index(capture.path());
    assert!(
        Ledger::reopen(capture.path(), &inputs(2))
            .unwrap()
            .is_none()
    );
    for _ in 0..2 {
        let ledger = Ledger::reopen(capture.path(), &inputs(1)).unwrap().unwrap();
        assert_eq!(rows(&ledger), before);
        assert_eq!(ledger.conversation(3).unwrap().unwrap().steps.len(), 2);
        assert_eq!(ledger.tally().outcomes[Fail], 4);

        assert!(
            Ledger::reopen(capture.path(), &inputs(1))
                .unwrap()
                .is_none()
        );
        let mut meanwhile = filled(Ledger::create(capture.path()), 1);
        meanwhile.save_index(inputs(1)).unwrap();
    }
}

#[test]
fn an_index_that_was_not_sealed_is_removed() {
    let capture = tempfile::tempdir().unwrap();
    saved_index(capture.path());
    drop(filled(Ledger::create(capture.path()), MANY));
    assert!(
        Ledger::reopen(capture.path(), &inputs(1))
            .unwrap()
            .is_none()
    );
    assert_eq!(
        fs::read_dir(capture.path().join("index")).unwrap().count(),
        1
    );
}

#[test]
fn a_damaged_index_is_never_believed() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        Vec::clear,
        |bytes| bytes.truncate(700),
        |bytes| bytes.fill(0xa5),
        |bytes| {
            bytes
                .iter_mut()
                .skip(300)
                .step_by(97)
                .for_each(|byte| *byte ^= 1);
        },
    ];
    for damage in damages {
        let capture = tempfile::tempdir().unwrap();
        let before = saved_index(capture.path());
        let mut bytes = fs::read(database(capture.path())).unwrap();
        damage(&mut bytes);
        fs::write(database(capture.path()), bytes).unwrap();
        assert!(Ledger::reopen(capture.path(), &inputs(1)).is_err());

        saved_index(capture.path());
        let rebuilt = Ledger::reopen(capture.path(), &inputs(1)).unwrap().unwrap();
        assert_eq!(rows(&rebuilt), before);
    }
}

#[test]
fn a_link_in_the_index_is_not_followed() {
    let capture = tempfile::tempdir().unwrap();
    let elsewhere = tempfile::tempdir().unwrap();
    saved_index(capture.path());
    let link = database(capture.path());
    let mine = elsewhere.path().join("mine");
    fs::write(&mine, "mine").unwrap();
    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink(&mine, link).unwrap();
    assert!(Ledger::reopen(capture.path(), &inputs(1)).is_err());

    fs::remove_dir_all(capture.path().join("index")).unwrap();
    std::os::unix::fs::symlink(&elsewhere, capture.path().join("index")).unwrap();
    saved_index(capture.path());
    assert_eq!(fs::read_to_string(mine).unwrap(), "mine");
}
