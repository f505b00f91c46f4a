use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use omnisearch_core::PersonId;

use super::Caller;
use crate::app::App;
use crate::http::{ApiError, Result};

/// A caller with the admin role. That is checked before any body is read.
pub(crate) struct Admin(pub Caller);

impl Admin {
    pub(crate) fn id(&self) -> Option<PersonId> {
        Some(self.0.person.id)
    }
}

impl FromRequestParts<App> for Admin {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
        let caller = Caller::from_request_parts(request, app).await?;
        caller.require_admin()?;
        Ok(Self(caller))
    }
}
