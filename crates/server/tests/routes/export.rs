//! Exports, read back as a spreadsheet would read them.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use reqwest::Method;
use serde_json::json;

use crate::app::{Caller, ORG, PROJECT, TestApp};

const TITLES: [&str; 3] = ["=HYPERLINK(\"x\")", "Façade, côté \"nord\"", "Two\nlines"];

async fn put_titles(admin: &Caller) {
    for (number, title) in TITLES.into_iter().enumerate() {
        let meta = json!({"documentId": format!("00{number}"), "dueDate": "2031-03-04",
                          "createdAt": "2031-01-02T03:00:00Z"});
        let record = json!({"id": format!("r{number}"), "type": "document", "title": title,
                            "meta": meta});
        admin.put_record(record).await;
    }
    let hidden = json!({"id": "hidden", "type": "document", "title": "Claim",
                        "allow": ["lee@example.com"]});
    admin.put_record(hidden).await;
}

fn path(parameters: &str) -> String {
    format!("/search/export?orgId={ORG}&sort=number&{parameters}")
}

fn csv_column(file: &[u8], heading: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(file);
    let at = reader.headers().unwrap().iter().position(|own| own == heading).unwrap();
    reader.records().map(|row| row.unwrap()[at].to_owned()).collect()
}

#[tokio::test]
async fn a_csv_keeps_accents_and_disarms_formulas() {
    let (_app, _, member, admin) = TestApp::start().await;
    put_titles(&admin).await;
    let file = member.download(&path("as=csv&tz=America/Denver")).await;
    assert!(file.starts_with("\u{feff}Project,".as_bytes()));
    assert_eq!(csv_column(&file, "Title"), [&format!("'{}", TITLES[0]), TITLES[1], TITLES[2]]);
    assert_eq!(csv_column(&file, "Due"), ["2031-03-04"; 3]);
    assert_eq!(csv_column(&file, "Created"), ["2031-01-01"; 3]);
}

#[tokio::test]
async fn a_workbook_has_text_as_text_and_days_as_dates() {
    let (_app, _, member, admin) = TestApp::start().await;
    put_titles(&admin).await;
    let mut workbook = Xlsx::new(Cursor::new(member.download(&path("as=xlsx")).await)).unwrap();
    let sheet = workbook.worksheet_range("Sheet1").unwrap();
    let column = |heading: &str| {
        let at = sheet.rows().next().unwrap().iter().position(|own| own == heading).unwrap();
        Vec::from_iter(sheet.rows().skip(1).map(|row| row[at].clone()))
    };
    assert_eq!(column("Title"), TITLES);
    assert_eq!(column("Number"), ["000", "001", "002"]);
    let Data::DateTime(due) = column("Due")[0] else { panic!("{:?}", column("Due")) };
    assert_eq!(due.to_ymd_hms_milli(), (2031, 3, 4, 0, 0, 0, 0));
    assert!(workbook.worksheet_formula("Sheet1").unwrap().is_empty());
}

#[tokio::test]
async fn every_page_is_there_and_an_empty_search_has_its_headings() {
    let (_app, _, member, admin) = TestApp::start().await;
    let line = |number| {
        let record = json!({"id": format!("r{number}"), "projectId": PROJECT, "type": "document",
                            "title": "Door", "meta": {"documentId": format!("{number}")}});
        format!("{record}\n")
    };
    let lines: String = (1..=1001).map(line).collect();
    admin.send(Method::POST, &format!("/organizations/{ORG}/records"), lines).await.json();
    let file = member.download(&path("q=door&limit=5&offset=20")).await;
    assert_eq!(csv_column(&file, "Number"), Vec::from_iter((1..=1001).map(|n| n.to_string())));

    assert!(csv_column(&member.download(&path("type=contacts")).await, "Email").is_empty());
    let refusal = member.get(&path("as=pdf")).await;
    assert!(refusal.status == 400 && refusal.text.contains("as must be csv or xlsx"));
}
