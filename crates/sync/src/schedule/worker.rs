//! Starts the jobs that are due, and lets their requests through the gate.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use omnisearch_aps::Api;
use tokio::sync::mpsc;
use tokio::task::{self, JoinError, JoinSet};
use tokio::time::Instant;

use super::plan::{Job, JobKey, Planner};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::gate::caller::Caller;
use crate::gate::queue::{Message, Priority, Queue};

const BUDGETS_FACT: &str = "budgets";
/// Finished jobs often make others due, but planning after every one would be wasteful.
const SHORTEST_PLAN_GAP: Duration = Duration::from_millis(20);
/// A plan for hundreds of people takes a while, and the next waits this many times as long.
const REST_PER_PLAN: u32 = 10;

/// Runs sync. Dropping it stops every job; each resumes from the store.
pub struct Worker {
    context: Arc<Context>,
    planner: Planner,
    queue: Queue<(JobKey, Job, Priority)>,
    tasks: JoinSet<bool>,
    keys: HashMap<task::Id, JobKey>,
    started: HashSet<JobKey>,
    jobs_begun: u64,
    outbox: mpsc::UnboundedSender<Message>,
    inbox: mpsc::UnboundedReceiver<Message>,
}

impl Worker {
    pub(crate) fn new(context: Arc<Context>) -> Self {
        let (outbox, inbox) = mpsc::unbounded_channel();
        Self {
            queue: Queue::new(|| context.budgets()),
            context,
            planner: Planner::default(),
            tasks: JoinSet::new(),
            keys: HashMap::new(),
            started: HashSet::new(),
            jobs_begun: 0,
            outbox,
            inbox,
        }
    }

    /// Works until dropped.
    pub(crate) async fn run(mut self) {
        let context = self.context.clone();
        let mut noted = context.store.fact(BUDGETS_FACT).await.ok().flatten().unwrap_or_default();
        self.queue.budgets.inherit(serde_json::from_str(&noted).unwrap_or_default());
        let period = (context.settings.poll_period() / 4)
            .clamp(SHORTEST_PLAN_GAP, Duration::from_millis(500));
        let mut planned = Instant::now();
        let mut gap = Duration::ZERO;
        let mut rest = Duration::ZERO;
        loop {
            if planned.elapsed() >= gap {
                let began = Instant::now();
                if let Err(error) = self.plan().await.and(self.note_budgets(&mut noted).await) {
                    tracing::error!(%error, "sync could not plan its work");
                }
                planned = Instant::now();
                rest = (began.elapsed() * REST_PER_PLAN).min(period);
                gap = period;
            }
            let mut wake = planned + gap;
            if let (_, Some(ready_at)) = self.admit() {
                let wait = Duration::try_from(ready_at.duration_since(context.clock.now()));
                wake = wake.min(Instant::now() + wait.unwrap_or_default());
            }
            tokio::select! {
                finished_work = self.next_event() => if finished_work {
                    gap = gap.min(rest.max(SHORTEST_PLAN_GAP));
                },
                () = context.nudge.notified() => gap = rest,
                () = tokio::time::sleep_until(wake) => {}
            }
        }
    }

    /// Lets the next requests go and waits for what follows from them. Gives how many went.
    /// Tests and benchmarks drive the worker with this and `settle`, so that nothing sleeps.
    pub async fn step(&mut self) -> std::result::Result<usize, Fault> {
        self.plan().await?;
        Ok(self.send_next().await)
    }

    /// Does everything that can be done without the clock moving.
    pub async fn settle(&mut self) -> std::result::Result<(), Fault> {
        while self.step().await? > 0 {
            while self.send_next().await > 0 {}
        }
        Ok(())
    }

    async fn send_next(&mut self) -> usize {
        self.until_all_wait().await;
        let (sent, _) = self.admit();
        self.until_all_wait().await;
        sent
    }

    async fn until_all_wait(&mut self) {
        while self.in_flight() > 0 {
            self.next_event().await;
        }
    }

    /// Stores what has been spent, so that a restart or another server does not spend it again.
    async fn note_budgets(&mut self, noted: &mut String) -> Result<()> {
        let uses = self.queue.budgets.in_use(self.context.clock.now());
        for api in
            [Api::Hubs, Api::Issues, Api::Rfis, Api::Submittals, Api::FolderContents, Api::Commands]
        {
            let fullest = uses
                .iter()
                .filter(|used| used.api == api)
                .map(|used| used.requests)
                .max()
                .unwrap_or(0);
            let share = fullest as f64 / f64::from(self.queue.budgets.limit(api));
            metrics::gauge!("omnisearch_budget_used_ratio", "api" => format!("{api:?}").to_lowercase()).set(share);
        }
        let json = serde_json::json!(uses).to_string();
        if json != *noted {
            let mut tx = self.context.store.write().await?;
            tx.set_fact(BUDGETS_FACT, &json).await?;
            tx.commit().await?;
            *noted = json;
        }
        Ok(())
    }

    async fn plan(&mut self) -> Result<()> {
        // Jobs that end during the query are still in `started`, so none is begun twice.
        let plan = self.planner.due(&self.context).await?;
        for (key, job) in plan.jobs {
            let caller = self.next_caller();
            self.begin(key, job, caller);
        }
        let offers = plan.offers.into_iter().filter(|(_, (key, _))| !self.started.contains(key));
        self.queue.offer(offers.map(|(claim, (key, job))| {
            let priority = claim.priority;
            (claim, (key, job, priority))
        }));
        Ok(())
    }

    fn next_caller(&self) -> Caller {
        Caller::new(self.context.clone(), self.outbox.clone(), self.jobs_begun + 1)
    }

    fn begin(&mut self, key: JobKey, job: Job, caller: Caller) {
        if self.started.insert(key.clone()) {
            self.jobs_begun += 1;
            self.keys.insert(self.tasks.spawn(job.run(caller)).id(), key);
        }
    }

    fn in_flight(&self) -> usize {
        self.tasks.len().saturating_sub(self.queue.sleepers())
    }

    /// Gives how many requests went, and the time at which one that lacks only budget could.
    fn admit(&mut self) -> (usize, Option<Timestamp>) {
        while let Ok(message) = self.inbox.try_recv() {
            self.queue.take(message);
        }
        let (slots, busy) = (self.context.settings.concurrency.max(1), self.in_flight());
        let admitted = self.queue.admit(self.context.clock.now(), slots, busy);
        for ((key, job, priority), turn) in admitted.offers {
            let caller = self.next_caller().with_turn(turn, priority);
            self.begin(key, job, caller);
        }
        (admitted.count, admitted.next_at)
    }

    /// Gives whether a job ended that had sent a request.
    async fn next_event(&mut self) -> bool {
        tokio::select! {
            biased;
            Some(message) = self.inbox.recv() => {
                self.queue.take(message);
                false
            }
            Some(ended) = self.tasks.join_next_with_id() => self.ended(ended),
        }
    }

    fn ended(&mut self, ended: std::result::Result<(task::Id, bool), JoinError>) -> bool {
        let (id, did_work) = ended.unwrap_or_else(|error| {
            tracing::error!(%error, "a sync job broke off");
            (error.id(), false)
        });
        if let Some(key) = self.keys.remove(&id) {
            self.started.remove(&key);
        }
        did_work
    }
}
