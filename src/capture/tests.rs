use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;

use proptest::prelude::*;

use super::*;
use crate::redact::Redactor;

fn numbered(number: usize) -> Exchange {
    Exchange::document(&number.to_string(), format!("content of {number}"))
}

fn number(exchange: &Exchange) -> usize {
    exchange.request.url.parse().unwrap()
}

fn writer(folder: &Path) -> Writer {
    Capture::create_or_continue(folder, Manifest::default()).unwrap()
}

/// Five frames of two exchanges, and where each lies.
fn five_frames(folder: &Path) -> Vec<std::ops::Range<u64>> {
    let mut writer = writer(folder);
    let frame = |index: usize| writer.append(&[numbered(2 * index), numbered(2 * index + 1)]);
    (0..5).map(frame).map(Result::unwrap).collect()
}

fn read_all(folder: &Path) -> (Vec<usize>, Vec<String>) {
    let mut reader = Capture::open(folder).unwrap().reader().unwrap();
    let batches = std::iter::from_fn(|| reader.next_batch().unwrap());
    let numbers = batches
        .flat_map(|batch| batch.exchanges)
        .map(|exchange| number(&exchange));
    (numbers.collect(), reader.take_warnings())
}

fn edit_journal(folder: &Path, edit: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fs::read(folder.join("journal")).unwrap();
    edit(&mut bytes);
    fs::write(folder.join("journal"), bytes).unwrap();
}

proptest! {
    #![proptest_config(crate::testing::seeded(96))]
    #[test]
    fn damage_costs_only_its_frame(place: prop::sample::Index, kind in 0..3, bits in 1..=255_u8) {
        let folder = tempfile::tempdir().unwrap();
        let frames = five_frames(folder.path());
        let at = place.index(frames[4].end as usize);
        edit_journal(folder.path(), |bytes| match kind {
            0 => bytes[at] ^= bits,
            1 => drop(bytes.remove(at)),
            _ => drop(bytes.splice(at..=at, [!bytes[at]; 3])),
        });
        let hit = frames.iter().position(|frame| frame.contains(&(at as u64))).unwrap();
        let (numbers, warnings) = read_all(folder.path());
        prop_assert_eq!(numbers, (0..10).filter(|number| number / 2 != hit).collect::<Vec<_>>());
        prop_assert_eq!(warnings.len(), 1);
    }

    #[test]
    fn a_capture_cut_anywhere_can_be_continued(place: prop::sample::Index) {
        let folder = tempfile::tempdir().unwrap();
        let frames = five_frames(folder.path());
        let at = place.index(frames[4].end as usize) as u64;
        edit_journal(folder.path(), |bytes| bytes.truncate(at as usize));
        let whole = frames.iter().filter(|frame| frame.end <= at).count();
        let torn = usize::from(frames[whole].start < at);
        prop_assert_eq!(read_all(folder.path()).1.len(), torn);

        let mut writer = writer(folder.path());
        prop_assert_eq!((writer.exchanges(), writer.take_warnings().len()), (2 * whole as u64, torn));
        let lost = Capture::open(folder.path()).unwrap().manifest().lost;
        prop_assert_eq!(lost > 0, torn == 1);
        writer.append(&[numbered(99)]).unwrap();
        let expected: Vec<_> = (0..2 * whole).chain([99]).collect();
        prop_assert_eq!(read_all(folder.path()), (expected, Vec::new()));
    }
}

#[test]
fn a_frame_being_written_is_waited_for() {
    let folder = tempfile::tempdir().unwrap();
    five_frames(folder.path());
    let whole = fs::read(folder.path().join("journal")).unwrap();
    let recording = writer(folder.path());
    let mut reader = recording.capture().reader().unwrap();
    let mut seen = 0;
    for length in 0..=whole.len() {
        fs::write(folder.path().join("journal"), &whole[..length]).unwrap();
        seen += reader
            .next_batch()
            .unwrap()
            .map_or(0, |batch| batch.exchanges.len());
    }
    assert_eq!((seen, reader.take_warnings()), (10, Vec::new()));
}

#[test]
fn order_and_positions_hold_past_65_535_exchanges() {
    let folder = tempfile::tempdir().unwrap();
    let recorder = Recorder::start(writer(folder.path()), Redactor::keeping_secrets()).unwrap();
    (0..66_000).for_each(|number| recorder.record(numbered(number)));
    assert_eq!(recorder.finish().recorded, 66_000);
    // It starts late, so it reads the journal first and the batches still in memory last.
    let mut feed = recorder.feed().unwrap();
    let mut reader = recorder.capture().reader().unwrap();
    let mut expected = 0;
    while let Next::Batch(batch) = feed.next(Duration::ZERO).unwrap() {
        assert_eq!(
            number(&reader.exchange(batch.position, 0).unwrap()),
            expected
        );
        assert!(batch.exchanges.len() <= BATCH_EXCHANGES);
        for exchange in &batch.exchanges {
            assert_eq!(number(exchange), expected);
            expected += 1;
        }
    }
    assert_eq!(expected, 66_000);
}

#[test]
fn continuing_keeps_what_is_true_of_the_earlier_part() {
    let folder = tempfile::tempdir().unwrap();
    let manifest = |risky, secrets: &[&str]| Manifest {
        insecure: risky,
        keep_secrets: risky,
        secrets: secrets.iter().map(|name| name.to_string()).collect(),
        ..Manifest::default()
    };
    Capture::create_or_continue(folder.path(), manifest(true, &["a"])).unwrap();
    let writer = Capture::create_or_continue(folder.path(), manifest(false, &["a", "b"]));
    assert_eq!(
        *writer.unwrap().capture().manifest(),
        manifest(true, &["a"])
    );
}

#[test]
fn notes_are_written_during_a_recording_and_all_files_are_private() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("capture");
    let _recording = writer(&folder);
    let capture = Capture::open(&folder).unwrap();
    let longest = "x".repeat(16 << 10);
    for (id, text) in [
        (1, "old"),
        (2, "gone"),
        (1, "two\nlines"),
        (2, ""),
        (3, &longest),
    ] {
        capture.add_note(id, text).unwrap();
    }
    assert!(capture.add_note(4, &format!("{longest}x")).is_err());
    let expected = Notes::from([(1, "two\nlines".to_owned()), (3, longest)]);
    assert_eq!(capture.notes().unwrap(), expected);
    for name in ["", "capture.json", "journal", "notes.jsonl"] {
        let mode = fs::metadata(folder.join(name))
            .unwrap()
            .permissions()
            .mode();
        assert_eq!(mode & 0o077, 0, "{name}");
    }
}

#[test]
fn a_frame_ends_with_the_exchange_that_takes_it_past_a_mebibyte() {
    for (bytes, count) in [(1, 256), (300 << 10, 4), (2 << 20, 1)] {
        let exchange = Exchange::document("a", vec![0; bytes]);
        let batch = Batch::fill(|| anyhow::Ok(Some(exchange.clone()))).unwrap();
        assert_eq!(batch.exchanges.len(), count);
    }
}
