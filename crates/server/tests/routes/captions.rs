//! What a result offers for the second line of its row.

use serde_json::{Value, json};

use crate::app::{ORG, TestApp};

#[tokio::test]
async fn a_hit_names_its_field_or_else_shows_the_start_of_its_text() {
    let (_app, _, member, admin) = TestApp::start().await;
    let text = format!("The  sill\nleaks. {}", "Again and again. ".repeat(20));
    let meta = json!({"Trade": "Glazing", "Zone": "Atrium"});
    let record =
        json!({"id": "1", "type": "document", "title": "Window", "text": text, "meta": meta});
    admin.put_record(record).await;
    let hit = async |parameters: &str| -> Value {
        let reply = member.get(&format!("/search?orgId={ORG}&{parameters}")).await;
        reply.event("documents")["results"][0].take()
    };

    for parameters in ["q=window", "type=documents"] {
        let excerpt = hit(parameters).await["excerpt"].as_str().unwrap().to_owned();
        assert!(
            excerpt.starts_with("The sill leaks. Again") && excerpt.ends_with('…'),
            "{excerpt}"
        );
    }
    let in_field = hit("q=atrium").await;
    assert_eq!(
        (&in_field["snippet"]["label"], &in_field["excerpt"]),
        (&json!("Zone"), &Value::Null)
    );
    assert_eq!(hit("q=sill").await["snippet"]["label"], Value::Null);
}
