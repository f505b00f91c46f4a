use std::fmt;

use serde::{Deserialize, Serialize};

const LONGEST: usize = 254;

/// An e-mail address, in the one spelling under which addresses are compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Email(String);

impl Email {
    /// Only ASCII is lowered, so that no other letter can come to equal someone else's address.
    pub fn new(text: &str) -> Option<Self> {
        let text = text.trim();
        let (name, domain) = text.split_once('@')?;
        let is_plain = |part: &str| {
            !part.is_empty()
                && !part.chars().any(|c| c.is_whitespace() || c.is_control() || "@,;<>".contains(c))
        };
        (is_plain(name) && is_plain(domain) && text.len() <= LONGEST)
            .then(|| Self(text.to_ascii_lowercase()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Email {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Email;

    #[test]
    fn case_does_not_matter_but_a_look_alike_does() {
        assert_eq!(Email::new(" Kim@Example.com "), Email::new("kim@example.com"));
        assert_ne!(Email::new("\u{212a}im@example.com"), Email::new("kim@example.com"));
        for bad in ["", "kim", "@example.com", "a@b, c@d", "Kim <kim@example.com>"] {
            assert_eq!(Email::new(bad), None, "{bad}");
        }
    }
}
