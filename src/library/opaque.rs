//! What the libraries' own opaque types share.

use crate::error::{Error, Result, error};
use crate::runtime::{Args, Context, guarded};
use crate::value::{Opaque, Val};

pub(super) trait Named: Opaque {
    /// The name of the type in CEL.
    const NAME: &'static str;
}

/// Makes a type opaque, under a name.
macro_rules! opaque_type {
    ($type:ty, $name:literal) => {
        impl $crate::library::opaque::Named for $type {
            const NAME: &'static str = $name;
        }

        impl $crate::value::Opaque for $type {
            fn type_name(&self) -> &str {
                $name
            }
        }
    };
}
pub(super) use opaque_type;

impl<'a> Args<'_, 'a> {
    /// The argument, if it is an opaque value of this type.
    pub(super) fn if_opaque<T: Named>(&self, cx: &mut Context<'a>, at: usize) -> Result<Option<&'a T>> {
        let Val::Opaque(opaque) = self.get(at) else { return Ok(None) };
        Ok(cx.content_of(opaque)?.downcast())
    }

    pub(super) fn opaque<T: Named>(&self, cx: &mut Context<'a>, at: usize) -> Result<&'a T> {
        self.if_opaque(cx, at)?.ok_or_else(|| self.is_no(at, T::NAME))
    }

    /// The error for an argument that is not what is `wanted`.
    #[cold]
    pub(super) fn is_no(&self, at: usize, wanted: &str) -> Error {
        let found = match self.get(at) {
            Val::Opaque(content) => guarded("`type`", || content.type_name().into()).unwrap_or_default(),
            other => other.ty().to_string(),
        };
        error!(Type, "`{}` needs {wanted}, not {found}", self.function.name)
    }
}
