//! Tells a process that was stopped from outside from one that its file brought down.

use std::process::ExitStatus;

use crate::error::Error;

/// SIGHUP, SIGINT and SIGTERM. A terminal or a service manager sends them to a server's children too.
#[cfg(unix)]
const REQUESTS_TO_STOP: [i32; 3] = [1, 2, 15];

/// An error that is worth trying again, if `status` is that of a process that was asked to stop.
pub(crate) fn check_not_stopped(status: ExitStatus) -> Result<(), Error> {
    #[cfg(unix)]
    let was_stopped = std::os::unix::process::ExitStatusExt::signal(&status)
        .is_some_and(|signal| REQUESTS_TO_STOP.contains(&signal));
    #[cfg(not(unix))]
    let was_stopped = false;
    match was_stopped {
        true => Err(Error::CouldNotStart(format!("its reader was stopped, with {status}"))),
        false => Ok(()),
    }
}
