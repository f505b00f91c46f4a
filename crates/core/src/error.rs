use std::fmt;

macro_rules! codes {
    ($($variant:ident $name:literal $status:literal,)*) => {
        /// Every error a caller can be given, with its wire name and HTTP status.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn status(self) -> u16 {
                match self { $(Self::$variant => $status,)* }
            }
        }
    };
}

codes! {
    MissingOrg        "missing_org"         400,
    InvalidQuery      "invalid_query"       400,
    InvalidType       "invalid_type"        400,
    InvalidParameter  "invalid_parameter"   400,
    InvalidBody       "invalid_body"        400,
    ProjectOutsideOrg "project_outside_org" 400,
    Unauthenticated   "unauthenticated"     401,
    Forbidden         "forbidden"           403,
    ForeignOrigin     "foreign_origin"      403,
    InsufficientScope "insufficient_scope"  403,
    NotFound          "not_found"           404,
    MethodNotAllowed  "method_not_allowed"  405,
    NotConnected      "not_connected"       409,
    TooLarge          "too_large"           413,
    RateLimited       "rate_limited"        429,
    Internal          "internal"            500,
    DiskFull          "disk_full"           507,
    Unavailable       "unavailable"         503,
}

/// A refusal. The message says what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub code: Code,
    pub message: String,
}

impl Code {
    pub fn because(self, message: impl Into<String>) -> Error {
        Error { code: self, message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
