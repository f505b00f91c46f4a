//! A thin layer over sqlx, so that our own types bind as they are.

use futures_util::TryStreamExt;
use jiff::Timestamp;
use omnisearch_core::{OrgId, PersonId, ProjectId, ProjectKey, RecordId, RecordKey};
use sqlx::any::{AnyArguments, AnyRow};
use sqlx::query::Query;
use sqlx::{Any, AssertSqlSafe, Executor, FromRow};

use crate::error::Result;

/// `sql!("… $1 … $2", first, second)`. Values never become part of the text.
macro_rules! sql {
    ($text:expr $(, $value:expr)* $(,)?) => {
        $crate::db::sql::Statement::new($text)$(.bind($value))*
    };
}
pub(crate) use sql;

pub(crate) struct Statement(Query<'static, Any, AnyArguments>);

pub(crate) enum Arg {
    Int(Option<i64>),
    Text(Option<String>),
    Blob(Vec<u8>),
}

impl Statement {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(sqlx::query(AssertSqlSafe(text.into())))
    }

    pub(crate) fn bind(self, value: impl ToArg) -> Self {
        Self(match value.to_arg() {
            Arg::Int(number) => self.0.bind(number),
            Arg::Text(text) => self.0.bind(text),
            Arg::Blob(bytes) => self.0.bind(bytes),
        })
    }

    pub(crate) fn bind_all<T: ToArg>(self, values: impl IntoIterator<Item = T>) -> Self {
        values.into_iter().fold(self, Self::bind)
    }

    /// Gives the number of rows changed.
    pub(crate) async fn run<'c>(self, db: impl Executor<'c, Database = Any>) -> Result<u64> {
        Ok(self.0.execute(db).await?.rows_affected())
    }

    pub(crate) async fn all<'c, T: for<'r> FromRow<'r, AnyRow>>(
        self,
        db: impl Executor<'c, Database = Any>,
    ) -> Result<Vec<T>> {
        self.0.fetch_all(db).await?.iter().map(|row| Ok(T::from_row(row)?)).collect()
    }

    /// The rows up to and including the first after which `goes_on` says no.
    pub(crate) async fn until<'c, T: for<'r> FromRow<'r, AnyRow>>(
        self,
        db: impl Executor<'c, Database = Any> + 'c,
        mut goes_on: impl FnMut(&T) -> bool,
    ) -> Result<Vec<T>> {
        let (mut stream, mut rows) = (self.0.fetch(db), Vec::new());
        while let Some(row) = stream.try_next().await? {
            rows.push(T::from_row(&row)?);
            if !rows.last().is_some_and(&mut goes_on) {
                break;
            }
        }
        Ok(rows)
    }

    pub(crate) async fn first<'c, T: for<'r> FromRow<'r, AnyRow>>(
        self,
        db: impl Executor<'c, Database = Any>,
    ) -> Result<Option<T>> {
        Ok(self.all(db).await?.into_iter().next())
    }

    /// The first column of the first row, or 0.
    pub(crate) async fn number<'c>(self, db: impl Executor<'c, Database = Any>) -> Result<i64> {
        Ok(self.first::<(Option<i64>,)>(db).await?.and_then(|(number,)| number).unwrap_or(0))
    }
}

/// `$first, $first+1, …` for a list of `count` values.
pub(crate) fn placeholders(first: usize, count: usize) -> String {
    (first..first + count).map(|n| format!("${n}")).collect::<Vec<_>>().join(", ")
}

pub(crate) fn time(micros: i64) -> Timestamp {
    Timestamp::from_microsecond(micros).unwrap_or(Timestamp::UNIX_EPOCH)
}

pub(crate) trait ToArg {
    const NULL: Arg;

    fn to_arg(&self) -> Arg;
}

macro_rules! args {
    ($variant:ident: $($type:ty => $convert:expr,)*) => {$(
        impl ToArg for $type {
            const NULL: Arg = Arg::$variant(None);

            fn to_arg(&self) -> Arg {
                let convert: fn(&Self) -> _ = $convert;
                Arg::$variant(Some(convert(self)))
            }
        }
    )*};
}

args! { Int:
    i64 => |number| *number,
    u32 => |number| i64::from(*number),
    bool => |flag| i64::from(*flag),
    Timestamp => |time| time.as_microsecond(),
    PersonId => |id| id.0,
    ProjectKey => |key| i64::from(key.0),
    RecordKey => |key| i64::from(key.0),
}

// PostgreSQL cannot hold NUL in text.
args! { Text:
    str => |text| text.replace('\0', "\u{fffd}"),
    String => |text| text.replace('\0', "\u{fffd}"),
    OrgId => |id| id.as_str().replace('\0', "\u{fffd}"),
    ProjectId => |id| id.as_str().replace('\0', "\u{fffd}"),
    RecordId => |id| id.as_str().replace('\0', "\u{fffd}"),
}

impl ToArg for Vec<u8> {
    const NULL: Arg = Arg::Blob(Vec::new());

    fn to_arg(&self) -> Arg {
        Arg::Blob(self.clone())
    }
}

impl<T: ToArg + ?Sized> ToArg for &T {
    const NULL: Arg = T::NULL;

    fn to_arg(&self) -> Arg {
        (**self).to_arg()
    }
}

impl<T: ToArg> ToArg for Option<T> {
    const NULL: Arg = T::NULL;

    fn to_arg(&self) -> Arg {
        self.as_ref().map_or(T::NULL, T::to_arg)
    }
}

/// An enum stored by name. An unknown name reads as the first variant, so put the safest first.
macro_rules! stored_names {
    ($(#[$doc:meta])* $type:ident { $($(#[$about:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type { $($(#[$about])* $variant,)* }

        impl $type {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn from_name(name: &str) -> Self {
                let all = [$(Self::$variant,)*];
                all.into_iter().find(|value| value.name() == name).unwrap_or(all[0])
            }
        }
    };
}
pub(crate) use stored_names;
