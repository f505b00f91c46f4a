//! The demo's native records, so that every type of result has hits, and searches to try on them.
//! All of it is invented.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use omnisearch_core::{OrgId, ProjectId};
use omnisearch_import::{Importer, Options, Summary, Target};
use omnisearch_pdf::compose;
use omnisearch_store::{Org, Origin, Store};

pub(super) const ADMIN: &str = "dana@harlanreyes.example";
const PROJECT: &str = "Stetson";

const SEARCHES: [(&str, &str); 9] = [
    ("elevator pit", "documents, drawings, specs and reports at once"),
    ("rfi 12", "a number, however it is typed"),
    ("03 30 00", "a spec section"),
    ("sprinkelr", "a typo"),
    ("gyp bd", "trade shorthand"),
    ("borosilicate", "a word on page 3 of an attached PDF"),
    ("vermiculite", "a section of a spec book in ACC Files, which Tom may only view"),
    ("stopple", "the sketch that an RFI refers to"),
    ("silane", "a survey in a BIM 360 project"),
];

#[rustfmt::skip]
const SPEC_PAGES: [[&str; 4]; 4] = [
    ["SECTION 03 30 00 - CAST-IN-PLACE CONCRETE", "PART 1 - GENERAL", "Submit a mix design for each class of concrete 15 days before placing it.", "Podium slab: 6,000 psi at 28 days. Stress tendons at 3,000 psi."],
    ["PART 3 - EXECUTION", "Set waterstop in every cold joint below grade, including the elevator pit.", "Scan for tendons before coring any slab.", "END OF SECTION 03 30 00"],
    ["SECTION 07 14 13 - HOT FLUID-APPLIED WATERPROOFING", "PART 1 - GENERAL", "Map leaks electronically before protection board is laid.", "Lap the membrane 6\" at drains. Store no rebar on it."],
    ["SECTION 14 21 23 - ELECTRIC TRACTION ELEVATORS", "PART 1 - GENERAL", "Provide two 3,500 lb passenger elevators with battery lowering.", "Machine room wiring and the shunt trip are by Division 26."],
];

const SHEETS: [[&str; 3]; 3] = [
    ["A-101", "LEVEL 1 FLOOR PLAN", "ELEVATOR LOBBY. RETAIL A AND B. SEE 3/A-716 FOR THE PIT."],
    [
        "A-716",
        "ELEVATOR PIT DETAILS",
        "BLINDSIDE WATERPROOFING. 24\" SUMP. PIT LADDER BY 05 50 00.",
    ],
    ["S-201", "PODIUM FRAMING PLAN", "12\" POST-TENSIONED CONCRETE SLAB. #5 REBAR AT 12\" O.C."],
];

pub(super) fn suggestions() -> String {
    let lines = SEARCHES.map(|(query, shows)| format!("  {query:14}  {shows}\n"));
    format!("Sign in as Dana Whitfield, who sees everything, and try:\n{}", lines.concat())
}

pub(super) async fn add_native_records(
    store: &Store,
    scenario: &acc_sim::Scenario,
    folder: &Path,
) -> Result<()> {
    let [hub, hub_name, id, name] = scenario
        .projects()
        .find(|[.., name]| name.contains(PROJECT))
        .context("the sample has lost its project")?;
    let org = Org { id: OrgId::new(hub), name: hub_name.to_owned(), region: None };
    let mut tx = store.write().await?;
    tx.put_org(&org).await?;
    let key = tx.put_project(&org, &ProjectId::new(id), name, Origin::Acc, false).await?;
    tx.commit().await?;

    let spec = SPEC_PAGES.map(|lines| {
        Vec::from_iter(
            (0_u8..)
                .zip(lines)
                .map(|(row, line)| (72.0, 700.0 - 24.0 * f32::from(row), 11.0, line)),
        )
    });
    let sheets = SHEETS.map(|[number, title, note]| {
        vec![
            (200.0, 1300.0, 14.0, note),
            (2180.0, 170.0, 18.0, title),
            (2180.0, 70.0, 48.0, number),
        ]
    });
    let pdf =
        |pages: &[Vec<_>], size| compose(&Vec::from_iter(pages.iter().map(Vec::as_slice)), size);
    let files = [
        ("Stetson project manual.pdf", Target::Spec, pdf(&spec, (612.0, 792.0))),
        ("Stetson permit set.pdf", Target::Drawing, pdf(&sheets, (2592.0, 1728.0))),
        ("contacts.csv", Target::Contact, include_bytes!("../../../sample/contacts.csv").to_vec()),
        (
            "daily-reports.csv",
            Target::Report,
            with_dates(include_str!("../../../sample/daily-reports.csv")).into_bytes(),
        ),
    ];
    let (importer, project, mut summary) = (
        Importer::new(store.clone(), crate::pdf_reader()?),
        store.project(key).await?,
        Summary::default(),
    );
    for (name, target, bytes) in files {
        let mut options = Options::default();
        options.table.target = Some(target);
        std::fs::write(folder.join(name), bytes)?;
        importer.import(Some(&project), &folder.join(name), name, &options, &mut summary).await?;
    }
    ensure!(summary.failed == 0, "the sample files were not imported: {:?}", summary.files);
    Ok(())
}

/// Turns each cell such as `4 days ago` into that day's date.
fn with_dates(table: &str) -> String {
    let dated = |cell: &str| {
        let days: i64 = cell.strip_suffix(" days ago")?.parse().ok()?;
        let then = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(24 * days);
        Some(then.strftime("%F").to_string())
    };
    let cells = table.split(',').map(|cell| dated(cell).unwrap_or_else(|| cell.to_owned()));
    Vec::from_iter(cells).join(",")
}
