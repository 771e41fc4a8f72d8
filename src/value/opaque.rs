//! Opaque values: types that programs pass around and compare, but cannot look into.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::{Repr, Value};

/// A type of the host's own that programs can hold, such as a point or a database handle.
///
/// A program compares two of them with `==`, passes them to [host functions](crate::EngineBuilder::function) that take
/// a reference to the type, and returns them. Templates, `string(x)` and JSON get the `Display` text.
///
/// ```
/// use polyexpr::{Dialect, Engine, Opaque, Value};
///
/// #[derive(PartialEq)]
/// struct Point(f64, f64);
///
/// impl std::fmt::Display for Point {
///     fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
///         write!(f, "({}, {})", self.0, self.1)
///     }
/// }
///
/// impl Opaque for Point {
///     fn type_name(&self) -> &str {
///         "geo.Point"
///     }
/// }
///
/// let engine = Engine::builder()
///     .function("geo.point", |x: f64, y: f64| Value::opaque(Point(x, y)))
///     .function("geo.distance", |a: &Point, b: &Point| (a.0 - b.0).hypot(a.1 - b.1))
///     .build();
/// let rule = engine.compile(Dialect::Cel, "geo.distance(home, geo.point(3, 4)) <= 5.0")?;
/// assert!(rule.test(&Value::map([("home", Value::opaque(Point(0.0, 0.0)))]))?);
/// # Ok::<(), polyexpr::Error>(())
/// ```
pub trait Opaque: Any + PartialEq + fmt::Display + Send + Sync {
    /// The name that CEL's `type(x)` gives.
    fn type_name(&self) -> &str;
}

/// [`Opaque`], as a trait object.
trait Erased: Any + fmt::Display + Send + Sync {
    fn name(&self) -> &str;
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Opaque> Erased for T {
    fn name(&self) -> &str {
        self.type_name()
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// An opaque value of any type.
#[derive(Clone)]
pub(crate) struct AnyOpaque(Arc<Numbered<dyn Erased>>);

struct Numbered<T: ?Sized> {
    serial: OnceLock<u64>,
    held_bytes: usize,
    content: T,
}

// `Value` is promised to be both, and nothing here changes what is inside.
impl UnwindSafe for AnyOpaque {}
impl RefUnwindSafe for AnyOpaque {}

impl AnyOpaque {
    pub(crate) fn new(content: impl Opaque) -> Self {
        Self::holding(content, 0)
    }

    /// For a value whose size depends on its text, such as a URL.
    pub(crate) fn holding(content: impl Opaque, held_bytes: usize) -> Self {
        Self(Arc::new(Numbered { serial: OnceLock::new(), held_bytes, content }))
    }

    /// What it holds on the heap, as far as is known. Its text is about as long.
    pub(crate) fn held_bytes(&self) -> usize {
        self.0.held_bytes
    }

    pub(crate) fn type_name(&self) -> &str {
        self.0.content.name()
    }

    pub(crate) fn downcast<T: Opaque>(&self) -> Option<&T> {
        (&self.0.content as &dyn Any).downcast_ref()
    }

    /// A number that only its clones share, for cache keys. An address could be used again once it is freed.
    pub(crate) fn serial(&self) -> u64 {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        *self.0.serial.get_or_init(|| NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// The bytes that it holds itself, with its reference counts.
    pub(crate) fn size(&self) -> usize {
        size_of::<Self>() + 2 * size_of::<usize>() + size_of_val(&*self.0)
    }
}

impl PartialEq for AnyOpaque {
    fn eq(&self, other: &Self) -> bool {
        self.0.content.equals(&other.0.content)
    }
}

impl fmt::Display for AnyOpaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.content.fmt(f)
    }
}

impl fmt::Debug for AnyOpaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({self})", self.type_name())
    }
}

impl Value {
    /// An opaque value. Clones share `content`.
    pub fn opaque(content: impl Opaque) -> Self {
        Self(Repr::Opaque(AnyOpaque::new(content)))
    }

    /// The content of an opaque value of the type `T`.
    pub fn as_opaque<T: Opaque>(&self) -> Option<&T> {
        if let Repr::Opaque(content) = &self.0 { content.downcast() } else { None }
    }
}
