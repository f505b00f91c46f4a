//! Behaviour that Autodesk does not document.

use serde::{Deserialize, Serialize};

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident = $default:literal,)*) => {
        /// One flag for each open question about ACC. The defaults are the most likely answers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default, rename_all = "camelCase", deny_unknown_fields)]
        pub struct Switches {
            $($(#[$doc])* pub $name: bool,)*
        }

        impl Default for Switches {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Switches {
            /// Sets each switch from one bit, lowest first, in the order they are declared.
            pub fn from_bits(bits: u64) -> Self {
                let mut flags = (0..u64::BITS).map(|bit| bits >> bit & 1 == 1);
                Self { $($name: flags.next().unwrap_or_default(),)* }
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
}
