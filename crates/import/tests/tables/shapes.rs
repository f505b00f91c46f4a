//! Headers and cells as working books have them.

use rust_xlsxwriter::{Format, Workbook};

use crate::*;

fn titles(records: &[Record]) -> Vec<&str> {
    records.iter().map(|record| record.title.as_str()).collect()
}

/// Each sheet is its name and its lines of CSV.
fn book(sheets: &[(&str, &str)]) -> Workbook {
    let mut workbook = Workbook::new();
    for (name, lines) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.write_row_matrix(0, 0, lines.lines().map(|line| line.split(','))).unwrap();
    }
    workbook
}

/// Each area is its first and last row, its column and its text.
fn with_merged(lines: &str, areas: &[(u32, u32, u16, &str)]) -> Vec<Record> {
    let mut workbook = book(&[("Punch", lines)]);
    for &(top, bottom, column, text) in areas {
        let sheet = workbook.worksheet_from_index(0).unwrap();
        sheet.merge_range(top, column, bottom, column, text, &Format::new()).unwrap();
    }
    read("x", workbook.save_to_buffer().unwrap()).0
}

#[test]
fn a_merged_cell_reaches_its_rows_and_no_further() {
    let records = with_merged("No,Room,Title\n1,,Tap\n2,,Sill\n3,,Door", &[(1, 2, 1, "Pantry")]);
    let rooms =
        Vec::from_iter(records.iter().map(|record| texts(record, Place::Location).concat()));
    assert_eq!(rooms, ["Pantry", "Pantry", ""]);
}

#[test]
fn rows_under_one_merged_number_and_title_are_one_item() {
    let lines = "No,Title,Comment\n,,Seen\n,,Mended\n2,Sill,";
    let records = with_merged(lines, &[(1, 2, 0, "1"), (1, 2, 1, "Tap")]);
    assert_eq!(keys_of(&records), ["issue:1", "issue:2"]);
    assert_eq!(texts(&records[0], Place::Comment), ["Seen", "Mended"]);
}

#[test]
fn a_header_may_take_two_rows() {
    for header in [
        "No,Subject,Dates,,Review\n,,Sent,Due,Status",
        "RFI,,Date,Due,Current\nNo.,Subject,Sent,Date,Status",
        ",,Dates,,Review\nNo,Subject,Sent,Due,Status",
    ] {
        let (records, _) = read("rfis", format!("{header}\n7,Slab,2025-03-03,2025-03-17,Open"));
        assert_eq!(
            (keys_of(&records), titles(&records)),
            (vec!["rfi:7"], vec!["Slab"]),
            "{header}"
        );
        assert_eq!(records[0].meta["dueDate"], "2025-03-17", "{header}");
        assert_eq!(records[0].status.as_deref(), Some("Open"), "{header}");
    }
}

#[test]
fn a_first_row_of_plain_words_is_no_header() {
    let (records, _) =
        read("punch", "Title,Type,Location,Status\nRoom,Question,,Closed\nSill,,Hall,");
    assert_eq!(titles(&records), ["Room", "Sill"]);
}

#[test]
fn a_number_reads_as_its_format_shows_it() {
    let mut workbook = book(&[("RFIs", "No,Title\n,A\n,B\n,C\n,D")]);
    let shown = [(1.1, "0.0"), (1.1, "0.00"), (7.0, "\"RFI-\"000"), (1204.0, "#,##0")];
    for (row, (number, format)) in (1..).zip(shown) {
        let sheet = workbook.worksheet_from_index(0).unwrap();
        sheet.write_with_format(row, 0, number, &Format::new().set_num_format(format)).unwrap();
    }
    let (records, _) = read("x", workbook.save_to_buffer().unwrap());
    assert_eq!(keys_of(&records), ["rfi:1.1", "rfi:1.10", "rfi:RFI-007", "rfi:1204"]);
}

#[test]
fn item_is_the_number_or_the_title_by_what_it_holds() {
    let (numbered, _) = read("punch", "Room,Item,Description\nHall,41,Tap\nHall,42,Sill");
    assert_eq!(keys_of(&numbered), ["issue:41", "issue:42"]);
    let (named, _) = read("punch", "Room,Item,Status\nHall,Dripping tap,Open");
    assert_eq!((titles(&named), &named[0].number), (vec!["Dripping tap"], &None));
}

#[test]
fn report_tabs_add_nothing_and_other_tabs_keep_their_rows() {
    let mut workbook = book(&[
        ("Open", "No,Title,Days late\n1,Tap,4"),
        ("Level 1", "No,Title,Room\n1,Tap,101\n2,Sill,102\n3,Door,103"),
        ("By trade", "Title,Trade\nSill,Stone\nDoor,Joinery"),
        ("Totals", "Name,Open,Closed\nStone,1,0\nJoinery,1,0"),
        ("Choices", "Status,Firms\nOpen,Alder Stone and Tile\nClosed,Birch Joinery and Sons"),
        ("Level 2", "No,Title,Room\n1,Tap,201\n2,Vent,202"),
    ]);
    let (records, report) = read("punch.xlsx", workbook.save_to_buffer().unwrap());
    assert_eq!(titles(&records), ["Tap", "Sill", "Door", "Tap", "Vent"]);
    assert_eq!(report.skipped_count, 5);
}

#[test]
fn headers_dates_and_statuses_may_be_in_other_languages() {
    for (name, log) in [
        ("x", "Nº de RFI;Título;Estado;Fecha límite\n4;Losa;Cerrada;03/02/2025"),
        ("réserves", "N°;Libellé;État;Échéance\n4;Losa;Levée;3 février 2025"),
        ("Mängelliste", "Lfd. Nr.;Mangel;Status;Frist\n4;Losa;Erledigt;03.02.2025"),
        ("pendências", "N.º;DESCRICAO;Situação;Prazo\n4;Losa;Concluída;3 de fevereiro de 2025"),
    ] {
        let record = read(name, log).0.remove(0);
        assert_eq!((record.number.as_deref(), &*record.title), (Some("4"), "Losa"), "{log}");
        assert_eq!(record.meta["dueDate"], "2025-02-03", "{log}");
        assert_eq!(record.facts().state, Some(omnisearch_core::State::Closed), "{log}");
    }
}

#[test]
fn a_table_with_no_title_column_still_names_its_rows() {
    for (log, key, title) in [
        ("Drawing No,Line No,Rev\nP-0101,2-CW,0", "drawing:P-0101", "P-0101"),
        ("RFI No,Ask\n3,How deep is the pit", "rfi:3", "How deep is the pit"),
        (
            "Form No,Template,Date,Weather\n9,Pour card,2025-03-04,Dry",
            "report:9",
            "Pour card 2025-03-04",
        ),
    ] {
        let (records, _) = read("x", log);
        assert_eq!((keys_of(&records), titles(&records)), (vec![key], vec![title]));
    }
}

#[test]
fn the_columns_tell_the_kind_where_nothing_names_it() {
    for (log, key) in [
        ("Nr.;Beschreibung;Raum;Status\n1;Fuge;Flur;offen", "issue:1"),
        ("No,Subject,Reply\n1,Slab,Yes", "rfi:1"),
        ("No,Title,Spec,Status\n1,Mix,033000,Open", "submittal:033000-1"),
        ("Doc No,Rev,Discipline\nA-101,B,Arch", "drawing:A-101"),
    ] {
        assert_eq!(keys_of(&read("export", log).0), [key]);
    }
}

#[test]
fn a_long_title_is_cut_as_text_and_not_as_markup() {
    let style = "color:red;".repeat(20);
    let (records, _) =
        read("punch", format!("No,Description\n1,<p><span style='{style}'>Slope <2%</span></p>"));
    assert_eq!(titles(&records), ["Slope <2%"]);
}

#[test]
fn a_markup_is_titled_by_its_comment() {
    let list = "Subject,Page Label,Author,Comments,Color\nCloud,A1,Bo,Seal the sleeve,#F00\nArrow,A2,Bo,,#F00";
    let (records, _) = read("drawings markups", list);
    assert_eq!(titles(&records), ["Seal the sleeve", "Arrow"]);
    assert_eq!(
        (&*records[0].meta["type"], records[0].format),
        ("Cloud", Some(omnisearch_core::Format::Issue))
    );
}
