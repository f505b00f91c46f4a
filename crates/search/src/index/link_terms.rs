//! The terms by which citations find their records, and records their citations.
//!
//! Each is a hash of a name and its project, so a citation reaches no further than its project. The
//! two ends meet only when someone reads, so records may arrive in any order.

use omnisearch_core::{ProjectKey, Record};

use crate::analysis::citations::{Name, cited_by, own_name};

#[derive(Clone, Copy)]
pub(crate) enum End {
    /// The record that has the name.
    Named,
    Citing,
}

pub(crate) fn terms(project: ProjectKey, edition: &Record) -> impl Iterator<Item = u64> {
    let own = own_name(edition).map(|name| term(End::Named, project, &name));
    let cited = cited_by(edition).into_iter().map(move |name| term(End::Citing, project, &name));
    own.into_iter().chain(cited)
}

/// FNV-1a, since the standard library's hash may change between builds.
pub(crate) fn term(end: End, project: ProjectKey, name: &Name) -> u64 {
    let (series, number) = match name {
        Name::Sheet(number) => ("sheet", number),
        Name::Section(number) => ("section", number),
        Name::Document(series, number) => (*series, number),
    };
    let bytes = project.0.to_le_bytes().into_iter().chain([end as u8]);
    let bytes = bytes.chain(series.bytes()).chain([0]).chain(number.bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
