//! Filters, orders, counts and the best hit, on native records.

use jiff::{Timestamp, ToSpan, tz::TimeZone};
use serde_json::{Value, json};

use crate::app::{Caller, ORG, Reply, TestApp};

fn days_from_now(days: i64) -> String {
    (TimeZone::UTC.to_datetime(Timestamp::now()).date() + days.days()).to_string()
}

async fn project() -> (TestApp, Caller, Caller) {
    let (app, _, member, admin) = TestApp::start().await;
    let documents = [
        (
            "r2",
            "rfi",
            "Open riser",
            json!({"documentId": "RFI-2", "status": "Closed", "dueDate": days_from_now(-9), "priority": "High"}),
        ),
        (
            "r10",
            "rfi",
            "Stair rail on A-101",
            json!({"documentId": "10", "status": "Forwarded", "dueDate": days_from_now(-3), "assignee": "Kim@Example.com", "createdAt": "2023-03-01T03:00:00Z"}),
        ),
        (
            "r9",
            "rfi",
            "Electrical room door",
            json!({"documentId": "9", "status": "openRev1", "dueDate": days_from_now(30), "assignee": "Priya Raman; Lee Ito", "createdAt": "2023-03-01", "priority": "HIGH"}),
        ),
        (
            "s1",
            "submittal",
            "Carpet tile",
            json!({"status": "In Review", "section": "09 68 13", "assignee": "Priya Shah"}),
        ),
        ("i1", "issue", "Open junction box", json!({"status": "closed"})),
        ("i2", "issue", "Electrical panel is loose", json!({"status": "in_progress"})),
    ];
    for (day, (id, format, title, mut meta)) in (1..).zip(documents) {
        meta["format"] = format.into();
        let updated = format!("2024-01-0{day}T12:00:00Z");
        admin.put_record(json!({"id": id, "type": "document", "title": title, "meta": meta, "updatedAt": updated})).await;
    }
    let sheet = json!({"id": "a101", "type": "drawing", "title": "First floor plan", "meta": {"drawingNumber": "A-101"}});
    admin.put_record(sheet).await;
    (app, member, admin)
}

async fn search(caller: &Caller, query: &str) -> Reply {
    caller.get(&format!("/search?orgId={ORG}&limit=50&{query}")).await
}

fn ids(event: &Value) -> String {
    let results = event["results"].as_array().unwrap().iter();
    Vec::from_iter(results.map(|result| result["meta"]["sourceId"].as_str().unwrap())).join(" ")
}

#[tokio::test]
async fn parameters_and_plain_words_pick_and_order_documents() {
    let (_app, member, _) = project().await;
    for (query, expected) in [
        ("state=open", "i2 s1 r9 r10"),
        ("state=closed&format=rfi", "r2"),
        ("overdue=true", "r10"),
        ("overdue=true&state=closed", ""),
        ("assignee=me", "r10"),
        ("assignee=priya", "s1 r9"),
        ("assignee=name:priya raman", "r9"),
        ("priority=high", "r9 r2"),
        ("section=9", "s1"),
        ("section=09 68", "s1"),
        ("section=096814", ""),
        ("createdFrom=2023-03-01&createdTo=2023-03-01", "r9 r10"),
        ("createdTo=2023-02-28&tz=America/Denver", "r10"),
        ("updatedFrom=2024-01-02&updatedTo=2024-01-03", "r9 r10"),
        ("format=rfi&sort=number", "r2 r9 r10"),
        ("sort=due", "r2 r10 r9 i2 i1 s1"),
        ("q=electrical&sort=due", "r9 i2"),
        ("q=my overdue RFIs", "r10"),
        ("q=open RFIs", "r9 r10"),
        ("q=open RFIs&state=closed", "r2"),
        ("q=open RFIs&asText=state", "r2"),
        ("q=open electrical issues", "i2"),
        ("q=division 9 submittals", "s1"),
        ("q=assigned to Priya Raman", "r9"),
    ] {
        assert_eq!(ids(&search(&member, query).await.event("documents")), expected, "{query}");
    }
    assert_eq!(ids(&search(&member, "updatedTo=2024-01-03").await.event("drawings")), "");
    assert_eq!(ids(&search(&member, "q=floor&state=open").await.event("drawings")), "a101");
}

#[tokio::test]
async fn done_says_what_was_understood_and_a_whole_title_stays_text() {
    let (_app, member, admin) = project().await;
    let understood = async |query| search(&member, query).await.event("done")["understood"].take();
    let expected = json!([
        {"text": "Overdue", "parameter": "overdue", "value": "true"},
        {"text": "submittals", "parameter": "format", "value": "submittal"},
    ]);
    assert_eq!(understood("q=Overdue submittals").await, expected);
    for text in
        ["q=Overdue submittals&literal=true", "q=open junction box", "q=assigned to the wrong room"]
    {
        assert_eq!(understood(text).await, json!([]), "{text}");
    }

    assert_eq!(understood("q=Overdue submittals waiting on steel").await, expected);

    let mut memo =
        json!({"id": "memo", "type": "document", "title": "Overdue Submittals", "allow": []});
    admin.put_record(memo.clone()).await;
    assert_eq!(
        understood("q=Overdue submittals").await,
        expected,
        "a hidden title must change nothing"
    );
    memo["allow"] = Value::Null;
    admin.put_record(memo).await;
    assert!(
        ids(&search(&member, "q=overdue submittals").await.event("documents")).starts_with("memo")
    );
}

#[tokio::test]
async fn the_best_hit_is_the_thing_itself_whatever_its_type() {
    let (_app, member, _) = project().await;
    for (query, event, expected) in [
        ("q=A-101", "drawings", "a101"),
        ("q=RFI 10", "documents", "r10"),
        ("q=first floor", "drawings", "a101"),
        ("q=yard", "projects", "yard"),
        ("q=open RFIs", "documents", "r9"),
    ] {
        let reply = search(&member, query).await;
        let first = &reply.event(event)["results"][0];
        assert_eq!(first["meta"]["sourceId"], expected, "{query}");
        assert_eq!(
            reply.event("done")["best"],
            json!({"event": event, "id": first["id"]}),
            "{query}"
        );
    }
    assert_eq!(search(&member, "q=zzzzz").await.event("done")["best"], Value::Null);
}

#[tokio::test]
async fn one_call_of_an_assistant_counts_by_assignee() {
    let (_app, member, _) = project().await;
    let call = async |name: &str, arguments: Value| {
        member.mcp("tools/call", json!({"name": name, "arguments": arguments})).await["structuredContent"].take()
    };
    let listed = call(
        "documents_list",
        json!({"orgId": ORG, "format": "rfi", "overdue": true, "counts": true, "limit": 5.0}),
    )
    .await;
    assert_eq!(listed["total"], 1);
    assert_eq!(
        listed["facets"]["assignee"],
        json!([{"value": "email:kim@example.com", "label": "kim@example.com", "count": 1}])
    );

    let found = call("search", json!({"query": "A-101"})).await;
    assert_eq!(found["results"][0]["title"], "A-101: First floor plan");
    let fetched = call("fetch", json!({"id": found["results"][1]["id"]})).await;
    assert_eq!(
        (&fetched["title"], &fetched["metadata"]["state"]),
        (&json!("RFI 10: Stair rail on A-101"), &json!("open"))
    );
}

#[tokio::test]
async fn a_value_that_cannot_be_read_is_named() {
    let (_app, _, member, _) = TestApp::start().await;
    for (name, value) in [
        ("state", "ajar"),
        ("overdue", "maybe"),
        ("dueFrom", "03/04/2026"),
        ("createdTo", "2026-02-30"),
        ("updatedTo", "2026-03-04T10:00"),
        ("tz", "Mars/Olympus"),
        ("section", "carpet"),
        ("sort", "title"),
        ("counts", "2"),
        ("literal", "no"),
    ] {
        let reply = search(&member, &format!("q=door&{name}={value}")).await;
        assert!(
            reply.status == 400 && reply.text.contains(&format!("\"{name} must be")),
            "{}",
            reply.text
        );
    }
    let extremes = "dueFrom=0000-01-01&dueTo=9999-12-31&updatedTo=9999-12-30&tz=Pacific/Kiritimati";
    assert_eq!(search(&member, extremes).await.event("done")["errors"], json!([]));
}
