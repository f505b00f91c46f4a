//! Which ACC items each person's own token has listed, and when.
//!
//! A listing's grants are split into disjoint bitmaps by the time of their last confirmation, so
//! each expires on its own although a pass may stop halfway.

use jiff::Timestamp;
use omnisearch_core::{PersonId, ProjectKey};
use roaring::RoaringBitmap;
use sqlx::{Any, Executor};

use crate::catalog::projects::Scope;
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

/// A connected person, and the items of one scope that their token may be used to read.
#[derive(Clone, Debug)]
pub struct Holder {
    pub person: PersonId,
    pub autodesk_id: Option<String>,
    pub is_project_admin: bool,
    pub active_at: Timestamp,
    pub keys: RoaringBitmap,
}

impl Holder {
    pub fn is_insider(&self, insiders: &[String]) -> bool {
        self.is_project_admin || self.autodesk_id.as_ref().is_some_and(|id| insiders.contains(id))
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<RoaringBitmap> {
    RoaringBitmap::deserialize_from(bytes).map_err(|_| Error::Damaged("grant"))
}

fn encode(mut keys: RoaringBitmap) -> Result<Vec<u8>> {
    keys.optimize();
    let mut bytes = Vec::with_capacity(keys.serialized_size());
    keys.serialize_into(&mut bytes).map_err(|_| Error::Damaged("grant"))?;
    Ok(bytes)
}

async fn generations<'c>(
    db: impl Executor<'c, Database = Any>,
    person: PersonId,
    scope: &Scope,
) -> Result<Vec<(Timestamp, RoaringBitmap)>> {
    let query = "SELECT confirmed_at, keys FROM grants
                 WHERE person = $1 AND project = $2 AND module = $3";
    let rows: Vec<(i64, Vec<u8>)> =
        sql!(query, person, scope.project, &scope.module).all(db).await?;
    rows.into_iter().map(|(at, keys)| Ok((time(at), decode(&keys)?))).collect()
}

/// One generation of a holder's grants.
#[derive(sqlx_macros::FromRow)]
struct HolderRow {
    id: i64,
    autodesk_id: Option<String>,
    admin_confirmed_at: Option<i64>,
    active_at: i64,
    keys: Vec<u8>,
}

async fn holders<'c>(
    db: impl Executor<'c, Database = Any>,
    scope: &Scope,
    live_since: Timestamp,
) -> Result<Vec<Holder>> {
    let query = "
            SELECT p.id, p.autodesk_id, m.admin_confirmed_at, p.active_at, g.keys FROM grants g
            JOIN people p ON p.id = g.person JOIN connections c ON c.person = g.person
            JOIN memberships m ON m.person = g.person AND m.project = g.project
            WHERE g.project = $1 AND g.module = $2 AND g.confirmed_at > $3 AND c.state = 'connected'
            ORDER BY m.admin_confirmed_at IS NULL, p.active_at DESC, p.id";
    let rows: Vec<HolderRow> =
        sql!(query, scope.project, &scope.module, live_since).all(db).await?;
    let mut holders: Vec<Holder> = Vec::new();
    for HolderRow { id, autodesk_id, admin_confirmed_at, active_at, keys } in rows {
        let (person, keys) = (PersonId(id), decode(&keys)?);
        match holders.last_mut().filter(|last| last.person == person) {
            Some(last) => last.keys |= keys,
            None => holders.push(Holder {
                person,
                autodesk_id,
                is_project_admin: admin_confirmed_at.is_some(),
                active_at: time(active_at),
                keys,
            }),
        }
    }
    Ok(holders)
}

impl Store {
    /// The grants confirmed after `since`.
    pub async fn grants(
        &self,
        person: PersonId,
        scope: &Scope,
        since: Timestamp,
    ) -> Result<RoaringBitmap> {
        let generations = generations(&self.pool, person, scope).await?;
        Ok(generations
            .into_iter()
            .filter(|(at, _)| *at > since)
            .fold(RoaringBitmap::new(), |all, (_, keys)| all | keys))
    }

    /// Project admins first, then the most recently active.
    pub async fn holders(&self, scope: &Scope, live_since: Timestamp) -> Result<Vec<Holder>> {
        holders(&self.pool, scope, live_since).await
    }
}

impl Tx {
    pub async fn holders(&mut self, scope: &Scope, live_since: Timestamp) -> Result<Vec<Holder>> {
        holders(self.db(), scope, live_since).await
    }

    /// Confirms `listed` as of `at` and withdraws `revoked`. Other grants keep their time.
    pub async fn update_grants(
        &mut self,
        person: PersonId,
        scope: &Scope,
        (listed, at): (&RoaringBitmap, Timestamp),
        revoked: &RoaringBitmap,
        live_since: Timestamp,
    ) -> Result<()> {
        if listed.is_empty() && revoked.is_empty() {
            return Ok(());
        }
        let mut live = RoaringBitmap::new();
        let mut current = listed.clone();
        for (confirmed_at, keys) in generations(self.db(), person, scope).await? {
            if confirmed_at > live_since {
                live |= &keys;
            }
            if confirmed_at.as_microsecond() == at.as_microsecond() {
                current |= keys;
            } else if !keys.is_disjoint(listed) || !keys.is_disjoint(revoked) {
                self.put_generation(person, scope, confirmed_at, keys - listed - revoked).await?;
            }
        }
        self.put_generation(person, scope, at, current - revoked).await?;
        if !listed.is_subset(&live) || !revoked.is_empty() {
            self.access_changed(person).await?;
        }
        Ok(())
    }

    /// Whether the person has any grant in the project, expired or not.
    pub async fn holds_grants(&mut self, person: PersonId, project: ProjectKey) -> Result<bool> {
        let query = "SELECT COUNT(*) FROM grants WHERE person = $1 AND project = $2";
        Ok(sql!(query, person, project).number(self.db()).await? > 0)
    }

    /// The items in `scope` to which anyone has a live grant.
    pub(crate) async fn granted(
        &mut self,
        scope: &Scope,
        live_since: Timestamp,
    ) -> Result<RoaringBitmap> {
        let query =
            "SELECT keys FROM grants WHERE project = $1 AND module = $2 AND confirmed_at > $3";
        let rows: Vec<(Vec<u8>,)> =
            sql!(query, scope.project, &scope.module, live_since).all(self.db()).await?;
        rows.iter().try_fold(RoaringBitmap::new(), |all, (keys,)| Ok(all | decode(keys)?))
    }

    async fn put_generation(
        &mut self,
        person: PersonId,
        scope: &Scope,
        at: Timestamp,
        keys: RoaringBitmap,
    ) -> Result<()> {
        let statement = if keys.is_empty() {
            let delete = "DELETE FROM grants
                          WHERE person = $1 AND project = $2 AND module = $3 AND confirmed_at = $4";
            sql!(delete, person, scope.project, &scope.module, at)
        } else {
            let upsert = "INSERT INTO grants (person, project, module, confirmed_at, keys)
                          VALUES ($1, $2, $3, $4, $5)
                          ON CONFLICT (person, project, module, confirmed_at) DO UPDATE SET keys = $5";
            sql!(upsert, person, scope.project, &scope.module, at, encode(keys)?)
        };
        statement.run(self.db()).await.map(drop)
    }
}
