use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Acc, ISSUES, Session};

fn fault(acc: &Acc, kind: Value) {
    acc.apply(json!({"op": "fault", "kind": kind}));
}

#[tokio::test]
async fn a_fault_hits_only_the_requests_it_names() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    acc.apply(json!({
        "op": "fault", "route": "issues.list", "user": "bob", "project": "p1", "offset": 1,
        "byId": false, "skip": 1, "times": 2,
        "kind": {"type": "status", "status": 429, "retryAfter": 7},
    }));
    assert_eq!(bob.issues("offset=1").await.status, 200);
    assert_eq!(ann.issues("offset=1").await.status, 200);
    assert_eq!(bob.issues("").await.status, 200);
    assert_eq!(bob.issues("offset=1&filter[id]=i1").await.status, 200);
    assert_eq!(bob.submittals("offset=1").await.status, 200);
    for expected in [Some("7"), Some("7"), None] {
        assert_eq!(bob.issues("offset=1").await.header("retry-after"), expected);
    }
}

#[tokio::test]
async fn a_cut_off_reply_is_a_200_with_half_a_body() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    fault(&acc, json!({"type": "cutOff"}));
    let mut reply = ann.request(Method::GET, &format!("{ISSUES}/issues")).send().await.unwrap();
    assert_eq!(reply.status(), 200);
    assert!(reply.chunk().await.unwrap().unwrap().starts_with(b"{"));
    assert!(reply.bytes().await.is_err());
}

/// Starts a refresh and abandons it once the simulator has received it.
async fn abandon_refresh(acc: &Acc, session: &Session<'_>) {
    acc.simulator.take_requests();
    let received = async {
        while acc.simulator.take_requests().is_empty() {
            tokio::task::yield_now().await;
        }
    };
    tokio::select! {
        answer = session.refresh() => panic!("answered {}", answer.status),
        () = received => {}
    }
}

#[tokio::test]
async fn a_delayed_request_takes_effect_and_a_hung_one_does_not() {
    let acc = Acc::start().await;
    let delay = json!({"type": "delay", "ms": 3_600_000});
    for (kind, status) in [(json!({"type": "hang"}), 200), (delay, 400)] {
        let ann = acc.sign_in("ann").await;
        fault(&acc, kind);
        abandon_refresh(&acc, &ann).await;
        assert_eq!(ann.refresh().await.status, status);
    }
}

#[tokio::test]
async fn spoiled_replies_leave_the_data_alone() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    fault(&acc, json!({"type": "duplicateRow"}));
    fault(&acc, json!({"type": "mangleRow", "id": "i2", "set": {"id": "broken"}}));
    fault(&acc, json!({"type": "body", "json": {"results": []}}));
    for ids in ["i1 i2 i1", "i1 broken", "", "i1 i2"] {
        assert_eq!(bob.issues("").await.ids(), ids);
    }
}

#[tokio::test]
async fn an_edit_between_pages_shifts_the_rows() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    let run = json!({"type": "run", "commands": [{"op": "editItem", "id": "i1", "set": {}}]});
    acc.apply(json!({"op": "fault", "offset": 1, "kind": run}));
    assert_eq!(ann.issues("sortBy=updatedAt&limit=1").await.ids(), "i1");
    assert_eq!(ann.issues("sortBy=updatedAt&offset=1").await.ids(), "i3 i1");
}

#[tokio::test]
async fn an_outage_covers_everything_until_it_is_lifted() {
    let acc = Acc::start().await;
    let ann = acc.sign_in("ann").await;
    acc.apply(json!({"op": "setDown", "down": true}));
    assert_eq!((ann.issues("").await.status, ann.refresh().await.status), (503, 503));
    fault(&acc, json!({"type": "status", "status": 500}));
    acc.apply(json!({"op": "setDown", "down": false}));
    acc.apply(json!({"op": "clearFaults"}));
    assert_eq!(ann.refresh().await.status, 200);
}
