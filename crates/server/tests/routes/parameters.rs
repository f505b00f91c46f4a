//! HTTP, OpenAPI and MCP all follow the one typed request.

use std::collections::BTreeSet;

use omnisearch_live::SearchRequest;
use serde_json::{Value, json};

use crate::app::{ORG, TestApp};

fn keys(object: &Value) -> BTreeSet<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[tokio::test]
async fn openapi_and_mcp_offer_every_parameter_of_the_typed_request() {
    let (_app, _, member, _) = TestApp::start().await;
    let typed = schemars::schema_for!(SearchRequest).to_value();
    let document = member.get("/openapi.json").await.json();
    let described = document["paths"]["/search"]["get"]["parameters"].as_array().unwrap();
    let names: BTreeSet<_> =
        described.iter().map(|parameter| parameter["name"].as_str().unwrap()).collect();
    assert_eq!(names, keys(&typed["properties"]));
    for parameter in described {
        let own = &typed["properties"][parameter["name"].as_str().unwrap()];
        assert!(own["description"].is_string() && own["type"].is_string(), "{parameter}");
        assert_eq!(
            (&parameter["schema"]["type"], &parameter["schema"]["enum"]),
            (&own["type"], &own["enum"])
        );
        assert_eq!(parameter["required"], parameter["name"] == "orgId");
    }

    let tools = member.mcp("tools/list", json!({})).await;
    let tool =
        |name| tools["tools"].as_array().unwrap().iter().find(|tool| tool["name"] == name).unwrap();
    assert_eq!(keys(&tool("omnisearch")["inputSchema"]["properties"]), names);
    assert_eq!(
        keys(&tool("documents_list")["inputSchema"]["properties"]),
        &names - &BTreeSet::from(["q", "type", "literal", "asText", "meaning"])
    );
}

#[tokio::test]
async fn a_refusal_points_to_a_route_or_a_tool_as_the_caller_knows_it() {
    let (_app, _, member, _) = TestApp::start().await;
    let reply = member.get(&format!("/search?orgId={ORG}&q=door&projectId=elsewhere")).await;
    assert!(
        reply.text.contains("no such project. GET /organizations/{org}/projects lists yours."),
        "{}",
        reply.text
    );
    let arguments = json!({"orgId": ORG, "q": "door", "projectId": "elsewhere"});
    let result =
        member.mcp("tools/call", json!({"name": "omnisearch", "arguments": arguments})).await;
    assert_eq!(
        result["content"][0]["text"],
        "The organization has no such project. projects_list lists yours."
    );
}
