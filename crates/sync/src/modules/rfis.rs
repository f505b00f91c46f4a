use omnisearch_aps::rfis::{self, Item as Rfi};
use omnisearch_aps::wire::{self, Text};
use omnisearch_core::{Format, Place, ProjectId};

use super::{ByIds, Description, Detail, Details, List, Stage};
use crate::mapping::draft::{Draft, Party};
use crate::mapping::names::{COMPANIES, LOCATIONS, Lookup, MEMBERS};

static ATTRIBUTES: Lookup =
    Lookup::plain("rfi-attributes", |project| rfis::attributes(&project.id));

pub(super) struct Rfis;

impl Description for Rfis {
    type Item = Rfi;

    const NAME: &str = "rfis";
    const PAGE_SIZE: u64 = rfis::PAGE_SIZE;
    const LINK: Option<&str> = Some("https://{host}/build/rfis/projects/{project}?preview={id}");
    const LOOKUPS: &[&Lookup] = &[&ATTRIBUTES, &MEMBERS, &COMPANIES, &LOCATIONS];
    const HAS_NARROW_PARTS: bool = true;
    const LIST: List = rfis::list;
    const BY_IDS: Option<ByIds> = Some(rfis::by_ids);
    const LISTS_NEWEST_FIRST: bool = true;
    const GOES_FIRST: bool = true;
    const TELLS_ROLE: bool = true;

    fn stage(rfi: &Rfi) -> Stage {
        match rfi.status.get() {
            Some("void") => Stage::Void,
            Some("closed") => Stage::Closed,
            _ => Stage::Open,
        }
    }

    fn details(project: &ProjectId, id: &str, rfi: &Rfi) -> Vec<Detail> {
        let mut details = vec![
            Detail::Responses(rfis::get(project, id)),
            Detail::Attachments(rfis::attachments(project, id)),
        ];
        if rfi.comments_count.0 != Some(0) {
            details.push(Detail::Comments(rfis::comments(project, id)));
        }
        details
    }

    fn counts_no_attachments(rfi: &Rfi) -> bool {
        rfi.attachments_count.0 == Some(0)
    }

    fn insiders(rfi: &Rfi) -> Vec<&str> {
        let reviewers = rfi.reviewers.iter().chain(rfi.co_reviewers.iter());
        reviewers.filter_map(wire::Party::user_id).chain(rfi.manager_id.get()).collect()
    }

    fn map(rfi: &Rfi, details: &Details, draft: &mut Draft) {
        draft.record.format = Some(Format::Rfi);
        draft.record.updated_at = rfi.updated_at.0;
        draft.head(rfi.custom_identifier.get(), rfi.title.get(), rfi.status.get());
        draft.created(&rfi.created_at);
        draft.meta("dueDate", rfi.due_date.get());
        draft.meta("priority", rfi.priority.get());
        draft.text(Place::Question, rfi.question.get());
        draft.text(Place::Answer, rfi.official_response.get());
        draft.text(Place::SuggestedAnswer, rfi.suggested_answer.get());
        draft.responses(&details.responses);
        for id in rfi.locations.iter() {
            draft.location(id.get());
        }
        draft.text(Place::Location, rfi.location_description.get());
        draft.field("Reference", rfi.reference.get());
        draft.field("Discipline", rfi.discipline.iter().filter_map(Text::get));
        draft.field("Category", rfi.category.iter().filter_map(Text::get));
        for attribute in
            rfi.custom_attributes.iter().filter(|attribute| !attribute.values.is_empty())
        {
            let label = draft.name(&ATTRIBUTES, attribute.id.get());
            let values = attribute.values.iter().filter_map(Text::get);
            let values: Vec<_> =
                values.filter_map(|value| draft.option(&ATTRIBUTES, value)).collect();
            draft.field(label.as_deref().unwrap_or("Custom field"), values);
        }
        for assignee in rfi.assigned_to.iter() {
            draft.assignee("Ball in court", Party::of_type(assignee.kind.get()), assignee.id.get());
        }
        draft.comments(&details.comments);
        // A kind that is missing or new may be a reviewer's too.
        draft.attachments(&details.attachments, |file| {
            file.attachment_type.get() != Some("rfiOfficialResponse")
        });
    }
}
