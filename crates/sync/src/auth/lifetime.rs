//! How long a token from Autodesk is used.

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::TokenSet;

const EARLY_REFRESH: Duration = Duration::from_secs(60);

/// A little before the token expires, so that none does on its way to Autodesk.
pub(super) fn usable_until(issued: &TokenSet, now: Timestamp) -> Timestamp {
    now + (issued.lifetime - EARLY_REFRESH.min(issued.lifetime / 4))
}
