use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};

use crate::harness::{Acc, Answer, ISSUES, RFIS, SUBMITTALS, send};

fn sign_path(row: &Value) -> String {
    let urn = row["storageUrn"].as_str().or(row["uploadUrn"].as_str()).unwrap();
    let (bucket, key) = urn.rsplit_once(':').unwrap().1.split_once('/').unwrap();
    format!("/oss/v2/buckets/{bucket}/objects/{key}/signeds3download")
}

fn follow(acc: &Acc, signed: &Answer) -> RequestBuilder {
    let url = signed.json["url"].as_str().expect(&signed.text);
    acc.request(Method::GET, url.strip_prefix(&acc.url).unwrap())
}

/// Attaches the bytes `abc` to an issue, and gives the path that signs them.
fn attach(acc: &Acc, issue: &str) -> String {
    acc.apply(json!({"op": "attach", "id": issue, "name": "a.txt", "base64": "YWJj"}));
    let entry = acc.simulator.visible("ann").into_iter().find(|it| it["item"]["id"] == issue);
    sign_path(&entry.unwrap()["item"]["_attachments"][0])
}

#[tokio::test]
async fn a_link_works_once_and_only_without_a_token() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    let signed = bob.get(&attach(&acc, "i1")).await;
    assert_eq!(signed.json["sha1"], "a9993e364706816aba3e25717850c26c9cd0d89d");
    assert_eq!(send(follow(&acc, &signed).bearer_auth(&bob.access)).await.status, 400);
    assert_eq!(send(follow(&acc, &signed)).await.text, "abc");
    assert_eq!(send(follow(&acc, &signed)).await.status, 403);
}

#[tokio::test]
async fn a_link_expires() {
    let acc = Acc::start().await;
    let (bob, path) = (acc.sign_in("bob").await, attach(&acc, "i1"));
    for (query, wait, status) in [("", 119, 200), ("", 120, 403), ("minutesExpiration=3", 120, 200)]
    {
        let signed = bob.get(&format!("{path}?{query}")).await;
        acc.advance(wait);
        assert_eq!(send(follow(&acc, &signed)).await.status, status);
    }
    assert_eq!(bob.get(&format!("{path}?minutesExpiration=61")).await.status, 400);
}

#[tokio::test]
async fn signing_follows_the_parent() {
    let acc = Acc::start().await;
    let (ann, path) = (acc.sign_in("ann").await, attach(&acc, "i3"));
    for outsider in [acc.sign_in("bob").await, acc.sign_in("cy").await, acc.app_session().await] {
        assert_eq!(outsider.get(&path).await.status, 403);
    }
    for (op, status) in [("deleteItem", 404), ("restoreItem", 200)] {
        acc.apply(json!({"op": op, "id": "i3"}));
        assert_eq!(ann.get(&path).await.status, status);
    }
    acc.apply(json!({"op": "detach", "id": "i3", "name": "a.txt"}));
    assert_ne!(attach(&acc, "i3"), path);
    assert_eq!(ann.get(&path).await.status, 404);
}

#[tokio::test]
async fn pages_become_a_pdf_and_stay_out_of_lists() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    for (id, list, rows) in [
        ("i1", format!("{ISSUES}/attachments/i1/items"), "attachments"),
        ("r1", format!("{RFIS}/rfis/r1/attachments"), "results"),
        ("s1", format!("{SUBMITTALS}/items/s1/attachments"), "results"),
    ] {
        let files = json!([{"_pages": ["One", "Café (two)"]}, {}]);
        acc.apply(json!({"op": "editItem", "id": id, "set": {"_attachments": files}}));
        let list = bob.get(&list).await;
        assert!(!list.text.contains("_pages"), "{}", list.text);
        let (pdf, plain) = (&list.json[rows][0], &list.json[rows][1]);
        let signed = bob.get(&sign_path(pdf)).await;
        let text = send(follow(&acc, &signed)).await.text;
        assert!(text.contains("/Count 2") && text.contains(r"(Caf\351 \(two\))"), "{text}");
        let table: usize = text.lines().nth_back(1).unwrap().parse().unwrap();
        assert!(text[table..].starts_with("xref"));
        assert_eq!(signed.json["size"], text.len());
        assert_eq!(pdf.get("fileSize"), (id != "s1").then_some(&signed.json["size"]));
        let signed = bob.get(&sign_path(plain)).await;
        assert!(!send(follow(&acc, &signed)).await.text.starts_with("%PDF"));
    }
}
