//! Our own OAuth server's state: clients, consents, and hashes of the tokens issued under them.

use jiff::Timestamp;
use secrecy::SecretString;
use sqlx::{Any, Executor};

use super::subjects::Subject;
use crate::db::secret::{hash, random_hex};
use crate::db::sql::{sql, time};
use crate::db::{Store, Tx};
use crate::error::{Error, Result};

const PREFIX: &str = "ost_";
/// Anyone may register, so only this many clients that no one has approved are kept.
const MOST_UNAPPROVED_CLIENTS: i64 = 5000;

#[derive(Clone, Debug)]
pub struct OAuthClient {
    pub id: String,
    pub name: String,
    pub redirect_uris: Vec<String>,
    secret_hash: Option<String>,
}

/// Permission for one client to search and read with one subject's access.
#[derive(Clone, Debug)]
pub struct Consent {
    pub id: String,
    pub client: String,
    pub subject: Subject,
    pub resource: String,
    pub redirect_uri: String,
    /// The PKCE challenge that the client must answer to redeem its code.
    pub challenge: String,
    pub created_at: Timestamp,
    pub used_at: Option<Timestamp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Code,
    Access,
    Refresh,
}

impl TokenKind {
    fn name(self) -> &'static str {
        match self {
            Self::Code => "code",
            Self::Access => "access",
            Self::Refresh => "refresh",
        }
    }
}

impl OAuthClient {
    /// A public client has no secret to check.
    pub fn accepts(&self, secret: Option<&str>) -> bool {
        self.secret_hash.is_none() || self.secret_hash == secret.map(hash)
    }
}

const CONSENT: &str =
    "c.id, c.client, c.subject, c.resource, c.redirect_uri, c.challenge, c.created_at, c.used_at";

#[derive(sqlx_macros::FromRow)]
struct ConsentRow {
    id: String,
    client: String,
    subject: String,
    resource: String,
    redirect_uri: String,
    challenge: String,
    created_at: i64,
    used_at: Option<i64>,
}

impl From<ConsentRow> for Consent {
    fn from(row: ConsentRow) -> Self {
        Self {
            id: row.id,
            client: row.client,
            subject: Subject::parse(&row.subject),
            resource: row.resource,
            redirect_uri: row.redirect_uri,
            challenge: row.challenge,
            created_at: time(row.created_at),
            used_at: row.used_at.map(time),
        }
    }
}

#[derive(sqlx_macros::FromRow)]
struct TokenRow {
    #[sqlx(flatten)]
    consent: ConsentRow,
    spent_at: Option<i64>,
}

#[derive(sqlx_macros::FromRow)]
struct NamedConsentRow {
    #[sqlx(flatten)]
    consent: ConsentRow,
    client_name: String,
}

#[derive(sqlx_macros::FromRow)]
struct ClientRow {
    name: String,
    redirect_uris: String,
    secret_hash: Option<String>,
}

async fn live<'c>(
    db: impl Executor<'c, Database = Any>,
    token: &str,
    kind: TokenKind,
    now: Timestamp,
) -> Result<Option<TokenRow>> {
    let query = format!(
        "SELECT {CONSENT}, t.spent_at FROM oauth_tokens t JOIN consents c ON c.id = t.consent
         WHERE t.hash = $1 AND t.kind = $2 AND t.expires_at > $3"
    );
    sql!(query, hash(token), kind.name(), now).first(db).await
}

impl Store {
    /// Of any kind, live or not.
    pub async fn has_token(&self, token: &str) -> Result<bool> {
        Ok(sql!("SELECT COUNT(*) FROM oauth_tokens WHERE hash = $1", hash(token))
            .number(&self.pool)
            .await?
            > 0)
    }

    pub async fn oauth_client(&self, id: &str) -> Result<Option<OAuthClient>> {
        let query = "SELECT name, redirect_uris, secret_hash FROM oauth_clients WHERE id = $1";
        let row = sql!(query, id).first(&self.pool).await?;
        let Some(ClientRow { name, redirect_uris, secret_hash }) = row else { return Ok(None) };
        let redirect_uris =
            serde_json::from_str(&redirect_uris).map_err(|_| Error::Damaged("client"))?;
        Ok(Some(OAuthClient { id: id.to_owned(), name, redirect_uris, secret_hash }))
    }

    /// The consent behind a live access token.
    pub async fn consent_for(&self, token: &str, now: Timestamp) -> Result<Option<Consent>> {
        self.consent_behind(token, TokenKind::Access, now).await
    }

    /// The consent behind a token of this kind that has not expired, spent or not.
    pub async fn consent_behind(
        &self,
        token: &str,
        kind: TokenKind,
        now: Timestamp,
    ) -> Result<Option<Consent>> {
        if !token.starts_with(PREFIX) {
            return Ok(None);
        }
        Ok(live(&self.pool, token, kind, now).await?.map(|row| row.consent.into()))
    }

    /// Those whose client has collected its tokens, each with the client's name.
    pub async fn consents_of(&self, subject: &Subject) -> Result<Vec<(Consent, String)>> {
        let query = format!(
            "SELECT {CONSENT}, o.name AS client_name
             FROM consents c JOIN oauth_clients o ON o.id = c.client
             WHERE c.subject = $1 AND c.used_at IS NOT NULL ORDER BY c.created_at"
        );
        let rows: Vec<NamedConsentRow> = sql!(query, subject.to_string()).all(&self.pool).await?;
        Ok(rows.into_iter().map(|row| (row.consent.into(), row.client_name)).collect())
    }
}

impl Tx {
    /// Gives the client's id and, if it is `confidential`, its secret.
    pub async fn register_client(
        &mut self,
        name: &str,
        redirect_uris: &[String],
        confidential: bool,
        now: Timestamp,
    ) -> Result<(String, Option<SecretString>)> {
        let make_room = "DELETE FROM oauth_clients WHERE consented = 0 AND created_at <= (
                             SELECT created_at FROM oauth_clients WHERE consented = 0 ORDER BY created_at DESC LIMIT 1 OFFSET $1)";
        sql!(make_room, MOST_UNAPPROVED_CLIENTS).run(self.db()).await?;
        let id = random_hex::<16>()?;
        let secret = confidential.then(random_hex::<32>).transpose()?;
        let uris = serde_json::json!(redirect_uris).to_string();
        let insert = "INSERT INTO oauth_clients (id, name, redirect_uris, secret_hash, created_at)
                      VALUES ($1, $2, $3, $4, $5)";
        sql!(insert, &id, name, uris, secret.as_deref().map(hash), now).run(self.db()).await?;
        Ok((id, secret.map(Into::into)))
    }

    /// `consent.id` is ignored. Gives the new one.
    pub async fn add_consent(&mut self, consent: &Consent) -> Result<String> {
        let id = random_hex::<16>()?;
        let insert = "
            INSERT INTO consents (id, client, subject, resource, redirect_uri, challenge, created_at)
            VALUES ($1, $2, $3, $4, $5, $6, $7)";
        let Consent { client, subject, resource, redirect_uri, challenge, created_at, .. } =
            consent;
        sql!(
            insert,
            &id,
            client,
            subject.to_string(),
            resource,
            redirect_uri,
            challenge,
            created_at
        )
        .run(self.db())
        .await?;
        sql!("UPDATE oauth_clients SET consented = 1 WHERE id = $1", client).run(self.db()).await?;
        Ok(id)
    }

    pub async fn issue_token(
        &mut self,
        consent: &str,
        kind: TokenKind,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<SecretString> {
        let token = format!("{PREFIX}{}", random_hex::<32>()?);
        let insert =
            "INSERT INTO oauth_tokens (hash, consent, kind, expires_at) VALUES ($1, $2, $3, $4)";
        sql!(insert, hash(&token), consent, kind.name(), until).run(self.db()).await?;
        if kind == TokenKind::Access {
            sql!("UPDATE consents SET used_at = $2 WHERE id = $1", consent, now)
                .run(self.db())
                .await?;
        }
        Ok(token.into())
    }

    /// Marks a live code or refresh token as spent. Also gives when it was spent before, if it was.
    pub async fn spend_token(
        &mut self,
        token: &str,
        kind: TokenKind,
        now: Timestamp,
    ) -> Result<Option<(Consent, Option<Timestamp>)>> {
        let found = live(self.db(), token, kind, now).await?;
        sql!(
            "UPDATE oauth_tokens SET spent_at = $2 WHERE hash = $1 AND spent_at IS NULL",
            hash(token),
            now
        )
        .run(self.db())
        .await?;
        Ok(found.map(|row| (row.consent.into(), row.spent_at.map(time))))
    }

    /// Its tokens go with it.
    pub async fn revoke_consent(&mut self, id: &str) -> Result<()> {
        sql!("DELETE FROM consents WHERE id = $1", id).run(self.db()).await.map(drop)
    }

    /// Revokes the consent behind any token. Holding the token is authority enough.
    pub async fn revoke_token(&mut self, token: &str) -> Result<()> {
        let delete =
            "DELETE FROM consents WHERE id IN (SELECT consent FROM oauth_tokens WHERE hash = $1)";
        sql!(delete, hash(token)).run(self.db()).await.map(drop)
    }

    pub async fn delete_expired_tokens(&mut self, now: Timestamp) -> Result<()> {
        sql!("DELETE FROM oauth_tokens WHERE expires_at <= $1", now).run(self.db()).await?;
        let delete = "DELETE FROM consents WHERE NOT EXISTS (SELECT 1 FROM oauth_tokens t WHERE t.consent = consents.id)";
        sql!(delete).run(self.db()).await.map(drop)
    }
}
