//! 7. Case, accents, character width and curly quotes do not matter. Chinese, Japanese and Korean
//!    text is found by any word in it.

use crate::corpus::*;

#[test]
fn typography_does_not_matter() {
    Corpus::new([
        doc("sheet", "See A–716"),
        doc("fr", "Dalle de BÉTON"),
        doc("de", "Straße"),
        doc("own", "Owner’s ﬁre pump"),
        doc("dots", "C.M.U. wall"),
    ])
    .check(&[
        (&["Ａ－７１６"], &["sheet"]),
        (&["beton", "béton", "be\u{301}ton"], &["fr"]),
        (&["STRASSE"], &["de"]),
        (&["owner's", "owner", "fire"], &["own"]),
        (&["cmu", "c.m.u."], &["dots"]),
    ]);
}

#[test]
fn text_without_spaces_is_found_by_any_word() {
    Corpus::new([
        doc("zh", "三层混凝土楼板裂缝"),
        doc("ja", "ガラス手すりの取付"),
        doc("ko", "콘크리트 균열을 보수"),
    ])
    .check(&[
        (&["混凝土", "裂缝", "楼板 裂缝", "板", "混凝土裂缝"], &["zh"]),
        (&["ガラス", "ｶﾞﾗｽ", "手すり"], &["ja"]),
        (&["균열", "\u{1107}\u{1169}\u{1109}\u{116e}"], &["ko"]),
        (&["土混", "カラス"], &[]),
    ]);
}
