//! Who can get in without a key, for an admin to look over after a restore.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::PersonId;

use crate::sessions::signed_in;
use crate::sql::sql;
use crate::{Result, Store};

/// One person's live sign-ins and consents, and their link to Autodesk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WaysIn {
    /// Their address, or their name if they have none.
    pub who: String,
    pub sign_ins: u64,
    pub consents: u64,
    pub has_autodesk_tokens: bool,
}

impl Store {
    /// For everyone who has any, in order of address.
    pub async fn ways_in(&self, now: Timestamp) -> Result<Vec<WaysIn>> {
        let mut sign_ins = HashMap::<PersonId, u64>::new();
        for (_, person, until) in signed_in(&self.pool).await? {
            *sign_ins.entry(person).or_default() += u64::from(until > now);
        }
        let query = "
            SELECT p.id, COALESCE(p.email, p.name),
                (SELECT COUNT(*) FROM consents c WHERE c.subject = 'person:' || CAST(p.id AS TEXT)
                 AND EXISTS (SELECT 1 FROM oauth_tokens t WHERE t.consent = c.id AND t.expires_at > $1)),
                (SELECT COUNT(sealed_tokens) FROM connections WHERE person = p.id)
            FROM people p ORDER BY 2, 1";
        let rows: Vec<(i64, String, i64, i64)> = sql!(query, now).all(&self.pool).await?;
        let everyone = rows.into_iter().map(|(id, who, consents, tokens)| WaysIn {
            who,
            sign_ins: sign_ins.get(&PersonId(id)).copied().unwrap_or(0),
            consents: consents as u64,
            has_autodesk_tokens: tokens > 0,
        });
        Ok(everyone
            .filter(|ways| ways.sign_ins + ways.consents > 0 || ways.has_autodesk_tokens)
            .collect())
    }
}
