//! Every code, token and service account key, and whether it still works.

use std::collections::HashMap;

use jsonwebtoken::DecodingKey;

use crate::http::grant::Grant;
use crate::time::{DAY, HOUR, MINUTE, Micros};
use crate::world::UserIndex;

const CODE_LIFETIME: Micros = 5 * MINUTE;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Access,
    Refresh,
}

/// All the tokens that descend from one sign-in.
pub(crate) type Family = usize;

struct Token {
    kind: TokenKind,
    grant: Grant,
    family: Family,
    expires_at: Micros,
    spent: bool,
}

/// What a person agreed to, waiting to be exchanged for tokens.
pub(crate) struct Consent {
    pub grant: Grant,
    pub redirect_uri: String,
    pub challenge: Option<String>,
}

#[derive(Default)]
pub(crate) struct Ledger {
    codes: HashMap<String, (Consent, Micros)>,
    tokens: HashMap<String, Token>,
    families: usize,
    service_keys: HashMap<String, (UserIndex, DecodingKey)>,
}

impl Ledger {
    pub(crate) fn issue_code(&mut self, consent: Consent, now: Micros) -> String {
        let code = random_secret("code");
        self.codes.insert(code.clone(), (consent, now + CODE_LIFETIME));
        code
    }

    /// Spends the code, even if the exchange then fails.
    pub(crate) fn redeem_code(&mut self, code: &str, now: Micros) -> Option<Consent> {
        let (consent, expires_at) = self.codes.remove(code)?;
        (now < expires_at).then_some(consent)
    }

    pub(crate) fn new_family(&mut self) -> Family {
        self.families += 1;
        self.families
    }

    pub(crate) fn issue(
        &mut self,
        kind: TokenKind,
        grant: Grant,
        family: Family,
        now: Micros,
    ) -> String {
        let (label, lifetime) = match kind {
            TokenKind::Access => ("access", HOUR),
            TokenKind::Refresh => ("refresh", 15 * DAY),
        };
        let secret = random_secret(label);
        let token = Token { kind, grant, family, expires_at: now + lifetime, spent: false };
        self.tokens.insert(secret.clone(), token);
        secret
    }

    pub(crate) fn access_grant(&self, secret: &str, now: Micros) -> Option<&Grant> {
        self.live(secret, TokenKind::Access, now).map(|token| &token.grant)
    }

    pub(crate) fn refresh_grant(&self, secret: &str, now: Micros) -> Option<(Grant, Family)> {
        self.live(secret, TokenKind::Refresh, now).map(|token| (token.grant.clone(), token.family))
    }

    fn live(&self, secret: &str, kind: TokenKind, now: Micros) -> Option<&Token> {
        let token = self.tokens.get(secret)?;
        (token.kind == kind && !token.spent && now < token.expires_at).then_some(token)
    }

    pub(crate) fn spend(&mut self, secret: &str) {
        if let Some(token) = self.tokens.get_mut(secret) {
            token.spent = true;
        }
    }

    pub(crate) fn revoke_family_if_spent(&mut self, secret: &str) {
        if let Some(family) = self.tokens.get(secret).filter(|t| t.spent).map(|t| t.family) {
            self.expire(|token| token.family == family);
        }
    }

    pub(crate) fn revoke(&mut self, secret: &str) {
        if let Some(token) = self.tokens.get_mut(secret) {
            token.expires_at = Micros::MIN;
        }
    }

    pub(crate) fn revoke_user(&mut self, user: UserIndex) {
        self.expire(|token| token.grant.user == Some(user));
    }

    pub(crate) fn expire_access_tokens(&mut self) {
        self.expire(|token| token.kind == TokenKind::Access);
    }

    fn expire(&mut self, chosen: impl Fn(&Token) -> bool) {
        for token in self.tokens.values_mut().filter(|token| chosen(token)) {
            token.expires_at = Micros::MIN;
        }
    }

    /// Whose code or token this is, working or not.
    pub(crate) fn holder(&self, secret: &str) -> Option<UserIndex> {
        let grant = self.tokens.get(secret).map(|token| &token.grant);
        grant.or_else(|| self.codes.get(secret).map(|(consent, _)| &consent.grant))?.user
    }

    pub(crate) fn issued_tokens(&self) -> Vec<String> {
        self.tokens.keys().cloned().collect()
    }

    pub(crate) fn add_service_key(&mut self, account: UserIndex, key_id: String, key: DecodingKey) {
        self.service_keys.insert(key_id, (account, key));
    }

    pub(crate) fn service_key(&self, key_id: &str) -> Option<&(UserIndex, DecodingKey)> {
        self.service_keys.get(key_id)
    }

    pub(crate) fn is_service_account(&self, user: UserIndex) -> bool {
        self.service_keys.values().any(|(account, _)| *account == user)
    }
}

/// Not for real secrets: anyone who can reach the simulator can sign in as anyone.
fn random_secret(label: &str) -> String {
    format!("sim-{label}-{:032x}", fastrand::u128(..))
}
