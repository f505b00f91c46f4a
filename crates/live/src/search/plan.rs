//! Checks a request, and decides what the index is asked for documents and for the other types.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use omnisearch_core::{Code, Kind, Viewer};
use omnisearch_search::{Assigned, Conditions, Meaning, Request, Search, Sort, is_same_text};
use omnisearch_store::OrgAccess;

use crate::error::{Error, Pointer, Result};
use crate::follow::Basis;
use crate::live::Live;
use crate::meaning::Readiness;
use crate::request::{SearchRequest, Selection};
use crate::response::{Notice, Outcome};
use crate::run::CacheKey;
use crate::understanding::{Understanding, understand};
use crate::viewers::Reader;

const QUERY_LENGTH: std::ops::RangeInclusive<usize> = 2..=500;
const START_PATIENCE: Duration = Duration::from_secs(5);
/// A record whose whole title is a phrase ranks among the first few for it.
const TITLES_TO_COMPARE: usize = 3;
/// A longer query is a pasted text, whose `overdue` or `by Friday` asks for no filter.
const LONGEST_QUESTION: usize = 24;
/// Up to this many words name a thing, and more describe it.
const FEW_WORDS: usize = 2;
/// Fewer records than this are embedded within seconds, which is not worth a notice.
const LONG_BACKLOG: u64 = 200;

fn word_count(text: Option<&str>) -> usize {
    text.unwrap_or_default().split_whitespace().count()
}

/// In the index's terms.
#[derive(Clone)]
pub(super) struct Question {
    pub request: Request,
    pub conditions: Conditions,
}

pub(super) struct Plan {
    /// None if documents are asked the same as the other types.
    pub documents: Option<Question>,
    pub others: Question,
    pub viewer: Arc<Viewer>,
    pub basis: Basis,
    /// None if it is by words alone.
    pub meaning: Option<Meaning>,
    pub outcome: Outcome,
    view: u64,
}

/// Who is asking, and on which day.
#[derive(Clone, Copy)]
pub(super) struct Asker<'a> {
    pub reader: Reader<'a>,
    pub org: &'a OrgAccess,
    pub zone: &'a TimeZone,
    pub today: Date,
}

impl Plan {
    pub(super) fn search(&self, question: &Question) -> Search {
        let search = self.basis.search(self.viewer.clone(), question.request.clone());
        search.with(question.conditions.clone()).by_meaning(self.meaning.clone())
    }

    pub(super) fn cache_key(&self, question: &Question) -> CacheKey {
        CacheKey {
            view: self.view,
            position: self.basis.snapshot.position(),
            layout: self.basis.snapshot.layout(),
            hidden_through: self.basis.hidden_through(),
            org: self.viewer.org.clone(),
            request: question.request.clone(),
            conditions: question.conditions.clone(),
            is_by_meaning: self.meaning.is_some(),
        }
    }

    /// Whether the words are better taken as they stand: they are the whole title of something that
    /// the filters would hide, or `assigned to` is followed by no one's name.
    async fn prefers_text(
        &self,
        typed: &str,
        filtered: &Question,
        names_a_list: bool,
        kinds: Vec<Kind>,
    ) -> Result<bool> {
        let mut titled = self.others.clone();
        titled.request.text = Some(format!("\"{}\"", typed.replace(['"', '“', '”'], " ")));
        (titled.request.offset, titled.request.limit) = (0, TITLES_TO_COMPARE);
        (titled.conditions.counts, titled.conditions.sort) = (false, Sort::Relevance);
        let (titled, typed) = (self.search(&titled), typed.to_owned());

        let name = filtered.conditions.assignee.clone();
        let name = name.filter(|name| {
            !names_a_list
                && matches!(name, Assigned::Named(_))
                && self.others.conditions.assignee.is_none()
        });
        let assigned = name.map(|name| {
            let mut conditions = Conditions::default();
            conditions.assignee = Some(name);
            self.search(&Question { request: Request::default(), conditions })
        });
        let look = move || {
            let running = AtomicBool::new(false);
            for kind in kinds {
                if titled
                    .run(kind, &running)?
                    .hits
                    .iter()
                    .any(|hit| is_same_text(&hit.record.title, &typed))
                {
                    return Ok(true);
                }
            }
            assigned.map_or(Ok(false), |search| Ok(!search.run(Kind::Document, &running)?.more))
        };
        tokio::task::spawn_blocking(look).await?
    }
}

impl Live {
    pub(super) async fn plan(&self, reader: Reader<'_>, asked: SearchRequest) -> Result<Plan> {
        let missing_org = || {
            Error::pointing_to(Pointer::Organizations, Code::MissingOrg.because("Give an orgId."))
        };
        let org_id = asked.selection.org_id.0.as_ref().ok_or_else(missing_org)?;
        let length = asked.text.0.as_ref().map(|text| text.chars().count());
        let browses = asked.kind.0.is_some() || asked.selection.makes_a_list();
        if !length.map_or(browses, |length| QUERY_LENGTH.contains(&length)) {
            let refusal = "q must have 2 to 500 characters. Leave it out only to browse one type, or with a filter.";
            return Err(Code::InvalidQuery.because(refusal).into());
        }
        if !self.0.follower.has_started(START_PATIENCE).await {
            let refusal =
                "The index is being built, and results would be missing. Try again shortly.";
            return Err(Error::unavailable_for(START_PATIENCE, refusal));
        }
        let view = self.view(reader).await?;
        let (org, kinds) = (view.org(org_id)?, asked.kinds());
        let zone = asked.selection.tz.0.as_ref().unwrap_or(&TimeZone::UTC).clone();
        let asker = Asker {
            reader,
            org,
            zone: &zone,
            today: zone.to_datetime(jiff::Timestamp::now()).date(),
        };

        let typed = asked.text.0.as_deref();
        let as_text = asked.as_text.0.as_ref().map_or(&[][..], |list| &list.0);
        let readable =
            typed.filter(|_| !asked.literal.is_on() && word_count(typed) <= LONGEST_QUESTION);
        let mut understanding = readable
            .map(|typed| understand(typed, asker.today, &org.viewer, as_text))
            .unwrap_or_default();
        let is_for_every_type =
            understanding.filters.iter().all(|filter| filter.parameter.starts_with("updated"));
        if !is_for_every_type && !kinds.contains(&Kind::Document) {
            understanding = Understanding::default();
        }
        let as_typed = self.question(asker, typed, &asked.selection).await?;
        let mut widest = as_typed.request.clone();
        if !understanding.filters.is_empty() {
            widest.text.clone_from(&understanding.rest);
        }
        let basis = Basis::for_search(
            &self.0.follower,
            &self.0.lag,
            reader.log_end,
            &org.viewer,
            &widest,
            &kinds,
        )
        .await?;

        let mut outcome = Outcome::default();
        let has_lapsed = !org.lapsed.is_empty();
        outcome.notice = has_lapsed
            .then_some(Notice::ACCESS_EXPIRED)
            .or(basis.has_gaps.then_some(Notice::INDEXING));
        outcome.is_about_documents = asked.selection.narrows_only_documents();
        outcome.is_embedding = self.0.meaning.waiting() >= LONG_BACKLOG;
        let wants_meaning = asked.meaning.0 != Some(false);
        let meaning = match self.0.meaning.readiness() {
            Readiness::Ready(meaning) if wants_meaning => Some(meaning),
            Readiness::Loading if wants_meaning && word_count(typed) > FEW_WORDS => {
                outcome.notice.get_or_insert(Notice::EMBEDDING);
                None
            }
            _ => None,
        };
        let mut plan = Plan {
            documents: None,
            others: as_typed,
            viewer: org.viewer.clone(),
            basis,
            meaning,
            outcome,
            view: view.serial,
        };
        if let Some(typed) = typed.filter(|_| !understanding.filters.is_empty()) {
            let altered = if is_for_every_type { kinds } else { vec![Kind::Document] };
            let names_someone = understanding.filters.iter().any(|own| own.parameter == "assignee");
            let asked = (typed, &asked.selection);
            let took = self.add_filters(&mut plan, asker, asked, understanding, altered).await?;
            // In `open RFIs waiting on steel` no one is called steel, and the rest still holds.
            if !took && names_someone {
                let as_text = [as_text, &["assignee".to_owned()]].concat();
                let rest = understand(typed, asker.today, &org.viewer, &as_text);
                if rest.filters.iter().any(|own| !own.parameter.starts_with("updated")) {
                    self.add_filters(&mut plan, asker, asked, rest, vec![Kind::Document]).await?;
                }
            }
        }
        Ok(plan)
    }

    /// `altered` are the types that the filters in the words apply to. The others get the words as typed.
    /// False if the words are better left as text.
    async fn add_filters(
        &self,
        plan: &mut Plan,
        asker: Asker<'_>,
        (typed, selection): (&str, &Selection),
        mut understanding: Understanding,
        altered: Vec<Kind>,
    ) -> Result<bool> {
        let mut selection = selection.clone();
        understanding.filters.retain(|filter| selection.take(filter.parameter, &filter.value));
        let rest = understanding.rest.as_deref();
        let mut filtered = self.question(asker, rest, &selection).await?;
        // `open fire damper RFIs` asks how many there are, and none is an answer.
        filtered.conditions.needs_every_word = word_count(rest) <= FEW_WORDS;
        let is_for_documents = altered == [Kind::Document];
        if plan.prefers_text(typed, &filtered, understanding.names_a_list, altered).await? {
            return Ok(false);
        }
        plan.outcome.understood = understanding.filters;
        if is_for_documents {
            plan.outcome.is_about_documents = true;
            // Otherwise every spec that says "open" would come along with `my open issues`.
            plan.others.conditions.needs_every_word = true;
            plan.others.conditions.updated.clone_from(&filtered.conditions.updated);
            plan.documents = Some(filtered);
        } else {
            plan.others = filtered;
        }
        Ok(true)
    }
}
