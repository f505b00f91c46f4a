//! A small index, and `check`, which takes queries and the results that they must give.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use omnisearch_core::*;
use omnisearch_search::{Hit, Index, Request};

pub(crate) const PROJECTS: [&str; 3] = ["Harbour Tower", "Stetson Block", "Mill Bridge"];

pub(crate) struct Doc {
    record: Record,
    project: u32,
    hidden: bool,
}

/// Results are told apart by `id`. Later documents of a corpus are newer.
pub(crate) fn doc(id: &str, title: &str) -> Doc {
    Doc {
        record: Record::new(RecordId::new(id), Kind::Document, Source::Acc, id, title),
        project: 0,
        hidden: false,
    }
}

/// Documents whose id is their title.
pub(crate) fn titled(titles: &[&str]) -> Vec<Doc> {
    titles.iter().map(|title| doc(title, title)).collect()
}

impl Doc {
    pub(crate) fn with(mut self, change: impl FnOnce(&mut Record)) -> Self {
        change(&mut self.record);
        self
    }

    pub(crate) fn part(self, place: Place, text: &str) -> Self {
        self.with(|record| record.parts.push(Part::new(place, text)))
    }

    pub(crate) fn body(self, text: &str) -> Self {
        self.part(Place::Description, text)
    }

    pub(crate) fn numbered(self, format: Format, number: &str) -> Self {
        self.with(|record| (record.format, record.number) = (Some(format), Some(number.to_owned())))
    }

    pub(crate) fn of(self, kind: Kind, number: &str) -> Self {
        self.with(|record| (record.kind, record.number) = (kind, Some(number.to_owned())))
    }

    pub(crate) fn in_project(self, project: u32) -> Self {
        Self { project, ..self }
    }

    pub(crate) fn hidden(self) -> Self {
        Self { hidden: true, ..self }
    }
}

pub(crate) struct Corpus {
    pub index: Index,
    pub viewer: Arc<Viewer>,
    pub kind: Kind,
    pub folder: tempfile::TempDir,
}

impl Corpus {
    /// Searches the kind of the first document. They are spread over two segments.
    pub(crate) fn new(docs: impl IntoIterator<Item = Doc>) -> Self {
        let docs: Vec<_> = docs.into_iter().collect();
        let project = |name: &str| VisibleProject {
            id: ProjectId::new(name),
            name: name.to_owned(),
            reads_narrow_parts: false,
        };
        let viewer = Viewer {
            org: OrgId::new("org"),
            projects: (0..).map(ProjectKey).zip(PROJECTS.map(project)).collect(),
            grants: (0..).zip(&docs).filter(|(_, doc)| !doc.hidden).map(|(key, _)| key).collect(),
            identities: vec![Identity::autodesk("ME")],
            is_admin: false,
        };
        let folder = tempfile::tempdir().unwrap();
        let index = Index::open(&folder.path().join("index"), "log", 0).unwrap();
        let (kind, half) = (docs[0].record.kind, docs.len() as u32 / 2);
        for (key, Doc { mut record, project, .. }) in (0..).zip(docs) {
            record.updated_at.get_or_insert(
                jiff::Timestamp::from_second(1_750_000_000 + i64::from(key)).unwrap(),
            );
            index
                .apply([Change::Put {
                    key: RecordKey(key),
                    project: ProjectKey(project),
                    record: Box::new(record),
                }])
                .unwrap();
            if key == half {
                index.commit(1).unwrap();
            }
        }
        index.commit(2).unwrap();
        Self { index, viewer: Arc::new(viewer), kind, folder }
    }

    pub(crate) fn request(&self, request: Request) -> Vec<Hit> {
        self.index
            .snapshot()
            .search(self.viewer.clone(), request)
            .run(self.kind, &AtomicBool::new(false))
            .unwrap()
            .hits
    }

    pub(crate) fn hits(&self, query: &str) -> Vec<Hit> {
        self.request(Request { text: Some(query.to_owned()), limit: 50, ..Request::default() })
    }

    pub(crate) fn ids(&self, query: &str) -> Vec<String> {
        self.hits(query).into_iter().map(|hit| hit.record.source_id).collect()
    }

    /// Each of the queries gives exactly these ids, in order. A last id of `…` allows more.
    #[track_caller]
    pub(crate) fn check(&self, cases: &[(&[&str], &[&str])]) {
        let mut wrong = Vec::new();
        for (queries, expected) in cases {
            for query in *queries {
                let found = self.ids(query);
                let found: Vec<_> = found.iter().map(String::as_str).collect();
                if !expected
                    .strip_suffix(&["…"])
                    .map_or(found == *expected, |first| found.starts_with(first))
                {
                    wrong.push(format!("{query}: {found:?}, not {expected:?}"));
                }
            }
        }
        assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
    }

    /// The first hit's snippet as `place: text`, with `[brackets]` round what is marked.
    pub(crate) fn marked(&self, query: &str) -> String {
        let snippet = self.hits(query).remove(0).snippet.unwrap();
        let mut units: Vec<_> = snippet.text.encode_utf16().collect();
        for [start, end] in snippet.ranges.into_iter().rev() {
            units.insert(end, b']'.into());
            units.insert(start, b'['.into());
        }
        format!("{}: {}", snippet.place.name(), String::from_utf16(&units).unwrap())
    }
}

/// Within each group, every spelling finds every other before any of the near misses, both as the
/// last words of a query and before another word.
#[track_caller]
pub(crate) fn check_spellings(groups: &[(&[&str], &[&str])]) {
    let mut wrong = Vec::new();
    for (spellings, misses) in groups {
        let all = spellings.iter().chain(*misses);
        let corpus = Corpus::new(all.map(|text| doc(text, &format!("Inspect {text} today"))));
        for query in spellings.iter().flat_map(|text| [text.to_string(), format!("{text} today")]) {
            let found = corpus.ids(&query);
            let first = &found[..found.len().min(spellings.len())];
            let lost =
                Vec::from_iter(spellings.iter().filter(|id| !first.contains(&id.to_string())));
            // With several words, records that have only some of them may follow.
            let is_one_word = query.chars().all(char::is_alphanumeric);
            if !lost.is_empty() || is_one_word && found.len() > spellings.len() {
                wrong.push(format!("{query}: lost {lost:?} in {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

/// Each query puts a record with its first text in the body above a newer one with its second text
/// in the title.
#[track_caller]
pub(crate) fn check_body_beats_title(cases: &[(&str, &str, &str)]) {
    let is_wrong = |(query, body, title): &&(&str, &str, &str)| {
        let found = Corpus::new([doc("body", "Note").body(body), doc("title", title)]).ids(query);
        found.first().is_none_or(|first| first != "body")
    };
    assert_eq!(Vec::from_iter(cases.iter().filter(is_wrong)), Vec::<&(&str, &str, &str)>::new());
}

/// Each query finds its first title and not its second.
#[track_caller]
pub(crate) fn check_finds_only(cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for (query, meant, other) in cases {
        let found = Corpus::new(titled(&[meant, other])).ids(query);
        if found != [*meant] {
            wrong.push(format!("{query}: {found:?}, not only {meant:?}"));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
