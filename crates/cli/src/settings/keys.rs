//! Every setting, once.

use omnisearch_core::{OrgId, ProjectId};

use super::Settings;
use super::values::{self as parse, Parsed};

pub(super) struct Key {
    /// Its name in the TOML file.
    pub path: &'static str,
    pub set: fn(&mut Settings, &str) -> Parsed<()>,
}

macro_rules! keys {
    ($($path:literal => |$settings:ident, $value:ident| $body:expr,)*) => {
        pub(super) const KEYS: &[Key] = &[$(Key { path: $path, set: |$settings, $value| { $body; Ok(()) } },)*];
    };
}

keys! {
    "listen" => |s, v| s.listen = Some(parse::address(v)?),
    "public_url" => |s, v| s.public_url = Some(parse::origin(v)?),
    "data_dir" => |s, v| s.data_dir = Some(parse::path(v)),
    "database_url" => |s, v| s.database_url = Some(parse::database_url(v)?),
    "secret_key" => |s, v| s.secret_key = Some(parse::secret_key(v)?),
    "admins" => |s, v| s.admins = parse::emails(v)?,
    "cors_origins" => |s, v| s.cors_origins = parse::list(v).iter().map(|url| parse::origin(url)).collect::<Parsed<_>>()?,
    "issuers" => |s, v| s.issuers = parse::issuers(v)?,
    "url" => |s, v| s.url = Some(parse::origin(v)?),
    "token" => |s, v| s.token = Some(v.into()),
    "log.level" => |s, v| s.log_level = Some(v.parse().map_err(|_| "use error, warn, info or debug")?),
    "log.format" => |s, v| s.log_json = Some(["text", "json"].iter().position(|name| *name == v).ok_or("use text or json")? == 1),
    "drain" => |s, v| s.drain = parse::duration(v)?,
    "request_limit" => |s, v| s.request_limit = parse::at_least(0, v)?,
    "aps.client_id" => |s, v| s.autodesk.client_id = Some(v.into()),
    "aps.client_secret" => |s, v| s.autodesk.client_secret = Some(v.into()),
    "aps.callback_url" => |s, v| s.autodesk.callback_url = Some(parse::web_url(v)?),
    "aps.base_url" => |s, v| s.autodesk.base_url = Some(parse::web_url(v)?),
    "aps.userinfo_url" => |s, v| s.autodesk.userinfo_url = Some(parse::web_url(v)?),
    "aps.second_userinfo_url" => |s, v| s.autodesk.second_userinfo_url = Some(parse::web_url(v)?),
    "aps.scopes" => |s, v| s.autodesk.scopes = Some(parse::scopes(v)?),
    "sign_in.domains" => |s, v| s.admission.domains = parse::domains(v)?,
    "sign_in.addresses" => |s, v| s.admission.addresses = parse::emails(v)?,
    "sign_in.accounts" => |s, v| s.admission.accounts = parse::guids("account", v)?.iter().map(|id| OrgId::new(id)).collect(),
    "ssa.client_id" => |s, v| s.autodesk.ssa_client_id = Some(v.into()),
    "ssa.client_secret" => |s, v| s.autodesk.ssa_client_secret = Some(v.into()),
    "ssa.id" => |s, v| s.autodesk.ssa_id = Some(v.into()),
    "ssa.key_id" => |s, v| s.autodesk.ssa_key_id = Some(v.into()),
    "ssa.key_path" => |s, v| s.autodesk.ssa_key_path = Some(parse::path(v)),
    "oauth.token_lifetime" => |s, v| s.token_lifetime = parse::duration(v)?,
    "oauth.refresh_grace" => |s, v| s.refresh_grace = parse::duration(v)?,
    "webhooks.enabled" => |s, v| s.webhooks = parse::switch(v)?,
    "webhooks.secret" => |s, v| s.webhook_secret = Some(v.into()),
    "sync.interval" => |s, v| s.sync.interval = parse::duration(v)?,
    "sync.access_check" => |s, v| s.sync.access_check = Some(parse::duration(v)?),
    "sync.grant_ttl" => |s, v| s.sync.grant_ttl = parse::duration(v)?,
    "sync.purge_after" => |s, v| s.sync.purge_after = parse::duration(v)?,
    "sync.detail_refresh" => |s, v| s.sync.detail_refresh = parse::duration(v)?,
    "sync.request_timeout" => |s, v| s.request_timeout = parse::duration(v)?,
    "sync.concurrency" => |s, v| s.sync.concurrency = parse::at_least(1, v)? as usize,
    "sync.page_size" => |s, v| s.sync.page_size = parse::at_least(2, v)?.into(),
    "sync.accounts" => |s, v| s.sync.accounts = parse::list(v),
    "sync.projects" => |s, v| s.sync.projects = parse::guids("project", v)?.iter().map(|id| ProjectId::new(id)).collect(),
    "sync.open_responses" => |s, v| s.open_responses = parse::switch(v)?,
    "modules.issues" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("issues")),
    "modules.rfis" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("rfis")),
    "modules.submittals" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("submittals")),
    "modules.sheets" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("sheets")),
    "modules.members" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("members")),
    "modules.forms" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("forms")),
    "modules.cost" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("cost")),
    "modules.files" => |s, v| s.sync.modules_off.extend((!parse::switch(v)?).then_some("files")),
    "modules.sheet_text" => |s, v| s.files.sheet_text = parse::switch(v)?,
    "modules.attachment_text" => |s, v| s.attachment_text = parse::switch(v)?,
    "sync.largest_attachment_mb" => |s, v| s.sync.largest_attachment = u64::from(parse::at_least(1, v)?) << 20,
    "files.text" => |s, v| s.files.reads_text = parse::switch(v)?,
    "files.largest_mb" => |s, v| s.files.largest = u64::from(parse::at_least(1, v)?) << 20,
    "files.types" => |s, v| s.files.types = parse::file_types(v)?,
    "files.exclude" => |s, v| s.files.excluded = parse::list(v),
    "files.relist_after" => |s, v| s.files.relist_after = parse::duration(v)?,
    "files.least_free_mb" => |s, v| s.files.least_free = u64::from(parse::at_least(0, v)?) << 20,
    "rate_limits.files" => |s, v| s.files.rate_limit = Some(parse::at_least(1, v)?),
    "rate_limits.issues" => |s, v| s.sync.rate_limits.issues = parse::at_least(1, v)?,
    "rate_limits.rfis" => |s, v| s.sync.rate_limits.rfis = parse::at_least(1, v)?,
    "rate_limits.submittals" => |s, v| s.sync.rate_limits.submittals = parse::at_least(1, v)?,
    "rate_limits.hubs" => |s, v| s.sync.rate_limits.hubs = parse::at_least(1, v)?,
    "links.issues" => |s, v| s.sync.links.0.insert("issues".into(), parse::link(v)?),
    "links.rfis" => |s, v| s.sync.links.0.insert("rfis".into(), parse::link(v)?),
    "links.submittals" => |s, v| s.sync.links.0.insert("submittals".into(), parse::link(v)?),
    "links.sheets" => |s, v| s.sync.links.0.insert("sheets".into(), parse::link(v)?),
    "links.forms" => |s, v| s.sync.links.0.insert("forms".into(), parse::form_link(v)?),
    "links.cost" => |s, v| s.sync.links.0.insert("cost".into(), parse::link(v)?),
    "links.bim360_issues" => |s, v| s.sync.links.0.insert("bim360_issues".into(), parse::link(v)?),
    "links.bim360_rfis" => |s, v| s.sync.links.0.insert("bim360_rfis".into(), parse::link(v)?),
    "search.rate_limit" => |s, v| s.search_rate_limit = parse::at_least(0, v)?,
    "search.timeout" => |s, v| s.search_timeout = parse::duration(v)?,
    "search.shorthand" => |s, v| s.shorthand = Some(parse::path(v)),
    "search.cache" => |s, v| s.search_cache = parse::switch(v)?,
    "meaning.enabled" => |s, v| s.meaning = parse::switch(v)?,
    "meaning.model" => |s, v| s.model = Some(parse::path(v)),
    "ocr.enabled" => |s, v| s.ocr = parse::switch(v)?,
    "ocr.program" => |s, v| s.ocr_program = parse::path(v),
    "ocr.languages" => |s, v| s.ocr_languages = parse::languages(v)?,
    "work.while_serving" => |s, v| s.works_while_serving = parse::switch(v)?,
    "work.concurrency" => |s, v| s.work_concurrency = Some(parse::from_one_to(256, v)? as usize),
    "pictures.cache_mb" => |s, v| s.picture_cache_bytes = u64::from(parse::at_least(0, v)?) << 20,
}

impl Key {
    /// Its name in the environment. Autodesk's own samples use the short `APS_` and `SSA_` names.
    pub(super) fn variable(&self) -> String {
        let path = self.path.to_uppercase();
        match path.split_once('.') {
            Some((table @ ("APS" | "SSA"), key)) => format!("{table}_{key}"),
            _ => format!("OMNISEARCH_{}", path.replace('.', "__")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_file_documents_every_key_with_a_valid_value() {
        let example = include_str!("../../../../config/omnisearch.example.toml");
        let uncommented = example.replace("\n#~ ", "\n");
        let given = super::super::sources::from_toml(&uncommented, "the example").unwrap();
        for given in &given {
            assert_eq!(
                (given.key.set)(&mut Settings::default(), &given.value),
                Ok(()),
                "{}",
                given.place
            );
        }
        for key in KEYS {
            assert!(
                given.iter().any(|given| given.key.path == key.path),
                "{} is missing",
                key.path
            );
        }
    }
}
