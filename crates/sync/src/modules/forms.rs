use omnisearch_aps::forms::{self, Form};
use omnisearch_core::{Kind, Place};

use super::{Description, Details, List};
use crate::draft::Draft;

pub(super) struct Forms;

impl Description for Forms {
    type Item = Form;

    const NAME: &str = "forms";
    const KIND: Kind = Kind::Report;
    const PAGE_SIZE: u64 = forms::PAGE_SIZE;
    /// A form may have no name.
    const TITLE: &str = "id";
    const LIST: List = forms::list;

    fn map(form: &Form, _: &Details, draft: &mut Draft) {
        let template = form.form_template.get();
        draft.record.updated_at = form.updated_at.0;
        draft.head(form.form_num.get(), form.name.get().or(template), form.status.get());
        draft.meta("reportType", template.or(Some("Form")));
        draft.text(Place::Description, form.description.get());
        draft.labelled(Place::Field, "Notes", form.notes.get());
        draft.field("Template", template);
    }
}
