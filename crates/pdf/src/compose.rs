//! Writes small PDFs, for samples and tests.

/// A PDF whose pages of `size` points hold Helvetica text at `(x, y, type size)`, measured from
/// the lower left corner. Characters outside Latin-1, dashes and quotes apart, become `?`.
pub fn compose(pages: &[&[(f32, f32, f32, &str)]], size: (f32, f32)) -> Vec<u8> {
    let draw = |&(x, y, type_size, text): &(f32, f32, f32, &str)| {
        format!("BT /F1 {type_size} Tf {x} {y} Td ({}) Tj ET\n", escape(text))
    };
    let contents: Vec<String> = pages.iter().map(|page| page.iter().map(draw).collect()).collect();
    assemble(&contents, size, 0)
}

/// A PDF with one content stream for each page, shown turned clockwise by `rotation` degrees.
pub(crate) fn assemble(contents: &[String], (width, height): (f32, f32), rotation: u16) -> Vec<u8> {
    let kids: Vec<String> = (0..contents.len()).map(|at| format!("{} 0 R", 4 + 2 * at)).collect();
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!("<< /Type /Pages /Kids [{}] /Count {} >>", kids.join(" "), kids.len()),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>".into(),
    ];
    for content in contents {
        objects.push(format!(
            "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {width} {height}] /Rotate {rotation} \
             /Resources << /Font << /F1 3 0 R >> >> /Contents {} 0 R >>",
            objects.len() + 2
        ));
        objects.push(format!("<< /Length {} >>\nstream\n{content}\nendstream", content.len()));
    }
    let mut pdf = "%PDF-1.4\n".to_owned();
    let mut offsets = String::new();
    for (number, object) in (1..).zip(&objects) {
        offsets += &format!("{:010} 00000 n \n", pdf.len());
        pdf += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let count = objects.len() + 1;
    let table_offset = pdf.len();
    pdf += &format!(
        "xref\n0 {count}\n0000000000 65535 f \n{offsets}\
         trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{table_offset}\n%%EOF\n"
    );
    pdf.into_bytes()
}

fn escape(text: &str) -> String {
    text.chars()
        .map(|c| match c {
            '(' | ')' | '\\' => format!("\\{c}"),
            ' '..='~' => c.to_string(),
            '\u{a0}'..='\u{ff}' => format!("\\{:o}", c as u32),
            '‘' => "\\221".to_owned(),
            '’' => "\\222".to_owned(),
            '“' => "\\223".to_owned(),
            '”' => "\\224".to_owned(),
            '–' => "\\226".to_owned(),
            '—' => "\\227".to_owned(),
            _ => "?".to_owned(),
        })
        .collect()
}
