//! HTML in a record is searched and shown as the text that it stands for.

use crate::corpus::*;

#[test]
fn tags_are_not_words_and_entities_are_letters() {
    let corpus = Corpus::new([
        doc("joist", "Joist span table"),
        doc("paint", "<b>Paint</b> &amp; patch")
            .body("<p><span style=\"color:red\">Fa&ccedil;ade</span></p><p>Slope <2%</p>"),
    ]);
    corpus.check(&[(&["span"], &["joist"]), (&["red", "ccedil"], &[]), (&["façade"], &["paint"])]);
    assert_eq!(corpus.marked("slope"), "description: Façade\n[Slope] <2%");
    assert_eq!(corpus.marked("patch"), "title: Paint & [patch]");
}
