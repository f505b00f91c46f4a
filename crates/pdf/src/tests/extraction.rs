use super::{LETTER, read, typed};
use crate::compose::compose;
use crate::error::{Error, MAX_PAGES};

#[test]
fn text_comes_page_by_page_and_a_scan_has_none() {
    let document = typed(&[&["Façade (north)", "Second line"], &[]]);
    assert_eq!(document.pages().collect::<Vec<_>>(), ["Façade (north)\nSecond line", ""]);
    assert!(document.unread_pages().is_empty());
    assert!(!typed(&[&[]]).has_text());
}

#[test]
fn a_bad_file_fails_with_its_reason() {
    assert_eq!(read(b"<html>".to_vec()).unwrap_err(), Error::NotPdf);
    assert!(matches!(read(b"%PDF-1.7\nrubbish".to_vec()), Err(Error::Damaged(_))));
    let endless = compose(&vec![&[][..]; MAX_PAGES + 1], LETTER);
    assert_eq!(read(endless).unwrap_err(), Error::TooManyPages);
}

#[test]
fn a_file_that_needs_a_password_is_refused() {
    let pdf = String::from_utf8(compose(&[&[(72.0, 700.0, 10.0, "Secret")]], LETTER)).unwrap();
    let key = "ab".repeat(32);
    let locked = format!(
        "/Root 1 0 R /ID [<01> <01>] \
         /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{key}> /U <{key}> >>"
    );
    assert_eq!(read(pdf.replace("/Root 1 0 R", &locked).into()).unwrap_err(), Error::Encrypted);
}

#[test]
fn a_damaged_page_costs_only_itself() {
    let page: &[_] = &[(72.0, 700.0, 10.0, "Fine")];
    let pdf = String::from_utf8(compose(&[page, page], LETTER)).unwrap();
    let document = read(pdf.replace("/Contents 5 0 R", "/Contents 0 9 R").into()).unwrap();
    assert_eq!(document.unread_pages(), [1]);
    assert_eq!(document.pages().collect::<Vec<_>>(), ["", "Fine"]);
}
