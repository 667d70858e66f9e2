//! Price files that come packed.

use std::fs;
use std::io::{Cursor, Read, Write};

use flate2::read::GzEncoder;
use uamm_sim::{History, ReadOptions, MAX_FILE_BYTES};
use zip::write::{SimpleFileOptions, ZipWriter};

const PRICES: &str = "Date,Close\n2025-01-01,5\n2025-01-02,6\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Default::default())
        .read_to_end(&mut packed)
        .unwrap();
    packed
}

fn zip(names: &[&str]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(PRICES.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The prices or the problem, which must be the same from a file and from a stream.
fn outcome(bytes: &[u8]) -> Result<Vec<f64>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let [opened, streamed] = [
        History::open(file.path(), ReadOptions::default()),
        History::read("a", bytes, ReadOptions::default()),
    ]
    .map(|it| {
        it.map(|it| it.prices().to_vec())
            .map_err(|it| it.problem.to_string())
    });
    assert_eq!(opened, streamed);
    opened
}

#[track_caller]
fn assert_refused(bytes: &[u8], expected: &str) {
    let said = outcome(bytes).unwrap_err();
    assert!(said.contains(expected), "{said}");
}

#[test]
fn a_packed_file_reads_as_its_contents() {
    let (start, end) = PRICES.as_bytes().split_at(20);
    for packed in [
        gzip(PRICES.as_bytes()),
        [gzip(start), gzip(end)].concat(),
        zip(&["prices.txt"]),
        zip(&["README.txt", "sol/SOL.CSV", "__MACOSX/sol/._SOL.CSV"]),
    ] {
        assert_eq!(outcome(&packed), Ok(vec![5.0, 6.0]));
    }
}

#[test]
fn an_archive_that_is_cut_short_or_altered_is_refused() {
    for packed in [gzip(PRICES.as_bytes()), zip(&["a.csv"])] {
        for length in [packed.len() / 2, packed.len() - 5] {
            assert_refused(&packed[..length], "damaged or unfinished");
        }
    }
    let mut packed = gzip(PRICES.as_bytes());
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    assert_refused(&packed, "damaged or unfinished");
}

#[test]
fn a_zip_that_says_it_unpacks_past_the_limit_is_refused_unread() {
    let mut packed = zip(&["a.csv"]);
    let entry = packed
        .windows(4)
        .position(|it| it == b"PK\x01\x02")
        .unwrap();
    packed[entry + 24..][..4].copy_from_slice(&(MAX_FILE_BYTES as u32 + 1).to_le_bytes());
    assert_refused(&packed, "2 GiB unpacked");
}

#[test]
fn what_is_not_one_csv_file_is_named() {
    assert_refused(
        &zip(&["a.csv", "b.csv"]),
        r#"several files, such as "a.csv" and "b.csv""#,
    );
    assert_refused(
        &zip(&["[Content_Types].xml", "xl/workbook.xml"]),
        "a workbook",
    );
    assert_refused(b"PAR1\x15\x04", "Parquet");
    assert_refused(&gzip(b"PAR1\x15\x04"), "Parquet");
    assert_refused(&gzip(&zip(&["a.csv"])), "an archive inside an archive");
    assert_refused(b"\x28\xB5\x2F\xFD\x00", "other than gzip or ZIP");
    let tar = [&[0; 257][..], b"ustar", &[0; 250], PRICES.as_bytes()].concat();
    assert_refused(&gzip(&tar), "a tar archive");
}
