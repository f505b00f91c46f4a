//! Splits a drawing set into sheets.

use std::collections::{HashMap, HashSet};

use super::{Document, name_words};
use crate::page::sheet_number::number_and_title;
use crate::page::title_block::TitleBlock;
use crate::page::title_words::describes_sheet;

/// What is left of the weight of text that every sheet carries, such as the project's name.
const REPEATED_WEIGHT: f32 = 0.15;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sheet {
    pub number: Option<String>,
    pub title: String,
    /// Counted from 1.
    pub page: u32,
}

impl Document {
    /// One for every page.
    pub fn sheets(&self, file_name: &str) -> Vec<Sheet> {
        let name = name_words(file_name);
        let repeated = self.repeated_titles();
        let sheet = |(page, block): (u32, Option<&TitleBlock>)| {
            let named = number_and_title(&name).filter(|(named, _)| match block {
                Some(block) => block.number == *named,
                None => page == 1,
            });
            let title = block
                .and_then(|block| best_title(block, &repeated))
                .or(named.map(|(_, title)| title.to_owned()).filter(|title| !title.is_empty()));
            let title = match title {
                Some(title) => title,
                None if self.pages.len() == 1 => name.clone(),
                None => format!("{name}, page {page}"),
            };
            let number = block.map(|block| block.number.as_str()).or(named.map(|named| named.0));
            Sheet { number: number.map(str::to_owned), title, page }
        };
        (1..).zip(self.pages.iter().map(|page| page.title_block.as_ref())).map(sheet).collect()
    }

    /// And the lines of titles.
    fn repeated_titles(&self) -> HashSet<&str> {
        let blocks: Vec<_> = self.pages.iter().filter_map(|p| p.title_block.as_ref()).collect();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for block in &blocks {
            let titles: HashSet<&str> =
                block.titles.iter().flat_map(|(text, _)| text.lines().chain([&**text])).collect();
            for title in titles {
                *counts.entry(title).or_default() += 1;
            }
        }
        counts.retain(|_, count| *count >= 2 && 4 * *count > 3 * blocks.len());
        counts.into_keys().collect()
    }
}

fn best_title(block: &TitleBlock, repeated: &HashSet<&str>) -> Option<String> {
    let weigh = |(title, weight): &(String, f32)| {
        if repeated.contains(title.as_str()) { weight * REPEATED_WEIGHT } else { *weight }
    };
    let (best, _) = block.titles.iter().max_by(|a, b| weigh(a).total_cmp(&weigh(b)))?;
    let is_own = |line: &&str| !repeated.contains(line) || describes_sheet(line);
    let own = Vec::from_iter(best.lines().filter(is_own));
    Some(if own.is_empty() { best.replace('\n', " ") } else { own.join(" ") })
}
