//! A standalone simulator with control routes, for tests in other languages.
//!
//! Prints its base URL on the first line, then serves until it is stopped.

use std::error::Error;
use std::process::ExitCode;

use acc_sim::{Config, Limits, Scenario, Simulator};
use serde_json::{Map, Value, from_value, json};
use tokio::net::TcpListener;

const USAGE: &str = "usage: simulator [--scenario FILE] [--config JSON]";

#[tokio::main]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

async fn run() -> Result<(), Box<dyn Error>> {
    let (mut scenario, mut config, mut commands) = (None, Config::default(), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(option) = arguments.next() {
        match (option.as_str(), arguments.next()) {
            ("--scenario", Some(path)) => {
                let json = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
                scenario = Some(Scenario::from_json(&json)?);
            }
            ("--config", Some(json)) => {
                (config, commands) =
                    parse_config(&json).map_err(|error| format!("--config: {error}"))?;
            }
            _ => return Err(USAGE.into()),
        }
    }
    let simulator = Simulator::new(scenario.unwrap_or_else(Scenario::sample), config);
    commands.into_iter().try_for_each(|command| simulator.apply_json(command))?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    Ok(simulator.serve_with_control(listener).await?)
}

/// The config, and the commands for the settings that it has no field for.
fn parse_config(json: &str) -> Result<(Config, Vec<Value>), Box<dyn Error>> {
    let (mut config, mut commands) = (Config::default(), Vec::new());
    for (key, value) in serde_json::from_str::<Map<String, Value>>(json)? {
        match key.as_str() {
            "clientId" => config.client_id = from_value(value)?,
            "clientSecret" => config.client_secret = from_value(value)?,
            "redirectUris" => config.redirect_uris = from_value(value)?,
            "limits" if value == "unlimited" => config.limits = Limits::unlimited(),
            "limits" => {
                let mut limits: Map<String, Value> = from_value(value)?;
                let files = limits.remove("files");
                commands.extend(files.map(|files| json!({"op": "setLimits", "files": files})));
                config.limits = from_value(limits.into())?;
            }
            "switches" => commands.push(json!({"op": "setSwitches", "switches": value})),
            _ => return Err(format!("unknown key {key:?}").into()),
        }
    }
    Ok((config, commands))
}
