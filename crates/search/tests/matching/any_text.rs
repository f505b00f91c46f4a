//! 1. Any text is a valid query, and is searched as text.
//!
//! No query fails or panics, every hit has a marked snippet, and every range is valid.
//! `FUZZ_SECONDS` keeps that going for longer.

use fastrand::Rng;
use omnisearch_core::{Format, Place};

use crate::corpus::*;

#[test]
fn syntax_is_only_text() {
    Corpus::new([
        doc("pipe", "RE: 6\" pipe at 3'-6\" AFF"),
        doc("url", "Vendor page").body("See https://vendor.example/docs?id=77&x=y"),
        doc("and", "Nuts AND bolts 🚧"),
    ])
    .check(&[
        (
            &[
                "RE: 6\" pipe",
                "3'-6\"",
                "\"pipe",
                "pipe\"",
                "-pipe",
                "pipe*",
                "(pipe",
                "title:pipe OR aff",
                "pipe 😀",
            ],
            &["pipe"],
        ),
        (&["https://vendor.example/docs?id=77&x=y"], &["url"]),
        (&["AND", "🚧"], &["and"]),
        (&["**", "\"\"", "\\", "\0\u{1}"], &[]),
    ]);
}

#[test]
fn a_control_character_parts_a_number_for_matching_as_it_does_for_marking() {
    Corpus::new([doc("a", "Note").body("03\u{1}30\u{2}00")]).check(&[(&["033000"], &[])]);
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    " ", " ", " ", " ", "\"", "'", "''", "-", "/", ".", ",", "#", "@", "_", "%", "%20", "%C3", "+", "(", ") ", "\n", "\0", "\u{1}", "\u{2}", "=", "*",
    "0", "00", "1", "2", "03", "16", "716", "033000", "8015550142", "99999999999999999999999", ",000", "½", "¼", "⅞", "²", "７",
    "a", "A", "s", "x", "in", "ft", "no", "on", "the", "rfi", "RFI", "division", "gyp", "bd", "fire", "stopping", "Stetson", "insulation", "FloorPlan",
    "&", "&", "°", "half", "~", "stairs", "C", "level", "L", "nd", "two", "II", "Feb", "may", "2023", "grid", "B", "w", "hr", "sq", "thru", "AHUs", "OR", "ü", "<b>", "&amp;",
    "é", "e\u{301}", "\u{301}", "İ", "ß", "ﬁ", "Ａ", "“", "”", "’", "″", "×", "\u{ad}", "\u{200b}", "混", "凝土", "ｶﾞ", "한", "\u{1112}\u{1161}", "😀", "👷🏽", "ﷺ", "ж",
];

fn text(rng: &mut Rng, most: usize) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(1..most) {
        match rng.u8(..30) {
            0 => text.push(rng.char(..'\u{3400}')),
            1 => text.push(rng.char(..)),
            _ => text.push_str(PIECES[rng.usize(..PIECES.len())]),
        }
    }
    text
}

#[test]
fn no_query_fails_and_every_range_is_valid() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let started = std::time::Instant::now();
    let seeds = (0..).take_while(|seed| *seed == 0 || started.elapsed().as_secs() < seconds);
    println!("{} corpora", seeds.map(search_a_random_corpus).count());
}

fn search_a_random_corpus(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let texts: Vec<_> = (0..60)
        .map(|_| [text(&mut rng, 10), text(&mut rng, 5), text(&mut rng, 200), text(&mut rng, 6)])
        .collect();
    let docs = texts.iter().map(|[title, number, body, file]| {
        doc("any", title).numbered(Format::Rfi, number).body(body).part(Place::Attachment, file)
    });
    let corpus = Corpus::new(docs);
    let mut hits = 0;
    for round in 0..600 {
        let query = if round < texts.len() {
            texts[round][0].clone()
        } else {
            text(&mut rng, if round % 50 == 0 { 200 } else { 7 })
        };
        let request = omnisearch_search::Request {
            text: Some(query.clone()),
            limit: 3,
            ..Default::default()
        };
        for hit in corpus.request(request) {
            // A format that is named alone lists its records, with nothing to mark.
            if hit.snippet.is_none() && query.to_lowercase().contains("rfi") {
                continue;
            }
            let snippet = hit.snippet.unwrap_or_else(|| {
                panic!(
                    "seed {seed}: {query:?} shows nothing of {:?}",
                    texts.iter().find(|text| text[0] == hit.record.title)
                )
            });
            assert!(!snippet.ranges.is_empty(), "{query:?}");
            for (text, ranges) in
                [(snippet.text, snippet.ranges), (hit.record.title, hit.title_ranges)]
            {
                let units: Vec<_> = text.encode_utf16().collect();
                assert!(ranges.concat().is_sorted(), "{query:?}");
                assert!(
                    ranges.iter().all(|&[start, end]| start < end
                        && String::from_utf16(&units[start..end]).is_ok()),
                    "{query:?}"
                );
            }
            hits += 1;
        }
    }
    assert!(hits > 300, "the queries found too little to show anything");
}
