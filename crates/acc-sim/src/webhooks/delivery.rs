//! Sends signed events, one at a time and only to this machine.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use aws_lc_rs::hmac;
use parking_lot::Mutex;
use reqwest::{Client, redirect};
use url::{Host, Url};

use crate::state::State;
use crate::state::hooks::Delivery;

const ANSWER_WITHIN: Duration = Duration::from_secs(7);

/// `None` unless the URL is plain HTTP to a loopback address.
pub(super) fn loopback_url(text: &str) -> Option<Url> {
    let url = Url::parse(text).ok()?;
    let loopback = match url.host()? {
        Host::Domain(name) => name == "localhost",
        Host::Ipv4(address) => address.is_loopback(),
        Host::Ipv6(address) => address.is_loopback(),
    };
    (loopback && url.scheme() == "http").then_some(url)
}

/// Empties the outbox for as long as it is polled. Returns only if no HTTP client can be made.
pub(crate) async fn deliver(state: &Mutex<State>) -> io::Error {
    let outbox_filled = state.lock().hooks.outbox_filled.clone();
    // Most simulations send nothing, and a client is slow to make.
    outbox_filled.notified().await;
    let client = match loopback_client() {
        Ok(client) => client,
        Err(error) => return io::Error::other(error),
    };
    loop {
        let next = state.lock().hooks.outbox.pop_front();
        match next {
            Some(delivery) => {
                let delivered = send(&client, &delivery).await;
                state.lock().hooks.record_outcome(&delivery.hook_id, delivered);
            }
            None => outbox_filled.notified().await,
        }
    }
}

/// No proxy, redirect or DNS answer can lead it off the machine.
fn loopback_client() -> reqwest::Result<Client> {
    Client::builder()
        .no_proxy()
        .redirect(redirect::Policy::none())
        .resolve("localhost", SocketAddr::from((Ipv4Addr::LOCALHOST, 0)))
        .timeout(ANSWER_WITHIN)
        .build()
}

async fn send(client: &Client, delivery: &Delivery) -> bool {
    let mut request = client
        .post(delivery.callback.clone())
        .header("content-type", "application/json")
        .header("x-adsk-delivery-id", &delivery.id)
        .body(delivery.body.clone());
    if let Some(secret) = &delivery.secret {
        let key = hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, secret.as_bytes());
        let signature = hex::encode(hmac::sign(&key, delivery.body.as_bytes()));
        request = request.header("x-adsk-signature", format!("sha1hash={signature}"));
    }
    request.send().await.is_ok_and(|response| response.status().is_success())
}
