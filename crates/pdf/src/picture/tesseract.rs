//! Finds the tesseract program, runs it, and reads what it prints.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use image::GrayImage;
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::stopping::check_not_stopped;

const LOOK_AGAIN: Duration = Duration::from_secs(5);

/// Where to look for tesseract, which may be installed while a server runs.
#[derive(Clone, Debug)]
pub struct OcrSetup {
    program: PathBuf,
    languages: String,
    last: Arc<Mutex<Option<Look>>>,
}

type Look = (Instant, Result<Ocr, String>);

/// tesseract, as it is installed on this machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ocr {
    program: PathBuf,
    languages: String,
    /// Whether it has the data by which it tells which way up a page is.
    finds_orientation: bool,
    data_folder: Option<OsString>,
}

/// How the text is laid out.
#[derive(Clone, Copy)]
pub(super) enum Mode {
    Prose,
    Rows,
    Labels,
    LabelsAnyWayUp,
}

pub(super) struct Seen {
    pub text: String,
    /// Of 100.
    pub confidence: f32,
    /// Left, top, right and bottom, in pixels.
    pub bounds: [f32; 4],
}

impl OcrSetup {
    /// `program` is a path, or a name to look for in `PATH`. `languages` is such as `eng+spa`.
    pub fn new(program: impl Into<PathBuf>, languages: &str) -> Self {
        Self { program: program.into(), languages: languages.to_owned(), last: Arc::default() }
    }

    /// The error says what to install. It looks again every few seconds, and blocks while it does.
    pub fn find(&self) -> Result<Ocr, String> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(at, _)| at.elapsed() > LOOK_AGAIN);
        let look = || (Instant::now(), Ocr::find(&self.program, &self.languages));
        last.get_or_insert_with(look).1.clone()
    }
}

impl Ocr {
    fn find(program: &Path, languages: &str) -> Result<Self, String> {
        const REMEDY: &str = "install it, as with `apt install tesseract-ocr`";
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let file = program.with_extension(std::env::consts::EXE_EXTENSION);
        let found = match program.components().count() {
            1 => std::env::split_paths(&folders)
                .map(|folder| folder.join(&file))
                .find(|it| it.is_file()),
            _ => Some(program.to_owned()),
        };
        let missing = || format!("tesseract is not installed; {REMEDY}");
        let mut ocr = Self {
            program: found.ok_or_else(missing)?,
            languages: languages.to_owned(),
            finds_orientation: false,
            data_folder: std::env::var_os("TESSDATA_PREFIX"),
        };
        let listing = ocr.command().arg("--list-langs").output().map_err(|_| missing())?;
        let listing = String::from_utf8_lossy(&listing.stdout);
        let has = |language: &str| listing.lines().any(|line| line.trim() == language);
        ocr.finds_orientation = has("osd");
        match languages.split('+').find(|language| !has(language)) {
            Some(lacking) => Err(format!(
                "tesseract lacks the language {lacking}; install it, as with `apt install tesseract-ocr-{lacking}`"
            )),
            None => Ok(ocr),
        }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env_clear().env("OMP_THREAD_LIMIT", "1").stderr(Stdio::null());
        command.envs(self.data_folder.iter().map(|folder| ("TESSDATA_PREFIX", folder)));
        command
    }

    /// The words of each line, in reading order.
    pub(super) fn read(&self, image: &GrayImage, mode: Mode) -> Result<Vec<Vec<Seen>>, Fault> {
        let (segmentation, dpi) = match (mode, self.finds_orientation) {
            (Mode::Prose, true) => ("1", "300"),
            (Mode::Prose, false) => ("3", "300"),
            (Mode::Rows, _) => ("6", "150"),
            (Mode::LabelsAnyWayUp, true) => ("12", "150"),
            (Mode::Labels | Mode::LabelsAnyWayUp, _) => ("11", "150"),
        };
        let failed = |error| Fault::CouldNotStart(format!("{}: {error}", self.program.display()));
        let mut tesseract = (self.command())
            .args(["stdin", "stdout", "-l", &self.languages, "--psm", segmentation, "--dpi", dpi])
            // Trying each doubtful word again as white on black would double the time.
            .args(["-c", "tessedit_do_invert=0", "-c", "tessedit_create_tsv=1"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(failed)?;
        if let Some(mut input) = tesseract.stdin.take() {
            let header = format!("P5 {} {} 255\n", image.width(), image.height());
            // If it ends early, its exit status says so.
            drop(input.write_all(header.as_bytes()).and_then(|()| input.write_all(image)));
        }
        let output = tesseract.wait_with_output().map_err(failed)?;
        check_not_stopped(output.status)?;
        if !output.status.success() {
            return Err(Fault::Damaged(format!("tesseract failed on it, with {}", output.status)));
        }
        Ok(lines_in(&String::from_utf8_lossy(&output.stdout)))
    }
}

/// A row of level 4 opens a line, and one of level 5 is a word.
fn lines_in(table: &str) -> Vec<Vec<Seen>> {
    let mut lines = Vec::<Vec<Seen>>::new();
    for row in table.lines() {
        let cells = Vec::from_iter(row.split('\t'));
        let number = |at: usize| cells[at].parse::<f32>().unwrap_or_default();
        match (cells.as_slice(), lines.last_mut()) {
            (["4", ..], _) => lines.push(Vec::new()),
            (["5", .., text], Some(line)) if cells.len() == 12 => {
                let [left, top, width, height, confidence] = [6, 7, 8, 9, 10].map(number);
                let bounds = [left, top, left + width, top + height];
                line.push(Seen { text: crate::words::one_line(text), confidence, bounds });
            }
            _ => {}
        }
    }
    lines
}
