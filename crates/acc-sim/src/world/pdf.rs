//! Composes a plain PDF from page texts.

const COLUMNS: usize = 80;
const FONT_SIZE: usize = 10;
const LEADING: usize = 14;
const MARGIN: usize = 54;
const LETTER: (usize, usize) = (612, 792);

/// The catalog, the page tree and the font come first. Each page is followed by its content.
const FIRST_PAGE_OBJECT: usize = 4;

pub(super) struct Page {
    pub width: usize,
    pub height: usize,
    /// Drawing operators. The one font is `F1`.
    pub content: String,
}

pub(super) fn compose(pages: &[String]) -> Vec<u8> {
    bind(pages.iter().map(|text| typeset(text)).collect())
}

pub(super) fn bind(pages: Vec<Page>) -> Vec<u8> {
    let page_object = |index: usize| FIRST_PAGE_OBJECT + 2 * index;
    let kids: Vec<_> = (0..pages.len()).map(|page| format!("{} 0 R", page_object(page))).collect();
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!("<< /Type /Pages /Kids [{}] /Count {} >>", kids.join(" "), pages.len()),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>".into(),
    ];
    for (index, page) in pages.into_iter().enumerate() {
        objects.extend(page_and_content(page, page_object(index) + 1));
    }
    assemble(&objects).into_bytes()
}

fn typeset(text: &str) -> Page {
    let lines = wrap(text);
    // A long text makes the page taller, so that page numbers stay as given.
    let width = LETTER.0;
    let height = LETTER.1.max(2 * MARGIN + lines.len() * LEADING);
    let shown: String =
        lines.iter().map(|line| ["(", &escape(line), ") Tj T*\n"].concat()).collect();
    let top = height - MARGIN;
    let content = format!("BT /F1 {FONT_SIZE} Tf {LEADING} TL {MARGIN} {top} Td\n{shown}ET");
    Page { width, height, content }
}

fn page_and_content(page: Page, content_object: usize) -> [String; 2] {
    let Page { width, height, content } = page;
    [
        format!(
            "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {width} {height}] \
             /Resources << /Font << /F1 3 0 R >> >> /Contents {content_object} 0 R >>"
        ),
        format!("<< /Length {} >>\nstream\n{content}\nendstream", content.len()),
    ]
}

/// Breaks lines between words only.
pub(super) fn wrap(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_inclusive(' ') {
            if !line.is_empty() && line.len() + word.len() > COLUMNS {
                lines.push(std::mem::take(&mut line));
            }
            line.push_str(word);
        }
        lines.push(line);
    }
    lines
}

/// The font has Latin-1 only; any other character becomes `?`.
pub(super) fn escape(line: &str) -> String {
    let mut escaped = String::with_capacity(line.len());
    for character in line.chars() {
        match character {
            '(' | ')' | '\\' => escaped.extend(['\\', character]),
            ' '..='~' => escaped.push(character),
            '\u{a0}'..='\u{ff}' => escaped += &format!("\\{:o}", u32::from(character)),
            '\t' => escaped.push(' '),
            _ => escaped.push('?'),
        }
    }
    escaped
}

fn assemble(objects: &[String]) -> String {
    let size = objects.len() + 1;
    let mut body = "%PDF-1.4\n".to_owned();
    let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
    for (object, number) in objects.iter().zip(1..) {
        let entry = format!("{:010} 00000 n \n", body.len());
        table.push_str(&entry);
        body.extend([&number.to_string(), " 0 obj\n", object, "\nendobj\n"]);
    }
    let start = body.len();
    format!("{body}{table}trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{start}\n%%EOF\n")
}
