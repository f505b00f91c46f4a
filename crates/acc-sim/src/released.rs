//! Released types that cannot grow. They stay as they were, on top of their successors.

use serde::{Deserialize, Serialize};

use crate::switches;

macro_rules! first_switches {
    ($($name:ident)*) => {
        /// The switches that a [`Config`](crate::Config) can set. `docs/simulator.md` describes
        /// them, and those that only [`Command::SetSwitches`](crate::Command::SetSwitches) can.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default, rename_all = "camelCase", deny_unknown_fields)]
        pub struct Switches {
            $(pub $name: bool,)*
        }

        impl Default for Switches {
            fn default() -> Self {
                let all = switches::Switches::default();
                Self { $($name: all.$name,)* }
            }
        }

        impl Switches {
            /// Sets each switch from one bit, lowest first, in the order they are declared.
            pub fn from_bits(bits: u64) -> Self {
                let mut flags = (0..u64::BITS).map(|bit| bits >> bit & 1 == 1);
                Self { $($name: flags.next().unwrap_or_default(),)* }
            }

            pub(crate) fn with_later_defaults(self) -> switches::Switches {
                switches::Switches { $($name: self.$name,)* ..Default::default() }
            }
        }
    };
}

first_switches! {
    comment_bumps_updated_at attachment_bumps_updated_at response_bumps_updated_at
    inclusive_ranges clamp_oversized_limit void_rfis_listed
    void_submittals_by_id deleted_issue_get_is_404 responses_visible_to_all
    members_may_list_users missing_module_is_404 retry_after_sent
    fixed_rate_window rfi_offset_in_body list_value_is_option_id
    small_comment_pages small_id_filter stable_ties
    refresh_replay_revokes_family small_lookup_pages rfi_open_ranges
    submittal_timestamp_filter void_submittals_by_state userinfo_needs_profile_scope
    other_region_warnings
}
