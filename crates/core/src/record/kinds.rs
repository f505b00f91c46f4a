use serde::{Deserialize, Serialize};

/// An enum whose variants have fixed names, on the wire and in the store.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$about:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum $type { $($(#[$about])* #[serde(rename = $name)] $variant,)* }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name)
            }
        }
    };
}

named! {
    /// The seven types of result.
    Kind {
        Project "project",
        Document "document",
        Contact "contact",
        Drawing "drawing",
        Spec "spec",
        Report "report",
        File "file",
    }
}

named! {
    /// What sort of document a [`Kind::Document`] is.
    Format {
        Rfi "rfi",
        Submittal "submittal",
        Issue "issue",
        Bulletin "bulletin",
        ChangeOrder "changeOrder",
        Certificate "certificate",
        Instruction "instruction",
        Quote "quote",
        SiteInstruction "siteInstruction",
    }
}

named! {
    /// Where a record came from.
    Source {
        Acc "acc",
        Native "native",
    }
}

named! {
    /// Where in a record some text stands. Its name is a snippet's `in`.
    Place {
        Number "number",
        Title "title",
        Description "description",
        Question "question",
        SuggestedAnswer "suggestedAnswer",
        Answer "answer",
        Response "response",
        Comment "comment",
        Location "location",
        Spec "spec",
        Assignee "assignee",
        /// A custom attribute, or another labelled value such as a type or a root cause.
        Field "field",
        /// A file's name.
        Attachment "attachment",
        /// A page of a PDF.
        Page "page",
    }
}

impl Kind {
    /// The name of the event that carries results of this kind.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Project => "projects",
            Self::Document => "documents",
            Self::Contact => "contacts",
            Self::Drawing => "drawings",
            Self::Spec => "specs",
            Self::Report => "reports",
            Self::File => "files",
        }
    }

    pub fn from_plural(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.plural() == name)
    }
}

impl Format {
    /// What people call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Rfi => "RFI",
            Self::Submittal => "Submittal",
            Self::Issue => "Issue",
            Self::Bulletin => "Bulletin",
            Self::ChangeOrder => "Change order",
            Self::Certificate => "Certificate",
            Self::Instruction => "Instruction",
            Self::Quote => "Quote",
            Self::SiteInstruction => "Site instruction",
        }
    }
}
