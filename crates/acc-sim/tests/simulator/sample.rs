use std::collections::HashSet;

use acc_sim::{Config, Scenario, Simulator};
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

fn sample() -> Simulator {
    Simulator::new(Scenario::sample(), Config::default())
}

const COST: &str = "pco rfq rco oco sco";

fn entries(sample: &Simulator, user: &str, modules: &str) -> Vec<Value> {
    let mut entries = sample.visible(user);
    entries.retain(|entry| modules.split(' ').any(|module| entry["module"] == module));
    entries
}

#[test]
fn each_person_sees_a_different_share() {
    let sample = sample();
    for (modules, expected) in [
        ("issues rfis submittals", [248, 220, 153, 43, 0]),
        ("sheets", [36, 36, 24, 12, 0]),
        ("forms", [18, 14, 12, 5, 0]),
        (COST, [14, 11, 10, 0, 0]),
        ("members", [12, 0, 0, 0, 0]),
    ] {
        let people = ["DANA", "PRIYA", "MARCUS", "TOM", "JORDAN"];
        assert_eq!(people.map(|it| entries(&sample, it, modules).len()), expected, "{modules}");
    }
}

#[test]
fn it_is_the_same_every_time_and_no_title_repeats() {
    let mut entries = sample().visible("DANA");
    assert_eq!(entries, sample().visible("DANA"));
    entries.retain(|entry| entry["module"] != "members");
    let items = entries.iter().map(|entry| &entry["item"]);
    let titles: HashSet<_> = items.map(|it| it["title"].as_str().or(it["name"].as_str())).collect();
    assert_eq!(titles.len(), entries.len());
}

#[test]
fn one_word_is_only_on_page_three_of_a_submission() {
    let sample = sample();
    let everything = json!(sample.visible("DANA")).to_string().to_lowercase();
    assert_eq!(everything.matches("borosilicate").count(), 1);
    let submittals = entries(&sample, "TOM", "submittals");
    let mut files = submittals.iter().map(|entry| &entry["item"]["_attachments"][0]);
    let file = files.find(|file| file["_pages"][2].to_string().contains("borosilicate"));
    assert_eq!(file.unwrap()["categoryId"], "1");
}

#[test]
fn the_hospital_mentions_doors_in_every_kind_of_record() {
    let (sample, scenario) = (sample(), Scenario::sample());
    let [_, _, hospital, _] = scenario.projects().next().unwrap();
    for (modules, field) in [
        ("sheets", "/title"),
        ("forms", "/name"),
        (COST, "/scopeOfWork"),
        ("submittals", "/_attachments/0/_pages"),
    ] {
        let entries = entries(&sample, "DANA", modules);
        let here = entries.iter().filter(|entry| entry["project"] == hospital);
        let mut texts = here.filter_map(|entry| entry["item"].pointer(field));
        assert!(texts.any(|text| text.to_string().to_lowercase().contains("door")), "{modules}");
    }
}

#[test]
fn people_write_only_on_items_they_can_see() {
    let sample = sample();
    for entry in entries(&sample, "DANA", "issues rfis") {
        let item = &entry["item"];
        let notes = ["_comments", "_responses"].map(|key| item[key].as_array().unwrap());
        for note in notes.into_iter().flatten() {
            let visible = sample.visible(note["createdBy"].as_str().unwrap());
            assert!(visible.iter().any(|it| it["item"]["id"] == item["id"]), "{note}");
        }
    }
}

#[test]
fn on_any_day_everyone_has_work_that_is_late_due_and_just_changed() {
    let monday: Timestamp = "2031-03-03T00:30:00Z".parse().unwrap();
    let after = |start: Timestamp, days: i64| start + SignedDuration::from_hours(24 * days);
    for now in (0..7).map(|days| after(monday, days)) {
        let sample = Simulator::new(Scenario::sample_as_of(now), Config::default());
        let day = |days| after(now, days).strftime("%F").to_string();
        let day_of = |item: &Value, key: &str| item[key].as_str().unwrap()[..10].to_owned();
        for (person, firm) in
            [("DANA", "410201"), ("MARCUS", "410201"), ("PRIYA", "410202"), ("TOM", "410203")]
        {
            let entries = entries(&sample, person, "issues rfis");
            let items = || entries.iter().map(|entry| &entry["item"]);
            assert!(items().all(|item| day_of(item, "updatedAt") < day(0)));
            assert!(items().all(|item| day_of(item, "createdAt") < day_of(item, "dueDate")));
            let is_own = |item: &&Value| {
                !["closed", "completed", "answered"].contains(&item["status"].as_str().unwrap())
                    && [person, firm].iter().any(|id| item["assignedTo"].to_string().contains(id))
            };
            let own = |key| Vec::from_iter(items().filter(is_own).map(|item| day_of(item, key)));
            let due = own("dueDate");
            assert!(due.iter().any(|due| *due < day(-1)), "{person}");
            assert!(due.contains(&day(0)) && due.contains(&day(1)), "{person}: {due:?}");
            assert!(own("updatedAt").iter().any(|updated| *updated >= day(-3)), "{person}");
        }
    }
}

#[test]
fn each_person_has_their_own_share_of_the_files() {
    let sample = sample();
    let share = |person| {
        let files = sample.visible_files(person);
        (files.len(), files.iter().filter(|file| file["canDownload"] == true).count())
    };
    let shares = ["DANA", "PRIYA", "MARCUS", "TOM", "JORDAN"].map(share);
    assert_eq!(shares, [(11, 11), (6, 3), (7, 7), (5, 3), (0, 0)]);
    assert!(!json!(sample.visible_files("TOM")).to_string().contains("Kestrel"));
}

#[test]
fn each_documented_word_is_in_one_place() {
    let sample = sample();
    let everything = json!([sample.visible("DANA"), sample.visible_files("DANA")]).to_string();
    let words = "vermiculite terrazzo stopple turnbuckle subrogation silane astragal \
        Magnehelic desiccant";
    for word in words.split(' ') {
        assert_eq!(everything.matches(word).count(), 1, "{word}");
    }
}
