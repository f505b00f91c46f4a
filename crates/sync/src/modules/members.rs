use omnisearch_aps::admin::{self, Member};
use omnisearch_core::Kind;

use super::{Description, Details, List};
use crate::mapping::draft::Draft;

pub(super) struct Members;

impl Description for Members {
    type Item = Member;

    const NAME: &str = "members";
    const KIND: Kind = Kind::Contact;
    const PAGE_SIZE: u64 = admin::PAGE_SIZE;
    const TITLE: &str = "name";
    const LIST: List = admin::list;

    fn map(member: &Member, _: &Details, draft: &mut Draft) {
        draft.record.updated_at = member.updated_at.0;
        draft.head(None, member.name.get().or(member.email.get()), None);
        let facts = [
            ("email", "E-mail", member.email.get()),
            ("phone", "Phone", member.phone.get()),
            ("title", "Title", member.job_title.get()),
            ("company", "Company", member.company_name.get()),
        ];
        for (key, label, value) in facts {
            draft.meta(key, value);
            draft.field(label, value);
        }
        draft.field("Roles", member.roles.iter().filter_map(|role| role.name.get()));
    }
}
