use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

/// UTC, to the millisecond.
#[derive(Serialize, ToSchema)]
#[schema(format = DateTime)]
pub(crate) struct Time(String);

impl From<Timestamp> for Time {
    fn from(time: Timestamp) -> Self {
        Self(format!("{time:.3}"))
    }
}
