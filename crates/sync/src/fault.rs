/// Why some work could not be done.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Autodesk(#[from] omnisearch_aps::Error),
    #[error(transparent)]
    Store(#[from] omnisearch_store::Error),
    #[error("Autodesk no longer accepts this sign-in. Sign in again to go on syncing")]
    SignedOut,
    /// The work lost its point, or the worker stopped.
    #[error("the work was called off")]
    CalledOff,
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    /// The token's owner is the trouble, so someone else's may do.
    pub(crate) fn is_of_the_token(&self) -> bool {
        use omnisearch_aps::Error::{InvalidServiceAccount, Unauthorized};
        matches!(self, Self::SignedOut | Self::Autodesk(InvalidServiceAccount | Unauthorized))
    }

    pub(crate) fn is_not_found(&self) -> bool {
        matches!(self, Self::Autodesk(omnisearch_aps::Error::Denied(404)))
    }

    pub(crate) fn is_denial(&self) -> bool {
        matches!(self, Self::Autodesk(omnisearch_aps::Error::Denied(_)))
    }
}
