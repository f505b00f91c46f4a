//! The pages that a person sees while signing in.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::http::Params;
use crate::world::User;

pub(super) fn sign_in<'a>(people: impl Iterator<Item = &'a User>, query: &Params) -> String {
    let body = html! {
        p { "Choose who to be. Each person sees different projects and items." }
        form method="get" {
            @for (name, value) in query.iter() {
                input type="hidden" name=(name) value=(value);
            }
            @for person in people {
                button name="user" value=(person.id) {
                    strong { (person.name) } " "
                    span { (person.email) } " "
                    @if let Some(role) = &person.role { small { (role) } }
                }
            }
            button.deny name="deny" value="1" { "Deny" }
        }
    };
    layout("Sign in", body)
}

pub(super) fn problem(cause: &str) -> String {
    layout("Cannot sign in", html! { p { (cause) } })
}

fn layout(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (title) " · ACC simulator" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                main {
                    p.notice { "Simulator with sample data. This is not Autodesk." }
                    h1 { (title) }
                    (body)
                }
            }
        }
    };
    page.into_string()
}
