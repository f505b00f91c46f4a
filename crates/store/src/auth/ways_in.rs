//! Who can get in without a key, for an admin to look over after a restore.

use std::collections::HashMap;

use jiff::Timestamp;
use omnisearch_core::PersonId;

use super::sessions::signed_in;
use crate::db::Store;
use crate::db::sql::sql;
use crate::error::Result;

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

#[derive(sqlx_macros::FromRow)]
struct WaysInRow {
    id: i64,
    who: String,
    consents: i64,
    tokens: i64,
}

impl Store {
    /// For everyone who has any, in order of address.
    pub async fn ways_in(&self, now: Timestamp) -> Result<Vec<WaysIn>> {
        let mut sign_ins = HashMap::<PersonId, u64>::new();
        for session in signed_in(&self.pool).await? {
            *sign_ins.entry(session.person).or_default() += u64::from(session.expires_at > now);
        }
        let query = "
            SELECT p.id, COALESCE(p.email, p.name) AS who,
                (SELECT COUNT(*) FROM consents c WHERE c.subject = 'person:' || CAST(p.id AS TEXT)
                 AND EXISTS (SELECT 1 FROM oauth_tokens t WHERE t.consent = c.id AND t.expires_at > $1))
                AS consents,
                (SELECT COUNT(sealed_tokens) FROM connections WHERE person = p.id) AS tokens
            FROM people p ORDER BY who, p.id";
        let rows: Vec<WaysInRow> = sql!(query, now).all(&self.pool).await?;
        let everyone = rows.into_iter().map(|WaysInRow { id, who, consents, tokens }| WaysIn {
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
