use omnisearch_aps::forms::{self, Item as Form};
use omnisearch_core::{Kind, Place};

use super::{Answers, Description, Details, List};
use crate::mapping::draft::Draft;
use crate::mapping::names::{Asker, LOCATIONS, Lookup};

static TEMPLATES: Lookup = Lookup {
    asker: Asker::SeveralMembers,
    ..Lookup::plain("form-templates", |project| forms::templates(&project.id))
};

pub(super) struct Forms;

impl Description for Forms {
    type Item = Form;

    const NAME: &str = "forms";
    const KIND: Kind = Kind::Report;
    const PAGE_SIZE: u64 = forms::PAGE_SIZE;
    /// A form may have no name.
    const TITLE: &str = "id";
    const LINK: Option<&str> =
        Some("https://{host}/build/forms/projects/{project}/field-reports/{template}/reports/{id}");
    const LOOKUPS: &[&Lookup] = &[&TEMPLATES, &LOCATIONS];
    const LIST: List = forms::list_with_answers;
    const OTHER_LISTS: &[List] = &[forms::list];
    const ANSWERS: Option<Answers> = Some(forms::answers);

    fn map(form: &Form, details: &Details, draft: &mut Draft) {
        let template = draft.name(&TEMPLATES, form.form_template_id.get());
        let template = template.as_deref();
        draft.template = form.form_template_id.0.clone();
        draft.record.updated_at = form.updated_at.0;
        draft.head(form.form_num.get(), form.name.get().or(template), form.status.get());
        draft.meta("reportType", template.or(Some("Form")));
        draft.text(Place::Description, form.description.get());
        draft.location(form.location_id.get());
        draft.labelled(Place::Field, "Notes", form.notes.get());
        draft.field("Template", template);
        for (label, answer) in &details.answers {
            if let Some(part) = draft.text(Place::Field, Some(answer)) {
                part.label = Some(label.clone());
                part.narrow = true;
            }
        }
        draft.record.insiders.clone_from(&details.answered_to);
    }
}
