//! The simulator's own rules, checked over real HTTP.

mod access;
mod bim360;
mod commands;
mod cost;
mod downloads;
mod exports;
mod faults;
mod file_changes;
mod files;
mod forms;
mod harness;
mod issues;
mod members;
mod oauth;
mod rate_limits;
mod relationships;
mod rfis;
mod sample;
mod scenario;
mod service_accounts;
mod sheets;
mod submittals;
mod webhooks;
