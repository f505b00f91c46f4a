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
    /// Deleting or restoring a file or a folder moves the rollups above it.
    deletion_moves_rollup = false,
    /// A move raises the rollup of the folder that was left.
    move_marks_source = false,
    /// A move raises the rollup of the folder that was entered.
    move_marks_destination = true,
    /// Renaming a file or a folder moves the rollups above it.
    rename_moves_rollup = true,
    /// A new description or attribute moves the item's time and the rollups above it.
    describing_moves_rollup = false,
    /// Everything beneath a deleted folder is `hidden` too.
    hidden_marks_children = false,
    /// Off: a version names its storage only to those who may download it.
    viewers_see_storage = true,
    /// Off: signing a download without the right to it is a 403.
    viewer_download_is_404 = false,
    /// An upload-only folder is a top folder, and its contents are empty. Off: they are a 403.
    upload_only_is_top_folder = false,
    /// Every member's top folders include the roots where other modules keep their files.
    other_stores_in_top_folders = true,
    /// A missing or hidden id makes a whole command a 404. Off: its row is all `false`.
    one_bad_id_fails_command = false,
    /// Contents come three to a page, and hidden rows are dropped after the page is cut.
    small_folder_pages = false,
    /// Off: `objectCount` also counts what is deleted or kept from the caller.
    object_count_is_exact = false,
    /// A signed download is several URLs, one for each range of bytes.
    chunked_downloads = false,
    /// Links between folders, files and pages have no host.
    relative_folder_links = false,
    /// `excludeDeleted` and `projectFilesOnly` work only in BIM 360 projects.
    acc_ignores_top_folder_filters = false,
    /// Off: BIM 360 issues are sorted by `sort`, and `sortBy` is an unknown parameter.
    bim_issues_sort_is_sort_by = true,
    /// Off: an unknown parameter is a 400 in BIM 360 too.
    bim_ignores_unknown_parameters = false,
    /// The `offset` of RFIs v2 counts pages from 0, not rows.
    bim_rfi_offset_is_page = false,
    /// Off: that sort is treated as an unknown parameter.
    bim_rfis_sort_by_updated_at = true,
    /// Off: pages of RFIs v2 hold up to 200 rows, and 10 by default.
    bim_rfi_limit_is_100 = false,
    /// An attachment's `urnType` says `dm` for a stored object and `oss` for a file.
    bim_urn_types_swapped = false,
    /// Off: an attached file's `urn` is the item's, not that of the version attached.
    bim_attaches_versions = false,
    /// Off: an export is still `processing` when it is first asked about.
    exports_finish_at_once = false,
    /// `include=nativeValues` is a 400.
    forms_reject_include = false,
    /// `include=nativeValues` is accepted and adds nothing.
    forms_ignore_include = false,
    /// A form's answers go only to the users in their `_visibleTo`.
    form_sections_differ_by_user = false,
    /// Off: a review step's tasks take a request of their own.
    steps_include_tasks = true,
}

/// The switches on files, BIM 360, sheet exports, form answers and submittal reviews.
pub(crate) const LATER: &[&str] = &[
    "deletionMovesRollup",
    "moveMarksSource",
    "moveMarksDestination",
    "renameMovesRollup",
    "describingMovesRollup",
    "hiddenMarksChildren",
    "viewersSeeStorage",
    "viewerDownloadIs404",
    "uploadOnlyIsTopFolder",
    "otherStoresInTopFolders",
    "oneBadIdFailsCommand",
    "smallFolderPages",
    "objectCountIsExact",
    "chunkedDownloads",
    "relativeFolderLinks",
    "accIgnoresTopFolderFilters",
    "bimIssuesSortIsSortBy",
    "bimIgnoresUnknownParameters",
    "bimRfiOffsetIsPage",
    "bimRfisSortByUpdatedAt",
    "bimRfiLimitIs100",
    "bimUrnTypesSwapped",
    "bimAttachesVersions",
    "exportsFinishAtOnce",
    "formsRejectInclude",
    "formsIgnoreInclude",
    "formSectionsDifferByUser",
    "stepsIncludeTasks",
];
