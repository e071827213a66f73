//! Words what the system says of a file or a program, so that feedback is in one language on every system.

use std::io::{self, ErrorKind};
use std::process::ExitStatus;

use zip::result::ZipError;

use crate::text::{Locale, tr, verbatim};

/// Why a file could not be used. The English is that of Unix.
pub(crate) fn cause(error: &io::Error) -> String {
    let Some(code) = error.raw_os_error() else {
        return match error.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(ZipError::InvalidArchive(detail)) if detail == verbatim!("Could not find EOCD") => {
                tr!("invalid Zip archive: Could not find EOCD").into()
            }
            Some(ZipError::InvalidArchive(detail)) => tr!("invalid Zip archive: {detail}", detail),
            Some(ZipError::CompressionMethodNotSupported(id)) => tr!("compression method not supported: {id}", id),
            _ => error.to_string(),
        };
    };
    // These have no `ErrorKind` of their own.
    let is_no_program = if cfg!(windows) { matches!(code, 193 | 216) } else { code == 8 };
    let cause = match error.kind() {
        _ if is_no_program => tr!("Exec format error"),
        ErrorKind::PermissionDenied if code == 1 => tr!("Operation not permitted"),
        ErrorKind::PermissionDenied => tr!("Permission denied"),
        ErrorKind::NotFound => tr!("No such file or directory"),
        ErrorKind::IsADirectory => tr!("Is a directory"),
        ErrorKind::NotADirectory => tr!("Not a directory"),
        ErrorKind::StorageFull => tr!("No space left on device"),
        // Windows would answer in its own language, which a report must not depend on.
        kind if cfg!(windows) => &kind.to_string(),
        _ => return error.to_string(),
    };
    tr!("{cause} (os error {code})", cause, code)
}

/// How a program ended, as in `exit status: 3`.
pub(super) fn ending(status: ExitStatus) -> String {
    match (status.code(), status.to_string().strip_prefix("signal: ")) {
        // The codes of crashes on Windows are known in this form, such as 0xc0000005.
        (Some(code @ ..0), _) => tr!("exit status: {code}", code = format!("{code:#x}")),
        (Some(code), _) => tr!("exit status: {code}", code),
        (None, Some(signal)) => tr!("signal: {signal}", signal),
        (None, None) => status.to_string(),
    }
}

/// A number in a sentence: 2.5 in English, and 2,5 in Portuguese.
pub(super) fn decimal(number: impl ToString) -> String {
    let text = number.to_string();
    if Locale::current() == Locale::English { text } else { text.replace('.', ",") }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    #[test]
    fn the_english_is_the_systems_own() {
        for error in (1..40).map(io::Error::from_raw_os_error) {
            assert_eq!(cause(&error), error.to_string());
        }
        for status in [3 << 8, 9, 128 + 11].map(ExitStatus::from_raw) {
            assert_eq!(ending(status), status.to_string());
        }
    }
}
