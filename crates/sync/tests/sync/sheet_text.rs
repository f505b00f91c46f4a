//! The text of sheets, which needs an export and so a further scope.

use omnisearch_core::Place;
use omnisearch_store::ListingState;
use omnisearch_sync::{Engine, Settings};
use serde_json::json;

use crate::fixtures::*;
use crate::rig::{Rig, Setup, reading_files};

#[tokio::test]
async fn each_sheet_is_exported_once_by_someone_who_consented_and_without_their_markups() {
    let sheet = |number, more| item("sheet", number, more);
    let sheets = [
        sheet(1, json!({"_pages": ["parapet flashing"], "_privateMarkups": {"CY": "my doubts"}})),
        sheet(2, json!({"_exportFails": true})),
    ];
    let setup = Setup { settings: Settings::default(), files: reading_files(), ..Setup::default() };
    let mut rig = Rig::synced(json!({"sheets": sheets}), &["BO"], setup).await;
    assert_eq!(rig.texts("BO", "sheet-1", Place::Page).await, [""; 0]);

    rig.files.sheet_text = true;
    let client = rig.engine.client().clone().with_export_scope();
    rig.engine = Engine::new(rig.store.clone(), client, rig.settings.clone(), rig.clock.clone());
    rig.restart();
    rig.live(2 * HOUR, 20 * MINUTE, &["BO"]).await;
    assert_eq!(
        rig.module("BO", "sheets").await.state,
        ListingState::Ok,
        "Bo keeps everything else"
    );
    let refused = rig.routes().iter().filter(|route| *route == "sheets.export").count();
    assert!((1..=2).contains(&refused), "Bo is not asked again, but was {refused} times");

    rig.sign_in("CY").await;
    rig.until_idle("CY").await;
    rig.sync("CY").await;
    for user in ["BO", "CY"] {
        assert_eq!(rig.texts(user, "sheet-1", Place::Page).await, ["parapet flashing"]);
    }
    assert_eq!(rig.routes().iter().filter(|route| *route == "oss.download").count(), 1);
}
