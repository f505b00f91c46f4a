//! What filters ask about a row.

use omnisearch_core::{Facts, Moment, State};

use crate::*;

fn facts(name: &str, log: &str) -> Vec<Facts> {
    read(name, log).0.iter().map(Record::facts).collect()
}

fn assignees(facts: &[Facts]) -> Vec<String> {
    let values = |facts: &Facts| {
        Vec::from_iter(facts.assignees.iter().map(|assignee| assignee.value.as_str())).join(" + ")
    };
    facts.iter().map(values).collect()
}

#[test]
fn whoever_has_the_ball_comes_before_an_addressee() {
    let log = "No,Subject,To,To Organisation,Ball In Court,Ball in Court Company,Contractor\n\
        1,Slab,Kim Lee,Alder,Bo Wu,\"Birch, Inc.\",Cedar\n\
        2,Door,\"Lee, Kim\",Alder,Unassigned,,Cedar\n\
        3,Roof,,,\"Kim Lee (Alder, Inc.), Bo Wu (Birch)\",,Cedar\n\
        4,Wall,,,,,Cedar\n";
    let expected = [
        "name:bo wu + name:birch inc",
        "name:kim lee + name:alder",
        "name:kim lee + name:bo wu",
        "",
    ];
    assert_eq!(assignees(&facts("rfis.csv", log)), expected);
    assert_eq!(assignees(&facts("punch list.csv", log))[3], "name:cedar");
}

#[test]
fn other_products_names_for_a_column_are_known() {
    let log = "No,Subject,Urgency,CSI Division,Review Status,Date Logged,Respond By,Action By\n\
        1,Slab,1 - High,9,Closed Out,25/01/2024,01/02/2024,kim@example.com\n";
    let row = facts("rfis.csv", log).remove(0);
    assert_eq!((row.state, row.priority.as_deref()), (Some(State::Closed), Some("High")));
    assert_eq!([row.created, row.due], ["2024-01-25", "2024-02-01"].map(Moment::parse));
    assert_eq!(row.sections, ["09"]);
    assert_eq!(assignees(&[row]), ["email:kim@example.com"]);
}

#[test]
fn a_creation_date_beats_the_day_of_sending_and_keeps_its_zone() {
    let log = "No,Subject,Sent,Created\n1,A,2024-01-09,2024-01-02 23:30\n2,B,2024-01-09,\n\
        3,C,,2024-01-02T23:30:00-07:00\n";
    let created = Vec::from_iter(facts("rfis.csv", log).iter().map(|row| row.created));
    assert_eq!(created, ["2024-01-02", "2024-01-09", "2024-01-03T06:30:00Z"].map(Moment::parse));
}

#[test]
fn a_closing_date_decides_only_without_a_status() {
    let states = |log| Vec::from_iter(facts("rfis.csv", log).iter().map(|row| row.state));
    let (open, closed) = (Some(State::Open), Some(State::Closed));
    let log = "No,Subject,Status,Date Closed\n1,A,,2024-01-09\n2,B,,\n3,C,Reopened,2024-01-09\n";
    assert_eq!(states(log), [closed, open, open]);
    assert_eq!(states("No,Subject,Done?\n1,A,Yes\n2,B,No\n"), [closed, open]);
    assert_eq!(states("No,Subject\n1,A\n"), [None]);
}

#[test]
fn a_submittals_number_may_give_its_section() {
    let log = "No,Title\n09 68 13-001,A\n033000.2,B\n15400-3,C\n100001,D\n2024-01-15,E\n";
    let rows = facts("submittals.csv", log);
    let sections = Vec::from_iter(rows.iter().map(|row| row.sections.concat()));
    assert_eq!(sections, ["096813", "033000", "15400", "", ""]);
}

#[test]
fn any_column_can_be_mapped_to_a_fact() {
    let map = ["Quién=assignee", "Prioridad=priority", "Alta=created"];
    let map = map.iter().map(|text| text.parse().unwrap()).collect();
    let log = "No,Subject,To,Quién,Prioridad,Alta\n1,Losa,Bo Wu,Ana Ruiz,Alta,2024-01-25\n";
    let options = TableOptions { map, ..TableOptions::default() };
    let row = try_read("rfis.csv", log, &options).unwrap().0[0].facts();
    assert_eq!((row.priority.as_deref(), row.created), (Some("Alta"), Moment::parse("2024-01-25")));
    assert_eq!(assignees(&[row]), ["name:ana ruiz"]);
}
