//! A form's answers. Autodesk does not say that all who see a form see all of its sections, so they
//! are narrow parts, for the people whose own token was sent every one of them.

use crate::modules::Details;

/// Takes in the answers that `reader` was sent. `is_same_version` is false once the form is known to
/// have changed. Gives whether `details` did.
pub(super) fn merge(
    details: &mut Details,
    sent: &[(String, String)],
    reader: &str,
    is_same_version: bool,
) -> bool {
    let had_all = details.answered_to.iter().any(|id| id == reader);
    if details.answers == sent {
        let is_new = !had_all && !sent.is_empty();
        details.answered_to.extend(is_new.then(|| reader.to_owned()));
        return is_new;
    }
    // An answer may change while `updatedAt` does not, so only a newcomer's fewer are taken as hidden.
    let is_narrower = sent.iter().all(|answer| details.answers.contains(answer));
    if is_narrower && is_same_version && !had_all {
        return false;
    }
    details.answers = sent.to_vec();
    details.answered_to = vec![reader.to_owned()];
    true
}
