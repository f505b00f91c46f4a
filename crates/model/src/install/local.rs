//! Finding a file by its hash, among loose files and inside wheels.

use std::fs::File;
use std::path::Path;

use walkdir::WalkDir;
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::files::ModelFile;

/// Enough for Hugging Face's own cache, or for unpacked wheels in a folder of downloads.
const DEEPEST: usize = 6;

pub(super) fn find(place: &Path, file: &ModelFile) -> Result<Vec<u8>> {
    File::open(place).map_err(|cause| Error::Unreadable { path: place.to_owned(), cause })?;
    // Whatever cannot be read is not the file that we want.
    let entries = WalkDir::new(place).follow_links(true).max_depth(DEEPEST).into_iter().flatten();
    entries
        .filter(|entry| entry.file_type().is_file())
        .find_map(|entry| loose(entry.path(), file).or_else(|| in_wheel(entry.path(), file)))
        .ok_or_else(|| Error::NotFound { place: place.to_owned(), wanted: file.described })
}

fn loose(path: &Path, file: &ModelFile) -> Option<Vec<u8>> {
    path.metadata().ok().filter(|facts| file.may_have_size(facts.len()))?;
    file.take_from(File::open(path).ok()?).ok()?
}

fn in_wheel(path: &Path, file: &ModelFile) -> Option<Vec<u8>> {
    path.extension().filter(|ending| *ending == "whl" || *ending == "zip")?;
    let mut wheel = ZipArchive::new(File::open(path).ok()?).ok()?;
    (0..wheel.len()).find_map(|at| {
        let entry = wheel.by_index(at).ok().filter(|entry| file.may_have_size(entry.size()))?;
        file.take_from(entry).ok()?
    })
}
