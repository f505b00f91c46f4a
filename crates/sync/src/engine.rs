//! What the rest of the product asks of sync.

use std::sync::Arc;
use std::time::Duration;

use omnisearch_aps::webhooks::Hint;
use omnisearch_aps::{Client, Error, Profile, TokenSet};
use omnisearch_core::{Clock, PersonId, ProjectKey, RecordId};
use omnisearch_store::{AutodeskUser, Store};
use secrecy::SecretString;

use crate::auth::admission::Admission;
use crate::context::Context;
use crate::context::rounds::Rounds;
use crate::fault::Result;
use crate::file_settings::FileSettings;
use crate::report::queues::Queues;
use crate::schedule::worker::Worker;
use crate::settings::Settings;

/// Typing sends a search for each key, and one note serves them all.
const SEARCH_GRAIN: Duration = Duration::from_secs(2);

/// The handle on sync. Cheap to clone.
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<Context>, pub(crate) Arc<Shared>);

/// What any member can ask for as often as they like is done once for all who are asking.
#[derive(Default)]
pub(crate) struct Shared {
    /// Gives those who are connected.
    passes: Rounds<PersonId, Vec<PersonId>>,
    pub queues: Rounds<ProjectKey, Queues>,
}

impl Engine {
    /// An engine that lets anyone sign in.
    pub fn new(store: Store, client: Client, settings: Settings, clock: Clock) -> Self {
        Self::with_admission(store, client, settings, clock, Admission::default())
    }

    pub fn with_admission(
        store: Store,
        client: Client,
        settings: Settings,
        clock: Clock,
        admission: Admission,
    ) -> Self {
        Self(Arc::new(Context::new(store, client, settings, clock, admission)), Arc::default())
    }

    /// Has the scanned pages of attachments read too. Only the first call counts.
    pub fn use_ocr(&self, setup: omnisearch_pdf::OcrSetup) {
        self.0.ocr.get_or_init(|| setup);
    }

    /// Replaces the defaults for ACC Files, which read no text. Only a call before any work counts.
    pub fn use_files(&self, settings: FileSettings) {
        self.0.file_settings.get_or_init(|| settings);
    }

    pub fn client(&self) -> &Client {
        &self.0.client
    }

    /// Only one worker may run on a store at a time.
    pub fn worker(&self) -> Worker {
        Worker::new(self.0.clone())
    }

    /// Syncs whenever this server is the one that leads, until dropped.
    pub async fn run(self) {
        loop {
            match self.0.store.lead().await {
                Ok(lead) => {
                    tracing::info!("this server syncs");
                    tokio::select! {
                        () = self.worker().run() => {}
                        () = lead.lost() => tracing::warn!("this server no longer syncs"),
                    }
                }
                Err(error) => tracing::warn!(%error, "cannot tell which server syncs"),
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }

    /// Whether someone who has just come back from Autodesk may sign in. The tokens of someone who
    /// may not are revoked.
    pub async fn admits(
        &self,
        profile: &Profile,
        tokens: &TokenSet,
    ) -> std::result::Result<bool, Error> {
        self.0.admission.admits(&self.0.client, profile, tokens).await
    }

    /// Keeps the tokens of someone who has just signed in, and starts a full pass for them.
    pub async fn connect(&self, profile: &Profile, tokens: TokenSet) -> Result<PersonId> {
        let user = AutodeskUser {
            id: &profile.id,
            name: &profile.name,
            email: profile.email.as_deref(),
            email_verified: profile.email_verified,
        };
        let mut tx = self.0.store.write().await?;
        let person = tx.put_autodesk_user(user).await?;
        tx.mark_active(person, self.0.clock.now()).await?;
        tx.audit(Some(person), "sign-in", "").await?;
        tx.commit().await?;
        self.0.keyring.sign_in(person, tokens).await?;
        self.0.nudge.notify_one();
        Ok(person)
    }

    /// Drops the person's tokens and grants, and asks Autodesk to revoke the tokens.
    pub async fn disconnect(&self, person: PersonId) -> Result<()> {
        self.0.keyring.sign_out(person).await?;
        Ok(self.0.store.audit(Some(person), "disconnect", "").await?)
    }

    /// A live access token of the person's, refreshed if need be.
    pub async fn access_token(&self, person: PersonId) -> Result<SecretString> {
        self.0.keyring.access(person, None).await
    }

    /// None while webhooks are off.
    pub fn webhook_secret(&self) -> Option<&SecretString> {
        self.0.settings.webhooks.as_ref().map(|webhooks| &webhooks.secret)
    }

    /// Has everyone active in the project ask ACC, with their own token, about the issue.
    pub async fn take_hint(&self, hint: &Hint) -> Result<()> {
        let mut tx = self.0.store.write().await?;
        tx.put_hint(&hint.project, "issues", &hint.issue, hint.about_details, self.0.clock.now())
            .await?;
        tx.commit().await?;
        self.0.nudge.notify_one();
        Ok(())
    }

    /// Has the person's own issues, RFIs and submittals looked at within seconds. The note goes through
    /// the store, since another server may be the one that syncs.
    pub async fn note_search(&self, person: PersonId) -> Result<()> {
        let (context, now) = (&self.0, self.0.clock.now());
        if now < context.store.searched_at(person).await? + SEARCH_GRAIN {
            return Ok(());
        }
        let mut tx = context.store.write().await?;
        tx.mark_searching(person, now).await?;
        tx.commit().await?;
        context.nudge.notify_one();
        Ok(())
    }

    /// Has the record's details fetched next, if they are still to come. Call it only for someone
    /// who may see the record.
    pub async fn note_opening(&self, record: &RecordId) -> Result<()> {
        let context = &self.0;
        let Some(item) = context.store.item_lacking_details(record).await? else { return Ok(()) };
        let mut tx = context.store.write().await?;
        tx.mark_opened(item, context.clock.now()).await?;
        tx.commit().await?;
        context.nudge.notify_one();
        Ok(())
    }

    /// Waits for token refreshes in flight. Stopping during one would sign its person out.
    pub async fn finish_refreshes(&self) {
        self.0.keyring.wait_until_idle().await;
    }

    /// Asks for a full pass that starts after this call. False if the person is not connected.
    pub async fn request_pass(&self, person: PersonId) -> Result<bool> {
        let connected = self.1.passes.join(vec![person], |people| self.request_passes(people));
        Ok(connected.await?.contains(&person))
    }

    /// Gives those who are connected.
    async fn request_passes(&self, people: Vec<PersonId>) -> Result<Vec<PersonId>> {
        let (mut tx, mut connected) = (self.0.store.write().await?, Vec::new());
        for person in people {
            if tx.request_pass(person).await? {
                tx.ask_for_relisting(person, self.0.clock.now()).await?;
                connected.push(person);
            }
        }
        tx.commit().await?;
        self.0.nudge.notify_one();
        Ok(connected)
    }
}
