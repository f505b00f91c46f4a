//! Which log a table is a version of, and which stored record each of its rows is.
//!
//! Two logs may both number from 1, and one log may come under any file name, so content decides.
//! `choice` compares a sample of the table with each stored log, and gives a [`Version`], by which
//! `placing` finds each row's record. `earlier` has the rows that were stored before logs had names.
//! The [`Ledger`] gathers the versions of one import, and finds the rows that they lack.

mod choice;
mod earlier;
mod ledger;
mod placing;

pub(crate) use choice::Version;
pub(crate) use ledger::Ledger;
