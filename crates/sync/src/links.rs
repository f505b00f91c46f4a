//! Links from a record to its item on ACC's site.

use std::collections::BTreeMap;

use omnisearch_core::ProjectId;
use omnisearch_store::{Origin, Project};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::modules::{BIM_360_MODULES, MODULES, Module};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');

/// Templates for links into ACC's site, by module. Autodesk does not publish these paths, so an
/// admin can replace them. `{host}`, `{project}`, `{id}` and a form's `{template}` are filled in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Links(pub BTreeMap<String, String>);

impl Default for Links {
    fn default() -> Self {
        Self(
            MODULES
                .iter()
                .chain(BIM_360_MODULES)
                .filter_map(|module| Some((module.link_name.into(), module.link?.into())))
                .collect(),
        )
    }
}

impl Links {
    pub(crate) fn to(
        &self,
        module: &Module,
        region: Option<&str>,
        project: &ProjectId,
        id: &str,
        template: Option<&str>,
    ) -> Option<String> {
        let mut link = self.0.get(module.link_name)?.replace("{host}", &host(region));
        if link.contains("{template}") {
            link = link.replace("{template}", &escape(template?));
        }
        Some(link.replace("{project}", &escape(project.as_str())).replace("{id}", &escape(id)))
    }
}

/// For a file that Autodesk has sent without a link of its own.
pub(crate) fn to_file(project: &Project, folder: &str, file: &str) -> String {
    let [id, folder, file] = [project.id.as_str(), folder, file].map(escape);
    if project.origin == Origin::Bim360 {
        return format!(
            "https://docs.b360.autodesk.com/projects/{id}/folders/{folder}/detail/viewer/items/{file}"
        );
    }
    let host = host(project.org.region.as_deref());
    format!("https://{host}/docs/files/projects/{id}?folderUrn={folder}&entityId={file}")
}

fn escape(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

fn host(region: Option<&str>) -> String {
    match region {
        Some("EMEA") => "acc.autodesk.eu".to_owned(),
        Some(code) if code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_uppercase()) => {
            format!("acc.{}.autodesk.com", code.to_lowercase())
        }
        _ => "acc.autodesk.com".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_goes_to_the_accounts_region_and_nowhere_that_a_reply_chose() {
        let link =
            |region, id| Links::default().to(&MODULES[0], region, &ProjectId::new("p"), id, None);
        for (region, host) in [
            (None, "acc.autodesk.com"),
            (Some("US"), "acc.autodesk.com"),
            (Some("EMEA"), "acc.autodesk.eu"),
            (Some("AUS"), "acc.aus.autodesk.com"),
            (Some("X.EXAMPLE/"), "acc.autodesk.com"),
        ] {
            let expected = format!("https://{host}/build/issues/projects/p/issues/a%2Fb");
            assert_eq!(link(region, "a/b"), Some(expected));
        }
    }
}
