//! What an item holds beyond its list row: a sheet's content, a form's answers, a submittal's
//! reviews.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Item, Object, UserIndex, World, pdf};
use crate::switches::Switches;

#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub pages: Option<Vec<String>>,
    /// By the id of the user who drew them.
    pub private_markups: HashMap<String, String>,
    pub export_fails: bool,
    pub native_form: Option<Object>,
    pub reviews: Vec<Review>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Review {
    pub by: String,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
}

/// One PDF of the sheets, with the private markups of the user with this id.
pub(crate) fn export_sheets(sheets: &[&Item], markups_of: Option<&str>) -> Vec<u8> {
    let pages_of = |sheet: &&Item| {
        let heading = ["number", "title"].map(|key| sheet.field(key).as_str().unwrap_or_default());
        let given = sheet.extras.pages.clone().filter(|pages| !pages.is_empty());
        let mut pages = given.unwrap_or_else(|| vec![heading.join("\n")]);
        if let Some(markup) = markups_of.and_then(|user| sheet.extras.private_markups.get(user)) {
            pages[0] = format!("{}\n{markup}", pages[0]);
        }
        pages
    };
    pdf::compose(&Vec::from_iter(sheets.iter().flat_map(pages_of)))
}

impl World {
    /// A form's answers, as this user gets them.
    pub(crate) fn native_form(
        &self,
        form: &Item,
        user: UserIndex,
        switches: Switches,
    ) -> Option<Value> {
        let mut answers = form.extras.native_form.clone()?;
        let user = json!(self.users[user].id);
        if let Some(Value::Array(values)) = answers.get_mut("customValues") {
            values.retain_mut(|value| {
                let audience = value.as_object_mut().and_then(|value| value.remove("_visibleTo"));
                let audience = audience.as_ref().and_then(Value::as_array);
                !switches.form_sections_differ_by_user
                    || audience.is_none_or(|users| users.contains(&user))
            });
        }
        Some(answers.into())
    }

    pub(crate) fn shows_reviews(&self, item: &Item, user: UserIndex, switches: Switches) -> bool {
        let id = self.users[user].id.as_str();
        let mut ball_in_court = item.field("ballInCourtUsers").as_array().into_iter().flatten();
        switches.responses_visible_to_all
            || self.projects[item.project].has_admin(user)
            || item.field("manager") == id
            || ball_in_court.any(|holder| holder == id)
            || item.extras.reviews.iter().any(|review| review.by == id)
    }

    /// The hidden keys that the item has, as far as this user may read them.
    pub(super) fn extras(&self, item: &Item, user: UserIndex, switches: Switches) -> Object {
        let Extras { pages, reviews, .. } = &item.extras;
        let readable = || if self.shows_reviews(item, user, switches) { &reviews[..] } else { &[] };
        let keys = [
            ("_pages", pages.clone().map(Value::from)),
            ("_nativeForm", self.native_form(item, user, switches)),
            ("_reviews", (!reviews.is_empty()).then(|| json!(readable()))),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
    }
}
