//! The PDF reader's child process, for tests that have no `omnisearch` binary to start.

fn main() -> std::process::ExitCode {
    omnisearch_pdf::worker_main()
}
