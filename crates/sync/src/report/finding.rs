//! One line of `doctor`'s report.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Good,
    Warning,
    Problem,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub verdict: Verdict,
    pub about: String,
    /// What was seen and, unless all is good, the fix.
    pub text: String,
}

impl Finding {
    pub fn new(verdict: Verdict, about: impl Into<String>, text: impl Into<String>) -> Self {
        Self { verdict, about: about.into(), text: text.into() }
    }
}
