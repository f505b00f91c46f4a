//! Each person's Autodesk tokens. A refresh token works once, so everything that touches a
//! person's tokens holds their lock, and runs in a task of its own that no caller can cancel.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::{self as aps, Client, ServiceAccount, Spender, TokenSet};
use omnisearch_core::{Clock, PersonId};
use omnisearch_store::{self as store, ConnectionState, Store, Tokens, Tx};
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Mutex;

use super::app_token::AppToken;
use super::lifetime::usable_until;
use crate::fault::{Fault, Result};

/// Longer than a token request may take.
const REFRESH_CLAIM: Duration = Duration::from_secs(75);
/// Callers queued behind a failed refresh share its failure instead of repeating it.
const COOL_DOWN: Duration = Duration::from_millis(150);
/// Autodesk allows an app ten service-account exchanges a minute.
const SERVICE_COOL_DOWN: Duration = Duration::from_secs(7);

/// Whose token a request carries.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sender {
    Person(PersonId),
    /// Good for names only: what it is shown grants no one anything.
    App,
}

impl From<PersonId> for Sender {
    fn from(person: PersonId) -> Self {
        Self::Person(person)
    }
}

pub(crate) struct Keyring {
    store: Store,
    client: Client,
    clock: Clock,
    slots: parking_lot::Mutex<HashMap<PersonId, Arc<Mutex<Slot>>>>,
    app_token: Option<AppToken>,
    /// The service account, if another app than the one that signs people in owns it.
    on_second_app: parking_lot::Mutex<Option<PersonId>>,
}

struct Slot {
    person: PersonId,
    store: Store,
    client: Client,
    clock: Clock,
    tokens: Option<Tokens>,
    /// The refresh token that `tokens` replace, until they are stored. Only they still work.
    spent: Option<SecretString>,
    failed: Option<(aps::Error, Timestamp)>,
    /// If set, tokens come from its key and are not stored.
    service_account: Option<ServiceAccount>,
}

impl Keyring {
    pub(crate) fn new(
        store: Store,
        client: Client,
        clock: Clock,
        service_account: Option<&ServiceAccount>,
    ) -> Self {
        let app_token = AppToken::of(client.clone())
            .or_else(|| AppToken::of(client.as_owner_of(service_account?)));
        Self {
            store,
            client,
            clock,
            app_token,
            slots: Default::default(),
            on_second_app: Default::default(),
        }
    }

    pub(crate) fn has_app_token(&self) -> bool {
        self.app_token.is_some()
    }

    /// Whether this is the service account, and its requests count against an app of its own.
    pub(crate) fn is_on_second_app(&self, person: PersonId) -> bool {
        *self.on_second_app.lock() == Some(person)
    }

    pub(crate) fn spender(&self, sender: Sender) -> Spender {
        let (spender, is_second_app) = match sender {
            Sender::Person(person) => (Spender::person(person), self.is_on_second_app(person)),
            Sender::App => {
                let client_id = self.app_token.as_ref().map(AppToken::client_id);
                (Spender::default(), client_id != Some(&self.client.config().client_id))
            }
        };
        if is_second_app { spender.through_second_app() } else { spender }
    }

    pub(crate) async fn token_of(
        &self,
        sender: Sender,
        rejected: Option<SecretString>,
    ) -> Result<SecretString> {
        match (sender, &self.app_token) {
            (Sender::Person(person), _) => self.access(person, rejected).await,
            (Sender::App, Some(token)) => Ok(token.access(self.clock.now(), rejected).await?),
            (Sender::App, None) => Err(aps::Error::InvalidClient.into()),
        }
    }

    /// A live access token other than `rejected`, which Autodesk has just turned down.
    pub(crate) async fn access(
        &self,
        person: PersonId,
        rejected: Option<SecretString>,
    ) -> Result<SecretString> {
        let slot = self.slot(person);
        to_the_end(async move { slot.lock().await.access(rejected).await }).await
    }

    pub(crate) async fn sign_in(&self, person: PersonId, issued: TokenSet) -> Result<()> {
        let slot = self.slot(person);
        to_the_end(async move { slot.lock().await.sign_in(issued).await }).await
    }

    pub(crate) async fn sign_out(&self, person: PersonId) -> Result<()> {
        let slot = self.slot(person);
        to_the_end(async move { slot.lock().await.sign_out().await }).await
    }

    pub(crate) async fn set_service_account(&self, person: PersonId, account: ServiceAccount) {
        let is_second_app =
            self.client.as_owner_of(&account).config().client_id != self.client.config().client_id;
        *self.on_second_app.lock() = is_second_app.then_some(person);
        self.slot(person).lock().await.service_account = Some(account);
    }

    pub(crate) async fn wait_until_idle(&self) {
        let slots: Vec<_> = self.slots.lock().values().cloned().collect();
        for slot in slots {
            drop(slot.lock().await);
        }
    }

    fn slot(&self, person: PersonId) -> Arc<Mutex<Slot>> {
        let new = || Slot {
            person,
            store: self.store.clone(),
            client: self.client.clone(),
            clock: self.clock.clone(),
            tokens: None,
            spent: None,
            failed: None,
            service_account: None,
        };
        self.slots.lock().entry(person).or_insert_with(|| Arc::new(Mutex::new(new()))).clone()
    }
}

/// A failure is only logged, since our copies are gone either way.
pub(super) async fn revoke(client: &Client, refresh: Option<&SecretString>, access: &SecretString) {
    for (token, hint) in [(refresh, "refresh_token"), (Some(access), "access_token")] {
        if let Some(token) = token
            && let Err(error) = client.revoke(token, hint).await
        {
            tracing::warn!(%error, "a token was dropped but not revoked");
        }
    }
}

/// Runs `work` in a task of its own, so that it finishes even if the caller is dropped.
async fn to_the_end<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(work).await.map_err(|_| Fault::CalledOff)?
}

impl Slot {
    async fn access(&mut self, rejected: Option<SecretString>) -> Result<SecretString> {
        let now = self.clock.now();
        let usable = |tokens: &Tokens| {
            let same =
                |other: &SecretString| other.expose_secret() == tokens.access.expose_secret();
            now < tokens.expires_at && !rejected.as_ref().is_some_and(same)
        };
        if self.spent.is_some() {
            self.save().await?;
        }
        if let Some(tokens) = self.tokens.as_ref().filter(|tokens| usable(tokens)) {
            return Ok(tokens.access.clone());
        }
        if let Some((error, until)) = &self.failed
            && now < *until
        {
            return Err(error.clone().into());
        }
        if let Some(account) = &self.service_account {
            let issued = self.client.service_token(account, now).await;
            let issued = issued.inspect_err(|error| {
                self.failed = Some((error.clone(), now + SERVICE_COOL_DOWN))
            })?;
            let tokens = self.dated(issued);
            return Ok(self.tokens.insert(tokens).access.clone());
        }
        let stored = match self.store.tokens(self.person).await {
            Ok(Some(tokens)) => tokens,
            Ok(None) => return Err(Fault::SignedOut),
            Err(store::Error::WrongKey) => {
                return self.needs_reconnect(self.store.write().await?).await;
            }
            Err(error) => return Err(error.into()),
        };
        if usable(&stored) {
            return Ok(self.tokens.insert(stored).access.clone());
        }
        self.refresh(stored).await
    }

    async fn refresh(&mut self, old: Tokens) -> Result<SecretString> {
        let Some(refresh_token) = old.refresh else {
            return self.needs_reconnect(self.store.write().await?).await;
        };
        let now = self.clock.now();
        let mut tx = self.store.write().await?;
        if !tx.holds_refresh_token(self.person, &refresh_token).await?
            || !tx.claim_refresh(self.person, now, now + REFRESH_CLAIM).await?
        {
            return Err(aps::Error::Unreachable(
                "another server is refreshing this sign-in".to_owned(),
            )
            .into());
        }
        tx.commit().await?;
        let error = match self.client.refresh(&refresh_token).await {
            Ok(issued) => {
                let mut tokens = self.dated(issued);
                tokens.refresh.get_or_insert_with(|| refresh_token.clone());
                let access = self.tokens.insert(tokens).access.clone();
                self.spent = Some(refresh_token);
                self.save_before_the_claim_ends().await?;
                return Ok(access);
            }
            Err(error) => error,
        };
        let mut tx = self.store.write().await?;
        let is_dead = error == aps::Error::InvalidGrant
            && tx.holds_refresh_token(self.person, &refresh_token).await?;
        tx.release_refresh(self.person).await?;
        if is_dead {
            return self.needs_reconnect(tx).await;
        }
        tx.commit().await?;
        let wait = match error {
            aps::Error::RateLimited { retry_after: Some(wait) } => wait,
            _ => COOL_DOWN,
        };
        self.failed = Some((error.clone(), self.clock.now() + wait));
        Err(error.into())
    }

    async fn sign_in(&mut self, issued: TokenSet) -> Result<()> {
        let tokens = self.dated(issued);
        let mut tx = self.store.write().await?;
        tx.set_connection(self.person, ConnectionState::Connected, Some(&tokens)).await?;
        tx.request_pass(self.person).await?;
        tx.commit().await?;
        self.tokens = Some(tokens);
        self.spent = None;
        self.failed = None;
        Ok(())
    }

    /// Our side goes first, so that it holds even while Autodesk is down.
    async fn sign_out(&mut self) -> Result<()> {
        let stored = self.store.tokens(self.person).await.ok().flatten();
        let mut tx = self.store.write().await?;
        tx.set_connection(self.person, ConnectionState::None, None).await?;
        tx.drop_memberships(Some(self.person), None).await?;
        tx.commit().await?;
        let newest = self.tokens.take().filter(|_| self.spent.is_some()).or(stored);
        self.spent = None;
        if let Some(tokens) = newest {
            revoke(&self.client, tokens.refresh.as_ref(), &tokens.access).await;
        }
        Ok(())
    }

    /// Once the claim has ended another server would try the spent token, and the person would be signed out.
    async fn save_before_the_claim_ends(&mut self) -> Result<()> {
        let began = tokio::time::Instant::now();
        loop {
            match self.save().await {
                Err(_) if began.elapsed() < REFRESH_CLAIM => tokio::time::sleep(COOL_DOWN).await,
                outcome => return outcome,
            }
        }
    }

    /// A sign-in or a disconnection on another server since the refresh began comes first.
    async fn save(&mut self) -> Result<()> {
        let Some(spent) = &self.spent else { return Ok(()) };
        let mut tx = self.store.write().await?;
        if tx.holds_refresh_token(self.person, spent).await? {
            tx.set_connection(self.person, ConnectionState::Connected, self.tokens.as_ref())
                .await?;
        }
        tx.commit().await?;
        self.spent = None;
        Ok(())
    }

    async fn needs_reconnect(&mut self, mut tx: Tx) -> Result<SecretString> {
        tracing::warn!(person = self.person.0, "this person must sign in again");
        self.tokens = None;
        tx.set_connection(self.person, ConnectionState::Reconnect, None).await?;
        tx.commit().await?;
        Err(Fault::SignedOut)
    }

    fn dated(&self, issued: TokenSet) -> Tokens {
        let expires_at = usable_until(&issued, self.clock.now());
        Tokens { access: issued.access, refresh: issued.refresh, expires_at }
    }
}
