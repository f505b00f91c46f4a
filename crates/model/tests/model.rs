//! The real model, which `tests/install` puts in `.tools/model`.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use omnisearch_model::{Error, Installed, Model, Source, Stamp, install};

static MODEL: LazyLock<Model> =
    LazyLock::new(|| Model::load(installed()).expect("tests/install has been run"));

fn installed() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../.tools/model")
}

fn cosine(first: &str, second: &str) -> f32 {
    let (first, second) = (MODEL.embed(first).unwrap(), MODEL.embed(second).unwrap());
    first.iter().zip(second).map(|(first, second)| first * second).sum()
}

/// The cosines are those that Python's `tokenizers` and `onnxruntime` give.
#[test]
fn known_pairs_are_as_close_as_the_reference_has_them() {
    let pairs = [
        (
            "Water is leaking into the elevator pit",
            "Flooding at the bottom of the lift shaft",
            0.50,
        ),
        ("The rebar is too close to the formwork", "Reinforcing steel lacks concrete cover", 0.29),
        ("Who pays for the extra painting?", "Cost responsibility for additional paint work", 0.71),
        ("Water is leaking into the elevator pit", "Submit door hardware samples", 0.13),
    ];
    for (first, second, expected) in pairs {
        let found = cosine(first, second);
        assert!((found - expected).abs() < 0.03, "{first} / {second}: {found}");
    }
}

#[test]
fn texts_with_the_same_tokens_have_the_same_vector() {
    let long = "slab ".repeat(126);
    for (first, second) in [
        ("Façade  CAFÉ\n", "facade cafe"),
        ("wa\0ter\u{ad}proof\u{200b}ing", "waterproofing"),
        ("中文", "中 文"),
        ("pit🚧", "🚧"),
        ("", " \t\0"),
        (&format!("{long} and more"), &long),
    ] {
        assert_eq!(MODEL.embed(first).unwrap(), MODEL.embed(second).unwrap(), "{first:?}");
    }
    assert_ne!(MODEL.embed(&long).unwrap(), MODEL.embed(&long[5..]).unwrap());
}

#[test]
fn any_text_gives_a_vector_of_length_one() {
    let huge = ["a".repeat(1 << 20), "é. ".repeat(1 << 18), "\0".repeat(1 << 20)];
    let odd = ["", "\0", "👷🏽‍♀️", "xqzxqzxqz", "[SEP] ##", "\u{301}", "İ ß ﬁ", "\u{10ffff}"];
    for text in odd.into_iter().chain(huge.iter().map(String::as_str)) {
        assert!((cosine(text, text) - 1.0).abs() < 1e-4, "{:?}", text.chars().next());
    }
}

#[test]
fn threads_share_it_whether_or_not_they_are_rayons() {
    let embed = || MODEL.embed("elevator pit").unwrap();
    let (first, second) = rayon::join(embed, embed);
    assert_eq!([first, second], [embed(); 2]);
}

#[tokio::test]
async fn a_missing_or_damaged_model_names_its_remedy_which_works() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &folder.path().join("model");
    let fault = || Model::load(folder).err().unwrap();
    let repair = async || install(folder, Source::Path(installed())).await.unwrap();
    assert!(matches!(fault(), Error::Missing(_)));
    let empty = Stamp::of(folder);
    assert_eq!([repair().await, repair().await], [Installed::Now, Installed::Already]);
    assert_ne!(Stamp::of(folder), empty);

    let flip = |path: &Path| {
        let mut bytes = std::fs::read(path).unwrap();
        bytes[1000] ^= 1;
        std::fs::write(path, bytes)
    };
    let harms: [fn(&Path) -> std::io::Result<()>; 3] =
        [flip, |path| std::fs::write(path, ""), |path| std::fs::remove_file(path)];
    for name in ["model.onnx", "tokenizer.json"] {
        for harm in harms {
            harm(&folder.join(name)).unwrap();
            let message = fault().to_string();
            assert!(
                message.contains(name) && message.contains("omnisearch model install"),
                "{message}"
            );
            assert_eq!(repair().await, Installed::Now);
        }
    }
    assert_eq!(Model::load(folder).unwrap().embed("pit").unwrap(), MODEL.embed("pit").unwrap());
}
