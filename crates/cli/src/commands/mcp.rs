//! MCP on stdio: each line goes to a running server, and each reply comes back as a line.

use std::sync::{Arc, OnceLock};

use anyhow::Result;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::task::JoinSet;

use crate::output::say;
use crate::remote::Remote;
use crate::settings::Settings;

const PARSE_ERROR: i32 = -32700;
const INTERNAL_ERROR: i32 = -32603;

struct Bridge {
    remote: Remote,
    /// Agreed in `initialize`. HTTP must repeat it with every request.
    version: OnceLock<String>,
}

pub(crate) async fn mcp(settings: Settings) -> Result<()> {
    let bridge = Arc::new(Bridge { remote: Remote::new(&settings)?, version: OnceLock::new() });
    let mut lines = BufReader::new(tokio::io::stdin()).split(b'\n');
    let mut calls = JoinSet::new();
    while let Some(line) = lines.next_segment().await? {
        while calls.try_join_next().is_some() {}
        match serde_json::from_slice::<Value>(&line) {
            Ok(message) if message["method"] == "initialize" => bridge.clone().relay(message).await,
            Ok(message) => drop(calls.spawn(bridge.clone().relay(message))),
            Err(_) if line.trim_ascii().is_empty() => {}
            Err(error) => fail(&Value::Null, PARSE_ERROR, &error.to_string()),
        }
    }
    calls.join_all().await;
    Ok(())
}

impl Bridge {
    async fn relay(self: Arc<Self>, message: Value) {
        match (self.send(&message).await, message.get("id")) {
            (Ok(replies), _) => replies.into_iter().for_each(say),
            (Err(error), Some(id)) => fail(id, INTERNAL_ERROR, &format!("{error:#}")),
            (Err(error), None) => tracing::warn!(%error, "a notification was not delivered"),
        }
    }

    async fn send(&self, message: &Value) -> Result<Vec<Value>> {
        let mut request = self
            .remote
            .request(reqwest::Method::POST, "/mcp")?
            .header("accept", "application/json, text/event-stream")
            .json(message);
        let version = message["params"]["_meta"]["io.modelcontextprotocol/protocolVersion"]
            .as_str()
            .or(self.version.get().map(String::as_str));
        for (name, value) in [
            ("mcp-protocol-version", version),
            ("mcp-method", message["method"].as_str()),
            ("mcp-name", message["params"]["name"].as_str()),
        ] {
            if let Some(value) =
                value.filter(|value| value.bytes().all(|byte| byte.is_ascii_graphic()))
            {
                request = request.header(name, value);
            }
        }
        let body = self.remote.send(request).await?.text().await?;
        let events = || {
            body.lines()
                .filter_map(|line| serde_json::from_str(line.strip_prefix("data:")?).ok())
                .collect()
        };
        let replies: Vec<Value> =
            serde_json::from_str(&body).map_or_else(|_| events(), |reply| vec![reply]);
        if let Some(version) =
            replies.iter().find_map(|reply| reply["result"]["protocolVersion"].as_str())
        {
            self.version.get_or_init(|| version.to_owned());
        }
        Ok(replies)
    }
}

fn fail(id: &Value, code: i32, message: &str) {
    say(json!({"jsonrpc": "2.0", "id": id, "error": {"code": code, "message": message}}));
}
