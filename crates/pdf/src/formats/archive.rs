//! ZIP archives, within one limit for all that a file unpacks to.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::error::{Fault, MAX_MEMBERS, MAX_UNPACKED_BYTES};

/// The bytes that may still be unpacked.
pub(crate) struct Budget(u64);

impl Default for Budget {
    fn default() -> Self {
        Self(MAX_UNPACKED_BYTES)
    }
}

impl Budget {
    pub(super) fn spend(&mut self, bytes: u64) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(bytes).ok_or_else(Fault::unpacks_too_far)?;
        Ok(())
    }
}

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
        if archive.len() > MAX_MEMBERS {
            let limit = format!("it holds more files than the limit of {MAX_MEMBERS}; split it");
            return Err(Fault::PastLimit(limit));
        }
        Ok(Self(archive))
    }

    pub(super) fn names(&self) -> Vec<String> {
        let name = |index| Some(self.0.name_for_index(index)?.ok()?.into_owned());
        (0..self.0.len()).filter_map(name).collect()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    pub(super) fn read(&mut self, name: &str, budget: &mut Budget) -> Result<Vec<u8>, Fault> {
        let member = self.0.by_name(name).map_err(Fault::damaged)?;
        let size = member.size();
        budget.spend(size)?;
        let mut bytes = Vec::new();
        member.take(size + 1).read_to_end(&mut bytes).map_err(Fault::damaged)?;
        check_size(bytes.len() as u64, size).map(|()| bytes)
    }

    /// For an archive that a library is about to unpack by itself.
    pub(super) fn charge_all(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        let sizes = (0..self.0.len()).filter_map(|at| Some(self.0.by_index_raw(at).ok()?.size()));
        budget.spend(sizes.fold(0, u64::saturating_add))?;
        for index in 0..self.0.len() {
            let member = self.0.by_index(index).map_err(Fault::damaged)?;
            let size = member.size();
            // Other damage is the library's to judge, since it may not need this member.
            if let Ok(unpacked) = io::copy(&mut member.take(size + 1), &mut io::sink()) {
                check_size(unpacked, size)?;
            }
        }
        Ok(())
    }
}

/// The limit is kept by the sizes that an archive declares, so those must be true.
fn check_size(unpacked: u64, declared: u64) -> Result<(), Fault> {
    match unpacked <= declared {
        true => Ok(()),
        false => Err(Fault::damaged("it unpacks to more than it declares")),
    }
}
