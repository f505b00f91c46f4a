//! Fetches a file from ACC for a reader who wants to see one of its pages, with that reader's own token.

use std::io::Write;

use omnisearch_aps::{Api, Error, Share, Spender, storage};
use omnisearch_core::PersonId;
use serde_json::Value;

use crate::engine::Engine;
use crate::fault::Fault;

/// ACC's leave for one person to download one file. It is good once, for about two minutes.
pub struct Download {
    engine: Engine,
    signed: Value,
}

impl Engine {
    /// `storage` is what [`omnisearch_core::Record::pictures_in_acc`] gives. Someone is waiting, so this
    /// does not queue at the gate, and any server may ask. It fails at once if readers have spent the
    /// budget.
    pub async fn ask_to_download(
        &self,
        person: PersonId,
        storage: &str,
    ) -> Result<Download, Fault> {
        let context = &self.0;
        let request = storage::sign(storage).ok_or(Error::Denied(404))?;
        {
            let (mut spent, now) = (context.spent_on_readers.lock(), context.clock.now());
            let ready_at = spent.ready_at(Api::Storage, Spender::default(), Share::Spare);
            if now < ready_at {
                let retry_after = Some(ready_at.duration_since(now).unsigned_abs());
                return Err(Error::RateLimited { retry_after }.into());
            }
            spent.spend(Api::Storage, Spender::default(), now);
        }
        let token = context.keyring.access(person, None).await?;
        let signed = match context.client.send(&request, &token).await {
            Err(Error::Unauthorized) => {
                let token = context.keyring.access(person, Some(token)).await?;
                context.client.send(&request, &token).await
            }
            reply => reply,
        };
        Ok(Download { engine: self.clone(), signed: signed? })
    }
}

impl Download {
    pub async fn save(self, into: &mut (impl Write + Send)) -> Result<(), Fault> {
        let context = &self.engine.0;
        let limit = context.files().largest.max(context.settings.largest_attachment);
        match context.client.download(&self.signed, limit, into).await? {
            true => Ok(()),
            false => Err(Error::TooLarge.into()),
        }
    }
}
