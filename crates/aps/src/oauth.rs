//! Three-legged OAuth with PKCE.

use std::time::Duration;

use oauth2::basic::{BasicClient, BasicErrorResponse, BasicTokenResponse};
use oauth2::{
    AuthUrl, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointNotSet, EndpointSet,
    HttpRequest, HttpResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, RefreshToken,
    RequestTokenError, Scope, TokenResponse, TokenUrl,
};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use url::Url;

use crate::client::{json_reply, read_body, refusal};
use crate::wire::{self, Flag, Text};
use crate::{Client, Error, Lane, Request};

/// `account:read` is for the project's user list, which turns assignee ids into names.
const SCOPES: [&str; 3] = ["data:read", "account:read", "user-profile:read"];
/// Autodesk's reference asks for the first and its tutorial for the second.
const WEBHOOK_SCOPES: [&str; 2] = ["data:write", "data:create"];
const USUAL_LIFETIME: Duration = Duration::from_secs(3599);
/// Giving up on a refresh loses the only token that works, so it always gets this long.
const TOKEN_PATIENCE: Duration = Duration::from_secs(60);

type OAuthClient =
    BasicClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointSet>;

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

/// Who a token belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    pub id: String,
    pub name: String,
    pub email: Option<String>,
    pub email_verified: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct UserInfo {
    sub: Text,
    name: Text,
    email: Text,
    email_verified: Flag,
}

impl Client {
    pub fn authorize(&self) -> Authorization {
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let scopes =
            SCOPES.into_iter().chain(WEBHOOK_SCOPES.into_iter().filter(|_| self.config.webhooks));
        let (url, state) = self
            .oauth()
            .authorize_url(|| CsrfToken::new_random_len(24))
            .add_scopes(scopes.map(|scope| Scope::new(scope.to_owned())))
            .set_pkce_challenge(challenge)
            .url();
        Authorization { url, state: state.into_secret(), verifier: verifier.into_secret().into() }
    }

    /// Whether Autodesk would begin a sign-in for this client id and callback URL.
    pub async fn try_authorize(&self) -> Result<(), Error> {
        let response = self.http.get(self.authorize().url).send().await?;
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

    /// The app's own token, which can list accounts but no items.
    pub async fn app_token(&self) -> Result<TokenSet, Error> {
        self.grant(&[("grant_type", "client_credentials"), ("scope", "data:read")]).await
    }

    pub async fn exchange(&self, code: &str, verifier: &SecretString) -> Result<TokenSet, Error> {
        let verifier = PkceCodeVerifier::new(verifier.expose_secret().to_owned());
        let oauth = self.oauth();
        let request = oauth.exchange_code(AuthorizationCode::new(code.to_owned()));
        token_set(request.set_pkce_verifier(verifier).request_async(&self.adapter()).await)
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

    pub async fn profile(&self, token: &SecretString) -> Result<Profile, Error> {
        let reply = json_reply(self.http.get(self.config.userinfo_url.clone()), token).await?;
        let info = wire::read::<UserInfo>(&reply).value;
        let id = info.sub.0.ok_or(Error::Unreadable("the profile names no user"))?;
        let name = info.name.0.or_else(|| info.email.0.clone()).unwrap_or_else(|| id.clone());
        Ok(Profile { id, name, email: info.email.0, email_verified: info.email_verified.is_set() })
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
        Request::get(Lane::Hubs, "authentication/v2", &[endpoint]).url(&self.config.base_url)
    }

    fn oauth(&self) -> OAuthClient {
        let client = BasicClient::new(ClientId::new(self.config.client_id.clone()))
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
        let (http, timeout) = (self.http.clone(), self.config.timeout.max(TOKEN_PATIENCE));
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
    reply: Result<BasicTokenResponse, RequestTokenError<Error, BasicErrorResponse>>,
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
