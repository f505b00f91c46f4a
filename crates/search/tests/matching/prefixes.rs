//! 8. The last word is a prefix from two characters, and results do not vanish mid-word.

use crate::corpus::*;

#[test]
fn a_title_is_found_at_every_keystroke() {
    let titles = [
        "Insulation at the thermal break",
        "Door 052B type F hardware",
        "Anchors 1-1/2\" at 3'-10\" on A-716",
        "Grout per 03 30 00",
        "Fire stopping RFI 12",
    ];
    let corpus = Corpus::new(titled(&titles));
    for title in titles {
        let lost: Vec<_> = (2..=title.len())
            .map(|end| &title[..end])
            .filter(|typed| !corpus.ids(typed).contains(&title.to_owned()))
            .collect();
        assert_eq!(lost, [""; 0]);
    }
}
