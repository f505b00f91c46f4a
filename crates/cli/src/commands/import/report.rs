use omnisearch_core::printable;
use omnisearch_import::{FileReport, LogReport};

use crate::output::{say, table};

pub(super) fn show(report: &FileReport, dry_run: bool) {
    let line = |text: String| say(printable(&text));
    match (&report.error, dry_run) {
        (Some(error), _) => {
            eprintln!("{}", printable(&format!("{}: failed: {error}", report.name)))
        }
        (None, true) => line(format!("{}: {} read", report.name, report.counts.read)),
        (None, false) => line(format!("{}: {}", report.name, report.counts)),
    }
    for understood in report.tables.iter().filter(|_| dry_run) {
        let sheet =
            understood.sheet.as_ref().map(|sheet| format!(" of sheet {sheet}")).unwrap_or_default();
        line(format!(
            "  {} rows as {}, under the header on line {}{sheet}",
            understood.rows, understood.target, understood.header_line
        ));
        table(&Vec::from_iter(
            understood
                .columns
                .iter()
                .map(|(column, field)| vec![format!("    {column}"), format!("-> {field}")]),
        ));
    }
    report.found.iter().filter(|_| dry_run).for_each(|found| line(format!("  {found}")));
    report
        .rejected_lines
        .iter()
        .for_each(|note| line(format!("  line {} rejected: {}", note.line, note.reason)));
    report
        .skipped_lines
        .iter()
        .for_each(|note| line(format!("  line {} skipped: {}", note.line, note.reason)));
    report.warnings.iter().for_each(|warning| line(format!("  warning: {warning}")));
}

pub(super) fn show_log(log: &LogReport, was_to_prune: bool) {
    let line = |text: String| say(printable(&text));
    let LogReport { name, kind, lacking, .. } = log;
    for (place, (file, why)) in log.files.iter().enumerate() {
        let what = if log.is_new && place == 0 { "a new" } else { "a version of the" };
        line(format!("{file} is {what} {kind} log \"{name}\": {why}"));
    }
    if *lacking == 0 {
        return;
    }
    let fate = match (&log.not_pruned, log.pruned, was_to_prune) {
        (Some(why), ..) => format!("kept, because {why}"),
        (None, 1.., _) => "removed".to_owned(),
        (None, 0, true) => "to be removed".to_owned(),
        (None, 0, false) => "kept; --prune removes them".to_owned(),
    };
    line(format!("  {lacking} stored row(s) are missing from this version, and are {fate}:"));
    log.lacking_rows.iter().for_each(|row| line(format!("    {row}")));
    if let more @ 1.. = lacking - log.lacking_rows.len() as u64 {
        line(format!("    and {more} more"));
    }
}
