use rust_xlsxwriter::{Format, Workbook};

use crate::*;

/// `LOG` with typed cells, between a cover and a hidden sheet, and with one far-away cell.
pub(crate) fn log_as_workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Harbour School").unwrap();
    let sheet = workbook.add_worksheet();
    let date = Format::new().set_num_format("dd/mm/yyyy");
    sheet.write(0, 0, "Log").unwrap();
    sheet.write_row(2, 1, LOG.lines().next().unwrap().split(',')).unwrap();
    sheet.write_row(3, 2, ["Café façade", "Is 6\" enough,\nor not?", "", "Open"]).unwrap();
    sheet.write_row(4, 2, ["Door hardware", "Which finish?", "", "Closed"]).unwrap();
    sheet.write_column(3, 1, [1, 2]).unwrap().write_column(3, 4, [33000, 87100]).unwrap();
    sheet.write_with_format(3, 6, 45316, &date).unwrap().write(3, 7, 45323).unwrap();
    sheet.write_with_format(4, 6, 45325, &date).unwrap();
    sheet.write(1_048_575, 16_383, "stray").unwrap();
    let hidden = workbook.add_worksheet().set_hidden(true);
    hidden.write_row_matrix(0, 0, [["RFI No.", "Subject"], ["9", "Draft"]]).unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_gives_the_records_of_its_csv() {
    let (records, report) = read("export.csv", log_as_workbook());
    assert_eq!(records, read("export", LOG).0);
    assert_eq!((report.tables.len(), report.tables[0].header_line), (1, 3));
    assert_eq!(report.skipped[0].line, 1_048_576);
}

#[test]
fn each_sheet_has_its_own_target() {
    let mut workbook = Workbook::new();
    for name in ["RFIs", "Punch List"] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, [["No", "Title"], ["1", "Slab"]]).unwrap();
    }
    assert_eq!(keys_of(&read("x", workbook.save_to_buffer().unwrap()).0), ["rfi:1", "issue:1"]);
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let mut bytes = log_as_workbook();
    let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    let unpacked_size = entry + 24..entry + 28;
    bytes[unpacked_size].copy_from_slice(&(600_u32 << 20).to_le_bytes());
    assert!(refusal("rfis", bytes).contains("512 MiB"));
}
