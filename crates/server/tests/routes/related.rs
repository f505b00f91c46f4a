//! Links between native records.

use reqwest::Method;
use serde_json::{Value, json};

use crate::app::{Caller, ORG, TestApp};

fn document(id: &str, format: &str, number: &str, title: &str, text: &str) -> Value {
    let meta = json!({"format": format, "documentId": number});
    json!({"id": id, "type": "document", "title": title, "text": text, "meta": meta})
}

fn sheet(id: &str, number: &str) -> Value {
    json!({"id": id, "type": "drawing", "title": "Plan", "meta": {"drawingNumber": number}})
}

fn hidden(mut line: Value) -> Value {
    line["allow"] = json!(["lee@example.com"]);
    line
}

fn id_of(source_id: &str) -> String {
    omnisearch_core::RecordId::of_native(&omnisearch_core::OrgId::new(ORG), source_id).to_string()
}

fn path(source_id: &str) -> String {
    format!("/organizations/{ORG}/records/{}/related", id_of(source_id))
}

/// The source ids of its references, of what cites it, and of its duplicates.
async fn related(caller: &Caller, source_id: &str) -> [String; 3] {
    let lists = caller.get(&path(source_id)).await.json();
    ["references", "referencedBy", "similar"].map(|list| {
        let results = lists[list].as_array().unwrap().iter();
        Vec::from_iter(results.map(|result| result["meta"]["sourceId"].as_str().unwrap())).join(" ")
    })
}

#[tokio::test]
async fn citations_link_both_ways_within_a_project_and_follow_edits() {
    let (_app, _, member, admin) = TestApp::start().await;
    let mut submittal = document("s1", "submittal", "096813-01", "Carpet", "Answers RFI #12.");
    submittal["meta"]["specSection"] = "09 68 13".into();
    let code = json!({"divisionCode": "09", "sectionCodeTail": "68 13"});
    for line in [
        document("r12", "rfi", "RFI-012", "RFI 12: stair", "5/A101 and submittal 096813-1 differ."),
        submittal,
        sheet("a101", "A-101"),
        json!({"id": "spec", "type": "spec", "title": "Tile Carpeting", "meta": code}),
    ] {
        admin.put_record(line).await;
    }
    let depot = json!({"name": "Depot", "members": ["kim@example.com"]});
    admin.send(Method::PUT, &format!("/organizations/{ORG}/projects/depot"), depot).await.json();
    let mut elsewhere = sheet("elsewhere", "A-101");
    elsewhere["projectId"] = "depot".into();
    admin.send(Method::POST, &format!("/organizations/{ORG}/records"), elsewhere).await.json();

    assert_eq!(related(&member, "r12").await, ["s1 a101", "s1", ""]);
    assert_eq!(related(&member, "a101").await, ["", "r12", ""]);
    assert_eq!(related(&member, "spec").await, ["", "s1", ""]);
    assert_eq!(related(&member, "elsewhere").await, ["", "", ""]);

    admin.put_record(document("r12", "rfi", "RFI-012", "Stair", "Withdrawn.")).await;
    assert_eq!(related(&member, "a101").await, ["", "", ""]);
}

#[tokio::test]
async fn hidden_records_are_in_no_list_and_have_none() {
    let (_app, _, member, admin) = TestApp::start().await;
    let title = "Water leak above loading dock";
    admin.put_record(sheet("a101", "A-101")).await;
    admin.put_record(document("i1", "issue", "1", title, "See A-101, A-102 and issue 2.")).await;
    let before = member.get(&path("i1")).await.json();
    admin.put_record(hidden(sheet("a102", "A-102"))).await;
    admin.put_record(hidden(document("i2", "issue", "2", title, "See A-101 and issue 1."))).await;

    assert_eq!(member.get(&path("i1")).await.json(), before);
    assert_eq!(related(&member, "a101").await, ["", "i1", ""]);
    assert_eq!(related(&admin, "i1").await, ["i2 a101 a102", "i2", "i2"]);
    let (closed, missing) = (member.get(&path("i2")).await, member.get(&path("none")).await);
    assert_eq!((closed.status, closed.text), (404, missing.text));
}

#[tokio::test]
async fn a_duplicate_says_the_same_of_the_same_place() {
    let (_app, _, member, admin) = TestApp::start().await;
    for (number, title, text) in [
        ("1", "Cracked tile at level 3 lobby", ""),
        ("2", "Level 3 lobby: cracked tiles", "By the lift."),
        ("3", "Cracked tile at level 4 lobby", ""),
        ("4", "Loose handrail at level 3 lobby", ""),
        ("5", "Touch up", "Paint is scuffed behind the reception desk."),
        ("6", "Touch up", "Sealant is missing under the east windows."),
        ("7", "Casing is split at door 060", ""),
        ("8", "Casing is split at door 060A", ""),
        ("9", "Nosing is loose at stair A", ""),
        ("10", "Nosing is loose at stair B", ""),
    ] {
        admin.put_record(document(number, "issue", number, title, text)).await;
    }
    for (id, title) in [
        ("s1", "Steel door frames"),
        ("s2", "Steel Door Frame"),
        ("s3", "Steel door frames (fire)"),
    ] {
        admin.put_record(document(id, "submittal", id, title, "")).await;
    }
    for (id, duplicate) in [("1", "2"), ("2", "1"), ("s1", "s2")] {
        assert_eq!(related(&member, id).await[2], duplicate, "{id}");
    }
    for id in ["3", "4", "5", "7", "9", "s3"] {
        assert_eq!(related(&member, id).await[2], "", "{id}");
    }
}

#[tokio::test]
async fn an_assistant_reads_the_links_and_is_told_when_they_were_cut() {
    let (_app, _, member, admin) = TestApp::start().await;
    admin.put_record(sheet("a101", "A-101")).await;
    let lines = (0..101).map(|number| {
        let mut line = document(&format!("r{number}"), "rfi", &number.to_string(), "On A101", "");
        line["projectId"] = crate::app::PROJECT.into();
        line.to_string()
    });
    let lines = Vec::from_iter(lines).join("\n");
    admin.send(Method::POST, &format!("/organizations/{ORG}/records"), lines).await.json();

    let whole = member.get(&path("a101")).await.json();
    assert_eq!(whole["referencedBy"].as_array().unwrap().len(), 101);
    assert_eq!(whole["more"], json!({"references": false, "referencedBy": false}));
    let call = json!({"name": "record_related", "arguments": {"orgId": ORG, "id": id_of("a101")}});
    let reply = member.mcp("tools/call", call).await["structuredContent"].take();
    assert_eq!(reply["referencedBy"][0]["meta"]["sourceId"], "r100");
    assert_eq!(reply["more"], json!({"references": false, "referencedBy": true}));
}
