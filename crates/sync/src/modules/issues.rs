use omnisearch_aps::bim360;
use omnisearch_aps::issues::{self, Item as Issue};
use omnisearch_aps::wire::Text;
use omnisearch_core::{Format, Place, ProjectId};

use super::{ByIds, Description, Detail, Details, List, Stage};
use crate::mapping::draft::{Draft, Party};
use crate::mapping::names::{COMPANIES, LOCATIONS, Lookup, MEMBERS};

static TYPES: Lookup = Lookup::plain("issue-types", |project| issues::types(&project.id))
    .in_bim360("issues", bim360::issue_types);
static ROOT_CAUSES: Lookup =
    Lookup::plain("issue-root-causes", |project| issues::root_causes(&project.id))
        .in_bim360("issues", bim360::root_causes);
static ATTRIBUTES: Lookup =
    Lookup::plain("issue-attributes", |project| issues::attribute_definitions(&project.id))
        .in_bim360("issues", bim360::attribute_definitions);

pub(super) struct Issues;

impl Description for Issues {
    type Item = Issue;

    const NAME: &str = "issues";
    const PAGE_SIZE: u64 = issues::PAGE_SIZE;
    const LINK: Option<&str> = Some("https://{host}/build/issues/projects/{project}/issues/{id}");
    const LOOKUPS: &[&Lookup] =
        &[&TYPES, &ROOT_CAUSES, &ATTRIBUTES, &MEMBERS, &COMPANIES, &LOCATIONS];
    const LIST: List = issues::list;
    const BY_IDS: Option<ByIds> = Some(issues::by_ids);
    const LISTS_NEWEST_FIRST: bool = true;
    const GOES_FIRST: bool = true;
    const TELLS_ROLE: bool = true;

    fn stage(issue: &Issue) -> Stage {
        match issue.status.get() {
            _ if issue.deleted.is_set() => Stage::Deleted,
            Some("closed") => Stage::Closed,
            _ => Stage::Open,
        }
    }

    fn details(project: &ProjectId, id: &str, issue: &Issue) -> Vec<Detail> {
        let mut details = vec![Detail::Attachments(issues::attachments(project, id))];
        if issue.comment_count.0 != Some(0) {
            details.push(Detail::Comments(issues::comments(project, id)));
        }
        details
    }

    fn map(issue: &Issue, details: &Details, draft: &mut Draft) {
        draft.record.format = Some(Format::Issue);
        draft.record.updated_at = issue.updated_at.0;
        draft.head(issue.display_id.get(), issue.title.get(), issue.status.get());
        draft.created(&issue.created_at);
        draft.meta("dueDate", issue.due_date.get());
        draft.text(Place::Description, issue.description.get());
        draft.location(issue.location_id.get());
        draft.text(Place::Location, issue.location_details.get());
        for view in issue.linked_documents.iter() {
            draft.labelled(Place::Location, "Pinned in", view.name());
            draft.references.extend(view.file().map(str::to_owned));
        }

        let types =
            [&issue.issue_type_id, &issue.issue_subtype_id].map(|id| draft.name(&TYPES, id.get()));
        draft.meta("type", types.iter().flatten().last().map(String::as_str));
        draft.field("Type", types.iter().flatten());
        let root_cause = draft.name(&ROOT_CAUSES, issue.root_cause_id.get());
        draft.field("Root cause", root_cause);
        for attribute in issue.custom_attributes.iter() {
            let word = |value: &str| match attribute.kind.get() {
                Some("list") | None => draft.option(&ATTRIBUTES, value),
                _ => Some(value.to_owned()),
            };
            let values: Vec<_> =
                attribute.value.iter().filter_map(Text::get).filter_map(word).collect();
            draft.field(attribute.title.get().unwrap_or("Custom field"), values);
        }
        draft.assignee(
            "Assigned to",
            Party::of_type(issue.assigned_to_type.get()),
            issue.assigned_to.get(),
        );
        draft.comments(&details.comments);
        draft.attachments(&details.attachments, |_| false);
    }
}
