//! MasterFormat section numbers.

use std::fmt;

const DIVISIONS: &[(&str, &str)] = &[
    ("00", "Procurement and Contracting Requirements"),
    ("01", "General Requirements"),
    ("02", "Existing Conditions"),
    ("03", "Concrete"),
    ("04", "Masonry"),
    ("05", "Metals"),
    ("06", "Wood, Plastics, and Composites"),
    ("07", "Thermal and Moisture Protection"),
    ("08", "Openings"),
    ("09", "Finishes"),
    ("10", "Specialties"),
    ("11", "Equipment"),
    ("12", "Furnishings"),
    ("13", "Special Construction"),
    ("14", "Conveying Equipment"),
    ("21", "Fire Suppression"),
    ("22", "Plumbing"),
    ("23", "Heating, Ventilating, and Air Conditioning (HVAC)"),
    ("25", "Integrated Automation"),
    ("26", "Electrical"),
    ("27", "Communications"),
    ("28", "Electronic Safety and Security"),
    ("31", "Earthwork"),
    ("32", "Exterior Improvements"),
    ("33", "Utilities"),
    ("34", "Transportation"),
    ("35", "Waterway and Marine Construction"),
    ("40", "Process Interconnections"),
    ("41", "Material Processing and Handling Equipment"),
    ("42", "Process Heating, Cooling, and Drying Equipment"),
    ("43", "Process Gas and Liquid Handling, Purification, and Storage Equipment"),
    ("44", "Pollution and Waste Control Equipment"),
    ("45", "Industry-Specific Manufacturing Equipment"),
    ("46", "Water and Wastewater Equipment"),
    ("48", "Electrical Power Generation"),
];

/// The edition of 1995 had five digits and these two divisions, which later ones dropped.
const OLD_DIVISIONS: &[(&str, &str)] = &[("15", "Mechanical"), ("16", "Electrical")];

/// A section's digits, such as `03 30 00` or `01 45 00.10 20`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section(String);

impl Section {
    /// Takes any spacing and punctuation, and nothing but digits otherwise.
    pub fn parse(text: &str) -> Option<Self> {
        let is_plain =
            text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "-._".contains(c));
        let digits: String = text.chars().filter(char::is_ascii_digit).collect();
        (is_plain && matches!(digits.len(), 5 | 6 | 8 | 10)).then_some(Self(digits))
    }

    pub fn division(&self) -> &str {
        &self.0[..2]
    }

    pub fn division_title(&self) -> Option<&'static str> {
        DIVISIONS
            .iter()
            .chain(OLD_DIVISIONS)
            .find(|(code, _)| *code == self.division())
            .map(|(_, title)| *title)
    }

    /// What follows the division: `30 00`.
    pub fn tail(&self) -> String {
        let digits = &self.0[2..];
        match digits.len() {
            3 => digits.to_owned(),
            4 => format!("{} {}", &digits[..2], &digits[2..]),
            _ => format!("{} {}.{} {}", &digits[..2], &digits[2..4], &digits[4..6], &digits[6..])
                .trim_end()
                .to_owned(),
        }
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.division(), if self.0.len() == 5 { "" } else { " " }, self.tail())
    }
}

#[cfg(test)]
mod tests {
    use super::Section;

    #[test]
    fn a_section_has_one_spelling() {
        for (typed, shown) in [
            ("055000", "05 50 00"),
            ("05-5000", "05 50 00"),
            ("0145001020", "01 45 00.10 20"),
            ("03 52 16.19", "03 52 16.19"),
            ("15400", "15400"),
        ] {
            assert_eq!(Section::parse(typed).unwrap().to_string(), shown);
        }
        assert_eq!(Section::parse("05 50 00").unwrap().division_title(), Some("Metals"));
        assert_eq!(Section::parse("A-055000"), None);
    }
}
