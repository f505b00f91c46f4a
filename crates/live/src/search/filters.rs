//! Each parameter of a request, in the index's terms.

use jiff::civil::Date;
use omnisearch_core::{Assignee, Code, ProjectId, ProjectKey, State};
use omnisearch_search::{Assigned, Conditions, Days, Request};
use omnisearch_store::OrgAccess;

use super::plan::{Asker, Question};
use crate::error::{Error, Pointer, Result};
use crate::live::Live;
use crate::request::{Param, Selection};

impl Live {
    pub(super) async fn question(
        &self,
        asker: Asker<'_>,
        text: Option<&str>,
        asked: &Selection,
    ) -> Result<Question> {
        let project = match &asked.project_id.0 {
            Some(id) => Some(self.project_key(asker.org, id).await?),
            None => None,
        };
        let request = Request {
            text: text.map(str::to_owned),
            project,
            format: asked.format.0,
            statuses: asked.status.0.clone().unwrap_or_default().0,
            source: asked.source.0,
            offset: asked.offset.0.unwrap_or_default().0,
            limit: asked.limit.0.unwrap_or_default().0,
        };
        let days = |first: &Param<Date>, last: &Param<Date>| {
            first.0.or(last.0).map(|_| Days::new(first.0, last.0, asker.zone))
        };
        let mut conditions = Conditions::default();
        conditions.states.extend(asked.state.0);
        conditions.due.extend(days(&asked.due_from, &asked.due_to));
        if asked.overdue.is_on() {
            conditions.states.push(State::Open);
            conditions.states.dedup();
            conditions.due.push(Days::new(None, asker.today.yesterday().ok(), asker.zone));
        }
        conditions.created = days(&asked.created_from, &asked.created_to);
        conditions.updated = days(&asked.updated_from, &asked.updated_to);
        conditions.priority.clone_from(&asked.priority.0);
        conditions.section = asked.section.0.clone().map(|start| start.0);
        conditions.sort = asked.sort.0.unwrap_or_default();
        conditions.counts = asked.counts.is_on();
        conditions.assignee = match asked.assignee.0.clone() {
            None => None,
            Some(me) if me.eq_ignore_ascii_case("me") => Some(self.me(asker).await?),
            Some(value) if Assignee::is_value(&value) => {
                Some(Assigned::To { values: vec![value], companies: Vec::new() })
            }
            Some(name) => Some(Assigned::Named(name)),
        };
        Ok(Question { request, conditions })
    }

    /// The reader by their id, address and name, and their company in each project.
    async fn me(&self, asker: Asker<'_>) -> Result<Assigned> {
        let person = asker.reader.person;
        let in_acc = person.autodesk_id.as_ref().map(|id| Assignee::in_acc("user", id, None));
        let written = [
            person.email.as_deref(),
            person.verified_email.as_ref().map(|email| email.as_str()),
            Some(&person.name),
        ];
        let written = written.into_iter().flatten().filter_map(Assignee::written_as);
        let companies = match &self.0.options.companies {
            Some(companies) => {
                companies.of(person, asker.org.viewer.projects.keys().copied().collect()).await?
            }
            None => Vec::new(),
        };
        Ok(Assigned::To { values: written.chain(in_acc).map(|own| own.value).collect(), companies })
    }

    async fn project_key(&self, org: &OrgAccess, id: &ProjectId) -> Result<ProjectKey> {
        if let Some(key) = org.viewer.project_key(id) {
            return Ok(key);
        }
        let refusal = match self.0.store.find_project(&org.viewer.org, id).await? {
            // It finds nothing, and the notice says why.
            Some(project) if org.lapsed.contains(id) => return Ok(project.key),
            Some(_) => Code::Forbidden.because("You have no access to this project."),
            None => Code::ProjectOutsideOrg.because("The organization has no such project."),
        };
        Err(Error::pointing_to(Pointer::Projects, refusal))
    }
}
