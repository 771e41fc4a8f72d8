//! Opaque values whose size depends on their text, such as URLs. A large one carries its size, so that comparing it
//! can be charged.

use std::fmt;

use super::Context;
use crate::error::Result;
use crate::value::{AnyOpaque, Opaque, Val};

/// This many bytes compare within the fixed charge for an opaque value.
const SMALL: usize = 256;

#[derive(PartialEq)]
struct Bulky {
    content: AnyOpaque,
    bytes: usize,
}

impl Opaque for Bulky {
    fn type_name(&self) -> &str {
        self.content.type_name()
    }
}

impl fmt::Display for Bulky {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.content.fmt(f)
    }
}

impl<'a> Context<'a> {
    /// An opaque value that holds `bytes` on the heap. The caller has charged for them before it took them.
    pub(crate) fn opaque_holding(&mut self, content: impl Opaque, bytes: usize) -> Result<Val<'a>> {
        let content = AnyOpaque::new(content);
        self.opaque(if bytes > SMALL { AnyOpaque::new(Bulky { content, bytes }) } else { content })
    }

    /// What is inside `opaque`, once a pass over it is paid for.
    pub(crate) fn content_of<'o>(&mut self, opaque: &'o AnyOpaque) -> Result<&'o AnyOpaque> {
        match opaque.downcast() {
            Some(Bulky { content, bytes }) => self.charge(bytes / 4).map(|()| content),
            None => Ok(opaque),
        }
    }
}
