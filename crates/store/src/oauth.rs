//! Our own OAuth server's state: clients, consents, and hashes of the tokens issued under them.

use jiff::Timestamp;
use secrecy::SecretString;
use sqlx::{Any, Executor};

use crate::secret::{hash, random_hex};
use crate::sql::{sql, time};
use crate::{Error, Result, Store, Subject, Tx};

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

/// Leave for one client to read as one subject.
#[derive(Clone, Debug)]
pub struct Consent {
    pub id: String,
    pub client: String,
    pub subject: Subject,
    pub resource: String,
    pub redirect_uri: String,
    /// PKCE's.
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
type Row<Extra> = (String, String, String, String, String, String, i64, Option<i64>, Extra);

fn consent<Extra>(row: Row<Extra>) -> (Consent, Extra) {
    let (id, client, subject, resource, redirect_uri, challenge, created_at, used_at, extra) = row;
    let (subject, created_at, used_at) =
        (Subject::parse(&subject), time(created_at), used_at.map(time));
    (Consent { id, client, subject, resource, redirect_uri, challenge, created_at, used_at }, extra)
}

async fn live<'c>(
    db: impl Executor<'c, Database = Any>,
    token: &str,
    kind: TokenKind,
    now: Timestamp,
) -> Result<Option<(Consent, Option<i64>)>> {
    let query = format!(
        "SELECT {CONSENT}, t.spent_at FROM oauth_tokens t JOIN consents c ON c.id = t.consent
         WHERE t.hash = $1 AND t.kind = $2 AND t.expires_at > $3"
    );
    Ok(sql!(query, hash(token), kind.name(), now).first(db).await?.map(consent))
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
        let Some((name, uris, secret_hash)): Option<(_, String, _)> =
            sql!(query, id).first(&self.pool).await?
        else {
            return Ok(None);
        };
        let redirect_uris = serde_json::from_str(&uris).map_err(|_| Error::Damaged("client"))?;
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
        let found = if token.starts_with(PREFIX) {
            live(&self.pool, token, kind, now).await?
        } else {
            None
        };
        Ok(found.map(|(consent, _)| consent))
    }

    /// Those whose client has collected its tokens, each with the client's name.
    pub async fn consents_of(&self, subject: &Subject) -> Result<Vec<(Consent, String)>> {
        let query = format!(
            "SELECT {CONSENT}, o.name FROM consents c JOIN oauth_clients o ON o.id = c.client
             WHERE c.subject = $1 AND c.used_at IS NOT NULL ORDER BY c.created_at"
        );
        Ok(sql!(query, subject.to_string())
            .all(&self.pool)
            .await?
            .into_iter()
            .map(consent)
            .collect())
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
        let (id, secret) = (random_hex::<16>()?, confidential.then(random_hex::<32>).transpose()?);
        let uris = serde_json::json!(redirect_uris).to_string();
        sql!(
            "INSERT INTO oauth_clients VALUES ($1, $2, $3, $4, $5, 0)",
            &id,
            name,
            uris,
            secret.as_deref().map(hash),
            now
        )
        .run(self.db())
        .await?;
        Ok((id, secret.map(Into::into)))
    }

    /// `consent.id` is ignored. Gives the new one.
    pub async fn add_consent(&mut self, consent: &Consent) -> Result<String> {
        let id = random_hex::<16>()?;
        let insert = "INSERT INTO consents VALUES ($1, $2, $3, $4, $5, $6, $7, NULL)";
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
        sql!(
            "INSERT INTO oauth_tokens VALUES ($1, $2, $3, $4, NULL)",
            hash(&token),
            consent,
            kind.name(),
            until
        )
        .run(self.db())
        .await?;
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
        Ok(found.map(|(consent, spent_at)| (consent, spent_at.map(time))))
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
