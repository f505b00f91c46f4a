use crate::*;

#[test]
fn every_way_of_saving_gives_the_same_records() {
    let (expected, report) = read("export", LOG);
    assert_eq!(keys_of(&expected), ["rfi:1", "rfi:2"]);
    assert_eq!(texts(&expected[0], Place::Question), ["Is 6\" enough,\nor not?"]);
    assert!(report.warnings.is_empty());

    let with =
        |delimiter| LOG.replace(',', delimiter).replace(&format!("enough{delimiter}"), "enough,");
    let header = LOG.lines().next().unwrap();
    let variants: [Vec<u8>; _] = [
        format!("\u{feff}{LOG}").into(),
        format!("\u{feff}{LOG}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        LOG.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        LOG.replace('\n', "\r").into(),
        LOG.replace('\n', "\r\n").into(),
        with(";").into(),
        with("\t").into(),
        with("|").into(),
        format!("sep=^\n{}", with("^")).into(),
        format!("Harbour School\nStatus:,All\n\n{LOG},,,\n{header}\nTotal,2\n").into(),
        LOG.replace("\n1,", "\n1.0,")
            .replace("\n2,", "\n=\"2\",")
            .replace("033000", "33000")
            .into(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(read("export", bytes).0, expected, "variant {index}");
    }
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_overruled() {
    let bytes = encoding_rs::WINDOWS_1252.encode(LOG).0;
    let (records, report) = read("export", &bytes);
    assert_eq!(records[0].title, "Café façade");
    assert!(
        report.warnings[0].contains("windows-1252") && report.warnings[0].contains("--encoding")
    );
    let options = TableOptions { encoding: Some("cp1251".into()), ..TableOptions::default() };
    assert_eq!(try_read("export", &bytes, &options).unwrap().0[0].title, "Cafй faзade");
}

#[test]
fn an_unclosed_quote_costs_one_row() {
    for last in ["3,Roof", "3,\"Roof, north\""] {
        let (records, report) = read("rfis", format!("No,Title\n1,\"Slab\n2,Wall\n{last}\n"));
        assert_eq!(keys_of(&records), ["rfi:2", "rfi:3"]);
        assert_eq!((report.rejected_count, report.rejected[0].line), (1, 2));
    }
}

#[test]
fn notes_are_capped_but_counted() {
    let (_, report) = read("rfis", format!("No,Title\n{}", "a\",\"b\n".repeat(20_000)));
    assert_eq!((report.rejected.len(), report.rejected_count), (100, 20_000));
}

#[test]
fn ragged_rows_lose_nothing() {
    let (records, report) = read("rfis", "No,Title,Status\n1,Slab\n2,Wall,Open,spare\n");
    assert_eq!(texts(&records[1], Place::Field), ["spare"]);
    assert!(report.warnings[0].contains("line 3"));
}

#[test]
fn json_lines_are_rows() {
    let lines = "{\"number\":1,\"title\":\"Slab\"}\n{oops\n{\"title\":\"Wall\",\"number\":2,\"tags\":[\"a\",\"b\"]}";
    let (records, report) = read("rfis.csv", lines);
    assert_eq!(keys_of(&records), ["rfi:1", "rfi:2"]);
    assert_eq!(texts(&records[1], Place::Field), ["a, b"]);
    assert_eq!(report.rejected[0].line, 2);
    assert_eq!(read("rfis", format!("// exported\n{lines},")).0, records);
}

#[test]
fn refusals_name_their_cause() {
    assert!(refusal("rfis", "").contains("empty"));
    assert!(refusal("rfis", [0; 100]).contains("binary"));
    assert!(refusal("rfis", format!("No,Title\n1,{}", "x".repeat(9 << 20))).contains("8 MiB"));
}
