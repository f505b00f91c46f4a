//! Fetches one item's comments, responses and attachment names, with the token of someone who has
//! been granted it.

use omnisearch_aps::{Error, Request, bim360, rfis, submittals, wire};
use omnisearch_core::{PersonId, ProjectId};
use omnisearch_store::{DetailsView, FetchedDetails, Holder, Item, Project};

use super::TOKENS_TO_TRY;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::modules::{Detail, Details, Module};

pub(super) fn holders_of<'a>(
    holders: &'a [Holder],
    item: &Item,
) -> impl Iterator<Item = &'a Holder> {
    holders.iter().filter(|holder| holder.keys.contains(item.key.0))
}

pub(super) struct Fetch<'a> {
    pub module: &'a Module,
    pub project: &'a Project,
    /// The id by which the module knows the project.
    pub container: &'a ProjectId,
    pub item: &'a Item,
    /// The rest is stored, but an insider may be shown responses that an outsider was not.
    pub only_responses: bool,
    /// What a count covers is undocumented, so the routine refresh asks whatever it says.
    pub trusts_counts: bool,
}

impl Fetch<'_> {
    /// None if no connected person holds the item.
    pub(super) async fn with_best_token(
        &self,
        caller: &mut Caller,
        holders: &[Holder],
        worker: usize,
    ) -> Result<Option<FetchedDetails>> {
        let insiders = (self.module.insiders)(&self.item.item);
        let mut candidates: Vec<_> = holders_of(holders, self.item).collect();
        if self.module.has_narrow_parts {
            candidates.sort_by_key(|holder| !holder.is_insider(&insiders));
        } else if !candidates.is_empty() {
            // Spreads the load where each person has a budget of their own.
            let turn = worker % candidates.len();
            candidates.rotate_left(turn);
        }
        let mut stand_in = self.put_second_app_first(caller, &mut candidates, &insiders);
        let mut details = Details::from_json(self.item.details.as_deref());
        let wanted = (self.module.details)(self.container, &self.item.item);
        details.keep_only(&wanted);
        let hides_responses = wanted.iter().any(Detail::may_be_hidden);

        let mut refused = wanted;
        refused.retain(|detail| !self.only_responses || detail.may_be_hidden());
        if self.trusts_counts
            && (self.module.counts_no_attachments)(&self.item.item)
            && details.attachments.is_empty()
            && details.files.is_empty()
        {
            refused.retain(|detail| !detail.is_of_attachments());
        }
        let (mut view, mut unusable) = (None, None);
        'holders: for holder in candidates.into_iter().take(TOKENS_TO_TRY) {
            let mut asking = std::mem::take(&mut refused).into_iter();
            while let Some(detail) = asking.next() {
                let senders = (holder.person, &mut stand_in);
                match self.one_as_either(caller, senders, &detail, &mut details).await {
                    Err(fault) if fault.is_denial() => refused.push(detail),
                    Err(fault) if fault.is_of_the_token() => {
                        stand_in = None;
                        refused.extend([detail].into_iter().chain(asking));
                        unusable = Some(fault);
                        continue 'holders;
                    }
                    other => other?,
                }
            }
            let by_others = |response: &rfis::Response| response.created_by.0 != holder.autodesk_id;
            view = Some(if !refused.is_empty() {
                DetailsView::Refused
            } else if !hides_responses || holder.is_insider(&insiders) {
                DetailsView::Whole
            } else if details.responses.iter().any(by_others) {
                DetailsView::Open
            } else {
                DetailsView::Doubtful
            });
            if refused.is_empty() {
                break;
            }
            stand_in = None;
        }
        if let Some(fault) = unusable.filter(|_| view.is_none()) {
            return Err(fault);
        }
        let at = caller.context.clock.now();
        let periods = if (self.module.is_closed)(&self.item.item) { 7 } else { 1 };
        let stale_at = at + caller.context.settings.detail_refresh * periods;
        let json = serde_json::json!(details).to_string();
        Ok(view.map(|view| FetchedDetails { json, view, at, stale_at }))
    }

    /// A service account on an app of its own goes first if it is shown as much as anyone. Gives a
    /// person who is sure to be sent the same, so that the two apps' budgets can share the work.
    fn put_second_app_first(
        &self,
        caller: &Caller,
        candidates: &mut [&Holder],
        insiders: &[String],
    ) -> Option<PersonId> {
        let is_shown_all =
            |holder: &Holder| !self.module.has_narrow_parts || holder.is_insider(insiders);
        let keyring = &caller.context.keyring;
        let at = candidates.iter().position(|holder| keyring.is_on_second_app(holder.person))?;
        if is_shown_all(candidates[at]) || !is_shown_all(candidates[0]) {
            candidates[..=at].rotate_right(1);
            return candidates.get(1).filter(|next| is_shown_all(next)).map(|next| next.person);
        }
        None
    }

    /// A stand-in whom ACC refuses is not asked again.
    async fn one_as_either(
        &self,
        caller: &mut Caller,
        (person, stand_in): (PersonId, &mut Option<PersonId>),
        detail: &Detail,
        details: &mut Details,
    ) -> Result<()> {
        if let Some(other) = *stand_in
            && caller.first_with_room(detail.request(), person, other).await? == other
        {
            match self.one(caller, other, detail, details).await {
                Err(fault) if fault.is_denial() || fault.is_of_the_token() => *stand_in = None,
                outcome => return outcome,
            }
        }
        self.one(caller, person, detail, details).await
    }

    async fn one(
        &self,
        caller: &mut Caller,
        person: PersonId,
        detail: &Detail,
        details: &mut Details,
    ) -> Result<()> {
        let request = detail.request().clone().in_region(self.project.org.region.as_deref());
        match detail {
            Detail::Comments(_) => {
                details.comments = read_all(&caller.all_rows(person, &request).await?);
                details.comments.retain(|comment| comment.deleted_at.0.is_none());
                details.comments.sort_by_key(|comment| comment.created_at.0);
            }
            Detail::Attachments(_) => {
                details.attachments = read_all(&caller.all_rows(person, &request).await?);
                details.attachments.retain(|attachment| !attachment.is_deleted.is_set());
            }
            Detail::Attached(_) => {
                let attached: Vec<bim360::Attached> =
                    read_all(&caller.all_rows(person, &request).await?);
                details.files = attached.iter().filter_map(bim360::Attached::file).collect();
                details.attachments =
                    attached.into_iter().filter_map(bim360::Attached::upload).collect();
            }
            // An outsider may be refused these outright, which is the same as being sent none.
            Detail::Reviews(_) => match self.reviews(caller, person, &request).await {
                Err(Fault::Autodesk(Error::Denied(_) | Error::Rejected(_))) => {}
                reviews => details.responses = reviews?,
            },
            Detail::Responses(_) => {
                let read = |reply| match wire::read::<rfis::Thread>(&reply).value {
                    thread if thread.id.0.is_some() => Ok(thread),
                    _ => Err(Error::Unreadable("it holds no RFI")),
                };
                let thread = caller.send(person, &request, read).await?;
                let readings = thread.responses.iter().map(wire::read::<rfis::Response>);
                let certain = readings
                    .filter(|reading| reading.surprises.iter().all(|field| field != "state"));
                details.responses = certain.map(|reading| reading.value).collect();
                details.responses.retain(rfis::Response::is_published);
            }
        }
        Ok(())
    }

    /// The comments that a submittal's reviewers have sent.
    async fn reviews(
        &self,
        caller: &mut Caller,
        person: PersonId,
        steps: &Request,
    ) -> Result<Vec<rfis::Response>> {
        let mut tasks = Vec::<submittals::Task>::new();
        for step in read_all::<submittals::Step>(&caller.all_rows(person, steps).await?) {
            tasks.extend(read_all(&match (step.tasks, step.id.get()) {
                (Some(included), _) => included.0,
                (None, Some(step)) => {
                    let request = submittals::tasks(self.container, &self.item.acc_id, step);
                    caller.all_rows(person, &request).await?
                }
                (None, None) => continue,
            }));
        }
        tasks.retain(submittals::Task::has_sent_comment);
        tasks.sort_by_key(|task| task.responded_at.0);
        let response = |task: submittals::Task| rfis::Response {
            text: task.response_comment,
            created_by: task.responded_by,
            created_at: task.responded_at,
            ..Default::default()
        };
        Ok(tasks.into_iter().map(response).collect())
    }
}

fn read_all<T: serde::de::DeserializeOwned + Default>(rows: &[serde_json::Value]) -> Vec<T> {
    rows.iter().map(|row| wire::read(row).value).collect()
}
