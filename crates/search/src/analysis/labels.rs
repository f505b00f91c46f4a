//! The labels that people put before a record's number, such as `RFI` in `RFI 12`.

use omnisearch_core::Format;

/// The format that a word names when it stands before a number.
pub(crate) fn label_format(word: &str) -> Option<Format> {
    Some(match word {
        "rfi" => Format::Rfi,
        "submittal" | "sub" | "subm" => Format::Submittal,
        "issue" => Format::Issue,
        "bulletin" => Format::Bulletin,
        "co" | "changeorder" => Format::ChangeOrder,
        "certificate" => Format::Certificate,
        "instruction" => Format::Instruction,
        "si" | "siteinstruction" => Format::SiteInstruction,
        "quote" | "rfq" => Format::Quote,
        _ => return None,
    })
}
