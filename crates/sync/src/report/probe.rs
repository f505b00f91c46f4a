//! A read-only look at what ACC really answers, for `omnisearch doctor`. Findings name routes,
//! ids and fields, and never quote content.

use std::collections::BTreeSet;
use std::time::Duration;

use omnisearch_aps::hubs::{self, Accounts, Projects};
use omnisearch_aps::wire::{self, Attachment, Comment, Page};
use omnisearch_aps::{Client, Error, Request, Window, rfis, webhooks};
use omnisearch_core::ProjectKey;
use omnisearch_store::{Org, Origin, Project};
use secrecy::SecretString;
use serde_json::Value;

use super::finding::{Finding, Verdict};
use crate::mapping::names::Asker;
use crate::modules::{Detail, Module};
use crate::settings::Settings;

const PROJECTS_TO_TRY: usize = 3;
const ROWS_TO_READ: u64 = 20;
const LONGEST_WAIT: Duration = Duration::from_secs(65);
const PROVISION: &str =
    "Have an account admin add the app's client id under Account Admin > Custom Integrations.";
const REPORT: &str = "omnisearch reads what it can of such replies. Please report this line.";

pub struct Probe<'a> {
    pub client: &'a Client,
    pub settings: &'a Settings,
    pub token: &'a SecretString,
}

impl Probe<'_> {
    /// Works with the app's own token too.
    pub async fn provisioning(&self) -> (Finding, Vec<Org>) {
        let finding = |verdict, text: String| Finding::new(verdict, "provisioning", text);
        let Accounts { accounts, warnings } = match self
            .get(&hubs::accounts())
            .await
            .and_then(|reply| Accounts::from_reply(&reply))
        {
            Ok(accounts) => accounts,
            Err(error) => {
                return (
                    finding(
                        Verdict::Problem,
                        format!("Accounts could not be listed: {error}. {PROVISION}"),
                    ),
                    Vec::new(),
                );
            }
        };
        let count = accounts.len();
        let orgs = accounts.into_iter().map(|account| Org {
            id: account.id,
            name: account.name,
            region: account.region,
        });
        let orgs: Vec<_> = orgs.filter(|org| self.settings.covers_account(org)).collect();
        let finding = match (count, orgs.len()) {
            (0, _) => finding(
                Verdict::Problem,
                format!("Autodesk listed no account, with {warnings} warning(s). {PROVISION}"),
            ),
            (_, 0) => finding(
                Verdict::Problem,
                format!(
                    "None of {count} account(s) is named in sync.accounts. Correct that setting."
                ),
            ),
            (_, synced) => finding(Verdict::Good, format!("{synced} account(s) to sync")),
        };
        (finding, orgs)
    }

    /// Needs a person's token.
    pub async fn profile(&self) -> Finding {
        let (verdict, text) = match self.client.profile(self.token).await {
            Ok(profile) if profile.email_verified => (Verdict::Good, "Autodesk gives a verified address".to_owned()),
            Ok(_) => (
                Verdict::Warning,
                "Autodesk gives no verified address for the person who was last active. Without one, nobody is known as an admin, by their domain, or as a listed member. Check APS_SCOPES and APS_USERINFO_URL.".to_owned(),
            ),
            Err(error @ Error::Denied(_)) => (
                Verdict::Warning,
                format!("{error}. A sign-in from before the scopes changed gives this: sign in again, and run doctor again. If it stays, check APS_SCOPES and APS_USERINFO_URL."),
            ),
            Err(error) => (Verdict::Problem, format!("{error}. Check APS_USERINFO_URL and this machine's network.")),
        };
        Finding::new(verdict, "profile", text)
    }

    pub async fn webhooks(&self) -> Finding {
        let (verdict, text) = match self.get(&webhooks::hooks(webhooks::EVENTS[0])).await {
            Ok(_) => (Verdict::Good, "the app has the Webhooks API".to_owned()),
            Err(error) => (
                Verdict::Problem,
                format!("{error}. Add the Webhooks API to the app, or turn webhooks.enabled off."),
            ),
        };
        Finding::new(verdict, "webhooks", text)
    }

    /// Needs a person's or the service account's token.
    pub async fn modules(&self, orgs: &[Org]) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut projects = Vec::new();
        for org in orgs {
            match self
                .get(&hubs::projects(&org.id, 0))
                .await
                .and_then(|reply| Projects::from_reply(&reply))
            {
                Ok(page) => {
                    projects.extend(page.projects.into_iter().map(|project| (org, project)))
                }
                Err(error) => findings.push(Finding::new(
                    Verdict::Problem,
                    format!("projects of {}", org.id),
                    format!("{error}. {PROVISION}"),
                )),
            }
        }
        projects
            .retain(|(org, project)| !project.is_bim360 && self.settings.covers(org, &project.id));
        if projects.is_empty() {
            let text = "No ACC project to sync. Add this identity to one, and check sync.projects. BIM 360 projects cannot be read.";
            findings.push(Finding::new(Verdict::Warning, "projects", text));
        }
        for (org, hubs::Project { id, name, .. }) in projects.into_iter().take(PROJECTS_TO_TRY) {
            let project = Project {
                key: ProjectKey(0),
                org: org.clone(),
                id,
                name,
                origin: Origin::Acc,
                archived: false,
                created_at: None,
            };
            for module in self.settings.modules() {
                let (verdict, text) = match self.module(&project, module).await {
                    Ok((rows, odd)) if odd.is_empty() => {
                        (Verdict::Good, format!("{rows} item(s) read"))
                    }
                    Ok((_, odd)) => (
                        Verdict::Warning,
                        format!("Unexpected shape: {}. {REPORT}", Vec::from_iter(odd).join("; ")),
                    ),
                    // The token has just listed projects, so a 401 is the module's refusal.
                    Err(error @ (Error::Denied(_) | Error::Unauthorized)) => (
                        Verdict::Warning,
                        format!(
                            "Unavailable: {error}. If the project uses it, have its admin give this identity access."
                        ),
                    ),
                    Err(error @ Error::Unreadable(_)) => (
                        Verdict::Problem,
                        format!("Unexpected shape: {error}. Please report this line."),
                    ),
                    Err(error) => (
                        Verdict::Problem,
                        format!("{error}. Try again, and report this line if it stays."),
                    ),
                };
                findings.push(Finding::new(
                    verdict,
                    format!("{} of {}", module.name, project.id),
                    text,
                ));
            }
        }
        findings
    }

    /// How many rows were read, and what was odd.
    async fn module(
        &self,
        project: &Project,
        module: &Module,
    ) -> Result<(usize, BTreeSet<String>), Error> {
        let get = async |request: Request| {
            self.get(&request.in_region(project.org.region.as_deref())).await
        };
        let page = Page::from_reply(
            get((module.list)(&project.id, Window { offset: 0, limit: ROWS_TO_READ })).await?,
        )?;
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
                (lookup.name, get((lookup.request)(project)), surprises::<wire::Named> as Check)
            })
            .collect();
        if let Some(((id, row), by_ids)) =
            rows.iter().find_map(|row| Some((row.id.as_deref()?, row))).zip(module.by_ids)
        {
            let found = get(by_ids(&project.id, &[id])).await.and_then(Page::from_reply);
            if !found.is_ok_and(|page| {
                page.rows.iter().map(|row| (module.read)(row).id).eq([Some(id.to_owned())])
            }) {
                odd.insert("a question by id that did not give just that item".to_owned());
            }
            let mut item = row.fields.clone();
            item.retain(|field, _| !field.ends_with("Count"));
            for detail in (module.details)(&project.id, &Value::Object(item).to_string()) {
                others.push(match detail {
                    Detail::Comments(request) => ("comments", get(request), surprises::<Comment>),
                    Detail::Attachments(request) => {
                        ("attachments", get(request), surprises::<Attachment>)
                    }
                    Detail::Responses(request) => ("responses", get(request), response_surprises),
                });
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
        Ok((rows.len(), odd))
    }

    /// A running server spends the same budgets, so one 429 is waited out.
    async fn get(&self, request: &Request) -> Result<Value, Error> {
        match self.client.send(request, self.token).await {
            Err(Error::RateLimited { retry_after }) => {
                tokio::time::sleep(retry_after.unwrap_or(LONGEST_WAIT).min(LONGEST_WAIT)).await;
                self.client.send(request, self.token).await
            }
            reply => reply,
        }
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
