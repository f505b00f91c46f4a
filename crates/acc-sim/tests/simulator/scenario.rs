use acc_sim::Scenario;
use serde_json::json;

use crate::harness::scenario;

#[test]
fn a_byte_order_mark_is_accepted() {
    Scenario::from_json(format!("\u{feff}{}", scenario()).as_bytes()).unwrap();
}

#[test]
fn broken_json_is_located() {
    let error = Scenario::from_json(b"{\n\"users\": [}").unwrap_err().to_string();
    assert!(error.contains("line 2"), "{error}");
}

#[test]
fn a_bad_scenario_names_its_cause() {
    let project = "/hubs/0/projects/0";
    let issue = "/hubs/0/projects/0/issues/1";
    for (parent, key, value, cause) in [
        ("", "hub", json!([]), "unknown field `hub`"),
        ("/users/1", "id", json!("ann"), "user \"ann\" appears twice"),
        ("/hubs/0", "region", json!("Mars"), "region \"Mars\" is not one of US"),
        (project, "members", json!(["zed"]), "\"Tower\": members: unknown user \"zed\""),
        (project, "modules", json!(["costs"]), "unknown module \"costs\""),
        (project, "costUsers", json!(["zed"]), "costUsers: unknown user"),
        (project, "sheets", json!({}), "sheets: invalid type"),
        (issue, "_attachments", json!([{"_page": []}]), "unknown field `_page`"),
        (issue, "_attachments", json!([{"_pages": []}]), "a PDF needs a page"),
        (issue, "_attachments", json!([{"_base64": "!"}]), "_attachments: base64"),
        (issue, "_attachments", json!([{"_base64": "", "_pages": [""]}]), "not both"),
        (project, "isues", json!([]), "unknown key \"isues\""),
        (issue, "id", json!(7), "issues[1]: an item needs a string \"id\""),
        (issue, "id", json!("i1"), "issues[1]: id \"i1\" appears twice"),
        (issue, "_visibleTo", json!(["zed"]), "issues[1]: _visibleTo: unknown user"),
        (issue, "_comments", json!("hi"), "issues[1]: _comments: invalid type"),
    ] {
        let mut scenario = scenario();
        scenario.pointer_mut(parent).unwrap()[key] = value;
        let error = Scenario::from_value(scenario).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
