use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

/// The words of a Tiptap document, which may come as a tree, as that tree's JSON in a string, or
/// as HTML.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct RichText(pub Option<String>);

impl<'de> Deserialize<'de> for RichText {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut text = String::new();
        match Value::deserialize(deserializer)? {
            Value::String(given) => match serde_json::from_str::<Value>(&given) {
                Ok(tree) if tree.get("type").is_some() => gather(&tree, &mut text),
                _ if given.starts_with('<')
                    && given.trim_end().ends_with('>')
                    && given.contains("</") =>
                {
                    text = without_tags(&given)
                }
                _ => text = given,
            },
            tree => gather(&tree, &mut text),
        }
        Ok(Self(Some(text.trim().to_owned()).filter(|text| !text.is_empty())))
    }
}

/// Runs of text join as they are, since a mark can begin in the middle of a word.
fn gather(node: &Value, text: &mut String) {
    if let Some(run) = node["text"].as_str().or(node["attrs"]["label"].as_str()) {
        return text.push_str(run);
    }
    node.as_array()
        .or(node["content"].as_array())
        .into_iter()
        .flatten()
        .for_each(|child| gather(child, text));
    if !text.ends_with('\n') {
        text.push('\n');
    }
}

fn without_tags(html: &str) -> String {
    let mut text = String::new();
    for (tag, after) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        let name = tag.trim_matches('/').split(' ').next().unwrap_or_default();
        if !["a", "b", "em", "i", "mark", "s", "span", "strong", "u"].contains(&name)
            && !text.ends_with('\n')
        {
            text.push('\n');
        }
        text.push_str(after);
    }
    let entities = [
        ("&nbsp;", " "),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&amp;", "&"),
    ];
    entities.iter().fold(text, |text, (entity, meaning)| text.replace(entity, meaning))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_form_gives_the_same_words() {
        let paragraph = |runs: &[&str]| json!({"type": "paragraph", "content": Vec::from_iter(runs.iter().map(|run| json!({"type": "text", "text": run})))});
        let tree = json!({"type": "doc", "content": [paragraph(&["Fire", "stop & seal"]), paragraph(&["Level 2"])]});
        for given in [
            tree.to_string().into(),
            tree,
            json!("<p>Fire<strong>stop</strong> &amp; seal</p><p>Level 2</p>"),
        ] {
            assert_eq!(
                RichText::deserialize(given).unwrap().0.unwrap(),
                "Firestop & seal\nLevel 2"
            );
        }
    }
}
