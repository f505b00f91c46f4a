//! A standalone simulator with control routes, for tests in other languages.
//!
//! Prints its base URL on the first line, then serves until it is stopped.

use std::error::Error;
use std::process::ExitCode;

use acc_sim::{Command, Config, Limits, Scenario, Simulator};
use serde_json::{Map, Value, from_value};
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
    let (mut scenario, mut config, mut switches) = (None, Config::default(), Map::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(option) = arguments.next() {
        match (option.as_str(), arguments.next()) {
            ("--scenario", Some(path)) => {
                let json = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
                scenario = Some(Scenario::from_json(&json)?);
            }
            ("--config", Some(json)) => {
                (config, switches) =
                    parse_config(&json).map_err(|error| format!("--config: {error}"))?;
            }
            _ => return Err(USAGE.into()),
        }
    }
    let simulator = Simulator::new(scenario.unwrap_or_else(Scenario::sample), config);
    simulator.apply(Command::SetSwitches { switches })?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    Ok(simulator.serve_with_control(listener).await?)
}

fn parse_config(json: &str) -> Result<(Config, Map<String, Value>), Box<dyn Error>> {
    let (mut config, mut switches) = (Config::default(), Map::new());
    for (key, value) in serde_json::from_str::<Map<String, Value>>(json)? {
        match key.as_str() {
            "clientId" => config.client_id = from_value(value)?,
            "clientSecret" => config.client_secret = from_value(value)?,
            "redirectUris" => config.redirect_uris = from_value(value)?,
            "limits" if value == "unlimited" => config.limits = Limits::unlimited(),
            "limits" => config.limits = from_value(value)?,
            "switches" => switches = from_value(value)?,
            _ => return Err(format!("unknown key {key:?}").into()),
        }
    }
    Ok((config, switches))
}
