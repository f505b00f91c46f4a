//! The simulator's own rules, checked over real HTTP.

mod access;
mod commands;
mod faults;
mod harness;
mod issues;
mod oauth;
mod rate_limits;
mod rfis;
mod sample;
mod scenario;
mod service_accounts;
mod submittals;
mod webhooks;
