//! Submittals v2: the steps of an item's review, and each reviewer's task.

use serde_json::{Value, json};

use super::submittals::paged;
use super::visit::Visit;
use crate::http::{Outcome, Refusal, Request};
use crate::state::State;
use crate::world::{Item, Module, Review, stable_uuid};

/// Two, so that a client meets both several steps and several tasks in one.
const TASKS_PER_STEP: usize = 2;

pub(crate) fn steps(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    let item = visit.item(request)?;
    let row = |(Step { id, tasks }, number): (Step, usize)| {
        let mut row =
            json!({"id": id, "itemId": item.id, "stepNumber": number, "status": "completed"});
        if visit.switches.steps_include_tasks {
            row["tasks"] = tasks.into();
        }
        row
    };
    let rows: Vec<Value> = steps_of(&visit, item).into_iter().zip(1..).map(row).collect();
    Ok(paged(&visit, request, &rows)?.showing(vec![item.position]))
}

pub(crate) fn tasks(state: &mut State, request: &Request) -> Outcome {
    let visit = Visit::open(state, request, Module::Submittals)?;
    let item = visit.item(request)?;
    let step = steps_of(&visit, item).into_iter().find(|step| step.id == request.segment("step"));
    let step = step.ok_or_else(|| Refusal::not_found("no such step"))?;
    Ok(paged(&visit, request, &step.tasks)?.showing(vec![item.position]))
}

struct Step {
    id: String,
    tasks: Vec<Value>,
}

fn steps_of(visit: &Visit, item: &Item) -> Vec<Step> {
    let shows_comments = visit.world.shows_reviews(item, visit.user, visit.switches);
    let step = |(index, reviews): (usize, &[Review])| {
        let id = stable_uuid(&format!("{} step {index}", item.id));
        let task = |(index, review): (usize, &Review)| {
            json!({
                "id": stable_uuid(&format!("{id} task {index}")), "stepId": id,
                "status": "completed", "assignedTo": review.by, "assignedToType": "1",
                "responseId": item.field("responseId"),
                "responseComment": shows_comments.then_some(&review.text),
                "respondedAt": review.at.as_deref().or(item.field("createdAt").as_str()),
                "respondedBy": review.by,
            })
        };
        let tasks = reviews.iter().enumerate().map(task).collect();
        Step { id, tasks }
    };
    item.extras.reviews.chunks(TASKS_PER_STEP).enumerate().map(step).collect()
}
