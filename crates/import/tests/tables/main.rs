//! Tables as people save them, through the public API.

mod dates;
mod facts;
mod keys;
mod meaning;
mod mutation;
mod shapes;
mod text;
mod workbooks;

use std::ops::ControlFlow;

use omnisearch_core::{Place, Record};
use omnisearch_import::{TableError, TableOptions, TableReport, read_table};

type Read = (Vec<Record>, TableReport);

const LOG: &str = "RFI No.,Subject,Question,Spec Section,Status,Date Sent,Due Date\n\
    1,Café façade,\"Is 6\"\" enough,\nor not?\",033000,Open,01/25/2024,02/01/2024\n\
    2,Door hardware,Which finish?,087100,Closed,02/03/2024,\n";

fn try_read(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &TableOptions,
) -> Result<Read, TableError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut records = Vec::new();
    let report = read_table(file.path(), name, options, &mut |row| {
        records.push(row.record);
        ControlFlow::Continue(())
    })?;
    Ok((records, report))
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Read {
    try_read(name, bytes, &TableOptions::default()).unwrap()
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    try_read(name, bytes, &TableOptions::default()).unwrap_err().to_string()
}

fn keys_of(records: &[Record]) -> Vec<&str> {
    records.iter().map(|record| record.source_id.as_str()).collect()
}

fn texts(record: &Record, place: Place) -> Vec<&str> {
    record.parts.iter().filter(|part| part.place == place).map(|part| part.text.as_str()).collect()
}
