//! How much is left to fetch, and how long Autodesk's limits make that take.

use std::sync::Arc;
use std::time::Duration;

use omnisearch_aps::{Api, Ledger, Window};
use omnisearch_core::ProjectId;
use omnisearch_store::{Project, Scope};

use super::queues::Queues;
use crate::context::Context;
use crate::jobs::files::text::workers;
use crate::modules::Module;

pub(super) struct Outlook {
    pub queues: Arc<Queues>,
    budgets: Ledger,
}

impl Outlook {
    pub(super) fn new(context: &Context, queues: Arc<Queues>) -> Self {
        Self { queues, budgets: context.budgets() }
    }

    /// Background work leaves a tenth of each budget free.
    pub(super) fn time_for(&self, api: Api, requests: u64) -> Duration {
        let per_minute = f64::from(self.budgets.limit(api)) * 0.9;
        Duration::from_secs((requests as f64 * 60.0 / per_minute).ceil() as u64)
    }

    /// A lower bound, since newer files of other projects go first.
    pub(super) fn time_to_read(&self, files: u64, bytes: u64) -> Duration {
        if files == 0 {
            return Duration::ZERO;
        }
        let seconds = self.queues.pace.seconds_for(files as f64, bytes as f64) / workers() as f64;
        Duration::from_secs(seconds.ceil() as u64)
    }

    /// A lower bound. `unlisted` is how many rows a listing in progress has yet to read.
    pub(super) fn time_left(
        &self,
        project: &Project,
        scope: &Scope,
        waiting: u64,
        unlisted: u64,
    ) -> Option<Duration> {
        let own = Some(waiting + unlisted).filter(|own| *own > 0)?;
        let module = Module::of_project(project, &scope.module)?;
        let any = ProjectId::new("any");
        let api = (module.list)(&any, Window { offset: 0, limit: 1 }).api();
        let per_item =
            (module.details)(&any, r#"{"commentCount": 0, "commentsCount": 0}"#).len() as u64;
        // Projects that share a budget take turns, so each other one delays us by at most our own work.
        let rivals = self.queues.backlog_sizes.iter().filter(|(other, _)| {
            api != Api::Issues && other.module == scope.module && *other != scope
        });
        let items = own + rivals.map(|(_, theirs)| own.min(*theirs)).sum::<u64>();
        let requests = items * per_item + unlisted.div_ceil(module.page_size);
        Some(self.time_for(api, requests))
    }
}
