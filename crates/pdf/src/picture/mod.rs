//! A page as pixels, and where its words are.
//!
//! A `canvas` draws a page of a PDF or of an image file. `trace` goes through a PDF's page without
//! drawing, for its text layer and its ink. `ocr` hands pixels to `tesseract`, once `cleaning` has
//! taken out what misleads it. Both give `word`s.

pub(crate) mod canvas;
mod cleaning;
mod ocr;
mod reading;
pub(crate) mod tesseract;
mod trace;
pub(crate) mod word;
