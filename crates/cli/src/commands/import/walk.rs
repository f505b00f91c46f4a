use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Each file, with the name that it is known by: its path inside the folder that was named.
pub(super) fn files(paths: &[PathBuf]) -> Result<Vec<(PathBuf, String)>> {
    let is_clutter = |name: &str| {
        name.starts_with(['.', '~']) || ["Thumbs.db", "desktop.ini", "__MACOSX"].contains(&name)
    };
    let mut files = Vec::new();
    for root in paths {
        let walk = walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| {
            entry.depth() == 0 || !is_clutter(&entry.file_name().to_string_lossy())
        }) {
            let path = match entry {
                Ok(entry) if entry.file_type().is_file() => entry.into_path(),
                Ok(_) => continue,
                // Such as a broken link. It is reported when it is read, and fails alone.
                Err(error) => match error.path().filter(|_| error.depth() > 0) {
                    Some(path) => path.to_owned(),
                    None => {
                        return Err(error)
                            .with_context(|| format!("cannot read {}", root.display()));
                    }
                },
            };
            let name = if path == *root {
                Path::new(path.file_name().unwrap_or_default())
            } else {
                path.strip_prefix(root)?
            };
            let name = name.to_string_lossy().replace('\\', "/");
            files.push((path, name));
        }
    }
    ensure!(!files.is_empty(), "there is no file to import there");
    Ok(files)
}
