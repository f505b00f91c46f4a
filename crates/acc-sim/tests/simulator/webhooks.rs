use aws_lc_rs::hmac;
use axum::Router;
use axum::http::HeaderMap;
use reqwest::Method;
use serde_json::{Value, json};
use tokio::net::TcpListener;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use crate::harness::{Acc, send};

const HOOKS: &str =
    "/webhooks/v1/systems/autodesk.construction.issues/events/issue.updated-1.0/hooks";

fn hook(callback: &str) -> Value {
    json!({"callbackUrl": callback, "scope": {"project": "p1"}})
}

async fn receiver() -> (String, UnboundedReceiver<(HeaderMap, String)>) {
    let (sender, deliveries) = unbounded_channel();
    let app = Router::new().fallback(async move |headers: HeaderMap, body: String| {
        sender.send((headers, body)).unwrap()
    });
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://localhost:{}/hook", listener.local_addr().unwrap().port());
    tokio::spawn(axum::serve(listener, app).into_future());
    (url, deliveries)
}

#[tokio::test]
async fn an_admin_creates_lists_and_deletes_a_hook() {
    let acc = Acc::start().await;
    let (ann, (url, _deliveries)) = (acc.sign_in("ann").await, receiver().await);
    assert_eq!(acc.sign_in("bob").await.post(HOOKS, hook(&url)).await.status, 403);
    let read_only = acc.sign_in_with("ann", "data:read").await;
    assert_eq!(read_only.post(HOOKS, hook(&url)).await.status, 403);

    let created = ann.post(HOOKS, hook(&url)).await;
    assert_eq!((created.status, created.text.as_str()), (201, ""));
    assert_eq!(ann.post(HOOKS, hook(&url)).await.status, 409);
    assert_eq!(ann.get("/webhooks/v1/hooks").await.rows()[0]["callbackUrl"], url);
    assert_eq!(ann.get("/webhooks/v1/hooks?region=EMEA").await.status, 204);

    let path = created.header("location").unwrap().strip_prefix(&acc.url).unwrap();
    assert_eq!(send(ann.request(Method::DELETE, path)).await.status, 204);
    assert_eq!(ann.get(HOOKS).await.status, 204);
}

/// No issue changes here, so nothing would be sent even if one were accepted.
#[tokio::test]
async fn only_loopback_callbacks_can_be_registered() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    for url in ["http://callback.invalid/", "http://localhost.invalid/", "not a url"] {
        assert_eq!(ann.post(HOOKS, hook(url)).await.status, 400, "{url}");
    }
}

#[tokio::test]
async fn a_change_is_delivered_signed_and_without_its_text() {
    let acc = Acc::start().await;
    let (ann, (url, mut deliveries)) = (acc.sign_in("ann").await, receiver().await);
    assert_eq!(ann.post("/webhooks/v1/tokens", json!({"token": "shh"})).await.status, 200);
    ann.post(&format!("{HOOKS}?region=EMEA"), hook(&url)).await;
    ann.post(HOOKS, hook(&url)).await;
    acc.apply(json!({"op": "editItem", "id": "r1", "set": {}}));
    acc.apply(json!({"op": "deleteItem", "id": "i3"}));
    acc.apply(json!({"op": "editItem", "id": "i1", "set": {"locationDetails": "Roof"}}));
    acc.apply(json!({"op": "editItem", "id": "i2", "set": {}}));

    let (headers, body) = deliveries.recv().await.unwrap();
    let key = hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, b"shh");
    let signature = hex::encode(hmac::sign(&key, body.as_bytes()));
    assert_eq!(headers["x-adsk-signature"], format!("sha1hash={signature}"));
    let payload = |body: &str| serde_json::from_str::<Value>(body).unwrap()["payload"].take();
    assert_eq!(payload(&body)["id"], "i1");
    assert_eq!(payload(&body)["changedAttributes"], json!(["location_details"]));
    assert!(!body.contains("Roof") && !body.contains("Item 1"));
    // The hook in the wrong region would have repeated the first event.
    assert_eq!(payload(&deliveries.recv().await.unwrap().1)["id"], "i2");
}
