use crate::*;

#[test]
fn submittal_numbers_restart_in_each_section() {
    let log = "#,Spec Section,Title\n9,33000,Mix\n009,05 50 00 - Metals,Rail\n1,79513.1,Joint\nS-4,033000,Rebar";
    let expected =
        ["submittal:033000-9", "submittal:055000-9", "submittal:079513.10-1", "submittal:S-4"];
    assert_eq!(keys_of(&read("submittals", log).0), expected);
}

#[test]
fn five_digit_sections_of_the_old_edition_stay() {
    let (records, _) = read("submittals", "#,Section,Title\n1,03300,Mix\n1,15400,Pipe");
    assert_eq!(records[1].number.as_deref(), Some("15400-1"));
}

#[test]
fn repeated_keys_keep_every_row_in_any_order() {
    let mut rows = ["7,0,Slab", "7,1,Slab", "7,1,Wall", "7,1,Wall", "7,1,Wall", ",,Roof"];
    let keyed = |rows: &[&str]| {
        let (records, report) = read("rfis", format!("No,Rev,Title\n{}", rows.join("\n")));
        assert!(report.warnings[0].contains("rfi:7"));
        records
            .into_iter()
            .map(|r| (r.source_id, r.title))
            .collect::<std::collections::BTreeMap<_, _>>()
    };
    let forwards = keyed(&rows);
    rows.reverse();
    assert_eq!(forwards, keyed(&rows));
    assert_eq!(forwards.len(), rows.len());
    assert_eq!(forwards["rfi:7"], "Slab");
}

#[test]
fn a_row_without_a_number_keeps_its_key_as_it_is_worked_on() {
    let (before, _) = read("punch 1", "Description,Room,Status\nChipped tile,101,Open");
    let (after, _) =
        read("snags", "Description,Room,Status\nChipped tile,102,Open\nChipped tile,101,Done");
    assert_eq!(before[0].source_id, after[1].source_id);
    assert_ne!(after[0].source_id, after[1].source_id);
}
