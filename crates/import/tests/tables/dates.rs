use crate::*;

fn updated(record: &Record) -> String {
    record.updated_at.unwrap().to_string()
}

#[test]
fn spellings_of_one_day_agree() {
    for day in [
        "2024-01-25",
        "2024/1/25",
        "1/25/24",
        "25.01.2024",
        "25-Jan-24",
        "20240125",
        "45316",
        "Thursday, January 25th, 2024",
        "1/25/2024 12:00 AM",
        "2024-01-25T02:00:00.5+02:00",
    ] {
        let (records, _) = read("rfis", format!("No,Title,Created\n1,Slab,\"{day}\""));
        assert_eq!(updated(&records[0]), "2024-01-25T00:00:00Z", "{day}");
    }
}

#[test]
fn a_later_value_settles_the_order_and_a_due_date_is_no_update() {
    let (records, report) =
        read("rfis", "No,Title,Sent,Due\n1,A,01/02/2024,05/06/2024\n2,B,,30/06/2024");
    assert_eq!(updated(&records[0]), "2024-02-01T00:00:00Z");
    assert_eq!(records[0].meta["dueDate"], "2024-06-05");
    assert!(report.warnings.is_empty());
}

#[test]
fn an_open_order_is_reported_until_it_is_chosen() {
    let log = "No,Title,Sent\n1,A,01/02/2024";
    let warning = &read("rfis", log).1.warnings[0];
    assert!(warning.contains("01/02/2024") && warning.contains("--date-order"));
    let options = TableOptions { date_order: "dmy".parse().ok(), ..TableOptions::default() };
    let (records, report) = try_read("rfis", log, &options).unwrap();
    assert_eq!(updated(&records[0]), "2024-02-01T00:00:00Z");
    assert!(report.warnings.is_empty());
}
