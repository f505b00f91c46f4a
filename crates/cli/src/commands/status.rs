use std::time::Duration;

use anyhow::Result;
use serde_json::Value;

use crate::output::{say, table};
use crate::remote::Remote;
use crate::settings::Settings;

pub(crate) async fn status(settings: Settings, json: bool) -> Result<()> {
    let remote = Remote::new(&settings)?;
    let is_admin = remote.get("/api/me").await?["role"] == "admin";
    let mut status = remote.get(if is_admin { "/api/admin/sync" } else { "/api/sync" }).await?;
    // A server of an earlier release has no such route.
    if is_admin && let Ok(backlog) = remote.get("/api/admin/backlog").await {
        status["backlog"] = backlog;
    }
    if json {
        say(&status);
        return Ok(());
    }
    let projects = status["projects"].as_array().map_or(&[][..], Vec::as_slice);
    let header =
        ["PROJECT", "MODULE", "STATE", "ITEMS", "AWAITING DETAILS", "TIME LEFT", "LAST SYNCED", ""];
    let rows: Vec<_> =
        [header.map(str::to_owned).to_vec()].into_iter().chain(projects.iter().map(row)).collect();
    if projects.is_empty() {
        say(
            "No ACC project is being synced for this key. Sync begins when someone signs in with Autodesk.",
        );
    } else {
        table(&rows);
    }
    let backlog = &status["backlog"];
    let messages = ["accFiles", "model", "scans"].map(|work| &backlog[work]["message"]);
    for line in [&status["notice"]].into_iter().chain(messages) {
        line.as_str().map(omnisearch_core::printable).into_iter().for_each(say);
    }
    Ok(())
}

fn row(module: &Value) -> Vec<String> {
    let text = |key: &str| module[key].as_str().unwrap_or_default().to_owned();
    let left = module["secondsLeft"].as_u64().map(|seconds| match seconds {
        ..60 => Duration::from_secs(seconds),
        _ => Duration::from_secs(seconds.div_ceil(60) * 60),
    });
    vec![
        text("projectName"),
        text("module"),
        text("state"),
        module["items"].to_string(),
        module["awaitingDetails"].to_string(),
        left.map_or_else(|| "-".to_owned(), |left| humantime::format_duration(left).to_string()),
        text("lastSuccessAt")
            .get(..19)
            .map_or_else(|| "never".to_owned(), |time| format!("{} UTC", time.replace('T', " "))),
        text("error"),
    ]
}
