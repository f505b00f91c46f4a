use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Serialize;
use utoipa::ToSchema;

/// UTC, to the millisecond.
#[derive(Clone, Debug, Serialize, JsonSchema, ToSchema)]
#[schema(format = DateTime)]
pub struct Time(String);

impl From<Timestamp> for Time {
    fn from(time: Timestamp) -> Self {
        Self(format!("{time:.3}"))
    }
}
