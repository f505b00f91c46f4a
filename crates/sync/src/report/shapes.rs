//! Tries one module's routes, and names whatever about their replies is not as we expect.

use std::collections::BTreeSet;

use omnisearch_aps::wire::{self, Attachment, Comment, Page};
use omnisearch_aps::{Error, Request, Window, bim360, rfis, submittals};
use omnisearch_store::Project;
use serde_json::Value;

use super::probe::{Containers, Probe};
use crate::mapping::names::Asker;
use crate::modules::{Detail, Module};

const ROWS_TO_READ: u64 = 20;

impl Probe<'_> {
    /// What was read, and what was odd.
    pub(super) async fn module(
        &self,
        (project, containers): (&Project, &Containers),
        module: &Module,
    ) -> Result<(String, BTreeSet<String>), Error> {
        let get = async |request: Request| self.get(&request).await;
        let here = |request: Request| request.in_region(project.org.region.as_deref());
        let container = containers.get(module.name).unwrap_or(&project.id);
        let list = async |wording, offset, limit| {
            let request = module.list_in_wording(wording)(container, Window { offset, limit });
            get(here(request)).await.and_then(Page::from_reply)
        };
        let mut wording = 0;
        let page = loop {
            match list(wording, 0, ROWS_TO_READ).await {
                Err(Error::Rejected(_)) if wording < module.other_lists.len() => wording += 1,
                page => break page?,
            }
        };
        // Sync copes with each of these, but no one has seen which Autodesk does.
        let mut read = format!("{} item(s) read", page.rows.len());
        if wording > 0 {
            read += &format!(", once {wording} way(s) of asking had been rejected");
        }
        if module.may_count_pages
            && page.rows.len() > 2
            && list(wording, 1, 2).await?.rows.first() == page.rows.get(2)
        {
            read += "; its offset counts pages";
        }
        let rows: Vec<_> = page.rows.iter().map(module.read).collect();
        let mut odd: BTreeSet<_> = rows
            .iter()
            .flat_map(|row| &row.surprises)
            .map(|field| format!("the field {field}"))
            .collect();
        for field in ["id", module.title]
            .into_iter()
            .chain(module.lists_newest_first.then_some("updatedAt"))
            .filter(|field| rows.iter().any(|row| !row.fields.contains_key(*field)))
        {
            odd.insert(format!("a row without {field}"));
        }
        if module.has_answers && !rows.is_empty() && rows.iter().all(|row| row.answers.is_none()) {
            read += "; none came with its answers, so those cannot be searched";
        }
        odd.extend(page.total.is_none().then(|| "a list without totalResults".to_owned()));
        odd.extend(
            (module.lists_newest_first
                && !rows.iter().rev().filter_map(|row| row.updated_at).is_sorted())
            .then(|| "a list that is not newest first".to_owned()),
        );

        let mut others: Vec<_> = module
            .lookups
            .iter()
            .filter(|lookup| matches!(lookup.asker, Asker::AnyMember | Asker::SeveralMembers))
            .map(|lookup| {
                (
                    lookup.name,
                    get(lookup.request_in(
                        project,
                        lookup.container_in(project).and_then(|name| containers.get(name)),
                    )),
                    surprises::<wire::Named> as Check,
                )
            })
            .collect();
        if let Some(((id, row), by_ids)) =
            rows.iter().find_map(|row| Some((row.id.as_deref()?, row))).zip(module.by_ids)
        {
            let found = get(here(by_ids(container, &[id]))).await.and_then(Page::from_reply);
            if !found.is_ok_and(|page| {
                page.rows.iter().map(|row| (module.read)(row).id).eq([Some(id.to_owned())])
            }) {
                odd.insert("a question by id that did not give just that item".to_owned());
            }
            let mut item = row.fields.clone();
            item.retain(|field, _| !field.ends_with("Count"));
            for detail in (module.details)(container, &Value::Object(item).to_string()) {
                let (name, check): (_, Check) = match detail {
                    Detail::Comments(_) => ("comments", surprises::<Comment>),
                    Detail::Attachments(_) => ("attachments", surprises::<Attachment>),
                    Detail::Attached(_) => ("attachments", surprises::<bim360::Attached>),
                    Detail::Responses(_) => ("responses", response_surprises),
                    Detail::Reviews(_) => ("review steps", surprises::<submittals::Step>),
                };
                others.push((name, get(here(detail.request().clone())), check));
            }
        }
        for (name, reply, check) in others {
            match reply.await.and_then(check) {
                Ok(fields) => {
                    odd.extend(fields.iter().map(|field| format!("the field {field} of {name}")))
                }
                // These pass, and say nothing about the reply's shape.
                Err(error @ (Error::RateLimited { .. } | Error::TimedOut)) => return Err(error),
                Err(error) => odd.extend([format!("{name}: {error}")]),
            }
        }
        Ok((read, odd))
    }
}

type Check = fn(Value) -> Result<Vec<String>, Error>;

fn surprises<T: serde::de::DeserializeOwned + Default>(reply: Value) -> Result<Vec<String>, Error> {
    Ok(Page::from_reply(reply)?
        .rows
        .iter()
        .flat_map(|row| wire::read::<T>(row).surprises)
        .collect())
}

fn response_surprises(reply: Value) -> Result<Vec<String>, Error> {
    let thread = wire::read::<rfis::Thread>(&reply);
    let inner =
        thread.value.responses.iter().flat_map(|row| wire::read::<rfis::Response>(row).surprises);
    Ok(inner.chain(thread.surprises).collect())
}
