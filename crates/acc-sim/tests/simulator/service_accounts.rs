use aws_lc_rs::encoding::AsDer;
use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::rsa::{KeyPair, KeySize};
use aws_lc_rs::signature::{KeyPair as _, RSA_PKCS1_SHA256};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use serde_json::{Value, json};

use crate::harness::{Acc, Answer};

fn register(acc: &Acc) -> KeyPair {
    let key = KeyPair::generate(KeySize::Rsa2048).unwrap();
    let der = BASE64_STANDARD.encode(key.public_key().as_der().unwrap().as_ref());
    let pem = format!("-----BEGIN PUBLIC KEY-----\n{der}\n-----END PUBLIC KEY-----\n");
    acc.apply(
        json!({"op": "addServiceAccount", "id": "robot", "keyId": "k1", "publicKeyPem": pem}),
    );
    key
}

fn claims(acc: &Acc) -> Value {
    let aud = format!("{}/authentication/v2/token", acc.url);
    json!({"iss": "sim-client", "sub": "robot", "aud": aud, "exp": acc.now() + 300, "scope": ["data:read"]})
}

async fn exchange(acc: &Acc, key: &KeyPair, claims: &Value) -> Answer {
    let encode = |part: &Value| BASE64_URL_SAFE_NO_PAD.encode(part.to_string());
    let message = format!("{}.{}", encode(&json!({"alg": "RS256", "kid": "k1"})), encode(claims));
    let mut signature = vec![0; key.public_modulus_len()];
    key.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), message.as_bytes(), &mut signature).unwrap();
    let assertion = format!("{message}.{}", BASE64_URL_SAFE_NO_PAD.encode(signature));
    let grant_type = "urn:ietf:params:oauth:grant-type:jwt-bearer";
    acc.token(&[("grant_type", grant_type), ("assertion", &assertion)]).await
}

#[tokio::test]
async fn a_service_account_is_given_access_like_a_person_but_cannot_sign_in() {
    let acc = Acc::start().await;
    let key = register(&acc);
    let robot = acc.session(&exchange(&acc, &key, &claims(&acc)).await);
    assert_eq!(robot.refresh, "");
    assert_eq!(robot.issues("").await.status, 403);
    acc.apply(json!({"op": "setMembers", "project": "p1", "members": ["robot"]}));
    acc.apply(json!({"op": "setVisibleTo", "id": "i2", "users": ["robot"]}));
    assert_eq!(robot.issues("").await.ids(), "i2");
    assert_eq!(acc.authorize("user=robot").await.status, 400);
}

#[tokio::test]
async fn the_signature_and_every_claim_are_checked() {
    let acc = Acc::start().await;
    let (replaced_key, key) = (register(&acc), register(&acc));
    assert_eq!(exchange(&acc, &replaced_key, &claims(&acc)).await.status, 400);
    for (claim, value) in [
        ("iss", json!("other")),
        ("sub", json!("ann")),
        ("aud", json!(acc.url)),
        ("exp", json!(acc.now())),
        ("exp", json!(acc.now() + 301)),
        ("scope", json!("data:read")),
    ] {
        let mut claims = claims(&acc);
        claims[claim] = value;
        let answer = exchange(&acc, &key, &claims).await;
        assert_eq!(answer.oauth_error(), (400, "invalid_grant"), "{claims}");
    }
}
