//! What a column can mean, and the headers that say so.

use omnisearch_core::{Column as Fact, Format};

use super::Target;
use crate::cell::{squash, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Number,
    Id,
    Revision,
    Title,
    Description,
    Question,
    Suggestion,
    Answer,
    Comment,
    Status,
    Type,
    Spec,
    Location,
    Assignee,
    Priority,
    Attachment,
    Url,
    Created,
    Updated,
    Due,
    Planned,
    Deleted,
    Allow,
    Email,
    Phone,
    Company,
    JobTitle,
    FirstName,
    LastName,
    Amount,
    Text,
    Ignore,
}

use Field::*;

/// Each field's name in `--map`, then its headers as [`canonical`] spells them, best first.
const FIELDS: &[(Field, &str, &str)] = &[
    (
        Number,
        "number",
        "customidentifierhumanreadable customidentifier displayid number ref refnumber \
        referencenumber itemnumber documentnumber docnumber identifier ticketnumber tasknumber",
    ),
    (Id, "id", "id guid uuid uniqueid itemid recordid documentid"),
    (Revision, "revision", "rev revision revnumber revisionnumber version currentrevision"),
    (
        Title,
        "title",
        "title subject name summary topic itemname itemtitle documenttitle \
        documentname shortdescription",
    ),
    (
        Description,
        "description",
        "description desc details detail itemdescription body text \
        narrative scope descriptionofwork workperformed deficiency defect observation",
    ),
    (Question, "question", "question questions query request informationrequested"),
    (
        Suggestion,
        "suggestion",
        "suggestion suggestedanswer proposedsolution suggestedsolution \
        proposedanswer recommendation",
    ),
    (
        Answer,
        "answer",
        "answer answers response responses officialresponse officialanswer reply \
        finalresponse responsevalue responsecomment resolution",
    ),
    (Comment, "comment", "comment comments note notes remark remarks"),
    (Status, "status", "status statusvalue currentstatus workflowstatus state"),
    (Type, "type", "type typevalue itemtype documenttype category"),
    (
        Spec,
        "spec",
        "specsection specsectionnumber specificationsection specidentifier specnumber \
        sectionnumber section spec specification specref csicode csisection csi masterformat",
    ),
    (
        Location,
        "location",
        "location locations locationdetails locationname area room level floor zone",
    ),
    (
        Assignee,
        "assignee",
        "assignee assignees assigneename assignedto assigned ballincourt bic \
        responsible responsibleparty responsiblecontractor to",
    ),
    // Its headers are among those of `omnisearch_core::Column`.
    (Priority, "priority", ""),
    (Attachment, "attachment", "attachment attachments"),
    (Url, "url", "url link weburl weblink hyperlink permalink"),
    (
        Created,
        "created",
        "created createdat createdon createddate datecreated creationdate \
        dateinitiated initiatedat dateraised date",
    ),
    (
        Updated,
        "updated",
        "updated modified lastupdated lastmodified lastupdate lastactivity sent \
        statuschanged issued submitted received returned responded answered closed opened completed \
        issuedate responsedate answerdate revisiondate closedate completiondate submissiondate",
    ),
    (
        Due,
        "due",
        "duedate due dueby dueon datedue finalduedate responsedue deadline target targetdate \
        requiredby requireddate daterequired neededby",
    ),
    (Planned, "planned", ""),
    (
        Deleted,
        "deleted",
        "deleted isdeleted deletedat deletedon deleteddate datedeleted \
        deletedflag markeddeleted markedasdeleted",
    ),
    // Its headers are in `data/access.txt`.
    (Allow, "allow", ""),
    (Email, "email", "email emailaddress mail workemail primaryemail email1value"),
    (
        Phone,
        "phone",
        "phone phonenumber telephone telephonenumber tel businessphone workphone \
        officephone mobile mobilephone mobilenumber cell cellphone phone1value",
    ),
    (
        Company,
        "company",
        "company companyname organization organisation organizationname firm \
        employer vendor",
    ),
    (JobTitle, "job-title", "jobtitle position role"),
    (FirstName, "first-name", "firstname givenname forename first"),
    (LastName, "last-name", "lastname surname familyname last"),
    (Amount, "amount", "amount cost price value total rom costimpact"),
    (Text, "text", ""),
    (Ignore, "ignore", ""),
];

/// Data Connector columns that hold the ids of people, or keys to sort by.
const MACHINE_COLUMNS: &str =
    "assignee_id assignee_type owner_id manager_id custom_identifier_sort nat_sort_name";

const PLANNING_WORDS: &[&str] = &[
    "due",
    "target",
    "required",
    "needed",
    "planned",
    "scheduled",
    "expected",
    "anticipated",
    "estimated",
    "forecast",
    "projected",
    "promised",
    "start",
    "expires",
    "expiry",
    "deadline",
];

impl Field {
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = squash(name);
        FIELDS.iter().find(|entry| squash(entry.1) == name).map(|entry| entry.0)
    }

    pub(super) fn name(self) -> &'static str {
        FIELDS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub(super) fn names() -> String {
        FIELDS.iter().map(|entry| entry.1).collect::<Vec<_>>().join(", ")
    }

    /// Whether one column at most can be this.
    pub(super) fn is_single(self) -> bool {
        matches!(self, Number | Id | Revision | Title | Status | Type | Url | Due | Created)
    }

    /// Whether its dates reach the record.
    pub(super) fn is_date(self) -> bool {
        matches!(self, Created | Updated | Due)
    }

    /// What a column becomes when another has the better claim to its field.
    pub(super) fn runner_up(self) -> Self {
        match self {
            Created => Updated,
            Due => Planned,
            _ => Text,
        }
    }
}

/// The words by which headers, titles and file names speak of a target.
pub(super) fn nouns(target: Target) -> &'static [&'static str] {
    match target {
        Target::Document(Format::Rfi) => {
            &["rfi", "requestforinformation", "requestsforinformation"]
        }
        Target::Document(Format::Submittal) => &["submittal"],
        Target::Document(Format::Issue) => {
            &["issue", "punchitem", "punchlist", "punch", "snag", "defect"]
        }
        Target::Document(Format::Bulletin) => &["bulletin"],
        Target::Document(Format::ChangeOrder) => &["changeorder", "pco", "co"],
        Target::Document(Format::Certificate) => &["certificate"],
        Target::Document(Format::Instruction) => &["instruction", "asi"],
        Target::Document(Format::Quote) => &["quote", "quotation"],
        Target::Document(Format::SiteInstruction) => &["siteinstruction"],
        Target::Contact => &["contact", "directory", "people"],
        Target::Drawing => &["drawing", "sheet", "dwg"],
        Target::Spec => &["specsection", "specification", "spec", "section"],
        Target::Report => &["report"],
        Target::File => &["file"],
    }
}

/// A header squashed, without a hint in brackets, and with one spelling of "number".
pub(super) fn canonical(header: &str) -> String {
    let bare = header.split_once('(').map_or(header, |(bare, _)| bare);
    let is_number = |word: &str| matches!(word, "no" | "nr" | "num" | "nbr");
    words(bare).iter().map(|word| if is_number(word) { "number" } else { word }).collect()
}

/// Whether a header is a known one in any kind of table.
pub(super) fn is_known(header: &str) -> bool {
    let name = canonical(header);
    listed(&name).is_some()
        || Target::all().any(|target| without_noun(&name, target).and_then(listed).is_some())
}

/// A header's field, and its rank among rivals for that field: the lowest wins.
pub(super) fn recognise(header: &str, target: Target) -> (Field, usize) {
    let name = canonical(header);
    let qualified = match without_noun(&name, target) {
        Some("") if target == Target::Contact || target == Target::File => Some((Title, 50)),
        Some("") => Some((Number, 50)),
        Some("date") => Some((Updated, 0)),
        Some("ref") if target == Target::Drawing => Some((Number, 50)),
        Some("number") if target == Target::Contact => Some((Phone, 0)),
        Some(rest) => listed(rest).map(|(field, _)| (field, 0)),
        None => None,
    };
    let plain = listed(&name).map(|(field, rank)| (field, rank + 1));
    let (field, rank) = qualified.or(plain).unwrap_or_else(|| (by_wording(header), 99));
    // Keys depend on the fields above, so a further name must not make a column one of those.
    let field = match (field, fact_in(header, target)) {
        (Text | Planned | Updated, Some((Fact::Due, _))) => Due,
        (Text | Planned, Some((Fact::Created | Fact::Closed, _))) => Updated,
        (Text, Some((Fact::Priority, _))) => Priority,
        _ => field,
    };
    match (target, field, name.as_str()) {
        (Target::Contact, _, "title") => (JobTitle, rank),
        (Target::Contact, _, "fullname" | "displayname" | "person") => (Title, rank),
        (Target::Contact, Status, "state") | (Target::Contact, Number, _) => (Text, rank),
        (Target::Contact, ..) => (field, rank),
        (_, Email | Phone | Company | JobTitle | FirstName | LastName, _) => (Text, rank),
        (Target::Spec, Spec, _) | (Target::Spec, _, "code") => (Number, 0),
        _ => (field, rank),
    }
}

/// Only documents have facts.
pub(super) fn fact_in(header: &str, target: Target) -> Option<(Fact, usize)> {
    let Target::Document(format) = target else { return None };
    Fact::named(header, Some(format))
}

fn without_noun(name: &str, target: Target) -> Option<&str> {
    nouns(target).iter().find_map(|noun| name.strip_prefix(noun))
}

fn listed(name: &str) -> Option<(Field, usize)> {
    FIELDS.iter().find_map(|(field, _, headers)| {
        Some((*field, headers.split(' ').position(|header| !name.is_empty() && header == name)?))
    })
}

/// Logs have many dates, each named after a step of their own workflow.
fn by_wording(header: &str) -> Field {
    let words = words(header);
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    let is_past = has(&["sent"]) || words.iter().any(|word| word.ends_with("ed"));
    match words.last().map_or("", String::as_str) {
        _ if MACHINE_COLUMNS.split(' ').any(|name| name == header) => Ignore,
        "cost" | "amount" | "price" => Amount,
        _ if has(PLANNING_WORDS) => Planned,
        "on" | "at" => Updated,
        _ if is_past && (has(&["date"]) || has(&["to", "from"]) && !has(&["by", "assigned"])) => {
            Updated
        }
        _ if has(&["date"]) => Planned,
        _ if has(&["cost", "amount", "price"]) => Amount,
        _ => Text,
    }
}
