use omnisearch_core::{OrgId, ProjectId, ProjectKey, Viewer, VisibleProject};

/// Each query's filters as `name=value`, then what is left for the text search. Today is a Wednesday.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let project = |id, name: &str| VisibleProject {
        id: ProjectId::new(id),
        name: name.into(),
        reads_narrow_parts: false,
    };
    let viewer = Viewer {
        org: OrgId::new("o"),
        projects: [
            (ProjectKey(1), project("tower", "2041 Harbour Tower")),
            (ProjectKey(2), project("mill", "Mill Steel Works")),
        ]
        .into(),
        grants: Default::default(),
        identities: Vec::new(),
        is_admin: false,
    };
    let read = |query: &str| {
        let found = super::understand(query, jiff::civil::date(2026, 3, 4), &viewer, &[]);
        let filters =
            found.filters.iter().map(|filter| format!("{}={}", filter.parameter, filter.value));
        Vec::from_iter(filters.chain(found.rest.map(|rest| format!("| {rest}")))).join(" ")
    };
    let wrong: Vec<_> = cases
        .iter()
        .map(|(query, expected)| (query, expected, read(query)))
        .filter(|(_, expected, got)| *expected != got)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn words_beside_a_list_are_filters() {
    check(&[
        ("my open issues", "assignee=me state=open format=issue"),
        ("Overdue submittals", "overdue=true format=submittal"),
        ("unanswered RFIs", "state=open format=rfi"),
        ("latest RFIs", "sort=updated format=rfi"),
        ("RFIs", "format=rfi"),
        ("open RFI", "state=open format=rfi"),
        ("my open items", "assignee=me state=open"),
        ("open electrical issues", "state=open format=issue | electrical"),
        ("Which RFIs are still open?", "format=rfi state=open"),
        ("how many submittals are late", "format=submittal overdue=true"),
        (
            "show me closed RFIs about the 6\" curb at grid A",
            "state=closed format=rfi | 6\" curb at grid",
        ),
        ("open issues about open trenches", "state=open format=issue | open trenches"),
        ("high-priority RFIs", "priority=high format=rfi"),
        ("division 9 submittals", "section=9 format=submittal"),
        ("submittals for section 09 68 13", "format=submittal section=09 68 13"),
        ("open RFIs on the Harbour project", "state=open format=rfi projectId=tower"),
        ("open RFIs for steel", "state=open format=rfi | steel"),
        ("open issues \"my door\"", "state=open format=issue | \"my door\""),
    ]);
}

#[test]
fn people_are_named_after_assigned_to() {
    check(&[
        ("assigned to Priya", "assignee=Priya"),
        ("what is waiting on me", "assignee=me"),
        (
            "issues assigned to Lee and Sons due tomorrow",
            "format=issue assignee=Lee and Sons dueFrom=2026-03-05 dueTo=2026-03-05",
        ),
        ("RFIs assigned to the architect about stairs", "format=rfi assignee=architect | stairs"),
    ]);
}

#[test]
fn dates_are_read_as_of_today() {
    check(&[
        ("due this week", "dueFrom=2026-03-02 dueTo=2026-03-08"),
        ("due next month", "dueFrom=2026-04-01 dueTo=2026-04-30"),
        ("due in the next 10 days", "dueFrom=2026-03-04 dueTo=2026-03-14"),
        ("due by May 3rd", "dueTo=2026-05-03"),
        ("updated yesterday", "updatedFrom=2026-03-03 updatedTo=2026-03-03"),
        ("handrail changed last week", "updatedFrom=2026-02-23 updatedTo=2026-03-01 | handrail"),
        ("RFIs from February 2023", "format=rfi createdFrom=2023-02-01 createdTo=2023-02-28"),
        ("RFIs from November", "format=rfi createdFrom=2025-11-01 createdTo=2025-11-30"),
        ("issues in 2024", "format=issue createdFrom=2024-01-01 createdTo=2024-12-31"),
        ("RFIs created before 3 Jan 2021", "format=rfi createdTo=2021-01-02"),
        ("RFIs since 2025-12-31", "format=rfi createdFrom=2025-12-31"),
        (
            "RFIs between June 2020 and Sept 2020",
            "format=rfi createdFrom=2020-06-01 createdTo=2020-09-30",
        ),
    ]);
}

#[test]
fn when_in_doubt_it_is_text() {
    let text = [
        "open junction box",
        "open",
        "my door",
        "closed cell foam",
        "drainage issues",
        "RFIs about stairs",
        "open RFI 12",
        "RFI",
        "overdue invoice from the roofer",
        "division 9",
        "low voltage issues",
        "damage due to frost",
        "report from March 2023",
        "issues with open risers",
        "door left open causes issues",
        "\"open RFIs\"",
        "issues that may leak",
        "waiting on steel",
        "due February 30",
        "latest revision",
        "RFIs about stairs on Harbour",
        "",
        "due in the next 32767 years",
    ];
    check(&text.map(|query| (query, "")));
}
