//! Every route of the real router refuses those whom it is not for.

use reqwest::Method;
use serde_json::json;

use crate::app::{ORG, PROJECT, TestApp};

/// The only routes that need no credentials. A new one must be added here on purpose.
const OPEN: [&str; 7] = [
    "/.well-known/",
    "/auth/",
    "/oauth/",
    "/health",
    "/api/info",
    "/openapi.json",
    "/webhooks/autodesk",
];

#[tokio::test]
async fn every_route_refuses_those_whom_it_is_not_for() {
    let (app, anonymous, member, admin) = TestApp::start().await;
    let stranger = app.person("stranger@example.com").await;
    admin.put_record(json!({"id": "1", "type": "document", "title": "Notes"})).await;
    let hits = member.get(&format!("/search?orgId={ORG}&q=notes")).await.event("documents");
    let id = hits["results"][0]["id"].as_str().unwrap();

    let document = anonymous.get("/openapi.json").await.json();
    let mut tried = 0;
    for (template, operations) in document["paths"].as_object().unwrap() {
        let path = template.replace("{org}", ORG).replace("{project}", PROJECT).replace("{id}", id);
        let path = format!("{path}?orgId={ORG}&q=notes");
        for (method, operation) in operations.as_object().unwrap() {
            let audience =
                operation["description"].as_str().unwrap().split([' ', '.']).nth(1).unwrap();
            let refused = match audience {
                "anyone" => {
                    assert!(
                        OPEN.iter().any(|start| template.starts_with(start)),
                        "{template} is open"
                    );
                    continue;
                }
                "caller" => vec![],
                "member" => vec![&stranger],
                "admin" => vec![&stranger, &member],
                "browser" => vec![&stranger, &member, &admin],
                other => panic!("{template} is for {other}"),
            };
            let method: Method = method.to_uppercase().parse().unwrap();
            assert_eq!(
                anonymous.send(method.clone(), &path, "{}").await.status,
                401,
                "{method} {template}"
            );
            for caller in refused {
                // A hidden record must look like a missing one.
                let expected =
                    if audience == "member" && template.contains("{id}") { 404 } else { 403 };
                assert_eq!(
                    caller.send(method.clone(), &path, "{}").await.status,
                    expected,
                    "{method} {template}"
                );
            }
            tried += 1;
        }
    }
    assert!(tried > 20, "only {tried} routes were tried");
    member.get(&format!("/organizations/{ORG}/records/{id}")).await.json();
}
