//! The `omnisearch` binary: settings, commands, and the wiring of the other crates.

mod commands;
mod data_folder;
mod output;
mod remote;
mod settings;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use omnisearch_core::printable;
use tracing_subscriber::EnvFilter;

use settings::{Flags, Settings};

/// Search for construction projects.
#[derive(Parser)]
#[command(version, after_help = "Every setting is described in config/omnisearch.example.toml.")]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Try omnisearch on sample data, with a simulated Autodesk and no set-up
    Demo {
        /// Load this simulator scenario instead of the sample
        #[arg(long, value_name = "FILE")]
        scenario: Option<PathBuf>,
    },
    /// Run the server and its sync worker
    Serve,
    /// Create, list and revoke API keys
    #[command(subcommand)]
    Token(commands::TokenCommand),
    /// Show a running server's sync progress (needs OMNISEARCH_TOKEN)
    Status {
        /// Print the server's JSON
        #[arg(long)]
        json: bool,
    },
    /// Check the set-up against Autodesk, and name the fix for what is wrong
    Doctor,
}

#[tokio::main]
async fn main() -> ExitCode {
    match run(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let lines: Vec<_> = format!("{error:#}").lines().map(printable).collect();
            eprintln!("omnisearch: {}", lines.join("\n"));
            ExitCode::FAILURE
        }
    }
}

async fn run(Arguments { flags, command }: Arguments) -> anyhow::Result<()> {
    let settings = Settings::load(&flags)?;
    start_logging(&settings);
    match command {
        Command::Demo { scenario } => commands::demo(settings, scenario.as_deref()).await,
        Command::Serve => commands::serve(settings).await,
        Command::Token(command) => commands::token(settings, command).await,
        Command::Status { json } => commands::status(settings, json).await,
        Command::Doctor => commands::doctor(settings).await,
    }
}

/// The level applies to our own crates. Libraries log requests and cookies at their lower levels.
fn start_logging(settings: &Settings) {
    tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::new(format!("error,omnisearch={}", settings.log_level)))
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .with_target(false)
        .init();
}
