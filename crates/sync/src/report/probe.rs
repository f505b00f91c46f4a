//! A read-only look at what ACC really answers, for `omnisearch doctor`. Findings name routes,
//! ids and fields, and never quote content.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use omnisearch_aps::hubs::{self, Accounts, Projects};
use omnisearch_aps::{Client, Error, Request, webhooks};
use omnisearch_core::{ProjectId, ProjectKey};
use omnisearch_store::{Org, Origin, Project};
use secrecy::SecretString;
use serde_json::Value;

use super::finding::{Finding, Verdict};
use crate::modules::Module;
use crate::settings::Settings;

pub(super) const PROJECTS_TO_TRY: usize = 3;
const LONGEST_WAIT: Duration = Duration::from_secs(65);
const PROVISION: &str =
    "Have an account admin add the app's client id under Account Admin > Custom Integrations.";
const REPORT: &str = "omnisearch reads what it can of such replies. Please report this line.";

/// By module, the ids under which BIM 360 knows a project.
pub(super) type Containers = HashMap<&'static str, ProjectId>;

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
        let projects = self.projects(orgs, &mut findings).await;
        if projects.is_empty() {
            let text = "No project to sync. Add this identity to one, and check sync.projects.";
            findings.push(Finding::new(Verdict::Warning, "projects", text));
        }
        // Less is known of BIM 360's replies, so its projects are tried however many others there are.
        let first_few = |origin| {
            projects.iter().filter(move |(it, _)| it.origin == origin).take(PROJECTS_TO_TRY)
        };
        for (project, containers) in first_few(Origin::Acc).chain(first_few(Origin::Bim360)) {
            let is_on = |module: &&Module| !self.settings.modules_off.contains(&module.group);
            for module in Module::all_of(project).iter().filter(is_on) {
                let outcome = self.module((project, containers), module).await;
                findings.push(Self::finding(format!("{} of {}", module.name, project.id), outcome));
            }
        }
        findings
    }

    /// Those on the first page of each account that are synced.
    pub(super) async fn projects(
        &self,
        orgs: &[Org],
        findings: &mut Vec<Finding>,
    ) -> Vec<(Project, Containers)> {
        let mut projects = Vec::new();
        for org in orgs {
            let read =
                |reply| Ok((Projects::from_reply(&reply)?.projects, hubs::containers(&reply)));
            let (listed, containers) =
                match self.get(&hubs::projects(&org.id, 0)).await.and_then(read) {
                    Ok(page) => page,
                    Err(error) => {
                        let about = format!("projects of {}", org.id);
                        findings.push(Finding::new(
                            Verdict::Problem,
                            about,
                            format!("{error}. {PROVISION}"),
                        ));
                        continue;
                    }
                };
            for hubs::Project { id, name, is_bim360 } in listed {
                let own = containers.iter().filter(|(of, ..)| is_bim360 && *of == id);
                let own = own
                    .map(|(_, module, container)| (*module, ProjectId::new(container)))
                    .collect();
                let origin = if is_bim360 { Origin::Bim360 } else { Origin::Acc };
                let (key, org) = (ProjectKey(0), org.clone());
                projects.push((
                    Project { key, org, id, name, origin, archived: false, created_at: None },
                    own,
                ));
            }
        }
        projects.retain(|(project, _)| self.settings.covers(&project.org, &project.id));
        projects
    }

    /// `outcome` is what was read and what was odd about it, or why nothing was.
    pub(super) fn finding(
        about: String,
        outcome: Result<(String, BTreeSet<String>), Error>,
    ) -> Finding {
        let (verdict, text) = match outcome {
            Ok((read, odd)) if odd.is_empty() => (Verdict::Good, read),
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
            Err(error @ Error::Unreadable(_)) => {
                (Verdict::Problem, format!("Unexpected shape: {error}. Please report this line."))
            }
            Err(error) => {
                (Verdict::Problem, format!("{error}. Try again, and report this line if it stays."))
            }
        };
        Finding::new(verdict, about, text)
    }

    /// A running server spends the same budgets, so one 429 is waited out.
    pub(super) async fn get(&self, request: &Request) -> Result<Value, Error> {
        match self.client.send(request, self.token).await {
            Err(Error::RateLimited { retry_after }) => {
                tokio::time::sleep(retry_after.unwrap_or(LONGEST_WAIT).min(LONGEST_WAIT)).await;
                self.client.send(request, self.token).await
            }
            reply => reply,
        }
    }
}
