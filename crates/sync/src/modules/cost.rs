use omnisearch_aps::cost::{self, ChangeOrder};
use omnisearch_core::{Format, Place};

use super::{Description, Details, List};
use crate::mapping::draft::Draft;

/// ACC lists each kind of change order apart, and may show a person one kind and not another.
const KINDS: [&str; 5] = ["pco", "rfq", "rco", "oco", "sco"];

pub(super) struct Cost<const KIND: usize>;

impl<const KIND: usize> Description for Cost<KIND> {
    type Item = ChangeOrder;

    const NAME: &str = KINDS[KIND];
    const GROUP: &str = "cost";
    const PAGE_SIZE: u64 = cost::PAGE_SIZE;
    const TITLE: &str = "name";
    const LIST: List = |project, window| cost::list(project, KINDS[KIND], window);

    fn map(order: &ChangeOrder, _: &Details, draft: &mut Draft) {
        let (budget, cost) = (order.budget_status.get(), order.cost_status.get());
        let status =
            if matches!(Self::NAME, "rfq" | "sco") { cost.or(budget) } else { budget.or(cost) };
        draft.record.format =
            Some(if Self::NAME == "rfq" { Format::Quote } else { Format::ChangeOrder });
        draft.record.updated_at = order.updated_at.0;
        draft.head(order.number.get(), order.name.get(), status);
        draft.meta("type", Some(&Self::NAME.to_uppercase()));
        draft.text(Place::Description, order.description.0.as_deref());
        draft.labelled(Place::Field, "Scope of work", order.scope_of_work.0.as_deref());
        draft.labelled(Place::Field, "Note", order.note.0.as_deref());
        draft.field("Type", [Self::NAME.to_uppercase()]);
    }
}
