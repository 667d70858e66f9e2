//! Why a keeper does not start.

/// A fault that is found before the first post. Its text never holds a key or a URL.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

/// The result of reading the settings, or of a run.
pub type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error`] with this text.
macro_rules! refuse {
    ($($text:tt)*) => {
        return Err($crate::Error(format!($($text)*)))
    };
}
pub(crate) use refuse;
