//! A standalone simulator with control routes, for tests in other languages.
//!
//! Prints its base URL on the first line, then serves until it is stopped.

use std::error::Error;
use std::process::ExitCode;

use acc_sim::{Config, Limits, Scenario, Simulator};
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
    let (mut scenario, mut config) = (None, Config::default());
    let mut arguments = std::env::args().skip(1);
    while let Some(option) = arguments.next() {
        match (option.as_str(), arguments.next()) {
            ("--scenario", Some(path)) => {
                let json = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
                scenario = Some(Scenario::from_json(&json)?);
            }
            ("--config", Some(json)) => {
                config = parse_config(&json).map_err(|error| format!("--config: {error}"))?;
            }
            _ => return Err(USAGE.into()),
        }
    }
    let simulator = Simulator::new(scenario.unwrap_or_else(Scenario::sample), config);
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    Ok(simulator.serve_with_control(listener).await?)
}

fn parse_config(json: &str) -> Result<Config, Box<dyn Error>> {
    let mut config = Config::default();
    for (key, value) in serde_json::from_str::<Map<String, Value>>(json)? {
        match key.as_str() {
            "clientId" => config.client_id = from_value(value)?,
            "clientSecret" => config.client_secret = from_value(value)?,
            "redirectUris" => config.redirect_uris = from_value(value)?,
            "limits" if value == "unlimited" => config.limits = Limits::unlimited(),
            "limits" => config.limits = from_value(value)?,
            "switches" => config.switches = from_value(value)?,
            _ => return Err(format!("unknown key {key:?}").into()),
        }
    }
    Ok(config)
}
