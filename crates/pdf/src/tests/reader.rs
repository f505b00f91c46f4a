use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::document::Document;
use crate::error::Error;
use crate::page::Page;
use crate::read::reader::Reader;
use crate::read::worker::Message;

/// A script cannot be run while another test's child has inherited it open for writing.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
const AMPLE: Duration = Duration::from_secs(120);

fn read_with(script: &str, timeout: Duration) -> Result<Document, Error> {
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("worker");
    std::fs::write(&program, format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")).unwrap();
    std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o700)).unwrap();
    Reader { timeout, ..Reader::new(program) }.read(Path::new("any.pdf"))
}

fn echo(message: &Message) -> String {
    format!("echo '{}'", serde_json::to_string(message).unwrap())
}

#[test]
fn a_worker_that_hangs_is_ended() {
    let limit = Duration::from_millis(50);
    assert_eq!(read_with("exec sleep 600", limit).unwrap_err(), Error::TooSlow { limit });
}

#[test]
fn a_worker_that_stops_short_gives_a_reason() {
    assert!(matches!(read_with("kill -KILL $$", AMPLE), Err(Error::Damaged(_))));
    let starved = read_with("echo 'memory allocation of 9 bytes failed' >&2; exit 134", AMPLE);
    assert_eq!(starved.unwrap_err(), Error::TooMuchMemory { limit_bytes: 2 << 30 });
    let refused = read_with(&echo(&Message::Failed(Error::Encrypted)), AMPLE);
    assert_eq!(refused.unwrap_err(), Error::Encrypted);
}

#[test]
fn a_worker_that_is_stopped_from_outside_does_not_condemn_its_page() {
    let script = format!("{}\nkill -TERM $$", echo(&Message::Opened { page_count: 3 }));
    let error = read_with(&script, AMPLE).unwrap_err();
    assert!(matches!(error, Error::CouldNotStart(reason) if reason.contains("was stopped")));
}

#[test]
fn a_flood_of_output_is_cut_off() {
    assert_eq!(read_with("exec yes", AMPLE).unwrap_err(), Error::TooMuchText);
}

#[test]
fn reading_goes_on_after_the_page_that_crashed_the_worker() {
    let opened = echo(&Message::Opened { page_count: 3 });
    let page = Page { text: "Fine".to_owned(), ..Page::default() };
    let page = echo(&Message::Page(Some(Box::new(page))));
    let script = format!("{opened}\n{page}\n[ \"$5\" = 2 ] || kill -KILL $$");
    let document = read_with(&script, AMPLE).unwrap();
    assert_eq!(document.pages().collect::<Vec<_>>(), ["Fine", "", "Fine"]);
    assert_eq!(document.unread_pages(), [2]);
}

#[test]
fn a_missing_program_is_named() {
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let error = Reader::new("./no-such-program").read(Path::new("any.pdf")).unwrap_err();
    assert!(matches!(error, Error::CouldNotStart(reason) if reason.contains("no-such-program")));
}
