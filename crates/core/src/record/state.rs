//! Whether a status means open or closed. The words are in `data/statuses.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Open or closed, whatever the source calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum State {
    Open,
    Closed,
}

const LONGEST_ENTRY: usize = 3;
const NEGATIONS: [&str; 9] = ["not", "un", "be", "no", "non", "nicht", "não", "nao", "teilweise"];

static ENTRIES: LazyLock<HashMap<String, State>> = LazyLock::new(|| {
    let (mut entries, mut state) = (HashMap::new(), State::Open);
    for line in
        include_str!("../../data/statuses.txt").lines().filter(|line| !line.starts_with('#'))
    {
        match line.trim() {
            "[open]" => state = State::Open,
            "[closed]" => state = State::Closed,
            list => entries
                .extend(list.split_terminator(',').map(|entry| (entry.trim().to_owned(), state))),
        }
    }
    entries
});

impl State {
    pub const ALL: [Self; 2] = [Self::Open, Self::Closed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Closed => "closed",
        }
    }

    /// A status that we do not know is open, since a list of what is left to do must miss nothing.
    pub fn of_status(status: &str) -> Self {
        let words = words_of(status);
        let known = |(start, phrase): (usize, &[String])| {
            let is_negated = start > 0 && NEGATIONS.contains(&words[start - 1].as_str());
            ENTRIES.get(&phrase.join(" ")).map(|state| if is_negated { Self::Open } else { *state })
        };
        let of_length = |length| words.windows(length).enumerate().rev().find_map(known);
        (1..=LONGEST_ENTRY).rev().find_map(of_length).unwrap_or(Self::Open)
    }
}

/// In lower case. `openRev1` has the words `open` and `rev`.
fn words_of(status: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in status.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        previous = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::State;

    #[test]
    fn a_status_is_read_however_its_source_spells_it() {
        for open in [
            "openRev1",
            "in_progress",
            "Forwarded",
            "Assigned to Sub",
            "not_approved",
            "Not Complete",
            "To be verified",
            "Ready to Close",
            "Work Not Accepted",
            "Open (Answered)",
            "Not yet approved",
            "Final Review",
            "Priority 1",
            "Something new",
        ] {
            assert_eq!(State::of_status(open), State::Open, "{open}");
        }
        for closed in [
            "CLOSED",
            "Closed - Draft",
            "void",
            "answeredManager",
            "Approved as Noted",
            "Verified Complete (w/Photo)",
            "Closed-Out",
            "Response Received",
            "Approved as Submitted",
            "No Response Required",
            "Not Required",
        ] {
            assert_eq!(State::of_status(closed), State::Closed, "{closed}");
        }
    }
}
