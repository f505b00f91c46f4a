//! One segment's words as a trie in memory. Walking it is many times faster than streaming
//! tantivy's dictionary, which decodes every branch before it asks whether the branch can match.

use levenshtein_automata::{DFA, Distance, SINK_STATE};
use tantivy::termdict::TermDictionary;

use super::schema::FIRST_TAG;
use crate::analysis::stem;
use crate::error::Result;

const SHORTEST_COMPOUND: usize = 6;

/// Terms with a digit or a mark are left to the dictionary.
pub(crate) fn is_word(text: &[u8]) -> bool {
    text.iter().all(|byte| *byte >= b'a')
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed)]
struct Node {
    byte: u8,
    children: u8,
    /// A bit for each tag under which the word that ends here is indexed.
    tags: u16,
    /// The length of the shortest stem from here down. It spares visiting every word that merely
    /// starts like another.
    shortest_stem: u8,
    first_child: u32,
}

pub(crate) struct Vocabulary {
    /// The root comes first. Siblings lie together, in order.
    nodes: Vec<Node>,
    endings: Endings,
}

/// The longer words in the order of their last letters, for finding the end of a compound.
#[derive(Default)]
struct Endings {
    text: Vec<u8>,
    words: Vec<LongWord>,
}

#[derive(Clone, Copy)]
struct LongWord {
    ending: u64,
    length: u8,
    tags: u16,
    start: u32,
}

/// Given each word that is found, with its tags.
type Visit<'a> = &'a mut dyn FnMut(&[u8], u16);

impl Vocabulary {
    pub(crate) fn of(dictionary: &TermDictionary) -> Result<Self> {
        let mut stream = dictionary.range().ge(b"a").into_stream()?;
        let mut builder = Builder { open: vec![Node::default()], ..Builder::default() };
        let mut endings = Endings::default();
        while let Some((key, _)) = stream.next() {
            if let [word @ .., 0, tag] = key
                && is_word(word)
            {
                builder.add(word, tag - FIRST_TAG);
                endings.add(word, tag - FIRST_TAG);
            }
        }
        builder.close_to(0);
        builder.close_children(1);
        endings.words.sort_unstable_by_key(|word| word.ending);
        endings.words.shrink_to_fit();
        endings.text.shrink_to_fit();
        Ok(Self { nodes: Self::by_depth(builder.open[0], &builder.nodes), endings })
    }

    /// Every search for typos reads most of the top levels, so those should lie together.
    fn by_depth(root: Node, scattered: &[Node]) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(scattered.len() + 1);
        nodes.push(root);
        for at in 0..=scattered.len() {
            let Node { first_child, children, .. } = nodes[at];
            nodes[at].first_child = nodes.len() as u32;
            nodes.extend_from_slice(&scattered[first_child as usize..][..children.into()]);
        }
        nodes
    }

    pub(crate) fn exactly(&self, word: &[u8], visit: Visit) {
        self.find(word).inspect(|node| visit(word, node.tags));
    }

    /// The words under `start` whose stem may be `stem`.
    pub(crate) fn forms_of(&self, start: &[u8], stem: &str, visit: Visit) {
        let may_be = |node: Node| usize::from(node.shortest_stem) <= stem.len();
        if let Some(node) = self.find(start) {
            self.below(node, &mut start.to_vec(), &may_be, visit);
        }
    }

    pub(crate) fn beginning_with(&self, start: &[u8], visit: Visit) {
        if let Some(node) = self.find(start) {
            self.below(node, &mut start.to_vec(), &|_| true, visit);
        }
    }

    /// Only words that are long enough to be compounds.
    pub(crate) fn ending_with(&self, end: &[u8], visit: Visit) {
        let words = &self.endings.words;
        let (least, greatest) = (last_bytes(end, 0), last_bytes(end, u8::MAX));
        let from = words.partition_point(|word| word.ending < least);
        for word in words[from..].iter().take_while(|word| word.ending <= greatest) {
            let text = self.endings.text(*word);
            if text.ends_with(end) {
                visit(text, word.tags);
            }
        }
    }

    pub(crate) fn accepted_by(&self, dfa: &DFA, visit: Visit) {
        self.follow(self.nodes[0], dfa, dfa.initial_state(), &mut Vec::new(), visit);
    }

    fn children(&self, node: Node) -> &[Node] {
        &self.nodes[node.first_child as usize..][..node.children.into()]
    }

    fn find(&self, start: &[u8]) -> Option<Node> {
        start.iter().try_fold(self.nodes[0], |node, byte| {
            self.children(node).iter().find(|child| child.byte == *byte).copied()
        })
    }

    fn below(
        &self,
        node: Node,
        word: &mut Vec<u8>,
        is_wanted: &impl Fn(Node) -> bool,
        visit: Visit,
    ) {
        if !is_wanted(node) {
            return;
        }
        if node.tags != 0 {
            visit(word, node.tags);
        }
        for child in self.children(node) {
            word.push(child.byte);
            self.below(*child, word, is_wanted, visit);
            word.pop();
        }
    }

    fn follow(&self, node: Node, dfa: &DFA, state: u32, word: &mut Vec<u8>, visit: Visit) {
        if node.tags != 0 && matches!(dfa.distance(state), Distance::Exact(_)) {
            visit(word, node.tags);
        }
        for child in self.children(node) {
            let state = dfa.transition(state, child.byte);
            if state != SINK_STATE {
                word.push(child.byte);
                self.follow(*child, dfa, state, word, visit);
                word.pop();
            }
        }
    }
}

/// The last eight bytes, backwards, so that words that end alike sort together.
fn last_bytes(word: &[u8], padding: u8) -> u64 {
    let mut bytes = [padding; 8];
    bytes.iter_mut().zip(word.iter().rev()).for_each(|(place, byte)| *place = *byte);
    u64::from_be_bytes(bytes)
}

impl Endings {
    /// Takes words in order.
    fn add(&mut self, word: &[u8], tag: u8) {
        if word.len() < SHORTEST_COMPOUND {
            return;
        }
        if self.words.last().is_none_or(|last| self.text(*last) != word) {
            let (length, start) = (word.len() as u8, self.text.len() as u32);
            self.words.push(LongWord { ending: last_bytes(word, 0), length, tags: 0, start });
            self.text.extend_from_slice(word);
        }
        if let Some(last) = self.words.last_mut() {
            last.tags |= 1 << tag;
        }
    }

    fn text(&self, word: LongWord) -> &[u8] {
        &self.text[word.start as usize..][..word.length.into()]
    }
}

/// Takes words in order.
#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    /// The root, then the children so far of each node on the way to the last word.
    open: Vec<Node>,
    /// Each byte of the last word, and where in `open` its node's children begin.
    path: Vec<(u8, usize)>,
}

impl Builder {
    fn add(&mut self, word: &[u8], tag: u8) {
        let shared = self.path.iter().zip(word).take_while(|((own, _), byte)| own == *byte).count();
        self.close_to(shared);
        for &byte in &word[shared..] {
            self.open.push(Node { byte, shortest_stem: u8::MAX, ..Node::default() });
            self.path.push((byte, self.open.len()));
        }
        let end = self.path.last().map_or(0, |(_, children)| children - 1);
        let node = &mut self.open[end];
        if node.tags == 0 {
            node.shortest_stem = stem(&String::from_utf8_lossy(word)).len() as u8;
        }
        node.tags |= 1 << tag;
    }

    fn close_to(&mut self, depth: usize) {
        while self.path.len() > depth
            && let Some((_, children)) = self.path.pop()
        {
            self.close_children(children);
        }
    }

    fn close_children(&mut self, from: usize) {
        let children = (self.open.len() - from) as u8;
        let shortest = self.open[from - 1..].iter().map(|node| node.shortest_stem).min();
        let parent = &mut self.open[from - 1];
        parent.shortest_stem = shortest.unwrap_or_default();
        parent.first_child = self.nodes.len() as u32;
        parent.children = children;
        self.nodes.extend(self.open.drain(from..));
    }
}
