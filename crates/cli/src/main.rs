//! The `omnisearch` binary: settings, commands, and the wiring of the other crates.
//!
//! It knows nothing of SQL, tantivy or what the routes do, and has no rule of its own about access.

mod commands;
mod data_folder;
mod logging;
mod output;
mod remote;
mod settings;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;

use clap::{CommandFactory, Parser, Subcommand};
use omnisearch_core::printable;

use settings::{Flags, Settings};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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
    Demo(commands::DemoArguments),
    /// Run the server and its sync worker
    Serve,
    /// Only read documents, OCR and embed, for servers on the same PostgreSQL
    Work,
    /// Create, list and revoke API keys
    #[command(subcommand)]
    Token(commands::TokenCommand),
    /// Remove a person
    #[command(subcommand)]
    Person(commands::PersonCommand),
    /// Import logs, contact lists, spec books, drawing sets and other files
    Import(commands::ImportArguments),
    /// Install the model that search by meaning needs
    #[command(subcommand)]
    Model(commands::ModelCommand),
    /// Search a running server (needs OMNISEARCH_TOKEN)
    Search(commands::SearchArguments),
    /// Speak MCP on stdio, for a running server (needs OMNISEARCH_TOKEN)
    Mcp,
    /// Show a running server's progress (needs OMNISEARCH_TOKEN)
    Status {
        /// Print the server's JSON
        #[arg(long)]
        json: bool,
    },
    /// Check the set-up against Autodesk, and name the fix for what is wrong
    Doctor,
    /// Write everything but the secret key to a file, even while the server runs
    Backup { file: PathBuf },
    /// Load a backup. Stop the servers first
    Restore {
        file: PathBuf,
        /// Replace a database that already holds data
        #[arg(long)]
        force: bool,
    },
    /// Rebuild the search index. A running server answers from the old one meanwhile
    Reindex,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == omnisearch_pdf::WORKER_ARGUMENT) {
        return omnisearch_pdf::worker_main();
    }
    match run(Arguments::parse()).and_then(|()| output::check()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let lines: Vec<_> = format!("{error:#}").lines().map(printable).collect();
            eprintln!("omnisearch: {}", lines.join("\n"));
            ExitCode::FAILURE
        }
    }
}

#[tokio::main]
async fn run(Arguments { flags, command }: Arguments) -> anyhow::Result<()> {
    let settings = Settings::load(&flags)?;
    let _flush = logging::start(&settings, matches!(command, Command::Serve | Command::Work));
    let runs_a_server = matches!(command, Command::Serve | Command::Work | Command::Demo(_));
    data_folder::RUNS_A_SERVER.store(runs_a_server, Ordering::Relaxed);
    match command {
        Command::Demo(arguments) => commands::demo(settings, arguments).await,
        Command::Serve => commands::serve(settings).await,
        Command::Work => commands::work(settings).await,
        Command::Backup { file } => commands::backup(settings, &file).await,
        Command::Restore { file, force } => commands::restore(settings, &file, force).await,
        Command::Reindex => commands::reindex(settings).await,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "omnisearch", &mut script);
            output::say(String::from_utf8_lossy(&script));
            Ok(())
        }
        Command::Mcp => commands::mcp(settings).await,
        Command::Import(arguments) => commands::import(settings, arguments).await,
        Command::Search(arguments) => commands::search(settings, arguments).await,
        Command::Token(command) => commands::token(settings, command).await,
        Command::Person(command) => commands::person(settings, command).await,
        Command::Model(command) => commands::model(settings, command).await,
        Command::Status { json } => commands::status(settings, json).await,
        Command::Doctor => commands::doctor(settings).await,
    }
}

/// Documents are read by another copy of this program. On Linux that works even after an upgrade has
/// replaced the file.
fn pdf_reader() -> anyhow::Result<omnisearch_pdf::Reader> {
    let running = PathBuf::from("/proc/self/exe");
    Ok(omnisearch_pdf::Reader::new(if running.exists() {
        running
    } else {
        std::env::current_exe()?
    }))
}
