//! Released types that cannot grow. They stay as they were, beside or on top of their successors.

use jiff::Timestamp;
use omnisearch_core::PersonId;
use serde::{Deserialize, Serialize};

use crate::api::{issues, rfis};
use crate::budget::{Api, Ledger, RateLimits, Share, Spender, Usage};
use crate::request::Request;
use crate::wire::{Count, Flag, List, NameOf, Party, Prose, Stamp, Text};

macro_rules! lanes {
    ($($name:ident)*) => {
        /// The first families of routes. [`Api`] has them all.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Lane {
            $($name,)*
        }

        impl Lane {
            fn api(self) -> Api {
                match self {
                    $(Self::$name => Api::$name,)*
                }
            }

            /// A later API counts as the one with the lowest limit, which is safe for any of them.
            fn of(api: Api) -> Self {
                match api {
                    $(Api::$name => Self::$name,)*
                    _ => Self::Webhooks,
                }
            }
        }
    };
}

lanes!(Hubs Issues Rfis Submittals Admin Webhooks Sheets Forms Cost Storage);

impl Request {
    /// See [`Request::api`].
    pub fn lane(&self) -> Lane {
        Lane::of(self.api())
    }
}

impl RateLimits {
    /// See [`RateLimits::of`].
    pub fn per_minute(&self, lane: Lane) -> u32 {
        self.of(lane.api())
    }
}

/// A [`Ledger`] for one app.
#[derive(Debug)]
pub struct Budgets(Ledger);

/// See [`Usage`].
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Use {
    pub lane: Lane,
    person: Option<PersonId>,
    pub requests: usize,
    last: Timestamp,
    held_until: Option<Timestamp>,
}

impl Budgets {
    pub fn new(limits: RateLimits) -> Self {
        Self(Ledger::new(limits))
    }

    pub fn ready_at(&self, lane: Lane, person: PersonId, share: Share) -> Timestamp {
        self.0.ready_at(lane.api(), Spender::person(person), share)
    }

    pub fn spend(&mut self, lane: Lane, person: PersonId, now: Timestamp) {
        self.0.spend(lane.api(), Spender::person(person), now);
    }

    pub fn in_use(&self, now: Timestamp) -> Vec<Use> {
        let released = |Usage { api, spender, requests, last, held_until }| Use {
            lane: Lane::of(api),
            person: spender.person,
            requests,
            last,
            held_until,
        };
        self.0.in_use(now).into_iter().map(released).collect()
    }

    pub fn inherit(&mut self, uses: Vec<Use>) {
        let current = |Use { lane, person, requests, last, held_until }| Usage {
            api: lane.api(),
            spender: person.map(Spender::person).unwrap_or_default(),
            requests,
            last,
            held_until,
        };
        self.0.inherit(uses.into_iter().map(current).collect());
    }

    pub fn hold(&mut self, lane: Lane, person: PersonId, until: Timestamp) {
        self.0.hold(lane.api(), Spender::person(person), until);
    }
}

/// The first fields of [`issues::Item`](crate::issues::Item).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Issue {
    pub id: Text,
    pub display_id: Text,
    pub title: Prose,
    pub description: Prose,
    pub status: Text,
    pub deleted: Flag,
    pub issue_type_id: Text,
    pub issue_subtype_id: Text,
    pub root_cause_id: Text,
    pub assigned_to: Text,
    pub location_details: Text,
    pub due_date: Text,
    pub custom_attributes: List<issues::Attribute>,
    pub comment_count: Count,
    /// Autodesk calls it not relevant: a change is a hint, but 0 proves nothing.
    pub attachment_count: Count,
    pub updated_at: Stamp,
}

/// The first fields of [`rfis::Item`](crate::rfis::Item).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Rfi {
    pub id: Text,
    pub custom_identifier: Text,
    pub title: Prose,
    pub question: Prose,
    pub suggested_answer: Prose,
    pub official_response: Prose,
    pub status: Text,
    pub assigned_to: List<Party>,
    pub manager_id: Text,
    pub reviewers: List<Party>,
    pub co_reviewers: List<Party>,
    pub due_date: Text,
    pub priority: Text,
    pub discipline: List<Text>,
    pub category: List<Text>,
    pub location_description: Text,
    pub reference: Text,
    pub custom_attributes: List<rfis::Attribute>,
    pub comments_count: Count,
    pub responded_at: Stamp,
    pub updated_at: Stamp,
}

/// The first fields of [`submittals::Item`](crate::submittals::Item).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Submittal {
    pub id: Text,
    pub identifier: Text,
    pub custom_identifier: Text,
    pub custom_identifier_human_readable: Text,
    pub title: Prose,
    pub description: Prose,
    pub state_id: Text,
    pub status_id: Text,
    pub spec_id: Text,
    pub spec_identifier: Text,
    pub spec_title: Text,
    pub subsection: Text,
    pub type_id: Text,
    pub package_id: Text,
    pub package_identifier: Text,
    pub package_title: Text,
    pub priority: Text,
    pub revision: Text,
    pub response_id: Text,
    pub response_comment: Prose,
    pub manager: Text,
    pub manager_type: Text,
    pub subcontractor: Text,
    pub ball_in_court_type: Text,
    pub ball_in_court_users: List<Text>,
    pub due_date: Text,
    pub updated_at: Stamp,
}

/// The first fields of [`forms::Item`](crate::forms::Item).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Form {
    pub id: Text,
    pub form_num: Text,
    pub name: Prose,
    pub description: Prose,
    pub notes: Prose,
    pub status: Text,
    pub form_template: NameOf,
    pub updated_at: Stamp,
}
