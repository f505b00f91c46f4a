use crate::*;

#[test]
fn unknown_columns_stay_searchable_and_deleted_rows_do_not() {
    let log = "display_id,title,trade,published,owner,deleted_at,url\n\
        1,Leak,Roofing,t,123e4567-e89b-12d3-a456-426614174000,,https://example.com/1\n\
        2,Gone,,,,2024-01-25 10:00:00,\n";
    let (records, report) = read("issues.csv", log);
    assert_eq!(keys_of(&records), ["issue:1"]);
    assert_eq!(texts(&records[0], Place::Field), ["Roofing"]);
    assert_eq!(records[0].parts[0].label.as_deref(), Some("trade"));
    assert_eq!(records[0].url.as_deref(), Some("https://example.com/1"));
    assert!(report.skipped[0].reason.contains("deleted"));
}

#[test]
fn a_long_description_is_cut_for_the_title_and_kept_whole() {
    let description = "Repaint the wall ".repeat(20);
    let (records, _) = read("punch", format!("Ref,Description\nP1,{description}"));
    assert!(records[0].title.ends_with("Repaint…") || records[0].title.ends_with("wall…"));
    assert_eq!(texts(&records[0], Place::Description), [description.trim()]);
}

#[test]
fn a_contacts_title_is_their_job() {
    let (records, _) =
        read("x", "First Name,Last Name,Title,E-mail\nAda,Okafor,Foreman,Ada@example.com");
    assert_eq!(keys_of(&records), ["contact:ada@example.com"]);
    assert_eq!((&*records[0].title, &*records[0].meta["title"]), ("Ada Okafor", "Foreman"));
    assert_eq!(texts(&records[0], Place::Field), ["Foreman", "Ada@example.com"]);
}

#[test]
fn the_target_is_inferred_or_asked_for() {
    for (log, key) in [
        ("Sheet No.,Sheet Title\nA-101,Plan", "drawing:A-101"),
        ("Section,Title\n33000,Concrete", "spec:03 30 00"),
        ("Change Order Log\nNo,Title,RFI No\n4,Canopy,7", "changeOrder:4"),
    ] {
        assert_eq!(keys_of(&read("x", log).0), [key]);
    }
    let lookup = "root_cause_id,bim360_account_id,title\n1,2,Weather";
    assert!(refusal("issues_root_causes.csv", lookup).contains("--as"));
    assert!(refusal("x", "No,Title\n1,Slab").contains("--as"));
}

#[test]
fn columns_can_be_mapped_either_way_round() {
    let mapped = |map: &[&str]| {
        let map = map.iter().map(|text| text.parse().unwrap()).collect();
        try_read("rfis", "Stub,Gist\n3,Losa", &TableOptions { map, ..TableOptions::default() })
    };
    let (records, _) = mapped(&["stub=number", "title=Gist"]).unwrap();
    assert_eq!((&*records[0].source_id, &*records[0].title), ("rfi:3", "Losa"));
    assert!(mapped(&["Tema=title"]).unwrap_err().to_string().contains("Stub, Gist"));
    assert!(mapped(&[]).unwrap_err().to_string().contains("--map"));
}

#[test]
fn rows_above_a_later_and_wider_header_are_kept() {
    let log = "No,Subject,Status\n1,Slab,Open\nNo,Subject,Status,Answer\n2,Door,Closed,Oak\n";
    let (records, _) = read("rfis.csv", log);
    assert_eq!(keys_of(&records), ["rfi:1", "rfi:2"]);
    assert_eq!(texts(&records[1], Place::Answer), ["Oak"]);
}

#[test]
fn an_amount_keeps_what_may_be_its_thousands() {
    let (records, _) = read("rfis.csv", "No;Subject;Cost\n1;Slab;12.000\n2;Wall;250.50\n");
    assert_eq!([0, 1].map(|at| texts(&records[at], Place::Field).concat()), ["12.000", "250.5"]);
}

#[test]
fn an_estimated_amount_is_no_date() {
    let (records, _) = read("rfis.csv", "No,Subject,Estimated Cost\n1,Slab,45000\n");
    assert_eq!(texts(&records[0], Place::Field), ["45000"]);
}
