use omnisearch_aps::sheets::{self, Sheet};
use omnisearch_aps::wire::Text;
use omnisearch_core::Kind;

use super::{Description, Details, List, Stage};
use crate::mapping::draft::Draft;

pub(super) struct Sheets;

impl Description for Sheets {
    type Item = Sheet;

    const NAME: &str = "sheets";
    const KIND: Kind = Kind::Drawing;
    const PAGE_SIZE: u64 = sheets::PAGE_SIZE;
    const LINK: Option<&str> = Some("https://{host}/build/sheets/projects/{project}");
    const LIST: List = sheets::list;
    const IS_EXPORTED: bool = true;

    fn stage(sheet: &Sheet) -> Stage {
        if sheet.deleted.is_set() { Stage::Deleted } else { Stage::Open }
    }

    fn map(sheet: &Sheet, _: &Details, draft: &mut Draft) {
        draft.record.updated_at = sheet.updated_at.0;
        draft.head(sheet.number.get(), sheet.title.get().or(sheet.number.get()), None);
        draft.meta("versionSet", sheet.version_set.get());
        draft.field("Tags", sheet.tags.iter().filter_map(Text::get));
        draft.field("Version set", sheet.version_set.get());
        draft.field("Collection", sheet.collection.get());
    }
}
