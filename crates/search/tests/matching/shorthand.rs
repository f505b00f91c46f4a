//! 10. Trade shorthand works in both directions, users can add to it, and the typed form ranks first.

use omnisearch_search::Shorthand;

use crate::corpus::*;

#[test]
fn each_member_of_a_group_finds_the_rest_and_itself_first() {
    let groups: [&[&str]; 5] = [
        &["gyp bd", "GWB", "drywall", "gypsum board"],
        &["CMU", "concrete masonry units"],
        &["AHUs", "air handling unit"],
        &["conc", "concrete"],
        &["rebar", "reinforcing steel"],
    ];
    for group in groups {
        let corpus = Corpus::new(group.iter().map(|name| doc(name, &format!("Check {name} here"))));
        for name in group {
            for query in [name.to_string(), format!("{name} check")] {
                let found = corpus.ids(&query);
                assert_eq!((found[0].as_str(), found.len()), (*name, group.len()), "{query}");
            }
        }
    }
}

#[test]
fn users_can_add_groups() {
    let corpus = Corpus::new(titled(&["Wood structural panel", "GWB"]));
    corpus.check(&[(&["wsp"], &[])]);
    let mut shorthand = Shorthand::default();
    assert_eq!(shorthand.extend("# ours\n\nWSP; wood structural panel\nlonely\n"), Err(4));
    assert_eq!(shorthand.extend("WSP, wood structural panel # sheathing\r\n"), Ok(()));
    corpus.index.set_shorthand(shorthand);
    corpus.check(&[(&["wsp"], &["Wood structural panel"]), (&["drywall"], &["GWB"])]);
}
