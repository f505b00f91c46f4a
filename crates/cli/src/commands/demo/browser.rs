//! Opens the demo in a browser, if someone is there to see it.

use std::io::IsTerminal;
use std::process::Stdio;

use tokio::process::Command;

/// A failure is not reported, since the URL has been printed anyway.
pub(super) fn open(url: &str) {
    if !std::io::stdout().is_terminal() || !has_desktop() {
        return;
    }
    let mut opener = Command::new(match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    });
    opener.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // In our process group, the Ctrl-C that stops the demo would close the browser too.
    #[cfg(unix)]
    opener.process_group(0);
    drop(opener.spawn());
}

/// Over SSH, the desktop is not the one that the person is looking at.
fn has_desktop() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let always_has_one = cfg!(any(target_os = "macos", windows));
    !is_set("SSH_CONNECTION") && (always_has_one || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY"))
}
