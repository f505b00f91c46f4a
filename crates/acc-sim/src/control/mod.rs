//! What tests use to steer and observe the simulator. None of it exists at Autodesk.

mod apply;
pub(crate) mod command;
pub(crate) mod edit;
pub(crate) mod fault;
pub(crate) mod log;
pub(crate) mod routes;
