//! Reads a service account's private key, and says what is wrong with a bad one.

use base64::prelude::{BASE64_STANDARD, Engine};
use jsonwebtoken::EncodingKey;
use rsa::pkcs1::{DecodeRsaPrivateKey, EncodeRsaPrivateKey};
use rsa::pkcs8::DecodePrivateKey;
use rsa::traits::PublicKeyParts;

/// The least that aws-lc signs with.
const SHORTEST_BITS: u32 = 2048;

/// Why a file is no usable key. No variant holds any of its text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    #[error("it is not PEM text, which begins with -----BEGIN RSA PRIVATE KEY-----")]
    NotPem,
    #[error("it is a public key or a certificate, and signing needs the private key")]
    Public,
    #[error("it is encrypted with a passphrase, which `openssl pkey -in FILE -out NEW` removes")]
    Encrypted,
    #[error("it is too short: it has {0} bits, and at least {SHORTEST_BITS} are needed")]
    TooShort(u32),
    #[error("it is another kind of key than RSA")]
    NotRsa,
    #[error("it is damaged or cut short")]
    Damaged,
}

/// Autodesk hands the key out inside JSON, so it is often saved with quotes, a literal `\n` or
/// the rest of that reply. Only the PEM block counts, however its lines are broken.
pub(crate) fn read(text: &str) -> Result<EncodingKey, KeyError> {
    let text = text.replace("\\r", "").replace("\\n", "\n").replace("\\/", "/");
    let blocks = text.split("-----BEGIN ").skip(1).filter_map(|block| block.split_once("-----"));
    let private = blocks.clone().find(|(label, _)| label.ends_with("PRIVATE KEY"));
    let (label, rest) =
        private.ok_or(if blocks.count() > 0 { KeyError::Public } else { KeyError::NotPem })?;
    if label.starts_with("ENCRYPTED") || rest.contains("Proc-Type:") {
        return Err(KeyError::Encrypted);
    }
    if !matches!(label, "RSA PRIVATE KEY" | "PRIVATE KEY") {
        return Err(KeyError::NotRsa);
    }
    let (body, _) = rest.split_once("-----END").ok_or(KeyError::Damaged)?;
    let der = BASE64_STANDARD
        .decode(String::from_iter(body.split_whitespace()))
        .map_err(|_| KeyError::Damaged)?;
    let key = rsa::PrivateKey::from_pkcs1_der(&der).or_else(|_| {
        rsa::PrivateKey::from_pkcs8_der(&der).map_err(|error| match error {
            rsa::pkcs8::Error::PublicKey(_) => KeyError::NotRsa,
            _ => KeyError::Damaged,
        })
    })?;
    let bits = key.n().bit_width();
    if bits < SHORTEST_BITS {
        return Err(KeyError::TooShort(bits));
    }
    Ok(EncodingKey::from_rsa_der(key.to_pkcs1_der().map_err(|_| KeyError::Damaged)?.as_bytes()))
}
