//! Pages are stable under `offset`, and filters apply before a page is cut.

use fastrand::Rng;
use omnisearch_core::{Format, ProjectKey, Source};
use omnisearch_search::Request;

use crate::corpus::*;

#[test]
fn pages_add_up_to_the_whole_list() {
    let mut rng = Rng::with_seed(2);
    let mut words = |count| {
        Vec::from_iter(
            (0..count)
                .map(|_| ["grout", "group", "joint", "wall", "walls", "7", "note"][rng.usize(..7)]),
        )
        .join(" ")
    };
    let same_day = jiff::Timestamp::from_second(0).ok();
    let docs = (0..330).map(|at| {
        doc(&at.to_string(), &words(2))
            .numbered(Format::Rfi, &at.to_string())
            .body(&words(9))
            .with(|record| record.updated_at = same_day)
    });
    let corpus = Corpus::new(docs);
    for text in [
        None,
        Some("grout"),
        Some("grout joint"),
        Some("grout joint wall"),
        Some("rfi 7"),
        Some("grout joint wall note zebra okapi"),
    ] {
        let page = |offset, limit| {
            corpus
                .request(Request {
                    text: text.map(str::to_owned),
                    offset,
                    limit,
                    ..Request::default()
                })
                .into_iter()
                .map(|hit| hit.record.source_id)
        };
        let whole: Vec<_> = page(0, 1000).collect();
        let paged: Vec<_> =
            page(0, 3).chain((3..330).step_by(47).flat_map(|offset| page(offset, 47))).collect();
        assert!(whole.len() > 10);
        assert_eq!(paged, whole, "{text:?}");
    }
}

#[test]
fn filters_apply_before_the_page_is_cut() {
    let wanted = doc("wanted", "Note").body("leak").numbered(Format::Rfi, "1").in_project(2);
    let wanted = wanted
        .with(|record| (record.status, record.source) = (Some("in_review".into()), Source::Native));
    let corpus = Corpus::new([wanted].into_iter().chain((0..9).map(|_| doc("other", "Leak"))));
    let base = Request { text: Some("leak".into()), limit: 1, ..Request::default() };
    for request in [
        Request { statuses: vec!["void".into(), "In Review".into()], ..base.clone() },
        Request { source: Some(Source::Native), ..base.clone() },
        Request { format: Some(Format::Rfi), ..base.clone() },
        Request { project: Some(ProjectKey(2)), ..base.clone() },
    ] {
        assert_eq!(corpus.request(request.clone())[0].record.source_id, "wanted", "{request:?}");
    }
}

/// A long page leaves nothing to prune, so it shows what a short one must hold.
#[test]
fn pruning_changes_no_result() {
    const WORDS: &str = "seal seals sealed sealant seam door doors doorway dry drywall wall walls gyp gypsum grout group rfi stetson 7 716 fire firewall";
    let (mut rng, all) = (Rng::with_seed(5), Vec::from_iter(WORDS.split(' ')));
    let mut words = |counts: std::ops::Range<usize>| {
        // The earlier words are the more common.
        let word = |rng: &mut Rng| all[rng.usize(..all.len()).min(rng.usize(..all.len()))];
        Vec::from_iter((0..rng.usize(counts)).map(|_| word(&mut rng))).join(" ")
    };
    let docs = Vec::from_iter((0..700).map(|at| {
        let format = [Format::Rfi, Format::Issue][at as usize % 2];
        let doc = doc(&at.to_string(), &words(0..3)).body(&words(0..7)).in_project(at % 3);
        let doc = doc.with(|record| record.format = Some(format));
        if at % 7 == 0 { doc.hidden() } else { doc }
    }));
    let corpus = Corpus::new(docs);
    let single =
        all.iter().chain(&["se", "do", "gro", "sealnt", "firew"]).map(|word| word.to_string());
    let several =
        Vec::from_iter((0..50).map(|round| words(2..6) + ["", " zebra", " \"fire\""][round % 3]));
    for text in single.chain(several) {
        let first = |limit| {
            let hits =
                corpus.request(Request { text: Some(text.clone()), limit, ..Request::default() });
            Vec::from_iter(hits.into_iter().map(|hit| hit.record.source_id))
        };
        let whole = first(700);
        for limit in [1, 5, 40] {
            assert_eq!(first(limit), whole[..limit.min(whole.len())], "{text}, {limit}");
        }
    }
}

/// Partial matches are scored in windows of documents, whose edges are at powers of two.
#[test]
fn the_best_partial_matches_are_found_wherever_they_stand() {
    let planted = [0, 63, 64, 127, 128, 4096, 8191, 8192, 16383, 16384, 16499];
    let mut rng = Rng::with_seed(8);
    let docs = (0..16_500).map(|at| {
        let mut words = vec!["wall", "joint", "grout", "crack", "stair"];
        if !planted.contains(&at) {
            words.remove(rng.usize(..words.len()));
            words.iter_mut().filter(|_| rng.bool()).for_each(|word| *word = "note");
        }
        doc(&at.to_string(), "Item").body(&words.join(" "))
    });
    let corpus = Corpus::new(docs);
    for text in
        ["wall joint grout crack stair zebra", "issues wall joint grout crack stair B zebra"]
    {
        let request =
            Request { text: Some(text.into()), limit: planted.len(), ..Request::default() };
        let hits = corpus.request(request).into_iter();
        let mut found =
            Vec::from_iter(hits.map(|hit| hit.record.source_id.parse::<i32>().unwrap()));
        found.sort_unstable();
        assert_eq!(found, planted, "{text}");
    }
}

/// Common words are intersected before anything is scored, which a small corpus never shows.
#[test]
fn common_words_find_each_record_that_has_them_in_any_form() {
    const SEALANT: [&str; 4] = ["firestop", "firestops", "fire stop", "stop the fire"];
    let mut rng = Rng::with_seed(9);
    let mut expected = Vec::new();
    let docs = Vec::from_iter((0..4000).map(|at| {
        let (has_duct, form, is_hidden) = (rng.u8(..3) == 0, rng.usize(..4), at % 7 == 0);
        let texts = [if has_duct { "duct" } else { "note" }, SEALANT[form]];
        let title = rng.usize(..2);
        let doc = doc(&at.to_string(), texts[title]).body(texts[1 - title]);
        expected.extend((has_duct && form < 3 && !is_hidden).then_some(at));
        if is_hidden { doc.hidden() } else { doc }
    }));
    let request = Request { text: Some("duct firestop".into()), limit: 4000, ..Request::default() };
    let hits = Corpus::new(docs).request(request).into_iter();
    let mut found = Vec::from_iter(hits.map(|hit| hit.record.source_id.parse::<i32>().unwrap()));
    found.sort_unstable();
    assert_eq!(found, expected);
}

#[test]
fn part_of_a_phrase_ranks_alike_on_short_and_long_pages() {
    let others = [doc("near", "Leak division wall"), doc("body", "Note").body("leak division 3")];
    let corpus =
        Corpus::new(others.into_iter().chain((0..20).map(|at| doc(&at.to_string(), "Leak"))));
    let text = "leak division 3 zebra";
    let short = corpus.request(Request { text: Some(text.into()), limit: 4, ..Request::default() });
    assert_eq!(
        Vec::from_iter(short.into_iter().map(|hit| hit.record.source_id)),
        corpus.ids(text)[..4]
    );
}
