//! The table of routes.

use std::collections::HashMap;

use crate::api::files::{batches, folders, items};
use crate::api::{
    admin, bim, cost, exports, forms, hubs, issues, locations, oss, relationships, reviews, rfis,
    sheets, submittals,
};
use crate::auth::{authorize, profile, token};
use crate::http::{Outcome, Request};
use crate::state::State;
use crate::state::rate::Budget;
use crate::webhooks::api as hooks;

type Handler = fn(&mut State, &Request) -> Outcome;

/// A stable name, a method and path, and the handler.
type Endpoint = (&'static str, &'static str, Handler);

#[derive(Clone, Copy)]
pub(super) enum Needs {
    Nothing,
    AnyToken,
    Scope(&'static str),
}

struct Service {
    base: &'static str,
    needs: Needs,
    budget: Budget,
    endpoints: &'static [Endpoint],
}

const DATA_READ: Needs = Needs::Scope("data:read");

#[rustfmt::skip]
const SERVICES: &[Service] = &[
    Service { base: "/construction/issues/v1/projects/{project}", needs: DATA_READ, budget: Budget::Issues, endpoints: &[
        ("issues.list", "GET /issues", issues::list),
        ("issues.get", "GET /issues/{item}", issues::get),
        ("issues.comments", "GET /issues/{item}/comments", issues::comments),
        ("issues.attachments", "GET /attachments/{item}/items", issues::attachments),
        ("issues.types", "GET /issue-types", issues::types),
        ("issues.rootCauses", "GET /issue-root-cause-categories", issues::root_causes),
        ("issues.attributes", "GET /issue-attribute-definitions", issues::attributes),
        ("issues.me", "GET /users/me", issues::me),
    ]},
    Service { base: "/construction/rfis/v3/projects/{project}", needs: DATA_READ, budget: Budget::Rfis, endpoints: &[
        ("rfis.list", "POST /search:rfis", rfis::list),
        ("rfis.get", "GET /rfis/{item}", rfis::get),
        ("rfis.comments", "GET /rfis/{item}/comments", rfis::comments),
        ("rfis.attachments", "GET /rfis/{item}/attachments", rfis::attachments),
        ("rfis.attributes", "GET /attributes", rfis::attributes),
        ("rfis.me", "GET /users/me", rfis::me),
    ]},
    Service { base: "/construction/submittals/v2/projects/{project}", needs: DATA_READ, budget: Budget::Submittals, endpoints: &[
        ("submittals.list", "GET /items", submittals::list),
        ("submittals.get", "GET /items/{item}", submittals::get),
        ("submittals.attachments", "GET /items/{item}/attachments", submittals::attachments),
        ("submittals.steps", "GET /items/{item}/steps", reviews::steps),
        ("submittals.tasks", "GET /items/{item}/steps/{step}/tasks", reviews::tasks),
        ("submittals.specs", "GET /specs", submittals::specs),
        ("submittals.packages", "GET /packages", submittals::packages),
        ("submittals.types", "GET /item-types", submittals::types),
        ("submittals.responses", "GET /responses", submittals::responses),
        ("submittals.me", "GET /users/me", submittals::me),
    ]},
    Service { base: "/construction/sheets/v1/projects/{project}", needs: DATA_READ, budget: Budget::Sheets, endpoints: &[
        ("sheets.list", "GET /sheets", sheets::list),
    ]},
    Service { base: "/construction/sheets/v1/projects/{project}", needs: Needs::Scope("data:write"), budget: Budget::SheetExports, endpoints: &[
        ("sheets.export", "POST /exports", exports::start),
    ]},
    Service { base: "/construction/sheets/v1/projects/{project}", needs: DATA_READ, budget: Budget::SheetExportStatus, endpoints: &[
        ("sheets.exportStatus", "GET /exports/{export}", exports::status),
    ]},
    Service { base: "/construction/forms/v2/projects/{project}", needs: DATA_READ, budget: Budget::Forms, endpoints: &[
        ("forms.list", "GET /forms", forms::list),
    ]},
    Service { base: "/construction/forms/v1/projects/{project}", needs: DATA_READ, budget: Budget::Forms, endpoints: &[
        ("forms.templates", "GET /form-templates", forms::templates),
    ]},
    Service { base: "/construction/locations/v2/projects/{project}", needs: DATA_READ, budget: Budget::Locations, endpoints: &[
        ("locations.nodes", "GET /trees/default/nodes", locations::nodes),
    ]},
    Service { base: "/bim360/relationship/v2/containers/{project}", needs: DATA_READ, budget: Budget::Relationships, endpoints: &[
        ("relationships.sync", "POST /relationships:sync", relationships::sync),
    ]},
    Service { base: "/hq/v1/accounts/{hub}/projects/{project}", needs: Needs::Scope("account:read"), budget: Budget::Companies, endpoints: &[
        ("admin.companies", "GET /companies", admin::companies),
    ]},
    Service { base: "/cost/v1/containers/{container}", needs: DATA_READ, budget: Budget::Unmetered, endpoints: &[
        ("cost.list", "GET /change-orders/{kind}", cost::list),
    ]},
    Service { base: "/issues/v2/containers/{container}", needs: DATA_READ, budget: Budget::BimIssues, endpoints: &[
        ("bim.issues.list", "GET /issues", bim::issues::list),
        ("bim.issues.get", "GET /issues/{item}", bim::issues::get),
        ("bim.issues.comments", "GET /issues/{item}/comments", bim::issues::comments),
        ("bim.issues.attachments", "GET /issues/{item}/attachments", bim::issues::attachments),
        ("bim.issues.types", "GET /issue-types", issues::types),
        ("bim.issues.rootCauses", "GET /issue-root-cause-categories", issues::root_causes),
        ("bim.issues.attributes", "GET /issue-attribute-definitions", issues::attributes),
        ("bim.issues.me", "GET /users/me", issues::me),
    ]},
    Service { base: "/bim360/rfis/v2/containers/{container}", needs: DATA_READ, budget: Budget::Rfis, endpoints: &[
        ("bim.rfis.list", "GET /rfis", bim::rfis::list),
        ("bim.rfis.get", "GET /rfis/{item}", bim::rfis::get),
        ("bim.rfis.comments", "GET /rfis/{item}/comments", bim::rfis::comments),
        ("bim.rfis.attachments", "GET /rfis/{item}/attachments", bim::rfis::attachments),
        ("bim.rfis.me", "GET /users/me", rfis::me),
    ]},
    Service { base: "/bim360/locations/v2/containers/{container}", needs: DATA_READ, budget: Budget::Locations, endpoints: &[
        ("bim.locations", "GET /trees/default/nodes", locations::nodes),
    ]},
    Service { base: "/project/v1/hubs/{hub}/projects/{project}", needs: DATA_READ, budget: Budget::Files, endpoints: &[
        ("dm.topFolders", "GET /topFolders", folders::top),
    ]},
    Service { base: "/data/v1/projects/{project}", needs: DATA_READ, budget: Budget::Files, endpoints: &[
        ("dm.folder", "GET /folders/{urn}", folders::get),
        ("dm.contents", "GET /folders/{urn}/contents", folders::contents),
        ("dm.item", "GET /items/{urn}", items::item),
        ("dm.version", "GET /versions/{urn}", items::version),
        ("dm.commands", "POST /commands", batches::commands),
    ]},
    Service { base: "/bim360/docs/v1/projects/{project}", needs: DATA_READ, budget: Budget::Files, endpoints: &[
        ("docs.batchGet", "POST /versions:batch-get", batches::versions),
    ]},
    Service { base: "/oss/v2", needs: DATA_READ, budget: Budget::Oss, endpoints: &[
        ("oss.sign", "GET /buckets/{bucket}/objects/{key}/signeds3download", oss::sign),
    ]},
    Service { base: "", needs: Needs::Nothing, budget: Budget::Unmetered, endpoints: &[
        ("oss.download", "GET /signed/{link}", oss::download),
    ]},
    Service { base: "/construction/admin/v1/projects/{project}", needs: Needs::Scope("account:read"), budget: Budget::Admin, endpoints: &[
        ("admin.users", "GET /users", admin::users),
        ("admin.user", "GET /users/{user}", admin::user),
    ]},
    Service { base: "/project/v1", needs: DATA_READ, budget: Budget::Hubs, endpoints: &[
        ("hubs", "GET /hubs", hubs::list),
        ("hubs.get", "GET /hubs/{hub}", hubs::get),
    ]},
    Service { base: "/project/v1/hubs/{hub}", needs: DATA_READ, budget: Budget::Projects, endpoints: &[
        ("projects", "GET /projects", hubs::projects),
        ("projects.get", "GET /projects/{project}", hubs::project),
    ]},
    Service { base: "/webhooks/v1", needs: DATA_READ, budget: Budget::Unmetered, endpoints: &[
        ("webhooks.create", "POST /systems/{system}/events/{event}/hooks", hooks::create),
        ("webhooks.list", "GET /systems/{system}/events/{event}/hooks", hooks::list),
        ("webhooks.list", "GET /systems/{system}/hooks", hooks::list),
        ("webhooks.list", "GET /hooks", hooks::list),
        ("webhooks.get", "GET /systems/{system}/events/{event}/hooks/{hook}", hooks::get),
        ("webhooks.update", "PATCH /systems/{system}/events/{event}/hooks/{hook}", hooks::update),
        ("webhooks.delete", "DELETE /systems/{system}/events/{event}/hooks/{hook}", hooks::delete),
        ("webhooks.secret", "POST /tokens", hooks::create_secret),
        ("webhooks.secret", "PUT /tokens/@me", hooks::replace_secret),
        ("webhooks.secret", "DELETE /tokens/@me", hooks::delete_secret),
    ]},
    Service { base: "/authentication/v2", needs: Needs::Nothing, budget: Budget::Authorize, endpoints: &[
        ("authorize", "GET /authorize", authorize::authorize),
    ]},
    Service { base: "/authentication/v2", needs: Needs::Nothing, budget: Budget::Token, endpoints: &[
        ("token", "POST /token", token::exchange),
    ]},
    Service { base: "/authentication/v2", needs: Needs::Nothing, budget: Budget::Revoke, endpoints: &[
        ("revoke", "POST /revoke", token::revoke),
    ]},
    Service { base: "", needs: Needs::AnyToken, budget: Budget::Unmetered, endpoints: &[
        ("userinfo", "GET /userinfo", profile::userinfo),
        ("userinfo.older", "GET /older/userinfo", profile::older_userinfo),
    ]},
];

/// The token endpoint has one name for each `grant_type`.
const GRANTS: [(&str, &str, Budget); 4] = [
    ("token.code", "authorization_code", Budget::Token),
    ("token.refresh", "refresh_token", Budget::Token),
    ("token.client", "client_credentials", Budget::Token),
    ("token.assertion", token::JWT_BEARER, Budget::ServiceAccountToken),
];

#[derive(Clone, Copy)]
pub(super) struct Route {
    pub name: &'static str,
    pub needs: Needs,
    pub budget: Budget,
    pub handler: Handler,
}

pub(super) fn is_route_name(name: &str) -> bool {
    SERVICES.iter().flat_map(|service| service.endpoints).any(|endpoint| endpoint.0 == name)
        || GRANTS.iter().any(|grant| grant.0 == name)
}

/// Finds the request's route and fills in its path segments.
pub(super) fn resolve(request: &mut Request) -> Option<Route> {
    for &Service { base, needs, budget, endpoints } in SERVICES {
        for &(name, target, handler) in endpoints {
            let (method, path) = target.split_once(' ')?;
            if request.head.method == method
                && let Some(segments) = capture(base, path, request.head.uri.path())
            {
                request.segments = segments;
                let grant_type = request.form.get("grant_type").filter(|_| name == "token");
                let route = Route { name, needs, budget, handler };
                return Some(match GRANTS.iter().find(|(_, kind, _)| Some(*kind) == grant_type) {
                    Some(&(name, _, budget)) => Route { name, budget, ..route },
                    None => route,
                });
            }
        }
    }
    None
}

fn capture(
    base: &'static str,
    path: &'static str,
    actual: &str,
) -> Option<HashMap<&'static str, String>> {
    let mut actual = actual.split('/');
    let mut segments = HashMap::new();
    for expected in base.split('/').chain(path.split('/').skip(1)) {
        let segment = actual.next()?;
        match expected.strip_prefix('{').and_then(|name| name.strip_suffix('}')) {
            Some(name) => _ = segments.insert(name, segment.to_owned()),
            None if segment == expected => {}
            None => return None,
        }
    }
    actual.next().is_none().then_some(segments)
}
