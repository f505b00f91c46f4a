//! BIM 360's issues and RFIs. They have ACC's names and mappings, and other routes.

use omnisearch_aps::bim360::{self, Issue, Rfi};
use omnisearch_core::{Place, ProjectId};

use super::issues::Issues as AccIssues;
use super::rfis::Rfis as AccRfis;
use super::{ByIds, Description, Detail, Details, List, Stage};
use crate::mapping::draft::{Draft, Party};
use crate::mapping::names::{COMPANIES, LOCATIONS, Lookup, MEMBERS};

pub(super) struct Issues;

impl Description for Issues {
    type Item = Issue;

    const NAME: &str = AccIssues::NAME;
    const PAGE_SIZE: u64 = bim360::PAGE_SIZE;
    const LINK: Option<&str> =
        Some("https://docs.b360.autodesk.com/projects/{project}/issues?preview={id}");
    const LINK_NAME: &str = "bim360_issues";
    const LOOKUPS: &[&Lookup] = AccIssues::LOOKUPS;
    /// If the wrong parameter is ignored, asking by both gets the order at once.
    const LIST: List = |container, window| bim360::issues(container, window, &["sortBy", "sort"]);
    const OTHER_LISTS: &[List] = &[
        |container, window| bim360::issues(container, window, &["sortBy"]),
        |container, window| bim360::issues(container, window, &["sort"]),
        |container, window| bim360::issues(container, window, &[]),
    ];
    const BY_IDS: Option<ByIds> = Some(bim360::issues_by_ids);
    const LISTS_NEWEST_FIRST: bool = true;
    const GOES_FIRST: bool = true;

    fn stage(issue: &Issue) -> Stage {
        match issue.common.status.get() {
            Some("void") => Stage::Void,
            _ => AccIssues::stage(&issue.common),
        }
    }

    fn details(container: &ProjectId, id: &str, issue: &Issue) -> Vec<Detail> {
        let mut details = vec![Detail::Attached(bim360::issue_attachments(container, id))];
        if issue.common.comment_count.0 != Some(0) {
            details.push(Detail::Comments(bim360::issue_comments(container, id)));
        }
        details
    }

    fn map(issue: &Issue, details: &Details, draft: &mut Draft) {
        AccIssues::map(&issue.common, details, draft);
        draft
            .text(Place::Answer, issue.official_response.as_ref().and_then(|it| it.response.get()));
        draft.responsible("Owner", Party::User, issue.owner_id.get());
        draft.references.extend(details.files.iter().cloned());
    }
}

pub(super) struct Rfis;

impl Description for Rfis {
    type Item = Rfi;

    const NAME: &str = AccRfis::NAME;
    const PAGE_SIZE: u64 = bim360::PAGE_SIZE;
    const LINK: Option<&str> =
        Some("https://pm.b360.autodesk.com/projects/{project}/rfis?preview={id}");
    const LINK_NAME: &str = "bim360_rfis";
    const LOOKUPS: &[&Lookup] = &[&MEMBERS, &COMPANIES, &LOCATIONS];
    const LIST: List = bim360::newest_rfis;
    const OTHER_LISTS: &[List] = &[bim360::rfis];
    const BY_IDS: Option<ByIds> = Some(bim360::rfis_by_ids);
    const LISTS_NEWEST_FIRST: bool = true;
    const MAY_COUNT_PAGES: bool = true;
    const GOES_FIRST: bool = true;

    fn stage(rfi: &Rfi) -> Stage {
        AccRfis::stage(&rfi.common)
    }

    fn details(container: &ProjectId, id: &str, rfi: &Rfi) -> Vec<Detail> {
        let mut details = vec![Detail::Attached(bim360::rfi_attachments(container, id))];
        if rfi.common.comments_count.0 != Some(0) {
            details.push(Detail::Comments(bim360::rfi_comments(container, id)));
        }
        details
    }

    fn counts_no_attachments(rfi: &Rfi) -> bool {
        rfi.attachments_count.0 == Some(0)
    }

    fn map(rfi: &Rfi, details: &Details, draft: &mut Draft) {
        let mut common = rfi.common.clone();
        for assignee in &mut common.assigned_to.0 {
            assignee.kind.0 = assignee.kind.0.take().or(rfi.assigned_to_type.0.clone());
        }
        let location = rfi.location.as_ref().and_then(|location| location.description.0.clone());
        common.location_description.0 = common.location_description.0.or(location);
        // Only v3 has a table that names these.
        common.custom_attributes.0.clear();
        // Reviewers' responses are not in this API, so no attachment is one of theirs.
        AccRfis::map(&common, &Details { attachments: Vec::new(), ..details.clone() }, draft);
        draft.attachments(&details.attachments, |_| false);
        draft.references.extend(details.files.iter().cloned().chain(rfi.linked_document.0.clone()));
    }
}
