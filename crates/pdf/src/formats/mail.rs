//! E-mail, with the text of its attachments. Blind copies are left out.

use mail_parser::{Address, Message, MessageParser, MimeHeaders};
use msg_parser::{Outlook, Person};
use omnisearch_core::html_to_text;

use super::archive::Budget;
use super::{attach, attached, check_depth};
use crate::document::Prose;
use crate::error::Fault;

pub(super) fn internet(bytes: &[u8], budget: &mut Budget, depth: usize) -> Result<Prose, Fault> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let message = MessageParser::default().parse(bytes);
    let message = message.ok_or_else(|| Fault::damaged("it has none of an e-mail's headers"))?;
    Ok(of_message(&message, budget, depth))
}

pub(super) fn outlook(bytes: &[u8], budget: &mut Budget, depth: usize) -> Result<Prose, Fault> {
    Ok(of_outlook(&Outlook::from_slice(bytes).map_err(Fault::damaged)?, budget, depth))
}

fn of_message(message: &Message, budget: &mut Budget, depth: usize) -> Prose {
    let people = |field: Option<&Address>| {
        let each = field.into_iter().flat_map(Address::iter);
        list(each.map(|it| (it.name().unwrap_or_default(), it.address().unwrap_or_default())))
    };
    let bodies = (0..message.text_body_count()).filter_map(|at| message.body_text(at));
    let mut whole = letter(
        message.subject().unwrap_or_default(),
        [message.from(), message.to(), message.cc()].map(people),
        &message.date().map(|date| date.to_rfc3339()).unwrap_or_default(),
        &Vec::from_iter(bodies).join("\n"),
    );
    for part in message.attachments() {
        let name = part.attachment_name();
        let (name, read) = match (part.message(), name) {
            (Some(inner), _) => (
                name.or(inner.subject()).unwrap_or("Forwarded message"),
                check_depth(depth).map(|()| of_message(inner, budget, depth + 1)),
            ),
            (None, Some(name)) => (name, attached(name, part.contents(), budget, depth)),
            (None, None) => continue,
        };
        attach(&mut whole, name, read);
    }
    whole
}

fn of_outlook(message: &Outlook, budget: &mut Budget, depth: usize) -> Prose {
    let people = |people: &[Person]| list(people.iter().map(|it| (&*it.name, &*it.email)));
    let body = match (message.body.trim(), message.html.trim()) {
        ("", "") => html_to_text(&message.html_from_rtf().unwrap_or_default()).into_owned(),
        ("", html) => html_to_text(html).into_owned(),
        (plain, _) => plain.to_owned(),
    };
    let fields = [std::slice::from_ref(&message.sender), &message.to, &message.cc].map(people);
    let mut whole = letter(&message.subject, fields, &message.client_submit_time, &body);
    for part in &message.attachments {
        let names = [&part.long_file_name, &part.file_name, &part.display_name];
        let name =
            names.into_iter().find(|name| !name.is_empty()).map_or("Attachment", |name| name);
        let read = match part.as_message() {
            Some(Ok(inner)) => check_depth(depth).map(|()| of_outlook(&inner, budget, depth + 1)),
            _ => attached(name, &part.payload_bytes, budget, depth),
        };
        attach(&mut whole, name, read);
    }
    whole
}

fn list<'a>(people: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let person = |(name, address): (&str, &str)| match address {
        // Exchange gives its own people a directory path in place of an address.
        _ if !address.contains('@') || name == address => name.to_owned(),
        _ => format!("{name} <{address}>").trim().to_owned(),
    };
    Vec::from_iter(people.map(person)).join(", ")
}

fn letter(subject: &str, [from, to, cc]: [String; 3], sent: &str, body: &str) -> Prose {
    let day = sent.get(..10).unwrap_or_default();
    let fields = [("From", &*from), ("To", &to), ("Cc", &cc), ("Date", day)];
    let filled = fields.into_iter().filter(|(_, value)| !value.is_empty());
    let head: String = filled.map(|(name, value)| format!("{name}: {value}\n")).collect();
    Prose::from_text(&format!("{subject}\n{head}\n{body}"))
}
