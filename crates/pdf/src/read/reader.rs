//! The parent's side: starts the worker, bounds it, and collects its pages.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::worker::{Message, WORKER_ARGUMENT};
use crate::document::Document;
use crate::error::{Error, MAX_OUTPUT_BYTES, MAX_PAGES};
use crate::stopping::check_not_stopped;

/// How many pages may crash the worker before the whole file counts as damaged.
const MAX_CRASHES: usize = 8;
const KEPT_STDERR_BYTES: u64 = 1 << 20;
/// What the Rust runtime prints before it aborts for want of memory.
const ALLOCATION_FAILURE: &str = "memory allocation of";

/// How many children a server that searches may run for one purpose, so that search has the rest.
pub fn half_the_cores() -> usize {
    (std::thread::available_parallelism().map_or(1, usize::from) / 2).max(1)
}

/// Reads files by running `program pdf-worker ...`, so that a bad one cannot harm this process.
#[derive(Clone, Debug)]
pub struct Reader {
    pub program: PathBuf,
    /// For the whole file.
    pub timeout: Duration,
    pub memory_bytes: u64,
}

impl Reader {
    /// Allows 120 seconds and 2 GiB.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), timeout: Duration::from_secs(120), memory_bytes: 2 << 30 }
    }

    /// Blocks until the PDF is read or a limit is reached.
    pub fn read(&self, path: &Path) -> Result<Document, Error> {
        let started = Instant::now();
        let mut room = MAX_OUTPUT_BYTES;
        let mut pages = Vec::new();
        for _ in 0..=MAX_CRASHES {
            let output = self.run_worker(path, pages.len(), None, room, started)?;
            room -= output.len() as u64;
            let mut messages = output
                .split(|&byte| byte == b'\n')
                .map_while(|line| serde_json::from_slice(line).ok());
            let page_count = match messages.next() {
                Some(Message::Opened { page_count: count @ ..=MAX_PAGES }) => count,
                Some(Message::Opened { .. }) => return Err(Error::TooManyPages),
                Some(Message::Failed(error)) => return Err(error),
                _ => break,
            };
            let read = messages.map_while(|message| match message {
                Message::Page(page) => Some(page.map(|page| *page)),
                _ => None,
            });
            pages.extend(read.take(page_count.saturating_sub(pages.len())));
            if pages.len() < page_count {
                // This page crashed the worker; the next worker starts after it.
                pages.push(None);
            }
            if pages.len() >= page_count {
                return Document::new(pages);
            }
        }
        Err(Error::Damaged("it crashes the reader".to_owned()))
    }

    /// What one worker printed before it ended, in whatever way.
    pub(super) fn run_worker(
        &self,
        path: &Path,
        first_page: usize,
        task: Option<String>,
        room: u64,
        started: Instant,
    ) -> Result<Vec<u8>, Error> {
        let time_left = || self.timeout.saturating_sub(started.elapsed());
        let too_slow = |_| Error::TooSlow { limit: self.timeout };
        let could_not_start =
            |error| Error::CouldNotStart(format!("{}: {error}", self.program.display()));
        let limits = [time_left().as_secs(), self.memory_bytes, first_page as u64];
        let child = Command::new(&self.program)
            .arg(WORKER_ARGUMENT)
            .arg(path)
            .args(limits.map(|number| number.to_string()))
            .args(task)
            // The server's secrets are of no use to a parser of strangers' files.
            .env_clear()
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        let mut worker = Worker(child.map_err(could_not_start)?);
        let stdout = worker.0.stdout.take().expect("stdout is piped");
        let stderr = worker.0.stderr.take().expect("stderr is piped");
        let stdout = collect(stdout, room + 1).map_err(could_not_start)?;
        let stderr = collect(stderr, KEPT_STDERR_BYTES).map_err(could_not_start)?;

        let output = stdout.recv_timeout(time_left()).map_err(too_slow)?;
        if output.len() as u64 > room {
            return Err(Error::TooMuchText);
        }
        worker.end().map_or(Ok(()), check_not_stopped)?;
        let complaints = stderr.recv_timeout(time_left()).map_err(too_slow)?;
        if String::from_utf8_lossy(&complaints).contains(ALLOCATION_FAILURE) {
            return Err(Error::TooMuchMemory { limit_bytes: self.memory_bytes });
        }
        Ok(output)
    }
}

/// Ended and reaped on every way out.
struct Worker(Child);

impl Worker {
    /// One that was already ending keeps its own status.
    fn end(&mut self) -> io::Result<ExitStatus> {
        let _ = self.0.kill();
        self.0.wait()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// Delivers a pipe's first `limit` bytes, and discards the rest so that the writer never blocks.
fn collect(mut pipe: impl Read + Send + 'static, limit: u64) -> io::Result<Receiver<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().name("pdf-pipe".to_owned()).spawn(move || {
        let mut bytes = Vec::new();
        let _ = pipe.by_ref().take(limit).read_to_end(&mut bytes);
        let _ = sender.send(bytes);
        let _ = io::copy(&mut pipe, &mut io::sink());
    })?;
    Ok(receiver)
}
