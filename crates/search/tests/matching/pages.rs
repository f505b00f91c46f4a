//! 17. A many-page PDF is one hit, with its best page.

use omnisearch_core::{Kind, Part, Place};

use crate::corpus::*;

#[test]
fn the_best_page_has_the_most_words_closest_together() {
    for filler in ["Text. ".repeat(2), "Général text ½. ".repeat(100)] {
        let text = |page| match page {
            3 => "duct duct duct".to_owned(),
            9 => format!("duct {} liner", "and so on ".repeat(30)),
            27 => "the duct liner".to_owned(),
            _ => String::new(),
        };
        let pages = (1..=30).map(|page| Part {
            page: Some(page),
            ..Part::new(Place::Page, format!("{filler} {}", text(page)))
        });
        let corpus = Corpus::new([doc("pdf", "Spec.pdf")
            .with(|record| (record.kind, record.parts) = (Kind::File, pages.collect()))]);
        for (query, page) in
            [("duct liner", Some(27)), ("duct", Some(3)), ("duct linre", Some(27)), ("spec", None)]
        {
            let pages: Vec<_> =
                corpus.hits(query).into_iter().map(|hit| hit.matched.unwrap().page).collect();
            assert_eq!(pages, [page], "{query}");
        }
    }
}
