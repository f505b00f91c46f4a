//! NDJSON upserts.

use std::borrow::Cow;
use std::collections::HashMap;
use std::time::{Duration, Instant};

use omnisearch_core::{OrgId, ProjectId, Record};
use omnisearch_store::Result;
use serde::Serialize;
use tokio::sync::mpsc;

use crate::importer::Importer;
use crate::read::batch::BATCH;
use crate::read::line;
use crate::storing::put_native;

/// A reply stays small however many lines are bad.
const MOST_REJECTIONS: usize = 10_000;
/// Large transactions write far less, but every other writer waits for them.
const LONGEST_TRANSACTION: Duration = Duration::from_millis(500);

#[derive(Debug, Default, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Upserted {
    pub accepted: u64,
    pub rejected: Vec<Rejection>,
    pub rejected_count: u64,
}

#[derive(Debug, Serialize, utoipa::ToSchema)]
pub struct Rejection {
    pub line: u64,
    pub error: String,
}

type Parsed = (u64, std::result::Result<(ProjectId, Record), String>);

impl Importer {
    /// A bad line costs only itself.
    pub async fn upsert_lines(
        &self,
        org: &OrgId,
        body: impl AsRef<[u8]> + Send + 'static,
    ) -> Result<Upserted> {
        let (batches, mut parsed) = mpsc::channel::<Vec<Parsed>>(2);
        let owner = org.clone();
        let parser = tokio::task::spawn_blocking(move || {
            let body = decoded(body.as_ref());
            let lines = (1..)
                .zip(body.split(|byte| *byte == b'\n'))
                .filter(|(_, line)| !line.trim_ascii().is_empty());
            let mut lines =
                lines.map(|(number, text)| (number, line::parse(&owner, text))).peekable();
            while lines.peek().is_some()
                && batches.blocking_send(lines.by_ref().take(BATCH).collect()).is_ok()
            {}
        });

        let mut outcome = Upserted::default();
        let mut projects = HashMap::new();
        let mut open = None;
        while let Some(batch) = parsed.recv().await {
            let (mut tx, began) = match open.take() {
                Some(open) => open,
                None => (self.store.write().await?, Instant::now()),
            };
            let mut records = Vec::new();
            for (line, parsed) in batch {
                if let Ok((id, _)) = &parsed
                    && !projects.contains_key(id)
                {
                    let key = tx.find_project(org, id).await?.map(|project| project.key);
                    if let Some(key) = key {
                        tx.mark_native_content(key).await?;
                    }
                    projects.insert(id.clone(), key);
                }
                let unknown = "projectId is not a project of this organization; create it with PUT /organizations/{org}/projects/{project}";
                match parsed.and_then(|(id, record)| Ok((projects[&id].ok_or(unknown)?, record))) {
                    Ok(record) => records.push(record),
                    Err(error) => {
                        outcome.rejected_count += 1;
                        outcome.rejected.extend(
                            (outcome.rejected.len() < MOST_REJECTIONS)
                                .then_some(Rejection { line, error }),
                        );
                    }
                }
            }
            let ids = Vec::from_iter(records.iter().map(|(_, record)| &record.id));
            let standings = tx.standings(&ids).await?;
            outcome.accepted += put_native(&mut tx, records, &standings).await?.0.len() as u64;
            if began.elapsed() < LONGEST_TRANSACTION {
                open = Some((tx, began));
            } else {
                tx.commit().await?;
            }
        }
        if let Some((tx, _)) = open {
            tx.commit().await?;
        }
        parser.await.map_err(std::io::Error::other)?;
        Ok(outcome)
    }
}

/// UTF-8 without a byte-order mark, from whatever a mark says it is.
fn decoded(bytes: &[u8]) -> Cow<'_, [u8]> {
    match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, length)) if encoding == encoding_rs::UTF_8 => bytes[length..].into(),
        Some((encoding, _)) => encoding.decode(bytes).0.into_owned().into_bytes().into(),
        None => bytes.into(),
    }
}
