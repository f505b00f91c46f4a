//! Secrets at rest: sealed if they must be read again, and hashed if they need only be recognised.

use std::fmt;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

const NONCE_BYTES: usize = 24;

/// Encrypts secrets at rest.
#[derive(Clone)]
pub struct SecretKey {
    cipher: Arc<XChaCha20Poly1305>,
    seed: [u8; 32],
}

impl SecretKey {
    /// 32 random bytes in base64.
    pub fn generate() -> Result<SecretString> {
        Ok(STANDARD.encode(random::<32>()?).into())
    }

    /// None unless `text` is 32 bytes in base64, of either alphabet.
    pub fn from_base64(text: &SecretString) -> Option<Self> {
        let text = text.expose_secret().trim().trim_end_matches('=');
        let bytes = STANDARD_NO_PAD.decode(text.replace('-', "+").replace('_', "/")).ok()?;
        let cipher = Arc::new(XChaCha20Poly1305::new_from_slice(&bytes).ok()?);
        Some(Self { cipher, seed: Sha256::digest(&bytes).into() })
    }

    /// A secret for another `purpose`, the same on every server that has this key.
    pub fn derive(&self, purpose: &str) -> SecretString {
        hex::encode(&Sha256::new().chain_update(purpose).chain_update(self.seed).finalize()[..24])
            .into()
    }

    /// `owner` is authenticated with the secret, so a sealed value is useless in another row.
    pub(crate) fn seal(&self, secret: &str, owner: &str) -> Result<String> {
        let nonce = random::<NONCE_BYTES>()?;
        let payload = Payload { msg: secret.as_bytes(), aad: owner.as_bytes() };
        let sealed =
            self.cipher.encrypt(&XNonce::from(nonce), payload).map_err(|_| Error::WrongKey)?;
        Ok(STANDARD.encode([&nonce[..], &sealed].concat()))
    }

    pub(crate) fn unseal(&self, sealed: &str, owner: &str) -> Result<SecretString> {
        let open = || {
            let bytes = STANDARD.decode(sealed).ok()?;
            let (nonce, msg) = bytes.split_first_chunk::<NONCE_BYTES>()?;
            let payload = Payload { msg, aad: owner.as_bytes() };
            String::from_utf8(self.cipher.decrypt(&XNonce::from(*nonce), payload).ok()?).ok()
        };
        open().map(SecretString::from).ok_or(Error::WrongKey)
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretKey(…)")
    }
}

/// How a random bearer secret is stored: it can be recognised but not recovered.
pub(crate) fn hash(secret: &str) -> String {
    hex::encode(Sha256::digest(secret))
}

pub(crate) fn random_hex<const BYTES: usize>() -> Result<String> {
    Ok(hex::encode(random::<BYTES>()?))
}

fn random<const BYTES: usize>() -> Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|_| Error::NoRandomness)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sealed_secret_opens_only_with_its_key_and_for_its_owner() {
        let new_key = || SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
        let key = new_key();
        let sealed = key.seal("refresh-token", "person 1").unwrap();
        assert_eq!(key.unseal(&sealed, "person 1").unwrap().expose_secret(), "refresh-token");
        assert!(key.unseal(&sealed, "person 2").is_err());
        assert!(new_key().unseal(&sealed, "person 1").is_err());
        assert!(SecretKey::from_base64(&"c2hvcnQ=".into()).is_none());
    }
}
