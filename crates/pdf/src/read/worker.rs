//! The child process: limits itself, then prints one line of JSON for each page, or the answer to
//! a task.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::tasks::Task;
use crate::error::Error;
use crate::page::Page;
use crate::page::extract::Extractor;

/// The first argument that makes the program a worker that reads one file.
pub const WORKER_ARGUMENT: &str = "pdf-worker";

/// The child outlasts its parent's deadline by this much, so that the parent names the reason.
const GRACE_SECONDS: u64 = 2;

#[derive(Serialize, Deserialize)]
pub(crate) enum Message {
    Opened { page_count: usize },
    Page(Option<Box<Page>>),
    Failed(Error),
}

/// Call this, before starting any runtime, when the first argument is [`WORKER_ARGUMENT`].
pub fn worker_main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(2).collect();
    let Some((path, [seconds, memory_bytes, first_page], task)) = parse(&arguments) else {
        eprintln!("{WORKER_ARGUMENT} is for omnisearch's own use");
        return ExitCode::from(2);
    };
    limit_self(seconds.saturating_add(GRACE_SECONDS), memory_bytes);
    let bytes = std::fs::read(path).map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => Error::TooMuchMemory { limit_bytes: memory_bytes },
        _ => Error::CouldNotStart(error.to_string()),
    });
    let printed = match task {
        Some(task) => task.answer(bytes, &mut io::stdout().lock()),
        None => print_pages(bytes.and_then(Extractor::open), first_page as usize),
    };
    match printed {
        Ok(()) => ExitCode::SUCCESS,
        Err(_) => ExitCode::FAILURE,
    }
}

fn parse(arguments: &[OsString]) -> Option<(&OsString, [u64; 3], Option<Task>)> {
    let (path, rest) = arguments.split_first()?;
    let (numbers, task) = rest.split_at_checked(3)?;
    let task = match task {
        [] => None,
        [json] => Some(serde_json::from_str(json.to_str()?).ok()?),
        _ => return None,
    };
    let numbers: Option<Vec<u64>> = numbers.iter().map(|n| n.to_str()?.parse().ok()).collect();
    Some((path, numbers?.try_into().ok()?, task))
}

fn limit_self(seconds: u64, memory_bytes: u64) {
    // A limit on CPU time does not end a process that is blocked.
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(seconds));
        std::process::exit(1);
    });
    #[cfg(unix)]
    for (resource, limit) in [
        (rlimit::Resource::CPU, seconds),
        (rlimit::Resource::AS, memory_bytes),
        (rlimit::Resource::CORE, 0),
    ] {
        // Refused where a lower limit already holds, or the system has no such limit.
        let _ = resource.set(limit, limit);
    }
    #[cfg(not(unix))]
    let _ = memory_bytes;
}

fn print_pages(opened: Result<Extractor, Error>, first_page: usize) -> io::Result<()> {
    let extractor = match opened {
        Ok(extractor) => extractor,
        Err(error) => return print(&Message::Failed(error)),
    };
    print(&Message::Opened { page_count: extractor.page_count })?;
    (first_page..extractor.page_count)
        .try_for_each(|index| print(&Message::Page(extractor.page(index).map(Box::new))))
}

fn print(message: &Message) -> io::Result<()> {
    let mut output = io::stdout().lock();
    writeln!(output, "{}", serde_json::to_string(message)?)?;
    output.flush()
}
