//! Output that must wait.

use std::io::{self, Read, Write};

use tempfile::{SpooledData, SpooledTempFile};

use crate::text::tr;

/// Output that cannot be written yet. Past a few megabytes it waits in a temporary file.
pub(crate) struct Spool(SpooledTempFile);

impl Default for Spool {
    fn default() -> Self {
        Self(SpooledTempFile::new(4 << 20))
    }
}

impl Spool {
    pub fn copy_to(mut self, out: &mut dyn Write) -> io::Result<()> {
        if !self.0.is_rolled() {
            let SpooledData::InMemory(bytes) = self.0.into_inner() else { unreachable!("it has no file") };
            return out.write_all(bytes.get_ref());
        }
        io::Seek::rewind(&mut self.0).map_err(SpoolError::wrap)?;
        io::copy(&mut self, out).map(drop)
    }
}

/// Marks a failure of the temporary file, which would otherwise pass for one of the output.
#[derive(Debug)]
pub(crate) struct SpoolError(io::Error);

impl SpoolError {
    fn wrap(error: io::Error) -> io::Error {
        io::Error::new(error.kind(), Self(error))
    }
}

impl std::fmt::Display for SpoolError {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let is_missing = self.0.kind() == io::ErrorKind::NotFound;
        let cause = if is_missing { tr!("there is no such directory").into() } else { self.0.to_string() };
        out.write_str(&tr!(
            "cannot keep a temporary file in {folder}: {cause}",
            folder = std::env::temp_dir().display(),
            cause
        ))
    }
}

impl std::error::Error for SpoolError {}

impl Read for Spool {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).map_err(SpoolError::wrap)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(SpoolError::wrap)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
