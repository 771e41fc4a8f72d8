//! JSON text as data: one pass builds what the program reads, and only checks the rest.

mod build;
mod fault;
mod scan;

pub(super) use build::read;

use crate::error::Result;
use crate::value::{Load, Loader, Reads, Val};

/// JSON text or bytes as [`Data`](crate::Data). It is scanned in each evaluation, and only what the program
/// [reads](crate::Program::reads) is built.
///
/// All of it is checked, read or not. Text that is malformed or not UTF-8 gives an error of kind
/// [`Value`](crate::ErrorKind::Value), and nesting beyond 500 levels one of kind [`Limit`](crate::ErrorKind::Limit),
/// each with its line and column. Numbers and repeated keys mean what they mean in a [`Value`](crate::Value) from
/// `serde_json::from_str`, which is the better choice where many programs run on one document.
///
/// ```
/// use polyexpr::{Dialect, Engine, JsonText};
///
/// let rule = Engine::new().compile(Dialect::Cel, "status >= 500")?;
/// assert!(rule.test(&JsonText::new(r#"{"status": 503, "headers": {"server": "edge-7"}}"#))?);
///
/// let error = rule.test(&JsonText::new(b"{\"status\": 503, \"headers\": {,}}")).unwrap_err();
/// assert_eq!(error.message(), "invalid JSON at line 1, column 29: expected a key in double quotes, found `,`");
/// # Ok::<(), polyexpr::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct JsonText<T>(T);

impl<T: AsRef<[u8]>> JsonText<T> {
    /// Wraps a `&str`, a `String`, a `&[u8]` or the like. Nothing is read yet.
    pub fn new(text: T) -> Self {
        Self(text)
    }
}

impl<T: AsRef<[u8]>> Load for JsonText<T> {
    #[inline]
    fn load<'a>(&'a self, reads: &Reads, loader: &mut Loader<'a>) -> Result<Val<'a>> {
        read(self.0.as_ref(), reads, 0, loader)
    }

    fn size(&self) -> usize {
        self.0.as_ref().len()
    }
}
