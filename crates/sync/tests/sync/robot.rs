//! A service account on an app of its own.

use aws_lc_rs::encoding::AsDer;
use aws_lc_rs::rsa::{KeyPair, KeySize};
use aws_lc_rs::signature::KeyPair as _;
use base64::prelude::{BASE64_STANDARD, Engine};
use omnisearch_aps::ServiceAccount;
use serde_json::{Value, json};

pub(crate) const ROBOT: &str = "ROBOT";

/// The account for sync's settings, and the command that makes it known to the simulator.
pub(crate) fn service_account() -> (ServiceAccount, Value) {
    let key = KeyPair::generate(KeySize::Rsa2048).unwrap();
    let pem = |label, der: &[u8]| {
        format!("-----BEGIN {label}-----\n{}\n-----END {label}-----", BASE64_STANDARD.encode(der))
    };
    let private = pem("PRIVATE KEY", key.as_der().unwrap().as_ref());
    let public = pem("PUBLIC KEY", key.public_key().as_der().unwrap().as_ref());
    let account = ServiceAccount::from_pem(ROBOT, "k1", &private.into()).unwrap();
    (
        account.owned_by("sim-service", "sim-service-secret".into()),
        json!({"op": "addServiceAccount", "id": ROBOT, "keyId": "k1", "publicKeyPem": public}),
    )
}
