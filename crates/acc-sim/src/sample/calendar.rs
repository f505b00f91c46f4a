//! The sample's dates. They count back from today, so that on any day each person has work that is
//! late, due soon and just changed.

use crate::time::{DAY, HOUR, MINUTE, Micros};

/// When one person's open items fall due, in days from today, taken in turn. Yesterday, today and
/// tomorrow all come early, since the reader's today may be any of them.
const DUE_IN_DAYS: [Micros; 12] = [-12, 0, 1, -1, 4, 9, -3, 15, 2, 21, 6, 30];
const YOUNGEST_IN_DAYS: Micros = 2;

#[derive(Clone, Copy)]
pub(super) struct Calendar {
    /// Midnight UTC. Nothing has happened since.
    pub today: Micros,
    pub age_in_days: Micros,
    /// Where in the turn of due dates this project begins, so that projects differ.
    pub first_turn: usize,
}

impl Calendar {
    pub(super) fn started(self) -> Micros {
        self.today - (self.age_in_days + YOUNGEST_IN_DAYS) * DAY
    }

    /// A log runs from the start of the project, and is densest in the last weeks.
    pub(super) fn created(self, index: usize, length: usize) -> Micros {
        let later = (length - 1 - index) as Micros;
        let age = YOUNGEST_IN_DAYS + self.age_in_days * later.pow(2) / (length as Micros).pow(2);
        self.today - age * DAY + 14 * HOUR + (index * 97 % 420) as Micros * MINUTE
    }

    /// A day or so, unless the last of `notes` would then be written after today began.
    pub(super) fn between_notes(self, created: Micros, notes: usize) -> Micros {
        ((self.today - created) / (notes as Micros + 1) / MINUTE * MINUTE).min(25 * HOUR)
    }

    /// `turn` counts the open items that the same person has earlier in the log.
    pub(super) fn due(self, created: Micros, turn: usize) -> Micros {
        let days = DUE_IN_DAYS[(self.first_turn + turn) % DUE_IN_DAYS.len()];
        (self.today + days * DAY + 12 * HOUR).max(created + DAY)
    }

    /// Every third open item was worked on in the last few days.
    pub(super) fn touched(self, turn: usize) -> Option<Micros> {
        let hours = (3 + 7 * turn + self.first_turn) as Micros;
        (turn % 3 == 1).then(|| self.today - hours * HOUR)
    }
}
