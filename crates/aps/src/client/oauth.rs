//! Three-legged OAuth with PKCE.

use std::time::Duration;

use oauth2::basic::{
    BasicErrorResponse, BasicRevocationErrorResponse, BasicTokenIntrospectionResponse,
    BasicTokenType,
};
use oauth2::{
    AuthUrl, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointNotSet, EndpointSet,
    ExtraTokenFields, HttpRequest, HttpResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl,
    RefreshToken, RequestTokenError, Scope, StandardRevocableToken, StandardTokenResponse,
    TokenResponse, TokenUrl,
};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use url::Url;

use super::scopes::Optional;
use super::{Client, read_body, refusal};
use crate::budget::Api;
use crate::error::Error;
use crate::request::Request;
use crate::wire::Text;

/// What a token may do when no person is there to consent: read items, and people's names.
pub(crate) const UNATTENDED_SCOPES: [&str; 2] = ["data:read", "account:read"];
const USUAL_LIFETIME: Duration = Duration::from_secs(3599);
/// Giving up on a refresh loses the only token that works, so it always gets this long.
const TOKEN_PATIENCE: Duration = Duration::from_secs(60);

type TokenReply = StandardTokenResponse<IdToken, BasicTokenType>;
type OAuthClient = oauth2::Client<
    BasicErrorResponse,
    TokenReply,
    BasicTokenIntrospectionResponse,
    StandardRevocableToken,
    BasicRevocationErrorResponse,
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointSet,
>;

#[derive(Debug, Serialize, Deserialize)]
struct IdToken {
    #[serde(default)]
    id_token: Text,
}

impl ExtraTokenFields for IdToken {}

/// A sign-in that has begun: send the browser to `url` and keep the rest for the callback.
#[derive(Debug)]
pub struct Authorization {
    pub url: Url,
    pub state: String,
    pub verifier: SecretString,
}

#[derive(Clone, Debug)]
pub struct TokenSet {
    pub access: SecretString,
    pub refresh: Option<SecretString>,
    pub lifetime: Duration,
}

impl Client {
    pub(crate) fn authorize_with(&self, optional: Optional) -> Authorization {
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let random = || CsrfToken::new_random_len(24).into_secret();
        let (oauth, scopes) = (self.oauth(), self.scope_names(optional));
        let mut request = oauth
            .authorize_url(|| CsrfToken::new(random() + optional.state_mark()))
            .add_scopes(scopes.iter().map(|scope| Scope::new((*scope).to_owned())))
            .set_pkce_challenge(challenge);
        if scopes.contains(&"openid") {
            // Autodesk insists on one. PKCE is what ties the code to this sign-in.
            request = request.add_extra_param("nonce", random());
        }
        let (url, state) = request.url();
        Authorization { url, state: state.into_secret(), verifier: verifier.into_secret().into() }
    }

    /// Whether Autodesk would begin a sign-in for this client id and callback URL.
    pub async fn try_authorize(&self) -> Result<(), Error> {
        self.try_url(self.authorize().url, self.config.timeout).await
    }

    pub(crate) async fn try_url(&self, url: Url, timeout: Duration) -> Result<(), Error> {
        let response = self.http.get(url).timeout(timeout).send().await?;
        let location =
            response.headers().get(reqwest::header::LOCATION).and_then(|to| to.to_str().ok());
        match response.status().as_u16() {
            400.. => Err(refusal(&response)),
            status if location.is_some_and(|to| to.contains("error")) => {
                Err(Error::Rejected(status))
            }
            _ => Ok(()),
        }
    }

    /// The app's own token, which can list accounts, people and companies, but no items.
    pub async fn app_token(&self) -> Result<TokenSet, Error> {
        self.grant(&[("grant_type", "client_credentials"), ("scope", &UNATTENDED_SCOPES.join(" "))])
            .await
    }

    pub async fn exchange(&self, code: &str, verifier: &SecretString) -> Result<TokenSet, Error> {
        Ok(self.exchange_with_id_token(code, verifier).await?.0)
    }

    pub(crate) async fn exchange_with_id_token(
        &self,
        code: &str,
        verifier: &SecretString,
    ) -> Result<(TokenSet, Option<SecretString>), Error> {
        let verifier = PkceCodeVerifier::new(verifier.expose_secret().to_owned());
        let oauth = self.oauth();
        let request = oauth.exchange_code(AuthorizationCode::new(code.to_owned()));
        let reply = request.set_pkce_verifier(verifier).request_async(&self.adapter()).await;
        let id_token = reply.as_ref().ok().and_then(|reply| reply.extra_fields().id_token.get());
        let id_token = id_token.map(SecretString::from);
        Ok((token_set(reply)?, id_token))
    }

    /// Spends `refresh_token`: whatever comes back, it may never work again.
    pub async fn refresh(&self, refresh_token: &SecretString) -> Result<TokenSet, Error> {
        let token = RefreshToken::new(refresh_token.expose_secret().to_owned());
        token_set(self.oauth().exchange_refresh_token(&token).request_async(&self.adapter()).await)
    }

    /// `hint` is `access_token` or `refresh_token`.
    pub async fn revoke(&self, token: &SecretString, hint: &str) -> Result<(), Error> {
        let form = [("token", token.expose_secret()), ("token_type_hint", hint)];
        self.post_form("revoke", &form).await.map(drop)
    }

    pub(crate) async fn grant(&self, form: &[(&str, &str)]) -> Result<TokenSet, Error> {
        let reply = serde_json::from_slice(&self.post_form("token", form).await?);
        token_set(reply.map_err(|_| RequestTokenError::Other(String::new())))
    }

    /// For the calls that the `oauth2` crate does not make.
    async fn post_form(&self, endpoint: &str, form: &[(&str, &str)]) -> Result<Vec<u8>, Error> {
        let mut form = form.to_vec();
        let mut call = self.http.post(self.auth_url(endpoint));
        match &self.config.client_secret {
            Some(secret) => {
                call = call.basic_auth(&self.config.client_id, Some(secret.expose_secret()));
            }
            None => form.push(("client_id", &self.config.client_id)),
        }
        token_reply(call.form(&form).send().await?).await
    }

    pub(crate) fn auth_url(&self, endpoint: &str) -> Url {
        Request::get(Api::Hubs, "authentication/v2", &[endpoint]).url(&self.config.base_url)
    }

    fn oauth(&self) -> OAuthClient {
        let client = oauth2::Client::new(ClientId::new(self.config.client_id.clone()))
            .set_auth_uri(AuthUrl::from_url(self.auth_url("authorize")))
            .set_token_uri(TokenUrl::from_url(self.auth_url("token")))
            .set_redirect_uri(RedirectUrl::from_url(self.config.callback_url.clone()));
        match &self.config.client_secret {
            Some(secret) => {
                client.set_client_secret(ClientSecret::new(secret.expose_secret().into()))
            }
            None => client,
        }
    }

    /// Lets `oauth2` use our one HTTP client, and sorts failures by status before it sees them.
    fn adapter(&self) -> impl Fn(HttpRequest) -> AdapterReply + use<> {
        let http = self.http.clone();
        let timeout = self.config.timeout.max(TOKEN_PATIENCE);
        move |request| {
            let http = http.clone();
            Box::pin(async move {
                let mut request = reqwest::Request::try_from(request)?;
                *request.timeout_mut() = Some(timeout);
                let response = http.execute(request).await?;
                Ok(HttpResponse::new(token_reply(response).await?))
            })
        }
    }
}

type AdapterReply = std::pin::Pin<Box<dyn Future<Output = Result<HttpResponse, Error>> + Send>>;

async fn token_reply(response: reqwest::Response) -> Result<Vec<u8>, Error> {
    match response.status().as_u16() {
        200..300 => read_body(response).await,
        401 => Err(Error::InvalidClient),
        400 => {
            let body = read_body(response).await?;
            let body: serde_json::Value = serde_json::from_slice(&body).unwrap_or_default();
            // The shape is undocumented, so a 400 is about the grant unless it says otherwise.
            Err(match body["error"].as_str() {
                Some("invalid_client" | "unauthorized_client") => Error::InvalidClient,
                Some("invalid_request" | "invalid_scope" | "unsupported_grant_type") => {
                    Error::Rejected(400)
                }
                _ => Error::InvalidGrant,
            })
        }
        // Not `Denied`, which callers take as a verdict on a person's access to a project.
        status @ (403 | 404 | 410) => Err(Error::Rejected(status)),
        _ => Err(refusal(&response)),
    }
}

fn token_set(
    reply: Result<TokenReply, RequestTokenError<Error, BasicErrorResponse>>,
) -> Result<TokenSet, Error> {
    match reply {
        Ok(tokens) => Ok(TokenSet {
            access: tokens.access_token().secret().as_str().into(),
            refresh: tokens.refresh_token().map(|token| token.secret().as_str().into()),
            lifetime: tokens.expires_in().unwrap_or(USUAL_LIFETIME).min(USUAL_LIFETIME * 24),
        }),
        Err(RequestTokenError::Request(error)) => Err(error),
        Err(_) => Err(Error::Unreadable("it holds no token")),
    }
}
