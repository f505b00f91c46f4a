//! Behaviour that Autodesk does not document.

use serde::{Deserialize, Serialize};

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident = $default:literal,)*) => {
        /// One flag for each open question about ACC. The defaults are the most likely answers.
        #[derive(Clone, Copy, Debug, Serialize, Deserialize)]
        #[serde(default, rename_all = "camelCase", deny_unknown_fields)]
        pub(crate) struct Switches {
            $($(#[$doc])* pub $name: bool,)*
        }

        impl Default for Switches {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }
    };
}

switches! {
    comment_bumps_updated_at = false,
    attachment_bumps_updated_at = false,
    response_bumps_updated_at = true,
    /// Off: a time filter leaves out rows that fall on its ends.
    inclusive_ranges = true,
    /// Off: a `limit` above the documented maximum is a 400.
    clamp_oversized_limit = false,
    /// Off: void RFIs are listed only when `filter.status` asks for them.
    void_rfis_listed = true,
    /// `filter[id]` and get-one return void submittals.
    void_submittals_by_id = false,
    /// Off: a deleted issue is returned, with `deleted: true`.
    deleted_issue_get_is_404 = true,
    /// Off: only project admins and an RFI's manager, reviewers and responders get its responses.
    responses_visible_to_all = true,
    /// Off: the project's user list is a 403 for all but its admins.
    members_may_list_users = false,
    /// Off: a module that the project lacks is a 403.
    missing_module_is_404 = false,
    retry_after_sent = true,
    /// Off: limits apply to any 60 seconds, not to each minute of the clock.
    fixed_rate_window = false,
    /// Off: only the query's `offset` counts in an RFI search.
    rfi_offset_in_body = true,
    /// Off: a list attribute of an issue holds the option's text.
    list_value_is_option_id = true,
    /// Issue comments come two to a page, whatever the `limit`.
    small_comment_pages = false,
    /// More than 20 ids in a filter is a 400.
    small_id_filter = false,
    /// Off: rows that tie on every sort key change order between requests.
    stable_ties = true,
    /// Reusing a refresh token also ends every token of that sign-in.
    refresh_replay_revokes_family = true,
    /// Issue types and root causes come two to a page, whatever the `limit`.
    small_lookup_pages = false,
    /// The RFI search accepts `A..` and `..B`.
    rfi_open_ranges = false,
    /// Submittal time filters accept timestamps and open ranges.
    submittal_timestamp_filter = false,
    /// `filter[stateId]=void` and `filter[statusId]=4` return void submittals.
    void_submittals_by_state = true,
    /// `/userinfo` needs `user-profile:read`, `user:read` or `openid`.
    userinfo_needs_profile_scope = false,
    /// A healthy hub list also carries a warning about another region.
    other_region_warnings = true,
    /// `/userinfo` is the current profile API: it needs `openid`, and gives a name and an address
    /// only with the `profapi:` scope.
    current_profile_api = false,
    /// Off: the app may not ask for the `profapi:` scope.
    profile_scope_allowed = true,
    /// Off: a refused scope is an error page at Autodesk, and the browser is not sent back.
    scope_errors_redirect = true,
    /// Off: the app that signs people in may own service accounts too.
    service_accounts_need_own_app = false,
    /// Off: the app was not given the Webhooks API, whose routes are then a 403.
    has_webhooks_api = true,
    /// A module that the project lacks is a 401, although the token is good.
    missing_module_is_401 = false,
    /// Someone who is no project admin is listed only the templates of the forms that they see.
    form_templates_differ_by_user = false,
}
