//! The company that the benchmark syncs.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::robot::ROBOT;

pub(crate) const PEOPLE: usize = 200;
pub(crate) const PROJECTS: usize = 50;
const PROJECTS_EACH: usize = 3;
/// Name, items in each project, and detail requests besides comments.
pub(crate) const MODULES: [(&str, usize, u64); 3] =
    [("issues", 1360, 1), ("rfis", 340, 2), ("submittals", 300, 2)];
pub(crate) const RFIS: usize = 1;

pub(crate) struct Company {
    pub items: Vec<Item>,
}

pub(crate) struct Item {
    pub id: String,
    pub project: usize,
    pub module: usize,
    number: usize,
    viewers: Vec<usize>,
    has_comment: bool,
    is_closed: bool,
}

pub(crate) fn user(person: usize) -> String {
    format!("U{person}")
}

pub(crate) fn project_id(project: usize) -> String {
    format!("{project:08}-0000-4000-8000-000000000000")
}

fn projects_of(person: usize) -> [usize; PROJECTS_EACH] {
    [person, person + 17, person + 34].map(|project| project % PROJECTS)
}

fn members(project: usize) -> Vec<usize> {
    (0..PEOPLE).filter(|person| projects_of(*person).contains(&project)).collect()
}

impl Company {
    /// Person `n` administers project `n` and sees all of it, as the service account does. Others see 60%.
    pub(crate) fn new(has_only_rfis: bool) -> Self {
        let mut rng = Rng::with_seed(1);
        let mut items = Vec::new();
        for project in 0..PROJECTS {
            let members = members(project);
            for (module, (name, count, ..)) in MODULES.into_iter().enumerate() {
                let count = if has_only_rfis && module != RFIS { 0 } else { count };
                items.extend((1..=count).map(|number| {
                    Item {
                        id: format!("{name}-{project}-{number}"),
                        viewers: members
                            .iter()
                            .copied()
                            .filter(|person| *person == project || rng.u8(..10) < 6)
                            .collect(),
                        has_comment: name != "submittals" && rng.u8(..10) < 3,
                        is_closed: rng.u8(..10) < 8,
                        project,
                        module,
                        number,
                    }
                }));
            }
        }
        Self { items }
    }

    pub(crate) fn scenario(&self) -> Value {
        let project = |project: usize| {
            let members: Vec<_> = members(project).into_iter().map(user).collect();
            let mut wire = json!({"id": project_id(project), "name": format!("Project {project}"), "members": members, "admins": [user(project), ROBOT]});
            for (module, (name, ..)) in MODULES.into_iter().enumerate() {
                wire[name] = self
                    .of(project)
                    .iter()
                    .filter(|item| item.module == module)
                    .map(Item::wire)
                    .collect();
            }
            wire
        };
        let users: Vec<_> = (0..PEOPLE)
            .map(user)
            .chain([ROBOT.to_owned()])
            .map(|id| json!({"id": id, "name": id, "email": format!("{id}@example.com")}))
            .collect();
        json!({"users": users, "hubs": [{"id": project_id(999), "name": "Builders", "projects": Vec::from_iter((0..PROJECTS).map(project))}]})
    }

    fn of(&self, project: usize) -> &[Item] {
        let each = self.items.len() / PROJECTS;
        &self.items[project * each..][..each]
    }

    pub(crate) fn seen_by(&self, person: usize) -> impl Iterator<Item = &Item> {
        projects_of(person)
            .into_iter()
            .flat_map(|project| self.of(project))
            .filter(move |item| item.is_seen_by(person))
    }

    /// Where in `items` one module of the person's projects lies.
    pub(crate) fn places_of(&self, person: usize, module: usize) -> impl Iterator<Item = usize> {
        let each = self.items.len() / PROJECTS;
        let places = projects_of(person).into_iter().flat_map(move |it| it * each..(it + 1) * each);
        places.filter(move |at| self.items[*at].module == module)
    }
}

impl Item {
    pub(crate) fn detail_requests(&self) -> u64 {
        MODULES[self.module].2 + u64::from(self.has_comment)
    }

    pub(crate) fn is_seen_by(&self, person: usize) -> bool {
        self.viewers.contains(&person)
    }

    pub(crate) fn toggle_viewer(&mut self, person: usize) {
        match self.viewers.iter().position(|viewer| *viewer == person) {
            Some(at) => _ = self.viewers.remove(at),
            None => self.viewers.push(person),
        }
    }

    pub(crate) fn viewers(&self) -> Vec<String> {
        self.viewers.iter().copied().map(user).chain([ROBOT.to_owned()]).collect()
    }

    pub(crate) fn wire(&self) -> Value {
        let updated =
            jiff::Timestamp::from_second(1_750_000_000 + self.number as i64 * 3600).unwrap();
        let mut wire = json!({
            "id": self.id, "title": self.id, "displayId": self.number, "updatedAt": format!("{updated:.3}"),
            "status": if self.is_closed { "closed" } else { "open" }, "statusId": if self.is_closed { "3" } else { "2" },
            "commentCount": u8::from(self.has_comment), "commentsCount": u8::from(self.has_comment),
            "_visibleTo": self.viewers(),
        });
        if self.has_comment {
            wire["_comments"] = json!([{"id": "c", "body": "Noted"}]);
        }
        // Most closed RFIs have had a reviewer's response.
        if self.module == RFIS && self.is_closed {
            wire["_responses"] = json!([{"id": "r", "text": "Proceed", "state": "submitted", "createdBy": user(self.project)}]);
        }
        wire
    }
}
