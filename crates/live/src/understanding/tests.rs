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
fn a_filter_has_many_wordings() {
    check(&[
        ("past-due punch list", "overdue=true format=issue"),
        ("can you show me everything that's overdue", "overdue=true"),
        ("pending submittals", "state=open format=submittal"),
        ("RFIs with no response", "format=rfi state=open"),
        ("RFIs waiting for an answer", "format=rfi state=open"),
        ("issues with status open", "format=issue state=open"),
        ("open RFIs and submittals", "state=open"),
        ("new RFIs", "sort=updated format=rfi"),
        ("open RFIs sorted by due date", "state=open format=rfi sort=due"),
        ("submittals with a priority of low", "format=submittal priority=low"),
        ("submittals under spec 03 30 00", "format=submittal section=03 30 00"),
        ("what's in my court", "assignee=me"),
        ("RFIs for me", "format=rfi assignee=me"),
        ("Priya’s overdue RFIs", "assignee=priya overdue=true format=rfi"),
        ("RFIs waiting on the architect", "format=rfi assignee=architect"),
        ("open RFIs from Alder", "state=open format=rfi | Alder"),
    ]);
}

#[test]
fn a_negation_turns_a_state_round_and_makes_other_filters_text() {
    check(&[
        ("RFIs that haven't been answered", "format=rfi state=open"),
        ("issues not yet closed", "format=issue state=open"),
        ("submittals that aren't open", "format=submittal state=closed"),
        ("open RFIs not assigned to me", "state=open format=rfi | not assigned"),
        ("RFIs not overdue", ""),
    ]);
}

#[test]
fn days_are_named_and_counted_as_people_do() {
    check(&[
        ("due Friday", "dueFrom=2026-03-06 dueTo=2026-03-06"),
        ("due by next Monday", "dueTo=2026-03-09"),
        ("updated since Monday", "updatedFrom=2026-03-02"),
        ("changed last Wednesday", "updatedFrom=2026-02-25 updatedTo=2026-02-25"),
        ("due soon", "dueFrom=2026-03-04 dueTo=2026-03-11"),
        ("due within two weeks", "dueFrom=2026-03-04 dueTo=2026-03-18"),
        ("due by the end of the month", "dueTo=2026-03-31"),
        ("created 3 days ago", "createdFrom=2026-03-01 createdTo=2026-03-01"),
        ("updated in the past week", "updatedFrom=2026-02-25 updatedTo=2026-03-04"),
        ("today's issues", "createdFrom=2026-03-04 createdTo=2026-03-04 format=issue"),
        ("last week's RFIs", "createdFrom=2026-02-23 createdTo=2026-03-01 format=rfi"),
        ("open RFIs older than 30 days", "state=open format=rfi createdTo=2026-02-01"),
        ("RFIs more than a week overdue", "format=rfi overdue=true dueTo=2026-02-24"),
        ("overdue by over 10 days", "overdue=true dueTo=2026-02-21"),
        ("RFIs sent last quarter", "format=rfi createdFrom=2025-10-01 createdTo=2025-12-31"),
        ("RFIs from Q3 2020", "format=rfi createdFrom=2020-07-01 createdTo=2020-09-30"),
        ("issues since 2/3/2023", "format=issue createdFrom=2023-02-03"),
        ("issues since 25/3/2023", "format=issue createdFrom=2023-03-25"),
        (
            "RFIs between November and May 2020",
            "format=rfi createdFrom=2019-11-01 createdTo=2020-05-31",
        ),
        (
            "RFIs answered yesterday",
            "format=rfi state=closed updatedFrom=2026-03-03 updatedTo=2026-03-03",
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
        "men's room issues",
        "owner's manual",
        "new slab issues",
        "final punch list",
        "door not closed",
        "drawings issued in March 2023",
        "concrete older than 28 days",
        "cure for more than 7 days",
        "pour on Friday",
        "top-priority RFIs",
        "issues at grid Q3",
        "issues with 1/2/3 switching",
        "samples sent to the lab",
        "open web joists",
        "high bay lighting",
        "section 3 detail",
        "late afternoon pour",
        "complete",
        "RFIs about stairs on Harbour",
        "",
        "due in the next 32767 years",
    ];
    check(&text.map(|query| (query, "")));
}
