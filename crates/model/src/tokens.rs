//! Text to BERT's word pieces.
//!
//! rten-text's own `Tokenizer` cannot be shared between threads, and lacks three of BERT's rules.
//! So its stages are joined here, with those rules.

use std::collections::HashMap;

use rten_text::TokenId;
use rten_text::models::{Model, WordPiece};
use rten_text::normalizers::{self, BertOptions, Normalizer};
use rten_text::pre_tokenizers::{self, PreTokenizer};
use serde::Deserialize;
use unicode_categories::UnicodeCategories;

use crate::error::Cause;

/// With the two that mark the start and the end.
const MOST_TOKENS: usize = 128;
/// Far more than the tokens hold. It bounds the work on a huge text.
const MOST_CHARACTERS: usize = 8192;
const UNKNOWN: TokenId = 100;
const START: TokenId = 101;
const END: TokenId = 102;

pub(crate) struct Tokenizer(WordPiece);

impl Tokenizer {
    pub(crate) fn from_json(json: &[u8]) -> Result<Self, Cause> {
        #[derive(Deserialize)]
        struct File {
            model: Pieces,
        }
        #[derive(Deserialize)]
        struct Pieces {
            vocab: HashMap<String, TokenId>,
        }
        let File { model } = serde_json::from_slice(json)?;
        Ok(Self(WordPiece::from_vocab(model.vocab, Default::default())))
    }

    /// None if some of it is in no piece.
    pub(crate) fn pieces(&self, word: &str) -> Option<usize> {
        let tokens = self.tokens(word).ok()?;
        (!tokens.contains(&UNKNOWN)).then(|| tokens.len() - [START, END].len())
    }

    pub(crate) fn tokens(&self, text: &str) -> Result<Vec<TokenId>, Cause> {
        let folding = normalizers::Bert::new(BertOptions { lowercase: true, strip_accents: true });
        let (folded, _) = folding.normalize(&cleaned(text))?;
        let mut tokens = vec![START];
        for word in pre_tokenizers::Bert::new().pre_tokenize(&folded)? {
            if tokens.len() >= MOST_TOKENS {
                break;
            }
            let mut pieces = Vec::new();
            self.0.encode_with_offsets(word, &mut |_, piece| pieces.push(piece))?;
            // A word with an unknown piece is unknown as a whole.
            tokens.extend(if pieces.contains(&UNKNOWN) { vec![UNKNOWN] } else { pieces });
        }
        tokens.truncate(MOST_TOKENS - 1);
        tokens.push(END);
        Ok(tokens)
    }
}

/// Drops invisible characters, and makes each Chinese character a word.
fn cleaned(text: &str) -> String {
    let mut cleaned = String::new();
    for character in text.chars().take(MOST_CHARACTERS) {
        match character {
            '\t' | '\n' | '\r' => cleaned.push(' '),
            '\u{3400}'..='\u{4dbf}'
            | '\u{4e00}'..='\u{9fff}'
            | '\u{f900}'..='\u{faff}'
            | '\u{20000}'..='\u{2fa1f}' => cleaned.extend([' ', character, ' ']),
            _ if character.is_other() || character == char::REPLACEMENT_CHARACTER => {}
            _ => cleaned.push(character),
        }
    }
    cleaned
}
