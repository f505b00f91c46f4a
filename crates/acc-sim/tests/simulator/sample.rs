use std::collections::HashSet;

use acc_sim::{Config, Scenario, Simulator};

fn sample() -> Simulator {
    Simulator::new(Scenario::sample(), Config::default())
}

#[test]
fn each_person_sees_a_different_share() {
    let sample = sample();
    let counts = ["DANA", "PRIYA", "MARCUS", "TOM", "JORDAN"].map(|it| sample.visible(it).len());
    assert_eq!(counts, [241, 220, 153, 39, 0]);
}

#[test]
fn it_is_the_same_every_time_and_no_title_repeats() {
    let entries = sample().visible("DANA");
    assert_eq!(entries, sample().visible("DANA"));
    let titles: HashSet<_> = entries.iter().map(|entry| entry["item"]["title"].as_str()).collect();
    assert_eq!(titles.len(), entries.len());
}

#[test]
fn people_write_only_on_items_they_can_see() {
    let sample = sample();
    for entry in sample.visible("DANA") {
        let item = &entry["item"];
        let notes = ["_comments", "_responses"].map(|key| item[key].as_array().unwrap());
        for note in notes.into_iter().flatten() {
            let visible = sample.visible(note["createdBy"].as_str().unwrap());
            assert!(visible.iter().any(|it| it["item"]["id"] == item["id"]), "{note}");
        }
    }
}
