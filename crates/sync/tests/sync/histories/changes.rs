//! What can happen to items, and to the requests for anything.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{History, NARROW, REVIEWER, some_users, some_viewers};
use crate::fixtures::*;

pub(super) fn new_item(rng: &mut Rng, kind: &str, number: i64) -> Value {
    let mut more = json!({"name": format!("The {kind} {number}"), "_visibleTo": some_viewers(rng), "reviewers": [{"id": REVIEWER, "type": "user"}]});
    (more["ballInCourtType"], more["ballInCourtUsers"]) = (json!("reviewer"), json!([REVIEWER]));
    if rng.u8(..3) == 0 {
        more["updatedAt"] = json!("2025-06-15T18:00:00.000Z");
    }
    item(kind, number, more)
}

impl History {
    fn any_id(&mut self) -> String {
        self.rng.choice(&self.ids).cloned().unwrap_or_default()
    }

    fn id_among(&mut self, kinds: &[&str]) -> String {
        let suits =
            |id: &&String| id.split_once('-').is_some_and(|(kind, _)| kinds.contains(&kind));
        self.rng.choice(Vec::from_iter(self.ids.iter().filter(suits))).cloned().unwrap_or_default()
    }

    fn attach(&mut self, word: &str, is_narrow: bool) -> Value {
        let kinds = ["issue", "rfi", "submittal"];
        let id = self.id_among(&kinds[usize::from(is_narrow)..]);
        let [open, narrow] =
            if id.starts_with("rfi") { ["rfiOfficialResponse", "rfiResponse"] } else { ["1", "2"] };
        let (category, text) =
            if is_narrow { (narrow, format!("{NARROW}{word}")) } else { (open, word.to_owned()) };
        json!({"op": "attach", "id": id, "name": format!("{text}.pdf"), "pages": [text], "category": category})
    }

    pub(super) fn change(&mut self) -> Value {
        let (id, word) = (self.any_id(), format!("word{}", self.rng.u32(..)));
        match self.rng.u8(..21) {
            0..=1 => {
                let ((kind, module), number) =
                    (self.kinds[self.rng.usize(..self.kinds.len())], 100 + self.ids.len() as i64);
                self.ids.push(format!("{kind}-{number}"));
                json!({"op": "putItem", "project": PROJECT, "module": module, "item": new_item(&mut self.rng, kind, number)})
            }
            2..=5 => json!({"op": "editItem", "id": id, "set": {"title": word, "name": word}}),
            6 => {
                json!({"op": "comment", "id": self.id_among(&["issue", "rfi"]), "body": word, "by": REVIEWER})
            }
            7 | 15 => self.attach(&word, false),
            // BIM 360 has no narrow parts.
            8 | 16 | 18 | 19 if self.is_bim360 => self.attach(&word, false),
            16 | 19 => self.attach(&word, true),
            18 => {
                json!({"op": "review", "id": self.id_among(&["submittal"]), "text": format!("{NARROW}{word}"), "by": REVIEWER})
            }
            8 => {
                let (text, draft) = if self.rng.bool() {
                    (format!("{NARROW}{word}"), false)
                } else {
                    ("a draft".to_owned(), true)
                };
                json!({"op": "respond", "id": self.id_among(&["rfi"]), "text": text, "by": REVIEWER, "draft": draft})
            }
            9 => json!({"op": "deleteItem", "id": id}),
            10 => json!({"op": "voidItem", "id": self.id_among(&["rfi", "submittal"])}),
            11 => json!({"op": "restoreItem", "id": id}),
            12..=13 => {
                json!({"op": "setVisibleTo", "id": id, "users": some_viewers(&mut self.rng)})
            }
            14 => {
                self.admins = USERS.into_iter().filter(|_| self.rng.u8(..3) == 0).collect();
                self.ever_insiders.extend(&self.admins);
                json!({"op": "setMembers", "project": PROJECT, "members": some_viewers(&mut self.rng), "admins": self.admins})
            }
            17 => {
                json!({"op": "setProject", "project": PROJECT, "costUsers": some_users(&mut self.rng)})
            }
            _ => json!({"op": "expireAccessTokens"}),
        }
    }

    fn fault_in_files(&mut self) -> Value {
        let routes = [
            "dm.topFolders",
            "dm.contents",
            "dm.commands",
            "dm.item",
            "dm.folder",
            "docs.batchGet",
        ];
        let (kind, most) = match self.rng.u8(..8) {
            0..=1 => (json!({"type": "status", "status": 429, "retryAfter": 5}), 7),
            2..=4 => (json!({"type": "status", "status": 503}), 7),
            5..=6 => (json!({"type": "cutOff"}), 7),
            _ => (json!({"type": "hang"}), 2),
        };
        json!({"op": "fault", "route": self.rng.choice(routes), "skip": self.rng.u32(..4), "times": self.rng.u32(1..most), "kind": kind})
    }

    pub(super) fn fault(&mut self) -> Value {
        if self.rng.u8(..5) < 2 {
            return self.fault_in_files();
        }
        let lists = [
            "issues.list",
            "rfis.list",
            "submittals.list",
            "sheets.list",
            "forms.list",
            "cost.list",
        ];
        let others = [
            "hubs",
            "projects",
            "issues.comments",
            "issues.attachments",
            "issues.me",
            "rfis.get",
            "rfis.comments",
            "submittals.attachments",
            "submittals.steps",
            "admin.users",
            "oss.sign",
            "oss.download",
        ];
        let in_bim360 = [
            "bim.issues.comments",
            "bim.issues.attachments",
            "bim.rfis.comments",
            "bim.rfis.attachments",
            "hubs",
            "projects",
            "oss.download",
        ];
        let (lists, others) = match self.is_bim360 {
            true => (&["bim.issues.list", "bim.rfis.list"][..], &in_bim360[..]),
            false => (&lists[..], &others[..]),
        };
        let (mut route, mut times) = (lists[self.rng.usize(..lists.len())], self.rng.u32(1..7));
        let kind = match self.rng.u8(..12) {
            0..=1 => {
                json!({"type": "status", "status": 429, "retryAfter": self.rng.bool().then(|| self.rng.u32(1..30))})
            }
            2..=3 => json!({"type": "status", "status": 500 + self.rng.u16(2..5)}),
            4..=5 => json!({"type": "cutOff"}),
            6 => {
                times = 1;
                json!({"type": "hang"})
            }
            7..=8 => {
                return json!({"op": "fault", "route": route, "skip": self.rng.u32(..3), "kind": {"type": "duplicateRow"}});
            }
            _ => {
                let title = format!("moved{}", self.rng.u32(..));
                let edit = json!({"op": "editItem", "id": self.any_id(), "set": {"title": title, "name": title}});
                return json!({"op": "fault", "route": route, "skip": self.rng.u32(1..4), "kind": {"type": "run", "commands": [edit]}});
            }
        };
        if self.rng.bool() {
            route = others[self.rng.usize(..others.len())];
        }
        json!({"op": "fault", "route": route, "skip": self.rng.u32(..4), "times": times, "kind": kind})
    }
}
