//! Each text's vector is stored once, for as long as some record's passage uses it.

use std::collections::{BTreeSet, HashMap};

use omnisearch_core::RecordKey;
use sha2::{Digest, Sha256};

use super::ROWS_PER_STATEMENT;
use crate::db::sql::{Arg, ToArg, sql};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

/// Stands for one text as one model reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextHash([u8; 32]);

impl TextHash {
    pub fn new(model: &str, text: &str) -> Self {
        Self(
            Sha256::new()
                .chain_update(model)
                .chain_update([0])
                .chain_update(text)
                .finalize()
                .into(),
        )
    }

    pub(super) fn from_stored(bytes: &[u8]) -> Result<Self> {
        bytes.try_into().map(Self).map_err(|_| Error::Damaged("hash of a passage"))
    }
}

impl ToArg for TextHash {
    const NULL: Arg = Arg::Blob(Vec::new());

    fn to_arg(&self) -> Arg {
        Arg::Blob(self.0.to_vec())
    }
}

/// One passage of a record, and the id of its vector.
pub(super) struct Passage {
    pub record: RecordKey,
    pub number: i64,
    pub vector: i64,
}

impl Store {
    /// Those of `hashes` that have one.
    pub async fn vectors(&self, hashes: &[TextHash]) -> Result<HashMap<TextHash, Vec<u8>>> {
        let mut found = HashMap::new();
        for hashes in hashes.chunks(ROWS_PER_STATEMENT) {
            let list = self.dialect.rows(1, hashes.len());
            let query = format!("SELECT hash, bytes FROM vectors WHERE hash IN {list}");
            let rows: Vec<(Vec<u8>, Vec<u8>)> =
                sql!(query).bind_all(hashes).all(&self.pool).await?;
            for (hash, bytes) in rows {
                found.insert(TextHash::from_stored(&hash)?, bytes);
            }
        }
        Ok(found)
    }
}

impl Tx {
    /// Gives the id of each. The bytes of one that is already there are replaced, which mends it
    /// if it was damaged.
    pub(super) async fn put_vectors(
        &mut self,
        vectors: Vec<&(TextHash, Vec<u8>)>,
    ) -> Result<HashMap<TextHash, i64>> {
        // Ids follow the order of the records, so that loading reads the table from end to end.
        let mut seen = BTreeSet::new();
        let distinct = Vec::from_iter(vectors.into_iter().filter(|(hash, _)| seen.insert(*hash)));
        let mut last_id = sql!("SELECT MAX(id) FROM vectors").number(self.db()).await?;
        let mut ids = HashMap::new();
        for vectors in distinct.chunks(ROWS_PER_STATEMENT) {
            let mut upsert = sql!(format!(
                "INSERT INTO vectors (id, hash, bytes) VALUES {}
                 ON CONFLICT (hash) DO UPDATE SET bytes = excluded.bytes RETURNING hash, id",
                self.dialect.rows(vectors.len(), 3)
            ));
            for (hash, bytes) in vectors {
                last_id += 1;
                upsert = upsert.bind(last_id).bind(hash).bind(bytes);
            }
            for (hash, id) in upsert.all::<(Vec<u8>, i64)>(self.db()).await? {
                ids.insert(TextHash::from_stored(&hash)?, id);
            }
        }
        Ok(ids)
    }

    /// Leaves `records` with only `passages`, and deletes the vectors that no one uses after that.
    pub(super) async fn replace_passages(
        &mut self,
        records: &[RecordKey],
        passages: &[Passage],
    ) -> Result<()> {
        let mut released = BTreeSet::new();
        for records in records.chunks(ROWS_PER_STATEMENT) {
            let list = self.dialect.rows(1, records.len());
            let delete = format!("DELETE FROM passages WHERE record IN {list} RETURNING vector");
            let rows: Vec<(i64,)> = sql!(delete).bind_all(records).all(self.db()).await?;
            released.extend(rows.into_iter().map(|(vector,)| vector));
        }
        for passages in passages.chunks(ROWS_PER_STATEMENT) {
            let rows = self.dialect.rows(passages.len(), 3);
            let mut insert =
                sql!(format!("INSERT INTO passages (record, number, vector) VALUES {rows}"));
            for Passage { record, number, vector } in passages {
                insert = insert.bind(record).bind(number).bind(vector);
                released.remove(vector);
            }
            insert.run(self.db()).await?;
        }
        for vectors in Vec::from_iter(released).chunks(ROWS_PER_STATEMENT) {
            let delete = format!(
                "DELETE FROM vectors WHERE id IN {}
                 AND NOT EXISTS (SELECT 1 FROM passages WHERE vector = vectors.id)",
                self.dialect.rows(1, vectors.len())
            );
            sql!(delete).bind_all(vectors).run(self.db()).await?;
        }
        Ok(())
    }
}
