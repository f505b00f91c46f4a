//! What an admin can set about ACC Files and the text of sheets.

use std::time::Duration;

use omnisearch_aps::folders::File;
use omnisearch_pdf::Reader;
use omnisearch_store::TextState;

/// Pictures of other types are mostly photographs, on which OCR would spend hours for nothing.
const SCAN_TYPES: [&str; 2] = ["tif", "tiff"];

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileSettings {
    /// Without one, no file or sheet is read.
    pub reader: Option<Reader>,
    /// Otherwise files are found by their names and attributes alone, and none is downloaded.
    pub reads_text: bool,
    /// In bytes.
    pub largest: u64,
    /// The extensions whose text is read, in lower case. Empty means every kind of document.
    pub types: Vec<String>,
    /// Names of folders, or a few names with `/` between. They are left out with all beneath them.
    pub excluded: Vec<String>,
    /// How often every folder is listed, although nothing shows a change.
    pub relist_after: Duration,
    /// Reading pauses while the disk has fewer bytes free.
    pub least_free: u64,
    /// Requests per minute for each endpoint. None is Autodesk's published limit.
    pub rate_limit: Option<u32>,
    /// Exports each sheet and reads it. People must have consented to `data:write`.
    pub sheet_text: bool,
}

impl Default for FileSettings {
    fn default() -> Self {
        Self {
            reader: None,
            reads_text: true,
            largest: 200 << 20,
            types: Vec::new(),
            excluded: Vec::new(),
            relist_after: Duration::from_secs(12 * 3600),
            least_free: 1 << 30,
            rate_limit: None,
            sheet_text: false,
        }
    }
}

impl FileSettings {
    /// Whether a file with this extension can be read at all.
    pub fn can_read(extension: &str) -> bool {
        let name = format!(".{extension}");
        omnisearch_pdf::is_document(&name) || omnisearch_pdf::is_picture(&name)
    }

    /// `path` is the names of a folder and of those above it, from the highest down.
    pub(crate) fn excludes(&self, path: &[&str]) -> bool {
        let matches = |entry: &String| {
            let names = entry.split(['/', '\\']).map(|name| name.trim().to_lowercase());
            let names = Vec::from_iter(names.filter(|name| !name.is_empty()));
            let is_run =
                |run: &[&str]| run.iter().map(|it| it.trim().to_lowercase()).eq(names.clone());
            !names.is_empty() && path.windows(names.len()).any(is_run)
        };
        self.excluded.iter().any(matches)
    }

    /// The extension, with its dot, by which the file is read. None if it is not.
    pub(crate) fn format_of(&self, file: &File) -> Option<String> {
        let named = file.name.rsplit_once('.').map(|(_, extension)| extension);
        let extensions = [named, file.file_type.as_deref()].into_iter().flatten();
        let extension =
            extensions.map(|it| it.trim().to_lowercase()).find(|it| Self::can_read(it))?;
        let format = format!(".{extension}");
        let is_chosen = match self.types.is_empty() {
            true => omnisearch_pdf::is_document(&format) || SCAN_TYPES.contains(&&*extension),
            false => self.types.contains(&extension),
        };
        (is_chosen && self.reads_text && self.reader.is_some() && !file.is_split_sheet)
            .then_some(format)
    }

    /// Whether the text of a file of at least `size` bytes is wanted, or why not.
    pub(crate) fn verdict(&self, file: &File, size: u64) -> TextState {
        match self.format_of(file) {
            None => TextState::PassedOver,
            Some(_) if size > self.largest => TextState::TooLarge,
            Some(_) => TextState::Wanted,
        }
    }

    /// Routine listings are spread over the day in shares, one each period.
    pub(crate) fn relisting_period(&self) -> Duration {
        Duration::from_secs(15 * 60).min(self.relist_after / 4)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_excludes_whole_names_in_any_case_at_any_depth() {
        let excluded = ["superseded", " Project Files\\Photos/ ", "/"].map(str::to_owned).into();
        let settings = FileSettings { excluded, ..FileSettings::default() };
        for (path, expected) in [
            (&["Project Files", "Drawings", "Superseded", "2024"][..], true),
            (&["Project Files", "Photos"], true),
            (&["Project Files", "Survey", "Photos"], false),
            (&["Project Files", "Superseded sheets"], false),
        ] {
            assert_eq!(settings.excludes(path), expected, "{path:?}");
        }
    }
}
