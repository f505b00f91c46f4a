use omnisearch_core::printable;
use omnisearch_import::FileReport;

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
