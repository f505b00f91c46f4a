use omnisearch_aps::submittals::{self, Item as Submittal};
use omnisearch_aps::wire::{self, Attachment, Text};
use omnisearch_core::{Format, Place, ProjectId};
use serde_json::Value;

use super::{ByIds, Description, Detail, Details, List, Stage};
use crate::mapping::draft::{Draft, Party};
use crate::mapping::names::{COMPANIES, Lookup, MEMBERS};

static TYPES: Lookup =
    Lookup::plain("submittal-types", |project| submittals::item_types(&project.id));
static VERDICTS: Lookup =
    Lookup::plain("submittal-verdicts", |project| submittals::verdicts(&project.id));
static SPECS: Lookup = Lookup {
    names: numbered,
    ..Lookup::plain("submittal-specs", |project| submittals::specs(&project.id))
};
static PACKAGES: Lookup = Lookup {
    names: numbered,
    ..Lookup::plain("submittal-packages", |project| submittals::packages(&project.id))
};

pub(super) struct Submittals;

impl Description for Submittals {
    type Item = Submittal;

    const NAME: &str = "submittals";
    const PAGE_SIZE: u64 = submittals::PAGE_SIZE;
    const LINK: Option<&str> =
        Some("https://{host}/build/submittals/projects/{project}/items/{id}");
    const LOOKUPS: &[&Lookup] = &[&TYPES, &VERDICTS, &SPECS, &PACKAGES, &MEMBERS, &COMPANIES];
    const HAS_NARROW_PARTS: bool = true;
    const LIST: List = submittals::list;
    const BY_IDS: Option<ByIds> = Some(submittals::by_ids);
    const LISTS_NEWEST_FIRST: bool = true;
    const GOES_FIRST: bool = true;
    const TELLS_ROLE: bool = true;

    fn stage(item: &Submittal) -> Stage {
        match status(item) {
            Some("void") => Stage::Void,
            Some("closed") => Stage::Closed,
            _ => Stage::Open,
        }
    }

    fn details(project: &ProjectId, id: &str, item: &Submittal) -> Vec<Detail> {
        let mut details = vec![Detail::Attachments(submittals::attachments(project, id))];
        let is_before_review = matches!(item.state_id.get(), Some("draft" | "sbc-1" | "mgr-1"));
        if !is_before_review || item.revision.get().is_some_and(|revision| revision != "0") {
            details.push(Detail::Reviews(submittals::steps(project, id)));
        }
        details
    }

    fn insiders(item: &Submittal) -> Vec<&str> {
        let manager =
            item.manager.get().filter(|_| matches!(item.manager_type.get(), None | Some("1")));
        let in_review = item.ball_in_court_type.get() == Some("reviewer");
        let reviewers = item.ball_in_court_users.iter().filter(|_| in_review);
        reviewers.filter_map(Text::get).chain(manager).collect()
    }

    fn map(item: &Submittal, details: &Details, draft: &mut Draft) {
        draft.record.format = Some(Format::Submittal);
        draft.record.updated_at = item.updated_at.0;
        let number = item
            .custom_identifier_human_readable
            .get()
            .or(item.custom_identifier.get())
            .or(item.identifier.get());
        draft.head(
            number.filter(|number| !number.ends_with("Unspecified")),
            item.title.get(),
            status(item),
        );
        draft.created(&item.created_at);
        draft.meta("dueDate", item.due_date.get());
        draft.meta("priority", item.priority.get());
        draft.meta("revision", item.revision.get());
        draft.text(Place::Description, item.description.get());

        let verdict = draft.name(&VERDICTS, item.response_id.get());
        draft.labelled(Place::Answer, "Response", verdict.as_deref());
        draft.text(Place::Answer, item.response_comment.get());
        draft.responses(&details.responses);
        let spec =
            joined(&item.spec_identifier, &item.spec_title).filter(|_| item.spec_title.0.is_some());
        let spec = spec
            .or_else(|| draft.name(&SPECS, item.spec_id.get()))
            .or(item.spec_identifier.0.clone());
        draft.text(Place::Spec, spec.as_deref());
        draft.field("Subsection", item.subsection.get());
        let package = joined(&item.package_identifier, &item.package_title)
            .filter(|_| item.package_title.0.is_some());
        let package = package.or_else(|| draft.name(&PACKAGES, item.package_id.get()));
        draft.field("Package", package);
        let kind = draft.name(&TYPES, item.type_id.get());
        draft.meta("type", kind.as_deref());
        draft.field("Type", kind);

        let contractor = Party::of_type(item.subcontractor_type.get());
        draft.responsible("Responsible contractor", contractor, item.subcontractor.get());
        for (party, ids) in [
            (Party::User, &item.ball_in_court_users),
            (Party::Company, &item.ball_in_court_companies),
            (Party::Role, &item.ball_in_court_roles),
        ] {
            for id in ids.iter() {
                draft.assignee("Ball in court", party, id.get());
            }
        }
        draft.attachments(&details.attachments, is_in_review);
        let uploaders = details.attachments.iter().filter(|file| is_in_review(file));
        draft.record.insiders.extend(uploaders.filter_map(|file| file.created_by.0.clone()));
    }
}

fn status(item: &Submittal) -> Option<&str> {
    Some(match (item.state_id.get(), item.status_id.get()) {
        (Some("void"), _) | (_, Some("4")) => "void",
        (_, Some("1")) | (Some("sbc-1"), None) => "required",
        (_, Some("2")) | (Some("mgr-1" | "rev" | "mgr-2"), None) => "open",
        (_, Some("3")) | (Some("sbc-2"), None) => "closed",
        (_, Some("5")) => "empty",
        (_, Some("6")) => "draft",
        (state, _) => return state,
    })
}

/// Anything but a submission or a final response, of this revision or an earlier one.
fn is_in_review(file: &Attachment) -> bool {
    !matches!(file.category_id.get(), Some("1" | "4" | "5" | "8"))
}

fn joined(number: &Text, title: &Text) -> Option<String> {
    let words: Vec<_> = [number, title].into_iter().filter_map(Text::get).collect();
    (!words.is_empty()).then(|| words.join(" "))
}

/// Specs and packages have an id, an identifier and a title, as submittals do.
fn numbered(rows: &[Value]) -> Vec<(String, String)> {
    let rows = rows.iter().map(|row| wire::read::<Submittal>(row).value);
    rows.filter_map(|row| row.id.0.zip(joined(&row.identifier, &Text(row.title.0)))).collect()
}
