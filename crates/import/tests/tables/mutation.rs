//! No bytes panic. `FUZZ_SECONDS` keeps it going for longer.

use std::collections::HashSet;
use std::io::{Cursor, Read as _, Write};
use std::time::Instant;

use fastrand::Rng;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::*;

const ROUNDS: u64 = 400;
const SPLINTERS: &[&str] =
    &["\"", ",", "\n", "\r", "é", "\0", "99999999999", "-", ":", ".", "0", "sep=", "{"];

fn mutate(mut bytes: Vec<u8>, rng: &mut Rng) -> Vec<u8> {
    for _ in 0..rng.usize(1..6) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..4));
        let splinter = match rng.choice(SPLINTERS) {
            Some(splinter) if rng.bool() => splinter.as_bytes().to_vec(),
            _ => (start..end).map(|_| rng.u8(..)).collect(),
        };
        bytes.splice(start..end, splinter);
    }
    bytes
}

/// Damage to the archive stops at its checksums, so this damages the XML within.
fn mutate_inside(workbook: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let victim = rng.usize(..archive.len());
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).unwrap().unwrap().into_owned();
        let mut xml = Vec::new();
        archive.by_index(index).unwrap().read_to_end(&mut xml).unwrap();
        writer.start_file(name, stored).unwrap();
        writer.write_all(&if index == victim { mutate(xml, rng) } else { xml }).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn damaged_files_give_an_error_or_distinct_keys() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let (started, workbook) = (Instant::now(), workbooks::log_as_workbook());
    let json = r#"{"no":1,"title":"Slab","section":"03 30 00","sent":"2024-01-25T10:00:00+02:00"}"#;
    let mut files = 0;
    for seed in (0..).take_while(|seed| *seed < ROUNDS || started.elapsed().as_secs() < seconds) {
        let rng = &mut Rng::with_seed(seed);
        let bytes = match seed % 4 {
            0 => mutate(LOG.into(), rng),
            1 => mutate(format!("{json}\n{json}").into(), rng),
            2 => mutate(workbook.clone(), rng),
            _ => mutate_inside(&workbook, rng),
        };
        if let Ok((records, _)) = try_read("submittals", bytes, &TableOptions::default()) {
            let distinct: HashSet<_> = keys_of(&records).into_iter().collect();
            assert_eq!(distinct.len(), records.len(), "seed {seed}");
        }
        files = seed + 1;
    }
    println!("{files} files");
}
