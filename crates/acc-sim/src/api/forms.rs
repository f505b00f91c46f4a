//! Forms v2, and the templates of v1.

use serde_json::{Value, json};

use super::paging::PageRule;
use super::plain_list::PlainList;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::{Item, Lookup, Module};

const PAGES: PageRule = PageRule::documented(50, 50);

pub(crate) fn list(state: &mut State, request: &Request) -> Outcome {
    let user = request.grant.require_user()?;
    let list = PlainList::open(state, request, Module::Forms)?;
    request.query.allow_only(&["limit", "offset", "updatedAfter", "include"])?;
    let include = request.query.get("include");
    if let Some(name) =
        include.filter(|it| *it != "nativeValues" || list.switches.forms_reject_include)
    {
        return Err(Refusal::unsupported("include", name));
    }
    let with_answers = include.is_some() && !list.switches.forms_ignore_include;
    let since = list.timestamp("updatedAfter")?;
    let listed = |form: &Item| !form.deleted && form.time("updatedAt") >= since;
    let (_, mut body, shown) = list.page(PAGES, listed)?;
    let rows = body["results"].as_array_mut().into_iter().flatten();
    for (row, &position) in rows.filter_map(Value::as_object_mut).zip(&shown) {
        // Only the deprecated list has the template inline, whatever a scenario says.
        row.remove("formTemplate");
        if with_answers {
            let form = &state.world.items[position];
            row.insert(
                "nativeForm".into(),
                state.world.native_form(form, user, list.switches).into(),
            );
        }
    }
    Ok(in_data(&body).showing(shown))
}

pub(crate) fn templates(state: &mut State, request: &Request) -> Outcome {
    let user = request.grant.require_user()?;
    let project = PlainList::open(state, request, Module::Forms)?.project;
    request.query.allow_only(&["limit", "offset"])?;
    let sees_all = !state.switches.form_templates_differ_by_user || project.has_admin(user);
    let is_listed = |template: &&Value| {
        let mut forms = state.world.items_of(project, Module::Forms);
        sees_all
            || forms.any(|form| {
                form.is_visible_to(user) && *form.field("formTemplateId") == template["id"]
            })
    };
    let page = PAGES.page_in(&request.query, state.switches)?;
    Ok(in_data(&page.of(project.lookup(Lookup::FormTemplates).iter().filter(is_listed))))
}

fn in_data(envelope: &Value) -> Reply {
    Reply::json(json!({"data": envelope["results"], "pagination": envelope["pagination"]}))
}
