//! Jobs that take turns at one question. The worker keeps these locks itself, because it must know
//! which jobs are waiting.

use omnisearch_core::{PersonId, ProjectKey};
use tokio::sync::oneshot;

pub(crate) type Member = (PersonId, ProjectKey);

pub(crate) struct LockRequest {
    pub member: Member,
    pub job: u64,
    /// None once it holds the lock.
    pub go: Option<oneshot::Sender<()>>,
}

/// Oldest request first.
#[derive(Default)]
pub(super) struct Locks(Vec<LockRequest>);

impl Locks {
    pub(super) fn waiting(&self) -> usize {
        self.0.iter().filter(|request| request.go.is_some()).count()
    }

    pub(super) fn lock(&mut self, request: LockRequest) {
        let member = request.member;
        self.0.push(request);
        self.grant(member);
    }

    pub(super) fn release(&mut self, member: Member, job: u64) {
        self.0.retain(|request| (request.member, request.job) != (member, job));
        self.grant(member);
    }

    fn grant(&mut self, member: Member) {
        let oldest = self.0.iter_mut().find(|request| request.member == member);
        if let Some(go) = oldest.and_then(|request| request.go.take()) {
            // A job that has gone has sent its release.
            go.send(()).unwrap_or_default();
        }
    }
}
