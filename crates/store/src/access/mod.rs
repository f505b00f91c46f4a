//! Who may see what.
//!
//! `memberships` records the projects that ACC lists for a person, and `grants` the items that their
//! own token has listed. Both count only for a while after ACC last confirmed them. `viewers` joins
//! those that still count with the person's native projects, and gives what search filters by.

pub(crate) mod grants;
pub(crate) mod memberships;
pub(crate) mod viewers;
